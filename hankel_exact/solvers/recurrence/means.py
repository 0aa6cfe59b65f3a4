"""A problem as the distance from one sequence: scale·error² = floor + Σ weights·|y - x|²."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from flint import acb, arb, fmpq

from hankel_exact.numbers.balls import from_fmpq
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.rank_one.reduction import reduce_problem
from hankel_exact.solvers.recurrence.recurrences import Array, convolve


class Means:
    """y = (real + i·imag) / weights, in units of the entries' numerators. Ends without weight are cut off."""

    def __init__(self, problem: Problem) -> None:
        reduction = reduce_problem(problem)
        sums = reduction.quotient
        self.problem, self.scale, self.skipped = problem, reduction.scale, reduction.skipped
        self.real, self.imag, self.weights = sums.real, [-y for y in sums.imag], sums.weights
        self.is_complex, self.parts, self.length = sums.is_complex, 1 + sums.is_complex, len(sums.weights)
        self.gaps = [k for k, weight in enumerate(self.weights) if not weight]
        self.lightest, self.heaviest = min(filter(None, self.weights)), max(self.weights)
        self.height = sums.height
        self.is_free = not problem.is_series and problem.model.rank >= min(problem.shape)
        """Whether every Hankel matrix has the rank at most."""
        held = (
            fmpq(x * x + y * y, w) for x, y, w in zip(self.real, self.imag, self.weights, strict=True) if w
        )
        self.floor: Fraction = reduction.total - from_fmpq(sum(held, fmpq(0)))

    def squared_errors(self, lower: Fraction, upper: Fraction) -> tuple[Fraction, Fraction]:
        """From bounds on the squared distance from the means."""
        return (self.floor + max(lower, Fraction(0))) / self.scale, (self.floor + upper) / self.scale

    def numbers(self, real: Iterable[Any], imag: Iterable[Any]) -> Array:
        """Return an array of balls of the field."""
        values = map(acb, real, imag) if self.is_complex else map(arb, real)
        return np.array(list(values), dtype=object)

    def balls(self) -> Array:
        """Return y, with zero at the gaps."""
        return np.asarray(
            self.numbers(self.real, self.imag) / np.array([w or 1 for w in self.weights], object)
        )

    def recurrence(self, free_factor: Array) -> Array:
        """An offset is a root at 1 that every recurrence has."""
        if not self.problem.model.offset:
            return free_factor
        return convolve(np.array([-1, 1], dtype=free_factor.dtype), free_factor)

    def lone_gaps(self, order: int) -> list[int]:
        """Return the gaps that share no window of a recurrence with another."""
        crowded = {gap for pair in pairwise(self.gaps) if pair[1] - pair[0] <= order for gap in pair}
        return [gap for gap in self.gaps if gap not in crowded]

    def whole_windows(self, width: int) -> list[int]:
        """Return the starts of the windows without a gap."""
        ends = pairwise([-1, *self.gaps, self.length])
        return [start for before, after in ends for start in range(before + 1, after - width + 1)]

    @property
    def longest_run(self) -> int:
        return max(after - before - 1 for before, after in pairwise([-1, *self.gaps, self.length]))
