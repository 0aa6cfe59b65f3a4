"""The linear space that rates span, with its limits: merged, infinite, or at 0 beside an offset."""

import math
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

import numpy as np

from hankel_exact.solvers.real_rates.rows import OFFSET, Array, Rate, Rows


class Group(NamedTuple):
    """Modes of one rate, which give the terms lag^power·exp(rate·lag).

    At an infinite rate, a term is instead the row that is `power` rows from that end, alone.
    """

    rate: Rate
    modes: tuple[int, ...]
    powers: range
    sign: int
    """Of its amplitudes, or 0 if they are free."""

    @property
    def is_limit(self) -> bool:
        return math.isinf(self.rate) or self.powers.start > 0


CONSTANT = Group(0.0, (OFFSET,), range(1), 0)


def groups_of(rows: Rows, rates: tuple[Rate, ...]) -> list[Group]:
    """Return the offset, if there is one, and then the modes by rising rate."""
    groups = [CONSTANT] * rows.has_offset
    for rate, indices in groupby(range(len(rates)), key=rates.__getitem__):
        modes, sign = tuple(indices), int(rows.sign)
        start = int(rows.has_offset and rate == 0)
        if start:  # exp(rate·t) - 1 tends to a multiple of t that has the rate's sign.
            sign *= (rows.bounds(modes[-1])[1] > 0) - (rows.bounds(modes[0])[0] < 0)
        groups.append(Group(rate, modes, range(start, start + (1 if rows.sign else len(modes))), sign))
    return groups


def bounds_of(rows: Rows, group: Group) -> tuple[Rate, Rate]:
    """With signed amplitudes, the modes of a group but one are spare. They bound its rate all the same."""
    return rows.bounds(group.modes[-1])[0], rows.bounds(group.modes[0])[1]


def has_no_amplitude(rows: Rows, group: Group) -> bool:
    """Whether the rows restrict an amplitude, or the offset, that is infinite in this group."""
    if rows.restriction is None or rows.restriction.quantity == "curve" or group is CONSTANT:
        return False
    if rows.restriction.mode == OFFSET:
        return group.powers.start > 0
    return rows.restriction.mode in group.modes and group.powers.stop > 1


def anchor_of(rows: Rows, rate: Rate) -> Fraction:
    """Return the time from which lags count, so that no sample's exponential exceeds 1."""
    return rows.time(-1 if rate > 0 else 0)


def vectors_of(rows: Rows, group: Group) -> Array:
    seen = rows.seen_by(group.modes[0])
    if math.isinf(group.rate):
        ends = rows.ends(seen, group.rate > 0, len(group.powers))
        ends += ends[-1:] * (len(group.powers) - len(ends))
        return np.array([seen * (rows.lags(end) == 0) for end in ends])
    lags = rows.lags(anchor_of(rows, group.rate))
    values = seen * np.exp(np.minimum(float(group.rate) * lags, 200))
    return np.array([values * lags**power if power else values for power in group.powers])
