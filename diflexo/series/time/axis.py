"""Put stamped values on a regular UTC axis: merge overlaps, even out steps, and name or bridge gaps."""

from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.series.reading import Reading
from diflexo.series.time.stamps import HOUR

MAX_STEPS = 2_000_000
FILLED = "filled with a straight line as asked"
KEPT_CURRENCY = "wherever a result says euros"
Key = TypeVar("Key")
Place = Callable[[int], str]
"""Names a row in a message."""


def show_time(time: pd.Timestamp | float) -> str:
    return f"{time if isinstance(time, pd.Timestamp) else pd.Timestamp(time, unit='s'):%Y-%m-%d %H:%M} UTC"


def show_length(seconds: float) -> str:
    return f"{seconds / HOUR:g} h" if seconds >= HOUR else f"{seconds / 60:g} min"


def step_seconds(series: pd.Series | pd.DataFrame) -> int:
    return round(pd.Timedelta(series.index.freq).total_seconds())


def regular_index(first: float, steps: int, step: int, name: str) -> pd.DatetimeIndex:
    if steps > MAX_STEPS:
        raise InputError(
            f"{name}: "
            f"{show_time(first)} to {show_time(first + steps * step)} in steps of {show_length(step)} "
            f"passes the limit of {MAX_STEPS:,} steps. Is a date mistyped?"
        )
    start = pd.Timestamp(int(first), unit="s", tz="UTC")
    return pd.date_range(start, periods=steps, freq=pd.Timedelta(seconds=step), name="time", unit="us")


def merge_overlaps(seconds: np.ndarray, values: np.ndarray, place: Place, hint: str) -> np.ndarray:
    """The rows that hold a value, in order of time and one for each instant."""
    rows = np.flatnonzero(~np.isnan(values))
    rows = rows[np.argsort(seconds[rows], kind="stable")]
    repeats = np.diff(seconds[rows]) == 0
    differs = ~np.isclose(values[rows[1:]], values[rows[:-1]], rtol=1e-9, atol=0)
    for index in np.flatnonzero(repeats & differs)[:1]:
        first, second = rows[index : index + 2]
        raise InputError(
            f"{place(second)}: {show_time(seconds[first])} is given twice, "
            f"as {values[second]:.10g} here and as "
            f"{values[first]:.10g} at {place(first)}. {hint}"
        )
    return rows[np.append(True, ~repeats)]


def row_lengths(seconds: np.ndarray, blank_step: float, place: Place) -> np.ndarray:
    """How long each of these sorted rows lasts. What is left until the next one is a gap.

    `blank_step` is the step of the file with its blank rows.
    """
    if len(seconds) == 1:
        return np.array([int(min(blank_step, HOUR))])
    spacing = np.diff(seconds).astype(int)
    starts = np.flatnonzero(np.append(True, np.diff(spacing) != 0))
    counts, spans = np.diff(np.append(starts, len(spacing))), spacing[starts]
    sizes, tally = np.unique(spacing, return_counts=True)
    step = int(min(sizes[tally.argmax()], spans[counts >= 3].min(initial=sizes[-1])))
    if step > HOUR:
        step = int(min(step, blank_step, HOUR if HOUR in sizes else step))
    lengths = np.full(len(seconds), step)
    # Hours among quarter-hours are a change of step if they last a day, or open or close the file.
    outer = (starts == 0) | (starts + counts == len(spacing))
    lasting = (counts * spans >= 22 * HOUR) | (outer & (counts >= 2))
    coarse = lasting & np.isin(spans, (HOUR // 2, HOUR)) & (spans > step) & (seconds[starts] % spans == 0)
    for start, count, span in zip(starts[coarse], counts[coarse], spans[coarse], strict=True):
        end = start + count
        lengths[start : end + (end == len(spacing) or spacing[end] > span)] = span
    if (phase := seconds % step).any():
        phases, tally = np.unique(phase, return_counts=True)
        for row in np.flatnonzero(phase != phases[tally.argmax()])[:1]:
            raise InputError(
                f"{place(row)}: {show_time(seconds[row])} falls between the steps of {show_length(step)} "
                "that the other rows keep."
            )
    return lengths


def spread(seconds: np.ndarray, lengths: np.ndarray, values: np.ndarray, name: str) -> pd.Series:
    """The values at the finest of their steps, with NaN in the gaps. A longer row repeats its value."""
    step = int(np.gcd.reduce(np.append(lengths, np.diff(seconds).astype(int))))
    index = regular_index(seconds[0], int(seconds[-1] + lengths[-1] - seconds[0]) // step, step, name)
    times = seconds[0] + step * np.arange(len(index))
    row = np.searchsorted(seconds, times, side="right") - 1
    return pd.Series(np.where(times < seconds[row] + lengths[row], values[row], np.nan), index)


def align(columns: dict[Key, pd.Series], name: str) -> dict[Key, pd.Series]:
    """Several series on one axis that covers them all, at the finest of their steps."""
    firsts = {key: round(series.index[0].timestamp()) for key, series in columns.items()}
    first = min(firsts.values())
    step = int(np.gcd.reduce([*map(step_seconds, columns.values()), *(t - first for t in firsts.values())]))
    end = max(firsts[key] + len(series) * step_seconds(series) for key, series in columns.items())
    index, aligned = regular_index(first, (end - first) // step, step, name), {}
    for key, series in columns.items():
        values, held = np.full(len(index), np.nan), np.repeat(series.to_numpy(), step_seconds(series) // step)
        values[(firsts[key] - first) // step :][: len(held)] = held
        aligned[key] = pd.Series(values, index)
    return aligned


def blank_ends(series: pd.Series, first_row: float, last_row: float) -> list[str]:
    """The gaps between a series and the first and last stamps of its file."""
    start = series.index[0].timestamp()
    end = start + step_seconds(series) * len(series)
    opening = f"the opening gap of {show_length(start - first_row)} from {show_time(first_row)}"
    closing = f"the closing gap from {show_time(end)} to the last row, at {show_time(last_row)},"
    if last_row == end:
        closing = f"the gap in the last row, at {show_time(end)},"
    return [gap for gap, exists in ((opening, first_row < start), (closing, last_row >= end)) if exists]


def find_gaps(series: pd.Series) -> list[tuple[int, int]]:
    """The first step of each gap, and its number of steps."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], series.isna().to_numpy(), [0]])))
    return list(zip(edges[::2].tolist(), (edges[1::2] - edges[::2]).tolist(), strict=True))


def describe_gaps(series: pd.Series) -> str:
    gaps, step = find_gaps(series), step_seconds(series)
    shown = [
        f"{show_length(steps * step)} from {show_time(series.index[first])}" for first, steps in gaps[:4]
    ]
    total = f"{len(gaps)} gaps, {show_length(series.isna().sum() * step)} in all" if gaps[1:] else "a gap"
    return f"{total} ({'; '.join(shown)}{'; ...' if gaps[4:] else ''})"


def close_gaps(series: pd.Series, subject: str, reading: Reading, keep: bool = False) -> pd.Series:
    """The series with its gaps bridged if the user allows it. Otherwise they are refused, or kept as NaN."""
    if not (gaps := find_gaps(series)):
        return series
    longest_hours = max(steps for _, steps in gaps) * step_seconds(series) / HOUR
    if longest_hours > reading.fill_gaps_hours:
        if keep:
            reading.warn(f"{subject} has {describe_gaps(series)}, left out.")
            return series
        option = reading.option("fill_gaps_hours", int(np.ceil(longest_hours)))
        raise InputError(
            f"{subject} has {describe_gaps(series)}. Complete the file, "
            f"or bridge gaps with a straight line: {option}."
        )
    reading.warn(f"{subject} had {describe_gaps(series)}, {FILLED}.")
    return series.interpolate(limit_direction="both")


def describe_period(series: pd.Series) -> str:
    step = step_seconds(series)
    end = series.index[-1] + pd.Timedelta(seconds=step)
    span = f"from {show_time(series.index[0])} to {show_time(end)}"
    return f"{series.count():,} values {span}, step {show_length(step)}"


def describe_mean(series: pd.Series, unit: str) -> str:
    total = f", {series.sum() * step_seconds(series) / HOUR / 1e6:.4g} TWh" if unit == "MW" else ""
    return f"mean {series.mean():.7g} {unit}".rstrip() + total


def series_caveats(synthetic: bool, notes: Iterable[str]) -> tuple[str, ...]:
    """Why a series, with these notes on its reading, is not simply what was measured."""
    told = "\n".join(notes)
    caveats = {
        "synthetic series": synthetic,
        "gaps in the series filled": FILLED in told,
        "money in the currency of the prices, not euros": KEPT_CURRENCY in told,
    }
    return tuple(caveat for caveat, applies in caveats.items() if applies)
