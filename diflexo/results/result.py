"""The result of one run."""

import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from diflexo.errors import InputError
from diflexo.results.display import Displayed
from diflexo.results.folder import read_folder, write_folder
from diflexo.results.parts import period_part, zone_part
from diflexo.results.stored_series import series_in
from diflexo.results.summary import summarise
from diflexo.results.tables import main_tables
from diflexo.scenario.loading import as_mapping, load_scenario
from diflexo.scenario.schema import Scenario
from diflexo.series import ScenarioSeries


class Result(Displayed):
    """Capacities, operation, prices and accounts, with all that is needed to run them again."""

    def __init__(self, data: xr.Dataset) -> None:
        self.data = data
        """Every number, labelled and with units. Times are in UTC."""

    @property
    def system_cost_meur(self) -> float:
        """The yearly cost that was minimised."""
        return float(self.data.system_cost_meur)

    @property
    def capacity_gw(self) -> dict[str, float]:
        """Total capacity by technology."""
        return {str(name): float(gw) for name, gw in self.data.capacity_gw.to_series().items()}

    @property
    def certificate(self) -> dict[str, float]:
        """The relative `gap`, `primal_residual` and `dual_residual` on the original matrix."""
        return json_attribute(self, "certificate")

    @property
    def caveats(self) -> list[str]:
        """Why this is not a real hourly year, if it is not: synthetic data, a short window, coarse steps."""
        return json_attribute(self, "caveats")

    @property
    def warnings(self) -> list[str]:
        """What deserves a look before the numbers are used, such as lost load."""
        return json_attribute(self, "warnings")

    @cached_property
    def scenario(self) -> Scenario:
        """The resolved scenario."""
        return load_scenario(json_attribute(self, "scenario"))

    @property
    def zones(self) -> list[str]:
        """The names of the zones, with the home zone first."""
        return list(self.data.indexes["zone"]) if "zone" in self.data.dims else [self.scenario.zone]

    @property
    def periods(self) -> list[str]:
        """The names of the weather years, if the plan met several."""
        return list(self.data.indexes["period"]) if "period" in self.data.dims else []

    def in_zone(self, zone: str | None = None) -> "Result":
        """One zone, by default the home zone, in the shape of a result with no others.

        Its `system_cost_meur` is what its own plants and consumers cost, before any payment for trade.
        """
        zone = self.zones[0] if zone is None else zone
        if "zone" not in self.data.dims:
            if zone != self.zones[0]:
                raise InputError(f"unknown zone '{zone}': this result has only {self.zones[0]}")
            return self
        return self._part(zone_part(self.data, zone), f"the zone {zone}", self.scenario.in_zone(zone))

    def in_period(self, period: str) -> "Result":
        """The plan in one of its weather years, with that year's own operation, costs and revenues."""
        if not self.periods:
            raise InputError(f"unknown weather year '{period}': this result has only one")
        return self._part(period_part(self.data, str(period)), f"the weather year {period}", self.scenario)

    def _part(self, data: xr.Dataset, what: str, scenario: Scenario) -> "Result":
        what = " in ".join(filter(None, [self.data.attrs.get("part"), what]))
        part = Result(
            data.assign_attrs(part=what, scenario=json.dumps(as_mapping(scenario), ensure_ascii=False))
        )
        part.scenario = scenario  # A zone alone need not be a scenario that loads.
        return part

    def tables(self) -> dict[str, pd.DataFrame]:
        """The main tables, as `save` writes them to CSV."""
        return main_tables(self.data)

    def summary(self) -> str:
        """The result in a screen of text."""
        return summarise(self.data)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the dataset, tables, scenario and summary. A failure leaves earlier files whole."""
        refuse_part(self, "saved")
        write_folder(Path(folder), self.data, self.tables(), self.summary())

    def __repr__(self) -> str:
        return self.summary()


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open a stored result, from its folder or its `result.nc`."""
    if not isinstance(path, str | os.PathLike):
        hint = "; pass its with_result or without_result" if hasattr(path, "with_result") else ""
        raise InputError(f"expected one run or its folder, but got a {type(path).__name__}{hint}")
    return Result(read_folder(Path(path)))


def json_attribute(result: Result, attribute: str) -> Any:
    return json.loads(result.data.attrs[attribute])


def block_digests(result: Result) -> dict[str, str]:
    """The SHA-256 of each block that its scenario named."""
    return json.loads(result.data.attrs.get("own_blocks_sha256", "{}"))


def python_blocks(result: Result) -> list[str]:
    """The names of the blocks that were passed as functions, which a result cannot find again."""
    return json_attribute(result, "own_blocks")[len(block_digests(result)) :]


def stored_series(result: Result) -> ScenarioSeries:
    refuse_part(result, "run again")
    return series_in(result.data, result.scenario.zone)


def refuse_part(result: Result, action: str) -> None:
    if part := result.data.attrs.get("part"):
        raise InputError(f"this is only {part} of a result, and cannot be {action}; use the whole result")
