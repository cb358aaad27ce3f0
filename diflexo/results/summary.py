"""A result in a screen of text."""

import json

import pandas as pd
import xarray as xr

from diflexo.results.parts import zone_part
from diflexo.results.tables import link_table, weather_table, zone_table
from diflexo.results.text import aligned, caveat_lines, certificate_line, warning_lines
from diflexo.results.units import negligible_gw

_COLUMNS = {
    "existing_gw": "Existing GW",
    "new_gw": "New GW",
    "retired_gw": "Retired GW",
    "capacity_gw": "Total GW",
    "capacity_gwh": "Store GWh",
    "output_twh": "Output TWh",
    "emissions_mt": "CO2 Mt",
}
_OVERVIEW = {
    "probability": "Weight",
    "system_cost_meur": "System cost M€",
    "demand_twh": "Demand TWh",
    "net_imports_twh": "Net imports TWh",
    "mean_price_eur_per_mwh": "Mean €/MWh",
    "lost_load_twh": "Lost load TWh",
    "emissions_mt": "CO2 Mt",
    "capacity_gw": "GW",
    "new_gw": "New GW",
    "forward_twh": "Forward TWh",
    "reverse_twh": "Reverse TWh",
    "congested_hours": "Hours full",
    "congestion_rent_meur": "Rent M€",
}
_YEARLY_PRICES = {
    "capacity": ("Capacity price", "eur_per_mw", "€/MW a year"),
    "renewable_share": ("Renewable share dual", "eur_per_mwh", "€/MWh"),
    "nuclear_cap": ("Nuclear cap dual", "eur_per_mwh", "€/MWh"),
    "co2_cap": ("CO2 cap dual", "eur_per_t", "€/t"),
}


def summarise(data: xr.Dataset) -> str:
    about = {
        key: json.loads(data.attrs[key])
        for key in ("scenario", "series", "caveats", "warnings", "certificate")
    }
    start, hours = data.indexes["time"][0], float(data.step_hours.sum())
    name, source = about["scenario"]["name"], about["series"]["source"]
    name += f", {data.attrs['part']}" if "part" in data.attrs else ""
    when = (
        f"in {data.sizes['period']} periods" if "period" in data.dims else f"from {start:%Y-%m-%d %H:%M} UTC"
    )
    if about["scenario"]["time"].get("representative_weeks"):
        when = "in representative weeks"
    lines = [f"{name}: {hours:,g} hours {when}, series {source}", *caveat_lines(about["caveats"]), ""]
    rows, home = {"System cost": f"{data.system_cost_meur:,.3f} M€ a year"}, data
    if "period" in data.dims:
        rows["System cost"] += ", expected"
    if "zone" in data.dims:
        rows["System cost"] += f", in all {data.sizes['zone']} zones"
        rows["Home zone"] = f"{data.indexes['zone'][0]}, which the next lines and the first table describe"
        home = zone_part(data, data.indexes["zone"][0])
    lines += [*aligned(rows | _headlines(home)), "", *_technologies(home), ""]
    for dimension, table_of in (("zone", zone_table), ("link", link_table), ("period", weather_table)):
        if dimension in data.dims:
            table = table_of(data).filter(list(_OVERVIEW)).rename(columns=_OVERVIEW).rename_axis(None)
            lines += [*table.to_string(float_format="{:z,.2f}".format).splitlines(), ""]
    solved = f"Solved by {data.attrs['solver']} in {data.attrs['solver_seconds']:.1f} s."
    lines += [f"{solved} {certificate_line(about['certificate'])}", *warning_lines(about["warnings"])]
    return "\n".join(lines)


def _headlines(data: xr.Dataset) -> dict[str, str]:
    price, markets = data.energy_price_eur_per_mwh, data.market.to_numpy()
    mean = price.weighted(data.weight_hours).mean()
    rows = {
        "Demand": f"{(data.demand_gw * data.weight_hours).sum() / 1000:,.2f} TWh a year",
        "Curtailment": f"{data.curtailment_twh.sum():z,.2f} TWh a year",
        "CO2": f"{data.emissions_mt.sum():,.2f} Mt a year",
        "Energy price": f"{mean:z,.2f} €/MWh on average, from {price.min():z,.2f} to {price.max():z,.2f}",
    }
    for market in markets:
        if f"{market}_demand_gw" in data:
            carrier_price = data[f"{market}_price_eur_per_mwh"].weighted(data.weight_hours).mean()
            rows[f"{market.capitalize()} price"] = f"{carrier_price:z,.2f} €/MWh on average"
    if data.lost_load_twh:
        hours = float(data.weight_hours[data.lost_load_gw > negligible_gw(data)].sum())
        rows["Lost load"] = f"{1000 * data.lost_load_twh:,.3f} GWh a year, in {hours:,.1f} hours"
    if data.reserve_need_gw.any():
        means = data.reserve_price_eur_per_mwh.weighted(data.weight_hours).mean("time").to_series()
        rows["Reserve prices"] = (
            ", ".join(f"{name} {value:z.2f}" for name, value in means.items()) + " €/MW/h"
        )
    for market, (label, suffix, unit) in _YEARLY_PRICES.items():
        if market in markets:
            rows[label] = f"{data[f'{market}_price_{suffix}']:z,.2f} {unit}"
    # Idle overlap changes no cost or price, and every table is net of it.
    if (overlap_gwh := float((data.overlap_mwh - data.idle_overlap_mwh).sum()) / 1000) >= 0.05:
        rows["Storage overlap"] = f"{overlap_gwh:,.1f} GWh a year charged while discharging, at a profit"
    return rows


def _technologies(data: xr.Dataset) -> list[str]:
    table = pd.DataFrame({label: data[name].to_series() for name, label in _COLUMNS.items()}).rename_axis(
        None
    )
    table = table.where(table.abs() > negligible_gw(data), 0)
    present = table.any(axis=1)
    # A small system would otherwise print as zeros.
    decimals = 2 if table["Total GW"].max() >= 1 else 5
    text = table[present].to_string(float_format=lambda value: f"{value:z,.{decimals}f}" if value else "-")
    lines = text.splitlines() if present.any() else []
    unbuilt = table.index[~present & (data["kind"].to_numpy() != "market")]
    return [*lines, f"Not built: {', '.join(unbuilt)}"] if len(unbuilt) else lines
