"""The search over all rates: cells in which φ is below the incumbent, and local maxima where it is not."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

import numpy as np

from hankel_exact.numbers.balls import bounds, real_ball
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.rates.exact import stationary_value_at_zero
from hankel_exact.solvers.rates.expansions import DOUBLES, Cell, Expansion, is_tail_below, limit
from hankel_exact.solvers.rates.maxima import ORDER, LocalMaximum, climb, enclose, natural_radius, short
from hankel_exact.solvers.rates.samples import Samples

MAX_CELLS = 3000
MAX_TERMS = 30_000_000
"""Of sums in balls, without a time limit."""
MAX_CLIMBS = 24


class _Improved(Exception):
    """A new local maximum is known, so the covering starts again."""


class RateSearch:
    """The incumbent is a lower bound on the greatest φ. The witness has it, or a limit at ±∞ does."""

    def __init__(self, samples: Samples, bits: int, budget: Budget) -> None:
        self.samples, self.bits, self._budget = samples, bits, budget
        self.signs = samples.signs if samples.stride % 2 else (1,)
        """If all times have one parity, z and -z fit alike."""
        self.maxima: list[LocalMaximum] = []
        self.incumbent = max(limit(samples, end) for end in (False, True))
        self._climbs = self._cells = self._terms = 0
        self.witness: Cell | None = None
        for sign in self.signs:
            at_zero = stationary_value_at_zero(samples, sign)
            if at_zero is not None and at_zero >= self.incumbent:
                self._climb(sign, Fraction(0))
        height, sign, rate = max(self._best_start(sign) for sign in self.signs)
        if height > float(self.incumbent / samples.value_of_means) * (1 + 1e-12):
            self._climb(sign, rate)

    def _best_start(self, sign: int) -> tuple[float, int, Fraction]:
        """Propose a start, in doubles. Its φ is given as a fraction of the means' own."""
        samples, best = self.samples, (0.0, sign, Fraction(0))
        for is_last in (False, True):
            view = samples.view(is_last, sign)
            rows, scale = (
                view.doubles,
                Fraction(view.sizes["a"] ** 2, view.sizes["squares"] * samples.total_weight**2),
            )
            factor = float(min(scale / samples.value_of_means, Fraction(10**300)))
            for rate in 2.0 ** np.arange(-3, min(60, 5 + (view.span // view.lags[1]).bit_length())):
                count = np.searchsorted(rows["lags"], 40 / rate, side="right")
                v = np.exp(-rate * rows["lags"][:count])
                spread = rows["squares"][:count] @ v**2 - samples.has_offset * (rows["sum"][:count] @ v) ** 2
                height = factor * (rows["a"][:count] @ v) ** 2 / spread if spread > 1e-12 else 0
                best = max(best, (height, sign, short(Fraction(rate if is_last else -rate) / view.span, 20)))
        return best

    def _climb(self, sign: int, rate: Fraction) -> bool:
        """Return whether anything new was found."""
        self._climbs, before = self._climbs + 1, (self.incumbent, len(self.maxima))
        with suppress(Inconclusive):
            top = climb(self.samples, sign, rate, self.bits, self._budget)
            if bounds(top.value)[0] > self.incumbent:
                self.incumbent, self.witness = bounds(top.value)[0], top.cell
            self._budget.tick()
            if not any(local.holds(sign, top.cell.centre, top.cell.centre) for local in self.maxima):
                self.maxima.append(enclose(self.samples, top))
        return before != (self.incumbent, len(self.maxima))

    def signs_of(self, local: LocalMaximum) -> tuple[int, ...]:
        """Return the signs of z that this maximum stands for."""
        return (local.cell.sign,) if self.signs == self.samples.signs else self.samples.signs

    def cover(self, shortfall: Fraction = Fraction(0)) -> dict[int, list[Cell]]:
        """Prove φ below `threshold(shortfall)` outside the cells of the maxima, or raise `Inconclusive`."""
        self._cells = self._terms = 0
        while True:
            with suppress(_Improved):
                return {sign: self._branch(sign, shortfall) for sign in self.signs}

    def threshold(self, shortfall: Fraction) -> Fraction:
        """Return the best φ, raised by this fraction of its distance from the means' own."""
        return self.incumbent + shortfall * (self.samples.value_of_means - self.incumbent)

    def _branch(self, sign: int, shortfall: Fraction) -> list[Cell]:
        samples, threshold = self.samples, self.threshold(shortfall)
        maxima = [local for local in self.maxima if local.cell.sign == sign]
        first = natural_radius(samples, Fraction(0))
        cells = [local.cell for local in maxima] + self._between(sign, -first, first, threshold, maxima)
        for side in (-1, 1):
            edge, far = side * first, max((side * p.cell.centre + p.cell.radius for p in maxima), default=0)
            is_clear = 1000 * limit(samples, side > 0) < 999 * threshold and samples.view(False, sign).is_even
            bits = 2 * DOUBLES if is_clear else self.tail_bits
            while abs(edge) < far or not is_tail_below(samples, sign, edge, threshold, bits):
                start, edge = edge, 2 * edge
                cells += self._between(sign, min(start, edge), max(start, edge), threshold, maxima)
        return sorted(cells, key=lambda cell: cell.centre - cell.radius)

    @property
    def tail_bits(self) -> int:
        return 2 * self.bits + 4 * self.samples.height

    def _between(
        self, sign: int, start: Fraction, end: Fraction, threshold: Fraction, maxima: list[LocalMaximum]
    ) -> list[Cell]:
        cells, waiting = [], [(start, end, DOUBLES)]
        while waiting:
            start, end, bits = waiting.pop()
            if any(local.holds(sign, start, end) for local in maxima):
                continue
            cell = Cell(sign, (start + end) / 2, (end - start) / 2, ORDER, bits)
            here = self._expanded(cell)
            if here.is_below(threshold):
                cells.append(cell)
                continue
            with here.precision():
                gap = real_ball(threshold) - here.value
                is_blurred = not 16 * gap.rad() < abs(gap.mid())
                is_high = not gap > real_ball(self.samples.value_of_means - threshold) / 2**20
            is_new = not any(local.holds(sign, cell.centre, cell.centre) for local in maxima)
            if is_blurred and bits < 2 * self.tail_bits:
                waiting.append((start, end, 2 * bits))
            elif is_high and is_new and self._climbs < MAX_CLIMBS and self._climb(sign, cell.centre):
                raise _Improved
            else:  # The rate 0 stays a centre, since a and D may vanish there.
                cuts = [start, cell.centre, end] if cell.centre else [start, start / 2, end / 2, end]
                waiting += [(*pair, DOUBLES if bits <= 2 * DOUBLES else bits) for pair in pairwise(cuts)]
        return cells

    def _expanded(self, cell: Cell) -> Expansion:
        self._budget.tick()
        self._cells += 1
        self._terms += len(self.samples.times) * ORDER * (cell.bits // 128 + 1) * (cell.bits > DOUBLES)
        if self._cells > MAX_CELLS or (self._terms > MAX_TERMS and not self._budget.is_timed):
            raise Inconclusive("the limit on work is reached")
        return Expansion(self.samples, cell)
