"""A fit in ball arithmetic: the interval Newton method encloses a stationary point of the loss."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate, pairwise
from operator import mul

import numpy as np
from flint import arb, arb_mat

from hankel_exact.numbers.balls import bounds, power_of_two, real_ball
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.real_rates.local.descent import Fit
from hankel_exact.solvers.real_rates.local.terms import CONSTANT, Group, bounds_of
from hankel_exact.solvers.real_rates.rows import Rate, Rows, deviance

SPARE_BITS = 64
MAX_STEPS = 24
DEGENERATE = "the best fit found is a degenerate stationary point"


@dataclass(frozen=True, eq=False)
class Shape:
    """Which numbers of a fit are unknown, and which rows it must meet exactly."""

    rows: Rows
    rates: tuple[Rate, ...]
    """Of all listed modes, spare ones too, as doubles proposed them."""
    groups: list[Group]
    """Those that have amplitudes."""
    free: list[int]
    """The groups whose rate is unknown."""
    met: list[int]
    """The points, and the zero counts at which the curve touches 0."""

    @property
    def unknowns(self) -> int:
        return sum(len(group.powers) for group in self.groups) + len(self.free)

    @property
    def has_pinned_rate(self) -> bool:
        """Whether a rate that could move is held where it was proposed."""
        return len(self.free) < len(_movable(self.rows, self.groups))

    def terms(self, rates: Sequence[arb], extra: int) -> tuple[list[list[arb]], list[int]]:
        """Return the groups' terms, with `extra` more powers if they are free, and where each starts."""
        rows, every, starts = self.rows, list[list[arb]](), []
        for index, (group, rate) in enumerate(zip(self.groups, rates, strict=True)):
            starts.append(len(every))
            if math.isinf(group.rate):
                every += [[arb(row == one) for row in range(len(rows.ticks))] for one in self.rows_of(group)]
                continue
            lags = rows.ball_lags(group.rate > 0)
            values = [(rate * lag).exp() for lag in lags]
            for power in range(group.powers.stop + extra * (index in self.free)):
                values = list(map(mul, values, lags)) if power else values
                every += [values] * (power >= group.powers.start)
        return every, starts

    def rows_of(self, group: Group) -> list[int]:
        """Return the rows that modes at an infinite rate fit alone, from the end inward."""
        return [len(self.rows.ticks) - 1 - k if group.rate > 0 else k for k in group.powers]


@dataclass(frozen=True, eq=False)
class BallFit:
    shape: Shape
    rates: list[arb]
    """For each group; 0 stands for an infinite one."""
    amplitudes: list[list[arb]]
    multipliers: list[arb]
    """Of the rows that are met."""
    bits: int
    """The absolute accuracy that was sought."""
    is_exact: bool = False
    """Whether it is proved to meet every row."""

    def evaluated(self, extra: int = 0) -> Evaluation:
        shape, rows = self.shape, self.shape.rows
        terms, starts = shape.terms(self.rates, extra)
        matrix, row = matrix_of(terms, len(rows.ticks)), [arb(0)] * len(terms)
        for start, amplitudes in zip(starts, self.amplitudes, strict=True):
            row[start : start + len(amplitudes)] = amplitudes
        curve, given = (
            (matrix_of([row], len(row)) * matrix).entries(),
            dict(zip(shape.met, self.multipliers, strict=True)),
        )
        means, weights = rows.ball_data()
        if rows.is_poisson:
            ratios = [arb(0) if y.is_zero() else y / x for y, x in zip(means, curve, strict=True)]
            residuals = [w * (ratio - 1) for w, ratio in zip(weights, ratios, strict=True)]
            weights = [
                q if q.is_zero() else w * q / x for w, q, x in zip(weights, ratios, curve, strict=True)
            ]
        else:
            residuals, weights = (
                [w * (y - x) for w, y, x in zip(weights, means, curve, strict=True)],
                [*weights],
            )
        for index, multiplier in given.items():
            residuals[index], weights[index] = multiplier, arb(0)
        return Evaluation(terms, starts, matrix, curve, residuals, weights)

    def loss(self) -> arb:
        """Return the loss of the rows, or raise `Inconclusive` unless the fit is surely in the model."""
        rows, met = self.shape.rows, set(self.shape.met)
        with working_precision(self.bits + SPARE_BITS):
            self._check_parameters()
            # Fits near a limit must be in the model too, so a limit may not just touch its border.
            is_limit = any(group.is_limit for group in self.shape.groups)
            may_touch = not is_limit or all(
                math.isinf(group.rate) and all(a > 0 for a in amplitudes)
                for group, amplitudes in zip(self.shape.groups, self.amplitudes, strict=True)
            )
            if self.is_exact:
                if (is_limit and not self._may_be_steered()) or (rows.is_zero_count.any() and not may_touch):
                    raise Inconclusive(DEGENERATE)
                return arb(0)
            curve, (means, weights) = self.evaluated().curve, rows.ball_data()
            parts = [
                part for row, part in enumerate(zip(weights, means, curve, strict=True)) if row not in met
            ]
            if not rows.is_poisson:
                return sum((w * (y - x) * (y - x) for w, y, x in parts), arb(0))
            if not all(x > 0 or (may_touch and y.is_zero() and x >= 0) for _, y, x in parts):
                raise Inconclusive("the best fit found is not positive at every count")
            return sum((w * deviance(y, x) for w, y, x in parts), arb(0))

    def _may_be_steered(self) -> bool:
        """Whether the amplitudes set the curve at each point independently."""
        terms, points = self.evaluated().terms, np.flatnonzero(self.shape.rows.is_point).tolist()
        at_points = matrix_of([[term[row] for term in terms] for row in points], len(terms))
        return bool((at_points * at_points.transpose()).det() > 0)

    def _check_parameters(self) -> None:
        rows, groups = self.shape.rows, self.shape.groups
        finite = []
        for group, rate, amplitudes in zip(groups, self.rates, self.amplitudes, strict=True):
            if group is CONSTANT:
                continue
            leading = amplitudes if math.isinf(group.rate) else amplitudes[-1:]
            is_signed = all(a * group.sign > 0 if group.sign else not a.contains(0) for a in leading)
            (low, high), (least, most) = bounds_of(rows, group), bounds(rate)
            is_inside = group.is_limit or group.rate in (low, high) or low <= least <= most <= high
            is_cornered = group.powers.start > 0 and not rows.sign and low == high
            if (
                not (is_signed and is_inside)
                or is_cornered
                or (rows.has_offset and least <= 0 <= most and not group.is_limit)
            ):
                raise Inconclusive(DEGENERATE)
            finite += [rate] * math.isfinite(group.rate)
        if not all(first < second for first, second in pairwise(finite)):
            raise Inconclusive(DEGENERATE)


@dataclass(frozen=True)
class Evaluation:
    terms: list[list[arb]]
    starts: list[int]
    matrix: arb_mat
    curve: list[arb]
    residuals: list[arb]
    """Minus half the gradient of the loss; at a row that is met, its multiplier."""
    weights: list[arb]
    """Half the loss's second derivatives; 0 at a row that is met."""

    def weighted(self) -> arb_mat:
        return matrix_of([list(map(mul, term, self.weights)) for term in self.terms], len(self.weights))


def matrix_of(lines: Sequence[Sequence[arb]], length: int) -> arb_mat:
    return arb_mat(len(lines), length, [entry for line in lines for entry in line])


def bordered(block: arb_mat, border: list[list[arb]]) -> arb_mat:
    """Return [[block, borderᵀ], [border, 0]]."""
    top = [[*line, *(one[k] for one in border)] for k, line in enumerate(block.tolist())]
    return matrix_of(top + [[*one, *[arb(0)] * len(border)] for one in border], len(top) + len(border))


def in_balls(rows: Rows, fit: Fit, bits: int, met: list[int], most_free: int = 99) -> BallFit:
    """Take a proposed fit as it is. Rates beyond the first `most_free` stay where they are."""
    kept = [(g, a) for g, a in zip(fit.groups, fit.amplitudes, strict=True) if a.any() or g is CONSTANT]
    groups = [group for group, _ in kept]
    if not np.isfinite([*fit.multiplier[met], *(a for _, part in kept for a in part)]).all():
        raise Inconclusive(DEGENERATE)
    shape = Shape(rows, fit.rates, groups, _movable(rows, groups)[:most_free], met)
    multipliers = [arb(float(fit.multiplier[row])) for row in met]
    with working_precision(bits + SPARE_BITS):
        return BallFit(
            shape, exact_rates(groups), [list(map(arb, a.tolist())) for _, a in kept], multipliers, bits
        )


def _movable(rows: Rows, groups: list[Group]) -> list[int]:
    return [
        k for k, g in enumerate(groups) if not (g is CONSTANT or g.is_limit or g.rate in bounds_of(rows, g))
    ]


def exact_rates(groups: list[Group]) -> list[arb]:
    return [arb(0) if math.isinf(group.rate) else real_ball(Fraction(group.rate)) for group in groups]


def enclose(fit: BallFit, bits: int, budget: Budget, least: Fraction = Fraction(0)) -> BallFit:
    """Return balls of radius 2^-bits about a stationary point nearby. It meets zero counts at `least`."""
    shape = fit.shape
    if not shape.groups:
        if any(shape.rows.means[row] for row in shape.met):
            raise Inconclusive("the zero curve misses a point")
        return replace(fit, bits=bits)
    with working_precision(bits + SPARE_BITS):
        fit = replace(fit, bits=bits)
        point = [
            x.mid()
            for x in (
                *(a for part in fit.amplitudes for a in part),
                *(fit.rates[k] for k in shape.free),
                *fit.multipliers,
            )
        ]
        for count in range(MAX_STEPS):
            budget.tick()
            jacobian, residual = _equations(_moved(fit, point), least)
            steps = _solved(jacobian, residual)
            size = max((abs(step) / (abs(x) + 1)).upper() for x, step in zip(point, steps, strict=True))
            if not size.is_finite() or (shape.free and not size < 2 ** (8 - count)):
                break
            if size < power_of_two(-bits // 2):
                box = [x + arb(0, 4 * (size + power_of_two(-bits - 32))) * (abs(x) + 1) for x in point]
                steps = _solved(_equations(_moved(fit, box), least)[0], residual)
                inner = [x + step for x, step in zip(point, steps, strict=True)]
                if all(
                    a.contains_interior(b) and b.rad() < (abs(b) + 1) * power_of_two(-bits)
                    for a, b in zip(box, inner, strict=True)
                ):
                    return _with_exactness(_moved(fit, inner))
            point = [(x + step).mid() for x, step in zip(point, steps, strict=True)]
    raise Inconclusive(DEGENERATE)


def _moved(fit: BallFit, point: list[arb]) -> BallFit:
    shape, ends = fit.shape, [0, *accumulate(map(len, fit.amplitudes))]
    # A rate that was exact is rounded anew; the ball of an exact fit's rate stays.
    rates = fit.rates.copy() if fit.is_exact else exact_rates(shape.groups)
    for index, rate in zip(shape.free, point[ends[-1] :], strict=False):
        rates[index] = rate
    amplitudes = [point[start:end] for start, end in pairwise(ends)]
    return replace(fit, rates=rates, amplitudes=amplitudes, multipliers=point[shape.unknowns :])


def _solved(matrix: arb_mat, column: arb_mat) -> list[arb]:
    try:
        found: list[arb] = matrix.solve(column).entries()
    except ZeroDivisionError:
        raise Inconclusive(DEGENERATE) from None
    if not all(entry.is_finite() for entry in found):
        raise Inconclusive(DEGENERATE)
    return found


def _derivatives(fit: BallFit, here: Evaluation) -> arb_mat:
    """Return the curve's derivative by each unknown, as a sum of the terms."""
    count = len(here.terms)
    lines = [
        [arb(k == start + power) for k in range(count)]
        for start, amplitudes in zip(here.starts, fit.amplitudes, strict=True)
        for power in range(len(amplitudes))
    ]
    for index in fit.shape.free:
        lines.append(([arb(0)] * (here.starts[index] + 1) + fit.amplitudes[index] + [arb(0)] * count)[:count])
    return matrix_of(lines, count)


def _equations(fit: BallFit, least: Fraction) -> tuple[arb_mat, arb_mat]:
    """Return the Lagrangian's Hessian and minus its gradient, both halved."""
    shape, here = fit.shape, fit.evaluated(2)
    derivatives = _derivatives(fit, here)
    moments = here.matrix * arb_mat(len(here.residuals), 1, here.residuals)
    hessian = derivatives * (here.weighted() * here.matrix.transpose()) * derivatives.transpose()
    for row, index in enumerate(shape.free, shape.unknowns - len(shape.free)):
        first = sum(map(len, fit.amplitudes[:index]))
        for power, amplitude in enumerate(fit.amplitudes[index]):
            hessian[row, row] -= amplitude * moments[here.starts[index] + power + 2, 0]
            hessian[row, first + power] -= moments[here.starts[index] + power + 1, 0]
            hessian[first + power, row] = hessian[row, first + power]
    met = matrix_of([[term[row] for term in here.terms] for row in shape.met], len(here.terms))
    misses = [
        here.curve[row] - shape.rows.means[row] - real_ball(least) * int(shape.rows.is_zero_count[row])
        for row in shape.met
    ]
    residual = [*(derivatives * moments).entries(), *misses]
    return bordered(hessian, (-met * derivatives.transpose()).tolist()), arb_mat(len(residual), 1, residual)


def _with_exactness(fit: BallFit) -> BallFit:
    """With as many independent unknowns as rows, a stationary fit meets them all."""
    rows = fit.shape.rows
    if fit.shape.unknowns != len(rows.ticks) or (rows.is_poisson and rows.is_zero_count.any()):
        return fit
    here = fit.evaluated(1)
    return replace(
        fit, is_exact=fit.is_exact or not (_derivatives(fit, here) * here.matrix).det().contains(0)
    )
