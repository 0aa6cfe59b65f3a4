"""The best fit of any rank."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy

import hankel_exact as he
from hankel_exact.problems.problem import matrix_problem
from hankel_exact.problems.timed_series import series_problem
from hankel_exact.solvers.core import budget
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.core.finish import finish
from hankel_exact.solvers.recurrence import covering
from hankel_exact.solvers.recurrence.answer import solve_recurrence
from hankel_exact.solvers.recurrence.optimum import stationary
from hankel_exact.solvers.recurrence.search import descent
from proofs_checks.certificate import verify
from tests.models.oracles import assert_located, assert_proved, least_error
from tests.support import EXAMPLE_4_10, scaled


def solve_cones(problem, digits, budget):
    return finish(problem, solve_recurrence(problem, digits, budget), digits, budget)


def points(solution):
    return [(str(mode.z), mode.power) for mode in solution.modes]


@pytest.mark.parametrize("seed", range(scaled(12)))
def test_random_series_agree_with_a_dense_search(seed):
    rng = np.random.default_rng(seed)
    rank, offset, is_complex = (3 if seed % 6 == 5 else 2), seed % 3 == 1, seed % 12 == 8
    y = rng.normal(size=9) + (1j * rng.normal(size=9) if is_complex else 0)
    weights = rng.integers(1, 5, 9) * (np.arange(9) != (4 if seed % 2 else -1))
    result = he.fit_exponential(y, rank=rank, offset=offset, weights=weights, digits=12)
    assert (result.status, result.solution_set, len(result.modes)) == ("optimal", "finite", rank)
    assert float(result.error) == pytest.approx(least_error(y, rank, weights, offset), rel=1e-6)
    assert_proved(result, y, weights)


@pytest.mark.parametrize("seed", range(scaled(12)))
def test_at_rank_1_the_cone_rule_agrees_with_the_papers_route(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-9, 10, (3, 4)) + (1j * rng.integers(-9, 10, (3, 4)) if seed % 2 else 0)
    options = {"weights": rng.integers(1, 4, (3, 4)), "structure": "toeplitz" if seed % 3 else "hankel"}
    cones, paper = (
        solve_cones(matrix_problem(matrix, **options), 30, Budget()),
        he.approximate(matrix, **options),
    )
    assert (str(cones.error), str(cones.z), str(cones.c)) == (str(paper.error), str(paper.z), str(paper.c))
    assert_proved(cones, matrix, options["weights"])
    assert_located(paper)


def test_a_matrix_of_rank_2_has_rank_2_and_a_toeplitz_one_mirrors_it():
    result = he.approximate(EXAMPLE_4_10, rank=2, digits=60)
    mirrored = he.approximate(np.fliplr(EXAMPLE_4_10), rank=2, structure="toeplitz", digits=60)
    assert np.linalg.matrix_rank(result.matrix(), 1e-12) == 2 and result.z is None
    assert str(mirrored.error) == str(result.error)
    assert result.error >= np.linalg.norm(np.linalg.svd(EXAMPLE_4_10)[1][2:])
    assert_proved(result, EXAMPLE_4_10)
    assert_located(result)
    assert verify(pickle.loads(pickle.dumps(result)).certificate()).rank == 2


@pytest.mark.parametrize(
    ("samples", "options", "expected"),
    [
        ([1, 3, 5, 7, 9], {}, [("1", 0), ("1", 1)]),
        ([8, 4, 2, 1, 7], {}, [("0.5", 0), ("inf", 0)]),
        ([5, 7, 0, 0, 0], {}, [("0", 0), ("0", 1)]),
        ([2, 0, -2, None, 2, 0, -2, 0], {}, [("1i", 0), ("-1i", 0)]),
        ([2, 1j, -1, -1j, 1], {}, [("1i", 0), ("0", 0)]),
        ([6, 6, 12, 24, 48, 96, 192], {}, [("2", 0), ("0", 0)]),
        ([5 + 2**k + 3**k for k in range(7)], {"offset": True}, [("3", 0), ("2", 0)]),
    ],
)
def test_exact_fits_have_exact_modes(samples, options, expected):
    result = he.fit_exponential(samples, rank=2, **options)
    assert result.error == 0 and (result.status, result.solution_set) == ("optimal", "finite")
    assert points(result.solutions[0]) == expected
    assert verify(result.certificate()).upper == 0
    assert_proved(result, [x or 0 for x in samples], np.array([x is not None for x in samples]))
    assert_located(result)


def test_irrational_z_of_an_exact_fit_have_exact_forms():
    golden = he.fit_exponential([0, 1, 1, 2, 3, 5, 8], rank=2).modes[0].z
    turning = he.fit_exponential([1, 0, -1, 1, 0, -1], rank=2).modes[0].z
    assert golden.exact() == (1 + sympy.sqrt(5)) / 2
    assert (turning.real.exact(), turning.imag.exact()) == (-sympy.Rational(1, 2), sympy.sqrt(3) / 2)


def test_data_of_a_lower_rank_list_fewer_modes_and_locate_nothing():
    result = he.fit_exponential([64, 32, 16, 8, 4, 2, 1], rank=3)
    assert (result.rank, result.z, result.amplitude, result.solution_set) == (3, 0.5, 64, "finite")
    with pytest.raises(he.NotLocated, match="lower rank"):
        result.certificate(locate=True)


def test_a_double_z_is_proved_beside_a_residual():
    residual = np.convolve([1, -4, 6, -4, 1], [1, 2, -1, 1]) * Fraction(1, 1000)  # Normal to all cubics.
    result = he.fit_exponential(list(3 + 2 * np.arange(8) + residual), rank=2)
    assert points(result.solutions[0]) == [("1", 0), ("1", 1)]
    assert [mode.amplitude for mode in result.modes] == [3, 2] and result.error**2 == residual @ residual
    assert_located(result)


@pytest.mark.parametrize("shape", [(3, 3), (2, 5)])
def test_at_full_rank_the_means_are_best(shape):
    matrix = np.random.default_rng(0).integers(-9, 10, shape)
    result, places = he.approximate(matrix, rank=min(shape)), np.add.outer(*map(np.arange, shape))
    means = np.bincount(places.ravel(), matrix.ravel()) / np.bincount(places.ravel())
    assert np.allclose(result.matrix(), means[places]) and result.solution_set == "finite"
    assert_proved(result, matrix)


@pytest.mark.parametrize(
    ("samples", "options", "count"),
    [
        ([0, 0, 1, 0, 0], {}, 2),
        ([1, 0, 0, 3, 0, 0, 2], {"field": "complex", "rank": 1}, 3),
        ([1, 5, -2, 0, -2, 5, 1], {}, 1),
    ],
)
def test_ties_by_symmetry_are_proved(samples, options, count):
    result = solve_cones(series_problem(samples, **{"rank": 2} | options), 12, Budget())
    assert (result.status, result.solution_set, len(result.solutions)) == ("optimal", "finite", count)
    assert_proved(result, samples)
    assert_located(result)


def test_a_near_tie_is_no_tie():
    result = he.fit_exponential([0, Fraction(1, 10**60), 1, 0, 0], rank=2, digits=8)
    assert (result.solution_set, len(result.solutions)) == ("finite", 1) and result.modes[0].z.real > 0


def test_a_symmetry_proves_z_at_zero_and_infinity(monkeypatch):
    monkeypatch.setattr(stationary, "MAX_UNKNOWNS", 0)
    result = he.fit_exponential([9, 0, 0, 0, -1, 0, 0, 0, 7], rank=2, digits=8)
    assert (result.status, points(result.solutions[0])) == ("optimal", [("0", 0), ("inf", 0)])


@pytest.mark.parametrize(
    ("samples", "options"),
    [([1, 4, 9, 16, 25, 36, 49], {"offset": True}), ([None, None, 9, 4, 2, 1, Fraction(1, 2)], {})],
)
def test_a_limit_of_the_model_is_unattained(samples, options):
    result = he.fit_exponential(samples, rank=2, **options)
    assert (result.status, result.error, result.solutions) == ("unattained", 0, ())
    assert "No fit attains" in result.notes[-1]


@pytest.mark.parametrize("gaps", [[], [7]])
def test_data_that_fit_to_the_last_bit_get_all_digits(gaps):
    y = np.exp(-np.arange(30) / 9) * np.cos(np.arange(30))
    y[gaps] = np.nan
    result = he.fit_exponential(y, rank=2)
    assert result.status == "optimal" and 0 < result.error < 1e-15
    assert float(result.modes[0].rate) == pytest.approx(-1 / 9, rel=1e-13)
    assert verify(result.certificate()).lower > 0


def test_a_long_slow_series_keeps_its_digits():
    k = np.arange(600)
    y = np.round(1e6 * (np.exp(-k / 400) + np.exp(-k / 90) + 1)) + k**2 % 7
    result = he.fit_exponential(y, rank=2, offset=True, digits=20)
    assert [float(mode.time_constant) for mode in result.modes] == pytest.approx([400, 90], rel=1e-3)
    assert np.linalg.norm(y - result.matrix()) == pytest.approx(float(result.error), rel=1e-9)


@pytest.mark.parametrize(("rank", "gaps", "share"), [(12, [], 0.3), (2, [10, 11, 12], 0.9), (4, [], 0.3)])
def test_beyond_reach_the_bounds_are_true_and_useful(rank, gaps, share, monkeypatch):
    monkeypatch.setattr(covering, "MAX_WORK", 3_000_000 if gaps else 100_000)
    monkeypatch.setattr(descent, "MAX_RESTARTS", 2)
    y = np.cos(np.arange(60)) + np.random.default_rng(1).normal(0, 0.1, 60)
    y[gaps], stages = np.nan, []
    result = he.fit_exponential(y, rank=rank, digits=8, progress=stages.append)
    assert (result.status, result.solution_set, len(result.modes)) == ("incomplete", "unresolved", rank)
    assert result.error.lower > share * result.error.upper
    assert rank > 9 or any("error in [" in stage for stage in stages)
    assert_proved(result, y, ~np.isnan(y))
    with pytest.raises(he.NotLocated, match="incomplete"):
        result.certificate(locate=True)


def test_a_time_limit_that_has_passed_still_gives_true_bounds(monkeypatch):
    monkeypatch.setattr(budget, "GRACE", 100)
    monkeypatch.setattr(descent, "MAX_RESTARTS", 8)
    y = np.random.default_rng(0).normal(size=9)
    result = he.fit_exponential(y, rank=2, time_limit=1e-9)
    assert result.status == "incomplete" and result.error.lower <= least_error(y, 2)
    assert float(result.error.upper) == pytest.approx(least_error(y, 2), rel=1e-12)
    verify(result.certificate())


@pytest.mark.parametrize("rank", [0, -1, 1.5, "2", True, None])
def test_a_rank_is_a_positive_integer(rank):
    with pytest.raises(he.InputError, match="rank must be a whole number"):
        he.approximate(EXAMPLE_4_10, rank=rank)


def test_the_spectral_norm_has_rank_1_only():
    with pytest.raises(he.InputError, match="rank 1 only"):
        he.approximate(EXAMPLE_4_10, rank=2, norm="spectral")
