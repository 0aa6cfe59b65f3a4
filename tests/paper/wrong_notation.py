"""Wrong versions of the formulas that all sections share."""

import sympy

from hankel_exact import symbolic
from proofs_checks.paper.section3 import properties_of_f, real_optimum
from proofs_checks.paper.toolkit import exact
from proofs_checks.paper.toolkit.lab import Lab
from tests.paper.faults import attribute, formula

formula(
    "the powers are z^(k²)",
    exact.powers,
    lambda right, z, n: right(z, n) if z == sympy.oo else exact.matrix([z ** (k * k) for k in range(n)]),
    """2.1/form-is-sufficient 2.1/form-is-necessary 2.3/reversed-form 3.2/projection-keeps-f
    3.4/flip-inverts-z 5.2/equality-with-factors 5.6/clean-intersection""",
)
formula(
    "the powers forget the sign of z",
    exact.powers,
    lambda right, z, n: right(abs(z), n),
    "2.3/limit-is-last-unit-vector 2.3/limit-up-to-sign",
)
formula(
    "the powers are shifted by one",
    exact.powers,
    lambda right, z, n: right(z + 1, n),
    "3.2/even-symmetry",
)
formula(
    "every vector is a multiple of z",
    exact.powers,
    lambda right, z, n: z * right(z, n),
    "4.7/opposite-signs 5.7/eigenvectors",
)
formula(
    "the length forgets the conjugate",
    exact.squared_length,
    lambda right, z, m, n: right(exact.Z, m, n).subs(exact.Z, z),
    "2.2/singular-triple 3.1/error-splits 3.2/rayleigh-quotient",
)
formula(
    "F reads only the upper triangle",
    exact.overlap,
    lambda right, a, z: right(a.upper_triangular(), z),
    "3.1/always-rank-one 3.4/always-rank-one abstract/shared-optimum",
)
formula(
    "F of (3.4) lacks its conjugate",
    properties_of_f.printed_f,
    lambda right, a, z: right(a.conjugate(), z),
    "3.2/c-is-f 3.2/c-is-conjugate-of-f",
)
formula(
    "the norm takes only a quarter",
    exact.squared_norm,
    lambda right, a: right(a) / 4,
    "5.1/tied-start",
)
formula("Q is zero", real_optimum.printed_q, lambda right, *given: 0 * right(*given), "3.6/both-sums-to-n")
attribute(
    "Q loses a term",
    symbolic,
    "Q",
    lambda right, a: right(a).subs(symbolic.z, 0) - symbolic.z,
    "3.6/derivative-of-f 3.6/optimum-is-stationary 3.8/sums-that-rise-again",
)
attribute("f has the wrong sign", symbolic, "f", lambda right, a: -right(a), "5.7/formulas")
formula(
    "the rank is one too high",
    exact.rank,
    lambda right, a: right(a) + 1,
    """2.1/single-row 5.1/limit-of-right-vectors 5.3/subsequence-without-factor 5.4/rank-two
    5.5/sequence-without-factor""",
)
formula(
    "the projection adds, and does not average",
    exact.projection,
    lambda _, a: exact.hankel(exact.antidiagonal_sums(a), *a.shape),
    """5.2/pythagoras 5.2/projection-shrinks 5.3/vanishing-sigma 5.5/sequence-with-vanishing-sigma
    5.7/geometric-decay""",
)
formula(
    "the projection is halved",
    exact.projection,
    lambda right, a: right(a) / 2,
    "5.2/equality-without-factors 5.2/row-keeps-its-norm",
)
attribute(
    "the projection is doubled",
    Lab,
    "projection",
    lambda right, lab, a: 2 * right(lab, a),
    "5.2/chain-of-norms 5.7/iteration",
)
attribute(
    "z_N is not normalised",
    Lab,
    "unit",
    lambda right, lab, z, n: 2 * right(lab, z, n),
    "3.2/rayleigh-quotient-for-real-z 4.4/range-of-f 4.10/zeros-of-second-eigenvector",
)
attribute(
    "the entries are read slightly wrong",
    Lab,
    "matrix",
    lambda right, lab, a: right(lab, a) * 1.001,
    "4.10/eigenvalues",
)
formula(
    "matrices change their sign",
    exact.geometric,
    lambda right, *given: -right(*given),
    "3.3/singular-vectors-are-structured",
)
formula(
    "the last entry of a matrix is doubled",
    exact.matrix,
    lambda right, rows: right([*rows[:-1], [*rows[-1][:-1], 2 * rows[-1][-1]]]),
    "4.8/nothing-to-bisect",
)
