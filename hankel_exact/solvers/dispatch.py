"""From a problem to its solver."""

from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import Result
from hankel_exact.solvers.effort import Effort


def solve(problem: Problem, digits: int, effort: Effort) -> Result:
    is_one_real_mode = problem.rank == 1 and problem.field == "real"
    if problem.times is not None or problem.positive or (problem.offset and is_one_real_mode):
        from hankel_exact.solvers.cones.answer import solve_exactly
        from hankel_exact.solvers.rates.answer import solve_rates

        is_recurrence = problem.times is None and not problem.positive
        exact = solve_exactly(problem, digits, effort) if is_recurrence else None
        return exact or solve_rates(problem, digits, effort)
    if not problem.is_plain:
        from hankel_exact.solvers.cones.answer import solve_cones

        return solve_cones(problem, digits, effort)
    if problem.norm == "spectral":
        from hankel_exact.solvers.spectral.answer import solve_spectral

        return solve_spectral(problem, digits, effort)
    from hankel_exact.solvers.frobenius.answer import solve_frobenius

    return solve_frobenius(problem, digits, effort)
