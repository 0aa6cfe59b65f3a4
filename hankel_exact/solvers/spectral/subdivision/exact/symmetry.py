"""The maps z → ζ·z, with or without conjugation and inversion, that permute the branches."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

import numpy as np
from flint import acb, fmpq

from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.spectral.subdivision.linear.grams import Grams
from hankel_exact.solvers.spectral.subdivision.optimum import Point


@dataclass(frozen=True)
class Symmetry:
    """In each chart the coordinate is conjugated or not, and turned; then the charts may change places."""

    conjugates: bool
    inverts: bool
    turn: Fraction

    def __call__(self, point: Point) -> Point:
        turn = -self.turn if point.is_reversed else self.turn
        z = point.z.conjugate() if self.conjugates else point.z
        z *= acb(fmpq(2 * turn.numerator, turn.denominator)).exp_pi_i()
        return Point(point.is_reversed != self.inverts, z)


CONJUGATION = Symmetry(True, False, Fraction(0))


class Symmetries:
    def __init__(self, grams: Grams) -> None:
        self._grams = grams
        self._plain = [Symmetry(False, False, Fraction(0)), *[CONJUGATION] * (not grams.entries.is_complex)]

    @cached_property
    def _all(self) -> list[Symmetry]:
        return list(self._found())

    def _found(self) -> Iterator[Symmetry]:
        grams = [gram.exact for gram in self._grams.branches]
        offsets = [np.subtract.outer(*[np.arange(len(real))] * 2) for real, _ in grams]
        used = [
            offset[(real != 0) | (imag != 0)] for offset, (real, imag) in zip(offsets, grams, strict=True)
        ]
        period = int(np.gcd.reduce(np.concatenate(used))) or 1
        for conjugates, inverts, quarters in product((False, True), (False, True), range(4)):
            # f at the image is the form of this matrix, if ζ^period = i^quarters.
            step, is_kept = -1 if inverts else 1, True
            for offset, (real, imag) in zip(offsets, grams, strict=True):
                real, imag, turns = (
                    real[::step, ::step],
                    imag[::step, ::step],
                    offset // period * -quarters % 4,
                )
                parts = [real, -imag, -real, imag]
                moved = np.choose(turns, parts), np.choose((turns - 1) % 4, parts) * (-1 if conjugates else 1)
                is_kept = is_kept and any(all(map(np.array_equal, moved, gram)) for gram in grams)
            turns = [Fraction(4 * k + quarters, 4 * period) for k in range(period)] if is_kept else []
            yield from (Symmetry(conjugates, inverts, turn) for turn in turns)

    def are_one_orbit(self, points: list[Point]) -> bool:
        """Decide positively that an optimum in any of the boxes has an image in every other."""

        def suffice(symmetries: list[Symmetry]) -> bool:
            return all(
                len({_only(move(p), points) for move in symmetries} - {None}) == len(points) for p in points
            )

        return len(points) == 1 or suffice(self._plain) or suffice(self._all)

    def sharpened(self, points: list[Point]) -> list[Point]:
        """Set to zero the parts that a symmetry shows to be zero. The boxes hold all optima, one each."""
        return [self._sharpened(k, points) for k in range(len(points))]

    def _sharpened(self, index: int, points: list[Point]) -> Point:
        point = points[index]
        for is_plain in (True, False):
            if not any(part.contains(0) and not part.is_zero() for part in (point.z.real, point.z.imag)):
                break
            for move in self._plain if is_plain else self._all:
                if move.inverts or _only(move(point), points) != index:
                    continue
                if move.turn and not move.conjugates:
                    return Point.at(point.is_reversed, Gaussian.of(0))
                if move.conjugates and move.turn in (0, Fraction(1, 2)):
                    point = replace(point, z=acb(0, point.z.imag) if move.turn else acb(point.z.real))
        return Point.at(point.is_reversed, Gaussian.of(0)) if point.z.is_zero() else point


def _only(image: Point, points: list[Point]) -> int | None:
    met = [k for k, other in enumerate(points) if other.meets(image)]
    return met[0] if len(met) == 1 else None
