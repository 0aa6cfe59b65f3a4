"""Example 4.10: one Hankel matrix in both norms."""

from collections.abc import Iterator
from typing import Any

from proofs_checks.paper.section3.common import stationarity
from proofs_checks.paper.section4.complex_z import add_complex_z
from proofs_checks.paper.section4.spectrum import spectrum
from proofs_checks.paper.toolkit.exact import Z
from proofs_checks.paper.toolkit.families import EXAMPLE_4_10 as A
from proofs_checks.paper.toolkit.findings import Finding, certified, require
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.printed import PrintedNumber
from proofs_checks.paper.toolkit.statement import Statement

example_4_10 = Statement(
    "4.10",
    "Example",
    "A 4×4 Hankel matrix in both norms",
    note="The printed values of c are not the c of the definition, but c/ℓ, where ℓ is the length of "
    "(1, z, z², z³). Each is compared both ways.",
)


def _both_scalings(lab: Lab, name: str, printed: str, z: Any, c: Any) -> Iterator[PrintedNumber]:
    yield PrintedNumber(f"{name} c", printed, c)
    yield PrintedNumber(f"{name} c/ℓ", printed, lab.number(c) * lab.unit(z, 4)[0])


@example_4_10.printed("The error |λ₁| cannot be reached.")
def second_eigenvalue_is_missed(lab: Lab) -> Finding:
    error = lab.solve_and_verify(A, norm="spectral").error
    # Two singular values at or above the lower bound would mean |λ₁| ≥ it.
    above = (A * A).charpoly().count_roots(error.lower**2)
    return certified(above == 1, f"The error is {lab.show(error)}; singular values that large: {above}.")


add_complex_z(example_4_10, A)


@example_4_10.numbers
def eigenvalues(lab: Lab) -> Iterator[PrintedNumber]:
    printed = {"λ₀": "8.421093", "λ₁": "-3.155074", "λ₂": "3.009151", "λ₃": "-0.275170"}
    for (label, text), value in zip(printed.items(), spectrum(lab, A).values, strict=True):
        yield PrintedNumber(label, text, value, A.charpoly().as_expr(Z))


@example_4_10.numbers
def frobenius_optimum(lab: Lab) -> Iterator[PrintedNumber]:
    result = lab.solve_and_verify(A)
    yield PrintedNumber("Frobenius z", "1.225640", result.z, stationarity(A))
    yield from _both_scalings(lab, "Frobenius", "2.912647", result.z, result.c)
    yield PrintedNumber("Frobenius optimum, Frobenius error", "4.568510", result.error)
    spectral_error = lab.spectral(lab.residual(A, result.z, result.c))
    yield PrintedNumber("Frobenius optimum, spectral error", "3.208509", spectral_error)


@example_4_10.numbers
def zeros_of_second_eigenvector(lab: Lab) -> Iterator[PrintedNumber]:
    found = spectrum(lab, A)
    zeros = found.zeros_of_second()
    require(len(zeros) == 3, "that v₁ has three real zeros")
    printed = (
        ("z₁", "-0.391861", "-0.455125"),
        ("z₂", "0.193813", "-0.808914"),
        ("z₃", "1.126551", "-0.002521"),
    )
    for (name, point, value), z in zip(printed, zeros, strict=True):
        yield PrintedNumber(name, point, z)
        yield PrintedNumber(f"f({name}, λ₁²)", value, found.f(z, found.second))
    yield PrintedNumber("|λ₁|", "3.155074", found.second)


@example_4_10.numbers
def spectral_optimum(lab: Lab) -> Iterator[PrintedNumber]:
    result = lab.solve_and_verify(A, norm="spectral")
    yield PrintedNumber("spectral z", "1.143122", result.z)
    yield from _both_scalings(lab, "spectral", "3.986514", result.z, result.c)
    yield PrintedNumber("spectral optimum, spectral error", "3.159482", result.error)
    frobenius_error = lab.frobenius(lab.residual(A, result.z, result.c))
    yield PrintedNumber("spectral optimum, Frobenius error", "4.932743", frobenius_error)


@example_4_10.numbers
def cadzow_after_15_iterations(lab: Lab) -> Iterator[PrintedNumber]:
    run = lab.cadzow(A, max_iterations=15)
    yield PrintedNumber("Cadzow z", "1.252213", run.z)
    yield from _both_scalings(lab, "Cadzow", "2.791631", run.z, run.c)
    yield PrintedNumber("Cadzow, spectral error", "3.239722", run.spectral_error)
    yield PrintedNumber("Cadzow, Frobenius error", "4.574811", run.frobenius_error)
