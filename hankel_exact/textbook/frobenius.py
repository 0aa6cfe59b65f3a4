"""The real optimum in the Frobenius norm, from the roots of Q (Theorems 3.1 and 3.6)."""

from typing import Any

import sympy

from hankel_exact import symbolic
from hankel_exact.textbook.answer import Optimum
from hankel_exact.textbook.floating import Array, hankel_matrix, norm, unit_vector
from hankel_exact.textbook.roots import real_roots, zeros


def frobenius_optimum(mp: Any, A: Array, Q: Any, tolerance: Any, is_rounded: bool) -> Optimum:
    """Compare |F| at the real roots of Q and at ∞. Values within `tolerance`² of each other tie."""
    rows, columns = A.shape
    noise = tolerance**2 * norm(A)

    def F(z: Any) -> Any:
        return unit_vector(z, rows) @ A @ unit_vector(z, columns)

    # The paper assumes |a_00| ≥ |a_MN| to be rid of ∞; to list every optimum we keep it.
    # Q = 0 means that F is constant, and z = 0 stands for every z.
    polynomial = sympy.Poly(Q, symbolic.z)
    coefficients = [mp.mpf(coefficient.p) / coefficient.q for coefficient in polynomial.all_coeffs()]
    is_flat = max(map(abs, coefficients)) <= noise * is_rounded
    if is_flat:
        candidates = [mp.zero]
    else:
        roots = zeros(mp, coefficients, tolerance**2) if is_rounded else real_roots(mp, polynomial)
        candidates = [*filter(mp.isfinite, roots), mp.inf]
    values = [(z, c if abs(c := F(z)) > noise else mp.zero) for z in candidates]
    greatest = max(abs(c) for _, c in values)
    if greatest <= noise:  # Every antidiagonal sums to zero, a case that Theorem 3.1 overlooks.
        return Optimum(norm(A), [], "Theorem 3.1", status="zero")
    best = [(z, c) for z, c in values if abs(c) >= greatest - noise]

    # The residual itself, since ‖A‖² - c² cancels where the fit is good.
    error = norm(A - hankel_matrix(*best[0], (rows, columns)))
    return Optimum(
        error if error > noise else mp.zero,
        [(z, c, None) for z, c in best],
        "Theorem 3.6",
        solution_set="continuum" if is_flat else "finite",
        candidates=values,
    )
