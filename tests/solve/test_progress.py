import io
import logging
import sys
from types import SimpleNamespace

import pytest

from diflexo.solve import highs, progress
from diflexo.solve.progress import Progress
from tests.solve.programs import with_known_optimum


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    monkeypatch.setattr(progress, "time", clock)
    return clock


def seen(stream):
    """The last line, as a screen shows it."""
    line = ""
    for text in stream.getvalue().split("\n")[-1].split("\r"):
        line = text + line[len(text) :]
    return line.strip()


@pytest.mark.parametrize("kind", [Terminal, Notebook])
def test_bars_share_a_line_make_way_for_messages_and_leave_nothing(kind, clock, monkeypatch):
    screen = kind()
    for name in ("stderr", "__stderr__"):
        monkeypatch.setattr(sys, name, screen)
    monkeypatch.setenv("COLUMNS", "100")
    first, second = Progress("with"), Progress("with\x1bout")
    first.update("", gap=10)
    assert not screen.getvalue()
    clock.now = 30
    first.update("", gap=1e-4)  # That is 60% of the way.
    second.update("analysing")
    assert seen(screen).startswith("with [#######-----] about 20 s left   with")
    assert seen(screen).endswith("[------------] 30 s, analysing") and "\x1b" not in screen.getvalue()
    logging.getLogger("diflexo").warning("a message")
    assert seen(screen) == ""
    first.clear()
    assert seen(screen).endswith("analysing") and "left" not in seen(screen)
    second.clear()
    assert seen(screen) == ""


def test_a_file_gets_plain_lines_and_each_solver_its_own_estimate(clock, capsys):
    watch = Progress("year")
    for clock.now, gap in (0, 10), (60, 1e-4), (61, 1e-5):
        watch.update("one", gap)
    watch.clear()
    clock.now = 70
    watch.update("other", 10)
    assert capsys.readouterr().err == "year:   60 s, one, about 40 s left\nyear:   70 s, other\n"


def test_the_iterations_of_hipo_are_read_from_its_log():
    monitor = highs._Monitor(highs.load(with_known_optimum(1)[0], highs.HIPO), stop_on_stall=False)
    monitor.start()
    assert monitor.done.wait(60)
    assert monitor.state.startswith("HiGHS iteration") and monitor.gap < 1e-6
