"""The mixed-integer programme of a plant that either charges or discharges, whole or window by window.

A window is a stretch of steps around some overlaps. The rows that tie it to the rest of the period are
dropped, and priced at their duals in the linear optimum (a Lagrangian relaxation). What forbidding overlap
costs in each window then adds up to a proven bound for the whole period.
"""

import threading

import highspy
import numpy as np
from scipy import sparse

from diflexo.merchant.plant import activation
from diflexo.merchant.solvers.matrix import PlantMatrix
from diflexo.solve.highs import Options, load
from diflexo.solve.program import Answer, Program

_OPTIONS: Options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_feasibility_tolerance": 1e-8}
# Branching settles a window sooner than these heuristics and restarts do.
_WINDOW_OPTIONS: Options = {
    "mip_max_nodes": 200,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
}


class MixedInteger:
    """The programme with one integer for each `choosing` step."""

    def __init__(self, matrix: PlantMatrix, program: Program, choosing: np.ndarray) -> None:
        self.matrix, self.program, self.choosing = matrix, program, choosing
        self.cut_short = 0
        """How many of its searches stopped at a limit."""

    def solve_whole(self, tolerance: float, limits: Options) -> tuple[np.ndarray | None, float]:
        """The steps that discharge, or None if no schedule was found, and a lower bound on the cost."""
        x, least_cost = self._solve(self.program, np.arange(len(self.program.cost)), tolerance, limits)
        return None if x is None else self.matrix.discharging(x), least_cost

    def solve_windows(
        self, linear: Answer, windows: list[np.ndarray], tolerance: float
    ) -> tuple[np.ndarray, float]:
        """Likewise. `windows` are sets of steps with none in common; the rest keep the linear optimum."""
        program, x = self.program, linear.x.copy()
        by_row, least_cost = sparse.csr_array(program.matrix), program.objective(x)
        reduced, entries = program.cost - program.matrix.T @ linear.duals, np.diff(by_row.indptr)
        for steps in windows:
            columns = np.flatnonzero(np.isin(self.matrix.column_steps, steps))
            touched = program.matrix[:, columns]
            rows = np.flatnonzero(np.bincount(touched.indices, minlength=len(entries)) == entries)
            own = sparse.csc_array(by_row[rows][:, columns])
            cost = reduced[columns] + own.T @ linear.duals[rows]
            bounds = program.lower[columns], program.upper[columns]
            part = Program(own, cost, 0, *bounds, program.row_lower[rows], program.row_upper[rows])
            found, bound = self._solve(part, columns, tolerance / len(windows), _WINDOW_OPTIONS)
            least_cost += max(bound - cost @ linear.x[columns], 0)
            if found is not None:
                x[columns] = found
        return self.matrix.mostly_discharging(x), least_cost

    def _solve(
        self, part: Program, columns: np.ndarray, tolerance: float, options: Options
    ) -> tuple[np.ndarray | None, float]:
        """The best point found, and a lower bound on its cost. `part` holds these `columns` of the whole."""
        extended, width = self._with_integers(part, columns), len(columns)
        highs = load(extended, {**_OPTIONS, "mip_abs_gap": tolerance, **options})
        integers = np.arange(width, len(extended.cost), dtype=np.int32)
        highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), np.uint8))
        _run_until_interrupted(highs)
        solution, status = highs.getSolution(), highspy.HighsModelStatus
        self.cut_short += highs.getModelStatus() != status.kOptimal
        proved = highs.getModelStatus() in (status.kOptimal, status.kTimeLimit, status.kSolutionLimit)
        return (
            np.array(solution.col_value)[:width] if solution.value_valid else None,
            highs.getInfo().mip_dual_bound if proved else -np.inf,
        )

    def _with_integers(self, part: Program, columns: np.ndarray) -> Program:
        matrix, plant = self.matrix, self.matrix.plant
        steps = np.intersect1d(
            np.flatnonzero(self.choosing), columns
        )  # A step's number is its charge column.
        count, width = len(steps), len(columns)
        charge, discharge, level = (
            np.searchsorted(columns, kind.start + steps)
            for kind in (matrix.charge, matrix.discharge, matrix.level)
        )
        hours, each = matrix.step_hours[steps], np.arange(count)
        floor = plant.min_level * part.upper[level] * (1 - plant.self_discharge_per_hour) ** hours

        def pick(column: np.ndarray, factor: np.ndarray | float = 1.0) -> sparse.csr_array:
            return sparse.csr_array((factor * np.ones(count), (each, column)), shape=(count, width + count))

        # The integers count the charging steps so far in a run. Branching on a count settles at once the many
        # orders that equal prices leave tied.
        follows = np.diff(steps, prepend=-2) == 1
        charging = pick(width + each) - pick(width + each - 1, 1.0 * follows)
        at_most: list[tuple[sparse.csr_array, np.ndarray | int]] = [
            (pick(charge, 1 / part.upper[charge]) - charging, 0),
            (pick(discharge) + charging, 1),
        ]
        if not any(any(activation(plant, product)) for product in matrix.offers.columns):
            # Either flow alone must fit in the store, unless calls offset it. This tightens the bound.
            at_most += [
                (pick(charge, hours * plant.charge_efficiency) - pick(level), -floor),
                (pick(discharge, hours / plant.discharge_efficiency) + pick(level), part.upper[level]),
            ]
        widened = sparse.hstack([part.matrix, sparse.csc_array((part.matrix.shape[0], count))])
        return Program(
            sparse.csc_array(sparse.vstack([widened, *(rows for rows, _ in at_most)])),
            np.append(part.cost, np.zeros(count)),
            0,
            np.append(part.lower, np.zeros(count)),
            np.append(part.upper, each + 1.0),
            np.append(part.row_lower, np.full(len(at_most) * count, -np.inf)),
            np.concatenate([part.row_upper, *(np.broadcast_to(limit, count) for _, limit in at_most)]),
        )


def windows_around(overlaps: np.ndarray, margin: int, longest: int) -> list[np.ndarray]:
    """The steps within `margin` of an overlap, in stretches. A long one is cut far from any overlap."""
    count, found = len(overlaps), np.flatnonzero(overlaps)
    each, ring = np.arange(count), np.concatenate([found[-1:] - count, found, found[:1] + count])
    after = np.searchsorted(ring, each)
    distance = np.minimum(ring[after] - each, each - ring[after - 1])
    # The period wraps around, so count from its quietest step.
    order = np.roll(each, -int(distance.argmax()))
    near = np.flatnonzero(distance[order] <= margin)
    windows = []
    for stretch in np.split(order[near], np.flatnonzero(np.diff(near) > 1) + 1):
        while len(stretch) > longest:
            cut = longest // 2 + int(distance[stretch[longest // 2 : longest]].argmax())
            windows.append(stretch[:cut])
            stretch = stretch[cut:]
        windows.append(stretch)
    return [window for window in windows if overlaps[window].any()]


def _run_until_interrupted(highs: highspy.Highs) -> None:
    """HiGHS runs in a thread of its own, since Python sees Ctrl-C only in the main one."""
    stop = threading.Event()
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop.is_set()))
    thread = threading.Thread(target=highs.run, daemon=True)
    thread.start()
    try:
        while thread.is_alive():
            thread.join(0.1)
    finally:
        stop.set()
