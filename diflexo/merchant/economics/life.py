"""A plant's life as a cash flow, with one row a year: each year's prices, on the cells that are left."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, isnan, nan

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from diflexo.errors import InputError
from diflexo.merchant.economics.finance import HIGHEST_RATE, LOWEST_RATE, Costs, present_value, ratio
from diflexo.merchant.economics.metrics import earnings_eur, yearly_trade
from diflexo.merchant.market import MarketPrices
from diflexo.merchant.operation.methods import PlantCase, operate
from diflexo.merchant.plant import Plant, cell_cost_eur_per_kwh
from diflexo.merchant.schedule import Schedule
from diflexo.merchant.solvers.optimum import Optimiser

LIFE_INTEGER_GAP = 1e-3
_SPENT = 0.01
"""The share of its energy below which a store no longer trades."""


@dataclass(frozen=True)
class OperatingYear:
    earnings_eur: dict[str, float]
    """By source, for a whole year. Wear is among them, though it is not cash."""
    cycles: float
    """In multiples of the energy when new."""
    discharged_mwh: float
    charging_cost_eur: float
    integer_gap: float


class Life:
    """`markets` are the years of prices. They come in turn, or each from its one of `first_years`."""

    def __init__(
        self,
        case: PlantCase,
        markets: Sequence[MarketPrices],
        first_years: Sequence[int] | None,
        first: Schedule,
    ) -> None:
        self.case, self.plant, self.markets = case, case.plant, markets
        self.order = price_order(case.plant, len(markets), first_years)
        self.first_year = first_years[0] if first_years else 1
        self.years = self.plant.life_years or len(self.order)
        self._optimisers = [Optimiser(self.plant, lp=case.lp, allowed_gap=LIFE_INTEGER_GAP) for _ in markets]
        self.solved = {(0, 1.0): _operating_year(self.plant, self.plant, markets[0], first)}

    def year(self, prices: int, health: float) -> OperatingYear:
        """A year of these prices, with this share of the energy left."""
        if health < _SPENT:
            return OperatingYear({}, 0, 0, 0, 0)
        if (prices, health) not in self.solved:
            plant, market = self.plant, self.markets[prices]
            faded = plant.model_copy(update={"energy_mwh": health * plant.energy_mwh})
            schedule = operate(self.case, self._optimisers[prices], market, faded.duration_hours)
            self.solved[prices, health] = _operating_year(plant, faded, market, schedule)
        return self.solved[prices, health]

    def price_years(self) -> pd.DataFrame:
        """What new cells earn in each year of prices, in euros per kW."""
        years, kw = (
            [self.year(prices, 1.0) for prices in range(len(self.markets))],
            1000 * self.plant.power_mw,
        )
        table = pd.DataFrame([year.earnings_eur for year in years]).fillna(0) / kw
        table["profit"] = table.sum(axis=1)
        return table.add_suffix("_eur_per_kw_year").assign(cycles=[year.cycles for year in years])

    def cash_flow(self) -> tuple[pd.DataFrame, dict[str, float]]:
        """The table, and the metrics that it settles.

        The first row is the investment. Money that goes out is negative, and all falls at the year's end.
        """
        plant, costs, health = self.plant, Costs(self.plant), 1.0
        outlay, rows, charging_eur = costs.investment * (1 - plant.tax_credit), [], [0.0]
        for age, prices in enumerate(self.order):
            year, share = self.year(prices, health), min(self.years - age, 1)
            cash = {f"{name}_eur": share * eur for name, eur in year.earnings_eur.items() if name != "wear"}
            row = {
                "price_year": prices + 1,
                "energy_mwh": health * plant.energy_mwh,
                "cycles": share * year.cycles,
            }
            cash |= {"fixed_cost_eur": 0 - share * costs.fixed_om, "replacement_eur": 0.0}
            health = max(round(health - plant.fade_per_year - plant.fade_per_cycle * year.cycles, 12), 0)
            if (
                plant.replace_cells_at is not None
                and health <= plant.replace_cells_at
                and age + 1 < self.years
            ):
                health = 1.0
                cash["replacement_eur"] = -1000 * plant.energy_mwh * (cell_cost_eur_per_kwh(plant) or 0)
            depreciation = outlay / costs.tax_life * np.clip(costs.tax_life - age, 0, 1)
            taxable = sum(cash.values()) - np.nan_to_num(depreciation)
            cash["tax_eur"] = 0 - plant.tax_rate * taxable
            rows.append(row | {"discharged_mwh": share * year.discharged_mwh} | cash)
            charging_eur.append(share * year.charging_cost_eur)
        table = pd.DataFrame(rows, range(1, len(rows) + 1)).fillna(0)
        last = ["fixed_cost_eur", "replacement_eur", "tax_eur"]
        table = table[[*table.columns.drop(last), *last]].reindex(range(len(rows) + 1), fill_value=0.0)
        table.loc[0, ["price_year", "energy_mwh", "cycles", "discharged_mwh"]] = nan
        table["investment_eur"] = np.where(table.index == 0, -outlay, 0)
        table["cash_flow_eur"] = table.filter(regex="_eur$").sum(axis=1, skipna=False)
        table["discounted_eur"] = table["cash_flow_eur"] / (1 + costs.rate) ** table.index.to_numpy()
        table["cumulative_eur"] = table["cash_flow_eur"].cumsum(skipna=False)
        return table.set_axis(table.index + self.first_year - 1).astype(float), self._returns(
            table, charging_eur
        )

    def _returns(self, table: pd.DataFrame, charging_eur: list[float]) -> dict[str, float]:
        """Levelised costs are discounted costs over discounted MWh."""
        costs, flows, discounted = (
            Costs(self.plant),
            table["cash_flow_eur"].to_numpy(),
            table["discounted_eur"],
        )
        npv = float(discounted.sum(skipna=False))
        discounts = (1 + costs.rate) ** -np.arange(len(table), dtype=float)
        worth = table.assign(charging_cost_eur=charging_eur).fillna(0).T @ discounts
        running = ["variable_cost_eur", "grid_fees_eur", "fixed_cost_eur", "replacement_eur"]
        spent = costs.investment - worth.filter(running).sum()
        return {
            "npv_eur": npv,
            "irr": internal_rate(flows),
            "payback_years": payback_years(flows),
            "discounted_payback_years": payback_years(discounted.to_numpy()),
            "missing_money_eur_per_year": -npv
            / present_value(costs.rate, self.years)
            / (1 - self.plant.tax_rate),
            "lcos_without_charging_eur_per_mwh": ratio(spent, worth["discharged_mwh"]),
            "lcos_with_charging_eur_per_mwh": ratio(
                spent + worth["charging_cost_eur"], worth["discharged_mwh"]
            ),
        }


def price_order(plant: Plant, count: int, first_years: Sequence[int] | None) -> list[int]:
    """For each year of the plant's life, which of the `count` years of prices it meets."""
    if first_years is None:
        starts = np.arange(count)
    else:
        whole = all(isinstance(year, int | np.integer) and 0 < year < 3000 for year in first_years)
        if not whole or len(first_years) != count or (np.diff(first_years) <= 0).any():
            raise InputError(f"--years: give {count} years in rising order, one for each set of prices")
        starts = np.array(first_years) - first_years[0]
    ages = np.arange(ceil(plant.life_years or starts[-1] + 1))
    if starts[-1] >= len(ages):
        raise InputError(
            f"life_years: the last prices start in year {starts[-1] + 1} of a life of {plant.life_years:g}"
        )
    return (ages % count if first_years is None else np.searchsorted(starts, ages, "right") - 1).tolist()


def internal_rate(flows: np.ndarray) -> float:
    """The rate at which the NPV falls through zero. Undefined if there is none, or more than one."""

    def value(growth: float) -> float:
        discounts = -growth * np.arange(len(flows))
        return float(flows @ np.exp(discounts - discounts.max()))

    growths = np.linspace(np.log1p(LOWEST_RATE), np.log1p(HIGHEST_RATE), 2000)
    values = np.array([value(growth) for growth in growths])
    falls = np.flatnonzero((values[:-1] > 0) & (values[1:] <= 0))
    if len(falls) != 1 or not flows[0] < 0:
        return nan
    return float(np.expm1(brentq(value, *growths[falls[0] : falls[0] + 2])))


def payback_years(flows: np.ndarray) -> float:
    """When the running total turns positive for good. Cash comes in evenly within that year."""
    totals = np.cumsum(flows)
    if isnan(totals[-1]) or totals[-1] < 0:
        return nan
    behind = np.flatnonzero(totals < 0)
    return float(behind[-1] - totals[behind[-1]] / flows[behind[-1] + 1]) if len(behind) else 0.0


def _operating_year(new: Plant, faded: Plant, market: MarketPrices, schedule: Schedule) -> OperatingYear:
    trade = yearly_trade(faded, market, schedule)
    return OperatingYear(
        {
            name: float(eur.sum()) / market.years
            for name, eur in earnings_eur(faded, market, schedule).items()
        },
        (trade.discharged_mwh + trade.called_mwh) / new.discharge_efficiency / new.energy_mwh,
        trade.discharged_mwh,
        trade.charging_cost_eur,
        schedule.certificate["integer_gap"],
    )
