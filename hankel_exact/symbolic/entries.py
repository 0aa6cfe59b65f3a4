"""A matrix in SymPy. Expressions are taken as they are; all else goes through the reader of numbers."""

from typing import Any

import numpy as np
import sympy

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects import Floats
from hankel_exact.problems.model import Field, Structure
from hankel_exact.problems.problem import matrix_problem

z = sympy.Symbol("z")
lam = sympy.Symbol("lambda")

PARAMETER_ADVICE = "for a parameter, use hankel_exact.symbolic.pieces with a SymPy symbol"


def is_real(entries: Any) -> bool:
    """Symbols count as real unless they are declared otherwise."""
    return not any(entry.is_real is False or (entry.has(sympy.I) and not entry.is_real) for entry in entries)


def hankel_ordered(matrix: object, structure: Structure, floats: Floats, field: Field | None = None) -> Any:
    """Return a SymPy matrix, its columns reversed for a Toeplitz problem."""
    numbers, expressions = set_aside_expressions(matrix)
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


def set_aside_expressions(matrix: object) -> tuple[object, dict[tuple[int, int], Any]]:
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
