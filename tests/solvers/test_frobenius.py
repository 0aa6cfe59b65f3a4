from fractions import Fraction
from functools import partial

import numpy as np
import pytest
import sympy

import hankel_exact as he
from hankel_exact.problems.problem import matrix_problem
from hankel_exact.problems.reduction import Reduction
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.rank_one.exact.algebra import maximum_by_algebra
from hankel_exact.solvers.rank_one.quotient import Quotient
from tests.solvers.inputs import awkward_matrix, hankel, nudged
from tests.solvers.oracles import check_certificate, frobenius_errors, least_on_line, least_on_plane
from tests.support import EXAMPLE_3_9, scaled

SEARCHES = {"real": least_on_line, "complex": least_on_plane}


@pytest.mark.parametrize("field", SEARCHES)
@pytest.mark.parametrize("seed", range(scaled(40)))
def test_no_search_beats_the_bound_and_every_solution_attains_it(field, seed):
    rng = np.random.default_rng(seed)
    matrix = awkward_matrix(rng, 7 if field == "real" else 4, field == "complex" and seed % 2)
    weights = rng.integers(0, 3, matrix.shape) if seed % 3 == 0 else np.ones(matrix.shape)
    weights[0, 1] += 1
    result = he.approximate(matrix, field=field, weights=weights, digits=20)
    assert result.status != "incomplete" and result.solution_set != "unresolved"
    assert SEARCHES[field](partial(frobenius_errors, matrix, weights)) >= float(result.error.lower) - 1e-9
    for index, solution in enumerate(result.solutions):
        fitted = result.matrix(index)
        error = np.sqrt((weights * abs(matrix - fitted) ** 2).sum())
        assert error == pytest.approx(float(result.error), abs=1e-9)
        assert abs(complex(solution.c)) == pytest.approx(np.linalg.norm(fitted))
    check_certificate(result)


@pytest.mark.parametrize("field", SEARCHES)
@pytest.mark.parametrize("seed", range(scaled(30)))
def test_subdivision_and_algebra_find_the_same_optima(field, seed):
    matrix = awkward_matrix(np.random.default_rng(seed), 6 if field == "real" else 3, field == "complex")
    matrix[0, 0] += not matrix[0, 0]  # The algebra needs a quotient that is not zero.
    reduction = Reduction(matrix_problem(matrix, field=field))
    result, exact = he.approximate(matrix, field=field), maximum_by_algebra(Quotient.of(reduction), Budget())
    assert result.solution_set == exact.solution_set
    assert len(result.solutions) == len(exact.points) or exact.solution_set == "continuum"
    squared_error = reduction.total - float(exact.exact_value().ball(200))
    assert float(result.error) ** 2 == pytest.approx(squared_error, abs=1e-9)


def test_example_3_9_has_its_closed_form():
    result = he.approximate(EXAMPLE_3_9, field="complex")
    assert result.error.exact() == sympy.sqrt(47) / 4
    assert [s.z.exact() for s in result.solutions] == [
        (1 + k * sympy.I * sympy.sqrt(15)) / 4 for k in (1, -1)
    ]
    for number in (result.c, result.amplitude):
        assert complex(number.exact()) == pytest.approx(complex(number))


@pytest.mark.parametrize(
    ("matrix", "squared_error"),
    [
        (np.eye(40), 39),
        (np.eye(20)[::-1], 19),
        ([["3/5", "4/5i"], ["4/5i", "3/5"]], 1),
        ([[2 + 1j, 2j], [2j, 2 - 1j]], 9),
        (np.diag([125, 75 + 100j, -35 + 120j, -117 + 44j]), 3 * 125**2),
    ],
)
def test_curves_of_optima_end_as_a_continuum(matrix, squared_error):
    result = he.approximate(matrix, field="complex")
    assert (result.status, result.solution_set) == ("optimal", "continuum")
    assert result.error.exact() ** 2 == squared_error
    check_certificate(result)


@pytest.mark.parametrize(
    ("matrix", "field"),
    [
        (nudged(np.eye(3, dtype=int), 30), "complex"),
        (nudged(np.eye(3, dtype=int)[::-1], 12), "complex"),
        (nudged([[3, 4], [4, -3]], 20), "complex"),
        ([[1, "1e-25"], [-1, -1]], "complex"),
        (nudged(np.eye(30, dtype=int), 20), "real"),
    ],
)
def test_nearly_flat_input_is_settled_by_algebra(matrix, field):
    result = he.approximate(matrix, field=field, digits=40)
    assert result.status == "optimal" and result.solution_set != "unresolved"
    check_certificate(result)


@pytest.mark.parametrize("time_limit", [None, 1e-9])
def test_large_nearly_flat_input_is_incomplete_with_true_bounds(time_limit):
    result = he.approximate(nudged(np.eye(10, dtype=int), 12), field="complex", time_limit=time_limit)
    assert result.status == "incomplete"
    # The noise has a norm below 1e-10, and moves the identity's error of 3 by no more.
    assert result.error.lower <= 3 + 1e-10 and result.error.upper >= 3 - 1e-10
    check_certificate(result)
    with pytest.raises(he.ExactUnavailable, match="incomplete"):
        result.error.exact()


@pytest.mark.parametrize(
    ("field", "change", "count"),
    [
        ("real", lambda h: h + h[::-1], 2),
        ("real", lambda h: h * (np.arange(len(h)) % 2), 2),
        ("complex", lambda h: h * (np.arange(len(h)) % 5 == 1), 5),
        ("complex", lambda h: (h + 1j * np.roll(h, 1)) + (h + 1j * np.roll(h, 1))[::-1].conj(), 2),
    ],
)
def test_ties_by_symmetry_are_decided_at_a_size_beyond_algebra(field, change, count):
    noise = np.random.default_rng(1).integers(-9, 10, 601)
    result = he.fit_exponential(change(noise + np.round(900 * 0.9 ** np.arange(601))), field=field)
    assert (result.status, result.solution_set, len(result.solutions)) == ("optimal", "finite", count)


def test_a_tie_broken_in_the_hundredth_digit_is_no_tie():
    for sign in (1, -1):
        matrix = [[2, sign * Fraction(1, 10**100), 2], [0, 3, 0], [2, 0, 2]]
        assert [round(float(s.z)) for s in he.approximate(matrix, digits=10).solutions] == [sign]


def test_a_tiny_z_is_enclosed_to_relative_accuracy():
    z = he.approximate([[1, "1e-400"], ["1e-400", "1e-500"]]).z
    assert abs(z.midpoint * 10**400 - 1) < 1e-30 and z.upper - z.lower < z.upper / 10**30


@pytest.mark.parametrize("kind", ["wide", "floats", "long"])
def test_sums_are_exact_whatever_the_entries_size(kind):
    rng = np.random.default_rng(0)
    matrix = {
        "wide": rng.integers(-(2**63), 2**63 - 1, (5, 7)),
        "floats": rng.normal(size=(60, 70)) * 2.0 ** rng.integers(-40, 40, (60, 70)),
        "long": rng.integers(-9, 9, (5, 7)).astype(object) * 10**50,
    }[kind]
    reduction, exact = Reduction(matrix_problem(matrix)), np.vectorize(Fraction)(matrix.astype(object))
    assert Fraction(reduction.total, reduction.scale) == (exact**2).sum()
    sums = [np.fliplr(exact).trace(k) for k in range(matrix.shape[1] - 1, -matrix.shape[0], -1)]
    assert [Fraction(h * h, reduction.scale) for h in Quotient.of(reduction).real] == [h * h for h in sums]


@pytest.mark.parametrize(("size", "is_complex"), [(12, False), (5, True)])
def test_exact_forms_reach_the_promised_sizes(size, is_complex):
    real, imag = np.random.default_rng(0).integers(-9, 10, (2, size, size))
    result = he.approximate(real + 1j * imag if is_complex else real, digits=60)
    for number in (result.error, result.z.real):
        root = number.exact()
        assert root.poly.eval(number.lower) * root.poly.eval(number.upper) < 0


@pytest.mark.parametrize(
    "matrix", [np.random.default_rng(0).normal(size=(90, 90)), hankel(1j ** np.arange(0, 9, 0.3), 15)]
)
def test_exact_forms_that_would_take_minutes_are_refused(matrix):
    with pytest.raises(he.ExactUnavailable, match="minutes"):
        he.approximate(matrix).error.exact()
