"""The certified solvers against the paper's algorithms in mpmath. They share no mathematics in code."""

import numpy as np
import pytest
import scipy.linalg
import sympy

import hankel_exact as he
from hankel_exact.textbook.floating import fraction
from tests.support import scaled

DIGITS = 15


def plain(rng, shape):
    return rng.integers(-9, 10, shape)


def sparse(rng, shape):
    """Zeros bring z = 0 and ∞, flat cases and repeated eigenvalues."""
    return rng.integers(-1, 2, shape) * rng.integers(0, 2, shape)


def tie_with_reciprocal(rng, shape):
    matrix = plain(rng, shape)
    return matrix + matrix[::-1, ::-1]


def tie_with_negative(rng, shape):
    return plain(rng, shape) * ((np.add.outer(*map(np.arange, shape)) + rng.integers(2)) % 2)


def fourfold_tie(rng, shape):
    matrix = tie_with_negative(rng, shape)
    return matrix + matrix[::-1, ::-1]


def nearly_a_tie(rng, shape):
    return tie_with_reciprocal(rng, shape) * 10**7 + sparse(rng, shape)


def nearly_rank_one(rng, shape):
    powers = np.add.outer(*map(np.arange, shape))
    return rng.choice([-3, -1, 1, 2]) ** powers * 50 + sparse(rng, shape) * rng.integers(2)


KINDS = [plain, sparse, tie_with_reciprocal, tie_with_negative, fourfold_tie, nearly_a_tie, nearly_rank_one]


def with_flat_maximum(rng, size, order):
    """Return A with F = 1 - k·(qz - p)^order / (1 + z² + ...), so Q has a multiple root at p/q."""
    z, p, q = he.symbolic.z, int(rng.integers(-3, 4)), int(rng.integers(1, 4))
    a = (abs(p) + q) ** order * sum(z ** (2 * k) for k in range(size)) - (q * z - p) ** order
    sums = [sympy.expand(a).coeff(z, power) for power in range(2 * size - 1)]
    means = [h / min(power + 1, 2 * size - 1 - power) for power, h in enumerate(sums)]
    return scipy.linalg.hankel(means[:size], means[size - 1 :]), sympy.Rational(p, q)


def assert_close(certified, textbook):
    if certified.is_infinite:
        assert textbook == float("inf")
    else:
        assert abs(certified.midpoint - fraction(textbook)) * 10**DIGITS <= abs(certified.midpoint)


def assert_routes_agree(matrix, **options):
    certified = he.approximate(matrix, digits=DIGITS, **options)
    textbook = he.textbook.approximate(matrix, digits=DIGITS, **options)
    assert (certified.status, certified.solution_set) == (textbook.status, textbook.solution_set)
    assert_close(certified.error, textbook.error)
    if certified.solution_set == "finite":
        by_z = sorted(certified.solutions, key=lambda solution: float(solution.z))
        for ours, theirs in zip(by_z, textbook.solutions, strict=True):
            assert_close(ours.z, theirs.z)
            assert (ours.c_range is None) == (theirs.c_range is None)
            # Within a range, each route picks its own c.
            ends = (solution.c_range or (solution.c, solution.amplitude) for solution in (ours, theirs))
            for one, other in zip(*ends, strict=True):
                assert_close(one, other)
    return certified


@pytest.mark.parametrize("seed", range(scaled(8)))
@pytest.mark.parametrize("kind", KINDS)
def test_frobenius(kind, seed):
    rng = np.random.default_rng(seed)
    assert_routes_agree(kind(rng, rng.integers(2, 7, 2)), structure=("hankel", "toeplitz")[seed % 2])


@pytest.mark.parametrize("seed", range(scaled(4)))
@pytest.mark.parametrize("kind", KINDS)
def test_spectral(kind, seed):
    rng = np.random.default_rng(seed)
    matrix = kind(rng, (2 + seed % 3,) * 2) if seed % 4 else kind(rng, (3, 3))
    if seed % 2:
        assert_routes_agree(np.fliplr(matrix + matrix.T), norm="spectral", structure="toeplitz")
    else:
        assert_routes_agree(matrix + matrix.T, norm="spectral")


@pytest.mark.parametrize("seed", range(scaled(3)))
@pytest.mark.parametrize("order", [4, 6])
def test_a_multiple_root_of_Q(order, seed):
    rng = np.random.default_rng(seed)
    matrix, root = with_flat_maximum(rng, order // 2 + 2, order)
    assert sympy.Poly(he.symbolic.Q(matrix)).rem(sympy.Poly((he.symbolic.z - root) ** (order - 1))).is_zero
    assert root in [solution.z.exact() for solution in assert_routes_agree(matrix).solutions]


def test_planted_ties_do_occur():
    matrices = (fourfold_tie(np.random.default_rng(seed), (5, 5)) for seed in range(20))
    assert {2, 4} <= {len(assert_routes_agree(matrix).solutions) for matrix in matrices}
