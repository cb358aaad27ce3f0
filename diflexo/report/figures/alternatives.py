"""The figures of a search for alternatives."""

import json

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from diflexo.report import bars
from diflexo.report.canvas import Canvas, Chart, NothingToDraw, remark
from diflexo.report.colours import BLUE, INK, MUTED, ORANGE, technology_looks
from diflexo.report.names import Names
from diflexo.report.wording import capitalised, fitted, number
from diflexo.results.studies.alternatives import BEST, Alternatives

_MOST_PANELS = 6


def group_names(study: Alternatives) -> dict[str, str]:
    """What a sentence calls each name that has a range."""
    names, groups = Names(study.data), json.loads(study.data.attrs["groups"])
    is_kind = {name: name.rpartition(".")[2] in study.data["kind"] for name in groups}
    return {
        name: name if is_kind[name] or len(members) > 1 else names.in_sentence(members[0])
        for name, members in groups.items()
    }


def plan_names(study: Alternatives) -> dict[str, str]:
    """What a reader sees in place of each stored plan's label."""
    groups, owners = group_names(study), study.data["of"].to_series()
    return {
        label: f"{'Least' if label.endswith('min') else 'Most'} {groups[owners[label]]}"
        if label != BEST
        else "Least-cost plan"
        for label in json.loads(study.data.attrs["plans"])
    }


def storage(canvas: Canvas, study: Alternatives) -> None:
    data = study.data
    built, extra = data["new_storage_gw"].to_series(), data["extra_cost_meur"].to_series()
    if np.ptp(built) <= 1e-6 * float(data["peak_demand_gw"].max()):
        raise NothingToDraw("every plan builds the same storage")
    (axes,) = canvas.panels(2.9)
    kinds, owners, others = data["kind"].to_series(), data["of"].to_series(), built.index.drop(BEST)
    for name, members in json.loads(data.attrs["groups"]).items():
        own = [BEST, *owners.index[owners == name]]
        if (kinds[members] == "storage").all() and np.ptp(built[own]):
            along = data["capacity_gw"].sel(plan=own, technology=members).sum("technology").to_series()
            order = along.sort_values().index
            axes.plot(built[order], extra[order], "o-", label=f"Varying {group_names(study)[name]}")
            others = others.difference(own)
    if len(others):
        axes.plot(built[others], extra[others], "s", color=MUTED, label="Varying something else")
    _frame(axes, study, built[BEST], "Storage built (GW)")
    canvas.key()


def costs(canvas: Canvas, study: Alternatives) -> None:
    data, owners = study.data, study.data["of"].to_series()
    curves = {}
    for name, members in json.loads(data.attrs["groups"]).items():
        own = data.sel(plan=[BEST, *owners.index[owners == name]])
        total_gw = own["capacity_gw"].sel(technology=members).sum("technology")
        if np.ptp(total_gw.to_numpy()):
            curves[name] = pd.Series(own["extra_cost_meur"].to_numpy(), total_gw.to_numpy()).sort_index()
    if not curves:
        raise NothingToDraw("no capacity can change")
    panels = canvas.panels(*[2.4 if len(curves) == 1 else 1.7] * min(len(curves), _MOST_PANELS))
    for axes, (name, curve) in zip(panels, curves.items(), strict=False):
        axes.plot(curve.index, curve, "o-", color=BLUE)
        label = fitted(f"{capitalised(group_names(study)[name])}, total capacity (GW)", 60)
        _frame(axes, study, float(data["least_cost_gw"].sel(group=name)), label)
    if len(curves) > _MOST_PANELS:
        remark(panels[-1], f"The first {_MOST_PANELS} of {len(curves)} names")
    canvas.key()


def changes(canvas: Canvas, study: Alternatives) -> None:
    names, capacity = plan_names(study), study.data["capacity_gw"].to_pandas()
    change = (capacity - capacity.loc[BEST]).loc[list(names)].rename(names)
    table = bars.significant(change, "no plan differs from the least-cost one", 1e-6)[: bars.MOST_ROWS]
    looks = technology_looks(study.data)
    (axes,) = canvas.panels(bars.height_for(table.index, 0.4) + 0.2)
    bars.stacked_bars(axes, table, looks, "Capacity against the least-cost plan (GW)")
    canvas.key(bars.swatches(looks, table.columns))


def _frame(axes: Axes, study: Alternatives, best_gw: float, quantity: str) -> None:
    allowed = float(study.data["budget_meur"]) - study.system_cost_meur
    slack = f"Slack of {100 * float(study.data.attrs['slack']):g}%, or {number(allowed)} M€"
    axes.axhline(allowed, color=ORANGE, linestyle="--", linewidth=1, label=slack)
    axes.plot([best_gw], [0], "D", color=INK, label="Least-cost plan")
    axes.set(xlabel=quantity, ylabel="Extra cost (M€ a year)")


CHARTS = {
    "storage": Chart(
        "Cost against storage built",
        "Each point is a certified plan. Storage is that of the home zone, and the cost that of all zones.",
        storage,
    ),
    "costs": Chart(
        "How flat the optimum is",
        "A point is the cheapest plan with that capacity. Between points, the cost is at most the line.",
        costs,
    ),
    "changes": Chart(
        "What takes its place", "How each end differs from the least-cost plan. Figures are net.", changes
    ),
}
