"""A series as sums over its distinct times. With v = ±e^(s·t), scale·error² = total - φ, where φ = a²/D."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from math import gcd

import numpy as np
from flint import arb, fmpq

from hankel_exact.numbers.balls import from_fmpq
from hankel_exact.numbers.caching import cached_property
from hankel_exact.problems.problem import Problem
from hankel_exact.problems.reduction import Reduction


class Samples:
    """a = Σ centred·v / W, and D = Σ weights·v², less (Σ weights·v)² / W with an offset.

    W is `total_weight`, or 1 without an offset.
    Times are the numerators of the problem's times, and a rate s is for one step of them.
    """

    def __init__(self, problem: Problem) -> None:
        reduction, times = Reduction(problem), problem.times
        claimed = range(problem.last_power + 1) if times is None else times.real.ravel().tolist()
        sums, weights = Counter[int](), Counter[int]()
        for time, value, weight in zip(
            claimed[reduction.skipped[0] :], reduction.real, reduction.weights, strict=False
        ):
            sums[time] += value
            weights[time] += weight
        self.problem, self.scale, self.has_offset = problem, reduction.scale, problem.model.offset
        self.times = sorted(time for time, weight in weights.items() if weight)
        self.weights, self.denominator = (
            [weights[t] for t in self.times],
            1 if times is None else times.denominator,
        )
        self.total_weight, self.total_sum = (
            (sum(self.weights), sum(reduction.real)) if problem.model.offset else (1, 0)
        )
        self.centred = [self.total_weight * sums[t] - weights[t] * self.total_sum for t in self.times]
        self.total = reduction.total - Fraction(self.total_sum**2, self.total_weight)
        self.span, self.height = self.times[-1] - self.times[0], reduction.height
        self.stride = gcd(*(time - self.times[0] for time in self.times)) or 1
        self.signs = (1,) if times is not None or problem.model.positive else (1, -1)
        """Of the z that the model allows."""
        self.is_degenerate = not any(self.centred) or len(self.times) < 2 + problem.model.offset
        """Whether every rate fits as well."""
        self._views: dict[tuple[bool, int], View] = {}

    @cached_property
    def value_of_means(self) -> Fraction:
        """The φ of the means, which no fit exceeds."""
        terms = (fmpq(c * c, w) for c, w in zip(self.centred, self.weights, strict=True))
        return from_fmpq(sum(terms, fmpq(0))) / self.total_weight**2

    def loss(self, lower: Fraction, upper: Fraction) -> tuple[Fraction, Fraction]:
        """From bounds on the greatest φ."""
        return (self.total - min(upper, self.value_of_means)) / self.scale, (self.total - lower) / self.scale

    def view(self, is_last: bool, sign: int) -> View:
        if (is_last, sign) not in self._views:
            self._views[is_last, sign] = View(self, is_last, sign)
        return self._views[is_last, sign]

    @cached_property
    def is_reversible(self) -> bool:
        """Whether φ is the same at s and at -s."""
        first, last = self.view(False, 1), self.view(True, 1)
        is_mirrored = self.centred[::-1] in (self.centred, [-c for c in self.centred])
        return is_mirrored and first.lags == last.lags and self.weights == self.weights[::-1]


class View:
    """The samples by their lag from the first or the last time. There |v| = e^(-|s|·lag) is at most 1."""

    def __init__(self, samples: Samples, is_last: bool, sign: int) -> None:
        step = -1 if is_last else 1
        times, weights, centred = samples.times[::step], samples.weights[::step], samples.centred[::step]
        self.start, self.lags = times[0], [abs(time - times[0]) for time in times]
        signs = [sign ** (lag % 2) for lag in self.lags]
        self.is_constant_at_zero = min(signs) > 0
        self.others = samples.total_weight - weights[0] if samples.has_offset else 1
        shared = centred[0] * samples.has_offset
        residuals = [
            (self.others * c + w * shared) * s for c, w, s in zip(centred, weights, signs, strict=True)
        ]
        self.factors = {
            "a": [c * s for c, s in zip(centred, signs, strict=True)],
            "sum": [w * s for w, s in zip(weights, signs, strict=True)],
            "squares": weights,
            "residuals": [0, *residuals[1:]],
        }
        """Of v in each sum that is needed. The residuals are those that the limit s → ∓∞ leaves."""
        self.sizes = {name: sum(map(abs, row)) or 1 for name, row in self.factors.items()}
        self.span, self.is_even = max(samples.span, 1), max(weights) < 1000 * min(weights)

    @cached_property
    def doubles(self) -> dict[str, np.ndarray]:
        """Each row of factors over its size, and the lags over the span."""
        rows = {name: np.array([x / self.sizes[name] for x in row]) for name, row in self.factors.items()}
        return rows | {"lags": np.array([lag / self.span for lag in self.lags])}

    @cached_property
    def ball_lags(self) -> list[arb]:
        return list(map(arb, self.lags))
