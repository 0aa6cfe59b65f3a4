"""The checker's arithmetic and its local tests, against exact evaluation by other means."""

import random
from fractions import Fraction
from math import ceil, comb

import pytest
from flint import fmpq, fmpq_poly, fmpz_poly

from proofs_checks.certificate import Rejected
from proofs_checks.certificate.core import polynomials
from proofs_checks.certificate.rules import discs, line, plane, resultant, rings, spectral
from tests.certificate.forging import texts
from tests.support import scaled

DIRECTIONS = [
    (sign * (1 - t * t) / (1 + t * t), sign * 2 * t / (1 + t * t))
    for t in (Fraction(k, 6) for k in range(-6, 6))
    for sign in (1, -1)
]


@pytest.fixture
def rng():
    return random.Random(1)


def coefficients(rng, length, largest=9):
    return [
        rng.choice([0, rng.randint(-largest, largest), rng.randint(-largest, largest)]) for _ in range(length)
    ]


def value(real, imag, x, y=0):
    re = im = 0
    for a, b in zip(real[::-1], imag[::-1], strict=True):
        re, im = re * x - im * y + a, re * y + im * x + b
    return re, im


def real_value(polynomial, x):
    return value(polynomial, [0] * len(polynomial), x)[0]


def parts(real, imag, weights, x, y):
    """|a(z)|² and D(|z|²)."""
    return sum(part**2 for part in value(real, imag, x, y)), real_value(weights, x * x + y * y)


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


def test_taylor_coefficients_are_enclosed(rng):
    for _ in range(scaled(150)):
        length, bits, order = (
            rng.choice([1, 2, 5, 30, 129, 300]),
            rng.choice([0, 2, 12, 40]),
            rng.randint(0, 3),
        )
        real = rng.choice([coefficients(rng, length), [0] * (length - 1) + [1]])
        imag = rng.choice([coefficients(rng, length), [0] * length])
        size = rng.choice([1 + Fraction(8, length), 1, Fraction(rng.randint(0, 99), 100)])
        x, y = (size * part for part in rng.choice(DIRECTIONS))
        [(re, im, error)] = polynomials.Expander(real, imag).at((x, y), [order], bits)
        exact = value(*([comb(k, order) * c for k, c in enumerate(p)][order:] for p in (real, imag)), x, y)
        assert (re - exact[0] * 2**bits) ** 2 + (im - exact[1] * 2**bits) ** 2 <= error**2


def test_quadratic_is_decided_exactly():
    for a, b, c in ((a, b, c) for a in range(-2, 5) for b in range(-9, 4) for c in range(-3, 7)):
        points = [0, 1] + ([min(1, max(0, Fraction(-b, 2 * c)))] if c else [])
        assert line.quadratic_holds(a, b, c) == all(a + b * t + c * t * t >= 0 for t in points)


def test_half_interval_with_a_negative_value_never_passes(rng):
    passed = 0
    for _ in range(scaled(250)):
        length, depth, sign = rng.choice([3, 5, 9, 65]), rng.randint(1, 5), rng.choice([-1, 1])
        centre = Fraction(2 * rng.randrange(2**depth) + 1, 2**depth) - 1
        polynomial = rng.choice([coefficients(rng, length), [0] * (length - 1) + [-1]])
        if rng.random() < 0.2:  # Only the remainder sees this one.
            polynomial, centre = [0] * 12 + coefficients(rng, 53), Fraction(0)
        polynomial = [c << 300 for c in polynomial]
        least = min(real_value(polynomial, centre + sign * Fraction(k, 8 * 2**depth)) for k in range(9))
        for lift in (-1, 2**298):
            moved = [polynomial[0] - ceil(least) + lift, *polynomial[1:]]
            expansion = line._Bound(moved).expand(centre, abs(centre) + Fraction(1, 2**depth))
            holds = line._holds_on_side(expansion, sign, depth)
            assert not (holds and lift < 0)
            passed += holds
    assert passed > scaled(250) // 3


def test_rounding_errors_count_against_an_interval():
    assert line._holds_on_side([(8, 4), (0, 8)], 1, 1)
    assert not line._holds_on_side([(8, 5), (0, 8)], 1, 1)
    assert not line._holds_on_side([(8, 4), (0, 9)], -1, 1)


def test_intervals_leave_no_gap(rng, monkeypatch):
    """Whatever intervals pass, they cover [-1, 1], and each lies where its remainder was bounded."""

    def holds(expansions, depth):
        [[_, (centre, reach)]], radius = expansions, Fraction(1, 2**depth)
        assert abs(centre) + radius <= reach
        if is_passed := depth >= rng.randint(2, 7):
            intervals.append((centre - radius, centre + radius))
        return is_passed

    monkeypatch.setattr(line._Bound, "expand", lambda _, centre, reach: [(0, 0), (centre, reach)])
    monkeypatch.setattr(line, "_holds", holds)
    for _ in range(scaled(30)):
        intervals, covered = [], -1
        line._cover_interval([[1, 0, 1]], [Fraction(rng.randint(-12, 12), 9) for _ in range(3)])
        for left, right in sorted(intervals):
            covered = max(covered, right) if left <= covered else covered
        assert covered >= 1


@pytest.mark.parametrize(("on_line", "short"), [(False, 128), (False, 0), (True, 0)])
def test_disc_with_a_negative_value_never_passes(rng, monkeypatch, on_line, short):
    monkeypatch.setattr(discs, "require", lambda *_: None)  # Finding a bad point is only a short cut.
    monkeypatch.setattr(discs, "SHORT", short)
    passed = 0
    for _ in range(scaled(150)):
        length, radius = rng.choice([2, 3, 4, 5, 9]), Fraction(1, 2 ** rng.randint(1, 6))
        real, imag = (coefficients(rng, length) for _ in range(2))
        weights = [1, *(rng.choice([0, 1, 1, 30]) for _ in range(length - 1))]
        x, y = (Fraction(rng.randint(0, 8), 8) * part for part in rng.choice(DIRECTIONS))
        if rng.random() < 0.3:  # One Taylor coefficient besides the constant.
            real, imag, (x, y) = [9] + [0] * (length - 2) + [rng.randint(1, 99)], [0] * length, (0, 0)
        z = (Fraction(x), Fraction(y))
        points = [z, *((x + radius * dx, y + radius * dy) for dx, dy in DIRECTIONS)]
        if on_line:
            z, points, imag = (z[0], Fraction(0)), [(p[0], 0) for p in points], [0] * length
        top = max(Fraction(*parts(real, imag, weights, *p)) for p in points if p[0] ** 2 + p[1] ** 2 <= 1)
        imag = [] if on_line else imag
        if top:
            assert not discs.Chart(real, imag, weights, top * (1 - Fraction(1, 2**200))).holds(z, radius, 0)
            passed += discs.Chart(real, imag, weights, top * Fraction(11, 10)).holds(z, radius, 0)
    assert passed > scaled(150) // 3


def test_third_order_of_the_weights_counts_against_a_disc():
    """Here a cancels the twist of |z|⁴ about 1/2, so only the cubic term of |z|⁴ shows G < 0 at 3/8."""
    size, z, radius = 2**20, (Fraction(1, 2), Fraction(0)), Fraction(1, 8)
    problem = [8 * size + 1, -4, 4], [0, 0, 0], [64 * size**2, 0, 128 * size]
    top = Fraction(*parts(*problem, z[0] - radius, 0))
    assert not discs.Chart(*problem, top * (1 - Fraction(1, 2**200))).holds(z, radius, 0)
    assert discs.Chart(*problem, top * (1 + Fraction(1, 25 * size))).holds(z, radius, 0)


@pytest.mark.parametrize("is_line", [False, True])
def test_squares_leave_no_gap(rng, is_line):
    """Whatever discs pass, every doubtful point of the unit disc ends up in one."""

    class Recorder:
        length, on_line = 1, is_line

        def holds(self, z, radius, bits):
            if is_passed := radius < rng.choice([0.1, 0.2, 0.6]):
                passed.append((complex(*z), float(radius)))
            return is_passed

    for _ in range(scaled(10)):
        passed, hint = [], (Fraction(rng.randint(-9, 9), 9), Fraction(not is_line, 3))
        doubts = [(rng.randint(-16, 16), rng.randint(-3, 3), rng.choice([0, 1, 5, 16])) for _ in range(3)]
        in_units = [tuple(part * rings.ONE // 16 for part in doubt) for doubt in doubts]
        assert plane._covers(Recorder(), in_units, [hint], 10**4, 30)
        for point in (complex(j, k * (not is_line)) for j in range(-16, 17) for k in range(-16, 17)):
            if abs(point) <= 16 and any(abs(point - complex(x, y)) <= size for x, y, size in doubts):
                assert any(abs(point / 16 - z) <= radius for z, radius in passed)


def test_vertical_line_is_a_positive_multiple_of_g(rng):
    for _ in range(scaled(100)):
        length = rng.randint(2, 6)
        real, imag, weights = (coefficients(rng, length) for _ in range(3))
        ceiling, x, y = (Fraction(rng.randint(-20, 20), rng.randint(1, 9)) for _ in range(3))
        square, d = parts(real, imag, weights, x, y)
        found = real_value(resultant.vertical_line(real, imag, weights, ceiling, x), y * x.denominator)
        assert found == (ceiling * d - square) * ceiling.denominator * x.denominator ** (2 * length - 2)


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
    for _ in range(scaled(3000)):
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
    assert tried > scaled(3000) // 3
