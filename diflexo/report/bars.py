"""Bar charts. They lie flat, so that long names stay legible."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from diflexo.report.canvas import Canvas, NothingToDraw
from diflexo.report.colours import BLUE, INK, MUTED, ORANGE, Look
from diflexo.report.wording import decimals_for, fitted, fixed

MOST_ROWS = 30
# A bar shorter than this share of the longest is far less than a pixel.
_INVISIBLE_SHARE = 1e-5


def significant(table: pd.DataFrame, why_none: str, floor: float = 1e-9) -> pd.DataFrame:
    """Without the rows and columns that hold only a solver's traces of zero."""
    shown = table.abs() > max(_INVISIBLE_SHARE * table.abs().fillna(0).to_numpy().max(initial=0), floor)
    if not shown.any(axis=None):
        raise NothingToDraw(why_none)
    return table.where(shown, 0.0).loc[shown.any(axis=1), shown.any()]


def height_for(labels: Sequence[str] | pd.Index, inches_each: float = 0.27) -> float:
    if any("\n" in fitted(str(label)) for label in labels):
        inches_each = max(inches_each, 0.4)
    return inches_each * len(labels) + 0.15


def paint(look: Look) -> dict[str, Any]:
    return {"facecolor": look.colour, "hatch": look.hatch, "edgecolor": "white", "linewidth": 0}


def swatches(looks: Mapping[Any, Look], names: Sequence[str] | pd.Index) -> list[Patch]:
    return [Patch(label=looks[name].label, **paint(looks[name])) for name in names]


def lay_out(axes: Axes, labels: Sequence[str] | pd.Index, quantity: str) -> None:
    """Rows from the top down, at 0, 1, 2 and so on."""
    axes.set_yticks(range(len(labels)), [fitted(str(label)) for label in labels])
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.set_xlabel(fitted(quantity, 52))
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    axes.tick_params(axis="y", which="both", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(False, axis="y")
    axes.grid(True, axis="x")


def band_rows(axes: Axes, count: int) -> None:
    """Shade every other row, to show which bars go together."""
    for row in range(0, count if count > 2 else 0, 2):
        axes.axhspan(row - 0.5, row + 0.5, color="#F4F6F8", linewidth=0, zorder=0)


def write_values(axes: Axes, rows: Any, ends: Any, values: Any, sign: str = "", sides: Any = None) -> None:
    """Each value beside the end of its bar, with room made for it. A negative side is the left."""
    decimals, sides = decimals_for(values), np.ones(len(rows)) if sides is None else sides
    low, high = axes.dataLim.intervalx
    high = high if high > low else low + 1
    texts = [_value(value, decimals, sign) for value in values]
    room = (high - low) * (0.04 + 0.027 * max(map(len, texts)))
    limits = [low, high]
    for row, end, text, side in zip(rows, ends, texts, sides, strict=True):
        offset, align = ((-4, 0), "right") if side < 0 else ((4, 0), "left")
        axes.annotate(text, (end, row), offset, textcoords="offset points", ha=align, va="center", size=9.5)
        limits.append(end - room if side < 0 else end + room)
    axes.set_xlim(min(limits), max(limits))


def stack(axes: Axes, rows: Any, table: pd.DataFrame, looks: Mapping[str, Look], height: float = 0.68) -> Any:
    """Positive parts go right of zero and negative ones left. Returns where each bar ends on the right."""
    right, left = np.zeros(len(table)), np.zeros(len(table))
    for name, column in table.fillna(0).items():
        widths = column.to_numpy()
        starts, drawn = np.where(widths < 0, left, right), widths != 0
        style = paint(looks[name])
        if drawn.any():
            axes.barh(np.asarray(rows)[drawn], widths[drawn], height, starts[drawn], **style)
        right, left = right + widths.clip(min=0), left + widths.clip(max=0)
    axes.axvline(0, color=MUTED, linewidth=0.8)
    return right


def stacked_bars(
    axes: Axes, table: pd.DataFrame, looks: Mapping[str, Look], quantity: str, totals: Any = None
) -> None:
    """A bar for each row, in parts by column, labelled with its sum or with `totals`."""
    rows = np.arange(len(table))
    lay_out(axes, table.index, quantity)
    write_values(axes, rows, stack(axes, rows, table, looks), table.sum(axis=1) if totals is None else totals)


def paired_bars(
    axes: Axes, pair: Mapping[str, pd.DataFrame], looks: Mapping[str, Look], quantity: str, totals: Any = None
) -> None:
    """As `stacked_bars`, with each row twice: once for each of two named tables."""
    first = next(iter(pair.values()))
    rows = np.concatenate([np.arange(len(first)) + shift for shift in (-0.21, 0.21)])
    table = pd.concat(pair.values())
    lay_out(axes, first.index, quantity)
    band_rows(axes, len(first))
    axes.set_yticks(rows, np.repeat(list(pair), len(first)), minor=True, size=8.5, color=MUTED)
    axes.tick_params(axis="y", which="major", pad=10 + 5 * max(map(len, pair)))
    write_values(
        axes, rows, stack(axes, rows, table, looks, 0.37), table.sum(axis=1) if totals is None else totals
    )


def grouped_bars(
    canvas: Canvas, table: pd.DataFrame, looks: Mapping[str, Look], quantity: str, sign: str = ""
) -> None:
    """A whole figure: in each row, a bar for each column."""
    count = len(table.columns)
    (axes,) = canvas.panels(height_for(table.index, 0.1 + 0.17 * count))
    lay_out(axes, table.index, quantity)
    band_rows(axes, len(table))
    rows = [np.arange(len(table)) + 0.84 * ((place + 0.5) / count - 0.5) for place in range(count)]
    for places, (name, column) in zip(rows, table.fillna(0).items(), strict=True):
        axes.barh(places, column, 0.8 / count, **paint(looks[name]))
    axes.axvline(0, color=MUTED, linewidth=0.8)
    values = table.to_numpy().ravel("F")
    write_values(axes, np.concatenate(rows), np.nan_to_num(values), values, sign, sides=values)
    canvas.key(swatches(looks, table.columns))


def signed_bars(
    axes: Axes, values: pd.Series, quantity: str, colours: tuple[str, str] = (ORANGE, BLUE)
) -> None:
    """The first colour is for what is negative."""
    rows, ends = np.arange(len(values)), values.fillna(0)
    lay_out(axes, values.index, quantity)
    axes.barh(rows, ends, 0.68, color=np.where(ends < 0, *colours))
    axes.axvline(0, color=MUTED, linewidth=0.8)
    write_values(axes, rows, ends, values, "+", sides=ends)


def waterfall(axes: Axes, steps: pd.Series, total: str, quantity: str) -> None:
    """Each step starts where the one above ends. The last bar is their sum."""
    ends, rows = np.append(steps.cumsum(), steps.sum()), np.arange(len(steps) + 1)
    widths = np.append(steps, steps.sum())
    lay_out(axes, [*steps.index, total], quantity)
    axes.barh(rows, widths, 0.68, ends - widths, color=[*np.where(steps < 0, ORANGE, BLUE), INK])
    axes.vlines(ends[:-1], rows[:-1] - 0.34, rows[1:] + 0.34, color=MUTED, linewidth=0.7)
    axes.axvline(0, color=MUTED, linewidth=0.8)
    axes.get_yticklabels()[-1].set_fontweight("bold")
    write_values(axes, rows, np.maximum(ends, ends - widths), widths, "+")


def _value(value: float, decimals: int, sign: str) -> str:
    """A small bar gets one more decimal, and does not read as nothing."""
    if np.isnan(value):
        return "no result"
    decimals += not round(value, decimals)
    return fixed(value, decimals, sign) if round(value, decimals) else "0"
