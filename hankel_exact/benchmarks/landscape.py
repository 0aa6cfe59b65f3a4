"""The least error at each z, explored in doubles. It measures difficulty, and decides nothing about optima.

A point is (w, is_reversed): z = w, or z = 1/w, so that two unit discs cover the sphere.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.problems.noise import Norm

Array = NDArray[Any]
Loss = Callable[[Array, Array], Array]
"""For a row of points with |w| ≤ 1, rows of smooth values. Their maximum is the least squared error, less
a constant."""

TOLERANCE = 1e-8
"""The excess up to which an error counts as the optimal one."""
_LEAST_REFERENCE = 1e-6
_MOST_REFINED = 48


def reference(optimum: float, matrix: Array) -> float:
    """Return what an excess is relative to: the optimum, unless that is too small for doubles to resolve."""
    return max(optimum, _LEAST_REFERENCE * float(np.linalg.norm(np.nan_to_num(matrix))))


def antidiagonal_index(shape: tuple[int, ...]) -> Array:
    return np.add.outer(np.arange(shape[0]), np.arange(shape[1]))


def antidiagonal_sums(matrix: Array) -> tuple[Array, Array]:
    """Return the sum and the number of the entries on each antidiagonal, leaving out NaN."""
    index, values = antidiagonal_index(matrix.shape).ravel(), np.nan_to_num(matrix).ravel()
    sums: Array = np.bincount(index, values.real)
    if np.iscomplexobj(matrix):
        sums = sums + 1j * np.bincount(index, values.imag)
    return sums, np.bincount(index, ~np.isnan(matrix).ravel())


def powers_of(w: Array, is_reversed: Array, count: int) -> Array:
    """Return a row of powers for each point. Counted from the far end, those of |z| > 1 cannot overflow."""
    powers = np.vander(w, count, increasing=True)
    return np.where(is_reversed[:, None], powers[:, ::-1], powers)


def _evaluate(loss: Loss, w: Array, is_reversed: Array, length: int) -> Array:
    """Evaluate at an array of points, in pieces whose powers fit the cache."""
    points, charts, step = w.ravel(), is_reversed.ravel(), 2**16 // length
    pieces = [loss(points[k : k + step], charts[k : k + step]) for k in range(0, len(points), step)]
    return np.hstack(pieces).reshape(-1, *w.shape)


def _frobenius_loss(matrix: Array) -> Loss:
    """Without the constant ‖A‖², which would round gentle slopes to plateaus."""
    sums, counts = antidiagonal_sums(matrix)

    def loss(w: Array, is_reversed: Array) -> Array:
        powers = powers_of(w, is_reversed, len(sums))
        return np.asarray(-(abs(powers @ sums.conj()) ** 2) / ((powers.real**2 + powers.imag**2) @ counts))

    return loss


def _spectral_loss(matrix: Array) -> Loss:
    """By Parrott's theorem, the larger norm of A with z_M projected out on the left, or z_N on the right."""
    left, values, right = np.linalg.svd(matrix)

    def side(basis: Array, w: Array, is_reversed: Array) -> Array:
        weights, squares = (
            abs(powers_of(w, is_reversed, len(basis)) @ basis.conj()) ** 2,
            np.zeros(len(basis)),
        )
        squares[: len(values)] = values**2
        low, width = np.full(len(w), squares[1]), squares[0] - squares[1]
        for _ in range(44):  # The largest root of the secular equation, by bisection.
            width /= 2
            low += width * ((weights / (squares - (low + width)[:, None])).sum(axis=1) < 0)
        return low

    return lambda w, is_reversed: np.array([side(left, w, is_reversed), side(right.T, w, is_reversed)])


def _grid(length: int, is_complex: bool) -> tuple[Array, Array]:
    """Return points that crowd toward |z| = 1, as the landscape's features do. Each row is a closed loop."""
    count, fine = 24 if is_complex else 96, 2 / length
    radii = 1 + fine - np.geomspace(1 + fine, fine, 2 * count + 1)[1::2]
    if is_complex:
        angles = np.exp(2j * np.pi * (np.arange(4 * length + 16) + 0.3) / (4 * length + 16))
        w = np.vstack([np.outer(radii, angles), np.outer(radii[::-1], angles.conj())])
        return w, np.indices(w.shape)[0] >= count
    line = np.concatenate([-radii[::-1], radii])
    w = np.concatenate([line, line[::-1]])[None, :]
    return w, np.indices(w.shape)[1] >= len(line)


def _descend(values: Array) -> Array:
    """Return the flat index of the grid point at which steepest descent from each point ends."""
    rows, columns = np.indices(values.shape)
    neighbours = np.array(
        [
            np.clip(rows + j, 0, len(values) - 1) * values.shape[1] + (columns + k) % values.shape[1]
            for j in (0, -1, 1)
            for k in (0, -1, 1)
        ]
    ).reshape(9, -1)
    ends: Array = neighbours[values.ravel()[neighbours].argmin(axis=0), np.arange(values.size)]
    for _ in range(values.size.bit_length()):
        ends = ends[ends]
    return ends


def _in_charts(points: Array, is_reversed: Array) -> tuple[Array, Array]:
    is_outside = abs(points) > 1
    return np.where(is_outside, 1 / points, points), is_reversed[:, None] ^ is_outside


def _onto_kink(sides: Callable[[Array], Array], pattern: Array, values: Array) -> Array:
    """Move a pattern toward the curve on which both sides are equal. No fixed direction descends along it."""
    difference = values[0] - values[1]
    slope = 2 * (difference @ pattern)[:, None] / np.sum(abs(pattern) ** 2)
    moved = pattern - difference / slope.conj()
    moved = np.where(abs(moved) < 3, moved, pattern)
    moved -= np.subtract(*sides(moved)) / slope.conj()
    return np.where(abs(moved) < 3, moved, pattern)


def _refine(loss: Loss, w: Array, is_reversed: Array, length: int) -> tuple[Array, Array]:
    """Return the local minima near some points, and their losses, by searching ever finer patterns."""
    is_complex = np.iscomplexobj(w)
    ticks = np.linspace(-1, 1, 5 if is_complex else 33)
    pattern = np.add.outer(ticks, 1j * ticks).ravel() if is_complex else ticks
    pattern = pattern[np.argsort(abs(pattern), kind="stable")]  # Of equal values, the nearest wins.
    radius, each = (1 + 2 / length - abs(w)) * (0.2 if is_complex else 0.08), np.arange(len(w))

    def sides(steps: Array) -> Array:
        return _evaluate(loss, *_in_charts(w[:, None] + radius[:, None] * steps, is_reversed), length)

    for _ in range(60):
        steps, found = np.tile(pattern, (len(w), 1)), sides(pattern)
        if is_complex and len(found) == 2:
            moved = _onto_kink(sides, pattern, found)
            steps, found = np.hstack([steps, moved]), np.dstack([found, sides(moved)])
        values = found.max(axis=0)
        best = values.argmin(axis=1)
        step = steps[each, best]
        w, is_reversed = (part[:, 0] for part in _in_charts((w + radius * step)[:, None], is_reversed))
        is_inner = np.maximum(abs(step.real), abs(step.imag)) < 0.99
        radius = radius * np.where(is_inner, ticks[1] - ticks[0], 1.5)
        if radius.max() < (1e-8 if is_complex else 1e-10):  # On the line, a kink is found by shrinking alone.
            break
    square = abs(w) ** 2
    sign = np.where(is_reversed, -1, 1)
    points = np.array([2 * w.real, 2 * w.imag * sign, (square - 1) * sign]) / (1 + square)
    return points.T, values[each, best]


@dataclass(frozen=True)
class Survey:
    error: float
    """The least error found."""
    point: Array
    """Where it is, on the Riemann sphere."""
    basin: float
    """The fraction of the grid from which descent reaches it."""
    gap: float | None
    """The excess of the best local optimum that is not global, if there is one."""


def difficulty_data(fraction: float, excess: float | None) -> dict[str, Any]:
    """Return what an instance stores. The grade follows from the rounded figures."""
    basin, gap = f"{fraction:.2f}", None if excess is None else f"{excess:.1e}"
    if float(basin) < 0.25 or float(gap or 1) < 1e-3:
        grade = "higher"
    else:
        grade = "lower" if float(basin) >= 0.75 else "average"
    return {"grade": grade, "basin": basin, "gap": gap}


def survey(matrix: Array, norm: Norm) -> Survey:
    """Explore over the field of the matrix's dtype."""
    length, total = sum(matrix.shape) - 1, np.nansum(abs(matrix) ** 2)
    loss = _frobenius_loss(matrix) if norm == "frobenius" else _spectral_loss(matrix)
    w, is_reversed = _grid(length, np.iscomplexobj(matrix))
    with np.errstate(all="ignore"):
        values = _evaluate(loss, w, is_reversed, length).max(axis=0)
        minima, sizes = np.unique(_descend(values), return_counts=True)
        order = np.argsort(values.flat[minima], kind="stable")
        losses, best = values.flat[minima[order]], minima[order[:_MOST_REFINED]]
        points, losses[: len(best)] = _refine(loss, w.flat[best], is_reversed.flat[best], length)
    errors = np.sqrt(np.maximum(losses + (total if norm == "frobenius" else 0), 0))
    excess = (errors - errors.min()) / reference(errors.min(), matrix)
    is_global = (excess <= TOLERANCE) | (losses - losses.min() <= 1e-13 * total)
    if is_global[: len(best)].all():  # A curve of optima: the grid has more minima on it than were refined.
        is_global |= values.flat[minima[order]] <= values.flat[best].max() + 1e-13 * total
    others = excess[: len(best)][~is_global[: len(best)]]
    basin = sizes[order][is_global].sum() / values.size
    gap = float(others.min()) if others.size else None
    return Survey(float(errors.min()), points[errors[: len(best)].argmin()], float(basin), gap)
