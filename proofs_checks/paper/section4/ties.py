"""Corollary 4.7: the largest singular value is multiple."""

from typing import Any

import sympy

from proofs_checks.paper.section4.bounds import POINTS
from proofs_checks.paper.section4.spectrum import Spectrum, spectrum
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import Matrix, Z, has_spectral_norm, is_positive, matrix, powers
from proofs_checks.paper.toolkit.findings import Finding, exactly, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices

corollary_4_7 = Statement("4.7", "Corollary", "A multiple largest singular value")


def _with_tied_top(lab: Lab) -> list[Matrix]:
    rng = lab.rng("tied top")
    spectra = ((3, 3), (5, 5, -2), (4, 4, 4, 1), (-7, -7, 6, 0))
    return [families.with_eigenvalues(rng, eigenvalues) for eigenvalues in spectra]


def greatest_c(found: Spectrum, z: Any) -> Any:
    terms = zip(found.values, found.components(z), strict=True)
    return 1 / sum(mu**2 / (found.first + value) for value, mu in terms)


@corollary_4_7.printed(
    "If the eigenvalues of largest modulus share their sign, the error is ‖A‖₂, and every z reaches it "
    "for 0 < c ≤ 1/Σ_j μ_j²/(λ₀ + λ_j), and for no larger c."
)
@on_matrices(_with_tied_top)
def same_sign(lab: Lab, a: Matrix) -> Trial:
    found = spectrum(lab, a)
    suppose(found.equal(found.first, found.second), "the largest singular value is simple")
    suppose(not found.equal(min(found.values), -found.first), "both ‖A‖₂ and -‖A‖₂ are eigenvalues")
    holds = found.equal(found.optimum().error, found.first)
    for z in POINTS[1::2]:
        c = greatest_c(found, z)
        holds &= found.equal(found.error_of(z, c), found.first)
        holds &= found.equal(found.error_of(z, c / 3), found.first)
        holds &= not lab.at_most(found.error_of(z, 1.001 * c), found.first)
    return holds, f"{found.arranged}the error is ‖A‖₂ = {lab.show(found.first)}"


@corollary_4_7.printed(
    "If they differ in sign, it can happen that no real rank-1 Hankel matrix reaches ‖A‖₂."
)
def opposite_signs(lab: Lab) -> Finding:
    plus, minus = matrix([2, 2, 1]), matrix([1, -2, 2])
    a = plus * plus.T - minus * minus.T
    # For c > 0, -v₁ᵀ(A - c·zzᵀ)v₁ = 9 + c·(v₁ᵀz)² exceeds 9 unless v₁ᵀz = 0. For c < 0 take v₀.
    are_eigenvectors = a * plus == 9 * plus and a * minus == -9 * minus and has_spectral_norm(a, 9)
    have_no_zero = all(is_positive(v.dot(powers(Z, 3))) and v[-1] for v in (plus, minus))
    story = (
        f"{a.tolist()} has the eigenvectors (2, 2, 1) for 9 and (1, -2, 2) for -9. "
        "Neither is orthogonal to any z, so each c ≠ 0 makes the error greater than 9."
    )
    return exactly(are_eigenvectors and have_no_zero, story)


@corollary_4_7.hypothesis("The first part needs λ₀ = |λ₁|.")
def simple_top_eigenvalue(lab: Lab) -> Finding:
    a = sympy.diag(2, 1)
    return exactly(
        has_spectral_norm(a - sympy.diag(1, 0), 1), "For diag(2, 1), z = 0 and c = 1 leave 1 < ‖A‖₂."
    )
