"""Optima whose recurrence is rational: guessed from its digits, and proved by exact stationarity."""

from fractions import Fraction

import numpy as np
from flint import fmpq

from hankel_exact.numbers.balls import from_fmpq, midpoint, real_ball, to_fmpq
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.recurrence.exact.fits import ExactFit
from hankel_exact.solvers.recurrence.exact.linear import band, defects, exact_means, solve, with_offset
from hankel_exact.solvers.recurrence.optimum.region import Region
from hankel_exact.solvers.recurrence.recurrences import field_balls, flattened

MAX_UNKNOWNS = 420


def rational_optimum(region: Region) -> tuple[ExactFit, Fraction] | None:
    """Return the minimum of a region that has only one, with its squared distance."""
    data, parts = region.fit.space.data, region.fit.space.data.parts
    if 2 * parts * data.length > MAX_UNKNOWNS:
        return None
    with working_precision(region.fit.precision):
        balls = region.characteristic_balls()
        balls = flattened(balls / max(balls, key=lambda x: x.abs_lower()))
        guess = [midpoint(x).limit_denominator(2 ** (region.fit.bits // 3)) for x in balls]
        if not all(x.overlaps(real_ball(value)) for x, value in zip(balls, guess, strict=True)):
            return None
        characteristic = np.array(list(map(to_fmpq, guess))).reshape(-1, parts)
        if not region.contains(field_balls(data, characteristic[:, 0], characteristic[:, -1])):
            return None

    p, y = with_offset(data, characteristic), exact_means(data).ravel()
    matrix = band(p, range(data.length - len(p) + 1), range(data.length))
    weights, none = (
        np.repeat(np.array(data.weights, dtype=object), parts),
        np.zeros(len(matrix), dtype=object),
    )
    saddle = np.block([[np.diag(weights), matrix.T], [matrix, np.diag(none)]])
    solution = solve(saddle, np.concatenate([weights * y, none]))
    if solution is None:
        return None
    x, multiplier = solution[: len(y)], solution[len(y) :]
    square, sequence = from_fmpq((weights * (y - x)) @ (y - x)), x.reshape(-1, parts)
    moves = (
        with_offset(data, (row * fmpq(1)).reshape(-1, parts))
        for row in np.eye(characteristic.size, dtype=object)
    )
    if square > region.fit.upper or any(defects(move, sequence).ravel() @ multiplier for move in moves):
        return None
    return ExactFit(data, characteristic, sequence), square
