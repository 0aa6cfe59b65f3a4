"""Branch and bound over |z| ≤ 1 and |1/z| ≤ 1, until each cell is excluded or in a neighbourhood."""

from collections.abc import Callable
from contextlib import suppress
from math import ldexp

import numpy as np
from flint import acb

from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.point import ORIGIN, ProjectivePoint
from hankel_exact.solvers.spectral.covering.branches import Branches
from hankel_exact.solvers.spectral.covering.cells import LEAST_EXCESS, Cells, Expansion, is_missed_by_both
from hankel_exact.solvers.spectral.covering.neighbourhood import LEAST_RADIUS, Neighbourhood
from hankel_exact.solvers.spectral.linear.columns import Doubles

BATCH_ENTRIES = 100_000
BASE_CELLS, CELLS_PER_ROW = 20_000, 200
"""The most cells of one size in the plane. The line may have a fiftieth of them."""
SAMPLED = 6
"""Centres of each generation at which the excess is estimated."""
NOT_CLOSED = "the covering of the z needed too many cells"
HIGHEST = 1 - ldexp(1, -9)

Certify = Callable[[ProjectivePoint, float], Neighbourhood]
"""Proves a neighbourhood near a point of about this excess, or raises `Inconclusive`."""


class BranchAndBound:
    """All z that reach `excess` lie in the neighbourhoods, once `run` has returned."""

    def __init__(self, branches: Branches, excess: float | None, budget: Budget) -> None:
        """Without an excess, it falls to the least that is found."""
        self.branches, self._budget, self._descends = branches, budget, excess is None
        self.excess = HIGHEST if excess is None else excess
        self.neighbourhoods: list[Neighbourhood] = []
        self.best: tuple[ProjectivePoint, float] = (ORIGIN, np.inf)
        """The centre with the least excess, and that excess; unproved."""
        self.visited: list[Cells] = []

    def run(self, certify: Certify | None = None) -> list[Neighbourhood]:
        cells = Cells.root(self.branches.grams.is_real).halved().halved()
        size = max(self.branches.grams.shape)
        most = (BASE_CELLS + CELLS_PER_ROW * size) // (50 if self.branches.grams.is_real else 1)
        with np.errstate(all="ignore"):
            while len(cells := cells.halved()):
                if len(cells) > most or cells.half_side < LEAST_RADIUS / 8:
                    raise Inconclusive(NOT_CLOSED)
                cells, step = cells[self._are_outside(cells)], BATCH_ENTRIES // size
                scores = [self._scores(cells[k : k + step]) for k in range(0, len(cells), step)]
                order = np.argsort(joined := np.concatenate([[], *scores]), kind="stable")
                cells = cells[order[joined[order] < np.inf]]
                if (joined < 2).sum() > BASE_CELLS // 4 + 4 * size:  # Narrow, and yet open.
                    raise Inconclusive(NOT_CLOSED)
                cells = self._certified(cells, certify) if len(cells) else cells
        return self.neighbourhoods

    def _are_outside(self, cells: Cells) -> Doubles:
        is_outside = np.ones(len(cells), bool)
        for neighbourhood in self.neighbourhoods:
            is_outside &= ~neighbourhood.covers(cells)
        return is_outside

    def _scores(self, cells: Cells) -> Doubles:
        """Return ∞ for a cell that misses the threshold, and otherwise less for a more promising one."""
        self._budget.tick()
        branches = self.branches.tests
        expansions = {size: Expansion.of(cells, size) for size in {branch.size for branch in branches}}
        firsts = [branch.first_test(expansions[branch.size], self.excess) for branch in branches]
        is_missed = np.any([missed for missed, _ in firsts], axis=0)
        scores = np.where(
            is_missed, np.inf, 3 - np.nan_to_num(np.min([cosine for _, cosine in firsts], axis=0))
        )
        is_narrow = np.all([each.tail < each.lengths[0] / 8 for each in expansions.values()], axis=0)
        if (chosen := ~is_missed & is_narrow).any():
            self.visited.append(cells[chosen])
            barriers = [branch.barrier(expansions[branch.size][chosen], self.excess) for branch in branches]
            is_missed = np.any([barrier.is_missed for barrier in barriers], axis=0)
            if len(barriers) == 2:
                is_missed |= is_missed_by_both(*barriers)
            values = np.nan_to_num(np.max([barrier.value for barrier in barriers], axis=0), nan=1, posinf=1)
            scores[chosen] = np.where(is_missed, np.inf, values)
        return scores

    def _certified(self, cells: Cells, certify: Certify | None) -> Cells:
        """Lower the excess, and try for neighbourhoods at the best cells."""
        branches = self.branches
        scales = np.maximum(1 - np.abs(cells.centres), 1 / max(branches.grams.shape))
        is_ripe, excesses = cells.radius < scales / 64, np.full(len(cells), self.excess)
        if self._descends:
            excesses[:] = np.inf
            excesses[:SAMPLED] = branches.estimates(cells[:SAMPLED])
            k = int(excesses.argmin())
            self.best = min(self.best, (cells.centre(k), excesses[k]), key=lambda pair: pair[1])
            self.excess = min(self.excess, self.best[1] * (1 + ldexp(1, -14)) + 2 * branches.least_excess)
            if self.excess < 32 * branches.least_excess and branches.least_excess > 4 * LEAST_EXCESS:
                raise Inconclusive("the least error could not be told from σ₁")
            is_ripe &= (excesses < 1.01 * self.excess) | (
                (cells.radius < ldexp(1, -24)) & (excesses < np.inf)
            )
        is_open = np.ones(len(cells), bool)
        for k in np.argsort(excesses, kind="stable"):
            if certify is None or not (is_ripe[k] and is_open[k]):
                continue
            count, centre = len(self.neighbourhoods), cells.centre(k)
            if self.is_known(centre.is_reversed, centre.coordinate):
                continue
            with suppress(Inconclusive):
                neighbourhood = certify(centre, float(excesses[k]))
                if not self.is_known(neighbourhood.is_reversed, neighbourhood.z.mid()):
                    self.neighbourhoods.append(neighbourhood)
                    is_open &= ~neighbourhood.covers(cells)
                    self.excess = min(self.excess, branches.excess(neighbourhood.threshold))
            if len(self.neighbourhoods) == count:
                self._budget.tick()
                if self._descends:
                    break
                is_ripe &= np.abs(cells.centres - cells.centres[k]) > scales / 16
        return cells[is_open]

    def is_known(self, is_reversed: bool, z: acb) -> bool:
        return any(neighbourhood.holds(is_reversed, z) for neighbourhood in self.neighbourhoods)
