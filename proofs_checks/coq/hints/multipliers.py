"""For a batch of cells, a multiplier each, and the exact test that Cones.v makes of it.

Arrays hold Python integers and decimals. Doubles would fail on long series and on small errors, where the
normal equations are too badly conditioned, and Coq needs longer for a cell than this does.
"""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from proofs_checks.certificate.core.reading import require
from proofs_checks.coq.hints.samples import Samples

Array = NDArray[Any]
TOO_HIGH = "the lower bound seems too high: a candidate has a smaller error, or one too close to it"

to_decimal: Callable[[Array], Array] = np.frompyfunc(Decimal, 1, 1)
to_integer: Callable[[Array], Array] = np.frompyfunc(round, 1, 1)
root: Callable[[Array], Array] = np.frompyfunc(Decimal.sqrt, 1, 1)


@dataclass(frozen=True)
class Normals:
    """For each cell a multiplier, and for each of its vertices n = vertex * multiplier and its two sums."""

    multipliers: Array
    vectors: Array
    gains: Array
    norms: Array


def _solve_banded(bands: Array, right: Array) -> Array:
    """Solve positive systems by LDLᵀ, in place. bands[k, j, s] is entry (k, k - j) of system s."""
    size, width, _ = bands.shape
    for k in range(size):
        depth = min(width - 1, k)
        row = bands[k].copy()  # Entries of L·D; those of L go to `bands`.
        for j in range(depth, 0, -1):
            for i in range(j + 1, depth + 1):
                row[j] -= row[i] * bands[k - j, i - j]
            bands[k, j] = row[j] / bands[k - j, 0]
            bands[k, 0] -= row[j] * bands[k, j]
            right[k] -= bands[k, j] * right[k - j]
    right /= bands[:, 0]
    for k in reversed(range(size)):
        for j in range(1, min(width, size - k)):
            right[k] -= bands[k + j, j] * right[k + j]
    return right


class Separator:
    """Recurrences here include the factor z - 1 of an offset. Use it inside a precise decimal context."""

    def __init__(self, samples: Samples, width: int, digits: int) -> None:
        self.width, self.size = width, len(samples.targets) - width + 1
        self.slacks, self.threshold = np.array(samples.slacks, object), samples.threshold
        self.windows = np.array([samples.targets[i : i + self.size] for i in range(width)], object)
        self._slack_windows = to_decimal(
            np.array([samples.slacks[i : i + self.size] for i in range(width)], object)
        )
        self._decimal_windows = to_decimal(self.windows)
        # An error of e in a multiplier costs e² of the bound.
        self._sharpness = (sum(samples.slacks) * Decimal(10) ** (digits + 4) / self.decimal_threshold).sqrt()

    @property
    def decimal_threshold(self) -> Decimal:
        return Decimal(self.threshold.numerator) / self.threshold.denominator

    def triangular_basis(self, recurrences: Array) -> Array:
        """Return lower triangular combinations of these whose equation errors are orthonormal."""
        errors = recurrences @ self._decimal_windows / root(self._slack_windows.sum(0))
        combinations = to_decimal(np.eye(len(errors), dtype=object))
        for i in range(len(errors)):
            for j in range(i):
                overlap = errors[i] @ errors[j]
                errors[i] -= overlap * errors[j]
                combinations[i] -= overlap * combinations[j]
            length = (errors[i] @ errors[i]).sqrt()
            require(length, TOO_HIGH)
            errors[i] /= length
            combinations[i] /= length
        return combinations

    def best_multipliers(self, points: Array, fractions: Array) -> Array:
        """Maximise Σ fractions·(2·gain - norm) over each cell's points."""
        weighted = points * fractions[:, :, None]
        bands = np.zeros((self.size, self.width, len(points)), object)
        is_even = len(set(self.slacks)) == 1
        for j in range(self.width):
            moments = (weighted[:, :, : self.width - j] * points[:, :, j:]).sum(1)
            bands[:, j] = self._slack_windows[: self.width - j, : 1 if is_even else None].T @ moments.T
        return _solve_banded(bands, self._decimal_windows.T @ weighted.sum(1).T).T

    def squared_errors(self, points: Array) -> Array:
        """Return the least squared distance of the sequences that obey each recurrence."""
        multipliers = self.best_multipliers(points[:, None], np.ones((len(points), 1), object))
        errors: Array = (multipliers * (points @ self._decimal_windows)).sum(1)
        return errors

    def normals(self, vertices: Array, points: Array, fractions: Array) -> Normals:
        """`points` are the integer `vertices`, scaled alike."""
        scales = self._sharpness * abs(points).max((1, 2))
        multipliers = to_integer(self.best_multipliers(points, fractions) * scales[:, None])
        vectors = np.zeros((*vertices.shape[:2], len(self.slacks)), object)
        for i in range(self.width):
            vectors[:, :, i : i + self.size] += vertices[:, :, i, None] * multipliers[:, None]
        gains = (vertices * (multipliers @ self.windows.T)[:, None]).sum(2)
        return Normals(multipliers, vectors, gains, (vectors * vectors) @ self.slacks)

    def passes(self, normals: Normals) -> Array:
        is_far = normals.gains**2 * self.threshold.denominator >= normals.norms * self.threshold.numerator
        passed: Array = (normals.gains > 0) & is_far
        return passed
