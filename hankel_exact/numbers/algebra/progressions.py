"""Exact geometric progressions with gaps, and the roots of their ratios."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from math import lcm

from flint import acb, arb, fmpq

from hankel_exact.numbers.balls import complex_ball, midpoint
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision

Term = tuple[int, int, int, int]
"""An index, and its value (real + i·imag) / divisor."""


def _power_near(base: Gaussian, exponent: int, target: Gaussian) -> Gaussian | None:
    """Return base**exponent, or None if it is far too long to divide `target` as one progression would."""
    return base**exponent if exponent * (base.height() - 1) <= 8 * target.height() + 64 else None


def common_ratio(terms: Iterable[Term]) -> tuple[int, Gaussian] | None:
    """Return (g, w) if each term has value = first value · w^((index - first index) / g).

    g is the greatest common divisor of the gaps: 0 for a single term. No value may be zero.
    """
    gap, ratio = 0, Gaussian.of(1)
    steps: dict[int, tuple[int, int, int]] = {}  # Integers check a gap seen before far more quickly.
    for (start, a, b, c), (end, x, y, d) in pairwise(terms):
        real, imag, divisor = (x * a + y * b) * c, (y * a - x * b) * c, (a * a + b * b) * d
        if end - start in steps:
            p, q, r = steps[end - start]
            if (real * r, imag * r) != (p * divisor, q * divisor):
                return None
            continue
        steps[end - start] = real, imag, divisor
        other_gap, other_ratio = end - start, Gaussian(Fraction(real, divisor), Fraction(imag, divisor))
        while gap:  # Euclid's algorithm on the gaps, carrying the ratios along.
            part = _power_near(ratio, other_gap // gap, other_ratio)
            if part is None:
                return None
            (gap, ratio), (other_gap, other_ratio) = (other_gap % gap, other_ratio / part), (gap, ratio)
        if ratio != Gaussian.of(1):
            return None
        gap, ratio = other_gap, other_ratio
    return gap, ratio


def roots(value: Gaussian, order: int, *, real: bool) -> list[acb]:
    """Enclose all complex, or all real, roots of this order of a value other than zero."""
    ball = complex_ball(value)
    if real:
        size = acb(abs(ball.real).root(order))
        signs = [] if value.imag else [s for s in (1, -1) if s**order * value.real > 0]
        return [sign * size for sign in signs]
    if order == 1:
        return [ball]
    size = abs(ball).root(order)
    if value.imag:
        return [size * acb((ball.arg() / arb.pi() + 2 * k) / order).exp_pi_i() for k in range(order)]
    turns = [fmpq(2 * k + (value.real < 0), order) for k in range(order)]
    return [size * acb(arb.cos_pi_fmpq(turn), arb.sin_pi_fmpq(turn)) for turn in turns]


def rational_roots(value: Gaussian, order: int, *, real: bool) -> list[Gaussian | None]:
    """Return, in the order of `roots`, each root that is rational, and None for the others."""
    if order == 1:
        return [value] * (not (real and value.imag))
    denominator, found = lcm(value.real.denominator, value.imag.denominator), []
    with working_precision(4 * value.height() + 64):
        for ball in roots(value, order, real=real):
            parts = (ball * denominator).real, (ball * denominator).imag
            guess = Gaussian(*(Fraction(round(midpoint(part)), denominator) for part in parts))
            found.append(
                guess if all(part.contains_integer() for part in parts) and guess**order == value else None
            )
    return found
