"""The nearest curve in a cone, in doubles. It proposes fits and multipliers, and proves nothing."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from hankel_exact.solvers.real_rates.rows import Array, Rows

ZERO_PENALTY = 1e10
"""The weight, per count, of a curve that is negative at a zero count."""


class Projection(NamedTuple):
    curve: Array
    amplitudes: Array
    """Of the cone's vectors, and then of the free ones."""
    sizes: Array
    """Of each of the cone's vectors in the weighted curve."""
    multiplier: Array
    """The weighted residual."""
    roots: Array
    """Of the weights that hold at this curve."""
    square: float
    """The squared length of the residual. Its product with each unit vector of the cone is -tilt·square."""
    shrinkage: float
    """The factor by which the tilt has scaled the residual."""


def lengths(vectors: Array) -> Array:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)))


def orthonormal(vectors: Array) -> Array:
    """Return orthonormal rows with the same span."""
    units = np.nan_to_num(vectors / np.maximum(lengths(vectors), 1e-300)[:, None])
    if len(vectors) < 2:
        return np.asarray(units)
    _, values, basis = np.linalg.svd(units, full_matrices=False)
    return np.asarray(basis[values > 1e-14])


def least_squares(cone: Array, free: Array, roots: Array, values: Array, tilt: float) -> Projection:
    """Fit positive sums of `cone` plus any sum of `free`.

    The cone is tilted toward the values, so that the multiplier is strictly negative on its vectors.
    """
    target, vectors, weighted = roots * values, cone * roots, free * roots
    norms, rest = lengths(vectors), target
    if len(free):
        basis = orthonormal(weighted)
        vectors, rest = vectors - vectors @ basis.T @ basis, target - basis @ target @ basis
        norms = np.maximum(lengths(vectors), 1e-13 * norms)
    norms = np.maximum(norms, 1e-300)
    vectors /= norms[:, None]
    sizes = _non_negative(vectors, rest, tilt)
    shrinkage, used = max(1 - tilt * float(sizes.sum()), 1e-30), sizes > 0
    residual, amplitudes = shrinkage * rest - sizes[used] @ vectors[used], sizes / norms / shrinkage
    if tilt and residual @ residual < 1e-6 * (target @ target):  # Cancellation has spoilt its angles.
        basis = orthonormal(np.vstack([vectors[used] + tilt * rest, weighted]))
        residual -= basis @ residual @ basis
    curve = amplitudes[used] @ cone[used]
    if len(free):
        norms = np.maximum(lengths(weighted), 1e-300)
        shares = np.linalg.lstsq(np.nan_to_num(weighted.T / norms), target - roots * curve)[0] / norms
        curve, amplitudes = curve + shares @ free, np.append(amplitudes, shares)
    return Projection(
        curve, amplitudes, sizes, roots * residual, roots, float(residual @ residual), shrinkage
    )


def _non_negative(vectors: Array, target: Array, tilt: float) -> Array:
    """Few vectors get a size. So a large problem starts with some, and takes in those that would help."""
    sizes, stride = np.zeros(len(vectors)), max(1, min(vectors.size // 20_000, len(vectors) // 16))
    chosen = np.arange(0, len(vectors), stride)
    for _ in range(20 if len(vectors) else 0):
        tilted = vectors[chosen] + tilt * target
        try:
            sizes[chosen] = nnls(tilted.T, target, maxiter=30 * len(chosen))[0]
        except (RuntimeError, ValueError):  # It has not converged, or a number has overflowed.
            break
        if stride == 1:
            break
        residual = target - sizes[chosen] @ tilted
        slopes = vectors @ residual + 0.9 * tilt * (target @ residual)
        slopes[chosen] = 0
        helpful = np.flatnonzero(slopes > 1e-15 * np.linalg.norm(target))
        if not len(helpful):
            break
        chosen = np.union1d(np.flatnonzero(sizes), [*helpful[:: 1 + len(helpful) // 16], slopes.argmax()])
    return sizes


def loss_of(rows: Rows, curve: Array) -> float:
    """Return the loss of the rows, with penalties for what is only to be met exactly."""
    residuals = (rows.y - curve) * rows.roots
    if rows.restriction is not None and rows.restriction.side * residuals[-1] < 0:
        residuals[-1] = 0
    if not rows.is_poisson:
        return float(residuals @ residuals)
    ratios, zeros = curve[rows.is_count] / rows.y[rows.is_count], curve[rows.is_zero_count]
    if not (ratios > 0).all():
        return math.inf
    logs = np.where(ratios < 0.5, np.log(ratios), np.log1p(ratios - 1))
    counts = (rows.w * rows.y)[rows.is_count] @ (ratios - 1 - logs)
    penalties = np.where(zeros < 0, ZERO_PENALTY / rows.least_count * zeros, 2 * rows.w[rows.is_zero_count])
    return float(2 * counts + penalties @ zeros + (residuals[rows.is_point] ** 2).sum())


class Projector:
    """One step solves least squares. For counts, the steps are Newton's on the dual problem."""

    def __init__(self, rows: Rows, cone: Array, free: Array, near: Array) -> None:
        self._rows, self._count, self._free = rows, len(cone), free
        if rows.restriction is not None:  # Its slack is one more vector.
            cone = np.vstack([cone, np.zeros(len(rows.y))])
            cone[-1, -1] = -rows.restriction.side
        self._cone, self._near = cone, np.where(rows.is_count & ~(near > 0), rows.y, near)
        self._multiplier = np.zeros(len(rows.y))
        self._guarded: list[int] = np.flatnonzero(rows.is_zero_count & (near < 0))[:8].tolist()
        """The zero counts at which the curve is kept from falling below 0."""
        self._zeros_sum = float(rows.w[rows.is_zero_count] @ np.maximum(near[rows.is_zero_count], 0))
        self.is_converged = not rows.is_poisson

    @property
    def distant_square(self) -> float:
        """The part of the squared residual that only stands for the linear loss of the zero counts."""
        return 100 * (self._zeros_sum + self._rows.least_count) if self._rows.is_zero_count.any() else 0

    def step(self, tilt: float = 0) -> Projection:
        rows, count = self._rows, self._count
        if rows.is_poisson:
            found = self._step_for_counts(tilt)
        else:
            found = least_squares(self._cone, self._free, rows.roots, rows.y, tilt)
        if rows.restriction is not None:
            found.curve[-1] += rows.restriction.side * found.amplitudes[count]
        amplitudes = np.append(found.amplitudes[:count], found.amplitudes[len(found.sizes) :])
        return found._replace(amplitudes=amplitudes, sizes=found.sizes[:count])

    def _step_for_counts(self, tilt: float) -> Projection:
        """Zero counts have a linear loss, so their sum is one more row, light and distant.

        A guarded one is a heavy row at 0 instead, with a slack that adds to that sum.
        """
        rows, guarded, mean = self._rows, self._guarded, np.where(self._rows.is_count, self._near, 1)
        roots = np.where(rows.is_point, rows.roots, np.sqrt(rows.w * rows.y) / mean)
        values = np.where(rows.is_count, mean * (2 - mean / rows.y), rows.y)
        roots[guarded] = math.sqrt(ZERO_PENALTY / rows.least_count)
        summed, slacks = rows.w * rows.is_zero_count, np.zeros((len(guarded), len(mean) + 1))
        summed[guarded], slacks[range(len(guarded)), guarded], slacks[:, -1] = 0, -1, rows.w[guarded]
        cone, free = (np.column_stack([part, part @ summed]) for part in (self._cone, self._free))
        distance = self.distant_square or 1
        roots, values = np.append(roots, distance**-0.5), np.append(values, self._zeros_sum - distance)
        found = least_squares(np.vstack([cone, slacks]), free, roots, values, tilt)
        slack, curve, roots = found.amplitudes[len(cone) : len(found.sizes)], found.curve[:-1], roots[:-1]
        curve[guarded], roots[guarded] = curve[guarded] + slack, roots[guarded] * (slack == 0)
        below = np.flatnonzero((summed > 0) & (curve < 0))
        self._guarded = guarded + below[np.argsort(curve[below])[:2]].tolist()
        if (scale := -found.multiplier[-1]) > 0 and found.shrinkage > 0.5:
            self._zeros_sum = max(float(found.curve[-1]), 0)
            self._move_toward(found.multiplier[:-1] / scale - summed)
        self.is_converged &= not len(below)
        return found._replace(curve=curve, multiplier=self._multiplier.copy(), roots=roots)

    def _move_toward(self, proposed: Array) -> None:
        """Both multipliers are negative on the cone, and so are those between. Take about the best."""
        rows, start = self._rows, self._multiplier
        counts, is_point = (rows.w * rows.y)[rows.is_count], rows.is_point

        def objective(n: Array) -> float:
            points = n[is_point] @ (rows.y - n / np.maximum(rows.roots, 1e-100) ** 2 / 2)[is_point]
            value = float(counts @ np.log1p((n / rows.w)[rows.is_count]) + points)
            return value if math.isfinite(value) else -math.inf

        share, value = 1.0, objective(proposed)
        noise = 1e-12 * abs(objective(start))
        while share > 1e-6 and (
            value == -math.inf or objective(start + share / 2 * (proposed - start)) > value + noise
        ):
            share /= 2
            value = objective(start + share * (proposed - start))
        if value > -math.inf:
            self._multiplier = start + share * (proposed - start)
        before, self._near = self._near, rows.w * rows.y / (rows.w + self._multiplier)
        self.is_converged = bool(np.abs(self._near / before - 1)[rows.is_count].max(initial=0) < 1e-6)
