"""All that the Frobenius norm sees of a problem: three sums for each antidiagonal, and one total."""

from collections import defaultdict
from dataclasses import dataclass
from operator import add

from proofs_checks.certificate.core.numbers import ZERO, Integer, Rational
from proofs_checks.certificate.core.vectors import Vector, dot, products
from proofs_checks.certificate.problem import Problem


@dataclass(frozen=True)
class Sums:
    """real + i·imag = Σ w·conj(A) and weights = Σ w over each antidiagonal, and total = Σ w·|A|².

    A and w are the numerators of their tables. So with x[l] / entries.denominator on antidiagonal l,
    scale·error² = total - 2·Re Σ (real + i·imag)[l]·x[l] + Σ weights[l]·|x[l]|².
    """

    real: list[int]
    imag: list[int]
    weights: list[int]
    total: int
    scale: int

    def gain(self, error: Rational) -> Rational:
        """Return by how much a fit with this error lowers scale·error² from that of the zero fit."""
        return self.total - error**2 * self.scale


def antidiagonal_sums(problem: Problem) -> Sums:
    (rows, columns), entries, table = problem.shape, problem.entries, problem.weights
    count, scale = rows + columns - 1, entries.denominator**2 * (table.denominator if table else 1)

    weights = [min(k + 1, count - k, rows, columns) for k in range(count)]
    if table and table.is_by_antidiagonals:
        weights = products(weights, table.parts[0])
    elif table:
        weights = [0] * count
        for j in range(rows):
            weights[j : j + columns] = map(add, weights[j : j + columns], table.row(0, j))

    sums, total = [], Integer(0)
    for part, values in enumerate(entries.parts):
        summed = [0] * count
        if entries.is_by_antidiagonals:
            summed = products(weights, values)
            total += dot(summed, values)
        elif any(values):
            for j in range(rows):
                row = entries.row(part, j)
                weighted = products(table.row(0, j), row) if table else row
                summed[j : j + columns] = map(add, summed[j : j + columns], weighted)
                total += dot(weighted, row)
        sums.append(summed)
    return Sums(sums[0], [-y for y in sums[1]], weights, total, scale)


def gain_of_means(sums: Vector, weights: Vector) -> Rational:
    """Return Σ sums²/weights, the gain of the weighted means. No fit gains more."""
    groups = defaultdict(list)
    for value, weight in zip(sums, weights, strict=True):
        groups[weight].append(value)
    return sum((Rational(dot(values, values), weight or 1) for weight, values in groups.items()), ZERO)
