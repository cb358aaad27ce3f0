"""The figures of a valuation: the counterparts of Figures 5 to 13 of Villavicencio (2017)."""

import numpy as np
import pandas as pd

from diflexo.analysis.cases import STATE, state_revenue_meur
from diflexo.analysis.changes import LINKS
from diflexo.analysis.valuation import Valuation
from diflexo.report import bars
from diflexo.report.canvas import Canvas, Chart, NothingToDraw, OtherDesign, remark
from diflexo.report.colours import BLUE, PALE, SERIES, Look
from diflexo.report.figures import operation, weather_years, zones
from diflexo.report.figures.pairs import capacity, cases_of, costs, profits, revenues, storage
from diflexo.report.figures.run import firm_bars
from diflexo.report.names import Names, zone_name
from diflexo.report.scope import Pair
from diflexo.report.weeks import WeekChoice
from diflexo.report.wording import term
from diflexo.solve.certificate import TOLERANCE

GROUPS = {
    "consumers_meur": Look("Consumers", BLUE),
    "producers_meur": Look("Plants, stores and links", SERIES[1]),
    "policy_meur": Look("Holders of policy rights", SERIES[2]),
    STATE: Look("State's CO2 revenue", PALE),
}
_MOST_PARTIES = 16


def noise_meur(valuation: Valuation) -> float:
    """What the two certificates cannot tell from zero."""
    return 2 * TOLERANCE * abs(valuation.without_result.system_cost_meur)


def names_of(valuation: Valuation | Pair) -> Names:
    return Names(*cases_of(valuation).values())


def subject_of(valuation: Valuation | Pair) -> str:
    subject = names_of(valuation).in_text(valuation.subject, every_name=True)
    return subject.replace("new the ", "new capacity on the ").replace("all the ", "all of the ")  # A link.


def state_gain_meur(valuation: Valuation) -> pd.Series:
    """The change in the CO2 tax that each zone's state receives. The value counts that tax as a cost."""
    after, before = map(state_revenue_meur, cases_of(valuation).values())
    return after - before


def state_label(valuation: Valuation) -> str:
    return "States' CO2 revenue" if len(valuation.with_result.zones) > 1 else names_of(valuation)(STATE)


def zone_gains_meur(valuation: Valuation) -> pd.DataFrame:
    """By zone and for the links' owners, with a column for each of `GROUPS`."""
    table = valuation.tables()["zones"].filter(GROUPS)
    table[STATE] = pd.Series(state_gain_meur(valuation).to_numpy(), valuation.with_result.zones)
    return table.fillna(0.0).rename(lambda zone: "Owners of links" if zone == LINKS else zone_name(zone))


def value(canvas: Canvas, valuation: Valuation) -> None:
    savings = valuation.tables()["costs"]["saving_meur"]
    if abs(valuation.value_meur) <= noise_meur(valuation):
        raise NothingToDraw("the value is zero")
    steps = savings[savings.abs() > 1e-6 * savings.abs().max()].sort_values(ascending=False).rename(term)
    (axes,) = canvas.panels(bars.height_for([*steps.index, ""], 0.32))
    bars.waterfall(axes, steps, "System value", "Saving in system cost (M€ a year)")


def surplus(canvas: Canvas, valuation: Valuation) -> None:
    if abs(valuation.value_meur) <= noise_meur(valuation):
        raise NothingToDraw("the value is zero")
    views = {
        "complete_meur": "All markets and policies",
        "three_markets_meur": "Energy, reserves and capacity only",
    }
    table = valuation.tables()["surplus"][list(views)]
    largest = table.abs().max(axis=1).nlargest(_MOST_PARTIES).index
    rest = table.drop(largest).sum()
    table = table.loc[largest].sort_values("complete_meur", ascending=False).rename(names_of(valuation))
    table.loc["All others"] = rest
    is_one_view = np.allclose(table.iloc[:, 0], table.iloc[:, 1], atol=noise_meur(valuation))
    table.loc[state_label(valuation)] = state_gain_meur(valuation).sum(), 0.0
    table = table[(table.abs() > 1e-4 * table.abs().max(axis=None)).any(axis=1)]
    if is_one_view:
        (axes,) = canvas.panels(bars.height_for(table.index))
        bars.signed_bars(axes, table["complete_meur"], "Change in surplus (M€ a year)")
        return
    looks = {name: Look(views[name], colour) for name, colour in zip(views, (BLUE, PALE), strict=True)}
    table = table.where(table.abs() > noise_meur(valuation), 0.0)
    bars.grouped_bars(canvas, table, looks, "Change in surplus (M€ a year)", "+")


def adequacy(canvas: Canvas, valuation: Pair) -> None:
    rows = {case.capitalize(): data.firm_capacity_gw for case, data in cases_of(valuation).items()}
    firm_bars(canvas, rows, list(cases_of(valuation).values()), "Firm capacity (GW)")


def zone_gains(canvas: Canvas, valuation: Valuation) -> None:
    if len(valuation.with_result.zones) == 1:
        raise OtherDesign("the system has one zone")
    if abs(valuation.value_meur) <= noise_meur(valuation):
        raise NothingToDraw("the value is zero")
    table = bars.significant(zone_gains_meur(valuation), "no surplus changes", noise_meur(valuation))
    (axes,) = canvas.panels(bars.height_for(table.index, 0.35))
    bars.stacked_bars(axes, table, GROUPS, "Change in surplus (M€ a year)")
    canvas.key(bars.swatches(GROUPS, table.columns))


def yearly_value(canvas: Canvas, valuation: Valuation) -> None:
    years = weather_years.years_of(valuation.without_result)
    savings = valuation.tables()["weather_years"]["saving_meur"][years]
    (axes,) = canvas.panels(bars.height_for(years))
    bars.signed_bars(
        axes, savings.where(savings.abs() > noise_meur(valuation), 0.0), "Saving in system cost (M€ a year)"
    )


def prices(canvas: Canvas, valuation: Pair) -> None:
    operation.price_boxes(canvas, {case.capitalize(): data for case, data in cases_of(valuation).items()})


def dispatch(canvas: Canvas, valuation: Pair, week: WeekChoice = None) -> None:
    operation.dispatch(canvas, valuation.with_result, week)
    remark(canvas.axes[0], f"With {subject_of(valuation)}")


def _of_the_run_with(chart: Chart) -> Chart:
    return chart._replace(
        caption=f"{chart.caption} This is the run with what is valued.",
        draw=lambda canvas, valuation: chart.draw(canvas, valuation.with_result),
    )


CHARTS = {
    "value": Chart(
        "Where the value comes from",
        "Blue bars are costs avoided and orange bars are costs added. Together they make the system value.",
        value,
    ),
    "surplus": Chart(
        "Who gains and who loses",
        "Each party's revenue less its cost, with against without. Without the state's CO2 revenue, "
        "the changes add up to the system value. Rights under a cap earn a rent for whoever holds them.",
        surplus,
    ),
    "zone-gains": Chart(
        "Who gains in each zone",
        "The figure beside each bar is its net gain, with the state counted.",
        zone_gains,
    ),
    "weather-years": Chart(
        "The value in each weather year",
        "Both plans pay for their plants every year. The system value is the mean, by probability.",
        yearly_value,
    ),
    "storage-revenue": _of_the_run_with(weather_years.CHARTS["storage-revenue"]),
    "capacity": Chart(
        "Capacity other than storage", "The figures are the capacity in service.", capacity, "zone"
    ),
    "storage": Chart(
        "Storage capacity", "The power of each store, and the energy that it can hold.", storage, "zone"
    ),
    "adequacy": Chart(
        "Adequacy by provider", "Capacity once de-rated, against what is required.", adequacy, "zone"
    ),
    "prices": Chart("Energy prices", "The whiskers reach the lowest and highest price.", prices, "zone"),
    **{name: _of_the_run_with(zones.CHARTS[name]) for name in ("network", "zone-prices")},
    "costs": Chart("Costs by technology", "Investment is the annuity of what is newly built.", costs, "zone"),
    "revenues": Chart(
        "Revenues by technology",
        "Payments, such as those for a policy, are left of zero. Figures are net.",
        revenues,
        "zone",
    ),
    "profits": Chart(
        "Revenues against costs",
        "What is built freely nets zero. Existing plants can net more, or less if they pay to retire.",
        profits,
        "zone",
    ),
    "dispatch": Chart(
        "Dispatch",
        "The week in which demand most exceeds wind and PV. Charging and flexible uses are below zero.",
        dispatch,
        "hours",
    ),
}
