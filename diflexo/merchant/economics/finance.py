"""A year's trade, repeated over a plant's life: levelised costs, required and available prices, returns.

NaN stands for a metric that is undefined.
"""

from dataclasses import dataclass
from math import expm1, isnan, log, nan

from scipy.optimize import brentq

from diflexo.merchant.plant import Plant, charge_power_mw
from diflexo.model.capacity import annuity_factor

LOWEST_RATE, HIGHEST_RATE = -0.95, 1e6


@dataclass(frozen=True)
class Trade:
    """Totals for a year."""

    discharged_mwh: float
    charged_mwh: float
    revenue_eur: float
    charging_cost_eur: float
    variable_cost_eur: float = 0
    """With grid fees per MWh, and wear."""
    services_eur: float = 0
    """From reserves, their activation, and firm capacity."""
    called_mwh: float = 0
    """Discharged on a call of reserve, besides `discharged_mwh`."""

    @property
    def profit_eur(self) -> float:
        return self.revenue_eur + self.services_eur - self.charging_cost_eur - self.variable_cost_eur


def ratio(amount: float, base: float) -> float:
    return amount / base if base > 0 else nan


def present_value(rate: float, years: float) -> float:
    """Of one euro at the end of each year."""
    if isnan(rate):
        return nan
    if rate < 0:  # The search for an IRR meets these. The same sum, counted back from the last year.
        return present_value(-rate / (1 + rate), years) / (1 + rate) ** (years + 1)
    return 1 / annuity_factor(rate, years) if years else 0.0


class Costs:
    """A plant's fixed costs, in euros."""

    def __init__(self, plant: Plant, duration_hours: float | None = None) -> None:
        self.plant = plant
        self.rate = nan if plant.discount_rate is None else plant.discount_rate
        self.life = plant.life_years or nan
        self.tax_life = plant.depreciation_years or self.life
        self.factor = present_value(self.rate, self.life)
        kw = 1000 * plant.power_mw
        kwh = kw * (plant.duration_hours if duration_hours is None else duration_hours)
        connection_mw = max(plant.power_mw, charge_power_mw(plant))
        self.fixed_om = kw * plant.fixed_om_eur_per_kw_year + connection_mw * plant.grid_fee_eur_per_mw_year
        """With the yearly grid fee."""

        parts: list[tuple[float, float]] = []
        for size, annuity, overnight in (
            (kw, plant.annuity_eur_per_kw_year, plant.overnight_eur_per_kw),
            (kwh, plant.annuity_eur_per_kwh_year, plant.overnight_eur_per_kwh),
        ):
            if annuity is not None:
                parts.append((size * annuity, annuity and size * annuity * self.factor))
            elif overnight is not None:
                parts.append((overnight and size * overnight / self.factor, size * overnight))
        # A plant with no stated investment is not a free one.
        self.annuity = sum(part[0] for part in parts) if parts else nan
        self.investment = sum(part[1] for part in parts) if parts else nan

    @property
    def yearly(self) -> float:
        """Annuity and fixed O&M, before tax."""
        return self.annuity + self.fixed_om

    @property
    def required(self) -> float:
        """The yearly operating profit that breaks even after tax (Belderbos et al., eq. 20 and 28)."""
        tax, credit = self.plant.tax_rate, self.plant.tax_credit
        shield = tax * present_value(self.rate, self.tax_life) / self.tax_life if tax else 0
        return self.annuity * (1 - credit) * (1 - shield) / (1 - tax) + self.fixed_om

    def net_present_value(self, profit: float, rate: float, years: float) -> float:
        """Of the first `years` of cash flows after tax (Belderbos et al., eq. 22 to 24)."""
        tax, outlay = self.plant.tax_rate, self.investment * (1 - self.plant.tax_credit)
        shield = tax * outlay / self.tax_life * present_value(rate, min(years, self.tax_life)) if tax else 0
        return (1 - tax) * (profit - self.fixed_om) * present_value(rate, years) + shield - outlay

    def internal_rate(self, profit: float) -> float:
        def value(growth: float) -> float:
            return self.net_present_value(profit, expm1(growth), self.life)

        ends = log(1 + LOWEST_RATE), log(1 + HIGHEST_RATE)
        has_one_root = profit > self.fixed_om and value(ends[0]) > 0 > value(ends[1])
        return expm1(brentq(value, *ends)) if has_one_root else nan

    def payback_years(self, profit: float, rate: float) -> float:
        """Undefined if the plant's life ends first."""
        if isnan(self.life):
            return ratio(self.investment, profit - self.fixed_om) if rate == 0 else nan
        if profit <= self.fixed_om or not self.net_present_value(profit, rate, self.life) >= 0:
            return nan
        return brentq(lambda years: self.net_present_value(profit, rate, years), 0, self.life)


def levelised(costs: Costs, year: Trade) -> dict[str, float]:
    """Per MWh discharged, but for ACC, which is per MWh charged. Years are alike, so discounts cancel."""
    sold, running = year.discharged_mwh, year.charging_cost_eur + year.variable_cost_eur
    acc = ratio(year.charging_cost_eur, year.charged_mwh)
    radp, aadp = ratio(costs.required + running, sold), ratio(year.revenue_eur, sold)
    values = {
        "lcos_without_charging": ratio(costs.yearly + year.variable_cost_eur, sold),
        "lcos_with_charging": ratio(costs.yearly + running, sold),
        "acc": acc,
        "radp": radp,
        "aadp": aadp,
        "raps": radp - acc,
        "aaps": aadp - acc,
        "raop": ratio(costs.required, sold),
        "aaop": ratio(year.profit_eur, sold),
    }
    return {f"{name}_eur_per_mwh": value for name, value in values.items()}


def returns(costs: Costs, profit_eur_per_year: float) -> dict[str, float]:
    return {
        "investment_eur": costs.investment,
        "fixed_cost_eur_per_year": costs.yearly,
        "missing_money_eur_per_year": costs.required - profit_eur_per_year,
        "npv_eur": costs.net_present_value(profit_eur_per_year, costs.rate, costs.life),
        "irr": costs.internal_rate(profit_eur_per_year),
        "payback_years": costs.payback_years(profit_eur_per_year, 0),
        "discounted_payback_years": costs.payback_years(profit_eur_per_year, costs.rate),
    }
