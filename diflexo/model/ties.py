"""Choose, among equally good answers, the one that results report."""

from dataclasses import replace

import numpy as np

from diflexo.model.problem import Problem
from diflexo.solve.certificate import certify
from diflexo.solve.driver import Solution


def settle_ties(problem: Problem, solution: Solution) -> Solution:
    """Each choice is kept only if the answer still passes the certificate, as a user's rows may forbid it."""
    for choose in (_share_curtailment, _count_all_firm_capacity):
        answer = replace(solution.answer, x=choose(problem, solution.answer.x.copy()))
        if not np.array_equal(answer.x, solution.answer.x):
            certificate = certify(problem.compiled.program, answer)
            if certificate.passed:
                solution = replace(solution, answer=answer, certificate=certificate)
    return solution


def _share_curtailment(problem: Problem, x: np.ndarray) -> np.ndarray:
    """Fleets that cost the same to curtail each lose the same share of what they could give up."""
    compiled, steps = problem.compiled, problem.ledger.clock.count
    for fleets in (tie for zone in problem.ledger.zones.values() for tie in zone.curtailable.values()):
        columns = np.array([compiled.reader.columns(fleet.output) for fleet in fleets])
        least = np.array([np.broadcast_to(compiled.evaluate(fleet.least, x), steps) for fleet in fleets])
        most = np.array([np.broadcast_to(compiled.evaluate(fleet.most, x), steps) for fleet in fleets])
        room = (most - least).sum(axis=0)
        used = ((x[columns] - least).sum(axis=0) / np.where(room > 0, room, 1)).clip(0, 1)
        x[columns] = least + (most - least) * used
    return x


def _count_all_firm_capacity(problem: Problem, x: np.ndarray) -> np.ndarray:
    """Where firm capacity has no price, nothing pushes a store's up to what it could offer."""
    compiled = problem.compiled
    for variable, limits in problem.ledger.firm_limits:
        x[compiled.reader.columns(variable)] = min(compiled.evaluate(limit, x) for limit in limits)
    return x
