"""Branch and bound: cut the rates until each cell has a hint for every pattern of signs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Literal

import numpy as np

from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.real_rates.axis import Axis
from hankel_exact.solvers.real_rates.covering.bases import Bases, Basis, Member, signed_members
from hankel_exact.solvers.real_rates.covering.hints import Block, Hint, Hints
from hankel_exact.solvers.real_rates.covering.neighbourhood import Neighbourhood
from hankel_exact.solvers.real_rates.rows import OFFSET, Array, Cell, Rate, Rows, tightened

MAX_CELLS = 12_000
"""Without a time limit."""
LEAST_WIDTH = 1e-9


@dataclass(eq=False)
class Node:
    """A cell, which is open until it has children or hints."""

    cell: Cell
    known: tuple[int, int] | None = None
    """A mode, or the offset, and the sign of its amplitude."""
    branching: tuple[int, Rate] | Literal["sign", "ends"] | None = None
    children: list[Node | None] = field(default_factory=list)
    """None where no fit is left to exclude."""
    basis: Basis = ()
    hints: Sequence[Hint | Neighbourhood] = ()

    def cut(self, mode: int, rate: Rate) -> list[Node]:
        low, high = self.cell[mode]
        cells = [(*self.cell[:mode], half, *self.cell[mode + 1 :]) for half in ((low, rate), (rate, high))]
        halves = [Node(tightened(cell), self.known) for cell in cells]
        self.branching, self.children = (mode, rate), [*halves]
        return halves


def patterns_of(rows: Rows, node: Node, basis: Basis) -> list[tuple[int, ...]]:
    """Return the signs that the members may have, in the certificate's order."""
    members = [member for cluster in basis for member in cluster]

    def signs(member: Member) -> tuple[int, ...]:
        if rows.sign or node.known is None or [m for m in members if node.known[0] in m.modes] != [member]:
            return (rows.sign,) if rows.sign else (1, -1)
        mode, sign = node.known
        for other in set(member.modes) - {mode}:
            if OFFSET not in (mode, other):
                sign *= -1 if other > mode else 1
                continue
            low, high = node.cell[max(mode, other)]
            if low < 0 < high:
                return 1, -1
            sign *= -1 if (high > 0) == (mode == OFFSET) else 1
        return (sign,)

    return list(product(*map(signs, signed_members(basis))))


class Cover:
    """Proves that the loss exceeds `threshold`, but for the optima of the `neighbourhoods`."""

    def __init__(self, hints: Hints, axis: Axis, threshold: float, unrestricted: Cover | None = None) -> None:
        self.hints, self.axis, self.threshold = hints, axis, threshold
        self.neighbourhoods: list[Neighbourhood] = []
        self.cells = 0
        self._bases, self._unrestricted = Bases(hints.rows, axis), unrestricted
        self._failed: tuple[int, ...] = ()

    def run(
        self, nodes: Iterable[Node], budget: Budget, examine: Callable[[Cell], bool], limit: float = MAX_CELLS
    ) -> list[Node]:
        """Close the nodes. `examine` sees each cell that fails, and says whether to leave it open."""
        waiting, left = list(nodes), []
        while waiting:
            budget.tick()
            self.cells, limit = self.cells + 1, limit - 1
            if limit < 0:
                raise Inconclusive("the limit on cells is reached")
            node = waiting.pop()
            if (sizes := self._close(node)) is None:
                continue
            if examine(node.cell):
                left.append(node)
            else:
                waiting += node.cut(*self._cut(node.cell, sizes))
        return left

    def _close(self, node: Node) -> Array | None:
        """Give the node its hints, or return each mode's size in a curve below the threshold."""
        sizes = np.ones(len(node.cell))
        for attempt, (cover, basis, neighbourhood) in enumerate(self._attempts(node.cell)):
            members, patterns = signed_members(basis), patterns_of(self.hints.rows, node, basis)
            hints: dict[tuple[int, ...], Hint | Neighbourhood] = {}
            if neighbourhood is not None:
                hints[neighbourhood.pattern] = neighbourhood
            # The pattern that failed last is the likeliest to fail again.
            order = sorted(set(patterns) - set(hints), key=lambda pattern: (pattern != self._failed, pattern))
            blocks = [Block(member, member.hull(node.cell)) for member in members]
            found = cover.hints.close(blocks, order, self.threshold) if order else []
            if isinstance(found, list):
                hints |= zip(order, found, strict=True)
                node.basis, node.hints = basis, [hints[pattern] for pattern in patterns]
                return None
            if not attempt:
                self._failed = order[found[0]]
                sizes = np.array([max(found[1][[j in m.modes for m in members]]) for j in range(len(sizes))])
        return sizes

    def _attempts(self, cell: Cell) -> Iterator[tuple[Cover, Basis, Neighbourhood | None]]:
        for neighbourhood in self.neighbourhoods:
            if neighbourhood.holds(cell):
                yield self, neighbourhood.basis, neighbourhood
        restriction, plain = self.hints.rows.restriction, self._unrestricted
        apart = restriction.mode if restriction and restriction.quantity != "curve" else None
        for basis in self._bases.of(cell, apart):
            yield self, basis, None
        if plain is not None and apart is not None:
            for basis in plain._bases.of(cell, last=apart):
                if self._may_cancel(cell, basis, apart):
                    yield plain, basis, None

    def _may_cancel(self, cell: Cell, basis: Basis, mode: int) -> bool:
        """Whether an amplitude may be unbounded in the cell, so that only the threshold can close it."""
        if self.hints.rows.sign:
            return self.hints.rows.has_offset and any(low <= 0 <= high for low, high in cell)
        return any(mode in member.modes and member.nodes for cluster in basis for member in cluster)

    def _cut(self, cell: Cell, sizes: Array) -> tuple[int, Rate]:
        """Cut the interval that loses most, at a neighbourhood's face if the cell holds its optimum."""
        if self.hints.rows.is_any_rank:
            raise Inconclusive("the rates that the data support are not settled")
        widths = np.array([self.axis.width(interval) for interval in cell])
        losses = widths * np.sqrt(np.minimum(np.nan_to_num(sizes / self.hints.rows.size), 1) + 0.01)
        for neighbourhood in self.neighbourhoods:
            if faces := neighbourhood.faces_in(cell):
                mode = max(faces, key=losses.__getitem__)
                return mode, faces[mode]
        mode = int(np.argmax(losses))
        rate = self.axis.cut(cell[mode])
        if widths[mode] < LEAST_WIDTH or not cell[mode][0] < rate < cell[mode][1]:
            raise Inconclusive("the loss is too flat near its least value for doubles to decide")
        return mode, rate
