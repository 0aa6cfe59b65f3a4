"""An array of exact numbers: whole numerators over one common denominator."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.numbers.gaussian import Gaussian

Integers = NDArray[Any]
"""Of dtype int64, or object holding Python ints."""


@dataclass(frozen=True, eq=False)
class ExactArray:
    """Entry = (real + i·imag) / denominator. A missing entry has numerators 0."""

    real: Integers
    imag: Integers | None
    """None for real input."""
    denominator: int
    missing: NDArray[np.bool_] | None = None
    """None when nothing is missing."""

    @property
    def shape(self) -> tuple[int, ...]:
        return self.real.shape

    @property
    def is_complex(self) -> bool:
        return self.imag is not None

    def limbs(self, bits: int, most: int) -> list[list[Integers]] | None:
        """Write the real and any imaginary numerators as Σ limbs[k]·2**(bits·k), with |limbs[k]| ≤ 2**bits.

        NumPy can add the products of the limbs exactly. Return None where that would not pay:
        for Python ints, and for more than `most` limbs.
        """
        found = []
        for part in (self.real, self.imag):
            if part is None:
                continue
            if part.dtype == object:
                return None
            *lower, top = range(0, max(int(part.max()), -int(part.min()), 1).bit_length(), bits)
            found.append([*((part >> shift) & (2**bits - 1) for shift in lower), part >> top])
        return found if max(map(len, found)) <= most else None

    def rearranged(self, move: Callable[[NDArray[Any]], NDArray[Any]]) -> ExactArray:
        """Apply an indexing or reshaping operation to the entries."""
        return ExactArray(
            move(self.real),
            None if self.imag is None else move(self.imag),
            self.denominator,
            None if self.missing is None else move(self.missing),
        )

    def taken(self, index: Any) -> ExactArray:
        """Return the entries at a NumPy index."""
        chosen = self.rearranged(lambda part: part[index])
        has_gaps = chosen.missing is not None and chosen.missing.any()
        return chosen if has_gaps else ExactArray(chosen.real, chosen.imag, chosen.denominator)

    def scaled_doubles(self) -> tuple[NDArray[Any], Fraction]:
        """Return doubles of modulus about 1 at most, and the factor that takes them back to the entries."""
        parts = [part for part in (self.real, self.imag) if part is not None]
        power = 1 << max(max(int(part.max()), -int(part.min())) for part in parts).bit_length()
        real, *imag = (
            (part / power).astype(float) if part.dtype == object else part * (1 / power) for part in parts
        )
        return real + 1j * imag[0] if imag else real, Fraction(power, self.denominator)

    def entry(self, *index: int) -> Gaussian | None:
        if self.missing is not None and self.missing[index]:
            return None
        imag = 0 if self.imag is None else int(self.imag[index])
        return Gaussian(Fraction(int(self.real[index]), self.denominator), Fraction(imag, self.denominator))
