"""Pass a programme to HiGHS."""

import atexit
import logging
import re
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from diflexo.errors import InputError, suggest
from diflexo.solve.certificate import typical
from diflexo.solve.program import Answer, Infeasible, NoOptimum, OutOfTime, Program, Unbounded
from diflexo.solve.progress import Progress

Options = Mapping[str, bool | int | float | str]

SIMPLEX: Options = {"solver": "simplex"}
# With presolve on, HiPO stalls on the hourly year. Crossover would take longer than the solve.
HIPO: Options = {"solver": "hipo", "presolve": "off", "run_crossover": "off"}
_TIGHT: Options = {
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "ipm_optimality_tolerance": 1e-10,
}
_MAX_SIMPLEX_ROWS = 8000
_MAX_LAST_RESORT_ROWS = 100_000

_INTERIOR_LINE = re.compile(r"\s*(\d+)\*?(?:\s+\S+e[-+]\d+){4}\s+(\S+e[-+]\d+)\s")
_SIMPLEX_LINE = re.compile(r"\s*(\d+)\s+\S+e[-+]\d+\s+(?:Ph1|Pr|Du):")
_Status = highspy.HighsModelStatus
# A scenario may come from anyone, so it cannot make HiGHS touch a file, or print amid a command's answer.
_FILE_OPTION = re.compile(r"^(write|read)_|_(file|save)$|^log_to_console$")
_running: set["_Monitor"] = set()
log = logging.getLogger("diflexo")


def settings_to_try(program: Program) -> list[Options]:
    """Small things decide whether HiPO stalls, so other settings follow the best ones."""
    # HiGHS's tolerances are absolute, and would swamp an island that is measured in GW.
    doublings = -round(np.log2(typical(program.row_lower, program.row_upper, program.lower, program.upper)))
    scale = {"user_bound_scale": doublings} if doublings > 3 else {}
    return [{**settings, **scale} for settings in _by_size(program, 2.0 ** max(doublings, 0))]


def _by_size(program: Program, scale: float) -> list[Options]:
    rows = program.matrix.shape[0]
    if rows <= _MAX_SIMPLEX_ROWS:
        # On an infeasible programme, simplex can chase an ever higher cost for minutes.
        limits = np.r_[program.row_lower, program.row_upper, program.lower, program.upper]
        largest = abs(program.cost).sum() * abs(limits[np.isfinite(limits)]).max(initial=1)
        absurd = float(scale * (100 * largest + abs(program.offset) + 1))
        return [{**SIMPLEX, "objective_bound": absurd}, HIPO, {**SIMPLEX, **_TIGHT, "presolve": "off"}]
    if rows <= _MAX_LAST_RESORT_ROWS:
        return [HIPO, {**HIPO, **_TIGHT}, SIMPLEX]
    # With its costs as they are, HiPO stalls on the French year of 2030.
    scaled = {**HIPO, "user_objective_scale": -6}
    return [scaled, {**scaled, **_TIGHT}, HIPO, {**HIPO, "presolve": "on"}]


def solve_with_highs(program: Program, options: Options, progress: Progress) -> Answer:
    highs = load(program, options)
    monitor = _Monitor(highs, program.matrix.shape[0] > _MAX_SIMPLEX_ROWS)
    monitor.start()
    try:
        while not monitor.done.wait(0.1):
            progress.update(monitor.state, monitor.gap)
    finally:
        monitor.stop = True

    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    if monitor.stalled:
        raise NoOptimum("HiPO stalled")
    if status == _Status.kInfeasible:
        raise Infeasible
    if status == _Status.kUnbounded:
        raise Unbounded
    if status == _Status.kTimeLimit:
        raise OutOfTime("HiGHS's time limit passed")
    # HiGHS says "unknown" when an interior answer misses its absolute tolerances. The certificate decides.
    if status not in (_Status.kOptimal, _Status.kUnknown) or not (
        solution.value_valid and solution.dual_valid
    ):
        raise NoOptimum(f"HiGHS stopped with the status '{highs.modelStatusToString(status)}'")
    iterations = max(info.simplex_iteration_count, info.ipm_iteration_count)
    return Answer(np.array(solution.col_value), np.array(solution.row_dual), iterations)


def check_options(options: Options) -> None:
    _configure(options)
    if ignored := [name for name, value in options.items() if value and _FILE_OPTION.search(name)]:
        log.warning(
            "solver.highs_options: ignoring %s, since a scenario may not make HiGHS read or write. "
            "To work with HiGHS's files, export the programme as MPS.",
            ", ".join(ignored),
        )


def is_running() -> bool:
    """HiGHS can take many seconds to notice that it was stopped."""
    return bool(_running)


@atexit.register
def _wait_for_highs() -> None:
    """Python would crash if it shut down under a running HiGHS."""
    for monitor in list(_running):
        monitor.stop = True
        monitor.done.wait()


def write_mps(program: Program, path: Path, column_names: list[str], row_names: list[str]) -> None:
    highs = load(program, {})
    lp = highs.getLp()
    lp.col_names_, lp.row_names_ = column_names, row_names
    highs.passModel(lp)
    if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
        raise OSError("HiGHS could not write the file")


class _QuietHighs(highspy.Highs):
    def enableCallbacks(self) -> None:
        # The constructor calls this, and would print a banner to standard output.
        self.setOptionValue("log_to_console", False)
        super().enableCallbacks()


class _Monitor:
    """Follows HiGHS's log, and interrupts it when asked."""

    def __init__(self, highs: highspy.Highs, stop_on_stall: bool) -> None:
        self.state, self.stop, self.stalled = "HiGHS is analysing the matrix", False, False
        self.gap: float | None = None
        self.done, self._unfinished = threading.Event(), ""
        self._highs, self._stop_on_stall = highs, stop_on_stall
        highs.cbLogging.subscribe(self._read)
        for callback in (highs.cbIpmInterrupt, highs.cbSimplexInterrupt):
            callback.subscribe(lambda event: event.interrupt(self.stop))

    def start(self) -> None:
        """HiGHS runs in a thread of its own, since Python sees Ctrl-C only in the main one."""
        threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        _running.add(self)
        try:
            if not self.stop:
                self._highs.run()
            highspy.Highs.resetGlobalScheduler(False)
        finally:
            _running.discard(self)
            self.done.set()

    def _read(self, event: Any) -> None:
        # IPX, which HiPO falls back on, takes hours on a year.
        if "Restarting with IPX" in event.message and self._stop_on_stall:
            self.stop = self.stalled = True
        # HiPO logs each line in several pieces.
        *lines, self._unfinished = (self._unfinished + event.message).split("\n")
        for text in lines:
            if line := _INTERIOR_LINE.match(text):
                self.gap = float(line[2])
                self.state = f"HiGHS iteration {line[1]}, gap {self.gap:.1e}"
            elif line := _SIMPLEX_LINE.match(text):
                self.state = f"HiGHS simplex iteration {line[1]}"


def _configure(options: Options) -> highspy.Highs:
    highs = _QuietHighs()
    for name, value in options.items():
        place = f"solver.highs_options.{name}"
        if highs.getOptionType(name)[0] == highspy.HighsStatus.kError:
            known = [option for option in dir(highs.getOptions()) if not option.startswith("_")]
            raise InputError(f"{place}: HiGHS has no such option. {suggest(name, known)}")
        if _FILE_OPTION.search(name):
            continue
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise InputError(f"{place}: HiGHS does not accept the value {value!r}")
    return highs


def load(program: Program, options: Options) -> highspy.Highs:
    highs, matrix = _configure(options), program.matrix
    rows, columns = matrix.shape
    starts, indices = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    by_column, minimise = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)
    status = highs.passModel(
        columns, rows, matrix.nnz, by_column, minimise, program.offset, program.cost,
        program.lower, program.upper, program.row_lower, program.row_upper,
        starts, indices, matrix.data, np.zeros(columns, np.int32),
    )  # fmt: skip
    if status == highspy.HighsStatus.kError:
        raise NoOptimum("HiGHS refused the matrix; look for absurdly large inputs")
    return highs
