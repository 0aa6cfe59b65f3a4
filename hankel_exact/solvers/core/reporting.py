"""From a solver's balls to the numbers and the notes that users hold."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, cmp_to_key

from flint import acb, arb

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.balls import bounds, geometric_sum, real_ball, squared_modulus
from hankel_exact.numbers.enclosure import ComplexNumber, Infinity, Number, RealNumber
from hankel_exact.numbers.enclosure.intervals import complex_ball
from hankel_exact.numbers.gaussian import Gaussian, rational_square_root
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.results.modes import Mode
from hankel_exact.results.result import GUARD_DIGITS
from hankel_exact.results.solution import Solution
from hankel_exact.results.time_units import MAX_EXPONENT, vanishing
from hankel_exact.solvers.core.outcome import Exact

CONSTANT = "A constant alone is a best fit, so no rate is defined."
UNATTAINED = "No fit attains this error: fits come ever nearer as {}."


def target_bits(problem: Problem, digits: int) -> int:
    """Return the accuracy of reported numbers: enough for every power of z, and for doubles."""
    return bits_for(max(digits, 16) + GUARD_DIGITS) + 8 + problem.guard_bits


def real_number(value: arb | Fraction, digits: int, exact: Exact | None = None) -> RealNumber:
    lower, upper = (value, value) if isinstance(value, Fraction) else bounds(value)
    return RealNumber(lower, upper, digits, None if exact is None else cache(exact))


def number(value: acb | Gaussian, problem: Problem, digits: int, exact: Callable[[int], Algebraic]) -> Number:
    """`exact` gives the real part for 0 and the imaginary part for 1."""
    real = real_number(value.real, digits, lambda: exact(0))
    if problem.field == "real":
        return real
    return ComplexNumber(real, real_number(value.imag, digits, lambda: exact(1)))


def z_of(rate: arb | Fraction, digits: int) -> RealNumber | Infinity:
    """Return exp(rate), or what stands for it where it is too far from 1 to be written."""
    ball = real_ball(rate) if isinstance(rate, Fraction) else rate
    if abs(ball) < MAX_EXPONENT:
        return real_number(ball.exp(), digits)
    return Infinity() if ball > 0 else vanishing(digits)


def limit_in_words(rate: float, count: int = 1) -> str:
    """Say how `count` real modes approach an infinite rate, or the rate 0 beside an offset."""
    rates = "a rate tends" if count == 1 else f"{count} rates tend"
    if rate:
        sign, end = ("+", "last") if rate > 0 else ("-", "first")
        times = "time" if count == 1 else f"{count} times"
        return f"{rates} to {sign}infinity, so as to fit the {end} {times} alone"
    curve = "a straight line" if count == 1 else f"a polynomial of degree {count}"
    return f"{rates} to 0 and amplitudes grow without bound, so as to make {curve} with the offset"


def squared_lengths(shape: tuple[int, int], squared_modulus: arb | acb) -> arb | acb:
    """Return (c / amplitude)² at a finite z."""
    return geometric_sum(squared_modulus, shape[0]) * geometric_sum(squared_modulus, shape[1])


def rational_length(shape: tuple[int, int], z: Gaussian) -> Fraction | None:
    """Return c / amplitude at a rational z, if that is rational too."""
    norm = z.norm()
    rows, columns = (Fraction(count) if norm == 1 else (norm**count - 1) / (norm - 1) for count in shape)
    return rational_square_root(rows * columns)


def solution_of(modes: Iterable[Mode], offset: Number | None, problem: Problem, digits: int) -> Solution:
    """Put the modes in order. One mode alone also gives z, c and the amplitude."""
    ordered = tuple(sorted(modes, key=cmp_to_key(_compare_modes)))
    if len(ordered) != 1:
        return Solution(None, None, None, modes=ordered, offset=offset)
    [mode] = ordered
    return Solution(mode.z, _coefficient(mode, problem, digits), mode.amplitude, modes=ordered, offset=offset)


def _coefficient(mode: Mode, problem: Problem, digits: int) -> Number:
    """Return c: the amplitude times the lengths of the vectors of powers."""
    with working_precision(target_bits(problem, digits) + 48):
        if problem.times is not None and mode.rate is not None:
            doubled = 2 * mode.rate._ball() / problem.times.denominator
            square = sum((doubled * time).exp() for time in problem.times.real.ravel().tolist())
        elif isinstance(mode.z, Infinity):
            return mode.amplitude
        else:
            square = squared_lengths(problem.shape, squared_modulus(complex_ball(mode.z._box())))
        c = complex_ball(mode.amplitude._box()) * acb(square).real.sqrt()
    real = real_number(c.real, digits)
    return real if problem.field == "real" else ComplexNumber(real, real_number(c.imag, digits))


def in_order(solutions: Iterable[Solution]) -> tuple[Solution, ...]:
    """Sort by their modes: by falling real part of z, then by falling imaginary part; ∞ is last."""

    def compare(first: Solution, second: Solution) -> int:
        return next(filter(None, map(_compare_modes, first.modes, second.modes)), 0)

    return tuple(sorted(solutions, key=cmp_to_key(compare)))


def _compare_modes(first: Mode, second: Mode) -> int:
    z, w = first.z, second.z
    if isinstance(z, Infinity) or isinstance(w, Infinity):
        return z.is_infinite - w.is_infinite or first.power - second.power
    # Real parts that overlap count as equal, as in a conjugate pair.
    return _order(w.real, z.real) or _order(w.imag, z.imag) or first.power - second.power


def _order(first: RealNumber, second: RealNumber) -> int:
    return (first.lower > second.upper) - (first.upper < second.lower)


def error_bounds(
    problem: Problem, lower: Fraction, upper: Fraction, digits: int
) -> tuple[Fraction, Fraction]:
    """From bounds on the squared error."""
    if lower == upper and (root := rational_square_root(lower)) is not None:
        return root, root
    with working_precision(target_bits(problem, digits) + 32):
        return bounds(real_ball(lower).sqrt())[0], bounds(real_ball(upper).sqrt())[1]
