import numpy as np
import pytest
import sympy

import hankel_exact as he
from tests.support import EXAMPLE_3_9, EXAMPLE_4_10, EXAMPLE_5_7, scaled
from tests.teaching.reading import last_matrix, polynomials, prose, table, value, z

MODULUS = r"$\lvert F(z) \rvert$"


def least_error(A, W, point, structure):
    """By linear least squares on the entries themselves."""
    power = np.add.outer(*map(np.arange, A.shape))[:, :: -1 if structure == "toeplitz" else 1]
    Z = 1.0 * (power == power.max()) if np.isinf(point) else point**power
    amplitude = np.sum(W * A * Z.conj()) / np.sum(W * abs(Z) ** 2)
    return np.sqrt(np.sum(W * abs(A - amplitude * Z) ** 2))


@pytest.mark.parametrize("seed", range(scaled(12)))
def test_Q_and_its_factors_are_those_of_sympy(seed):
    rng = np.random.default_rng(seed)
    A = sympy.Matrix(rng.integers(-4, 5, size=rng.integers(2, 4, size=2))) / (1 + seed % 3)
    structure = ("hankel", "toeplitz")[seed % 2]
    worked = he.explain(A, structure=structure)
    shown, Q = polynomials(worked), he.symbolic.Q(A, structure=structure)
    assert sympy.expand(shown["Q"] - Q) == 0
    factors = sympy.factor_list(Q)[1]
    named = {polynomial for name, polynomial in shown.items() if name.startswith("q_")}
    assert named == (set() if [power for _, power in factors] == [1] else {factor for factor, _ in factors})
    listed = [float(value(row["$z$"])) for row in table(worked, MODULUS)]
    assert listed == pytest.approx([*sorted(map(float, set(sympy.real_roots(Q)))), np.inf])


@pytest.mark.parametrize("seed", range(scaled(12)))
def test_every_candidate_has_its_true_error_and_the_least_is_marked(seed):
    rng = np.random.default_rng(seed)
    A = rng.integers(-4, 5, size=(2, 3)) + 1j * rng.integers(-2, 3, size=(2, 3)) * (seed % 2)
    W = rng.integers(1, 4, size=A.shape) / 2 if seed % 3 == 0 else np.ones(A.shape)
    structure, field = ("hankel", "toeplitz")[seed // 2 % 2], ("real", "complex")[seed // 4 % 2]
    worked = he.explain(A, weights=W, structure=structure, field=field)
    reachable = A.real if field == "real" else A
    unreachable = np.sum(W * abs(A - reachable) ** 2)
    rows = table(worked, MODULUS)
    for row in rows:
        squared = least_error(reachable, W, complex(value(row["$z$"])), structure) ** 2 + unreachable
        assert float(value(row["error"])) ** 2 == pytest.approx(squared)
        assert float(value(row[MODULUS])) ** 2 == pytest.approx(np.sum(W * abs(A) ** 2) - squared, abs=1e-7)
        assert (row[""] == "best") == (squared < float(worked.result.error) ** 2 + 1e-9)
    H = np.array(last_matrix(worked), dtype=complex)
    assert np.sqrt(np.sum(W * abs(A - H) ** 2)) == pytest.approx(float(worked.result.error), rel=1e-6)


def test_the_weighted_Q_belongs_to_the_a_and_p_shown():
    shown = polynomials(he.explain([["1/3", 2], [1, -1]], weights=[["1/2", 1], [3, "1/4"]]))
    a, square = shown["a"], shown["p^2"]
    assert a == sympy.Rational(1, 6) + 5 * z - z**2 / 4
    assert square == sympy.Rational(1, 2) + 4 * z**2 + z**4 / 4
    assert sympy.expand(a.diff(z) * square - a * square.diff(z) / 2 - shown["Q"]) == 0


@pytest.mark.parametrize(
    ("matrix", "kinds"),
    [
        (EXAMPLE_3_9, ["a maximum", "a minimum", "a maximum", "a maximum", ""]),
        ([[1, 2], [2, 4]], ["a zero", "a maximum", ""]),
        ([[1, 0, 0], [0, 1, 1], [0, 0, 1]], ["a minimum", "an inflection", "a maximum", ""]),
    ],
)
def test_kinds_of_stationary_points(matrix, kinds):
    assert [row[r"$\lvert F \rvert$ has"] for row in table(he.explain(matrix), MODULUS)] == kinds


def test_a_tie_is_marked_twice_and_a_near_tie_once():
    near = [[1, "1e-60", "1/2"], ["1e-60", "1/2", 0], ["1/2", 0, 1]]
    assert [row[""] for row in table(he.explain(EXAMPLE_5_7), MODULUS)] == ["best", "", "best", ""]
    assert [row[""] for row in table(he.explain(near), MODULUS)] == ["", "", "best", ""]
    assert "loses in later digits" in prose(he.explain(near))


def test_the_matrix_is_exact_where_that_is_short():
    worked = he.explain(EXAMPLE_3_9, field="complex")
    residual = sympy.Matrix(EXAMPLE_3_9) - last_matrix(worked)
    assert sympy.expand((residual.H * residual).trace()) == sympy.Rational(47, 16)


@pytest.mark.parametrize(
    ("matrix", "options", "said", "unsaid"),
    [
        (EXAMPLE_4_10, {}, "Q has 2 real roots", "square root"),
        (EXAMPLE_3_9, {}, "error = √(-27/4 + 3 √15) ≈ 2.206569745", "discs"),
        (EXAMPLE_3_9, {"field": "complex"}, "So a complex matrix does better", "real roots"),
        (EXAMPLE_5_7, {"field": "complex"}, "complex numbers gain nothing", "does better"),
        ([[1, "i"], [2, 1]], {}, "two discs", "Complex against real"),
        ([[1, "i"], [2, 1]], {"field": "real"}, "we sum the real parts", "discs"),
        ([[1, 2, 3], [4, 5, 7]], {}, "Here p is a square root", "Toeplitz"),
        (
            [[1, 2], [4, 5]],
            {"structure": "toeplitz"},
            "reverse it back to get the Toeplitz matrix T",
            "weight",
        ),
        ([[1, None], [4, 5]], {"allow_missing": True}, "shown as ?, has weight 0", "c = F(z)."),
        ([[0, 1], [-1, 0]], {}, "Theorem 3.1 overlooks", "winner"),
        ([[0, 0], [0, 0]], {}, "error = 0", "winner"),
        (np.eye(3), {}, "Every real z is as good as any other", "candidates"),
        ([[0, 0, 1], [0, 1, 0], [1, 0, 0]], {"field": "complex"}, "a level curve", "Exactly"),
        ([[1, 0], [0, 3]], {}, "z = ∞ c = 3", "tie"),
        ([[1, 2], [2, 4]], {}, "The fit is perfect", "≈ 0"),
        ([[1, 2], [3, 4]], {"weights": [[0, 1], [1, 0]]}, "Only one antidiagonal has weight", "Q"),
        ([[None, 1], [1, 0]], {"allow_missing": True}, "none attains it", "winner"),
        ([["3e400", "1e400"], ["1e400", "2e400"]], {}, "1.381966011e400", "inf"),
    ],
)
def test_each_kind_of_input_gets_its_own_story(matrix, options, said, unsaid):
    text = prose(he.explain(matrix, **options))
    assert said in text
    assert unsaid not in text


def test_an_unfinished_search_claims_no_optimum():
    A = np.random.default_rng(0).normal(size=(60, 60))
    worked = he.explain(A + 1j * A[::-1], time_limit=1e-9)
    assert worked.result.status == "incomplete"
    assert "≤ error ≤" in prose(worked)
    assert "optimal" not in prose(worked)


@pytest.mark.parametrize("shape", [(12, 15), (200, 200), (2, 3000)])
def test_large_input_is_shortened(shape):
    lines = str(he.explain(np.random.default_rng(1).normal(size=shape))).splitlines()
    assert len(lines) < 150
    assert max(map(len, lines)) <= 100


@pytest.mark.parametrize("options", [{"digits": 31}, {"digits": 0}, {"norm": "nuclear"}, {"weights": [[1]]}])
def test_bad_options_are_refused(options):
    with pytest.raises(he.InputError):
        he.explain(EXAMPLE_4_10, **options)


def test_entries_of_many_digits_skip_the_table():
    assert "would take too long" in prose(he.explain([["1e3000", 1], [2, "3e-99"]]))


@pytest.mark.parametrize("matrix", [EXAMPLE_3_9, [[1, "2i"], ["1/2", "1-i"]], [[1, 0, "i"], [2, -1, 3]]])
def test_the_equations_in_the_plane_hold_at_every_candidate(matrix):
    worked = he.explain(matrix, field="complex")
    equations = [polynomials(worked)[name] for name in "UV"]
    points = [complex(value(row["$z$"])) for row in table(worked, "error") if "infty" not in row["$z$"]]
    for point in points:
        for equation in equations:
            terms = [term.subs({"x": point.real, "y": point.imag}) for term in equation.args]
            assert abs(sum(terms)) <= 1e-8 * sum(map(abs, terms))
    assert points and all(equation.subs({"x": 0.3, "y": 0.7}) != 0 for equation in equations)
