"""A plant's result in a screen of text."""

import json
from collections.abc import Mapping
from math import isnan
from textwrap import fill

import pandas as pd
import xarray as xr

from diflexo.merchant.description import SOURCE_LABELS, Description, cash_flow_columns
from diflexo.merchant.economics.metrics import REQUIRED
from diflexo.merchant.plant import Plant, charge_power_mw
from diflexo.results.text import caveat_lines, certificate_line, warning_lines

# For each metric: its label, and its format.
TRADE = {
    "profit_eur": ("Profit, €", ",.2f"),
    "profit_eur_per_kw_year": ("Profit, €/kW a year", ",.2f"),
    "share_of_optimum": ("Share of the optimum", ".1%"),
    "discharged_mwh": ("Discharged, MWh", ",.1f"),
    "capacity_factor": ("Capacity factor", ".1%"),
    "cycles_per_year": ("Cycles a year", ",.1f"),
    "aadp_eur_per_mwh": ("Sold at (AADP), €/MWh", ",.2f"),
    "acc_eur_per_mwh": ("Bought at (ACC), €/MWh", ",.2f"),
    "spread_eur_per_mwh": ("Spread (AAPS), €/MWh", ",.2f"),
    "aaop_eur_per_mwh": ("Profit (AAOP), €/MWh", ",.2f"),
    "pearson_r": ("Pearson r with price", ".2f"),
    "kendall_tau": ("Kendall tau with price", ".2f"),
}
RETURNS = {
    "radp_eur_per_mwh": ("Required price (RADP), €/MWh", ",.2f"),
    "raps_eur_per_mwh": ("Required spread (RAPS), €/MWh", ",.2f"),
    "raop_eur_per_mwh": ("Required profit (RAOP), €/MWh", ",.2f"),
    "lcos_without_charging_eur_per_mwh": ("LCOS without charging, €/MWh", ",.2f"),
    "lcos_with_charging_eur_per_mwh": ("LCOS with charging, €/MWh", ",.2f"),
    "missing_money_eur_per_year": ("Missing money, € a year", ",.0f"),
    "npv_eur": ("NPV, €", ",.0f"),
    "irr": ("IRR", ".1%"),
    "payback_years": ("Payback, years", ".1f"),
}
_SYSTEM = {
    "capacity_gw": ("Built, GW", ",.3f"),
    "duration_hours": ("Duration, h", ",.1f"),
    "valued_eur_per_kw_year": ("System value, on average", ",.2f"),
    "marginal_value_eur_per_kw_year": ("System value, at the margin", ",.2f"),
    "dispatched_profit_eur_per_kw_year": ("Energy profit as dispatched", ",.2f"),
    "lp_profit_eur_per_kw_year": ("Merchant profit, plain LP", ",.2f"),
    "merchant_profit_eur_per_kw_year": ("Merchant profit", ",.2f"),
    "fixed_cost_eur_per_kw_year": ("Fixed cost if new", ",.2f"),
    "missing_money_eur_per_kw_year": ("Missing money", ",.2f"),
    "npv_eur_per_kw": ("NPV, €/kW", ",.0f"),
}
_SCREEN_WIDTH = 110


def summarise(data: xr.Dataset, plant: Plant, tables: Mapping[str, pd.DataFrame]) -> str:
    about = {key: json.loads(data.attrs[key]) for key in ("prices", "operation", "certificate", "caveats")}
    methods, operation, description = tables["methods"], about["operation"], Description(data, plant)
    start, hours = data.indexes["time"][0], float(data.step_hours.sum())
    mean = float(data.price_eur_per_mwh.weighted(data.step_hours).mean())
    level = "cyclic" if operation["initial"] is None else f"starting {operation['initial']:.0%} full"
    parameters = (f"{key}={value:.6g}" for key, value in description.parameters().items())
    heading = [
        f"{plant.name}: {plant.power_mw:,.6g} MW out, {charge_power_mw(plant):,.6g} MW in, "
        f"{plant.energy_mwh:,.6g} MWh, round trip {plant.round_trip:.1%}",
        description.verdict(),
        "",
        f"Investment: {description.investment()}",
        f"Prices: {about['prices']['source']}, {hours:,g} hours from {start:%Y-%m-%d %H:%M} UTC, "
        f"{mean:z,.2f} €/MWh on average",
        *description.other_prices(),
        f"Operation: {description.foresight()}; {level}" + ("; plain LP" if operation["lp"] else ""),
        f"Left out: {description.left_out()}",
        f"Plant: {', '.join(parameters)}",
    ]
    lines = [
        fill(line, _SCREEN_WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
        for line in heading
    ]
    lines += [*caveat_lines(about["caveats"]), ""]
    if "cash_flow" in tables:
        lines.append("In the first year:")
    if len(revenue := tables["revenue"]) > 1:
        shown = pd.concat([revenue.rename(SOURCE_LABELS), revenue.sum().to_frame("Profit").T])
        lines += [_as_text(shown.set_axis(["€", "€/kW a year"], axis=1), ",.2f"), ""]
    has_costs = methods["fixed_cost_eur_per_year"].notna().any() or methods["investment_eur"].notna().any()
    labels = metric_labels(description)
    lines.append(
        side_by_side(methods, {name: style for name, style in labels.items() if has_costs or name in TRADE})
    )
    if not has_costs:
        lines.append("LCOS, NPV, IRR and payback are undefined: the plant states no investment cost.")
    rents = {
        str(name).replace("_", " "): eur for name, eur in tables["rents"]["rent_eur"].items() if round(eur, 2)
    }
    if rents:
        lines += [
            "",
            "Rents of the optimum, €: " + "; ".join(f"{name} {eur:,.2f}" for name, eur in rents.items()),
        ]
    if len(years := tables["years"]) > 1 and hours > 8784:
        profits = years[f"{operation['headline']}_profit_eur"].items()
        lines.append("Profit by year, €: " + "; ".join(f"{year} {eur:z,.0f}" for year, eur in profits))
    if has_costs:
        lines += _curves(data, tables)
        if "cash_flow" in tables and "duration_choice" in tables:
            lines.append("The curves repeat the first year, net of wear. The cash flow below does not.")
    lines += _life(description, tables)
    lines += ["", certificate_line(about["certificate"]), *warning_lines(json.loads(data.attrs["warnings"]))]
    return "\n".join(lines)


def metric_labels(description: Description) -> dict[str, tuple[str, str]]:
    """Figures per MWh sold say little of a plant that lives on other markets, so it shows none of them."""
    hidden = set(REQUIRED) if "cash_flow" in description.data else set()
    if description.is_stacked:
        hidden |= {name for name in RETURNS if name.endswith("_per_mwh")}
        hidden |= {"aaop_eur_per_mwh", "pearson_r", "kendall_tau"}
    return {name: style for name, style in (TRADE | RETURNS).items() if name not in hidden}


def _life(description: Description, tables: Mapping[str, pd.DataFrame]) -> list[str]:
    lines = []
    if "price_years" in tables:
        table = tables["price_years"].set_index("prices").filter(like="_eur_per_kw_year")
        labels = SOURCE_LABELS | {"profit": "Profit"}
        shown = table.rename(columns=lambda name: labels[name.removesuffix("_eur_per_kw_year")])
        lines += ["", "By year of prices, with new cells, €/kW a year:", _as_text(shown, ",.1f")]
        lines.append(description.spread(tables["price_years"]))
    if "cash_flow" in tables:
        table = tables["cash_flow"]
        columns = cash_flow_columns(table)
        shown = (table[list(columns)].rename(columns=columns) / 1000).map(lambda keur: _cell(keur, ",.0f"))
        shown.insert(0, "MWh left", table["energy_mwh"].map(lambda mwh: _cell(mwh, ",.4g")))
        if "price_years" in tables:
            shown.insert(0, "Prices", table["price_year"].map(tables["price_years"]["prices"]).fillna(""))
        lines += [
            "",
            "Cash flow by year, k€. Wear is not cash: the store fades instead.",
            _as_text(shown, ""),
        ]
    return lines


def _as_text(table: pd.DataFrame, spec: str) -> str:
    cells = table.map(lambda value: _cell(value, spec)) if spec else table
    return cells.rename_axis(index=None).to_string()


def _cell(value: float, spec: str) -> str:
    return "" if isnan(value) else format(value, f"z{spec}")


def summarise_system(table: pd.DataFrame) -> str:
    """The table of `merchant_storage`."""
    labels = {name: style for name, style in (_SYSTEM | TRADE | RETURNS).items() if name in table}
    if table["valued_eur_per_kw_year"].isna().all():
        del labels["valued_eur_per_kw_year"]
    return "\n".join(
        [
            "Storage as a price-taker in the energy market alone. Money is in €/kW a year unless stated.",
            "`diflexo arbitrage FOLDER --plant NAME --reserve all` adds reserves and capacity.",
            *caveat_lines(table.attrs["caveats"]),
            "",
            side_by_side(table, labels),
        ]
    )


def summarise_saturation(table: pd.DataFrame) -> str:
    """The table of `saturation`."""
    money = table.filter(like="_eur_per_kw_year").rename(
        columns=lambda name: name.removesuffix("_eur_per_kw_year")
    )
    shown = money.T.rename(lambda name: SOURCE_LABELS.get(name) or name.replace("_", " ").capitalize())
    shown.columns = pd.Index([f"{gw:g} GW" for gw in table.index])
    heading = (
        f"{table.attrs['name']}: what each kW of {table.attrs['subject']} earns as more is built, "
        "in €/kW a year. The rest of the system is planned anew at each size. "
        "The system model has no FCR market."
    )
    lines = [fill(heading, _SCREEN_WIDTH), *caveat_lines(table.attrs["caveats"]), "", _as_text(shown, ",.1f")]
    return "\n".join(lines)


def side_by_side(table: pd.DataFrame, labels: Mapping[str, tuple[str, str]]) -> str:
    cells = {
        label: table[name].map(
            lambda value, spec=spec: "undefined" if isnan(value) else format(value, f"z{spec}")
        )
        for name, (label, spec) in labels.items()
    }
    text = pd.DataFrame(cells).T.rename_axis(columns=None).to_string(line_width=_SCREEN_WIDTH)
    return "\n".join(line.rstrip(" \\") for line in text.splitlines())


def _curves(data: xr.Dataset, tables: Mapping[str, pd.DataFrame]) -> list[str]:
    lines = []
    if "break_even_hours_per_year" in data:
        hours = float(data.break_even_hours_per_year)
        lines.append("Break-even: " + ("never" if isnan(hours) else f"{hours:,.0f} discharging hours a year"))
    if "duration_choice" in tables:
        last = float(data.duration_hours.max())
        for name, (best, _, shortest, longest) in tables["duration_choice"].iterrows():
            if tables["duration_curve"].loc[name, "cost_eur_per_kw_year"].isna().all():
                lines.append(f"Duration of {name}: undefined, since it states no cost")
                continue
            peak = f"best beyond {last:g} h" if isnan(best) else f"best at {best:.3g} h"
            upper = f"beyond {last:g}" if isnan(longest) else f"{longest:.3g}"
            verdict = f"{peak}; pays from {shortest:.3g} to {upper} h"
            if isnan(shortest):
                verdict = f"pays at none up to {last:g} h" + (f"; {peak}" if best else "")
            lines.append(f"Duration of {name}: {verdict}")
    for name, row in tables.get("overtakings", pd.DataFrame()).iterrows():
        lines.append(f"In {row['in']}, {name} overtakes {row['overtakes']} at {row['hours']:.3g} h")
    return lines
