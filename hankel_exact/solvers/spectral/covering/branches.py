"""The spectra of the branches, on one scale: that of the excess of a threshold over σ₁²."""

from collections.abc import Sequence

import numpy as np
from flint import acb, arb

from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.covering.cells import SLACK, Cells, CellTests
from hankel_exact.solvers.spectral.linear.columns import Doubles
from hankel_exact.solvers.spectral.linear.grams import Grams
from hankel_exact.solvers.spectral.linear.spectrum import Spectrum


class Branches:
    def __init__(self, grams: Grams, spectra: Sequence[Spectrum]) -> None:
        """Raises `Inconclusive` unless σ₀ is told from σ₁."""
        self.grams, self.spectra = grams, spectra
        top, self.second = spectra[0].values[:2]
        self.error = max(spectrum.error for spectrum in spectra)
        self.precision = max(spectrum.precision(top) for spectrum in spectra)
        with working_precision(self.precision):
            self._spread = (top - self.second).mid()
            if not self._spread > 1024 * self.error:
                raise Inconclusive("the two greatest singular values are not told apart")
            self.tests = [CellTests(spectrum, self.second, self._spread) for spectrum in spectra]
        self.least_excess = 2 * max(branch.error for branch in self.tests)
        """The least that is told from σ₁²."""

    def excess(self, threshold: arb) -> float:
        """Round up."""
        with working_precision(self.precision):
            return max(float(((threshold - self.second) / self._spread).upper()) * SLACK, self.least_excess)

    def threshold(self, excess: float) -> arb:
        with working_precision(self.precision):
            return (self.second + self._spread * excess).mid()

    def estimates(self, cells: Cells) -> Doubles:
        """Estimate the least excess that each centre reaches in all branches."""
        with np.errstate(all="ignore"):
            return np.max([branch.excesses(cells) for branch in self.tests], axis=0)

    def cubic_bound(self, side: int, is_reversed: bool, z: acb, radius: float, threshold: arb) -> arb:
        """Bound what f has beyond its quadratic about z, over |h|³, for |h| ≤ radius."""
        branch, excess = self.tests[side], self.excess(threshold)
        n0, n1, n2, n3 = map(arb, branch.weighted_lengths(is_reversed, complex(z), radius, excess).tolist())
        # The weights belong to a threshold that is a little too high, and E perturbs the resolvent.
        gap = self.spectra[side].gap(threshold)
        shift = self.threshold((excess + 3 * branch.error) * SLACK**2) - threshold
        terms = 2 * (n0 * n3 + n1 * n2 + n1 * n3 + n2 * n3) + n2 * n2 + n3 * n3
        factor = (1 + shift / gap) * (1 + self.spectra[side].error / gap)
        return (terms * factor / (self._spread * arb(radius) ** 3)).upper()
