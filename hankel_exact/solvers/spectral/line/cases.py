"""The three cases on the real line: each by ball arithmetic, and by elimination where that leaves a doubt."""

from collections.abc import Callable
from contextlib import suppress

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.signs import sign_on_plane
from hankel_exact.numbers.precision import working_precision
from hankel_exact.results.result import SolutionSet
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.cases.zero import zero_alone
from hankel_exact.solvers.spectral.exact.eigenspaces import sigma_1_margin
from hankel_exact.solvers.spectral.exact.elimination import (
    Eliminated,
    above_by_algebra,
    enclosed,
    sigma_1_by_algebra,
)
from hankel_exact.solvers.spectral.line.bisection import Bisection
from hankel_exact.solvers.spectral.line.direct import direct
from hankel_exact.solvers.spectral.line.sigma_1 import guard_bits, sigma_1_points
from hankel_exact.solvers.spectral.line.zero import Ties
from hankel_exact.solvers.spectral.linear.resolvent import NONE
from hankel_exact.solvers.spectral.local.amplitudes import Forms, forms_at
from hankel_exact.solvers.spectral.optimum import ExactPoint, Kind, SpectralOptimum
from hankel_exact.solvers.spectral.workspace import Workspace

EARLY_RESOLUTION, FULL_RESOLUTION = 10, 60
"""Bits of bisection before elimination is tried, and before the search gives up."""


class Line:
    def __init__(self, space: Workspace) -> None:
        self._space = space
        self._ties: Ties | None = None
        self._eliminated: Eliminated | None = None
        self._misses_sigma_1 = False
        self.bisection: Bisection | None = None

    def optimum(self, bits: int) -> SpectralOptimum:
        space = self._space
        if space.exact.top_count > 1:
            with suppress(Inconclusive):
                self._ties = self._ties or Ties(space.curves, space.budget.tick)
                return self._enclosed(self._ties.optimum, bits)
            return zero_alone(space, bits)
        if self._eliminated is not None:
            return self._enclosed(self._eliminated, bits)
        self._misses_sigma_1 |= not space.exact.second_count
        return (None if self._misses_sigma_1 else self._at_sigma_1(bits)) or self._above(bits)

    def _at_sigma_1(self, bits: int) -> SpectralOptimum | None:
        space, exact = self._space, self._space.exact
        space.budget.report("testing the second singular value")
        for precision in (bits, 2 * bits + 4 * exact.exponent):
            found = sigma_1_points(exact, precision, space.budget.share(0.5))
            if found is not None and not found[1]:
                self._misses_sigma_1 = not found[0]
                return self._at("sigma_1", exact.second, found[0], "finite", bits) if found[0] else None
        try:
            optimum = self._by_elimination(sigma_1_by_algebra, bits)
        except Inconclusive:
            if found is None or not found[0]:
                return None  # A proof above σ₁, if one is found, decides this too.
            return self._at("sigma_1", exact.second, found[0] + found[1], "unresolved", bits)
        self._misses_sigma_1 = optimum is None
        return optimum

    def _above(self, bits: int) -> SpectralOptimum:
        self._space.budget.report("descending to the least error")
        self.bisection, found = self.bisection or Bisection(self._space), None
        with suppress(Inconclusive):
            found = self.bisection.optimum(bits, EARLY_RESOLUTION)
        if self._misses_sigma_1 and (found is None or found.solution_set == "unresolved"):
            with suppress(Inconclusive):
                found = self._by_elimination(above_by_algebra, bits)
        return found or self.bisection.optimum(bits, FULL_RESOLUTION)

    def _by_elimination(self, method: Callable[..., Eliminated | None], bits: int) -> SpectralOptimum | None:
        self._space.budget.report("solving by exact algebra")
        self._eliminated = method(self._space.curves, self._space.budget.share(0.6).tick)
        return None if self._eliminated is None else self._enclosed(self._eliminated, bits)

    def _enclosed(self, found: Eliminated, bits: int) -> SpectralOptimum:
        points = [enclosed(z, bits) for z in found.points]
        return self._at(found.kind, found.value, points, found.solution_set, bits, found.points)

    def _at(
        self,
        kind: Kind,
        value: Algebraic,
        points: list[ProjectivePoint],
        solution_set: SolutionSet,
        bits: int,
        exact_points: list[ExactPoint] | None = None,
    ) -> SpectralOptimum:
        """Find the amplitudes, where the least squared error is known exactly."""
        exact, known = self._space.exact, exact_points or [None] * len(points)
        if self._ties is not None:
            with working_precision(bits):
                amplitudes = [self._ties.amplitudes(*pair, bits) for pair in zip(known, points, strict=True)]
        else:
            if kind == "sigma_1":
                bits, skipped = bits + guard_bits(exact), range(1, 1 + exact.second_count)
            else:
                bits, skipped = bits + 3 * exact.bits_from_spectrum(value) + 128, NONE
            with working_precision(bits):
                forms = forms_at(direct(exact), points, value.ball(bits), bits, True, skipped)
                amplitudes = [
                    each.disc(value.ball(bits))
                    if skipped and not self._is_pinched(each, point, z)
                    else each.single()
                    for each, point, z in zip(forms, points, known, strict=True)
                ]
        optimum = SpectralOptimum(
            kind=kind,
            value=value.ball(bits),
            points=points,
            amplitudes=amplitudes,
            solution_set=solution_set,
            exact_points=exact_points,
        )
        return self._space.with_exact_value(optimum, value)

    def _is_pinched(self, forms: Forms, point: ProjectivePoint, z: Algebraic | None) -> bool:
        """Decide positively that f is zero at a z that attains σ₁, which leaves one amplitude."""
        exact = self._space.exact
        if all(f > 0 for f in forms.margins):
            return False
        if point.rational is not None:
            return sigma_1_margin(exact, point.is_reversed, point.rational) == 0
        return z is not None and any(
            sign_on_plane(form.derivative(1), z, exact.second) == 0 for form, _ in self._space.curves.forms
        )
