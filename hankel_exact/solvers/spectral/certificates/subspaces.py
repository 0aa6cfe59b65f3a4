"""Certificates by the rule `subspaces`. docs/mathematics/spectral-rules.md specifies each part."""

from fractions import Fraction
from typing import Any

from flint import arb

from hankel_exact.errors import NotLocated
from hankel_exact.numbers.balls import (
    binary_exponent,
    bounds,
    complex_ball,
    power_of_two,
    real_ball,
    rounded,
    squared_modulus,
)
from hankel_exact.numbers.decimals import integer_text
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.certificates import (
    CLAIM_GUARD_DIGITS,
    assemble,
    claim_of,
    disc_data,
    number_data,
    one_mode_data,
)
from hankel_exact.solvers.core.outcome import Data
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.certificates.bases import Basis, cluster, complete
from hankel_exact.solvers.spectral.certificates.witness import rational_coordinate, witness
from hankel_exact.solvers.spectral.linear.columns import dot
from hankel_exact.solvers.spectral.linear.resolvent import lost_bits
from hankel_exact.solvers.spectral.local.amplitudes import structured
from hankel_exact.solvers.spectral.optimum import SpectralOptimum
from hankel_exact.solvers.spectral.workspace import Workspace

MAX_FULL_BASIS = 6
"""Up to this size, all singular vectors are listed."""


def subspaces(
    problem: Problem,
    space: Workspace,
    optimum: SpectralOptimum,
    digits: int,
    radii: list[Fraction] | None = None,
) -> Data:
    """With `radii`, it also locates the optima, each within its radius in its chart."""
    unit = space.grams.unit
    claim = claim_of(problem, optimum.loss(unit), digits)
    bits = bits_for(digits + CLAIM_GUARD_DIGITS + 1) + 2 * max(problem.shape).bit_length() + 16
    upper = claim.upper * problem.entries.denominator
    scale = 2 ** max(0, bits + upper.denominator.bit_length() - upper.numerator.bit_length()) if upper else 1
    if upper:
        bits += (
            2 * (space.grams.branches[0].exponent + max(problem.shape).bit_length())
            - binary_exponent(real_ball((claim.upper / unit) ** 2))
            + 8
        )
    proof = {
        "method": "subspaces",
        "scale": integer_text(scale),
        "lower": _covering(space, optimum, claim.lower / unit, bits) if claim.lower else None,
        "outside": None if radii is None else _covering(space, optimum, claim.upper / unit, bits),
    }
    with working_precision(bits + 32):
        pairs = zip(optimum.points, radii or (), strict=False)
        discs = [_disc(point, radius, bits) for point, radius in pairs]
        return assemble(problem, claim, one_mode_data(*witness(optimum, unit, bits)), proof, discs)


def _disc(point: ProjectivePoint, radius: Fraction, bits: int) -> Data:
    x = rational_coordinate(point, bits)
    if not point.is_reversed or not x:
        return disc_data(None if point.is_reversed else x, radius)
    power = x.norm() - radius**2
    if power <= 0:
        return disc_data(None, 3 * radius)
    return disc_data(x.conjugate() / Gaussian(power), radius / power)


def _covering(space: Workspace, optimum: SpectralOptimum, error: Fraction, bits: int) -> Data:
    """Return the vectors that show a greater error than this at all z, or at all but the optima."""
    cover, spectra = optimum.cover, optimum.spectra or space.spectra
    points = optimum.points
    if optimum.kind == "above" and cover is not None:
        points = [disc.point for disc in cover.neighbourhoods]
        bits += 2 * lost_bits(spectra, optimum.value)
    with working_precision(3 * bits + 128):
        threshold = real_ball(error**2)
        bases = [Basis(spectra[0], threshold, bits)]
        if not bases[0].is_plane and optimum.kind != "exact":
            bases += [Basis(spectrum, threshold, bits) for spectrum in spectra[1:]]
            tangents = points if optimum.kind == "above" else []
            if cover is None or min(spectra[0].gram.entries.shape) <= MAX_FULL_BASIS:
                for basis in bases:
                    basis.add_all()
            else:
                for basis in bases:
                    for point in tangents:
                        basis.add_tangents(point, optimum.value.mid())
                complete(bases, cover, cover.excess, tangents)
        near = [rational_coordinate(point, bits) for point in points]
        near = [x**-1 if point.is_reversed else x for point, x in zip(points, near, strict=True) if x]
        rows, *columns = (basis.data(bits) for basis in bases)
        return {
            "rows": rows,
            "columns": columns[0] if columns else [],
            "near": [number_data(rounded(complex_ball(z), bits)) for z in near],
            "places": integer_text(bits + 64),
        }


def located_digits(optimum: SpectralOptimum, digits: int) -> int:
    """Return the digits of a claim that confines each regular optimum to `digits` digits of z."""
    sizes = [-binary_exponent(abs(point.coordinate)) for point in optimum.points]
    bits = 2 * max(0, *sizes)
    if optimum.kind == "above" and optimum.cover is not None:
        softest = max(
            disc.softness for disc in optimum.cover.neighbourhoods if disc.threshold.overlaps(optimum.value)
        )
        bits += max(0, binary_exponent(softest * optimum.value))
    elif optimum.kind == "sigma_1":
        top, second = optimum.spectra[0].values[:2]
        bits += max(0, binary_exponent(top) - binary_exponent(top - second)) + 16
    return 2 * digits + 4 + bits * 3 // 10


def located_radii(optimum: SpectralOptimum, digits: int, claimed_digits: int) -> list[Fraction]:
    """Return radii of `digits` digits, or wider ones about a multiple root."""
    radii = []
    with working_precision(bits := 2 * bits_for(claimed_digits) + 128):
        nulls = []
        if optimum.kind == "sigma_1":
            for spectrum in optimum.spectra:
                indices = cluster(spectrum, 1)
                nulls += [spectrum.refined(index, bits // 2, indices)[0] for index in indices]
        for point in optimum.points:
            size = arb(1) if point.coordinate.is_zero() else abs(point.coordinate)
            radius = wanted = (size * real_ball(Fraction(1, 4 * 10**digits))).lower()
            while nulls and not _confines(optimum, nulls, point, radius, claimed_digits):
                radius *= 2
                if radius > 1 or (radius**3 > 2**40 * wanted and not point.coordinate.is_zero()):
                    raise NotLocated("the error rises too slowly about an optimum, as at a multiple root")
            radii.append(bounds(radius)[0])
    return radii


def _confines(
    optimum: SpectralOptimum, nulls: list[Any], point: ProjectivePoint, radius: arb, claimed_digits: int
) -> bool:
    """Estimate whether, half a radius from a z that attains σ₁, the terms of σ₁ outweigh that of σ₀."""
    top, second = optimum.spectra[0].values[:2]
    moved, fraction = [ProjectivePoint.within(point.coordinate.mid() + radius / 2, point.is_reversed)], arb(0)
    for null in nulls:
        u = structured(moved, null.nrows())
        fraction = fraction.max(squared_modulus(dot(null, u)) / dot(u, u).real)
    return bool(fraction * (top - second) > second * power_of_two(-bits_for(claimed_digits)))
