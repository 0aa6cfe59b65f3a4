"""Real problems that are too flat or too widely scaled for doubles."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import hankel_exact as he
from hankel_exact.problems.problem import matrix_problem
from hankel_exact.problems.reduction import Reduction
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.rank_one import cost, search
from hankel_exact.solvers.rank_one.exact import algebra
from hankel_exact.solvers.rank_one.quotient import Quotient
from tests.solvers.inputs import awkward_matrix, nudged, refuse
from tests.solvers.oracles import check_certificate
from tests.support import scaled

Z = sympy.Symbol("z")


@pytest.fixture
def balls_only(monkeypatch):
    monkeypatch.setattr(search.BranchAndBound, "discs", refuse)
    monkeypatch.setattr(search.algebra, "maximum_by_algebra", refuse)


@pytest.mark.parametrize("seed", range(scaled(60)))
def test_balls_and_algebra_find_the_same_optima(seed, request):
    matrix = awkward_matrix(np.random.default_rng(seed), 6)
    matrix[0, 0] += not matrix[0, 0]
    matrix = nudged(matrix, 40, seed) if seed % 3 == 0 else matrix
    quotient = Quotient.of(Reduction(matrix_problem(matrix)))
    if not quotient.support or algebra.is_flat(quotient):
        pytest.skip("a constant quotient never reaches the scan")
    exact = algebra.maximum_by_algebra(quotient, Budget())
    request.getfixturevalue("balls_only")
    found = search.QuotientSearch(quotient, 100, Budget()).maximum()
    assert found.bound is None and found.solution_set == "finite" and len(found.points) == len(exact.points)
    for point in exact.points:
        assert any(point.ball(300).overlaps(other.ball(300)) for other in found.points)


def planted(defect):
    """Samples and weights with φ = a² / (a² + defect), which is greatest at the defect's real roots."""
    a = sympy.Poly(1000 * sum(Z**k for k in range(0, 9, 2)), Z)
    weights = [int(d) for d in (a**2 + defect).all_coeffs()[::-2]]
    return [Fraction(int(h), d) for h, d in zip(a.all_coeffs()[::-1], weights, strict=True)], weights


@pytest.mark.usefixtures("balls_only")
@pytest.mark.parametrize("power", [4, 6])
def test_degenerate_maxima_need_no_algebra(power):
    samples, weights = planted((Z**2 - 2) ** power * (1 + Z ** (16 - 2 * power)))
    result = he.fit_exponential(samples, weights=weights)
    assert (result.status, result.solution_set, len(result.solutions)) == ("optimal", "finite", 2)
    assert result.z.lower**2 < 2 < result.z.upper**2
    samples[1] -= Fraction(1, 10**100)
    result = he.fit_exponential(samples, weights=weights)
    assert [float(s.z) for s in result.solutions] == [pytest.approx(-(2**0.5))]
    check_certificate(result)


def test_a_tie_without_a_symmetry_is_left_to_algebra():
    samples, weights = planted((Z**2 - 2) ** 4 * (Z**2 - 3) ** 4)
    result = he.fit_exponential(samples, weights=weights)
    assert result.solution_set == "finite"
    assert [s.z.exact() ** 2 for s in result.solutions] == [3, 2, 2, 3]


def test_optima_are_in_order_beyond_the_range_of_doubles():
    samples, weights = planted((Z**2 - 2) ** 4 * (Z**2 - 3) ** 4)
    stretch = [Fraction(10**320) ** k for k in range(len(samples))]
    result = he.fit_exponential(np.multiply(samples, stretch), weights=np.divide(weights, np.square(stretch)))
    assert [round(s.z.midpoint / 10**319) for s in result.solutions] == [17, 14, -14, -17]


@pytest.mark.parametrize(
    ("matrix", "optima", "gain"),
    [
        (2 * np.eye(300) - np.eye(300, k=1) - np.eye(300, k=-1), [-1], sympy.Rational(1198, 300) ** 2),
        (np.eye(300, k=1), [1, -1], sympy.Rational(299, 300) ** 2),
        (np.eye(300, 303), [0], 1),
    ],
)
def test_large_banded_matrices_are_settled(matrix, optima, gain):
    result = he.approximate(matrix)
    assert (result.status, result.solution_set) == ("optimal", "finite")
    assert [s.z.exact() for s in result.solutions] == optima
    assert result.error.exact() ** 2 == int((matrix**2).sum()) - gain


@pytest.mark.parametrize("kind", ["relative", "forgetting", "first pinned", "middle pinned"])
def test_widely_spread_weights_are_settled(kind):
    k = np.arange(520)
    samples = (0.7 if kind == "relative" else 0.99) ** k * np.random.default_rng(0).normal(1, 0.01, len(k))
    weights = {
        "relative": samples**-2,
        "forgetting": 0.8 ** k[::-1],
        "first pinned": np.where(k == 0, 1e30, 1),
        "middle pinned": np.where(k == 200, 1e12, 1),
    }[kind]
    result = he.fit_exponential(samples, weights=weights)
    assert (result.status, result.solution_set) == ("optimal", "finite")

    def error(z):
        terms = [
            (mpmath.mpf(w), mpmath.mpf(y), z**j)
            for j, (w, y) in enumerate(zip(weights, samples, strict=True))
        ]
        amplitude = sum(w * y * p for w, y, p in terms) / sum(w * p * p for w, _, p in terms)
        return mpmath.sqrt(sum(w * (y - amplitude * p) ** 2 for w, y, p in terms))

    with mpmath.workdps(60):
        z = mpmath.mpf(result.z)
        assert abs(z - samples[1]) < 0.02 and abs(error(z) / mpmath.mpf(result.error) - 1) < 1e-30
        assert error(z - 1e-20) > error(z) < error(z + 1e-20)


def test_peaks_that_differ_in_a_high_power_of_z_are_told_apart():
    samples = np.zeros(600)
    samples[[0, 1, -2, -1]] = 3, 1, -1, 3
    result = he.fit_exponential(samples)
    assert (result.solution_set, len(result.solutions)) == ("finite", 1)


def test_the_scan_in_balls_ends_at_its_limit(monkeypatch):
    monkeypatch.setattr(cost, "MAX_LINE_WORK", 1000)
    result = he.approximate(np.eye(300, k=1))
    assert result.status == "incomplete"
    assert result.error.lower**2 <= 299 - Fraction(299, 300) ** 2 <= result.error.upper**2
