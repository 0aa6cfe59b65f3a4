"""Which amplitudes α go with a z: those with |1/α - g| ≤ √(μ·f₁·f₂)."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, acb_mat, arb

from hankel_exact.numbers.balls import squared_modulus
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.linear.columns import (
    blurred,
    dot,
    from_columns,
    length,
    split,
    taylor_columns,
)
from hankel_exact.solvers.spectral.linear.resolvent import NONE, Resolvent
from hankel_exact.solvers.spectral.optimum import Amplitudes


@dataclass(frozen=True)
class Forms:
    """f = u*Gu for each branch, and g = (A·v̄)*Gu for the first."""

    margins: list[arb]
    mixed: acb

    def single(self) -> Amplitudes:
        """Return the one amplitude of a z at which some f is zero."""
        return Amplitudes(1 / self.mixed)

    def disc(self, threshold: arb) -> Amplitudes:
        """The listed amplitude is the least in modulus, as in Algorithm 4.8."""
        g, radius = self.mixed, (threshold * self.margins[0] * self.margins[-1]).sqrt()
        scale = squared_modulus(g) - radius * radius
        return Amplitudes(1 / (g * (1 + radius / abs(g))), (g.conjugate() / scale, radius / abs(scale)))


def structured(points: list[ProjectivePoint], size: int) -> acb_mat:
    return from_columns([taylor_columns(point.is_reversed, point.coordinate, size, 1)[0] for point in points])


def forms_at(
    resolvents: Sequence[Resolvent],
    points: list[ProjectivePoint],
    threshold: arb,
    bits: int,
    is_real: bool,
    skipped: range = NONE,
    projectors: Sequence[acb_mat] = (),
) -> list[Forms]:
    """At the eigenvalue of `skipped`, G is the pseudo-inverse.

    Then u and v must avoid its eigenspaces, unless the projectors onto those are given.
    """
    margins, mixed, gram = [], list[acb](), resolvents[0].gram
    for side, resolvent in enumerate(resolvents if points else ()):
        vectors = [structured(points, resolvent.gram.size)]
        vectors += [] if side else [gram.image(structured(points, gram.entries.shape[1]).conjugate())]
        vectors = [x - projectors[side] * x for x in vectors] if projectors else vectors
        gap = resolvent.gap(threshold, skipped)
        images, residuals = map(split, resolvent.solve(threshold, vectors[0], bits, skipped=skipped))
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
