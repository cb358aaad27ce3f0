"""Templates: common definitions, from which a technology takes every key that it does not state."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from diflexo.errors import suggest
from diflexo.scenario.annuities import ANNUITIES, from_template, inherited_annuities
from diflexo.scenario.settings import Key, Setting, technology_key
from diflexo.scenario.technologies import KINDS

_KEYS = {field.alias or name for kind in KINDS.values() for name, field in kind.model_fields.items()} - {
    "like"
}


def fill_from_templates(settings: Mapping[Key, Setting]) -> dict[Key, Setting]:
    templates: dict[str, list[Setting]] = {}
    for key, setting in settings.items():
        if key[0] == "templates" and len(key) > 2:
            if key[2] not in _KEYS:
                raise setting.error(f"unknown key. {suggest(key[2], _KEYS)}")
            templates.setdefault(key[1].casefold(), []).append(setting)

    sections = {key[:length] for key in settings for length in range(1, len(key))}
    filled, annuities = {}, inherited_annuities(settings) if templates else {}
    for tech in dict.fromkeys(filter(None, map(technology_key, settings))):
        name = tech[-1]
        if (like := settings.get((*tech, "like"))) and isinstance(like.value, str):
            name = like.value
            if name.casefold() not in templates:
                hint = suggest(name, templates) if templates else "State it under templates."
                raise like.error(f"unknown template '{name}'. {hint}")
        for setting in templates.get(name.casefold(), ()):
            key = tech + setting.key[2:]
            if key not in sections and not any(key[:end] in settings for end in range(1, len(key) + 1)):
                filled[key] = replace(setting, key=key, value=annuities.get(key, setting.value))
    # The technologies keep the order in which they were written.
    return {**settings, **filled}


def own_keys(
    name: str, tech: BaseModel, templates: Mapping[str, Mapping[str, Any]], discount_rate: float | None
) -> dict[str, Any]:
    """A technology as plain data. If it has a template, only what differs, so that it still follows it."""
    wanted = (getattr(tech, "like", None) or name).casefold()
    template = next((keys for known, keys in templates.items() if known.casefold() == wanted), None)
    values = tech.model_dump(mode="json", by_alias=True)
    if template is None:
        return {"kind": values["kind"], **values}
    stated = tech.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return {
        "like": values["like"],
        **_differences(values, stated, _as_inherited(template, values, discount_rate)),
    }


def _as_inherited(
    template: Mapping[str, Any], values: dict[str, Any], discount_rate: float | None
) -> dict[str, Any]:
    """The template, with its annuities as they would reach a technology that has these values."""
    scaled = deepcopy(dict(template))
    for annuity in ANNUITIES:
        *section, name = annuity
        keys = scaled.get(section[0]) if section else scaled
        if isinstance(keys, dict) and name in keys:
            keys[name] = from_template(annuity, keys[name], template.get, values.get, discount_rate)
    return scaled


def _differences(
    values: dict[str, Any], stated: dict[str, Any], template: Mapping[str, Any]
) -> dict[str, Any]:
    found = {}
    for key, value in values.items():
        if isinstance(value, dict) and isinstance(template.get(key), dict):
            found[key] = _differences(value, stated.get(key, {}), template[key])
        elif value != template[key] if key in template else key in stated:
            found[key] = value
    return found
