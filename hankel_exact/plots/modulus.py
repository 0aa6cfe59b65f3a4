"""|F| in doubles, from the quotient that the Frobenius solver maximises."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from hankel_exact.plots.style import Unit
from hankel_exact.problems.reduction import Reduction
from hankel_exact.textbook.floating import Array, square_root


@dataclass(frozen=True, eq=False)
class Modulus:
    """|F(z)| = |a(z)| / √D(|z|²), in the unit given. The lowest coefficients come first."""

    a: Array
    d: Array
    unit: Unit
    norm: float
    """‖A‖_F."""

    @classmethod
    def of(cls, reduction: Reduction) -> Modulus:
        top, bottom = max(map(abs, [*reduction.real, *reduction.imag])) or 1, reduction.heaviest
        a = np.array(
            [complex(x / top, -y / top) for x, y in zip(reduction.real, reduction.imag, strict=True)]
        )
        norm = square_root(Fraction(reduction.total, reduction.scale))
        unit = Unit.near(norm)
        factor = unit.of(square_root(Fraction(top * top, bottom * reduction.scale))) if a.any() else 0
        return cls(
            a * factor, np.array([weight / bottom for weight in reduction.weights]), unit, unit.of(norm)
        )

    @property
    def degree(self) -> int:
        return len(self.d) - 1

    @property
    def reversed(self) -> Modulus:
        """The same function of 1/z."""
        return Modulus(self.a[::-1], self.d[::-1], self.unit, self.norm)

    def __call__(self, z: Array) -> Array:
        values, is_inner = np.empty(len(z)), np.abs(z) <= 1
        values[is_inner] = self._in_disc(z[is_inner])
        values[~is_inner] = self.reversed._in_disc(1 / z[~is_inner])
        return values

    def _in_disc(self, z: Array) -> Array:
        return np.abs(_values(self.a, z)) / self._lengths(np.abs(z))

    def _lengths(self, radii: Array) -> Array:
        squares = _values(self.d, radii**2)
        # Weights that differ by more than the range of doubles leave a gap in the picture.
        return np.sqrt(np.where(squares > 0, squares, np.nan))

    def on_rings(self, radii: Array, sectors: int) -> Array:
        """Return the greatest sampled value in each sector of each ring, so that no narrow peak is lost."""
        samples = sectors * math.ceil(3 * len(self.a) / sectors)
        powers = np.arange(len(self.a))
        rings = [
            np.abs(np.fft.ifft(self.a * radius**powers, samples, norm="forward")).reshape(sectors, -1).max(1)
            for radius in radii
        ]
        return np.array(rings) / self._lengths(radii)[:, None]  # type: ignore[no-any-return]


def _values(coefficients: Array, z: Array) -> Array:
    """Evaluate a polynomial in blocks, as one matrix product: it may have a million terms."""
    side = math.isqrt(len(coefficients)) + 1
    blocks = np.pad(coefficients, (0, side * side - len(coefficients))).reshape(side, side)
    inner = np.vander(z, side, increasing=True) @ blocks.T
    return (np.vander(z**side, side, increasing=True) * inner).sum(1)  # type: ignore[no-any-return]
