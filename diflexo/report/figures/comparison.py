"""Several runs or valuations in one figure."""

from collections.abc import Callable

import pandas as pd
import xarray as xr

from diflexo.analysis.cases import Comparison
from diflexo.report import bars
from diflexo.report.canvas import Canvas, Chart, NothingToDraw, OtherDesign, remark
from diflexo.report.colours import BLUE, Look, series_looks, technology_looks
from diflexo.report.figures import operation
from diflexo.report.names import Names
from diflexo.report.roles import electricity_twh
from diflexo.report.weeks import WeekChoice, cut_week, local_edges
from diflexo.report.wording import term
from diflexo.results.result import json_attribute
from diflexo.results.units import negligible_gw
from diflexo.solve.certificate import TOLERANCE

_MOST_PARTIES = 16


def names_of(comparison: Comparison) -> Names:
    return Names(*(run.data for run in comparison.runs.values()))


def levels(comparison: Comparison, table: str) -> pd.DataFrame:
    return comparison.tables()[table][list(comparison.cases)]


def changes(comparison: Comparison, table: str) -> pd.DataFrame:
    """A column for each case after the first."""
    columns = comparison.change_columns
    return comparison.tables()[table][list(columns.values())].set_axis(list(columns), axis=1)


def noise_meur(comparison: Comparison) -> float:
    """What two certificates cannot tell from zero."""
    return 2 * TOLERANCE * max(abs(run.system_cost_meur) for run in comparison.runs.values())


def floor_gw(comparison: Comparison) -> float:
    return max(negligible_gw(run.data) for run in comparison.runs.values())


def value(canvas: Canvas, comparison: Comparison) -> None:
    totals = levels(comparison, "totals")
    if "value_meur" not in totals.index:
        raise OtherDesign("no case is a valuation")
    values = totals.loc["value_meur"].dropna().to_frame()
    (axes,) = canvas.panels(bars.height_for(values.index, 0.35))
    bars.stacked_bars(axes, values, {"value_meur": Look("", BLUE)}, "System value (M€ a year)")


def capacity(canvas: Canvas, comparison: Comparison) -> None:
    table = bars.significant(
        _side_by_side(comparison, lambda data: data.capacity_gw.to_series()),
        "no case has any capacity",
        floor_gw(comparison),
    )
    _by_case(canvas, comparison, table.rename(names_of(comparison)), "Capacity (GW)")


def energy(canvas: Canvas, comparison: Comparison) -> None:
    table = bars.significant(_side_by_side(comparison, electricity_twh), "nothing runs")
    _by_case(canvas, comparison, table.rename(names_of(comparison)), "Electricity (TWh a year)")


def costs(canvas: Canvas, comparison: Comparison) -> None:
    table = bars.significant(changes(comparison, "costs"), "no cost changes", noise_meur(comparison))
    table = table.rename({"co2": "co2_tax,_a_transfer"}).rename(term)
    _by_case(canvas, comparison, table, f"Change from {next(iter(comparison.cases))} (M€ a year)", "+")


def surplus(canvas: Canvas, comparison: Comparison) -> None:
    table = bars.significant(changes(comparison, "surplus"), "no surplus changes", noise_meur(comparison))
    table = table.loc[table.abs().max(axis=1).nlargest(_MOST_PARTIES).index]
    table = table.sort_values(table.columns[0], ascending=False).rename(names_of(comparison))
    _by_case(canvas, comparison, table, f"Change from {next(iter(comparison.cases))} (M€ a year)", "+")


def emissions(canvas: Canvas, comparison: Comparison) -> None:
    table = bars.significant(
        _side_by_side(comparison, lambda data: data.emissions_mt.to_series()).T, "no case emits CO2"
    )
    table = table.reindex(list(comparison.cases), fill_value=0.0)
    looks = technology_looks(*(run.data for run in comparison.runs.values()))
    (axes,) = canvas.panels(bars.height_for(table.index, 0.4))
    bars.stacked_bars(axes, table, looks, "CO2 (Mt a year)")
    canvas.key(bars.swatches(looks, table.columns))


def price_duration(canvas: Canvas, comparison: Comparison) -> None:
    operation.duration_curves(canvas, {name: run.data for name, run in comparison.runs.items()})


def prices(canvas: Canvas, comparison: Comparison, week: WeekChoice = None) -> None:
    (first, base), *_ = runs = comparison.runs.items()
    timezone, looks = json_attribute(base, "series")["timezone"], series_looks(comparison.cases)
    if len({tuple(local_edges(run.data, timezone)[[0, -1]]) for _, run in runs}) > 1:
        raise NothingToDraw("the cases cover different times")
    (axes,) = canvas.panels(2.2)
    if week is None:
        week = operation.tightest_week(base.data, timezone)
        remark(axes, f"The tightest week of {first}")
    spans = {name: cut_week(run.data, timezone, week) for name, run in runs}
    for name, span in spans.items():
        span.line(axes, span.data.energy_price_eur_per_mwh, color=looks[name].colour, label=looks[name].label)
    axes.set_ylabel("Energy price (€/MWh)")
    operation.show_zero(axes)
    spans[first].label(axes)
    canvas.key()


def _side_by_side(comparison: Comparison, of: Callable[[xr.Dataset], pd.Series]) -> pd.DataFrame:
    return pd.concat(
        {name: of(run.data) for name, run in comparison.runs.items()}, axis=1, sort=False
    ).fillna(0.0)


def _by_case(
    canvas: Canvas, comparison: Comparison, table: pd.DataFrame, quantity: str, sign: str = ""
) -> None:
    """A case with nothing to show keeps its place."""
    cases = list(comparison.change_columns if sign else comparison.cases)
    bars.grouped_bars(
        canvas, table.reindex(columns=cases, fill_value=0.0), series_looks(comparison.cases), quantity, sign
    )


CHARTS = {
    "value": Chart("System value", "What each valuation finds, net of the cost of what it values.", value),
    "capacity": Chart("Capacity", "In service, in each case.", capacity, "zone"),
    "energy": Chart(
        "Energy mix", "A store's output is what it discharges, which was generated before.", energy, "zone"
    ),
    "costs": Chart("Change in cost", "Against the first case. The state receives the CO2 tax.", costs),
    "surplus": Chart(
        "Who gains and who loses",
        "Revenue less cost, against the first case, for the parties whose surplus changes most.",
        surplus,
    ),
    "emissions": Chart("Emissions", "By technology.", emissions, "zone"),
    "price-duration": Chart(
        "Price duration", "The price of every step, from highest to lowest.", price_duration, "zone"
    ),
    "prices": Chart("Energy prices", "The week in which demand most exceeds wind and PV.", prices, "hours"),
}
