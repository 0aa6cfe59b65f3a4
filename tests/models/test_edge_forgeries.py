"""False claims at the edges of the models, and the checker's enclosures against mpmath."""

import random
import tracemalloc
from fractions import Fraction

import mpmath
import pytest

import hankel_exact as he
from proofs_checks.certificate import Rejected, verify
from proofs_checks.certificate.core.exponentials import decays
from proofs_checks.certificate.problem import read_problem
from proofs_checks.certificate.rules.rates.expansions import tail_bound
from proofs_checks.certificate.rules.rates.samples import Samples
from tests.support import scaled


def column(samples, **changes):
    plain = {"norm": "frobenius", "field": "real", "structure": "hankel", "weights": None, "times": None}
    model = {"rank": "1", "offset": False, "positive": False}
    return plain | model | {"matrix": [[str(value)] for value in samples]} | changes


def real(value):
    return mpmath.mpf(value.numerator) / value.denominator


def test_a_located_z_cannot_be_conjugated():
    data = he.fit_exponential([9, 6j, -5, 2, 3], offset=True, digits=5).certificate(locate=True)
    verify(data)
    for disc in data["claim"]["located"]:
        disc["centre"][1] = str(-Fraction(disc["centre"][1]))
    with pytest.raises(Rejected, match="outside the discs"):
        verify(data)


def test_gaps_that_hide_the_sign_of_z_need_both_discs():
    data = he.fit_exponential([8, None, 2, None, 1], digits=5).certificate(locate=True)
    first, second = data["claim"]["located"]
    verify(data)
    for disc in (first, second):
        data["claim"]["located"] = [disc]
        with pytest.raises(Rejected, match="outside"):
            verify(data)


@mpmath.workprec(400)
def test_the_decays_are_within_two_units():
    rng = random.Random(1)
    for _ in range(scaled(100)):
        bits, last = rng.choice([1, 8, 200]), rng.choice([1, 255, 256, 257, 65536, 2**70])
        lags = sorted({0, last, rng.randint(0, last)})
        rate = Fraction(rng.randint(0, 999), rng.choice([7, 100 * last]))
        for value, lag in zip(decays(rate, lags, bits), lags, strict=True):
            assert abs(value - mpmath.exp(-real(rate) * lag) * 2**bits) <= 2


@pytest.mark.parametrize("offset", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
@mpmath.workprec(400)
def test_no_rate_in_a_tail_beats_its_bound(offset, sign):
    rng = random.Random(2)
    for _ in range(scaled(60)):
        y = [rng.choice([0, 0, 1, -1, rng.randint(-30, 30)]) for _ in range(rng.randint(3, 6))]
        edge = Fraction(rng.choice([-1, 1]) * rng.randint(5, 30), 10)
        bound = tail_bound(Samples(read_problem(column(y, offset=offset), 2)), sign, edge, 40)
        for stretch in (1, 1.1, 1.5, 3, 10):
            mode = [(sign * mpmath.exp(real(edge) * stretch)) ** k for k in range(len(y))]
            mode = [value - offset * mpmath.fsum(mode) / len(y) for value in mode]
            assert mpmath.fdot(y, mode) ** 2 / mpmath.fdot(mode, mode) <= real(bound) + 1e-90


def test_a_toeplitz_row_cannot_state_the_z_of_its_reversal():
    data = he.fit_exponential([16, 8, 4, 2, 1.5], digits=5).certificate(locate=True)
    verify(data)
    # This series grows with z near 2, while the disc lies about 1/2.
    data["problem"] |= {"structure": "toeplitz", "matrix": [["3/2", "2", "4", "8", "16"]]}
    with pytest.raises(Rejected):
        verify(data)


def test_the_kernel_rule_pays_before_it_fills_the_memory():
    rank = 1500
    data = {
        "format": "hankel-exact/certificate/2",
        "problem": column([0], rank=str(rank)),
        "claim": {"lower": "0", "upper": "1"},
        "witness": {"recurrence": ["1"] + ["0"] * rank, "sequence": ["0"]},
        "proof": {"method": "kernel", "bits": "8"},
    }
    tracemalloc.start()
    try:
        with pytest.raises(Rejected):
            verify(data, budget=1e-4)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < rank**2
