"""From a solver's outcome to the result that users hold."""

from collections.abc import Callable
from functools import cache, partial

from hankel_exact.errors import NotLocated
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import Result
from hankel_exact.results.statistics.covariance import Covariance
from hankel_exact.results.time_units import MAX_EXPONENT, in_time_units, moved, with_usable_origin
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.outcome import Data, Exact, Outcome
from hankel_exact.solvers.core.reporting import error_bounds, in_order

FAR = "z = exp(rate) is too far from 1 to be written in this unit of time. Use the rate."


def finish(problem: Problem, outcome: Outcome, digits: int, budget: Budget) -> Result:
    lower, upper = outcome.loss
    exact = partial(Algebraic.rational, lower) if lower == upper else outcome.exact_loss
    exact = None if exact is None else cache(exact)
    error = RealNumber(
        *error_bounds(problem, lower, upper, digits),
        digits,
        None if exact is None else cache(lambda: exact().square_root()),
    )
    at_start = tuple(in_time_units(solution, problem) for solution in in_order(outcome.solutions))
    problem = with_usable_origin(problem, at_start)
    solutions = tuple(moved(solution, problem.timeline.origin) for solution in at_start)
    modes = [mode for solution in at_start for mode in solution.modes]
    is_far = any(m._rate is not None and abs(m._rate.midpoint * m._step) >= MAX_EXPONENT for m in modes)
    covariances = []
    if problem.is_series and outcome.status == "optimal" and outcome.solution_set != "continuum":
        covariances = [Covariance(problem, solution, error.midpoint**2) for solution in at_start]
        solutions = tuple(map(Covariance.attached_to, covariances, solutions))
    return Result(
        status=outcome.status,
        solution_set=outcome.solution_set,
        error=error,
        solutions=solutions,
        digits=digits,
        _problem=problem,
        _certificate=outcome.certificate,
        _minimal_polynomial=None if exact is None else partial(_minimal_polynomial, exact),
        _located=partial(_located, outcome.locate, budget.remainder()),
        _remarks=(*outcome.notes, *[FAR] * is_far),
        _at_start=at_start,
        _covariance=next(iter(covariances), None),
    )


def _minimal_polynomial(exact: Exact) -> list[int]:
    return [int(coefficient) for coefficient in exact().minimal_polynomial.coeffs()]


def _located(locate: Callable[[Budget], Data] | str, time_left: float | None) -> Data:
    if isinstance(locate, str):
        raise NotLocated(locate)
    try:
        return locate(Budget(time_left))
    except Inconclusive as cause:
        raise NotLocated(str(cause)) from None
