"""The zone and the weather year that a figure shows, where a result has several."""

from typing import Any, NamedTuple

from diflexo.analysis.cases import Comparison
from diflexo.analysis.valuation import Valuation
from diflexo.report.canvas import NothingToDraw
from diflexo.report.names import zone_name
from diflexo.results.result import Result

CHOICES = {"system": (), "zone": ("zone",), "hours": ("zone", "weather_year")}
"""What a figure of each scope lets its reader choose."""


class Pair(NamedTuple):
    """One zone of a valuation. It has no value of its own, since trade moves costs between zones."""

    with_result: Result
    without_result: Result
    subject: str


def runs_of(result: Result | Valuation | Pair | Comparison) -> list[Result]:
    if isinstance(result, Comparison):
        return list(result.runs.values())
    return [result] if isinstance(result, Result) else [result.with_result, result.without_result]


def dearest_year(run: Result) -> str:
    return str(run.data.period_system_cost_meur.to_series().idxmax())


def narrowed(
    result: Result | Valuation | Comparison,
    scope: str,
    zone: str | None = None,
    weather_year: str | None = None,
) -> tuple[Any, str]:
    """The part of a result that a figure takes, and its name if it is not the whole.

    By default, that is the home zone, and for hours the weather year that costs most.
    """
    first, *_ = runs = runs_of(result)
    if scope == "hours" and weather_year is None and first.periods:
        weather_year = dearest_year(first)
    if scope == "hours" and any(run.periods != first.periods for run in runs):
        raise NothingToDraw("the cases have different weather years")
    parts = [run.in_zone(zone) for run in runs]
    if weather_year is not None:
        parts = [part.in_period(weather_year) for part in parts]
    words = [zone_name(zone or run.zones[0]) for run in runs if len(run.zones) > 1][:1]
    if weather_year is not None:
        words.append(f"weather year {weather_year}")
    if isinstance(result, Comparison):
        return Comparison(dict(zip(result.cases, parts, strict=True))), ", ".join(words)
    return parts[0] if isinstance(result, Result) else Pair(parts[0], parts[1], result.subject), ", ".join(
        words
    )
