"""From a solver's balls to the numbers that users hold."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, cmp_to_key

from flint import acb, arb

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.balls import bounds, geometric_sum
from hankel_exact.numbers.enclosure import ComplexNumber, Infinity, Number, RealNumber
from hankel_exact.numbers.gaussian import Gaussian, rational_square_root
from hankel_exact.numbers.precision import bits_for
from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import GUARD_DIGITS
from hankel_exact.results.solution import Solution

Exact = Callable[[], Algebraic]
"""Computes a number's exact form, or raises `ExactUnavailable`."""


def target_bits(problem: Problem, digits: int) -> int:
    """Return the accuracy of reported numbers: enough for every power of z, and for doubles."""
    return bits_for(max(digits, 16) + GUARD_DIGITS) + 8 + problem.last_power.bit_length()


def real_number(value: arb | Fraction, digits: int, exact: Exact | None = None) -> RealNumber:
    lower, upper = (value, value) if isinstance(value, Fraction) else bounds(value)
    return RealNumber(lower, upper, digits, None if exact is None else cache(lambda: exact().to_sympy()))


def number(value: acb | Gaussian, problem: Problem, digits: int, exact: Callable[[int], Algebraic]) -> Number:
    """`exact` gives the real part for 0 and the imaginary part for 1."""
    real = real_number(value.real, digits, lambda: exact(0))
    if problem.field == "real":
        return real
    return ComplexNumber(real, real_number(value.imag, digits, lambda: exact(1)))


def squared_lengths(shape: tuple[int, int], squared_modulus: arb | acb) -> arb | acb:
    """Return (c / amplitude)² at a finite z."""
    return geometric_sum(squared_modulus, shape[0]) * geometric_sum(squared_modulus, shape[1])


def rational_length(shape: tuple[int, int], z: Gaussian) -> Fraction | None:
    """Return c / amplitude at a rational z, if that is rational too."""
    norm = z.norm()
    rows, columns = (Fraction(count) if norm == 1 else (norm**count - 1) / (norm - 1) for count in shape)
    return rational_square_root(rows * columns)


def in_order(solutions: Iterable[Solution]) -> tuple[Solution, ...]:
    """Sort by falling real part of z, then by falling imaginary part; ∞ is last."""

    def compare(first: Solution, second: Solution) -> int:
        z, w = first.z, second.z
        if isinstance(z, Infinity) or isinstance(w, Infinity):
            return z.is_infinite - w.is_infinite
        # Real parts that overlap count as equal, as in a conjugate pair.
        return _order(w.real, z.real) or _order(w.imag, z.imag)

    return tuple(sorted(solutions, key=cmp_to_key(compare)))


def _order(first: RealNumber, second: RealNumber) -> int:
    return (first.lower > second.upper) - (first.upper < second.lower)


def polynomial_of(exact: Exact) -> Callable[[], list[int]]:
    return lambda: [int(coefficient) for coefficient in exact().minimal_polynomial.coeffs()]
