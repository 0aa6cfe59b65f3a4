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
from proofs_checks.paper.section5.example_5_8 import alternating
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    Matrix,
    hankel,
    has_spectral_norm,
    is_hankel,
    matrix,
    projection,
    vanishes,
)
from proofs_checks.paper.toolkit.findings import Finding, certified, exactly, numerically, require, suppose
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


def _limit_of_example_5_8(a: Matrix) -> Matrix:
    """Follow the iteration in symbols: it halves the first two nonzero entries, and keeps the third."""
    x, y, last = sympy.symbols("x y last", positive=True)
    iterate = matrix([[0, x], [0, 0], [0, y], [0, 0], [0, last]])

    def truncated(b: Matrix) -> Matrix:
        gram = (b.T * b).expand()
        is_second = gram[0, 1] == 0 and (gram[1, 1] - gram[0, 0]).is_positive
        require(is_second, "that the columns are orthogonal and the second is longer, so the SVD keeps it")
        return b * sympy.diag(0, 1)

    require(truncated(a) == iterate.subs({x: 1, y: 1, last: 1}), "the first iterate")
    require(truncated(projection(iterate)) == iterate.subs({x: x / 2, y: y / 2}), "the step of the iteration")
    return iterate.subs({x: 0, y: 0, last: 1})


@conjecture.printed("If Cadzow's limit is optimal in the spectral norm, the truncated SVD is Hankel.")
def example_5_8(lab: Lab) -> Finding:
    a, root = alternating(0), sympy.sqrt(2)
    limit = _limit_of_example_5_8(a)
    require(a.singular_values()[1] == root, "that no matrix of rank 1 has an error below √2")
    require(is_hankel(limit) and has_spectral_norm(a - limit, root), "that the limit has the error √2")
    story = (
        "The paper's own Example 5.8, with a = 0, is a counterexample. Iterate j is zero but for its second "
        "column (2⁻ʲ, 0, 2⁻ʲ, 0, 1), so the truncated SVD is not Hankel. The limit keeps the last entry "
        "alone. Its error is √2 = σ₁, the least possible."
    )
    return exactly(is_hankel(a * sympy.diag(0, 1)), story)


@conjecture.printed("If the limit is optimal in the spectral norm and A is symmetric, the SVD is Hankel.")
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
    for a in (alternating(0), spectral):
        holds &= lab.close(lab.cadzow(a).spectral_error, lab.solve_and_verify(a, norm="spectral").error)
    run, optimum = lab.cadzow(frobenius), lab.solve_and_verify(frobenius)
    return numerically(holds and lab.close(run.z, optimum.z) and lab.close(run.c, optimum.c), lab.digits, "")
