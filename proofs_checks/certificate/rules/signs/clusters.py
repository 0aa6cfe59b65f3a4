"""A basis for all fits of a cell, each member of which is a polynomial times a positive mixture of modes."""

from collections import Counter
from itertools import combinations
from typing import Any, NamedTuple

from proofs_checks.certificate.core.numbers import ZERO, Rational
from proofs_checks.certificate.core.reading import record, require, sequence
from proofs_checks.certificate.rules.signs.statement import OFFSET, Cell, Model, Rate, index, number


class Member(NamedTuple):
    """Π(t - node) times a positive mixture of e^(rate·t) over the hull."""

    modes: frozenset[int]
    nodes: tuple[Rational, ...]
    hull: tuple[Rate, Rate]
    is_alone: bool
    """It is one mode, and that is a cluster of its own."""


def read_basis(data: Any, model: Model, cell: Cell, simple: int | None) -> list[Member]:
    """Return members that span every fit of the cell in which the mode `simple` has a simple rate."""
    intervals = dict(enumerate(cell)) | ({OFFSET: (ZERO, ZERO)} if model.data.offset else {})
    members, clusters = [], []
    for cluster in sequence(data, "clusters"):
        listed = sequence(cluster, "a cluster")
        read = [_read_member(item, intervals, is_alone=len(listed) == 1) for item in listed]
        clusters.append({mode for member in read for mode in member.modes})
        require(0 < len(read) == len(clusters[-1]), "a cluster must have as many members as modes")
        require(len(read) == 1 or not model.sign, "with signed amplitudes each mode is a cluster")
        shared = set(read[0].nodes)
        for member in read[1:]:
            require(shared - set(member.nodes), "a cluster's members are not proved independent")
            shared &= set(member.nodes)
        members += read
    used = Counter(mode for cluster in clusters for mode in cluster)
    require(used == Counter(list(intervals)), "the clusters must hold each mode once")
    apart = [] if model.sign else [cluster for cluster in clusters if cluster != {simple}]
    for first, second in combinations(apart, 2):
        pairs = ((intervals[j], intervals[k]) for j in first for k in second)
        require(all(a[1] < b[0] or b[1] < a[0] for a, b in pairs), "two clusters may share a rate")
    return members


def _read_member(data: Any, intervals: dict[int, tuple[Rate, Rate]], *, is_alone: bool) -> Member:
    listed, stated = record(data, "a member", "modes", "nodes")
    has_offset = OFFSET in intervals
    modes = [
        OFFSET
        if mode == "offset" and has_offset
        else index(mode, "a member's mode", len(intervals) - has_offset)
        for mode in sequence(listed, "a member's modes")
    ]
    nodes = [number(node, "a node") for node in sequence(stated, "nodes")]
    require(
        len(modes) == len(set(modes)) == len(nodes) + 1 == len(set(nodes)) + 1,
        "a member must have distinct modes, and one distinct node fewer",
    )
    hull = min(intervals[mode][0] for mode in modes), max(intervals[mode][1] for mode in modes)
    return Member(frozenset(modes), tuple(sorted(nodes)), hull, is_alone)


def sign_in_member(mode: int | None, member: Member, basis: list[Member], cell: Cell) -> int:
    """Return the sign of the member's coefficient where the mode's is positive, or 0 if that leaves it open.

    Within a member the modes' coefficients alternate, and that of the highest rate is positive.
    """
    if mode is None or [other for other in basis if mode in other.modes] != [member]:
        return 0
    sign = 1
    for other in member.modes - {mode}:
        if OFFSET in (mode, other):
            low, high = cell[max(mode, other)]
            sign *= (1 if high <= 0 else -1 if low >= 0 else 0) * (1 if mode == OFFSET else -1)
        elif other > mode:
            sign = -sign
    return sign
