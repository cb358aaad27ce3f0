"""Say which requirement an infeasible scenario cannot meet, and by how much."""

from collections.abc import Iterable, Iterator

import numpy as np

from diflexo.errors import InfeasibleError
from diflexo.model.ledger import Market
from diflexo.model.problem import Problem
from diflexo.model.window import HOURS_PER_YEAR
from diflexo.solve.program import Infeasible, NoOptimum
from diflexo.solve.progress import Progress
from diflexo.solve.relaxation import Misses, least_misses

POLICY_KEYS = {
    "renewable_share": "policy.renewable_share",
    "nuclear_cap": "policy.nuclear_share",
    "co2_cap": "policy.co2_cap_mt",
}
_KEYS = {**POLICY_KEYS, "capacity": "capacity_mechanism"}
_YEARLY_UNITS = {"mwh": (1e-3, "TWh a year"), "mw": (1, "GW"), "t": (1e-3, "Mt a year")}
_NEGLIGIBLE = 1e-5


def refuse_empty_renewable_share(problem: Problem) -> None:
    """With no renewables, the share is met only by serving no demand at all, which is not a plan."""
    for name, zone in problem.ledger.zones.items():
        if "renewable_share" not in zone.markets or zone.generation["renewable"].by_owner():
            continue
        share = problem.scenario.in_zone(name).policy.renewable_share or 0
        shortfall_twh = share * zone.window.yearly_demand_gwh / 1000
        # A zone with links may import all that it uses.
        if shortfall_twh > 0 and not problem.scenario.links:
            raise InfeasibleError(
                f"The scenario is infeasible. {zone.key('policy.renewable_share')} asks for "
                f"{100 * share:g}% of renewables, but none exist or may be built: "
                f"a shortfall of {shortfall_twh:.4g} TWh a year."
            )


def proves_infeasible(problem: Problem, progress: Progress) -> bool:
    """Whether the markets cannot all clear. False if that is not known."""
    markets = list(problem.ledger.all_markets().values())
    try:
        misses = _relax(problem, progress, markets)
    except NoOptimum:
        return False
    return misses is None or any(_is_clearly_missed(problem, market, misses) for market in markets)


def diagnose(problem: Problem, progress: Progress) -> InfeasibleError:
    try:
        causes = list(_causes(problem, progress))
    except NoOptimum as error:
        causes = [f"The search for the cause failed: {error}."]
    return InfeasibleError("\n  ".join(["The scenario is infeasible.", *causes]))


def _causes(problem: Problem, progress: Progress) -> Iterator[str]:
    """Blame the yearly markets if they can be blamed, else the hourly ones, else any other row."""
    hourly = [market for market in problem.ledger.all_markets().values() if market.positions.hourly]
    yearly = [market for market in problem.ledger.all_markets().values() if not market.positions.hourly]
    if yearly and (misses := _relax(problem, progress, yearly)):
        yield from _yearly_causes(problem, progress, yearly, misses)
    elif misses := _relax(problem, progress, hourly, ignored=yearly):
        yield from (_hourly_cause(problem, market, misses) for market in _at_fault(problem, hourly, misses))
    elif misses := _relax(problem, progress, None, ignored=hourly + yearly):
        missed = misses.below + misses.above
        for constraint, rows in problem.compiled.constraints:
            if (worst := missed[rows].max(initial=0)) > _NEGLIGIBLE * missed.max():
                yield f"The constraint {constraint.name} is missed by up to {worst:.4g}."
    else:
        yield "A variable's lower bound is above its upper bound."


def _yearly_causes(
    problem: Problem, progress: Progress, yearly: list[Market], misses: Misses
) -> Iterator[str]:
    at_fault = _at_fault(problem, yearly, misses)
    if len(at_fault) == 1:
        shortfall = _shortfall(problem, at_fault[0], misses)
        yield f"{_key(problem, at_fault[0])} cannot be met: the shortfall is {shortfall}."
        rivals = [
            _key(problem, market)
            for market in yearly
            if market not in at_fault and misses.duals[problem.market_rows(market)].max() > _NEGLIGIBLE
        ]
        if rivals:
            yield f"Easing {' or '.join(rivals)} would also narrow the shortfall."
        return

    # One shortfall can be traded for another, so each is measured with the other requirements lifted.
    alone = []
    for market in at_fault:
        least = _relax(
            problem, progress, [market], ignored=[other for other in yearly if other is not market]
        )
        if least and _is_clearly_missed(problem, market, least):
            shortfall = _shortfall(problem, market, least)
            alone.append(f"{_key(problem, market)} cannot be met: the shortfall is at least {shortfall}.")
    yield from alone
    if at_fault and not alone:
        yield "These requirements conflict. The nearest plan misses:"
        yield from (
            f"{_key(problem, market)} by {_shortfall(problem, market, misses)}" for market in at_fault
        )


def _hourly_cause(problem: Problem, market: Market, misses: Misses) -> str:
    rows = problem.market_rows(market)
    below, above = misses.below[rows], misses.above[rows]
    missed = below + above
    worst, steps = int(missed.argmax()), np.count_nonzero(missed > _NEGLIGIBLE * missed.max())
    periods = problem.window.periods
    year = f" in {periods[problem.window.period_of_step[worst]].name}" if len(periods) > 1 else ""
    return (
        f"{_key(problem, market)} cannot clear in {steps} of {len(missed)} steps. The worst is "
        f"{problem.window.starts[worst]:%Y-%m-%d %H:%M} UTC{year}, with a "
        f"{'shortfall' if below[worst] > above[worst] else 'surplus'} of {missed[worst]:.4g} GW."
    )


def _relax(
    problem: Problem, progress: Progress, relaxed: list[Market] | None, ignored: Iterable[Market] = ()
) -> Misses | None:
    """The least misses of these markets, or of every row. None if the other rows still cannot hold."""
    program = problem.compiled.program
    penalty = np.full(program.matrix.shape[0], 1.0 if relaxed is None else 0.0)
    kept = np.ones(len(penalty), bool)
    for market in relaxed or ():
        penalty[problem.market_rows(market)] = _weight(problem, market)
    for market in ignored:
        kept[problem.market_rows(market)] = False
    try:
        return least_misses(program, penalty, kept, problem.scenario.solver, progress)
    except Infeasible:
        return None


def _weight(problem: Problem, market: Market) -> np.ndarray | float:
    """What makes misses comparable, as GWh a year. A GW of firm capacity counts as running all year."""
    if market.positions.hourly:
        return problem.window.weight * problem.window.step_hours
    return HOURS_PER_YEAR if market.unit == "mw" else 1


def _weighed_miss(problem: Problem, market: Market, misses: Misses) -> float:
    rows = problem.market_rows(market)
    return float(np.sum(_weight(problem, market) * (misses.below[rows] + misses.above[rows])))


def _at_fault(problem: Problem, markets: list[Market], misses: Misses) -> list[Market]:
    missed = [_weighed_miss(problem, market, misses) for market in markets]
    return [market for market, miss in zip(markets, missed, strict=True) if miss > _NEGLIGIBLE * max(missed)]


def _is_clearly_missed(problem: Problem, market: Market, misses: Misses) -> bool:
    """By more than a solver's rounding."""
    return _weighed_miss(problem, market, misses) > _NEGLIGIBLE * problem.window.yearly_demand_gwh


def market_key(name: str) -> str | None:
    """The scenario key behind a yearly market."""
    return f"fuels.{name.removesuffix('_budget')}.budget_twh" if name.endswith("_budget") else _KEYS.get(name)


def _key(problem: Problem, market: Market) -> str:
    key = market_key(market.name)
    if len(problem.ledger.zones) == 1:
        return key or f"The {market.name} market"
    return f"In the zone {market.zone}, {key or f'the {market.name} market'}"


def _shortfall(problem: Problem, market: Market, misses: Misses) -> str:
    factor, unit = _YEARLY_UNITS[market.unit]
    missed = (misses.below + misses.above)[problem.market_rows(market)]
    year = f" in the weather year {problem.window.periods[missed.argmax()].name}" if market.every_year else ""
    what = " of generation above what the share allows" if market.name == "renewable_share" else ""
    return f"{factor * missed.max():.4g} {unit}{what}{year}"
