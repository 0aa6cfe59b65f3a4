"""The paper's functions F, Q and f as SymPy expressions in the symbols `z` and `lam`.

Entries may be anything `approximate` takes, or SymPy expressions with symbols and surds. Text is
read as a number and never evaluated.
"""

from typing import Any

import numpy as np
import sympy

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects import Floats
from hankel_exact.problems.problem import Field, Structure, matrix_problem

__all__ = ["F", "Q", "f", "lam", "z"]

z = sympy.Symbol("z")
lam = sympy.Symbol("lambda")


def F(
    matrix: object, *, field: Field | None = None, structure: Structure = "hankel", floats: Floats = "binary"
) -> Any:
    """Return the best c for each z. The Frobenius optimum is where its modulus is greatest.

    This is z_M* A conj(z_N) of Theorem 3.4, which for real z is a(z)/p(z). The field is that of z:
    by default complex if an entry is known not to be real.

    >>> F([[1, 2], [2, "1/2"]])
    (z**2/2 + 4*z + 1)/(z**2 + 1)
    """
    entries = _hankel_ordered(matrix, structure, floats, field)
    if field == "complex" or (field is None and not _is_real(entries)):
        return _a(entries, z.conjugate()) / _p(entries, z * z.conjugate())
    return _a(entries, z) / _p(entries, z**2)


def Q(matrix: object, *, structure: Structure = "hankel", floats: Floats = "binary") -> Any:
    """Return the polynomial whose real roots are the stationary points of F (Theorem 3.6).

    For a square matrix it is a'p - ap'. Otherwise that holds square roots, and is multiplied by
    p ≥ 1, which clears them and keeps the real roots.

    >>> Q([[sympy.Symbol("a"), 1], [1, 0]])
    -2*a*z - 2*z**2 + 2
    """
    entries = _hankel_ordered(matrix, structure, floats)
    if not _is_real(entries):
        raise InputError("Q is defined for real matrices only (Theorem 3.6); F takes complex entries")
    a, p = sympy.Poly(_a(entries, z), z), _p(entries, z**2)
    if entries.is_square:
        p = sympy.Poly(p, z)
        return (a.diff(z) * p - a * p.diff(z)).as_expr()
    p_squared = sympy.Poly(p**2, z)
    return (a.diff(z) * p_squared - a * p_squared.diff(z) * sympy.S.Half).as_expr()


def f(matrix: object, *, structure: Structure = "hankel", floats: Floats = "binary") -> Any:
    """Return f(z, λ²) = zᵀ(A² - λ²I)⁻¹z for a real symmetric A and the unit vector z.

    The spectral error λ is within reach where f ≥ 0 (Theorem 4.5). `lam` occurs in even powers only.

    >>> f([[2, 0], [0, 1]]).subs({z: 0, lam**2: 3})
    1
    """
    entries = _hankel_ordered(matrix, structure, floats)
    if not (_is_real(entries) and entries.is_square and entries.is_symmetric()):
        which = "symmetric" if structure == "hankel" else "symmetric about the antidiagonal"
        raise InputError(f"f is defined for real matrices that are {which} (Theorem 4.5)")
    square = (entries * entries).expand()
    determinant, adjugate = _resolvent(square)
    numerator, denominator = sympy.cancel(-adjugate / determinant).as_numer_denom()
    return sympy.collect(numerator, z) / (denominator * _p(entries, z**2))


def _resolvent(square: Any) -> tuple[Any, Any]:
    """Return det(λ²I - B) and the antidiagonal sums of adj(λ²I - B) as a polynomial in z.

    Faddeev-LeVerrier divides by whole numbers only, so symbols and surds stay polynomial.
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


def _is_real(entries: Any) -> bool:
    """Symbols count as real unless they are declared otherwise."""
    return not any(entry.is_real is False or (entry.has(sympy.I) and not entry.is_real) for entry in entries)


def _hankel_ordered(matrix: object, structure: Structure, floats: Floats, field: Field | None = None) -> Any:
    """Return a SymPy matrix, its columns reversed for a Toeplitz problem."""
    numbers, expressions = _set_aside_expressions(matrix)
    problem = matrix_problem(numbers, field=field, structure=structure, floats=floats)
    entries = sympy.zeros(*problem.shape)
    for position in np.ndindex(problem.shape):
        if number := problem.entries.entry(*position):
            entries[position] = sympy.Rational(number.real) + sympy.I * sympy.Rational(number.imag)
    for (j, k), expression in expressions.items():
        place = f"the entry in row {j + 1}, column {k + 1}"
        if expression.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            raise InputError(f"{place} is not finite")
        if {str(symbol) for symbol in expression.free_symbols} & {z.name, lam.name}:
            raise InputError(f"{place} uses the name z or lambda, which F, Q and f need; rename the symbol")
        exact = {
            x: sympy.Rational(str(x) if floats == "decimal" else x) for x in expression.atoms(sympy.Float)
        }
        entries[j, k] = expression.xreplace(exact)
    return entries[:, ::-1] if structure == "toeplitz" else entries


def _set_aside_expressions(matrix: object) -> tuple[object, dict[tuple[int, int], Any]]:
    """Put 0 in the place of each SymPy expression, and leave the rest to the reader of numbers."""
    rows: Any = matrix
    if isinstance(rows, sympy.MatrixBase | sympy.NDimArray) or getattr(rows, "dtype", None) == np.object_:
        rows = rows.tolist()
    sequence = (list, tuple, np.ndarray)
    if not isinstance(rows, list | tuple) or not all(isinstance(row, sequence) for row in rows):
        return matrix, {}
    expressions = {
        (j, k): entry
        for j, row in enumerate(rows)
        for k, entry in enumerate(row)
        if isinstance(entry, sympy.Expr) and not (entry.is_Number or entry.is_Matrix)
    }
    numbers = [[0 if (j, k) in expressions else x for k, x in enumerate(row)] for j, row in enumerate(rows)]
    return numbers, expressions
