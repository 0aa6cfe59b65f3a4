"""A starting point from doubles. Nothing here is trusted."""

import numpy as np
from numpy.typing import NDArray

from hankel_exact.solvers.spectral.pencil import Pencil

Doubles = NDArray[np.float64]

_ZOOMS, _ZOOM_POINTS, _HALVINGS = 6, 17, 56


def _heights(vectors: Doubles, values: Doubles, x: Doubles) -> Doubles:
    """Return the root of f(x, ·), as a share of the way from σ₁² to σ₀², by bisecting its logarithm."""
    weights = (np.vander(x, len(vectors), increasing=True) @ vectors) ** 2
    low, high = np.full(len(x), -120.0), np.zeros(len(x))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_reached = (weights / (values - np.exp2(middle)[:, None])).sum(axis=1) >= 0
        low, high = np.where(is_reached, low, middle), np.where(is_reached, middle, high)
    return np.exp2(high)


def propose(pencil: Pencil) -> tuple[bool, float, float]:
    """Return a chart, a coordinate near the optimum, and its height between σ₁² (0) and σ₀² (1)."""
    unit = max(abs(x) for row in pencil.entries for x in row)
    left, singular, right = np.linalg.svd(np.array([[x / unit for x in row] for row in pencil.entries]))
    sides = [left, right.T][: len(pencil.branches)]
    squares = np.concatenate([singular**2, np.zeros(max(pencil.shape))])

    def heights(is_reversed: bool, x: Doubles) -> Doubles:
        values = (squares - squares[1]) / (squares[0] - squares[1])
        each = [_heights(side[::-1] if is_reversed else side, values[: len(side)], x) for side in sides]
        return np.asarray(np.max(each, axis=0))

    with np.errstate(all="ignore"):
        grid = np.cos(np.linspace(np.pi, 0, 64 + 4 * max(pencil.shape)))
        is_reversed, found = min(
            ((flip, heights(flip, grid)) for flip in (False, True)), key=lambda p: p[1].min()
        )
        for _ in range(_ZOOMS):
            best = int(found.argmin())
            step = np.abs(np.diff(grid[max(best - 1, 0) : best + 2])).max()
            grid = grid[best] + step * np.linspace(-1, 1, _ZOOM_POINTS)
            found = heights(is_reversed, grid)
    return is_reversed, float(grid[found.argmin()]), float(found.min())
