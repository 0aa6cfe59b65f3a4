"""The cone rule's fast routes against plain ones."""

import random

import numpy as np
import pytest

from proofs_checks.certificate import Rejected
from proofs_checks.certificate.core.polynomials import convolve
from proofs_checks.certificate.hints.banded import Banded
from proofs_checks.certificate.problem import read_problem
from proofs_checks.certificate.rules.recurrence import cones
from proofs_checks.certificate.rules.recurrence.means import Means, Rounded
from tests.certificate.forging import NONE, forged
from tests.support import scaled


def rounded_means(rng, field, weights):
    samples = [[[rng.randint(-9, 9), rng.randint(-9, 9)]] for _ in weights]
    data = forged(samples, 0, 0, NONE, field=field, weights=[[weight] for weight in weights])
    return Rounded(Means(read_problem(data["problem"])), 20)


@pytest.mark.parametrize("field", ["real", "complex"])
@pytest.mark.parametrize("choices", [[3], [1, 2, 7]])
def test_shifts_give_each_corner_its_own_gain_and_cost(field, choices):
    rng = random.Random(1)
    for _ in range(scaled(30)):
        order, weights = rng.randint(1, 3), rng.choices(choices, k=12)
        weights[5] *= rng.randint(0, 1)
        rounded = rounded_means(rng, field, weights)
        parts = rounded.means.parts
        corners = [[rng.randint(-9, 9) for _ in range(parts * (order + 1))] for _ in range(3)]
        is_free = [all(weights[k : k + order + 1]) for k in range(12 - order)]
        multiplier = [rng.randint(-9, 9) * free for free in is_free for _ in range(parts)]
        normals = [convolve(corner, multiplier, parts) for corner in corners]
        assert cones._with_constant(rounded, corners, {(): multiplier}) == [
            (np.dot(n, rounded.values), np.dot(np.square(n), rounded.slack)) for n in normals
        ]


@pytest.mark.parametrize(
    ("multiplier", "reason"), [([0, 1, 0, 0], "gap"), ([0, 0, 1, 0], "gap"), ([1, 0, 0], "wrong length")]
)
def test_constant_multiplier_must_fit_the_samples(multiplier, reason):
    rounded = rounded_means(random.Random(1), "real", [1, 1, 0, 1, 1])
    with pytest.raises(Rejected, match=reason):
        cones._with_constant(rounded, [[1, 1]], {(): multiplier})


def test_a_multiplier_may_not_vanish_on_a_face_of_the_cell():
    rounded, corners = rounded_means(random.Random(1), "real", [1] * 3), [[1, 1], [1, 2]]
    for multiplier in ({}, {(0,): [1, 1]}, {(0, 0): [1, 1], (0, 1): [1, 1]}):
        with pytest.raises(Rejected, match="no multiplier"):
            cones._check_cell(rounded, (1, 0), corners, multiplier)


@pytest.mark.parametrize("turn", [1, 1 + 1j])
def test_banded_solution_is_that_of_the_dense_system(turn):
    """The first step repeats until the factor settles, and the second unsettles it."""
    rng, cells, width, count = np.random.default_rng(1), 2, 3, 150
    first, second = (
        rng.normal(size=(4, width, cells)) + turn * rng.normal(size=(4, width, cells)) for _ in range(2)
    )
    steps, right = [first.tolist()] * 140 + [second.tolist()] * 10, turn * rng.normal(size=(count, cells))
    banded = Banded(cells, width, turn != 1)
    factor = banded.factor(steps)
    assert factor[139] is factor[138]
    solution = np.array(banded.solve(factor, right.tolist()))
    for cell in range(cells):
        dense = np.zeros((count, 4, count + width), complex)
        for k, rows in enumerate(steps):
            dense[k, :, k : k + width] = np.array(rows)[..., cell]
        matrix = dense.reshape(4 * count, -1)[:, :count]
        assert np.allclose(matrix.conj().T @ matrix @ solution[:, cell], right[:, cell], atol=1e-9)
