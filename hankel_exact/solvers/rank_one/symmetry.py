"""Rotations, reflections and inversions that leave φ unchanged. They prove most ties at any size."""

from collections.abc import Iterator
from math import gcd

from flint import acb

from hankel_exact.numbers.algebra.progressions import Term, common_ratio, roots
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.rank_one.quotient import Quotient


def turn_of(quotient: Quotient, invert: bool, conjugate: bool) -> Gaussian | None:
    """Return w such that ω^g = w makes φ(ω·z') = φ(z), with z' = z inverted and conjugated as asked."""
    other = quotient.reversed if invert else quotient
    if other.weights != quotient.weights or other.support != quotient.support:
        return None

    def ratio(k: int) -> Term:
        a, b, x, y = (
            quotient.real[k],
            quotient.imag[k],
            other.real[k],
            other.imag[k] * (-1 if conjugate else 1),
        )
        return k, x * a + y * b, y * a - x * b, a * a + b * b

    found = common_ratio(map(ratio, other.support))
    return found[1] if found is not None and found[1].norm() == 1 else None


def images(quotient: Quotient, is_reversed: bool, point: acb) -> Iterator[tuple[bool, acb]]:
    """Yield points at which φ has the same value. Each is given as (is it 1/z, its coordinate)."""
    chart = quotient.reversed if is_reversed else quotient
    order = gcd(*(k - chart.support[0] for k in chart.support)) or 2
    for invert in (False, True):
        for conjugate in (False, True)[: 1 + chart.is_complex]:
            turn = turn_of(chart, invert, conjugate)
            if turn is not None:
                base = point.conjugate() if conjugate else point
                for root in roots(turn, order, real=not chart.is_complex):
                    yield is_reversed != invert, base / root if invert else base * root
