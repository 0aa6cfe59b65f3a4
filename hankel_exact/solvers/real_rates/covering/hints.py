"""Multipliers that prove the loss above a threshold in a cone: proposed, rounded, then proved."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hankel_exact.numbers.doubles import exponentials
from hankel_exact.solvers.real_rates.axis import Axis
from hankel_exact.solvers.real_rates.covering.bases import Member
from hankel_exact.solvers.real_rates.covering.controls import (
    EPSILON,
    TERMS,
    Controls,
    controls_of,
    pieces_of,
    rounding_of,
)
from hankel_exact.solvers.real_rates.projection import Projection, Projector, loss_of
from hankel_exact.solvers.real_rates.rows import OFFSET, Array, Interval, Rows

RECENT = 96
"""So many hints are tried on a new cone, before another is sought."""


@dataclass(frozen=True, eq=False)
class Hint:
    rows: Rows
    vector: Array
    pivots: tuple[int, ...]
    """Rows whose true entries differ by rounding: they make as many moments vanish exactly."""
    sizes: Array
    """At least |vector|, and larger at the pivots by their uncertainty over `rounding_of`."""
    bound: float


class Block(NamedTuple):
    """One member's share in a cone."""

    member: Member
    interval: Interval


class Hints:
    """Finds the hints for one set of rows, and keeps the recent ones."""

    def __init__(self, rows: Rows, axis: Axis, near: Array) -> None:
        self.rows, self._axis, self.near = rows, axis, near
        self._recent: list[Hint] = []
        self._piece = lru_cache(16 + 2**24 // (TERMS * len(rows.y)))(self._new_piece)
        self._controls = lru_cache(4 + 2**14 // len(rows.y))(self._new_controls)
        self._seen = rows.seen_by(OFFSET)
        self._times = rows.lags(rows.time(0))

    def _new_piece(self, member: Member, low: float, high: float, moments: int) -> Controls:
        return controls_of(self.rows, member.factor(self.rows), low, high, moments)

    def _new_controls(self, block: Block, moments: int) -> Controls:
        parts = [
            self._piece(block.member, low, high, moments if 0 in (low, high) else 0)
            for low, high in pieces_of(self._axis, block.interval)
        ]
        return Controls(*map(np.concatenate, zip(*parts, strict=True)))

    def close(
        self, blocks: list[Block], patterns: list[tuple[int, ...]], threshold: float
    ) -> list[Hint] | tuple[int, Array]:
        """Return a hint for each pattern of signs; or one that fails, and each block's size in its curve."""
        moments, controls = self._cone(blocks)
        usable = [hint for hint in self._recent if hint.bound > threshold and len(hint.pivots) >= moments]
        known = dict(zip(_proved_signs(usable, controls), usable, strict=True)) if usable else {}
        found = []
        for index, pattern in enumerate(patterns):
            hint = known.get(pattern) or self._find(controls, pattern, moments, threshold)
            if not isinstance(hint, Hint):
                return index, hint
            found.append(hint)
        return found

    def _cone(self, blocks: list[Block]) -> tuple[int, list[Controls]]:
        """Beside an offset, signed modes near the rate 0 give a line; from both sides, of any slope."""
        rows, tied = self.rows, []
        if rows.has_offset and rows.sign:
            tied = [block for block in blocks if rows.seen_by(block.member.modes[0])[-1] == self._seen[-1]]
        is_two_sided = any(low < 0 <= high for _, (low, high) in tied) and any(
            low <= 0 < high for _, (low, high) in tied
        )
        moments = rows.has_offset + is_two_sided
        return moments, [self._controls(self._shared(block), moments * (block in tied)) for block in blocks]

    def _shared(self, block: Block) -> Block:
        """Which modes a member holds matters only to a restriction, so others share their controls."""
        return block if self.rows.restriction else Block(Member((0,), block.member.nodes), block.interval)

    def _find(
        self, controls: list[Controls], pattern: tuple[int, ...], moments: int, threshold: float
    ) -> Hint | Array:
        rows = self.rows
        cone = np.concatenate([sign * one.vectors for sign, one in zip(pattern, controls, strict=True)])
        projector = Projector(
            rows, cone, np.array([self._seen, self._seen * self._times])[:moments], self.near
        )
        # A tilt lowers the bound by twice its product with the squared residual and the curve's size.
        tilt = threshold / (threshold + projector.distant_square + 1e-300) / rows.size
        tilt /= 2**8 * (1 + len(rows.y) * rows.is_poisson)
        for _ in range(16 if rows.is_poisson else 4):
            found = projector.step(tilt)
            if (loss := loss_of(rows, found.curve)) <= threshold:
                break
            hint = self._rounded(found, tilt * found.square, moments)
            if hint.bound > threshold and _proved_signs([hint], controls, pattern):
                self._recent = [*self._recent[1 - RECENT :], hint]
                return hint
            gap = min(loss - threshold, threshold + found.square - projector.distant_square)
            affordable = gap / (6 * (found.sizes.sum() + 1e-3 * rows.size) * found.square + 1e-300)
            if found.shrinkage <= 0.5:
                tilt /= 2**10
            elif hint.bound > threshold:
                tilt = min(affordable, (hint.bound - threshold) / gap * affordable * 2)
            else:
                tilt = min(abs(affordable), tilt / (4 if projector.is_converged else 1))
        ends = np.cumsum([len(one.vectors) for one in controls])[:-1]
        return np.array([part.sum() for part in np.split(found.sizes, ends)])

    def _rounded(self, found: Projection, margin: float, moments: int) -> Hint:
        """Keep only the digits that the margin needs, so that the certificate is short."""
        rows, n = self.rows, found.multiplier
        # A heavy row must be rounded like a sample, since its error may be passed on to a pivot.
        roots = np.where(rows.is_zero_count, rows.roots, found.roots)
        usual = roots[~rows.is_point].max(initial=0) or 1
        quantum = margin / (8 * math.sqrt(len(n))) * np.minimum(roots, usual)
        units = np.ldexp(1.0, np.frexp(np.maximum(np.maximum(quantum, EPSILON * np.abs(n)), 1e-290))[1] - 1)
        n = np.rint(n / units) * units
        if rows.is_poisson:
            n = np.where(rows.is_zero_count, np.maximum(n, -rows.w), n)
        if rows.restriction is not None and rows.restriction.side * n[-1] < 0:
            n[-1] = 0
        pivots, slack = self._correct_moments(n, found.roots, moments)
        sizes = np.abs(n)
        sizes[list(pivots)] += slack
        return Hint(rows, n, pivots, sizes, self._bound(n, sizes, pivots))

    def _correct_moments(self, n: Array, roots: Array, moments: int) -> tuple[tuple[int, ...], float]:
        """Change heavy rows so that Σn, and perhaps Σn·t, vanish but for rounding."""
        if not moments:
            return (), 0
        pivots, slack = self.rows.pivots(roots, moments), 2.0
        first = pivots[0]
        if moments == 2:
            lags, second = self.rows.lags(self.rows.time(first)), pivots[1]
            if second != first:
                n[second] -= (self._seen * n) @ lags / lags[second]
            slack += 4 * np.abs(self._times).max() / (abs(lags[second]) or math.nan)
        n[first] -= self._seen @ n
        return tuple(pivots), slack * float(np.abs(n).sum())

    def _bound(self, n: Array, sizes: Array, pivots: tuple[int, ...]) -> float:
        """Return a proved lower bound on the dual objective, or NaN."""
        rows, rounding = self.rows, 4 * rounding_of(self.rows)
        if not rows.is_poisson:
            inverses = np.where(rows.is_point | (sizes == 0), 0, 1 / rows.w)
            return (
                float(
                    n @ (2 * rows.y - n * inverses) - rounding * sizes @ (np.abs(rows.y) + sizes * inverses)
                )
                - 1e-280
            )
        is_count, is_point = rows.is_count, rows.is_point
        ratios = 1 + (n - rounding * sizes)[is_count] / rows.w[is_count] - 2 * EPSILON
        if not (ratios > 1e-200).all() or rows.is_zero_count[list(pivots)].any():
            return math.nan
        logs = np.log(ratios)  # ln q ≥ l + 1 - exp(l)/q, whatever l is.
        logs += (
            1
            - exponentials(np.minimum(logs, 700)) / ratios
            - (rounding + 8 * EPSILON) * np.abs(logs)
            - 32 * EPSILON
        )
        points = n[is_point] @ rows.y[is_point] - rounding * sizes[is_point] @ np.abs(rows.y[is_point])
        return 2 * float((rows.w * rows.y)[is_count] @ logs + points) - 1e-280


def _proved_signs(
    hints: list[Hint], controls: list[Controls], wanted: tuple[int, ...] | None = None
) -> list[tuple[int, ...]]:
    """Return for each hint the sign, or 0, that each block may have; with `wanted`, only that pattern."""
    vectors, sizes = np.array([hint.vector for hint in hints]), np.array([hint.sizes for hint in hints])
    signs = []
    for index, one in enumerate(controls):
        sums, errors = vectors @ one.vectors.T, 2 * sizes @ one.errors.T
        is_negative, is_positive = (sums < -errors).all(axis=1), (sums > errors).all(axis=1)
        signs.append(
            np.where(is_negative & is_positive, wanted[index] if wanted else 0, 1 * is_negative - is_positive)
        )
    return [pattern for pattern in map(tuple, np.array(signs).T.tolist()) if wanted in (None, pattern)]
