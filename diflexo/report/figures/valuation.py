"""The figures of a valuation: the counterparts of Figures 5 to 13 of Villavicencio (2017)."""

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from diflexo.analysis.cases import STATE, co2_tax_meur
from diflexo.analysis.prices import hourly_prices
from diflexo.analysis.valuation import Valuation
from diflexo.report import bars
from diflexo.report.canvas import Chart, NothingToDraw, Sheet, remark
from diflexo.report.colours import BLUE, INK, PALE, SKY, Look
from diflexo.report.figures import operation
from diflexo.report.figures.pairs import capacity, cases_of, costs, profits, revenues, storage
from diflexo.report.figures.run import firm_bars
from diflexo.report.names import Names
from diflexo.report.weeks import WeekChoice
from diflexo.report.wording import number, term
from diflexo.solve.certificate import TOLERANCE


def noise_meur(valuation: Valuation) -> float:
    """What the two certificates cannot tell from zero."""
    return 2 * TOLERANCE * abs(valuation.without_result.system_cost_meur)


def names_of(valuation: Valuation) -> Names:
    return Names(*cases_of(valuation).values())


def subject_of(valuation: Valuation) -> str:
    return names_of(valuation).in_text(valuation.subject, every_name=True)


def state_gain_meur(valuation: Valuation) -> float:
    """The change in the CO2 tax that the state receives. The value counts that tax as a cost."""
    after, before = (co2_tax_meur(data).sum() for data in cases_of(valuation).values())
    return after - before


def value(sheet: Sheet, valuation: Valuation) -> None:
    savings = valuation.tables()["costs"]["saving_meur"]
    if abs(valuation.value_meur) <= noise_meur(valuation):
        raise NothingToDraw("the value is zero")
    steps = savings[savings.abs() > 1e-6 * savings.abs().max()].sort_values(ascending=False).rename(term)
    (axes,) = sheet.panels(bars.height_for([*steps.index, ""], 0.32))
    bars.waterfall(axes, steps, "System value", "Saving in system cost (M€ a year)")


def surplus(sheet: Sheet, valuation: Valuation) -> None:
    if abs(valuation.value_meur) <= noise_meur(valuation):
        raise NothingToDraw("the value is zero")
    views = {
        "complete_meur": "All markets and policies",
        "three_markets_meur": "Energy, reserves and capacity only",
    }
    table = valuation.tables()["surplus"][list(views)]
    table.loc[STATE] = state_gain_meur(valuation), 0.0
    table = table[(table.abs() > 1e-4 * table.abs().max(axis=None)).any(axis=1)]
    table = table.sort_values("complete_meur", ascending=False)
    is_one_view = np.allclose(*table.drop(STATE, errors="ignore").to_numpy().T, atol=noise_meur(valuation))
    table = table.rename(names_of(valuation))
    if is_one_view:
        (axes,) = sheet.panels(bars.height_for(table.index))
        bars.signed_bars(axes, table["complete_meur"], "Change in surplus (M€ a year)")
        return
    looks = {name: Look(views[name], colour) for name, colour in zip(views, (BLUE, PALE), strict=True)}
    table = table.where(table.abs() > noise_meur(valuation), 0.0)
    bars.grouped_bars(sheet, table, looks, "Change in surplus (M€ a year)", "+")


def adequacy(sheet: Sheet, valuation: Valuation) -> None:
    rows = {case.capitalize(): data.firm_capacity_gw for case, data in cases_of(valuation).items()}
    firm_bars(sheet, rows, list(cases_of(valuation).values()), "Firm capacity (GW)")


def prices(sheet: Sheet, valuation: Valuation) -> None:
    cases = cases_of(valuation)
    table = pd.DataFrame({case: hourly_prices(data).loc["energy"] for case, data in cases.items()}).T
    names = {"min": "whislo", "median": "med", "max": "whishi"}
    (axes,) = sheet.panels(1.3)
    boxes = axes.bxp(
        table.rename(columns=names).to_dict("records"),
        [0, 1],
        widths=0.5,
        orientation="horizontal",
        patch_artist=True,
        showfliers=False,
        showmeans=True,
        medianprops={"color": INK, "linewidth": 2},
        meanprops={"marker": "D", "markerfacecolor": "white", "markeredgecolor": INK},
    )
    for box, colour in zip(boxes["boxes"], (SKY, PALE), strict=True):
        box.set_facecolor(colour)
    bars.lay_out(axes, ["With", "Without"], "Energy price (€/MWh)")
    low, high = min(table["min"].min(), 0), max(table["max"].max(), 1)
    if (top := operation.price_ceiling(list(cases.values()))) < high:
        highest = ", ".join(f"{number(price)} {case}" for case, price in table["max"].items())
        remark(axes, f"Off the scale, the highest prices: {highest}")
        high = top
    axes.set_xlim(low - 0.03 * (high - low), high + 0.05 * (high - low))
    boxes["medians"][0].set_label("Median")
    boxes["means"][0].set_label("Mean")
    middle = Patch(facecolor=PALE, edgecolor=INK, label="Half of the time")
    sheet.key([middle, boxes["medians"][0], boxes["means"][0]])


def dispatch(sheet: Sheet, valuation: Valuation, week: WeekChoice = None) -> None:
    operation.dispatch(sheet, valuation.with_result, week)
    remark(sheet.axes[0], f"With {subject_of(valuation)}")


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
    "capacity": Chart(
        "Generation and demand-side capacity", "The figures are the capacity in service.", capacity
    ),
    "storage": Chart(
        "Storage capacity", "The power of each store, and the energy that it can hold.", storage
    ),
    "adequacy": Chart("Adequacy by provider", "Capacity once de-rated, against what is required.", adequacy),
    "prices": Chart("Energy prices", "The whiskers reach the lowest and highest price.", prices),
    "costs": Chart("Costs by technology", "Investment is the annuity of what is newly built.", costs),
    "revenues": Chart(
        "Revenues by technology",
        "Payments, such as those for a policy, are left of zero. Figures are net.",
        revenues,
    ),
    "profits": Chart(
        "Revenues against costs",
        "What is built freely nets zero. Existing plants can net more, or less if they pay to retire.",
        profits,
    ),
    "dispatch": Chart(
        "Dispatch",
        "The week in which demand most exceeds wind and PV. Charging is below zero.",
        dispatch,
    ),
}
