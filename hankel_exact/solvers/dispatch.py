"""From a problem to its solver."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from hankel_exact.errors import NotLocated
from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import Result, SolutionSet, Status
from hankel_exact.solvers.core.budget import Budget

MAX_SECOND_ROUTE = 400
"""Antidiagonals up to which the cone rule, whose cells follow a ridge, takes over a flat problem."""


def solve(problem: Problem, digits: int, budget: Budget) -> Result:
    is_one_real_mode = problem.model.rank == 1 and problem.field == "real"
    if problem.times is not None or problem.model.positive or (problem.model.offset and is_one_real_mode):
        from hankel_exact.solvers.rates.answer import solve_rates
        from hankel_exact.solvers.recurrence.answer import solve_exactly

        is_recurrence = problem.times is None and not problem.model.positive
        exact = solve_exactly(problem, digits, budget) if is_recurrence else None
        return exact or _with_second_route(solve_rates, is_recurrence, problem, digits, budget)
    if not problem.is_plain:
        from hankel_exact.solvers.recurrence.answer import solve_cones

        return solve_cones(problem, digits, budget)
    if problem.norm == "spectral":
        from hankel_exact.solvers.spectral.answer import solve_spectral

        return solve_spectral(problem, digits, budget)
    from hankel_exact.solvers.rank_one.answer import solve_frobenius

    result = _with_second_route(solve_frobenius, problem.field == "complex", problem, digits, budget)
    return replace(
        result, _located=partial(_locate_one_mode, problem, digits, result.solution_set, result.status)
    )


def _with_second_route(
    first: Callable[[Problem, int, Budget], Result],
    is_possible: bool,
    problem: Problem,
    digits: int,
    budget: Budget,
) -> Result:
    is_possible = is_possible and problem.last_power < MAX_SECOND_ROUTE
    result = first(problem, digits, budget.share(0.6) if is_possible else budget)
    if not is_possible or result.status != "incomplete":
        return result
    from hankel_exact.solvers.recurrence.answer import solve_cones

    second = solve_cones(problem, digits, budget, patience=0.05)
    return result if second.status == "incomplete" else second


def _locate_one_mode(
    problem: Problem, digits: int, solution_set: SolutionSet, status: Status
) -> dict[str, Any]:
    """The rules for the wider models also locate, so they serve the paper's model too."""
    if solution_set == "continuum" or status in ("zero", "incomplete"):
        cause = "the result is incomplete" if status == "incomplete" else "the optimal z form a continuum"
        raise NotLocated("the best fit is zero, which has any z" if status == "zero" else cause)
    if problem.field == "real":
        from hankel_exact.solvers.rates.answer import locate

        return locate(problem, digits)
    from hankel_exact.solvers.recurrence.answer import solve_cones

    result = solve_cones(problem, digits, Budget())
    if result.status == "incomplete" and result.notes:
        raise NotLocated(f"the optima could not be set apart. {result.notes[0]}")
    return result.certificate(locate=True)
