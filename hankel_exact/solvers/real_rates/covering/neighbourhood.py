"""A box of rates in which a stationary point is proved to be the only optimum, to all digits at once.

At the exact stationary point, the exponential sums of the multipliers have zeros of known orders at its
rates. So it is enough to bound their higher Taylor coefficients, and doubles can do that.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from hankel_exact.numbers.balls import bounds
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.real_rates.axis import Axis
from hankel_exact.solvers.real_rates.covering.bases import Basis, Member
from hankel_exact.solvers.real_rates.covering.controls import controls_of, expansion, pieces_of
from hankel_exact.solvers.real_rates.covering.duals import Duals, Motion, Moving, combined, motions
from hankel_exact.solvers.real_rates.covering.faces import face_of
from hankel_exact.solvers.real_rates.local.stationary import SPARE_BITS, BallFit, matrix_of
from hankel_exact.solvers.real_rates.local.terms import CONSTANT, anchor_of
from hankel_exact.solvers.real_rates.rows import OFFSET, Array, Cell, Interval, Rate

TERMS = 20
MAX_HALVINGS = 32
MAX_DEPTH = 24


class Touch(NamedTuple):
    """A rate at which the sums vanish, with `order` derivatives in all."""

    centre: Rate
    """Exact if it is pinned, and else the nearest double."""
    order: int
    group: int


class Neighbourhood:
    """Raises `Inconclusive` unless the proof succeeds. It is for the signs `pattern` in the basis `basis`."""

    def __init__(self, fit: BallFit, loss: arb, axis: Axis, budget: Budget) -> None:
        self.fit, self.loss, self._axis, self._budget = fit, loss, axis, budget
        self._rows = rows = fit.shape.rows
        self.duals = Duals(fit)
        self._duals, self._dual_sizes = self.duals.in_doubles()
        self._groups = {k: group for k, group in enumerate(fit.shape.groups) if group is not CONSTANT}
        self._faces = {
            k: face_of(fit.shape, g, list(map(float, fit.amplitudes[k]))) for k, g in self._groups.items()
        }
        used = {j for group in self._groups.values() for j in group.modes[: len(group.powers)]}
        spare = range(1) if rows.is_any_rank else set(range(len(rows.root_cell))) - used
        self.spare = {rows.bounds(j) for j in spare}
        """The ranges of the modes without an amplitude."""
        if self.spare and not rows.sign:
            raise Inconclusive("a mode of the best fit found has no amplitude")
        self.touches = list(self._touches())
        self.moving = list(self._moving())
        self.basis, self.pattern = self._basis()
        gram = np.array(list(map(float, self.duals.gram.entries()))).reshape(
            len(self._duals) - 1, -1 if fit.rates else 0
        )
        size = float(np.linalg.norm(self._duals[0] / np.maximum(rows.roots, 1e-150)))
        if not any(self._succeeds(motion) for motion in motions(self.moving, gram, size)):
            raise Inconclusive("the best fit found is not proved to be a strict local optimum")

    def _touches(self) -> Iterator[Touch]:
        shape = self.fit.shape
        for k, group in self._groups.items():
            is_free = k in shape.free
            yield Touch(float(self.fit.rates[k]) if is_free else group.rate, group.powers.stop + is_free, k)
        if self._rows.has_offset and not any(group.powers.start for group in self._groups.values()):
            yield Touch(0.0, 1, 0)

    def _moving(self) -> Iterator[Moving]:
        rows = self._rows
        for centre, order, k in self.touches:
            group, is_spare = self.fit.shape.groups[k], any(low <= centre <= high for low, high in self.spare)
            low, high = rows.bounds(group.modes[0])
            if group is CONSTANT or group.is_limit or len(group.powers) > 1 or is_spare or low == high:
                continue
            lags, amplitude = rows.lags(anchor_of(rows, centre)), float(self.fit.amplitudes[k][0])
            bends, sign = np.exp(float(centre) * lags) * lags**2 / 2, 1 if amplitude > 0 else -1
            curvature = sign * float(self._duals[0] @ bends) * (order == 2)
            unit = float(
                np.linalg.norm(bends * np.minimum(rows.roots, rows.roots[~rows.is_point].max(initial=0) or 1))
            )
            yield Moving(k, self.duals.starts[k], sign, abs(amplitude), curvature, unit, order == 2)

    def _basis(self) -> tuple[Basis, tuple[int, ...]]:
        rows, offset = self._rows, [(Member((OFFSET,)),)] * self._rows.has_offset
        if rows.sign:
            modes = range(len(rows.root_cell))
            return (*offset, *((Member((j,)),) for j in modes)), (rows.sign,) * len(modes)
        clusters = [face.members for face in self._faces.values()]
        is_joined = any(OFFSET in cluster[0].modes for cluster in clusters)
        return (*offset[is_joined:], *clusters), tuple(s for face in self._faces.values() for s in face.signs)

    def _succeeds(self, motion: Motion) -> bool:
        """Halve the radius that does most harm, until all inequalities hold."""
        self.motion, changes = motion, np.vstack([motion.linear, motion.quadratic])
        self._vectors = np.vstack([self._duals[:1], changes @ self._duals[1:]])
        self._sizes = np.vstack([self._dual_sizes[:1], np.abs(changes) @ self._dual_sizes[1:]])
        self.radii = {touch.group: self._first_radius(touch) for touch in self.touches}
        """For an infinite rate, the reciprocal of the rate from which on it holds."""
        halvings = dict.fromkeys(self.radii, 0)
        while (culprits := self._culprits()) is not None:
            self._budget.tick()
            for k in culprits:
                self.radii[k], halvings[k] = self.radii[k] / 2, halvings[k] + 1
            if not culprits or max(halvings.values()) > MAX_HALVINGS:
                return False
        return True

    def _first_radius(self, touch: Touch) -> float:
        centre = float(touch.centre)
        if math.isinf(centre):
            others = [
                abs(float(other.centre))
                for other in self.touches
                if other.centre * centre > 0 and other != touch
            ]
            return math.ldexp(1, -math.frexp(max([1.0, *(2 * other for other in others)]))[1])
        gaps = [abs(centre - float(other.centre)) for other in self.touches if other != touch]
        return math.ldexp(
            1, math.frexp(min([0.4 * max(abs(centre), 2), *(0.49 * gap for gap in gaps)]))[1] - 1
        )

    def interval(self, touch: Touch, share: float = 0.99) -> Interval:
        """Return rates near the touch, with ends of few digits. The share leaves room for its own error."""
        radius, centre = self.radii[touch.group], float(touch.centre)
        if math.isinf(centre):
            return (centre, -1 / radius) if centre < 0 else (1 / radius, centre)
        unit = radius / 32
        return math.ceil((centre - share * radius) / unit) * unit, math.floor(
            (centre + share * radius) / unit
        ) * unit

    def _range(self, touch: Touch) -> Interval:
        """Return the interval of a group's modes, within their bounds."""
        group, (low, high) = self.fit.shape.groups[touch.group], self.interval(touch)
        modes = group.modes[: len(group.powers)]
        return max(low, self._rows.bounds(modes[0])[0]), min(high, self._rows.bounds(modes[-1])[1])

    def _culprits(self) -> list[int] | None:
        """Return None if the proof holds, or else the groups whose radius might be to blame."""
        for touch in self.touches:
            if (face := self._faces.get(touch.group)) is not None:
                for member, sign in zip(face.members, face.signs, strict=False):
                    if (culprits := self._check(member, sign, self._range(touch), [touch])) is not None:
                        return culprits
        for low, high in self.spare:
            inside = sorted(touch for touch in self.touches if low <= touch.centre <= high)
            if (culprits := self._check(Member((0,)), self._rows.sign, (low, high), inside)) is not None:
                return culprits
        return None if self._is_objective_convex() else [mode.group for mode in self.moving]

    def _check(self, member: Member, sign: int, interval: Interval, touches: list[Touch]) -> list[int] | None:
        factor, (start, end) = sign * member.factor(self._rows), interval
        factor[self.duals.alone] = 0
        for touch in touches:
            low, high = self.interval(touch)
            if math.isinf(touch.centre):
                culprits = self._check_between(factor, max(low, start), min(high, end), [touch.group])
            else:
                culprits = self._check_touch(factor, touch, touch.order - len(member.nodes), interval)
            if culprits is not None:
                return culprits
            if start < low and (culprits := self._check_between(factor, start, low)) is not None:
                return culprits
            start = max(start, high)
        return self._check_between(factor, start, end) if start < end or not touches else None

    def _check_touch(self, factor: Array, touch: Touch, order: int, interval: Interval) -> list[int] | None:
        """Divide the inequality by x^order, and bound what is left for |x| ≤ 1."""
        if interval[0] == interval[1] == touch.centre:
            return None
        side = (touch.centre == interval[0]) - (touch.centre == interval[1])
        if order % 2 and (not side or touch.group in self.fit.shape.free):
            return []
        radius, count = self.radii[touch.group], len(self.moving)
        anchor = anchor_of(self._rows, touch.centre)
        coefficients, error = expansion(self._rows, factor, float(touch.centre), radius, TERMS, anchor)
        sums, errors = self._vectors @ coefficients.T, 2 * self._sizes @ error
        own, harms = sums[0, order:].copy(), {touch.group: errors[0]}
        for k, mode in enumerate(self.moving):
            rho, h, f, (h_error, f_error) = (
                self.radii[mode.group],
                sums[1 + k],
                sums[1 + count + k],
                errors[1 + k :: count],
            )
            if mode.group == touch.group:
                own = np.append(own, [0, 0])
                own[: TERMS - order + 1] += rho * h[order - 1 :]
                own[2 - order :] += rho**2 * f
                harms[touch.group] += rho * h_error + rho**2 * f_error
            elif any(
                self.motion.is_coupled[k, j] and m.group == touch.group for j, m in enumerate(self.moving)
            ):
                depth = -f[0] - np.abs(f[1:]).sum() - f_error
                harms[touch.group] += (
                    (np.abs(h[1:]).sum() + h_error) ** 2 / (4 * depth) if depth > 0 else math.inf
                )
            else:
                harms[mode.group] = rho * (np.abs(h[order:]).sum() + h_error) + rho**2 * (
                    np.abs(f[order:]).sum() + f_error
                )
        harms[touch.group] += np.abs(own[1:]).sum()
        lead = own[0] * (side if order % 2 else 1)
        if lead + 1.01 * sum(harms.values()) < 0:
            return None
        return [max(harms, key=harms.__getitem__)] if lead < 0 else []

    def _check_between(
        self, factor: Array, low: Rate, high: Rate, own: Sequence[int] = ()
    ) -> list[int] | None:
        """Away from the touches. If the residual's sum fails, the groups `own` are to blame."""
        radii = np.array([self.radii[mode.group] for mode in self.moving])
        waiting = [(*piece, 0) for piece in pieces_of(self._axis, (low, high))]
        while waiting:
            self._budget.tick()
            start, end, level = waiting.pop()
            controls = controls_of(self._rows, factor, start, end)
            sums, errors = self._vectors @ controls.vectors.T, 2 * self._sizes @ controls.errors.T
            harms = np.append(radii, radii**2)[:, None] * (np.abs(sums[1:]) + errors[1:])
            if (excess := sums[0] + 1.01 * (harms.sum(axis=0) + errors[0])).max(initial=-1) < 0:
                continue
            is_finite = math.isfinite(start + end)
            if level > 1 and self.moving and (sums[0] + 2 * errors[0] < 0).all():
                return [self.moving[int(harms[:, excess.argmax()].argmax()) % len(radii)].group]
            if level >= MAX_DEPTH or (is_finite and not max(sums[0, 0], sums[0, -1]) < 0):
                return list(own)
            middle = (start + end) / 2 if is_finite else 2 * (end if math.isinf(start) else start)
            waiting += [(start, middle, level + 1), (middle, end, level + 1)]
        return None

    def _is_objective_convex(self) -> bool:
        """Decide positively that the dual objective grows in every direction of δ."""
        rows, count = self._rows, len(self.moving)
        radii = np.array([self.radii[mode.group] for mode in self.moving])
        scales, stretch = np.append(radii, radii**2), 1.0
        if rows.is_poisson:  # The multipliers must stay where the deviance's conjugate is finite.
            room = rows.w + self._duals[0] - 1e-12 * (rows.w + self._dual_sizes[0])
            is_bounded = ~rows.is_point & (rows.y > 0)
            is_bounded[[row for row in self.fit.shape.met if not rows.is_point[row]]] = True
            shares = (1.01 * scales @ self._sizes[1:])[is_bounded] / room[is_bounded]
            if not ((room[is_bounded] > 0) & (shares < 0.5)).all():
                return False
            stretch = 1 / (1 - float(shares.max(initial=0)))
        self.looseness = Fraction(0)
        """Bounds δ² per unit of loss."""
        if not count:
            return True
        with working_precision(self.fit.bits + SPARE_BITS):
            changes = np.vstack([self.motion.linear, self.motion.quadratic]) * scales[:, None]
            gram = combined(changes, combined(changes, self.duals.gram).transpose()) * (1.001 * stretch)
            norms = [gram[k, k].abs_upper().sqrt() for k in range(2 * count)]
            form = matrix_of([[-gram[k, j] for j in range(count)] for k in range(count)], count)
            for k in range(count):
                form[k, k] += sum(
                    2 * arb(changes[count + k, m.term]) * self.fit.amplitudes[m.group][0] for m in self.moving
                )
                form[k, k] -= (norms[k] + norms[count + k]) * sum(norms[count:]) + norms[count + k] * sum(
                    norms[:count]
                )
            lines = form.tolist()
            if not all(matrix_of([line[:k] for line in lines[:k]], k).det() > 0 for k in range(1, count + 1)):
                return False
            inverse = form.inv()
            self.looseness = max(bounds(inverse[k, k] * radii[k] ** 2)[1] for k in range(count))
        return True

    @cached_property
    def box(self) -> list[list[Interval]]:
        """Return for each mode the intervals in which it may lie."""
        ranges = {touch.group: self._range(touch) for touch in self.touches if touch.group in self._faces}
        moving = {mode.group for mode in self.moving}
        shared = [*self.spare, *(interval for k, interval in ranges.items() if k not in moving)]
        box = [shared] * len(self._rows.root_cell)
        for k, group in self._groups.items():
            for j in group.modes[: len(group.powers)] if k in moving or not self.spare else ():
                box[j] = [ranges[k]]
        return box

    def holds(self, cell: Cell) -> bool:
        return all(
            any(a <= low and high <= b for a, b in allowed)
            for (low, high), allowed in zip(cell, self.box, strict=True)
        )

    def faces_in(self, cell: Cell) -> dict[int, Rate]:
        """If the cell holds the optimum, return a face of the box in each interval that reaches beyond."""
        centres = {
            j: t.centre for t in self.touches if t.group in self._faces for j in self._groups[t.group].modes
        }
        if not all(
            cell[j][0] <= centre <= cell[j][1] for j, centre in centres.items() if not self._rows.is_any_rank
        ):
            return {}
        return {
            j: end
            for j, ((low, high), allowed) in enumerate(zip(cell, self.box, strict=True))
            if not any(a <= low and high <= b for a, b in allowed)
            for interval in allowed
            for end in interval
            if low < end < high
        }
