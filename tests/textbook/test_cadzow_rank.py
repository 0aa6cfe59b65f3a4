"""Cadzow's algorithm above rank 1."""

import math
import pickle

import numpy as np
import pytest
from scipy import linalg

import hankel_exact as he
from tests.support import EXAMPLE_4_10, scaled

both = pytest.mark.parametrize("doubles", [True, False])


def hankel(samples, rows=4):
    return linalg.hankel(samples[:rows], samples[rows - 1 :])


def by_definition(matrix, rank):
    index = np.add.outer(*map(np.arange, matrix.shape))
    for _ in range(500):
        left, values, right = np.linalg.svd(matrix, full_matrices=False)
        low = left[:, :rank] * values[:rank] @ right[:rank]
        matrix = np.array([low[index == k].mean() for k in range(index.max() + 1)])[index]
    return matrix


@pytest.mark.parametrize("unit", [0, 1j])
@pytest.mark.parametrize("rank", [2, 3])
def test_the_limit_is_that_of_the_definition_and_the_sum_of_its_modes(rank, unit):
    rng = np.random.default_rng(rank)
    for _ in range(scaled(2)):
        matrix = rng.normal(size=(5, 6)) + unit * rng.normal(size=(5, 6))
        run = he.cadzow(matrix, rank=rank, doubles=True)
        assert run.status == "converged" and len(run.modes) == rank and run.z is None
        np.testing.assert_allclose(run.matrix(), by_definition(matrix, rank), atol=1e-9)
        samples = sum(mode.amplitude * mode.z ** np.arange(10) for mode in run.modes)
        np.testing.assert_allclose(run.matrix(), hankel(samples, 5), atol=1e-10)
        assert run.spectral_error == pytest.approx(np.linalg.norm(matrix - run.matrix(), 2))
        flipped = he.cadzow(np.fliplr(matrix), rank=rank, doubles=True, structure="toeplitz")
        np.testing.assert_allclose(flipped.matrix(), np.fliplr(run.matrix()), atol=1e-10)


def test_mpmath_keeps_its_digits_and_agrees_with_doubles():
    rough, fine, finer = (
        he.cadzow(EXAMPLE_4_10, rank=2, **options)
        for options in ({"doubles": True}, {"digits": 16}, {"digits": 24})
    )
    for first, second, third in zip(rough.modes, fine.modes, finer.modes, strict=True):
        assert abs(first.z - complex(third.z)) < 1e-11 and abs(third.z - second.z) < 1e-16
        assert abs(third.amplitude / second.amplitude - 1) < 1e-16
    assert pickle.loads(pickle.dumps(fine)).to_dict() == fine.to_dict()
    assert "z 2" in fine._repr_html_() and "z (" in repr(fine)


@both
@pytest.mark.parametrize(
    ("samples", "rank", "modes"),
    [
        ([(1 + 3 * k) * 2**k for k in range(8)], 2, [(2, 1, 0), (2, 3, 1)]),
        ([k**2 + k + 5 for k in range(8)], 3, [(1, 5, 0), (1, 1, 1), (1, 1, 2)]),
        ([3, 4, 0, 0, 0, 0, 0, 7], 3, [(math.inf, 7, 0), (0, 3, 0), (0, 4, 1)]),
        ([0, 0, 0, 0, 0, 0, 2, 7], 2, [(math.inf, 7, 0), (math.inf, 2, 1)]),
        ([2, 0, -2, 0, 2, 0, -2, 0], 2, [(1j, 1, 0), (-1j, 1, 0)]),
        ([3**k for k in range(8)], 3, [(3, 1, 0)]),
        ([0] * 8, 2, []),
    ],
)
def test_an_exact_fit_has_its_own_modes(samples, rank, modes, doubles):
    run = he.cadzow(hankel(samples).tolist(), rank=rank, doubles=doubles)
    assert (run.iterations, run.frobenius_error, run.tied) == (0, 0, False)
    found = [(complex(mode.z), complex(mode.amplitude), mode.power) for mode in run.modes]
    assert found == [pytest.approx(mode, rel=1e-11, abs=0) for mode in modes]


@both
def test_at_full_rank_the_limit_is_the_nearest_hankel_matrix(doubles):
    run = he.cadzow([[1, 2, 4], [4, 0, 7]], rank=5, doubles=doubles)
    assert (run.status, run.modes) == ("converged", ())
    np.testing.assert_allclose(run.matrix(), [[1, 3, 2], [3, 2, 7]])


def test_a_run_cut_short_still_has_the_rank_and_a_tie_is_told():
    run = he.cadzow(EXAMPLE_4_10, rank=2, doubles=True, max_iterations=1)
    assert run.status == "not-converged" and np.linalg.matrix_rank(run.matrix(), 1e-12) == 2
    assert he.cadzow(np.diag([2, 1, 1]), rank=2, doubles=True).trace[0].tied
    assert not he.cadzow(np.diag([2, 2, 1]), rank=2, doubles=True).trace[0].tied


@pytest.mark.parametrize("rank", [0, 1.5, True, "2"])
def test_a_bad_rank_is_refused(rank):
    with pytest.raises(he.InputError, match="rank must be"):
        he.cadzow(EXAMPLE_4_10, rank=rank)
