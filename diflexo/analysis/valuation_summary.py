"""A valuation as text."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from diflexo.analysis.text import section, with_total, words
from diflexo.results.text import aligned, caveat_lines, warning_lines

_CATEGORIES = {
    "om": "O&M",
    "co2": "CO2 bill",
    "dsm": "DSM activation",
    "load_following": "Load following",
    "fuel": "Fuel",
    "retirement": "Retirement",
    "investment": "Investment",
    "lost_load": "Lost load",
    "start_up": "Starts",
    "trade": "Trade at given prices",
}
COSTS = {"with_meur": "With", "without_meur": "Without", "saving_meur": "Saving"}
FLEETS = {
    "capacity_with_gw": "With GW",
    "capacity_without_gw": "Without GW",
    "capacity_change_gw": "Change GW",
    "output_change_twh": "Change TWh",
    "emissions_change_mt": "Change Mt CO2",
}
PRICES = {
    "energy_min_eur_per_mwh": "Lowest, €/MWh",
    "energy_q1_eur_per_mwh": "First quartile",
    "energy_median_eur_per_mwh": "Median",
    "energy_mean_eur_per_mwh": "Mean",
    "energy_q3_eur_per_mwh": "Third quartile",
    "energy_max_eur_per_mwh": "Highest",
    "energy_demand_weighted_mean_eur_per_mwh": "Mean paid by demand",
    "capacity_eur_per_mw_year": "Capacity, €/MW a year",
    "renewable_share_eur_per_mwh": "Renewable share dual, €/MWh",
    "nuclear_cap_eur_per_mwh": "Nuclear cap dual, €/MWh",
    "co2_cap_eur_per_t": "CO2 cap dual, €/t",
}
ZONES = {
    "consumers_meur": "Consumers",
    "producers_meur": "Plants and stores",
    "policy_meur": "Policy",
    "total_meur": "Total",
    "mean_price_change_eur_per_mwh": "Mean price €/MWh",
    "emissions_change_mt": "Mt CO2",
}
BREAK_EVEN = {
    "cost_percent": "% of its cost",
    "annuity_eur_per_kw_year": "€/kW a year",
    "annuity_eur_per_kwh_year": "€/kWh a year",
    "overnight_eur_per_kw": "€/kW",
    "overnight_eur_per_kwh": "€/kWh",
}


def summarise(
    title: str,
    numbers: Mapping[str, Any],
    tables: Mapping[str, pd.DataFrame],
    caveats: list[str],
    warnings: list[str],
) -> str:
    surplus, prices = tables["surplus"], tables["prices"].filter(PRICES, axis=0).rename(PRICES)
    fleets = tables["technologies"]
    if "zones" in tables:  # The files hold every row.
        abroad = surplus.index.str.contains(".", regex=False)
        surplus = pd.concat([surplus[~abroad], surplus[abroad].sum().to_frame("other zones").T])
        changed = fleets["capacity_change_gw"].round(2) != 0
        fleets = fleets[changed | ~fleets.index.str.contains(".", regex=False)]
    lines = [title, *caveat_lines(caveats), "", *aligned(_headlines(numbers))]
    lines += section("System cost, M€ a year", with_total(tables["costs"].rename(_CATEGORIES)), COSTS)
    if "weather_years" in tables:
        lines += section("System cost in each weather year, M€", tables["weather_years"], COSTS)
    if "zones" in tables:
        lines += section("Who gains in each zone, M€ a year", tables["zones"], ZONES, 2)
    lines += section("Capacity, output and emissions", fleets, FLEETS, 2)
    lines += section(
        "Prices in the home zone" if "zones" in tables else "Prices",
        prices,
        {name: words(name) for name in prices},
        2,
    )
    lines += section(
        "Change in surplus, M€ a year: the paper's three markets, plus transfers, give the complete view",
        with_total(surplus),
        {name: words(name) for name in surplus},
    )
    if "break_even" in tables:
        lines += _break_even(tables["break_even"])
    return "\n".join([*lines, *([""] if warnings else []), *warning_lines(warnings)])


def _headlines(numbers: Mapping[str, Any]) -> dict[str, str]:
    value, share = numbers["value_meur"], numbers["share_of_system_cost"]
    rows = {"Value": f"{value:z,.{1 if abs(value) >= 10 else 3}f} M€ a year"}
    if share is not None:
        rows["Value"] += f", {share:z.2%} of the system cost"
    if numbers["valued_gw"] or numbers["valued_gwh"]:
        energy = f" and {numbers['valued_gwh']:,.4g} GWh" if numbers["valued_gwh"] else ""
        rows["Capacity valued"] = f"{numbers['valued_gw']:,.4g} GW{energy}"
    for label, prefix in (("Average value", ""), ("Marginal value", "marginal_")):
        if (net := numbers.get(f"{prefix}value_eur_per_kw_year")) is not None:
            gross = numbers[f"{prefix}gross_value_eur_per_kw_year"]
            before = "" if gross in (None, net) else f", or {gross:z,.1f} before its investment and fixed O&M"
            rows[label] = f"{net:z,.1f} €/kW a year{before}"
    rows["CO2"] = f"{numbers['emissions_change_mt']:+z,.2f} Mt a year"
    if bill := numbers["co2_bill_change_meur"]:
        rows["CO2"] += f"; the bill, counted as a cost, changes by {bill:+z,.1f} M€"
    return rows


def _break_even(table: pd.DataFrame) -> list[str]:
    if table.empty:
        return ["", "Every technology that may be built is built, so none has a break-even cost."]
    enters = table["cost_share"] > 0
    shown = table[enters].assign(cost_percent=100 * table["cost_share"])
    lines = section("Investment cost at which an unbuilt technology would enter", shown, BREAK_EVEN) or [""]
    never = ", ".join(table.index[~enters])
    return [*lines, f"Of no use even at no investment cost: {never}"] if never else lines
