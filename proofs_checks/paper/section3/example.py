"""Example 3.9: complex parameters can beat real ones on a real matrix."""

from collections.abc import Iterator

from sympy import I, Rational, sqrt

from proofs_checks.paper.toolkit.families import EXAMPLE_3_9 as A
from proofs_checks.paper.toolkit.findings import Finding, certified
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.printed import PrintedNumber, root_over
from proofs_checks.paper.toolkit.statement import Statement

example_3_9 = Statement(
    "3.9",
    "Example",
    "Complex beats real",
    note="The decimal 1.7950055 has a stray zero: √261/9 = 1.795055. The pair z = ±i is not "
    "called optimal in so many words; it is not, and the optimum bears out the example all the more.",
)


@example_3_9.printed("Complex parameters give a smaller error than real ones.")
def complex_is_better(lab: Lab) -> Finding:
    real, complex_ = (lab.solve_and_verify(A, field=field).error for field in ("real", "complex"))
    return certified(complex_.upper < real.lower, f"{lab.show(complex_)} against {lab.show(real)}")


@example_3_9.numbers
def real_parameters(lab: Lab) -> Iterator[PrintedNumber]:
    eigenvalues = sorted(lab.mp.eigsy(lab.matrix(A), eigvals_only=True), key=abs, reverse=True)
    yield PrintedNumber("λ₀", "2.0", eigenvalues[0], Rational(2))
    yield PrintedNumber("λ₁", "-1.366025", eigenvalues[1], (-1 - sqrt(3)) / 2)
    yield PrintedNumber("λ₂", "0.366025", eigenvalues[2], (-1 + sqrt(3)) / 2)
    yield PrintedNumber("Frobenius norm of A", "2.449490", lab.frobenius(lab.matrix(A)), sqrt(6))

    result = lab.solve_and_verify(A)
    near, far = lab.both_optima(A)
    # A is symmetric about both diagonals, so Q is a quadratic in w = z + 1/z.
    w, c = -4 - sqrt(15), 3 - sqrt(15) / 2
    root = sqrt((w**2 - 4).expand())
    yield PrintedNumber("first real z", "-0.129135", near.z, (w + root) / 2)
    yield PrintedNumber("first real c", "1.063508", near.c, c)
    yield PrintedNumber("second real z", "-7.743849", far.z, (w - root) / 2)
    yield PrintedNumber("second real c", "1.063508", far.c, c)
    yield PrintedNumber("real error", "2.206570", result.error, sqrt((6 - c**2).expand()))


@example_3_9.numbers
def complex_parameters(lab: Lab) -> Iterator[PrintedNumber]:
    error_at_i = lab.frobenius(lab.residual(A, I, Rational(5, 3)))
    yield PrintedNumber("best c at z = i", Rational(5, 3), lab.best_c(A, I))
    yield PrintedNumber("best c at z = -i", Rational(5, 3), lab.best_c(A, -I))
    yield PrintedNumber("error at z = ±i", root_over(261, 9), error_at_i)
    yield PrintedNumber("error at z = ±i, as a decimal", "1.7950055", error_at_i, sqrt(29) / 3)

    # The example asks for an optimum, so the pair (±i, 5/3) is also held against the optimum.
    result = lab.solve_and_verify(A, field="complex")
    upper, lower = lab.both_optima(A, field="complex")
    yield PrintedNumber("first optimal complex z", I, upper.z, (1 + I * sqrt(15)) / 4)
    yield PrintedNumber("second optimal complex z", -I, lower.z, (1 - I * sqrt(15)) / 4)
    yield PrintedNumber("optimal complex |c|", Rational(5, 3), abs(lab.number(upper.c)), Rational(7, 4))
    yield PrintedNumber("optimal complex error", "1.7950055", result.error, sqrt(47) / 4)
