"""What a little more of a technology is worth: marginal values and break-even costs.

Both come from solving again with a small increment, and not from prices. At a kink the prices are not
unique, and most of them overstate what a newcomer would earn.
"""

import math
from collections.abc import Iterator

import pandas as pd
from pyomo.core import ConcreteModel, Constraint

from diflexo.analysis.accounts import annuities
from diflexo.analysis.valuation import Valuation
from diflexo.model.capacity import KEUR_PER_GW
from diflexo.model.ledger import Ledger
from diflexo.model.own_blocks import BlockFunction
from diflexo.results.result import Result, stored_series
from diflexo.results.units import negligible_gw
from diflexo.scenario.assets import Asset
from diflexo.scenario.schema import Scenario
from diflexo.studies.together import Case, solve_together

INCREMENT_SHARE_OF_PEAK = 2e-4
"""About 20 MW in France: too little to move prices much, and far more than the solver's tolerance."""
_ROUNDING = 1e-6
_COSTS = (
    "annuity_eur_per_kw_year",
    "annuity_eur_per_kwh_year",
    "overnight_eur_per_kw",
    "overnight_eur_per_kwh",
)


def increment_gw(peak_demand_gw: float) -> float:
    return INCREMENT_SHARE_OF_PEAK * (peak_demand_gw if peak_demand_gw > 0 else 1)


def marginal_value(valuation: Valuation, more: Result, step_gw: float) -> dict[str, float]:
    """From `more`, the same system with `step_gw` more of the technology."""
    base = valuation.with_result
    net = (base.system_cost_meur - more.system_cost_meur) / step_gw
    own_cost = (valuation.gross_value_eur_per_kw_year or 0) - (valuation.value_eur_per_kw_year or 0)
    return {
        "marginal_value_eur_per_kw_year": net,
        "marginal_gross_value_eur_per_kw_year": net + own_cost,
        "marginal_error_eur_per_kw_year": _error_meur(base, more) / step_gw,
        "marginal_step_gw": step_gw,
    }


def break_even_costs(base: Result, blocks: tuple[BlockFunction, ...], progress: bool) -> pd.DataFrame:
    """For each unbuilt technology, the share of its investment cost at which it would enter.

    The system is made to invest a small sum in it. The share is what that saves elsewhere, over the sum.
    A store splits the sum between power and energy as it likes, and so enters at its best duration.
    """
    scenario = base.scenario
    sums_meur = dict(_trial_investments(base))
    cases = {
        name: Case(f"with a little {name}", scenario, (*blocks, _investing(name, sum_meur)), True)
        for name, sum_meur in sums_meur.items()
        if sum_meur
    }
    names, rows = {case.label: name for name, case in cases.items()}, {}
    for case, trial in solve_together(list(cases.values()), stored_series(base), progress):
        name = names[case.label]
        if trial is not None:
            rows[name] = _break_even(base, trial, name, sums_meur[name])
    columns = ["cost_share", "cost_share_error", *_COSTS, "duration_hours"]
    table = pd.DataFrame.from_dict(rows, orient="index", dtype=float)
    table = table.reindex(index=list(sums_meur), columns=columns).rename_axis("technology")
    return table.fillna({"cost_share": 0})  # Retiring, free already, or cannot be fitted in.


def _trial_investments(base: Result) -> Iterator[tuple[str, float]]:
    """Each technology that may be built and is not, with the M€ a year to try investing in it."""
    peak_gw, finance = float(base.data.demand_gw.max()), base.scenario.finance
    for name, tech in base.scenario.active_technologies().items():
        room_gw = min(tech.highest_gw - tech.existing_gw, increment_gw(peak_gw))
        per_kw, per_kwh = annuities(tech, finance)
        new = base.data.sel(technology=name)
        new_gw, new_gwh = new.new_gw, (new.capacity_gwh - new.existing_gwh) * bool(per_kwh)
        if room_gw > 0 and max(new_gw, new_gwh) <= negligible_gw(base.data):
            hours = getattr(tech, "min_hours", 0) or (0 if per_kw else getattr(tech, "max_hours", 0) or 1)
            # A fleet that is retiring would not grow even for free, and so needs no trial.
            retiring = not per_kwh and new.retired_gw > negligible_gw(base.data)
            yield name, 0 if retiring else room_gw * (per_kw + hours * per_kwh)


def _investing(name: str, sum_meur: float) -> BlockFunction:
    def trial_investment(model: ConcreteModel, ledger: Ledger, scenario: Scenario) -> None:
        # Dividing by the annuity gives the row the scale of the other rows on capacity.
        per_kw = sum(annuities(scenario.all_technologies()[name], scenario.finance))
        invested_meur = ledger.cost("investment").by_owner()[name] / KEUR_PER_GW
        model.trial_investment = Constraint(expr=invested_meur / per_kw >= sum_meur / per_kw)

    return trial_investment


def _break_even(base: Result, trial: Result, name: str, sum_meur: float) -> dict[str, float]:
    tech: Asset = base.scenario.all_technologies()[name]
    share = min(1 - (trial.system_cost_meur - base.system_cost_meur) / sum_meur, 1)
    error = _error_meur(base, trial) / sum_meur
    if share <= error + _ROUNDING:
        return {"cost_share": 0, "cost_share_error": error}
    row = {"cost_share": share, "cost_share_error": error}
    overnight = [getattr(tech, key, None) for key in _COSTS[2:]]
    costs = [*annuities(tech, base.scenario.finance), *overnight]
    row |= {key: share * cost if cost else math.nan for key, cost in zip(_COSTS, costs, strict=True)}
    built = trial.data.sel(technology=name)
    if built.capacity_gwh:
        row["duration_hours"] = float(built.capacity_gwh / built.capacity_gw)
    return row


def _error_meur(*results: Result) -> float:
    """How far the certified gaps let a difference of these costs stray."""
    return sum(result.certificate["gap"] * abs(result.system_cost_meur) for result in results)
