"""Standard errors as NIST and R's nls define them: the roots of the diagonal of s²·(JᵀWJ)⁻¹.

J holds the fit's derivatives at the optimum, and s² is the squared error over the degrees of freedom.
"""

import contextlib
import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.enclosure import Infinity
from hankel_exact.problems.problem import Problem
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution
from hankel_exact.results.statistics.linearised import linearised, logarithm, stacked

_LEAST_SINGULAR_VALUE = 1e-10
"""Below it, for columns of length 1, doubles give fewer than six digits."""


def with_standard_errors(problem: Problem, solution: Solution, error: Fraction) -> Solution:
    """Return the solution, able to compute its standard errors when they are asked for."""
    table = _Table(problem, solution, error)
    modes = tuple(replace(mode, _standard_errors=_Row(table, k)) for k, mode in enumerate(solution.modes))
    return replace(solution, modes=modes, _standard_errors=_Row(table, None))


@dataclass(frozen=True)
class _Row:
    table: "_Table"
    number: int | None

    def __call__(self) -> dict[str, float]:
        return dict(self.table.rows.get(self.number, {}))


@dataclass(frozen=True)
class _Table:
    problem: Problem
    solution: Solution
    error: Fraction

    @cached_property
    def rows(self) -> dict[int | None, dict[str, float]]:
        """Empty without a degree of freedom, and where the parameters are not all determined."""
        modes = self.solution.modes
        if any(mode.power or mode.rate is None for mode in modes):
            return {}
        with contextlib.suppress(OverflowError):
            return self._computed()
        return {}

    def _computed(self) -> dict[int | None, dict[str, float]]:
        fit = linearised(self.problem, self.solution)
        if fit is None:
            return {}
        jacobian = np.column_stack([stacked(column) for column in fit.derivatives.values()])
        freedom, lengths = len(jacobian) - jacobian.shape[1], np.linalg.norm(jacobian, axis=0)
        if freedom <= 0 or not lengths.all():
            return {}
        _, values, vectors = np.linalg.svd(np.linalg.qr(jacobian / lengths, mode="r"))
        if values[-1] < _LEAST_SINGULAR_VALUE:
            return {}
        noise = math.sqrt(self.error**2 / (fit.scale**2 * fit.weight_scale * freedom))
        spreads = noise * np.linalg.norm(vectors / values[:, None], axis=0) / lengths
        found = dict(zip(fit.derivatives, spreads.tolist(), strict=True))
        rows: dict[int | None, dict[str, float]] = {}
        if (None, "offset") in found:
            rows[None] = {"offset": float(Fraction(found[None, "offset"]) * fit.scale)}
        for number, mode in enumerate(self.solution.modes):
            source = number if (number, "size") in found else self._conjugate(mode)
            own = {name: value for (owner, name), value in found.items() if owner == source}
            rows[number] = _in_user_terms(mode, own, fit.span)
        return rows

    def _conjugate(self, mode: Mode) -> int:
        modes = self.solution.modes
        return min(range(len(modes)), key=lambda k: abs(_log_z(modes[k]) - _log_z(mode).conjugate()))


def _log_z(mode: Mode) -> complex:
    return math.inf if isinstance(mode.z, Infinity) else logarithm(mode.z)


def _in_user_terms(mode: Mode, spreads: dict[str, float], span: Fraction) -> dict[str, float]:
    rate = Fraction(spreads["rate"]) / abs(span)
    row = {"amplitude": spreads["size"] * math.exp(logarithm(mode.amplitude).real), "rate": float(rate)}
    for name in ("half_life", "doubling_time", "time_constant"):
        if (time := getattr(mode, name)) is not None and mode.rate is not None:
            row[name] = float(time.midpoint * rate / abs(mode.rate.midpoint))
    if "angle" in spreads:
        row |= {
            "frequency": float(Fraction(spreads["angle"] / math.tau) / abs(span)),
            "phase": spreads["phase"],
        }
    return row
