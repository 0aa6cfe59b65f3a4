"""One cell of a real covering, worked in doubles: its multiplier, and the bound at each corner."""

import heapq
from fractions import Fraction
from itertools import islice

import numpy as np

from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.result import Result
from hankel_exact.solvers.recurrence.search.cells import SHARE_BASE
from hankel_exact.solvers.recurrence.stored_cover import Cell, Cover, in_doubles
from hankel_exact.teaching.writing import notation
from hankel_exact.teaching.writing.document import Block, Table, equation
from hankel_exact.textbook.floating import Array

_MOST_LENGTH, _MOST_CORNERS, _MOST_CELLS, _TRIES = 300, 5, 5000, 8
_MOST_SHOWN = 9


def cell_blocks(result: Result, means: Reduction, cover: Cover) -> list[Block]:
    """Work one of the largest cells; none if the problem is complex, large or too fine for doubles."""
    if means.is_complex or means.length > _MOST_LENGTH or cover.corner_count > _MOST_CORNERS:
        return []
    if means.heaviest > means.lightest * 10**100:
        return []
    plain = (cell for cell in islice(cover.cells(), _MOST_CELLS) if cell.word[0] == "c")
    for cell in heapq.nsmallest(_TRIES, plain, key=lambda cell: cell.depth):
        corners = np.frompyfunc(Fraction, 1, 1)(cell.corners) @ cover.basis
        multiplier = _multiplier(means, corners, cell)
        squares = [_squared_bound(means, corner, multiplier) for corner in corners]
        if min(squares) > result.error.upper**2:
            return _written(corners, multiplier, squares)
    return []


def _means(means: Reduction) -> Array:
    return np.array([Fraction(h, w or 1) for h, w in zip(means.real, means.weights, strict=True)])


def _multiplier(means: Reduction, corners: Array, cell: Cell) -> Array:
    """Return the best λ for a mean over the corners. It is zero in each window that holds a gap."""
    width, y = corners.shape[1], _means(means)
    starts, multiplier = means.full_windows(width), np.zeros(means.length - width + 1)
    if not starts:
        return multiplier
    weights = SHARE_BASE ** np.array(list(map(int, cell.word[1:])))
    slack = np.array([means.lightest / w if w else 0 for w in means.weights])
    shifts = [
        np.array([np.pad(p, (k, means.length - width - k)) for k in starts]) for p in in_doubles(corners)
    ]
    gram = sum(weight * (P * slack) @ P.T for weight, P in zip(weights, shifts, strict=True))
    errors = np.array([corners @ y[k : k + width] for k in starts])
    multiplier[starts] = np.linalg.lstsq(gram, in_doubles(errors) @ weights)[0]
    return multiplier / (abs(multiplier).max() or 1)


def _squared_bound(means: Reduction, corner: Array, multiplier: Array) -> Fraction:
    """Return the least squared error that λ proves for this recurrence, exactly."""
    normal = np.convolve(corner, np.array(list(map(Fraction, multiplier))))
    gain = normal @ _means(means)
    cost = sum(n * n / w for n, w in zip(normal, means.weights, strict=True) if w)
    return Fraction(means.hankel_distance + (gain * gain / cost if gain > 0 else 0)) / means.scale


def _written(corners: Array, multiplier: Array, squares: list[Fraction]) -> list[Block]:
    shown = notation.positions(len(multiplier), _MOST_SHOWN if len(multiplier) <= _MOST_SHOWN else 6)
    values = ", ".join(r"\dots" if k is None else notation.floating(multiplier[k], 4).tex for k in shown)
    heading = ["corner", *(f"$p_{k}$" for k in range(corners.shape[1])), "the error is at least"]
    rows = [
        [
            str(number),
            *(notation.floating(x).cell for x in in_doubles(corner)),
            notation.decimal(RealNumber(square, square, 6) ** Fraction(1, 2), 6).cell,
        ]
        for number, (corner, square) in enumerate(zip(corners, squares, strict=True), 1)
    ]
    return [
        "Here is one of the largest cells. A linear system, solved in floating point, suggests",
        equation(rf"\lambda \approx ({values})"),
        Table([heading, *rows]),
        "This one multiplier puts each corner above the best fit, and so every recurrence between them.",
    ]
