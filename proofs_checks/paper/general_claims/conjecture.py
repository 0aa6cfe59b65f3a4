"""The closing conjecture: Cadzow's limit is optimal only if the SVD is already Hankel."""

from fractions import Fraction
from typing import Any

import sympy

from hankel_exact.numbers.enclosure import RealNumber
from proofs_checks.paper.general_claims.cadzow_limit import limit_of_sigma
from proofs_checks.paper.general_claims.centred import (
    frobenius_c,
    reaches_second_singular_value,
    svd_is_hankel,
    top_eigenpair,
)
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import Matrix, hankel, vanishes
from proofs_checks.paper.toolkit.findings import Finding, certified, numerically, require, suppose
from proofs_checks.paper.toolkit.lab import MIN_WORKING_DIGITS, Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices

conjecture = Statement(
    "conjecture",
    "Conjecture",
    "Cadzow's limit is optimal only if the SVD is Hankel",
    note="The counterexamples are special. That Cadzow's limit is usually not optimal is not in doubt.",
)
ENDS = (Fraction(2), Fraction(5, 2))
"""The range of t in which the Frobenius counterexample is sought."""
SPECTRAL_RANGE = (Fraction(3), Fraction(9, 2))


def member(t: Fraction) -> Matrix:
    return hankel([5, 3, sympy.Rational(t), 3, 5], 3, 3)


def cadzow_c(lab: Lab, a: Matrix) -> RealNumber:
    return lab.once((a, "limit"), lambda: limit_of_sigma(*top_eigenpair(a), lab.digits + lab.guard))


def _shown(lab: Lab, lower: Fraction, upper: Fraction) -> str:
    return str(RealNumber(lower, upper, lab.shown_digits))


@conjecture.printed("If Cadzow's limit is optimal in the spectral norm, the truncated SVD is Hankel.")
def spectral_norm(lab: Lab) -> Finding:
    a, (least, greatest) = families.RANGE_OF_C, SPECTRAL_RANGE
    c = cadzow_c(lab, a)
    # A norm is convex in c, so the two ends decide for the whole range.
    are_optimal = all(reaches_second_singular_value(a, sympy.Rational(end)) for end in SPECTRAL_RANGE)
    require(are_optimal, "that the ends of the range of c are optimal")
    require(least <= c.lower and c.upper <= greatest, "that the limit lies in the optimal range")
    story = (
        f"For A = {a.tolist()} the limit is z = 1, c = {_shown(lab, c.lower, c.upper)}. "
        f"Every c in [{least}, {greatest}] leaves the error σ₁, the least possible. "
        f"The top singular vector is (1, {top_eigenpair(a)[1]}, 1), which is not a vector of powers."
    )
    return certified(svd_is_hankel(a), story)


def crossing(lab: Lab) -> tuple[Fraction, Fraction]:
    """Enclose a t at which Cadzow's limit for `member(t)` is the Frobenius optimum.

    The matrix is linear in t. So what holds at both ends holds between them: the same eigenvector
    stays on top, and z = 1 stays the only optimum. Both values of c are then linear in t too.
    """
    first, last = map(member, ENDS)
    require(vanishes(top_eigenpair(first)[1] - top_eigenpair(last)[1]), "that the top eigenvector is fixed")
    gaps: list[Any] = []
    for a in (first, last):
        limit, optimal = cadzow_c(lab, a), frobenius_c(a)
        optimal = Fraction(int(optimal.p), int(optimal.q))
        gaps.append((limit.lower - optimal, limit.upper - optimal))
    require(min(gaps[0]) > 0 > max(gaps[1]), "that the two values of c change order")
    roots = [
        ENDS[0] + (ENDS[1] - ENDS[0]) * above / (above - below) for above in gaps[0] for below in gaps[1]
    ]
    return min(roots), max(roots)


@conjecture.printed("If Cadzow's limit is optimal in the Frobenius norm, the truncated SVD is Hankel.")
def frobenius_norm(lab: Lab) -> Finding:
    t, a = _shown(lab, *crossing(lab)), member(ENDS[0])
    story = (
        f"Take A = [[5, 3, t], [3, t, 3], [t, 3, 5]]. For t in [{ENDS[0]}, {ENDS[1]}] the only optimum and "
        f"Cadzow's limit both have z = 1. Their values of c are linear in t and cross at t = {t}. "
        f"The top singular vector is (1, {top_eigenpair(a)[1]}, 1), which is not a vector of powers."
    )
    return certified(svd_is_hankel(a), story)


@conjecture.printed("If the truncated SVD is Hankel, Cadzow's algorithm stops at once, at the optimum.")
@on_matrices(families.with_hankel_svd, max_digits=MIN_WORKING_DIGITS)
def trivial_case(lab: Lab, a: Matrix) -> Trial:
    first, second, direction = lab.top_triple(lab.matrix(a))
    suppose(not lab.close(first, second), "the largest singular value is multiple")
    suppose(lab.close(lab.distance_from_hankel(direction), 0, 1), "the truncated SVD is not Hankel")
    run, optimum = lab.cadzow(a), lab.solve(a, field="complex").error
    holds = run.iterations <= 1 and lab.close(run.frobenius_error, optimum, first)
    return holds, f"{run.iterations} iterations leave the error {lab.show(run.frobenius_error)}"


@conjecture.support("The product's Cadzow iteration and certified solvers find the same limits and optima.")
def runs_agree(lab: Lab) -> Finding:
    lab = lab.at(min(lab.digits, 50))
    spectral, frobenius = families.RANGE_OF_C, member(crossing(lab)[0])
    holds = lab.close(lab.cadzow(spectral).c, cadzow_c(lab, spectral))
    holds &= lab.close(
        lab.cadzow(spectral).spectral_error, lab.solve_and_verify(spectral, norm="spectral").error
    )
    run, optimum = lab.cadzow(frobenius), lab.solve_and_verify(frobenius)
    return numerically(holds and lab.close(run.z, optimum.z) and lab.close(run.c, optimum.c), lab.digits, "")
