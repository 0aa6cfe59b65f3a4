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
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.subdivision.optimum import Amplitudes, Optimum, Point
from hankel_exact.solvers.spectral.subdivision.proof import certificate, located_digits, located_radii
from hankel_exact.solvers.spectral.subdivision.search import Search

Value: TypeAlias = acb | Gaussian


def solve_by_subdivision(
    problem: Problem, digits: int, budget: Budget, is_last_resort: bool = True
) -> Result:
    """Unless it is the last resort, raise `Inconclusive` where doubles do not give a complete answer."""
    budget.report("finding the singular values")
    search = Search(problem, budget, is_last_resort)
    optimum, numbers, error = _sharp_optimum(problem, search, digits)
    if not (is_last_resort or optimum.solution_set == "finite"):
        raise Inconclusive("doubles do not settle it")
    budget.lift()
    unit = Fraction(1, problem.entries.denominator**2)
    squared_error = cache(lambda: _exact_level(search, optimum).affine(unit))
    pairs = zip(optimum.matches, numbers, strict=True)
    status: Status = optimum.kind if optimum.kind in ("zero", "incomplete") else "optimal"
    return Result(
        status,
        optimum.solution_set,
        RealNumber(*error, digits, cache(lambda: squared_error().square_root())),
        reporting.in_order(_solution(problem, point, values, digits) for (point, _), values in pairs),
        digits,
        problem,
        partial(certificate, problem, optimum, digits),
        reporting.polynomial_of(squared_error),
        partial(located_certificate, problem, (status, optimum.solution_set), digits, lambda: search),
    )


def _sharp_optimum(
    problem: Problem, search: Search, digits: int
) -> tuple[Optimum, list[list[Value]], tuple[Fraction, Fraction]]:
    """Return an optimum whose numbers all have the digits, with those and the bounds on the error."""
    target = reporting.target_bits(problem, digits)
    bits, most = target + 16, 3 * target + 8 * search.space.grams.branches[0].exponent
    optimum = search.optimum(bits)
    while True:
        with working_precision(bits + 32):
            numbers = [_numbers(problem, *match) for match in optimum.matches]
            lower, upper = optimum.error_bounds(problem)
            is_sharp = (upper - lower) * 2**target <= upper and all(_are_sharp(n, target) for n in numbers)
        may_be_near_tie = optimum.kind == "above" and optimum.solution_set == "unresolved" and bits < most
        if optimum.kind == "incomplete" or (is_sharp and not may_be_near_tie):
            return optimum, numbers, (lower, upper)
        if bits < most:
            optimum = search.optimum(bits := 2 * bits)
        elif optimum.kind == "zero" and optimum.matches:
            optimum = replace(optimum, matches=[], solution_set="unresolved")
        else:
            optimum = search.bounds(target + 16)


def _are_sharp(numbers: list[Any], bits: int) -> bool:
    if len(numbers) > 3 and numbers[3].contains(0):  # A centre counts its digits from the radius.
        numbers = [*numbers[:3], numbers[3] + numbers[4], numbers[4]]
    return all(isinstance(x, Gaussian) or is_accurate(x, bits) for x in numbers)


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
    optimum = _sharp_optimum(problem, search, digits)[0]
    if optimum.kind != "incomplete":
        claimed_digits = located_digits(optimum, digits)
        optimum = _sharp_optimum(problem, search, claimed_digits)[0]
    if optimum.kind == "incomplete":
        raise NotLocated("the error is too flat about an optimum")
    return certificate(problem, optimum, claimed_digits, located_radii(optimum, digits, claimed_digits))


def _exact_level(search: Search, optimum: Optimum) -> Algebraic:
    try:
        if optimum.exact_level is not None or optimum.kind == "floor":
            return optimum.exact_level or search.space.eigenspaces.pencil.floor
    except Inconclusive:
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
