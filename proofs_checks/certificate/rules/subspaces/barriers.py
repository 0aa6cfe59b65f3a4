"""Barriers Φ = ‖u‖² + Σ |P_j|² - |P₀|², which are > 0 only where the error exceeds the level."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from math import ceil, floor, isqrt
from typing import NamedTuple

from proofs_checks.certificate.core.budget import charge, charge_division
from proofs_checks.certificate.core.polynomials import Expander
from proofs_checks.certificate.core.reading import Complex, require, require_room
from proofs_checks.certificate.rules.subspaces.models import Jet, Model
from proofs_checks.certificate.rules.subspaces.vectors import Vector, inner

ZERO = Fraction(0)
Term = tuple[Vector, Fraction]
"""The coefficients of a polynomial p, and t: P = p/√|t|."""


def barrier_terms(rows: list[Vector], vectors: list[Vector], level: Fraction) -> list[Term] | None:
    """Return the terms of the barrier, or None if the second singular value exceeds the level."""
    entry_bits, bits = max(row.bits for row in rows), max(vector.bits for vector in vectors)
    total_bits, width = entry_bits + bits + max(level.as_integer_ratio()).bit_length(), len(rows[0].real)
    require_room("the lower proof", 2 * len(vectors) * (len(rows) + len(vectors)), 1 << 2 * total_bits)
    charge(4 * len(vectors) * len(rows) * width, entry_bits, bits)
    charge(4 * len(vectors) ** 2 * (len(rows) + width), total_bits)
    images = []  # Those of the conjugates of Ab, whose products with u are polynomials in z.
    for vector in map(Vector.conjugate, vectors):
        images.append(Vector.of(*map(list, zip(*(inner(vector, row) for row in rows), strict=True))))
    terms = []
    for j, (vector, image) in enumerate(zip(vectors, images, strict=True)):
        pairs = (
            (inner(other, image), inner(vector, base)) for base, other in zip(vectors, images, strict=True)
        )
        row = [
            [level.denominator * x - level.numerator * y for x, y in zip(*pair, strict=True)]
            for pair in pairs
        ]
        diagonal = row.pop(j)[0] - sum(abs(x) + abs(y) for x, y in row)  # (Gershgorin)
        charge_division(1, 2 * total_bits)
        terms.append((image, Fraction(diagonal, level.denominator)))
    require(terms[0][1] > 0, "the largest singular value is not shown to exceed the level")
    if any(diagonal > 0 for _, diagonal in terms[1:]):  # (Plane)
        return None
    require(all(diagonal for _, diagonal in terms), "a vector is neither above nor below the level")
    return terms


class Patch(NamedTuple):
    """The disc with the radius 2^-depth, on which numbers have `places` binary places."""

    centre: Complex
    depth: int
    places: int
    inner: Fraction
    outer: Fraction
    """Bounds on |z|."""

    @classmethod
    def about(cls, centre: Complex, depth: int, places: int) -> "Patch":
        square, radius = centre[0] ** 2 + centre[1] ** 2, Fraction(1, 1 << depth)
        # Few places let many patches share the bounds; more are kept where z is small.
        smallness = square.denominator.bit_length() - square.numerator.bit_length() if square else depth
        unit = 1 << min(depth + 3, 16 + max(0, smallness))
        modulus = isqrt(floor(square * unit * unit))
        reach = ceil(radius * unit)
        return cls(
            centre,
            depth,
            places,
            Fraction(max(0, modulus - reach), unit),
            Fraction(modulus + 1 + reach, unit),
        )


class _Polynomial:
    """(Barrier) P, rounded to `places`. The factor of P₀ is never too small, and no other too large."""

    def __init__(self, term: Term, is_reversed: bool, places: int) -> None:
        (vector, diagonal), self._length = term, len(term[0].real)
        shift = vector.bits + 8
        square = Fraction(4 ** (places + shift)) / abs(diagonal)
        require_room("the lower proof", 16 * self._length, ceil(square))
        charge_division(4, ceil(square).bit_length() + diagonal.numerator.bit_length())
        factor = isqrt(floor(square)) + (diagonal > 0)
        charge(2 * self._length, vector.bits, factor.bit_length())
        real, imag = ([x * factor >> shift for x in part[:: -1 if is_reversed else 1]] for part in vector)
        self._bits = Vector(real, imag).bits + 4 * self._length.bit_length() + 8
        self._values = Expander(real, imag)
        self._majorant = Expander(
            [abs(x) + abs(y) for x, y in zip(real, imag or [0] * len(real), strict=True)]
        )
        self._third = lru_cache(4096)(self._third_at)

    def _third_at(self, outer: Fraction) -> int:
        [(value, _, error)] = self._majorant.at((outer, ZERO), [3], self._bits)
        return value + error

    def jet(self, patch: Patch) -> Jet:
        """(Jet) The rounded coefficients err by less than √2 each, and |z|^k < 8."""
        terms, error = [], 12 * self._length
        for order, (x, y, blur) in enumerate(self._values.at(patch.centre, range(3), self._bits)):
            shift = self._bits + order * patch.depth
            terms.append((x >> shift, y >> shift))
            error += (blur >> shift) + 3
        return Jet(terms, (self._third(patch.outer) >> self._bits + 3 * patch.depth) + 1, error)


class Barrier:
    """One barrier in one chart. Its values are in units of 4^-places."""

    def __init__(self, terms: list[Term], is_reversed: bool) -> None:
        self.length = len(terms[0][0].real)
        self._polynomial = cache(lambda j, places: _Polynomial(terms[j], is_reversed, places))
        self._count, self._sums = len(terms), Expander([1] * self.length)
        self._sum_bounds = lru_cache(4096)(self._enclosed_sums)

    def jets(self, patch: Patch) -> Iterator[Jet]:
        return (self._polynomial(j, patch.places).jet(patch) for j in range(self._count))

    def _enclosed_sums(self, square: Fraction, orders: range, places: int) -> list[tuple[int, int]]:
        """Return Taylor coefficients of D(s) = Σ s^k, each with its error."""
        return [(value, error) for value, _, error in self._sums.at((square, ZERO), orders, 2 * places)]

    def least_length(self, patch: Patch) -> int:
        """Bound ‖u‖² = D(|z|²) from below."""
        [(value, error)] = self._sum_bounds(patch.inner**2, range(1), patch.places)
        return value - error

    def length_model(self, patch: Patch) -> Model:
        """(Length)"""
        (x, y), r, outer = patch.centre, Fraction(1, 1 << patch.depth), patch.outer
        (d0, e0), (d1, e1), (d2, e2) = self._sum_bounds(x * x + y * y, range(3), patch.places)
        [(d3, e3)] = self._sum_bounds(outer**2, range(3, 4), patch.places)
        x, y = x * r, y * r
        mixed, square = d1 * r * r + 2 * d2 * (x * x + y * y), (d2 * (x * x - y * y), -2 * d2 * x * y)
        slack = (4 * outer * (d2 + e2) + 8 * outer**3 * (d3 + e3)) * r**3
        reach = ceil(2 * outer * r)
        rounded = map(floor, (d1 * x, -d1 * y, mixed, *square))
        return Model._make((d0, *rounded, ceil(slack), e0 + e1 * reach + e2 * reach**2 + 8))
