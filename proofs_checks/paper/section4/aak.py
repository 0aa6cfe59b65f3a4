"""Remark 4.11: what the zeros of the second eigenvector say of the optimal z."""

import itertools
from typing import Any

import sympy

from proofs_checks.paper.section4.spectrum import Spectrum, spectrum, spectrum_with_gap
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import Matrix, hankel
from proofs_checks.paper.toolkit.findings import Finding, numerically, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices

remark_4_11 = Statement(
    "4.11",
    "Remark",
    "The zeros of v₁, and AAK theory",
    note="Two references seem to have slipped: step 2 is that of Algorithm 4.8, and z₃ is nearer to the "
    "spectral z than to the Frobenius z of (4.16). The theorem of Adamjan, Arov and Krein is not itself "
    "checked.",
)


def least_error(found: Spectrum, z: Any) -> Any:
    """Return the spectral error at z with the best c. By Parrott's theorem it is ‖(I - zzᵀ)A‖₂."""
    entries, unit = found.lab.matrix(found.a), found.lab.unit(z, found.a.rows)
    return found.lab.spectral(entries - unit * (unit.T * entries))


@remark_4_11.printed("To inspect the zeros of v₁ is to decide whether the error |λ₁| can be reached.")
@on_matrices(families.symmetric_matrices)
def zeros_decide_the_floor(lab: Lab, a: Matrix) -> Trial:
    found = spectrum_with_gap(lab, a)
    suppose(sum(found.equal(abs(value), found.second) for value in found.values) == 1, "v₁ is not unique")
    zeros, result = found.zeros_of_second(), found.optimum()
    reaching = [z for z in zeros if found.equal(least_error(found, z), found.second)]
    optima = result.solutions if found.equal(result.error, found.second) else ()
    are_zeros = all(lab.close(found.components(solution.z)[1], 0, 1) for solution in optima)
    story = f"real zeros: {len(zeros)}; zeros that reach |λ₁|: {len(reaching)}; optima that do: {len(optima)}"
    return are_zeros and len(optima) == len(reaching), story


@remark_4_11.printed("In Example 4.10 no zero of v₁ is optimal, but z₃ is close: within 1 % of its gain.")
def zeros_are_close_but_not_optimal(lab: Lab) -> Finding:
    found = spectrum(lab, families.EXAMPLE_4_10)
    result, zeros = lab.solve_and_verify(found.a, norm="spectral"), found.zeros_of_second()
    best = lab.number(result.error)
    # Of what the optimum gains over the zero matrix, the fraction that each zero loses.
    *others, third = ((least_error(found, z) - best) / (found.first - best) for z in zeros)
    is_close = lab.tolerance < third < 0.01 and min(others) > 0.5
    story = (
        f"With its best c, z₃ loses {lab.show(100 * third, 2)} % of what the optimum gains over the zero "
        f"matrix; the other zeros lose {lab.show(100 * min(others), 2)} % or more."
    )
    return numerically(is_close and found.equal(least_error(found, result.z), best), lab.digits, story)


@remark_4_11.printed(
    "For an infinite Hankel matrix the optimal z is a zero of v₁. So in its leading blocks the two draw "
    "together geometrically."
)
def zeros_approach_the_optimum(lab: Lab) -> Finding:
    half, sizes, misses = sympy.S.Half, (3, 5, 7), []
    for size in sizes:
        entries = [half**k + (-half) ** k / 2 + half ** (2 * k) for k in range(2 * size)]
        found = spectrum(lab, hankel(entries, size, size))
        best = lab.number(found.optimum().z)
        misses.append(min(abs(z - best) for z in found.zeros_of_second()))
    # Two more rows and columns shrink what is cut off by the factor 16.
    holds = all(later <= earlier / 10 for earlier, later in itertools.pairwise(misses))
    figures = ", ".join(
        f"{lab.show(miss, 2)} at N = {size}" for miss, size in zip(misses, sizes, strict=True)
    )
    return numerically(holds, lab.digits, f"For the entries 2⁻ᵏ + (-2)⁻ᵏ/2 + 4⁻ᵏ they differ by {figures}.")
