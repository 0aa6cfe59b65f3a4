"""The multipliers of a local optimum: its own residual, and how that must change as the rates move."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.real_rates.local.stationary import (
    DEGENERATE,
    SPARE_BITS,
    BallFit,
    bordered,
    matrix_of,
)
from hankel_exact.solvers.real_rates.rows import Array


class Duals:
    """The residual is orthogonal to the terms of the fit and to their derivatives by the free rates.

    Dual vector k is the shortest whose product with term k is 1, and with the other terms 0.
    """

    def __init__(self, fit: BallFit) -> None:
        shape = fit.shape
        with working_precision(fit.bits + 2 * SPARE_BITS):
            here = fit.evaluated(1)
            count, weighted = len(here.terms), here.weighted()
            met = [[term[row] for term in here.terms] for row in shape.met] if count else []
            try:
                inverse = bordered(weighted * here.matrix.transpose(), met).inv().tolist()[:count]
            except ZeroDivisionError:
                raise Inconclusive(DEGENERATE) from None
            self.gram = matrix_of([line[:count] for line in inverse], count)
            vectors = (self.gram * weighted).tolist()
            for vector, line in zip(vectors, inverse, strict=True):
                for row, entry in zip(shape.met, line[count:], strict=True):
                    vector[row] = entry
        self.starts, self.residual, self.curve = here.starts, here.residuals, here.curve
        self.alone = [row for group in shape.groups if math.isinf(group.rate) for row in shape.rows_of(group)]
        """Rows that a mode fits alone, so that all multipliers vanish there."""
        for vector in (self.residual, *vectors):
            for row in self.alone:
                vector[row] = arb(0)
        self.vectors = matrix_of([self.residual, *vectors], len(self.residual))
        """The residual, and then the dual vectors."""

    def in_doubles(self) -> tuple[Array, Array]:
        """Return the vectors, and sizes of which their errors are at most 2^-52."""
        entries = self.vectors.entries()
        values = np.array(list(map(float, entries))).reshape(-1, len(self.residual))
        radii = np.array([float(entry.rad()) for entry in entries]).reshape(values.shape)
        return values, np.abs(values) + np.ldexp(radii, 53)


class Moving(NamedTuple):
    """A single mode whose rate the multiplier follows."""

    group: int
    term: int
    sign: int
    amplitude: float
    """Its size."""
    curvature: float
    """Half the second derivative of the residual's sum, times the sign; 0 for a rate on its bound."""
    unit: float
    """The size of that derivative's terms."""
    is_free: bool


class Motion(NamedTuple):
    """n(δ) = n + Σ δ·u + δ²·v, with each u and v as a sum of the dual vectors."""

    linear: Array
    quadratic: Array
    is_coupled: NDArray[np.bool_]
    """Entry (k, j): whether the sum of u_k has only a simple zero at mode j, where v_k pays for it."""


def motions(moving: list[Moving], gram: Array, size: float) -> Iterator[Motion]:
    """Propose motions under which the dual objective has a minimum at δ = 0, those with most slack first.

    u lowers the slope of the mode's own sum by λ, and v raises its value by ν. Its own inequality needs
    ν < λ - curvature, and the objective gains 2·ν·amplitude·δ² less the squared length of δ·u.
    """
    count = len(moving)
    curvatures, units = np.array([m.curvature for m in moving]), np.array([m.unit for m in moving])
    harmful = [k for k in range(count) if curvatures[k] > 0]
    helpful = [k for k in range(count) if curvatures[k] < 0]
    for slack, may_couple in ((1 / 2, False), (1 / 8, False), (1 / 4, True), (1 / 16, True), (1 / 128, True)):
        for scale in size * np.ldexp(1.0, np.arange(10, -30, -2)):
            slopes = 2 * np.maximum(curvatures, 0) + scale * units
            values = (1 - slack) * (slopes - curvatures)
            linear, quadratic = np.zeros((2, count, len(gram)))
            is_coupled = np.zeros((count, count), dtype=bool)
            for k, mode in enumerate(moving):
                quadratic[k, mode.term] = mode.sign * values[k]
                if mode.is_free:
                    linear[k, mode.term + 1] = -mode.sign * slopes[k]
            for k in harmful if may_couple and helpful else ():
                terms, paid = (
                    [moving[j].term for j in helpful],
                    -curvatures[helpful] * (1 - 2 * slack) / len(harmful),
                )
                costs = np.array([moving[j].amplitude for j in helpful]) / (2 * paid * (1 - slack))
                slopes_at = [term + 1 for term in terms]
                block = gram[np.ix_(slopes_at, slopes_at)] + np.diag(costs)
                linear[k, slopes_at] = leaks = -np.linalg.solve(block, gram[slopes_at] @ linear[k])
                quadratic[k, terms] = [
                    -moving[j].sign * h * h / (4 * p * (1 - slack))
                    for j, h, p in zip(helpful, leaks, paid, strict=True)
                ]
                for j, share in zip(helpful, paid, strict=True):
                    quadratic[j, moving[j].term] -= moving[j].sign * share
                is_coupled[k, helpful] = True
            gains = 2 * quadratic[:, [m.term for m in moving]] @ [m.sign * m.amplitude for m in moving]
            if not count or _is_dominant(gains * (1 - slack / 2), linear @ gram @ linear.T):
                yield Motion(linear, quadratic, is_coupled)
                break


def _is_dominant(diagonal: Array, matrix: Array) -> bool:
    scaled = matrix / np.sqrt(np.outer(diagonal, diagonal))
    return bool((diagonal > 0).all() and np.isfinite(scaled).all() and np.linalg.eigvalsh(scaled)[-1] < 1)


def combined(coefficients: Array, matrix: arb_mat) -> arb_mat:
    return matrix_of([list(map(arb, line)) for line in coefficients.tolist()], matrix.nrows()) * matrix
