"""From a spectral optimum to a result."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import starmap
from typing import Any, cast

from flint import arb

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.balls import bounds, is_accurate
from hankel_exact.numbers.enclosure import Infinity, RealNumber
from hankel_exact.numbers.gaussian import rational_square_root
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result, Status
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.exact_forms import ExactForms
from hankel_exact.solvers.spectral.matrices import Match, match, numbers_of
from hankel_exact.solvers.spectral.optimum import Optimum
from hankel_exact.solvers.spectral.pencil import Pencil
from hankel_exact.solvers.spectral.proof import certificate
from hankel_exact.solvers.spectral.search import Search
from hankel_exact.solvers.spectral.subdivision import search as subdivision
from hankel_exact.solvers.spectral.subdivision.answer import located_certificate, solve_by_subdivision

MAX_DOUBLINGS = 7
MIN_SUBDIVIDED_SIDE, MAX_EXACT_SIDE = 16, 200
"""A real problem takes the exact pencil below the first, and up to the second if doubles fail."""


def solve_spectral(problem: Problem, digits: int, budget: Budget) -> Result:
    if problem.field == "complex" or max(problem.shape) > MAX_EXACT_SIDE:
        return solve_by_subdivision(problem, digits, budget)
    if max(problem.shape) >= MIN_SUBDIVIDED_SIDE:
        with suppress(Inconclusive):
            return _with_exact_route(solve_by_subdivision(problem, digits, budget, False))
        if budget.is_spent:  # The pencil starts with one long step.
            return solve_by_subdivision(problem, digits, budget)
    return _solve_by_pencil(problem, digits, budget)


def _with_exact_route(result: Result) -> Result:
    """Let the slower route give the exact forms and version 1 of the certificate, if they are asked for."""
    slow = cache(partial(_solve_by_pencil, problem_of(result), result.digits, Budget()))

    def linked(number: Any, find: Callable[[Result], Any]) -> Any:
        def exact() -> Algebraic:
            if len(slow().solutions) != len(result.solutions) or (form := find(slow())._exact) is None:
                raise ExactUnavailable("no exact form is known for this number; use its bounds")
            return cast(Algebraic, form())

        return RealNumber(number.lower, number.upper, result.digits, cache(exact))

    def solution(index: int, found: Solution) -> Solution:
        z, c, amplitude = (
            linked(getattr(found, name), lambda other, name=name: getattr(other.solutions[index], name))  # type: ignore[misc]
            for name in ("z", "c", "amplitude")
        )
        ends = [
            linked(end, lambda other, k=k: other.solutions[index].c_range[k])  # type: ignore[misc]
            for k, end in enumerate(found.c_range or ())
        ]
        return Solution(z, c, amplitude, (ends[0], ends[1]) if ends else None)

    error = linked(result.error, lambda other: other.error)
    return replace(
        result,
        error=error,
        solutions=tuple(starmap(solution, enumerate(result.solutions))),
        _certificate=lambda: (result if slow().status == "incomplete" else slow()).certificate(),
        _minimal_polynomial=lambda: slow()._minimal_polynomial(),  # type: ignore[misc]
    )


def _solve_by_pencil(problem: Problem, digits: int, budget: Budget) -> Result:
    budget.report("finding the singular values")
    search, target = Search(Pencil(problem), budget), reporting.target_bits(problem, digits)
    for doublings in range(MAX_DOUBLINGS + 1):
        optimum = search.optimum(bits := (target + 16) << doublings)
        matches = [match(search, optimum, index, bits) for index in range(len(optimum.spots))]
        with working_precision(bits + 32):
            numbers = [numbers_of(problem, found) for found in matches]
            error, is_narrow = _error_bounds(problem, search.pencil, optimum, target)
            is_sharp = [all(isinstance(x, Fraction) or is_accurate(x, target) for x in n) for n in numbers]
        if is_narrow and all(is_sharp):
            break
    budget.lift()

    forms, unit = ExactForms(problem, search, optimum, bits), Fraction(1, problem.entries.denominator**2)
    squared_error = cache(lambda: forms.level().affine(unit))
    solutions = [
        _solution(found, numbers[index], digits, partial(forms.number, index))
        for index, found in enumerate(matches)
        if is_sharp[index]
    ]
    is_complete = optimum.kind != "incomplete" and is_narrow and all(is_sharp)
    status: Status = "incomplete" if not is_complete else "zero" if optimum.kind == "zero" else "optimal"
    solution_set = optimum.solution_set if is_complete else "unresolved"
    return Result(
        status,
        solution_set,
        RealNumber(*error, digits, cache(lambda: squared_error().square_root())),
        reporting.in_order(solutions),
        digits,
        problem,
        partial(certificate, problem, search, bits, error, digits),
        reporting.polynomial_of(squared_error),
        partial(
            located_certificate,
            problem,
            (status, solution_set),
            digits,
            lambda: subdivision.Search(problem, Budget()),
        ),
    )


def _error_bounds(
    problem: Problem, pencil: Pencil, optimum: Optimum, target: int
) -> tuple[tuple[Fraction, Fraction], bool]:
    """Return the bounds, and whether more precision could not narrow them to any purpose."""
    denominator, level = problem.entries.denominator, optimum.exact_level
    if level is not None:
        value = pencil.whole_value(level) if level is pencil.floor else level.as_rational()
        root = None if value is None else rational_square_root(value)
        if root is not None:
            return (root / denominator, root / denominator), True
    error = optimum.level.sqrt() / denominator
    least = error if optimum.least is None else optimum.least.nonnegative_part().sqrt() / denominator
    return (max(Fraction(0), bounds(least)[0]), bounds(error)[1]), is_accurate(error, target)


def _solution(
    found: Match, numbers: list[arb | Fraction], digits: int, exact: Callable[[int], Algebraic]
) -> Solution:
    z, amplitude, c, *ends = (
        reporting.real_number(value, digits, partial(exact, place)) for place, value in enumerate(numbers)
    )
    is_infinite = found.spot.is_reversed and found.spot.rational == 0
    return Solution(Infinity() if is_infinite else z, c, amplitude, (ends[0], ends[1]) if ends else None)


def attains_sigma_1(problem: Problem) -> bool:
    """Whether the least error is proved to equal σ₁ > 0, which no number of digits can show."""
    return Search(Pencil(problem), Budget()).optimum(128).kind == "floor"
