"""Tell the user how a long solve is going, and stop it at the time limit.

A terminal or a notebook gets a bar, on one line that is drawn again and again. A file gets plain lines.
"""

import logging
import shutil
import sys
import threading
import time
from typing import TextIO

import numpy as np

from diflexo.files.names import printable
from diflexo.solve.program import OutOfTime

_QUIET_START_S = 2
_SECONDS_BETWEEN_LINES, _SECONDS_BETWEEN_BARS = 5, 0.2
_BAR_CELLS, _NOTEBOOK_COLUMNS = 12, 110
_DIGITS, _SHARES_DONE = (-1, 1, 2, 4, 6, 10), (0, 0.2, 0.35, 0.6, 0.77, 1)
"""The share of its time that a whole year's solve has taken when its gap has so many leading zeros."""
_LEAST_SHARE_DONE = 0.05
"""Before this, the time left is anyone's guess."""
log = logging.getLogger("diflexo")


class Progress:
    def __init__(self, label: str | None = None, time_limit_s: float | None = None) -> None:
        """With no label, nothing is printed."""
        self._label, self._time_limit_s = label, time_limit_s
        self._started = time.monotonic()
        self._next_line_s: float = _QUIET_START_S
        self._first_gap_s: float | None = None
        self._done = 0.0

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._started

    def update(self, state: str, gap: float | None = None) -> None:
        """`gap` is the relative gap of an interior-point method, from which the time left is estimated."""
        elapsed_s = self.elapsed_s
        if self._time_limit_s is not None and elapsed_s > self._time_limit_s:
            raise OutOfTime(f"the time limit of {self._time_limit_s:g} s passed ({state})")
        left = self._time_left(elapsed_s, gap)
        if self._label is None or elapsed_s < self._next_line_s:
            return
        if _screen():
            self._next_line_s = elapsed_s + _SECONDS_BETWEEN_BARS
            bar = ("#" * round(_BAR_CELLS * self._done)).ljust(_BAR_CELLS, "-")
            _line.show(self, f"{self._label} [{bar}] {left or f'{duration(elapsed_s)}, {state}'}")
        else:
            self._next_line_s = elapsed_s + _SECONDS_BETWEEN_LINES
            text = f"{self._label}: {elapsed_s:4.0f} s, {state}"
            # One write, so that the lines of two solves cannot run into each other.
            print(f"{text}, {left}\n" if left else f"{text}\n", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        """A solver has ended. Another may follow, with an estimate of its own."""
        self._first_gap_s, self._done = None, 0.0
        _line.show(self, None)

    def _time_left(self, elapsed_s: float, gap: float | None) -> str:
        if gap is None or not gap > 0:
            return ""
        if self._first_gap_s is None:
            self._first_gap_s = elapsed_s
        self._done = max(self._done, float(np.interp(-np.log10(gap), _DIGITS, _SHARES_DONE)))
        spent_s = elapsed_s - self._first_gap_s
        if self._done < _LEAST_SHARE_DONE or not spent_s:
            return ""
        return f"about {duration(max(spent_s * (1 - self._done) / self._done, 1))} left"


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _screen() -> tuple[TextIO, int] | None:
    """Where a line can be drawn again, and how wide it may be."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return sys.stderr, _NOTEBOOK_COLUMNS
    if sys.stderr is not None and sys.stderr.isatty():
        # A command's own standard error would spell out the carriage return.
        return sys.__stderr__ or sys.stderr, shutil.get_terminal_size().columns - 1
    return None


class _Line(logging.Filter):
    """The bars of all the solves under way. As a filter of the log, it makes way for each message."""

    def __init__(self) -> None:
        super().__init__()
        self._bars: dict[Progress, str] = {}
        self._length, self._lock = 0, threading.Lock()

    def show(self, progress: Progress, bar: str | None) -> None:
        with self._lock:
            if bar is None:
                self._bars.pop(progress, None)
            else:
                self._bars[progress] = printable(" ".join(bar.split()))
            self._draw("   ".join(self._bars.values()))

    def filter(self, record: logging.LogRecord) -> bool:
        with self._lock:
            self._draw("")
        return True

    def _draw(self, text: str) -> None:
        if (text or self._length) and (screen := _screen()):
            stream, width = screen
            stream.write("\r" + text[:width].ljust(self._length) + ("" if text else "\r"))
            stream.flush()
            self._length = len(text[:width])


_line = _Line()
log.addFilter(_line)
