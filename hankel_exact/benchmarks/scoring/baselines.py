"""Usual methods to compare a solver with. Each aims at the Frobenius norm."""

from collections.abc import Callable, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np

from hankel_exact import textbook
from hankel_exact.api import approximate, fit_exponential
from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.local_search import Projection, filled, roots_of, shift_estimate


def cadzow(matrix: Array, rank: int = 1) -> Array:
    """Alternate between the nearest matrix of the rank and the nearest Hankel matrix, until both agree."""
    found = textbook.cadzow(filled(matrix, rank), rank=rank, doubles=True).matrix()
    return found if matrix.size > len(matrix) else np.append(found[:, 0], found[-1, 1:])


def hsvd(matrix: Array, rank: int = 1) -> Array:
    """Take z from the shift of the top singular vectors, and the amplitudes by linear least squares."""
    return Projection(matrix).hankel(shift_estimate(matrix, rank))


def least_squares(matrix: Array, rank: int = 1) -> Array:
    """Run `scipy.optimize.least_squares` with variable projection, from the answer of `hsvd`."""
    projection = Projection(matrix)
    return projection.hankel(projection.descend(shift_estimate(matrix, rank)))


def _points_at(angles: Array, *, is_real: bool) -> Array:
    """Map a box of angles onto all sets of z, with ∞. Two angles give a complex z, or a real quadratic."""
    pairs = angles[: len(angles) // 2 * 2].reshape(-1, 2)
    if not is_real:
        return np.asarray(np.tan(pairs[:, 0]) * np.exp(1j * pairs[:, 1]))
    quadratics = [np.array([np.sin(a) * np.cos(b), np.cos(a), np.sin(a) * np.sin(b)]) for a, b in pairs]
    return np.concatenate([*map(roots_of, quadratics), np.tan(angles[pairs.size :])])


def differential_evolution(matrix: Array, rank: int = 1) -> Array:
    """Run `scipy.optimize.differential_evolution` over all z, and polish its best as `least_squares` does."""
    from scipy import optimize

    projection = Projection(matrix)
    is_real, is_known = projection.is_real, ~np.isnan(projection.matrix)
    known = projection.matrix[is_known]
    least = 1e-6 * np.linalg.norm(known) or 1

    def loss(angles: Array) -> float:
        # The search ends when this varies by 0.01. The error alone would look settled at once where
        # little can be fitted, and the fit alone where nearly all can.
        fit = projection.hankel(_points_at(angles, is_real=is_real))[is_known]
        return float(2 * np.log((np.linalg.norm(known - fit) + least) / (np.linalg.norm(fit) + least)))

    box = [(0, np.pi)] * (rank if is_real else 2 * rank)
    best = optimize.differential_evolution(loss, box, seed=0, tol=0, atol=0.01, polish=False).x
    return projection.hankel(projection.descend(_points_at(best, is_real=is_real)))


def greedy(matrix: Array, rank: int = 1) -> Array:
    """Subtract the certified best rank-1 approximation, and repeat on the rest, rounded to doubles."""
    best = partial(approximate, allow_missing=True) if np.ndim(matrix) == 2 else fit_exponential
    total: Any = 0
    for _ in range(rank):
        result = best(np.asarray(matrix) - total, digits=17)
        if result.status not in ("optimal", "zero"):
            raise ArithmeticError(f"a step has no certified optimum: its status is {result.status}")
        total = total + result.matrix()
    return np.asarray(total)


BASELINES: Mapping[str, Callable[..., Array]] = MappingProxyType(
    {
        "cadzow": cadzow,
        "hsvd": hsvd,
        "least-squares": least_squares,
        "differential-evolution": differential_evolution,
        "greedy": greedy,
    }
)
