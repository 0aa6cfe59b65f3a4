"""From a point and its amplitudes to the numbers of a solution."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from flint import acb

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.balls import is_accurate, power, real_ball, squared_modulus
from hankel_exact.numbers.enclosure import ComplexNumber, Infinity, Number
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.problems.problem import Problem
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.optimum import Amplitudes

Value: TypeAlias = acb | Gaussian


def values_of(
    problem: Problem, unit: Fraction, point: ProjectivePoint, amplitudes: Amplitudes
) -> list[Value]:
    """Return z (0 for ∞), the amplitude and c; then, if c is not unique, its range or its disc."""
    x = point.coordinate
    inverts, scale = point.is_reversed and not x.is_zero(), real_ball(unit)
    shift = power(x, problem.last_power) if inverts else acb(1)
    length = reporting.squared_lengths(problem.shape, squared_modulus(x)).sqrt() * scale
    factor = length * (power(x / abs(x), problem.last_power) if inverts else acb(1))
    z: Value = 1 / x if inverts else x
    amplitude: Value = amplitudes.listed * shift * scale
    c: Value = amplitudes.listed * factor
    if point.rational is not None:
        z = point.rational**-1 if inverts else point.rational
        if amplitudes.rational is not None:
            amplitude = (
                amplitudes.rational * point.rational ** (inverts * problem.last_power) * Gaussian(unit)
            )
            exact_length = reporting.rational_length(problem.shape, z)
            c = c if exact_length is None else amplitude * Gaussian(exact_length)
    disc = [] if amplitudes.disc is None else [amplitudes.disc[0] * factor, acb(amplitudes.disc[1] * length)]
    if disc and problem.field == "real":
        disc = [disc[0] - disc[1], disc[0] + disc[1]]
    if amplitudes.ends is not None:
        disc = sorted((end * factor for end in amplitudes.ends), key=lambda end: end.real.mid())
    return [z, amplitude, c, *disc]


def are_accurate(values: list[Any], bits: int, is_real: bool) -> bool:
    if (
        not is_real and len(values) > 3 and values[3].contains(0)
    ):  # A centre counts its digits from the radius.
        values = [*values[:3], values[3] + values[4], values[4]]
    return all(isinstance(x, Gaussian) or is_accurate(x, bits) for x in values)


def solution_from(
    problem: Problem,
    point: ProjectivePoint,
    values: list[Value],
    digits: int,
    exact: Callable[[int], Algebraic] | None,
) -> Solution:
    """`exact` gives the exact form of the value at an index."""
    numbers: list[Number] = []
    for index, value in enumerate(values):
        real = reporting.real_number(value.real, digits, exact and partial(exact, index))
        numbers.append(
            real
            if problem.field == "real"
            else ComplexNumber(real, reporting.real_number(value.imag, digits))
        )
    z, amplitude, c, *rest = numbers
    solution = Solution(Infinity() if point.is_infinite else z, c, amplitude)
    if rest and problem.field == "real":
        return replace(solution, c_range=(rest[0].real, rest[1].real))
    return replace(solution, c_disc=(rest[0], rest[1].real)) if rest else solution
