"""The spectra of the branches, on one scale of heights."""

from flint import acb, arb

from hankel_exact.numbers.balls import binary_exponent
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.subdivision.covering.bounds import SLACK, Branch
from hankel_exact.solvers.spectral.subdivision.linear.grams import Grams
from hankel_exact.solvers.spectral.subdivision.linear.spectrum import NONE, Spectrum


class Levels:
    def __init__(self, grams: Grams, spectra: list[Spectrum]) -> None:
        """Raises `Inconclusive` unless σ₀ is told from σ₁."""
        self.grams, self.spectra = grams, spectra
        top, self.floor = spectra[0].values[:2]
        self.error = max(spectrum.error for spectrum in spectra)
        self.precision = binary_exponent(top) - binary_exponent(self.error) + 128
        with working_precision(self.precision):
            self._spread = (top - self.floor).mid()
            if not self._spread > 1024 * self.error:
                raise Inconclusive("the two greatest singular values are not told apart")
            self.branches = [Branch(spectrum, self.floor, self._spread) for spectrum in spectra]
        self.least_height = 2 * max(branch.error for branch in self.branches)
        """A height above the floor."""

    def height(self, level: arb) -> float:
        """Round up."""
        with working_precision(self.precision):
            return max(float(((level - self.floor) / self._spread).upper()) * SLACK, self.least_height)

    def level(self, height: float) -> arb:
        with working_precision(self.precision):
            return (self.floor + self._spread * height).mid()

    def lost_bits(self, level: arb, skipped: range = NONE) -> int:
        """Return the logarithm of the condition number of B - level."""
        with working_precision(self.precision):
            gap = min(spectrum.gap(level, skipped) for spectrum in self.spectra)
            if not gap > 16 * self.error:
                raise Inconclusive("a level is not told from the singular values")
            return binary_exponent(self.spectra[0].values[0]) - binary_exponent(gap) + 1

    def cubic_bound(self, side: int, is_reversed: bool, z: acb, radius: float, level: arb) -> arb:
        """Bound what f has beyond its quadratic about z, over |h|³, for |h| ≤ radius."""
        branch, height = self.branches[side], self.height(level)
        n0, n1, n2, n3 = map(arb, branch.weighted_lengths(is_reversed, complex(z), radius, height).tolist())
        # The weights belong to a level that is a little too high, and E perturbs the resolvent.
        gap = self.spectra[side].gap(level)
        shift = self.level((height + 3 * branch.error) * SLACK**2) - level
        terms = 2 * (n0 * n3 + n1 * n2 + n1 * n3 + n2 * n3) + n2 * n2 + n3 * n3
        factor = (1 + shift / gap) * (1 + self.spectra[side].error / gap)
        return (terms * factor / (self._spread * arb(radius) ** 3)).upper()
