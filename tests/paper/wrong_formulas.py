"""Wrong versions of the formulas of sections 4 and 5 and of the counterexamples."""

import sympy

from proofs_checks.paper.general_claims import cadzow_limit, centred
from proofs_checks.paper.section4 import definiteness, ties
from proofs_checks.paper.section4.spectrum import Spectrum
from proofs_checks.paper.section5 import convergence, example_5_7, geometry, nearness
from proofs_checks.paper.toolkit import exact
from tests.paper.faults import attribute, formula

formula(
    "the determinant has c with the wrong sign",
    definiteness.expanded_determinant,
    lambda right, update: right(update._replace(c=-update.c)),
    "4.1/determinant",
)
formula(
    "the determinant lacks det D",
    definiteness.factored_determinant,
    lambda _, update: update.c * update.primed_sum(),
    "4.1/determinant-if-invertible 4.1/singular-diagonal",
)
formula(
    "the inequality is too weak",
    definiteness.margin,
    lambda right, update: right(update) + abs(1 / sympy.S(update.c)) / 100,
    """4.2/sum-is-sufficient 4.2/strict-sum-is-definite 4.3/difference-is-sufficient
    4.3/strict-difference-is-definite""",
)
formula(
    "the inequality is too strong",
    definiteness.margin,
    lambda right, update: right(update) - abs(1 / sympy.S(update.c)) / 100,
    "4.2/sum-is-necessary 4.3/difference-is-necessary",
)
formula(
    "the inequality is reversed",
    definiteness.margin,
    lambda right, update: -right(update),
    """4.2/two-negative-entries 4.2/negative-c 4.2/sum-with-unmatched-zero 4.3/indefinite-diagonal
    4.3/negative-c-subtracted""",
)
formula(
    "every matrix is semidefinite",
    exact.is_semidefinite,
    lambda _, a: True,
    "4.3/difference-with-unmatched-zero",
)
attribute(
    "the sum for f has the wrong sign",
    Spectrum,
    "f",
    lambda right, *given: -right(*given),
    "4.4/f-increases 4.5/condition-is-necessary",
)
attribute(
    "the range of c is too narrow",
    Spectrum,
    "range_of_c",
    lambda right, *given: (right(*given)[0], 0.99 * right(*given)[1]),
    "4.5/condition-is-sufficient",
)
formula(
    "the numerator of f is negated and scaled",
    exact.f_numerator,
    lambda right, *given: -4 * right(*given),
    "4.4/printed-lower-bound 4.8/last-step-has-a-zero abstract/same-unique-optimum",
)
formula(
    "the bound on c is too low", ties.greatest_c, lambda right, *given: 0.99 * right(*given), "4.7/same-sign"
)
formula(
    "the spectral norm is confused with twice itself",
    exact.has_spectral_norm,
    lambda right, a, value: right(2 * a, value),
    "4.6/several-c 4.7/simple-top-eigenvalue conjecture/spectral-norm conjecture/example-5-8",
)

formula(
    "the distance is claimed to be of order δ²",
    nearness.distance_bound,
    lambda right, rows, columns, delta: right(rows, columns, delta**2),
    "5.4/distance-is-linear",
)
formula(
    "one step is claimed to gain twice as much",
    nearness.bound_on_next_distance,
    lambda right, distance, delta, size: right(distance, 2**0.5 * delta, size),
    "5.5/distance-contracts",
)
attribute(
    "the zeros are those of the reversed eigenvector",
    Spectrum,
    "zeros_of_second",
    lambda right, found: sorted(1 / z for z in right(found) if z),
    "4.11/zeros-are-close-but-not-optimal 4.11/zeros-approach-the-optimum",
)
attribute(
    "the zeros are 0.05 too small",
    Spectrum,
    "zeros_of_second",
    lambda right, found: [z - 0.05 for z in right(found)],
    "4.11/zeros-decide-the-floor 4.11/zeros-are-close-but-not-optimal 4.11/zeros-approach-the-optimum",
)
formula(
    "the tangent spaces are added as if they did not meet",
    geometry.tangent_ranks,
    lambda right, *given: (sum(right(*given)), 0),
    "5.6/not-transversal",
)
formula(
    "the estimate has δ with the wrong sign",
    convergence.estimate_in_step_3,
    lambda right, x, delta: right(x, -delta),
    "5.5/last-estimate-of-proof",
)
formula(
    "the square is completed without its half",
    example_5_7.centre_of_square,
    lambda right, level: 2 * right(level),
    "5.7/touching-level 5.7/formulas",
)
formula(
    "one step shrinks σ too much",
    cadzow_limit.step,
    lambda right, s, r: (*right(s, r)[:2], right(s, r)[2] * 99 / 100),
    "conjecture/spectral-norm conjecture/frobenius-norm",
)
formula(
    "every SVD is Hankel",
    centred.svd_is_hankel,
    lambda _, a: True,
    "abstract/shared-optimum abstract/same-unique-optimum conjecture/spectral-norm conjecture/frobenius-norm",
)
