"""The mixed-integer programme of a plant that either charges or discharges."""

import threading

import highspy
import numpy as np
from scipy import sparse

from diflexo.errors import SolveError
from diflexo.merchant.solvers.matrix import PlantMatrix
from diflexo.solve.highs import load
from diflexo.solve.program import Program

TIME_LIMIT_S = 300.0
_OPTIONS = {"output_flag": False, "mip_rel_gap": 0.0, "mip_feasibility_tolerance": 1e-8}


def solve_mixed_integer(
    matrix: PlantMatrix, program: Program, choosing: np.ndarray, tolerance: float
) -> tuple[np.ndarray, float]:
    """The best point with one integer for each choosing step, and a proven lower bound on its cost."""
    plant, steps = matrix.plant, np.flatnonzero(choosing)
    count, width = len(steps), len(program.cost)
    charge, discharge, level = (
        part.start + steps for part in (matrix.charge, matrix.discharge, matrix.level)
    )
    hours, each = matrix.step_hours[steps], np.arange(count)
    floor = plant.min_level * program.upper[level] * (1 - plant.self_discharge_per_hour) ** hours

    def pick(column: np.ndarray, factor: np.ndarray | float = 1.0) -> sparse.csr_array:
        return sparse.csr_array((factor * np.ones(count), (each, column)), shape=(count, width + count))

    # The integers count the charging steps so far in a run. Branching on a count settles at once the many
    # orders that equal prices leave tied.
    follows = np.diff(steps, prepend=-2) == 1
    charging = pick(width + each) - pick(width + each - 1, 1.0 * follows)
    at_most = [
        (pick(charge, 1 / program.upper[charge]) - charging, 0),
        (pick(discharge) + charging, 1),
        # Either flow alone must fit in the store. A real plant meets this, and it tightens the bound.
        (pick(charge, hours * plant.charge_efficiency) - pick(level), -floor),
        (pick(discharge, hours / plant.discharge_efficiency) + pick(level), program.upper[level]),
    ]
    widened = sparse.hstack([program.matrix, sparse.csc_array((program.matrix.shape[0], count))])
    extended = Program(
        sparse.csc_array(sparse.vstack([widened, *(rows for rows, _ in at_most)])),
        np.append(program.cost, np.zeros(count)),
        0,
        np.append(program.lower, np.zeros(count)),
        np.append(program.upper, each + 1.0),
        np.append(program.row_lower, np.full(len(at_most) * count, -np.inf)),
        np.concatenate([program.row_upper, *(np.broadcast_to(limit, count) for _, limit in at_most)]),
    )
    highs = load(extended, {**_OPTIONS, "mip_abs_gap": tolerance, "time_limit": TIME_LIMIT_S})
    highs.changeColsIntegrality(count, (width + each).astype(np.int32), np.ones(count, np.uint8))
    _run_until_interrupted(highs)
    if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise SolveError(
            "No optimum was found for a plant that never charges while it discharges (HiGHS: "
            f"{highs.modelStatusToString(status)}). --lp gives the plain linear optimum, an upper bound."
        )
    return np.array(highs.getSolution().col_value)[:width], highs.getInfo().mip_dual_bound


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
