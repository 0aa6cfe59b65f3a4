from functools import cache, partial

import numpy as np
import pytest
import sympy
from flint import acb

import hankel_exact as he
from hankel_exact.numbers.algebra.real_roots import no_limit
from hankel_exact.problems.problem import matrix_problem
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.exact import curves, elimination
from hankel_exact.solvers.spectral.line import bisection, cases
from hankel_exact.solvers.spectral.workspace import Workspace
from tests.solvers.inputs import awkward_matrix, hankel, nudged, refuse
from tests.solvers.oracles import check_certificate, least_on_line, spectral_errors
from tests.support import EXAMPLE_4_10, EXAMPLE_5_7, scaled

solve = partial(he.approximate, norm="spectral")
CHECKERBOARD, AT_SIGMA_1 = [[1, 0, 1], [0, 1, 0], [1, 0, 1]], [[2, 1, 1], [1, 1, 1], [1, 1, 2]]


def check_solutions(matrix, result):
    """Each c attains the error, as do the ends of its range, and nothing beyond them does."""
    error = float(result.error)
    for index, solution in enumerate(result.solutions):
        direction = result.matrix(index) / float(solution.c)
        least, greatest = map(float, solution.c_range or (solution.c, solution.c))
        assert np.linalg.norm(direction) == pytest.approx(1)
        assert (least < greatest) == (solution.c_range is not None)
        for c in (least, float(solution.c), greatest):
            assert np.linalg.norm(matrix - c * direction, 2) == pytest.approx(error, abs=1e-9)
        for c in (least - 0.01, greatest + 0.01):
            assert np.linalg.norm(matrix - c * direction, 2) > error + 1e-13


def check_against_elimination(matrix, result):
    space = Workspace(matrix_problem(matrix), Budget())
    exact = space.exact.second_count and elimination.sigma_1_by_algebra(space.curves, no_limit)
    exact = exact or elimination.above_by_algebra(space.curves, no_limit)
    assert result.solution_set == exact.solution_set
    assert float(result.error) ** 2 == pytest.approx(float(exact.value.ball(64)) * space.grams.unit**2)
    points = sorted(np.inf if z is None else float(z.ball(64)) for z in exact.points)
    assert sorted(float(s.z) for s in result.solutions) == pytest.approx(points)


def check_exact_forms(result):
    numbers = [x for s in result.solutions[:1] for x in (s.z, s.c, s.amplitude, *(s.c_range or ()))]
    for number in (result.error, *numbers):
        assert float(number.exact()) == pytest.approx(float(number))


@pytest.mark.parametrize("seed", range(scaled(100)))
def test_a_local_search_elimination_and_the_checker_confirm_each_optimum(seed):
    matrix = awkward_matrix(np.random.default_rng(seed), [7, 4, 7, 3][seed % 4])
    result = solve(matrix, digits=20)
    assert result.status != "incomplete" and result.solution_set != "unresolved"
    assert least_on_line(partial(spectral_errors, matrix)) >= float(result.error.lower) - 1e-9
    check_solutions(matrix, result)
    check_certificate(result)
    if seed % 4 == 3:
        check_exact_forms(result)
    if max(matrix.shape) <= 4 and result.status == "optimal" and result.error.upper:
        check_against_elimination(matrix, result)


def test_closed_forms():
    example, least = solve(EXAMPLE_5_7), solve(AT_SIGMA_1)
    assert (example.error.exact(), example.c.exact()) == (sympy.sqrt(33) / 6, 2)
    assert least.to_dict(exact=True)["error_squared_minimal_polynomial"] == ["-1", "1"]
    assert [end.exact() for end in least.solutions[0].c_range] == [3, sympy.Rational(9, 2)]
    assert [end.exact() for end in solve(np.eye(3)).solutions[0].c_range] == [0, 2]


def test_both_branches_are_active_at_a_crossing():
    matrix = np.array([[1, -5, 3, -8], [-7, 8, -6, 2], [9, -8, 7, -3], [-8, -7, 4, 4]]) + np.diag(
        [0, 0, 0, 9]
    )
    found = 0
    for shift in range(8):
        result = solve(matrix := np.roll(matrix, shift))
        u = float(result.z) ** np.arange(4)
        away = np.eye(4) - np.outer(u, u) / (u @ u)
        branches = [np.linalg.norm(side, 2) for side in (away @ matrix, matrix @ away)]
        assert max(branches) == pytest.approx(float(result.error))
        found += min(branches) == pytest.approx(float(result.error))
    assert found


@pytest.mark.parametrize(
    ("matrix", "count"),
    [
        (hankel(0.9 ** np.arange(19), 10), 1),
        (hankel(0.9 ** np.arange(19), 6), 1),
        (nudged(np.eye(6, dtype=int), 30), 1),
        (nudged(AT_SIGMA_1, 30), 1),
        (nudged(CHECKERBOARD, 20), 1),
        (nudged(hankel([1, 0] * 8 + [1], 9), 6), 1),
        (np.add(noise := np.array(nudged(np.ones((5, 5), int) + np.eye(5, dtype=int), 60)), noise.T), 1),
        (np.diag([9] + [1] * 20 + [8]), 1),
        ([[1, "1e-400"], ["1e-400", "1e-500"]], 1),
        (hankel(np.random.default_rng(2).integers(-9, 10, 39), 20)[::-1], 2),
    ],
    ids=[
        "exponential",
        "wide",
        "identity",
        "σ₁",
        "flat",
        "large and flat",
        "σ₂ near σ₁",
        "multiple root",
        "tiny",
        "z and 1/z",
    ],
)
def test_nearly_degenerate_input_is_certified(matrix, count):
    result = solve(matrix, digits=40)
    assert (result.status, result.solution_set, len(result.solutions)) == ("optimal", "finite", count)
    check_certificate(result)


def test_a_large_checkerboard_is_a_continuum():
    result = solve(hankel([1, 0] * 8 + [1], 9))
    assert (result.solution_set, result.error.exact()) == ("continuum", sympy.sqrt(20))


@cache
def solutions_of(seed):
    return solve(np.random.default_rng(seed).integers(-9, 10, (5, 6))).to_dict()["solutions"]


@pytest.mark.parametrize("proposal", [(False, -0.9, 0.9), (True, 0.0, 1e-30), (False, 0.3, 0.5)])
@pytest.mark.parametrize("seed", range(scaled(4)))
def test_a_bad_proposal_changes_nothing(monkeypatch, proposal, seed):
    matrix = np.random.default_rng(seed).integers(-9, 10, (5, 6))
    expected = solutions_of(seed)
    start = ProjectivePoint.within(acb(proposal[1]), proposal[0]), proposal[2]
    monkeypatch.setattr(bisection, "propose", lambda *_: start)
    monkeypatch.setattr(curves, "MAX_FORM_WORK", 0)
    assert solve(matrix).to_dict()["solutions"] == expected


def test_a_continuum_beyond_algebra_is_incomplete_with_true_bounds(monkeypatch):
    monkeypatch.setattr(curves, "MAX_FORM_WORK", 0)
    result = solve(CHECKERBOARD)
    assert result.status == "incomplete" and result.error.lower**2 <= 2 <= result.error.upper**2
    assert result.error.upper - result.error.lower < 1e-12
    check_certificate(result)


def test_a_time_limit_ends_as_incomplete_with_true_bounds():
    result, full = solve(EXAMPLE_4_10, time_limit=1e-9), solve(EXAMPLE_4_10)
    assert result.status == "incomplete"
    assert result.error.lower <= full.error.lower and full.error.upper <= result.error.upper
    check_certificate(result)


@pytest.mark.parametrize(
    "matrix",
    [
        nudged(np.diag([2, 1] + [0] * 12), 60),
        nudged(np.eye(6, dtype=int)[::-1], 60),
        nudged(hankel(np.resize([1, 2, 3], 11), 6), 60),
        nudged(np.diag([1, 0, -1]), 300),
    ],
    ids=["near σ₁", "near tie", "refined twice", "shallow crossing"],
)
def test_tiny_perturbations_need_no_algebra(monkeypatch, matrix):
    monkeypatch.setattr(cases, "above_by_algebra", refuse)
    result = solve(matrix)
    assert (result.status, result.solution_set, len(result.solutions)) == ("optimal", "finite", 1)
    check_certificate(result)


def test_an_exact_c_that_would_take_minutes_is_refused():
    result = solve([[-2, "1e-60", 2, 0], [0, 2, 0, -1]])
    with pytest.raises(he.ExactUnavailable, match="minutes"):
        result.c.exact()


def test_exact_forms_reach_the_promised_sizes_and_are_refused_far_beyond():
    rng = np.random.default_rng(0)
    half = rng.integers(-9, 10, (8, 8))
    for matrix in (half + half.T, rng.integers(-9, 10, (4, 4))):
        result = solve(matrix, digits=80)
        for number in (result.error, result.z):
            polynomial = number.exact().poly
            assert polynomial.eval(number.lower) * polynomial.eval(number.upper) < 0
    with pytest.raises(he.ExactUnavailable, match="minutes"):
        solve(rng.normal(size=(20, 20))).error.exact()


@pytest.mark.parametrize(
    ("matrix", "options"),
    [([[1, 1j], [0, 1]], {"field": "real"}), (np.eye(2), {"weights": [[1, 2], [1, 1]]})],
)
def test_weights_and_a_real_field_for_complex_entries_are_refused(matrix, options):
    with pytest.raises(he.InputError, match="spectral"):
        solve(matrix, **options)
