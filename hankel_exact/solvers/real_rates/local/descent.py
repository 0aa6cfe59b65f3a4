"""Local optima in doubles: variable projection with Newton's method, and moves to and from the limits."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.real_rates.axis import Axis, modes_at
from hankel_exact.solvers.real_rates.local.terms import (
    Group,
    anchor_of,
    bounds_of,
    groups_of,
    has_no_amplitude,
    vectors_of,
)
from hankel_exact.solvers.real_rates.projection import Projector, lengths, loss_of, orthonormal
from hankel_exact.solvers.real_rates.rows import Array, Rate, Rows

MAX_STEPS = 60
MAX_WORK = 400
"""Least-squares problems for each mode in one descent."""
MAX_MODES = 24
STARTS = 20


class Fit(NamedTuple):
    """The best amplitudes for these rates. Only the first modes of the model may be listed."""

    loss: float
    rates: tuple[Rate, ...]
    groups: list[Group]
    vectors: list[Array]
    amplitudes: list[Array]
    """For each group, of each of its vectors."""
    curve: Array
    multiplier: Array
    roots: Array

    @property
    def used(self) -> list[int]:
        """The modes that are not spare."""
        pairs = zip(self.groups, self.amplitudes, strict=True)
        return [j for group, a in pairs if a.any() for j in group.modes[: len(group.powers)] if j >= 0]


class Descent:
    def __init__(self, rows: Rows, axis: Axis, budget: Budget) -> None:
        self.rows, self.axis, self.budget = rows, axis, budget
        self.steps = 0
        """The least-squares problems solved so far."""
        self.noise = (1e-23 if rows.is_poisson else 1e-28) * rows.size**2
        """Losses that differ by less cannot be told apart."""

    def is_nearly_exact(self, fit: Fit) -> bool:
        return fit.loss <= 1e4 * self.noise

    def fit(self, given: Sequence[Rate], near: Fit | None = None) -> Fit:
        rows, rates = self.rows, tuple(sorted(given))
        groups = groups_of(rows, rates)
        vectors = [vectors_of(rows, group) for group in groups]
        signs = np.array([group.sign for group in groups for _ in group.powers], dtype=float)
        every, is_free = np.vstack([np.zeros((0, len(rows.y))), *vectors]), signs == 0
        cone, free = (every * signs[:, None])[~is_free], every[is_free]
        is_alone = np.array([math.isinf(group.rate) for group in groups for _ in group.powers], dtype=bool)
        if is_alone.any() and not rows.sign:  # The others need not cancel at rows that are fitted alone.
            free[~is_alone] *= ~every[is_alone].any(axis=0)
        projector = Projector(rows, cone, free, near.curve if near and near.loss < math.inf else rows.y)
        for _ in range(40):
            found, self.steps = projector.step(), self.steps + 1
            if projector.is_converged:
                break
        amplitudes = signs.copy()
        amplitudes[~is_free] *= found.amplitudes[: len(cone)]
        amplitudes[is_free] = found.amplitudes[len(cone) :]
        starts = np.cumsum([0, *map(len, vectors)]).tolist()
        if is_alone.any() and not rows.sign:
            amplitudes[is_alone] -= every[is_alone] @ (amplitudes[~is_alone] @ every[~is_alone])
            vectors = [free[a:b] for a, b in pairwise(starts)]
        parts, loss = [amplitudes[a:b] for a, b in pairwise(starts)], loss_of(rows, found.curve)
        if not math.isfinite(loss) or any(has_no_amplitude(rows, group) for group in groups):
            loss = math.inf
        return Fit(loss, rates, groups, vectors, parts, found.curve, found.multiplier, found.roots)

    def greedy(self) -> Fit:
        """Add one mode at a time. An exact fit stops early, so that it has no spare mode."""
        rows, fit = self.rows, self.fit([])
        if len(set(rows.root_cell)) > 1:
            return self.descend(self.fit([self.axis.middle(interval) for interval in rows.root_cell]))
        while len(fit.rates) < len(rows.root_cell) and not self.is_nearly_exact(fit):
            if fit.rates and self.budget.with_grace().is_spent:
                break
            fit = self.descend(self.fit([*fit.rates, self._best_addition(fit, 0)], fit))
        return fit

    def from_random_starts(self) -> Iterator[Fit]:
        rng = np.random.default_rng(0)
        for _ in range(STARTS):
            if not self.budget.is_spent:
                yield self.descend(
                    self.fit([self.axis.middle(one, rng.random()) for one in self.rows.root_cell])
                )

    def descend(self, fit: Fit) -> Fit:
        self._last_step = self.steps + MAX_WORK * max(len(fit.rates), 1 + 7 * self.rows.is_any_rank)
        for _ in range(2 * MAX_MODES):
            fit = self._newton(fit)
            if self.is_nearly_exact(fit) or self._is_spent:
                break
            best = min((self.fit(rates, fit) for rates in self._ways_out(fit)), key=_loss, default=fit)
            if not best.loss < fit.loss * (1 - 1e-13) - self.noise:
                break
            fit = best
        return fit

    @property
    def _is_spent(self) -> bool:
        return self.steps > self._last_step or self.budget.is_spent

    def _newton(self, fit: Fit) -> Fit:
        for _ in range(MAX_STEPS):
            for rates in self._limits_nearby(fit):
                if (limit := self.fit(rates, fit)).loss <= fit.loss * (1 + 1e-14) + self.noise:
                    fit = limit
                    break
            steps, gain = self._step(fit)
            if not gain > 1e-14 * fit.loss + self.noise / 100 or self._is_spent:
                break
            for halvings in range(10):
                rates = list(fit.rates)
                for group, step in steps:
                    low, high = bounds_of(self.rows, group)
                    for j in group.modes:
                        rates[j] = clipped(float(group.rate) + step / 3**halvings, low, high)
                if (tried := self.fit(rates, fit)).loss < fit.loss:
                    break
            else:
                break
            fit = tried
        return fit

    def _step(self, fit: Fit) -> tuple[list[tuple[Group, float]], float]:
        """Return Newton's step for the rates that are free to move, and what it promises to gain."""
        n, rows = fit.multiplier, self.rows
        used = [part for part in zip(fit.groups, fit.vectors, fit.amplitudes, strict=True) if part[2].any()]
        count, start, free, slopes, bends, mixed = sum(len(part[1]) for part in used), 0, [], [], [], []
        for group, vectors, amplitudes in used:
            start += len(vectors)
            if group.is_limit or group.modes[0] < 0:
                continue
            lags, (low, high) = rows.lags(anchor_of(rows, group.rate)), bounds_of(rows, group)
            slope = amplitudes @ vectors * lags
            if group.rate != (high if n @ slope > 0 else low):
                free.append(group)
                slopes.append(slope)
                bends.append(n @ (slope * lags))
                mixed.append(np.zeros(count))
                mixed[-1][start - len(vectors) : start] = vectors @ (n * lags)
        if not free or not math.isfinite(fit.loss) or count > len(n):
            return [], 0
        roots = fit.roots.copy()
        if rows.restriction is not None and rows.restriction.side * (fit.curve[-1] - rows.y[-1]) > 0:
            roots[-1] = 0
        try:
            q, r = np.linalg.qr((np.vstack([part[1] for part in used]) * roots).T)
            weighted = np.array(slopes) * roots
            along, pulled = weighted @ q, np.linalg.solve(r.T, np.array(mixed).T)
            across = weighted - along @ q.T
            hessian = across @ across.T - np.diag(bends) + along @ pulled + pulled.T @ (along.T - pulled)
            scales = np.maximum(lengths(across), 1e-150)
            values, axes = np.linalg.eigh(hessian / np.outer(scales, scales))
        except np.linalg.LinAlgError:
            return [], 0
        gradient = np.array(slopes) @ n
        step = axes @ (gradient / scales @ axes / np.maximum(np.abs(values), 1e-15)) / scales
        gain = float(gradient @ step)
        step /= max(
            1, *(abs(s) / (0.7 * max(abs(float(g.rate)), 2)) for g, s in zip(free, step, strict=True))
        )
        return list(zip(free, step.tolist(), strict=True)), gain

    def _limits_nearby(self, fit: Fit) -> Iterator[list[Rate]]:
        """Yield the rates with close groups merged, or one moved to infinity, or to 0 beside the offset."""
        rows = self.rows
        groups = [
            (g, a) for g, a in zip(fit.groups, fit.amplitudes, strict=True) if a.any() and g.modes[0] >= 0
        ]
        moves: list[tuple[tuple[int, ...], Rate]] = []
        for (first, a), (second, b) in pairwise(groups):
            low, high = float(first.rate), float(second.rate)
            if high - low < 0.1 * max(min(abs(low), abs(high)), 1):
                pair = abs(a[0]), abs(b[0])
                share = (
                    pair[1] / sum(pair) if rows.sign else len(second.modes) / len(first.modes + second.modes)
                )
                rate = clipped(low + share * (high - low), rows.bounds(second.modes[-1])[0], math.inf)
                moves.append((first.modes + second.modes, min(rate, rows.bounds(first.modes[0])[1])))
        for group, _ in groups:
            if rows.has_offset and 0 < abs(float(group.rate)) < 0.1:
                moves.append((group.modes, 0.0))
            elif math.isfinite(group.rate) and self._is_far(group, fit):
                moves.append((group.modes, math.copysign(math.inf, group.rate)))
        for modes, rate in moves:
            if all(rows.bounds(j)[0] <= rate <= rows.bounds(j)[1] for j in modes):
                yield [rate if j in modes else old for j, old in enumerate(fit.rates)]

    def _is_far(self, group: Group, fit: Fit) -> bool:
        """Whether a group falls off fast after the rows that it could fit alone."""
        is_last = group.rate > 0
        count = sum(
            len(other.powers) for other in fit.groups if (float(other.rate) - group.rate) * group.rate >= 0
        )
        ends = self.rows.ends(self.rows.seen_by(group.modes[0]), is_last, count + 1)
        return len(ends) > count and abs(float(group.rate) * (ends[-1] - ends[-2])) > 1

    def _ways_out(self, fit: Fit) -> Iterator[list[Rate]]:
        """Yield the rates with a spare mode put to use, or with a limit undone."""
        rows, rates, used = self.rows, list(fit.rates), fit.used
        if rows.is_any_rank and len(used) < MAX_MODES:
            yield [*(rates[j] for j in used), self._best_addition(fit, 0)]
        for j in set(range(len(rates))) - set(used) if not rows.is_any_rank else ():
            yield [*rates[:j], self._best_addition(fit, j), *rates[j + 1 :]]
        for group in fit.groups[rows.has_offset :]:
            first, last = group.modes[0], group.modes[-1]
            if math.isinf(group.rate):
                side, most = math.copysign(1, group.rate), math.frexp(self.axis.edges[group.rate > 0])[1]
                moves = [{last if side < 0 else first: math.ldexp(side, k)} for k in range(2, most + 2)]
            elif group.is_limit or len(group.modes) > 1:
                rate, size = float(group.rate), max(abs(float(group.rate)), 2)
                moves = [{first: rate - d * size, last: rate + d * size} for d in (0.2, 0.03, 0.003)]
                moves += [{j: rate + d} for j, d in ((first, -0.03), (last, 0.03)) if group.is_limit]
            else:
                moves = []
            for move in moves:
                yield [clipped(move[j], *rows.bounds(j)) if j in move else old for j, old in enumerate(rates)]

    def _best_addition(self, fit: Fit, mode: int) -> Rate:
        """Return the rate on a grid whose mode would gain most, to first order."""
        rows, (low, high) = self.rows, self.rows.bounds(mode)
        grid = self.axis.grid(low, high, is_fine=bool(rows.sign and fit.rates))
        vectors = modes_at(rows, grid) * rows.seen_by(mode)
        slopes, vectors = vectors @ fit.multiplier, vectors * fit.roots
        used = [v for v, a in zip(fit.vectors, fit.amplitudes, strict=True) if a.any()]
        basis, sizes = (
            orthonormal(np.vstack([np.zeros((0, len(rows.y))), *used]) * fit.roots),
            lengths(vectors),
        )
        gains = slopes / (lengths(vectors - vectors @ basis.T @ basis) + 1e-6 * sizes + 1e-300)
        return grid[int(np.argmax(gains * rows.sign if rows.sign else np.abs(gains)))]


def _loss(fit: Fit) -> float:
    return fit.loss


def clipped(rate: Rate, low: Rate, high: Rate) -> Rate:
    return low if rate <= low else high if rate >= high else rate
