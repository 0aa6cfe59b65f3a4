"""Three usual methods, in doubles, to compare a solver with. Each aims at the Frobenius norm."""

import math
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from hankel_exact import textbook
from hankel_exact.benchmarks.landscape import Array, antidiagonal_index, antidiagonal_sums

_FILLING_STEPS = 30


def _filled(matrix: Array) -> Array:
    """Start missing entries at zero, and replace them again and again by those of the truncated SVD."""
    is_missing, filled = np.isnan(matrix), np.nan_to_num(matrix)
    for _ in range(_FILLING_STEPS if is_missing.any() else 0):
        left, values, right = np.linalg.svd(filled, full_matrices=False)
        filled = np.where(is_missing, values[0] * np.outer(left[:, 0], right[0]), matrix)
    return np.asarray(filled)


def cadzow(matrix: Array) -> Array:
    """Alternate between the nearest rank-1 and the nearest Hankel matrix, until both agree."""
    return textbook.cadzow(_filled(matrix), doubles=True).matrix()


def _shift_estimate(matrix: Array) -> tuple[Any, Any, int]:
    """Return w, the amplitude and a step: z = w for 1, and z = 1/w, with the samples reversed, for -1."""
    filled = _filled(matrix)
    u = np.linalg.svd(filled if len(filled) >= len(filled.T) else filled.T, full_matrices=False)[0][:, 0]
    top, bottom = np.vdot(u[:-1], u[1:]), np.vdot(u[:-1], u[:-1]).real
    w, step = (top / bottom, 1) if abs(top) < bottom else (bottom / (top or 1), -1)
    sums, counts = (part[::step] for part in antidiagonal_sums(matrix))
    powers = w ** np.arange(len(sums))
    return w, np.vdot(powers, sums) / (np.vdot(powers, counts * powers).real or math.inf), step


def _matrix(w: Any, amplitude: Any, step: int, shape: tuple[int, ...]) -> Array:
    return np.asarray((amplitude * w ** np.arange(sum(shape) - 1))[::step][antidiagonal_index(shape)])


def hsvd(matrix: Array) -> Array:
    """Take z from the shift of the top singular vector, and the amplitude by linear least squares."""
    return _matrix(*_shift_estimate(matrix), matrix.shape)


def least_squares(matrix: Array) -> Array:
    """Run `scipy.optimize.least_squares` on z and the amplitude, from the answer of `hsvd`."""
    from scipy import optimize

    w, amplitude, step = _shift_estimate(matrix)
    sums, counts = (part[::step] for part in antidiagonal_sums(matrix))
    # Up to a constant, the squared error is a weighted one of the antidiagonals' means.
    roots, means, kind = np.sqrt(counts), sums / np.maximum(counts, 1), sums.dtype

    def residuals(parameters: Array) -> Array:
        point, factor = np.ascontiguousarray(parameters).view(kind)
        return np.asarray(roots * (factor * point ** np.arange(len(means)) - means)).view(float)

    start = np.array([w, amplitude], dtype=kind).view(float)
    with np.errstate(all="ignore"):
        fit = optimize.least_squares(residuals, start, xtol=1e-14, ftol=1e-14, gtol=1e-14, x_scale="jac")
    w, amplitude = fit.x.view(kind)
    return _matrix(w, amplitude, step, matrix.shape)


BASELINES: Mapping[str, Callable[[Array], Array]] = MappingProxyType(
    {"cadzow": cadzow, "hsvd": hsvd, "least-squares": least_squares}
)
