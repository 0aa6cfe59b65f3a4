"""The paper's notation in exact arithmetic. Matrices and polynomials are SymPy's."""

from collections.abc import Sequence
from typing import Any

import sympy

Matrix = Any
Expression = Any

Z = sympy.Symbol("z", real=True)
"""The variable of real problems."""
COMPLEX_Z = sympy.Symbol("z")


def matrix(rows: Sequence[Any], *, over: int = 1) -> Matrix:
    """A flat list gives a column."""
    return sympy.ImmutableMatrix(rows) / over


def general(rows: int, columns: int, *, real: bool = False) -> Matrix:
    """Return a matrix whose entries are independent symbols, complex unless `real`."""
    assumptions = {"real": True} if real else {}
    return sympy.ImmutableMatrix(rows, columns, lambda j, k: sympy.Symbol(f"a{j}{k}", **assumptions))


def hankel(values: Sequence[Any], rows: int, columns: int) -> Matrix:
    return sympy.ImmutableMatrix(rows, columns, lambda j, k: values[j + k])


def powers(z: Expression, length: int) -> Matrix:
    """Return (1, z, ..., z^(length-1)), which is z_N before it is normalised; e_N for z = ∞."""
    if z == sympy.oo:
        return sympy.ImmutableMatrix([0] * (length - 1) + [1])
    return sympy.ImmutableMatrix([sympy.expand(z**k) for k in range(length)])


def geometric(z: Expression, rows: int, columns: int) -> Matrix:
    """Return the matrix with entries z^(j+k)."""
    return (powers(z, rows) * powers(z, columns).T).expand()


def squared_norm(a: Matrix) -> Expression:
    return sympy.Add(*(sympy.expand(entry * sympy.conjugate(entry)) for entry in a))


def flipped(a: Matrix) -> Matrix:
    """Return J A J."""
    return a[::-1, ::-1]


def antidiagonals(a: Any) -> list[list[Any]]:
    """Return the entries of a SymPy or mpmath matrix, grouped by j + k."""
    return [
        [a[j, total - j] for j in range(a.rows) if 0 <= total - j < a.cols]
        for total in range(a.rows + a.cols - 1)
    ]


def antidiagonal_sums(a: Any) -> list[Any]:
    return [sum(entries) for entries in antidiagonals(a)]


def antidiagonal_means(a: Any) -> list[Any]:
    return [sum(entries) / len(entries) for entries in antidiagonals(a)]


def projection(a: Matrix) -> Matrix:
    """Return P(A), the nearest Hankel matrix."""
    return hankel(antidiagonal_means(a), *a.shape)


def overlap(a: Matrix, z: Expression) -> Expression:
    """Return z_M* A conj(z_N) before the two vectors are normalised."""
    return sympy.expand((powers(z, a.rows).H * a * powers(z, a.cols).conjugate())[0])


def squared_length(z: Expression, rows: int, columns: int) -> Expression:
    """Return p², the product of the squared lengths of the two vectors of powers."""
    return sympy.expand(squared_norm(powers(z, rows)) * squared_norm(powers(z, columns)))


def vanishes(value: Any) -> bool:
    """Tell whether an expression, or every entry of a matrix, expands to zero."""
    return all(sympy.expand(entry) == 0 for entry in (value if value.is_Matrix else [value]))


def is_hankel(a: Matrix) -> bool:
    return all(vanishes(entry - entries[0]) for entries in antidiagonals(a) for entry in entries)


def is_real(a: Matrix) -> bool:
    return all(entry.is_real for entry in a)


def rank(a: Matrix) -> int:
    return int(a.expand().to_DM().to_field().rank())


def _eigenvalue_sums(a: Matrix) -> list[Any]:
    """Return the elementary symmetric functions of the eigenvalues."""
    return [sympy.expand(value) for value in (-a).charpoly().all_coeffs()]


def is_semidefinite(a: Matrix) -> bool:
    """Decide A ⪰ 0 for a Hermitian matrix."""
    return all(value >= 0 for value in _eigenvalue_sums(a))


def is_definite(a: Matrix) -> bool:
    return all(value > 0 for value in _eigenvalue_sums(a))


def has_spectral_norm(a: Matrix, value: Expression) -> bool:
    """Decide ‖A‖₂ = value for a real matrix and a value whose square is rational."""
    slack = value**2 * sympy.eye(a.cols) - a.T * a
    return is_semidefinite(slack) and not is_definite(slack)


def is_positive(polynomial: Expression) -> bool:
    """Decide whether a rational polynomial in Z is positive on the whole real line."""
    poly = sympy.Poly(polynomial, Z)
    return bool(poly.LC() > 0 and not poly.intervals())


def f_numerator(a: Matrix, squared_threshold: Expression) -> Expression:
    """Return f(z, λ²) times the squared length of (1, z, ...): a polynomial in Z."""
    inverse = (a * a - squared_threshold * sympy.eye(a.rows)).to_DM().to_field().inv().to_Matrix()
    return sympy.Add(*(value * Z**power for power, value in enumerate(antidiagonal_sums(inverse))))


def f_is_negative(a: Matrix, squared_threshold: Expression) -> bool:
    """Decide whether f(z, λ²) < 0 for every real z and at ∞."""
    numerator = f_numerator(a, squared_threshold)
    return is_positive(-numerator) and sympy.degree(numerator, Z) == 2 * a.rows - 2
