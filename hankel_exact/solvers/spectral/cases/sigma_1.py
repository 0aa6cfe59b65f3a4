"""The z at which the error is σ₁ > 0: u and v avoid its singular vectors, and both f are ≥ 0."""

from contextlib import suppress
from dataclasses import replace

from flint import acb_poly, arb

from hankel_exact.numbers.balls import power_of_two
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.covering.branch_and_bound import BranchAndBound
from hankel_exact.solvers.spectral.covering.branches import Branches
from hankel_exact.solvers.spectral.exact.closed_forms import short_rational
from hankel_exact.solvers.spectral.exact.eigenspaces import eigenspace_polynomials, sigma_1_margin
from hankel_exact.solvers.spectral.exact.field import Field, Polynomial, is_zero
from hankel_exact.solvers.spectral.linear.columns import blurred
from hankel_exact.solvers.spectral.linear.resolvent import lost_bits
from hankel_exact.solvers.spectral.local.amplitudes import forms_at
from hankel_exact.solvers.spectral.local.concavity import NOT_ISOLATED
from hankel_exact.solvers.spectral.local.roots import Roots
from hankel_exact.solvers.spectral.optimum import SpectralOptimum
from hankel_exact.solvers.spectral.workspace import Workspace

ROUGH_BITS = 24


def _lost_bits(branches: Branches, count: int) -> int | None:
    """Return None unless σ₁², taken `count` times, stands clear of the other eigenvalues and of zero."""
    with suppress(Inconclusive):
        if branches.second > 16 * branches.error:
            return lost_bits(branches.spectra, branches.second, range(1, 1 + count))
    return None


def simple_sigma_1(space: Workspace, branches: Branches, bits: int) -> SpectralOptimum | None:
    """For one branch and a simple σ₁, the candidates are the roots of its eigenvector's polynomial."""
    if len(branches.spectra) > 1 or (lost := _lost_bits(branches, 1)) is None:
        return None
    space.budget.report("testing the second singular value")
    bits += 2 * lost + 24
    with working_precision(bits + 2 * lost + 64):
        value, vector, error = branches.spectra[0].eigenpair(1, bits + lost)
        coefficients = [blurred(c.conjugate(), error, space.is_real) for c in vector.entries()]
        roots = Roots(coefficients, value, space.is_real)
        cover = BranchAndBound(branches, branches.least_excess, space.budget)
        discs = cover.run(lambda point, _: roots.neighbourhood(point.is_reversed, point.coordinate, bits))
        found = _sorted_out(space, branches, [disc.point for disc in discs], value, 1, bits)
    return found and replace(found, cover=cover)


def exact_sigma_1(space: Workspace, branches: Branches, bits: int) -> SpectralOptimum | None:
    """The candidates are the common roots of the polynomials of all eigenvectors of σ₁²."""
    exact = space.exact
    if not (count := exact.second_count) or (lost := _lost_bits(branches, count)) is None:
        return None
    space.budget.report("solving by exact algebra")
    field, bits = Field(exact.second, space.budget.tick), bits + 2 * lost + 24
    nulls = [
        p for side in range(len(branches.spectra)) for p in eigenspace_polynomials(exact, side, field, count)
    ]
    with working_precision(precision := 2 * bits + 4 * len(nulls[0])):
        points = common_roots(field, nulls, bits + lost, precision)
        if space.is_real:
            points = [
                point for point in space.symmetries.sharpened(points) if point.coordinate.imag.contains(0)
            ]
            if not all(point.coordinate.imag.is_zero() for point in points):
                raise Inconclusive(NOT_ISOLATED)
        return _sorted_out(space, branches, points, exact.second.ball(precision), count, bits)


def common_roots(
    field: Field, polynomials: list[Polynomial], bits: int, precision: int
) -> list[ProjectivePoint]:
    common = field.squarefree(field.gcd(*polynomials))
    ends = [False] * is_zero(common[0]) + [True] * all(is_zero(p[-1]) for p in polynomials)
    rest = acb_poly([field.ball(c, precision) for c in common[is_zero(common[0]) :]])
    try:
        roots = rest.roots(tol=power_of_two(-bits), maxprec=4 * precision)
    except ValueError:
        raise Inconclusive(NOT_ISOLATED) from None
    points = [
        ProjectivePoint.within(1 / z, True) if abs(z) > 1 else ProjectivePoint.within(z, False) for z in roots
    ]
    return points + [ProjectivePoint.at(Gaussian.of(0), is_reversed) for is_reversed in ends]


def _sorted_out(
    space: Workspace, branches: Branches, points: list[ProjectivePoint], threshold: arb, count: int, bits: int
) -> SpectralOptimum | None:
    """Each box holds one z that avoids the eigenspaces, and they hold all that may attain σ₁."""
    for accuracy in (ROUGH_BITS, bits):
        space.budget.tick()
        found = forms_at(branches.spectra, points, threshold, accuracy, space.is_real, range(1, 1 + count))
        kept = [pair for pair in zip(points, found, strict=True) if not any(f < 0 for f in pair[1].margins)]
        points = [point for point, _ in kept]
    amplitudes, signs = [], []
    for k, (point, forms) in enumerate(kept):
        sign = 1 if all(f > 0 for f in forms.margins) else None
        if (guess := short_rational(point)) is not None:
            with suppress(Inconclusive):
                exact = ProjectivePoint.at(guess, point.is_reversed)
                margin = sigma_1_margin(space.exact, point.is_reversed, guess)
                if margin >= 0 and not any(exact.meets(other) for other in points[:k] + points[k + 1 :]):
                    points[k], sign = exact, margin
        amplitudes.append(forms.disc(threshold) if sign else forms.single())
        signs.append(sign)
    if signs and signs.count(None) == len(signs):
        raise Inconclusive("it is not known whether a candidate attains σ₁")
    points = points if None in signs else space.symmetries.sharpened(points)
    optimum = SpectralOptimum(
        kind="sigma_1",
        value=threshold,
        points=points,
        amplitudes=amplitudes,
        solution_set="unresolved" if None in signs else "finite",
        exact_value=lambda: space.exact.second,
    )
    if space.has_line and any(point.rational is not None for point in points):
        optimum = space.with_exact_value(optimum, space.exact.second)
    return optimum if points else None
