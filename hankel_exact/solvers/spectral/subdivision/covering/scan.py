"""Branch and bound over |z| ≤ 1 and |1/z| ≤ 1, until every cell misses the level or lies in a basin."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from flint import acb

from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.subdivision.covering.basin import LEAST_RADIUS, Basin
from hankel_exact.solvers.spectral.subdivision.covering.bounds import (
    LEAST_HEIGHT,
    Cells,
    Expansion,
    is_missed_by_both,
)
from hankel_exact.solvers.spectral.subdivision.covering.levels import Levels
from hankel_exact.solvers.spectral.subdivision.linear.columns import Doubles

BATCH_ENTRIES = 100_000
BASE_CELLS, CELLS_PER_ROW = 20_000, 200
"""The most cells of one size in the plane. The line may have a fiftieth of them."""
SAMPLED = 6
"""Centres of each generation at which the height is estimated."""
HIGHEST = 1 - 2.0**-9

Settle = Callable[[bool, acb, float], Basin]
"""Proves a basin near a z of one chart and of about this height, or raises `Inconclusive`."""


class Scan:
    """All z that reach `height` lie in the basins, once `run` has returned."""

    def __init__(self, levels: Levels, height: float | None, budget: Budget) -> None:
        """Without a height, it falls to the least that is found."""
        self.levels, self._budget, self._descends = levels, budget, height is None
        self.height = HIGHEST if height is None else height
        self.basins: list[Basin] = []
        self.best: tuple[float, bool, complex] = (np.inf, False, 0)
        """The least height at a centre, its chart and its z; unproved."""
        self.visited: list[Cells] = []

    def run(self, settle: Settle | None = None) -> list[Basin]:
        cells = Cells.whole(self.levels.grams.is_real).halved().halved()
        size = max(self.levels.grams.shape)
        most = (BASE_CELLS + CELLS_PER_ROW * size) // (50 if self.levels.grams.is_real else 1)
        with np.errstate(all="ignore"):
            while len(cells := cells.halved()):
                if len(cells) > most or cells.half_side < LEAST_RADIUS / 8:
                    raise Inconclusive("the cells do not close")
                cells, step = cells[self._are_outside(cells)], BATCH_ENTRIES // size
                scores = [self._scores(cells[k : k + step]) for k in range(0, len(cells), step)]
                order = np.argsort(joined := np.concatenate([[], *scores]), kind="stable")
                cells = cells[order[joined[order] < np.inf]]
                if (joined < 2).sum() > BASE_CELLS // 4 + 4 * size:  # Narrow, and yet open.
                    raise Inconclusive("the cells do not close")
                cells = self._settled(cells, settle) if len(cells) else cells
        return self.basins

    def _are_outside(self, cells: Cells) -> Doubles:
        return ~np.any([np.zeros(len(cells), bool), *(basin.covers(cells) for basin in self.basins)], axis=0)

    def _scores(self, cells: Cells) -> Doubles:
        """Return ∞ for a cell that misses the level, and otherwise less for a more promising one."""
        self._budget.tick()
        branches = self.levels.branches
        expansions = {size: Expansion.of(cells, size) for size in {branch.size for branch in branches}}
        firsts = [branch.first_test(expansions[branch.size], self.height) for branch in branches]
        is_missed = np.any([missed for missed, _ in firsts], axis=0)
        scores = np.where(
            is_missed, np.inf, 3 - np.nan_to_num(np.min([share for _, share in firsts], axis=0))
        )
        is_narrow = np.all([each.tail < each.lengths[0] / 8 for each in expansions.values()], axis=0)
        if (chosen := ~is_missed & is_narrow).any():
            self.visited.append(cells[chosen])
            barriers = [branch.barrier(expansions[branch.size][chosen], self.height) for branch in branches]
            is_missed = np.any([barrier.is_missed for barrier in barriers], axis=0)
            if len(barriers) == 2:
                is_missed |= is_missed_by_both(*barriers)
            values = np.nan_to_num(np.max([barrier.value for barrier in barriers], axis=0), nan=1, posinf=1)
            scores[chosen] = np.where(is_missed, np.inf, values)
        return scores

    def _settled(self, cells: Cells, settle: Settle | None) -> Cells:
        """Lower the height, and try for basins at the best cells."""
        levels = self.levels
        scales = np.maximum(1 - np.abs(cells.centres), 1 / max(levels.grams.shape))
        is_ripe, heights = cells.radius < scales / 64, np.full(len(cells), self.height)
        if self._descends:
            heights[:] = np.inf
            heights[:SAMPLED] = np.max(
                [branch.heights(cells[:SAMPLED]) for branch in levels.branches], axis=0
            )
            k = int(heights.argmin())
            self.best = min(
                self.best, (heights[k], cells.is_reversed[k], cells.centres[k]), key=lambda x: x[0]
            )
            self.height = min(self.height, self.best[0] * (1 + 2.0**-14) + 2 * levels.least_height)
            if self.height < 32 * levels.least_height and levels.least_height > 4 * LEAST_HEIGHT:
                raise Inconclusive("the least level is not told from the floor")
            is_ripe &= (heights < 1.01 * self.height) | ((cells.radius < 2.0**-24) & (heights < np.inf))
        is_open = np.ones(len(cells), bool)
        for k in np.argsort(heights, kind="stable"):
            if settle is None or not (is_ripe[k] and is_open[k]):
                continue
            count, is_reversed, z = (
                len(self.basins),
                bool(cells.is_reversed[k]),
                acb(complex(cells.centres[k])),
            )
            if self.is_known(is_reversed, z):
                continue
            with suppress(Inconclusive):
                basin = settle(is_reversed, z, float(heights[k]))
                if not self.is_known(basin.is_reversed, basin.z.mid()):
                    self.basins.append(basin)
                    is_open &= ~basin.covers(cells)
                    self.height = min(self.height, levels.height(basin.level))
            if len(self.basins) == count:
                self._budget.tick()
                if self._descends:
                    break
                is_ripe &= np.abs(cells.centres - cells.centres[k]) > scales / 16
        return cells[is_open]

    def is_known(self, is_reversed: bool, z: acb) -> bool:
        return any(basin.holds(is_reversed, z) for basin in self.basins)
