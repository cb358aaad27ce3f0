"""The figures of one plan in each of its weather years."""

import pandas as pd

from diflexo.report import bars
from diflexo.report.canvas import Canvas, Chart, NothingToDraw, OtherDesign, remark
from diflexo.report.colours import BLUE, INK, ORANGE, SKY, Look, term_looks
from diflexo.report.figures.operation import stores_of
from diflexo.report.names import zone_name
from diflexo.report.wording import number
from diflexo.results.result import Result
from diflexo.results.tables import weather_table
from diflexo.scenario.section import PRODUCTS


def years_of(result: Result) -> list[str]:
    """Of too many to draw, those that cost most."""
    if not result.periods:
        raise OtherDesign("the plan meets one weather year")
    dearest = result.data.period_system_cost_meur.to_series().nlargest(bars.MOST_ROWS).index
    return [year for year in result.periods if year in dearest]


def storage_revenue_eur_per_kw(zone: Result) -> pd.DataFrame:
    """By weather year and market, for all the stores of a zone together. It is empty if there are none."""
    stores = stores_of(zone.data)
    if not len(stores):
        return pd.DataFrame()
    meur = zone.data.period_revenue_meur.sel(party=stores).sum("party").to_pandas()
    return meur / float(zone.data.capacity_gw.sel(technology=stores).sum())


def outcomes(canvas: Canvas, result: Result) -> None:
    years = years_of(result)
    table = weather_table(result.data).loc[years]
    table["lost_load_gwh"] = (1000 * table["lost_load_twh"]).round(3)
    where = f" in {zone_name(result.zones[0])}" if len(result.zones) > 1 else ""
    looks = {
        "system_cost_meur": Look("System cost (M€ a year)", BLUE),
        "mean_price_eur_per_mwh": Look(f"Mean price{where} (€/MWh)", SKY),
    }
    if table["lost_load_gwh"].any():
        looks["lost_load_gwh"] = Look(f"Lost load{where} (GWh a year)", ORANGE)
    panels = canvas.panels(*[bars.height_for(table.index, 0.22)] * len(looks))
    for axes, (name, look) in zip(panels, looks.items(), strict=True):
        bars.stacked_bars(axes, table[[name]], looks, look.label)
    if len(years) < len(result.periods):
        remark(panels[0], f"The {len(years)} dearest of {len(result.periods)} years")
    if "lost_load_gwh" not in looks:
        remark(panels[-1], f"No load is lost{where} in these years")


def storage_revenue(canvas: Canvas, zone: Result) -> None:
    years, table = years_of(zone), storage_revenue_eur_per_kw(zone)
    if table.empty:
        raise NothingToDraw("the system has no storage")
    mean = table.sum(axis=1) @ zone.data.probability.to_series()
    table = table.rename(columns=dict.fromkeys(PRODUCTS, "reserves")).T.groupby(level=0, sort=False).sum().T
    table = bars.significant(table, "storage earns nothing").reindex(years, fill_value=0.0)
    looks = term_looks(table.columns)
    (axes,) = canvas.panels(bars.height_for(table.index))
    bars.stacked_bars(axes, table, looks, "Revenue of storage (€/kW a year)")
    line = axes.axvline(
        mean, 0, 1, color=INK, linestyle="--", linewidth=1, zorder=0.9, label=f"Mean, {number(mean)}"
    )
    canvas.key([*bars.swatches(looks, table.columns), line])


CHARTS = {
    "weather-years": Chart(
        "Each weather year",
        "One fleet meets them all. For what planning on one year would have cost, run diflexo adequacy.",
        outcomes,
    ),
    "storage-revenue": Chart(
        "Storage's revenue in each weather year",
        "All stores together, net of the power that they buy. A few hours of scarcity can make a year.",
        storage_revenue,
        "zone",
    ),
}
