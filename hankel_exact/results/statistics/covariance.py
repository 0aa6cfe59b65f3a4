"""The covariance of a fit's parameters as NIST and R's nls define it: s²·(JᵀWJ)⁻¹.

J holds the fit's derivatives at the optimum. s² is the loss over the degrees of freedom, or 1 where the size
of the noise is known. A rate on a bound is held there, and points to pass restrict J to its null space.
"""

import contextlib
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.enclosure import Infinity, RealNumber
from hankel_exact.problems.problem import Problem
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution
from hankel_exact.results.statistics.linearised import Array, Key, Linearised, linearised, logarithm, stacked

_LEAST_SINGULAR_VALUE = 1e-10
"""Below it, for columns of length 1, doubles give fewer than six digits."""


@dataclass(frozen=True)
class Covariance:
    problem: Problem
    solution: Solution
    """With its amplitudes at the start."""
    loss: Fraction

    def attached_to(self, solution: Solution) -> Solution:
        """Return the solution, able to compute its standard errors when they are asked for."""
        if len(solution.modes) != len(self.solution.modes):
            return solution
        errors = [partial(self.standard_errors, number) for number in range(len(solution.modes))]
        modes = (
            replace(mode, _standard_errors=own) for mode, own in zip(solution.modes, errors, strict=True)
        )
        return replace(solution, modes=tuple(modes), _standard_errors=partial(self.standard_errors, None))

    @cached_property
    def factor(self) -> dict[Key, Array]:
        """For each parameter a row of L, where the covariance is L·Lᵀ.

        Empty without an estimate of the noise, and where the parameters are not all determined.
        """
        if not any(mode.power or mode.rate is None for mode in self.solution.modes):
            with contextlib.suppress(OverflowError), np.errstate(all="ignore"):
                if fit := linearised(self.problem, self.solution):
                    return self._in_user_terms(self._scaled_factor(fit), fit)
        return {}

    def _scaled_factor(self, fit: Linearised) -> dict[Key, Array]:
        jacobian = np.column_stack([stacked(column) for column in fit.derivatives.values()])
        lengths, is_known = np.linalg.norm(jacobian, axis=0), self.problem.noise.is_known
        freedom = self.problem.sample_count - self.problem.model.parameter_count(len(self.solution.modes))
        if (freedom <= 0 and not is_known) or not lengths.all():
            return {}
        free = np.linalg.svd(fit.constraints / lengths)[2][len(fit.constraints) :].T
        if not 0 < free.shape[1] <= len(jacobian):
            return {}
        _, values, vectors = np.linalg.svd(np.linalg.qr(jacobian / lengths @ free, mode="r"))
        if values[-1] < _LEAST_SINGULAR_VALUE:
            return {}
        noise = math.sqrt((1 if is_known else self.loss / freedom) / (fit.scale**2 * fit.weight_scale))
        return dict(zip(fit.derivatives, noise * free @ (vectors.T / values) / lengths[:, None], strict=True))

    def _in_user_terms(self, rows: dict[Key, Array], fit: Linearised) -> dict[Key, Array]:
        """The amplitude's logarithm and the phase move with the origin, by the rate and the angle."""
        shift, span = float(self.problem.timeline.origin / fit.span), float(fit.span)
        found: dict[Key, Array] = {}
        for (number, name), row in rows.items():
            if number is None:
                found[number, name] = row * float(fit.scale)
            elif name == "size":
                mode = self.solution.modes[number]
                size = math.exp(
                    logarithm(mode.amplitude).real + float(_rate(mode) * self.problem.timeline.origin)
                )
                size *= -1 if (number, "phase") not in rows and mode.amplitude.real.upper < 0 else 1
                moved = row + shift * rows.get((number, "rate"), 0)
                # A point to pass at the origin fixes the amplitude, and leaves only rounding.
                found[number, "amplitude"] = size * moved * (math.hypot(*moved) > 1e-12 * math.hypot(*row))
            elif name == "phase":
                found[number, name] = row + shift * rows[number, "angle"]
            elif name == "angle":
                found[number, "frequency"] = row / (math.tau * span)
            else:
                found[number, name] = row / span
        return found

    def standard_errors(self, number: int | None) -> dict[str, float]:
        """Return those of a mode, or for None that of the offset."""
        if not self.factor:
            return {}
        source = number if number is None or (number, "amplitude") in self.factor else self._conjugate(number)
        errors = {name: math.hypot(*row) for (owner, name), row in self.factor.items() if owner == source}
        if number is not None and "rate" in errors:
            mode = self.solution.modes[number]
            for name in ("half_life", "doubling_time", "time_constant"):
                if (time := getattr(mode, name)) is not None:
                    errors[name] = float(time) * errors["rate"] / abs(float(_rate(mode)))
        return errors

    def _conjugate(self, number: int) -> int:
        logs = [
            math.inf if isinstance(mode.z, Infinity) else logarithm(mode.z) for mode in self.solution.modes
        ]
        return min(range(len(logs)), key=lambda k: abs(logs[k] - logs[number].conjugate()))


def _rate(mode: Mode) -> Fraction:
    return mode.rate.midpoint if isinstance(mode.rate, RealNumber) else Fraction(0)
