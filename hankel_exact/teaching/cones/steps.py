"""The steps from the antidiagonal means, through a covering of all recurrences, to the modes."""

from fractions import Fraction

from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.recurrence.stored_cover import Cover
from hankel_exact.teaching.common_steps import error_blocks, problem_step, structured_matrix, verdict
from hankel_exact.teaching.cones.one_cell import cell_blocks
from hankel_exact.teaching.frobenius.function import antidiagonal_table
from hankel_exact.teaching.writing import notation
from hankel_exact.teaching.writing.document import Block, Step, Table, equation
from hankel_exact.textbook.floating import context

_MOST_SOLUTIONS, _MOST_MODES = 4, 12
_RULE = "the cone rule"


def cone_steps(result: Result) -> list[Step]:
    problem, means = problem_of(result), Reduction(problem_of(result))
    steps = [problem_step(problem), _means_step(means), _recurrence_step(means)]
    if (cover := Cover.of(result)) is not None:
        steps += [_cone_step(means), _cover_step(result, means, cover), *_region_steps(result, cover)]
    elif result.status != "incomplete" and not means.is_free:
        exact = (
            r"The means satisfy such a recurrence themselves, as exact linear algebra shows. So the sum over "
            r"$\ell$ can be brought to 0, and only $E$ is left."
        )
        steps.append(Step("Nothing is left to search", "", [exact]))
    return [*steps, _answer_step(result)]


def _means_step(means: Reduction) -> Step:
    problem, is_weighted = means.problem, means.problem.weights is not None

    def cell(k: int) -> str:
        over = means.weights[k] * problem.entries.denominator
        mean = Gaussian(Fraction(means.real[k], over or 1), Fraction(means.imag[k], over or 1))
        return notation.gaussian(mean).cell if over else "?"

    norm = r"\lVert A - H \rVert_" + ("W" if is_weighted else "F")
    blocks: list[Block] = [
        r"Let $y_{\ell}$ be the "
        + (
            r"weighted mean of the antidiagonal $j + k = \ell$ of $A$, and $d_{\ell}$ the sum of its weights."
            if is_weighted
            else r"mean of the antidiagonal $j + k = \ell$ of $A$, and $d_{\ell}$ the number of its entries."
        )
        + " A real $H$ follows the real parts only." * (not means.is_complex and problem.entries.is_complex),
        *antidiagonal_table(means, "y", cell),
        r"By Pythagoras, the squared error of the Hankel matrix of $x$ is",
        equation(rf"{norm}^2 = E + \sum d_{{\ell}} \lvert y_{{\ell}} - x_{{\ell}} \rvert^2"),
        f"where $E {notation.rational(means.hankel_distance / means.scale, 10).stated}$ is the "
        f"squared distance of $A$ "
        "from all Hankel matrices. So we look for the sequence $x$ that is nearest to $y$.",
    ]
    return Step("The antidiagonal means", "", blocks)


def _recurrence_step(means: Reduction) -> Step:
    rank = means.problem.model.rank
    if means.is_free:
        free = f"No matrix of this size has a rank above {min(means.problem.shape)}. So $x = y$ is allowed."
        return Step("The rank is no constraint", "", [free])
    terms = [
        r"\dots" if k is None else rf"p_{{{k}}} x_{{k{f'+{k}' * bool(k)}}}"
        for k in notation.positions(rank + 1, 4, 1)
    ]
    blocks: list[Block] = [
        rf"$H$ has rank {rank} at most exactly if $x$ obeys a recurrence: for some $p \ne 0$ and all $k$,",
        equation(" + ".join(terms) + " = 0"),
        r"The $z$ of the modes are the roots of the polynomial with the coefficients $p$. A double root, "
        r"$z = 0$ and $z = \infty$ are ordinary values of $p$. For a given $p$ the nearest $x$ is a linear "
        r"least-squares fit. The hard part is to choose $p$, as the error has many local minima.",
    ]
    return Step("Rank means a recurrence", "Kronecker's theorem", blocks)


def _cone_step(means: Reduction) -> Step:
    gain = r"\operatorname{Re} " * means.is_complex + r"\sum n_{\ell} y_{\ell}"
    blocks: list[Block] = [
        r"Take any numbers $\lambda_k$. Multiply equation $k$ of the recurrence by $\lambda_k$ and add up. "
        r"This gives $\sum n_{\ell} x_{\ell} = 0$, where $n$ is the convolution of $p$ and $\lambda$. So "
        r"$\sum n_{\ell} y_{\ell} = \sum n_{\ell} (y_{\ell} - x_{\ell})$, and by the Cauchy-Schwarz "
        r"inequality the squared error is at least $E + e^2$ if $n \ne 0$ and",
        equation(rf"{gain} \ge e \sqrt{{\sum \lvert n_{{\ell}} \rvert^2/d_{{\ell}}}}"),
        r"Now hold $\lambda$ and $e$ fixed. The left side is linear in $p$, and the right side is convex. So "
        r"the $p$ that pass form a convex cone: if the corners of a cell pass, the whole cell does. A poor "
        r"$\lambda$ can only fail the test, so it may come from floating point.",
    ]
    if means.gaps:
        blocks.append(
            r"Where $d_{\ell} = 0$, $n_{\ell}$ must vanish. For that, $\lambda$ is zero near the gap, or "
            r"linear in $p$."
        )
    return Step("One multiplier certifies a whole cell", _RULE, blocks)


def _cover_step(result: Result, means: Reduction, cover: Cover) -> Step:
    size, near = cover.corner_count, cover.count("n")
    space = "a projective plane, and a cell is a triangle" if size == 3 else "a projective space"
    certified = notation.counted(cover.count("cgp"), "cell")
    blocks: list[Block] = [
        f"Multiples of $p$ are the same recurrence, so the recurrences form {space}. The signs of the {size} "
        f"real coordinates in a basis cut it into {2 ** (size - 1)} cells. A cell that fails the test is "
        "halved along an edge.",
        f"After {notation.counted(cover.count('s'), 'halving')}, the test proves the bound in {certified}."
        + f" That leaves {near}, near a best fit." * bool(near),
    ]
    if result.status != "incomplete":
        blocks += cell_blocks(result, means, cover)
    return Step("Covering all recurrences", _RULE, blocks)


def _region_steps(result: Result, cover: Cover) -> list[Step]:
    if not cover.count("n"):
        return []
    gain = r"\operatorname{Re} " * (result.field == "complex") + r"\sum n_{\ell} y_{\ell}"
    blocks: list[Block] = [
        r"Near the optimum a fixed $\lambda$ would need ever smaller cells. But for every $\lambda$ the "
        r"squared error is at least",
        equation(rf"E + 2 {gain} - \sum \lvert n_{{\ell}} \rvert^2/d_{{\ell}}"),
        r"with equality for the best one. Let $\lambda$ vary with $p$, along the tangent of the best "
        r"$\lambda$. This bound is then a polynomial in $p$ that touches the squared error at the optimum. "
        r"One exact estimate of it certifies the cells that are left, to any number of digits.",
    ]
    return [Step("The last digits", _RULE, blocks)]


def _answer_step(result: Result) -> Step:
    blocks: list[Block] = [" ".join([verdict(result), *result.notes])]
    count = len(result.solutions)
    for index, solution in enumerate(result.solutions[:_MOST_SOLUTIONS]):
        blocks += [f"Solution {index + 1} of {count}:"] * (count > 1) + _solution_blocks(
            result, index, solution
        )
    blocks += error_blocks(result, False)
    return Step("The optimum" if result.status == "optimal" else "The outcome", "", blocks)


def _solution_blocks(result: Result, index: int, solution: Solution) -> list[Block]:
    modes, digits = solution.modes, min(result.digits, 10)
    rows = [
        [r"$\dots$"] * 3
        if k is None
        else [
            *(notation.enclosed(x, digits).cell for x in (modes[k].z, modes[k].amplitude)),
            str(modes[k].power),
        ]
        for k in notation.positions(len(modes), _MOST_MODES)
    ]
    blocks: list[Block] = [Table([["$z$", "$b$", "$m$"], *rows])]
    if any(mode.rate is None for mode in modes):
        blocks.append(
            r"A mode at $z = 0$ is $b$ at $\ell = m$ alone, and one at $z = \infty$ is $b$ at that distance "
            r"from the last $\ell$."
        )
    mp, values = context(25), result._antidiagonals(index, 80)
    digits = min(digits, notation.BRIEF)
    return [*blocks, structured_matrix(result, lambda k: notation.floating(mp.convert(values[k]), digits))]
