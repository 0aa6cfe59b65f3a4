"""σ₀ = σ₁: no rank-1 matrix beats zero, and some may tie with it.

Let a and b be the parts of u and of A·v̄ in the top eigenspace. A z ties exactly if both are zero, or
neither is and they are parallel.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from flint import acb, acb_mat, arb

from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.cases.sigma_1 import common_roots
from hankel_exact.solvers.spectral.exact.closed_forms import short_rational
from hankel_exact.solvers.spectral.exact.eigenspaces import eigenspace_polynomials
from hankel_exact.solvers.spectral.exact.field import Field, Polynomial
from hankel_exact.solvers.spectral.exact.parallels import Parallels
from hankel_exact.solvers.spectral.linear.columns import adjoint, dot
from hankel_exact.solvers.spectral.linear.spectrum import Spectrum
from hankel_exact.solvers.spectral.local.amplitudes import forms_at, structured
from hankel_exact.solvers.spectral.optimum import Amplitudes, SpectralOptimum
from hankel_exact.solvers.spectral.workspace import Workspace


def zero_alone(space: Workspace, bits: int) -> SpectralOptimum:
    """Return zero as an optimum, and leave open what ties with it."""
    top = space.exact.top
    found = SpectralOptimum(kind="zero", value=top.ball(bits), points=[], solution_set="unresolved")
    return space.with_exact_value(found, top)


def tied(space: Workspace, spectra: Sequence[Spectrum], bits: int) -> SpectralOptimum:
    """In the complex field. Where the ties with zero cannot all be found, none is listed."""
    top, count = space.exact.top, space.exact.top_count
    found = zero_alone(space, bits)
    with suppress(Inconclusive), working_precision(precision := 3 * bits + 4 * max(space.grams.shape)):
        field, threshold = Field(top, space.budget.tick), top.ball(precision)
        sides = [eigenspace_polynomials(space.exact, side, field, count) for side in range(len(spectra))]
        parallels = Parallels(field, sides[0], space.grams.entries, 2 * bits, space.budget)
        curve = parallels.point_on_curve()
        points = [curve] if curve else parallels.isolated_points()
        projectors = [_projector(field, side, precision) for side in sides]
        amplitudes = [_touching(spectra, projectors, point, threshold, count, 2 * bits) for point in points]
        for point in (
            [] if curve else common_roots(field, [p for side in sides for p in side], 2 * bits, precision)
        ):
            guess = short_rational(point)
            if guess is not None and all(
                field.vanishes(p, point.is_reversed, guess) for side in sides for p in side
            ):
                point = ProjectivePoint.at(guess, point.is_reversed)
            [forms] = forms_at(spectra, [point], threshold, 2 * bits, False, range(count))
            radius = (threshold * forms.margins[0] * forms.margins[-1]).sqrt()
            disc = forms.disc(threshold).disc
            # Any point of the disc but 0 will do.
            amplitudes.append(Amplitudes(acb(1 / (2 * (abs(forms.mixed) + radius))), disc))
            points.append(point)
        points = points if curve else space.symmetries.sharpened(points)
        found = replace(
            found, points=points, amplitudes=amplitudes, solution_set="continuum" if curve else "finite"
        )
    return found


def _projector(field: Field, polynomials: list[Polynomial], bits: int) -> acb_mat:
    rows = acb_mat([[field.ball(c, bits) for c in polynomial] for polynomial in polynomials])
    return adjoint(rows) * (rows * adjoint(rows)).solve(rows, nonstop=True)


def _touching(
    spectra: Sequence[Spectrum],
    projectors: list[acb_mat],
    point: ProjectivePoint,
    threshold: arb,
    count: int,
    bits: int,
) -> Amplitudes:
    """As the threshold rises to σ₀², the disc of 1/α opens to a half plane, so that of α touches 0."""
    [forms] = forms_at(spectra, [point], threshold, bits, False, range(count), projectors)
    matrix = spectra[0].gram.matrix
    u, v = structured([point], matrix.nrows()), structured([point], matrix.ncols())
    a, b = (dot(x, projector * x).real.sqrt() for x, projector in ((u, projectors[0]), (v, projectors[-1])))
    phase = dot(matrix * v.conjugate(), projectors[0] * u) / (a * b * threshold.sqrt())
    edge = (forms.mixed / phase).real + a * b / (2 * threshold.sqrt())
    edge -= threshold.sqrt() * (forms.margins[0] * b / a + forms.margins[-1] * a / b) / 2
    centre = 1 / (2 * edge * phase)
    return Amplitudes(centre, (centre, 1 / (2 * edge)))
