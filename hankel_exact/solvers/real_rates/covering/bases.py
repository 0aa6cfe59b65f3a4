"""Bases for the modes of a cell. Close rates of opposite sign cancel, so they need divided differences."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from hankel_exact.solvers.real_rates.axis import Axis, modes_at
from hankel_exact.solvers.real_rates.rows import OFFSET, Array, Cell, Interval, Rows

MAX_WIDTH = 1.5
"""Of a cluster's hull, in arc length. A wider one bounds too little to be worth trying."""


class Member(NamedTuple):
    """The sum of these modes that vanishes at the nodes: Π(t - node) times a positive mixture of modes."""

    modes: tuple[int, ...]
    nodes: tuple[Fraction, ...] = ()

    def hull(self, cell: Cell) -> Interval:
        if len(self.modes) == 1:
            return _interval(cell, self.modes[0])
        lows, highs = zip(*(_interval(cell, mode) for mode in self.modes), strict=True)
        return min(lows), max(highs)

    def factor(self, rows: Rows) -> Array:
        return math.prod(map(rows.lags, self.nodes), start=rows.seen_by(self.modes[0]))


Basis: TypeAlias = tuple[tuple[Member, ...], ...]
"""The members of each cluster."""


def signed_members(basis: Basis) -> list[Member]:
    return [member for cluster in basis for member in cluster if member.modes != (OFFSET,)]


def _interval(cell: Cell, mode: int) -> Interval:
    return (0.0, 0.0) if mode == OFFSET else cell[mode]


class Bases:
    def __init__(self, rows: Rows, axis: Axis) -> None:
        self._rows, self._axis = rows, axis
        self._nodes = lru_cache(1024)(self._central_times)

    def of(self, cell: Cell, apart: int | None = None, last: int | None = None) -> Iterator[Basis]:
        """Yield the basis with the smallest clusters allowed, and then one that also joins near neighbours.

        The mode `apart` joins no cluster. The mode `last` lies in only one member.
        """
        modes = [*[OFFSET] * self._rows.has_offset, *range(len(cell))]
        if self._rows.sign:
            yield tuple((Member((mode,)),) for mode in modes)
            return
        modes = sorted((mode for mode in modes if mode != apart), key=lambda mode: _interval(cell, mode))
        tried = None
        for reach in (0, 1):
            clusters = [[mode] for mode in modes[:1]]
            for mode in modes[1:]:
                hull, interval = Member(tuple(clusters[-1])).hull(cell), _interval(cell, mode)
                gap, widths = (
                    self._axis.width((hull[1], interval[0])),
                    map(self._axis.width, (hull, interval)),
                )
                if interval[0] <= hull[1] or gap < reach * max(widths):
                    clusters[-1].append(mode)
                else:
                    clusters.append([mode])
            hulls = [Member(tuple(cluster)).hull(cell) for cluster in clusters if len(cluster) > 1]
            if clusters != tried and all(self._axis.width(hull) < MAX_WIDTH for hull in hulls):
                alone = [] if apart is None else [[apart]]
                yield tuple(self._newton(cell, cluster, last) for cluster in clusters + alone)
            tried = clusters

    def _newton(self, cell: Cell, modes: list[int], last: int | None) -> tuple[Member, ...]:
        """Narrow intervals come first, since a member's hull holds all before it."""
        if len(modes) == 1:
            return (Member((modes[0],)),)
        order = sorted(modes, key=lambda j: (j == last, j != OFFSET, self._axis.width(_interval(cell, j))))
        nodes = self._nodes(Member(tuple(modes)).hull(cell), len(modes) - 1)
        return tuple(Member(tuple(order[: k + 1]), nodes[:k]) for k in reversed(range(len(modes))))

    def _central_times(self, hull: Interval, count: int) -> tuple[Fraction, ...]:
        """Return where the modes have their weight; far out, that is at the first or last rows exactly."""
        rows, edges = self._rows, self._axis.edges
        if hull[0] < -edges[0] or hull[1] > edges[1]:
            nodes = rows.ends(np.ones(len(rows.y)), hull[0] >= -edges[0], count)
        else:
            rate = float(self._axis.middle(hull))
            start, unit = rows.time(-1 if rate > 0 else 0), math.ldexp(1, -4 - math.frexp(abs(rate) + 1)[1])
            weights = (modes_at(rows, [rate])[0] * rows.roots) ** 2 + 1e-300
            lags, nodes = rows.lags(start), []
            for _ in range(count):
                centre = round(float(weights @ lags / (weights.sum() + 1e-300)) / unit) * unit
                nodes.append(start + Fraction(centre))
                weights = weights * (lags - centre) ** 2
        nodes = list(dict.fromkeys(nodes))
        return (*nodes, *(max(nodes) + Fraction(k + 1, 8) for k in range(count - len(nodes))))
