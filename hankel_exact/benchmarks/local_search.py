"""Fits of several modes in doubles, and the descent between them. Nothing here decides about optima."""

import math
from typing import Any

import numpy as np

from hankel_exact.benchmarks.data import Data
from hankel_exact.benchmarks.landscape import (
    TOLERANCE,
    Array,
    antidiagonal_index,
    antidiagonal_sums,
    difficulty_data,
    powers_of,
    reference,
    survey,
)
from hankel_exact.benchmarks.rate_search import TIGHT, RateProjection
from hankel_exact.problems.noise import Norm

_STARTS = 20
_LONGEST_SURVEY = 2000
_WINDOW = 64


def roots_of(recurrence: Array) -> Array:
    """Return the z of p, highest power first; ∞ for each degree that it lacks."""
    size = abs(recurrence)
    roots = np.roots(np.where(size > 1e-100 * size.max(), recurrence, 0))
    return np.append(roots, [math.inf] * (len(recurrence) - 1 - len(roots)))


def recurrence_of(points: Array, *, is_real: bool) -> Array:
    recurrence: Array = np.ones(1, dtype=complex)
    for z in points:
        recurrence = np.convolve(recurrence, [1, -z] if abs(z) <= 1 else [-1 / z if np.isfinite(z) else 0, 1])
    return recurrence.real if is_real else recurrence


class Projection:
    """The best amplitudes for given z. Up to a constant, the error is a weighted one of the means."""

    def __init__(self, matrix: Array) -> None:
        matrix = matrix.reshape(len(matrix), -1)
        sums, counts = antidiagonal_sums(matrix)
        self.matrix, self.is_real = matrix, not np.iscomplexobj(matrix)
        self._scales, self._means = np.sqrt(counts), sums / np.maximum(counts, 1)

    def series(self, points: Array) -> Array:
        is_outside = abs(points) > 1
        inner = np.divide(1, points, out=np.zeros_like(points), where=is_outside & np.isfinite(points))
        basis = powers_of(np.where(is_outside, inner, points), is_outside, len(self._means)).T
        amplitudes = np.linalg.lstsq(self._scales[:, None] * basis, self._scales * self._means)[0]
        fit: Array = basis @ amplitudes
        return fit.real if self.is_real else fit.astype(complex)

    def hankel(self, points: Array) -> Array:
        return np.asarray(self.series(points)[antidiagonal_index(self.matrix.shape)])

    def error(self, points: Array) -> float:
        return math.sqrt(np.nansum(abs(self.matrix - self.hankel(points)) ** 2))

    def descend(self, points: Array) -> Array:
        """Variable projection: least squares over the recurrence, in which z may meet, pair and pass ∞."""
        from scipy import optimize

        start = recurrence_of(points, is_real=self.is_real)
        fixed = int(abs(start).argmax())
        scales = self._scales / (np.linalg.norm(self._scales * self._means) or 1)

        def points_at(free: Array) -> Array:
            return roots_of(np.insert(np.ascontiguousarray(free).view(start.dtype), fixed, 1))

        def residuals(free: Array) -> Array:
            return np.asarray(scales * (self.series(points_at(free)) - self._means)).view(float)

        with np.errstate(all="ignore"):
            first = np.delete(start / start[fixed], fixed).view(float)
            fit = optimize.least_squares(residuals, first, **TIGHT)
        return points_at(fit.x)

    def random_start(self, rng: np.random.RandomState, rank: int) -> Array:
        points = np.exp(rng.uniform(-8, 4, rank) / len(self._means) + 2j * np.pi * rng.uniform(size=rank))
        if self.is_real:
            pairs = rng.randint(rank // 2 + 1)
            lone = points[2 * pairs :]
            return np.concatenate([points[:pairs], points[:pairs].conj(), np.copysign(abs(lone), lone.real)])
        return np.asarray(points)


def trajectory_matrix(series: Array) -> Array:
    """Return the Hankel matrix of a series that is nearest to square, within `_WINDOW` columns."""
    width = min((len(series) + 1) // 2, _WINDOW)
    return np.asarray(series.ravel()[antidiagonal_index((len(series) + 1 - width, width))])


def filled(matrix: Array, rank: int) -> Array:
    """Start missing entries at zero, and replace them 30 times by those of the truncated SVD."""
    matrix = trajectory_matrix(matrix) if matrix.size == len(matrix) else matrix
    is_missing, whole = np.isnan(matrix), np.nan_to_num(matrix)
    for _ in range(30 if is_missing.any() else 0):
        left, values, right = np.linalg.svd(whole, full_matrices=False)
        whole = np.where(is_missing, left[:, :rank] * values[:rank] @ right[:rank], matrix)
    return np.asarray(whole)


def shift_estimate(matrix: Array, rank: int) -> Array:
    """Return the eigenvalues of the shift that best maps the top singular vectors onto themselves."""
    from scipy import linalg

    whole = filled(matrix, rank)
    u = np.linalg.svd(whole if len(whole) >= len(whole.T) else whole.T, full_matrices=False)[0][:, :rank]
    points = linalg.eigvals(u[:-1].conj().T @ u[1:], u[:-1].conj().T @ u[:-1])
    return np.where(np.isfinite(points), points, math.inf)


def local_optima(projection: Projection | RateProjection, rank: int) -> list[Array]:
    """Return where descent ends, from each of the seeded random starts."""
    rng = np.random.RandomState(0)
    return [projection.descend(projection.random_start(rng, rank)) for _ in range(_STARTS)]


def measured_difficulty(data: Data, rank: int, norm: Norm, optimum: float) -> dict[str, Any]:
    """Descend from a grid of z for one mode, and otherwise from seeded random starts."""
    matrix, length = data.matrix, sum(data.matrix.shape) - 1
    if data.rates and data.times is not None:
        projection: Projection | RateProjection = RateProjection(matrix, data.times, data.rates)
    elif rank == 1 and length <= _LONGEST_SURVEY and not np.isnan(matrix[0, 0] + matrix[-1, -1]):
        found = survey(matrix, norm)
        return difficulty_data(found.basin, found.gap)
    else:
        projection = Projection(matrix)
    errors = list(map(projection.error, local_optima(projection, rank)))
    excess = (np.array(errors) - optimum) / reference(optimum, matrix)
    others = excess[excess > TOLERANCE]
    return difficulty_data(1 - len(others) / _STARTS, float(others.min()) if others.size else None)
