"""The optimum by exact algebra: slow, but not confused by ties, multiple roots or curves of optima."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise

from flint import acb, fmpq, fmpq_poly, fmpz_mpoly, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic, doubling
from hankel_exact.numbers.algebra.curves import fibres
from hankel_exact.numbers.algebra.real_roots import Tick, irreducible_factors, points_between, real_roots
from hankel_exact.numbers.algebra.signs import sign_at, sign_on_plane
from hankel_exact.numbers.balls import bounds, to_fmpq
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.results.result import SolutionSet
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import INFINITY, ProjectivePoint
from hankel_exact.solvers.spectral.exact.curves import Curves, at_infinity, in_mu
from hankel_exact.solvers.spectral.exact.eigenvalues import TOO_LARGE
from hankel_exact.solvers.spectral.optimum import ExactPoint, Kind


@dataclass(frozen=True)
class Eliminated:
    kind: Kind
    value: Algebraic
    points: list[ExactPoint]
    solution_set: SolutionSet


def enclosed(z: ExactPoint, bits: int) -> ProjectivePoint:
    """Choose the chart in which the coordinate is about 1 at most."""
    if z is None:
        return INFINITY
    with working_precision(bits):
        rational, ball = z.as_rational(), acb(z.ball(bits))
        is_reversed = bool(abs(ball) > 1)
        if rational is not None:
            return ProjectivePoint.at(Gaussian(1 / rational if is_reversed else rational), is_reversed)
        return ProjectivePoint.within(1 / ball if is_reversed else ball, is_reversed)


def roots_of(irreducibles: Iterable[fmpz_poly], tick: Tick) -> list[Algebraic]:
    distinct: list[fmpz_poly] = []
    for polynomial in irreducibles:
        distinct += [] if polynomial in distinct else [polynomial]
    return [Algebraic.root(root) for polynomial in distinct for root in real_roots(polynomial, tick)]


def sign_of(polynomial: fmpz_mpoly, degree: int, z: ExactPoint, threshold: Algebraic) -> int | None:
    """Return the sign of a form of this degree in z, or None if that is too costly."""
    return (
        sign_at(at_infinity(polynomial, degree), threshold)
        if z is None
        else sign_on_plane(polynomial, z, threshold)
    )


def _reaches(curves: Curves, z: ExactPoint, threshold: Algebraic, is_sigma_1: bool) -> bool | None:
    is_decided = True
    for polynomial, degree in curves.forms:
        # At σ₁², P ≤ 0, and where P = 0 its derivative in μ has the sign of f.
        curves.exact.tick()
        for tested in [polynomial.derivative(1), polynomial] if is_sigma_1 else [polynomial]:
            sign = sign_of(tested, degree, z, threshold)
            if sign == -1:
                return False
            is_decided &= sign is not None
    return is_decided or None


def sigma_1_by_algebra(curves: Curves, tick: Tick) -> Eliminated | None:
    """Return None if no z attains σ₁."""
    second = curves.exact.second
    candidates = [*roots_of(irreducible_factors(curves.sigma_1_polynomial(tick)), tick), None]
    verdicts = [
        (z, verdict) for z in candidates if (verdict := _reaches(curves, z, second, True)) is not False
    ]
    if not verdicts:
        return None
    if not any(verdict for _, verdict in verdicts):
        raise Inconclusive(TOO_LARGE)
    is_certified = all(verdict for _, verdict in verdicts)
    return Eliminated("sigma_1", second, [z for z, _ in verdicts], "finite" if is_certified else "unresolved")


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


def _samples(curves: Curves, threshold: Fraction, tick: Tick) -> list[fmpq]:
    """Return a z from each interval on which every P is positive at this threshold."""
    sections = [
        fmpq_poly([part(to_fmpq(threshold)) for part in fibres(f, 0)]).numer() for f, _ in curves.forms
    ]
    return [z for z in points_between(sections[0] * sections[-1], tick) if all(p(z) > 0 for p in sections)]


def above_by_algebra(curves: Curves, tick: Tick) -> Eliminated:
    """Return the optimum, for a problem in which no z attains σ₁."""
    exact = curves.exact
    thresholds = [
        threshold
        for threshold in roots_of(curves.threshold_polynomials(tick), tick)
        if threshold.compare(exact.second, 256) > 0 > threshold.compare(exact.top, 256)
    ]
    thresholds.sort(key=cmp_to_key(Algebraic.compare))
    gaps = list(pairwise([*thresholds, exact.top]))
    threshold = thresholds[
        bisect_left(gaps, True, key=lambda gap: bool(_samples(curves, _between(*gap), tick)))
    ]

    special = curves.special(1, tick)
    candidates: list[ExactPoint] = [*roots_of(special, tick), None]
    if threshold.minimal_polynomial in curves.constant_thresholds:
        # One branch is constant. If the other dips below it, it does so on an interval about a candidate.
        for z in [Algebraic.rational(Fraction(1)), *candidates]:
            signs = [
                sign_of(f, degree, z, threshold)
                for f, degree in curves.forms
                if not (f % in_mu(threshold.minimal_polynomial)).is_zero()
            ]
            if all(sign == 1 for sign in signs):
                return Eliminated("above", threshold, [z], "continuum")
    verdicts = [
        (z, verdict) for z in candidates if (verdict := _reaches(curves, z, threshold, False)) is not False
    ]
    is_certified = len(verdicts) == 1 or all(verdict for _, verdict in verdicts)
    if not is_certified and threshold.minimal_polynomial in curves.constant_thresholds:
        raise Inconclusive(TOO_LARGE)
    return Eliminated(
        "above", threshold, [z for z, _ in verdicts], "finite" if is_certified else "unresolved"
    )
