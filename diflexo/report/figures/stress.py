"""The figures of a stress test."""

from diflexo.report import bars
from diflexo.report.canvas import Canvas, Chart, NothingToDraw, remark
from diflexo.report.colours import BLUE, ORANGE, Look
from diflexo.report.wording import number
from diflexo.results.studies.stress import StressTest


def costs(canvas: Canvas, test: StressTest) -> None:
    if "cost_change_meur" not in test.data:
        raise NothingToDraw("no series has an optimum")
    changes = test.data["cost_change_meur"].to_series()
    shown = changes if len(changes) <= bars.MOST_ROWS else changes.nlargest(bars.MOST_ROWS)
    (axes,) = canvas.panels(bars.height_for(shown.index) + 0.2)
    # A cost over the plan is the bad side, unlike a saving.
    bars.signed_bars(axes, shown, "System cost over the plan (M€ a year)", colours=(BLUE, ORANGE))
    dearest = f"The {len(shown)} dearest of {len(changes)}. " if len(shown) < len(changes) else ""
    remark(axes, f"{dearest}Planned: {number(float(test.data['planned_cost_meur']))} M€ a year")


def shortfalls(canvas: Canvas, test: StressTest) -> None:
    looks = {
        "lost_load_gwh": Look("Lost load", ORANGE),
        "reserve_shortfall_gwh": Look("Reserve shortfall", BLUE),
    }
    if "lost_load_gwh" not in test.data:
        raise NothingToDraw("no series has an optimum")
    table = bars.significant(test.data[list(looks)].to_pandas(), "all load and reserves are served")
    shown = table.loc[table.sum(axis=1).nlargest(bars.MOST_ROWS).index]
    (axes,) = canvas.panels(bars.height_for(shown.index) + 0.2)
    bars.stacked_bars(axes, shown, looks, "Not served (GWh a year)")
    remark(axes, f"{len(table)} of {test.data.sizes['series']} series fall short")
    canvas.key(bars.swatches(looks, table.columns))


CHARTS = {
    "costs": Chart("Cost in each weather year", "The same fleet, operated on another series.", costs),
    "shortfalls": Chart(
        "What is not served", "The series in which the fleet falls short, worst first.", shortfalls
    ),
}
