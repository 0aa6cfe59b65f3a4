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

Doubles = NDArray[np.float64]

_WIDEST = min(1000, limits.MAX_TOTAL_BITS // (2 * limits.MAX_ENTRIES))
"""Bits of a scaled entry: finite as a double, and within the limits at any size."""


def odd_parts(values: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[Any]]:
    """Write finite floats as odd numbers times powers of two. The exponent of 0 means nothing."""
    fractions, exponents = np.frexp(values.astype(np.float64))
    mantissas = np.ldexp(fractions, 53).astype(np.int64)
    zeros = np.bitwise_count((mantissas & -mantissas) - 1).astype(np.int32)
    return mantissas >> zeros, exponents - 53 + zeros


def _places(values: Doubles) -> int:
    """Return the most binary places after the point."""
    return -int(odd_parts(values[values != 0])[1].min(initial=0))


def _whole_bits(values: Doubles) -> float:
    largest = max(values.max(), -values.min())
    return math.frexp(largest)[1] if math.isfinite(largest) else math.inf


def from_doubles(values: NDArray[Any], shape: tuple[int, ...]) -> ExactArray | None:
    """Convert flat floats by their binary values, unless one is not finite or they differ vastly in size."""
    if values.dtype.char not in "efdFD":
        return None
    is_complex = values.dtype.kind == "c"
    flat = np.ascontiguousarray(values, dtype=complex if is_complex else float).view(np.float64)
    bits = _whole_bits(flat)
    # A few entries give the places of most, so that only the rest need a close look.
    places, unsettled = 0, flat[:256]
    while len(unsettled):
        if bits > _WIDEST or max(bits, 0) + (places := max(places, _places(unsettled))) > _WIDEST:
            return None
        scaled = flat * 2.0**places
        unsettled = flat[scaled != np.trunc(scaled)]
    parts = [scaled[k :: 1 + is_complex].reshape(shape) for k in range(1 + is_complex)]
    return _WholeDoubles(parts, 2**places)


class _WholeDoubles(ExactArray):
    """Numerators held as doubles, which are whole and so exact."""

    _parts: list[Doubles]

    def __init__(self, parts: list[Doubles], denominator: int) -> None:
        self.__dict__.update(_parts=parts, denominator=denominator)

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
        return _WholeDoubles([move(part) for part in self._parts], self.denominator)

    def limbs(self, bits: int, most: int) -> list[list[Integers]] | None:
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
