"""The two functions f of the spectral norm in doubles, and the least error that they give at each z."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from hankel_exact.plots import style
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.textbook.floating import Array


@dataclass(frozen=True, eq=False)
class Secular:
    sigma: Array
    """The singular values, padded with zeros to the longer side."""
    bases: tuple[Array, Array]
    """A product with z_M or z_N gives its parts along the singular vectors."""
    unit: style.Unit
    is_symmetric: bool
    """Whether the two functions are one."""

    @classmethod
    def of(cls, result: Result) -> Secular:
        A, unit = style.in_doubles(problem_of(result).in_hankel_order(problem_of(result).entries))
        U, sigma, Vh = np.linalg.svd(A.real if result.field == "real" else A)
        padded = np.pad(sigma, (0, max(A.shape) - len(sigma)))
        return cls(padded, (U.conj(), Vh.conj().T), unit, np.array_equal(A, A.T))

    def parts(self, z: Array) -> list[Array]:
        """Return the squared parts of z_M and of z_N, in one row for each z."""
        return [abs(_unit_vectors(z, len(basis)) @ basis) ** 2 for basis in self.bases]

    def f(self, parts: list[Array], threshold: Any) -> list[Array]:
        """Return f(z, threshold²) for AA* and for A*A; `threshold` is one number, or one for each z."""
        gaps = self.sigma**2 - np.reshape(threshold, (-1, 1)) ** 2
        return [(part / gaps[:, : part.shape[1]]).sum(1) for part in parts]

    def lesser_f(self, z: Array, threshold: float) -> Array:
        return np.minimum(*self.f(self.parts(z), threshold))

    def least_errors(self, z: Array, resolution: float = 1e-12) -> Array:
        """At each z, the least λ at which both f are 0 or more."""
        parts, (low, high) = self.parts(z), (np.full(len(z), end) for end in self.sigma[[1, 0]])
        while (high - low).max() > self.sigma[0] * resolution:
            middle = (low + high) / 2
            is_reached = np.minimum(*self.f(parts, middle)) >= 0
            low, high = np.where(is_reached, low, middle), np.where(is_reached, middle, high)
        return high


def _unit_vectors(z: Array, size: int) -> Array:
    """Up to factors of modulus 1. Outside the unit disc they are taken from 1/z, so that none overflows."""
    is_outer = abs(z) > 1
    powers = np.vander(np.divide(1, z, out=z * 1.0, where=is_outer), size, increasing=True)
    powers[is_outer] = powers[is_outer, ::-1]
    return powers / np.linalg.norm(powers, axis=1, keepdims=True)  # type: ignore[no-any-return]
