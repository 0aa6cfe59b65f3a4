"""The search over all rates: cells in which φ is proved below the best fit, and peaks where it is not."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

import numpy as np

from hankel_exact.numbers.balls import bounds, real_ball
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.rates.exact import stationary_value_at_zero
from hankel_exact.solvers.rates.expansions import DOUBLES, Cell, Expansion, is_tail_below, limit
from hankel_exact.solvers.rates.peaks import ORDER, Peak, climb, enclose, natural_radius, short
from hankel_exact.solvers.rates.samples import Samples

MAX_CELLS = 3000
MAX_TERMS = 30_000_000
"""Of sums in balls, without a time limit."""
MAX_CLIMBS = 24


class _Improved(Exception):
    """A new peak is known, so the covering starts again."""


class Search:
    """`value` is a lower bound on the greatest φ. The witness has it, or a limit at ±∞ does."""

    def __init__(self, samples: Samples, bits: int, budget: Budget) -> None:
        self.samples, self.bits, self._budget = samples, bits, budget
        self.signs = samples.signs if samples.stride % 2 else (1,)
        """If all times have one parity, z and -z fit alike."""
        self.peaks: list[Peak] = []
        self.value, self._climbs, self._cells, self._terms = (
            max(limit(samples, end) for end in (False, True)),
            0,
            0,
            0,
        )
        self.witness: Cell | None = None
        for sign in self.signs:
            at_zero = stationary_value_at_zero(samples, sign)
            if at_zero is not None and at_zero >= self.value:
                self._climb(sign, Fraction(0))
        height, sign, rate = max(self._scan(sign) for sign in self.signs)
        if height > float(self.value / samples.ceiling) * (1 + 1e-12):
            self._climb(sign, rate)

    def _scan(self, sign: int) -> tuple[float, int, Fraction]:
        """Propose a start, in doubles. Its φ is given as a share of the means' own."""
        samples, best = self.samples, (0.0, sign, Fraction(0))
        for is_last in (False, True):
            view = samples.view(is_last, sign)
            rows, scale = (
                view.doubles,
                Fraction(view.sizes["a"] ** 2, view.sizes["squares"] * samples.mass**2),
            )
            share = float(min(scale / samples.ceiling, Fraction(10**300)))
            for rate in 2.0 ** np.arange(-3, min(60, 5 + (view.span // view.lags[1]).bit_length())):
                count = np.searchsorted(rows["lags"], 40 / rate, side="right")
                v = np.exp(-rate * rows["lags"][:count])
                spread = rows["squares"][:count] @ v**2 - samples.has_offset * (rows["sum"][:count] @ v) ** 2
                height = share * (rows["a"][:count] @ v) ** 2 / spread if spread > 1e-12 else 0
                best = max(best, (height, sign, short(Fraction(rate if is_last else -rate) / view.span, 20)))
        return best

    def _climb(self, sign: int, rate: Fraction) -> bool:
        """Return whether anything new was found."""
        self._climbs, before = self._climbs + 1, (self.value, len(self.peaks))
        with suppress(Inconclusive):
            top = climb(self.samples, sign, rate, self.bits, self._budget)
            if bounds(top.value)[0] > self.value:
                self.value, self.witness = bounds(top.value)[0], top.cell
            self._budget.tick()
            if not any(peak.holds(sign, top.cell.centre, top.cell.centre) for peak in self.peaks):
                self.peaks.append(enclose(self.samples, top))
        return before != (self.value, len(self.peaks))

    def cover(self, share: Fraction = Fraction(0)) -> dict[int, list[Cell]]:
        """Prove φ below `level(share)` outside the peaks, or raise `Inconclusive`."""
        self._cells = self._terms = 0
        while True:
            with suppress(_Improved):
                return {sign: self._branch(sign, share) for sign in self.signs}

    def level(self, share: Fraction) -> Fraction:
        """Return the best φ, raised by this share of its distance from the means' own."""
        return self.value + share * (self.samples.ceiling - self.value)

    def _branch(self, sign: int, share: Fraction) -> list[Cell]:
        samples, level = self.samples, self.level(share)
        peaks = [peak for peak in self.peaks if peak.cell.sign == sign]
        first = natural_radius(samples, Fraction(0))
        cells = [peak.cell for peak in peaks] + self._between(sign, -first, first, level, peaks)
        for side in (-1, 1):
            edge, far = side * first, max((side * p.cell.centre + p.cell.radius for p in peaks), default=0)
            is_clear = 1000 * limit(samples, side > 0) < 999 * level and samples.view(False, sign).is_even
            bits = 2 * DOUBLES if is_clear else self.tail_bits
            while abs(edge) < far or not is_tail_below(samples, sign, edge, level, bits):
                start, edge = edge, 2 * edge
                cells += self._between(sign, min(start, edge), max(start, edge), level, peaks)
        return sorted(cells, key=lambda cell: cell.centre - cell.radius)

    @property
    def tail_bits(self) -> int:
        return 2 * self.bits + 4 * self.samples.height

    def _between(
        self, sign: int, start: Fraction, end: Fraction, level: Fraction, peaks: list[Peak]
    ) -> list[Cell]:
        cells, waiting = [], [(start, end, DOUBLES)]
        while waiting:
            start, end, bits = waiting.pop()
            if any(peak.holds(sign, start, end) for peak in peaks):
                continue
            cell = Cell(sign, (start + end) / 2, (end - start) / 2, ORDER, bits)
            here = self._expanded(cell)
            if here.is_below(level):
                cells.append(cell)
                continue
            with here.precision():
                gap = real_ball(level) - here.value
                is_blurred = not 16 * gap.rad() < abs(gap.mid())
                is_high = not gap > real_ball(self.samples.ceiling - level) / 2**20
            is_new = not any(peak.holds(sign, cell.centre, cell.centre) for peak in peaks)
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
