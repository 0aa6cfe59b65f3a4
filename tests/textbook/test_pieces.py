"""Every piece is held against the certified solver."""

import pickle
import random
from itertools import pairwise

import pytest
import sympy
from matplotlib.figure import Figure
from sympy import Matrix, Rational, oo, sqrt

import hankel_exact as he
from hankel_exact.plots import parametric
from hankel_exact.symbolic import pieces
from hankel_exact.symbolic.branches import IndexedRoot
from tests.support import scaled

a = sympy.Symbol("a")
EXAMPLE_5_8 = Matrix(5, 2, lambda j, k: 1 if (j + k) % 2 else a)


def points_of(piece):
    """Two points near the ends, and the integers and halves within, where roots like to merge."""
    start = piece.start if piece.start.is_finite else sympy.Min(piece.end, 0) - 50
    end = piece.end if piece.end.is_finite else sympy.Max(piece.start, 0) + 50
    start, end = (Rational(x.evalf(12)) for x in (start, end))
    short = [x for x in (-1, Rational(-1, 2), 0, 1, 2) if piece.start < x < piece.end]
    return [start + (end - start) / 10**5, end - (end - start) / 10**5, *short]


def value(expression, point):
    """SymPy is slow to evaluate an exact root, so a root object gets a float."""
    return float(expression.subs(a, sympy.Float(point, 30) if expression.has(IndexedRoot) else point))


def check(matrix, structure="hankel"):
    found = pieces(matrix, structure=structure)
    assert (found[0].start, found[-1].end) == (-oo, oo)
    for left, right in pairwise(found):
        assert left.start < left.end == right.start
        assert value(left.error, end := Rational(left.end.evalf(20))) == pytest.approx(
            value(right.error, end)
        )
    for piece in found:
        for point in points_of(piece):
            result = he.approximate(Matrix(matrix).subs(a, point), structure=structure, digits=15)
            assert value(piece.error, point) == pytest.approx(float(result.error), rel=1e-12, abs=0)
            if result.status == "optimal" and result.solution_set == "finite":
                z = pytest.approx(value(piece.z, point), rel=1e-12, abs=0)
                assert any(float(solution.z) == z for solution in result.solutions)
    return found


@pytest.mark.parametrize(
    ("matrix", "breaks"),
    [
        ([[a, 0, 0], [0, 0, 0], [0, 0, 1]], [-1, 1]),
        ([[a * a, 0], [0, 2]], [-sqrt(2), sqrt(2)]),
        ([[a, 1], [1, 0]], [0]),
        ([[1, a], [a, 0]], []),  # The usual quadratic formula reads 0/0 at a = 0.
        ([[0, a], [a, 1]], [0]),  # z passes through ∞.
        ([[1, a], [a, a * a]], []),
        ([[a, 0], [0, a]], []),
        ([[0, a], [-a, 0]], []),
        ([[1, 0, a], [0, a, 0], [a, 0, 1]], [Rational(-5, 3), Rational(1, 3)]),
        ([[2, 0, a], [0, 0, 0], [a, 0, "1/2"]], None),  # Two optima ±z branch off from 0.
        ([[1, a, 0], [a, 0, 0]], []),
    ],
)
def test_breakpoints_are_exact_and_no_more_than_needed(matrix, breaks):
    matrix = [[Rational(x) if isinstance(x, str) else x for x in row] for row in matrix]
    found = [piece.end for piece in check(matrix)[:-1]]
    assert found == breaks if breaks is not None else 1 in found


def test_example_5_8_breaks_only_where_two_optima_tie():
    negative, positive = check(EXAMPLE_5_8)
    assert negative.end == 0 and str(positive.z).startswith("IndexedRoot(2*a*x**13")
    assert value(negative.z, 0) == -value(positive.z, 0) == pytest.approx(-1.046038)
    assert (positive.z.subs(a, 1), positive.error.subs(a, 1)) == (1, 0)
    expected = he.textbook.approximate(EXAMPLE_5_8.subs(a, sqrt(2)), digits=40)
    for ours, theirs in ((positive.z, expected.z), (positive.error, expected.error)):
        assert abs(ours.subs(a, sqrt(2)).evalf(45) - sympy.Float(str(theirs), 45)) < 1e-38
    assert pickle.loads(pickle.dumps(positive)) == positive and "IndexedRoot" in sympy.latex(positive.error)


def test_a_root_object_is_a_limit_where_roots_merge_or_run_away():
    x, t = sympy.symbols("x t")
    merging, leaving = (sympy.Lambda((x, t), p) for p in ((x**2 - t) * (x + 3), t * x**3 - x**2 + 1))
    assert [IndexedRoot(merging, index, 0, 1) for index in range(3)] == [-3, 0, 0]
    assert [IndexedRoot(leaving, index, 0, Rational(1, 9)) for index in range(3)] == [-1, 1, oo]
    assert IndexedRoot(merging, 2, -1, 1) is sympy.nan


@pytest.mark.parametrize("seed", range(scaled(2)))
def test_random_families(seed):
    rng = random.Random(seed)
    matrix = Matrix(rng.randint(2, 3), 3, lambda *_: rng.randint(-2, 2) + a * rng.randint(-1, 1))
    check(
        matrix + a * Matrix(*matrix.shape, lambda j, k: 2 * int(j == k == 0)),
        ["hankel", "toeplitz"][seed % 2],
    )


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 2], [3, 4]], "found 0"),
        ([[a, sympy.Symbol("b")], [3, 4]], "found 2"),
        ([[1 / a, 2], [3, 4]], "polynomials"),
        ([[a, sqrt(2)], [3, 4]], "rational"),
        ([[a, "i"], [3, 4]], "rational"),
        ([[sympy.Symbol("a", positive=True), 2], [3, 4]], "whole real line"),
        ([["a", 1], [1, 0]], "not a number"),
        ([[(a + 1) ** 10**6, 2], [3, 4]], "power"),
        (Matrix(20, 20, lambda j, k: a + j), "rows and columns"),
        (Matrix(7, 6, lambda j, k: a * k + j * j), "too large"),
        ([[a, 10**400], [3, 4]], "too large"),
    ],
)
def test_refusals(matrix, cause):
    with pytest.raises(he.InputError, match=cause):
        pieces(matrix)


def test_the_picture_shows_the_pieces():
    axes = Figure().subplots(2)
    upper, lower = parametric.pieces(pieces([[a, 0, 0], [0, 0, 0], [0, 0, 1]]), axes=axes)
    assert [set(line.get_ydata().round(9)) for line in upper.lines[:3]] == [{0}, {2}, {0}]
    for t, error in (line.get_data() for line in lower.lines[:3]):
        assert error == pytest.approx(abs(t).clip(max=1))
    assert [line.get_xdata()[0] for line in lower.lines[3:]] == [-1, 1] and lower.get_xlabel() == "a"
