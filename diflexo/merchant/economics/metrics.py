"""Every metric of one schedule, however it was decided. NaN stands for undefined."""

import numpy as np

from diflexo.merchant.economics.finance import Costs, Trade, levelised, returns
from diflexo.merchant.market import MarketPrices
from diflexo.merchant.plant import Plant
from diflexo.merchant.schedule import Schedule


def yearly_trade(plant: Plant, market: MarketPrices, schedule: Schedule) -> Trade:
    hours = market.step_hours / market.years
    bought, sold = (np.nan_to_num(flow) * hours for flow in (schedule.charge_mw, schedule.discharge_mw))
    variable = plant.charge_cost_eur_per_mwh * bought.sum() + plant.discharge_cost_eur_per_mwh * sold.sum()
    return Trade(
        *map(float, (sold.sum(), bought.sum(), sold @ market.prices, bought @ market.prices, variable))
    )


def measure(plant: Plant, market: MarketPrices, schedule: Schedule) -> dict[str, float]:
    year, years, costs = yearly_trade(plant, market, schedule), market.years, Costs(plant)
    per_mwh, full_hours = levelised(costs, year), year.discharged_mwh / plant.power_mw
    overlap = np.nansum(np.minimum(schedule.charge_mw, schedule.discharge_mw) * market.step_hours)
    return {
        "profit_eur": year.profit_eur * years,
        "revenue_eur": year.revenue_eur * years,
        "charging_cost_eur": year.charging_cost_eur * years,
        "variable_cost_eur": year.variable_cost_eur * years,
        "discharged_mwh": year.discharged_mwh * years,
        "charged_mwh": year.charged_mwh * years,
        "overlap_mwh": float(overlap),
        "level_change_mwh": float(schedule.level_mwh[-1] - schedule.opening_mwh),
        "unmet_charge_mwh": schedule.unmet_mwh.get("charge", np.nan),
        "unmet_discharge_mwh": schedule.unmet_mwh.get("discharge", np.nan),
        "profit_eur_per_year": year.profit_eur,
        "profit_eur_per_kw_year": year.profit_eur / plant.power_mw / 1000,
        "discharge_hours_per_year": full_hours,
        "capacity_factor": full_hours * years / market.hours,
        "cycles_per_year": year.discharged_mwh / plant.discharge_efficiency / plant.energy_mwh,
        "spread_eur_per_mwh": per_mwh["aaps_eur_per_mwh"],
        **per_mwh,
        **returns(costs, year.profit_eur),
        **_correlations(schedule.discharge_mw - schedule.charge_mw, market.prices),
    }


def _correlations(net_mw: np.ndarray, prices: np.ndarray) -> dict[str, float]:
    from scipy.stats import kendalltau  # Half a second to import, which opening a stored result need not pay.

    known = ~np.isnan(net_mw)
    # Rounding keeps a solver's last digits from breaking the ties at full power.
    net_mw, prices = (net_mw[known] / (abs(net_mw[known]).max() or 1)).round(9), prices[known]
    if not (np.ptp(net_mw) and np.ptp(prices)):
        return {"pearson_r": np.nan, "kendall_tau": np.nan}
    return {
        "pearson_r": float(np.corrcoef(net_mw, prices)[0, 1]),
        "kendall_tau": float(kendalltau(net_mw, prices).statistic),
    }
