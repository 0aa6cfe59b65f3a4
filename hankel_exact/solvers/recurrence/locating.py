"""Certificates that also put each z of every optimum in a disc."""

from __future__ import annotations

from fractions import Fraction
from math import factorial

from flint import acb_poly, arb, arb_mat

from hankel_exact.numbers.balls import midpoint, real_ball
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.certificates import claim_of, disc_data
from hankel_exact.solvers.core.outcome import Data
from hankel_exact.solvers.recurrence.covering import Covering
from hankel_exact.solvers.recurrence.exact.fits import ExactFit, windows_of
from hankel_exact.solvers.recurrence.exact.linear import as_real, exact_means
from hankel_exact.solvers.recurrence.optimum.minima import distance_bounds, optimum_in, sharpened
from hankel_exact.solvers.recurrence.optimum.region import Region
from hankel_exact.solvers.recurrence.optimum.roots import Root, exact_roots
from hankel_exact.solvers.recurrence.proof import cone_certificate, exact_certificate
from hankel_exact.solvers.recurrence.recurrences import (
    Array,
    field_balls,
    flattened,
)

TRIES = 5
"""Each doubles the precision."""
TOO_CLOSE = "the z of an optimum could not be set apart"


def locate_in_regions(covering: Covering, regions: list[Region], digits: int, budget: Budget) -> Data:
    """The error is flat at its minimum, so the claim takes twice the digits of z."""
    data = covering.space.data
    for bits in budget.precisions(max(region.fit.bits for region in regions), TRIES):
        regions = sharpened(regions, bits, budget)
        lower, upper = distance_bounds(regions)
        claimed = (2 * bits + int(data.hankel_distance // upper).bit_length()) * 3 // 10 - 16
        claim, discs = claim_of(data.problem, data.loss(lower, upper), claimed), {}
        threshold = 2 * (claim.upper**2 * data.scale - data.hankel_distance) - lower
        for minimum in optimum_in(regions).points:
            region = minimum.region
            with working_precision(region.fit.precision):
                change = region.sublevel_radius(threshold) * _length(flattened(region.characteristics[1:]))
                discs[region] = _discs(region.characteristics[0], change, minimum.roots() or [], digits)
        if all(discs.get(region) or region.least > threshold for region in regions):
            return cone_certificate(covering, regions, claim, claimed, discs)
    budget.tick()
    raise Inconclusive(TOO_CLOSE)


def locate_exact_fit(fit: ExactFit | None, digits: int, budget: Budget) -> Data:
    """The windows fix the recurrence, within about the claim's margin over their least singular value."""
    if (
        fit is None
        or fit.data.is_free
        or len(fit.characteristic) <= fit.data.model.rank
        or not fit.is_least_recurrence
    ):
        raise Inconclusive(
            "the data may leave a z free: a lower rank fits them exactly, or too few are in a row"
        )
    data, rank = fit.data, fit.data.model.rank
    pivot = abs(fit.characteristic).max(axis=1).argmax()
    windows = as_real(
        windows_of(data, exact_means(data), rank)[:, [k for k in range(rank + 1) if k != pivot]]
    )
    for claimed in budget.precisions(2 * digits + 20, TRIES + 2):
        bits = bits_for(claimed) + data.height
        claim = claim_of(data.problem, data.loss(Fraction(0), Fraction(0)), claimed)
        with working_precision(4 * bits):
            matrix, q = (
                arb_mat(windows.tolist()),
                field_balls(data, fit.characteristic[:, 0], fit.characteristic[:, -1]),
            )
            softness = (matrix.transpose() * matrix).inv(nonstop=True).trace().sqrt()
            distance = (
                real_ball(claim.upper**2 * data.scale - data.hankel_distance).sqrt()
                + arb(sum(data.weights)) / 2**bits
            )
            fraction = 16 * (rank + 1) * distance * softness
            discs = _discs(
                q, fraction * _length(flattened(q)), exact_roots(fit.characteristic, 4 * bits), digits
            )
            if discs and fraction < 1:
                return exact_certificate(data, fit, claimed, {"method": "kernel", "bits": str(bits)}, discs)
    budget.tick()
    raise Inconclusive(TOO_CLOSE)


def _length(values: Array) -> arb:
    return arb(sum(x * x for x in values.flat)).abs_upper().sqrt()


def _discs(characteristic: Array, change: arb, roots: list[Root], digits: int) -> list[Data]:
    """Return discs on which Rouché's test has room for this change in each coefficient, or none."""
    discs = []
    for root in roots:
        polynomial = acb_poly(list(characteristic[:: -1 if root.is_infinite else 1]))
        z, radius = root.coordinate, _radius(root, roots, digits)
        for _ in range(root.multiplicity):
            polynomial = polynomial.derivative()
        leading = abs(polynomial(z)) / factorial(root.multiplicity) * radius**root.multiplicity
        if not leading > 8 * change * sum((abs(z) + 2 * radius) ** k for k in range(len(characteristic))):
            return []
        centre = None if root.is_infinite else Gaussian(midpoint(z.real), midpoint(z.imag))
        discs.append(disc_data(centre, midpoint(radius)))
    return discs


def _radius(root: Root, roots: list[Root], digits: int) -> arb:
    others = [other.coordinate for other in roots if other is not root and not other.is_infinite]
    if root.is_infinite:
        size, gaps = arb(1), [1 / abs(z) for z in others if not z.is_zero()]
    else:
        size, gaps = (
            arb(1) if root.is_at_end else abs(root.coordinate),
            [abs(z - root.coordinate) for z in others],
        )
    if root.is_at_end:
        size = min([size, *(gap.mid() for gap in gaps)])
    return min([(size / 10 ** (digits + 1)).mid(), *((gap / 100).mid() for gap in gaps)])
