"""Proved bounds on φ: in a cell of rates by Taylor's theorem, and beyond the cells by the nearest time."""

from __future__ import annotations

from bisect import bisect_right
from contextlib import AbstractContextManager
from fractions import Fraction
from math import factorial
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import arb, arb_poly

from hankel_exact.numbers.balls import bounds, power_of_two, real_ball
from hankel_exact.numbers.doubles import exponentials
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.rates.samples import Samples, View

UNDERFLOW = 1e-200
DOUBLES = 50
"""A cell of this many bits is summed in doubles, with a bound on their rounding."""


class Cell(NamedTuple):
    """The rates centre + x·radius with |x| ≤ 1, for z of one sign."""

    sign: int
    centre: Fraction
    radius: Fraction
    order: int
    bits: int


class Sums:
    """The sums Σ factors·|v|^power over a cell. At each x, one is Σ c_j·x^j with c_j in the ball j."""

    def __init__(self, view: View, cell: Cell) -> None:
        self._view, self._cell = view, cell
        rate, radius = abs(cell.centre), cell.radius
        # A later sample adds less than 2^-bits of its factor to any term.
        self._count = (
            bisect_right(view.lags, cell.bits // (rate - 2 * radius)) if rate > 2 * radius else len(view.lags)
        )
        least, self._growth = max(rate - radius, Fraction(0)), 3 if radius > rate else 1
        self._step = radius if cell.centre <= 0 else -radius
        is_tame = 1e-100 < max(rate, radius) * view.span < 1e100 and rate * view.lags[self._count - 1] < 300
        if is_tame:
            lags = view.doubles["lags"][: self._count]
            self._values, self._envelope = exponentials(
                np.outer([-float(r * view.span) for r in (rate, least)], lags)
            )
            self._powers = np.vander(float(self._step * view.span) * lags, cell.order + 1, increasing=True)
        self._is_rest_rough = is_tame and (cell.bits == DOUBLES or view.sizes["squares"] < 2**300)
        # Only the first three coefficients need all digits, unless a slow rate makes the sums cancel.
        is_rough_enough = self._is_rest_rough and view.is_even and 8 * rate * view.span > 1
        self._sharp_terms = 0 if is_tame and cell.bits == DOUBLES else 3 if is_rough_enough else cell.order
        self._lags, self._balls = [], []
        if self._sharp_terms:
            self._lags, ball = view.ball_lags[: self._count], -real_ball(rate)
            self._balls = [(ball * lag).exp() for lag in self._lags]
        if not self._is_rest_rough:
            with working_precision(64):
                ball = -real_ball(least)
                self._ball_envelope = [(ball * lag).exp() for lag in self._lags]

    def series(self, name: str, power: int = 1) -> arb_poly:
        terms = self._sharp(name, power)
        terms += self._rough(name, power)[len(terms) :] if len(terms) < self._cell.order else []
        terms.append(arb(0, (self._rest(name, power) * self._growth**power).abs_upper()))
        is_cut = self._count < len(self._view.lags)
        dropped = arb(0, self._view.sizes[name] * power_of_two(-self._cell.bits) * is_cut)
        return arb_poly([term * power**j / factorial(j) + dropped for j, term in enumerate(terms)])

    @property
    def _rounding(self) -> float:
        return 2.0**-39 + 2.0**-51 * self._count

    def _rough(self, name: str, power: int) -> list[arb]:
        terms, powers = self._view.doubles[name][: self._count] * self._values**power, self._powers[:, :-1]
        radii = self._rounding * (abs(terms) @ abs(powers)) + UNDERFLOW
        return [ball * self._view.sizes[name] for ball in map(arb, (terms @ powers).tolist(), radii.tolist())]

    def _sharp(self, name: str, power: int) -> list[arb]:
        terms, step, moments = (
            list(map(mul, self._balls, self._view.factors[name])),
            real_ball(self._step),
            [],
        )
        terms = terms if power == 1 else list(map(mul, terms, self._balls))
        for j in range(self._sharp_terms):
            terms = list(map(mul, terms, self._lags)) if j else terms
            moments.append(sum(terms) * step**j)
        return moments

    def _rest(self, name: str, power: int) -> arb:
        """Bound the last moment anywhere in the cell, for Lagrange's remainder."""
        if self._is_rest_rough:
            sizes = abs(self._view.doubles[name][: self._count]) * self._envelope**power
            return (
                arb((1 + self._rounding) * float(sizes @ abs(self._powers[:, -1])) + UNDERFLOW)
                * self._view.sizes[name]
            )
        with working_precision(64):
            order, rows = (
                self._cell.order,
                zip(self._ball_envelope, self._lags, self._view.factors[name], strict=False),
            )
            return (
                sum(v**power * lag**order * abs(f) for v, lag, f in rows)
                * abs(real_ball(self._step)) ** order
            )


class Expansion:
    """One positive multiple of a² and of D over a cell. Where both vanish at the centre, over x²."""

    def __init__(self, samples: Samples, cell: Cell) -> None:
        view, self.cell = samples.view(cell.centre > 0, cell.sign), cell
        with self.precision():
            sums = Sums(view, cell)
            a, bottom = sums.series("a"), sums.series("squares", 2) * samples.total_weight**2
            if samples.has_offset:
                plain = sums.series("sum")
                bottom -= plain * plain * samples.total_weight
            dropped = 2 * (samples.has_offset and not cell.centre and view.is_constant_at_zero)
            self.top, self.bottom = (
                [part[j] for j in range(dropped, 2 * cell.order + 1)] for part in (a * a, bottom)
            )
            self.value = self.top[0] / self.bottom[0]

    def precision(self) -> AbstractContextManager[None]:
        return working_precision(self.cell.bits + 32)

    def minorant(self, threshold: arb) -> tuple[arb, arb, arb]:
        """Return c0, c1 and c2 with threshold·D - a² ≥ c0 - c1·|x| + c2·x² for |x| ≤ 1."""
        c0, c1, c2, *rest = (threshold * d - a for a, d in zip(self.top, self.bottom, strict=True))
        return c0, c1.abs_upper(), (c2 - sum(x.abs_upper() for x in rest)).lower()

    def is_below(self, threshold: Fraction) -> bool:
        """Decide positively that φ < threshold, with a little to spare for a checker's rounding."""
        with self.precision():
            c0, c1, c2 = self.minorant(real_ball(threshold))
            c0 = c0.lower() * (1 - power_of_two(-16))
            if 2 * c2 > c1:
                return bool(4 * c2 * c0 > c1 * c1)
            return bool(2 * c2 <= c1 and c0 > 0 and c0 - c1 + c2 > 0)


def limit(samples: Samples, is_last: bool) -> Fraction:
    """Return the φ to which s → ∓∞ tends."""
    view = samples.view(is_last, 1)
    return Fraction(
        view.factors["a"][0] ** 2, samples.total_weight * view.others * view.factors["squares"][0]
    )


def is_tail_below(samples: Samples, sign: int, start: Fraction, threshold: Fraction, bits: int) -> bool:
    """Decide positively that beyond `start`, φ is below the threshold or below its own limit."""
    view = samples.view(start > 0, sign)
    residuals, first = view.factors["residuals"], view.factors["a"][0]
    count = bisect_right(view.lags, bits // abs(start))
    if count > 64 and abs(start) * view.lags[8] < 4:
        return False  # Many samples still count, so the sum is not worth its cost.
    with working_precision(bits + 32):
        rate, tiny = -real_ball(abs(start)), power_of_two(3 - bits)
        sizes = [(rate * lag).exp() for lag in view.ball_lags[:count]]
        spread = sum(map(mul, sizes, map(abs, residuals))) + tiny * view.sizes["residuals"] * any(residuals)
        spill = sum(map(mul, sizes[1:], view.factors["squares"][1:]), tiny * view.sizes["squares"])
        room, harm = view.others - spill * samples.has_offset, spread
        slowest = next((k for k, residual in enumerate(residuals[:count]) if residual), 0)
        if residuals[slowest] * first < 0:
            harm = spread - 2 * abs(residuals[slowest]) * sizes[slowest]
        if not room > 0:
            return False
        if first and harm <= 0 and spread < 2 * abs(first) * room:
            return True
        if slowest > 1 and view.lags[slowest] >= 2 * view.lags[1]:
            w = view.factors["squares"]
            lead = (sizes[1] - tiny - sizes[2] * samples.has_offset).nonnegative_part()
            weight = arb(w[1] * w[2]) / (w[1] + w[2]) if samples.has_offset else w[1]
            growth = 1 + weight * lead * lead * samples.total_weight * view.others / (
                w[0] * (2 * view.others - room) ** 2
            )
            if (abs(first) + spread / room) ** 2 < first**2 * growth:
                return True
        bound = max(
            abs(first) + max(bounds(harm / room)[1], Fraction(0)), bounds(spread / room)[1] - abs(first)
        )
    return bool(bound**2 < threshold * samples.total_weight * view.others * view.factors["squares"][0])
