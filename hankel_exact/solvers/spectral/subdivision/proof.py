"""Certificates by the rule `subspaces`. docs/mathematics/spectral-rules.md specifies each part."""

from fractions import Fraction
from typing import Any

from flint import acb, arb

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
    Claim,
    assemble,
    disc_data,
    number_data,
    one_mode_data,
)
from hankel_exact.solvers.spectral.subdivision.bases import Basis, cluster, complete
from hankel_exact.solvers.spectral.subdivision.linear.columns import dot
from hankel_exact.solvers.spectral.subdivision.local.amplitudes import structured
from hankel_exact.solvers.spectral.subdivision.optimum import Optimum, Point

MAX_WHOLE_BASIS = 6
"""Up to this size, all singular vectors are listed."""


def certificate(
    problem: Problem, optimum: Optimum, digits: int, radii: list[Fraction] | None = None
) -> dict[str, Any]:
    """With `radii`, it also locates the optima, each within its radius in its chart."""
    with working_precision(bits_for(digits) + 96):
        claim = Claim(*optimum.error_bounds(problem), digits)
    bits = bits_for(digits + CLAIM_GUARD_DIGITS + 1) + 2 * max(problem.shape).bit_length() + 16
    upper = claim.upper * problem.entries.denominator
    scale = 2 ** max(0, bits + upper.denominator.bit_length() - upper.numerator.bit_length()) if upper else 1
    if upper:
        bits += binary_exponent(optimum.spectra[0].values[0]) - binary_exponent(real_ball(upper**2)) + 8
    proof = {
        "method": "subspaces",
        "scale": integer_text(scale),
        "lower": _covering(problem, optimum, claim.lower, bits) if claim.lower else None,
        "outside": None if radii is None else _covering(problem, optimum, claim.upper, bits),
    }
    with working_precision(bits + 32):
        pairs = zip(optimum.matches, radii or (), strict=False)
        discs = [_disc(point, radius, bits) for (point, _), radius in pairs]
        return assemble(problem, claim, _witness(problem, optimum, bits), proof, discs)


def _coordinate(point: Point, bits: int) -> Gaussian:
    return rounded(point.z, bits) if point.rational is None else point.rational


def _witness(problem: Problem, optimum: Optimum, bits: int) -> dict[str, Any]:
    if optimum.kind == "zero" or not optimum.matches:
        return one_mode_data(Gaussian.of(0), Gaussian.of(0), False)
    point, amplitudes = optimum.matches[0]
    amplitude = amplitudes.rational or rounded(
        amplitudes.disc[0] if amplitudes.disc else amplitudes.listed, bits
    )
    return one_mode_data(
        _coordinate(point, bits), amplitude / Gaussian.of(problem.entries.denominator), point.is_reversed
    )


def _disc(point: Point, radius: Fraction, bits: int) -> dict[str, Any]:
    x = _coordinate(point, bits)
    if not point.is_reversed or not x:
        return disc_data(None if point.is_reversed else x, radius)
    power = x.norm() - radius**2
    if power <= 0:
        return disc_data(None, 3 * radius)
    return disc_data(x.conjugate() / Gaussian(power), radius / power)


def _covering(problem: Problem, optimum: Optimum, error: Fraction, bits: int) -> dict[str, Any]:
    """Return the vectors that show a greater error than this at all z, or at all but the optima."""
    scan, spectra = optimum.scan, optimum.spectra
    points = [point for point, _ in optimum.matches]
    if optimum.kind == "above" and scan is not None:
        points = [Point(basin.is_reversed, basin.z) for basin in scan.basins]
        bits += 2 * scan.levels.lost_bits(optimum.level)
    with working_precision(3 * bits + 128):
        level = real_ball((error * problem.entries.denominator) ** 2)
        bases = [Basis(spectra[0], level, bits)]
        if not bases[0].is_plane and optimum.kind != "exact":
            bases += [Basis(spectrum, level, bits) for spectrum in spectra[1:]]
            tangents = points if optimum.kind == "above" else []
            if scan is None or min(problem.shape) <= MAX_WHOLE_BASIS:
                for basis in bases:
                    basis.add_all()
            else:
                for basis in bases:
                    for point in tangents:
                        basis.add_tangents(point, optimum.level.mid())
                complete(bases, scan, scan.height, tangents)
        near = [_coordinate(point, bits) for point in points]
        near = [x**-1 if point.is_reversed else x for point, x in zip(points, near, strict=True) if x]
        rows, *columns = (basis.data(bits) for basis in bases)
        return {
            "rows": rows,
            "columns": columns[0] if columns else [],
            "near": [number_data(rounded(complex_ball(z), bits)) for z in near],
            "places": integer_text(bits + 64),
        }


def located_digits(optimum: Optimum, digits: int) -> int:
    """Return the digits of a claim that confines each regular optimum to `digits` digits of z."""
    sizes = [-binary_exponent(abs(point.z)) for point, _ in optimum.matches]
    bits = 2 * max(0, *sizes)
    if optimum.kind == "above" and optimum.scan is not None:
        softest = max(basin.softness for basin in optimum.scan.basins if basin.level.overlaps(optimum.level))
        bits += max(0, binary_exponent(softest * optimum.level))
    elif optimum.kind == "floor":
        top, floor = optimum.spectra[0].values[:2]
        bits += max(0, binary_exponent(top) - binary_exponent(top - floor)) + 16
    return 2 * digits + 4 + bits * 3 // 10


def located_radii(optimum: Optimum, digits: int, claimed_digits: int) -> list[Fraction]:
    """Return radii of `digits` digits, or wider ones about a multiple root."""
    radii = []
    with working_precision(bits := 2 * bits_for(claimed_digits) + 128):
        nulls = []
        if optimum.kind == "floor":
            for spectrum in optimum.spectra:
                indices = cluster(spectrum, 1)
                nulls += [spectrum.refined(index, bits // 2, indices)[0] for index in indices]
        for point, _ in optimum.matches:
            size = arb(1) if point.z.is_zero() else abs(point.z)
            radius = wanted = (size * real_ball(Fraction(1, 4 * 10**digits))).lower()
            while nulls and not _confines(optimum, nulls, point, radius, claimed_digits):
                radius *= 2
                if radius > 1 or (radius**3 > 2**40 * wanted and not point.z.is_zero()):
                    raise NotLocated(
                        "an optimum is a root of high multiplicity, about which the error is too flat"
                    )
            radii.append(bounds(radius)[0])
    return radii


def _confines(optimum: Optimum, nulls: list[Any], point: Point, radius: arb, claimed_digits: int) -> bool:
    """Estimate whether, half a radius from a point on the floor, the terms of σ₁ outweigh that of σ₀."""
    top, floor = optimum.spectra[0].values[:2]
    moved, share = [Point(point.is_reversed, point.z.mid() + acb(radius / 2))], arb(0)
    for null in nulls:
        u = structured(moved, null.nrows())
        share = share.max(squared_modulus(dot(null, u)) / dot(u, u).real)
    return bool(share * (top - floor) > floor * power_of_two(-bits_for(claimed_digits)))
