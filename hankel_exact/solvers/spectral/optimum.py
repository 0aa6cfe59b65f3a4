"""What the search reports: the least squared error, and the z and amplitudes that attain it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from flint import acb, arb

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.balls import bounds
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.core.outcome import Optimum
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.covering.branch_and_bound import BranchAndBound
from hankel_exact.solvers.spectral.linear.spectrum import Spectrum

Kind: TypeAlias = Literal["exact", "sigma_1", "above", "zero", "incomplete"]
"""The least error is 0, σ₁, between σ₁ and σ₀, σ₁ = σ₀, or only bounded."""
ExactPoint: TypeAlias = Algebraic | None
"""A real z; None stands for ∞."""


@dataclass(frozen=True)
class Amplitudes:
    """The optimal amplitudes at a point, in its chart and for the integer matrix A."""

    listed: acb
    disc: tuple[acb, arb] | None = None
    """The centre and the radius of them all, where there are several."""
    rational: Gaussian | None = None
    ends: tuple[arb, arb] | None = None
    """In place of the disc, for a real tie with zero: one end of its range may be exactly 0."""


@dataclass(frozen=True, kw_only=True)
class SpectralOptimum(Optimum[ProjectivePoint]):
    kind: Kind
    value: arb
    """Encloses the least squared error; if incomplete, a squared error that the point, or zero, attains."""
    amplitudes: Sequence[Amplitudes] = ()
    exact_points: list[ExactPoint] | None = None
    """The points, if elimination has found them."""
    cover: BranchAndBound | None = None
    """The covering that proved it, from which a certificate takes its vectors."""
    spectra: Sequence[Spectrum] = ()
    """Empty unless it rests on an eigendecomposition."""

    def loss(self, unit: Fraction) -> tuple[Fraction, Fraction]:
        """Bound the least squared error of unit·A."""
        lower, upper = bounds(self.value) if self.rational_value is None else [self.rational_value] * 2
        return max(lower if self.bound is None else self.bound, Fraction(0)) * unit**2, upper * unit**2
