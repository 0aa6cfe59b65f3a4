"""Where on the projective line some ball polynomials can all be ≥ 0.

The line is two charts, z and 1/z, each on [-1, 1]. A polynomial counts as a form of the degree
that its list of coefficients has, so in the second chart it is that list reversed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from flint import arb, arb_poly, ctx, fmpz_poly

from hankel_exact.numbers.algebra.real_roots import Tick, bernstein_signs, halves
from hankel_exact.numbers.balls import binary_exponent, power_of_two, real_ball, scaled_integer, widened

MAX_PIECES = 200


@dataclass(frozen=True)
class Cell:
    """An interval of z, or of 1/z if reversed."""

    is_reversed: bool
    ball: arb

    def in_chart(self, is_reversed: bool) -> arb:
        return self.ball if is_reversed == self.is_reversed else 1 / self.ball

    def meets(self, other: Cell) -> bool:
        """Return False only if the two are disjoint."""
        if self.is_reversed == other.is_reversed:
            return bool(self.ball.overlaps(other.ball))
        return bool((self.ball * other.ball).contains(1))


class Curve:
    """One polynomial in one chart."""

    def __init__(self, coefficients: Sequence[arb]) -> None:
        self.value = arb_poly(list(coefficients))
        self._slope = self.value.derivative()
        self._curvature = self._slope.derivative()

    def shape(self, ball: arb) -> tuple[arb, arb, arb]:
        """Enclose the value and two derivatives on a ball, through its centre."""
        offset, curvature = arb(0, ball.rad()), self._curvature(ball)
        slope = self._slope(ball.mid()) + curvature * offset
        return self.value(ball.mid()) + slope * offset, slope, curvature

    def narrowed(self, ball: arb) -> arb | None:
        """Return a part of the ball outside which the value is negative; None if it is so on all."""
        centre, (spread, slope, curvature) = ball.mid(), self.shape(ball)
        if spread < 0:
            return None
        value, lower, upper = self.value(centre).upper(), ball.lower(), ball.upper()
        if slope > 0:
            lower = max(lower, (centre - value / slope).lower())
        elif slope < 0:
            upper = min(upper, (centre - value / slope).upper())
        if curvature < 0:  # Then a parabola lies above the curve.
            at_centre, most = self._slope(centre), curvature.upper()
            discriminant = at_centre * at_centre - 2 * most * value
            if discriminant < 0:
                return None
            roots = widened(centre - at_centre / most, discriminant.upper().sqrt() / most)
            lower, upper = max(lower, roots.lower()), min(upper, roots.upper())
        return None if lower > upper else lower.union(upper)


class Region:
    """Its methods run at the caller's working precision."""

    def __init__(self, polynomials: Sequence[Sequence[arb]]) -> None:
        self.polynomials = polynomials
        self._charts = [[Curve(p[::step]) for p in polynomials] for step in (1, -1)]

    def curves(self, cell: Cell) -> list[Curve]:
        return self._charts[cell.is_reversed]

    def holds_at_centre(self, cell: Cell) -> bool:
        return all(curve.value(cell.ball.mid()) > 0 for curve in self.curves(cell))

    def cells(self, depth: int, tick: Tick, span: int = 0) -> list[Cell] | None:
        """Return cells that cover the region, or None if it falls into too many pieces.

        Halving goes down to 2^-depth, and Newton's method on intervals takes it from there.
        Coefficients that matter may be `span` bits below the largest.
        """
        above = [_integer_majorant(p, 2 * depth + 48 + span) for p in self.polynomials]
        cells = []
        for is_reversed in (False, True):
            chart = [p[::-1] if is_reversed else p for p in above]
            pieces = list(islice(_pieces(chart, depth, tick), MAX_PIECES * depth))
            if len(pieces) == MAX_PIECES * depth:
                return None
            for lower, upper in _joined(pieces):
                cell = self._narrowed(Cell(is_reversed, real_ball(lower).union(real_ball(upper))), tick)
                cells += [] if cell is None else [cell]
        return _joined_across_charts(cells)

    def _narrowed(self, cell: Cell, tick: Tick) -> Cell | None:
        ball = cell.ball
        while True:
            tick()
            before = ball.rad()
            for curve in self.curves(cell):
                ball = curve.narrowed(ball)
                if ball is None:
                    return None
            # At a root at 0 the interval would shrink for ever, with no gain in relative accuracy.
            if not 4 * ball.rad() < 3 * before or ball.rad() < power_of_two(-ctx.prec):
                return Cell(cell.is_reversed, ball)


def _integer_majorant(polynomial: Sequence[arb], bits: int) -> list[tuple[int, int]]:
    """Return integer bounds on the coefficients, all times one power of two."""
    shift = bits - binary_exponent(max(c.abs_upper() for c in polynomial))
    return [(scaled_integer(c.lower(), shift), 1 + scaled_integer(c.upper(), shift)) for c in polynomial]


def _pieces(
    chart: list[list[tuple[int, int]]], depth: int, tick: Tick
) -> Iterator[tuple[Fraction, Fraction]]:
    """Cover the region's part in [-1, 1] by dyadic intervals."""
    for sign in (1, -1):
        integer = [[-low if sign**k < 0 else high for k, (low, high) in enumerate(p)] for p in chart]
        stack = [([fmpz_poly(p) for p in integer], 0, 0)]
        while stack:
            tick()
            local, index, level = stack.pop()
            undecided = []
            for polynomial in local:
                signs = bernstein_signs(polynomial)
                if signs == {-1}:
                    break
                undecided += [polynomial] if -1 in signs else []
            else:
                if undecided and level < depth:
                    left, right = map(list, zip(*map(halves, undecided), strict=True))
                    stack += [(left, 2 * index, level + 1), (right, 2 * index + 1, level + 1)]
                else:
                    start, end = sorted(Fraction(sign * k, 2**level) for k in (index, index + 1))
                    yield start, end


def _joined(pieces: list[tuple[Fraction, Fraction]]) -> list[tuple[Fraction, Fraction]]:
    joined: list[tuple[Fraction, Fraction]] = []
    for start, end in sorted(pieces):
        if joined and joined[-1][1] == start:
            start = joined.pop()[0]
        joined.append((start, end))
    return joined


def _joined_across_charts(cells: list[Cell]) -> list[Cell]:
    """Make one cell of two that meet at ±1."""
    joined: list[Cell] = []
    for cell in cells:
        index = next((k for k, other in enumerate(joined) if other.meets(cell)), None)
        if index is None or not cell.ball.rad() < 0.25:
            joined.append(cell)
        else:
            other = joined[index]
            joined[index] = Cell(other.is_reversed, other.ball.union(cell.in_chart(other.is_reversed)))
    return joined
