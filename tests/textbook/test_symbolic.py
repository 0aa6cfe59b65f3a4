import random

import numpy as np
import pytest
import sympy
from sympy import I, Rational, sqrt

import hankel_exact as he
from hankel_exact.symbolic import F, Q, f, lam, z
from tests.support import EXAMPLE_4_10, EXAMPLE_5_7, scaled

a, b = sympy.symbols("a b")


def unit(point, size):
    vector = sympy.Matrix([point**k for k in range(size)])
    return vector / vector.norm()


def test_example_5_7_has_the_printed_F_and_f():
    p = 1 + z**2 + z**4
    assert sympy.cancel(F(EXAMPLE_5_7) - (1 + Rational(3, 2) * z**2 + z**4) / p) == 0
    top = (Rational(5, 4) - lam**2) * (z**4 + 1) + (Rational(1, 4) - lam**2) * z**2
    assert (
        sympy.cancel(f(EXAMPLE_5_7) - top / (p * (Rational(9, 4) - lam**2) * (Rational(1, 4) - lam**2))) == 0
    )
    assert f(EXAMPLE_5_7).subs({z: 1, lam**2: Rational(11, 12)}) == 0


def test_Q_of_a_square_matrix_is_the_papers():
    p = 1 + z**2 + z**4 + z**6
    assert sympy.cancel(Q(EXAMPLE_4_10) - F(EXAMPLE_4_10).diff(z) * p**2) == 0


def test_Q_of_example_5_8_is_a_polynomial_with_the_roots_of_the_derivative():
    matrix = sympy.Matrix([[a, 1, a, 1, a], [1, a, 1, a, 1]]).T
    assert Q(matrix).is_polynomial(z, a)
    p_cubed = ((1 + z**2) * (1 + z**2 + z**4 + z**6 + z**8)) ** Rational(3, 2)
    for point in (Rational(-7, 3), Rational(1, 2)):
        assert sympy.simplify((Q(matrix) - F(matrix).diff(z) * p_cubed).subs(z, point)) == 0
    assert Q(matrix).subs(a, 2).expand() == Q(matrix.subs(a, 2))


@pytest.mark.parametrize("seed", range(scaled(5)))
def test_F_is_the_best_c_for_complex_z(seed):
    rng = random.Random(seed)
    matrix = sympy.Matrix(rng.randint(2, 3), rng.randint(2, 4), lambda *_: rng.randint(-5, 5) + I)
    point = Rational(1, 2) - 2 * I
    expected = (unit(point, matrix.rows).H * matrix * unit(point, matrix.cols).conjugate())[0]
    assert abs((F(matrix).subs(z, point).evalf(40) - expected.evalf(40)).expand()) < 1e-35


@pytest.mark.parametrize(
    "matrix", [EXAMPLE_4_10, [[a, b], [b, 1]], [[sqrt(2), 1, a], [1, 0, sqrt(3)], [a, sqrt(3), sympy.pi]]]
)
def test_f_is_the_quadratic_form_of_the_resolvent(matrix):
    values = {a: Rational(2, 3), b: -4, z: Rational(3, 5), lam: Rational(7, 2)}
    numbers = sympy.Matrix(matrix).subs(values).evalf(60)
    vector = unit(values[z], numbers.rows)
    expected = vector.dot((numbers**2 - values[lam] ** 2 * sympy.eye(numbers.rows)).solve(vector.evalf(60)))
    assert abs((f(matrix).subs(values) - expected).evalf(60)) < 1e-50


@pytest.mark.parametrize(
    "matrix", [[[2, 2], [0, 1]], [[3, 3, 0], [0, 1, 0], [0, 2, 1]], [[1, 2, 4], [3, -1, 2]]]
)
def test_f_of_any_matrix_first_reaches_zero_at_the_certified_optimum(matrix):
    result = he.approximate(matrix, norm="spectral")
    point, error, step = Rational(result.z.midpoint), Rational(result.error.midpoint), Rational(1, 10**20)
    function = f(matrix)
    assert function.subs({z: point, lam: error - step}) < 0 < function.subs({z: point, lam: error + step})
    assert all(function.subs({z: point + shift, lam: error + step}) < 0 for shift in (-0.01, 0.01))


def test_toeplitz_reverses_the_columns():
    assert Q([[1, 2, 3], [a, 5, 6]], structure="toeplitz") == Q([[3, 2, 1], [6, 5, a]])
    assert f([[1, 2], [3, 1]], structure="toeplitz") == f([[2, 1], [1, 3]])


def test_entries_are_exact():
    assert F([["0.1", a], [a, 0]]).subs(z, 0) == Rational(1, 10)
    assert F(np.array([[0.1, a], [a, 0]])).subs(z, 0) == Rational(0.1)
    assert F([[0.1, 0], [0, 0]], floats="decimal").subs(z, 0) == Rational(1, 10)
    assert F([[0.5 * a, 0], [0, 0]]).subs(z, 0) == a / 2
    assert Q(sympy.eye(3)) == 0


@pytest.mark.parametrize("function", [F, Q, f])
def test_text_is_never_evaluated(function, tmp_path):
    trap = tmp_path / "ran"
    with pytest.raises(he.InputError, match="not a number"):
        function([[f"open({str(trap)!r}, 'w')", a], [a, 1]])
    assert not trap.exists()


@pytest.mark.parametrize(
    ("function", "matrix", "cause"),
    [
        (F, [[z, 1], [1, 2]], "rename"),
        (F, [[a * sympy.oo, 1], [1, 2]], "not finite"),
        (F, [[a, 1], [1]], "row"),
        (Q, [[I, 1], [1, 2]], "real"),
        (Q, [["2-3i", 1], [1, 2]], "real"),
        (f, [[1, I], [I, 2]], "real"),
    ],
)
def test_refusals(function, matrix, cause):
    with pytest.raises(he.InputError, match=cause):
        function(matrix)
