"""Algorithm 5.1 and Theorems 5.3 and 5.5: the iteration and its limit."""

import itertools

import sympy

from hankel_exact.textbook.cadzow_run import CadzowRun
from proofs_checks.paper.section5.nearness import nearly_hankel, one_step_contracts
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    Expression,
    Matrix,
    geometric,
    is_hankel,
    matrix,
    projection,
    rank,
    squared_norm,
)
from proofs_checks.paper.toolkit.findings import Finding, exactly, instances, require, suppose
from proofs_checks.paper.toolkit.lab import MIN_WORKING_DIGITS, Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices

UP_TO_A_FACTOR = "ω·z_M z_Nᵀ or ω·e_M e_Nᵀ with a factor |ω| = 1"


def _starts(lab: Lab) -> list[Matrix]:
    fixed = [families.MINUS_ONES, sympy.I * families.EXAMPLE_4_10, families.EXAMPLE_5_7]
    return [*fixed, *families.real_matrices(lab)[:3], *families.complex_matrices(lab)[:2]]


on_runs = on_matrices(_starts, max_digits=MIN_WORKING_DIGITS)


def _run(lab: Lab, a: Matrix) -> CadzowRun:
    suppose(any(a), "the matrix is zero")
    return lab.cadzow(a)


def _run_with_positive_limit(lab: Lab, a: Matrix) -> CadzowRun:
    run = _run(lab, a)
    suppose(run.status != "zero", "σ_j tends to 0, so the limit is the zero matrix")
    suppose(run.status == "converged", f"the run has not settled after {run.iterations} iterations")
    return run


def _direction_of_fixed_point(a: Matrix) -> Matrix:
    """Return u_j v_j*, which is the same for all j if A is a Hankel matrix of rank 1."""
    require(projection(a) == a and rank(a) == 1, "that the matrix is a fixed point")
    return a / sympy.sqrt(squared_norm(a))


algorithm_5_1 = Statement("5.1", "Algorithm", "Cadzow's algorithm")


@algorithm_5_1.printed("The output is σ times the limit of v_j v_j*.")
def limit_of_right_vectors(lab: Lab) -> Finding:
    a = geometric(sympy.I, 2, 2)
    direction = _direction_of_fixed_point(a)
    right = (direction.H * direction).expand()
    story = f"The fixed point {a.tolist()} has v_j v_j* = {right.tolist()}, which is not Hankel."
    return exactly(is_hankel(right), story)


@algorithm_5_1.correction("The output is σ times the limit of u_j v_j*.", of=[limit_of_right_vectors])
@on_runs
def limit_of_iterates(lab: Lab, a: Matrix) -> Trial:
    run = _run(lab, a)
    suppose(not run.tied, "a largest singular value is multiple")
    # The first steps as printed, with a full SVD, against the product's faster iteration.
    entries = lab.matrix(a)
    size, current, holds = lab.frobenius(entries), entries, True
    for step in run.trace[:4]:
        sigma, _, direction = lab.top_triple(current)
        holds &= lab.close(sigma, step.sigma, size)
        holds &= lab.close(lab.frobenius(entries - sigma * direction), step.error, size)
        current = lab.projection(sigma * direction)
    if run.status == "converged":
        holds &= lab.close(lab.frobenius(lab.residual(a, run.z, run.c)), run.trace[-1].error, size)
    return holds, f"{run.status} after {run.iterations} iterations"


@algorithm_5_1.hypothesis("The largest singular value must be simple for the output to be determined.")
def tied_start(lab: Lab) -> Finding:
    a = matrix([[1, 0], [0, 1]])
    starts = [geometric(z, 2, 2) for z in (sympy.S.Zero, sympy.oo)]
    are_best = all(squared_norm(a - start) == min(a.singular_values()) ** 2 for start in starts)
    first, second = map(_direction_of_fixed_point, starts)
    story = f"The identity may start at {first.tolist()} or at {second.tolist()}, and both are fixed points."
    return exactly(are_best and first != second, story)


theorem_5_3 = Statement("5.3", "Theorem", "σ_j converges, and some subsequence has a Hankel limit")


def _limit_has_no_factor(lab: Lab) -> Finding:
    a = families.MINUS_ONES
    direction = _direction_of_fixed_point(a)
    story = (
        f"For A = {a.tolist()} every u_j v_j* is {direction.tolist()}. "
        "The first entry of z_M z_Nᵀ is positive, and that of e_M e_Nᵀ is zero."
    )
    return exactly(direction[0, 0] >= 0, story)


@theorem_5_3.printed("σ_j never increases, and so converges.")
@on_runs
def sigma_decreases(lab: Lab, a: Matrix) -> Trial:
    sigmas = [step.sigma for step in _run(lab, a).trace]
    story = f"from {lab.show(sigmas[0])} to {lab.show(sigmas[-1])} in {len(sigmas) - 1} iterations"
    return all(lab.at_most(later, earlier) for earlier, later in itertools.pairwise(sigmas)), story


plain = theorem_5_3.printed("If σ > 0, a subsequence of u_j v_j* tends to z_M z_Nᵀ or to e_M e_Nᵀ.")


@theorem_5_3.correction(
    f"The subsequence tends to {UP_TO_A_FACTOR}.",
    of=[plain(_limit_has_no_factor, "subsequence-without-factor")],
)
@on_runs
def subsequence_with_factor(lab: Lab, a: Matrix) -> Trial:
    run = _run_with_positive_limit(lab, a)
    last = run.trace[-1]
    factor = lab.number(run.c) / lab.number(last.sigma)
    return lab.close(last.distance, 0, 1) and lab.close(abs(factor), 1), f"ω = {lab.show(factor)}"


@theorem_5_3.hypothesis("σ > 0 is needed for a Hankel limit.")
def vanishing_sigma(lab: Lab) -> Finding:
    direction = matrix([[1, 0, 1], [0, 0, 0], [1, 0, 1]], over=2)
    image = projection(direction)
    top = max(image.singular_values())
    is_constant = image * direction == top * direction and image.eigenvals()[top] == 1
    story = f"In Example 5.7, u_j v_j* stays {direction.tolist()}, which is not Hankel."
    return exactly(is_constant and top < 1 and not is_hankel(direction), story)


theorem_5_5 = Statement("5.5", "Theorem", "Cadzow's algorithm converges")


plain = theorem_5_5.printed("If σ > 0, u_j v_j* tends to z_M z_Nᵀ or to e_M e_Nᵀ.")


@theorem_5_5.correction(
    f"The whole sequence tends to {UP_TO_A_FACTOR}.",
    of=[plain(_limit_has_no_factor, "sequence-without-factor")],
)
@on_runs
def sequence_with_factor(lab: Lab, a: Matrix) -> Trial:
    run = _run_with_positive_limit(lab, a)
    limit, size = lab.unit(run.z, 2), lab.frobenius(lab.matrix(a))
    error = lab.frobenius(lab.residual(a, run.z, run.c))
    # Not only the last iterate: all of the last third are near the limit, in z and in the error.
    tail = run.trace[-1 - run.iterations // 3 :]
    near = lab.mp.sqrt(max(lab.tolerance, *(lab.number(step.distance) for step in tail)))
    holds = near < 1e-3
    for step in tail:
        point = lab.unit(step.z, 2)
        holds &= abs(point[0] * limit[1] - point[1] * limit[0]) <= near
        holds &= abs(lab.number(step.error) - error) <= near * size
    return holds, f"z = {lab.show(run.z)}, c = {lab.show(run.c)} after {run.iterations} iterations"


@theorem_5_5.printed("If σ = 0, the iterates tend to the zero matrix.")
@on_runs
def zero_limit(lab: Lab, a: Matrix) -> Trial:
    run = _run(lab, a)
    suppose(run.status == "zero", "σ_j does not tend to 0")
    error = run.trace[-1].error
    return lab.close(error, lab.frobenius(lab.matrix(a))), f"‖A - A_j‖_F tends to {lab.show(error)}"


def estimate_in_step_3(x: Expression, delta: Expression) -> Expression:
    """Return the proof's lower bound on Re(α₀·conj(β₀)), which has to exceed 1 - x."""
    return (1 - x - delta) / (1 - delta**2 / 2 - delta)


@theorem_5_5.support(
    "With x = (C'δ_j)²/2 and δ = δ_k, the proof's last estimate holds exactly if δ > x·(2 + δ)."
)
def last_estimate_of_proof(lab: Lab) -> Finding:
    x, delta = sympy.symbols("x delta")
    excess = estimate_in_step_3(x, delta) - (1 - x)
    factored = delta * (delta - x * (2 + delta)) / (2 - 2 * delta - delta**2)
    return Finding(sympy.cancel(excess - factored) == 0, "symbolic identity", "symbolic identity in x and δ")


@theorem_5_5.support(
    "What closes the gap: for X of rank 1 near a rank-1 Hankel matrix H, and δ = ‖X - P(X)‖_F, the next "
    "iterate X' has ‖X' - H‖_F²·(1 - 2δ/‖H‖_F) ≤ ‖X - H‖_F² - δ²."
)
def distance_contracts(lab: Lab) -> Finding:
    return instances(lambda a: one_step_contracts(lab, a), nearly_hankel(lab), digits=lab.digits)


theorem_5_5.hypothesis(vanishing_sigma.claim)(vanishing_sigma.test, "sequence-with-vanishing-sigma")
