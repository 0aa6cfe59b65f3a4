"""Cover all rates by a tree of cells, in each of which hints keep the loss above a threshold."""

from collections import defaultdict
from itertools import product
from typing import Any, NamedTuple

from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.cover import cover
from proofs_checks.certificate.core.numbers import ZERO, Integer, Rational
from proofs_checks.certificate.core.reading import choice, record, require, sequence
from proofs_checks.certificate.core.vectors import scaled
from proofs_checks.certificate.rules.signs.clusters import Member, read_basis, sign_in_member
from proofs_checks.certificate.rules.signs.exponential_sums import Sum, require_nonpositive
from proofs_checks.certificate.rules.signs.hints import Hint
from proofs_checks.certificate.rules.signs.kernels import is_in_a_box
from proofs_checks.certificate.rules.signs.rows import Rows
from proofs_checks.certificate.rules.signs.statement import (
    OFFSET,
    Cell,
    Claim,
    End,
    Model,
    fields,
    index,
    number,
    read_claim,
    read_model,
    tightened,
)
from proofs_checks.certificate.rules.signs.witness import check_witness


class Branch(NamedTuple):
    """A node, which must account for the fits of the cell; if there is an end, for those that violate it."""

    node: Any
    cell: Cell
    threshold: Rational | None = None
    """Of the intervals; None in the tree of the lower bound."""
    end: End | None = None
    sign: int = 0
    """Of the end's amplitude or offset, or 0 if it is unknown."""

    @property
    def coefficient(self) -> int | None:
        """The mode whose amplitude the end bounds, or the offset."""
        return self.end.mode if self.end and self.end.quantity != "rate" else None


def check(problem: Any, stated: Any, witness: Any, proof: Any) -> tuple[Model, Claim]:
    """Read the four parts of a certificate of version 3. Return only if the whole claim is true."""
    model = read_model(problem)
    claim = read_claim(stated, model)
    method, hints, tree, intervals = fields(proof, "proof", "method", "hints", "tree", intervals=None)
    choice(method, "method", ["signs"])
    rows, root = Rows(model, claim), tightened(model.bounds)
    report("evaluating the witness")
    check_witness(witness, model, rows, claim.upper)
    report("covering the rates")
    trees = _Trees(model, claim, rows, [Hint(hint, rows, model.rank) for hint in sequence(hints, "hints")])
    if tree is None and not claim.boxes:
        require(
            claim.lower**2 <= max(rows.within, ZERO), "the lower bound exceeds the scatter at equal times"
        )
    else:
        cover([Branch(tree, root)], trees.split)
    require(intervals is None or claim.threshold is not None, "the proof has intervals that are not claimed")
    if claim.ends:
        cover([Branch(intervals, root, claim.threshold)], trees.split)
    return model, claim


class _Trees:
    def __init__(self, model: Model, claim: Claim, rows: Rows, hints: list[Hint]) -> None:
        self.model, self.claim, self.rows, self.hints = model, claim, rows, hints
        self.seen = defaultdict[object, set[object]](set)

    def split(self, branch: Branch) -> list[Branch]:
        node, cell = branch.node, branch.cell
        keys = node if isinstance(node, dict) else ()
        if "at" in keys:
            stated, at, below, above = record(node, "a split", "mode", "at", "below", "above")
            mode, cut = index(stated, "a split's mode", self.model.rank or 0), number(at, "a split")
            low, high = cell[mode]
            require(low < cut < high, "a split lies outside its cell")
            return [
                branch._replace(node=child, cell=tightened((*cell[:mode], half, *cell[mode + 1 :])))
                for child, half in ((below, (low, cut)), (above, (cut, high)))
            ]
        if "ends" in keys:
            require(branch.threshold is not None and not branch.end, "ends are out of place")
            children = sequence(record(node, "a node", "ends")[0], "a node's ends", len(self.claim.ends))
            return [
                branch._replace(node=child, end=end, sign=self.model.sign * (end.quantity == "amplitude"))
                for child, end in zip(children, self.claim.ends, strict=True)
            ]
        if "positive" in keys:
            require(branch.coefficient is not None, "only an amplitude or the offset is split by its sign")
            positive, negative = record(node, "a split by sign", "positive", "negative")
            return [branch._replace(node=positive, sign=1), branch._replace(node=negative, sign=-1)]
        if node is None:
            require(_is_implied(branch), "a cell is left without a proof")
        else:
            self._check_leaf(branch)
        return []

    def _check_leaf(self, branch: Branch) -> None:
        clusters, listed = record(branch.node, "a leaf", "clusters", "hints")
        basis = read_basis(clusters, self.model, branch.cell, branch.coefficient)
        members = [member for member in basis if member.modes != {OFFSET}]
        known = [
            self.model.sign or branch.sign * sign_in_member(branch.coefficient, member, basis, branch.cell)
            for member in members
        ]
        numbers = sequence(listed, "a leaf's hints")
        require(len(numbers) == Integer(2) ** known.count(0), "each sign pattern needs its hint")
        alone = {mode for member in basis if member.is_alone for mode in member.modes}
        patterns = product(*([sign] if sign else [1, -1] for sign in known))
        for stated, pattern in zip(numbers, patterns, strict=True):
            hint = self.hints[index(stated, "a hint's number", len(self.hints))]
            self._require_applicable(hint, branch, alone)
            self._require_bound(hint, branch)
            for member, sign in zip(members, pattern, strict=True):
                self._require_sign(hint, member, sign, branch.end)

    def _require_applicable(self, hint: Hint, branch: Branch, alone: set[int]) -> None:
        end, sums = branch.end, list(hint.sums)
        if hint.multiplier:
            require(end and end.quantity != "rate", "a multiplier is out of place")
            require(end and end.side * hint.multiplier > 0, "a multiplier has the wrong sign")
            require(branch.coefficient in {None, *alone}, "a multiplier's mode must be a cluster of its own")
            sums[0] += hint.multiplier * (branch.coefficient in (None, OFFSET))
        require(not (self.model.data.offset and any(sums)), "with an offset a hint must sum to 0")
        for mode, centre, radius in hint.motions:
            low, high = branch.cell[mode]
            require(mode in alone, "a moving mode must be a cluster of its own")
            require(
                centre - radius <= low and high <= centre + radius, "a cell exceeds a moving hint's radius"
            )

    def _require_bound(self, hint: Hint, branch: Branch) -> None:
        claim = self.claim
        if branch.threshold is not None:
            goal = branch.threshold - (
                2 * hint.scale * hint.multiplier * branch.end.value if branch.end else 0
            )
            require(hint.bound(goal) > goal, "a fit below the threshold may lie outside an interval")
            return
        excess = claim.upper**2 - (bound := hint.bound(claim.upper**2))
        require(claim.lower**2 <= max(bound, ZERO), "the proof of the lower bound fails in a cell")
        if claim.boxes and excess >= 0:
            cell = hint.narrowed(branch.cell, excess)
            is_empty = any(low > high for low, high in cell)
            is_located = is_empty or is_in_a_box(cell, claim.boxes)
            require(is_located, "an optimum may lie outside the boxes named")

    def _require_sign(self, hint: Hint, member: Member, sign: int, end: End | None) -> None:
        """Prove that the hint's product with sign·member is at most 0."""
        is_seen = hint.multiplier and end and (end.mode is None or end.mode in member.modes)
        time = end.time if end and is_seen else None
        own = next(((k, *m[1:]) for k, m in enumerate(hint.motions) if m.mode in member.modes), None)
        seen = self.seen[hint, member.nodes, sign, time, own]
        if member.hull not in seen:
            vectors = [scaled(vector, sign) for vector in hint.vectors]
            if time is not None:
                vectors[0][self.rows.row_at[time]] += sign * hint.multiplier
            vectors = [self.rows.axis.times_nodes(vector, member.nodes) for vector in vectors]
            require_nonpositive(self.rows.axis, Sum(vectors, own, hint.touches), *member.hull, seen)
            seen.add(member.hull)


def _is_implied(branch: Branch) -> bool:
    """Does the cell, or the known sign, keep every fit within the end?"""
    if (end := branch.end) is None or end.mode is None:
        return False
    if end.quantity == "rate":
        low, high = branch.cell[end.mode]
        return high <= end.value if end.side > 0 else low >= end.value
    return branch.sign == -end.side and end.side * end.value >= 0
