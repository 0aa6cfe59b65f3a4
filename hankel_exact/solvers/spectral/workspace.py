"""What all methods share: the matrix, what is known of it exactly, and the budget."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.caching import cached_property
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.exact.curves import Curves
from hankel_exact.solvers.spectral.exact.eigenvalues import TOO_LARGE, Eigenvalues
from hankel_exact.solvers.spectral.exact.symmetry import Symmetries
from hankel_exact.solvers.spectral.linear.decompositions import in_doubles
from hankel_exact.solvers.spectral.linear.grams import Grams
from hankel_exact.solvers.spectral.linear.spectrum import Spectrum
from hankel_exact.solvers.spectral.optimum import SpectralOptimum

MAX_LINE_SIDE = 200
MAX_CHARACTERISTIC_WORK = 2 * 10**10
"""Bound on (2·side)⁴ · bits of an entry, at which the characteristic polynomial takes seconds."""


class Workspace:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.grams = Grams(problem, budget)
        self.symmetries, self.is_real = Symmetries(self.grams), self.grams.is_real
        self.has_line = self.is_real and max(problem.shape) <= MAX_LINE_SIDE
        """Whether the methods of the real line apply. They give exact forms and version-1 certificates."""

    @property
    def budget(self) -> Budget:
        return self.grams.budget

    @contextmanager
    def limited(self, budget: Budget) -> Iterator[None]:
        """Run a block under this budget. What is computed on demand outside of one has no limit."""
        try:
            for gram in self.grams.branches:
                gram.budget = budget
            yield
        finally:
            for gram in self.grams.branches:
                gram.budget = Budget()

    @cached_property
    def spectra(self) -> list[Spectrum]:
        """In doubles."""
        return [in_doubles(gram) for gram in self.grams.branches]

    @cached_property
    def exact(self) -> Eigenvalues:
        """Raises `Inconclusive` for a large matrix."""
        work = (2 * max(self.grams.shape)) ** 4 * (self.grams.branches[0].exponent + 8)
        if not self.has_line and work > MAX_CHARACTERISTIC_WORK:
            raise Inconclusive(TOO_LARGE)
        return Eigenvalues(self.grams)

    @cached_property
    def curves(self) -> Curves:
        return Curves(self.exact)

    def with_exact_value(self, optimum: SpectralOptimum, value: Algebraic) -> SpectralOptimum:
        return replace(optimum, exact_value=lambda: value, rational_value=self.exact.as_rational(value))
