"""Reading the proof, and the two thresholds at which it covers the field."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from proofs_checks.certificate.claim import Claim, Disc
from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.cover import UNIT_DISC, FixedDisc, Sphere, Test
from proofs_checks.certificate.core.numbers import Rational
from proofs_checks.certificate.core.reading import (
    complex_number,
    integer,
    integers,
    record,
    require,
    sequence,
)
from proofs_checks.certificate.core.vectors import Parts, transposed
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.barrier import Barrier, is_any_positive
from proofs_checks.certificate.rules.one_mode import read_witness
from proofs_checks.certificate.rules.subspaces.barriers import barrier_terms
from proofs_checks.certificate.rules.subspaces.witness import check_witness

MAX_SIDE = 1000
MAX_BITS = 2**21


def check(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    _, scale, lower, outside = record(proof, "proof", "method", "scale", "lower", "outside")
    require(problem.weights is None, "a spectral problem has no weights")
    require(max(problem.shape) <= MAX_SIDE, f"a spectral problem has at most {MAX_SIDE} rows and columns")
    real, imag = problem.entries.real, problem.entries.imag
    sides: list[list[Parts]] = [
        [(x, y if any(y) else ()) for x, y in zip(*parts, strict=True)]
        for parts in ((real, imag), (transposed(real), transposed(imag)))
    ]
    report("bounding the error from below")
    require(lower is not None or claim.lower == 0, "a lower bound above zero needs a proof")
    if lower is not None:
        _exceeds(problem, sides, claim.lower, (), lower)
    report("locating the optima")
    require(outside is not None or not claim.discs, "the discs need a proof")
    if outside is not None:
        _exceeds(problem, sides, claim.upper, claim.discs, outside)
    check_witness(
        problem, min(sides, key=len), read_witness(witness, problem), claim.upper, integer(scale, "scale")
    )


def _exceeds(
    problem: Problem, sides: list[list[Parts]], error: Rational, discs: tuple[Disc, ...], data: Any
) -> None:
    """Return only if every candidate whose z is in none of the discs has a greater error than this."""
    *listed, near, bits_text = record(data, "a covering", "rows", "columns", "near", "places")
    bits, threshold = integer(bits_text, "places"), (error * problem.entries.denominator) ** 2
    require(0 < bits <= MAX_BITS, f"places must be from 1 to {MAX_BITS}")
    hints, barriers = [complex_number(z, "near") for z in sequence(near, "near")], []
    for rows, vectors in zip(sides, listed, strict=True):
        if sequence(vectors, "vectors"):
            terms = barrier_terms(
                rows, [_read_conjugate(vector, len(rows[0][0])) for vector in vectors], threshold
            )
            if terms is None:
                return
            barriers.append(([1] * len(rows), terms))
    require(barriers, "a covering needs rows or columns")
    is_real = problem.field == "real"

    def chart(step: int) -> tuple[Test, Sequence[FixedDisc]]:
        return partial(is_any_positive, [Barrier(*each, step) for each in barriers], is_real), UNIT_DISC

    Sphere(is_real, max(len(ones) for ones, _ in barriers), bits).cover(chart, hints, discs)


def _read_conjugate(data: Any, length: int) -> Parts:
    real, imag = record(data, "a vector", "re", "im")
    return integers(real, "a vector", length), [] if imag is None else [
        -y for y in integers(imag, "a vector", length)
    ]
