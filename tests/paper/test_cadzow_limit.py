"""The enclosure of Cadzow's limit, against the iteration as the paper prints it."""

from fractions import Fraction

import mpmath
import pytest
import sympy

from proofs_checks.paper.general_claims.cadzow_limit import limit_of_sigma
from proofs_checks.paper.general_claims.centred import frobenius_c
from proofs_checks.paper.general_claims.conjecture import crossing
from proofs_checks.paper.toolkit.exact import hankel
from proofs_checks.paper.toolkit.findings import Undecided
from proofs_checks.paper.toolkit.lab import Lab


def plain_limit(s):
    """Return the limit of σ_j/σ₀ from the singular vector (1, s, 1), at mpmath's precision."""
    u, sigma = mpmath.matrix([1, s, 1]) / mpmath.sqrt(2 + s * s), 1
    for _ in range(70):
        h = [u[0] ** 2, u[0] * u[1], (2 * u[0] * u[2] + u[1] ** 2) / 3, u[1] * u[2], u[2] ** 2]
        values, vectors = mpmath.eigsy(mpmath.matrix([h[:3], h[1:4], h[2:]]))
        u, sigma = vectors[:, 2], sigma * values[2]
    return sigma


@pytest.mark.parametrize("s", [sympy.Rational(1, 10), sympy.sqrt(3) - 1, sympy.Rational(999, 1000)])
@pytest.mark.parametrize("digits", [1, 25])
def test_enclosure_holds_the_limit(s, digits):
    enclosure = limit_of_sigma(sympy.S.One, s, digits)
    with mpmath.workdps(70):
        limit = Fraction(str(plain_limit(mpmath.mpf(s.evalf(70)))))
    assert enclosure.lower <= limit <= enclosure.upper
    assert enclosure.upper - enclosure.lower < Fraction(1, 10**digits)


@pytest.mark.parametrize("s", [0, 1, 2, -sympy.S.Half])
def test_no_enclosure_outside_its_argument(s):
    with pytest.raises(Undecided):
        limit_of_sigma(sympy.S.One, sympy.S(s), 10)


def test_both_values_of_c_agree_at_the_crossing():
    lower, upper = crossing(Lab(30, 0))
    with mpmath.workdps(70):
        t, s = mpmath.mpf(lower.numerator) / lower.denominator, (mpmath.sqrt(97) - 5) / 6
        assert abs((5 + t + 3 * s) * plain_limit(s) - (22 + 3 * t) / 3) < 1e-30
    assert 0 < upper - lower < Fraction(1, 10**30)


def test_z_equal_to_one_is_not_taken_for_granted():
    with pytest.raises(Undecided):
        frobenius_c(hankel([100, 1, 1, 1, 100], 3, 3))
