"""Roots, regions and signs, against planted answers and FLINT's own root finder."""

import random
from fractions import Fraction
from math import prod

import pytest
import sympy
from flint import arb, fmpq, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from hankel_exact.numbers.algebra.algebraic import Algebraic, greatest
from hankel_exact.numbers.algebra.conjugates import Conjugates
from hankel_exact.numbers.algebra.curves import X, Y, components, intersections
from hankel_exact.numbers.algebra.real_roots import (
    no_limit,
    positive_roots_below,
    real_roots,
    squarefree_part,
)
from hankel_exact.numbers.algebra.regions import Cell, Region
from hankel_exact.numbers.algebra.signs import sign_at, sign_on_plane
from hankel_exact.numbers.balls import bounds, midpoint
from hankel_exact.numbers.precision import working_precision
from tests.support import scaled


def awkward_polynomial(seed):
    """Squarefree, with roots at the points where intervals are halved, and a close pair."""
    rng = random.Random(seed)
    factors = [fmpz_poly([rng.randint(-8, 8), rng.choice([1, 2, 4])]) for _ in range(3)]
    factors += [fmpz_poly([rng.randint(-9, 9) for _ in range(6)] + [1]), fmpz_poly([-1, 3]) ** 2 * 10**30 - 2]
    return squarefree_part(prod(factors))


def surd(square):
    return Algebraic.rational(Fraction(square)).square_root()


@pytest.mark.parametrize("seed", range(scaled(20)))
def test_real_and_complex_roots_are_flints(seed):
    polynomial = awkward_polynomial(seed)
    with working_precision(300):
        expected = [root for root, _ in polynomial.complex_roots()]
    real = sorted((root.real for root in expected if root.imag.is_zero()), key=lambda x: x.mid())
    for found, wanted in (
        ([root.ball(200) for root in real_roots(polynomial)], real),
        ([root.ball(200) for root in positive_roots_below(polynomial, 5)], [x for x in real[::-1] if x > 0]),
        (Conjugates(polynomial).upper_half(1000), [root for root in expected if not root.imag < 0]),
    ):
        assert all(a.overlaps(b) and a.rad() < 1e-55 for a, b in zip(found, wanted, strict=True))


@pytest.mark.parametrize("seed", range(scaled(20)))
def test_a_region_of_single_points_is_found_point_by_point(seed):
    rng = random.Random(seed)
    roots = rng.sample([fmpq(0), fmpq(1), fmpq(-1), fmpq(1, 3), fmpq(-7, 2), fmpq(1, 2), fmpq(40)], 4)
    square = -(prod(fmpz_poly([-root.p, root.q]) for root in roots) ** 2)
    with working_precision(300):
        # Two leading zeros make ∞ a double root too.
        cells = Region([[arb(c) for c in [*square.coeffs(), 0, 0]]]).cells(16, no_limit)
        points = [Cell(True, arb(0)), *(Cell(False, arb(root)) for root in roots)]
        assert len(cells) == 5 and all(cell.ball.rad() < 1e-35 for cell in cells)
        assert all(sum(cell.meets(point) for cell in cells) == 1 for point in points)


def test_a_region_needs_all_its_polynomials():
    inside, outside = [arb(1), arb(0), arb(-4)], [arb(-1), arb(0), arb(3)]
    assert len(Region([inside]).cells(16, no_limit)) == 1
    assert Region([inside, outside]).cells(16, no_limit) == []


def test_equality_is_told_from_a_difference_in_the_thousandth_digit():
    two, eight, near = surd(2), surd(8).affine(Fraction(1, 2)), surd(2 + Fraction(1, 10**1000))
    assert (two.compare(eight), two.compare(near), near.compare(eight)) == (0, -1, 1)
    assert greatest([two, surd(1), eight], lambda x: x) == [two, eight]
    assert [sign_at(fmpz_poly([-2, 0, 1]), x) for x in (two, near)] == [0, 1]
    assert [sign_on_plane(X * Y - 4, x, surd(8)) for x in (two, near)] == [0, 1]


def test_a_wrong_annihilator_is_never_taken_for_the_minimal_polynomial():
    with pytest.raises(ValueError):
        Algebraic(surd(2).ball, lambda: fmpz_poly([-3, 0, 1])).to_sympy()


@pytest.mark.parametrize("coefficients", [[-2, 0, 0, 1], [1, 0, -10, 0, 1], [-1, -1, 1], [1, -4, 0, 0, 0, 1]])
def test_each_root_becomes_the_right_sympy_number(coefficients):
    expected = sympy.Poly(coefficients[::-1], sympy.Symbol("t")).real_roots()
    found = [Algebraic.root(root).to_sympy() for root in real_roots(fmpz_poly(coefficients))]
    assert [float(x) for x in found] == pytest.approx([float(x) for x in expected])


def test_curves_meet_where_planted_even_with_equal_x_or_tangency():
    points = intersections(X * X + Y * Y - 25, (X - 3) * (Y - 5), no_limit)
    assert {complex(point.as_rational()) for point in points} == {3 + 4j, 3 - 4j, 5j}


def test_components_with_long_coefficients():
    first, second = 10**40 * X + 3 * Y + 1, 10**40 * X + 10**50 * Y + 7
    found = components(6 * first**2 * second)
    assert len(found) == 2 and first in found and second in found


@given(st.integers(-(10**30), 10**30), st.integers(-200, 200), st.integers(0, 2**20), st.integers(-200, 200))
def test_the_ends_of_a_ball_are_exact_and_in_lowest_terms(mantissa, exponent, radius, radius_exponent):
    ball = arb((mantissa, exponent), (radius, radius_exponent))
    centre = mantissa * Fraction(2) ** exponent
    reach = midpoint(ball.rad())
    assert (midpoint(ball), *bounds(ball)) == (centre, centre - reach, centre + reach)
