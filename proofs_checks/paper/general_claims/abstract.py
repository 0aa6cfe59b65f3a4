"""The abstract: the optima in the two norms coincide only if the SVD is already Hankel."""

import sympy

from proofs_checks.paper.general_claims.centred import (
    at_one,
    frobenius_c,
    reaches_second_singular_value,
    svd_is_hankel,
    top_eigenpair,
    touches_zero_only_at_one,
)
from proofs_checks.paper.section4.spectrum import spectrum_with_gap
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import Matrix, f_numerator, has_spectral_norm, matrix
from proofs_checks.paper.toolkit.findings import Finding, enclosed, exactly, require, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices

abstract = Statement(
    "abstract",
    "Abstract",
    "One sentence: the two optima coincide only if the SVD is Hankel",
)
UNIQUE_IN_BOTH = matrix([[5, 2, 5], [2, -1, 2], [5, 2, 5]])


def _counterexample(a: Matrix, c: sympy.Expr, spectral: str) -> Finding:
    story = (
        f"For A = {a.tolist()}, z = 1 with c = {c} is the only Frobenius optimum, and {spectral}. "
        f"The top singular vector is (1, {top_eigenpair(a)[1]}, 1), which is not a vector of powers."
    )
    return exactly(svd_is_hankel(a), story)


@abstract.printed("If one matrix is optimal in both norms, the truncated SVD is Hankel.")
def shared_optimum(lab: Lab) -> Finding:
    a = families.RANGE_OF_C
    c = frobenius_c(a)
    require(reaches_second_singular_value(a, c), "that the Frobenius optimum is spectrally optimal")
    return _counterexample(a, c, "its spectral error is σ₁, the least possible")


@abstract.printed("If both norms have the same unique optimum, the truncated SVD is Hankel.")
def same_unique_optimum(lab: Lab) -> Finding:
    a, error = UNIQUE_IN_BOTH, sympy.sqrt(18)
    c, (second, first) = frobenius_c(a), sorted(map(abs, a.eigenvals(multiple=True)))[1:]
    require(has_spectral_norm(a - at_one(c), error), "the spectral error of the Frobenius optimum")
    # An error of at most λ needs f(z, λ²) ≥ 0, and where f = 0 the range (4.13) holds a single c.
    require(second < error < first, "that the error lies between |λ₁| and λ₀")
    require(touches_zero_only_at_one(-f_numerator(a, error**2)), "that f < 0 except at z = 1")
    return _counterexample(a, c, f"the only real spectral optimum, with the error {error}")


@abstract.printed("If the truncated SVD is Hankel, it is optimal in both norms.")
@on_matrices(families.symmetric_with_hankel_svd)
def trivial_case(lab: Lab, a: Matrix) -> Trial:
    found = spectrum_with_gap(lab, a)
    top = found.vectors[0] * found.vectors[0].T
    suppose(lab.close(lab.distance_from_hankel(top), 0, 1), "the truncated SVD is not Hankel")
    residual = lab.matrix(found.a) - found.first * top
    frobenius, spectral = lab.solve(found.a).error, found.optimum().error
    holds = found.equal(lab.frobenius(residual), frobenius) and found.equal(lab.spectral(residual), spectral)
    return holds, f"the optimal errors are {lab.show(frobenius)} and {lab.show(spectral)}"


@abstract.support("The certified solvers, confirmed by the certificate checker, find the same optima.")
def solvers_agree(lab: Lab) -> Finding:
    holds = True
    for a in (families.RANGE_OF_C, UNIQUE_IN_BOTH):
        c = frobenius_c(a)
        frobenius = lab.solve_and_verify(a, field="complex")
        spectral = lab.solve_and_verify(a, norm="spectral")
        holds &= lab.close(frobenius.z, 1) and lab.close(frobenius.c, c)
        holds &= lab.close(spectral.error, lab.spectral(lab.matrix(a - at_one(c))))
    return enclosed(holds, lab.digits, "")
