"""Branch and bound over all recurrences: split the cells of lowest bound until all pass the best fit."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import product

import numpy as np

from hankel_exact.numbers.decimals import decimal_text
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.reporting import error_bounds
from hankel_exact.solvers.recurrence.optimum.newton import Fit, refine
from hankel_exact.solvers.recurrence.optimum.region import Region
from hankel_exact.solvers.recurrence.recurrences import Array
from hankel_exact.solvers.recurrence.search.cells import MAX_DEPTH, Cells
from hankel_exact.solvers.recurrence.search.descent import RoughMinimum, descend, distances, restart

MAX_WORK = 1_200_000_000
EASY_WORK = 3_000_000
MAX_CELLS = 6_000_000
"""This bounds the memory, also under a time limit."""
NEAR_TIE = 1e-4
MAX_FAILURES = 4

_NODE = np.dtype(
    [
        ("bound", float),
        ("digits", np.int8, 10),
        ("degree", np.int8),
        ("edge", np.int8, 2),
        ("child", int),
        ("region", int),
    ]
)


class Covering:
    """Node k of the tree has its own `bound`, and is in a `region` or has two children from `child` on."""

    def __init__(self, best: Fit, budget: Budget, patience: float = 1, *, may_use_forms: bool = True) -> None:
        """`patience` is the fraction of the usual limit on work that it may take."""
        self._patience, self._may_use_forms = patience, may_use_forms
        self.space, self.best, self._budget = best.space, best, budget
        self.regions: list[Region] = []
        self._cells, self._failures, self._count = Cells(self.space), 0, 0
        self._nodes, size = np.zeros(1024, _NODE), self.space.size
        self._open = np.zeros(
            0, [("corners", float, (size, size)), ("node", int), ("depth", int), ("bound", float)]
        )
        self._marks = [(EASY_WORK // 2, Fraction(0))] * 2
        """The lower bound at each doubling of the work, if the search cannot close."""
        self._admit(best)
        roots = np.zeros(2 ** (size - 1), self._open.dtype)
        roots["corners"] = [np.diag((1, *signs)) for signs in product((1, -1), repeat=size - 1)]
        for part in np.array_split(roots, 1 + len(roots) // self._cells.batch):
            budget.with_grace().tick()
            self._open = np.concatenate([self._open, self._tested(part)])

    @property
    def is_complete(self) -> bool:
        """Whether every recurrence outside the regions is proved worse than the best fit."""
        return not len(self._open)

    def _distance(self, square: Fraction) -> float:
        return float(np.sqrt(float(square / self.space.unit**2)))

    @property
    def _threshold(self) -> float:
        return (self._distance(self.best.upper) + float(self.space.drift / self.space.unit)) * (
            1 + 1e-8
        ) + 1e-130

    def lower(self) -> Fraction:
        """Return a lower bound on the least squared distance."""
        bound = Fraction(self._open["bound"].min(initial=self._threshold) * (1 - 1e-9))
        outside = max(bound * self.space.unit - 2 * self.space.drift, Fraction(0)) ** 2
        return max(Fraction(0), min([outside, self.best.upper, *(region.least for region in self.regions)]))

    def run(self) -> None:
        """A search that does not close seeks a better incumbent: halfway through its time, or at its end."""
        budget, first_half = self._budget, self._budget.share(0.5)
        self._split_all(first_half)
        if not self.is_complete:
            budget.report("seeking a better fit")
            self._consider(restart(self.space, self.best.point, budget.with_grace().share(0.6)))
        self._split_all(budget)

    def without_forms(self) -> Covering:
        """Prefer, within the same limits, a covering that the checker of 0.2.0 reads: it has no word `p`."""
        if self._nodes["degree"].max() > 1:
            with suppress(Inconclusive):
                plain = Covering(
                    self.best, budget := self._budget.share(0.9), self._patience, may_use_forms=False
                )
                plain._split_all(budget)
                return plain if plain.is_complete else self
        return self

    @property
    def is_blocked(self) -> bool:
        """Whether two gaps share a window, so that no minimum can have a region."""
        return self.space.data.lone_gaps(self.space.order) != self.space.data.gaps

    @property
    def has_region(self) -> bool:
        """Whether the incumbent has one. If not, only a better fit lets the search close."""
        return any(region.least <= self.best.upper for region in self.regions)

    def _is_over(self) -> bool:
        work, usual = self._cells.work, self._patience * MAX_WORK
        if self.is_blocked and work > 2 * self._marks[-1][0]:
            self._marks.append((work, self.lower()))
        is_stalled = self._marks[-1][1] < self._marks[-2][1] * Fraction(101, 100)
        limit = usual / 10 if not self.has_region else np.inf if self._budget.is_timed else usual
        return bool(
            is_stalled or work > limit or self._count > MAX_CELLS or self._open["depth"].max() >= MAX_DEPTH
        )

    def _split_all(self, budget: Budget) -> None:
        data, rounds = self.space.data, 0
        while len(self._open) and not (budget.is_spent or self._is_over()):
            loss = data.loss(self.lower(), self.best.upper)
            low, high = error_bounds(data.problem, *loss, 6)
            gap = f"[{decimal_text(low, 6, 'down')}, {decimal_text(high, 6, 'up')}]"
            budget.report(f"{self._count:,} cells of recurrences: error in {gap}")
            if self._may_use_forms and self._cells.work > EASY_WORK:
                self._cells.follow_weights()
            batch = self._cells.batch // 2
            # An eighth at least, so that sorting stays cheap beside the tests.
            waiting = self._open[np.argsort(self._open["bound"], kind="stable")]
            parts, done = [], 0
            while done <= len(waiting) // 8 and not budget.is_spent:
                part, done, rounds = waiting[done : done + batch], done + batch, rounds + 1
                self._look_for_better(part["corners"].mean(axis=1), is_eager=rounds % 8 == 0)
                parts.append(self._tested(self._split(part)))
            self._open = self._outside_regions(np.concatenate([waiting[done:], *parts]))
            self._open = self._open[self._open["bound"] < self._threshold]

    def _look_for_better(self, centres: Array, is_eager: bool) -> None:
        for region in self.regions:
            centres = centres[~region.holds(centres[:, None])]
        centres = centres[:: 1 + len(centres) // 256]
        if not len(centres):
            return
        values = distances(self.space, centres)
        if is_eager or values.min() < self._threshold * (1 - NEAR_TIE if self._failures else 1 + NEAR_TIE):
            self._consider(descend(self.space, centres[values.argmin()], self._budget))

    def _consider(self, found: RoughMinimum) -> None:
        margin = NEAR_TIE if self._failures < MAX_FAILURES else -NEAR_TIE / 100
        is_known = any(region.holds(found.point[None]) for region in self.regions)
        if found.distance < self._threshold * (1 + margin) and not is_known:
            self._admit(refine(self.space, found, self.best.bits, self._budget))

    def _admit(self, fit: Fit) -> None:
        self.best = min(self.best, fit, key=lambda fit: fit.upper)
        self._failures += 1
        with suppress(Inconclusive):
            if not any(region.contains(fit.characteristic) for region in self.regions):
                self.regions.append(Region(fit))
                self._failures -= 1

    def _split(self, parents: Array) -> Array:
        rows, edges = np.arange(len(parents)), self._nodes["edge"][parents["node"]]
        middles = (parents["corners"][rows, edges[:, 0]] + parents["corners"][rows, edges[:, 1]]) / 2
        halves = np.repeat(parents, 2)
        halves["corners"][np.arange(len(halves)), edges.ravel()] = np.repeat(middles, 2, axis=0)
        halves["depth"] += 1
        self._nodes["child"][parents["node"]] = self._count + 2 * rows
        return halves

    def _tested(self, cells: Array) -> Array:
        """Give new cells their nodes and their bounds, and return those that stay open."""
        cells["node"] = self._count + np.arange(len(cells))
        self._count += len(cells)
        if self._count > len(self._nodes):
            self._nodes = np.concatenate([self._nodes, np.zeros(self._count, _NODE)])
        if len(cells := self._outside_regions(cells)):
            tested = self._cells.test(
                np.ascontiguousarray(cells["corners"]), cells["depth"].max(), self._threshold
            )
            nodes = cells["node"]
            self._nodes["bound"][nodes], self._nodes["edge"][nodes] = tested.bounds, tested.edges
            self._nodes["digits"][nodes, : self.space.size] = tested.digits
            self._nodes["degree"][nodes] = tested.degrees
            cells["bound"] = np.maximum(cells["bound"], tested.bounds)
        return cells

    def _outside_regions(self, cells: Array) -> Array:
        for number, region in enumerate(self.regions, 1):
            inside = region.holds(cells["corners"])
            self._nodes["region"][cells["node"][inside]] = number
            cells = cells[~inside]
        return cells

    def tree(self, square: Fraction) -> str:
        """Write the cells that prove this squared distance outside the regions, and no finer ones."""
        needed = self._distance(square) * (1 + 1e-12) + float(self.space.drift / self.space.unit)
        nodes, size = self._nodes[: self._count], self.space.size
        is_closed = nodes["bound"] >= needed
        children, order = np.where(is_closed | (nodes["region"] > 0), 0, nodes["child"]).tolist(), []
        stack = list(reversed(range(2 ** (size - 1))))
        while stack:
            order.append(node := stack.pop())
            if child := children[node]:
                stack += (child + 1, child)
        # Few words occur, so each is spelt once, for a number that stands for it.
        nodes, is_closed = nodes[order], is_closed[order]
        tested = nodes["digits"] @ 10 ** np.arange(1, 11) + nodes["degree"]
        keys = np.where(is_closed, tested, -1 - 100 * nodes["region"] - nodes["edge"] @ [10, 1])
        if not (is_closed | (nodes["region"] > 0) | (nodes["child"] > 0)).all():
            raise ValueError("the covering does not prove this bound")
        _, firsts, kinds = np.unique(keys, return_index=True, return_inverse=True)
        words = np.array([_word(nodes[k], size, is_closed[k]) for k in firsts], dtype=object)
        return " ".join(words[kinds])


def _word(node: Array, size: int, is_closed: bool) -> str:
    if not is_closed:
        return f"n{node['region'] - 1}" if node["region"] else "s{}{}".format(*node["edge"])
    degree = node["degree"]
    return f"p{degree}" if degree > 1 else "cg"[degree] + "".join(map(str, node["digits"][:size]))
