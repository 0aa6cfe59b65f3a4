"""The nearest curve in a cone, in doubles. It proposes fits and multipliers, and proves nothing."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from hankel_exact.solvers.real_rates.rows import Array, Rows


class Projection(NamedTuple):
    curve: Array
    amplitudes: Array
    """Of the cone's vectors."""
    sizes: Array
    """Of each vector's part in the weighted curve."""
    multiplier: Array
    """The weighted residual."""
    roots: Array
    shrinkage: float
    """The factor by which the margin has scaled the multiplier."""


def quadratic_model(rows: Rows, curve: Array) -> tuple[Array, Array]:
    """Return the weights' roots and the values of the least squares that match the loss near a curve."""
    if not rows.is_poisson:
        return rows.roots, rows.y
    is_count, least = (rows.y > 0) & ~rows.is_point, rows.least_count
    mean, count = np.where(is_count, np.maximum(curve, 1e-100), 1), np.where(is_count, rows.y, 1)
    # A zero count has a linear loss, like a light and distant sample; and a heavy penalty below 0.
    weight = np.where(curve < 0, 1e7, 1e-5) / least
    roots = np.where(is_count, np.sqrt(rows.w * count) / mean, np.sqrt(weight))
    values = np.where(is_count, mean * (2 - mean / count), -rows.w / weight)
    return np.where(rows.is_point, rows.roots, roots), np.where(rows.is_point, rows.y, values)


def next_curve(rows: Rows, curve: Array, proposed: Array) -> Array:
    """Take Newton's step for the deviance, but stay positive where there are counts."""
    return np.where(rows.y > 0, np.maximum(proposed, curve / 8), proposed)


def loss_of(rows: Rows, curve: Array) -> float:
    """Return the loss of the rows, with penalties for what is only to be met exactly."""
    residuals = (rows.y - curve) * rows.roots
    if rows.restriction is not None and rows.restriction.side * residuals[-1] < 0:
        residuals[-1] = 0
    if not rows.is_poisson:
        return float(residuals @ residuals)
    is_count = (rows.y > 0) & ~rows.is_point
    excess, zeros = curve[is_count] / rows.y[is_count] - 1, curve[rows.is_zero_count]
    if not (excess > -1).all():
        return math.inf
    counts = (rows.w * rows.y)[is_count] @ (excess - np.log1p(excess)) + rows.w[rows.is_zero_count] @ zeros
    penalty = (residuals[rows.is_point] ** 2).sum() + 1e7 / rows.least_count * (zeros[zeros < 0] ** 2).sum()
    return float(2 * counts + penalty)


def orthonormal(vectors: Array) -> Array:
    """Return orthonormal rows with the same span."""
    units = vectors / np.maximum(lengths(vectors), 1e-300)[:, None]
    if len(vectors) < 2:
        return np.asarray(units)
    _, values, basis = np.linalg.svd(units, full_matrices=False)
    return np.asarray(basis[values > 1e-14])


def lengths(vectors: Array) -> Array:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)))


def project(rows: Rows, cone: Array, free: Array, near: Array, margin: float = 0) -> Projection:
    """Minimise the quadratic model about `near`, over positive sums of `cone` plus any sum of `free`.

    A margin tilts the cone's vectors toward the data, so that the multiplier is strictly negative on them.
    """
    roots, values = quadratic_model(rows, near)
    count, target = len(cone), roots * values
    if rows.restriction is not None:  # Its slack is one more vector.
        cone = np.vstack([cone, np.zeros(len(roots))])
        cone[-1, -1] = -rows.restriction.side
    vectors, rest = cone * roots, target
    norms = lengths(vectors)
    if len(free):
        basis = orthonormal(free * roots)
        vectors, rest = vectors - vectors @ basis.T @ basis, target - basis @ target @ basis
        norms = np.maximum(lengths(vectors), 1e-13 * norms)
    norms = np.maximum(norms, 1e-300)
    vectors /= norms[:, None]
    sizes = _non_negative(vectors + margin * rest, rest)
    shrinkage, used = max(1 - margin * float(sizes.sum()), 1e-30), sizes > 0
    fitted = sizes[used] @ vectors[used]
    residual = shrinkage * rest - fitted
    if margin and residual @ residual < 1e-6 * (target @ target):  # Cancellation has spoilt its angles.
        basis = orthonormal(np.vstack([vectors[used] + margin * rest, free * roots]))
        residual -= basis @ residual @ basis
    curve = (target - rest + fitted / shrinkage) / np.where(roots > 0, roots, math.inf)
    amplitudes = sizes / norms / shrinkage
    if rows.restriction is not None:
        curve[-1] += rows.restriction.side * amplitudes[-1]
    return Projection(curve, amplitudes[:count], sizes[:count], roots * residual, roots, shrinkage)


def _non_negative(vectors: Array, target: Array) -> Array:
    try:
        return (
            np.asarray(nnls(vectors.T, target, maxiter=30 * len(vectors))[0]) if len(vectors) else np.zeros(0)
        )
    except (RuntimeError, ValueError):  # It has not converged, or a number has overflowed.
        return np.zeros(len(vectors))
