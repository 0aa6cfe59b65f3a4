"""From a solver's outcome to the result that users hold."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from hankel_exact.errors import NotLocated
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.problems.problem import Problem
from hankel_exact.problems.timeline import Timeline
from hankel_exact.results.result import Result
from hankel_exact.results.solution import Solution
from hankel_exact.results.statistics.standard_errors import with_standard_errors
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.outcome import Data, Exact, Outcome
from hankel_exact.solvers.core.reporting import error_bounds, in_order


def finish(
    problem: Problem, outcome: Outcome, digits: int, budget: Budget, timeline: Timeline | None = None
) -> Result:
    """A fit of a series has a timeline. It gives rates in the units of time, and standard errors."""
    lower, upper = outcome.loss
    exact = partial(Algebraic.rational, lower) if lower == upper else outcome.exact_loss
    exact = None if exact is None else cache(exact)
    error = RealNumber(
        *error_bounds(problem, lower, upper, digits),
        digits,
        None if exact is None else cache(lambda: exact().square_root()),
    )

    def in_time(solution: Solution) -> Solution:
        if timeline is None:
            return solution
        step = timeline.step or Fraction(1)
        solution = replace(solution, modes=tuple(mode._with_step(step) for mode in solution.modes))
        is_isolated = outcome.status == "optimal" and outcome.solution_set != "continuum"
        return with_standard_errors(problem, solution, error.midpoint) if is_isolated else solution

    return Result(
        outcome.status,
        outcome.solution_set,
        error,
        tuple(map(in_time, in_order(outcome.solutions))),
        digits,
        problem,
        outcome.certificate,
        None if exact is None else partial(_minimal_polynomial, exact),
        partial(_located, outcome.locate, budget.remainder()),
        tuple(outcome.notes),
        timeline or Timeline(),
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
