"""Forms in the barycentric coordinates of a cell, given by their coefficients in lexicographic order."""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from hankel_exact.solvers.recurrence.recurrences import Array


@cache
def interpolation(size: int, degree: int) -> tuple[Array, Array]:
    """Return equally spaced nodes, and the matrix that takes a form's values there to its coefficients."""
    monomials = combinations_with_replacement(range(size), degree)
    exponents = np.array([np.bincount(monomial, minlength=size) for monomial in monomials])
    nodes = exponents / degree
    return nodes, np.linalg.inv(np.prod(nodes[:, None] ** exponents, axis=2))


@cache
def product_sums(size: int, degree: int) -> Array:
    """Return the zeros and ones that collect the products [monomial, variable] by their monomials."""
    lower, higher = (list(combinations_with_replacement(range(size), d)) for d in (degree, degree + 1))
    products = [tuple(sorted((*monomial, variable))) for monomial in lower for variable in range(size)]
    return np.array([[product == monomial for product in products] for monomial in higher], dtype=float)
