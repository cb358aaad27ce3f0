"""The canvas that every figure is drawn on: its size, style, legend and heading."""

import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import Formatter
from matplotlib.transforms import offset_copy

from diflexo.errors import InputError
from diflexo.report.colours import INK, MUTED, ORANGE
from diflexo.report.wording import fitted, fixed

# The text width of a paper. At this size the labels can still be read on a phone.
WIDTH_INCHES = 6.0
MISSING_GLYPH = "Glyph .* missing"
_STYLE: dict[Any, Any] = {
    "font.family": ["sans-serif", "DejaVu Sans"],
    "font.sans-serif": ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans"],
    "font.size": 10.5,
    "text.parse_math": False,  # A name such as $a_b$ is not a formula.
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.labelcolor", "ytick.labelcolor"), INK),
    **dict.fromkeys(("axes.edgecolor", "xtick.color", "ytick.color"), "#9AA4AE"),
    **dict.fromkeys(("axes.spines.top", "axes.spines.right", "legend.frameon"), False),
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "grid.color": "#E6E9ED",
    "hatch.linewidth": 0.6,
    "legend.fontsize": 10,
    "legend.columnspacing": 1.2,
    "legend.handlelength": 1.4,
    "legend.handletextpad": 0.5,
    "lines.linewidth": 1.6,
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
    "svg.fonttype": "none",
    "svg.hashsalt": "diflexo",
}


class NothingToDraw(InputError):
    """The result holds nothing for this figure. The message says why, as in 'there is no storage'."""

    is_worth_saying = True


class OtherDesign(NothingToDraw):
    """The figure is for another design of study, so a reader does not miss it."""

    is_worth_saying = False


class Chart(NamedTuple):
    title: str
    caption: str
    draw: Callable[..., None]
    """Takes a canvas and the result, then `week` or `quantity` if it has that choice."""
    scope: str = "system"
    """With "zone", it draws one zone of a run; with "hours", also one weather year."""


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]):
        yield


class Canvas(Figure):
    """A figure that grows to hold its legend and headings, and shows in a notebook without pyplot."""

    def panels(self, *heights_inches: float, sharex: bool = False) -> list[Axes]:
        """Axes, one above the other."""
        self.set_layout_engine("constrained")
        self.set_size_inches(WIDTH_INCHES, sum(heights_inches) + 0.6 * (1 if sharex else len(heights_inches)))
        grid = self.subplots(len(heights_inches), sharex=sharex, height_ratios=heights_inches, squeeze=False)
        for axes in grid.flat:
            axes.xaxis.set_major_formatter(Thousands())
            axes.yaxis.set_major_formatter(Thousands())
        return list(grid.flat)

    def key(self, handles: Sequence[Artist] | None = None) -> None:
        """A legend below the figure, of `handles` or else of everything that has a label."""
        if handles is None:
            handles = [handle for axes in self.axes for handle in axes.get_legend_handles_labels()[0]]
        named = {str(handle.get_label()): handle for handle in handles}
        labels = [fitted(label, 34) for label in named]
        for columns in range(min(len(labels), 5), 0, -1):
            legend = self.legend(list(named.values()), labels, loc="outside lower center", ncols=columns)
            if columns == 1 or legend.get_window_extent().width < 0.97 * self.bbox.width:
                break
            legend.remove()
        self._grow(legend.get_window_extent().height / self.dpi + 0.1)

    def head(self, title: str, subtitle: str, caveats: Sequence[str]) -> None:
        """A figure travels alone, so it carries the caveats of its result."""
        flag = f"Not a real hourly year: {'; '.join(caveats)}" if caveats else ""
        texts = [
            (title, 12, "bold", INK),
            (fitted(subtitle, 72), 10, "normal", MUTED),
            (fitted(flag, 84, 9), 9, "normal", ORANGE),
        ]
        used_inches = 0.04
        for text, size, weight, colour in texts:
            if text:
                corner = offset_copy(self.transFigure, self, 0.05, -used_inches)
                self.text(0, 1, text, size=size, weight=weight, color=colour, va="top", transform=corner)
                used_inches += (text.count("\n") + 1) * size * 1.25 / 72 + 0.05
        self._grow(used_inches)
        self.set_layout_engine("constrained", rect=(0, 0, 1, 1 - used_inches / self.get_figheight()))

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(_STYLE):
            super().savefig(*arguments, **options)

    def as_bytes(self, suffix: str) -> bytes:
        stream, undated = io.BytesIO(), {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
        with house_style(), warnings.catch_warnings():
            if suffix == "svg":  # Its viewer finds a font for any script.
                warnings.filterwarnings("ignore", MISSING_GLYPH)
            self.savefig(stream, format=suffix, metadata=undated.get(suffix))
        return stream.getvalue()

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self.as_bytes("png"), {"width": round(100 * self.get_figwidth())}

    def _grow(self, inches: float) -> None:
        self.set_figheight(self.get_figheight() + inches)


def remark(axes: Axes, text: str) -> None:
    """A note above the right end of a panel."""
    axes.set_title(fitted(text, 52, 3), loc="right", size=9, color=MUTED)


class Thousands(Formatter):
    """Ticks in full, with no offset or exponent, and the fewest decimals that are exact."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Any) -> list[str]:
        error = 1e-4 * (max(values, default=0) - min(values, default=0)) or 1e-9
        decimals = next((d for d in range(9) if all(abs(round(x, d) - x) <= error for x in values)), 9)
        return [fixed(x, decimals) for x in values]
