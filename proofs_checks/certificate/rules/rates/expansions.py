"""Bounds on φ: in a cell of rates by Taylor's theorem, and beyond the cells by the first or last time."""

from bisect import bisect_right
from fractions import Fraction
from math import factorial
from operator import mul
from typing import NamedTuple

from proofs_checks.certificate.core.budget import charge
from proofs_checks.certificate.core.exponentials import decays
from proofs_checks.certificate.core.reading import require, require_room
from proofs_checks.certificate.rules.rates.samples import Samples


class Cell(NamedTuple):
    """The rates centre + x·radius with |x| ≤ 1, for each step of the times' numerators."""

    centre: Fraction
    radius: Fraction
    order: int
    bits: int


class Series(NamedTuple):
    """At each x, a function is Σ c_j·x^j with |c_j - middles[j]| ≤ radii[j]."""

    middles: list[int]
    radii: list[int]

    def squared(self) -> "Series":
        sizes = list(map(abs, self.middles))
        outer = [size + radius for size, radius in zip(sizes, self.radii, strict=True)]
        charge(3 * len(sizes) ** 2, max(outer).bit_length())
        return Series(
            _square(self.middles), [a - b for a, b in zip(_square(outer), _square(sizes), strict=True)]
        )


def _square(row: list[int]) -> list[int]:
    total = [0] * (2 * len(row) - 1)
    for j, factor in enumerate(row):
        total[j : j + len(row)] = [x + factor * y for x, y in zip(total[j:], row, strict=False)]
    return total


def combination(*terms: tuple[int, Series]) -> Series:
    size = max(len(series.middles) for _, series in terms)
    middles, radii = [0] * size, [0] * size
    for factor, series in terms:
        charge(2 * size, factor.bit_length(), max(map(abs, series.middles)).bit_length())
        for j, (middle, radius) in enumerate(zip(*series, strict=True)):
            middles[j] += factor * middle
            radii[j] += abs(factor) * radius
    return Series(middles, radii)


def quotient(samples: Samples, sign: int, cell: Cell) -> tuple[Series, Series]:
    """(X) Return one positive multiple of a² and of D. Where both vanish at the centre, over x²."""
    rate, radius, order = abs(cell.centre), cell.radius, cell.order
    require(radius <= rate or radius * samples.span <= 1, "a cell about the rate 0 is too wide")
    lags, centred, weights, signs = samples.seen_from(cell.centre > 0, sign)
    if rate > 2 * radius:  # A later sample adds less than 2^-bits of its coefficient to any term.
        lags = lags[: bisect_right(lags, cell.bits / (rate - 2 * radius))]
    work = cell.bits + order * int(2 * radius * lags[-1] + 1).bit_length() + 8
    values = decays(rate, lags, work)
    growth = 3 if radius > rate else 1
    envelope = [growth * (value + 2) for value in decays(max(rate - radius, Fraction(0)), lags, work)]
    step = radius if cell.centre <= 0 else -radius

    def series(factors: list[int], power: int) -> Series:
        """Expand 2^bits·Σ factors·|v|^power."""
        bits = power * work + max(map(abs, factors)).bit_length() + order * lags[-1].bit_length()
        require_room("a cell", len(lags), 1 << bits)
        charge(3 * (order + 2) * len(lags), bits, max(work // order, lags[-1].bit_length()))
        charge(3 * order, bits + order * (step.numerator * step.denominator).bit_length())
        terms = [factor * value**power for factor, value in zip(factors, values, strict=False)]
        unit, middles = Fraction(2) ** (cell.bits - power * work), []
        for j in range(order):
            middles.append(int(sum(terms) * unit * (power * step) ** j / factorial(j)))
            terms = list(map(mul, terms, lags))
        rest = sum(
            abs(f) * size**power * lag**order for f, size, lag in zip(factors, envelope, lags, strict=False)
        )
        rounding = 2 * sum(map(abs, factors)) + 1
        last = rounding + int(rest * unit * (power * radius) ** order / factorial(order))
        return Series([*middles, 0], [rounding] * order + [last])

    top = series(list(map(mul, centred, signs)), 1).squared()
    parts = [(samples.mass**2 << cell.bits, series(weights, 2))]
    if samples.has_offset:
        parts.append((-samples.mass, series(list(map(mul, weights, signs)), 1).squared()))
    dropped = 2 * (samples.has_offset and not rate and min(signs) > 0)
    first, second = (
        Series(middles[dropped:], radii[dropped:]) for middles, radii in (top, combination(*parts))
    )
    return first, second


def tail_ceiling(samples: Samples, sign: int, start: Fraction, bits: int) -> Fraction:
    """(F) Bound φ for the rates beyond `start`, where the first or the last time outweighs the others."""
    lags, centred, weights, signs = samples.seen_from(start > 0, sign)
    sizes = [value + 2 for value in decays(abs(start), lags, bits)]
    charge(5 * len(lags), bits + samples.mass.bit_length(), max(map(abs, centred)).bit_length())
    others = samples.mass - weights[0] if samples.has_offset else 1
    # The limit fits its own time exactly, and leaves these weighted residuals, times mass·others.
    shared = centred[0] * samples.has_offset
    residuals = [(others * c + w * shared) * s for c, w, s in zip(centred, weights, signs, strict=True)][1:]
    spill = sum(map(mul, weights[1:], sizes[1:])) * samples.has_offset
    require(spill < others << bits, "the cells end too early")
    first = next((k for k, residual in enumerate(residuals) if residual), 0)
    whole = sum(map(mul, map(abs, residuals), sizes[1:]))
    harm = whole
    if residuals and residuals[first] * centred[0] < 0:  # The slowest term lowers φ, and keeps its lead.
        harm = max(0, whole - abs(residuals[first]) * (sizes[first + 1] + max(sizes[first + 1] - 4, 0)))
    room = (others << bits) - spill
    reach = max(abs(centred[0]) + Fraction(harm, room), Fraction(whole, room) - abs(centred[0]))
    size = samples.mass * others * weights[0]
    if (
        first and lags[first + 1] >= 2 * lags[1]
    ):  # (F') The next time's share of D fades no faster than the harm.
        lead = max(sizes[1] - 4 - sizes[2] * samples.has_offset, 0) * others
        weight = (
            Fraction(weights[1] * weights[2], weights[1] + weights[2]) if samples.has_offset else weights[1]
        )
        growth = 1 + Fraction(weight * lead**2 * samples.mass**2, size * ((others << bits) + spill) ** 2)
        if (abs(centred[0]) + Fraction(whole, room)) ** 2 < centred[0] ** 2 * growth:
            return Fraction(centred[0] ** 2, size)
    return reach**2 / size
