"""A series with one row for each distinct time, scaled exactly so that all its numbers are near 1."""

from __future__ import annotations

import copy
import math
from collections import Counter, defaultdict
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

import flint
import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.numbers.balls import from_fmpq, real_ball, to_fmpq
from hankel_exact.numbers.caching import cached_property
from hankel_exact.problems.model import OPEN, RealRates
from hankel_exact.problems.problem import Problem

Array: TypeAlias = NDArray[np.float64]
Rate: TypeAlias = Fraction | float
"""Exact either way. A float may be infinite."""
Interval: TypeAlias = tuple[Rate, Rate]
Cell: TypeAlias = tuple[Interval, ...]

OFFSET = -1
"""Stands among the indices of the modes."""
PENALTY = 2.0**14
"""The root of a point's weight over the heaviest sample's, where doubles propose."""
MAX_RATE = 2**200


class Restriction(NamedTuple):
    """Only fits with side·(quantity - value) ≥ 0 count. The quantity is linear in the amplitudes."""

    quantity: Literal["amplitude", "offset", "curve"]
    mode: int
    time: Fraction
    side: int
    value: float
    root: float
    """Of its weight, where doubles propose."""


def tightened(cell: Cell) -> Cell:
    """Use that the rates rise."""
    return tuple(
        (max(low for low, _ in cell[: j + 1]), min(high for _, high in cell[j:])) for j in range(len(cell))
    )


def _power_of_two_above(value: Fraction) -> Fraction:
    return Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length() + 1)


class Rows:
    """The user's loss is loss_unit·(within + the loss of the rows).

    A row holds the mean of the samples at its time, or a point that the curve must pass.
    """

    def __init__(self, problem: Problem, is_points_alone: bool = False) -> None:
        """`is_points_alone` drops the samples, and takes the points as samples under least squares."""
        self.limits = limits = problem.model.real_rates or RealRates(bounds=(OPEN,))
        self.problem, self.sign, self.is_any_rank = problem, limits.sign, limits.is_any_rank
        self.has_offset, self.is_poisson = (
            problem.model.offset,
            problem.loss == "poisson" and not is_points_alone,
        )
        self.restriction: Restriction | None = None
        self._balls: dict[tuple[str, int], list[arb]] = {}
        self._merge(limits, is_points_alone)
        self.root_cell = tightened(tuple(self._scaled_bounds(*pair) for pair in limits.bounds))
        if self.has_offset and (0, 0) in self.root_cell:
            raise InputError("a rate fixed at 0 is the offset again: leave out one of the two")
        is_one_signed = not self.has_offset and (self.sign or len(self.root_cell) == 1)
        if is_one_signed and not all(value for _, value in limits.through):
            raise InputError(
                "with one mode, or amplitudes of one sign, only the zero curve passes a point of value 0: "
                "add an offset, or allow a mode of the other sign"
            )
        self.y = np.array([float(mean) for mean in self.means])
        self.w = np.array([float(weight) for weight in self.weights])
        self.is_point = np.array([not weight for weight in self.weights])
        self.lags = lru_cache(8 + 2**22 // len(self.ticks))(self._lags)

    def _merge(self, limits: RealRates, is_points_alone: bool) -> None:
        entries, given, times = self.problem.entries, self.problem.weights, self.problem.times
        if times is None:
            raise ValueError("real rates need times")
        values = entries.real.ravel().tolist()
        weights = [1] * len(values) if given is None else given.real.ravel().tolist()
        unit = math.lcm(times.denominator, *(time.denominator for time, _ in limits.through))
        points = {int(time * unit): to_fmpq(value) for time, value in limits.through}
        samples: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for time, value, weight in zip(times.real.ravel().tolist(), values, weights, strict=True):
            if weight and not is_points_alone:
                samples[time * (unit // times.denominator)].append((value, weight))
        self.ticks = sorted({*samples, *points})
        totals = [0 if tick in points else sum(weight for _, weight in samples[tick]) for tick in self.ticks]
        means = [
            fmpq(sum(y * w for y, w in samples[tick]), total * entries.denominator) if total else points[tick]
            for tick, total in zip(self.ticks, totals, strict=True)
        ]
        totals = [1] * len(totals) if is_points_alone else totals
        self.time_unit = _power_of_two_above(Fraction(self.ticks[-1] - self.ticks[0] or unit, unit))
        self.tick = 1 / (unit * self.time_unit)
        # An offset takes up a level that would drown the decays in doubles.
        self.level = from_fmpq(means[-1]) if self.has_offset and not self.is_poisson else Fraction(0)
        level = to_fmpq(self.level)
        self.value_unit = _power_of_two_above(from_fmpq(max(abs(mean - level) for mean in means)))
        weight_unit = Fraction(1 if given is None else given.denominator)
        heaviest = Fraction(1) if self.is_poisson else _power_of_two_above(max(totals) / weight_unit)
        self.loss_unit = self.value_unit if self.is_poisson else self.value_unit**2 * heaviest
        size, share = to_fmpq(self.value_unit), to_fmpq(1 / (weight_unit * heaviest))
        self.means, self.weights = [(mean - level) / size for mean in means], [w * share for w in totals]
        scatter = Counter[tuple[int, int]]()
        for row, tick in enumerate(self.ticks):
            for value, weight in samples[tick] if len(samples[tick]) > 1 or tick in points else ():
                scatter[row, value] += weight
        self._scatter = [
            ((fmpq(value, entries.denominator) - level) / size, self.means[row], weight * share)
            for (row, value), weight in scatter.items()
        ]
        if self.is_poisson and any(x < 0 or (y and not x) for y, x, _ in self._scatter):
            raise InputError("no curve passes the points and is positive where there are counts")

    def _scaled_bounds(self, low: Fraction | None, high: Fraction | None) -> Interval:
        if any(
            end and not Fraction(1, MAX_RATE) < abs(end) * self.time_unit < MAX_RATE for end in (low, high)
        ):
            raise InputError(
                "a bound on a rate is out of all proportion to the times: use 0, or leave it open"
            )
        return (
            -math.inf if low is None else low * self.time_unit,
            math.inf if high is None else high * self.time_unit,
        )

    def bounds(self, mode: int) -> Interval:
        return self.root_cell[0 if self.is_any_rank else mode]

    def time(self, row: int) -> Fraction:
        return self.ticks[row] * self.tick

    def _lags(self, start: Fraction) -> Array:
        """Return the times since `start`, each correctly rounded."""
        top, bottom = self.tick.numerator * start.denominator, self.tick.denominator * start.denominator
        first = start.numerator * self.tick.denominator
        lags = [(tick * top - first) / bottom for tick in self.ticks]
        return np.array(lags if self.restriction is None else [*lags, float(self.restriction.time - start)])

    def ball_lags(self, is_last: bool) -> list[arb]:
        """Return the times since the first or the last row, at the working precision."""
        key = "last" if is_last else "first", flint.ctx.prec
        if key not in self._balls:
            start, tick = self.ticks[-is_last], real_ball(self.tick)
            self._balls[key] = [tick * (one - start) for one in self.ticks]
        return self._balls[key]

    def ball_data(self) -> tuple[list[arb], list[arb]]:
        """Return the means and the weights, at the working precision."""
        bits = flint.ctx.prec
        if ("means", bits) not in self._balls:
            self._balls["means", bits], self._balls["weights", bits] = (
                list(map(arb, part)) for part in (self.means, self.weights)
            )
        return self._balls["means", bits], self._balls["weights", bits]

    def interpolating(self) -> Rows:
        """Return these rows under plain least squares, which has the same exact fits."""
        rows = copy.copy(self)
        rows.is_poisson, rows.weights, rows._balls = False, [fmpq(1)] * len(self.weights), {}
        return rows

    def confined(self, cell: Cell) -> Rows:
        """Return these rows with narrower bounds on the rates."""
        rows = copy.copy(self)
        rows.root_cell = tightened(cell)
        return rows

    def restricted(self, restriction: Restriction) -> Rows:
        """Return these rows with one more, for doubles alone: a point that only some modes may see."""
        rows = copy.copy(self)
        rows.restriction, rows.lags = restriction, lru_cache(64)(rows._lags)
        rows.y, rows.w = np.append(self.y, restriction.value), np.append(self.w, 0)
        rows.is_point = np.append(self.is_point, True)
        for name in ("roots", "is_count", "is_zero_count"):
            vars(rows).pop(name, None)
        return rows

    def seen_by(self, mode: int) -> Array:
        """Return 1 for each row that this mode, or the offset, adds to."""
        seen = np.ones(len(self.y))
        if self.restriction is not None:
            seen[-1] = self.restriction.quantity == "curve" or self.restriction.mode == mode
        return seen

    def pivots(self, roots: Array, count: int) -> list[int]:
        """Return the rows that best make one or two moments vanish: heavy ones, far apart."""
        heavy = (roots * ~self.is_zero_count)[: len(self.ticks)]
        first = int(np.argmax(heavy))
        if count < 2:
            return [first][:count]
        return [first, int(np.argmax(heavy * np.abs(self.lags(self.time(first))[: len(heavy)])))]

    def ends(self, factor: Array, is_last: bool, count: int = 1) -> list[Fraction]:
        """Return the first or last distinct times at which `factor` is not 0."""
        used = np.flatnonzero(factor[: len(self.ticks)])
        times = {self.time(row) for row in (used[-count:] if is_last else used[:count])}
        if self.restriction is not None and factor[-1]:
            times.add(self.restriction.time)
        return sorted(times, reverse=is_last)[:count]

    @cached_property
    def is_count(self) -> NDArray[np.bool_]:
        """Which rows hold positive counts."""
        return np.asarray((self.y > 0) & ~self.is_point & self.is_poisson)

    @cached_property
    def is_zero_count(self) -> NDArray[np.bool_]:
        return np.asarray((self.y == 0) & ~self.is_point & self.is_poisson)

    @cached_property
    def least_count(self) -> float:
        return float(self.y[self.y > 0].min(initial=1))

    @cached_property
    def roots(self) -> Array:
        """Of the weights; for counts, of the deviance's at the samples."""
        roots = np.sqrt(self.w / np.maximum(self.y, self.least_count) if self.is_poisson else self.w)
        roots[self.w < 1e-250] = 0
        roots[self.is_point] = PENALTY * (roots.max() or 1)
        if self.restriction is not None:
            roots[-1] = self.restriction.root
        return np.asarray(roots)

    @cached_property
    def size(self) -> float:
        """The length of the weighted samples."""
        return float(np.linalg.norm((self.roots * self.y)[~self.is_point])) + 1e-150

    @cached_property
    def exact_within(self) -> Fraction | None:
        """The loss that the scatter about the rows leaves to every fit, if it is rational."""
        if self.is_poisson:
            return None if any(y != x for y, x, _ in self._scatter) else Fraction(0)
        return from_fmpq(sum((weight * (y - x) ** 2 for y, x, weight in self._scatter), fmpq(0)))

    def within(self) -> arb:
        if self.exact_within is not None:
            return real_ball(self.exact_within)
        return sum((weight * deviance(arb(y), arb(x)) for y, x, weight in self._scatter), arb(0))


def deviance(count: arb, mean: arb) -> arb:
    return 2 * (mean - count + (count * (count / mean).log() if count > 0 else 0))
