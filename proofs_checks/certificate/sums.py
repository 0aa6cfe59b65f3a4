"""All that the Frobenius norm sees of a problem: three sums for each antidiagonal, and one total."""

from dataclasses import dataclass
from operator import add, mul

from proofs_checks.certificate.core.budget import charge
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


def antidiagonal_sums(problem: Problem) -> Sums:
    (rows, columns), entries, table = problem.shape, problem.entries, problem.weights
    count, scale = rows + columns - 1, entries.denominator**2 * (table.denominator if table else 1)
    parts = entries.parts + (table.parts[:1] if table else [])
    mean_bits = sum(sum(map(int.bit_length, part)) // len(part) for part in parts)
    charge(4 * max(map(len, parts)), mean_bits, max(max(map(int.bit_length, part)) for part in parts))

    weights = [min(k + 1, count - k, rows, columns) for k in range(count)]
    if table and table.is_by_antidiagonals:
        weights = list(map(mul, weights, table.parts[0]))
    elif table:
        weights = [0] * count
        for j in range(rows):
            weights[j : j + columns] = map(add, weights[j : j + columns], table.row(0, j))

    sums, total = [], 0
    for part, values in enumerate(entries.parts):
        if entries.is_by_antidiagonals:
            summed = list(map(mul, weights, values))
            total += sum(map(mul, summed, values))
        else:
            summed = [0] * count
            for j in range(rows):
                row = entries.row(part, j)
                weighted = list(map(mul, table.row(0, j), row)) if table else row
                summed[j : j + columns] = map(add, summed[j : j + columns], weighted)
                total += sum(map(mul, weighted, row))
        sums.append(summed)
    return Sums(sums[0], [-y for y in sums[1]], weights, total, scale)
