"""The maps z → ζ·z, with or without conjugation and inversion, that permute the branches."""

from itertools import product

import numpy as np
from flint import acb, fmpq

from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.core.symmetry import Symmetry, are_one_orbit, only_one_met
from hankel_exact.solvers.spectral.linear.grams import Grams


class Symmetries:
    def __init__(self, grams: Grams) -> None:
        self._grams = grams
        self._plain = [Symmetry(False, flag, acb(1)) for flag in {False, not grams.entries.is_complex}]

    def all(self) -> list[Symmetry]:
        """At the working precision."""
        return [Symmetry(*flags, acb(2 * turn).exp_pi_i()) for flags, turn in self._found]

    @cached_property
    def _found(self) -> list[tuple[tuple[bool, bool], fmpq]]:
        """Whether each inverts and conjugates, and its angle in turns."""
        found = []
        grams = [gram.exact for gram in self._grams.branches]
        offsets = [np.subtract.outer(*[np.arange(len(real))] * 2) for real, _ in grams]
        used = [
            offset[(real != 0) | (imag != 0)] for offset, (real, imag) in zip(offsets, grams, strict=True)
        ]
        period = int(np.gcd.reduce(np.concatenate(used))) or 1
        for conjugates, inverts, quarters in product((False, True), (False, True), range(4)):
            self._grams.budget.tick()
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
            angles = [fmpq(step * (4 * k + quarters), 4 * period) for k in range(period if is_kept else 0)]
            found += [((inverts, conjugates), angle) for angle in angles]
        return found

    def are_one_orbit(self, points: list[ProjectivePoint]) -> bool:
        """Decide positively that an optimum in any of the boxes has an image in every other."""
        if are_one_orbit(points, self._plain):
            return True
        # In the real field, an image off the line is no candidate.
        return are_one_orbit(
            points, [s for s in self.all() if s.turn.imag.is_zero() or not self._grams.is_real]
        )

    def sharpened(self, points: list[ProjectivePoint]) -> list[ProjectivePoint]:
        """Set to zero the parts that a symmetry shows to be zero. The boxes hold all optima, one each."""
        return [self._sharpened(k, points) for k in range(len(points))]

    def _sharpened(self, index: int, points: list[ProjectivePoint]) -> ProjectivePoint:
        if (point := points[index]).rational is not None:
            return point
        for is_plain in (True, False):
            if not any(
                part.contains(0) and not part.is_zero()
                for part in (point.coordinate.real, point.coordinate.imag)
            ):
                break
            for move in self._plain if is_plain else self.all():
                if move.is_inverted or only_one_met(move(point), points) != index:
                    continue
                z = point.coordinate
                if not move.is_conjugated and not move.turn.contains(1):
                    return ProjectivePoint.at(Gaussian.of(0), point.is_reversed)
                if move.is_conjugated and move.turn.imag.is_zero():
                    z = acb(z.real) if move.turn.real > 0 else acb(0, z.imag)
                    point = ProjectivePoint.within(z, point.is_reversed)
        return ProjectivePoint.at(Gaussian.of(0), point.is_reversed) if point.coordinate.is_zero() else point
