"""Hypotheses and steps that several statements of section 3 share."""

from typing import Any

import numpy as np

from hankel_exact import symbolic
from hankel_exact.problems.model import Field
from hankel_exact.results.result import Result
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    COMPLEX_Z,
    Expression,
    Matrix,
    Z,
    antidiagonal_sums,
    is_real,
    matrix,
    overlap,
)
from proofs_checks.paper.toolkit.findings import Finding, certified, exactly, require, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement

CORNERS_ARE_NEEDED = "|a₀₀| ≥ |a_(M-1,N-1)| is needed."


def suppose_hankel_part(a: Matrix) -> None:
    suppose(any(antidiagonal_sums(a)), "every antidiagonal sums to zero, so no rank-1 matrix is optimal")


def suppose_real(a: Matrix) -> None:
    suppose(is_real(a), "the matrix is not real")


def normal_form(a: Matrix) -> tuple[Matrix, str]:
    """Return the matrix with |a₀₀| ≥ its last entry, as the paper arranges, and words that say so."""
    arranged = families.with_first_corner_largest(a)
    return arranged, "" if arranged == a else "for J A J, whose larger corner comes first: "


def finite_z(result: Result) -> Any:
    """Return a finite optimal z, which the theorems promise; None if the solver lists none."""
    return next((solution.z for solution in result.solutions if not solution.z.is_infinite), None)


def always_rank_one(lab: Lab) -> Finding:
    a = families.ANTISYMMETRIC
    best_c = overlap(a, COMPLEX_Z)
    return exactly(
        best_c != 0,
        f"For A = {a.tolist()}, z_M* A conj(z_N) = {best_c} at every z. So c = 0, and each rank-1 "
        "Hankel matrix is further from A than the zero matrix is; none is optimal.",
    )


def grid_maximum(lab: Lab, a: Matrix) -> Any:
    """Return |F| at the best point of a polar grid on the unit disc. Doubles only choose the point."""
    sums = [lab.number(value) for value in antidiagonal_sums(a)]
    scale = max(map(abs, sums))
    require(scale, "that F differs from zero")
    steps = 16 * len(sums)
    radii = np.linspace(0, 1, steps + 1)[:, None]
    points = radii * np.exp(2j * np.pi * np.arange(steps) / steps)
    lengths = np.sqrt(np.polyval(np.ones(a.rows), radii**2) * np.polyval(np.ones(a.cols), radii**2))
    values = np.abs(np.polyval([complex(value / scale) for value in sums[::-1]], points.conj())) / lengths
    return abs(lab.best_c(a, complex(points.flat[values.argmax()])))


def stationarity(a: Matrix) -> Expression:
    """Return the product's Q in the variable Z: the paper's Q, times p if M ≠ N."""
    return symbolic.Q(a).xreplace({symbolic.z: Z})


def needs_first_corner(statement: Statement, name: str, field: Field) -> None:
    def only_infinity_is_optimal(lab: Lab) -> Finding:
        result = lab.solve_and_verify(matrix([[1, 0], [0, 2]]), field=field)
        only_infinity = result.solution_set == "finite" and result.solutions and finite_z(result) is None
        return certified(only_infinity, "For A = diag(1, 2) the only optimum is z = ∞.")

    statement.hypothesis(CORNERS_ARE_NEEDED)(only_infinity_is_optimal, name)
