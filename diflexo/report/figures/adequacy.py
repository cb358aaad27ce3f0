"""The figures of a study of adequacy."""

from diflexo.report import bars
from diflexo.report.canvas import Canvas, Chart, NothingToDraw, remark
from diflexo.report.colours import BLUE, INK, ORANGE, PALE, Look
from diflexo.report.names import Names
from diflexo.report.wording import number
from diflexo.results.studies.adequacy import Adequacy


def lost_load(canvas: Canvas, study: Adequacy) -> None:
    data, standard = study.data, float(study.data.attrs["standard_hours"])
    if not data["lost_load_hours"].any():
        raise NothingToDraw("no load is lost")
    hours = data["lost_load_hours"].to_series()
    if data.sizes["zone"] == 1 and "period" in data.dims:
        expected, hours = hours.iloc[0], data["period_lost_load_hours"].isel(zone=0).to_series()
        hours = hours.nlargest(bars.MOST_ROWS) if len(hours) > bars.MOST_ROWS else hours
        hours["Expected"] = expected
    (axes,) = canvas.panels(bars.height_for(hours.index) + 0.2)
    axes.plot([standard] * 2, [-0.6, len(hours)], "--", color=INK, linewidth=1, label="The standard")
    bars.stacked_bars(axes, hours.to_frame("lost"), {"lost": Look("", ORANGE)}, "Lost load (hours a year)")
    canvas.key()


def firm_shares(canvas: Canvas, study: Adequacy) -> None:
    table = study.tables().get("firm_shares")
    if table is None or table["firm_share"].isna().all():
        raise NothingToDraw("no firm share was found")
    looks = {"firm_share": Look("As the model finds it", BLUE)}
    if table["credited_share"].any():
        looks["credited_share"] = Look("As the scenario credits it", PALE)
    shares = 100 * table[list(looks)].rename(Names(study.data))[: bars.MOST_ROWS]
    bars.grouped_bars(canvas, shares, looks, "Firm share of capacity (%)")


def single_years(canvas: Canvas, study: Adequacy) -> None:
    if "alone_extra_cost_meur" not in study.data:
        raise NothingToDraw("no plan was made on a single year")
    extra = study.data["alone_extra_cost_meur"].to_series()
    shown = extra if len(extra) <= bars.MOST_ROWS else extra.nlargest(bars.MOST_ROWS)
    (axes,) = canvas.panels(bars.height_for(shown.index) + 0.2)
    bars.signed_bars(axes, shown, "Extra expected cost (M€ a year)", colours=(BLUE, ORANGE))
    remark(axes, f"The plan for all years costs {number(float(study.data['system_cost_meur']))} M€ a year")


CHARTS = {
    "lost-load": Chart("Hours of lost load", "The standard applies to the expected hours.", lost_load),
    "firm-shares": Chart(
        "How firm each technology is",
        "The constant load that it lets the system carry, with no more lost energy, against its capacity.",
        firm_shares,
    ),
    "single-years": Chart(
        "What planning on one year would have cost",
        "The plan made on that year alone, operated in all the years, against the plan made for them all.",
        single_years,
    ),
}
