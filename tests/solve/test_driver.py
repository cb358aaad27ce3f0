from dataclasses import replace

import numpy as np
import pytest

import diflexo
from benchmarks.random_scenarios import random_program
from diflexo.scenario.schema import Solver
from diflexo.solve import banded, driver
from diflexo.solve.banded import convergence
from diflexo.solve.certificate import certify
from diflexo.solve.cleaning import snap_to_bounds
from diflexo.solve.program import Answer, NoOptimum
from diflexo.solve.progress import Progress
from tests.solve.programs import program

MERIT_ORDER = program([1, 1], [10, 30], [(0, 3), (0, 4)], [(5, 5)])


def answer(x, price):
    return Answer(np.array(x, float), np.array([price], float), 0)


@pytest.mark.parametrize(
    ("x", "price", "wrong"),
    [
        ([3, 2], 30, set()),
        ([2, 3], 30, {"gap"}),
        ([3, 2], 20, {"gap"}),
        ([3, 1], 30, {"gap", "primal_residual"}),
        ([6, 1], 30, {"primal_residual"}),
        ([np.nan, 2], 30, {"gap", "primal_residual"}),
    ],
)
def test_the_certificate_names_what_is_wrong(x, price, wrong):
    certificate = certify(MERIT_ORDER, answer(x, price))
    assert {name for name, error in vars(certificate).items() if not error <= 1e-6} == wrong
    assert certificate.passed == (not wrong)


def test_the_certificate_refuses_a_price_above_an_unlimited_offer():
    unlimited = replace(MERIT_ORDER, upper=np.array([3, np.inf]))
    assert certify(unlimited, answer([3, 2], 40)).dual_residual == pytest.approx(10 / 70)


def test_an_interior_answer_is_put_on_its_bounds():
    cleaned, certificate = snap_to_bounds(MERIT_ORDER, answer([3 - 1e-7, 2 + 2e-7], 30))
    assert cleaned.x.tolist() == [3, 2] and certificate.gap == 0


@pytest.mark.parametrize(("hours", "solver"), [(6, "HiGHS (simplex)"), (96, "banded")])
def test_auto_chooses_by_size(hours, solver):
    assert diflexo.run("france-2030", overrides={"time.hours": hours}).data.attrs["solver"] == solver


def test_a_stall_is_reported_and_handed_over(monkeypatch, caplog):
    monkeypatch.setattr(driver, "MIN_BANDED_ROWS", 0)
    monkeypatch.setattr(convergence, "MAX_ITERATIONS", 1)
    solution = driver.solve(MERIT_ORDER, Solver(), Progress())
    assert solution.solver == "HiGHS (simplex)" and solution.answer.x.tolist() == [3, 2]
    assert "stalled" in caplog.text and "handing over to HiGHS" in caplog.text
    with pytest.raises(NoOptimum, match="stalled"):
        driver.solve(MERIT_ORDER, Solver(name="banded"), Progress())


def test_a_wrong_answer_is_never_returned(monkeypatch, caplog):
    monkeypatch.setattr(driver, "MIN_BANDED_ROWS", 0)
    monkeypatch.setattr(banded, "solve_with_banded", lambda *_: answer([2, 3], 30))
    assert driver.solve(MERIT_ORDER, Solver(), Progress()).answer.x.tolist() == [3, 2]
    assert "failed the certificate" in caplog.text


def test_an_infeasible_policy_is_found_early_and_keeps_its_diagnosis(monkeypatch):
    monkeypatch.setattr(convergence, "MAX_ITERATIONS", 60)
    keys = {"time.hours": 24, "demand.lost_load_eur_per_mwh": None, "policy.renewable_share": 0.6}
    messages = []
    for solver in ("banded", "highs"):
        with pytest.raises(diflexo.InfeasibleError, match=r"policy\.renewable_share") as error:
            diflexo.run("france-2030", overrides=keys, without="renewable", solver=solver)
        messages.append(str(error.value).splitlines()[1])
    assert messages[0] == messages[1]


def test_the_time_limit_stops_the_banded_solver():
    with pytest.raises(diflexo.SolveError, match="time limit"):
        diflexo.run("france-2030", overrides={"time.hours": 96, "solver.time_limit_s": 1e-6})


def test_highs_solves_an_island_at_its_first_attempt(caplog):
    program = random_program(7, hours=(48,))
    assert program.row_lower.max() < 1, "this seed must give a demand of under 1 GW"
    highs, ours = (driver.solve(program, Solver(name=name), Progress()) for name in ("highs", "banded"))
    assert program.objective(highs.answer.x) == pytest.approx(program.objective(ours.answer.x), rel=1e-8)
    assert "handing over" not in caplog.text
