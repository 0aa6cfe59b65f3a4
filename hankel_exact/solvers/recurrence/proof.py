"""Certificates of the cone rule. docs/mathematics/cones.md specifies them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from flint import fmpq

from hankel_exact.numbers.balls import from_fmpq
from hankel_exact.numbers.decimals import fraction_text, integer_text
from hankel_exact.numbers.precision import bits_for
from hankel_exact.problems.reduction import Reduction
from hankel_exact.solvers.core.certificates import Claim, assemble, claim_of
from hankel_exact.solvers.core.outcome import Data
from hankel_exact.solvers.recurrence.covering import Covering
from hankel_exact.solvers.recurrence.exact.fits import ExactFit
from hankel_exact.solvers.recurrence.exact.linear import exact_means
from hankel_exact.solvers.recurrence.optimum.newton import Fit, lost_bits
from hankel_exact.solvers.recurrence.optimum.region import Region
from hankel_exact.solvers.recurrence.recurrences import (
    conjugate,
    exactly,
    to_integer_balls,
    to_integers,
    to_texts,
)


def exact_certificate(
    data: Reduction,
    fit: ExactFit | None,
    digits: int,
    proof: Data | None = None,
    located: Sequence[Data] = (),
) -> Data:
    """Without a fit, the means are modes at z = 0."""
    if fit is None:
        sequence = exact_means(data)
        characteristic = [] if data.is_free else [0] * (data.parts * data.length) + [1, 0][: data.parts]
    else:
        sequence, common = fit.sequence, lcm(*(int(x.q) for x in fit.characteristic.flat))
        characteristic = [int(x * common) for x in fit.characteristic.flat]
    texts = [fraction_text(from_fmpq(x) / data.problem.entries.denominator) for x in sequence.flat]
    witness = {"recurrence": list(map(integer_text, characteristic)), "sequence": texts}
    return assemble(
        data.problem,
        claim_of(data.problem, data.loss(Fraction(0), Fraction(0)), digits),
        witness,
        proof or {"method": "means"},
        located,
    )


def _fractional_bits(fit: Fit, digits: int) -> int:
    """Return the fractional bits of the means that make rounding far smaller than a claim's margin."""
    data = fit.space.data
    coarseness = (sum(data.weights) // (data.hankel_distance + fit.upper or Fraction(1))).bit_length() // 2
    return bits_for(digits + 8) + coarseness


def witness_data(fit: Fit, digits: int) -> Data:
    bits = _fractional_bits(fit, digits) + lost_bits(fit.space)
    unit = fit.space.data.problem.entries.denominator << bits
    return {
        "recurrence": to_texts(fit.characteristic),
        "sequence": [str(fmpq(x, unit)) for x in to_integers(to_integer_balls(fit.sequence, bits))],
    }


def cone_certificate(
    covering: Covering,
    regions: list[Region],
    claim: Claim,
    digits: int,
    discs: dict[Region, list[Data]] | None = None,
) -> Data:
    space, data = covering.space, covering.space.data
    best = min([covering.best, *(region.fit for region in regions)], key=lambda fit: fit.upper)
    square = (claim.upper if discs else claim.lower) ** 2 * data.scale - data.hankel_distance
    located: list[Data] = []
    described = []
    for region in regions:
        own = (discs or {}).get(region, [])
        located += [disc for disc in own if disc not in located]
        described.append(region.to_dict(_fractional_bits(best, digits), list(map(located.index, own))))
    with exactly():
        fill = to_texts(conjugate(space.values[data.gaps])) if data.gaps else []
    proof = {
        "method": "cones",
        "basis": to_texts(space.rows),
        "bits": str(space.bits),
        "regions": described,
        "tree": covering.tree(max(square, Fraction(0))),
        "fill": fill,
    }
    return assemble(data.problem, claim, witness_data(best, digits), proof, located)
