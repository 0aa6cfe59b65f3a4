"""From a problem to its quotient: exact sums over the antidiagonals."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from hankel_exact.inputs.exact_array import ExactArray, Integers
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.rank_one.quotient import Quotient


@dataclass(frozen=True)
class Reduction:
    """A problem as a quotient: error² = (total - max φ) / scale."""

    quotient: Quotient
    total: int
    scale: int
    skipped: tuple[int, int]
    """Antidiagonals without weight at the start and at the end, which the quotient leaves out."""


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
            *lower, whole = map(_antidiagonal_sums, limbs)
            for digits in reversed(lower):
                whole = [(high << bits) + low for high, low in zip(whole, digits, strict=True)]
            sums.append(whole)
        return total, sums
    for part in (entries.real, entries.imag):
        if part is not None:
            weighted = _product(part, weights, min(rows, columns))
            sums.append(_antidiagonal_sums(weighted))
            total += int(_product(part, weighted, rows * columns).sum())
    return total, sums


def reduce_problem(problem: Problem) -> Reduction:
    entries, (rows, columns) = problem.in_hankel_order(problem.entries), problem.shape
    weights = None if problem.weights is None else problem.in_hankel_order(problem.weights).real
    count, longest = rows + columns - 1, min(rows, columns)
    if weights is None:
        d = [*range(1, longest), *[longest] * (count - 2 * longest + 2), *range(longest - 1, 0, -1)]
    else:
        d = _antidiagonal_sums(_product(weights, None, longest))
    total, sums = _sums(entries, weights)
    sums.append([0] * count)  # The imaginary part of real entries.
    first = next(k for k in range(count) if d[k])
    end = next(k for k in reversed(range(count)) if d[k]) + 1
    is_complex = problem.field == "complex"
    imag = [-y for y in sums[1][first:end]] if is_complex else [0] * (end - first)
    scale = entries.denominator**2 * (1 if problem.weights is None else problem.weights.denominator)
    return Reduction(
        Quotient(sums[0][first:end], imag, d[first:end], is_complex), total, scale, (first, count - end)
    )
