"""Proposition 4.4, and the function f that the text after it introduces."""

import itertools

import sympy

from proofs_checks.paper.section4.spectrum import spectrum_with_gap
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import Matrix, Z, f_numerator, matrix
from proofs_checks.paper.toolkit.findings import Finding, certified, exactly
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices

POINTS = (*(sympy.Rational(k, 2) for k in range(-3, 4)), sympy.oo)

proposition_4_4 = Statement(
    "4.4",
    "Proposition",
    "Bounds on the spectral error; in the text after it, on f",
    note="The last sentence of the proof is about M₂, where it says M₁.",
)


@proposition_4_4.printed("If λ₀ > |λ₁|, the optimal error is at least |λ₁| and less than λ₀.")
@on_matrices(families.symmetric_matrices)
def error_is_between(lab: Lab, a: Matrix) -> Trial:
    found = spectrum_with_gap(lab, a)
    error = lab.number(found.optimum().error)
    is_between = lab.at_most(found.second, error, found.first) and not lab.at_most(found.first, error)
    story = f"|λ₁| = {lab.show(found.second)}, error {lab.show(error)}, λ₀ = {lab.show(found.first)}"
    return is_between, found.arranged + story


@proposition_4_4.hypothesis("λ₀ > |λ₁| is needed.")
def multiple_top_eigenvalue(lab: Lab) -> Finding:
    error = lab.solve_and_verify(matrix([[1, 0], [0, 1]]), norm="spectral").error
    return certified(error.exact() == 1, f"The 2×2 identity has λ₀ = 1 and the error {lab.show(error)}.")


@proposition_4_4.printed("f(z, λ²) = zᵀ(A² - λ²I)⁻¹z, and it increases strictly with λ².")
@on_matrices(families.symmetric_matrices)
def f_increases(lab: Lab, a: Matrix) -> Trial:
    found, entries = spectrum_with_gap(lab, a), lab.matrix(a)
    thresholds = lab.mp.linspace(found.second, found.first, 5)[1:-1]
    inverse = (entries * entries - thresholds[0] ** 2 * lab.mp.eye(a.rows)) ** -1
    holds = True
    for z in POINTS:
        values, unit = [found.f(z, threshold) for threshold in thresholds], lab.unit(z, a.rows)
        holds &= lab.close(values[0], (unit.T * inverse * unit)[0], lab.frobenius(inverse))
        holds &= all(lower < higher for lower, higher in itertools.pairwise(values))
    return holds, f"at {len(POINTS)} points and {len(thresholds)} values of λ"


@proposition_4_4.printed("After the proposition: f ≥ min(1/(λ² - λ_(N-1)²), 1/(λ₀² - λ²)).")
def printed_lower_bound(lab: Lab) -> Finding:
    first, last, squared_threshold = sympy.Integer(2), sympy.Integer(1), 2
    bound = min(1 / (squared_threshold - last**2), 1 / (first**2 - squared_threshold))
    value = f_numerator(sympy.diag(first, last), squared_threshold).subs(Z, 1) / 2
    return exactly(value >= bound, f"For A = diag(2, 1), f(1, 2) = {value}, and the bound is {bound}.")


@proposition_4_4.correction(
    "For |λ₁| < λ < λ₀ the bounds are 1/(λ₁² - λ²) ≤ f ≤ 1/(λ₀² - λ²). The lower bound is negative.",
    of=[printed_lower_bound],
)
@on_matrices(families.symmetric_matrices)
def range_of_f(lab: Lab, a: Matrix) -> Trial:
    found = spectrum_with_gap(lab, a)
    threshold = (found.first + found.second) / 2
    least, greatest = 1 / (found.second**2 - threshold**2), 1 / (found.first**2 - threshold**2)
    values = [found.f(z, threshold) for z in POINTS]
    story = f"at λ = {lab.show(threshold)}, f against [{lab.show(least)}, {lab.show(greatest)}]"
    return lab.at_most(least, min(values)) and lab.at_most(max(values), greatest), story
