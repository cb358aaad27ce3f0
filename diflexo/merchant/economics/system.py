"""Each store of a system result as a merchant would see it, beside what it is worth to the system."""

import os
from collections.abc import Callable
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pandas as pd

from diflexo.analysis.valuation import Valuation
from diflexo.errors import InputError
from diflexo.merchant.economics.finance import Costs, Trade
from diflexo.merchant.economics.metrics import year_metrics, yearly_trade
from diflexo.merchant.market import MarketPrices, open_stored, system_markets
from diflexo.merchant.plant import Plant
from diflexo.merchant.schedule import Schedule
from diflexo.merchant.solvers.optimum import Optimiser
from diflexo.merchant.system_stores import is_built, system_plants
from diflexo.results.result import Result

FIXED_CATEGORIES = ["investment", "retirement", "fixed_om"]
_METRICS = (
    *("capacity_factor", "cycles_per_year", "spread_eur_per_mwh"),
    *(f"{name}_eur_per_mwh" for name in ("lcos_without_charging", "lcos_with_charging", "acc")),
    *(f"{name}_eur_per_mwh" for name in ("radp", "aadp", "raps", "aaps", "raop", "aaop")),
    *("irr", "payback_years", "discounted_payback_years"),
)


def merchant_storage(result: Result | Valuation | str | os.PathLike[str]) -> pd.DataFrame:
    """For each store of the home zone: its value to the system, its merchant profit and the missing money.

    A technology that was not built is 1 MW of its longest kind. NaN stands for undefined.

    Args:
        result: a result or a valuation, or the folder of either. A valuation adds its value to the table.
    """
    found = result if isinstance(result, Result | Valuation) else open_stored(Path(result))
    solved = (found.with_result if isinstance(found, Valuation) else found).in_zone()
    markets, plants = system_markets(solved), system_plants(solved)
    if not plants:
        raise InputError(f"{solved.scenario.name}: the scenario has no storage technology")
    table = pd.DataFrame({name: _row(solved, markets, plant) for name, plant in plants.items()}).T
    table.insert(
        3, "valued_eur_per_kw_year", _valued(found, list(plants)) if isinstance(found, Valuation) else np.nan
    )
    table.attrs["caveats"] = markets[0].caveats
    return table.rename_axis("technology")


def _row(result: Result, markets: list[MarketPrices], plant: Plant) -> dict[str, float]:
    """With several weather years, the metrics are those of the expected year."""
    kw, built, costs = 1000 * plant.power_mw, is_built(result, plant.name), Costs(plant)

    def expected(schedule: Callable[[MarketPrices], Schedule]) -> Trade:
        years = [astuple(yearly_trade(plant, market, schedule(market))) for market in markets]
        return Trade(*np.average(years, axis=0, weights=[market.probability for market in markets]).tolist())

    def optimum(lp: bool) -> Trade:
        optimiser = Optimiser(plant, lp=lp)
        return expected(lambda market: optimiser.solve(market.prices, market.step_hours))

    def as_dispatched(market: MarketPrices) -> Schedule:
        own = (market.system or result).data.sel(technology=plant.name)
        charge, discharge, level = (
            1000 * own[name].to_numpy() for name in ("charge_gw", "output_gw", "level_gwh")
        )
        return Schedule(charge, discharge, level, level[-1])

    year, marginal = optimum(lp=False), np.nan
    metrics = year_metrics(plant, year, markets[0].hours / markets[0].years)
    if built:
        own = result.data.sel(party=plant.name)
        running = own.cost_meur.drop_sel(category=FIXED_CATEGORIES).sum()
        marginal = 1e6 * float(own.revenue_meur.sum() - running) / kw
    return {
        "capacity_gw": plant.power_mw / 1000 if built else 0,
        "duration_hours": plant.duration_hours,
        "marginal_value_eur_per_kw_year": marginal,
        "dispatched_profit_eur_per_kw_year": expected(as_dispatched).profit_eur / kw if built else np.nan,
        "lp_profit_eur_per_kw_year": optimum(lp=True).profit_eur / kw,
        "merchant_profit_eur_per_kw_year": metrics["profit_eur_per_kw_year"],
        "fixed_cost_eur_per_kw_year": costs.yearly / kw,
        "missing_money_eur_per_kw_year": metrics["missing_money_eur_per_year"] / kw,
        "npv_eur_per_kw": metrics["npv_eur"] / kw,
        **{name: metrics[name] for name in _METRICS},
    }


def _valued(valuation: Valuation, stores: list[str]) -> list[float]:
    """The gross value of the capacity that the counterfactual lacks. Stores valued together share it."""
    cases = valuation.with_result, valuation.without_result
    after, before = (case.scenario.active_technologies() for case in cases)
    changed = {name for name in after | before if after.get(name) != before.get(name)}
    value = valuation.gross_value_eur_per_kw_year
    if value is None or not changed <= set(stores):
        return [np.nan] * len(stores)
    added = valuation.tables()["technologies"]["capacity_change_gw"]
    return [
        value if name in changed and added[name] > 1e-4 * valuation.valued_gw else np.nan for name in stores
    ]
