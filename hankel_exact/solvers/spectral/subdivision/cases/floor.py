"""The z at which the error is σ₁ > 0: u and v avoid its singular vectors, and both f are ≥ 0."""

from contextlib import suppress
from dataclasses import replace

from flint import acb_poly, arb

from hankel_exact.numbers.balls import power_of_two
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.subdivision.cases.workspace import Workspace
from hankel_exact.solvers.spectral.subdivision.covering.levels import Levels
from hankel_exact.solvers.spectral.subdivision.covering.scan import Scan
from hankel_exact.solvers.spectral.subdivision.exact.field import Field, Polynomial, is_zero
from hankel_exact.solvers.spectral.subdivision.linear.columns import blurred
from hankel_exact.solvers.spectral.subdivision.local.amplitudes import forms_at
from hankel_exact.solvers.spectral.subdivision.local.roots import Roots
from hankel_exact.solvers.spectral.subdivision.optimum import Optimum, Point

ROUGH_BITS = 24


def _lost_bits(levels: Levels, count: int) -> int | None:
    """Return None unless σ₁², taken `count` times, stands clear of the other eigenvalues and of zero."""
    with suppress(Inconclusive):
        return (
            levels.lost_bits(levels.floor, range(1, 1 + count)) if levels.floor > 16 * levels.error else None
        )
    return None


def simple_floor(space: Workspace, levels: Levels, bits: int) -> Optimum | None:
    """For one branch and a simple σ₁, the candidates are the roots of its eigenvector's polynomial."""
    if len(levels.spectra) > 1 or (lost := _lost_bits(levels, 1)) is None:
        return None
    space.budget.report("testing the second singular value")
    bits += 2 * lost + 24
    with working_precision(bits + 2 * lost + 64):
        pair = levels.spectra[0].eigenpair(1, bits + lost)
        coefficients = [blurred(c.conjugate(), pair.error, space.is_real) for c in pair.vector.entries()]
        roots, scan = (
            Roots(coefficients, pair.value, space.is_real),
            Scan(levels, levels.least_height, space.budget),
        )
        basins = scan.run(lambda is_reversed, z, _: roots.basin(is_reversed, z, bits))
        found = _sorted_out(space, levels, [Point(b.is_reversed, b.z) for b in basins], pair.value, 1, bits)
    return found and replace(found, scan=scan)


def exact_floor(space: Workspace, levels: Levels, bits: int) -> Optimum | None:
    """The candidates are the common roots of the polynomials of all eigenvectors of σ₁²."""
    pencil = space.eigenspaces.pencil
    if not (count := pencil.floor_count) or (lost := _lost_bits(levels, count)) is None:
        return None
    space.budget.report("solving by exact algebra")
    field, bits = Field(pencil.floor, space.budget.tick), bits + 2 * lost + 24
    nulls = [
        p for side in range(len(levels.spectra)) for p in space.eigenspaces.polynomials(side, field, count)
    ]
    with working_precision(precision := 2 * bits + 4 * len(nulls[0])):
        points = common_roots(field, nulls, bits + lost, precision)
        if space.is_real:
            points = [point for point in space.symmetries.sharpened(points) if point.z.imag.contains(0)]
            if not all(point.z.imag.is_zero() for point in points):
                raise Inconclusive("the roots are not isolated")
        return _sorted_out(space, levels, points, pencil.floor.ball(precision), count, bits)


def common_roots(field: Field, polynomials: list[Polynomial], bits: int, precision: int) -> list[Point]:
    common = field.squarefree(field.gcd(*polynomials))
    ends = [False] * is_zero(common[0]) + [True] * all(is_zero(p[-1]) for p in polynomials)
    rest = acb_poly([field.ball(c, precision) for c in common[is_zero(common[0]) :]])
    try:
        roots = rest.roots(tol=power_of_two(-bits), maxprec=4 * precision)
    except ValueError:
        raise Inconclusive("the roots are not isolated") from None
    points = [Point(True, 1 / z) if abs(z) > 1 else Point(False, z) for z in roots]
    return points + [Point.at(is_reversed, Gaussian.of(0)) for is_reversed in ends]


def _sorted_out(
    space: Workspace, levels: Levels, points: list[Point], level: arb, count: int, bits: int
) -> Optimum | None:
    """Each box holds one z that avoids the eigenspaces, and they hold all that may reach the floor."""
    for accuracy in (ROUGH_BITS, bits):
        space.budget.tick()
        found = forms_at(levels.spectra, points, level, accuracy, space.is_real, range(1, 1 + count))
        kept = [pair for pair in zip(points, found, strict=True) if not any(f < 0 for f in pair[1].margins)]
        points = [point for point, _ in kept]
    amplitudes, signs = [], []
    for k, (point, forms) in enumerate(kept):
        sign = 1 if all(f > 0 for f in forms.margins) else None
        if (guess := space.guess(point)) is not None:
            with suppress(Inconclusive):
                exact = Point.at(point.is_reversed, guess)
                margin = space.eigenspaces.floor_margin(point.is_reversed, guess)
                if margin >= 0 and not any(exact.meets(other) for other in points[:k] + points[k + 1 :]):
                    points[k], sign = exact, margin
        amplitudes.append(forms.disc(level) if sign else forms.single())
        signs.append(sign)
    if signs and signs.count(None) == len(signs):
        raise Inconclusive("a z is on the edge of the floor")
    points = points if None in signs else space.symmetries.sharpened(points)
    matches = list(zip(points, amplitudes, strict=True))
    return Optimum("floor", level, matches, "unresolved" if None in signs else "finite") if matches else None
