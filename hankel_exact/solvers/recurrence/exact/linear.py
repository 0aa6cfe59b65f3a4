"""Exact linear algebra over the field. A complex vector has its real and imaginary parts in turn."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from hankel_exact.problems.reduction import Reduction
from hankel_exact.solvers.recurrence.recurrences import Array, recurrence_of


def exact_means(data: Reduction) -> Array:
    """Return a row of parts for each term, with zero at the gaps."""
    parts = zip(*(data.real, data.imag)[: data.parts], strict=True)
    return np.array([[fmpq(x, w or 1) for x in term] for term, w in zip(parts, data.weights, strict=True)])


def as_real(matrix: Array) -> Array:
    """From [row, column, part] to the real matrix that acts alike on flattened vectors."""
    if matrix.shape[2] == 1:
        return matrix[:, :, 0]
    real, imag = matrix[:, :, 0], matrix[:, :, 1]
    blocks = np.stack([np.stack([real, -imag], axis=2), np.stack([imag, real], axis=2)], axis=1)
    return blocks.reshape(2 * len(matrix), 2 * matrix.shape[1])


def defects(p: Array, x: Array) -> Array:
    """Return T·x, for rows of parts."""
    count = max(len(x) - len(p) + 1, 0)
    return np.asarray(sum(x[i : i + count] @ as_real(tap[None, None]).T for i, tap in enumerate(p)))


def band(p: Array, rows: Sequence[int], columns: Sequence[int]) -> Array:
    """Return these rows and columns of T, as a real matrix."""
    taps = np.subtract.outer(np.array(columns, dtype=int), np.array(rows, dtype=int)).T
    return as_real(np.concatenate([p, 0 * p[:1]])[np.where((taps >= 0) & (taps < len(p)), taps, len(p))])


def kernel(matrix: Array) -> list[Array]:
    """Return a basis of the null space. Each vector ends later than the one before."""
    reduced, rank = fmpq_mat(*matrix.shape, matrix.ravel().tolist()).rref()
    size = matrix.shape[1]
    pivots = [next(j for j in range(size) if reduced[i, j]) for i in range(rank)]
    vectors = []
    for free in sorted(set(range(size)) - set(pivots)):
        vector: list[Any] = [fmpq(int(j == free)) for j in range(size)]
        for i, pivot in enumerate(pivots):
            vector[pivot] = -reduced[i, free]
        vectors.append(np.array(vector))
    return vectors


def solve(matrix: Array, right: Array) -> Array | None:
    """Return a solution, with zero for each unknown that is free."""
    vectors = kernel(np.concatenate([matrix, -right[:, None]], axis=1))
    return vectors[-1][:-1] if vectors and vectors[-1][-1] else None


def with_offset(data: Reduction, characteristic: Array) -> Array:
    return recurrence_of(data, characteristic.T).T
