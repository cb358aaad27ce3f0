"""Optimise, simulate and observe one plant on one market, so that the three compare like with like."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from diflexo.errors import InputError
from diflexo.merchant.market import MarketPrices
from diflexo.merchant.operation import observation
from diflexo.merchant.operation.foresight import Foresight, plan
from diflexo.merchant.operation.profiles import Profile, simulate
from diflexo.merchant.plant import Plant, allowed_hours, cap_hours_per_year
from diflexo.merchant.schedule import Schedule
from diflexo.merchant.solvers.exclusion import SMALL_GAP
from diflexo.merchant.solvers.optimum import Optimiser

OPTIMUM, PLANNED, OBSERVED = "optimum", "planned", "observed"


@dataclass(frozen=True)
class PlantCase:
    """All that the methods share."""

    plant: Plant
    market: MarketPrices
    foresight: Foresight
    initial: float | None
    final: float | None
    lp: bool

    def __post_init__(self) -> None:
        for flag, level in (("--initial", self.initial), ("--final", self.final)):
            if level is None:
                continue
            if (
                isinstance(level, bool)
                or not isinstance(level, int | float | np.number)
                or not 0 <= level <= 1
            ):
                raise InputError(
                    f"{flag}: a level is a share from 0 to 1, such as 0.5 for half full, not {level}"
                )
            if level < self.plant.min_level:
                raise InputError(
                    f"{flag}: {level:g} is below the plant's minimum level, {self.plant.min_level:g}"
                )
        if self.final is not None and self.opening is None:
            raise InputError("--final: a cyclic store ends where it starts; give --initial too")

    @property
    def opening(self) -> float | None:
        """A plant that cannot see the end of the period cannot be cyclic, so it starts at its minimum."""
        return self.plant.min_level if self.initial is None and not self.foresight.perfect else self.initial

    @property
    def headline(self) -> str:
        return OPTIMUM if self.foresight.perfect else PLANNED


def operate(case: PlantCase, optimiser: Optimiser, market: MarketPrices, duration_hours: float) -> Schedule:
    """The schedule with the foresight asked for, at any prices and for a store of any size."""
    if case.opening is None or case.foresight.perfect:
        return _optimum(case, optimiser, market, duration_hours)
    return plan(optimiser, market, case.foresight, case.opening, case.final, duration_hours)


def _optimum(case: PlantCase, optimiser: Optimiser, market: MarketPrices, duration_hours: float) -> Schedule:
    return optimiser.solve(
        market.prices,
        market.step_hours,
        reserves=market.reserves,
        opening=case.opening,
        closing=case.final,
        cap_hours=allowed_hours(case.plant, market.years),
        duration_hours=duration_hours,
    )


def run_methods(
    case: PlantCase, profiles: Mapping[str, Profile], observed: Schedule | None
) -> dict[str, Schedule]:
    plant, market, opening = case.plant, case.market, case.opening
    optimiser, schedules = Optimiser(plant, lp=case.lp), {}
    if not case.foresight.perfect:
        schedules[PLANNED] = operate(case, optimiser, market, plant.duration_hours)
    schedules[OPTIMUM] = _optimum(case, optimiser, market, plant.duration_hours)
    schedules |= {
        f"profile {name}": simulate(plant, market, each, opening) for name, each in profiles.items()
    }
    if observed is not None:
        schedules[OBSERVED] = observed
        for name, profile in observation.observed_profiles(plant, market, observed).items():
            schedules[f"{OBSERVED} {name} profile"] = simulate(plant, market, profile, opening)
    return schedules


def operation_warnings(
    case: PlantCase, schedules: Mapping[str, Schedule], metrics: Mapping[str, dict[str, float]]
) -> Iterator[str]:
    """What deserves a look before the numbers are used."""
    plant, main = case.plant, metrics[case.headline]
    if case.lp and main["overlap_mwh"]:
        yield (
            f"The plain linear programme charges {main['overlap_mwh']:,.6g} MWh while it discharges. "
            "A real plant cannot, and earns less."
        )
    if (gap := schedules[case.headline].certificate["integer_gap"]) > SMALL_GAP:
        yield (
            "This schedule is one that a real plant can follow, but it is not proven the best: no other "
            f"earns more than {100 * gap:.2g}% above it (the integer gap)."
        )
    if (sold_mwh := -main["level_change_mwh"]) > 0.01 * main["discharged_mwh"] > 0:
        yield (
            f"The profit includes {sold_mwh:,.6g} MWh of opening stock that it never bought, and "
            "the yearly figures repeat that gift. --final makes the plant replace it."
        )
    for name, schedule in schedules.items():
        if any(schedule.unmet_mwh.values()):
            out, into = (f"{round(schedule.unmet_mwh[flow], 2):,.7g}" for flow in ("discharge", "charge"))
            yield (
                f"The {name} asks for more than the store holds: {out} MWh of discharge found it empty, "
                f"and {into} MWh of charge found it full."
            )
        if (
            schedule.unmet_mwh
            and metrics[name]["discharge_hours_per_year"] > cap_hours_per_year(plant) + 1e-6
        ):
            yield f"The {name} passes the plant's cap on discharge, which binds only the optimiser."
    if OBSERVED in schedules:
        yield from observation.meter_warnings(plant, case.market, schedules[OBSERVED])
