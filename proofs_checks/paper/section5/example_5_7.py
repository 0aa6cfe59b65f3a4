"""Example 5.7: Cadzow's algorithm ends at the zero matrix."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy
from sympy import Rational, sqrt

from hankel_exact import symbolic
from hankel_exact.results.solution import Solution
from proofs_checks.paper.section4.complex_z import add_complex_z
from proofs_checks.paper.section4.spectrum import spectrum
from proofs_checks.paper.toolkit.exact import (
    Expression,
    Z,
    matrix,
    overlap,
    powers,
    projection,
    squared_norm,
)
from proofs_checks.paper.toolkit.families import EXAMPLE_5_7 as A
from proofs_checks.paper.toolkit.families import HALF
from proofs_checks.paper.toolkit.findings import Finding, exactly, numerically
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.printed import PrintedNumber, antidiagonals, root_over
from proofs_checks.paper.toolkit.statement import Statement

example = Statement(
    "5.7",
    "Example",
    "Cadzow's algorithm can end at the zero matrix",
    note="The limit is unstable: in plain doubles, rounding can lead the iteration away from it. "
    "The quotient that is maximised is F for real z; by Remark 3.10 no complex z does better. "
    "Entries printed with ± are compared at z = 1 and z = -1.",
)
EIGENVECTORS = (matrix([1, 0, 1]), matrix([0, 1, 0]), matrix([1, 0, -1]))


@example.printed(
    "The eigenvectors are (1, 0, 1), (0, 1, 0) and (1, 0, -1); the last two have no common zero."
)
def eigenvectors(lab: Lab) -> Finding:
    are_eigenvectors = all(
        A * vector == value * vector
        for vector, value in zip(EIGENVECTORS, (3 * HALF, HALF, HALF), strict=True)
    )
    second, third = (vector.dot(powers(Z, 3)) for vector in EIGENVECTORS[1:])
    no_common_zero = sympy.gcd(second, third) == 1 and EIGENVECTORS[2][-1] != 0
    return exactly(
        are_eigenvectors and no_common_zero, f"v₁ᵀz and v₂ᵀz are multiples of {second} and {third}."
    )


@example.printed("u_j = v_j = (1, 0, 1)/√2 and σ_j = (3/2)(5/6)^j for every j, so the limit is zero.")
def geometric_decay(lab: Lab) -> Finding:
    # By induction: P(u₀v₀*) has the same top singular vectors, and 5/6 is its simple top singular value.
    top = EIGENVECTORS[0]
    image = projection(top * top.T / 2)
    first, second, _ = image.singular_values()
    holds = image * top == first * top and first == Rational(5, 6) > second
    return exactly(holds, f"P(u₀v₀*) has the singular values {image.singular_values()}.")


@example.support("The product's iteration follows that sequence, and ends as `zero`.")
def run_ends_at_zero(lab: Lab) -> Finding:
    run, first, ratio = lab.cadzow(A), lab.number(3 * HALF), lab.number(Rational(5, 6))
    follows = all(lab.close(step.sigma, first * ratio**j) for j, step in enumerate(run.trace))
    return numerically(run.status == "zero" and follows, lab.digits, f"{len(run.trace)} values of σ_j")


def centre_of_square(square: Expression) -> Expression:
    return (square - Rational(1, 4)) / (2 * (Rational(5, 4) - square))


@example.printed("F = (1 + 3z²/2 + z⁴)/(1 + z² + z⁴), and f has the printed form, with its square completed.")
def formulas(lab: Lab) -> Finding:
    square, length = symbolic.lam**2, squared_norm(powers(Z, 3))
    quarter, leading = Rational(1, 4) - square, Rational(5, 4) - square
    poles, centre = (Rational(9, 4) - square) * quarter, centre_of_square(square)
    f = symbolic.f(A).xreplace({symbolic.z: Z}) * length
    differences = (
        overlap(A, Z) - (1 + 3 * Z**2 / 2 + Z**4),
        f - (leading * Z**4 + quarter * Z**2 + leading) / poles,
        f - leading / poles * ((Z**2 - centre) ** 2 + 1 - centre**2),
    )
    holds = all(sympy.cancel(difference) == 0 for difference in differences)
    return Finding(holds, "symbolic identity", "symbolic identity in z and λ")


@example.printed("The completed square touches zero for λ² = 11/12 alone in [1/4, 9/4), and then at z² = 1.")
def touching_level(lab: Lab) -> Finding:
    square = sympy.Symbol("square", real=True)
    centre = centre_of_square(square)
    squares = [root for root in sympy.solve(1 - centre**2, square) if Rational(1, 4) <= root < Rational(9, 4)]
    holds = squares == [Rational(11, 12)] and centre.subs(square, squares[0]) == 1
    return exactly(holds, f"The solutions for λ² in that range are {squares}.")


add_complex_z(example, A)


def _matrices(
    lab: Lab, name: str, sign: int, solution: Solution, entry: Any, residual: Sequence[Any]
) -> Iterator[PrintedNumber]:
    """Compare H and A - H. Both are Hankel; `residual` holds the first three of its antidiagonals."""
    for label, printed, values in (
        ("H", (entry, sign * entry, entry), lab.rank_one(solution.z, solution.c, 3, 3)),
        ("A - H", residual, lab.residual(A, solution.z, solution.c)),
    ):
        yield from antidiagonals(f"{name} {label} at z = {sign}", (*printed, *printed[1::-1]), values)


@example.numbers
def iteration(lab: Lab) -> Iterator[PrintedNumber]:
    for label, printed, value in zip(
        ("λ₀", "λ₁", "λ₂"), (3 * HALF, HALF, HALF), spectrum(lab, A).values, strict=True
    ):
        yield PrintedNumber(label, printed, value)
    direction = lab.top_triple(lab.matrix(A))[2]
    yield PrintedNumber("first entry of u₀", 1 / sqrt(2), lab.mp.sqrt(direction[0, 0]))
    yield from antidiagonals("P(u₀v₀*)", (HALF, 0, Rational(1, 3), 0, HALF), direction)
    yield PrintedNumber("its largest singular value", Rational(5, 6), lab.spectral(lab.projection(direction)))


@example.numbers
def frobenius_optimum(lab: Lab) -> Iterator[PrintedNumber]:
    for sign, solution in zip((1, -1), lab.both_optima(A, norm="frobenius"), strict=True):
        yield PrintedNumber(f"Frobenius z = {sign}", sympy.Integer(sign), solution.z)
        yield PrintedNumber(f"Frobenius c at z = {sign}", Rational(7, 6), solution.c)
        residual = [Rational(entry, 18) for entry in (11, -7 * sign, 2)]
        yield from _matrices(lab, "Frobenius", sign, solution, Rational(7, 18), residual)
    error = lab.solve_and_verify(A, field="complex").error
    spectral_error = lab.spectral(lab.residual(A, solution.z, solution.c))
    yield PrintedNumber("Frobenius optimum, Frobenius error", root_over(450, 18), error)
    yield PrintedNumber("Frobenius optimum, Frobenius error as a decimal", "1.178511", error, sqrt(450) / 18)
    yield PrintedNumber("Frobenius optimum, spectral error", "1.045820", spectral_error, (5 + sqrt(57)) / 12)


@example.numbers
def spectral_optimum(lab: Lab) -> Iterator[PrintedNumber]:
    error, square = lab.solve_and_verify(A, norm="spectral").error, sqrt(Rational(11, 12))
    yield PrintedNumber("spectral optimum, spectral error", square, error)
    yield PrintedNumber("spectral optimum, spectral error as a decimal", "0.957427", error, square)
    for sign, solution in zip((1, -1), lab.both_optima(A, norm="spectral"), strict=True):
        yield PrintedNumber(f"spectral z = {sign}", sympy.Integer(sign), solution.z)
        yield PrintedNumber(f"spectral c at z = {sign}", sympy.Integer(2), solution.c)
        residual = [Rational(entry, 6) for entry in (2, -4 * sign, -1)]
        yield from _matrices(lab, "spectral", sign, solution, Rational(2, 3), residual)
    for name, printed, vector in zip("₀₁₂", (2, 1, 0), EIGENVECTORS, strict=True):
        weight = lab.mp.fdot(lab.matrix(vector), lab.unit(solution.z, 3)) ** 2 / int(squared_norm(vector))
        yield PrintedNumber(f"(v{name}ᵀz)²", Rational(printed, 3), weight)
    difference = lab.residual(A, solution.z, solution.c)
    yield PrintedNumber(
        "spectral optimum, Frobenius error", "1.443376", lab.frobenius(difference), sqrt(75) / 6
    )
    eigenvalues = sorted(lab.mp.eigsy(difference, eigvals_only=True))
    for name, printed, value in zip(
        ("least", "middle", "greatest"), (-square, HALF, square), eigenvalues, strict=True
    ):
        yield PrintedNumber(f"{name} eigenvalue of A - H", printed, value)
