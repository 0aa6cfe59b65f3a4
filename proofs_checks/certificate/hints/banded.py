"""Banded least squares for many cells at once.

Each number is a list with one entry for each cell, so that the interpreter's loops run over the cells.
"""

from collections.abc import Iterable
from itertools import chain, repeat
from math import hypot
from operator import add, mul, sub, truediv
from typing import Any

from proofs_checks.certificate.core.budget import charge

Lanes = list[Any]
"""Of floats, or of complex numbers."""
Rows = list[list[Lanes]]
"""Rows that end in the same column. Zeros at their start are left out."""

TINY = 1e-150
"""Stands on a diagonal that no row has reached."""
STEADY = 1e-13


class Banded:
    def __init__(self, cells: int, width: int, is_complex: bool) -> None:
        self.width, self.is_complex = width, is_complex
        self.zero, self._tiny = [0.0] * cells, [TINY] * cells

    def triangle(self, rows: Rows, start: Rows | None = None) -> Rows:
        """Return the R of a QR factorisation of the rows below the triangle `start`."""
        charge((1 + self.is_complex) * (len(self.zero) + 8) * len(rows) * self.width * (self.width + 8) / 4)
        triangle, active = [], []
        for old in start or [[self._tiny, *[self.zero] * k] for k in reversed(range(self.width))]:
            active += [row for row in rows if len(row) == len(old)]
            new, active = self._reflect(old, active)
            triangle.append(new)
        return triangle

    def factor(self, steps: Iterable[Rows]) -> Rows:
        """Return the banded R for rows that move right by one column with each step."""
        factor: Rows = []
        state, steady = self.triangle([]), None
        for k, rows in enumerate(steps):
            if rows is steady:
                factor.append(factor[-1])
                continue
            done, *rest = self.triangle(rows, state)
            factor.append(done)
            before, state = state, [*([*row, self.zero] for row in rest), [self._tiny]]
            steady = rows if k % 8 == 7 and _is_same(before, state) else None
        return factor

    def solve(self, factor: Rows, right: list[Lanes]) -> list[Lanes]:
        """Solve Rᴴ·R·x = right."""
        charge(2 * (1 + self.is_complex) * (len(self.zero) + 8) * len(factor) * self.width)
        x = [*map(self._conjugate, right), *[self.zero] * self.width]
        for k, row in enumerate(factor):
            x[k] = list(map(truediv, x[k], row[0]))
            for j in range(1, self.width):
                x[k + j] = list(map(sub, x[k + j], map(mul, row[j], x[k])))
        x[len(factor) :] = [self.zero] * self.width
        for k, row in reversed(list(enumerate(factor))):
            value: Iterable[Any] = self._conjugate(x[k])
            for j in range(1, self.width):
                value = map(sub, value, map(mul, row[j], x[k + j]))
            x[k] = list(map(truediv, value, row[0]))
        return x[: len(factor)]

    def _conjugate(self, lanes: Lanes) -> Lanes:
        return [x.conjugate() for x in lanes] if self.is_complex else lanes

    def _reflect(self, top: list[Lanes], rows: Rows) -> tuple[list[Lanes], Rows]:
        """Move the rows' first column into the top row, by Householder's reflection."""
        heads = [row[0] for row in rows]
        size = list(map(hypot, top[0], *((map(abs, head) for head in heads) if self.is_complex else heads)))
        if len(top) == 1:
            return [size], []
        turned, span = [top[0], *map(self._conjugate, heads)], list(map(add, size, top[0]))
        new: list[Lanes] = [size]
        rest: Rows = [[] for _ in rows]
        for k in range(1, len(top)):
            new.append(list(map(truediv, combination(turned, [top[k], *(row[k] for row in rows)]), size)))
            amount = list(map(truediv, map(add, top[k], new[k]), span))
            for row, left in zip(rows, rest, strict=True):
                left.append(list(map(sub, row[k], map(mul, row[0], amount))))
        return new, rest


def combination(first: list[Lanes], second: Iterable[Iterable[Any]]) -> Iterable[Any]:
    """Return Σ first[k]·second[k], lane by lane."""
    total, *terms = (map(mul, a, b) for a, b in zip(first, second, strict=True))
    for term in terms:
        total = map(add, total, term)
    return total


def scaled(rows: Rows, factor: float, masks: list[Lanes | None]) -> Rows:
    """Multiply the rows by a number, and their columns by the masks."""
    return [
        [
            list(map(mul, lanes if mask is None else map(mul, lanes, mask), repeat(factor)))
            for lanes, mask in zip(row, masks[-len(row) :], strict=True)
        ]
        for row in rows
    ]


def _is_same(first: Rows, second: Rows) -> bool:
    return all(
        abs(x - y) <= STEADY * size
        for a, b in zip(chain(*first), chain(*second), strict=True)
        for x, y, size in zip(a, b, second[0][0], strict=True)
    )
