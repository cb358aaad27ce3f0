"""Write docs/scenario-reference.md from the schema: python scripts/scenario_reference.py"""

import json
from pathlib import Path

from diflexo.scenario.assets import Asset
from diflexo.scenario.schema import Scenario
from diflexo.scenario.technologies import KINDS, Dispatchable, Link

PAGE = Path(__file__).resolve().parents[1] / "docs" / "scenario-reference.md"
_INTRODUCTION = """\
<!-- Written by scripts/scenario_reference.py from the schema. Do not edit. -->

# Scenario reference

Every key of a [scenario](scenarios.md). A file may also hold `extends` and `tables`, each a name or a list.
Each technology is a section `technologies.NAME`, whose `kind` says which keys it takes.
Where a key takes *a price*, give a number, twelve of them under `jan` to `dec`, or a name such as `gas`,
which reads the series' column `gas_price`.
"""
_INNER = {
    "commitment": "Commitment",
    "charger": "Charger",
    "series.derived.NAME": "Derived",
    "series.balance": "YearlyBalance",
}
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
_TYPES = {"boolean": "true or false", "string": "text", "array": "list", "object": "keys"}
_NO_REAL_LIMIT = 1e9


def page() -> str:
    schema = Scenario.model_json_schema()
    definitions = schema["$defs"]
    sections = {key: _section(field, definitions) for key, field in schema["properties"].items()}
    plain = [key for key, section in sections.items() if not section and key != "technologies"]
    parts = [_INTRODUCTION, _table(schema, plain, definitions)]
    common, dispatch = list(Asset.model_fields), list(Dispatchable.model_fields)
    for key, section in sections.items():
        if section:
            named = (
                "additionalProperties" in schema["properties"][key]
                or "patternProperties" in schema["properties"][key]
            )
            optional = " The section may be left out." if Scenario.model_fields[key].default is None else ""
            parts += [f"## {key}{'.NAME' if named else ''}\n\n{section['description']}{optional}\n"]
            if key == "zones":
                parts += [f"They are {', '.join(f'`{name}`' for name in section['properties'])}.\n"]
            else:
                shown = _redefined(Link) if key == "links" else section["properties"]
                parts += [_table(section, shown, definitions)]

    groups = [("Every technology and link", "generator", common)]
    groups += [
        ("Generators, lakes and converters", "generator", [key for key in dispatch if key not in common])
    ]
    groups += [(f"kind: {kind}", kind, _redefined(model)) for kind, model in KINDS.items()]
    for title, kind, keys in groups:
        section = definitions[KINDS[kind].__name__]
        description = f"\n{section['description']}\n" if title.startswith("kind") else ""
        parts += [f"## {title}\n{description}", *([_table(section, keys, definitions)] if keys else [])]
    for key, name in _INNER.items():
        section = definitions[name]
        parts += [
            f"## {key}\n\n{section['description']}\n",
            _table(section, section["properties"], definitions),
        ]
    return "\n".join(parts)


def _redefined(model: type[Asset]) -> list[str]:
    """The keys that a kind adds to those of its parent, or gives another default."""
    return [model.model_fields[key].alias or key for key in model.__annotations__ if key != "kind"]


def _section(field: dict, definitions: dict) -> dict | None:
    field = next(
        iter(field.get("patternProperties", {}).values()), field.get("additionalProperties") or field
    )
    if not isinstance(field, dict):
        return None
    references = [choice["$ref"] for choice in field.get("anyOf", [field]) if "$ref" in choice]
    return definitions[references[0].rpartition("/")[2]] if references else None


def _table(section: dict, keys: list[str], definitions: dict) -> str:
    lines = ["| Key | Values | Default | Meaning |", "|---|---|---|---|"]
    for key in keys:
        field = section["properties"][key]
        default = field.get("default", {})
        shown = "" if isinstance(default, dict) else f"`{json.dumps(default)}`"
        shown = "required" if key in section.get("required", ()) else shown
        meaning = " ".join(field.get("description", "").split())
        lines.append(f"| `{key}` | {_values(field, definitions)} | {shown} | {meaning} |")
    return "\n".join(lines) + "\n"


def _values(field: dict, definitions: dict) -> str:
    if "oneOf" in field:
        return "a price"
    if inner := _section(field, definitions):
        return "keys " + ", ".join(f"`{key}`" for key in inner["properties"])
    if "anyOf" in field:
        return ", or ".join(_values(choice, definitions) for choice in field["anyOf"])
    if "enum" in field or "const" in field:
        return ", ".join(f"`{choice}`" for choice in field.get("enum") or [field["const"]])
    bounds = [
        f"{sign} {field[name]:.4g}"
        for name, sign in _BOUNDS.items()
        if name in field and abs(field[name]) < _NO_REAL_LIMIT
    ]
    return f"{_TYPES.get(field['type'], field['type'])} {' and '.join(bounds)}".strip()


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
