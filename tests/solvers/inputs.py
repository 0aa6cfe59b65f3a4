"""Seeded small matrices, skewed to ties, multiple roots and optima at 0 and ∞."""

from fractions import Fraction

import numpy as np

from hankel_exact.solvers.core.budget import Inconclusive


def refuse(*_):
    """Stands in for a method, so that the next one must answer."""
    raise Inconclusive("switched off")


def hankel(values, rows):
    values = np.asarray(values)
    return values[np.add.outer(np.arange(rows), np.arange(len(values) - rows + 1))]


def nudged(matrix, digits, seed=0):
    """The matrix with noise of about 10^-digits, exactly."""
    matrix = np.array(matrix, dtype=object)
    noise = np.random.default_rng(seed).integers(-9, 10, matrix.shape).astype(object)
    return (matrix + noise * Fraction(1, 10**digits)).tolist()


def awkward_matrix(rng, largest, is_complex=False):
    kind = rng.choice(
        ["plain", "symmetric", "mirrored", "persymmetric", "comb", "rank 1", "diagonal", "hankel"]
    )
    rows, columns = rng.integers(2, largest + 1, 2)
    columns = rows if kind in ("symmetric", "persymmetric", "diagonal") else columns
    size = rng.choice([1, 2, 9])

    def draw(shape):
        real, imag = rng.integers(-size, size + 1, (2, *shape))
        return real + 1j * imag if is_complex else real

    matrix = draw((rows, columns)) * (rng.random((rows, columns)) < rng.choice([0.5, 1, 1]))
    return {
        "plain": lambda: matrix,
        "symmetric": lambda: matrix + matrix.T,
        "mirrored": lambda: matrix + rng.choice([1, -1]) * matrix[::-1, ::-1].conj(),
        "persymmetric": lambda: matrix + matrix[::-1, ::-1].T,
        "comb": lambda: matrix * (hankel(np.arange(rows + columns - 1), rows) % rng.integers(2, 4) == 0),
        "rank 1": lambda: np.outer(matrix[:, 0], matrix[0]),
        "diagonal": lambda: np.diag(np.diag(matrix)),
        "hankel": lambda: hankel(draw((rows + columns - 1,)), rows),
    }[kind]()
