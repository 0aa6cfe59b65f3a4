"""The data, reduced once: in the Frobenius norm only the antidiagonals' sums and weights matter."""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations_with_replacement, pairwise

import numpy as np
from flint import fmpq

from hankel_exact.inputs.exact_array import ExactArray, Integers
from hankel_exact.numbers.balls import from_fmpq
from hankel_exact.numbers.caching import cached_property
from hankel_exact.problems.problem import Problem


class Reduction:
    """A sequence x has scale·error² = hankel_distance + Σ weights·|y - x|², for the means y.

    y = (real + i·imag) / weights, in units of the entries' numerators. In the real field `imag` is zero.
    """

    def __init__(self, problem: Problem) -> None:
        entries, (rows, columns) = problem.in_hankel_order(problem.entries), problem.shape
        weights = None if problem.weights is None else problem.in_hankel_order(problem.weights).real
        count, longest = rows + columns - 1, min(rows, columns)
        if weights is None:
            d = [*range(1, longest), *[longest] * (count - 2 * longest + 2), *range(longest - 1, 0, -1)]
        else:
            d = _antidiagonal_sums(_product(weights, None, longest))
        first = next(k for k in range(count) if d[k])
        end = next(k for k in reversed(range(count)) if d[k]) + 1
        self.problem, self.model, self.is_complex = problem, problem.model, problem.field == "complex"
        self.total, sums = _sums(entries, weights)
        """scale·error² of the zero matrix."""
        self.scale = entries.denominator**2 * (1 if problem.weights is None else problem.weights.denominator)
        self.skipped = first, count - end
        """Antidiagonals without weight at the start and at the end, which are cut off."""
        self.length, self.parts = end - first, 1 + self.is_complex
        self.real, self.weights = sums[0][first:end], d[first:end]
        self.imag = sums[1][first:end] if self.is_complex and len(sums) > 1 else [0] * self.length
        self.lightest, self.heaviest = min(filter(None, self.weights)), max(self.weights)

    @cached_property
    def height(self) -> int:
        """The bits of the longest sum or weight."""
        return max(max(map(abs, part)) for part in (self.real, self.imag, self.weights)).bit_length()

    @cached_property
    def hankel_distance(self) -> Fraction:
        """scale·error² of the means themselves: no Hankel matrix is nearer."""
        terms = zip(self.real, self.imag, self.weights, strict=True)
        return self.total - from_fmpq(sum((fmpq(x * x + y * y, w) for x, y, w in terms if w), fmpq(0)))

    def loss(self, lower: Fraction, upper: Fraction) -> tuple[Fraction, Fraction]:
        """Return bounds on the squared error, from bounds on the squared distance from the means."""
        least = self.hankel_distance
        return (least + max(lower, Fraction(0))) / self.scale, (least + upper) / self.scale

    @property
    def is_free(self) -> bool:
        """Whether every Hankel matrix has the model's rank at most."""
        return not self.problem.is_series and self.model.rank >= min(self.problem.shape)

    @cached_property
    def gaps(self) -> list[int]:
        return [k for k, weight in enumerate(self.weights) if not weight]

    def lone_gaps(self, order: int) -> list[int]:
        """Return the gaps that share no window of a recurrence with another."""
        crowded = {gap for pair in pairwise(self.gaps) if pair[1] - pair[0] <= order for gap in pair}
        return [gap for gap in self.gaps if gap not in crowded]

    def full_windows(self, width: int) -> list[int]:
        """Return the starts of the windows without a gap."""
        ends = pairwise([-1, *self.gaps, self.length])
        return [start for before, after in ends for start in range(before + 1, after - width + 1)]

    @property
    def longest_run(self) -> int:
        return max(after - before - 1 for before, after in pairwise([-1, *self.gaps, self.length]))


def _bits(array: Integers) -> int:
    return max(int(array.max()), -int(array.min())).bit_length()


def _product(first: Integers, second: Integers | None, terms: int) -> Integers:
    """Multiply entry by entry, in a type in which `terms` such products can be added without overflow."""
    arrays = [first] if second is None else [first, second]
    is_narrow = all(a.dtype != object for a in arrays) and sum(map(_bits, arrays)) + terms.bit_length() <= 63
    first = first.astype(np.int64 if is_narrow else object, copy=False)
    return first if second is None else first * second.astype(first.dtype, copy=False)


def _antidiagonal_sums(array: Integers) -> list[int]:
    if array.shape[0] > array.shape[1]:
        array = array.T
    sums = np.zeros(sum(array.shape) - 1, dtype=array.dtype)
    for start, row in enumerate(array):
        sums[start : start + len(row)] += row
    return list(map(int, sums.tolist()))


def _sums(entries: ExactArray, weights: Integers | None) -> tuple[int, list[list[int]]]:
    """Return the weighted sum of squares, and the weighted antidiagonal sums of each part."""
    (rows, columns), total, sums = entries.shape, 0, []
    bits = (62 - (rows * columns).bit_length()) // 2
    if weights is None and columns > 1 and (parts := entries.limbs(bits, most=12)):
        for limbs in parts:
            for j, k in combinations_with_replacement(range(len(limbs)), 2):
                total += int(np.einsum("ij,ij->", limbs[j], limbs[k])) << (bits * (j + k) + (j != k))
            *lower, top = map(_antidiagonal_sums, limbs)
            for digits in reversed(lower):
                top = [(high << bits) + low for high, low in zip(top, digits, strict=True)]
            sums.append(top)
        return total, sums
    for part in (entries.real, entries.imag):
        if part is not None:
            weighted = _product(part, weights, min(rows, columns))
            sums.append(_antidiagonal_sums(weighted))
            total += int(_product(part, weighted, rows * columns).sum())
    return total, sums
