"""Theorem 4.5 and Remark 4.6: the spectral optimum when λ₀ > |λ₁|."""

import sympy

from hankel_exact.numbers.decimals import decimal_exponent, round_decimal
from hankel_exact.textbook.floating import fraction
from proofs_checks.paper.section4.spectrum import Spectrum, spectrum_with_gap
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    Matrix,
    f_is_negative,
    geometric,
    has_spectral_norm,
    is_definite,
    matrix,
    rank,
)
from proofs_checks.paper.toolkit.findings import Finding, certified, exactly, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices

theorem_4_5 = Statement("4.5", "Theorem", "The spectral optimum, in its two cases")


def _spectrum(lab: Lab, a: Matrix) -> Spectrum:
    found = spectrum_with_gap(lab, a)
    suppose(rank(a) > 1, "the matrix has rank 1")
    return found


@theorem_4_5.printed("(1) If z meets (4.8), the error |λ₁| is reached by exactly the c of (4.9).")
@on_matrices(families.symmetric_matrices)
def condition_is_sufficient(lab: Lab, a: Matrix) -> Trial:
    found = _spectrum(lab, a)
    points = found.points_that_meet_condition()
    suppose(points, "no z meets (4.8), so case (2) applies")
    holds, stories = found.equal(found.optimum().error, found.second), []
    for z in points:
        least, greatest = found.range_of_c(z, found.second)
        inside, outside = (least, (least + greatest) / 2, greatest), (0.999 * least, 1.001 * greatest)
        holds &= all(found.equal(found.error_of(z, c), found.second) for c in inside)
        holds &= not any(lab.at_most(found.error_of(z, c), found.second, found.first) for c in outside)
        stories.append(f"z = {lab.show(z)} with c from {lab.show(least)} to {lab.show(greatest)}")
    return holds, found.arranged + "; ".join(stories)


@theorem_4_5.printed("(1) If the error is |λ₁|, each optimal z meets (4.8), and its c meets (4.9).")
@on_matrices(families.symmetric_matrices)
def condition_is_necessary(lab: Lab, a: Matrix) -> Trial:
    found = _spectrum(lab, a)
    result = found.optimum()
    suppose(found.equal(result.error, found.second), "the error exceeds |λ₁|, so case (2) applies")
    holds = bool(result.solutions)
    for solution in result.solutions:
        ends = solution.c_range or (solution.c, solution.c)
        holds &= found.meets_condition(solution.z)
        holds &= all(map(found.equal, ends, found.range_of_c(solution.z, found.second)))
    return holds, f"{found.arranged}the error is |λ₁| = {lab.show(found.second)}"


def _threshold_just_below(found: Spectrum) -> sympy.Rational:
    """Return a short rational below the error, by about a billionth of the way down to |λ₁|."""
    error = found.optimum().error.lower
    step = (error - fraction(found.second)) / 10**9
    return sympy.Rational(round_decimal(error - step, 2 - decimal_exponent(step / error), "down"))


@theorem_4_5.printed(
    "(2) Otherwise the error is the least λ in (|λ₁|, λ₀) with max f(·, λ²) = 0; z is a maximiser, "
    "c is given by (4.11), and ±λ are eigenvalues of the residual."
)
@on_matrices(families.symmetric_matrices)
def f_touches_zero(lab: Lab, a: Matrix) -> Trial:
    found = _spectrum(lab, a)
    suppose(not found.points_that_meet_condition(), "some z meets (4.8), so case (1) applies")
    result = found.optimum()
    error = lab.number(result.error)
    if lab.at_most(error, found.second, found.first) or lab.at_most(found.first, error):
        return False, f"the error {lab.show(error)} is not between |λ₁| and λ₀"
    holds = bool(result.solutions) and f_is_negative(found.a, _threshold_just_below(found) ** 2)
    for solution in result.solutions:
        eigenvalues = lab.mp.eigsy(lab.residual(found.a, solution.z, solution.c), eigvals_only=True)
        holds &= lab.close(found.f(solution.z, error), 0, 1 / (found.first**2 - error**2))
        holds &= lab.close(solution.c, found.range_of_c(solution.z, error)[0]) and lab.number(solution.c) > 0
        holds &= found.equal(max(eigenvalues), error) and found.equal(min(eigenvalues), -error)
    return holds, f"{found.arranged}λ = {lab.show(error)}, z = {lab.show(result.z)}, c = {lab.show(result.c)}"


@theorem_4_5.hypothesis("λ₀ = ‖A‖₂ must be positive for c to be.")
def negative_top_eigenvalue(lab: Lab) -> Finding:
    c = lab.solve_and_verify(-families.EXAMPLE_5_7, norm="spectral").c
    return certified(lab.number(c) < 0, f"The negative of the matrix of Example 5.7 has c = {lab.show(c)}.")


@theorem_4_5.hypothesis("λ₀ > |λ₁| is needed.")
def no_gap(lab: Lab) -> Finding:
    # The eigenvectors of ±λ₁ span everything, so no z meets (4.8).
    error = lab.solve_and_verify(matrix([[1, 0], [0, 1]]), norm="spectral").error
    return certified(error.exact() == 1, "The 2×2 identity has the error |λ₁| = 1, though no z meets (4.8).")


@theorem_4_5.hypothesis("H must be real: the theorem does not give the optimum among complex matrices.")
def complex_z_is_better(lab: Lab) -> Finding:
    a = matrix([[1, 0, -1], [0, 0, 0], [-1, 0, 1]])
    real_error = lab.solve_and_verify(a, norm="spectral").error
    slack = sympy.Rational(real_error.lower) ** 2 * sympy.eye(3)
    residual = a - 2 * geometric(sympy.I, 3, 3) / 3
    best = lab.solve_and_verify(a, norm="spectral", field="complex")
    story = (
        f"{a.tolist()} has the real optimal error {lab.show(real_error)}; z = i with c = 2 leaves less. "
        f"The complex optimum is {lab.show(best.error)}, at z = {lab.show(best.z)} and its conjugate."
    )
    is_better = is_definite((slack - residual.H * residual).expand()) and best.error.upper < real_error.lower
    return certified(is_better, story)


remark_4_6 = Statement("4.6", "Remark", "A structured eigenvector, and optima that are not unique")


@remark_4_6.printed("If v₀ = z, then (4.8) holds, with f(z, λ₁²) = 1/(λ₀² - λ₁²).")
@on_matrices(families.symmetric_with_hankel_svd)
def structured_eigenvector(lab: Lab, a: Matrix) -> Trial:
    found = spectrum_with_gap(lab, a)
    top = found.vectors[0]
    suppose(lab.close(lab.distance_from_hankel(top * top.T), 0, 1), "v₀ is not of the form z_N")
    z = lab.mp.inf if lab.close(top[a.rows - 1] ** 2, 1) else top[1] / top[0]
    has_value = lab.close(found.f(z, found.second), 1 / (found.first**2 - found.second**2))
    reaches_svd = found.equal(found.optimum().error, found.second)
    return found.meets_condition(z) and has_value and reaches_svd, f"{found.arranged}z = {lab.show(z)}"


@remark_4_6.printed("In case (1), c need not be unique.")
def several_c(lab: Lab) -> Finding:
    a = families.RANGE_OF_C
    are_optimal = all(has_spectral_norm(a - c * sympy.ones(3) / 3, 1) for c in (3, 4))
    story = f"{a.tolist()} has |λ₁| = 1, and z = 1 reaches that error with c = 3 and with c = 4."
    return exactly(are_optimal and sorted(a.singular_values())[1] == 1, story)


@remark_4_6.printed("In case (2), z need not be unique.")
def several_z(lab: Lab) -> Finding:
    result = lab.solve_and_verify(families.EXAMPLE_5_7, norm="spectral")
    points = ", ".join(lab.show(solution.z) for solution in result.solutions)
    return certified(
        result.solution_set == "finite" and len(result.solutions) > 1, f"Example 5.7: z = {points}."
    )
