"""Solve a hand-worked case, and prove that it exercises the constraints that it claims to."""

from dataclasses import replace
from functools import cache

import numpy as np

from diflexo import load_scenario
from diflexo.model.problem import build_problem
from diflexo.solve.driver import solve
from diflexo.solve.program import Unbounded
from diflexo.solve.progress import Progress
from diflexo.studies.inputs import resolve
from diflexo.studies.run import solve_problem
from tests import tiny


class Worked:
    def __init__(self, data):
        self.data = data
        self.cost = float(data.system_cost_meur) / tiny.YEAR
        """k€ in a mean hour, which is GW x €/MWh."""
        self.price = data.energy_price_eur_per_mwh.to_numpy()

    def __call__(self, quantity, technology=None, **labels):
        if technology:
            labels["technology"] = technology
        return self.data[quantity].sel(labels).to_numpy()


def worked(technologies, table, binds=(), own_blocks=(), **sections):
    """`binds` names families of constraints. The cost must fall when any one of them is left out."""
    return worked_scenario(tiny.scenario(technologies, **sections), table, binds, own_blocks)


def worked_scenario(scenario, series, binds=(), own_blocks=()):
    """`series` is a table or a list of demands, or one of them for each zone or weather year."""
    problem = build_problem(*resolve(scenario, tiny.tables(series)), own_blocks)
    result = solve_problem(problem)
    for name in binds:
        assert least_cost_meur(problem, without=name) < result.system_cost_meur - 1e-6, f"{name} is slack"
    return Worked(result.data)


def family(constraint):
    """A market goes by its own name, and any other constraint by its name within its technology."""
    return constraint.parent_block().index() if constraint.local_name == "clearing" else constraint.local_name


def least_cost_meur(problem, without=None):
    program = problem.compiled.program
    lower, upper = program.row_lower.copy(), program.row_upper.copy()
    for constraint, rows in problem.compiled.constraints:
        if family(constraint) == without:
            lower[rows], upper[rows] = -np.inf, np.inf
    program = replace(program, row_lower=lower, row_upper=upper)
    try:
        return program.objective(solve(program, problem.scenario.solver, Progress()).answer.x) / 1000
    except Unbounded:
        return -np.inf


_shipped = cache(load_scenario)


def france(name="france-2030", without=(), **overrides):
    """A shipped scenario on the synthetic year, posed for HiGHS. Overrides are nested keys."""
    return build_problem(*resolve(_shipped(name), None, overrides, without, "highs"))
