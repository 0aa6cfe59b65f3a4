"""Finitely many vectors whose positive sums hold factor·exp(rate·t) for all rates of an interval.

They are computed in doubles, with proved bounds on their errors. A multiplier that is negative on them all,
by more than these errors, has an exponential sum that is negative on the whole interval.
"""

import math
from bisect import bisect_left, bisect_right
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hankel_exact.numbers.doubles import exponentials
from hankel_exact.solvers.real_rates.axis import Axis
from hankel_exact.solvers.real_rates.rows import Array, Interval, Rows

EPSILON = math.ldexp(1, -52)
UNDERFLOW = 1e-280
TERMS = 12
MAX_TRUNCATIONS = 48


class Controls(NamedTuple):
    vectors: Array
    errors: Array
    """For each vector. They also hold the rounding of a dot product with it."""


def rounding_of(rows: Rows) -> float:
    """Return a bound on the relative error of a sum over the rows, of terms that took some products each."""
    return (len(rows.y) + 64) * EPSILON


def expansion(
    rows: Rows, factor: Array, centre: float, radius: float, terms: int, anchor: Fraction
) -> tuple[Array, Array]:
    """Expand factor·exp((centre + x·radius)·lag) in x, for |x| ≤ 1. Lags count from the anchor.

    Return the coefficients by rising power, and a bound on their errors and Lagrange's remainder together.
    """
    lags = rows.lags(anchor) * (factor != 0)
    exponents, steps = centre * lags, radius * lags
    values, envelope = exponentials(np.clip([exponents, exponents + np.abs(steps)], -700, 700))
    coefficients = np.empty((terms + 1, len(lags)))
    coefficients[0] = factor * values * (exponents > -700)
    coefficients[1:] = steps / np.arange(1, terms + 1)[:, None]
    np.cumprod(coefficients, axis=0, out=coefficients)
    share = rounding_of(rows) + 16 * EPSILON * (np.abs(exponents) + np.abs(steps))
    remainder = np.where(exponents > -700, np.minimum(np.abs(steps), 700) ** terms / math.factorial(terms), 1)
    return coefficients[:-1], 1.01 * np.abs(factor) * envelope * (share + remainder) + UNDERFLOW


@cache
def _bernstein(terms: int) -> Array:
    """Row j holds the j-th Bernstein coefficient on [-1, 1] of each power of x."""
    degree = terms - 1

    def coefficient(j: int, k: int) -> float:
        ways = sum((-1) ** i * math.comb(degree - j, i) * math.comb(j, k - i) for i in range(k + 1))
        return float(ways / math.comb(degree, k))

    return np.array([[coefficient(j, k) for k in range(terms)] for j in range(terms)])


def pieces_of(axis: Axis, interval: Interval) -> list[tuple[float, float]]:
    """Cut an interval at the knots, and beyond them at each doubling. A half-line may be left at each end."""
    low, high = map(float, interval)
    cuts = [low, *axis.knots[bisect_right(axis.knots, low) : bisect_left(axis.knots, high)], high]
    while math.isfinite(low) and cuts[1] < 0 and low < 2 * cuts[1] <= -2:
        cuts.insert(1, 2 * cuts[1])
    while math.isfinite(high) and cuts[-2] > 0 and high > 2 * cuts[-2] >= 2:
        cuts.insert(-1, 2 * cuts[-2])
    return list(pairwise(cuts))


def controls_of(rows: Rows, factor: Array, low: float, high: float, moments: int = 0) -> Controls:
    """For one piece. With `moments`, only for multipliers of which so many moments vanish."""
    if not factor.any():
        return Controls(np.zeros((0, len(factor))), np.zeros((0, len(factor))))
    if math.isinf(low) or math.isinf(high):
        return _truncations(rows, factor, high if math.isinf(low) else low)
    terms = 1 if low == high else TERMS
    [anchor] = rows.ends(factor, low + high > 0)
    coefficients, error = expansion(rows, factor, (low + high) / 2, (high - low) / 2, terms, anchor)
    if moments and 0 in (low, high):  # The sum vanishes at 0, so a derivative gives its sign.
        scale = (rows.lags(anchor) * (1 if high > 0 else -1)) ** moments
        coefficients, error = coefficients * scale, error * np.abs(scale)
    return Controls(_bernstein(terms) @ coefficients, np.broadcast_to(error, coefficients.shape))


def _truncations(rows: Rows, factor: Array, edge: float) -> Controls:
    """Beyond the edge a mode falls off faster, so it mixes the truncations of the mode at the edge (Abel)."""
    ends = rows.ends(factor, edge > 0, MAX_TRUNCATIONS)
    [values], error = expansion(rows, factor, edge, 0, 1, ends[0])
    ends = [end for end in ends if abs(edge * (end - ends[0])) < 40]
    kept = np.array([rows.lags(end) * math.copysign(1, edge) >= 0 for end in ends])
    errors = error * kept
    errors[-1] = error + np.abs(values) * ~kept[-1]
    return Controls(values * kept, errors)
