"""For a local optimum, the basis and the signs in which it lies inside a cone."""

import math
from fractions import Fraction
from typing import NamedTuple

from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.real_rates.covering.bases import Member
from hankel_exact.solvers.real_rates.local.stationary import Shape
from hankel_exact.solvers.real_rates.local.terms import Group, anchor_of
from hankel_exact.solvers.real_rates.rows import OFFSET


class Face(NamedTuple):
    """The cluster of one group of modes."""

    members: tuple[Member, ...]
    signs: tuple[int, ...]
    """Of the members, but for the offset."""


def face_of(shape: Shape, group: Group, amplitudes: list[float]) -> Face:
    rows, modes, sign = shape.rows, group.modes, 1 if amplitudes[-1] > 0 else -1
    if rows.sign:
        return Face((Member(modes[:1]),), (rows.sign,))
    if math.isinf(group.rate):
        return _face_at_infinity(shape, group, amplitudes)
    # Members of the highest degree have the same sign and a double zero, as the residual's sum needs.
    spread, zeros = 1 / max(abs(float(group.rate)), 2.1), list[tuple[float, ...]]()
    if len(modes) == 2:
        zero = -amplitudes[0] / amplitudes[1]
        zeros = [(zero - spread,), (zero + spread,)]
    elif len(modes) == 3:
        vertex = -amplitudes[1] / amplitudes[2] / 2
        width = max(spread, 1.5 * math.sqrt(max(vertex**2 - amplitudes[0] / amplitudes[2], 0)))
        zeros = [(vertex - width, vertex + share * width) for share in (0.5, 1.5)]
    elif len(modes) > 3:
        raise Inconclusive("four rates merge in the best fit found")
    zeros += [()] * (len(modes) % 2)
    signs = (sign,) * len(zeros)
    if group.is_limit:  # The offset takes up the value at the first row, so the others vanish there.
        modes, zeros = (OFFSET, *modes), [*((0, *lags) for lags in zeros), ()]
    anchor = anchor_of(rows, group.rate)
    return Face(
        tuple(Member(modes[: len(z) + 1], tuple(anchor + Fraction(x) for x in z)) for z in zeros), signs
    )


def _face_at_infinity(shape: Shape, group: Group, amplitudes: list[float]) -> Face:
    """Each member is led by one row. A node at the next row turns its sign beyond, where all must agree."""
    times, members, signs = [shape.rows.time(row) for row in shape.rows_of(group)], [], []
    for k in reversed(range(len(times))):
        is_turned = (amplitudes[k] > 0) != (amplitudes[-1] > 0)
        nodes = (*times[:k], *times[k + 1 : k + 1 + is_turned])
        members.append(Member(group.modes[: len(nodes) + 1], nodes))
        signs.append(1 if (amplitudes[k] > 0) == (math.prod(times[k] - node for node in nodes) > 0) else -1)
    return Face(tuple(members), tuple(signs))
