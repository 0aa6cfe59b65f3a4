"""A local minimum to many digits, and the sequence that proves an upper bound."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat

from hankel_exact.numbers.balls import bounds, power_of_two
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.reduction import Reduction
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.recurrence.recurrences import (
    Array,
    Expansion,
    conjugate,
    convolve,
    equation_errors,
    exactly,
    expand,
    flattened,
    mean_balls,
    midpoints,
    recurrence_of,
    to_integer_balls,
)
from hankel_exact.solvers.recurrence.search.descent import RoughMinimum
from hankel_exact.solvers.recurrence.search.space import Space

SPARE_STEPS = 6


@dataclass(frozen=True)
class Fit:
    """`point` and `directions` are integers, in the coordinates of `space`."""

    space: Space
    bits: int
    precision: int
    point: Array
    directions: Array
    characteristic: Array
    sequence: Array
    multiplier: Array
    upper: Fraction
    """Proved: some sequence with the recurrence has at most this squared distance from the means."""
    expansion: Expansion | None = None
    """Given if the point is within about 2^-bits of a strict minimum."""


def refine(space: Space, start: RoughMinimum, bits: int, budget: Budget) -> Fit:
    shortest = max(np.linalg.svd(start.directions, compute_uv=False)[-1], 1e-100)
    fractional_bits = bits + 48 - min(0, int(np.log2(shortest)))
    return _iterate(
        space,
        to_integer_balls(start.point, fractional_bits),
        to_integer_balls(start.directions, fractional_bits),
        bits,
        budget,
    )


def sharpen(fit: Fit, bits: int, budget: Budget) -> Fit:
    point, directions = (to_integer_balls(part, bits - fit.bits) for part in (fit.point, fit.directions))
    return _iterate(fit.space, point, directions, bits, budget)


def lost_bits(space: Space) -> int:
    """Bound what one solve with a recurrence can lose."""
    data = space.data
    return space.order * (2 * data.length).bit_length() + (data.heaviest // data.lightest).bit_length() + 16


def _iterate(space: Space, point: Array, directions: Array, bits: int, budget: Budget) -> Fit:
    data = space.data
    precision = (3 if data.gaps else 2) * bits + 3 * lost_bits(space) + data.height + space.bits
    with working_precision(precision):
        y = mean_balls(data)
        y[data.gaps] = space.y[data.gaps]
        # So light a weight at the gaps changes the squared distance by less than 2^(-2·bits).
        slack = np.array([1 / arb(w) if w else power_of_two(bits + 24) / data.lightest for w in data.weights])
        across = recurrence_of(data, directions @ space.characteristics)
        across_errors, best = equation_errors(across, y), None
        for _ in range(bits.bit_length() + SPARE_STEPS):
            with exactly():
                characteristic = point @ space.characteristics
                p = recurrence_of(data, characteristic)
            solve = _banded_solver(p, slack)
            [multiplier] = solve(equation_errors(p, y)[None])
            sequence = midpoints(y - slack * convolve(conjugate(p), multiplier))
            upper = squared_distance(data, p, sequence)
            fit = Fit(space, bits, precision, point, directions, characteristic, sequence, multiplier, upper)
            if best is not None and upper > best.upper * (1 + Fraction(1, 2**bits)):
                break
            best = fit
            if budget.leaving(space.size * space.pace).is_spent or not upper:  # A step takes about so long.
                break
            local = expand(p, multiplier, across, across_errors, slack, solve)
            size = arb(upper.numerator) / upper.denominator
            hessian = (local.hessian / size).astype(float)
            if not (
                np.isfinite(hessian).all() and np.linalg.eigvalsh(hessian)[0] > 1e-11 * abs(hessian).max()
            ):
                break
            solved = arb_mat(local.hessian.tolist()).solve(
                arb_mat([[g] for g in local.gradient]), algorithm="approx"
            )
            step = midpoints(np.array(solved.entries()))
            if arb(step @ local.gradient).mid() < size * power_of_two(-2 * bits):
                return replace(fit, expansion=local)
            point = to_integer_balls(point - step @ directions)
    return best or fit


def squared_distance(data: Reduction, p: Array, sequence: Array) -> Fraction:
    """Bound it for a sequence beside this one that has the recurrence exactly, as the checker does."""
    defect = max(part.abs_upper() for part in flattened(equation_errors(p, sequence)))
    largest = max(part.abs_lower() for part in flattened(p))
    repair = (2 * data.length) ** (len(p) - 1) * data.parts * defect / largest
    residual = mean_balls(data) - sequence
    square = ((residual * np.array(data.weights, dtype=object)) @ conjugate(residual)).real
    root = square.abs_upper().sqrt() + repair * arb(data.parts * sum(data.weights)).sqrt()
    return bounds(root * root)[1]


def _banded_solver(p: Array, slack: Array) -> Callable[[Array], Array]:
    """Factor T·S·Tᴴ as L·D·Lᴴ. Radii would explode along the band, so only midpoints are kept."""
    order, mirrored = len(p) - 1, conjugate(p)
    bands = [equation_errors(p[: len(p) - j] * mirrored[j:], slack[j:]).tolist() for j in range(order + 1)]
    count = len(slack) - order
    columns = [[band[k] for band in bands[: count - k]] for k in range(count)]
    flip = (lambda row: row) if mirrored is p else (lambda row: [x.conjugate() for x in row])
    lower, inverses = [], []
    for k, (pivot, *below) in enumerate(columns):
        inverses.append((1 / pivot.real.mid()).mid())
        lower.append([(x * inverses[k]).mid() for x in below])
        for j, x in enumerate(flip(below)):
            columns[k + 1 + j][: len(below) - j] = [
                old - x * new for old, new in zip(columns[k + 1 + j], lower[k][j:], strict=False)
            ]
    upper = list(map(flip, lower))

    def solve_one(x: list[arb]) -> list[arb]:
        for k, column in enumerate(lower):
            value = x[k] = x[k].mid()
            for j, entry in enumerate(column, k + 1):
                x[j] -= entry * value
        for k in reversed(range(count)):
            value = x[k] * inverses[k]
            for j, entry in enumerate(upper[k], k + 1):
                value -= entry * x[j]
            x[k] = value.mid()
        return x

    return lambda rows: np.array([solve_one(row) for row in rows.tolist()], dtype=object)
