"""From the regions that hold every optimum to the list of optima."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from typing import Any

import numpy as np

from hankel_exact.numbers.balls import powers
from hankel_exact.numbers.precision import working_precision
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.recurrence.exact.fits import ExactFit
from hankel_exact.solvers.recurrence.optimum.modes import exact_solution, fitted_solution
from hankel_exact.solvers.recurrence.optimum.newton import sharpen
from hankel_exact.solvers.recurrence.optimum.region import Region
from hankel_exact.solvers.recurrence.optimum.roots import Root, exact_roots, simple_roots
from hankel_exact.solvers.recurrence.optimum.stationary import rational_optimum
from hankel_exact.solvers.recurrence.optimum.symmetry import Symmetry, symmetries

TRIES = 4
"""Each doubles the precision."""


class Optimum:
    """The least distance in one region, and what is proved of the fit that has it."""

    def __init__(self, region: Region, maps: list[Symmetry]) -> None:
        self.region, self.means, self.is_alone = region, region.fit.space.means, region.has_one_minimum()
        exact = rational_optimum(region) if self.is_alone else None
        self.exact: ExactFit | None = exact and exact[0]
        self.exact_square: Fraction | None = exact and exact[1]
        with working_precision(region.fit.precision):
            self._factor, self._has_root_at_one = region.factor_balls(), False
            self.images = [image(self._factor) for image in maps]
            for image, factor in zip(maps, self.images, strict=True):
                if self.is_alone and not image.is_conjugated and region.contains(factor):
                    self._use_own_symmetry(image)

    def _use_own_symmetry(self, image: Symmetry) -> None:
        """The factor is then a multiple of its image, which makes some of its coefficients 0."""
        factor: Any = self._factor
        largest = max(range(len(factor)), key=lambda k: factor[k].abs_lower())
        if not image.is_inverted:
            turns = powers(image.turn, len(factor))
            factor[np.array([not turn.overlaps(turns[largest]) for turn in turns])] *= 0
        elif self.means.problem.model.offset and not factor[largest].overlaps(factor[-1 - largest]):
            self._has_root_at_one = True

    def roots(self) -> list[Root] | None:
        with working_precision(bits := self.region.fit.precision):
            return exact_roots(self.exact.factor, bits) if self.exact else simple_roots(self._factor)

    @property
    def is_unattained(self) -> bool:
        """Whether it is proved that fits only come near. At an optimum, no top amplitude is 0."""
        if self.exact:
            return not self.exact.is_attained
        ends = zip(self.means.skipped, self._factor[[0, -1]], strict=True)
        return self._has_root_at_one or any(skipped and tap.is_zero() for skipped, tap in ends)

    def solution(self, digits: int, is_last_try: bool) -> Solution | None:
        if self.exact:
            return exact_solution(self.exact, digits)
        with working_precision(self.region.fit.precision):
            roots = self.roots()
            return None if roots is None else fitted_solution(self.means, roots, digits, is_last_try)


@dataclass(frozen=True)
class Settled:
    regions: list[Region]
    leaders: list[Optimum]
    """Every optimum is among them."""
    solutions: list[Solution] | None
    """Of the leaders that are attained. None if the modes of one are not proved."""
    are_all_optimal: bool

    @property
    def bounds(self) -> tuple[Fraction, Fraction]:
        return min(region.least for region in self.regions), min(region.fit.upper for region in self.regions)


def sharpened(regions: list[Region], budget: Budget) -> list[Region]:
    """Double the precision of those that may hold an optimum."""
    upper, sharper = min(region.fit.upper for region in regions), []
    for old in regions:
        new = old if old.least > upper else Region(sharpen(old.fit, 2 * old.fit.bits, budget), old.radius)
        if new is not old and not new.contains(old.factor_balls()):
            raise Inconclusive("a region has moved")
        sharper.append(new)
    return sharper


def leaders_of(regions: list[Region]) -> list[Optimum]:
    upper = min(region.fit.upper for region in regions)
    leading = [region for region in regions if region.least <= upper]
    with working_precision(leading[0].fit.precision):
        maps = list(symmetries(leading[0].fit.space.means))
    return [Optimum(region, maps) for region in leading]


def settle(regions: list[Region], digits: int, budget: Budget) -> Settled:
    for tries_left in reversed(range(TRIES)):
        leaders = leaders_of(regions)
        is_last_try = tries_left < TRIES - 2
        found = [leader.solution(digits, is_last_try) for leader in leaders if not leader.is_unattained]
        solutions = [solution for solution in found if solution is not None]
        are_tied = all(leader.is_alone for leader in leaders) and _are_tied(leaders)
        settled = Settled(regions, leaders, solutions if len(solutions) == len(found) else None, are_tied)
        if (are_tied and settled.solutions is not None) or not tries_left:
            break
        try:
            regions = sharpened(regions, budget)
        except Inconclusive:
            break
    return settled


def _are_tied(leaders: list[Optimum]) -> bool:
    """A region that holds an image of another's minimum is no worse than that one."""
    return all(
        (first.exact is not None and first.exact_square == second.exact_square)
        or any(map(second.region.contains, first.images))
        for first, second in permutations(leaders, 2)
        if leaders[0] in (first, second)
    )
