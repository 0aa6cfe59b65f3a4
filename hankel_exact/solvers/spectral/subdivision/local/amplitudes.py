"""Which amplitudes α go with a z: those with |1/α - g| ≤ √(μ·f₁·f₂)."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, acb_mat, arb

from hankel_exact.numbers.balls import squared_modulus
from hankel_exact.solvers.spectral.subdivision.linear.columns import (
    blurred,
    dot,
    from_columns,
    length,
    split,
    taylor_columns,
)
from hankel_exact.solvers.spectral.subdivision.linear.spectrum import NONE, Spectrum
from hankel_exact.solvers.spectral.subdivision.optimum import Amplitudes, Point


@dataclass(frozen=True)
class Forms:
    """f = u*Gu for each branch, and g = (A·v̄)*Gu for the first."""

    margins: list[arb]
    mixed: acb

    def single(self) -> Amplitudes:
        """Return the one amplitude of a z at which some f is zero."""
        return Amplitudes(1 / self.mixed)

    def disc(self, level: arb) -> Amplitudes:
        """The listed amplitude is the least in modulus, as in Algorithm 4.8."""
        g, reach = self.mixed, (level * self.margins[0] * self.margins[-1]).sqrt()
        scale = squared_modulus(g) - reach * reach
        return Amplitudes(1 / (g * (1 + reach / abs(g))), (g.conjugate() / scale, reach / abs(scale)))


def structured(points: list[Point], size: int) -> acb_mat:
    return from_columns([taylor_columns(point.is_reversed, point.z, size, 1)[0] for point in points])


def forms_at(
    spectra: list[Spectrum],
    points: list[Point],
    level: arb,
    bits: int,
    is_real: bool,
    skipped: range = NONE,
    projectors: Sequence[acb_mat] = (),
) -> list[Forms]:
    """At the eigenvalue of `skipped`, G is the pseudo-inverse.

    Then u and v must avoid its eigenspaces, unless the projectors onto those are given.
    """
    margins, mixed, gram = [], list[acb](), spectra[0].gram
    for side, spectrum in enumerate(spectra if points else ()):
        vectors = [structured(points, spectrum.gram.size)]
        vectors += [] if side else [gram.image(structured(points, gram.entries.shape[1]).conjugate())]
        vectors = [x - projectors[side] * x for x in vectors] if projectors else vectors
        gap = spectrum.gap(level, skipped)
        images, residuals = map(split, spectrum.solve(level, vectors[0], bits, skipped=skipped))
        own, *other = (
            [
                blurred(dot(x, image), length(x) * length(residual) / gap, is_real)
                for x, image, residual in zip(split(left), images, residuals, strict=True)
            ]
            for left in vectors
        )
        margins.append([value.real for value in own])
        mixed = other[0] if other else mixed
    return [Forms([side[k] for side in margins], g) for k, g in enumerate(mixed)]
