"""From the regions that hold every optimum to the list of optima."""

from __future__ import annotations

from fractions import Fraction
from itertools import permutations
from typing import Any

import numpy as np
from flint import acb

from hankel_exact.numbers.balls import powers
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.outcome import Optimum
from hankel_exact.solvers.core.symmetry import Symmetry, symmetries_of_sums
from hankel_exact.solvers.recurrence.exact.fits import ExactFit, limits_of
from hankel_exact.solvers.recurrence.optimum.modes import exact_solution, fitted_solution
from hankel_exact.solvers.recurrence.optimum.newton import sharpen
from hankel_exact.solvers.recurrence.optimum.region import Region
from hankel_exact.solvers.recurrence.optimum.roots import Root, exact_roots, simple_roots
from hankel_exact.solvers.recurrence.optimum.stationary import rational_optimum
from hankel_exact.solvers.recurrence.recurrences import Array, conjugate, real_part


class LocalMinimum:
    """The least distance in one region, and what is proved of the fit that has it."""

    def __init__(self, region: Region, symmetries: list[Symmetry]) -> None:
        self.region, self.data, self.is_alone = region, region.fit.space.data, region.has_one_minimum()
        exact = rational_optimum(region) if self.is_alone else None
        self.exact: ExactFit | None = exact and exact[0]
        self.exact_square: Fraction | None = exact and exact[1]
        with working_precision(region.fit.precision):
            self._characteristic, self._has_root_at_one = region.characteristic_balls(), False
            self.images = [_image(symmetry, self._characteristic) for symmetry in symmetries]
            for symmetry, characteristic in zip(symmetries, self.images, strict=True):
                if self.is_alone and not symmetry.is_conjugated and region.contains(characteristic):
                    self._use_own_symmetry(symmetry)

    def _use_own_symmetry(self, symmetry: Symmetry) -> None:
        """The polynomial is then a multiple of its image, which makes some of its coefficients 0."""
        characteristic: Any = self._characteristic
        largest = max(range(len(characteristic)), key=lambda k: characteristic[k].abs_lower())
        if not symmetry.is_inverted:
            turns = powers(symmetry.turn, len(characteristic))
            characteristic[np.array([not turn.overlaps(turns[largest]) for turn in turns])] *= 0
        elif self.data.model.offset and not characteristic[largest].overlaps(characteristic[-1 - largest]):
            self._has_root_at_one = True

    def roots(self) -> list[Root] | None:
        with working_precision(bits := self.region.fit.precision):
            return (
                exact_roots(self.exact.characteristic, bits)
                if self.exact
                else simple_roots(self._characteristic)
            )

    @property
    def limits(self) -> list[str]:
        """The z of which it is proved that fits only come near. At an optimum, no top amplitude is 0."""
        if self.exact:
            return self.exact.limits
        return limits_of(
            self.data, [tap.is_zero() for tap in self._characteristic[[0, -1]]], self._has_root_at_one
        )

    def solution(self, digits: int, is_last_try: bool) -> Solution | None:
        if self.exact:
            return exact_solution(self.exact, digits)
        with working_precision(self.region.fit.precision):
            roots = self.roots()
            return None if roots is None else fitted_solution(self.data, roots, digits, is_last_try)


def optimum_in(regions: list[Region]) -> Optimum[LocalMinimum]:
    """Two minima tie if they are equal rationals, or if the region of each holds an image of the other."""
    _, upper = distance_bounds(regions)
    leading = [region for region in regions if region.least <= upper]
    with working_precision(leading[0].fit.precision):
        symmetries = _symmetries(leading[0].fit.space.data)
    minima = [LocalMinimum(region, symmetries) for region in leading]
    are_tied = all(minimum.is_alone for minimum in minima) and all(
        (first.exact is not None and first.exact_square == second.exact_square)
        or any(map(second.region.contains, first.images))
        for first, second in permutations(minima, 2)
        if minima[0] in (first, second)
    )
    if are_tied:
        return Optimum(points=minima, solution_set="finite", rational_value=minima[0].exact_square)
    return Optimum(points=minima, solution_set="unresolved")


def distance_bounds(regions: list[Region]) -> tuple[Fraction, Fraction]:
    """Bound the least squared distance in them."""
    return min(region.least for region in regions), min(region.fit.upper for region in regions)


def sharpened(regions: list[Region], bits: int, budget: Budget) -> list[Region]:
    """Raise the precision of those that may hold an optimum."""
    upper, sharper = distance_bounds(regions)[1], []
    for old in regions:
        is_kept = old.least > upper or old.fit.bits >= bits
        new = old if is_kept else Region(sharpen(old.fit, bits, budget), old.radius)
        if not (is_kept or new.contains(old.characteristic_balls())):
            raise Inconclusive("a region has moved")
        sharper.append(new)
    return sharper


def _symmetries(data: Reduction) -> list[Symmetry]:
    """An offset allows no turn, but any constant: the means are centred first."""
    if not data.model.offset:
        return list(symmetries_of_sums(data.real, data.imag, data.weights, data.is_complex))
    total_weight = sum(data.weights)
    real, imag = (
        [x * total_weight - w * total for x, w in zip(part, data.weights, strict=True)]
        for part, total in ((data.real, sum(data.real)), (data.imag, sum(data.imag)))
    )
    return list(symmetries_of_sums(real, imag, data.weights, data.is_complex, may_turn=False))


def _image(symmetry: Symmetry, characteristic: Array) -> Array:
    """Return the polynomial whose roots are the images of this one's."""
    turns = np.array(powers(1 / symmetry.turn, len(characteristic)), dtype=object)
    image = conjugate(characteristic) if symmetry.is_conjugated else characteristic
    image = image[::-1] if symmetry.is_inverted else image
    return np.asarray(image * (turns if isinstance(characteristic[0], acb) else real_part(turns)))
