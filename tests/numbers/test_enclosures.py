"""Enclosures as numbers: order, equality, arithmetic and formats."""

import math
import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import hankel_exact as he
from hankel_exact import ComplexNumber, ExactUnavailable, Infinity, RealNumber
from tests.support import scaled

EXAMPLE = [[3, 2, 1, 1], [2, 1, 1, 2], [1, 1, 2, 5], [1, 2, 5, 2]]


def about(value, radius="1e-35", digits=30):
    return RealNumber(Fraction(value) - Fraction(radius), Fraction(value) + Fraction(radius), digits)


def test_an_exact_fit_is_equal_to_its_numbers():
    result = he.fit_exponential([1, 2, 4, 8])
    assert (result.error, result.z, result.amplitude) == (0, 2, 1.0)
    assert not result.error
    assert result.z
    assert {result.z, 2, Fraction(2)} == {2}
    assert result.z != 2 + Fraction(1, 10**80)
    assert result.modes[0].doubling_time == 1


def test_exact_forms_decide_where_bounds_cannot():
    result = he.approximate(
        [["1", "-1/2", "-1"], ["-1/2", "-1", "-1/2"], ["-1", "-1/2", "1"]], field="complex"
    )
    square = result.error**2
    assert square.lower < square.upper
    assert square == Fraction(47, 16)
    assert hash(square) == hash(Fraction(47, 16))
    assert square < Fraction(47, 16) + Fraction(1, 10**90)
    assert result.error != result.error.midpoint
    first, second = (solution.z for solution in result.solutions)
    assert first.real == 0.25
    assert first == second.conjugate() != second


def test_two_solves_of_one_problem_are_equal_and_a_near_one_is_not():
    samples = np.random.default_rng(0).normal(size=40).tolist()
    first, second = (he.fit_exponential(samples, step="0.1") for _ in range(2))
    stored = pickle.loads(pickle.dumps(first))
    for other in (second, stored):
        assert (other.error, other.z, other.solutions) == (first.error, first.z, first.solutions)
        assert other.modes[0].rate == first.modes[0].rate
        assert hash(other.error) == hash(first.error)
    near = he.fit_exponential([Fraction(samples[0]) + Fraction(1, 10**200), *samples[1:]])
    assert near.error != first.error
    with pytest.raises(ExactUnavailable, match=r"not decided.*more digits"):
        _ = near.error < first.error


def test_what_bounds_leave_open_is_never_guessed():
    number = about(1)
    assert number != 1
    assert number != about(1)
    assert number == number
    for compare in (operator.lt, operator.le, operator.gt, operator.ge):
        with pytest.raises(ExactUnavailable):
            compare(number, 1)
    with pytest.raises(ExactUnavailable):
        int(number)
    assert RealNumber(Fraction(0), Fraction(1), 5) >= 0
    assert not RealNumber(Fraction(0), Fraction(1), 5) < 0.0


@pytest.mark.parametrize(
    "other", [5, 5.0, np.float32(5), np.int8(5), Fraction(5), Decimal(5), mpmath.mpf(5), math.inf, Infinity()]
)
def test_order_against_every_kind_of_number(other):
    error = he.approximate(EXAMPLE).error
    assert error < other
    assert other > error
    assert not error >= other
    assert error != other


def test_what_is_no_number_has_no_order():
    assert about(1) != "1"
    assert not about(1) < math.nan
    for other in ("1", None, 1j, ComplexNumber(about(1), about(1))):
        with pytest.raises(TypeError):
            _ = about(1) < other


@pytest.mark.parametrize("seed", range(scaled(40)))
def test_arithmetic_holds_the_true_value(seed):
    rng, mp = random.Random(seed), mpmath.MPContext()
    mp.dps = 120

    def drawn():
        parts = [Fraction(rng.randint(-900, 900) or 1, 97) for _ in range(rng.choice([1, 2]))]
        if len(parts) == 1 and rng.random() < 0.3:
            return (whole := rng.choice([-3, 2, 5])), mp.mpf(whole)
        shifted = [about(part + rng.choice([-1, 1]) * Fraction(1, 10**35)) for part in parts]
        true = [mp.convert(part) for part in parts]
        return (shifted[0], true[0]) if len(parts) == 1 else (ComplexNumber(*shifted), mp.mpc(*true))

    (a, x), (b, y) = drawn(), drawn()
    a = about(a, 0) if isinstance(a, int) and isinstance(b, int) else a
    pairs = [
        (op(a, b), op(x, y))
        for op in (operator.add, operator.sub, operator.mul, operator.truediv, operator.pow)
    ]
    for found, true in [*pairs, *[(abs(b), abs(y)), (-b, -y)] * (not isinstance(b, int))]:
        for part, value in ((found.real, true.real), (found.imag, true.imag)):
            slack = abs(true) / mp.mpf(10) ** 100
            assert mp.convert(part.lower) - slack <= value <= mp.convert(part.upper) + slack
            assert mp.convert(part.upper - part.lower) <= (1 + abs(true)) / mp.mpf(10) ** 28


def test_floats_give_floats_and_numpy_understands():
    result = he.approximate(EXAMPLE)
    error = result.error
    assert [type(x) for x in (error + 1.0, 2.0 * error, error**0.5, round(error, 3))] == [float] * 4
    assert [type(x) for x in (error + 1, np.int64(2) * error, error / Fraction(3))] == [RealNumber] * 3
    assert (round(error), round(error, 3), math.floor(error)) == (5, 4.569, 4)
    assert np.isclose(error, 4.5685098627203)
    assert np.isclose(4.5685098627203, error)
    assert error == pytest.approx(4.5685098627203)
    assert error != pytest.approx(4.57)
    assert pytest.approx(error) == 4.5685098627203
    assert sorted([error, 7, result.z, 0.5]) == [0.5, result.z, error, 7]
    assert (np.array([1.0, 2.0]) * error).dtype == float
    assert np.array_equal(np.asarray(result), result.matrix())
    with pytest.raises(ZeroDivisionError, match="may be zero"):
        _ = 1 / (error - error)


@pytest.mark.parametrize(
    ("specification", "text"),
    [
        (".12f", "4.56851"),
        (".3f", "4.569"),
        (".12e", "4.56851e+0"),
        (".20g", "4.56851"),
        (">9.2f", "     4.57"),
        (".9%", "456.851%"),
    ],
)
def test_formats_stop_at_the_proved_digits(specification, text):
    assert format(about("4.5685098", "1e-6", 6), specification) == text


@pytest.mark.parametrize("seed", range(scaled(60)))
def test_no_format_prints_an_unproved_digit(seed):
    rng = random.Random(seed)
    value = Fraction(rng.randint(-(10**12), 10**12), 7) * Fraction(10) ** rng.randint(-25, 10)
    number = about(value, abs(value) / 10 ** rng.randint(2, 12), rng.randint(1, 20))
    printed = Decimal(format(number, f".{rng.randint(0, 25)}{rng.choice('efg')}"))
    unit = Fraction(10) ** printed.as_tuple().exponent
    assert max(abs(Fraction(printed) - end) for end in (number.lower, number.upper)) <= unit


def test_complex_formats_are_as_pythons_but_proved():
    assert f"{ComplexNumber(about('1/3'), about('-2/3')):>16.3f}" == f"{complex(1 / 3, -2 / 3):>16.3f}"
    assert f"{ComplexNumber(about('1/3'), about('2/3', '1e-4')):.20f}" == "0.33333333333333333333+0.667j"
    assert f"{about('1/4', 0):.6f}" == "0.250000"
