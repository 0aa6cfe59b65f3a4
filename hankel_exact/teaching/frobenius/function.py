"""From the matrix to F: the antidiagonal sums, a and p."""

from collections.abc import Callable
from fractions import Fraction

from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.problems.problem import Problem
from hankel_exact.problems.reduction import Reduction
from hankel_exact.teaching.common_steps import has_imaginary_parts
from hankel_exact.teaching.writing import notation
from hankel_exact.teaching.writing.document import Block, Equation, Step, Table, equation
from hankel_exact.teaching.writing.plain import plain_prose


def weight_scale(problem: Problem) -> int:
    """The solver's weights are integers: the true ones times this."""
    return 1 if problem.weights is None else problem.weights.denominator


def squared_norm(problem: Problem) -> str:
    return r"\lVert A \rVert_F^2" if problem.weights is None else r"\lVert A \rVert_W^2"


def _sum(problem: Problem, reduction: Reduction, index: int) -> notation.Value:
    scale = problem.entries.denominator * weight_scale(problem)
    return notation.gaussian(
        Gaussian(Fraction(reduction.real[index], scale), Fraction(reduction.imag[index], scale))
    )


def antidiagonal_table(reduction: Reduction, name: str, cell: Callable[[int], str]) -> list[Block]:
    """List one number for each antidiagonal, with its weight."""
    length, skipped, unit = reduction.length, reduction.skipped, weight_scale(reduction.problem)
    rows = [[r"$\ell$", rf"${name}_{{\ell}}$", r"$d_{\ell}$"]] + [
        [r"$\dots$"] * 3
        if k is None
        else [str(k + skipped[0]), cell(k), notation.rational(Fraction(reduction.weights[k], unit)).cell]
        for k in notation.positions(length, 15 if length <= 15 else 8)
    ]
    is_narrow = sum(max(len(plain_prose(cell)) + 2 for cell in row) for row in rows) <= 90
    blocks: list[Block] = [Table(list(zip(*rows, strict=True)) if is_narrow else rows)]
    if any(skipped):
        start, end = (notation.counted(count, "antidiagonal") for count in skipped)
        blocks.append(f"Left out for want of weight: {start} at the start, {end} at the end.")
    return blocks


def sums_step(problem: Problem, reduction: Reduction) -> Step:
    is_weighted = problem.weights is not None
    blocks: list[Block] = [
        r"$H$ is constant along each antidiagonal $j + k = \ell$. So all that matters about an antidiagonal "
        r"is "
        + (
            r"the sum $h_{\ell}$ of its $w_{jk} a_{jk}$, and the sum $d_{\ell}$ of its weights."
            if is_weighted
            else r"the sum $h_{\ell}$ of its entries, and their number $d_{\ell}$."
        )
    ]
    if problem.field == "real" and has_imaginary_parts(problem):
        blocks.append(
            "A real $H$ cannot follow imaginary parts. They stay in the error, and we sum the real parts."
        )
    blocks += antidiagonal_table(reduction, "h", lambda k: _sum(problem, reduction, k).cell)
    total = notation.rational(Fraction(reduction.total, reduction.scale), 10)
    terms = r"w_{jk} " * is_weighted + r"\lvert a_{jk} \rvert^2"
    blocks += [
        "The zero matrix has the squared error",
        equation(rf"{squared_norm(problem)} = \sum {terms} {total.stated}"),
    ]
    return Step("The antidiagonal sums", "Remark 3.2" + ", with weights" * is_weighted, blocks)


def function_step(problem: Problem, reduction: Reduction) -> Step:
    is_complex, skipped = problem.field == "complex", reduction.skipped[0]
    F = r"F(z) = \frac{a(\bar{z})}{p(z)}" if is_complex else r"F(z) = \frac{a(z)}{p(z)}"
    rest = rf"{squared_norm(problem)} - \lvert F(z) \rvert^2"
    blocks: list[Block]
    if problem.weights is None:
        blocks = [
            "Multiplying out the squared error and completing the square in $c$ gives",
            equation(rf"\lVert A - H \rVert_F^2 = {rest} + \lvert c - F(z) \rvert^2, \qquad {F}"),
            r"The polynomial $a$ has the coefficients $h_{\ell}$, and $p$ is the product of the lengths of "
            r"$(1, z, \dots, z^{M-1})$ and $(1, z, \dots, z^{N-1})$:",
        ]
    else:
        shift = f"-{skipped}" if skipped else ""
        blocks = [
            f"Write the entries of $H$ as $b z^{{j+k{shift}}}$. Completing the square in $b$ gives",
            equation(rf"\lVert A - H \rVert_W^2 = {rest} + \lvert b p(z) - F(z) \rvert^2, \qquad {F}"),
            r"The polynomial $a$ has the coefficients $h_{\ell}$ of the table, and $p^2$ has the $d_{\ell}$:",
        ]
    sums = [(k, k) for k in range(reduction.length) if reduction.real[k] or reduction.imag[k]]
    blocks += [
        notation.polynomial("a(z)", sums, lambda k: _sum(problem, reduction, k)),
        _p(problem, reduction),
    ]
    best = "$c$ is $F(z)$" if problem.weights is None else "$b$ is $F(z)/p(z)$"
    blocks.append(
        rf"For each $z$ the best {best}. What is left is to make $\lvert F(z) \rvert$ as large as possible."
    )
    return Step(
        "One function of $z$", "Theorem 3.1" + ", with weights" * (problem.weights is not None), blocks
    )


def squared_length(count: int, x: str = "z") -> str:
    """Return 1 + x² + x⁴ + ..., with `count` terms."""
    terms = notation.positions(count, 6 if count <= 6 else 4, 1)
    return " + ".join(r"\dots" if k is None else f"{x}^{{{2 * k}}}" if k else "1" for k in terms)


def _p(problem: Problem, reduction: Reduction) -> Equation:
    x = r"\lvert z \rvert" if problem.field == "complex" else "z"
    if problem.weights is not None:
        terms = [(2 * k, weight) for k, weight in enumerate(reduction.weights) if weight]
        return notation.polynomial(
            "p(z)^2", terms, lambda d: notation.rational(Fraction(d, weight_scale(problem))), x
        )
    rows, columns = (squared_length(count, x) for count in problem.shape)
    return Equation(
        "p(z)", [f"= {rows}" if rows == columns else rf"= \sqrt{{{rows}}} \cdot \sqrt{{{columns}}}"]
    )
