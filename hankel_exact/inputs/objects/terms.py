"""Many numbers, each with its own scale, brought over one denominator within the limits."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray, Integers
from hankel_exact.inputs.number_text import UNIT, ZERO, Parts, Scale, Term

SMALL_BITS = 62
"""Numerators of at most this many bits are kept as int64."""

Place = Callable[[int], str]
"""Names the entry at a flat index, for a message."""


@dataclass(frozen=True, eq=False)
class Terms:
    """Entry k is numerators[k] times scales[choice[k]]."""

    numerators: Integers
    scales: Sequence[Scale]
    choice: NDArray[Any]

    @classmethod
    def of(cls, terms: Sequence[Term]) -> Terms:
        known: dict[Scale, int] = {}
        choice = [known.setdefault(scale if numerator else UNIT, len(known)) for numerator, scale in terms]
        return cls(integers([term[0] for term in terms]), list(known), np.array(choice, dtype=np.int32))

    @classmethod
    def whole(cls, numerators: Integers) -> Terms:
        return cls(narrowed(numerators), [UNIT], np.zeros(len(numerators), dtype=np.int32))

    @classmethod
    def powers(cls, numerators: Integers, base: int, exponents: NDArray[Any]) -> Terms:
        """Entry k is numerators[k] · base**exponents[k]."""
        exponents = np.where(numerators != 0, exponents, 0)
        least = int(exponents.min())
        used = np.bincount(exponents - least) > 0
        scales = [(1, base, int(exponent) + least) for exponent in np.flatnonzero(used)]
        return cls(numerators, scales, (np.cumsum(used, dtype=np.int32) - 1)[exponents - least])

    @classmethod
    def joined(cls, pieces: Sequence[Terms]) -> Terms:
        known: dict[Scale, int] = {}
        choices = [
            np.array([known.setdefault(scale, len(known)) for scale in piece.scales], np.int32)[piece.choice]
            for piece in pieces
        ]
        return cls(np.concatenate([p.numerators for p in pieces]), list(known), np.concatenate(choices))

    def taken(self, indices: NDArray[Any]) -> Terms:
        return Terms(self.numerators[indices], self.scales, self.choice[indices])


@dataclass(frozen=True, eq=False)
class Entries:
    """A flat run of entries whose powers are not yet expanded."""

    real: Terms
    imag: Terms | None
    missing: NDArray[np.bool_]

    @classmethod
    def of(cls, values: Sequence[Parts | None]) -> Entries:
        real = Terms.of([ZERO if value is None else value[0] for value in values])
        imag = [value and value[1] for value in values]
        missing = np.array([value is None for value in values], dtype=bool)
        return cls(real, Terms.of([term or ZERO for term in imag]) if any(imag) else None, missing)

    @classmethod
    def joined(cls, pieces: Sequence[Entries]) -> Entries:
        imag = None
        if any(piece.imag for piece in pieces):
            imag = Terms.joined([p.imag or Terms.whole(np.zeros(len(p.missing), np.int64)) for p in pieces])
        return cls(Terms.joined([p.real for p in pieces]), imag, np.concatenate([p.missing for p in pieces]))

    def taken(self, indices: NDArray[Any]) -> Entries:
        return Entries(
            self.real.taken(indices), self.imag and self.imag.taken(indices), self.missing[indices]
        )

    def times_ten_to(self, exponent: int) -> Entries:
        """Scale entries that were read from text."""
        real, imag = (
            part and replace(part, scales=[(divisor, 10, own + exponent) for divisor, _, own in part.scales])
            for part in (self.real, self.imag)
        )
        return Entries(real or self.real, imag, self.missing)

    def exact(self, shape: tuple[int, ...]) -> ExactArray:
        """Bring the entries over their least common denominator."""
        parts = [self.real] if self.imag is None else [self.real, self.imag]
        numerators, denominator = _over_common_denominator(parts)
        return ExactArray(
            numerators[0].reshape(shape),
            None if self.imag is None else numerators[1].reshape(shape),
            denominator,
            self.missing.reshape(shape) if self.missing.any() else None,
        )


def integers(values: Sequence[int]) -> Integers:
    try:
        return narrowed(np.array(values, dtype=np.int64))
    except OverflowError:
        return np.array(values, dtype=object)


def _bits(values: Integers) -> int:
    return max(int(values.max(initial=0)), -int(values.min(initial=0))).bit_length()


def narrowed(values: Integers) -> Integers:
    """Return int64 if every value is small, else Python ints."""
    return values.astype(np.int64 if _bits(values) <= SMALL_BITS else object, copy=False)


def _too_long() -> InputError:
    return InputError(
        f"over a common denominator the entries are past the limit of {limits.MAX_TOTAL_BITS:,} bits in all, "
        f"or {limits.MAX_DENOMINATOR_BITS:,} in the denominator; round them, or narrow their exponents"
    )


def _common_multiple(divisors: Collection[int], count: int) -> fmpz:
    multiple = batch = fmpz(1)
    for number, divisor in enumerate(divisors, 1):
        batch = batch.lcm(divisor)
        # Each step on the whole multiple is slow, so it takes in many divisors at once.
        if 8 * batch.bit_length() < multiple.bit_length() and number < len(divisors):
            continue
        multiple, batch = multiple.lcm(batch), fmpz(1)
        bits = multiple.bit_length()
        if bits > limits.MAX_DENOMINATOR_BITS or bits * count > 2 * limits.MAX_TOTAL_BITS:
            raise _too_long()
    return multiple


def _total_bits(part: Terms, denominator_bits: int) -> float:
    growth = [
        denominator_bits + exponent * math.log2(base) - divisor.bit_length()
        for divisor, base, exponent in part.scales
    ]
    uses = np.bincount(part.choice[part.numerators.astype(bool)], minlength=len(growth))
    own = sum(map(int.bit_length, part.numerators)) if part.numerators.dtype == object else 0
    return own + float((uses * growth).sum())


def _over_common_denominator(parts: Sequence[Terms]) -> tuple[list[Integers], int]:
    scales = {scale for part in parts for scale in part.scales}
    count = max(int(np.count_nonzero(part.numerators)) for part in parts)
    multiple = _common_multiple({divisor for divisor, _, _ in scales}, count)
    depth = {base: max([0, *(-power for _, own, power in scales if own == base)]) for base in (2, 10)}
    denominator = multiple * fmpz(2) ** depth[2] * fmpz(10) ** depth[10]
    if sum(_total_bits(part, denominator.bit_length()) for part in parts) > limits.MAX_TOTAL_BITS:
        raise _too_long()
    numerators = []
    common = denominator
    for part in parts:
        factors = [
            int((denominator * fmpz(base) ** max(power, 0)) // (divisor * fmpz(base) ** max(-power, 0)))
            for divisor, base, power in part.scales
        ]
        numerators.append(_multiplied(part, factors))
        # The entries of the finest scale usually show at once that no factor is common.
        for value in numerators[-1][part.choice == factors.index(min(factors))][:64]:
            common = common.gcd(int(value))
    return _in_lowest_terms(numerators, int(denominator), common)


def _multiplied(part: Terms, factors: list[int]) -> Integers:
    if factors == [1]:
        return part.numerators
    if part.numerators.dtype != object and max(factors).bit_length() <= SMALL_BITS:
        each = np.array(factors, dtype=np.int64)[part.choice]
        # The estimate is good to a few units of 2**-53, and int64 has a factor of 2 to spare.
        if np.abs(part.numerators * each.astype(float)).max() < 1.5 * 2**SMALL_BITS:
            return narrowed(part.numerators * each)
        return np.asarray(part.numerators * np.array(factors, dtype=object)[part.choice])
    return narrowed(part.numerators.astype(object) * np.array(factors, dtype=object)[part.choice])


def _in_lowest_terms(
    numerators: list[Integers], denominator: int, common: fmpz
) -> tuple[list[Integers], int]:
    for values in numerators:
        if common != 1 and values.dtype != object:
            common = common.gcd(int(np.gcd.reduce(values)))
            continue
        for value in values:
            if common == 1:
                return numerators, denominator
            common = common.gcd(value)
    if common == 1:
        return numerators, denominator
    factor = int(common)
    return [narrowed(v // factor) if v.any() else v for v in numerators], denominator // factor
