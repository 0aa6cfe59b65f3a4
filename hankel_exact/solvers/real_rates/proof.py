"""Certificates of the sign rule. docs/mathematics/signs.md specifies them."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import arb

from hankel_exact.numbers.balls import binary_exponent, midpoint, power_of_two, scaled_integer
from hankel_exact.numbers.decimals import fraction_text, integer_text
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.model import bounds_data
from hankel_exact.solvers.core.certificates import Claim, assemble
from hankel_exact.solvers.core.outcome import Data
from hankel_exact.solvers.real_rates.covering.duals import Duals, combined
from hankel_exact.solvers.real_rates.covering.hints import Hint
from hankel_exact.solvers.real_rates.covering.neighbourhood import Neighbourhood
from hankel_exact.solvers.real_rates.covering.tree import Node
from hankel_exact.solvers.real_rates.local.stationary import SPARE_BITS, BallFit
from hankel_exact.solvers.real_rates.local.terms import CONSTANT
from hankel_exact.solvers.real_rates.rows import OFFSET, Rows
from hankel_exact.solvers.real_rates.witness import rate_text, time_text


class Writer:
    """`fits` holds each neighbourhood's optimum to the claim's precision."""

    def __init__(self, rows: Rows, fits: dict[Neighbourhood, BallFit]) -> None:
        self._rows, self._fits = rows, fits
        self._indices: dict[Hint | Neighbourhood, str] = {}
        self._unit = rows.loss_unit / rows.value_unit

    def certificate(self, claim: Claim, witness: Data, trees: dict[str, Node | None], extra: Data) -> Data:
        problem = self._rows.problem
        written = {name: self._node(tree) for name, tree in trees.items()}
        hints = [
            self._hint(hint) if isinstance(hint, Hint) else self._moving_hint(hint) for hint in self._indices
        ]
        data = assemble(problem, claim, witness, {"method": "signs", "hints": hints, **written}, version=3)
        limits = self._rows.limits
        data["problem"] |= {
            "rank": str(problem.model.asked_rank),
            "rates": [list(bounds_data(pair).values()) for pair in limits.bounds],
            "amplitudes": limits.amplitudes or "any",
            "through": limits.to_dict()["through"],
            "loss": problem.loss,
        }
        data["claim"] |= extra
        return data

    def _node(self, node: Node | None) -> Data | None:
        if node is None:
            return None
        children = list(map(self._node, node.children))
        if node.branching == "ends":
            return {"ends": children}
        if node.branching == "sign":
            return dict(zip(("positive", "negative"), children, strict=True))
        if node.branching is not None:
            mode, rate = node.branching
            return {
                "mode": str(mode),
                "at": rate_text(self._rows, rate),
                "below": children[0],
                "above": children[1],
            }
        clusters = [
            [
                {
                    "modes": ["offset" if mode == OFFSET else str(mode) for mode in member.modes],
                    "nodes": [time_text(self._rows, time) for time in member.nodes],
                }
                for member in cluster
            ]
            for cluster in node.basis
        ]
        indices = [self._indices.setdefault(hint, str(len(self._indices))) for hint in node.hints]
        return {"clusters": clusters, "hints": indices}

    def _hint(self, hint: Hint) -> Data:
        count, restriction = len(self._rows.ticks), hint.rows.restriction
        entries = hint.vector[:count].copy()
        entries[list(hint.pivots)] = 0
        ratios = [entry.as_integer_ratio() for entry in entries.tolist()]
        bottom = max(denominator for _, denominator in ratios)
        values = [numerator * (bottom // denominator) for numerator, denominator in ratios]
        multiplier = Fraction(0 if restriction is None else hint.vector[-1])
        seen = (
            [(multiplier * bottom, restriction.time)]
            if restriction and restriction.quantity != "amplitude"
            else []
        )
        data: Data = {"vector": self._vector(values, self._unit / bottom, hint.pivots, seen)}
        return data | ({"multiplier": fraction_text(multiplier * self._unit)} if multiplier else {})

    def _vector(
        self,
        values: list[int],
        scale: Fraction,
        pivots: Sequence[int],
        more: Sequence[tuple[Fraction, Fraction]] = (),
    ) -> Data:
        """Set the pivots so that as many moments vanish, together with `more` entries and their times."""
        rows, entries = self._rows, list[int | Fraction](values)
        for pivot in pivots:
            entries[pivot] = 0
        if len(pivots) == 2:
            first, second = (rows.ticks[pivot] for pivot in pivots)
            moment = sum(entry * (tick - first) for entry, tick in zip(entries, rows.ticks, strict=True))
            moment += sum(entry * (time / rows.tick - first) for entry, time in more)
            entries[pivots[1]] = -Fraction(moment) / (second - first)
        if pivots:
            entries[pivots[0]] = -sum(entries) - sum(entry for entry, _ in more)
        texts = (fraction_text(x) if isinstance(x, Fraction) else integer_text(x) for x in entries)
        return {"scale": fraction_text(scale), "values": " ".join(texts)}

    def _moving_hint(self, neighbourhood: Neighbourhood) -> Data:
        """The residual is lowered by a trifle at each touch, since rounding would spoil its zeros."""
        rows, fit = self._rows, self._fits[neighbourhood]
        duals, motion = neighbourhood.duals if fit is neighbourhood.fit else Duals(fit), neighbourhood.motion
        lowering, moments = np.zeros(duals.gram.nrows()), int(rows.has_offset)
        for group, start, amplitudes in zip(fit.shape.groups, duals.starts, fit.amplitudes, strict=True):
            if group.powers.start and rows.sign:
                moments = 2
            elif group is not CONSTANT and math.isfinite(group.rate):
                sign = 1 if amplitudes[-1] > 0 else -1
                lowering[start] = sign * 1e-6  # For the member of a triple rate that has no node.
                lowering[start + len(amplitudes) - 1] = sign
        usable = rows.roots.copy()
        usable[duals.alone] = 0
        pivots = rows.pivots(usable, moments)
        bits = fit.bits + 24 + max(-math.frexp(float(rows.roots[rows.roots > 0].min()))[1], 0)
        with working_precision(fit.bits + 2 * SPARE_BITS):
            changes = np.vstack([-lowering, motion.linear, motion.quadratic])
            trifle, *vectors = combined(
                np.hstack([np.zeros((len(changes), 1)), changes]), duals.vectors
            ).tolist()
            size = sum((abs(a) for part in fit.amplitudes for a in part), arb(1))
            shift = SPARE_BITS * 7 // 8 - fit.bits - binary_exponent(size)
            residual = [n + one * power_of_two(shift) for n, one in zip(duals.residual, trifle, strict=True)]

        def vector(entries: list[object], power: int) -> Data:
            scale = self._unit * rows.time_unit**power / 2**bits
            return self._vector([scaled_integer(entry, bits) for entry in entries], scale, pivots)

        centres = {
            touch.group: midpoint(fit.rates[touch.group]) if touch.group in fit.shape.free else touch.centre
            for touch in neighbourhood.touches
        }
        moving = [
            {
                "mode": str(fit.shape.groups[mode.group].modes[0]),
                "centre": rate_text(rows, centres[mode.group]),
                "radius": rate_text(rows, neighbourhood.radii[mode.group]),
                "linear": vector(vectors[k], 1),
                "quadratic": vector(vectors[len(neighbourhood.moving) + k], 2),
            }
            for k, mode in enumerate(neighbourhood.moving)
        ]
        touches = [rate_text(rows, centre) for centre in sorted(centres.values()) if math.isfinite(centre)]
        return {"vector": vector(residual, 0), "touches": touches} | ({"moving": moving} if moving else {})
