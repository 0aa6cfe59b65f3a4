"""Algorithm 4.8 and Remark 4.9: computing the spectral optimum."""

import sympy

from hankel_exact import textbook
from proofs_checks.paper.section4.spectrum import spectrum_with_gap
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import Matrix, f_is_negative, matrix
from proofs_checks.paper.toolkit.findings import Finding, exactly, on_instances
from proofs_checks.paper.toolkit.lab import MIN_WORKING_DIGITS, Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices

algorithm_4_8 = Statement(
    "4.8",
    "Algorithm",
    "Bisection for the spectral optimum",
    note="Step 4 is read as skipped when step 2 succeeds. If ε ≥ λ₀ - |λ₁|, the loop is never entered and "
    "step 4 has no x.",
)


@algorithm_4_8.printed("Step 4: when the bisection stops at x, f(·, x²) has a real zero.")
def last_step_has_a_zero(lab: Lab) -> Finding:
    example, threshold = families.EXAMPLE_5_7, sympy.Rational(1, 4)
    b, a = sorted(example.eigenvals(), reverse=True)
    while b - a > threshold:
        x = (a + b) / 2
        is_negative = f_is_negative(example, x**2)
        a, b = (x, b) if is_negative else (a, x)
    story = (
        f"On Example 5.7 with ε = {threshold} it stops at x = {x}, where f < 0 on the whole line and at ∞."
    )
    return exactly(not is_negative, story)


@algorithm_4_8.correction(
    "In step 4 take the upper end b for the error, and a maximiser of f(·, b²) for z. That matrix has the "
    "error b, which is within ε of the optimum.",
    of=[last_step_has_a_zero],
)
@on_matrices(lambda lab: families.symmetric_matrices(lab)[:6], max_digits=MIN_WORKING_DIGITS)
def bisection_finds_optimum(lab: Lab, a: Matrix) -> Trial:
    found = spectrum_with_gap(lab, a)
    run = textbook.approximate(found.a.tolist(), norm="spectral", digits=lab.digits + lab.guard // 2)
    error = found.optimum().error
    holds = found.equal(run.error, error) and found.equal(found.error_of(run.z, run.c), error)
    for step in run.trace[:8]:
        holds &= lab.at_most(step.a, error) and lab.at_most(error, step.b)
        if step.W >= 0:
            holds &= found.equal(found.error_of(step.z, found.range_of_c(step.z, step.x)[0]), step.x)
    how = f"{len(run.trace)} bisections give" if run.trace else "step 2 gives"
    return holds, f"{found.arranged}{how} the error {lab.show(run.error)}; certified: {lab.show(error)}"


@algorithm_4_8.hypothesis("The largest singular value must be simple.")
def nothing_to_bisect(lab: Lab) -> Finding:
    a = matrix([[1, 0], [0, -1]])
    first, second = a.singular_values()
    story = f"For {a.tolist()} no z is orthogonal to both eigenvectors, and step 3 starts with a = b."
    return exactly(first == second, story)


remark_4_9 = Statement("4.9", "Remark", "The two norms usually have different optima")


def share_a_z(lab: Lab, a: Matrix) -> bool:
    frobenius, spectral = (lab.solve(a, norm=norm).solutions for norm in ("frobenius", "spectral"))
    return any(
        lab.close(abs(lab.mp.fdot(lab.unit(one.z, a.rows), lab.unit(other.z, a.rows))), 1)
        for one in frobenius
        for other in spectral
    )


@remark_4_9.printed("The optimal z in the two norms usually differ: on most random symmetric matrices.")
def optima_usually_differ(lab: Lab) -> Finding:
    # At 2×2 every vector is some z_N, so the SVD is Hankel and the optima agree.
    shared = [share_a_z(lab, a) for a in families.random_symmetric_matrices(lab) if a.rows > 2]
    story = f"They differ on {shared.count(False)} of {len(shared)}."
    return on_instances(2 * sum(shared) < len(shared), len(shared), lab.digits, story)
