"""The optimum by exact algebra: slow, but not confused by ties, multiple roots or curves of optima."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise
from typing import Literal

from flint import fmpq, fmpq_poly, fmpz_mpoly, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic, doubling
from hankel_exact.numbers.algebra.curves import fibres
from hankel_exact.numbers.algebra.real_roots import Tick, irreducible_factors, points_between, real_roots
from hankel_exact.numbers.algebra.signs import sign_at, sign_on_plane
from hankel_exact.numbers.balls import bounds, to_fmpq
from hankel_exact.numbers.precision import working_precision
from hankel_exact.results.result import SolutionSet
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.algebra.curves import Curves, at_infinity, in_mu
from hankel_exact.solvers.spectral.optimum import Optimum, Spot

Place = Algebraic | None
"""A z; None stands for ∞."""


@dataclass(frozen=True)
class ExactOptimum:
    kind: Literal["floor", "above", "zero"]
    level: Algebraic
    places: list[Place]
    solution_set: SolutionSet

    def enclosed(self, bits: int) -> Optimum:
        with working_precision(bits):
            spots = [Spot.of(z, bits) for z in self.places]
        return Optimum(self.kind, self.level.ball(bits), spots, self.solution_set, self.level)


def roots_of(irreducibles: Iterable[fmpz_poly], tick: Tick) -> list[Algebraic]:
    distinct: list[fmpz_poly] = []
    for polynomial in irreducibles:
        distinct += [] if polynomial in distinct else [polynomial]
    return [Algebraic.root(root) for polynomial in distinct for root in real_roots(polynomial, tick)]


def sign_of(polynomial: fmpz_mpoly, degree: int, z: Place, level: Algebraic) -> int | None:
    """Return the sign of a form of this degree in z, or None if that is too costly."""
    return (
        sign_at(at_infinity(polynomial, degree), level) if z is None else sign_on_plane(polynomial, z, level)
    )


def _reaches(curves: Curves, z: Place, level: Algebraic, is_floor: bool) -> bool | None:
    is_decided = True
    for polynomial, gram in zip(curves.forms, curves.pencil.branches, strict=True):
        # At the floor P ≤ 0, and where P = 0 its slope has the sign of f.
        for tested in [polynomial.derivative(1), polynomial] if is_floor else [polynomial]:
            sign = sign_of(tested, 2 * gram.nrows() - 2, z, level)
            if sign == -1:
                return False
            is_decided &= sign is not None
    return is_decided or None


def floor_by_algebra(curves: Curves, tick: Tick) -> ExactOptimum | None:
    """Return None if no z reaches the floor."""
    floor = curves.pencil.floor
    candidates = [*roots_of(irreducible_factors(curves.floor_polynomial(tick)), tick), None]
    verdicts = [
        (z, verdict) for z in candidates if (verdict := _reaches(curves, z, floor, True)) is not False
    ]
    if not verdicts:
        return None
    if not any(verdict for _, verdict in verdicts):
        raise Inconclusive("too large for exact algebra")
    is_settled = all(verdict for _, verdict in verdicts)
    return ExactOptimum("floor", floor, [z for z, _ in verdicts], "finite" if is_settled else "unresolved")


def _between(lower: Algebraic, upper: Algebraic) -> Fraction:
    precisions = doubling(16)
    while True:
        bits = next(precisions)
        start, end = bounds(lower.ball(bits))[1], bounds(upper.ball(bits))[0]
        if start < end:
            unit = Fraction(2) ** (
                (end - start).numerator.bit_length() - (end - start).denominator.bit_length() - 3
            )
            return round((start + end) / 2 / unit) * unit


def _samples(forms: list[fmpz_mpoly], level: Fraction, tick: Tick) -> list[fmpq]:
    """Return a z from each interval on which every P is positive at this level."""
    sections = [fmpq_poly([part(to_fmpq(level)) for part in fibres(f, 0)]).numer() for f in forms]
    return [z for z in points_between(sections[0] * sections[-1], tick) if all(p(z) > 0 for p in sections)]


def above_by_algebra(curves: Curves, tick: Tick) -> ExactOptimum:
    """Return the optimum, for a problem in which no z reaches the floor."""
    pencil = curves.pencil
    levels = [
        level
        for level in roots_of(curves.level_polynomials(tick), tick)
        if level.compare(pencil.floor, 256) > 0 > level.compare(pencil.top, 256)
    ]
    levels.sort(key=cmp_to_key(Algebraic.compare))
    gaps = list(pairwise([*levels, pencil.top]))
    level = levels[
        bisect_left(gaps, True, key=lambda gap: bool(_samples(curves.forms, _between(*gap), tick)))
    ]

    special = curves.special(1, tick)
    candidates: list[Place] = [*roots_of(special, tick), None]
    if level.minimal_polynomial in curves.constant_levels:
        # One branch is constant. If the other dips below it, it does so on an interval about a candidate.
        for z in [Algebraic.rational(Fraction(1)), *candidates]:
            signs = [
                sign_of(f, 2 * gram.nrows() - 2, z, level)
                for f, gram in zip(curves.forms, pencil.branches, strict=True)
                if not (f % in_mu(level.minimal_polynomial)).is_zero()
            ]
            if all(sign == 1 for sign in signs):
                return ExactOptimum("above", level, [z], "continuum")
    verdicts = [
        (z, verdict) for z in candidates if (verdict := _reaches(curves, z, level, False)) is not False
    ]
    is_settled = len(verdicts) == 1 or all(verdict for _, verdict in verdicts)
    if not is_settled and level.minimal_polynomial in curves.constant_levels:
        raise Inconclusive("too large for exact algebra")
    return ExactOptimum("above", level, [z for z, _ in verdicts], "finite" if is_settled else "unresolved")
