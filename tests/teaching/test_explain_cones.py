import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path

import hankel_exact as he
from hankel_exact.solvers.recurrence.stored_cover import Cover
from proofs_checks.certificate.rules.recurrence.cones import _leaves
from tests.support import EXAMPLE_4_10, scaled
from tests.teaching.reading import last_matrix, prose, table, value

BOUND = "the error is at least"


def least_error(A, W, p):
    """Fit all entries at once by the solutions of the recurrence."""
    index = np.add.outer(*map(np.arange, A.shape)).ravel()
    length = index[-1] + 1
    equations = np.array([np.pad(p, (k, length - len(p) - k)) for k in range(length - len(p) + 1)])
    design = np.linalg.svd(equations).Vh[len(equations) :].T[index] * np.sqrt(W).reshape(-1, 1)
    target = (A * np.sqrt(W)).ravel()
    return np.linalg.norm(target - design @ np.linalg.lstsq(design, target)[0])


@pytest.mark.parametrize("seed", range(scaled(4)))
def test_the_worked_cell_holds_what_it_says(seed):
    rng = np.random.default_rng(seed)
    A, rank = rng.integers(-9, 10, size=(4, 5)) / 4, 2 + (seed % 4 == 3)
    W = rng.integers(1, 4, size=A.shape) / 2 if seed % 2 else np.ones(A.shape)
    worked = he.explain(A, rank=rank, weights=W)
    rows, error = table(worked, BOUND), float(worked.result.error)
    corners = np.array([[float(value(row[f"$p_{k}$"])) for k in range(rank + 1)] for row in rows])
    bounds = [float(value(row[BOUND])) for row in rows]
    assert min(bounds) >= error * (1 - 1e-5)
    assert all(least_error(A, W, p) >= bound * (1 - 1e-4) for p, bound in zip(corners, bounds, strict=True))
    for shares in rng.random((5, rank + 1)):
        assert least_error(A, W, shares @ corners) >= min(bounds) * (1 - 1e-4)


def test_a_reader_can_recompute_the_bounds():
    worked = he.explain(EXAMPLE_4_10, rank=2)
    multiplier = list(map(float, re.search(r"λ ≈ \((.*?)\)", prose(worked))[1].split(",")))
    y, d = np.array([3, 2, 1, 1, 2, 5, 2]), np.array([1, 2, 3, 4, 3, 2, 1])
    for row in table(worked, BOUND):
        n = np.convolve([float(value(row[f"$p_{k}$"])) for k in range(3)], multiplier)
        assert n @ y / np.sqrt(n @ (n / d)) == pytest.approx(float(value(row[BOUND])), rel=2e-3)


@pytest.mark.parametrize("structure", ["hankel", "toeplitz"])
def test_the_matrix_and_its_error_are_the_result(structure):
    A = np.array([[4, 1, -2, 0], [2, -3, 1, 5], [1, 0, 2, 2]])
    worked = he.explain(A, rank=2, structure=structure)
    H = np.array(last_matrix(worked), dtype=float)
    assert np.linalg.svdvals(H)[2] < 1e-4
    assert np.linalg.norm(A - H) == pytest.approx(float(worked.result.error))


@pytest.mark.parametrize("field", ["real", "complex"])
def test_the_cells_are_those_of_the_checker(field):
    cover = Cover.of(he.approximate([[4, 1, -2], [2, -3, 1], [1, 0, 2]], rank=2, field=field, digits=6))
    for ours, (corners, kind, digits) in zip(
        cover.cells(), _leaves(cover.tree, cover.corner_count), strict=True
    ):
        assert ours.word == kind + digits
        assert np.array_equal(ours.corners, corners / abs(np.array(corners)).sum(axis=1, keepdims=True))


@pytest.mark.parametrize(
    ("matrix", "options", "said", "unsaid"),
    [
        ([[1, 1, 2], [1, 2, 3], [2, 3, 5]], {}, "Nothing is left to search", "cell"),
        ([[1, 2, 3], [4, 5, 7]], {}, "The rank is no constraint", "recurrence"),
        (np.zeros((3, 3)), {}, "nothing beats the zero matrix", "cell"),
        (np.diag([1, 0, 2]), {}, "one at z = ∞ is b", "cell"),
        ([[1, 2, "i"], [0, 3, 1], [2, 1, 5]], {}, "5 real coordinates", "triangle"),
        (
            [[None, 2, 1, 0], [0, 3, 1, 4], [2, 1, 5, -1]],
            {"allow_missing": True},
            "1 antidiagonal at",
            "cut short",
        ),
        (np.random.default_rng(0).normal(size=(9, 9)), {"time_limit": 1e-9}, "cut short", "Exactly"),
    ],
)
def test_each_case_gets_its_own_story(matrix, options, said, unsaid):
    text = prose(he.explain(matrix, rank=2, **options))
    assert said in text
    assert unsaid not in text


def test_the_picture_covers_the_plane_once_and_stars_the_fit():
    result = he.approximate(EXAMPLE_4_10, rank=2)
    whole, by_roots = he.plots.recurrence_plane(result, axes=Figure().subplots(ncols=2))
    for ax, total in (whole, 2), (by_roots, np.ptp(by_roots.get_xlim()) * np.ptp(by_roots.get_ylim())):
        pieces = [path.vertices for cells in ax.collections for path in cells.get_paths()]
        areas = [abs(v[:-1, 0] @ v[1:, 1] - v[1:, 0] @ v[:-1, 1]) / 2 for v in pieces]
        assert sum(areas) == pytest.approx(total)
        [star] = ax.lines[-1].get_xydata()
        assert any(Path(path.vertices).contains_point(star) for path in ax.collections[1].get_paths())
    first, second = (complex(mode.z) for mode in result.modes)
    assert star == pytest.approx([(first + second).real, (first * second).real])


def test_pictures_of_another_rank_are_refused():
    with pytest.raises(he.InputError, match="rank 2"):
        he.plots.recurrence_plane(he.approximate(EXAMPLE_4_10))
    with pytest.raises(he.InputError, match="needs rank 1"):
        he.plots.frobenius_line(he.approximate(EXAMPLE_4_10, rank=2))


@pytest.mark.parametrize(("name", "drawn"), [("4.10", "All recurrences"), ("5.8", "residual")])
def test_both_doors_give_the_same_steps_and_picture(command, tmp_path, name, drawn):
    worked = he.explain(he.examples[name], rank=2)
    he.plots.save_explanation(worked, tmp_path / "python.svg")
    assert command("explain", f"example:{name}", "--rank", 2, "--plot", "a.svg").out.endswith(f"{worked}\n")
    picture = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert picture == (tmp_path / "python.svg").read_text(encoding="utf-8")
    assert drawn in picture
