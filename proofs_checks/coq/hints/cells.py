"""The search for a covering, in the terms of Covering.v."""

from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import combinations, product
from math import log10

import numpy as np

from proofs_checks.certificate import OverBudget
from proofs_checks.certificate.core.reading import require
from proofs_checks.coq.decimals import context, magnitude
from proofs_checks.coq.hints.multipliers import (
    TOO_HIGH,
    Array,
    Normals,
    Separator,
    root,
    to_decimal,
    to_integer,
)
from proofs_checks.coq.hints.samples import Samples
from proofs_checks.coq.hints.trees import Cell, Covering, Nodes, Split, pruned
from proofs_checks.coq.question import times_z_minus_1

NUMERALS = 3_000_000
CELL_NUMERALS = 30  # What a cell costs besides its multiplier.
BATCH_NUMERALS = 20_000
TRIES = 5  # Each try favours the vertices that failed. It costs less than the cells that it saves.


def _halving(cell: Cell, i: int, j: int, node: int) -> Split:
    """The corners are in the basis, so each one's moduli sum to a power of two."""
    sizes = [sum(map(abs, cell.corners[k])) for k in (i, j)]
    return Split(i, j, max(sizes) // sizes[0], max(sizes) // sizes[1], node, node + 1)


class _Search:
    def __init__(self, samples: Samples, order: int, offset: bool, digits: int) -> None:
        self.offset, self.edges = offset, list(combinations(range(order + 1), 2))
        self.separator = Separator(samples, order + 1 + offset, digits)
        recurrences = np.eye(order + 1, order + 1 + offset, dtype=object)
        if offset:
            recurrences = np.roll(recurrences, 1, 1) - recurrences
        orthonormal = self.separator.triangular_basis(recurrences)[::-1]
        # The first vector has the largest entries, and its equation error is smaller by as much.
        sizes = abs(orthonormal).max(1)
        self.unit = 1000 * sizes.max() / min(sizes.min(), orthonormal[:, ::-1].diagonal().min()) ** 2
        self.basis = to_integer(orthonormal * self.unit)
        self.recurrences = self.basis @ recurrences

    def certify(self, cells: list[Cell]) -> dict[int, list[int] | tuple[int, int]]:
        """Return, for each cell's index, its multiplier or the edge to halve."""
        corners = np.array([cell.corners for cell in cells], object)
        directions = to_decimal(corners)
        directions /= root((directions * directions).sum(2, keepdims=True))
        vertices, points = corners @ self.recurrences, directions @ self.recurrences / self.unit
        fractions = np.full(corners.shape[:2], 1 / Decimal(len(self.basis)))
        outcomes: dict[int, list[int] | tuple[int, int]] = {}
        waiting = np.arange(len(cells))
        for attempt in range(TRIES):
            normals = self.separator.normals(vertices[waiting], points[waiting], fractions)
            passed = self.separator.passes(normals)
            is_open = np.asarray(~passed.all(1))
            for index, multiplier in zip(waiting[~is_open], normals.multipliers[~is_open], strict=True):
                outcomes[index] = times_z_minus_1(list(multiplier)) if self.offset else list(multiplier)
            if not attempt:
                edges = self._widest_edges(normals, directions, is_open)
                outcomes |= dict(zip(waiting[is_open], edges, strict=True))
            is_open &= passed.any(1)
            waiting, fractions = waiting[is_open], fractions[is_open] * np.where(passed[is_open], 1, 3)
            if not len(waiting):
                break
            fractions /= fractions.sum(1, keepdims=True)
        errors = self.separator.squared_errors(points.sum(1)[:: len(cells) // 8 + 1])
        require(errors.min() > self.separator.decimal_threshold, TOO_HIGH)
        return outcomes

    def _widest_edges(self, normals: Normals, directions: Array, is_open: Array) -> list[tuple[int, int]]:
        """Return the edge along which the normal and the equation error turn most."""
        vectors, directions = normals.vectors[is_open], directions[is_open]
        lengths = root(to_decimal(np.maximum(normals.norms[is_open], 1)))
        turns = [
            1
            - (vectors[:, i] * vectors[:, j]) @ self.separator.slacks / (lengths[:, i] * lengths[:, j])
            + (1 - (directions[:, i] * directions[:, j]).sum(1)) / 4
            for i, j in self.edges
        ]
        return [self.edges[k] for k in np.argmax(turns, 0)]


def _precision(samples: Samples, width: int, digits: int) -> int:
    """Allow for the normal equations' condition, and for what cancels in an equation error."""
    spread = Fraction(max(samples.slacks), min(samples.slacks))
    signal = sum(Fraction(y * y // s + 1) for y, s in zip(samples.targets, samples.slacks, strict=True))
    lost = 2 * (width - 1) * log10(len(samples.slacks)) + magnitude(
        spread * max(Fraction(1), signal / samples.threshold)
    )
    return digits + 15 + int(lost)


def cover(samples: Samples, order: int, offset: bool, digits: int, budget: float) -> Covering:
    """Find cells for the cone rule, or raise `Rejected`."""
    if samples.threshold <= 0:
        return Covering([], {}, 0)
    size = len(samples.targets)
    require(size > 2 * order + offset, TOO_HIGH)
    limit = budget * NUMERALS / (size + CELL_NUMERALS)
    too_many = OverBudget(f"{limit:,.0f} cells do not suffice; ask for fewer digits, or raise the budget")
    if 2**order > limit:
        raise too_many
    with localcontext(context(_precision(samples, order + 1 + offset, digits))):
        search = _Search(samples, order, offset, digits)
        orthants = [np.diag((1, *signs)).astype(object) for signs in product((1, -1), repeat=order)]
        waiting = [Cell(node, corners.tolist()) for node, corners in enumerate(orthants)]
        nodes: Nodes = {}
        roots = count = len(waiting)
        step = BATCH_NUMERALS // size + 1
        while waiting:
            batch, waiting = waiting[:step], waiting[step:]
            for index, outcome in search.certify(batch).items():
                if isinstance(outcome, tuple):
                    nodes[batch[index].node] = split = _halving(batch[index], *outcome, count)
                    waiting += split.halves(batch[index].corners)
                    count += 2
                else:
                    nodes[batch[index].node] = outcome
            if count + roots > 2 * limit:
                raise too_many
    basis = [row[: order + 1 - i] for i, row in enumerate(search.basis.tolist())]
    tops = [Cell(node, (corners @ search.basis).tolist()) for node, corners in enumerate(orthants)]
    return Covering(basis, pruned(samples, nodes, tops), roots)
