"""Required and available metrics, on the paper's examples and on Belgian prices of 2015."""

from math import isclose, isnan

import numpy as np
import pandas as pd

from diflexo.merchant.api import Plant, arbitrage
from diflexo.merchant.economics.finance import Costs, Trade, levelised
from diflexo.series.single import TimeSeries
from diflexo.studies.reproduction.plant_runs import year_of_prices
from diflexo.studies.reproduction.sources import Sources

CITATION = "Belderbos, Delarue, Kessels and D'haeseleer, Levelized cost of storage: introducing novel metrics"
PLANT = Plant(power_mw=1, duration_hours=10, round_trip=0.8, annuity_eur_per_kw_year=30)
CAPS_HOURS = (250, 500, 1000, 2000)
_PAIRS = (("aadp", "radp"), ("aaps", "raps"), ("aaop", "raop"))


def compute(sources: Sources) -> dict[str, float]:
    table_2 = _required(PLANT, 20)
    ours = {name: table_2[f"{name}_eur_per_mwh"] for _, name in _PAIRS}
    lives = (Plant(**PLANT.model_dump() | {"life_years": 20, "discount_rate": rate}) for rate in (0.02, 0.1))
    slopes = [_required(p, 21)["radp_eur_per_mwh"] - _required(p, 20)["radp_eur_per_mwh"] for p in lives]
    ours["slope_depends_on_rate"] = not isclose(*slopes)
    prices = year_of_prices(sources, "belgium", 2015)
    return ours if prices is None else ours | _available(prices)


def _required(plant: Plant, acc: float) -> dict[str, float]:
    """For 1,000 discharging hours."""
    charged = 1000 / plant.round_trip
    return levelised(Costs(plant), Trade(1000, charged, 0, acc * charged))


def _available(prices: TimeSeries) -> dict[str, float]:
    def curve(**changes: float) -> pd.DataFrame:
        result = arbitrage(prices, PLANT, overrides=changes, lp=True, caps_hours=CAPS_HOURS)
        return result.tables()["hours_curve"].assign(break_even=float(result.data.break_even_hours_per_year))

    by_cost = {keur: curve(annuity_eur_per_kw_year=keur) for keur in (10, 30, 50, 100)}
    base, short, lossy = by_cost[30], curve(duration_hours=2), curve(round_trip=0.6)
    margins = [
        base[f"{available}_eur_per_mwh"] - base[f"{needed}_eur_per_mwh"] for available, needed in _PAIRS
    ]
    return {
        **{f"breaks_even_{keur}": not isnan(table["break_even"].iloc[0]) for keur, table in by_cost.items()},
        "aadp_falls_with_hours": base["aadp_eur_per_mwh"].is_monotonic_decreasing,
        "short_store_lowers_aadp": (short["aadp_eur_per_mwh"] < base["aadp_eur_per_mwh"]).loc[:1000].all(),
        "losses_lower_aaop": (lossy["aaop_eur_per_mwh"] < base["aaop_eur_per_mwh"]).loc[:500].all(),
        "same_break_even": np.allclose(margins, margins[0]),
    }
