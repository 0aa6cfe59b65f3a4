"""Example 5.8: Cadzow's limit against the optimum, on two 5×2 matrices."""

from collections.abc import Iterator
from typing import Any

import sympy

from hankel_exact import examples
from proofs_checks.paper.section3.common import stationarity
from proofs_checks.paper.toolkit.exact import Matrix, matrix
from proofs_checks.paper.toolkit.findings import Finding, numerically, require
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.printed import PrintedNumber, antidiagonals
from proofs_checks.paper.toolkit.statement import Statement

example = Statement(
    "5.8",
    "Example",
    "Cadzow far from the optimum, and close to it",
    note="The printed values of c are not the c of the definition, but the first entry of H. "
    "Each is compared both ways. What the example says of HSVD and HTLS is not checked.",
)


def alternating(a: int) -> Matrix:
    return matrix(examples[{0: "5.8", 2: "5.8b"}[a]])


def _converged(lab: Lab, a: int) -> Any:
    run = lab.cadzow(alternating(a))
    require(run.status == "converged", "that Cadzow's algorithm converges")
    return run


@example.printed("Cadzow's error is far above the optimum for a = 0, and barely above it for a = 2.")
def far_and_close(lab: Lab) -> Finding:
    far, close = (
        lab.number(_converged(lab, a).frobenius_error)
        - lab.number(lab.solve_and_verify(alternating(a)).error)
        for a in (0, 2)
    )
    story = f"The gaps are {lab.show(far, 4)} and {lab.show(close, 4)}."
    return numerically(far > 0.1 and 0 < close < 0.001, lab.digits, story)


@example.numbers
def a_is_zero(lab: Lab) -> Iterator[PrintedNumber]:
    run, result = _converged(lab, 0), lab.solve_and_verify(alternating(0))
    yield from antidiagonals("a = 0: Cadzow H", sympy.S([0, 0, 0, 0, 0, 1]), lab.rank_one(run.z, run.c, 5, 2))
    yield PrintedNumber("a = 0: Cadzow error", sympy.Integer(2), run.frobenius_error)

    for sign, name, solution in zip(
        ("", "-"), ("first", "second"), lab.both_optima(alternating(0)), strict=True
    ):
        label = f"a = 0: {name}"
        yield PrintedNumber(f"{label} z", f"{sign}1.045082", solution.z, stationarity(alternating(0)))
        yield PrintedNumber(f"{label} c", f"{sign}0.446855", solution.c)
        yield PrintedNumber(f"{label} c, as the first entry", f"{sign}0.446855", solution.amplitude)
        printed = [f"{sign}0.4469", "0.4670", f"{sign}0.4881", "0.5101", f"{sign}0.5331", "0.5571"]
        yield from antidiagonals(f"{label} H", printed, lab.rank_one(solution.z, solution.c, 5, 2))
    yield PrintedNumber("a = 0: optimal error", "1.577594", result.error)


@example.numbers
def a_is_two(lab: Lab) -> Iterator[PrintedNumber]:
    run, result = _converged(lab, 2), lab.solve_and_verify(alternating(2))
    printed = ["1.5629", "1.5369", "1.5113", "1.4861", "1.4614", "1.4370"]
    yield from antidiagonals("a = 2: Cadzow H", printed, lab.rank_one(run.z, run.c, 5, 2))
    yield PrintedNumber("a = 2: Cadzow error", "1.577681", run.frobenius_error)

    yield PrintedNumber("a = 2: z", "0.985274", result.z, stationarity(alternating(2)))
    yield PrintedNumber("a = 2: c", "1.556291", result.c)
    yield PrintedNumber("a = 2: c, as the first entry", "1.556291", result.amplitude)
    printed = ["1.5563", "1.5334", "1.5108", "1.4885", "1.4666", "1.4450"]
    yield from antidiagonals("a = 2: H", printed, lab.rank_one(result.z, result.c, 5, 2))
    yield PrintedNumber("a = 2: optimal error", "1.577618", result.error)
