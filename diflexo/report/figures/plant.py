"""The figures of a merchant plant."""

import json
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator, NullLocator

from diflexo.merchant.description import SOURCE_LABELS
from diflexo.merchant.reserves import PRODUCTS
from diflexo.merchant.result import PlantResult
from diflexo.report import bars
from diflexo.report.canvas import Canvas, Chart, NothingToDraw, OtherDesign
from diflexo.report.colours import BLUE, INK, MUTED, ORANGE, PALE, SERIES, SKY, Look
from diflexo.report.figures.operation import show_zero
from diflexo.report.weeks import WeekChoice, cut_week, week_numbers
from diflexo.report.wording import number

# What each MWh discharged must bring, and what it does bring (Belderbos et al.).
_METRICS = {"Price": ("radp", "aadp"), "Spread": ("raps", "aaps"), "Profit": ("raop", "aaop")}
_DASHES = ("-", "--", "-.", ":")
SOURCE_LOOKS = {
    name: Look(label, *style)
    for (name, label), style in zip(
        SOURCE_LABELS.items(),
        [*((colour, "") for colour in SERIES), (MUTED, "////"), (MUTED, "...."), (MUTED, "")],
        strict=True,
    )
}
_NO_CURVES = "diflexo arbitrage was run without --curves"


def revenue(canvas: Canvas, result: PlantResult) -> None:
    tables = result.tables()
    if "price_years" in tables:
        table = tables["price_years"].set_index("prices").filter(like="_eur_per_kw_year")
        table = table.rename(columns=lambda name: name.removesuffix("_eur_per_kw_year")).drop(
            columns="profit"
        )
        (axes,) = canvas.panels(bars.height_for(table.index, 0.35))
        bars.stacked_bars(axes, table, SOURCE_LOOKS, "With new cells (€/kW a year)")
        canvas.key(bars.swatches(SOURCE_LOOKS, table.columns))
        return
    steps = tables["revenue"]["revenue_eur_per_kw_year"].rename(SOURCE_LABELS)
    if not result.metrics["services_eur"]:
        raise OtherDesign("energy is its only source")
    (axes,) = canvas.panels(bars.height_for([*steps.index, "Profit"], 0.33))
    bars.waterfall(axes, steps, "Operating profit", "€/kW a year")


def cash_flow(canvas: Canvas, result: PlantResult) -> None:
    if "cash_flow" not in result.data:
        raise OtherDesign("the plant does not age, and has one year of prices")
    table = result.tables()["cash_flow"]
    if table["cumulative_eur"].isna().any():
        raise NothingToDraw("the plant states no investment cost")
    scale, unit = (1e6, "M€") if table["cumulative_eur"].abs().max() >= 2e6 else (1e3, "k€")
    money, store = canvas.panels(2.3, 0.9, sharex=True)
    flows = table["cash_flow_eur"] / scale
    for kept, colour, label in ((flows >= 0, BLUE, "Net inflow"), (flows < 0, ORANGE, "Net outflow")):
        if kept.any():
            money.bar(table.index[kept], flows[kept], color=colour, label=label)
    money.plot(table["cumulative_eur"] / scale, color=INK, label="Cumulative")
    if table["discounted_eur"].notna().all():
        money.plot(table["discounted_eur"].cumsum() / scale, "--", color=INK, label="Discounted")
    money.axhline(0, color=MUTED, linewidth=0.8)
    money.set_ylabel(f"Cash flow ({unit})")
    store.bar(table.index[1:], table["energy_mwh"].iloc[1:], color=SKY)
    store.set(ylabel="Store (MWh)", xlabel="Year")
    store.xaxis.set_major_locator(MaxNLocator(integer=True))
    store.xaxis.set_major_formatter("{x:.0f}")
    canvas.align_ylabels()
    canvas.key()


def schedule(canvas: Canvas, result: PlantResult, week: WeekChoice = None) -> None:
    about = {key: json.loads(result.data.attrs[key]) for key in ("prices", "operation")}
    data = result.data.sel(approach=about["operation"]["headline"])
    if week is None:
        weeks = week_numbers(data, about["prices"]["timezone"])
        spreads = data.price_eur_per_mwh.to_series().groupby(weeks).std(ddof=0).sort_values()
        week = int(spreads.index[len(spreads) // 2])
    span = cut_week(data, about["prices"]["timezone"], week)
    price, power, level = canvas.panels(2.1, 1.1, 1.1, sharex=True)
    span.line(price, span.data.price_eur_per_mwh, color=INK, linewidth=1.2, label="Price")
    span.line(price, span.data.reserve_value_eur_per_mwh, color="#009E73", label="Water value")
    # Within a reserve block the two thresholds are not unique.
    if not PRODUCTS.keys() & result.revenue_by_source_eur.keys():
        edges = span.data.buy_below_eur_per_mwh, span.data.sell_above_eur_per_mwh
        span.band(price, *edges, color="#009E73", alpha=0.18, linewidth=0, label="Not worth trading")
    span.band(power, 0, span.data.discharge_mw, color=ORANGE, linewidth=0, label="Discharge")
    span.band(power, 0, -span.data.charge_mw, color=BLUE, linewidth=0, label="Charge")
    for direction, sign in (("up", 1), ("down", -1)):
        held = [f"{name}_offer_mw" for name, product in PRODUCTS.items() if getattr(product, direction)]
        if offers := [span.data[name] for name in held if name in span.data]:
            net = span.data.discharge_mw - span.data.charge_mw
            style = {"color": PALE, "linewidth": 0, "zorder": 0.9}
            span.band(power, net, net + sign * sum(offers), label="Held in reserve", **style)
    span.band(level, 0, span.data.level_mwh, color=SKY, linewidth=0)
    price.set_ylabel("Price (€/MWh)")
    power.set_ylabel("Power (MW)")
    level.set(ylabel="Stored (MWh)", ylim=(0, 1.05 * result.plant.energy_mwh))
    show_zero(price)
    span.label(level)
    canvas.align_ylabels()
    canvas.key()


def daily_profiles(canvas: Canvas, result: PlantResult) -> None:
    table = result.tables()["daily_profiles"]
    power, price = canvas.panels(2.0, 1.1, sharex=True)
    style: dict[str, Any] = {"marker": "o", "markersize": 3}
    approaches = table.groupby("approach", sort=False)
    for (name, rows), colour, dashes in zip(approaches, cycle(SERIES), cycle(_DASHES)):
        hours = rows.index.get_level_values("hour")
        power.plot(hours, rows["mean_mw"], dashes, color=colour, label=approach(name), **style)
    price.plot(hours, rows["mean_price_eur_per_mwh"], color=INK, **style)
    power.axhline(0, color=MUTED, linewidth=0.8)
    power.set_ylabel("Mean net output (MW)")
    zone = json.loads(result.data.attrs["prices"])["timezone"]
    price.set(ylabel="Price (€/MWh)", xlabel=f"Hour of the day ({zone} time)", xticks=range(0, 25, 3))
    price.set_xlim(-0.5, 24)
    show_zero(price)
    canvas.align_ylabels()
    canvas.key()


def metrics(canvas: Canvas, result: PlantResult) -> None:
    found = result.metrics
    if "cash_flow" in result.data or found["services_eur"]:
        raise OtherDesign("it is for a plant that sells only energy, in years that are all alike")
    rows = {label: [found[f"{name}_eur_per_mwh"] for name in names] for label, names in _METRICS.items()}
    table = pd.DataFrame(rows, ["required", "available"], dtype=float).T
    if table["available"].isna().any():
        raise NothingToDraw("the plant does not both buy and sell")
    if table["required"].isna().any():
        raise NothingToDraw("the plant states no investment cost")
    looks = {"required": Look("Required", PALE), "available": Look("Available", BLUE)}
    (axes,) = canvas.panels(1.7)
    bars.paired_bars(axes, {name: table[[name]] for name in looks}, looks, "For each MWh discharged (€/MWh)")


def hours(canvas: Canvas, result: PlantResult) -> None:
    if "hours_curve" not in result.data and result.metrics["services_eur"]:
        raise OtherDesign("it is for a plant that sells only energy")
    if "hours_curve" not in result.data:
        raise NothingToDraw(_NO_CURVES)
    table, break_even = result.tables()["hours_curve"], float(result.data.break_even_hours_per_year)
    if table["aadp_eur_per_mwh"].isna().all():
        raise NothingToDraw("the plant never sells")
    panels = canvas.panels(1.3, 1.3, 1.3, sharex=True)
    for axes, (label, names) in zip(panels, _METRICS.items(), strict=True):
        for name, word, look in zip(
            names, ("Required", "Available"), ((ORANGE, "--"), (BLUE, "-")), strict=True
        ):
            if (curve := table[f"{name}_eur_per_mwh"]).notna().any():
                axes.plot(curve.index, curve, look[1], color=look[0], marker="o", markersize=3, label=word)
        if not np.isnan(break_even):
            axes.axvline(break_even, color=INK, linestyle=":", label=f"Break-even, {number(break_even)} h")
        axes.set_ylabel(f"{label} (€/MWh)")
        show_zero(axes)
    panels[-1].set_xlabel("Cap on discharging (hours a year at full power)")
    panels[-1].set_xlim(left=0)
    canvas.align_ylabels()
    canvas.key()


def duration(canvas: Canvas, result: PlantResult) -> None:
    if "duration_choice" not in result.data:
        raise NothingToDraw(_NO_CURVES)
    tables = result.tables()
    curves, best = tables["duration_curve"], tables["duration_choice"]
    has_costs = curves["cost_eur_per_kw_year"].notna().any()
    gross, *net = canvas.panels(*((1.9, 1.9) if has_costs else (1.9,)), sharex=True)
    handles = []
    for (name, rows), colour in zip(curves.groupby("plant", sort=False), cycle(SERIES)):
        rows = rows.droplevel("plant")
        style: dict[str, Any] = {"color": colour, "marker": "o" if len(rows) < 5 else ""}
        handles += gross.plot(rows["profit_eur_per_kw_year"], label=str(name), **style)
        for axes in net:
            gross.plot(rows["cost_eur_per_kw_year"], "--", linewidth=1.2, **style)
            axes.plot(rows["net_eur_per_kw_year"], **style)
            peak = best.loc[name, ["best_hours", "best_net_eur_per_kw_year"]]
            if peak["best_hours"] > 0:
                axes.plot(*peak, "D", color=colour, markeredgecolor=INK)
    # The cost of a very long store would flatten every profit.
    nearest = curves.groupby("plant")[["profit_eur_per_kw_year", "cost_eur_per_kw_year"]].agg(["min", "max"])
    top = 1.3 * np.nanmax(
        [*nearest["profit_eur_per_kw_year", "max"], *nearest["cost_eur_per_kw_year", "min"], 1]
    )
    gross.set(
        ylabel="Profit (€/kW a year)", ylim=(min(0, nearest["profit_eur_per_kw_year", "min"].min()), top)
    )
    for axes in net:
        axes.axhline(0, color=MUTED, linewidth=0.8)
        highest = curves["net_eur_per_kw_year"].max()
        axes.set(ylabel="Net of cost (€/kW a year)", ylim=(-top, max(highest, 0) + 0.15 * top))
        handles += gross.plot([], [], "--", color=MUTED, label="Yearly fixed cost")
        if (best["best_hours"] > 0).any():
            handles += gross.plot([], [], "D", color="white", markeredgecolor=INK, label="Best duration")
    last, span = [gross, *net][-1], result.data.duration_hours.to_numpy()
    last.set_xscale("log")
    ticks = [tick for tick in (0.5, 1, 2, 4, 8, 24, 72, 168, 500) if span.min() <= tick <= span.max()]
    last.set_xticks(ticks or span, [f"{tick:g}" for tick in ticks or span])
    last.xaxis.set_minor_locator(NullLocator())
    last.set_xlabel("Duration (hours at full power, on a log scale)")
    canvas.align_ylabels()
    canvas.key(handles)


def approach(name: object) -> str:
    return str(name)[:1].upper() + str(name)[1:]


CHARTS = {
    "revenue": Chart(
        "Revenue by source",
        "Energy arbitrage is sales less purchases. Fixed costs and the investment are not deducted.",
        revenue,
    ),
    "cash-flow": Chart(
        "Cash flow over the plant's life",
        "The plant has paid back where the solid line crosses zero. The dashed line ends at the NPV.",
        cash_flow,
    ),
    "schedule": Chart(
        "Schedule against price",
        "A week of median price spread. The water value is what one more MWh in store would earn. "
        "The plant sells when the price is well above it, and buys when it is well below.",
        schedule,
    ),
    "daily-profiles": Chart("The mean day", "Discharging is above zero, and charging below.", daily_profiles),
    "metrics": Chart(
        "Required against available",
        "The selling price, spread and profit that would cover the plant's costs, and those it gets.",
        metrics,
    ),
    "hours": Chart(
        "Required against available, by hours run",
        "Running longer spreads the fixed cost, and takes in less attractive hours.",
        hours,
    ),
    "duration": Chart(
        "Profit against duration",
        "The same power with a smaller or larger store, perfect foresight, and every year like the first.",
        duration,
    ),
}
