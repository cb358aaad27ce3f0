from contextlib import ExitStack
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse
from threadpoolctl import threadpool_info, threadpool_limits

from diflexo.model.problem import build_problem
from diflexo.solve.banded import analysis, joints, solve_with_banded, stretches
from diflexo.solve.banded.compiled import Workers, one_blas_thread
from diflexo.solve.banded.convergence import Convergence
from diflexo.solve.banded.newton import Measures
from diflexo.solve.banded.presolve import presolve
from diflexo.solve.banded.standard_form import standard_form
from diflexo.solve.banded.system import BandedSystem
from diflexo.solve.banded.warm_start import Neighbour
from diflexo.solve.certificate import certify
from diflexo.solve.program import Infeasible, NoOptimum, Program
from diflexo.solve.progress import Progress
from diflexo.studies.inputs import resolve
from tests.solve.programs import INF, program, with_known_optimum


def solve(programme, threads=1):
    return solve_with_banded(programme, threads, Progress())


def form_of(programme):
    return standard_form(presolve(programme)[0])[0]


def france(hours):
    return build_problem(*resolve("france-2030", overrides={"time.hours": hours})).compiled.program


def test_a_merit_order_and_its_price():
    # 5 GW of demand, 3 GW at 10 and 4 GW at 30.
    answer = solve(program([1, 1], [10, 30], [(0, 3), (0, 4)], [(5, 5)]))
    assert answer.x == pytest.approx([3, 2])
    assert answer.duals == pytest.approx([30])


def test_free_columns_upper_bounds_alone_and_ranges():
    # y is as large as it may be, and then x + y rests on the floor of its range.
    answer = solve(program([1, 1], [2, -1], [(-INF, INF), (-INF, 4)], [(1, 3)]))
    assert answer.x == pytest.approx([-3, 4])
    assert answer.duals == pytest.approx([2])


def test_a_row_that_forces_its_columns_gets_the_price_of_easing_it():
    # With a cap of zero on 2 x, one more unit of the cap lets half a unit at 10 replace half a unit at 30.
    answer = solve(program([[1, 1], [2, 0]], [10, 30], [(0, INF)] * 2, [(5, 5), (-INF, 0)]))
    assert answer.x == pytest.approx([0, 5])
    assert answer.duals == pytest.approx([30, -10])


def test_nothing_is_left_after_presolve():
    answer = solve(program([1, 1, 0], [1, 1, -1], [(2, 2), (0, 1), (0, 7)], [(3, INF)]))
    assert answer.x.tolist() == [2, 1, 7]
    assert answer.duals.tolist() == [1]


@pytest.mark.parametrize("seed", range(40))
def test_a_programme_built_around_its_optimum(seed):
    programme, least_cost = with_known_optimum(seed)
    answer = solve(programme)
    assert programme.objective(answer.x) == pytest.approx(least_cost, rel=1e-6, abs=1e-6)
    assert certify(programme, answer).passed


@pytest.mark.parametrize(
    "programme",
    [
        program([1, 1], [1, 1], [(0, 1), (0, 1)], [(3, INF)]),
        program([[1, 1], [1, -1]], [1, 1], [(0, 1), (0, 1)], [(-INF, 0), (1, INF)]),
        program([[1, -1], [-1, 1]], [1, 1], [(0, INF)] * 2, [(1, INF), (1, INF)]),
    ],
    ids=["one row", "rows that force a column both ways", "only the iteration can tell"],
)
def test_infeasible(programme):
    with pytest.raises(Infeasible):
        solve(programme)


def test_an_unbounded_programme_gets_no_answer():
    with pytest.raises(NoOptimum) as error:
        solve(program([1, -1], [-1, 0], [(0, INF)] * 2, [(0, 0)]))
    assert not isinstance(error.value, Infeasible)


@pytest.fixture
def two_groups(monkeypatch):
    monkeypatch.setattr(stretches, "_STEPS_FOR_TWO_GROUPS", 0)


@pytest.mark.parametrize("hint", ["true", "none", "shuffled", "half"])
def test_the_normal_equations_are_solved_whatever_the_steps_are_said_to_be(hint, two_groups):
    programme, rng = france(50 if hint == "true" else 6), np.random.default_rng(0)
    change = {
        "true": lambda steps: steps,
        "none": lambda steps: None,
        "shuffled": rng.permutation,
        "half": lambda steps: np.where(rng.random(len(steps)) < 0.5, steps, -1),
    }[hint]
    hints = {name: change(getattr(programme, name)) for name in ("row_steps", "column_steps")}
    form = form_of(replace(programme, **hints))
    theta, wanted = 10 ** rng.uniform(-1, 1, len(form.cost)), rng.normal(size=len(form.rhs))
    with Workers(2) as workers:
        system = BandedSystem(form, workers)
        found = system.row_vector(form.matrix @ (theta * (form.matrix.T @ wanted)))
        system.factorise(system.column_vector(theta) + 1e-30, 1e-30)
        system.solve(found)
    assert found[system.row_places] == pytest.approx(wanted, abs=1e-6)


def test_the_border_is_the_same_for_any_number_of_hours():
    forms = [form_of(france(hours)) for hours in (96, 672)]
    assert forms[0].dense_columns.sum() == forms[1].dense_columns.sum() < 30
    assert all(form.dense_rows.sum() < 10 for form in forms)


def test_threads_do_not_change_one_bit(two_groups):
    programme = france(168)
    one, two = solve(programme, 1), solve(programme, 2)
    assert np.array_equal(one.x, two.x) and np.array_equal(one.duals, two.duals)


def test_units_do_not_matter():
    """The same week in kW and in M€."""
    programme = france(96)
    sizes = {name: 1e6 * getattr(programme, name) for name in ("lower", "upper", "row_lower", "row_upper")}
    other = replace(programme, cost=1e-9 * programme.cost, offset=1e-3 * programme.offset, **sizes)
    first, second = solve(programme), solve(other)
    assert other.objective(second.x) == pytest.approx(1e-3 * programme.objective(first.x), rel=1e-8)
    assert abs(first.iterations - second.iterations) <= 2


def test_a_factor_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr(analysis, "MAX_FACTOR_ENTRIES", 1000)
    with pytest.raises(NoOptimum, match="too far from a band"):
        solve(france(24))


@pytest.mark.parametrize(("worst", "goes_on"), [(2e-6, True), (1e-8, False)])
def test_small_norms_do_not_end_the_iteration_while_one_residual_is_large(worst, goes_on):
    now = Measures(1e-12, 1e-12, worst, cost=1e6, bound=1e6, products=1e-6, ray_error=1e6)
    point = SimpleNamespace(measure=lambda: now, x=np.ones(1), y=np.ones(1))
    assert Convergence(point, 0, Progress()).goes_on() == goes_on


def test_a_row_that_bounds_one_column_gets_its_price():
    # The second row caps the cheap plant at 3. The third is slack, and the fourth holds the dearest at 0.5.
    rows = [[1, 1, 1], [2, 0, 0], [-1, 0, 0], [0, 0, -4]]
    programme = program(rows, [10, 30, 50], [(0, INF)] * 3, [(5, 5), (-INF, 6), (-4, INF), (-INF, -2)])
    assert presolve(programme)[0].matrix.shape == (1, 3)
    answer = solve(programme)
    assert answer.x == pytest.approx([3, 1.5, 0.5])
    assert answer.duals == pytest.approx([30, -10, 0, -5], abs=1e-7)


def test_a_chain_longer_than_the_rounds_of_presolve():
    # x0 = 1, and each x is the one before plus 1. Raising an equation raises all that follow.
    chain = np.eye(30) - np.eye(30, k=-1)
    answer = solve(program(chain, np.ones(30), [(0, INF)] * 30, [(1, 1)] * 30))
    assert answer.x == pytest.approx(np.arange(1, 31))
    assert answer.duals == pytest.approx(np.arange(30, 0, -1))


@pytest.mark.parametrize(("lowest", "highest"), [(0, INF), (-INF, INF), (0, 1e7)])
def test_a_seasonal_store_whose_level_costs_nothing(lowest, highest):
    """Supply comes in the first half of the year at 10, and in the second at 100. The store loses a fifth."""
    steps = 2190
    one, none = sparse.eye_array(steps), sparse.csr_array((steps, steps))
    change = one - sparse.eye_array(steps, k=-1) - sparse.eye_array(steps, k=steps - 1)
    limits, is_cheap = np.repeat([1.0, 0.0], steps), np.arange(steps) < steps / 2
    programme = Program(  # Supply, charge, discharge and level.
        sparse.block_array([[one, -one, one, none], [none, -0.8 * one, one, change]], format="csc"),
        np.r_[np.where(is_cheap, 10.0, 100.0), np.zeros(3 * steps)],
        0.0,
        np.repeat([0.0, 0.0, 0.0, lowest], steps),
        np.repeat([INF, INF, INF, highest], steps),
        limits,
        limits,
        np.tile(np.arange(steps), 2),
        np.tile(np.arange(steps), 4),
    )
    answer = solve(programme)
    assert answer.duals[:steps] == pytest.approx(np.where(is_cheap, 10, 12.5))
    assert certify(programme, answer).passed and answer.iterations < 40


def test_solves_that_overlap_leave_the_threads_of_blas_as_they_were():
    def threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    with threadpool_limits(2, "blas"), ExitStack() as first, ExitStack() as second:
        first.enter_context(one_blas_thread)
        second.enter_context(one_blas_thread)
        first.close()
        assert threads() == {1}
        second.close()
        assert threads() == {2}


def test_no_stretch_crosses_from_one_period_to_another():
    years = {name: {"seed": seed} for seed, name in enumerate("abc")}
    keys = {"time.hours": 50, "weather_years": years}
    form = form_of(build_problem(*resolve("france-2030", overrides=keys)).compiled.program)
    steps, homes = form.column_steps[~form.dense_columns], stretches.cut(form).column_stretch
    pairs = set(zip(homes[steps >= 0], steps[steps >= 0] // 50, strict=True))
    assert len(pairs) == len(set(homes)) == 8


def test_a_joint_whose_pivot_is_rounded_below_zero_is_still_factorised():
    factor = joints._cholesky(np.array([[4, 0], [2, 1 - 1e-6]]), floor=np.zeros(2))
    assert np.tril(factor) == pytest.approx(np.array([[2, 0], [1, 1e-3]]))


def with_co2_price(price, hours=336):
    overrides = {"time.hours": hours, "policy.co2_price": price}
    return build_problem(*resolve("france-2030", overrides=overrides)).compiled.program


def test_a_neighbour_spares_iterations_and_leaves_the_optimum():
    neighbour, programme = Neighbour(lambda: with_co2_price(30)), with_co2_price(33)
    cold, warm = solve(programme), solve_with_banded(programme, 1, Progress(), neighbour)
    assert certify(programme, warm).passed
    assert programme.objective(warm.x) == pytest.approx(programme.objective(cold.x), rel=1e-9)
    assert warm.iterations < 0.85 * cold.iterations
    # Neither the threads nor what it served before change what it gives.
    solve_with_banded(with_co2_price(20), 1, Progress(), neighbour)
    assert np.array_equal(solve_with_banded(programme, 2, Progress(), neighbour).x, warm.x)


@pytest.mark.parametrize(
    "change",
    [
        lambda programme: with_co2_price(30, hours=48),
        lambda programme: replace(programme, cost=programme.cost * np.geomspace(1, 1e4, len(programme.cost))),
        lambda programme: replace(programme, lower=programme.upper + 1),
    ],
    ids=["another matrix", "far other costs", "infeasible"],
)
def test_a_neighbour_that_does_not_suit_is_left_aside(change):
    programme = with_co2_price(30, hours=72)
    warm = solve_with_banded(programme, 1, Progress(), Neighbour(lambda: change(programme)))
    assert np.array_equal(warm.x, solve(programme).x)
