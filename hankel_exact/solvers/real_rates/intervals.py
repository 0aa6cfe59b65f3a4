"""Proved profile intervals: cover the rates at the threshold, then each end in the cells left open."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hankel_exact.numbers.balls import bounds
from hankel_exact.numbers.decimals import decimal_exponent, exact_text, round_to_place
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.results.intervals import ProvedIntervals
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.outcome import Data
from hankel_exact.solvers.real_rates.answer import LEAST_CLAIM_DIGITS, Answer
from hankel_exact.solvers.real_rates.axis import Axis
from hankel_exact.solvers.real_rates.covering.hints import Hints
from hankel_exact.solvers.real_rates.covering.tree import MAX_CELLS, Cover, Node
from hankel_exact.solvers.real_rates.local.descent import Descent, Fit
from hankel_exact.solvers.real_rates.profile import Profile, Quantity
from hankel_exact.solvers.real_rates.rows import OFFSET, Cell, Rate
from hankel_exact.solvers.real_rates.witness import time_text

MARGIN = 0.006
"""By which a claimed end lies beyond a fit that is below the threshold, as a share of the interval."""
MAX_PUSHES = 12
MERGED = "Modes of one fixed rate give powers of t, whose amplitudes get no interval."


class _End(NamedTuple):
    value: Fraction | None
    trees: list[Node | None]
    """For each open cell."""
    size: float
    is_tight: bool


class _Passed(Exception):
    """A fit below the threshold lies beyond the claimed end."""

    def __init__(self, fit: Fit) -> None:
        self.fit = fit


def prove_intervals(
    problem: Problem, threshold: Fraction, at: Sequence[Fraction], budget: Budget
) -> ProvedIntervals:
    answer = Answer(problem, LEAST_CLAIM_DIGITS, budget.share(0.4))
    rows, modes = answer.rows, range(problem.model.rank)
    quantities = [Quantity("rate", j) for j in modes]
    quantities += [Quantity("amplitude", j, problem.origin / rows.time_unit) for j in modes]
    quantities += [Quantity("offset", OFFSET)] * rows.has_offset
    quantities += [Quantity("curve", 0, time / rows.time_unit) for time in at]
    with np.errstate(all="ignore"):
        prover = _Prover(answer, threshold, budget)
        found = [prover.interval(quantity) for quantity in quantities]
    claim = {"threshold": exact_text(threshold), "origin": exact_text(problem.origin), "ends": prover.ends}
    rank, start = len(modes), 2 * len(modes) + rows.has_offset
    return ProvedIntervals(
        rates=tuple(found[:rank]),
        amplitudes=tuple(found[rank : 2 * rank]),
        offset=found[2 * rank] if rows.has_offset else None,
        at=tuple(found[start:]),
        certificate=partial(answer.certificate, claims={"intervals": claim}, intervals=prover.tree),
        notes=tuple(prover.notes),
    )


class _Prover:
    def __init__(self, answer: Answer, threshold: Fraction, budget: Budget) -> None:
        self._rows, self._axis, self._budget = answer.rows, answer.search.axis, budget
        with working_precision(256):
            within = bounds(self._rows.within())[0]
        self._threshold = math.nextafter(float(threshold / self._rows.loss_unit - within), math.inf)
        self._descent, proposed = Descent(self._rows, self._axis, budget), answer.search.proposed
        spare = [self._axis.middle(interval) for interval in self._rows.root_cell[len(proposed.rates) :]]
        self._best = self._descent.fit([*proposed.rates, *spare], proposed)
        self._cover = Cover(Hints(self._rows, self._axis, self._best.curve), self._axis, self._threshold)
        self.ends: list[Data] = []
        self.notes: list[str] = []
        self.tree = Node(self._rows.root_cell)
        try:
            self._open = self._cover.run([self.tree], budget.share(0.3), self._is_left_open)
        except Inconclusive:
            self.tree = Node(self._rows.root_cell)
            self._open = [self.tree]
        for node in self._open:
            node.branching = "ends"
        self._extremes = self._merged_fits()

    def _merged_fits(self) -> list[tuple[Rate, ...]]:
        """Return rates that merge in a fit below the threshold. Near them, amplitudes are unbounded."""
        found = {}
        for cell in (node.cell for node in self._open):
            middle = [self._axis.middle(interval) for interval in cell]
            moves: list[dict[int, Rate]] = [
                {j: 0.0} for j, (low, high) in enumerate(cell) if self._rows.has_offset and low <= 0 <= high
            ]
            for j, (first, second) in enumerate(pairwise(cell if not self._rows.sign else ())):
                if second[0] <= first[1]:
                    moves.append(dict.fromkeys((j, j + 1), self._axis.middle((second[0], first[1]))))
            for move in moves:
                fit = self._descent.fit([move.get(j, rate) for j, rate in enumerate(middle)])
                if fit.loss <= self._threshold:
                    found[
                        tuple((g.modes, a[-1] > 0) for g, a in zip(fit.groups, fit.amplitudes, strict=True))
                    ] = fit.rates
        return list(found.values())

    def _is_left_open(self, cell: Cell) -> bool:
        width = max(map(self._axis.width, cell))
        return width < 0.1 or (width < 1 and self._at_middle(self._descent, cell).loss <= self._threshold)

    def _at_middle(self, descent: Descent, cell: Cell) -> Fit:
        """The rates are set a little apart, since equal ones have no amplitudes."""
        return descent.fit([self._axis.middle(one, 0.45 + 0.1 * j / len(cell)) for j, one in enumerate(cell)])

    def interval(self, quantity: Quantity) -> tuple[Fraction | None, Fraction | None]:
        allowed = self._rows.bounds(quantity.mode)
        is_merged = (
            allowed[0] == allowed[1] and self._rows.root_cell.count(allowed) > 1 and not self._rows.sign
        )
        if quantity.name == "amplitude" and is_merged:
            self.notes += [MERGED] * (MERGED not in self.notes)
            return None, None
        lower, upper = (
            Profile(self._rows, self._axis, self._best, self._threshold, quantity, side, self._budget)
            for side in (-1, 1)
        )
        for profile in (lower, upper):
            profile.start_from(self._extremes)
            profile.push()
        first, second = self._end(lower, upper), self._end(upper, lower)
        if first.size > 1.5 * _size(lower, upper):  # The other end has turned out to be infinite.
            first = self._end(lower, upper)
        self._extremes += [lower.rates, upper.rates] * (quantity.name == "rate")
        return self._record(lower, first), self._record(upper, second)

    def _end(self, profile: Profile, other: Profile) -> _End:
        """Prove one end. Failing that, try one farther out, and then the model's own."""
        share, is_tight = MARGIN, False
        for _ in range(MAX_PUSHES):
            if profile.inner == float(profile.limit) or share > 1:
                is_tight = share == MARGIN
                break
            size = _size(profile, other)
            value = self._rounded_outward(profile, share * size)
            if profile.side * (value - profile.limit) >= 0:
                is_tight = share == MARGIN
                break
            try:
                return _End(value, self._exclude(profile, value, share * size), size, share == MARGIN)
            except _Passed as passed:
                if profile.is_spent:
                    break
                profile.push(passed.fit.rates, float(value))
            except Inconclusive:
                share *= 30
        limit = None if math.isinf(profile.limit) else Fraction(profile.limit)
        return _End(limit, [None] * len(self._open), 0, is_tight)

    def _units(self, quantity: Quantity) -> tuple[Fraction, Fraction]:
        """The user's value is the first times ours, plus the second."""
        if quantity.name == "rate":
            return 1 / self._rows.time_unit, Fraction(0)
        return self._rows.value_unit, self._rows.level * (quantity.name != "amplitude")

    def _rounded_outward(self, profile: Profile, margin: float) -> Fraction:
        unit, level = self._units(profile.quantity)
        place = decimal_exponent(Fraction(margin) * unit / 8)
        value = Fraction(profile.inner + profile.side * margin) * unit + level
        rounded = round_to_place(value, place, "up" if profile.side > 0 else "down") * Fraction(10) ** place
        return (rounded - level) / unit

    def _exclude(self, profile: Profile, value: Fraction, margin: float) -> list[Node | None]:
        """Return for each open cell the tree that excludes its fits beyond `value`."""
        (name, mode, _), side, descent = profile.quantity, profile.side, profile.beyond(value, margin)
        roots: list[Node | None] = [Node(node.cell) for node in self._open]
        cover, waiting = self._cover, []
        if name != "rate":
            near = np.append(self._best.curve, float(value))
            axis = Axis(descent.rows)
            cover = Cover(Hints(descent.rows, axis, near), axis, self._threshold, self._cover)
        for index, root in enumerate(filter(None, roots.copy())):
            low, high = root.cell[mode]
            if name == "rate" and side * ((low, high)[side > 0] - value) <= 0:
                roots[index] = None
            elif name == "rate" and low < value < high:
                waiting.append(root.cut(mode, value)[side > 0])
                root.children[side < 0] = None
            elif name in ("amplitude", "offset") and not self._rows.sign:
                unit, level = self._units(profile.quantity)
                is_implied = side * (value * unit + level) >= 0
                root.branching = "sign"
                root.children = [
                    None if is_implied and sign != side else Node(root.cell, (mode, sign)) for sign in (1, -1)
                ]
                waiting += filter(None, root.children)
            else:
                waiting.append(root)

        def examine(cell: Cell) -> bool:
            fit = self._at_middle(descent, cell)
            if max(map(self._axis.width, cell)) < 1e-3 and cover.cells % 8 == 0:
                fit = descent.descend(fit)
            if fit.loss <= self._threshold:
                raise _Passed(fit)
            return False

        cover.run(waiting, self._budget.share(0.4), examine, len(waiting) + MAX_CELLS / 12)
        return roots

    def _record(self, profile: Profile, end: _End) -> Fraction | None:
        """Add an end to the claim and its proof, and return it in the user's units."""
        (name, mode, time), (unit, level) = profile.quantity, self._units(profile.quantity)
        side, which = "upper" if profile.side > 0 else "lower", {"mode": str(mode)}
        what = f"the {name} of mode {len(self._rows.root_cell) - mode}"
        if name in ("curve", "offset"):
            what, which = f"the {name}", {"time": time_text(self._rows, time)} if name == "curve" else {}
        note = f"The {side} end for {what} is true, but may be too far out: a nearer one was not proved."
        self.notes += [note] * (not end.is_tight and note not in self.notes)
        if end.value is None:
            return None
        value = end.value * unit + level
        self.ends.append({"quantity": name, **which, "side": side, "value": exact_text(value)})
        for node, tree in zip(self._open, end.trees, strict=True):
            node.children.append(tree)
        return value


def _size(profile: Profile, other: Profile) -> float:
    """Return the length of which a margin may be a small share. An end keeps its sign, and a rate's
    reciprocal is as tight as the rate."""
    own, width = abs(profile.inner), abs(profile.inner - other.inner)
    if math.isinf(width):
        return max(own, 1e-3 * abs(profile.inner - profile.centre)) or 1e-12
    if profile.quantity.name == "rate":
        return min(width, own * width / abs(other.inner) if profile.inner * other.inner > 0 else own) or 1e-9
    return min(width, max(50 * own, 1e-3 * width)) or 1e-12
