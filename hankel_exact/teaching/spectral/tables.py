"""The numbers that illustrate the spectral steps. The solver has decided the case; these only show it."""

from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.numbers.decimals import decimal_exponent, round_to_place
from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.teaching.spectral.spectrum import Spectrum
from hankel_exact.teaching.writing import notation
from hankel_exact.teaching.writing.document import Block, Table
from hankel_exact.textbook.floating import Array, hankel_matrix, unit_vector
from hankel_exact.textbook.spectral import Eigensystem, Pairs, bisection

_STEPS_SHOWN = 12
_MOST_RESIDUAL_VALUES = 8


def _f(pairs: Pairs, z: Any, threshold: Any, tolerance: Any) -> Any:
    """Return f, or 0 where its terms cancel to within the tolerance."""
    terms = [abs(v @ unit_vector(z, len(v))) ** 2 / (value**2 - threshold**2) for value, v in pairs]
    return sum(terms) if abs(sum(terms)) > tolerance * sum(map(abs, terms)) else 0 * threshold


def _complex_zeros(mp: Any, vectors: list[Array], tolerance: Any) -> list[Any] | None:
    """Return the z, with ∞, whose powers are orthogonal to all the vectors; None if roots fail."""
    first = np.trim_zeros([x if abs(x) > tolerance**2 else 0 for x in vectors[0][::-1]])
    try:
        roots = mp.polyroots(first, maxsteps=200, extraprec=mp.prec) if len(first) > 1 else []
    except mp.NoConvergence:
        return None
    points = [mp.zero, *(mp.chop(root, tolerance) for root in roots), mp.inf]
    return [z for z in points if all(abs(v @ unit_vector(z, len(v))) <= tolerance for v in vectors)]


def sigma_1_blocks(spectrum: Spectrum) -> list[Block]:
    """Step 2 of Algorithm 4.8: the z that are orthogonal to the singular vectors of σ₁, and f at each."""
    if not spectrum.is_small or spectrum.case == "near":
        return []
    mp, end = spectrum.mp, 1 + spectrum.sigma_1_count
    tolerance, threshold = mp.mpf(10) ** -(spectrum.height + 15), abs(spectrum.bases[0][1][0])
    vectors = [v for pairs in spectrum.bases for _, v in pairs[1:end]]
    if spectrum.is_complex:
        zeros = _complex_zeros(mp, vectors, tolerance)
    else:
        zeros = Eigensystem(mp, spectrum.bases[0], tolerance, tolerance).joint_zeros(vectors)
    if zeros is None:
        return []
    rows = [
        (z, [_f(pairs[:1] + pairs[end:], z, threshold, tolerance) for pairs in spectrum.bases]) for z in zeros
    ]
    if any(min(values) >= 0 for _, values in rows) != (spectrum.case == "at σ₁"):
        return [
            "The case is too close to show in floating point; the solver has decided it with rigorous bounds."
        ]
    if not rows:
        return ["No $z$ meets the first condition."]
    names = ["f"] if spectrum.is_symmetric else ["f_L", "f_R"]
    heading = ["$z$", *(f"${name}(z, {spectrum.names[1]}^2)$" for name in names), "second condition"]
    cells = [
        [*(notation.floating(x).cell for x in (z, *values)), "holds" if min(values) >= 0 else "fails"]
        for z, values in rows
    ]
    return ["These $z$ meet the first condition, in floating point:", Table([heading, *cells])]


def bisection_blocks(spectrum: Spectrum) -> list[Block]:
    """The first steps of the textbook's bisection."""
    if not spectrum.is_small or spectrum.spread_bits > 20:
        return ["For this matrix the steps would be too slow or too fine to list."]
    mp, [pairs] = spectrum.mp, spectrum.bases
    # So coarse a tolerance ends the run soon after the steps that are shown.
    run = bisection(Eigensystem(mp, pairs, mp.mpf(2) ** -_STEPS_SHOWN, pairs[0][0] / 2**32), lambda _: None)
    digits = notation.BRIEF + 1 + spectrum.spread_bits // 3
    rows = [
        [
            str(number),
            *(notation.floating(x, digits).cell for x in (step.a, step.b, step.x)),
            *(notation.floating(x, 4).cell for x in (step.W, step.z)),
            "$b = x$" if step.W >= 0 else "$a = x$",
        ]
        for number, step in enumerate(run.trace[:_STEPS_SHOWN], 1)
    ]
    heading = ["step", "$a$", "$b$", "$x$", r"$\max f(z, x^2)$", "at $z$", "next"]
    return ["The first steps, in floating point:", Table([heading, *rows])]


def branch_blocks(spectrum: Spectrum) -> list[Block]:
    """Say which of the two f vanish at the first optimum, if its digits tell."""
    result, (first, second) = spectrum.result, spectrum.largest
    distance = min(first.lower - result.error.upper, result.error.lower - second.upper)
    if not spectrum.is_small or distance < first.lower / 10**6 or result.digits < 8:
        return []
    z, threshold = (
        spectrum.mp.convert(x._mpmath_(spectrum.mp.prec, "n")) for x in (result.solutions[0].z, result.error)
    )
    left, right = (_f(pairs, z, threshold, 10.0 ** -min(result.digits, 12)) for pairs in spectrum.bases)
    stated = rf"$f_L {notation.floating(left).stated}$ and $f_R {notation.floating(right).stated}$"
    verdict = "one of them alone sets the error" if left or right else "both conditions bind at once"
    return [f"At the optimum found below, in floating point, {stated}: {verdict}."]


def residual_values(spectrum: Spectrum) -> str | None:
    """Return the residual's eigenvalues or singular values; None if doubles cannot resolve them."""
    result, problem = spectrum.result, spectrum.problem
    A, scale = problem.in_hankel_order(problem.entries).scaled_doubles()
    if not result.solutions or result.error.lower < scale / 10**7:
        return None
    solution = result.solutions[0]
    c = complex(*(part.midpoint / scale for part in (solution.c.real, solution.c.imag)))
    residual = A - hankel_matrix(complex(solution.z), c, result.shape)
    values = np.linalg.eigvalsh(residual)[::-1] if spectrum.is_symmetric else np.linalg.svdvals(residual)
    place = decimal_exponent(result.error.upper) - notation.BRIEF + 1
    rounded = [round_to_place(Fraction(value) * scale, place) * Fraction(10) ** place for value in values]
    shown = notation.positions(len(rounded), _MOST_RESIDUAL_VALUES, 3)
    return ", ".join(r"\dots" if k is None else RealNumber(rounded[k], rounded[k], 7).latex() for k in shown)
