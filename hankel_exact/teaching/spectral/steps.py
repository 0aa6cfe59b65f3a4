"""The steps from the singular values to the least error within reach."""

from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.teaching.common_steps import error_blocks, problem_step, solution_blocks, verdict
from hankel_exact.teaching.spectral import tables
from hankel_exact.teaching.spectral.reach import PARROTT, coefficient_blocks, reach_step
from hankel_exact.teaching.spectral.spectrum import Spectrum
from hankel_exact.teaching.writing import notation
from hankel_exact.teaching.writing.document import Block, Step, equation

_MOST_VALUES = 8


def spectral_steps(result: Result) -> list[Step]:
    spectrum = Spectrum(result)
    steps = [problem_step(problem_of(result)), _values_step(spectrum)]
    if spectrum.case == "zero":
        steps.append(_zero_step(spectrum))
    elif spectrum.case == "exact":
        perfect = (
            "$A$ is itself a Hankel matrix of rank 1, so $H = A$. Theorem 4.5, which assumes a higher rank, "
            "is not needed."
        )
        steps.append(Step("Nothing is left to approximate", "Lemma 2.1", [perfect]))
    else:
        steps.append(reach_step(spectrum))
        if spectrum.case != "incomplete":
            steps.append(_sigma_1_step(spectrum))
        if spectrum.case == "above":
            steps.append(_rise_step(spectrum))
    return [*steps, _optimum_step(spectrum), *_residual_steps(spectrum)]


def _source(spectrum: Spectrum, statement: str) -> str:
    return statement if spectrum.is_symmetric else f"{statement}, extended by {PARROTT}"


def _values_step(spectrum: Spectrum) -> Step:
    first, second = spectrum.names
    noun, letter = ("eigenvalues", r"\lambda") if spectrum.is_symmetric else ("singular values", r"\sigma")
    obstacle = "Here $z$ may be complex" if spectrum.is_complex else "$A$ is not symmetric"
    blocks: list[Block] = [
        "$A$ is symmetric, as Section 4 of the paper assumes. We order its eigenvalues by modulus."
        if spectrum.is_symmetric
        else f"{obstacle}, so Section 4 of the paper does not apply as it stands. Its reasoning "
        "carries over, with singular values in the place of eigenvalues."
    ]
    if spectrum.is_exact:
        values, index = spectrum.values, 0
        for value, count in values[:_MOST_VALUES]:
            names = [
                r"\dots" if k is None else f"{letter}_{{{index + k}}}"
                for k in notation.positions(count, 3, 1)
            ]
            blocks.append(equation(f"{' = '.join(names)} {spectrum.stated(value)}"))
            index += count
        blocks += [f"The other {noun} are no larger in modulus."] * (len(values) > _MOST_VALUES)
    else:
        blocks.append("In floating point, the two largest moduli are")
        blocks += [
            equation(rf"{name} \approx {value.latex() if value.lower else 0}")
            for name, value in zip(spectrum.names, spectrum.largest, strict=True)
        ]
    blocks.append(
        f"No matrix of rank 1, Hankel or not, has an error below ${second}$, and the zero matrix has the "
        f"error ${first}$. The optimum lies between the two."
    )
    if (
        spectrum.is_symmetric
        and spectrum.case in ("at σ₁", "above")
        and spectrum.result.solutions[0].c.real.upper < 0
    ):
        blocks.append(r"The paper takes $\lambda_0 > 0$. Passing to $-A$ changes only the sign of $c$.")
    return Step(f"The {noun}", "Proposition 4.4", blocks)


def _zero_step(spectrum: Spectrum) -> Step:
    result, (first, second) = spectrum.result, spectrum.names
    if not result.error.upper:
        return Step(
            "Nothing beats the zero matrix", "", ["$A$ is zero, and every matrix of rank 1 differs from it."]
        )
    blocks = [
        f"Here ${first} = {second}$, so the two bounds meet. A matrix of rank 1 can at best tie with zero."
    ]
    if not spectrum.is_symmetric:
        blocks.append(
            rf"Take the parts of $\mathbf{{z}}_M$ and ${spectrum.right}$ along the left and right singular "
            r"vectors of $\sigma_0$. Some $c \ne 0$ ties exactly if both parts vanish, or neither does and "
            r"they are parallel."
        )
    elif result.solution_set == "continuum":
        blocks.append(
            "The eigenvalues of largest modulus have one sign. So every $z$ ties, with a small enough $c$ of "
            "that sign."
        )
    elif result.solution_set == "finite":
        blocks.append(
            rf"Both ${first}$ and $-{first}$ are eigenvalues. A positive $c$ pushes the negative one further "
            rf"out, unless "
            r"$\mathbf{z}_N$ is orthogonal to all its eigenvectors; likewise a negative $c$ and the positive "
            r"one."
        )
    return Step("Nothing beats the zero matrix", _source(spectrum, "Corollary 4.7"), blocks)


def _sigma_1_step(spectrum: Spectrum) -> Step:
    second = spectrum.names[1]
    title, source = f"Is the error ${second}$ within reach?", _source(spectrum, "Theorem 4.5 (1)")
    if spectrum.has_rank_one:
        return Step(
            title, "Lemma 2.1", [f"No. Here ${second} = 0$: $A$ has rank 1, but it is not a Hankel matrix."]
        )
    conditions = (
        rf"First, $\mathbf{{z}}_N$ is orthogonal to every eigenvector whose eigenvalue has the modulus "
        rf"${second}$. Second, $f(z, {second}^2) \ge 0$, with those eigenvectors left out."
        if spectrum.is_symmetric
        else r"First, $\mathbf{z}_M$ is orthogonal to every left singular vector of $\sigma_1$, and "
        rf"${spectrum.right}$ to every right one. Second, $f_L \ge 0$ and $f_R \ge 0$ at "
        r"$\lambda = \sigma_1$, with those vectors left out."
    )
    answer = {
        "at σ₁": "Both conditions can be met, so case (1) of the theorem applies: the Hankel structure costs "
        "nothing.",
        "above": f"As no $z$ meets both conditions, case (2) of the theorem applies: the error is above "
        f"${second}$.",
        "near": f"The error below is too near to ${second}$ for these digits to tell whether it is reached.",
    }[spectrum.case]
    return Step(
        title,
        source,
        [f"That takes two conditions. {conditions}", *tables.sigma_1_blocks(spectrum), answer],
    )


def _rise_step(spectrum: Spectrum) -> Step:
    if not spectrum.is_symmetric:
        rise = (
            r"Both functions rise with $\lambda$. The optimal error is the least $\lambda$ at which some $z$ "
            r"has $\min(f_L, f_R) = 0$. That is a maximum of one function, or a point where the two cross."
        )
        if spectrum.is_complex:
            rise += (
                r" In the plane, the $z$ with $f_L \ge 0$ and those with $f_R \ge 0$ fill two regions, which "
                r"grow with $\lambda$. The optimum is the first point that they share."
            )
        blocks = [rise, *tables.branch_blocks(spectrum)]
        return Step("The least error within reach", _source(spectrum, "Theorem 4.5 (2)"), blocks)
    first, second = spectrum.names
    rise = (
        r"$f$ rises with $\lambda$, so the optimal error is the $\lambda$ at which the highest point of $f$ "
        r"touches 0. "
        rf"Start from $a = {second}$ and $b = {first}$. If $f$ reaches 0 at their middle $x$, then $x$ "
        rf"becomes the new $b$, and otherwise the new $a$."
    )
    return Step("The bisection", "Theorem 4.5 (2), Algorithm 4.8", [rise, *tables.bisection_blocks(spectrum)])


def _optimum_step(spectrum: Spectrum) -> Step:
    result = spectrum.result
    tries_exact = max(result.shape) <= 5 and spectrum.height * max(result.shape) ** 2 <= 100
    tries_exact &= not spectrum.is_complex or spectrum.case != "above"
    blocks = [
        *error_blocks(result, tries_exact or (spectrum.is_small and spectrum.case != "above")),
        *coefficient_blocks(spectrum),
        verdict(result),
        *solution_blocks(result, tries_exact),
    ]
    statement = {"at σ₁": "Theorem 4.5 (1)", "above": "Theorem 4.5 (2)", "zero": "Corollary 4.7"}.get(
        spectrum.case
    )
    title = "The optimum" if result.status == "optimal" else "The outcome"
    return Step(title, _source(spectrum, statement) if statement else "", blocks)


def _residual_steps(spectrum: Spectrum) -> list[Step]:
    values = tables.residual_values(spectrum)
    if values is None:
        return []
    noun = "eigenvalues" if spectrum.is_symmetric else "singular values"
    which = " for the first solution" * (len(spectrum.result.solutions) > 1)
    if spectrum.case == "above" and spectrum.is_symmetric:
        moral = (
            "The error appears with both signs: a larger $c$ would push one end out, and a smaller $c$ the "
            "other."
        )
    else:
        moral = "The largest in modulus is the error of this matrix."
    blocks: list[Block] = [f"In floating point, the {noun} of $A - H${which} are", equation(values), moral]
    return [Step("A check on the residual", "", blocks)]
