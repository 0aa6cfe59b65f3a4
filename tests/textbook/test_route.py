import itertools
import json
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from sympy import sqrt

from hankel_exact import InputError, textbook
from tests.support import EXAMPLE_3_9, EXAMPLE_4_10, EXAMPLE_5_7, scaled

mp = mpmath.MPContext()
mp.dps = 320


def close(value, expected, digits=30):
    return abs(mp.convert(value) - mp.convert(expected)) <= abs(mp.convert(expected)) * mp.mpf(10) ** -digits


def points(result):
    return [float(solution.z) for solution in result.solutions]


def test_example_4_10():
    assert str(textbook.approximate(EXAMPLE_4_10, digits=25).error) == "4.568509862720301620143747"
    result = textbook.approximate(EXAMPLE_4_10, norm="spectral", digits=21)
    assert str(result.error) == "3.15948166323370327275"
    assert (float(result.z), float(result.c)) == pytest.approx((1.143125, 9.962056), abs=1e-6)


def test_example_3_9_has_z_and_its_reciprocal():
    first, second = textbook.approximate(EXAMPLE_3_9).solutions
    assert close(first.z * second.z, 1)


@pytest.mark.parametrize("digits", [1, 30, 150])
def test_example_5_7_at_any_precision(digits):
    frobenius = textbook.approximate(EXAMPLE_5_7, digits=digits)
    spectral = textbook.approximate(EXAMPLE_5_7, norm="spectral", digits=digits)
    assert close(frobenius.error, mp.sqrt(450) / 18, digits)
    assert close(frobenius.c, mp.mpf(7) / 6, digits)
    assert close(spectral.error, mp.sqrt(mp.mpf(11) / 12), digits)
    assert close(spectral.c, 2, digits)
    assert points(frobenius) == points(spectral) == [-1, 1]


def test_the_trace_halves_a_bracket_of_the_error():
    result = textbook.approximate(EXAMPLE_5_7, norm="spectral")
    first = result.trace[0]
    assert (first.a, first.b, first.x, abs(first.z)) == (0.5, 1.5, 1, 1)
    assert close(first.W, mp.mpf(4) / 45)  # (2/3)/(9/4 - 1) + (1/3)/(1/4 - 1)
    for step, following in itertools.pairwise(result.trace):
        assert step.a <= result.error <= step.b
        assert (following.a, following.b) == ((step.a, step.x) if step.W >= 0 else (step.x, step.b))
    assert len(result.to_dict(trace=True)["trace"]) == len(result.trace) > 100


@pytest.mark.parametrize(
    ("matrix", "norm", "expected"),
    [
        ([[1, 0, 0], [0, 0, 0], [0, 0, 3]], "frobenius", [np.inf]),
        ([[1, 0, 0], [0, 0, 0], [0, 0, 1]], "frobenius", [0, np.inf]),
        ([[3, 0, 1], [0, 1, 0], [1, 0, 1]], "frobenius", [0]),  # A triple root of Q.
        ([[1, "1e-60", "1/2"], ["1e-60", "1/2", 0], ["1/2", 0, 1]], "frobenius", [1]),  # No tie.
        ([["1e30", 1], [1, 2]], "frobenius", [1e-30]),
        ([[1, 0], [0, 3]], "spectral", [np.inf]),
        ([[2, 1, 1], [1, 1, 1], [1, 1, 2]], "spectral", [1]),
        ([[5, 1, 3], [1, 7, 1], [3, 1, 5]], "spectral", [1]),  # v_1 = (1, -2, 1) has a double zero.
    ],
)
def test_special_points(matrix, norm, expected):
    assert points(textbook.approximate(matrix, norm=norm)) == pytest.approx(expected, rel=1e-14, abs=0)


@pytest.mark.parametrize("norm", ["frobenius", "spectral"])
def test_a_rank_one_hankel_matrix_has_error_zero(norm):
    result = textbook.approximate(
        [[Fraction(-2, 3) ** (j + k) for k in range(4)] for j in range(4)], norm=norm
    )
    assert result.error == 0
    assert close(result.z, mp.mpf(-2) / 3)
    assert close(result.amplitude, 1)


@pytest.mark.parametrize(
    ("matrix", "norm", "status", "solution_set", "listed"),
    [
        (np.eye(3), "frobenius", "optimal", "continuum", 1),
        ([[0, 1], [-1, 0]], "frobenius", "zero", "finite", 0),
        ([[0, 0], [0, 0]], "spectral", "zero", "finite", 0),
        ([[1, 0, 1], [0, 1, 0], [1, 0, 1]], "spectral", "optimal", "continuum", 1),
        (-np.eye(3), "spectral", "zero", "continuum", 1),
        ([[1, 0], [0, -1]], "spectral", "zero", "finite", 2),
        ([[-1, 24, -1], [24, 2, 24], [-1, 24, -1]], "spectral", "zero", "finite", 0),
    ],
)
def test_flat_and_zero_cases(matrix, norm, status, solution_set, listed):
    result = textbook.approximate(matrix, norm=norm)
    assert (result.status, result.solution_set, len(result.solutions)) == (status, solution_set, listed)
    for index in range(max(listed, 1)):
        error = np.linalg.norm(matrix - result.matrix(index), 2 if norm == "spectral" else "fro")
        assert error == pytest.approx(float(result.error))


def test_the_range_of_c_follows_the_sign():
    matrix = np.array([[2, 1, 1], [1, 1, 1], [1, 1, 2]])
    assert textbook.approximate(matrix, norm="spectral").to_dict()["solutions"][0]["c_range"] == ["3", "4.5"]
    assert textbook.approximate(-matrix, norm="spectral").to_dict()["solutions"][0]["c_range"] == [
        "-4.5",
        "-3",
    ]


@pytest.mark.parametrize("seed", range(scaled(6)))
@pytest.mark.parametrize("norm", ["frobenius", "spectral"])
def test_the_toeplitz_matrix_returned_has_the_error_returned(seed, norm):
    matrix = np.random.default_rng(seed).integers(-5, 6, (3, 3))
    matrix = np.fliplr(matrix + matrix.T) if norm == "spectral" else matrix[:2]
    result = textbook.approximate(matrix, norm=norm, structure="toeplitz", digits=14)
    best = result.matrix()
    assert best[1:, 1:] == pytest.approx(best[:-1, :-1])
    assert np.linalg.norm(matrix - best, 2 if norm == "spectral" else "fro") == pytest.approx(
        float(result.error)
    )


@pytest.mark.parametrize(
    ("matrix", "options", "cause"),
    [
        ([["1i", 2], [3, 4]], {}, "complex"),
        ([["1i", 2], [3, 4]], {"field": "real"}, "complex"),
        ([[1, 2], [3, 4]], {"field": "complex"}, "complex"),
        ([[1, 2], [3, 4]], {"norm": "spectral"}, "symmetric"),
        ([[1, 2], [2, 4]], {"norm": "spectral", "structure": "toeplitz"}, "antidiagonal"),
        (np.ones((60, 60)), {"norm": "spectral"}, "at most"),
        ([[1, 2], [3, 4]], {"digits": 0}, "digits"),
    ],
)
def test_refusals(matrix, options, cause):
    with pytest.raises(InputError, match=cause):
        textbook.approximate(matrix, **options)


def test_the_result_is_plain_data_and_leaves_mpmath_alone():
    with mpmath.workdps(7):
        result = textbook.approximate(EXAMPLE_4_10, digits=40)
        assert mpmath.mp.dps == 7
    data = json.loads(json.dumps(result.to_dict()))
    assert data["certified"] is False
    assert data["error"] == {"value": "4.568509862720301620143746929263057858822"}
    assert pickle.loads(pickle.dumps(result)).to_dict() == data
    assert "not certified" in repr(result)


@pytest.mark.parametrize("norm", ["frobenius", "spectral"])
def test_exact_constants_are_taken(norm):
    def solve(matrix):
        return textbook.approximate(matrix, norm=norm, digits=12)

    diagonal = solve([[sqrt(2), 0], [0, 1]])
    assert (diagonal.error, diagonal.z) == (1, 0)
    exact = solve([[1, sympy.pi], [sympy.pi, sympy.pi**2]])
    assert exact.error == 0 and close(exact.z, mp.pi, 11)
    assert textbook.reference_error(exact).startswith("below")
    for matrix in (EXAMPLE_4_10, EXAMPLE_5_7, [[3, 0, 1], [0, 1, 0], [1, 0, 1]], [[1, 0], [0, 1]]):
        plain, scaled_up = solve(matrix), solve(sympy.Matrix(matrix) * sqrt(3))
        assert (points(scaled_up), scaled_up.solution_set) == (points(plain), plain.solution_set)
        assert close(scaled_up.error, mp.sqrt(3) * plain.error, 10)


def test_constants_tie_only_if_they_are_equal():
    same = sqrt(5 + 2 * sqrt(6))
    assert points(textbook.approximate([[sqrt(2) + sqrt(3), 0], [0, -same]])) == [0, np.inf]
    assert points(textbook.approximate([[sqrt(2) + sqrt(3), 0], [0, same + sympy.exp(-200)]])) == [np.inf]
    assert textbook.approximate([[0, sqrt(2) + sqrt(3)], [-same, 0]]).status == "zero"


def test_cadzow_takes_constants_but_certifies_nothing_about_their_roundings():
    assert textbook.cadzow(sympy.Matrix(EXAMPLE_5_7) * sqrt(2), digits=8).status == "zero"
    run = textbook.cadzow([[sqrt(2), 0], [0, 1]])
    assert run.frobenius_error == 1 and run.to_dict(gap=True)["gap"]["frobenius"] is None
    with pytest.raises(InputError, match="rational entries"):
        run.gap()


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (sympy.Symbol("a"), "symbolic.pieces"),
        (sqrt(-2), "complex"),
        (sympy.exp(sympy.exp(sympy.exp(100))), "1000 digits"),
    ],
)
def test_other_expressions_are_refused(entry, cause):
    with pytest.raises(InputError, match=cause):
        textbook.approximate([[entry, 1], [1, 0]])


def test_the_candidates_are_the_roots_of_Q_with_their_F():
    assert textbook.approximate([[3, 1], [3, 0]]).candidates == ((-2, -1), (0.5, 4), (mp.inf, 0))
