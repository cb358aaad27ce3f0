"""The report of a sweep."""

import json

import pandas as pd

from diflexo.report.content import (
    Headline,
    Page,
    PageTable,
    file_name,
    numbers_table,
    scenario_tables,
    settings_table,
    worst_certificate,
)
from diflexo.report.points import Points, points_of
from diflexo.report.wording import counted, listed, lower, number, with_unit
from diflexo.results.studies.sweep import HEADLINES, Sweep

_TITLES = {
    "run": "A sweep of the system",
    "value": "A sweep of the value of {}",
    "arbitrage": "A sweep of a plant",
}
_MOST_REMARKS = 5


def page(sweep: Sweep) -> Page:
    points, about = points_of(sweep), sweep.data.attrs
    first, values = json.loads(about["first_point"]), points.values.dropna()
    headlines = [Headline("Points solved", f"{(~points.failed).sum():,}", f"of {len(points.table):,}")]
    if len(values) > 1:
        ends = {"Lowest": values.min(), "Highest": values.max()}
        headlines += [
            Headline(f"{end} {lower(points.subject)}", number(x), points.result_unit)
            for end, x in ends.items()
        ]
    if about["study"] == "arbitrage":
        source = first.pop("series", "")
        assumptions = [settings_table("The first point", first)]
    else:
        source, assumptions = (
            first["series"]["source"],
            scenario_tables(first, ", at the first point"),
        )
    swept = [key for key in points.inputs if key in ("series", "series.source")]
    sources = points.texts(swept[0]).unique() if swept else [source]
    return Page(
        title=_TITLES[about["study"]].format(about["valued"]),
        description=about["description"],
        answer=_answer(points),
        headlines=headlines,
        tables=_tables(points),
        assumptions=assumptions,
        source=[f"Series: {listed(map(file_name, sources), most=20)}."],
        certificate=worst_certificate(points.table),
        warnings=remarks(points.table.rename(lambda point: f"Point {point}")),
    )


def remarks(table: pd.DataFrame) -> list[str]:
    """Why each row has no optimum, or else its warnings."""
    texts = (
        table["warnings"].where(table["cause"] == "", table["cause"])
        if "cause" in table
        else table["warnings"]
    )
    alike = texts[texts != ""].groupby(texts, sort=False)
    found = [f"{listed(map(str, rows.index))}: {text}" for text, rows in alike]
    if len(found) > _MOST_REMARKS + 1:
        found[_MOST_REMARKS:] = [f"There are {len(found) - _MOST_REMARKS:,} more, in the CSV file."]
    return found


def _answer(points: Points) -> list[str]:
    values, unit, count = points.values.dropna(), points.result_unit, len(points.table)
    if values.empty:
        return [f"None of the {counted(count, 'point')} has an optimum."]
    low, high, subject = int(values.idxmin()), int(values.idxmax()), lower(points.subject)
    if number(values[low], 5) == number(values[high], 5):
        answer = [f"The {subject} is {number(values[low])} {unit} at every point that was solved."]
    else:
        digits = 5 if number(values[low]) == number(values[high]) else 3
        answer = [
            f"Across {counted(len(values), 'point')}, the {subject} runs from "
            f"{number(values[low], digits)} to {number(values[high], digits)} {unit}.",
            f"It is lowest at “{points.place(low)}”, and highest at “{points.place(high)}”.",
        ]
    if failed := int(points.failed.sum()):
        answer.append(f"{failed:,} of the {count:,} points {'has' if failed == 1 else 'have'} no optimum.")
    return answer


def _tables(points: Points) -> list[PageTable]:
    sweep = points.sweep
    table = points.table.assign(**{f"key {key}": points.texts(key) for key in points.inputs})
    labels = {f"key {key}": points.label(key) for key in points.inputs}
    labels |= {"status": "Status"} if points.failed.any() else {}
    labels |= {name: with_unit(name) for name in HEADLINES[sweep.data.attrs["study"]]}
    tables = [numbers_table("Points", table.rename_axis("Point"), labels)]
    if "sensitivity" in sweep.data and points.quantity in sweep.data["quantity"]:
        indices = sweep.data["sensitivity"].sel(quantity=points.quantity).to_pandas()
        labels = {name: with_unit(name) for name in indices}
        tables.append(numbers_table(f"Sensitivity of the {lower(points.subject)}", indices, labels, digits=3))
    return tables
