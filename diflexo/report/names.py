"""The plain names of technologies, parties and zones."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import xarray as xr

from diflexo.analysis.cases import STATE
from diflexo.report.wording import ABBREVIATIONS, capitalised
from diflexo.series.columns.countries import COUNTRIES, countries_spelt_in

# For technologies with no `label`, as in the results of release 0.1.0.
_USUAL = {
    "ccgt": "combined-cycle gas",
    "ocgt": "open-cycle gas",
    "ocot": "oil turbines",
    "pv": "solar PV",
    "lakes": "reservoir hydro",
    "run_of_river": "run-of-river hydro",
    "dsm": "demand response",
    "phs": "pumped hydro",
    "li_ion": "lithium-ion batteries",
    "nas": "sodium-sulphur batteries",
    "vrfb": "vanadium flow batteries",
    "lead_acid": "lead-acid batteries",
    "acaes": "adiabatic compressed air",
    "dcaes": "diabatic compressed air",
    "flywheel": "flywheels",
    "policy": "holders of policy rights",
    STATE: "the state's CO2 revenue",
}
_COUNTRY_NAMES = {"GB": "Great Britain"}


class Names:
    """What a reader sees in place of each name in some results. No two names read alike."""

    def __init__(self, *datasets: xr.Dataset) -> None:
        scenarios = [scenario for data in datasets for scenario in _scenarios(data)]
        self._labels = {name: label for scenario in scenarios for name, label in _labels(scenario)}
        self._links = {name: link for s in scenarios for name, link in s.get("links", {}).items()}
        self._zones = {zone for scenario in scenarios for zone in scenario.get("zones", ())}
        known = {
            str(name) for data in datasets for name in data.coords.get("technology", xr.DataArray([])).values
        }
        has_zones = any(self._split(name)[0] or name in self._links for name in known)
        self._home = scenarios[0].get("zone", "") if has_zones else ""
        self._uses = Counter(self._plain(name).casefold() for name in {*known, "consumers", "policy"})
        self.known = known

    def __call__(self, name: object) -> str:
        """For a table or a legend."""
        return capitalised(self.in_sentence(name))

    def in_sentence(self, name: object) -> str:
        plain = self._plain(str(name))
        return f"{plain} [{name}]" if self._uses[plain.casefold()] > 1 else plain

    def in_text(self, text: str, *, every_name: bool = False) -> str:
        """A message with plain names. One that is also a word, such as wind, stays unless `every_name`."""

        def replace(found: re.Match[str]) -> str:
            name = found[0]
            is_code = every_name or "_" in name or "." in name or name in ABBREVIATIONS
            return self.in_sentence(name) if name in self.known and is_code else name

        return re.sub(r"(?<![\w./-])\w+(?:\.\w+)*(?![\w/=-])", replace, text)

    def _split(self, name: str) -> tuple[str, str]:
        zone, _, own = name.partition(".")
        return (zone, own) if own and zone in self._zones else ("", name)

    def _plain(self, name: str) -> str:
        if link := self._links.get(name):
            return link.get("label") or f"the {link['from']}–{link['to']} link"
        zone, own = self._split(name)
        label = self._labels.get(name) or _USUAL.get(own) or _spelt_out(own)
        return f"{label} ({zone or self._home})" if zone or self._home else label


def zone_name(zone: str) -> str:
    """The country that a zone's code stands for, or else the code."""
    if zone not in COUNTRIES:
        return zone
    return _COUNTRY_NAMES.get(zone) or COUNTRIES[zone].names[0].capitalize()


def country_of(scenario: Mapping[str, Any]) -> str | None:
    """The home zone, or failing that the one country that the scenario's name spells."""
    if scenario.get("zone", "home") != "home":
        return zone_name(scenario["zone"])
    found = countries_spelt_in(scenario["name"])
    return zone_name(found.pop()) if len(found) == 1 else None


def year_in(name: str) -> int | None:
    years = set(re.findall(r"(?<!\d)(?:19|20|21)\d\d(?!\d)", name))
    return int(years.pop()) if len(years) == 1 else None


def _spelt_out(name: str) -> str:
    """An identifier such as offshore_wind becomes words. Any other name stays as its author wrote it."""
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        return name
    return " ".join(ABBREVIATIONS.get(word, word) for word in name.split("_") if word)


def _scenarios(data: xr.Dataset) -> list[dict[str, Any]]:
    if "scenarios" in data.attrs:  # A pathway has one for each year.
        return list(json.loads(data.attrs["scenarios"]).values())
    return [json.loads(data.attrs[key]) for key in ("scenario", "first_point") if key in data.attrs]


def _labels(scenario: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    sections = {"": scenario, **{f"{zone}.": keys for zone, keys in scenario.get("zones", {}).items()}}
    for prefix, section in sections.items():
        for name, keys in section.get("technologies", {}).items():
            if keys.get("label"):
                yield prefix + name, keys["label"]
