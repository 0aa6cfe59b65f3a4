"""Reading the proof, and the two levels at which it covers the field."""

from fractions import Fraction
from typing import Any

from proofs_checks.certificate.claim import Claim, Disc
from proofs_checks.certificate.core.budget import charge, report
from proofs_checks.certificate.core.reading import (
    complex_number,
    integer,
    integers,
    record,
    require,
    sequence,
)
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.one_mode import read_witness
from proofs_checks.certificate.rules.subspaces.barriers import barrier_terms
from proofs_checks.certificate.rules.subspaces.covering import cover
from proofs_checks.certificate.rules.subspaces.vectors import Vector
from proofs_checks.certificate.rules.subspaces.witness import check_witness

MAX_SIDE = 1000
MAX_PLACES = 2**21


def check(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    _, scale, lower, outside = record(proof, "proof", "method", "scale", "lower", "outside")
    require(problem.weights is None, "a spectral problem has no weights")
    require(max(problem.shape) <= MAX_SIDE, f"a spectral problem has at most {MAX_SIDE} rows and columns")
    charge(4 * problem.shape[0] * problem.shape[1])
    parts = problem.entries.real, problem.entries.imag
    sides = [
        [Vector.of(list(real), list(imag)) for real, imag in zip(*lines, strict=True)]
        for lines in (parts, [zip(*part, strict=True) for part in parts])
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
    problem: Problem, sides: list[list[Vector]], error: Fraction, discs: tuple[Disc, ...], data: Any
) -> None:
    """Return only if every candidate whose z is in none of the discs has a greater error than this."""
    *listed, near, places_text = record(data, "a covering", "rows", "columns", "near", "places")
    places, level = integer(places_text, "places"), (error * problem.entries.denominator) ** 2
    require(0 < places <= MAX_PLACES, f"places must be from 1 to {MAX_PLACES}")
    hints, barriers = [complex_number(z, "near") for z in sequence(near, "near")], []
    for rows, vectors in zip(sides, listed, strict=True):
        if sequence(vectors, "vectors"):
            terms = barrier_terms(
                rows, [_read_vector(vector, len(rows[0].real)) for vector in vectors], level
            )
            if terms is None:
                return
            barriers.append(terms)
    require(barriers, "a covering needs rows or columns")
    cover(barriers, problem.field == "real", hints, places, discs)


def _read_vector(data: Any, length: int) -> Vector:
    real, imag = record(data, "a vector", "re", "im")
    return Vector.of(
        integers(real, "a vector", length), [] if imag is None else integers(imag, "a vector", length)
    )
