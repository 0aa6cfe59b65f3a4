"""The checker's exact algebra, against exact evaluation by other means."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq, fmpq_poly, fmpz_poly

from proofs_checks.certificate import Rejected
from proofs_checks.certificate.core import matrices, polynomials
from proofs_checks.certificate.rules import resultant, spectral
from proofs_checks.certificate.rules.recurrence import windows
from tests.certificate.exact import coefficients, parts, real_value, value
from tests.certificate.forging import texts
from tests.support import scaled


@pytest.fixture
def rng():
    return random.Random(1)


def test_multiply_and_evaluate(rng):
    for _ in range(scaled(300)):
        length, largest = rng.randint(1, 12), rng.choice([1, 127, 128, 255, 2**64])
        first, second = coefficients(rng, length, largest), [rng.choice([-largest, largest])] * length
        for other in (first, second):
            assert fmpz_poly(polynomials.multiply(other, second)) == fmpz_poly(other) * fmpz_poly(second)
        x, y, q = rng.randint(-9, 9), rng.randint(-9, 9), rng.randint(1, 9)
        exact = value(first, second, Fraction(x, q), Fraction(y, q))
        assert polynomials.evaluate(first, second, x, y, q) == tuple(q ** (length - 1) * p for p in exact)
        above = polynomials.modulus_above(x, y)
        assert max(above - 1, 0) ** 2 < max(x * x + y * y, 1)
        assert above**2 >= x * x + y * y


def test_inverse_and_semidefiniteness_agree_with_numpy(rng):
    for _ in range(scaled(60)):
        size = rng.randint(1, 5)
        matrix = np.array([coefficients(rng, size) for _ in range(size)])
        if np.linalg.matrix_rank(matrix) == size:
            product = matrix @ matrices.inverse(matrix.tolist(), "")
            assert product[0, 0] > 0 and (product == product[0, 0] * np.eye(size)).all()
        columns, vectors = matrix.tolist(), [coefficients(rng, 2) for _ in range(size)]
        least = np.linalg.eigvalsh(matrix @ matrix.T - np.inner(vectors, vectors))[-1]
        assert windows._is_semidefinite(max(0, int(least + 1.001)), vectors, columns)
        assert least < 1 or not windows._is_semidefinite(int(least - 0.001), vectors, columns)


def test_vertical_line_is_a_positive_multiple_of_g(rng):
    for _ in range(scaled(100)):
        length = rng.randint(2, 6)
        real, imag, weights = (coefficients(rng, length) for _ in range(3))
        threshold, x, y = (Fraction(rng.randint(-20, 20), rng.randint(1, 9)) for _ in range(3))
        square, d = parts(real, imag, weights, x, y)
        found = real_value(resultant.vertical_line(real, imag, weights, threshold, x), y * x.denominator)
        assert found == (threshold * d - square) * threshold.denominator * x.denominator ** (2 * length - 2)


def test_resultant_agrees_with_flint(rng):
    for _ in range(scaled(1000)):  # Small sparse coefficients make degrees drop by more than one.
        degree = rng.randint(1, 9)
        first, second = (
            [*coefficients(rng, d, 2), rng.choice([-3, 1, 2])] for d in (degree, rng.randrange(degree))
        )
        assert resultant.resultant(first, second) == fmpz_poly(first).resultant(fmpz_poly(second))


def test_descartes_counts_real_roots(rng):
    for _ in range(scaled(300)):  # Where all roots are real, the rule is exact.
        roots = [Fraction(rng.randint(-12, 12), rng.randint(1, 4)) for _ in range(rng.randint(0, 6))]
        product = fmpq_poly([rng.choice([-1, 1])])
        for root in roots:
            product *= fmpq_poly([-fmpq(*root.as_integer_ratio()), 1])
        start = Fraction(rng.randint(-12, 12), rng.randint(1, 4))
        end = rng.choice([None, start + Fraction(rng.randint(1, 20), rng.randint(1, 5))])
        count = sum(start < root and (end is None or root < end) for root in roots)
        assert resultant.roots_at_most(list(map(int, product.numer().coeffs())), start, end) == count


@pytest.mark.parametrize("matrix", [[[1, 0], [-1, 0]], [[1, -1], [0, 0]]])
def test_norm_bound_sees_rows_and_columns(matrix):
    assert spectral._norm_above(matrix) ** 2 >= 2


def test_barrier_lies_below_the_true_form_however_poor_the_inverse(rng):
    tried = 0
    for _ in range(scaled(900)):
        a, b, c, scale = rng.randint(1, 9), rng.randint(-9, 9), rng.randint(-9, 9), rng.randint(1, 300)
        if determinant := a * c - b * b:
            exact = [[Fraction(scale * x, determinant) for x in row] for row in ([c, -b], [-b, a])]
            shrink = rng.choice([1, 1, Fraction(1, 2), Fraction(1, 9)])
            inverse = [[round(x * shrink) + rng.randint(-2, 2) for x in row] for row in exact]
            try:
                hint = texts({"direction": [1, 0], "inverse": inverse, "scale": scale})
                barrier = spectral.barrier([[a, b], [b, c]], hint)
            except Rejected:
                continue
            tried += 1
            low, middle, high = (
                -x - y for x, y in zip([exact[0][0], 2 * exact[0][1], exact[1][1]], barrier, strict=True)
            )
            assert low > 0
            assert 4 * low * high > middle**2
    assert tried > scaled(900) // 3
