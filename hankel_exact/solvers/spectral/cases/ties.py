"""From boxes that hold one optimum each at most to the optimal z, by exact values or by symmetry."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce

from flint import arb

from hankel_exact.numbers.algebra.algebraic import Algebraic, greatest
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.exact.closed_forms import short_rational
from hankel_exact.solvers.spectral.exact.eigenspaces import stationary_threshold
from hankel_exact.solvers.spectral.linear.resolvent import Resolvent, lost_bits
from hankel_exact.solvers.spectral.local.amplitudes import forms_at
from hankel_exact.solvers.spectral.optimum import SpectralOptimum
from hankel_exact.solvers.spectral.workspace import Workspace


def best_of(
    space: Workspace,
    resolvents: Sequence[Resolvent],
    candidates: list[tuple[ProjectivePoint, arb]],
    bits: int,
) -> SpectralOptimum:
    """The boxes hold all optima above σ₁, and each one stationary point at most at its thresholds."""
    points, balls = [point for point, _ in candidates], [ball for _, ball in candidates]
    lost = lost_bits(resolvents, balls[0])
    with working_precision(precision := max(2 * bits + 7 * lost, balls[0].bits()) + 96):
        value = reduce(arb.union, balls)
        known = [pair for box, ball in candidates if (pair := _exactly(space, box, ball, precision))]
        best = (
            greatest(known, lambda pair: pair[1].affine(Fraction(-1)), 256)
            if len(known) == len(points)
            else []
        )
        if best:
            points, value = [point for point, _ in best], best[0][1].ball(precision)
        elif is_orbit := space.symmetries.are_one_orbit(points):
            points = space.symmetries.sharpened(points)
        forms = forms_at(resolvents, points, value, bits + lost, space.is_real)
        found = SpectralOptimum(
            kind="above",
            value=value,
            points=points,
            amplitudes=[each.single() for each in forms],
            solution_set="finite" if best or is_orbit else "unresolved",
        )
    return space.with_exact_value(found, best[0][1]) if best else found


def _exactly(
    space: Workspace, box: ProjectivePoint, thresholds: arb, bits: int
) -> tuple[ProjectivePoint, Algebraic] | None:
    """Return the box's best z and its squared error, if that z is a short rational."""
    if (guess := short_rational(box)) is not None:
        with suppress(Inconclusive):
            point = ProjectivePoint.at(guess, box.is_reversed)
            value = stationary_threshold(space.exact, box.is_reversed, guess)
            if value and box.coordinate.contains(point.coordinate) and thresholds.contains(value.ball(bits)):
                return point, value
    return None
