"""Certificates of the cone rule. docs/mathematics/cones.md specifies them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from hankel_exact.numbers.balls import from_fmpq
from hankel_exact.numbers.decimals import fraction_text, integer_text
from hankel_exact.numbers.precision import bits_for
from hankel_exact.solvers.core.certificates import Claim, assemble
from hankel_exact.solvers.core.reporting import error_bounds
from hankel_exact.solvers.recurrence.covering import Covering
from hankel_exact.solvers.recurrence.exact.fits import ExactFit
from hankel_exact.solvers.recurrence.exact.linear import exact_means
from hankel_exact.solvers.recurrence.means import Means
from hankel_exact.solvers.recurrence.optimum.newton import Fit, lost_bits
from hankel_exact.solvers.recurrence.optimum.region import Region
from hankel_exact.solvers.recurrence.recurrences import conjugate, exactly, to_integers, to_whole

Data = dict[str, Any]


def claim_of(means: Means, lower: Fraction, upper: Fraction, digits: int) -> Claim:
    return Claim(*error_bounds(means.problem, *means.squared_errors(lower, upper), digits), digits)


def exact_certificate(
    means: Means, fit: ExactFit | None, digits: int, proof: Data | None = None, located: Sequence[Data] = ()
) -> Data:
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
        means.problem,
        claim_of(means, Fraction(0), Fraction(0), digits),
        witness,
        proof or {"method": "means"},
        located,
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
