"""Draw a figure by name, and save it."""

import inspect
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from importlib import import_module
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from diflexo.analysis.cases import Comparison
from diflexo.analysis.valuation import Valuation
from diflexo.errors import InputError, suggest
from diflexo.files.outputs import write_file
from diflexo.report.canvas import MISSING_GLYPH, Canvas, Chart, NothingToDraw, house_style
from diflexo.report.figures.valuation import subject_of
from diflexo.report.scope import CHOICES, narrowed
from diflexo.report.sources import Cases, Source, Stored, kind_of, name_of, open_cases, open_source
from diflexo.report.weeks import Days
from diflexo.results.result import Result

FORMATS = ("svg", "png", "pdf")


def plot(
    result: Source | Cases,
    figure: str | None = None,
    *,
    week: int | str | date | None = None,
    start: str | date | None = None,
    end: str | date | None = None,
    zone: str | None = None,
    weather_year: str | None = None,
    quantity: str | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Figure:
    """One figure of a run, valuation, plant, sweep, pathway or stress test, with no solve.

    Args:
        result: the result, or its folder. Several runs or valuations, as a list or by name, share one figure.
        figure: its name, such as "dispatch". By default, the first that the report would show.
        week: for a figure of one week, its number from 1, or its first day, such as "2015-02-02".
        start: in place of a week, the first day to draw. By default, the result's first.
        end: likewise the last day, which is drawn too.
        zone: for a figure of one zone, its name. By default, the home zone.
        weather_year: for a figure of hours, the name of one. By default, the one that costs most.
        quantity: for a figure of a sweep, the column of its table to draw.
        out: a file to save it in, ending in .svg, .png or .pdf.

    Raises:
        InputError: there is no such figure, or the result holds nothing for it. The message says which.
    """
    is_several = isinstance(result, Mapping | Sequence) and not isinstance(result, str)
    stored = open_cases(result) if is_several else open_source(result)  # type: ignore[arg-type]
    choices = chosen(week=week, start=start, end=end, zone=zone, weather_year=weather_year, quantity=quantity)
    if figure is None:
        canvas = next(
            (canvas for _, canvas in every_figure(stored, choices) if isinstance(canvas, Canvas)), None
        )
        if canvas is None:
            raise InputError("this result holds nothing to draw")
    else:
        canvas = draw(stored, figure, choices)
    if out is not None:
        save(canvas, Path(out))
    return canvas


def chosen(start: str | date | None, end: str | date | None, **choices: Any) -> dict[str, Any]:
    """The choices that were made. A figure takes a range of days wherever it takes a week."""
    if start is not None or end is not None:
        if choices["week"] is not None:
            raise InputError("give a week, or else a start and an end, but not both")
        choices["week"] = Days(start, end)
    return {name: choice for name, choice in choices.items() if choice is not None}


def charts_of(result: Stored) -> dict[str, Chart]:
    return import_module(f"diflexo.report.figures.{kind_of(result)}").CHARTS


def draw(result: Stored, name: str, choices: dict[str, Any]) -> Canvas:
    charts = charts_of(result)
    if name not in charts:
        raise InputError(f"there is no figure '{name}' for this result. {suggest(str(name), charts)}")
    if stray := choices.keys() - _choices_of(charts[name]):
        raise InputError(f"the figure '{name}' takes no {_option(min(stray))}")
    try:
        return _figure(charts[name], result, choices, titled=True)
    except NothingToDraw as nothing:
        raise InputError(f"there is no figure '{name}', since {nothing}") from None


def every_figure(
    result: Stored, choices: dict[str, Any], *, titled: bool = True
) -> Iterator[tuple[str, Canvas | NothingToDraw]]:
    """Each name, with its figure or the reason that there is none. A choice goes to those that take it."""
    charts = charts_of(result)
    if stray := choices.keys() - {name for chart in charts.values() for name in _choices_of(chart)}:
        raise InputError(f"no figure of this result takes a {_option(min(stray))}")
    for name, chart in charts.items():
        own = {key: choice for key, choice in choices.items() if key in _choices_of(chart)}
        try:
            yield name, _figure(chart, result, own, titled=titled)
        except NothingToDraw as nothing:
            yield name, nothing


def save(canvas: Canvas, path: Path) -> None:
    if (suffix := path.suffix.lower()[1:]) not in FORMATS:
        raise InputError(f"{path}: the name must end in .svg, .png or .pdf")
    with write_file(path) as temporary:
        temporary.write_bytes(canvas.as_bytes(suffix))


def _figure(chart: Chart, result: Stored, choices: dict[str, Any], *, titled: bool) -> Canvas:
    with house_style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", MISSING_GLYPH)  # Saving warns, where it matters.
        canvas, part, where = Canvas(), result, ""
        if chart.scope != "system" and isinstance(result, Result | Valuation | Comparison):
            part, where = narrowed(result, chart.scope, choices.get("zone"), choices.get("weather_year"))
        chart.draw(canvas, part, **{key: choices[key] for key in choices if key not in CHOICES[chart.scope]})
        cases = f", with and without {subject_of(result)}" if isinstance(result, Valuation) else ""
        title = chart.title if titled else ""
        subtitle = ": ".join(filter(None, (name_of(result) + cases if titled else "", where)))
        canvas.head(title, subtitle, result.caveats)
    return canvas


def _option(choice: str) -> str:
    return "week or range of days" if choice == "week" else choice.replace("_", " ")


def _choices_of(chart: Chart) -> set[str]:
    return {*list(inspect.signature(chart.draw).parameters)[2:], *CHOICES[chart.scope]}
