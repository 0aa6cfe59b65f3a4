"""The steps from F to its highest point."""

from fractions import Fraction

from flint import fmpz_poly

from hankel_exact.problems.problem import Problem
from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.solvers.rank_one.exact.algebra import is_flat, stationarity_polynomial
from hankel_exact.solvers.rank_one.exact.stationary import StationaryPoint, stationary_points
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.teaching.common_steps import error_blocks, problem_step, solution_blocks, verdict
from hankel_exact.teaching.frobenius.candidates import Names, candidate_blocks
from hankel_exact.teaching.frobenius.function import function_step, squared_norm, sums_step, weight_scale
from hankel_exact.teaching.frobenius.plane import plane_step
from hankel_exact.teaching.writing import notation
from hankel_exact.teaching.writing.document import Block, Step

_MOST_FACTORS = 8
_MOST_Q_BITS = 10**7


def frobenius_steps(result: Result) -> list[Step]:
    problem, reduction = problem_of(result), Reduction(problem_of(result))
    quotient = Quotient.of(reduction)
    steps = [problem_step(problem), sums_step(problem, reduction), function_step(problem, reduction)]
    if result.status == "zero":
        return [*steps, _zero_step(result)]
    if quotient.degree == 0 or (not quotient.is_complex and is_flat(quotient)):
        steps.append(_flat_step(reduction))
    else:
        points = stationary_points(quotient)
        if quotient.is_complex:
            step, names = plane_step(problem, quotient, points is not None), Names()
        else:
            step, names = _line_step(problem, quotient, points is not None)
        steps += [step, _candidates_step(result, reduction, points, names)]
    return [*steps, _winner_step(result, _is_small(quotient)), _error_step(result, _is_small(quotient))]


def _is_small(quotient: Quotient) -> bool:
    """Say whether exact forms take about a second at most."""
    degree = quotient.degree
    return degree**2 * quotient.height <= (1000 if quotient.is_complex else 20_000) and degree <= (
        6 if quotient.is_complex else 18
    )


def _zero_step(result: Result) -> Step:
    blocks = [
        r"Every $h_{\ell}$ is 0, so $F$ vanishes for every $z$ and the best $c$ is 0. No matrix of rank 1 "
        r"does better than the zero matrix, whose error is",
        *error_blocks(result, True),
    ]
    return Step("Nothing beats the zero matrix", "a case that Theorem 3.1 overlooks", blocks)


def _flat_step(reduction: Reduction) -> Step:
    if Quotient.of(reduction).degree == 0:
        reason = r"Only one antidiagonal has weight, and every $z$ but 0 and $\infty$ can match its mean."
        return Step("$F$ is constant", "Theorem 3.1", [reason])
    reason = (
        "Here $a$ is a multiple of $p$. So $Q = a' p - a p'$, the numerator of $F'$, vanishes identically."
    )
    return Step("$F$ is constant", "Theorem 3.6", [f"{reason} Every real $z$ is as good as any other."])


def _line_step(problem: Problem, quotient: Quotient, is_factored: bool) -> tuple[Step, Names]:
    is_square = problem.weights is None and problem.shape[0] == problem.shape[1]
    blocks: list[Block] = [
        r"The largest $\lvert F \rvert$ lies at $z = \infty$ or where $F' = (a' p - a p')/p^2$ vanishes. "
        + (
            "So we need the real roots of $Q = a' p - a p'$:"
            if is_square
            else "Here $p$ is a square root, so $a' p - a p'$ is no polynomial. Multiplying by $p$, which is "
            "positive, makes it one and keeps its roots: $Q = a' p^2 - a (p^2)'/2$."
        )
    ]
    if quotient.degree * quotient.height > _MOST_Q_BITS:
        return Step("Where $F$ is stationary", "Theorem 3.6", [*blocks, "It is too long to write down."]), {}
    Q, over = stationarity_polynomial(quotient), 2 * problem.entries.denominator * weight_scale(problem) ** 2
    if is_square:
        Q //= fmpz_poly([1, 0] * problem.shape[0])
    blocks.append(notation.integer_polynomial("Q(z)", Q, over))
    factors, names = _factor_blocks(Q, over) if is_factored and Q.degree() > 0 else ([], {})
    return Step("Where $F$ is stationary", "Theorem 3.6", blocks + factors), names


def _factor_blocks(Q: fmpz_poly, over: int) -> tuple[list[Block], Names]:
    content, factors = Q.factor()
    if len(factors) == 1 and factors[0][1] == 1:
        return [f"$Q$ has degree {Q.degree()} and is irreducible over the rationals."], {
            str(factors[0][0]): "Q"
        }
    if len(factors) > _MOST_FACTORS:
        return [f"Over the rationals $Q$ has {len(factors)} irreducible factors."], {}
    factors.sort(key=lambda pair: (pair[0].degree(), pair[0].coeffs()))
    names = {str(factor): f"q_{number}" for number, (factor, _) in enumerate(factors, 1)}
    product = " ".join(
        names[str(factor)] + (f"^{{{power}}}" if power > 1 else "") for factor, power in factors
    )
    constant = notation.rational(Fraction(int(content), over))
    lead = constant.stated.removesuffix("1") if constant.tex in ("1", "-1") else constant.stated + " "
    return [
        f"Over the rationals $Q {lead}{product}$, with irreducible factors:",
        *(notation.integer_polynomial(f"{names[str(factor)]}(z)", factor) for factor, _ in factors),
    ], names


def _candidates_step(
    result: Result, reduction: Reduction, points: list[StationaryPoint] | None, names: Names
) -> Step:
    if points is None:
        search = (
            "To list all stationary points would take too long. The solver finds the highest maxima in "
            "floating "
            f"point. Then it cuts the {'two discs' if result.field == 'complex' else 'line'} into cells, to "
            rf"show with rigorous bounds that $\lvert F \rvert$ is no higher in any of them."
        )
        return Step("The search", "Theorem 3.4", [search])
    if result.field == "real":
        found = f"$Q$ has {notation.counted(len(points), 'real root')}."
    elif any(point.is_on_curve for point in points):
        found = (
            r"The solutions include whole curves, on which $\lvert F \rvert$ is constant; a point stands for "
            r"each arc."
        )
    else:
        found = f"The equations have {notation.counted(len(points), 'solution')}."
    error = rf"\sqrt{{{squared_norm(problem_of(result))} - \lvert F(z) \rvert^2}}"
    lead = rf"{found} With $\infty$, these are all the candidates. Each has the error ${error}$."
    return Step("The candidates", "Theorem 3.1", [lead, *candidate_blocks(result, reduction, points, names)])


def _winner_step(result: Result, tries_exact: bool) -> Step:
    if problem_of(result).weights is None:
        how = " Its coefficient is $c = F(z)$." if len(result.solutions) == 1 else " Each has $c = F(z)$."
    else:
        how = (
            r" With weights, $c$ is not $F(z)$; it follows from $b$, and "
            r"$\lvert c \rvert = \lVert H \rVert_F$."
        )
    blocks = [verdict(result) + how * bool(result.solutions), *solution_blocks(result, tries_exact)]
    return Step("The winner" if result.status == "optimal" else "The outcome", "Theorem 3.1", blocks)


def _error_step(result: Result, tries_exact: bool) -> Step:
    blocks = [
        rf"The squared error is ${squared_norm(problem_of(result))} - \max \lvert F \rvert^2$.",
        *error_blocks(result, tries_exact),
    ]
    if result.status == "optimal" and not result.error.upper:
        blocks.append(f"The fit is perfect: the data is a {result.structure.title()} matrix of rank 1.")
    return Step("The error", "Theorem 3.1", blocks)
