"""Ties that the reversal of time proves."""

import math

from hankel_exact.solvers.real_rates.local.stationary import BallFit
from hankel_exact.solvers.real_rates.local.terms import CONSTANT
from hankel_exact.solvers.real_rates.rows import Rows


def are_mirrored(rows: Rows, fits: list[BallFit]) -> bool:
    """Given that every optimum is one of the fits, decide positively that they are two, and tie."""
    return len(fits) == 2 and _is_symmetric(rows) and not any(map(_may_be_own_mirror, fits))


def _is_symmetric(rows: Rows) -> bool:
    sums = {a + b for a, b in zip(rows.means, reversed(rows.means), strict=True)}
    may_change_sign = not (rows.sign or rows.is_poisson)
    is_odd = may_change_sign and len(sums) == 1 and (rows.has_offset or not any(sums))
    return (
        len({a + b for a, b in zip(rows.ticks, reversed(rows.ticks), strict=True)}) == 1
        and rows.weights == rows.weights[::-1]
        and (rows.means == rows.means[::-1] or is_odd)
        and rows.root_cell == tuple((-high, -low) for low, high in reversed(rows.root_cell))
    )


def _may_be_own_mirror(fit: BallFit) -> bool:
    modes = [pair for pair in zip(fit.shape.groups, fit.rates, strict=True) if pair[0] is not CONSTANT]
    for (group, rate), (other, other_rate) in zip(modes, reversed(modes), strict=True):
        is_far = math.isinf(group.rate) or math.isinf(other.rate)
        is_opposite = group.rate == -other.rate if is_far else (rate + other_rate).contains(0)
        if group.powers != other.powers or not is_opposite:
            return False
    return True
