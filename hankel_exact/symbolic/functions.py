"""The paper's functions F, Q and f."""

from typing import Any

import sympy

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects import Floats
from hankel_exact.problems.model import Field, Structure
from hankel_exact.symbolic.entries import hankel_ordered, is_real, lam, z


def F(
    matrix: object, *, field: Field | None = None, structure: Structure = "hankel", floats: Floats = "binary"
) -> Any:
    """Return the best c for each z. The Frobenius optimum is where its modulus is greatest.

    This is z_M* A conj(z_N) of Theorem 3.4, which for real z is a(z)/p(z). The field is that of z:
    by default complex if an entry is known not to be real.

    >>> F([[1, 2], [2, "1/2"]])
    (z**2/2 + 4*z + 1)/(z**2 + 1)
    """
    entries = hankel_ordered(matrix, structure, floats, field)
    if field == "complex" or (field is None and not is_real(entries)):
        return _a(entries, z.conjugate()) / _p(entries, z * z.conjugate())
    return _a(entries, z) / _p(entries, z**2)


def Q(matrix: object, *, structure: Structure = "hankel", floats: Floats = "binary") -> Any:
    """Return the polynomial whose real roots are the stationary points of F (Theorem 3.6).

    For a square matrix it is a'p - ap'. Otherwise that holds square roots, and is multiplied by
    p ≥ 1, which clears them and keeps the real roots.

    >>> Q([[sympy.Symbol("a"), 1], [1, 0]])
    -2*a*z - 2*z**2 + 2
    """
    entries = hankel_ordered(matrix, structure, floats)
    if not is_real(entries):
        raise InputError("Q is defined for real matrices only (Theorem 3.6); F takes complex entries")
    a, p = sympy.Poly(_a(entries, z), z), _p(entries, z**2)
    if entries.is_square:
        p = sympy.Poly(p, z)
        return (a.diff(z) * p - a * p.diff(z)).as_expr()
    p_squared = sympy.Poly(p**2, z)
    return (a.diff(z) * p_squared - a * p_squared.diff(z) * sympy.S.Half).as_expr()


def f(matrix: object, *, structure: Structure = "hankel", floats: Floats = "binary") -> Any:
    """Return f(z, λ²) for a real matrix. Between σ₁ and σ₀, z reaches the spectral error λ where f ≥ 0.

    For a symmetric A it is zᵀ(A² - λ²I)⁻¹z with the unit vector z (Theorem 4.5). For any other it is
    the `Min` of that form for AAᵀ and for AᵀA; see docs/mathematics/spectral.md. `lam` occurs in even
    powers only.

    >>> f([[2, 0], [0, 1]]).subs({z: 0, lam**2: 3})
    1
    >>> f([[2, 2], [0, 1]]).subs({z: 0, lam**2: 5})
    0
    """
    entries = hankel_ordered(matrix, structure, floats)
    if not is_real(entries):
        raise InputError("f is defined for real matrices only (Theorem 4.5)")
    squares = {(side * side.T).expand().as_immutable() for side in (entries, entries.T)}
    return sympy.Min(*map(_resolvent_form, squares), evaluate=False)


def _resolvent_form(square: Any) -> Any:
    determinant, adjugate = _resolvent(square)
    numerator, denominator = sympy.cancel(-adjugate / determinant).as_numer_denom()
    return sympy.collect(numerator, z) / (denominator * _p(square, z**2))


def _resolvent(square: Any) -> tuple[Any, Any]:
    """Return det(λ²I - B) and the antidiagonal sums of adj(λ²I - B) as a polynomial in z.

    Faddeev-LeVerrier divides by integers only, so symbols and surds stay polynomial.
    """
    size = square.rows
    term, determinant, adjugate = sympy.eye(size), lam ** (2 * size), sympy.S.Zero
    for step in range(1, size + 1):
        adjugate += _a(term, z) * lam ** (2 * (size - step))
        product = (square * term).expand()
        coefficient = -product.trace() / step
        determinant += coefficient * lam ** (2 * (size - step))
        term = product + coefficient * sympy.eye(size)
    return determinant, adjugate


def _a(entries: Any, variable: Any) -> Any:
    sums = [sympy.S.Zero] * (entries.rows + entries.cols - 1)
    for (j, k), entry in entries.todok().items():
        sums[j + k] += entry
    return sympy.Add(*(h * variable**power for power, h in enumerate(sums)))


def _p(entries: Any, modulus_squared: Any) -> Any:
    rows, columns = (sympy.Add(*(modulus_squared**k for k in range(count))) for count in entries.shape)
    return rows if entries.is_square else sympy.sqrt(rows) * sympy.sqrt(columns)
