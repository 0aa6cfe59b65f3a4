"""Exact facts on 3×3 matrices that are symmetric about both diagonals, at z = 1.

They use no solver. Each raises `Undecided` if a step of its argument fails.
"""

from typing import Any

import sympy

from proofs_checks.paper.toolkit.exact import (
    Matrix,
    Z,
    antidiagonal_sums,
    has_spectral_norm,
    is_positive,
    overlap,
    powers,
    squared_norm,
    vanishes,
)
from proofs_checks.paper.toolkit.findings import require


def at_one(c: Any) -> Matrix:
    """Return c·zzᵀ for z = 1."""
    return c * sympy.ones(3) / 3


def top_eigenpair(a: Matrix) -> tuple[Any, Any]:
    """Return σ₀ and s, where (1, s, 1) is the only singular vector of σ₀, and the eigenvalue is positive."""
    eigenvalues = sorted(a.eigenvals(multiple=True), key=abs, reverse=True)
    require(
        a == a.T and eigenvalues[0] > abs(eigenvalues[1]), "that the top eigenvalue is simple and positive"
    )
    s = sympy.expand((eigenvalues[0] - a[0, 0] - a[0, 2]) / a[0, 1])
    vector = sympy.Matrix([1, s, 1])
    require(vanishes(a * vector - eigenvalues[0] * vector), "that the top eigenvector is (1, s, 1)")
    return eigenvalues[0], s


def svd_is_hankel(a: Matrix) -> bool:
    """(1, s, 1) is a vector of powers exactly if s² = 1."""
    return vanishes(top_eigenpair(a)[1] ** 2 - 1)


def touches_zero_only_at_one(polynomial: Any) -> bool:
    """Decide whether a quartic is (z - 1)² times a positive quadratic, so positive at ∞ as well."""
    quotient, remainder = sympy.div(polynomial, (Z - 1) ** 2, Z)
    return bool(remainder == 0 and sympy.degree(quotient, Z) == 2 and is_positive(quotient))


def frobenius_c(a: Matrix) -> Any:
    """Return the c of the only Frobenius optimum among all complex z and ∞, once z = 1 is shown to be it."""
    # With positive sums, |a(z)| < a(|z|) unless z ≥ 0, so the real line decides.
    require(min(antidiagonal_sums(a)) > 0, "that all antidiagonal sums are positive")
    c = overlap(a, sympy.S.One) / 3
    slack = c * squared_norm(powers(Z, 3)) - overlap(a, Z)
    require(touches_zero_only_at_one(slack), "that F is greatest at z = 1 alone")
    return c


def reaches_second_singular_value(a: Matrix, c: Any) -> bool:
    """Decide whether z = 1 and c leave the error σ₁, which by Eckart-Young no matrix of rank 1 beats."""
    second = sorted(map(abs, a.eigenvals(multiple=True)))[1]
    return has_spectral_norm(a - at_one(c), second)
