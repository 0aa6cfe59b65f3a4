"""From the search's optimum to a result."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import Any, TypeAlias

from flint import acb, arb

from hankel_exact.errors import ExactUnavailable, NotLocated
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.balls import complex_ball, is_accurate, power, squared_modulus
from hankel_exact.numbers.enclosure import ComplexNumber, Infinity, Number, RealNumber
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import Result, SolutionSet, Status
from hankel_exact.results.solution import Solution
from hankel_exact.solvers import reporting
from hankel_exact.solvers.effort import Effort, GaveUp
from hankel_exact.solvers.spectral.subdivision.optimum import Amplitudes, Optimum, Point
from hankel_exact.solvers.spectral.subdivision.proof import certificate, located_digits, located_radii
from hankel_exact.solvers.spectral.subdivision.search import Search

MAX_DOUBLINGS = 3

Value: TypeAlias = acb | Gaussian


def solve_by_subdivision(
    problem: Problem, digits: int, effort: Effort, is_last_resort: bool = True
) -> Result:
    """Unless it is the last resort, raise `GaveUp` where doubles do not give a complete answer."""
    effort.report("finding the singular values")
    search, target = Search(problem, effort, is_last_resort), reporting.target_bits(problem, digits)
    for doublings in range(MAX_DOUBLINGS + 1):
        optimum = search.optimum(bits := (target + 16) << doublings)
        with working_precision(bits + 32):
            numbers = [_numbers(problem, *match) for match in optimum.matches]
            error = optimum.error_bounds(problem)
            is_narrow = (error[1] - error[0]) * 2**target <= error[1]
            is_sharp = [all(isinstance(x, Gaussian) or is_accurate(x, target) for x in n) for n in numbers]
        may_be_near_tie = optimum.kind == "above" and optimum.solution_set == "unresolved" and doublings < 2
        if optimum.kind == "incomplete" or (is_narrow and all(is_sharp) and not may_be_near_tie):
            break
    is_complete = optimum.kind != "incomplete" and is_narrow and all(is_sharp)
    if not (is_last_resort or (is_complete and optimum.solution_set == "finite")):
        raise GaveUp("doubles do not settle it")
    effort.lift()

    squared_error = cache(
        lambda: _exact_level(search, optimum).affine(Fraction(1, problem.entries.denominator**2))
    )
    solutions = [
        _solution(problem, point, values, digits)
        for (point, _), values, is_listed in zip(optimum.matches, numbers, is_sharp, strict=True)
        if is_listed
    ]
    status: Status = "incomplete" if not is_complete else "zero" if optimum.kind == "zero" else "optimal"
    solution_set = optimum.solution_set if is_complete else "unresolved"
    return Result(
        status,
        solution_set,
        RealNumber(*error, digits, cache(lambda: squared_error().square_root())),
        reporting.in_order(solutions),
        digits,
        problem,
        partial(certificate, problem, optimum, digits),
        reporting.polynomial_of(squared_error),
        partial(located_certificate, problem, (status, solution_set), digits, lambda: search),
    )


def located_certificate(
    problem: Problem, kinds: tuple[Status, SolutionSet], digits: int, get_search: Callable[[], Search]
) -> dict[str, Any]:
    if kinds[0] == "zero":
        raise NotLocated("the zero matrix is optimal, and it has every z")
    if kinds[1] == "continuum":
        raise NotLocated("the optimal z form a continuum")
    if kinds[0] == "incomplete":
        raise NotLocated("the result is incomplete, so its optima are not known")
    search = get_search()
    search.space.is_last_resort = True
    optimum = search.optimum(reporting.target_bits(problem, digits) + 16)
    if optimum.kind != "incomplete":
        claimed_digits = located_digits(optimum, digits)
        optimum = search.optimum(reporting.target_bits(problem, claimed_digits) + 16)
    if optimum.kind == "incomplete":
        raise NotLocated("the error is too flat about an optimum")
    return certificate(problem, optimum, claimed_digits, located_radii(optimum, digits, claimed_digits))


def _exact_level(search: Search, optimum: Optimum) -> Algebraic:
    try:
        if optimum.exact_level is not None or optimum.kind == "floor":
            return optimum.exact_level or search.space.eigenspaces.pencil.floor
    except GaveUp:
        raise ExactUnavailable("the exact form would take minutes or more; use the bounds") from None
    raise ExactUnavailable("no exact form is known for this error; use its bounds")


def _numbers(problem: Problem, point: Point, amplitudes: Amplitudes) -> list[Value]:
    """Return z (0 for ∞), the amplitude, c, and the centre and radius of all c if there are several."""
    x = point.z if point.rational is None else complex_ball(point.rational)
    inverts, denominator = point.is_reversed and not x.is_zero(), problem.entries.denominator
    shift = power(x, problem.last_power) if inverts else acb(1)
    length = reporting.squared_lengths(problem.shape, squared_modulus(x)).sqrt() / denominator
    factor = length * (power(x / abs(x), problem.last_power) if inverts else acb(1))
    z: Value = 1 / x if inverts else x
    amplitude: Value = amplitudes.listed * shift / denominator
    c: Value = amplitudes.listed * factor
    if point.rational is not None:
        z = point.rational**-1 if inverts else point.rational
        if amplitudes.rational is not None:
            amplitude = (
                amplitudes.rational
                * point.rational ** (inverts * problem.last_power)
                / Gaussian.of(denominator)
            )
            exact_length = reporting.rational_length(problem.shape, z)
            c = c if exact_length is None else amplitude * Gaussian(exact_length)
    disc = [] if amplitudes.disc is None else [amplitudes.disc[0] * factor, acb(amplitudes.disc[1] * length)]
    if disc and problem.field == "real":
        disc = [disc[0] - disc[1], disc[0] + disc[1]]
    return [z, amplitude, c, *disc]


def _solution(problem: Problem, point: Point, values: list[Value], digits: int) -> Solution:
    part: Callable[[arb | Fraction], RealNumber] = partial(reporting.real_number, digits=digits)
    numbers: list[Number] = [
        part(value.real) if problem.field == "real" else ComplexNumber(part(value.real), part(value.imag))
        for value in values
    ]
    z, amplitude, c, *rest = numbers
    solution = Solution(Infinity() if point.is_reversed and point.z.is_zero() else z, c, amplitude)
    if rest and problem.field == "real":
        return replace(solution, c_range=(rest[0].real, rest[1].real))
    return replace(solution, c_disc=(rest[0], rest[1].real)) if rest else solution
