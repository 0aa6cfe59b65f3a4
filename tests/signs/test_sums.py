"""The sign test and the kernels, against mpmath."""

import random
from fractions import Fraction
from math import comb, factorial, inf

import mpmath
import pytest

from proofs_checks.certificate import Rejected
from proofs_checks.certificate.core.numbers import Rational
from proofs_checks.certificate.rules.signs.clusters import Member, sign_in_member
from proofs_checks.certificate.rules.signs.exponential_sums import Axis, Sum, require_nonpositive
from proofs_checks.certificate.rules.signs.kernels import ORDER, is_nonpositive, logarithms_below, taylor_rows
from proofs_checks.certificate.rules.signs.statement import OFFSET
from tests.support import scaled


@pytest.fixture(autouse=True)
def _precision():
    with mpmath.workprec(700):
        yield


def real(value):
    return mpmath.mpf(int(value.numerator)) / int(value.denominator)


def proves(times, vectors, low, high, touches=(), own=None):
    ends = (end if isinstance(end, float) else Rational(end) for end in (low, high))
    function = Sum(vectors, own and (own[0], *map(Rational, own[1:])), list(map(Rational, touches)))
    try:
        require_nonpositive(Axis(times, 1), function, *ends, set())
    except Rejected as rejection:
        assert "not proved to have its sign" in str(rejection)
        return False
    return True


def value(times, vector, rate):
    return mpmath.fdot(vector, [mpmath.exp(real(Fraction(rate)) * time) for time in times])


@pytest.mark.parametrize("seed", range(scaled(6)))
def test_taylor_rows_are_within_two_units(seed):
    rng = random.Random(seed)
    lags, bits = [0, *sorted(rng.sample(range(1, 10**6), 4))], rng.choice([20, 128, 300])
    radius = Rational(rng.randint(1, 999), 3 * 10 ** rng.randint(5, 10))
    least = radius * rng.randint(0, 3)
    for k, row in enumerate(taylor_rows(lags, least + radius, radius, least, bits)):
        rate = real(least + radius * (k < ORDER))
        for lag, entry in zip(lags, row, strict=True):
            exact = 2**bits * mpmath.exp(-rate * lag) * (real(radius) * lag) ** k / factorial(k)
            assert abs(entry - exact) <= 2


@pytest.mark.parametrize("seed", range(scaled(20)))
def test_logarithms_are_bounded_from_below_and_closely(seed):
    rng = random.Random(seed)
    factors, tops, bottoms = (
        [rng.getrandbits(rng.choice([1, 9, 70])) + k for _ in range(6)] for k in (0, 1, 1)
    )
    exact = mpmath.fdot(factors, [mpmath.log(mpmath.mpf(a) / b) for a, b in zip(tops, bottoms, strict=True)])
    bits = rng.choice([10, 48, 400])
    assert 0 <= exact - real(logarithms_below(factors, tops, bottoms, bits)) <= 2.0**-bits


def test_the_logarithm_of_one_is_exact():
    assert logarithms_below([3, 0, 8], [7, 0, 2**90], [7, 5, 2**90], 50) == 0


@pytest.mark.parametrize("power", [2, 4])
def test_a_polynomial_is_decided_beside_a_multiple_root(power):
    dip = [-comb(power, k) * (-3) ** k << 200 for k in range(power + 1)]  # -(1 - 3x)^power
    assert is_nonpositive([dip[0] - 2**20, *dip[1:]])
    assert not is_nonpositive([dip[0] + 1, *dip[1:]])


@pytest.mark.parametrize("seed", range(scaled(25)))
def test_a_sum_is_proved_just_as_far_as_its_first_zero(seed):
    rng = random.Random(seed)
    times = sorted(rng.sample(range(-20, 40), 6))
    zero = Fraction(rng.randint(-999, 999), rng.choice([997, 9973, 10**9]))
    # One change of sign among the coefficients: the sum is negative below its only zero.
    change = rng.randint(1, 5)
    signs, sizes = [-1] * change + [1] * (6 - change), [rng.randint(1, 99) for _ in times]
    terms = [
        sign * size * mpmath.exp(-real(zero) * t) for sign, size, t in zip(signs, sizes, times, strict=True)
    ]
    totals = sum(sizes[change:]), sum(sizes[:change])
    vector = [int(term * totals[k >= change] * 2**200) for k, term in enumerate(terms)]
    below, above = zero - Fraction(1, 10**13), zero + Fraction(1, 10**13)
    assert value(times, vector, below) < 0 < value(times, vector, above)
    opposite = [-entry for entry in vector]
    for start, end in ((-inf, inf), (zero - 1, zero + Fraction(1, 7)), (below, above)):
        assert proves(times, [vector], start, below) and not proves(times, [vector], start, above)
        assert proves(times, [opposite], above, end) and not proves(times, [opposite], below, end)


def touching(rate, power, bits):
    """The coefficients of -2^bits·(e^(s - rate) - 1)^power at the times 0, 1, ..."""
    return [
        int(-comb(power, k) * (-1) ** k * mpmath.exp(-real(rate) * k) * 2**bits) for k in range(power + 1)
    ]


@pytest.mark.parametrize("power", [2, 4])
@pytest.mark.parametrize("rate", [Fraction(-7, 3), Fraction(1, 10**30), -1 + Fraction(1, 10**25)])
def test_a_touch_is_decided_to_all_digits(rate, power):
    times, (first, *rest) = list(range(power + 1)), touching(rate, power, 600)
    assert proves(times, [[first - 2**40, *rest]], -inf, inf, [rate])
    assert proves(times, [[first - 2**40, *rest]], -3, -1, [rate])
    assert not proves(times, [[first + 2**40, *rest]], -inf, inf, [rate])


def test_exact_moments_decide_the_sign_beside_zero():
    assert proves([0, 1, 2], [[-1, 2, -1]], -inf, inf)
    assert proves([0, 3], [[-1, 1]], -inf, 0)
    assert proves([0, 3], [[1, -1]], 0, 0)
    assert proves([0, 1, 2], [[0, 0, 0]], -inf, inf)
    assert proves([0, 1, 2], [[-1, 2, -1]], Fraction(1, 10**60), 1)
    assert not proves([0, 3], [[-1, 1]], -1, Fraction(1, 10**60))
    assert not proves([0, 1, 2], [[1, -2, 1]], 0, Fraction(1, 10**60))
    assert not proves([0, 3], [[1, 0]], 0, 0)


def test_a_tiny_first_coefficient_decides_the_half_line():
    assert proves([0, 1, 2], [[-1, -(2**300), 2**300]], -inf, -1)
    assert proves([0, 1, 2], [[1, -(2**300), 2**300]], -200, -1)
    assert not proves([0, 1, 2], [[1, -(2**300), 2**300]], -210, -1)
    assert not proves([0, 1, 2], [[1, -(2**300), 2**300]], -inf, -1)


@pytest.mark.parametrize("is_own", [False, True])
@pytest.mark.parametrize("seed", range(scaled(8)))
def test_a_moving_sum_is_proved_only_if_every_motion_keeps_its_sign(seed, is_own):
    rng = random.Random(seed)
    times, (g, h, f) = [0, 1, 3], ([rng.randint(-(10**6), 10**6) for _ in range(3)] for _ in range(3))
    centre, radius = Fraction(rng.choice([-2, -1, 0, 1]), 3), Fraction(1, 2)
    largest = bound = -inf
    for x in (Fraction(k, 20) for k in range(-20, 21)):
        a, b, c = (float(value(times, vector, centre + x * radius)) for vector in (g, h, f))
        worst = max(a + y * b + y * y * c for y in ([x] if is_own else [k / 20 for k in range(-20, 21)]))
        largest, bound = max(largest, worst), max(bound, worst if is_own else a + abs(b) + max(c, 0))
    ends, own = (centre - radius, centre + radius), (0, centre, radius) if is_own else None
    assert proves(times, [[g[0] - int(bound) - 10**5, *g[1:]], h, f], *ends, own=own)
    assert not proves(times, [[g[0] - int(largest) + 2, *g[1:]], h, f], *ends, own=own)


def test_a_simple_zero_of_the_linear_part_is_absorbed_by_the_quadratic_part():
    # -(z - 1)² + x·(z - 1) - x²·φ, for z = e^s, is nowhere positive just if φ ≥ 1/4.
    g, h = [-100, 200, -100], [-100, 100, 0]
    assert proves([0, 1, 2], [g, h, [-30, 0, 0]], -1, 1)
    assert not proves([0, 1, 2], [g, h, [-24, 0, 0]], -1, 1)
    assert not proves([0, 1, 2], [g, h, [0, 0, 0]], -inf, -Fraction(1, 10))


@pytest.mark.parametrize("seed", range(scaled(10)))
def test_a_members_coefficients_have_the_signs_that_the_rule_assumes(seed):
    rng = random.Random(seed)
    rates = sorted(Rational(k, 10) for k in rng.sample([*range(-20, 0), *range(1, 20)], 3))
    modes, nodes = [OFFSET, 0, 1, 2], rng.sample(range(-5, 9), 3)
    # The member vanishes at the nodes, and is positive beyond them.
    values = [[mpmath.exp(real(rate) * t) for rate in (0, *rates)] for t in (*nodes, 9)]
    coefficients = mpmath.lu_solve(values, [0, 0, 0, 1])
    member, cell = Member(frozenset(modes), (), (-2, 2), False), tuple((rate, rate) for rate in rates)
    assert [sign_in_member(mode, member, [member], cell) for mode in modes] == list(
        map(mpmath.sign, coefficients)
    )
    assert sign_in_member(0, member, [member], ((-1, 1),) * 3) == 0
    assert sign_in_member(0, member, [member, member._replace(modes=frozenset([0]))], cell) == 0


@pytest.mark.parametrize("rate", [-1, -2, -3, -5])
def test_rounding_does_not_close_a_half_line(rate):
    first = int(mpmath.exp(rate) * 2**300)
    assert proves([0, 1], [[-first - 1, 2**300]], -inf, rate, [rate])
    assert not proves([0, 1], [[-first, 2**300]], -inf, rate, [rate])
