"""The covering of the sphere and the tests on one cell, against exact evaluation by other means."""

import random
from fractions import Fraction
from math import ceil, comb, hypot

import numpy as np
import pytest

from proofs_checks.certificate.core import cover, taylor
from proofs_checks.certificate.core.numbers import Rational
from proofs_checks.certificate.core.quadratics import Quadratic
from proofs_checks.certificate.core.rejection import Inconclusive
from proofs_checks.certificate.core.taylor_models import Model, Radial, SquaredModulus, combined
from proofs_checks.certificate.rules import line
from proofs_checks.certificate.rules.barrier import Barrier, is_any_positive
from tests.certificate.exact import coefficients, parts, real_value, value
from tests.support import scaled

UNIT = 2**30
DIRECTIONS = [
    (sign * (1 - t * t) / (1 + t * t), sign * 2 * t / (1 + t * t))
    for t in (Fraction(k, 6) for k in range(-6, 6))
    for sign in (1, -1)
]


@pytest.fixture
def rng():
    return random.Random(1)


def cell_at(x, y, depth):
    x, y = int(x * UNIT), int(y * UNIT)
    modulus, radius = int(hypot(x, y)), UNIT >> depth
    return cover.Cell((x, y, UNIT), depth, 2 * depth, max(0, modulus - 1 - radius), modulus + 2 + radius)


def point(cell, t):
    return [
        Fraction(c, UNIT) + Fraction(step, 2**cell.depth) for c, step in zip(cell.centre, t, strict=False)
    ]


def test_taylor_coefficients_are_within_two_units(rng):
    for _ in range(scaled(120)):
        length, order, largest = (
            rng.choice([1, 2, 5, 30, 70, 150]),
            rng.randint(0, 3),
            rng.choice([9, 2**400]),
        )
        bits, depth = rng.choice([0, 2, 12, 40]) + 3 - largest.bit_length(), rng.choice([0, 3])
        real = rng.choice([coefficients(rng, length, largest), [0] * (length - 1) + [largest]])
        imag = rng.choice([coefficients(rng, length, largest), [0] * length])
        size = rng.choice([1 + Fraction(8, length), 1, Fraction(rng.randint(0, 99), 100)])
        x, y = (size * part for part in rng.choice(DIRECTIONS))
        z = x.numerator * y.denominator, y.numerator * x.denominator, x.denominator * y.denominator
        *_, (re, im) = taylor.Expander(real, imag).at(z, range(order // 2, order + 1), depth, bits)
        exact = value(*([comb(k, order) * c for k, c in enumerate(p)][order:] for p in (real, imag)), x, y)
        unit = Fraction(2) ** (bits - order * depth)
        assert (re - exact[0] * unit) ** 2 + (im - exact[1] * unit) ** 2 <= 4


def test_a_quadratic_is_minimised_exactly():
    for a, b, c in ((a, b, c) for a in range(-2, 5) for b in range(-9, 4) for c in range(-3, 7)):
        quadratic = Quadratic(a, b, c)
        for start in (Fraction(1, 3), 0):
            points = [start, 1] + ([min(1, max(start, Fraction(-b, 2 * c)))] if c else [])
            assert quadratic.minimum(start) == (least := min(a + b * t + c * t * t for t in points))
        radius = quadratic.positive_beyond()
        assert (radius is None) == (least > 0)
        assert radius in (None, 1) or quadratic.minimum(radius + (1 - radius) / 10**9) > 0


def test_half_interval_with_a_negative_value_never_passes(rng):
    passed = 0
    for _ in range(scaled(150)):
        length, depth, sign = rng.choice([3, 5, 9, 65]), rng.randint(1, 5), rng.choice([-1, 1])
        centre = Fraction(2 * rng.randrange(2**depth) + 1, 2**depth) - 1
        polynomial = rng.choice([coefficients(rng, length), [0] * (length - 1) + [-1]])
        if rng.random() < 0.2:  # Only the remainder sees this one.
            polynomial, centre = [0] * 12 + coefficients(rng, 53), Fraction(0)
        polynomial = [c << 300 for c in polynomial]
        least = min(real_value(polynomial, centre + sign * Fraction(k, 8 * 2**depth)) for k in range(9))
        for lift in (-1, 2**298):
            moved = [polynomial[0] - ceil(least) + lift, *polynomial[1:]]
            holds = line._holds_on_side(*line._Series(moved).on(cell_at(centre, 0, depth)), sign < 0)
            assert not (holds and lift < 0)
            passed += holds
    assert passed > scaled(150) // 3


def test_rounding_errors_count_against_an_interval():
    assert line._holds_on_side([7, 0], 3, False)
    assert not line._holds_on_side([6, 0], 3, False)
    assert not line._holds_on_side([7, 1], 3, True)


def encloses(model, t, exact):
    (x, y), size = t, t[0] ** 2 + t[1] ** 2
    analytic = value([0, model[1], model[4], model[6]], [0, model[2], model[5], model[7]], x, y)[0]
    cubic = model.constant + 2 * analytic + size * (model.mixed + 2 * (model[8] * x - model[9] * y))
    return abs(exact - cubic) <= model.remainder * size + model.error


def test_the_models_hold_the_exact_values(rng):
    for _ in range(scaled(60)):
        length, bits = rng.choice([1, 2, 5, 9]), rng.choice([0, 8, 70])
        real, imag, weights = (coefficients(rng, length, 99) for _ in range(3))
        weights = list(map(abs, weights))
        cell = cell_at(rng.uniform(-0.6, 0.6), rng.uniform(-0.6, 0.6), rng.choice([2, 3, 6, 20]))
        least, most, square = SquaredModulus((real, imag)).on(cell, bits)
        radial = Radial(weights).on(cell, bits)
        mixture = combined([2, -3], [radial, square])
        for t in [(0, 0), (Fraction(1, 99), 0), *rng.sample(DIRECTIONS, 3)]:
            a, d = parts(real, imag, weights, *point(cell, t))
            a, d = a * 4**bits, d * 2**bits
            assert least <= a <= most and Radial(weights).below(cell.inner, UNIT, bits) <= d
            assert encloses(square, t, a) and encloses(radial, t, d) and encloses(mixture, t, 2 * d - 3 * a)
            assert encloses(mixture.product(square), t, (2 * d - 3 * a) * a)


def test_a_positive_model_has_no_other_value(rng):
    grid, verdicts = np.outer(np.linspace(0, 1, 41), np.exp(2j * np.pi * np.arange(40) / 40)), set()
    for _ in range(400):
        ranges = (-5, 30), (-6, 6), (-6, 6), (-9, 40), (-4, 4), (-4, 4), *[(-2, 2)] * 4
        model = Model(*(rng.randint(*ends) for ends in ranges), 1, 1)
        is_real, start = rng.random() < 0.5, rng.choice([0, Fraction(1, 2)])
        t = grid[int(40 * start) :, :: 20 if is_real else 1]
        turning = complex(*model.linear) * t + complex(model.square_real, model.square_imag) * t * t
        turning += (complex(*model[6:8]) * t * t + complex(*model[8:10]) * abs(t) ** 2) * t
        least = (model.constant - 1 + 2 * turning.real + (model.mixed - 1) * abs(t) ** 2).min()
        verdicts.add(is_positive := model.is_positive(is_real, start))
        assert least > 0 or not is_positive
    assert verdicts == {False, True}


def passes(cell, weights, terms, is_real=False):
    return is_any_positive([Barrier(weights, terms, 1)], is_real, cell)


@pytest.mark.parametrize(("is_real", "count"), [(False, 1), (False, 2), (True, 1)])
def test_cell_with_a_negative_value_never_passes(rng, is_real, count):
    passed = 0
    for _ in range(scaled(100)):
        length, depth = rng.choice([2, 3, 4, 5, 9]), rng.randint(2, 6)
        real, imag, other = (coefficients(rng, length) for _ in range(3))
        weights = [1, *(rng.choice([0, 1, 1, 30]) for _ in range(length - 1))]
        x, y = (Fraction(rng.randint(0, 7), 8) * part for part in rng.choice(DIRECTIONS))
        if rng.random() < 0.3:  # One Taylor coefficient besides the constant.
            real, imag, (x, y) = [9] + [0] * (length - 2) + [rng.randint(1, 99)], [0] * length, (0, 0)
        cell = cell_at(x, y * (not is_real), depth)
        points = [point(cell, (s, t * (not is_real))) for s, t in [(0, 0), *DIRECTIONS[:: 1 + count]]]
        added = [((other, [0] * length), Rational(1, 7))] * (count - 1)
        top = max(
            square / (d + sum(w * parts(*p, weights, *z)[0] for p, w in added))
            for z in points
            for square, d in [parts(real, imag, weights, *z)]
            if z[0] ** 2 + z[1] ** 2 <= 1
        )
        for factor in [1, Fraction(11, 10)] if top else []:
            holds = passes(cell, weights, [((real, imag), -1 / Rational(top * factor)), *added], is_real)
            assert not (holds and factor == 1)
            passed += holds
    assert passed > scaled(100) // 4


def test_third_order_of_the_weights_counts_against_a_cell():
    """Here a cancels the t² term of |z|⁴ about 1/2, so only the cubic term of |z|⁴ shows F < 0 at 3/8."""
    size, cell = 2**20, cell_at(0.5, 0, 3)
    a, weights = ([8 * size + 1, -4, 4], [0, 0, 0]), [64 * size**2, 0, 128 * size]
    top = Rational(*parts(*a, weights, Fraction(3, 8), 0))
    assert not passes(cell, weights, [(a, -1 / top)])
    assert passes(cell, weights, [(a, -1 / (top * (1 + Fraction(1, 20 * size))))])


@pytest.mark.parametrize("is_real", [False, True])
def test_cells_leave_no_gap(rng, is_real):
    """Whatever cells pass, each doubtful point of either chart is in one, or in an excluded disc."""

    def chart(step):
        def test(cell):
            (x, y, unit), radius = cell.centre, 1 / 2**cell.depth
            centre = complex(x / unit, y / unit)
            assert cell.inner / unit <= max(0, abs(centre) - radius + 1e-9)
            assert abs(centre) + radius - 1e-9 <= cell.outer / unit <= 1.5
            if is_passed := radius < rng.choice([0.1, 0.2, 0.6]):
                passed[step].append((centre, float(cell.start) * radius, radius))
            return is_passed

        return test, [tuple(part << cover.DOUBT_BITS - 4 for part in doubt) for doubt in doubts]

    grid = np.add.outer(np.arange(-16, 17), 1j * np.arange(-16, 17) * (not is_real)).ravel() + 1e-7
    for _ in range(scaled(10)):
        passed, hint = {1: [], -1: []}, (Rational(rng.randint(-19, 19), 9), Rational(1, 3))
        doubts = [(rng.randint(-16, 16), rng.randint(-3, 3), rng.choice([0, 1, 5, 16])) for _ in range(3)]
        disc, far = Rational(rng.randint(1, 9), 9), Rational(rng.randint(0, 3), 9)
        cover.Sphere(is_real, 4, 30).cover(chart, [hint], [(hint, disc), (None, far)])
        is_doubtful = np.any([abs(grid - complex(x, y)) <= size for x, y, size in doubts], axis=0)
        w = grid[is_doubtful & (abs(grid) <= 16)] / 16
        for step, cells in passed.items():
            is_covered = (abs(w**step - complex(*hint)) <= float(disc)) | (abs(w**-step) <= float(far))
            for centre, start, radius in cells:
                is_covered |= (start <= abs(w - centre)) & (abs(w - centre) <= radius)
            assert is_covered.all()


@pytest.mark.parametrize(("bits", "cells"), [(5, 10**6), (99, 20)])
def test_a_covering_that_cannot_end_is_no_proof(bits, cells):
    with pytest.raises(Inconclusive):
        cover.Sphere(False, 4, bits, cells).cover(
            lambda _: (lambda cell: cell.depth > 6, cover.UNIT_DISC), []
        )
