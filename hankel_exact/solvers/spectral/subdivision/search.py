"""The optimum, from the cheapest decomposition that settles it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

from flint import arb

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.balls import power_of_two
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.subdivision.cases.above import above
from hankel_exact.solvers.spectral.subdivision.cases.floor import exact_floor, simple_floor
from hankel_exact.solvers.spectral.subdivision.cases.incomplete import bounds_only
from hankel_exact.solvers.spectral.subdivision.cases.workspace import Workspace
from hankel_exact.solvers.spectral.subdivision.cases.zero import tied
from hankel_exact.solvers.spectral.subdivision.covering.levels import Levels
from hankel_exact.solvers.spectral.subdivision.covering.scan import Scan
from hankel_exact.solvers.spectral.subdivision.exact.closed_forms import exact_fit
from hankel_exact.solvers.spectral.subdivision.linear.decompositions import deflated, in_balls, in_doubles
from hankel_exact.solvers.spectral.subdivision.linear.spectrum import Spectrum
from hankel_exact.solvers.spectral.subdivision.optimum import Optimum

MAX_BALL_WORK = 10**9
"""Bound on side³ · bits, for a decomposition in balls."""
ZERO = Algebraic.rational(Fraction(0))


class Search:
    def __init__(self, problem: Problem, budget: Budget, is_last_resort: bool = True) -> None:
        """Unless it is the last resort, the search raises `Inconclusive` where doubles do not suffice."""
        self.space = Workspace(problem, budget, is_last_resort)
        self._spectra = [in_doubles(gram) for gram in self.space.grams.branches]
        self._scan: Scan | None = None
        self.optimum: Callable[[int], Optimum] = cache(self._optimum)
        """The optimum with z to about this many binary places; the level and c have no fewer."""

    def _optimum(self, bits: int) -> Optimum:
        grams = self.space.grams
        if not grams.branches[0].doubles.any():
            return Optimum("zero", arb(0), [], "finite", ZERO)
        with working_precision(bits):
            if (fit := exact_fit(grams)) is not None:
                return Optimum("exact", arb(0), [fit], "finite", ZERO, spectra=self._spectra)
        with suppress(Inconclusive):
            for spectra in self._decompositions(bits):
                self._spectra = spectra
                with suppress(Inconclusive):
                    return replace(self._settled(spectra, bits), spectra=spectra)
                if self._is_degenerate():
                    break
        return self.bounds(bits)

    def bounds(self, bits: int) -> Optimum:
        if not self.space.is_last_resort:
            raise Inconclusive("doubles do not settle it")
        return bounds_only(self.space, self._spectra, self._scan, bits)

    def _decompositions(self, bits: int) -> Iterator[list[Spectrum]]:
        size, budget = max(self.space.grams.shape), self.space.budget
        if bits > 1000 + 150 * size:  # Corrections in doubles would take too many steps.
            self._spectra = [in_balls(spectrum, bits, budget) for spectrum in self._spectra]
        first = self._spectra[0]
        # The error of doubles counts against σ₀², and costs most where σ₁ is far less.
        is_graded = first.leading is None and first.values[0] > 2**6 * first.values[1]
        if not (is_graded and first.values[1] < 2**24 * first.error):
            yield self._spectra
        if is_graded:
            with suppress(Inconclusive):
                budget.tick()
                yield [deflated(spectrum) for spectrum in self._spectra]
        precision, most = 128, min(MAX_BALL_WORK // size**3, 8 * first.gram.exponent + 512)
        while self.space.is_last_resort and precision <= most:
            if self._spectra[0].error > self._spectra[0].values[1] * power_of_two(8 - precision):
                budget.report("refining the singular vectors")
                yield [in_balls(spectrum, precision, budget) for spectrum in self._spectra]
            precision *= 2

    def _is_degenerate(self) -> bool:
        """Whether the last scan failed although its level stood far clear of all errors."""
        scan = self._scan
        is_last = scan is not None and scan.levels.spectra is self._spectra
        return bool(scan and is_last and scan.height > 2.0**40 * scan.levels.least_height + 2.0**-70)

    def _settled(self, spectra: list[Spectrum], bits: int) -> Optimum:
        try:
            levels = Levels(self.space.grams, spectra)
        except Inconclusive:
            if self.space.eigenspaces.pencil.top_count > 1:
                return tied(self.space, spectra, bits)
            raise
        try:
            if (found := simple_floor(self.space, levels, bits)) is not None:
                return found
            self._scan = Scan(levels, None, self.space.budget)
            return above(self.space, self._scan, bits)
        except Inconclusive:
            if (found := exact_floor(self.space, levels, bits)) is None:
                raise
            return found
