"""Bounds on φ: in a cell of rates by Taylor's theorem, and beyond the cells by the first or last time."""

from bisect import bisect_right
from math import floor
from operator import index, sub
from typing import NamedTuple

from proofs_checks.certificate.core.exponentials import decays
from proofs_checks.certificate.core.numbers import Integer, Rational
from proofs_checks.certificate.core.polynomials import multiply
from proofs_checks.certificate.core.rejection import require
from proofs_checks.certificate.core.vectors import combine, dot, moments, products
from proofs_checks.certificate.rules.rates.samples import Samples


class Cell(NamedTuple):
    """The rates centre + x·radius with |x| ≤ 1, for each step of the times' numerators."""

    centre: Rational
    radius: Rational
    order: int
    bits: int


class Series(NamedTuple):
    """At each x, a function is Σ c_j·x^j with |c_j - middles[j]| ≤ radii[j]."""

    middles: list[int]
    radii: list[int]

    def squared(self) -> "Series":
        sizes = list(map(abs, self.middles))
        outer = [size + radius for size, radius in zip(sizes, self.radii, strict=True)]
        middles, most, least = (multiply(row, row) for row in (self.middles, outer, sizes))
        return Series(middles, list(map(sub, most, least)))


def combination(*terms: tuple[int, Series]) -> Series:
    factors, series = zip(*terms, strict=True)
    middles, radii = zip(*series, strict=True)
    return Series(combine(factors, middles), combine(list(map(abs, factors)), radii))


def quotient(samples: Samples, sign: int, cell: Cell) -> tuple[Series, Series]:
    """(X) Return one positive multiple of a² and of D. Where both vanish at the centre, over x²."""
    rate, radius, order = abs(cell.centre), cell.radius, int(cell.order)
    require(radius <= rate or radius * samples.span <= 1, "a cell about the rate 0 is too wide")
    lags, centred, weights, signs = samples.seen_from(cell.centre > 0, sign)
    if rate > 2 * radius:  # A later sample adds less than 2^-bits of its coefficient to any term.
        lags = lags[: bisect_right(lags, index(floor(cell.bits / (rate - 2 * radius))))]
    work = cell.bits + order * floor(2 * radius * lags[-1] + 1).bit_length() + 8
    values = decays(rate, lags, work)
    growth = 3 if radius > rate else 1
    envelope = [growth * (value + 2) for value in decays(max(rate - radius, Rational(0)), lags, work)]
    numerator, denominator = (radius if cell.centre <= 0 else -radius).as_integer_ratio()

    def series(factors: list[int], power: int) -> Series:
        """Expand 2^bits·Σ factors·|v|^power."""
        terms, sizes = factors, list(map(abs, factors))
        for _ in range(power):
            terms, sizes = products(terms, values), products(sizes, envelope)
        sums = moments(terms, lags, range(order)) + moments(sizes, lags, range(order, order + 1))
        middles, top, bottom = [], Integer(1), Integer(1) << power * work - cell.bits
        for j, total in enumerate(sums, 1):
            middles.append(int(total * top // bottom))
            top, bottom = top * (power * numerator), bottom * (j * denominator)
        rounding = 2 * sum(map(abs, factors)) + 1
        return Series([*middles[:-1], 0], [rounding] * order + [rounding + abs(middles[-1]) + 1])

    top = series(products(centred, signs), 1).squared()
    parts = [(samples.total_weight**2 << cell.bits, series(weights, 2))]
    if samples.has_offset:
        parts.append((-samples.total_weight, series(products(weights, signs), 1).squared()))
    dropped = 2 * (samples.has_offset and not rate and min(signs) > 0)
    first, second = (
        Series(middles[dropped:], radii[dropped:]) for middles, radii in (top, combination(*parts))
    )
    return first, second


def tail_bound(samples: Samples, sign: int, start: Rational, bits: int) -> Rational:
    """(F) Bound φ for the rates beyond `start`, where the first or the last time outweighs the others."""
    lags, centred, weights, signs = samples.seen_from(start > 0, sign)
    sizes = [value + 2 for value in decays(abs(start), lags, bits)]
    others = samples.total_weight - weights[0] if samples.has_offset else Integer(1)
    # The limit fits its own time exactly, and leaves these weighted residuals, times W·others.
    lead = Integer(centred[0])
    residuals = products(combine([others, lead * samples.has_offset], [centred, weights]), signs)[1:]
    spill = dot(weights[1:], sizes[1:]) * samples.has_offset
    require(spill < others << bits, "the cells end too early")
    first = next((k for k, residual in enumerate(residuals) if residual), 0)
    residual_sum = dot(list(map(abs, residuals)), sizes[1:])
    harm = residual_sum
    if residuals and residuals[first] * lead < 0:  # The slowest term lowers φ, and keeps its lead.
        harm = max(
            0,
            residual_sum - Integer(abs(residuals[first])) * (sizes[first + 1] + max(sizes[first + 1] - 4, 0)),
        )
    room = (others << bits) - spill
    most = max(abs(lead) + Rational(harm, room), Rational(residual_sum, room) - abs(lead))
    size = samples.total_weight * others * weights[0]
    # (F') The next time's part of D fades no faster than the harm.
    if first and lags[first + 1] >= 2 * lags[1]:
        second = max(sizes[1] - 4 - sizes[2] * samples.has_offset, 0) * others
        weight = (
            weights[1] * Rational(weights[2], weights[1] + weights[2]) if samples.has_offset else weights[1]
        )
        growth = 1 + Rational(
            weight * second**2 * samples.total_weight**2, size * ((others << bits) + spill) ** 2
        )
        if (abs(lead) + Rational(residual_sum, room)) ** 2 < lead**2 * growth:
            return Rational(lead**2, size)
    return most**2 / size
