"""The job of solving a power system, and the yearly numbers kept from it."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import pandas as pd
import xarray as xr

from diflexo.model.assembly import build_model
from diflexo.model.window import cut_window
from diflexo.results.result import Result
from diflexo.scenario.schema import Scenario
from diflexo.scenario.series import SeriesOptions
from diflexo.series import SystemSeries, load_system_series
from diflexo.solve.highs import check_options
from diflexo.solve.problem import pose
from diflexo.studies.jobs.job import Column, Numbers, Record, labelled
from diflexo.studies.jobs.keys import essence, solve_key, table_digest
from diflexo.studies.run import solve_problem

Tables = Mapping[str, pd.DataFrame | xr.Dataset]
"""Series passed from Python, by the name that stands for them in `series.source`."""
_SERIES_KEPT = 64
_NEGLIGIBLE_GW = 1e-6
log = logging.getLogger("diflexo")


class SeriesReader:
    """Reads each series once, however many points use it."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._read = lru_cache(_SERIES_KEPT)(self._load)

    def __call__(self, options: SeriesOptions) -> SystemSeries:
        return self._read(options.model_dump_json())

    def _load(self, text: str) -> SystemSeries:
        options = SeriesOptions.model_validate_json(text)
        return load_system_series(options, self._tables.get(options.source))


@dataclass(frozen=True)
class SystemJob:
    scenario: Scenario
    series: SystemSeries
    progress_label: str | None = None

    @cached_property
    def key(self) -> str:
        return solve_key(*self._inputs())

    @property
    def size(self) -> int:
        built = [t for t in self.scenario.active_technologies().values() if t.highest_gw or t.existing_gw]
        return len(cut_window(self.scenario, self.series).step_hours) * max(1, len(built))

    @property
    def threads(self) -> int:
        return self.scenario.solver.threads or 1

    def check(self) -> None:
        check_options(self.scenario.solver.highs_options)
        build_model(self.scenario, cut_window(self.scenario, self.series))

    def solve(self) -> tuple[Record, Result]:
        result = solve_problem(pose(self.scenario, self.series), self.progress_label)
        return record_of(result, self.scenario), result

    def _inputs(self) -> list[object]:
        series = self.series
        caveats = series.synthetic, series.gaps_filled
        return [essence(self.scenario), table_digest(series.table), series.timezone, caveats]


def one_thread_by_default(scenario: Scenario) -> Scenario:
    """Points run side by side, and then give the same numbers whatever the number of workers."""
    solver = scenario.solver.model_copy(update={"threads": scenario.solver.threads or 1})
    return scenario.model_copy(update={"solver": solver})


def warn_of_one_fleet(series: Any) -> None:
    if isinstance(series, dict) and series.get("installed_mw"):
        log.warning("series.installed_mw applies to every series, whatever its year.")


def record_of(result: Result, scenario: Scenario) -> Record:
    data = result.data
    numbers = {Column(name): float(value) for name, value in _totals(data, scenario).items()}
    yearly = {str(name): array for name, array in data.data_vars.items() if array.dims == ("technology",)}
    yearly["cost_meur"] = data.cost_meur.sum("party")
    yearly["surplus_meur"] = data.revenue_meur.sum("market") - data.cost_meur.sum("category")
    for name, array in yearly.items():
        numbers |= labelled(name, str(array.dims[0]), array.to_series().to_dict())
    certificate: Numbers = {Column(f"certificate_{name}"): x for name, x in result.certificate.items()}
    kinds = {str(name): str(kind) for name, kind in data["kind"].to_series().items()}
    return Record("optimal", "", numbers | certificate, result.caveats, result.warnings, kinds)


def _totals(data: xr.Dataset, scenario: Scenario) -> dict[str, float]:
    hours, output_twh = data.weight_hours.to_numpy(), data.output_twh.to_series()
    generation_twh = dict.fromkeys(("renewable", "nuclear", "thermal"), 0.0)
    for name, tech in scenario.active_technologies().items():
        if tech.kind in ("generator", "lake", "renewable"):
            generation_twh[getattr(tech, "policy_class", "renewable")] += output_twh[name]
        elif tech.kind == "storage" and tech.round_trip > 1:  # What its fuel adds is thermal generation.
            generation_twh["thermal"] += data.net_output_gw.loc[name].to_numpy() @ hours / 1000
    generated_twh, lost_gw = sum(generation_twh.values()), data.lost_load_gw.to_numpy()
    return {
        **{str(name): float(array) for name, array in data.data_vars.items() if not array.ndim},
        "mean_price_eur_per_mwh": data.energy_price_eur_per_mwh.to_numpy() @ hours / hours.sum(),
        "demand_twh": data.demand_gw.to_numpy() @ hours / 1000,
        "peak_demand_gw": data.demand_gw.to_numpy().max(),
        "total_emissions_mt": data.emissions_mt.to_numpy().sum(),
        "total_curtailment_twh": data.curtailment_twh.to_numpy().sum(),
        "new_storage_gw": data.new_gw.to_numpy() @ (data["kind"].to_numpy() == "storage"),
        "renewable_share": generation_twh["renewable"] / generated_twh if generated_twh else float("nan"),
        "lost_load_hours": hours @ (lost_gw > _NEGLIGIBLE_GW),
        "peak_lost_load_gw": lost_gw.max(),
        "reserve_shortfall_gwh": data.reserve_shortfall_gw.to_numpy().sum(axis=0) @ hours,
    }
