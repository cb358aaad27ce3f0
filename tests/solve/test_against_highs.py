import highspy
import numpy as np
import pytest

import diflexo
from benchmarks.random_scenarios import random_program
from benchmarks.random_systems import random_system
from diflexo.model.problem import build_problem
from diflexo.scenario.schema import Solver
from diflexo.solve.driver import solve
from diflexo.solve.highs import SIMPLEX, load
from diflexo.solve.progress import Progress
from diflexo.studies.inputs import resolve


def system(seed, hours):
    return build_problem(*resolve(random_system(seed, hours))).compiled.program


@pytest.mark.parametrize("make", [random_program, system])
@pytest.mark.parametrize("seed", range(8))
def test_random_scenarios_cost_the_same(make, seed):
    program = make(seed, hours=(48, 72))
    banded, highs = (solve(program, Solver(name=name), Progress()) for name in ("banded", "highs"))
    assert program.objective(banded.answer.x) == pytest.approx(program.objective(highs.answer.x), rel=1e-6)


@pytest.fixture(scope="module")
def pair():
    keys = {"time.hours": 72, "time.start": 4000}
    return [diflexo.run("france-2030", overrides=keys, solver=name).data for name in ("banded", "highs")]


def test_prices_agree_wherever_they_are_unique():
    """A price is unique if a little more demand costs what a little less saves."""
    program = random_program(0, hours=(48,))
    banded = solve(program, Solver(name="banded"), Progress()).answer.duals
    rows = np.random.default_rng(0).choice(np.flatnonzero(program.row_lower == program.row_upper), 150)
    rows = np.r_[rows, np.flatnonzero((program.row_lower == program.row_upper) & (program.row_lower != 0))]
    highs, unique = load(program, SIMPLEX), 0
    for row in rows.tolist():
        duals, level = [], program.row_lower[row]
        for change in (-1e-5, 1e-5):
            highs.changeRowBounds(row, level + change, level + change)
            highs.run()
            optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            duals.append(highs.getSolution().row_dual[row] if optimal else np.sign(change) * np.inf)
        highs.changeRowBounds(row, level, level)
        assert duals[0] - 0.1 <= banded[row] <= duals[1] + 0.1
        unique += duals[1] - duals[0] < 0.1
    assert unique > 100


def test_what_is_not_built_is_exactly_zero_and_what_is_kept_is_exactly_kept(pair):
    banded, highs = pair
    for name in ("capacity_gw", "capacity_gwh", "new_gw", "retired_gw"):
        assert banded[name].to_numpy() == pytest.approx(highs[name].to_numpy(), abs=1e-4)
        absent = abs(highs[name]) < 1e-9
        assert absent.any() and (banded[name][absent] == 0).all()


def test_the_exported_file_has_the_same_optimum(tmp_path):
    keys = {"time.hours": 12}
    diflexo.export_mps("france-2030", tmp_path / "day.mps", overrides=keys)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / "day.mps"))
    highs.run()
    result = diflexo.run("france-2030", overrides=keys, solver="banded")
    assert highs.getObjectiveValue() / 1000 == pytest.approx(result.system_cost_meur, rel=1e-8)
