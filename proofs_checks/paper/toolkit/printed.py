"""A number printed in the paper beside its recomputed value, judged by the printed digits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import sympy

from proofs_checks.paper.toolkit.exact import Expression, Z, antidiagonal_means
from proofs_checks.paper.toolkit.findings import Finding, Undecided, enclosed, numerically, require
from proofs_checks.paper.toolkit.lab import Lab

Agreement = Literal["agrees", "rounding", "differs"]
"""`rounding`: the last printed digit is one unit off the correctly rounded value."""


@dataclass(frozen=True)
class PrintedNumber:
    label: str
    printed: str | Expression
    """Text for a rounded decimal; a SymPy number where the paper gives an exact value."""
    value: Any
    """A number of a certified result, or one derived in mpmath."""
    closed_form: Expression = None
    """A SymPy number, or a polynomial in Z of which the value is a root. It is checked."""


@dataclass(frozen=True)
class Comparison:
    printed: str
    recomputed: str
    brief: str
    """The recomputed value to seven digits, whatever was asked for."""
    closed_form: str | None
    closed_form_latex: str | None
    agreement: Agreement


def root_over(radicand: int, denominator: int) -> Expression:
    """Return √radicand/denominator, left as the paper writes it."""
    with sympy.evaluate(False):
        return sympy.sqrt(radicand) / denominator


def antidiagonals(label: str, printed: Sequence[Any], values: Any) -> Iterator[PrintedNumber]:
    for index, (text, value) in enumerate(zip(printed, antidiagonal_means(values), strict=True)):
        yield PrintedNumber(
            f"{label}, antidiagonal {index}", text if isinstance(text, str) else sympy.S(text), value
        )


def _agreement(lab: Lab, printed: str | Expression, value: Any) -> Agreement:
    if not isinstance(printed, str):
        return "agrees" if lab.close(lab.number(printed), value, 1) else "differs"
    last_place = lab.mp.mpf(10) ** Decimal(printed).as_tuple().exponent
    units = abs(lab.mp.mpf(printed) - value) / last_place
    return "agrees" if units <= 0.5 else "rounding" if units < 1.5 else "differs"


def _closed_form(lab: Lab, form: Expression, value: Any, label: str) -> tuple[str, str]:
    if not form.has(Z):
        require(lab.close(lab.number(form), value, 1), f"that {label} equals {form}")
        return str(form), sympy.latex(form)
    for factor, _ in sympy.Poly(form, Z).factor_list()[1]:
        if lab.is_root(factor, value):
            return f"root of {factor.as_expr()}", rf"\text{{root of }} {sympy.latex(factor.as_expr())}"
    raise Undecided(f"not established: that {label} is a root of {form}")


def compare(lab: Lab, number: PrintedNumber) -> tuple[Finding, Comparison]:
    value = lab.number(number.value)
    agreement = _agreement(lab, number.printed, value)
    form = number.closed_form
    if form is None and agreement == "agrees" and not isinstance(number.printed, str):
        form = sympy.S(number.printed).doit()
    text, latex = (None, None) if form is None else _closed_form(lab, form, value, number.label)
    # The paper's numbers are of order one, so digits are counted from there: noise prints as 0.
    value = lab.mp.chop(value, lab.tolerance)
    recomputed, brief = lab.show(value, lab.shown_digits), lab.mp.nstr(value, 7).strip("()").replace("j", "i")
    holds = agreement != "differs"
    is_enclosed = hasattr(number.value, "exact")
    finding = (enclosed if is_enclosed else numerically)(holds, lab.digits, "")
    return finding, Comparison(str(number.printed), recomputed, brief, text, latex, agreement)
