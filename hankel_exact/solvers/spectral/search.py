"""The optimum, by the cheapest method that proves it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import ldexp

from flint import arb

from hankel_exact.numbers.balls import power_of_two
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.cases.above import above
from hankel_exact.solvers.spectral.cases.incomplete import (
    first_bounds,
    with_bound,
    with_doubles,
    with_fit,
    with_singular_values,
)
from hankel_exact.solvers.spectral.cases.sigma_1 import exact_sigma_1, simple_sigma_1
from hankel_exact.solvers.spectral.cases.zero import tied
from hankel_exact.solvers.spectral.covering.branch_and_bound import BranchAndBound
from hankel_exact.solvers.spectral.covering.branches import Branches
from hankel_exact.solvers.spectral.exact.closed_forms import exact_fit
from hankel_exact.solvers.spectral.exact.eigenvalues import ZERO
from hankel_exact.solvers.spectral.line.cases import Line
from hankel_exact.solvers.spectral.line.direct import direct
from hankel_exact.solvers.spectral.linear.decompositions import deflated, in_balls
from hankel_exact.solvers.spectral.linear.resolvent import TOO_NEAR
from hankel_exact.solvers.spectral.linear.spectrum import Spectrum
from hankel_exact.solvers.spectral.optimum import SpectralOptimum
from hankel_exact.solvers.spectral.workspace import Workspace

MAX_BALL_WORK = 10**9
"""Bound on side³ · bits, for a decomposition in balls."""
MIN_SIDE_FOR_DOUBLES = 16
"""Below it the line is as fast as doubles on ordinary input, and much faster on degenerate input."""


class Search:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.space = Workspace(problem, budget)
        self._line = Line(self.space)
        self.is_small = self._is_on_line = self.space.has_line and max(problem.shape) < MIN_SIDE_FOR_DOUBLES
        self._spectra: list[Spectrum] = []
        self._cover: BranchAndBound | None = None

    def optimum(self, bits: int, needs_cover: bool = False) -> SpectralOptimum:
        """Give z to about this many fractional bits, and error and c to no fewer, or raise `Inconclusive`.

        A certificate that locates needs the covering in doubles, however hard it is to close.
        """
        if (found := self._without_error(bits)) is not None:
            return found
        if needs_cover or not self.space.has_line:
            return self._by_branch_and_bound(bits, True)
        if not self._is_on_line:
            with suppress(Inconclusive):
                if (found := self._by_branch_and_bound(bits, False)).solution_set == "finite":
                    return found
            self._is_on_line = True
        return self._line.optimum(bits)

    def bounds(self, bits: int) -> SpectralOptimum:
        """Return what the search has proved so far."""
        space, cover = self.space, self._cover
        found = first_bounds(space)
        [start] = found.points
        # Only version 1 proves the bounds of bisection, and for a larger matrix that is slow to write.
        bisection = self._line.bisection if self.is_small or not space.budget.is_timed else None
        if bisection is not None:
            resolvents = direct(space.exact)
            found = with_singular_values(found, resolvents[0], bits)
            found = found if bisection.missed is None else with_bound(found, bisection.missed)
            if bisection.incumbent is not None:
                found = with_fit(space, found, resolvents, *bisection.incumbent)
        with suppress(Inconclusive):
            spectra = cover.branches.spectra if cover else self._spectra or space.spectra
            found = with_doubles(space, with_singular_values(found, spectra[0], bits), spectra, cover, start)
            return found if bisection else replace(found, spectra=spectra)
        return found

    def _without_error(self, bits: int) -> SpectralOptimum | None:
        zero = SpectralOptimum(
            kind="zero",
            value=arb(0),
            points=[],
            solution_set="finite",
            rational_value=Fraction(0),
            exact_value=lambda: ZERO,
        )
        if not self.space.grams.branches[0].doubles.any():
            return zero
        with working_precision(bits):
            fit = exact_fit(self.space.grams)
        return fit and replace(zero, kind="exact", points=[fit[0]], amplitudes=[fit[1]])

    def _by_branch_and_bound(self, bits: int, is_thorough: bool) -> SpectralOptimum:
        """Unless it is thorough, it takes no decomposition in balls, and no exact eigenspace."""
        cause = Inconclusive(TOO_NEAR)
        for spectra in self._decompositions(bits, is_thorough):
            self._spectra = spectra
            try:
                return replace(self._certified(spectra, bits, is_thorough), spectra=spectra)
            except Inconclusive as failure:
                cause = failure
            self.space.budget.tick()
            if self._is_degenerate():
                break
        raise cause

    def _decompositions(self, bits: int, is_thorough: bool) -> Iterator[list[Spectrum]]:
        size, budget = max(self.space.grams.shape), self.space.budget
        self._spectra = self._spectra or self.space.spectra
        if bits > 1000 + 150 * size:  # Corrections in doubles would take too many steps.
            self._spectra = [in_balls(spectrum, bits) for spectrum in self._spectra]
        first = self._spectra[0]
        # The error of doubles counts against σ₀², and costs most where σ₁ is far less.
        is_graded = first.leading is None and first.values[0] > 2**6 * first.values[1]
        if not (is_graded and first.values[1] < 2**24 * first.error):
            yield self._spectra
        if is_graded:
            with suppress(Inconclusive):
                yield [deflated(spectrum) for spectrum in self._spectra]
        precision, most = 128, min(MAX_BALL_WORK // size**3, 8 * first.gram.exponent + 512)
        while is_thorough and precision <= most:
            if self._spectra[0].error > self._spectra[0].values[1] * power_of_two(8 - precision):
                budget.report("refining the singular vectors")
                yield [in_balls(spectrum, precision) for spectrum in self._spectra]
            precision *= 2

    def _is_degenerate(self) -> bool:
        """Whether the last covering failed although its threshold stood far clear of all errors."""
        cover = self._cover
        is_last = cover is not None and cover.branches.spectra is self._spectra
        return bool(cover and is_last and cover.excess > 2**40 * cover.branches.least_excess + ldexp(1, -70))

    def _certified(self, spectra: list[Spectrum], bits: int, is_thorough: bool) -> SpectralOptimum:
        space = self.space
        try:
            branches = Branches(space.grams, spectra)
        except Inconclusive:
            if not space.is_real and space.exact.top_count > 1:
                return tied(space, spectra, bits)
            raise
        try:
            if (found := simple_sigma_1(space, branches, bits)) is not None:
                return found
            self._cover = BranchAndBound(branches, None, space.budget)
            return above(space, self._cover, bits)
        except Inconclusive:
            if not is_thorough or (found := exact_sigma_1(space, branches, bits)) is None:
                raise
            return found
