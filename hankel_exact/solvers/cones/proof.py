"""Certificates of the cone rule. docs/mathematics/cones.md specifies them."""

from __future__ import annotations

from fractions import Fraction
from math import factorial, lcm
from typing import Any

from flint import acb, acb_poly, arb

from hankel_exact.errors import NotLocated
from hankel_exact.numbers.balls import from_fmpq, midpoint
from hankel_exact.numbers.decimals import fraction_text, integer_text
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.solvers.certificates import Claim, assemble, disc_data
from hankel_exact.solvers.cones.exact.fits import ExactFit
from hankel_exact.solvers.cones.exact.linear import exact_means
from hankel_exact.solvers.cones.means import Means
from hankel_exact.solvers.cones.optimum.newton import Fit, lost_bits
from hankel_exact.solvers.cones.optimum.region import Region
from hankel_exact.solvers.cones.optimum.roots import Root
from hankel_exact.solvers.cones.optimum.settling import Optimum, leaders_of, sharpened
from hankel_exact.solvers.cones.recurrences import conjugate, exactly, flattened, to_integers, to_whole
from hankel_exact.solvers.cones.search.covering import Covering
from hankel_exact.solvers.effort import Effort, GaveUp
from hankel_exact.solvers.reporting import error_bounds

LOCATING_TRIES = 5
Data = dict[str, Any]


def claim_of(means: Means, lower: Fraction, upper: Fraction, digits: int) -> Claim:
    return Claim(*error_bounds(means.problem, *means.squared_errors(lower, upper), digits), digits)


def exact_certificate(means: Means, fit: ExactFit | None, digits: int) -> Data:
    """Without a fit, the means are modes at z = 0."""
    if fit is None:
        sequence = exact_means(means)
        factor = [] if means.is_free else [0] * (means.parts * means.length) + [1, 0][: means.parts]
    else:
        sequence, common = fit.sequence, lcm(*(int(x.q) for x in fit.factor.flat))
        factor = [int(x * common) for x in fit.factor.flat]
    texts = [fraction_text(from_fmpq(x) / means.problem.entries.denominator) for x in sequence.flat]
    witness = {"recurrence": list(map(integer_text, factor)), "sequence": texts}
    return assemble(
        means.problem, claim_of(means, Fraction(0), Fraction(0), digits), witness, {"method": "means"}
    )


def _places(fit: Fit, digits: int) -> int:
    """Return the binary places of the means that make rounding far smaller than a claim's margin."""
    means = fit.space.means
    coarseness = (sum(means.weights) // (means.floor + fit.upper or Fraction(1))).bit_length() // 2
    return bits_for(digits + 8) + coarseness


def witness_data(fit: Fit, digits: int) -> Data:
    places = _places(fit, digits) + lost_bits(fit.space)
    unit = fit.space.means.problem.entries.denominator << places
    return {
        "recurrence": list(map(integer_text, to_integers(fit.factor))),
        "sequence": [fraction_text(Fraction(x, unit)) for x in to_integers(to_whole(fit.sequence, places))],
    }


def cone_certificate(
    covering: Covering,
    regions: list[Region],
    claim: Claim,
    digits: int,
    discs: dict[Region, list[Data]] | None = None,
) -> Data:
    space, means = covering.space, covering.space.means
    best = min([covering.best, *(region.fit for region in regions)], key=lambda fit: fit.upper)
    square = (claim.upper if discs else claim.lower) ** 2 * means.scale - means.floor
    located: list[Data] = []
    described = []
    for region in regions:
        own = (discs or {}).get(region, [])
        located += [disc for disc in own if disc not in located]
        described.append(region.data(_places(best, digits), list(map(located.index, own))))
    with exactly():
        fill = to_integers(conjugate(space.values[means.gaps])) if means.gaps else []
    proof = {
        "method": "cones",
        "basis": [list(map(integer_text, row)) for row in to_integers(space.rows)],
        "bits": str(space.bits),
        "regions": described,
        "tree": covering.tree(max(square, Fraction(0))),
        "fill": list(map(integer_text, fill)),
    }
    return assemble(means.problem, claim, witness_data(best, digits), proof, located)


def located_certificate(covering: Covering, regions: list[Region], digits: int) -> Data:
    """The error is flat at its minimum, so the claim takes twice the digits of z."""
    means = covering.space.means
    for _ in range(LOCATING_TRIES):
        leaders = leaders_of(regions)
        lower, upper = min(r.least for r in regions), min(r.fit.upper for r in regions)
        places = (2 * leaders[0].region.fit.bits + int(means.floor // upper).bit_length()) * 3 // 10 - 16
        claim = claim_of(means, lower, upper, places)
        level = claim.upper**2 * means.scale - means.floor
        level += level - lower
        discs = {leader.region: _discs(leader, level, digits) for leader in leaders}
        if all(discs.get(region) or region.least > level for region in regions):
            return cone_certificate(covering, regions, claim, places, discs)
        try:
            regions = sharpened(regions, Effort())
        except GaveUp:
            break
    raise NotLocated("the z of an optimum are too close together to be told apart")


def _discs(optimum: Optimum, level: Fraction, digits: int) -> list[Data]:
    """Return discs about the roots on which Rouché's test has room to spare, or none."""
    region, roots, discs = optimum.region, optimum.roots() or [], []
    with working_precision(region.fit.precision):
        change = (
            region.reach(level) * sum(x * x for x in flattened(region.factors[1:]).flat).abs_upper().sqrt()
        )
        for root in roots:
            polynomial = acb_poly(list(region.factors[0][:: -1 if root.ball is None else 1]))
            z, radius = acb(0) if root.ball is None else root.ball, _radius(root, roots, digits)
            for _ in range(root.multiplicity):
                polynomial = polynomial.derivative()
            leading = abs(polynomial(z)) / factorial(root.multiplicity) * radius**root.multiplicity
            if not leading > 8 * change * sum(
                (abs(z) + 2 * radius) ** k for k in range(len(region.factors[0]))
            ):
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
