"""The job of solving a power system, and the yearly numbers kept from it."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd
import xarray as xr

from diflexo.errors import InputError
from diflexo.model.assembly import build_model
from diflexo.model.own_blocks import BlockFunction, digests, in_use
from diflexo.model.problem import Problem, build_problem
from diflexo.model.window import cut_windows
from diflexo.results.result import Result
from diflexo.results.tables import zone_table
from diflexo.results.units import negligible_gw
from diflexo.scenario.schema import Scenario
from diflexo.series import ScenarioSeries
from diflexo.solve.highs import check_options
from diflexo.solve.program import NoOptimum, Program
from diflexo.studies.jobs.job import Numbers, Quantity, Record, labelled
from diflexo.studies.jobs.keys import solve_inputs, solve_key, table_digest
from diflexo.studies.run import solve_problem

if TYPE_CHECKING:
    from diflexo.solve.banded.warm_start import Neighbour

Tables = Mapping[str, pd.DataFrame | xr.Dataset]
"""Series passed from Python, by the name that stands for them in `series.source`."""
_NEIGHBOURS_KEPT = 2
"""A sweep of valuations has one for each of its two cases."""
_neighbours: dict[str, "Neighbour"] = {}
"""Each worker keeps its own, by key, so that none waits for another."""
log = logging.getLogger("diflexo")


@dataclass(frozen=True)
class SystemJob:
    scenario: Scenario
    series: ScenarioSeries
    progress_label: str | None = None
    blocks: tuple[BlockFunction, ...] = ()
    """Those that the scenario names, as `BlockReader` gives them."""
    neighbour: "SystemJob | None" = field(default=None, kw_only=True)
    """A like job, from whose early iterates this one may start."""

    @cached_property
    def key(self) -> str:
        return solve_key(*self._inputs())

    @property
    def size(self) -> int:
        built = [t for t in self.scenario.active_technologies().values() if t.highest_gw or t.existing_gw]
        window = cut_windows(self.scenario, self.series)[self.scenario.zone]
        return len(window.step_hours) * max(1, len(built))

    @property
    def threads(self) -> int:
        return self.scenario.solver.threads or 1

    def check(self) -> None:
        check_options(self.scenario.solver.highs_options)
        build_model(self.scenario, cut_windows(self.scenario, self.series), self.blocks)

    def check_capacities_are_stated(self, study: str) -> None:
        """A study that fixes or carries capacities reaches only those of the scenario's technologies."""
        if not self.blocks:
            return
        _, ledger = build_model(self.scenario, cut_windows(self.scenario, self.series), self.blocks)
        if loose := ledger.cost("investment").by_owner().keys() - self.scenario.active_technologies().keys():
            raise InputError(
                f"{study} cannot keep what a block builds of '{min(loose)}'. State it as a technology of "
                "kind other, and have the block take its size from diflexo.capacity_of"
            )

    def problem(self) -> Problem:
        return build_problem(self.scenario, self.series, self.blocks)

    def solve(self) -> tuple[Record, Result]:
        # Finding the start would count against a time limit.
        has_time = self.scenario.solver.time_limit_s is None
        neighbour = self.neighbour._as_neighbour() if self.neighbour and has_time else None
        result = solve_problem(self.problem(), self.progress_label, neighbour=neighbour)
        return record_of(result), result

    def _as_neighbour(self) -> "Neighbour":
        from diflexo.solve.banded.warm_start import Neighbour

        def build() -> Program:
            try:
                return self.problem().compiled.program
            except InputError as error:  # Its own point will say so.
                raise NoOptimum(str(error)) from None

        _neighbours.setdefault(self.key, Neighbour(build))
        if len(_neighbours) > _NEIGHBOURS_KEPT:
            del _neighbours[next(iter(_neighbours))]
        return _neighbours[self.key]

    def _inputs(self) -> list[object]:
        read = [(table_digest(s.table), s.timezone, s.synthetic, s.gaps_filled) for s in self.series]
        return [solve_inputs(self.scenario), read, *self._block_inputs()]

    def _block_inputs(self) -> list[object]:
        """A block may read any key, even one that the built-in rows ignore."""
        if not (code := digests(in_use(self.blocks, self.scenario))):
            return []
        elsewhere: Any = dict.fromkeys(("name", "description", "solver", "series"), True)
        keys = self.scenario.model_dump(
            mode="json", exclude=elsewhere | {"own_blocks": {"__all__": {"code"}}}
        )
        return [list(code.items()), keys]


def forget_neighbours() -> None:
    """Each holds about a sixth of a solve's memory."""
    _neighbours.clear()


def one_thread_by_default(scenario: Scenario) -> Scenario:
    """Points run side by side, and then give the same numbers whatever the number of workers."""
    solver = scenario.solver.model_copy(update={"threads": scenario.solver.threads or 1})
    return scenario.model_copy(update={"solver": solver})


def warn_of_one_fleet(series: Any) -> None:
    if isinstance(series, dict) and series.get("installed_mw"):
        log.warning("series.installed_mw applies to every series, whatever its year.")


def record_of(result: Result) -> Record:
    data = result.data
    # The cost and the emissions are those of all zones. The other totals are the home zone's.
    totals = _totals(result.in_zone().data)
    totals |= {"system_cost_meur": result.system_cost_meur, "total_emissions_mt": data.emissions_mt.sum()}
    numbers = {Quantity(name): float(value) for name, value in totals.items()}
    if "zone" in data.dims:
        for zone, figures in zone_table(data).iterrows():
            own = _totals(result.in_zone(zone).data) | figures.to_dict()
            del own["system_cost_meur"]
            numbers |= {Quantity(f"zone_{name}", "zone", zone): float(value) for name, value in own.items()}
    yearly = {str(name): array for name, array in data.data_vars.items() if array.dims == ("technology",)}
    yearly["net_output_twh"] = data.net_output_gw @ data.weight_hours / 1000
    yearly["cost_meur"] = data.cost_meur.sum("party")
    yearly["surplus_meur"] = data.revenue_meur.sum("market") - data.cost_meur.sum("category")
    for name, array in yearly.items():
        numbers |= labelled(name, str(array.dims[0]), array.to_series().to_dict())
    certificate: Numbers = {Quantity(f"certificate_{name}"): x for name, x in result.certificate.items()}
    kinds = {str(name): str(kind) for name, kind in data["kind"].to_series().items()}
    return Record("optimal", "", numbers | certificate, result.caveats, result.warnings, kinds)


def _totals(data: xr.Dataset) -> dict[str, Any]:
    hours, lost_gw = data.weight_hours.to_numpy(), data.lost_load_gw.to_numpy()
    others = [array.to_numpy() @ hours for name, array in data.items() if str(name).endswith("_lost_load_gw")]
    return {
        **{str(name): float(array) for name, array in data.data_vars.items() if not array.ndim},
        **({"carrier_lost_load_gwh": sum(others)} if others else {}),
        "mean_price_eur_per_mwh": data.energy_price_eur_per_mwh.to_numpy() @ hours / hours.sum(),
        "demand_twh": data.demand_gw.to_numpy() @ hours / 1000,
        "peak_demand_gw": data.demand_gw.to_numpy().max(),
        "total_curtailment_twh": data.curtailment_twh.to_numpy().sum(),
        "new_storage_gw": data.new_gw.to_numpy() @ (data["kind"].to_numpy() == "storage"),
        "lost_load_hours": hours @ (lost_gw > negligible_gw(data)),
        "peak_lost_load_gw": lost_gw.max(),
        "reserve_shortfall_gwh": data.reserve_shortfall_gw.to_numpy().sum(axis=0) @ hours,
    }
