"""A scenario and its series, built into a model and compiled to a matrix."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import psutil
from pyomo.core import ConcreteModel, Constraint, Var

from diflexo.errors import InputError
from diflexo.model.assembly import build_model
from diflexo.model.ledger import Ledger, Market
from diflexo.model.own_blocks import BlockFunction, in_use
from diflexo.model.window import Window, cut_windows
from diflexo.scenario.schema import Scenario
from diflexo.series import ScenarioSeries
from diflexo.solve.compiler import Compiled, compile_model

# Both are fitted to the peak memory of whole runs, from one French year to eight zones.
_IDLE_BYTES = 400e6
_BYTES_PER_ROW_OR_COLUMN = 400
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


@dataclass(frozen=True)
class Problem:
    scenario: Scenario
    series: ScenarioSeries
    model: ConcreteModel
    ledger: Ledger
    """The home zone's."""
    compiled: Compiled
    own_blocks: tuple[BlockFunction, ...]

    @property
    def window(self) -> Window:
        """The home zone's."""
        return self.ledger.window

    def market_rows(self, market: Market) -> slice:
        return self.compiled.rows(market.rows)


def build_problem(
    scenario: Scenario,
    series: ScenarioSeries,
    blocks: Iterable[BlockFunction] = (),
    *,
    in_parts: bool = False,
) -> Problem:
    """`in_parts` says that its weather years will be solved apart, so that they need not fit together."""
    blocks = in_use(blocks, scenario)
    # So far the model is only templates, which take little memory whatever the number of steps.
    model, ledger = build_model(scenario, cut_windows(scenario, series), blocks)
    if not in_parts and (needed := bytes_to_solve(model)) > (limit := memory_bytes()):
        advice = "Lengthen the step, shorten the window, or use fewer zones or technologies."
        if len(scenario.weather_years) > 1:
            advice += " Or solve the weather years apart: give run or value --workers 1, or --scheduler."
        raise InputError(
            f"time.hours, time.step: solving {ledger.clock.count:,} steps of "
            f"{len(scenario.active_technologies())} technologies would take about {needed / 1e9:.1f} GB of "
            f"memory, and this machine has {limit / 1e9:.1f} GB. {advice}"
        )
    return Problem(scenario, series, model, ledger, compile_model(model, in_parts), blocks)


def bytes_to_solve(model: ConcreteModel) -> float:
    size = sum(len(component) for component in model.component_objects((Var, Constraint), active=True))
    return _IDLE_BYTES + _BYTES_PER_ROW_OR_COLUMN * size


def memory_bytes() -> float:
    """The memory of this machine, or of the container that the process runs in."""
    total = psutil.virtual_memory().total
    try:
        return min(total, int(_CONTAINER_LIMIT.read_text("utf-8")))
    except (OSError, ValueError):
        return total
