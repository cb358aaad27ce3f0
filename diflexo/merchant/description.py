"""What a plant's result rests on, in the sentences that its summary and its report share."""

import json
from collections.abc import Iterable
from math import isnan
from typing import Any

import pandas as pd
import xarray as xr

from diflexo.merchant.plant import Plant, activation, ages, firm_hours, firm_share, wear_eur_per_mwh
from diflexo.merchant.reserves import PRODUCTS

SOURCE_LABELS = {
    "energy": "Energy arbitrage",
    **{name: product.label for name, product in PRODUCTS.items()},
    "activation": "Activated energy",
    "capacity": "Capacity",
    "variable_cost": "Variable costs",
    "grid_fees": "Grid fees per MWh",
    "wear": "Wear",
}
# The first line of a summary and its line on the investment give these.
_STATED_ELSEWHERE = {"name", "power_mw", "charge_power_mw", "energy_mwh", "cost_year", "currency_year"}


class Description:
    def __init__(self, data: xr.Dataset, plant: Plant) -> None:
        self.data, self.plant = data, plant
        self.markets, self.operation = (json.loads(data.attrs[key]) for key in ("markets", "operation"))
        self.metrics = data.metrics.sel(approach=self.operation["headline"]).to_series()
        self.reserves: list[str] = list(self.markets["reserves"])
        self.has_capacity = any(year["capacity_price_eur_per_kw_year"] for year in self.markets["years"])
        self.is_stacked = bool(self.reserves or self.has_capacity)

    def sold(self) -> str:
        """Such as 'energy and FCR at the prices of 2021'."""
        names = ["energy", *(PRODUCTS[name].label for name in self.reserves)]
        if self.has_capacity:
            names.append("firm capacity")
        return f"{listed(names) if self.is_stacked else 'energy alone'} at the prices of {self.years()}"

    def years(self) -> str:
        return listed(year["label"] for year in self.markets["years"])

    def other_prices(self) -> list[str]:
        lines = []
        for name, market in self.markets["reserves"].items():
            price, offer_mw = market["mean_price_eur_per_mw_h"], round(market["mean_offer_mw"], 2)
            lines.append(
                f"{PRODUCTS[name].label}: {market['source']}, {price:z,.2f} €/MW/h on average; "
                f"the plant holds {offer_mw:,.4g} MW on average"
            )
        if self.has_capacity:
            prices = dict.fromkeys(
                f"{year['capacity_price_eur_per_kw_year']:,.4g}" for year in self.markets["years"]
            )
            lines.append(
                f"Capacity: {listed(prices)} €/kW a year, on {firm_share(self.plant):.1%} of the power"
            )
        return lines

    def investment(self) -> str:
        plant, eur = self.plant, self.metrics["investment_eur"]
        if isnan(eur):
            return "none stated" if isnan(self.metrics["fixed_cost_eur_per_year"]) else "stated as an annuity"
        dated = f"at the costs of {plant.cost_year:g}" if plant.cost_year else "at costs with no stated date"
        if plant.currency_year:
            dated += f", in euros of {plant.currency_year:g}"
        return f"{money(eur)}, or {eur / plant.power_mw / 1000:,.0f} €/kW, {dated}"

    def foresight(self) -> str:
        if self.operation["headline"] == "optimum":
            return "perfect foresight: every price is known in advance, so these markets can pay no more"
        share = self.metrics["share_of_optimum"]
        kept = "" if isnan(share) else f", which earns {share:.1%} of what perfect foresight would"
        return self.operation["foresight"] + kept

    def parameters(self) -> dict[str, Any]:
        """Every key of the plant that bears on this answer."""
        plant = self.plant
        found = {
            key: value
            for key, value in plant.model_dump(exclude=_STATED_ELSEWHERE).items()
            if value != Plant.model_fields[key].default
            and key not in ("derating", "firm_hours")
            and not any(key.startswith(f"{name}_") for name in PRODUCTS.keys() - self.reserves)
        }
        if self.has_capacity:
            found |= {"derating": plant.derating, "firm_hours": firm_hours(plant)}
        if wear := wear_eur_per_mwh(plant):
            found["wear_eur_per_mwh"] = wear
        return found

    def left_out(self) -> str:
        plant, unsold = self.plant, [name for name in PRODUCTS if name not in self.reserves]
        families = dict.fromkeys(
            PRODUCTS[name].label.split()[0]
            if not any(sold.startswith(name.partition("_")[0]) for sold in self.reserves)
            else PRODUCTS[name].label
            for name in unsold
        )
        is_called = any(any(activation(plant, name)) for name in self.reserves)
        counted = {
            "capacity payments": self.has_capacity,
            "the activation of reserves": is_called or not self.reserves,
            "intraday and imbalance trading": False,
            "grid fees": plant.grid_fee_eur_per_mw_year or plant.grid_fee_eur_per_mwh,
            "outages": plant.availability < 1,
            "ageing": ages(plant) and "cash_flow" in self.data,
            "tax": plant.tax_rate,
            "debt": False,
            "any change of prices over the plant's life": len(self.markets["years"]) > 1,
            "the plant's own effect on prices": False,
        }
        return listed([*families, *(name for name, is_counted in counted.items() if not is_counted)])

    def verdict(self) -> str:
        """Whether it pays, and in which markets and years."""
        missing, npv, irr = self.metrics[["missing_money_eur_per_year", "npv_eur", "irr"]]
        if isnan(missing):
            lacking = "investment cost" if isnan(self.metrics["investment_eur"]) else "life or discount rate"
            return f"It sells {self.sold()}. It states no {lacking}, so whether it pays is unknown."
        premise = "" if len(self.markets["years"]) > 1 else " in every year"
        if missing > 0:
            outcome = f"it would not pay: it falls {money(missing)} a year short"
        else:
            outcome = f"it would pay, with {money(-missing)} a year to spare"
        returns = ""
        if not isnan(npv):
            returns = f" Its NPV is {money(npv)} at {100 * (self.plant.discount_rate or 0):g}%"
            returns += "." if isnan(irr) else f", and its IRR {irr:z.1%}."
        return f"Selling {self.sold()}{premise}, {outcome}.{returns}"

    def spread(self, price_years: pd.DataFrame) -> str:
        profits = price_years["profit_eur_per_kw_year"]
        low, high = (price_years.loc[row, "prices"] for row in (profits.idxmin(), profits.idxmax()))
        return (
            f"A new plant earns from {profits.min():z,.1f} €/kW a year ({low}) to {profits.max():z,.1f} "
            f"({high}); the mean is {profits.mean():z,.1f}, "
            f"and the standard deviation {profits.std(ddof=0):,.1f}."
        )


def cash_flow_columns(table: pd.DataFrame) -> dict[str, str]:
    """The labels of the columns of money that are not all zero."""
    labels = SOURCE_LABELS | {
        "energy": "Energy",
        "fixed_cost": "Fixed costs",
        "replacement": "New cells",
        "tax": "Tax",
        "investment": "Investment",
        "cash_flow": "Cash flow",
        "cumulative": "Cumulative",
    }
    named = {f"{name}_eur": label for name, label in labels.items()}
    return {name: label for name, label in named.items() if name in table and table[name].fillna(0).any()}


def money(eur: float) -> str:
    return f"{eur / 1e6:z,.2f} M€" if abs(eur) >= 1e6 else f"{eur:z,.0f} €"


def listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
