"""How often the banded solver succeeds alone: python benchmarks/robustness.py [--series FILE...]

Without --series, it solves seeded random scenarios of two weeks: variants of France, and systems with zones,
commitment, hydrogen, stores without limit and periods, in turn. Each optimum carries its certificate. HiGHS
checks every claim of infeasibility, and with --highs every cost too. With --series, france-2030 is solved
over the whole of each file. Exits 1 if the banded solver would hand over, or on any disagreement.
"""

import argparse
import logging
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

import numpy as np
from processes import print_header, print_row
from random_scenarios import random_program
from random_systems import random_system

import diflexo
from diflexo.model.problem import build_problem
from diflexo.scenario.schema import Solver
from diflexo.solve.driver import solve
from diflexo.solve.program import Infeasible, NoOptimum, Program
from diflexo.solve.progress import Progress
from diflexo.studies.inputs import resolve

TOLERANCE, HIGHS_LIMIT_S = 1e-6, 300


def least_cost(program: Program, solver: Solver) -> tuple[float, int]:
    """The cost is infinite if the programme is infeasible, and NaN if the solver fails."""
    try:
        answer = solve(program, solver, Progress(time_limit_s=HIGHS_LIMIT_S)).answer
    except NoOptimum as error:
        return np.inf if isinstance(error, Infeasible) else np.nan, 0
    return program.objective(answer.x), answer.iterations


def solve_twice(seed: int, always: bool) -> tuple[float, int, float | None]:
    logging.disable(logging.WARNING)
    half = seed // 2
    program = (
        build_problem(*resolve(random_system(half))).compiled.program if seed % 2 else random_program(half)
    )
    ours, steps = least_cost(program, Solver(name="banded", threads=1))
    is_checked = always or ours == np.inf
    return ours, steps, least_cost(program, Solver(name="highs", threads=1))[0] if is_checked else None


def random_scenarios(count: int, always: bool, pool: ProcessPoolExecutor) -> None:
    outcomes, differences, iterations = Counter[str](), [], []
    for seed, (ours, steps, theirs) in enumerate(pool.map(solve_twice, range(count), repeat(always))):
        if np.isnan(ours):
            outcome = "banded failed"
        elif theirs is None or np.isnan(theirs):
            outcome = "certified" if np.isfinite(ours) else "infeasible, unconfirmed"
        elif ours == theirs == np.inf:
            outcome = "both infeasible"
        else:
            differences.append(abs(ours - theirs) / min(abs(ours), abs(theirs)))
            outcome = "agree" if differences[-1] <= TOLERANCE else "disagree"
        outcomes[outcome] += 1
        iterations += [steps] if steps else []
        print(f"{seed}: {outcome} ({ours:.9g} in {steps} iterations; HiGHS: {theirs})", file=sys.stderr)
    print(dict(outcomes), f"Iterations: median {np.median(iterations):.0f}, most {max(iterations)}.")
    if differences:
        print(f"Largest relative difference: {max(differences):.1e}.")
    sys.exit(bool(outcomes["disagree"] or outcomes["banded failed"]))


def whole_series(files: list[str]) -> None:
    print_header("Series", "Iterations", "M€ a year", "Worst error of the certificate")
    for file in files:
        result = diflexo.run("france-2030", series=file, solver="banded", progress=False)
        cost, error = f"{result.system_cost_meur:,.3f}", f"{max(result.certificate.values()):.0e}"
        print_row(Path(file).name, result.data.attrs["solver_iterations"], cost, error)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--highs", action="store_true")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--series", nargs="+")
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    if options.series:
        whole_series(options.series)
    else:
        with ProcessPoolExecutor(options.workers) as pool:
            random_scenarios(options.count, options.highs, pool)
