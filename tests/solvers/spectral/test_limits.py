from fractions import Fraction
from functools import partial
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

import hankel_exact as he
from hankel_exact.problems.problem import matrix_problem
from hankel_exact.solvers.core import budget
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral import search, workspace
from hankel_exact.solvers.spectral.linear import deadline
from hankel_exact.solvers.spectral.linear.grams import Grams
from tests.solvers.inputs import awkward_matrix, hankel, nudged, refuse
from tests.solvers.oracles import check_certificate, least_on_line, least_on_plane, spectral_errors
from tests.support import scaled

solve = partial(he.approximate, norm="spectral", digits=12)


def ticking(monkeypatch, step):
    """Advance the clock by `step` whenever it is read, so that a limit ends a search at a fixed point."""
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=count(0.0, step).__next__))


@pytest.mark.parametrize("seed", range(scaled(24)))
def test_the_checker_accepts_the_bounds_wherever_the_limit_falls(monkeypatch, seed):
    rng = np.random.default_rng(seed)
    route = ["line", "line", "doubles, then the line", "doubles", "plane"][seed % 5]
    matrix = awkward_matrix(rng, 4 if route == "plane" else 6, route == "plane" and rng.random() < 0.5)
    if np.iscomplexobj(matrix) or rng.random() < 0.5:
        matrix = matrix * 10.0 ** rng.choice([-300, 0, 300])
    else:
        matrix = nudged(matrix, int(rng.choice([3, 12, 30])), seed)
    if route != "line":
        monkeypatch.setattr(search, "MIN_SIDE_FOR_DOUBLES", 0)
    if route == "doubles":
        monkeypatch.setattr(workspace, "MAX_LINE_SIDE", 0)
    ticking(monkeypatch, step := rng.choice([0.002, 0.03, 1]))
    limit = step * 2 ** rng.uniform(-1, 8)
    result = solve(matrix, field="complex" if route == "plane" else "real", time_limit=limit)
    check_certificate(result)
    assert result.notes or result.status != "incomplete"
    if result.solutions:
        doubles = np.array(matrix, complex)
        unit = abs(doubles).max()
        error = np.linalg.norm(doubles / unit - result.matrix() / unit, 2)
        assert error <= float(result.error.upper / Fraction(unit)) + 1e-12


@pytest.mark.parametrize("field", ["real", "complex"])
@pytest.mark.parametrize("seed", range(scaled(2)))
def test_a_search_that_proves_nothing_still_fits_as_well_as_local_searches(monkeypatch, field, seed):
    matrix = np.random.default_rng(seed).normal(size=(4, 5))
    monkeypatch.setattr(search.Search, "optimum", refuse)
    result = solve(matrix, field=field)
    least = (least_on_line if field == "real" else least_on_plane)(partial(spectral_errors, matrix))
    assert result.status == "incomplete" and "switched off" in result.notes[0]
    assert 0.99 * least < result.error.lower <= least and result.error.upper < least * (1 + 1e-6)


@pytest.mark.parametrize("z", [0.9, -1.2, 0.8j])
def test_with_no_time_for_a_decomposition_a_clear_mode_is_still_found(monkeypatch, z):
    matrix = hankel(z ** np.arange(15) + 1e-4 * np.random.default_rng(0).normal(size=15), 7)
    ticking(monkeypatch, 1)
    result = solve(matrix, time_limit=0.5)
    assert (result.status, result.error.lower) == ("incomplete", 0) and "time limit" in result.notes[0]
    assert abs(complex(result.z) - z) < 1e-3 and result.error.upper < 0.01
    check_certificate(result)


def test_a_matrix_too_large_for_the_beam_search_gets_close_bounds(monkeypatch):
    matrix = hankel(0.9 ** np.arange(29) + 0.02 * np.random.default_rng(0).normal(size=29), 12)
    least = solve(matrix).error
    monkeypatch.setattr("hankel_exact.solvers.spectral.cases.incomplete.MAX_BEAM_SIDE", 0)
    monkeypatch.setattr(search.Search, "optimum", refuse)
    assert least.lower <= solve(matrix).error.upper < 1.01 * least.upper


def test_ties_with_zero_that_are_left_open_are_said_to_be(monkeypatch):
    monkeypatch.setattr("hankel_exact.solvers.spectral.exact.curves.MAX_FORM_WORK", 0)
    result = solve(np.eye(3))
    assert (result.status, result.solution_set, result.solutions) == ("zero", "unresolved", ())
    assert "not decided" in result.notes[0]


def test_a_step_that_would_outlast_the_limit_is_not_begun(monkeypatch):
    monkeypatch.setattr(deadline, "time", SimpleNamespace(thread_time=count().__next__))
    sides = []

    def step(matrix):
        sides.append(len(matrix))

    for limit in (None, 70):  # A quarter of the rows takes a second, so all take 64.
        deadline.within(Budget(limit), step, np.eye(40))
    with pytest.raises(Inconclusive, match="outlast"):
        deadline.within(Budget(60), step, np.eye(40))
    assert sides == [40, 10, 40, 10]


def test_a_limit_too_short_for_version_1_gives_version_2(monkeypatch):
    result = solve(np.random.default_rng(0).normal(size=(16, 16)), time_limit=1000)
    monkeypatch.setattr(deadline, "time", SimpleNamespace(thread_time=count(0, 1000).__next__))
    assert result.certificate()["format"].endswith("/2")
    check_certificate(result)
    monkeypatch.undo()
    assert result.certificate()["format"].endswith("/1")


@pytest.mark.parametrize("exponent", [-300, 300])
def test_magnitude_changes_nothing_but_the_unit(exponent):
    matrix, unit = np.array([[3, 1, 0], [2, -4, 1], [0, 1, 1]], object), Fraction(10) ** exponent
    grams = Grams(matrix_problem((matrix * unit).tolist(), norm="spectral"), Budget())
    assert (grams.entries.real.tolist(), grams.unit) == (matrix.tolist(), unit)
    plain, result = solve(matrix.tolist()), solve((matrix * unit).tolist())
    assert str(result.z) == str(plain.z)
    assert result.error.lower <= plain.error.upper * unit and plain.error.lower * unit <= result.error.upper
    check_certificate(result)
    assert solve((np.array([[2, 1, 1], [1, 1, 1], [1, 1, 2]]) * unit).tolist()).c.exact() == 3 * unit
