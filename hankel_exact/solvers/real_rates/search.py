"""The global search: propose a fit, prove it locally optimal, and cover all other rates at its loss."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
from flint import arb

from hankel_exact.numbers.balls import binary_exponent, bounds, is_accurate
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.real_rates.axis import Axis
from hankel_exact.solvers.real_rates.covering.hints import Hints
from hankel_exact.solvers.real_rates.covering.neighbourhood import Neighbourhood
from hankel_exact.solvers.real_rates.covering.tree import MAX_CELLS, Cover, Node
from hankel_exact.solvers.real_rates.local.descent import Descent, Fit, clipped
from hankel_exact.solvers.real_rates.local.exact import exact_fit
from hankel_exact.solvers.real_rates.local.stationary import SPARE_BITS, BallFit, enclose, in_balls
from hankel_exact.solvers.real_rates.rows import Cell, Rows

GAPS = ((1e-9, 0.1), (1e-4, 0.1), (1e-2, 0.1), (0.3, 0.1))
"""By which a lower bound may fall short of the best loss, each with its share of the cells."""
CELLS_BEFORE_RESTARTS = 500
MAX_IMPROVEMENTS = 40


class _Improved(Exception):
    """The threshold or the neighbourhoods have changed, so the covering starts again."""


class Search:
    """After `run`, `tree` proves that a fit's loss exceeds `threshold`, or is at least one of `optima`'s."""

    def __init__(self, rows: Rows, bits: int, budget: Budget) -> None:
        self.rows, self.bits, self.budget, self.axis = rows, bits, budget, Axis(rows)
        self.descent = Descent(rows, self.axis, budget.share(0.8))
        self.proposed = self.descent.greedy()
        self.incumbent: tuple[BallFit, arb] | None = None
        """The best fit that is proved to be in the model, and its loss."""
        self.optima: list[Neighbourhood] = []
        self.tree: Node | None = None
        self.threshold, self.cells, self.cause = 0.0, 0, ""
        self.is_proved = False
        self._has_restarted, self._tried, self._improvements = False, set[tuple[str, ...]](), 0

    @property
    def is_exact(self) -> bool:
        return self.incumbent is not None and self.incumbent[0].is_exact

    def run(self) -> None:
        self.budget.report("seeking the best fit")
        self._consider(self.proposed)
        self.budget.report("covering the rates")
        while not self.is_settled_exactly:
            with suppress(_Improved):
                return self._cover()
        self.is_proved = True

    @property
    def is_settled_exactly(self) -> bool:
        """An exact limit of fits leaves open whether a fit is exact too, unless there are enough rows."""
        if self.incumbent is None or not self.is_exact:
            return False
        return self.is_only_exact_fit or not any(group.is_limit for group in self.incumbent[0].shape.groups)

    @property
    def is_only_exact_fit(self) -> bool:
        """The difference of two would have more zeros than a sum of its exponentials can."""
        rows, groups = self.rows, self.incumbent[0].shape.groups if self.incumbent else []
        modes = sum(len(group.powers) for group in groups) - rows.has_offset
        others = len(rows.root_cell)
        if rows.sign:  # Its signs change twice at each of our modes at most, and at the offset.
            most = modes + 1 + rows.has_offset
            others = most if rows.is_any_rank else min(others, most)
        return len(rows.ticks) >= modes + others + rows.has_offset

    def _cover(self) -> None:
        if not self._is_incumbent_certified:
            self._restart()
        if self.incumbent is None or self.is_exact:
            return
        lower, upper = (float(end) for end in bounds(self.incumbent[1]))
        stages = [(upper * (1 + 2e-12), 1.0)] * self._is_incumbent_certified
        stages += [(lower * (1 - gap), share) for gap, share in GAPS[len(stages) :]]
        hints = Hints(self.rows, self.axis, self.proposed.curve)
        for threshold, share in (
            stages if lower > (1e-200 if self._is_incumbent_certified else self.descent.noise) else ()
        ):
            self._cover_now = cover = Cover(hints, self.axis, threshold)
            cover.neighbourhoods, root = self.optima if share == 1 else [], Node(self.rows.root_cell)
            limit = (
                math.inf
                if self.budget.is_timed and share == 1
                else share * MAX_CELLS / (1 + len(self.rows.y) / 4000)
            )
            try:
                cover.run([root], self.budget.share(0.6), self._examine, limit)
            except Inconclusive as cause:
                self.cause = str(cause) if share == 1 else self.cause
                self._restart()
            else:
                self.tree, self.threshold, self.is_proved = root, threshold, share == 1
                return
            finally:
                self.cells += cover.cells

    @property
    def _is_incumbent_certified(self) -> bool:
        return any(self.incumbent and optimum.loss.overlaps(self.incumbent[1]) for optimum in self.optima)

    def _examine(self, cell: Cell) -> bool:
        """A cell that fails may hold a better fit, or if it is tiny, one that is about as good."""
        if self._cover_now.cells == CELLS_BEFORE_RESTARTS:
            self._restart()
        fit = self.descent.fit([self.axis.middle(interval) for interval in cell], self.proposed)
        is_tiny = max(map(self.axis.width, cell)) < 1e-3 and self._cover_now.cells % 4 == 0
        if fit.loss < self.proposed.loss * (1 - 1e-9) or (
            is_tiny and fit.loss < self.proposed.loss * (1 + 1e-4)
        ):
            self._offer(self.descent.descend(fit))
        return False

    def _restart(self) -> None:
        if not self._has_restarted:
            self._has_restarted = True
            fits = sorted(self.descent.from_random_starts(), key=lambda fit: fit.loss)
            attained = [fit for fit in fits if not any(group.is_limit for group in fit.groups)]
            exact = [fit for fit in attained if self.descent.is_nearly_exact(fit)]
            if sum(map(self._consider, fits[:1] + exact[:3])):
                raise _Improved

    def _offer(self, fit: Fit) -> None:
        if (
            fit.loss < self.proposed.loss * (1 + 1e-7)
            and self._improvements < MAX_IMPROVEMENTS
            and self._consider(fit)
        ):
            self._improvements += 1
            raise _Improved

    def _consider(self, fit: Fit) -> bool:
        """Return whether the fit gives a better incumbent, or a new neighbourhood."""
        key = tuple(f"{float(fit.rates[j]):.4g}" for j in fit.used)
        if key in self._tried or self.is_settled_exactly:
            return False
        self._tried.add(key)
        if fit.loss < self.proposed.loss:
            self.proposed = fit
        if (found := self._proved_fit(fit)) is None:
            return False
        ball_fit, loss, is_stationary = found
        is_better = self.incumbent is None or loss < self.incumbent[1] or ball_fit.is_exact
        if is_better:
            self.incumbent = ball_fit, loss
        is_known = any(
            optimum.loss.overlaps(loss) and _same_rates(optimum.fit, ball_fit) for optimum in self.optima
        )
        if is_stationary and not (ball_fit.is_exact or is_known):
            try:
                self.optima.append(Neighbourhood(ball_fit, loss, self.axis, self.budget))
            except Inconclusive as cause:
                self.cause = str(cause) if is_better else self.cause
            else:
                self.incumbent = (
                    (ball_fit, loss) if self.incumbent and not self.incumbent[1] < loss else self.incumbent
                )
                return True
        return bool(is_better)

    def _proved_fit(self, fit: Fit) -> tuple[BallFit, arb, bool] | None:
        """Return a stationary point near the fit, or else any fit of the model; and which it is."""
        rows, is_nearly_exact = self.rows, self.descent.is_nearly_exact(fit)
        points, touching = np.flatnonzero(rows.is_point).tolist(), rows.is_zero_count & (fit.roots > 0)
        zeros = sorted(np.flatnonzero(touching).tolist(), key=fit.curve.__getitem__)
        bits = self.bits + SPARE_BITS + min(max(-math.frexp(fit.loss or 1e-40)[1], 0), 128)
        linear = sum(len(part) for part in fit.amplitudes if part.any())
        most_free = max(len(rows.ticks) - linear, 0) if is_nearly_exact else len(fit.rates)
        for count in sorted({len(zeros), min(len(zeros), 1), min(len(zeros), 2)}, reverse=True):
            try:
                found = in_balls(rows, fit, bits, points + zeros[:count], most_free)
                for finer in self.budget.precisions(bits, 3):  # Doubles cannot tell how small a loss is.
                    found = replace(found, bits=finer)
                    found = (is_nearly_exact and exact_fit(found, self.budget)) or enclose(
                        found, finer, self.budget
                    )
                    loss = found.loss()
                    if (
                        is_accurate(loss, self.bits)
                        and finer + binary_exponent(loss) > self.bits + SPARE_BITS - 4
                    ):
                        return found, loss, not found.shape.has_pinned_rate
                return found, loss, False
            except Inconclusive as cause:
                self.cause = str(cause)
        for near, met in self._plain_fits(fit, points, zeros):
            with suppress(Inconclusive):
                linear = sum(len(part) for part in near.amplitudes if part.any())
                found = in_balls(
                    rows, near, bits if near is fit else 8 * bits, met, max(len(met) - linear, 0)
                )
                found = enclose(found, found.bits, Budget()) if met else found
                return found, found.loss(), False
        return None

    def _plain_fits(self, fit: Fit, points: list[int], zeros: list[int]) -> Iterator[tuple[Fit, list[int]]]:
        """Yield fits to be taken with their rates as they are, each with the rows that it is to meet."""
        yield fit, points
        yield fit, points + zeros[:1]
        if self.incumbent is None:  # Slow modes of the size of the data are least likely to fail.
            rows, count = self.rows, len(self.rows.root_cell)
            slow = self.descent.fit([clipped((j - count) / 4, *rows.bounds(j)) for j in range(count)])
            for used in range(max(len(points), 1), len(slow.groups) + 1):
                sizes = [
                    np.full(len(g.powers), (g.sign or 1) * (k < used) / 2) for k, g in enumerate(slow.groups)
                ]
                yield slow._replace(amplitudes=sizes, multiplier=0 * rows.y), points


def _same_rates(first: BallFit, second: BallFit) -> bool:
    shapes = [
        [(g.powers, math.isinf(g.rate) and g.rate) for g in fit.shape.groups] for fit in (first, second)
    ]
    return shapes[0] == shapes[1] and all(
        a.overlaps(b) for a, b in zip(first.rates, second.rates, strict=True)
    )
