"""The line of rates: its knots, and the arc length of rate ↦ exp(rate·t), by which cells are cut."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hankel_exact.solvers.real_rates.projection import lengths
from hankel_exact.solvers.real_rates.rows import Array, Interval, Rate, Rows

TAIL = 0.3
"""The length that is given to each half-line beyond the knots."""
_ALL = slice(None)


def modes_at(rows: Rows, rates: Sequence[Rate], picked: NDArray[np.intp] | slice = _ALL) -> Array:
    column = np.array(rates, dtype=float)[:, None]
    first, last = (rows.lags(rows.time(row))[picked] for row in (0, -1))
    return np.asarray(np.exp(np.clip(column * np.where(column > 0, last, first), -300, 200)))


class Axis:
    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self.edges = self._edge(False), self._edge(True)
        """The sizes of the negative and the positive rate beyond which only a few rows count."""
        sizes = [0.5, *(math.ldexp(size, k) for k in range(61) for size in (1, 1.5))]
        self.knots = [
            *(-size for size in reversed(sizes) if size <= self.edges[0]),
            0.0,
            *(size for size in sizes if size <= self.edges[1]),
        ]
        # Arc lengths need few rows: all near the ends, and between them one for many.
        count, inward = len(rows.y), np.geomspace(1, len(rows.y), 1000).astype(int)
        picked = np.union1d(inward - 1, count - inward)
        roots = np.where(rows.is_point, np.median(rows.roots), rows.roots)[picked]
        vectors = modes_at(rows, self.knots, picked) * (roots * np.sqrt(np.diff(picked, append=count)))
        vectors /= np.maximum(lengths(vectors), 1e-300)[:, None]
        self._arcs = np.cumsum([0, *lengths(np.diff(vectors, axis=0)) + 0.01]).tolist()

    def _edge(self, is_last: bool) -> float:
        rows = self._rows
        ends = rows.ends(np.ones(len(rows.y)), is_last, 32)
        gaps = [abs(b - a) for a, b in pairwise(ends[: len(rows.root_cell) + 2])]
        size = max(3 / min(gaps, default=1), 40 / abs(ends[-1] - ends[0]) if len(ends) == 32 else 0)
        return math.ldexp(1, min(max(int(size), 2).bit_length(), 60))

    def grid(self, low: Rate, high: Rate, is_fine: bool) -> list[Rate]:
        steps = max(1 / 4, min(16 if is_fine else 2, 2**15 / len(self._rows.y)))
        count = len(self.knots)
        rates = np.interp(np.arange(steps * count) / steps, range(count), self.knots).tolist()
        return [*(end for end in (low, high) if math.isfinite(end)), *(r for r in rates if low < r < high)]

    def arc(self, rate: Rate) -> float:
        knots, arcs, value = self.knots, self._arcs, float(rate)
        if not knots[0] < value < knots[-1]:
            end = 0 if value < 0 else -1
            return float(arcs[end] + math.copysign(TAIL * (1 - knots[end] / value), value))
        k = bisect_right(knots, value)
        return float(arcs[k] - (arcs[k] - arcs[k - 1]) * (knots[k] - value) / (knots[k] - knots[k - 1]))

    def width(self, interval: Interval) -> float:
        return self.arc(interval[1]) - self.arc(interval[0])

    def middle(self, interval: Interval, share: float = 0.5) -> Rate:
        low, high = interval
        arc, arcs = self.arc(low) + share * self.width(interval), self._arcs
        if arcs[0] <= arc <= arcs[-1]:
            rate = float(np.interp(arc, arcs, self.knots))
        else:
            end = 0 if arc < 0 else -1
            rate = self.knots[end] / max(1 - abs(arc - arcs[end]) / TAIL, 1e-30)
        return min(max(rate, low), high)

    def cut(self, interval: Interval) -> float:
        """Return a point near the middle, and with few digits: a knot if one is near."""
        low, high = (float(self.middle(interval, share)) for share in (0.3, 0.7))
        centre = (low + high) / 2
        if knots := self.knots[bisect_left(self.knots, low) : bisect_right(self.knots, high)]:
            return knots[len(knots) // 2]
        unit = math.ldexp(1, math.frexp(high - low)[1] - 1)
        return round(centre / unit) * unit
