"""Arrays of doubles, made whole by one power of two. Python ints are built only when asked for."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray, Integers
from hankel_exact.inputs.objects.terms import SMALL_BITS
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.doubles import require_no_flushing

Doubles = NDArray[np.float64]

_PIECE = 2**14
"""Entries that stay in the cache from one pass to the next."""
_WIDEST = min(1000, limits.MAX_TOTAL_BITS // (2 * limits.MAX_ENTRIES))
"""Bits of a scaled entry: finite as a double, and within the limits at any size."""


def odd_parts(values: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[Any]]:
    """Write finite floats as odd numbers times powers of two. The exponent of 0 means nothing."""
    fractions, exponents = np.frexp(values.astype(np.float64))
    mantissas = np.ldexp(fractions, 53).astype(np.int64)
    zeros = np.bitwise_count((mantissas & -mantissas) - 1).astype(np.int32)
    return mantissas >> zeros, exponents - 53 + zeros


def _fractional_bits(values: Doubles) -> int:
    """Return the most fractional bits."""
    return -int(odd_parts(values[values != 0])[1].min(initial=0))


def _whole_bits(values: Doubles) -> float:
    largest = max(values.max(), -values.min())
    return math.frexp(largest)[1] if math.isfinite(largest) else math.inf


def from_doubles(values: NDArray[Any], shape: tuple[int, ...]) -> ExactArray | None:
    """Convert flat floats by their binary values, unless one is not finite or they differ vastly in size."""
    if values.dtype.char not in "efdFD":
        return None
    require_no_flushing(values)
    count = 1 + (values.dtype.kind == "c")
    flat = np.ascontiguousarray(values, dtype=complex if count > 1 else float).view(np.float64)
    # A few entries give the fractional bits of most, so that only the rest need a close look.
    scaled, bits, fractional, start = np.empty((count, len(flat) // count)), 0.0, 0, 0
    while len(piece := flat[count * start : count * (start + _PIECE)]):
        out = scaled[:, start : start + _PIECE]
        if (bits := max(bits, _whole_bits(piece))) + fractional > _WIDEST:
            return None
        np.multiply(piece := piece.reshape(-1, count).T, 2.0**fractional, out=out)
        if (is_broken := out != np.trunc(out)).any():
            more = _fractional_bits(piece[is_broken][:256])
            if bits + more > _WIDEST:
                return None
            scaled[:, :start] *= 2.0 ** (more - fractional)
            fractional = more
        else:
            start += _PIECE
    parts = [part.reshape(shape) for part in scaled]
    return _WholeDoubles(parts, 2**fractional, int(bits) + fractional)


class _WholeDoubles(ExactArray):
    """Numerators held as doubles, which are whole and so exact."""

    _parts: list[Doubles]
    _bits: int
    """Of the largest numerator, or more."""

    def __init__(self, parts: list[Doubles], denominator: int, bits: int) -> None:
        self.__dict__.update(_parts=parts, _bits=bits, denominator=denominator)

    @cached_property
    def real(self) -> Integers:
        return _integers(self._parts[0])

    @cached_property
    def imag(self) -> Integers | None:
        return _integers(self._parts[1]) if self.is_complex else None

    @property
    def shape(self) -> tuple[int, ...]:
        return self._parts[0].shape

    @property
    def is_complex(self) -> bool:
        return len(self._parts) > 1

    def rearranged(self, move: Callable[[NDArray[Any]], NDArray[Any]]) -> ExactArray:
        if "real" in self.__dict__:
            return super().rearranged(move)
        return _WholeDoubles([move(part) for part in self._parts], self.denominator, self._bits)

    def limbs(self, bits: int, most: int) -> list[list[Integers]] | None:
        if 2 * self._bits + self._parts[0].size.bit_length() <= 53:  # Then doubles add the squares exactly.
            return [[part] for part in self._parts]
        counts = [max(1, math.ceil(_whole_bits(part) / bits)) for part in self._parts]
        if max(counts) > most:
            return None
        return [_split(part, bits, count) for part, count in zip(self._parts, counts, strict=True)]


def _integers(whole: Doubles) -> Integers:
    if not whole.size or _whole_bits(whole) <= SMALL_BITS:
        return whole.astype(np.int64)
    return np.fromiter(map(int, whole.ravel().tolist()), object, whole.size).reshape(whole.shape)


def _split(whole: Doubles, bits: int, count: int) -> list[Integers]:
    """Every step is exact: it scales by a power of two, or takes leading digits away."""
    rest, limbs = whole * 2.0 ** (bits - bits * count), []
    for _ in range(count - 1):
        limbs.append(rest.astype(np.int64))
        rest -= limbs[-1]
        rest *= 2.0**bits
    return [rest.astype(np.int64), *reversed(limbs)]
