"""A problem as the distance from one sequence, and the arithmetic of sequences.

A vector is a flat list of whole numbers. In the complex field, real and imaginary parts alternate.
"""

from fractions import Fraction
from math import isqrt
from operator import mul

from proofs_checks.certificate.core.budget import charge, charge_division
from proofs_checks.certificate.core.reading import require, require_room
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.sums import antidiagonal_sums

Vector = list[int]


def height(vector: Vector) -> int:
    return max(max(vector), -min(vector)).bit_length()


def dot(first: Vector, second: Vector) -> int:
    return sum(map(mul, first, second))


def turned(vector: Vector) -> Vector:
    """Multiply a complex vector by i."""
    return [part for real, imag in zip(vector[::2], vector[1::2], strict=True) for part in (-imag, real)]


def convolve(short: Vector, long: Vector, parts: int) -> Vector:
    charge(len(short) * len(long), height(short), height(long))
    total, sources = [0] * (len(short) + len(long) - parts), (long, turned(long) if parts == 2 else [])
    for index, factor in enumerate(short):
        place = slice(index - index % parts, index - index % parts + len(long))
        total[place] = [x + factor * y for x, y in zip(total[place], sources[index % parts], strict=True)]
    return total


def root_above(value: Fraction | int, bits: int) -> Fraction:
    """Return an upper bound on the root of max(value, 0), within the factor 1 + 2^-bits."""
    square = max(value.numerator, 0) * value.denominator << 2 * bits
    charge_division(2, square.bit_length())
    return Fraction(isqrt(square - 1) + 1 if square else 0, value.denominator << bits)


class Means:
    """(M) scale·error² = floor + Σ weights·|y - x|², where y = sums / weights, conjugated."""

    def __init__(self, problem: Problem) -> None:
        every = antidiagonal_sums(problem)
        self.parts = 2 if problem.field == "complex" else 1
        weighted = [k for k, weight in enumerate(every.weights) if weight]
        kept = range(weighted[0], weighted[-1] + 1)  # An end without weight cannot change the infimum.
        self.sums = [part[k] for k in kept for part in (every.real, every.imag)[: self.parts]]
        self.weights = [every.weights[k] for k in kept for _ in range(self.parts)]
        self.gaps = [index for index, weight in enumerate(self.weights) if not weight]
        self.length, self.total, self.scale = len(kept), every.total, every.scale
        self.rank, self.fixed = problem.rank, ([-1, 0, 1, 0][:: 3 - self.parts] if problem.offset else None)
        self.is_free = not problem.is_series and problem.rank >= min(problem.shape)
        """Whether every Hankel matrix has the rank at most."""
        self.floor = Fraction(self.total)
        for value, weight in zip(self.sums, self.weights, strict=True):
            charge_division(
                3, self.floor.numerator.bit_length() + 2 * value.bit_length(), weight.bit_length()
            )
            self.floor -= Fraction(value * value, weight or 1)

    def recurrence(self, free_factor: Vector) -> Vector:
        """An offset is a root at 1 that every recurrence has."""
        return convolve(self.fixed, free_factor, self.parts) if self.fixed else free_factor


class Rounded:
    """Means and inverse weights as whole numbers: y = values / unit, 1/weight ≤ slack / slack_unit."""

    def __init__(self, means: Means, bits: int) -> None:
        require(0 < bits < 2**24, "bits must be positive, and below 2^24")
        require_room("the proof", 2 * len(means.weights), 1 << bits, max(means.weights))
        charge_division(2 * len(means.weights), bits + height(means.sums), height(means.weights))
        self.means, self.bits = means, bits
        self.is_even = len(set(means.weights) - {0}) == 1
        """Whether all weights are the same, gaps apart. Then each slack is 1."""
        self.unit, self.slack_unit = 1 << bits, max(means.weights) << (0 if self.is_even else bits)
        self.values = [(h << bits) // w if w else 0 for h, w in zip(means.sums, means.weights, strict=True)]
        self.slack = [-(-self.slack_unit // w) if w else 0 for w in means.weights]
        self._height = max(height(self.values), height(self.slack))

    def level(self, error: Fraction) -> Fraction:
        """(R) A sequence whose squared distance from the rounded means exceeds this has a larger error."""
        drift = root_above(sum(self.means.weights), 8) / self.unit
        return (root_above(error**2 * self.means.scale - self.means.floor, self.bits) + drift) ** 2

    def pay(self, count: float, bits: int) -> None:
        """Pay for `count` gains or products of vectors with entries of this length."""
        charge(count * len(self.values), bits, max(bits, self._height))

    def gain(self, normal: Vector) -> int:
        """Return unit·Re Σ n·y."""
        require(not any(normal[index] for index in self.means.gaps), "a multiplier does not vanish at a gap")
        return dot(normal, self.values)

    def product(self, first: Vector, second: Vector) -> int:
        """Return slack_unit·Re Σ first·conj(second)/weight, weights rounded down. Both must be 0 at gaps."""
        if self.is_even:
            return dot(first, second)
        return sum(map(mul, map(mul, first, self.slack), second))
