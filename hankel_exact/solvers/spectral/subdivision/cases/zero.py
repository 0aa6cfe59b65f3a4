"""σ₀ = σ₁: no rank-1 matrix beats zero, and some may tie with it.

Let a and b be the parts of u and of A·v̄ in the top eigenspace. A z ties exactly if both are zero, or
neither is and they are parallel.
"""

from contextlib import suppress
from dataclasses import replace

from flint import acb, acb_mat, arb

from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.subdivision.cases.floor import common_roots
from hankel_exact.solvers.spectral.subdivision.cases.workspace import Workspace
from hankel_exact.solvers.spectral.subdivision.exact.closed_forms import short_rational
from hankel_exact.solvers.spectral.subdivision.exact.field import Field, Polynomial
from hankel_exact.solvers.spectral.subdivision.exact.parallels import Parallels
from hankel_exact.solvers.spectral.subdivision.linear.columns import adjoint, dot
from hankel_exact.solvers.spectral.subdivision.linear.spectrum import Spectrum
from hankel_exact.solvers.spectral.subdivision.local.amplitudes import forms_at, structured
from hankel_exact.solvers.spectral.subdivision.optimum import Amplitudes, Optimum, Point


def tied(space: Workspace, spectra: list[Spectrum], bits: int) -> Optimum:
    """Where the ties with zero cannot all be found, none is listed."""
    top, count = space.eigenspaces.pencil.top, space.eigenspaces.pencil.top_count
    found = Optimum("zero", top.ball(bits), [], "unresolved", top)
    with suppress(Inconclusive), working_precision(precision := 3 * bits + 4 * max(space.grams.shape)):
        field, level = Field(top, space.budget.tick), top.ball(precision)
        sides = [space.eigenspaces.polynomials(side, field, count) for side in range(len(spectra))]
        parallels = Parallels(field, sides[0], space.grams.entries, 2 * bits, space.budget)
        curve = parallels.point_on_curve()
        points = [curve] if curve else parallels.isolated_points()
        projectors = [_projector(field, side, precision) for side in sides]
        matches = [(point, _touching(spectra, projectors, point, level, count, 2 * bits)) for point in points]
        for point in (
            [] if curve else common_roots(field, [p for side in sides for p in side], 2 * bits, precision)
        ):
            guess = short_rational(point)
            if guess is not None and all(
                field.vanishes(p, point.is_reversed, guess) for side in sides for p in side
            ):
                point = Point.at(point.is_reversed, guess)
            [forms] = forms_at(spectra, [point], level, 2 * bits, False, range(count))
            reach = (level * forms.margins[0] * forms.margins[-1]).sqrt()
            disc = forms.disc(level).disc
            # Any point of the disc but 0 will do.
            matches.append((point, Amplitudes(acb(1 / (2 * (abs(forms.mixed) + reach))), disc)))
        if not curve:
            sharpened = space.symmetries.sharpened([point for point, _ in matches])
            matches = [(point, amplitudes) for point, (_, amplitudes) in zip(sharpened, matches, strict=True)]
        found = replace(found, matches=matches, solution_set="continuum" if curve else "finite")
    return found


def _projector(field: Field, polynomials: list[Polynomial], bits: int) -> acb_mat:
    rows = acb_mat([[field.ball(c, bits) for c in polynomial] for polynomial in polynomials])
    return adjoint(rows) * (rows * adjoint(rows)).solve(rows, nonstop=True)


def _touching(
    spectra: list[Spectrum], projectors: list[acb_mat], point: Point, level: arb, count: int, bits: int
) -> Amplitudes:
    """As the level rises to σ₀², the disc of 1/α opens to a half plane, so that of α touches 0."""
    [forms] = forms_at(spectra, [point], level, bits, False, range(count), projectors)
    matrix = spectra[0].gram.matrix
    u, v = structured([point], matrix.nrows()), structured([point], matrix.ncols())
    a, b = (dot(x, projector * x).real.sqrt() for x, projector in ((u, projectors[0]), (v, projectors[-1])))
    phase = dot(matrix * v.conjugate(), projectors[0] * u) / (a * b * level.sqrt())
    edge = (forms.mixed / phase).real + a * b / (2 * level.sqrt())
    edge -= level.sqrt() * (forms.margins[0] * b / a + forms.margins[-1] * a / b) / 2
    centre = 1 / (2 * edge * phase)
    return Amplitudes(centre, (centre, 1 / (2 * edge)))
