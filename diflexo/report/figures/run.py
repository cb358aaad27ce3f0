"""The figures of a run."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from diflexo.report import bars
from diflexo.report.canvas import Canvas, Chart, NothingToDraw, OtherDesign, remark
from diflexo.report.colours import BLUE, INK, ORANGE, PALE, Look, technology_looks
from diflexo.report.figures import weather_years, zones
from diflexo.report.figures.operation import EXTRAS, IMPORTS, dispatch, price_duration, storage_map
from diflexo.report.names import Names
from diflexo.report.roles import carriers_of, electricity_twh, home_supply, technology_keys
from diflexo.report.wording import number, term
from diflexo.results.result import Result
from diflexo.results.units import negligible_gw

FATES = {"kept": Look("Kept", PALE), "built": Look("Built", BLUE), "retired": Look("Retired", ORANGE)}


def fates_gw(data: xr.Dataset) -> pd.DataFrame:
    """Retired capacity is negative, and the rest adds up to the total."""
    parts = {"kept": data.capacity_gw - data.new_gw, "built": data.new_gw, "retired": -data.retired_gw}
    return pd.DataFrame({name: gw.to_series() for name, gw in parts.items()})


def capacity(canvas: Canvas, result: Result) -> None:
    data = result.data
    table = bars.significant(fates_gw(data), "the system has no capacity", negligible_gw(data)).rename(
        Names(data)
    )
    (axes,) = canvas.panels(bars.height_for(table.index))
    bars.stacked_bars(axes, table, FATES, "Capacity (GW)", totals=table.clip(lower=0).sum(axis=1))
    canvas.key(bars.swatches(FATES, table.columns))


def energy(canvas: Canvas, result: Result) -> None:
    data, looks = result.data, technology_looks(result.data) | EXTRAS
    twh = electricity_twh(data)
    if "net_imports_gw" in data:
        twh[IMPORTS] = float(data.net_imports_gw @ data.weight_hours) / 1000
    table = pd.DataFrame(
        {"output_twh": twh, "curtailment_twh": data.curtailment_twh.to_series().reindex(twh.index)}
    )
    table = bars.significant(table, "nothing runs").reindex(columns=table.columns, fill_value=0.0)
    table = table.sort_values("output_twh", ascending=False)
    # Each technology is a part of its own, so that it keeps its colour.
    parts = pd.DataFrame(np.diag(table["output_twh"]), table.index, table.index)
    parts = parts.rename(lambda name: looks[name].label)
    parts[""], looks[""] = table["curtailment_twh"].to_numpy(), Look("+ curtailed", "#DFE3E8")
    (axes,) = canvas.panels(bars.height_for(parts.index))
    bars.stacked_bars(axes, parts, looks, "Electricity (TWh a year)", totals=table["output_twh"])
    if parts[""].any():
        for label, twh in zip(axes.texts, parts[""], strict=True):
            if twh > 1e-3 * parts.max(axis=None):
                label.set_text(f"{label.get_text()} + {number(twh, 2)}")
        axes.set_xlim(right=1.1 * axes.get_xlim()[1])
        canvas.key(bars.swatches(looks, [""]))


def carriers(canvas: Canvas, result: Result) -> None:
    if not result.scenario.carriers:
        raise OtherDesign("the scenario has no carrier but electricity")
    table = pd.DataFrame({name: carrier_balance_twh(result.data, name) for name in result.scenario.carriers})
    table = bars.significant(table, "no carrier is made or used", 1e-6)
    balances = {name: twh[twh != 0].sort_values(ascending=False) for name, twh in table.items()}
    panels = canvas.panels(*(bars.height_for(twh.index) for twh in balances.values()))
    for axes, (name, twh) in zip(panels, balances.items(), strict=True):
        bars.signed_bars(axes, twh, f"{term(name)} supplied, or used if negative (TWh a year)")


def carrier_balance_twh(data: xr.Dataset, carrier: str) -> pd.Series:
    """What each party of one zone supplies, or uses if negative. It adds up to zero."""

    def yearly(name: str) -> xr.DataArray:
        return data.get(name, 0 * data.demand_gw) @ data.weight_hours / 1000

    keys, names = technology_keys(data), Names(data)
    given = (data.output_twh - yearly("charge_gw")).to_series().where(carriers_of(data) == carrier, 0.0)
    burns = [
        carrier in (keys.get(name, {}).get("fuel"), keys.get(name, {}).get("from")) for name in given.index
    ]
    twh = (given - data.fuel_twh.to_series().where(burns, 0.0)).rename(names)
    twh["Demand served"] = float(yearly(f"{carrier}_lost_load_gw") - yearly(f"{carrier}_demand_gw"))
    twh["Net imports, and others"] = -twh.sum()
    return twh


def reserves(canvas: Canvas, result: Result) -> None:
    data, looks = result.data, technology_looks(result.data)
    table = data.reserve_gw.weighted(data.weight_hours).mean("time").to_pandas()
    table[""] = data.reserve_shortfall_gw.weighted(data.weight_hours).mean("time").to_series()
    looks[""] = Look("Shortfall", "#E00000", "xxxx")
    table = bars.significant(table, "the scenario needs no reserves", negligible_gw(data)).rename(term)
    (axes,) = canvas.panels(bars.height_for(table.index, 0.42))
    bars.stacked_bars(axes, table, looks, "Mean reserve held (GW)")
    canvas.key(bars.swatches(looks, table.columns))


def adequacy(canvas: Canvas, result: Result) -> None:
    data = result.data
    installed_gw = data.capacity_gw.where(
        data.technology.isin(home_supply(data)) | (data.firm_capacity_gw > 0), 0.0
    )
    firm_bars(canvas, {"Installed": installed_gw, "Firm": data.firm_capacity_gw}, [data], "Capacity (GW)")


def firm_bars(
    canvas: Canvas, rows: Mapping[str, xr.DataArray], runs: list[xr.Dataset], quantity: str
) -> None:
    """Capacity by technology, against the requirement of the first run."""
    if all(data.firm_capacity_gw.max() <= negligible_gw(data) for data in runs):
        raise NothingToDraw("no capacity is counted as firm")
    looks = technology_looks(*runs)
    table = pd.DataFrame({name: gw.to_series() for name, gw in rows.items()}, list(looks))
    table = bars.significant(table.T, "the system has no capacity")
    (axes,) = canvas.panels(bars.height_for(table.index, 0.55))
    lines = []
    if required_gw := float(runs[0].capacity_requirement_gw):
        label = f"Required, {number(required_gw)} GW"
        lines.append(axes.axvline(required_gw, color=INK, linestyle="--", linewidth=1.2, label=label))
    bars.stacked_bars(axes, table, looks, quantity)
    if "net_imports_gw" in runs[0]:
        remark(axes, "Links may count too, and are not shown")
    canvas.key([*bars.swatches(looks, table.columns), *lines])


CHARTS = {
    "capacity": Chart(
        "Capacity kept, built and retired",
        "The figure beside each bar is the capacity in service.",
        capacity,
        "zone",
    ),
    "energy": Chart(
        "Energy mix",
        "A store's output is what it discharges, which was generated before. Flexible uses are negative.",
        energy,
        "zone",
    ),
    "carriers": Chart(
        "Other carriers", "Who supplies each, and who uses it. A store shows its losses.", carriers, "zone"
    ),
    **zones.CHARTS,
    **weather_years.CHARTS,
    "dispatch": Chart(
        "Dispatch",
        "The week in which demand most exceeds wind and PV. Charging and flexible uses are below zero. "
        "Levels are those at the end of each step.",
        dispatch,
        "hours",
    ),
    "price-duration": Chart(
        "Price duration", "The price of every step, from highest to lowest.", price_duration, "zone"
    ),
    "storage-map": Chart(
        "Storage by day and hour", "The net output of all stores together.", storage_map, "hours"
    ),
    "reserves": Chart(
        "Reserves by provider",
        "Automatic (aFRR) and manual (mFRR) frequency restoration reserves.",
        reserves,
        "zone",
    ),
    "adequacy": Chart(
        "Adequacy by provider",
        "Firm capacity is what counts towards the requirement, once de-rated.",
        adequacy,
        "zone",
    ),
}
