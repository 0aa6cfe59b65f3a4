"""A problem as the distance from one sequence, and the arithmetic of sequences.

A vector is a flat list of integers. In the complex field, real and imaginary parts alternate.
"""

from collections.abc import Iterable
from itertools import product
from operator import add

from proofs_checks.certificate.core.numbers import Rational, root_above
from proofs_checks.certificate.core.polynomials import convolve
from proofs_checks.certificate.core.rejection import require
from proofs_checks.certificate.core.vectors import Matrix, Vector, products, quotients, scaled, turned
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.sums import antidiagonal_sums, gain_of_means

Terms = dict[tuple[int, ...], Vector]
"""A polynomial with vectors as coefficients. A monomial is the sorted numbers of its variables."""


def shifts(vector: Vector, size: int, parts: int) -> Matrix:
    """Return the rows with which p∗vector = Σ p[j]·rows[j], for any p with `size` entries."""
    zeros, sources = [0] * size, [vector, turned(vector)] if parts == 2 else [vector]
    return [zeros[:j] + source + zeros[j + parts :] for j in range(0, size, parts) for source in sources]


class Means:
    """(M) scale·error² = least + Σ weights·|y - x|², where y = sums / weights, conjugated."""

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
        self.least = self.total - gain_of_means(self.sums, self.weights)
        """The squared distance to the Hankel matrices of any rank."""

    def recurrence(self, characteristic: Vector) -> Vector:
        """An offset is a root at 1 that every recurrence has."""
        return convolve(self.fixed, characteristic, self.parts) if self.fixed else characteristic

    def normals(self, recurrence: Terms, multiplier: Terms) -> Terms:
        """(N) Return n = p∗λ. Whatever λ is, Σ n·x = 0 for every x with the recurrence p."""
        total: Terms = {}
        for (first, p), (second, vector) in product(recurrence.items(), multiplier.items()):
            require(
                len(p) + len(vector) - self.parts == len(self.weights), "a multiplier has the wrong length"
            )
            key, term = tuple(sorted(first + second)), convolve(p, vector, self.parts)
            total[key] = list(map(add, total[key], term)) if key in total else term
        return total


class Rounded:
    """Means and inverse weights as integers: y = values / unit, 1/weight ≤ slack / slack_unit."""

    def __init__(self, means: Means, bits: int) -> None:
        require(0 < bits < 2**24, "bits must be positive, and below 2^24")
        self.means, self.bits = means, bits
        self.is_even = len(set(means.weights) - {0}) == 1
        """Whether all weights are the same, gaps apart. Then each slack is 1."""
        self.unit, self.slack_unit = 1 << bits, max(means.weights) << (0 if self.is_even else bits)
        weights = [weight or means.weights[0] for weight in means.weights]
        self.values = quotients(scaled(means.sums, self.unit), weights)
        inverses = quotients(scaled([-bool(weight) for weight in means.weights], self.slack_unit), weights)
        self.slack = [-inverse for inverse in inverses]

    def threshold(self, error: Rational) -> Rational:
        """(R) A sequence whose squared distance from the rounded means exceeds this has a larger error."""
        drift = root_above(sum(self.means.weights), 8) / self.unit
        return (root_above(error**2 * self.means.scale - self.means.least, self.bits) + drift) ** 2

    def require_zero_at_gaps(self, normals: Iterable[Vector]) -> None:
        is_zero = not any(normal[index] for normal in normals for index in self.means.gaps)
        require(is_zero, "a multiplier does not vanish at a gap")

    def weighted(self, normal: Vector) -> Vector:
        """Return slack_unit·n/weight, with the weights rounded down."""
        return normal if self.is_even else products(normal, self.slack)
