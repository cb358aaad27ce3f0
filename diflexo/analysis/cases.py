"""Several named cases side by side: what differs in their inputs, and what that changes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from diflexo.analysis.changes import LINKS
from diflexo.analysis.prices import hourly_prices, yearly_prices
from diflexo.analysis.surplus import surplus
from diflexo.analysis.text import section, with_total
from diflexo.analysis.valuation import Valuation
from diflexo.errors import InputError
from diflexo.results.display import Displayed
from diflexo.results.parts import zone_parts
from diflexo.results.result import Result, json_attribute
from diflexo.results.text import caveat_lines, each_once, warning_lines
from diflexo.scenario.schema import Scenario

STATE = "state_co2_revenue"
"""The party that receives the CO2 tax. The ledger counts the tax as a cost, so it has no such party."""
_NOT_INPUTS = ("version", "name", "description", "solver")
_SUMMARY = {
    "totals": "Totals",
    "capacity": "Capacity, GW",
    "prices": "Prices",
    "surplus": "Surplus, M€ a year, with the CO2 tax paid to the state",
    "zones": "Surplus by zone, M€ a year",
}


@dataclass(frozen=True, repr=False)
class Comparison(Displayed):
    """Runs or valuations side by side. Each change is measured from the first case."""

    cases: Mapping[str, Result | Valuation]
    """By name. A valuation stands for its run with the thing valued, and adds its value."""

    def __post_init__(self) -> None:
        if len(self.cases) < 2:
            raise InputError("a comparison needs two cases or more")
        for name, case in self.cases.items():
            if not isinstance(case, Result | Valuation):
                raise InputError(f"{name}: only runs and valuations compare, not a {type(case).__name__}")
        if clash := self.cases.keys() & self.change_columns.values():
            raise InputError(f"{min(clash)}: that is the heading of a change; give the case another name")

    @property
    def runs(self) -> dict[str, Result]:
        """The run of each case."""
        return {name: _run_of(case) for name, case in self.cases.items()}

    @property
    def change_columns(self) -> dict[str, str]:
        """For each case after the first, the column of the tables that holds its change."""
        first, *others = self.cases
        return {name: f"{name} less {first}" for name in others}

    @property
    def caveats(self) -> list[str]:
        """Why these are not real hourly years, if they are not."""
        return self._by_case(lambda case: case.caveats)

    @property
    def warnings(self) -> list[str]:
        """Where the cases are not like for like, and then each one's own warnings."""
        (first, base), *others = self.runs.items()
        found = []
        for name, run in others:
            if run.zones != base.zones and len(run.zones + base.zones) > 2:
                found.append(f"{name} has other zones than {first}, so its totals cover another area.")
            elif not _same(run.data, base.data, "step_hours", "weight_hours", "time"):
                found.append(f"{name} covers other hours than {first}, which by itself changes every figure.")
            elif not _same(run.data, base.data, "demand_gw"):
                found.append(
                    f"{name} serves another demand than {first}, so a lower cost need not be a gain."
                )
            elif not _same(
                run.data, base.data, *(n for n in base.data if "series_" in str(n) and n in run.data)
            ):
                found.append(f"{name} has other series than {first}, which is part of every change.")
        if len({case.subject for case in self.cases.values() if isinstance(case, Valuation)}) > 1:
            found.append("The valuations value different things; the inputs say which.")
        return found + self._by_case(lambda case: case.warnings)

    def tables(self) -> dict[str, pd.DataFrame]:
        """`inputs` holds the keys that differ. The others have a column a case, and then the changes.

        They are `totals`, `costs` (M€ a year), `capacity` (GW), `storage` (GWh), `output` (TWh a year),
        `emissions` (Mt a year), `prices`, `surplus` (M€ a year), and `zones`, the surplus by zone if
        all the cases have the same several zones.
        """
        return {name: table.copy() for name, table in self._tables.items()}

    def summary(self) -> str:
        """The comparison as text."""
        inputs = self._tables["inputs"].map(str).rename_axis(None)
        lines = [f"A comparison of {', '.join(self.cases)}", *caveat_lines(self.caveats), ""]
        lines += (
            ["Inputs that differ", inputs.to_string(max_rows=30)] if len(inputs) else ["No input differs."]
        )
        for name in [name for name in _SUMMARY if name in self._tables]:
            table, columns = self._tables[name], [*self.cases, *self.change_columns.values()]
            if name in ("surplus", "zones"):
                table, columns = with_total(table), list(self.change_columns.values())
            lines += section(_SUMMARY[name], table, {column: column for column in columns}, 2)
        if self.warnings:
            lines += ["", *warning_lines(self.warnings)]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return self.summary()

    @cached_property
    def _tables(self) -> dict[str, pd.DataFrame]:
        def table(rows: str, of: Callable[[Any], pd.Series], absent: float = 0.0) -> pd.DataFrame:
            """What only some cases have is `absent` in the others."""
            cases = self.cases if rows == "quantity" else self.runs
            levels = pd.concat({name: of(case) for name, case in cases.items()}, axis=1, sort=False)
            levels = levels.astype(float).fillna(absent).rename_axis(rows)
            changes = {
                column: levels[name] - levels.iloc[:, 0] for name, column in self.change_columns.items()
            }
            return pd.concat([levels, pd.DataFrame(changes)], axis=1)

        def by_technology(variable: str) -> pd.DataFrame:
            return table("technology", lambda run: run.data[variable].to_series())

        zones, *others = {tuple(run.zones) for run in self.runs.values()}
        has_zones = len(zones) > 1 and not others
        return {
            "inputs": _differing({name: _inputs(case) for name, case in self.cases.items()}),
            "totals": table("quantity", _totals, np.nan),
            "costs": table("category", lambda run: run.data.cost_meur.sum("party").to_series()),
            "capacity": by_technology("capacity_gw"),
            "storage": by_technology("capacity_gwh"),
            "output": by_technology("output_twh"),
            "emissions": by_technology("emissions_mt"),
            "prices": table("price", _prices, np.nan),
            "surplus": table("party", _surplus),
            **({"zones": table("zone", _surplus_by_zone)} if has_zones else {}),
        }

    def _by_case(self, remarks_of: Callable[[Any], list[str]]) -> list[str]:
        return each_once({name: remarks_of(case) for name, case in self.cases.items()})


def _run_of(case: Result | Valuation) -> Result:
    return case.with_result if isinstance(case, Valuation) else case


def state_revenue_meur(data: xr.Dataset) -> pd.Series:
    """The CO2 tax that each zone's state receives. With several zones, the others are as in `DE.STATE`."""
    paid = data.cost_meur.to_pandas().reindex(columns=["co2"], fill_value=0.0)["co2"]
    if "zone" not in data.dims:
        return pd.Series({STATE: paid.sum()})
    home, *others = data.indexes["zone"]
    by_zone = paid.groupby(data.party_zone.to_numpy()).sum()
    return pd.Series({STATE: by_zone[home], **{f"{zone}.{STATE}": by_zone[zone] for zone in others}})


def _surplus(run: Result) -> pd.Series:
    """With the states counted, it adds up to minus the system cost net of their tax."""
    return pd.concat([surplus(run.data)["complete_meur"], state_revenue_meur(run.data)])


def _surplus_by_zone(run: Result) -> pd.Series:
    zones = [zone or LINKS for zone in run.data.party_zone.to_numpy()] + run.zones
    return _surplus(run).groupby(np.array(zones), sort=False).sum()


def _totals(case: Result | Valuation) -> pd.Series:
    data = _run_of(case).data
    cost_meur, tax_meur = float(data.system_cost_meur), state_revenue_meur(data).sum()
    totals = {
        "system_cost_meur": cost_meur,
        "co2_tax_meur": tax_meur,
        "cost_net_of_tax_meur": cost_meur - tax_meur,
        "total_emissions_mt": float(data.emissions_mt.sum()),
        "demand_twh": float((data.demand_gw * data.weight_hours).sum()) / 1000,
        "curtailment_twh": float(data.curtailment_twh.sum()),
        "lost_load_gwh": 1000 * float(data.lost_load_twh.sum()),
    }
    if isinstance(case, Valuation):
        totals = {"value_meur": case.value_meur, "valued_gw": case.valued_gw, **totals}
    return pd.Series(totals)


def _prices(run: Result) -> pd.Series:
    return pd.concat([_zone_prices(zone).add_prefix(prefix) for prefix, zone in zone_parts(run.data).items()])


def _zone_prices(data: xr.Dataset) -> pd.Series:
    hourly, yearly = hourly_prices(data), yearly_prices(data)
    prices = {f"{market}_mean_eur_per_mwh": price for market, price in hourly["mean"].items()}
    prices["energy_standard_deviation_eur_per_mwh"] = hourly.loc["energy", "standard_deviation"]
    for market, row in yearly.iterrows():
        unit = row["unit"].lower().replace("/", "_per_", 1).replace("/", "_")
        prices[f"{market}_{unit}"] = row["price"]
    return pd.Series(prices)


def _inputs(case: Result | Valuation) -> dict[str, Any]:
    run = _run_of(case)
    keys = {key: value for key, value in every_key(run.scenario).items() if key not in _NOT_INPUTS}
    keys["series"]["source"] = json_attribute(run, "series")["source"]
    keys = without_folders(keys)
    keys["own blocks"] = json_attribute(run, "own_blocks") or None
    return keys | {"valued": case.subject if isinstance(case, Valuation) else None}


def every_key(scenario: Scenario) -> dict[str, Any]:
    """As plain data, in which each technology also states what it takes from a template."""
    return scenario.model_dump(mode="json", by_alias=True, exclude={"templates"})


def without_folders(keys: Mapping[str, Any], is_source: bool = False) -> dict[str, Any]:
    """A scenario with each series by its file's name. The rest of a path is private to one computer."""
    cleaned = {}
    for key, value in keys.items():
        if isinstance(value, Mapping):
            value = without_folders(value, key == "sources")
        elif isinstance(value, str) and (is_source or key == "source"):
            value = value.replace("\\", "/").rstrip("/").rpartition("/")[2]
        cleaned[key] = value
    return cleaned


def _differing(trees: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    rows: dict[str, list[Any]] = {}

    def walk(key: str, values: list[Any]) -> None:
        sections = [value for value in values if isinstance(value, Mapping)]
        if len(sections) < len(values) and any(value != values[0] for value in values):
            # A section that some cases lack is one row, and not one for each of its keys.
            rows[key] = ["present" if isinstance(value, Mapping) else value for value in values]
        for name in dict.fromkeys(name for keys in sections for name in keys if name != "label"):
            stated = [keys.get(name) for keys in sections]
            if any(value != stated[0] for value in stated):
                inner = [value.get(name) if isinstance(value, Mapping) else None for value in values]
                walk(f"{key}.{name}".lstrip("."), inner)

    walk("", list(trees.values()))
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="key"), list(trees), dtype=object)


def _same(a: xr.Dataset, b: xr.Dataset, *names: Any) -> bool:
    pairs = ((a[name].to_numpy().astype(float), b[name].to_numpy().astype(float)) for name in names)
    return all(x.shape == y.shape and np.allclose(x, y, 1e-9, 0, equal_nan=True) for x, y in pairs)
