"""What the checks of one run share: precision, random numbers and the solvers' answers."""

from __future__ import annotations

import random
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

import sympy

import hankel_exact
from hankel_exact.problems.model import Field
from hankel_exact.problems.noise import Norm
from hankel_exact.results.result import Result
from hankel_exact.results.solution import Solution
from hankel_exact.textbook.cadzow_run import CadzowRun
from hankel_exact.textbook.floating import context, printable, unit_vector
from proofs_checks.certificate import Rejected, verify
from proofs_checks.certificate.problem import read_problem, read_version
from proofs_checks.paper.toolkit.exact import Expression, Matrix, Z, antidiagonal_means, matrix
from proofs_checks.paper.toolkit.findings import Undecided, require

MIN_WORKING_DIGITS = 30
GUARD_DIGITS = 10
Value = TypeVar("Value")


class Lab:
    """Numbers are compared to `digits` digits. The solvers carry guard digits, and mpmath twice that."""

    def __init__(self, digits: int, seed: int, guard: int = GUARD_DIGITS) -> None:
        self.shown_digits = digits
        self.digits = max(digits, MIN_WORKING_DIGITS)
        self.seed = seed
        self.guard = guard
        self.mp = context(self.digits + 2 * guard)
        self.tolerance = self.mp.mpf(10) ** -self.digits
        self._kept: dict[object, Any] = {}

    def once(self, key: object, compute: Callable[[], Value]) -> Value:
        if key not in self._kept:
            self._kept[key] = compute()
        value: Value = self._kept[key]
        return value

    def at(self, digits: int, guard: int = GUARD_DIGITS) -> Lab:
        if (digits, guard) == (self.digits, self.guard):
            return self
        return self.once((digits, guard), lambda: Lab(digits, self.seed, guard))

    def rng(self, purpose: str) -> random.Random:
        """Return a stream that does not depend on which other checks are run."""
        return random.Random(f"{self.seed:x}/{purpose}")

    def solve(self, a: Matrix, *, norm: Norm = "frobenius", field: Field = "real") -> Result:
        digits = self.digits + self.guard
        result = self.once(
            (a, norm, field),
            lambda: hankel_exact.approximate(a.tolist(), norm=norm, field=field, digits=digits),
        )
        require(result.status != "incomplete", "the optimum; the solver reached its limit on work")
        return result

    def solve_and_verify(self, a: Matrix, *, norm: Norm = "frobenius", field: Field = "real") -> Result:
        """Solve, and have the independent checker confirm the error."""
        result = self.solve(a, norm=norm, field=field)
        self.once(result, lambda: self._confirm(result, a, norm, field))
        return result

    def both_optima(self, a: Matrix, *, norm: Norm = "frobenius", field: Field = "real") -> list[Solution]:
        """Return the two optima, by falling real and then imaginary part of z."""
        solutions = self.solve_and_verify(a, norm=norm, field=field).solutions
        require(len(solutions) == 2, "that there are two optima")
        return list(solutions)

    def _confirm(self, result: Result, a: Matrix, norm: Norm, field: Field) -> None:
        certificate = result.certificate()
        try:
            proved = verify(certificate)
        except Rejected as rejection:
            raise Undecided(f"the solver's certificate was rejected: {rejection}") from None
        problem = read_problem(certificate["problem"], read_version(certificate))
        entries = matrix(problem.entries.real) + sympy.I * matrix(problem.entries.imag)
        asked = (norm, field, "hankel", None, (a * problem.entries.denominator).expand())
        stated = (problem.norm, problem.field, problem.structure, problem.weights, entries)
        model = (problem.rank, problem.offset, problem.positive, problem.times)
        is_posed = stated == asked and model == (1, False, False, None)
        require(is_posed, "that the certificate is about the problem that was posed")
        agree = all(self.close(end, result.error) for end in (proved.lower, proved.upper))
        require(agree, "that the certificate bounds the error which the solver reports")

    def cadzow(self, a: Matrix, *, max_iterations: int | None = None) -> CadzowRun:
        digits = self.digits + self.guard // 2
        return self.once(
            (a, "cadzow", max_iterations),
            lambda: hankel_exact.cadzow(a.tolist(), digits=digits, max_iterations=max_iterations),
        )

    def number(self, value: Any) -> Any:
        """Convert a number of any kind to this lab's mpmath context."""
        if isinstance(value, Fraction | sympy.Rational):
            return self.mp.mpf(int(value.numerator)) / int(value.denominator)
        if isinstance(value, sympy.Expr):
            value = value.evalf(self.mp.dps)._to_mpmath(self.mp.prec)
        return self.mp.convert(value)

    def matrix(self, a: Matrix) -> Any:
        return self.mp.matrix([[self.number(entry) for entry in row] for row in a.tolist()])

    def close(self, left: Any, right: Any, scale: Any = 0) -> bool:
        """Compare to the lab's digits, counted from the largest of the three numbers."""
        left, right = self.number(left), self.number(right)
        return bool(abs(left - right) <= self.tolerance * max(abs(left), abs(right), self.number(scale)))

    def at_most(self, left: Any, right: Any, scale: Any = 0) -> bool:
        return bool(self.number(left) <= self.number(right)) or self.close(left, right, scale)

    def is_root(self, polynomial: Expression, z: Any) -> bool:
        """Tell whether a polynomial in Z vanishes at z, to the lab's digits."""
        terms = sympy.Poly(polynomial, Z).terms()
        values = [self.number(coefficient) * self.number(z) ** power for (power,), coefficient in terms]
        return self.close(sum(values), 0, sum(map(abs, values)))

    def show(self, value: Any, digits: int = 10) -> str:
        return str(printable(self.number(value), digits))

    def unit(self, z: Any, length: int) -> Any:
        """Return the paper's z_N as a column."""
        return self.mp.matrix(unit_vector(self.number(z), length).tolist())

    def rank_one(self, z: Any, c: Any, rows: int, columns: int) -> Any:
        return self.number(c) * self.unit(z, rows) * self.unit(z, columns).T

    def residual(self, a: Matrix, z: Any, c: Any) -> Any:
        return self.matrix(a) - self.rank_one(z, c, *a.shape)

    def best_c(self, a: Matrix, z: Any) -> Any:
        """Return z_M* A conj(z_N)."""
        entries = self.once(("entries", a), lambda: self.matrix(a))
        return (self.unit(z, a.rows).H * entries * self.unit(z, a.cols).conjugate())[0]

    def frobenius(self, values: Any) -> Any:
        return self.mp.mnorm(values, "f")

    def spectral(self, values: Any) -> Any:
        return max(self.mp.svd(values, compute_uv=False))

    def top_triple(self, values: Any) -> tuple[Any, Any, Any]:
        """Return σ₀, σ₁ and u₀v₀*."""
        left, singular, right = self.mp.svd(values)
        return singular[0], singular[1], left[:, 0] * right[0, :]

    def projection(self, values: Any) -> Any:
        means = antidiagonal_means(values)
        return self.mp.matrix([means[row : row + values.cols] for row in range(values.rows)])

    def distance_from_hankel(self, values: Any) -> Any:
        return self.frobenius(values - self.projection(values))
