"""The report of a search for alternatives."""

import json
import math

from diflexo.report.content import (
    Headline,
    Page,
    file_name,
    in_use,
    numbers_table,
    scenario_tables,
    worst_certificate,
)
from diflexo.report.figures.alternatives import group_names, plan_names
from diflexo.report.names import Names
from diflexo.report.pages.sweep import remarks
from diflexo.report.wording import capitalised, number, power
from diflexo.results.studies.alternatives import COLUMNS, RANGES, Alternatives

_MOST_HEADLINES = 3


def page(study: Alternatives) -> Page:
    data, tables = study.data, study.tables()
    scenario, groups, plans = json.loads(data.attrs["scenario"]), group_names(study), plan_names(study)
    slack, least = f"{100 * float(data.attrs['slack']):g}%", study.system_cost_meur
    answer = [
        f"The least cost is {number(least)} M€ a year. "
        f"A plan within {slack} of it costs up to {number(float(data['budget_meur']) - least)} M€ more."
    ]
    headlines = [Headline("Least cost", number(least), "M€ a year")]
    for name, row in tables["ranges"].iterrows():
        most = f"to {power(row.max_gw)}" if math.isfinite(row.max_gw) else "to any amount"
        answer.append(
            f"Such a plan can hold from {power(row.min_gw)} {most} of {groups[name]}, "
            f"where the cheapest holds {power(row.least_cost_gw)}."
        )
        if len(headlines) <= _MOST_HEADLINES and math.isfinite(row.max_gw):
            span = f"{number(row.min_gw, 2)} to {number(row.max_gw, 2)}"
            headlines.append(Headline(capitalised(groups[name]), span, "GW"))
    limits = ["Each range stands alone: one plan cannot in general reach the ends of two."]
    limits.append("A range is of total power, existing plants included. A store's duration may change too.")
    if scenario.get("zones"):
        limits.append("The slack is a share of the cost of all zones, so it is large for any one of them.")
    ends = tables["plans"].loc[list(plans)].rename(plans)
    capacities = in_use(data["capacity_gw"].sel(plan=list(plans)).to_pandas().T).rename(Names(data))
    ranges = tables["ranges"].replace(math.inf, math.nan).rename(lambda name: capitalised(groups[name]))
    return Page(
        title=f"Plans within {slack} of the least cost",
        description=scenario["description"],
        answer=answer,
        headlines=headlines,
        tables=[
            numbers_table("Ranges", ranges, RANGES, alike=True),
            numbers_table("Plans", ends, COLUMNS, "Amounts are for a year. Each plan's run is in plans/."),
            numbers_table("Capacity, GW", capacities, plans, alike=True),
        ],
        assumptions=scenario_tables(scenario),
        source=[f"Series: {file_name(scenario['series']['source'])}."],
        certificate=worst_certificate(tables["plans"]),
        warnings=remarks(ends),
        limits=limits,
    )
