"""The benchmarks of section 3.3, and the propositions on French prices of 2015, which are never negative."""

from math import isclose

import numpy as np

from diflexo.merchant.api import Plant, PlantResult, arbitrage
from diflexo.merchant.economics.finance import Costs, Trade, levelised
from diflexo.series.single import TimeSeries
from diflexo.studies.reproduction.plant_runs import year_of_prices
from diflexo.studies.reproduction.sources import Sources

CITATION = (
    "Crampes and Trochet (2019), "
    "Economics of stationary electricity storage with various charge and discharge durations"
)
PLANT = Plant(power_mw=1, duration_hours=8, charge_efficiency=0.8, discharge_efficiency=1)
_DURATIONS_HOURS = np.array([1, 2, 4, 8, 16, 32, 64])
_NOISE = 1e-6


def compute(sources: Sources) -> dict[str, float]:
    battery = PLANT.replace(overnight_eur_per_kw=1600, life_years=10, discount_rate=0.05)
    ours = {
        "gas_turbine": peaker_eur_per_kw_year(50, 100, 24 / 10),
        "oil_engine": peaker_eur_per_kw_year(30, 200, 3 * 300),
        "battery_annuity": Costs(battery).yearly / 1000,
    }
    prices = year_of_prices(sources, "france", 2015)
    return ours if prices is None else ours | _propositions(prices)


def peaker_eur_per_kw_year(fixed_eur_per_kw_year: float, variable_eur_per_mwh: float, hours: float) -> float:
    """What a store must earn to replace a peaking plant: that plant's levelised cost times its hours."""
    costs = Costs(PLANT.replace(annuity_eur_per_kw_year=fixed_eur_per_kw_year))
    year = Trade(hours, 0, 0, 0, variable_eur_per_mwh * hours)
    return levelised(costs, year)["lcos_without_charging_eur_per_mwh"] * hours / 1000


def _propositions(prices: TimeSeries) -> dict[str, float]:
    def solve(**changes: float) -> PlantResult:
        return arbitrage(prices, PLANT, overrides=changes, lp=True)

    sized = [solve(duration_hours=hours) for hours in _DURATIONS_HOURS]
    base = solve()
    steps = base.tables()["schedule"]
    price, value = steps["price_eur_per_mwh"], steps["reserve_value_eur_per_mwh"]
    selling, buying = (
        (price - value) * steps["step_hours"],
        (PLANT.round_trip * value - price) * steps["step_hours"],
    )
    inside = steps["level_mwh"].between(_NOISE, PLANT.energy_mwh - _NOISE)
    slopes = np.diff([result.profit_eur for result in sized]) / np.diff(_DURATIONS_HOURS)
    rents = selling.clip(0).sum() + buying.clip(0).sum() + PLANT.energy_mwh * _rises(base)
    return {
        "thresholds": min(selling[steps["discharge_mw"] > 0].min(), buying[steps["charge_mw"] > 0].min())
        > -_NOISE,
        "value_moves_at_bounds": abs(np.roll(value, -1) - value)[inside].max() < _NOISE,
        "homogeneous": isclose(solve(power_mw=3, duration_hours=8).profit_eur, 3 * base.profit_eur),
        "concave": slopes.min() >= 0 and np.diff(slopes).max() <= _NOISE,
        "rents": isclose(rents, base.profit_eur, rel_tol=_NOISE),
        "spreads_shrink": np.diff([_rises(result) for result in sized]).max() <= _NOISE,
    }


def _rises(result: PlantResult) -> float:
    """The sum over cycles of the water value when selling, less that when buying."""
    value = result.data.reserve_value_eur_per_mwh.to_numpy()
    return float((np.roll(value, -1) - value).clip(0).sum())
