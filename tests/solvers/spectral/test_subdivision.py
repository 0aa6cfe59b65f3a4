import pickle
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
import sympy
from flint import acb, acb_mat, arb

import hankel_exact as he
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import matrix_problem
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral import workspace
from hankel_exact.solvers.spectral.covering.branches import Branches
from hankel_exact.solvers.spectral.covering.cells import Cells, Expansion, is_missed_by_both
from hankel_exact.solvers.spectral.exact.symmetry import Symmetries
from hankel_exact.solvers.spectral.linear.columns import adjoint, from_doubles, length
from hankel_exact.solvers.spectral.linear.decompositions import deflated, in_balls, in_doubles
from hankel_exact.solvers.spectral.linear.grams import Grams
from proofs_checks.certificate import verify
from tests.solvers.inputs import awkward_matrix, hankel, nudged
from tests.solvers.oracles import check_certificate, least_on_plane, spectral_errors
from tests.support import EXAMPLE_4_10, scaled

solve = partial(he.approximate, norm="spectral", field="complex", digits=20)
KINDS = {
    "general": lambda a: a,
    "wide": lambda a: np.hstack([a, a[:, :2] ** 2]),
    "Hermitian": lambda a: a + a.conj().T,
    "symmetric": lambda a: a + a.T,
    "real": lambda a: a.real,
}


def normal(seed, *shape):
    real, imag = np.random.default_rng(seed).normal(size=(2, *shape))
    return real + 1j * imag


def tone(rows, columns, noise):
    count = rows + columns - 1
    return hankel((0.97 * np.exp(0.7j)) ** np.arange(count) + noise * normal(0, count), rows)


def grams_of(matrix):
    return Grams(matrix_problem(matrix, norm="spectral"), Budget())


def points(result):
    return [np.inf if s.z.is_infinite else complex(s.z) for s in result.solutions]


def check_solutions(matrix, result):
    """Each c attains the error, as does the edge of its disc, and nothing beyond that does."""
    error = float(result.error)
    for index, solution in enumerate(result.solutions):
        direction = result.matrix(index) / complex(solution.c)
        centre, radius = map(complex, solution.c_disc or (solution.c, 0))
        edge = [centre + radius * turn for turn in np.exp(1j * np.arange(6))]
        assert np.linalg.norm(direction) == pytest.approx(1)
        for c in (complex(solution.c), *edge):
            assert np.linalg.norm(matrix - c * direction, 2) == pytest.approx(error, abs=1e-9)
        for k, c in enumerate(edge):
            assert np.linalg.norm(matrix - (c + 0.01 * np.exp(1j * k)) * direction, 2) > error + 1e-13


def check_located(result):
    """Each z is in a disc of its own, with about the digits asked for."""
    discs = verify(result.certificate(locate=True)).located
    assert len(discs) == len(result.solutions)
    for z in (solution.z for solution in result.solutions):
        [radius] = [r for centre, r in discs if (centre is None if z.is_infinite else _holds(centre, r, z))]
        assert radius <= Fraction(1 if z.is_infinite else abs(complex(z)) or 1) / 10**result.digits


def _holds(centre, radius, z):
    return centre and (z.real.midpoint - centre[0]) ** 2 + (z.imag.midpoint - centre[1]) ** 2 <= radius**2


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(scaled(2)))
def test_no_search_beats_a_random_optimum_and_every_solution_attains_it(kind, seed):
    matrix = KINDS[kind](normal(seed, 3 + seed % 3, 3 + seed % 3))
    result = solve(matrix)
    assert (result.status, result.solution_set) == ("optimal", "finite")
    assert least_on_plane(partial(spectral_errors, matrix)) >= float(result.error.lower) - 1e-9
    check_solutions(matrix, result)
    check_certificate(result)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(scaled(1)))
def test_random_matrices_of_thirty_rows_are_certified(kind, seed):
    result = solve(matrix := KINDS[kind](normal(seed, 30, 30)))
    assert (result.status, result.solution_set) == ("optimal", "finite")
    check_solutions(matrix, result)


@pytest.mark.parametrize("seed", range(scaled(8)))
def test_awkward_matrices_get_true_bounds(seed):
    matrix = awkward_matrix(np.random.default_rng(seed + 100), 4, is_complex=seed % 2)
    result = solve(matrix)
    assert least_on_plane(partial(spectral_errors, matrix)) >= float(result.error.lower) - 1e-9
    check_certificate(result)
    if result.status != "incomplete":
        check_solutions(matrix, result)


@pytest.mark.parametrize("seed", range(scaled(8)))
def test_doubles_and_balls_agree_on_the_line_and_the_plane_is_no_worse(monkeypatch, seed):
    matrix = normal(seed, 3 + seed % 4, 3 + seed % 4).real
    slow = solve(matrix := matrix + seed % 2 * matrix.T, field="real")
    monkeypatch.setattr(workspace, "MAX_LINE_SIDE", 0)
    fast = solve(matrix, field="real")
    assert fast.to_dict()["solutions"] == slow.to_dict()["solutions"]
    assert str(fast.error) == str(slow.error)
    check_certificate(fast)
    plane = solve(matrix)
    on_line = [str(s.z.real) for s in plane.solutions if s.z.imag.lower == s.z.imag.upper == 0]
    assert on_line == [str(s.z) for s in slow.solutions] if on_line else plane.error.upper < slow.error.lower
    assert np.allclose(np.sort_complex(points(plane)), np.sort_complex(np.conj(points(plane))))


def test_every_root_that_attains_sigma_1_is_listed():
    matrix = KINDS["symmetric"](normal(0, 8, 8))
    left, singular, _ = np.linalg.svd(matrix)
    roots = np.roots(left[::-1, 1].conj())
    reaching = roots[spectral_errors(matrix, roots, False) < singular[1] + 1e-9]
    result = solve(matrix)
    assert 1 < len(reaching) < 7 and all(solution.c_disc for solution in result.solutions)
    assert np.allclose(np.sort_complex(points(result)), np.sort_complex(reaching))
    check_located(result)


def test_closed_forms():
    ones, fit = solve(np.ones((4, 4)) + np.eye(4)), solve(hankel((2 + 1j) ** np.arange(5), 3))
    assert (ones.error.exact(), ones.z.exact()) == (1, 1)
    assert [complex(x) for x in ones.solutions[0].c_disc] == [5, 1]
    assert (fit.error.exact(), fit.z.exact(), fit.amplitude.exact()) == (0, 2 + sympy.I, 1)
    assert (solve(np.diag([3, 2j, 1])).z.exact(), solve(np.diag([1, 2j, 3])).z.is_infinite) == (0, True)
    assert solve([[1, 2j], [2j, 3]]).error.exact() == 2 * sympy.sqrt(2) - 1
    assert (solve(np.zeros((2, 3))).status, solve([[0, 0], [0, 2j]]).z.is_infinite) == ("zero", True)


def test_toeplitz_is_hankel_with_the_columns_reversed():
    result, plain = solve(normal(0, 3, 4), structure="toeplitz"), solve(normal(0, 3, 4)[:, ::-1])
    assert (str(result.z), str(result.error)) == (str(plain.z), str(plain.error))
    check_solutions(normal(0, 3, 4), result)
    check_located(result)


@pytest.mark.parametrize(
    "move",
    [
        lambda a: a + a[::-1, ::-1],
        lambda a: a + a[::-1, ::-1].T,
        lambda a: a * (hankel(range(9), 5) % 2 == 0),
    ],
    ids=["1/z", "1/z across the branches", "-z"],
)
def test_symmetric_optima_are_all_listed(move):
    results = [solve(move(normal(seed, 5, 5))) for seed in range(3)]
    assert {result.solution_set for result in results} == {"finite"}
    assert max(len(result.solutions) for result in results) == 2


@pytest.mark.parametrize("seed", range(scaled(12)))
def test_each_symmetry_that_is_found_keeps_the_error(seed):
    size = 4 if seed % 3 == 2 else 5
    matrix, powers = np.round(9 * normal(seed, size, size)), hankel(range(2 * size - 1), size)
    matrix += [matrix[::-1, ::-1], matrix[::-1, ::-1].conj(), matrix.conj().T, matrix.conj()][seed % 4]
    matrix *= (powers % (1 + seed % 3) == 0) * np.array([1, 1j, -1, -1j])[powers // (1 + seed % 3) % 4]
    found = Symmetries(grams_of(matrix)).all()
    assert len(found) >= 2 * (1 + seed % 3)
    for point in (ProjectivePoint.within(acb(0.3, 0.6), flip) for flip in (False, True)):
        errors = [
            spectral_errors(matrix, complex(p.coordinate), p.is_reversed)[0]
            for p in (move(point) for move in found)
        ]
        assert errors == pytest.approx(
            [spectral_errors(matrix, 0.3 + 0.6j, point.is_reversed)[0]] * len(found)
        )


def test_a_far_vertex_does_not_draw_newton_from_a_crossing():
    matrix = np.array(
        [[-2, 1, 0, 1, 4], [1, 0, 1, 2, 1], [0, 0, 4, 1, 0], [-1, 4, 0, 0, 1], [2, -1, 0, 1, -2]]
    )
    result = solve(matrix)
    assert (result.status, result.solution_set, len(result.solutions)) == ("optimal", "finite", 2)
    check_solutions(matrix, result)


def test_a_near_tie_is_decided():
    matrix = normal(1, 5, 4)
    matrix = np.round(8 * (matrix + matrix[::-1, ::-1]))
    rows = [[sympy.Integer(int(x.real)) + sympy.I * int(x.imag) for x in row] for row in matrix]
    tie = solve(rows)
    rows[0][0] += sympy.Rational(1, 10**90)
    assert (len(tie.solutions), len(solve(rows).solutions), solve(rows).solution_set) == (2, 1, "finite")


@pytest.mark.parametrize(
    ("matrix", "solution_set", "count"),
    [
        (np.eye(3), "continuum", 1),
        (np.eye(3)[::-1] * 1j, "continuum", 1),
        (np.array([[1, 2], [2, -1]]), "continuum", 1),
        (np.array([[0, 1], [-1, 0]]), "finite", 0),
        (np.array([[1, 0, 0], [0, 0, 1j]]), "finite", 5),  # z̄²·i = z at 0, ∞ and three points of the circle.
        (np.array([[1, 0, 0], [0, 0, 5], [0, -5, 0]]), "finite", 1),
    ],
)
def test_ties_with_zero_are_listed(matrix, solution_set, count):
    result = solve(matrix)
    assert (result.status, result.solution_set, len(result.solutions)) == ("zero", solution_set, count)
    check_solutions(matrix, result)
    check_certificate(result)
    with pytest.raises(he.NotLocated, match="zero matrix"):
        result.certificate(locate=True)


@pytest.mark.parametrize(
    "matrix",
    [
        tone(8, 8, 0),
        tone(6, 9, 0),
        tone(7, 9, 1e-9),
        nudged(np.eye(3, dtype=int), 20),
        np.outer([1, 2j, 3], [1, -1j]),
    ],
    ids=["exponential", "wide", "faint noise", "identity", "rank 1"],
)
def test_nearly_degenerate_input_is_certified(matrix):
    result = solve(matrix)
    assert (result.status, result.solution_set) == ("optimal", "finite")
    check_certificate(result)


def test_a_circle_of_optima_and_a_time_limit_end_with_true_bounds():
    circle = np.array([[0, 0, 0], [0, 0, 5], [0, 7, 0]])
    for least, result in (
        (least_on_plane(partial(spectral_errors, circle)), solve(circle)),
        (solve(normal(0, 4, 4)).error.midpoint, solve(normal(0, 4, 4), time_limit=1e-9)),
    ):
        assert result.status == "incomplete"
        assert result.error.lower <= least <= result.error.upper
        check_certificate(result)
        with pytest.raises(he.NotLocated, match="incomplete"):
            result.certificate(locate=True)


def test_many_digits_extend_few():
    few, many = solve(normal(2, 3, 3)), solve(normal(2, 3, 3), digits=600)
    assert few.error.lower <= many.error.lower and many.error.upper <= few.error.upper
    assert many.error.upper - many.error.lower < many.error.upper / 10**600


@pytest.mark.parametrize("field", ["real", "complex"])
@pytest.mark.parametrize(
    "matrix", [EXAMPLE_4_10, normal(3, 3, 4).real, np.diag([1, 2, 3]), hankel([1, 2, 4, 8], 2)], ids=range(4)
)
def test_optima_are_located(matrix, field):
    check_located(solve(matrix, field=field))


def test_a_real_continuum_is_not_located():
    with pytest.raises(he.NotLocated, match="continuum"):
        solve([[1, 0, 1], [0, 1, 0], [1, 0, 1]], field="real").certificate(locate=True)


def test_real_problems_keep_version_1_and_their_exact_forms_as_far_as_they_had_them():
    first, second = np.random.default_rng(0).integers(-3, 4, (2, 16))
    result = solve(3 * np.outer(first, first) + np.outer(second, second), field="real")
    minimal = list(map(int, result.to_dict(exact=True)["error_squared_minimal_polynomial"]))
    below, above = (
        sum(c * x ** (2 * k) for k, c in enumerate(minimal)) for x in (result.error.lower, result.error.upper)
    )
    assert below * above < 0
    assert pickle.loads(pickle.dumps(result)).certificate()["format"].endswith("/1")
    check_certificate(result)
    tall = solve(hankel(0.9 ** np.arange(203) + 0.1 * normal(0, 203).real, 201), field="real")
    assert tall.status == "optimal" and tall.certificate()["format"].endswith("/2")
    check_certificate(tall)


def test_products_by_convolution_are_those_of_the_matrix():
    [gram, _] = grams_of(tone(100, 101, 0.1)).branches
    with working_precision(300):
        column = from_doubles(normal(0, 100, 2))
        difference = gram.times(column) - gram.matrix * (adjoint(gram.matrix) * column)
        assert all(entry.contains(0) for entry in difference.entries())


@pytest.mark.parametrize("refine", [lambda s: s, deflated, lambda s: in_balls(s, 128)])
def test_each_decomposition_encloses_the_eigenvalues(refine):
    [gram, _] = grams_of(tone(5, 7, 1e-4)).branches
    spectrum = refine(in_doubles(gram))
    with working_precision(600):
        exact = sorted(
            (x.real for x in (gram.matrix * adjoint(gram.matrix)).eig()), key=arb.mid, reverse=True
        )
        assert all(spectrum.eigenvalue(k).contains(x) for k, x in enumerate(exact))
        vectors = from_doubles(spectrum.vectors)
        assert length(adjoint(vectors) * vectors - acb_mat(5, 5, acb(1))) < 3 * spectrum.deviation


@pytest.mark.parametrize("seed", range(scaled(4)))
def test_no_cell_that_is_closed_holds_a_point_that_reaches_the_threshold(seed):
    matrix = np.round(9 * normal(seed, 4, 6))
    grams = grams_of(matrix)
    branches = Branches(grams, [in_doubles(gram) for gram in grams.branches])
    cells = Cells.root(False).halved().halved().halved().halved()
    moved = [cells.centres + cells.radius * np.exp(1j * k) for k in range(6)]
    both = [[spectral_errors(matrix, z, flip) for z in moved] for flip in (False, True)]
    least = np.where(cells.is_reversed, both[1], both[0]).min(axis=0)
    for error in np.quantile(least, [0.02, 0.3]):
        excess, barriers, is_closed = branches.excess(arb(error) ** 2), [], False
        for branch in branches.tests:
            barriers.append(branch.barrier(expansion := Expansion.of(cells, branch.size), excess))
            is_closed = is_closed | branch.first_test(expansion, excess)[0] | barriers[-1].is_missed
        is_closed |= is_missed_by_both(*barriers)
        assert is_closed.any() and least[is_closed].min() > error
