import random
from fractions import Fraction

import mpmath
import pytest

from hankel_exact import ComplexNumber, Infinity, InputError, Mode, RealNumber
from hankel_exact.inputs.times.from_objects import exact_step
from hankel_exact.textbook.floating import fraction
from tests.support import scaled

mp = mpmath.MPContext()
mp.dps = 90


def number(real, imag=None, radius=0):
    if imag is not None:
        return ComplexNumber(number(real, radius=radius), number(imag, radius=radius))
    return RealNumber(Fraction(real) - Fraction(radius), Fraction(real) + Fraction(radius), 30)


def of(z, amplitude=None, step=1):
    return Mode(z, number(1) if amplitude is None else amplitude, _step=exact_step(step)[0])


def holds(enclosure, value):
    return enclosure.lower <= fraction(value) <= enclosure.upper


@pytest.mark.parametrize("seed", range(scaled(25)))
def test_bounds_hold_at_every_corner_of_z(seed):
    rng = random.Random(seed)
    x, y, u, v = (Fraction(rng.choice([-1, 1]) * rng.randint(1, 999), 500) for _ in range(4))
    radius, step = Fraction(1, 10 ** rng.choice([6, 35])), Fraction(rng.choice([-7, 3, 50]), 10)
    found = of(number(x, y, radius), number(u, v, radius), step)
    for dx, dy in [(-radius, -radius), (-radius, radius), (radius, -radius), (radius, radius)]:
        exponent = mp.log(mp.mpc(mp.convert(x + dx), mp.convert(y + dy))) / mp.convert(step)
        assert holds(found.rate, exponent.real)
        assert holds(found.half_life or found.doubling_time, mp.ln2 / abs(exponent.real))
        assert holds(found.frequency, exponent.imag / (2 * mp.pi))
        assert holds(found.phase, mp.atan2(mp.convert(v + dy), mp.convert(u + dx)))
    assert (found.half_life is None) == (exponent.real > 0) != (found.doubling_time is None)
    assert found.rate.upper - found.rate.lower < 10**4 * radius


def test_a_halving_series():
    data = of(number("1/2"), step="0.1").to_dict()
    assert data == {
        "z": {"re": "0.5", "im": "0"},
        "amplitude": {"re": "1", "im": "0"},
        "power": 0,
        "time_constant": "0.1442695040888963407359924681",
        "rate": "-6.93147180559945309417232121458",
        "half_life": "0.1",
        "doubling_time": None,
        "frequency": "0",
        "phase": "0",
        "quality_factor": None,
    }


def test_a_slow_rate_prints_only_the_digits_that_z_gives_it():
    z = 1 + Fraction(1234567, 10**36)
    assert str(of(number(z, radius="1e-35")).rate) == "1.2346e-30"
    assert str(of(number(z)).rate) == "1.23456700000000000000000000000e-30"


@pytest.mark.parametrize("z", [number(0), number(0, radius="1e-40"), Infinity()])
def test_zero_and_infinity_have_no_rates(z):
    assert of(z).rate is of(z).half_life is of(z).frequency is of(z).phase is None


@pytest.mark.parametrize("z", [number(1), number(-1), number("3/5", "4/5"), number("3/5", "4/5", "1e-35")])
def test_no_half_life_on_the_unit_circle(z):
    found = of(z)
    assert found.rate.lower <= 0 <= found.rate.upper
    assert found.half_life is found.doubling_time is None


@pytest.mark.parametrize("z", [number(-2), number(-2, 0, "1e-35")])
def test_negative_z_alternates_at_half_the_sampling_rate(z):
    found = of(z, z, step="1/4")
    assert found.to_dict()["frequency"] == "2"
    assert str(found.phase) == "3.14159265358979323846264338328"


@pytest.mark.parametrize("step", [0, "1+i", "soon", None, float("inf")])
def test_a_bad_step_is_refused(step):
    with pytest.raises(InputError, match="step"):
        of(number(2), step=step)
