"""The plain names of technologies, parties and zones."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import xarray as xr

from diflexo.analysis.cases import STATE
from diflexo.report.roles import scenarios_in, technology_keys
from diflexo.report.wording import ABBREVIATIONS, capitalised, lower, quantity, term, with_unit
from diflexo.scenario.section import ELECTRICITY, PRODUCTS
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
    "market": "the outside market",
    "policy": "holders of policy rights",
    STATE: "the state's CO2 revenue",
}
_COUNTRY_NAMES = {"GB": "Great Britain"}


class Names:
    """What a reader sees in place of each name in some results. No two names read alike."""

    def __init__(self, *datasets: xr.Dataset) -> None:
        scenarios = [scenario for data in datasets for scenario in scenarios_in(data)]
        self._keys = {name: keys for data in datasets for name, keys in technology_keys(data).items()}
        self._known = {str(name) for data in datasets for name in data.indexes.get("technology", ())}
        self._zones = {zone for scenario in scenarios for zone in scenario.get("zones", ())}
        self._home = next((scenario["zone"] for scenario in scenarios if scenario.get("zones")), "")
        self._uses = Counter(self._plain(name).casefold() for name in {*self._known, "consumers", "policy"})

    @classmethod
    def of_scenario(cls, scenario: Mapping[str, Any]) -> "Names":
        data = xr.Dataset(attrs={"scenario": json.dumps(scenario)})
        return cls(
            data.assign_coords(technology=[n for n, keys in technology_keys(data).items() if "kind" in keys])
        )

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
            if name in PRODUCTS:
                return term(name)
            is_code = every_name or "_" in name or "." in name or name in ABBREVIATIONS
            return self.in_sentence(name) if name in self._known and is_code else name

        return re.sub(r"(?<![\w./-])\w+(?:\.\w+)*(?![\w/=-])", replace, text)

    def heading(self, column: str) -> str:
        """A column or row of a table, such as 'Wind: output (GW)' for wind_output_gw or output_gw.wind."""
        variable, _, owner = column.partition(".")
        if owner in self._known:
            return f"{self(owner)}: {lower(with_unit(variable))}"
        owners = [name for name in self._known if re.fullmatch(rf"{re.escape(name)}_\w+_gwh?", column)]
        if owners:
            longest = max(owners, key=len)
            return f"{self(longest)}: {lower(with_unit(column.removeprefix(f'{longest}_')))}"
        zone, own = self._split(column)
        if zone or (owner and variable.startswith("zone_")):
            return f"{zone or owner}: {lower(with_unit(own if zone else variable.removeprefix('zone_')))}"
        return f"{with_unit(variable)}: {self._part_name(variable, owner)}" if owner else with_unit(column)

    def setting(self, key: str) -> str:
        """A key of the scenario in words, with no unit."""
        parts, prefix = key.split("."), ""
        if parts[0] == "zones" and len(parts) > 2:
            prefix, parts = f"{parts[1]}.", parts[2:]
        if parts[0] in ("technologies", "links", "templates") and len(parts) > 1:
            of_energy = " on energy" if "_per_kwh" in key else ""
            words = [self(prefix + parts[1]), lower(quantity("_".join(parts[2:]))) + of_energy]
            return ", ".join(filter(None, words))
        words = parts[1:] if parts[0] in ("policy", "finance", "fuels") and parts[1:] else parts
        return quantity("_".join(words)) + (f" in {zone_name(prefix[:-1])}" if prefix else "")

    def _part_name(self, variable: str, name: str) -> str:
        return self.in_sentence(name) if variable.startswith("surplus") else lower(term(name))

    def _split(self, name: str) -> tuple[str, str]:
        zone, _, own = name.partition(".")
        return (zone, own) if own and zone in self._zones else ("", name)

    def _plain(self, name: str) -> str:
        keys, (zone, own) = self._keys.get(name, {}), self._split(name)
        if keys.get("kind") == "link":
            carrier = "" if keys.get("carrier", ELECTRICITY) == ELECTRICITY else f"{keys['carrier']} "
            return keys.get("label") or f"the {keys['from']}–{keys['to']} {carrier}link"
        label = keys.get("label") or _USUAL.get(own) or _spelt_out(own)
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
