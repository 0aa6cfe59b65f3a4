"""The steps that open and close a worked solution in either norm."""

from collections.abc import Callable
from functools import cache
from typing import Any

from flint import fmpz_poly

from hankel_exact.errors import ExactUnavailable
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.problems.problem import Problem
from hankel_exact.results.card import error_bounds
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.results.solution import Solution
from hankel_exact.teaching.writing import notation
from hankel_exact.teaching.writing.document import Block, Matrix, Step, equation
from hankel_exact.teaching.writing.notation import Value
from hankel_exact.textbook.floating import context

_MOST_SOLUTIONS = 6
_MOST_MATRICES = 2
_LONGEST_EXACT_ENTRY = 50
"""Characters of TeX."""


def has_imaginary_parts(problem: Problem) -> bool:
    return problem.entries.imag is not None and bool((problem.entries.imag != 0).any())


def entries(name: str, array: ExactArray) -> Matrix:
    def entry(j: int, k: int) -> Value:
        value = array.entry(j, k)
        return Value("?", True) if value is None else notation.gaussian(value)

    return notation.matrix(name, (array.shape[0], array.shape[1]), entry)


def problem_step(problem: Problem) -> Step:
    norm = "weighted " * (problem.weights is not None) + problem.norm.replace("f", "F")
    rows, columns = problem.shape
    is_toeplitz = problem.structure == "toeplitz"
    blocks: list[Block] = [
        f"We look for the {problem.field} {problem.structure.title()} matrix of rank {problem.model.rank}"
        f"{' at most' * (problem.model.rank > 1)} that is nearest, in "
        rf"the {norm} norm, to this matrix of size $M \times N = {rows} \times {columns}$:",
        entries("B" if is_toeplitz else "A", problem.entries),
    ]
    if problem.weights is not None:
        missing = "" if problem.entries.missing is None else " A missing entry, shown as ?, has weight 0."
        blocks += [f"Each squared residual counts with its weight $w_{{jk}}$.{missing}"]
        blocks += [entries("V" if is_toeplitz else "W", problem.weights)]
    if is_toeplitz:
        blocks += [
            "Reversing the order of the columns turns Toeplitz matrices into Hankel matrices and changes no "
            "distance. So we look for the Hankel matrix nearest to the reversed matrix, "
            "and reverse it back to get the Toeplitz matrix $T$.",
            entries("A", problem.in_hankel_order(problem.entries)),
        ]
        if problem.weights is not None:
            blocks.append(entries("W", problem.in_hankel_order(problem.weights)))
    if problem.model.rank > 1:
        pairs = " In a real matrix, modes that are not real come in conjugate pairs." * (
            problem.field == "real"
        )
        modes = (
            r"A Hankel matrix $H$ has the entries $x_{j+k}$, with indices from 0. If $x_{\ell}$ is a sum of "
            r"modes $b \ell^m z^{\ell}$, each adds 1 to the rank at most. The power $m$ is 0 unless a $z$ is "
            r"repeated."
        )
        return Step("The problem", "", [*blocks, modes + pairs])
    blocks += [
        f"Two {problem.field} numbers, $c$ and $z$, fix a Hankel matrix of rank 1:",
        equation(r"H = c \mathbf{z}_M \mathbf{z}_N^T"),
        r"Here $\mathbf{z}_N$ is $(1, z, \dots, z^{N-1})$ scaled to length 1. For $z = \infty$ it is "
        r"$(0, \dots, 0, 1)$, and then $H$ is zero but for its last corner. Indices count from 0.",
    ]
    return Step("The problem", "Lemma 2.1", blocks)


def verdict(result: Result) -> str:
    """Say what the listed solutions are."""
    count, is_rank_one = len(result.solutions), result.rank == 1
    one, many = ("$z$", "values of $z$") if is_rank_one else ("matrix", "matrices")
    if result.status == "incomplete":
        return "The search was cut short. " + (
            "This is the best fit found." if count else "No matrix is listed."
        )
    if result.status == "unattained":
        cause = (
            r"$\lvert F \rvert$ is largest only as $z$ tends to 0 or $\infty$. At that end the entries have "
            r"no weight, and those of $H$ grow without bound. "
        )
        return f"{cause * is_rank_one}Matrices come ever closer to the least error, but none attains it."
    if result.status == "zero" and not is_rank_one:
        return "Every mean is 0, so nothing beats the zero matrix."
    if result.solution_set == "continuum":
        return f"Infinitely many {'$z$' if is_rank_one else many} are optimal; what follows stands for them."
    if result.solution_set == "unresolved" and (result.status == "zero" or not is_rank_one):
        return f"Which {many} tie exactly for the optimum was too costly to decide."
    if result.solution_set == "unresolved":
        return f"Every optimum is among these {count}. Whether they all tie exactly was too costly to decide."
    if not count:
        return "No matrix of rank 1 ties with the zero matrix."
    return f"Exactly one {one} is optimal." if count == 1 else f"Exactly {count} {many} tie for the optimum."


def solution_blocks(result: Result, tries_exact: bool) -> list[Block]:
    """State z, c and the matrix of each solution; `tries_exact` if their closed forms are quick to find."""
    blocks: list[Block] = []
    count = len(result.solutions)
    for number, solution in enumerate(result.solutions[:_MOST_SOLUTIONS], 1):
        z = notation.closed_form(solution.z.exact) if tries_exact else None
        c = None if z is None else notation.closed_form(solution.c.exact)
        blocks += [f"Solution {number} of {count}:"] * (count > 1)
        blocks += [
            equation("z " + notation.both(z, solution.z, result.digits)),
            equation("c " + notation.both(c, solution.c, result.digits)),
        ]
        if solution.c_range is not None:
            low, high = (
                notation.both(None if z is None else notation.closed_form(end.exact), end, result.digits)
                for end in solution.c_range
            )
            blocks.append(f"With this $z$, every $c$ from $c {low}$ to $c {high}$ is as good.")
        if solution.c_disc is not None:
            centre, radius = (notation.enclosed(part, result.digits) for part in solution.c_disc)
            blocks += [
                "With this $z$, every $c$ in a disc is as good:",
                equation(rf"\mathrm{{centre}} {centre.stated}"),
                equation(rf"\mathrm{{radius}} {radius.stated}"),
            ]
        if number <= _MOST_MATRICES:
            blocks.append(_solution_matrix(result, solution, z))
    if count > _MOST_SOLUTIONS:
        blocks.append(f"The result lists {notation.counted(count - _MOST_SOLUTIONS, 'more solution')}.")
    return blocks


def _solution_matrix(result: Result, solution: Solution, exact_z: Any) -> Matrix:
    import sympy

    last, mp = problem_of(result).last_power, context(25)
    exact_amplitude = None if exact_z is None else notation.closed_form(solution.amplitude.exact)
    z, amplitude = (mp.convert(x._mpmath_(mp.prec, "n")) for x in (solution.z, solution.amplitude))

    def power(base: Any, exponent: int) -> Any:
        return int(exponent == last) if solution.z.is_infinite else base**exponent

    exact = [
        notation.closed_form(lambda k=k: sympy.expand(exact_amplitude * power(exact_z, k)))  # type: ignore[misc]
        for k in range(0 if exact_amplitude is None else last + 1)
    ]
    is_short = all(x is not None and len(notation.radicals(x).tex) <= _LONGEST_EXACT_ENTRY for x in exact)

    @cache
    def antidiagonal(k: int) -> Value:
        if exact and is_short:
            return notation.radicals(exact[k])
        return notation.floating(amplitude * power(z, k), min(result.digits, notation.BRIEF))

    return structured_matrix(result, antidiagonal)


def structured_matrix(result: Result, antidiagonal: Callable[[int], Value]) -> Matrix:
    if result.structure == "toeplitz":
        return notation.matrix("T", result.shape, lambda j, k: antidiagonal(j + result.shape[1] - 1 - k))
    return notation.matrix("H", result.shape, lambda j, k: antidiagonal(j + k))


def error_blocks(result: Result, tries_exact: bool) -> list[Block]:
    """State the optimal error: in radicals, else by the polynomial of its square, else in digits."""
    if result.status == "incomplete":
        lower, upper = (bound.latex() for bound in error_bounds(result.error))
        return [
            "The solver reached its limit on work, and has proved only this:",
            equation(rf"{lower} \le \mathrm{{error}} \le {upper}"),
        ]
    exact = notation.closed_form(result.error.exact) if tries_exact else None
    blocks: list[Block] = [equation(rf"\mathrm{{error}} {notation.both(exact, result.error, result.digits)}")]
    if exact is None and tries_exact and (minimal := _minimal_polynomial(result)).degree() > 1:
        claim = (
            f"In exact terms, its square is a root of an irreducible polynomial of degree {minimal.degree()}"
        )
        written = notation.integer_polynomial("m(x)", minimal, x="x")
        is_whole = written.lines[0].startswith("=")
        blocks += [f"{claim}:", written] if is_whole else [f"{claim}, with coefficients too long to show."]
    return blocks


def _minimal_polynomial(result: Result) -> fmpz_poly:
    try:
        return fmpz_poly(result._minimal_polynomial() if result._minimal_polynomial else [])
    except ExactUnavailable:
        return fmpz_poly()


def comparison_step(result: Result, real: Result) -> Step:
    if real.error.lower > result.error.upper:
        moral = "So a complex matrix does better, although $A$ is real."
    elif "incomplete" in (result.status, real.status):
        moral = "The bounds do not tell whether complex numbers gain anything."
    else:
        moral = "To these digits, complex numbers gain nothing here."
    blocks = ["Among real matrices, the least error is", *error_blocks(real, False), moral]
    is_in_paper = result.norm == "frobenius" and result.rank == 1
    return Step("Complex against real", "Example 3.9, Remark 3.10" * is_in_paper, blocks)
