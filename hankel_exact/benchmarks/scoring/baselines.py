"""Usual methods, in doubles, to compare a solver with. Each aims at the Frobenius norm."""

from collections.abc import Callable, Mapping
from types import MappingProxyType

import numpy as np

from hankel_exact import textbook
from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.local_search import Projection, filled, roots_of, shift_estimate


def cadzow(matrix: Array, rank: int = 1) -> Array:
    """Alternate between the nearest matrix of the rank and the nearest Hankel matrix, until both agree."""
    return textbook.cadzow(filled(matrix, rank), rank=rank, doubles=True).matrix()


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
    is_real, is_known = projection.is_real, ~np.isnan(matrix)
    known = matrix[is_known]
    least = 1e-6 * np.linalg.norm(known) or 1

    def loss(angles: Array) -> float:
        # The search ends when this varies by 0.01. The error alone would look settled at once where
        # little can be fitted, and the fit alone where nearly all can.
        fit = projection.hankel(_points_at(angles, is_real=is_real))[is_known]
        return float(2 * np.log((np.linalg.norm(known - fit) + least) / (np.linalg.norm(fit) + least)))

    box = [(0, np.pi)] * (rank if is_real else 2 * rank)
    best = optimize.differential_evolution(loss, box, seed=0, tol=0, atol=0.01, polish=False).x
    return projection.hankel(projection.descend(_points_at(best, is_real=is_real)))


BASELINES: Mapping[str, Callable[..., Array]] = MappingProxyType(
    {
        "cadzow": cadzow,
        "hsvd": hsvd,
        "least-squares": least_squares,
        "differential-evolution": differential_evolution,
    }
)
