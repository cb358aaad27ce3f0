"""The figures of a run with several zones: the network, its links, and each zone's prices and supply."""

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.patches import FancyArrowPatch

from diflexo.report import bars
from diflexo.report.canvas import Canvas, Chart, OtherDesign, remark
from diflexo.report.colours import BLUE, INK, ORANGE, PALE, SKY, Look, technology_looks
from diflexo.report.figures.operation import EXTRAS, IMPORTS, price_boxes
from diflexo.report.names import Names, zone_name
from diflexo.report.roles import carriers_of, electricity_twh
from diflexo.report.wording import fitted, number
from diflexo.results.result import Result
from diflexo.results.tables import link_table, zone_table
from diflexo.scenario.section import ELECTRICITY

_NODE_POINTS = 52


def links_of(result: Result) -> pd.DataFrame:
    """The links' table, with their net flow and the share of the time that each is full."""
    if "link" not in result.data.dims:
        raise OtherDesign("the system has no links")
    table = link_table(result.data)
    return table.assign(
        net_twh=table["forward_twh"] - table["reverse_twh"],
        congested_percent=100 * table["congested_hours"] / float(result.data.weight_hours.sum()),
    )


def network(canvas: Canvas, result: Result) -> None:
    table = links_of(result)
    table = table[carriers_of(result.data)[table.index] == ELECTRICITY]
    if table.empty:
        raise OtherDesign("no link carries electricity")
    places, prices = _places(result.zones, table), zone_table(result.data)["mean_price_eur_per_mwh"]
    (axes,) = canvas.panels(1.3 if len(places) == 2 else 2.7 if len(places) == 3 else 3.9)
    shades = ScalarMappable(
        Normalize(0, 100), LinearSegmentedColormap.from_list("full", [PALE, "#E69F00", "#8A1C00"])
    )
    most_twh = max(table["net_twh"].abs().max(), 1e-9)
    parallel = table.groupby(
        [frozenset(ends) for ends in zip(table["from"], table["to"], strict=True)], sort=False
    ).cumcount()
    for name, link in table.iterrows():
        start, end = (link["from"], link["to"])[:: 1 if link["net_twh"] >= 0 else -1]
        width = 1.2 + 8 * abs(link["net_twh"]) / most_twh
        arrow = FancyArrowPatch(
            places[start],
            places[end],
            arrowstyle=f"simple,tail_width={width},head_width={width + 7},head_length=10",
            connectionstyle=f"arc3,rad={0.25 * parallel[name]}",
            shrinkA=_NODE_POINTS / 2 + 2,
            shrinkB=_NODE_POINTS / 2 + 2,
            color=shades.to_rgba(link["congested_percent"]),
            linewidth=0,
        )
        axes.add_patch(arrow)
    x, y = np.transpose(list(places.values()))
    axes.scatter(x, y, s=_NODE_POINTS**2, c="white", edgecolors=INK, zorder=3)
    for zone, place in places.items():
        name = fitted(zone, 7, 1)
        axes.annotate(
            name, place, (0, 2), textcoords="offset points", ha="center", va="bottom", weight="bold"
        )
        axes.annotate(
            f"{prices[zone]:z,.0f} €", place, (0, -2), textcoords="offset points", ha="center", va="top"
        )
    axes.set(xlim=(-1.3, 1.3), ylim=(-1.27, 1.27), xticks=[], yticks=[])
    axes.set_xlabel(
        f"Mean price (€/MWh) and net flow. The widest arrow is {number(most_twh, 2)} TWh a year.", size=9.5
    )
    axes.spines[:].set_visible(False)
    canvas.colorbar(shades, ax=axes, label="Full (% of time)", shrink=0.9).outline.set_visible(False)


def links(canvas: Canvas, result: Result) -> None:
    table = links_of(result)
    table = table.loc[(table["forward_twh"] + table["reverse_twh"]).nlargest(bars.MOST_ROWS).index]
    table = table.rename(Names(result.data))
    looks = {"forward_twh": Look("From the first zone", BLUE), "reverse_twh": Look("From the second", SKY)}
    flows, full = canvas.panels(*[bars.height_for(table.index)] * 2)
    bars.stacked_bars(flows, table[list(looks)], looks, "Sent (TWh a year)")
    shares = table[["congested_percent"]].round(3)
    bars.stacked_bars(
        full, shares, {"congested_percent": Look("", ORANGE)}, "Full, either way (% of the time)"
    )
    canvas.key(bars.swatches(looks, list(looks)))


def prices(canvas: Canvas, result: Result) -> None:
    price_boxes(canvas, {zone_name(zone): part.data for zone, part in _zones(result).items()})


def supply(canvas: Canvas, result: Result) -> None:
    parts = {zone_name(zone): part.data for zone, part in _zones(result).items()}
    table = pd.DataFrame(
        {
            zone: electricity_twh(data).where(data.kind.to_series() != "storage")
            for zone, data in parts.items()
        }
    ).T
    table = table[list(dict.fromkeys(name for data in parts.values() for name in data.indexes["technology"]))]
    zones, looks = zone_table(result.data), technology_looks(*parts.values()) | EXTRAS
    made_twh = table.clip(lower=0).sum(axis=1)
    table[IMPORTS] = zones["net_imports_twh"].to_numpy()
    table = bars.significant(table, "nothing runs")
    (axes,) = canvas.panels(bars.height_for(table.index, 0.4))
    bars.stacked_bars(axes, table, looks, "Electricity (TWh a year)", totals=made_twh[table.index])
    remark(axes, "Figures are each zone's own output")
    canvas.key(bars.swatches(looks, table.columns))


def _zones(result: Result) -> dict[str, Result]:
    if len(result.zones) == 1:
        raise OtherDesign("the system has one zone")
    return {zone: result.in_zone(zone) for zone in result.zones}


def _places(zones: list[str], table: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """A ring in which linked zones are side by side. From five zones on, the home zone is at its centre."""
    pairs = {frozenset(ends) for ends in zip(table["from"], table["to"], strict=True)}
    left = zones[1:] if len(zones) > 4 else zones[:]
    ring: list[str] = []

    def neighbours(zone: str) -> list[str]:
        return [other for other in left if frozenset((zone, other)) in pairs]

    while left:
        choices = (neighbours(ring[-1]) if ring else []) or left
        ring.append(min(choices, key=lambda zone: len(neighbours(zone))))
        left.remove(ring[-1])
    angles = (np.pi if len(ring) == 2 else np.pi / 2) - 2 * np.pi * np.arange(len(ring)) / len(ring)
    return {zones[0]: (0.0, 0.0)} | {
        zone: (np.cos(a), np.sin(a)) for zone, a in zip(ring, angles, strict=True)
    }


CHARTS = {
    "network": Chart(
        "Prices, flows and congestion",
        "A diagram, not a map. Arrows point the way of the net flow. Prices part when a link is full.",
        network,
    ),
    "zone-prices": Chart("Energy prices by zone", "The whiskers reach the lowest and highest price.", prices),
    "zone-supply": Chart(
        "Supply by zone", "Exports and flexible uses are left of zero. Stores are left out.", supply
    ),
    "links": Chart("Use of each link", "Flows are measured where they leave.", links),
}
