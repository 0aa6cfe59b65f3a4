"""Certificates that also put each z of every optimum in a disc."""

from __future__ import annotations

from fractions import Fraction
from math import factorial

from flint import acb, acb_poly, arb, arb_mat

from hankel_exact.numbers.balls import midpoint, real_ball
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.certificates import disc_data
from hankel_exact.solvers.recurrence.covering import Covering
from hankel_exact.solvers.recurrence.exact.fits import ExactFit, windows_of
from hankel_exact.solvers.recurrence.exact.linear import as_real, exact_means
from hankel_exact.solvers.recurrence.optimum.region import Region
from hankel_exact.solvers.recurrence.optimum.roots import Root, exact_roots
from hankel_exact.solvers.recurrence.optimum.settling import leaders_of, sharpened
from hankel_exact.solvers.recurrence.proof import Data, claim_of, cone_certificate, exact_certificate
from hankel_exact.solvers.recurrence.recurrences import Array, flattened

TRIES = 5
"""Each doubles the precision."""
TOO_CLOSE = "the z of an optimum are too close together to be told apart"


def locate_in_regions(covering: Covering, regions: list[Region], digits: int, budget: Budget) -> Data:
    """The error is flat at its minimum, so the claim takes twice the digits of z."""
    means = covering.space.means
    for _ in range(TRIES):
        leaders = leaders_of(regions)
        lower, upper = min(r.least for r in regions), min(r.fit.upper for r in regions)
        places = (2 * leaders[0].region.fit.bits + int(means.floor // upper).bit_length()) * 3 // 10 - 16
        claim, discs = claim_of(means, lower, upper, places), {}
        level = 2 * (claim.upper**2 * means.scale - means.floor) - lower
        for leader in leaders:
            region = leader.region
            with working_precision(region.fit.precision):
                change = region.reach(level) * _length(flattened(region.factors[1:]))
                discs[region] = _discs(region.factors[0], change, leader.roots() or [], digits)
        if all(discs.get(region) or region.least > level for region in regions):
            return cone_certificate(covering, regions, claim, places, discs)
        budget.tick()
        regions = sharpened(regions, budget)
    raise Inconclusive(TOO_CLOSE)


def locate_exact_fit(fit: ExactFit | None, digits: int, budget: Budget) -> Data:
    """The windows fix the recurrence, within about the claim's margin over their least singular value."""
    if (
        fit is None
        or fit.means.is_free
        or len(fit.factor) <= fit.means.problem.model.rank
        or not fit.is_least_recurrence
    ):
        raise Inconclusive("the data leave a z free: a lower rank, or many recurrences, fit them exactly")
    means, rank = fit.means, fit.means.problem.model.rank
    pivot = abs(fit.factor).max(axis=1).argmax()
    windows = as_real(
        windows_of(means, exact_means(means), rank)[:, [k for k in range(rank + 1) if k != pivot]]
    )
    for places in (2 * digits + 20 << k for k in range(TRIES + 2)):
        budget.tick()
        bits = bits_for(places) + means.height
        claim = claim_of(means, Fraction(0), Fraction(0), places)
        with working_precision(4 * bits):
            matrix, q = arb_mat(windows.tolist()), means.numbers(fit.factor[:, 0], fit.factor[:, -1])
            softness = (matrix.transpose() * matrix).inv(nonstop=True).trace().sqrt()
            distance = (
                real_ball(claim.upper**2 * means.scale - means.floor).sqrt()
                + arb(sum(means.weights)) / 2**bits
            )
            share = 16 * (rank + 1) * distance * softness
            discs = _discs(q, share * _length(flattened(q)), exact_roots(fit.factor, 4 * bits), digits)
            if discs and share < 1:
                return exact_certificate(means, fit, places, {"method": "kernel", "bits": str(bits)}, discs)
    raise Inconclusive(TOO_CLOSE)


def _length(values: Array) -> arb:
    return arb(sum(x * x for x in values.flat)).abs_upper().sqrt()


def _discs(factor: Array, change: arb, roots: list[Root], digits: int) -> list[Data]:
    """Return discs on which Rouché's test has room for this change in each coefficient, or none."""
    discs = []
    for root in roots:
        polynomial = acb_poly(list(factor[:: -1 if root.ball is None else 1]))
        z, radius = acb(0) if root.ball is None else root.ball, _radius(root, roots, digits)
        for _ in range(root.multiplicity):
            polynomial = polynomial.derivative()
        leading = abs(polynomial(z)) / factorial(root.multiplicity) * radius**root.multiplicity
        if not leading > 8 * change * sum((abs(z) + 2 * radius) ** k for k in range(len(factor))):
            return []
        centre = None if root.ball is None else Gaussian(midpoint(z.real), midpoint(z.imag))
        discs.append(disc_data(centre, midpoint(radius)))
    return discs


def _radius(root: Root, roots: list[Root], digits: int) -> arb:
    others = [other.ball for other in roots if other is not root and other.ball is not None]
    if root.ball is None:
        size, gaps = arb(1), [1 / abs(z) for z in others if not z.is_zero()]
    else:
        size, gaps = arb(1) if root.is_at_end else abs(root.ball), [abs(z - root.ball) for z in others]
    if root.is_at_end:
        size = min([size, *(gap.mid() for gap in gaps)])
    return min([(size / 10 ** (digits + 1)).mid(), *((gap / 100).mid() for gap in gaps)])
