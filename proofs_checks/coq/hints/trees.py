"""The trees of Covering.v, and the removal of cells that they can do without."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import mul
from typing import NamedTuple

import numpy as np

from proofs_checks.coq.hints.samples import Samples

Corners = list[list[int]]


class Cell(NamedTuple):
    node: int
    corners: Corners


class Split(NamedTuple):
    """Halves the edge from corner i to the later corner j, at a·u + b·v."""

    i: int
    j: int
    a: int
    b: int
    first: int
    second: int

    def halves(self, corners: Corners) -> list[Cell]:
        u, v = corners[self.i], corners[self.j]
        rest = [corner for k, corner in enumerate(corners) if k not in (self.i, self.j)]
        middle = [self.a * x + self.b * y for x, y in zip(u, v, strict=True)]
        return [Cell(self.first, [middle, v, *rest]), Cell(self.second, [u, middle, *rest])]


Nodes = dict[int, list[int] | Split]


@dataclass(frozen=True)
class Covering:
    """A node is a multiplier, or a split that names two later nodes. The first `roots` are the orthants."""

    basis: list[list[int]]
    nodes: Nodes
    roots: int

    @property
    def cells(self) -> int:
        return (len(self.nodes) + self.roots) // 2


def _walk(nodes: Nodes, top: Cell) -> Iterator[Cell]:
    waiting = [top]
    while waiting:
        yield (cell := waiting.pop())
        if isinstance(split := nodes[cell.node], Split):
            waiting += split.halves(cell.corners)


def _separates(samples: Samples, vertex: list[int], multiplier: list[int]) -> bool:
    normal = np.convolve(np.array(vertex, object), np.array(multiplier, object)).tolist()
    gain, norm = (
        sum(map(mul, normal, samples.targets)),
        sum(map(mul, map(mul, normal, normal), samples.slacks)),
    )
    return bool(gain > 0 and gain**2 * samples.threshold.denominator >= norm * samples.threshold.numerator)


def _certifies(samples: Samples, nodes: Nodes, top: Cell) -> bool:
    return all(
        _separates(samples, vertex, multiplier)
        for cell in _walk(nodes, top)
        if not isinstance(multiplier := nodes[cell.node], Split)
        for vertex in cell.corners
    )


def pruned(samples: Samples, nodes: Nodes, orthants: list[Cell]) -> Nodes:
    """Replace each split by one of its halves if that certifies the whole. Corners here are recurrences."""
    nodes = dict(nodes)
    waiting = [(cell, False) for cell in orthants]
    while waiting:
        cell, are_halves_pruned = waiting.pop()
        if not isinstance(split := nodes[cell.node], Split):
            continue
        if not are_halves_pruned:
            waiting += [(cell, True), *((half, False) for half in split.halves(cell.corners))]
            continue
        for half in (split.first, split.second):
            if _certifies(samples, nodes, Cell(half, cell.corners)):
                nodes[cell.node] = nodes[half]
                waiting.append((cell, False))
                break
    return {cell.node: nodes[cell.node] for top in orthants for cell in _walk(nodes, top)}
