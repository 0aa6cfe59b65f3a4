"""The short cuts for long problems: the rings, the line with a and D apart, and the enclosed witness."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, acb_poly, fmpq

import hankel_exact as he
from hankel_exact.numbers.precision import working_precision
from proofs_checks.certificate import Rejected, verify
from proofs_checks.certificate.core import fourier
from proofs_checks.certificate.rules import frobenius, rings
from proofs_checks.certificate.rules.barrier import Barrier
from tests.certificate.forging import NONE, forged
from tests.performance.inputs import series
from tests.support import scaled


def root_of_unity(j, count):
    return acb(fmpq(2 * j, count)).exp_pi_i()


def test_roots_of_unity():
    with working_precision(100):
        for j, root in enumerate(fourier.Circles([1], [0]).roots(4096)):
            assert abs(acb(*root) - root_of_unity(j, 4096) * fourier.UNIT) < 256


def test_values_on_a_circle_are_enclosed():
    rng = random.Random(1)
    for _ in range(scaled(40)):
        length, count, top = rng.choice([1, 2, 7, 150]), rng.choice([4, 64]), 2 ** rng.choice([3, 90])
        real, imag = ([rng.choice([top, rng.randint(-top, top)]) for _ in range(length)] for _ in range(2))
        circles, sixteenths = fourier.Circles(real, imag), rng.randint(8, 16)
        with working_precision(200):
            polynomial = acb_poly(list(map(acb, real, imag)))
            values = list(zip(*circles.values(Fraction(sixteenths, 16), count), strict=True))
            assert len(values) == count
            for j, value in enumerate(values):
                assert (
                    abs(acb(*value) - polynomial(root_of_unity(j, count) * sixteenths / 16)) < circles.error
                )


def test_every_point_that_fails_is_in_doubt():
    """The threshold lies just below a maximum, so the grid of a ring often misses the points that fail."""
    rng, cleared = np.random.default_rng(1), 0
    for _ in range(scaled(12)):
        length = rng.choice([3, 8, 40])
        maximum = rng.uniform(1, 1 + 4 / length) * np.exp(2j * np.pi * rng.random())
        a = np.round(100 * maximum ** -np.arange(length) + rng.choice([1, 100]) * rng.normal(size=length))
        weights = rng.choice([1, 1, 2], length)
        z = np.outer(np.linspace(0, 1, 100), np.exp(2j * np.pi * rng.random(400))).ravel()
        quotient = abs(np.polyval(a[::-1], z)) ** 2 / np.polyval(weights[::-1], abs(z) ** 2)
        threshold = quotient.max() * rng.choice([0.999, 0.9, 0.5])
        *parts, radial = ([int(x) for x in part] for part in (a.real, a.imag, weights))
        barrier = Barrier(radial, [(parts, -1 / Fraction(threshold))], 1)
        found = np.array(rings.doubtful_discs(parts, barrier, Fraction(threshold)), float) / fourier.UNIT
        is_in_doubt = (abs(z[:, None] - (found[:, 0] + 1j * found[:, 1])) <= found[:, 2]).any(axis=1)
        assert is_in_doubt[quotient > threshold].all()
        cleared += not is_in_doubt[-400:].all()
    assert cleared > scaled(12) // 2


@pytest.mark.parametrize(("is_complex", "step"), [(False, 1), (False, -1), (True, -1)])
def test_long_claim_holds_and_is_tight(monkeypatch, is_complex, step):
    samples = series(130, is_complex=is_complex) * step ** np.arange(130)
    data = he.fit_exponential(samples[::step], digits=3).certificate()
    lower, upper = data["claim"]["lower"], data["claim"]["upper"]
    with pytest.raises(Rejected, match="exceeds upper"):
        verify(data | {"claim": {"lower": "0", "upper": lower}})
    for exact_route in ("cover_line", "evaluate"):
        monkeypatch.delattr(frobenius, exact_route)
    verify(data)
    with pytest.raises(Rejected, match="the lower bound fails at a point"):
        verify(data | {"claim": {"lower": str(int(float(upper)) + 1), "upper": "1e9"}})
    monkeypatch.undo()
    with pytest.raises(Rejected, match="the lower bound"):
        verify(data | {"claim": {"lower": upper, "upper": upper}})


def test_flat_long_problem_takes_the_exact_route():
    """For the identity, a(z)² = D(z²), so every z has the same error."""
    matrix = np.eye(66, dtype=int).tolist()
    lower = Fraction(806225774829854, 10**14)  # Just below √65.
    assert verify(forged(matrix, "8.06225774829854", 9, {"method": "line", "near": []})).lower == lower
    with pytest.raises(Rejected, match="the lower bound"):
        verify(forged(matrix, "8.06225774829856", 9, {"method": "line", "near": []}))


@pytest.mark.parametrize("z", [Fraction(2, 3), Fraction(-3, 2)])
def test_exact_long_witness_needs_no_margin(z):
    samples = [[z**k] for k in range(140)]
    assert verify(forged(samples, 0, 0, NONE, z=z, amplitude=1)).upper == 0
    with pytest.raises(Rejected, match="exceeds upper"):
        verify(forged(samples, 0, 0, NONE, z=z, amplitude=1 + Fraction(1, 2**900)))
