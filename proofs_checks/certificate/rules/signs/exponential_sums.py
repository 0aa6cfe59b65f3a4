"""Prove that an exponential sum is nowhere positive on an interval of rates or on a half-line."""

from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate, pairwise, zip_longest
from math import inf
from typing import NamedTuple

from proofs_checks.certificate.core.cover import cover
from proofs_checks.certificate.core.exponentials import decays
from proofs_checks.certificate.core.numbers import ZERO, Rational, lcm
from proofs_checks.certificate.core.polynomials import multiply
from proofs_checks.certificate.core.reading import require
from proofs_checks.certificate.core.vectors import Matrix, Vector, combine, height, products, quotients
from proofs_checks.certificate.rules.signs.kernels import ORDER, is_nonpositive, taylor_rows, taylor_sums
from proofs_checks.certificate.rules.signs.statement import Rate

MAX_HALVINGS = 64
CACHED_SAMPLES = 400_000
"""The tables that are kept, times their length."""
WRONG_SIGN = "a hint's exponential sum is not proved to have its sign"

Piece = tuple[Rational, Rate, int]
"""Two ends, and the number of halvings that led to it."""


class Axis:
    """Rising times, as integers over a denominator, with the tables that all sums at these times share."""

    def __init__(self, times: Vector, denominator: int) -> None:
        self.times, self.denominator = times, denominator
        cached = lru_cache(CACHED_SAMPLES // len(times) + 8)
        self.lags: Callable[[int, int], Vector] = cached(self._lags)
        self.decays: Callable[[int, int, Rational, int], Vector] = cached(self._decays)
        self.taylor_rows: Callable[..., Matrix] = cached(self._taylor_rows)

    def _lags(self, side: int, first: int) -> Vector:
        times = self.times[::-side][first:]
        return [abs(time - times[0]) for time in times]

    def _decays(self, side: int, first: int, rate: Rational, bits: int) -> Vector:
        return decays(rate / self.denominator, self.lags(side, first), bits)

    def _taylor_rows(self, side: int, first: int, rates: tuple[Rational, ...], bits: int) -> Matrix:
        centre, radius, least = (rate / self.denominator for rate in rates)
        return taylor_rows(self.lags(side, first), centre, radius, least, bits)

    def times_nodes(self, vector: Vector, nodes: tuple[Rational, ...]) -> Vector:
        """Multiply by Π(t - node), up to a positive factor that depends on the nodes alone."""
        for node in nodes:
            top, bottom = (node * self.denominator).as_integer_ratio()
            vector = products(vector, combine([bottom, -top], [self.times, [1] * len(vector)]))
        return vector


class Sum(NamedTuple):
    """g + Σ x_k·h_k + x_k²·f_k for all |x_k| ≤ 1, where each function is Σ coefficient·e^(rate·t)."""

    vectors: Matrix
    """The coefficients of g, h_0, f_0, h_1, f_1, ..."""
    own: tuple[int, Rational, Rational] | None
    """(k, centre, radius), if x_k is (rate - centre)/radius and no other number."""
    touches: list[Rational]


def require_nonpositive(axis: Axis, function: Sum, low: Rate, high: Rate, seen: set[object]) -> None:
    """`seen` holds the pieces of this function that earlier calls proved."""
    if low < 0:
        _Side(axis, function, -1, seen).prove(max(-high, ZERO), -low)
    if high > 0 or low == 0:
        _Side(axis, function, 1, seen).prove(max(low, ZERO), high)


class _Side:
    """For the rates side·p with p ≥ 0, a sum is a positive multiple of Σ coefficient·e^(-p·lag)."""

    def __init__(self, axis: Axis, function: Sum, side: int, seen: set[object]) -> None:
        vectors = [vector[::-side] for vector in function.vectors]
        self.first = next((i for i, row in enumerate(zip(*vectors, strict=True)) if any(row)), -1)
        self.axis, self.side, self.seen, self.own = axis, side, seen, function.own
        self.vectors = [vector[self.first :] for vector in vectors]
        self.touches = [ZERO, *(side * touch for touch in function.touches)]
        self.sizes = [sum(map(abs, vector)) for vector in self.vectors]
        self.leading = _worst([vector[0] for vector in self.vectors])
        self.bits = (height(self.sizes) - self.leading.bit_length()) // 64 * 64 + 128

    def prove(self, low: Rate, high: Rate) -> None:
        if self.first >= 0 and not isinstance(low, float):
            knots = [low, *sorted({touch for touch in self.touches if low < touch < high})]
            cover([(*ends, 0) for ends in zip(knots, [*knots[1:], high], strict=True)], self._split)

    def _split(self, piece: Piece) -> list[Piece]:
        low, high, halvings = piece
        if (key := (self.side, low, high)) in self.seen:
            return []
        self.seen.add(key)  # Should it fail, nothing more is asked.
        scale = max(low, Rational(self.axis.denominator, self.axis.lags(self.side, self.first)[-1] or 1))
        if isinstance(high, float) or high > 2 * scale:
            if self._has_nonpositive_partial_sums(low):
                return []
            require(high < inf or self.leading < 0, WRONG_SIGN)
            cut = 2 * _power_of_two(scale)
            return [(low, cut, halvings), (cut, high, halvings)]
        if self._has_nonpositive_majorant(low, high):
            return []
        require(low < high and halvings < MAX_HALVINGS, WRONG_SIGN)
        unit = _power_of_two((high - low) / 2)  # Round knots let other sums share the tables.
        cut = unit * round((low + high) / (2 * unit))
        return [(low, cut, halvings + 1), (cut, high, halvings + 1)]

    def _has_nonpositive_partial_sums(self, rate: Rational) -> bool:
        """By Abel's summation, the sum is then ≤ 0 for all faster decays."""
        values = self.axis.decays(self.side, self.first, rate, self.bits)
        sums = [accumulate(products(vector, values)) for vector in self.vectors]
        worst = sums[0] if len(sums) == 1 else map(_worst, zip(*sums, strict=True))
        return max(worst) + (2 * sum(self.sizes) if rate else 0) <= 0

    def _has_nonpositive_majorant(self, low: Rational, high: Rational) -> bool:
        """Expand about an end that is near a touch, where the remainder must vanish, or else the middle."""
        near = (high - low) / 8
        ends = (end for end in (low, high) for touch in self.touches if abs(end - touch) <= near)
        centre = next(ends, (low + high) / 2)
        radius, bits = max(high - centre, centre - low), self.bits
        while True:
            rows = self.axis.taylor_rows(self.side, self.first, (centre, radius, low), bits)
            models = [self._taylor_model(k, rows, bits, centre) for k in range(len(self.vectors))]
            if not radius:  # A point has no Taylor series.
                models = [(middles[:1], [errors[0], 0]) for middles, errors in models]
            middles, errors = models[0]
            value, error = next(((c, e) for c, e in zip(middles, errors, strict=False) if e), (0, 0))
            if abs(value) >= error << 32 or not any(errors[:-1]):
                break
            bits = max(2 * bits, height(self.sizes) // 64 * 64 + 128)
        steps = [-radius] * (low < centre) + [radius] * (centre < high or not radius)
        if all(is_nonpositive(self._majorant(models, centre, step)) for step in steps):
            return True
        at_centre = self._majorant([(middles[:1], [0]) for middles, _ in models], centre, ZERO)[0]
        require(at_centre <= 8 * sum(self.sizes), WRONG_SIGN)  # Beyond rounding, so no halving would help.
        return False

    def _taylor_model(self, k: int, rows: Matrix, bits: int, centre: Rational) -> tuple[Vector, Vector]:
        """Return c and e such that sum k at centre - x·radius is within Σ e_j·|x|^j of Σ c_j·x^j."""
        *middles, remainder = taylor_sums(self.vectors[k], rows, bits)
        errors, terms = [2 * self.sizes[k]] * ORDER + [2 * self.sizes[k] + remainder], self.vectors[k]
        for j in range(0 if centre else ORDER):  # At the rate 0 the moments are exact.
            if sum(terms):
                break
            middles[j], errors[j], terms = 0, 0, products(terms, self.axis.lags(self.side, self.first))
        return middles, errors

    def _majorant(self, models: list[tuple[Vector, Vector]], centre: Rational, step: Rational) -> Vector:
        """Return a polynomial that bounds the sum at centre + x·step from above, for 0 ≤ x ≤ 1."""
        if step > 0:
            models = [([-c if j % 2 else c for j, c in enumerate(middles)], e) for middles, e in models]
        (g, error), *moving = models
        terms = [g, error]
        for k, ((h, h_error), (f, f_error)) in enumerate([*pairwise(moving)][::2]):
            if self.own and self.own[0] == k:
                line = [(self.side * centre - self.own[1]) / self.own[2], self.side * step / self.own[2]]
                terms += [_quadratic_along(line, h, f), _quadratic_along([*map(abs, line)], h_error, f_error)]
            else:
                terms.append(_largest_quadratic(_added([*map(abs, h)], h_error), _added(f, f_error)))
        return _added(*terms)


def _added(*polynomials: Vector) -> Vector:
    return list(map(sum, zip_longest(*polynomials, fillvalue=0)))


def _worst(values: Vector | tuple[int, ...]) -> int:
    """Bound g + Σ x_k·h_k + x_k²·f_k."""
    return values[0] + sum(map(abs, values[1::2])) + sum(f for f in values[2::2] if f > 0)


def _quadratic_along(line: list[Rational], h: Vector, f: Vector) -> Vector:
    """Bound y·h + y²·f, where y is the line."""
    unit = lcm(line[0].denominator, line[1].denominator)
    y = [(c * unit).numerator for c in line]
    return _divided_up(multiply(y, combine([unit, 1], [h, multiply(y, f)])), unit**2)


def _largest_quadratic(size: Vector, f: Vector) -> Vector:
    """Bound y·h + y²·f for |y| ≤ 1, where |h| ≤ size: by |h| + max(f, 0), or by h²/4φ if f ≤ -φ."""
    positive = [max(c, 0) for c in f]
    linear, curvature = _added(size, positive), -f[0] - sum(positive[1:])
    if curvature <= 0:
        return linear
    return min(linear, _divided_up(multiply(size, size), 4 * curvature), key=sum)


def _divided_up(polynomial: Vector, divisor: int) -> Vector:
    return [-c for c in quotients(polynomial, [-divisor] * len(polynomial))]


def _power_of_two(value: Rational) -> Rational:
    """Return the largest that is at most the value."""
    power = Rational(2) ** (value.numerator.bit_length() - value.denominator.bit_length())
    return power if power <= value else power / 2
