"""From a problem to its solver."""

from hankel_exact.errors import InputError
from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import Result
from hankel_exact.solvers.effort import Effort


def solve(problem: Problem, digits: int, effort: Effort) -> Result:
    if not problem.is_plain:
        raise InputError("no solver takes this model")
    if problem.norm == "spectral":
        from hankel_exact.solvers.spectral.answer import solve_spectral

        return solve_spectral(problem, digits, effort)
    from hankel_exact.solvers.frobenius.answer import solve_frobenius

    return solve_frobenius(problem, digits, effort)
