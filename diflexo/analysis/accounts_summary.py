"""The accounts of a result as text."""

from collections.abc import Mapping

import pandas as pd

from diflexo.analysis.text import section, with_total, words
from diflexo.results.result import Result
from diflexo.results.text import caveat_lines, warning_lines
from diflexo.scenario.section import PRODUCTS

_OPERATION = {
    "output_twh": "TWh",
    "curtailment_twh": "Curtailed TWh",
    "capture_price_eur_per_mwh": "Capture €/MWh",
    "value_factor": "Value factor",
    "support_eur_per_mwh": "Support €/MWh",
    "firm_capacity_gw": "Firm GW",
    "emissions_mt": "CO2 Mt",
}
_STORAGE = {
    "capacity_gw": "GW",
    "duration_hours": "Hours",
    "cycles_per_year": "Cycles",
    "losses_twh": "Losses TWh",
    "energy_eur_per_kw_year": "Energy €/kW",
    "reserves_eur_per_kw_year": "Reserves €/kW",
    "capacity_eur_per_kw_year": "Capacity €/kW",
    "overlap_gwh": "Overlap GWh",
}
_LINKS = {
    "capacity_gw": "GW",
    "forward_twh": "Forward TWh",
    "reverse_twh": "Reverse TWh",
    "congested_hours": "Hours full",
    "congestion_rent_meur": "Rent M€",
}
_PRICES = ("min", "q1", "median", "mean", "q3", "max", "negative_hours")


def summarise(result: Result, tables: Mapping[str, pd.DataFrame]) -> str:
    parties, storage, policies = tables["parties"], tables["storage"], tables["policies"]
    money = parties.filter(like="_revenue_meur").rename(columns=lambda name: name.replace("_revenue", ""))
    if reserves := [f"{product}_meur" for product in PRODUCTS if f"{product}_meur" in money]:
        money = money.drop(columns=reserves).assign(reserves_meur=money[reserves].sum(axis=1))
    money = with_total(money.assign(cost_meur=parties["cost_meur"], profit_meur=parties["profit_meur"]))
    money["economic_profit_meur"] = tables["technologies"]["economic_profit_meur"]

    lines = [f"{result.scenario.name}: accounts for a year", *caveat_lines(result.caveats)]
    lines += section("Revenue by market, cost and profit, M€", money, {n: words(n) for n in money})
    lines += section("Operation", tables["technologies"], _OPERATION, 2)
    lines += section("Storage", storage.assign(overlap_gwh=storage["overlap_mwh"] / 1000), _STORAGE, 2)
    if "links" in tables:
        lines += section("Links", tables["links"], _LINKS, 2)
    lines += section("Hourly prices, €/MWh", tables["prices"], {name: words(name) for name in _PRICES}, 2)
    yearly = policies.set_axis([f"{name}, {unit}" for name, unit in policies["unit"].items()])
    lines += section("Yearly prices", yearly, {"price": "Price", "turnover_meur": "Turnover M€"}, 2)
    return "\n".join([*lines, *warning_lines(result.warnings)])
