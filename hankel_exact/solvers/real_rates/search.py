"""The global search: propose a fit, prove it locally optimal, and cover all other rates at its loss."""

import math
from contextlib import suppress
from functools import partial

from hankel_exact.numbers.balls import bounds
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.real_rates.axis import Axis
from hankel_exact.solvers.real_rates.covering.hints import Hints
from hankel_exact.solvers.real_rates.covering.neighbourhood import Neighbourhood
from hankel_exact.solvers.real_rates.covering.tree import MAX_CELLS, Cover, Node
from hankel_exact.solvers.real_rates.local.candidate import Candidate, candidate_near
from hankel_exact.solvers.real_rates.local.descent import Descent, Fit
from hankel_exact.solvers.real_rates.local.stationary import BallFit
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
        self.incumbent: Candidate | None = None
        """The best fit that is proved to be in the model, and its loss."""
        self.optima: list[Neighbourhood] = []
        self.tree: Node | None = None
        self.threshold, self.cause = 0.0, ""
        self.is_proved = False
        self._has_restarted, self._tried, self._improvements = False, set[tuple[str, ...]](), 0

    @property
    def is_exact(self) -> bool:
        return self.incumbent is not None and self.incumbent.fit.is_exact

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
        return self.is_only_exact_fit or not any(group.is_limit for group in self.incumbent.fit.shape.groups)

    @property
    def is_only_exact_fit(self) -> bool:
        """The difference of two would have more zeros than a sum of its exponentials can."""
        rows, groups = self.rows, self.incumbent.fit.shape.groups if self.incumbent else []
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
        lower, upper = (float(end) for end in bounds(self.incumbent.loss))
        stages = [(upper * (1 + 2e-12), 1.0)] * self._is_incumbent_certified
        stages += [(lower * (1 - gap), share) for gap, share in GAPS[len(stages) :]]
        hints = Hints(self.rows, self.axis, self.proposed.curve)
        if not lower > (1e-200 if self._is_incumbent_certified else self.descent.noise):
            return
        for threshold, share in stages:
            cover, root = Cover(hints, self.axis, threshold), Node(self.rows.root_cell)
            limit = share * MAX_CELLS / (1 + len(self.rows.y) / 4000)
            if share == 1:
                cover.neighbourhoods, limit = self.optima, math.inf if self.budget.is_timed else limit
            try:
                cover.run([root], self.budget.share(0.6), partial(self._examine, cover), limit)
            except Inconclusive as cause:
                self.cause = str(cause) if share == 1 else self.cause
                self._restart()
            else:
                self.tree, self.threshold, self.is_proved = root, threshold, share == 1
                return

    @property
    def _is_incumbent_certified(self) -> bool:
        return any(self.incumbent and optimum.loss.overlaps(self.incumbent.loss) for optimum in self.optima)

    def _examine(self, cover: Cover, cell: Cell) -> bool:
        """A cell that fails may hold a better fit, or if it is tiny, one that is about as good."""
        if cover.cells == CELLS_BEFORE_RESTARTS:
            self._restart()
        fit = self.descent.fit([self.axis.middle(interval) for interval in cell], self.proposed)
        is_tiny = max(map(self.axis.width, cell)) < 1e-3 and cover.cells % 4 == 0
        if fit.loss < self.proposed.loss * (1 + 1e-4 if is_tiny else 1 - 1e-9):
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
        if (found := candidate_near(fit, self.descent, self.bits, self.budget)) is None:
            return False
        is_better = self.incumbent is None or found.loss < self.incumbent.loss or found.fit.is_exact
        if is_better:
            self.incumbent, self.cause = found, found.flaw
        is_known = any(
            one.loss.overlaps(found.loss) and _same_rates(one.fit, found.fit) for one in self.optima
        )
        if found.flaw or found.fit.is_exact or is_known:
            return bool(is_better)
        try:
            self.optima.append(Neighbourhood(found.fit, found.loss, self.axis, self.budget))
        except Inconclusive as cause:
            self.cause = str(cause) if is_better else self.cause
            return bool(is_better)
        if self.incumbent is not None and not self.incumbent.loss < found.loss:
            self.incumbent = found
        return True


def _same_rates(first: BallFit, second: BallFit) -> bool:
    shapes = [
        [(g.powers, math.isinf(g.rate) and g.rate) for g in fit.shape.groups] for fit in (first, second)
    ]
    return shapes[0] == shapes[1] and all(
        a.overlaps(b) for a, b in zip(first.rates, second.rates, strict=True)
    )
