"""Every metric of one schedule, however it was decided. NaN stands for undefined."""

import numpy as np

from diflexo.merchant.economics.finance import Costs, Trade, levelised, returns
from diflexo.merchant.market import MarketPrices
from diflexo.merchant.plant import Plant, activation, firm_share, wear_eur_per_mwh
from diflexo.merchant.schedule import Schedule

COSTS = ("variable_cost", "grid_fees", "wear")
"""The sources of `earnings_eur` that are costs."""
REQUIRED = tuple(f"{name}_eur_per_mwh" for name in ("radp", "raps", "raop"))
"""The metrics that hold only if energy is the one market and all years are alike."""


def earnings_eur(plant: Plant, market: MarketPrices, schedule: Schedule) -> dict[str, np.ndarray]:
    """What each step brings, by source. Costs are negative, and all add up to the profit."""
    hours = plant.availability * market.step_hours
    bought, sold = (np.nan_to_num(flow) * hours for flow in (schedule.charge_mw, schedule.discharge_mw))
    called_in, called_out = (flow * hours for flow in _called_mw(plant, schedule))
    earnings = {"energy": (sold - bought) * market.prices}
    for product, reserve in market.reserves.items():
        earnings[product] = schedule.offers_mw.get(product, 0) * reserve.prices * hours
    if any(any(activation(plant, product)) for product in market.reserves):
        earnings["activation"] = (called_out - called_in) * market.prices
    if price := market.capacity_price_eur_per_kw_year:
        firm_kw = 1000 * plant.power_mw * firm_share(plant)
        earnings["capacity"] = price * firm_kw * market.years * hours / market.hours
    rates = (
        (plant.charge_cost_eur_per_mwh, plant.discharge_cost_eur_per_mwh),
        (plant.grid_fee_eur_per_mwh, 0),
        (0, wear_eur_per_mwh(plant)),
    )
    for name, (on_charge, on_discharge) in zip(COSTS, rates, strict=True):
        if on_charge or on_discharge:
            earnings[name] = 0 - on_charge * (bought + called_in) - on_discharge * (sold + called_out)
    return earnings


def yearly_trade(plant: Plant, market: MarketPrices, schedule: Schedule) -> Trade:
    hours = plant.availability * market.step_hours / market.years
    bought, sold = (np.nan_to_num(flow) * hours for flow in (schedule.charge_mw, schedule.discharge_mw))
    totals = {name: eur.sum() / market.years for name, eur in earnings_eur(plant, market, schedule).items()}
    return Trade(
        discharged_mwh=float(sold.sum()),
        charged_mwh=float(bought.sum()),
        revenue_eur=float(sold @ market.prices),
        charging_cost_eur=float(bought @ market.prices),
        variable_cost_eur=float(0 - sum(totals.get(name, 0) for name in COSTS)),
        services_eur=float(sum(eur for name, eur in totals.items() if name not in ("energy", *COSTS))),
        called_mwh=float(_called_mw(plant, schedule)[1] @ hours),
    )


def _called_mw(plant: Plant, schedule: Schedule) -> np.ndarray:
    """The mean charge and discharge that calls of reserve add in each step."""
    calls = (np.outer(activation(plant, product), offer) for product, offer in schedule.offers_mw.items())
    return sum(calls, np.zeros((2, len(schedule.charge_mw))))


def measure(plant: Plant, market: MarketPrices, schedule: Schedule) -> dict[str, float]:
    year, years = yearly_trade(plant, market, schedule), market.years
    yearly = year_metrics(plant, year, market.hours / years)
    if market.is_stacked:
        yearly |= dict.fromkeys([*REQUIRED, "aaop_eur_per_mwh"], np.nan)
    overlap = np.nansum(np.minimum(schedule.charge_mw, schedule.discharge_mw) * market.step_hours)
    return {
        "profit_eur": year.profit_eur * years,
        "revenue_eur": year.revenue_eur * years,
        "sales_eur": year.revenue_eur * years,
        "services_eur": year.services_eur * years,
        "charging_cost_eur": year.charging_cost_eur * years,
        "variable_cost_eur": year.variable_cost_eur * years,
        "discharged_mwh": year.discharged_mwh * years,
        "charged_mwh": year.charged_mwh * years,
        "overlap_mwh": float(plant.availability * overlap),
        "level_change_mwh": float(schedule.level_mwh[-1] - schedule.opening_mwh),
        "unmet_charge_mwh": schedule.unmet_mwh.get("charge", np.nan),
        "unmet_discharge_mwh": schedule.unmet_mwh.get("discharge", np.nan),
        **yearly,
        **_correlations(schedule.discharge_mw - schedule.charge_mw, market.prices),
    }


def year_metrics(plant: Plant, year: Trade, hours_in_year: float) -> dict[str, float]:
    """Those that follow from a year's totals."""
    costs, full_hours = Costs(plant), year.discharged_mwh / plant.power_mw
    per_mwh = levelised(costs, year)
    return {
        "profit_eur_per_year": year.profit_eur,
        "profit_eur_per_kw_year": year.profit_eur / plant.power_mw / 1000,
        "discharge_hours_per_year": full_hours,
        "capacity_factor": full_hours / hours_in_year,
        "cycles_per_year": (year.discharged_mwh + year.called_mwh)
        / plant.discharge_efficiency
        / plant.energy_mwh,
        "spread_eur_per_mwh": per_mwh["aaps_eur_per_mwh"],
        **per_mwh,
        **returns(costs, year.profit_eur),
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
