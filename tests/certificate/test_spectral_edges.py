"""The rule `subspaces` on proofs that no solver writes."""

import random
from fractions import Fraction

import pytest

from proofs_checks.certificate import Rejected, verify
from proofs_checks.certificate.rules.subspaces.barriers import Barrier, Patch
from proofs_checks.certificate.rules.subspaces.models import combined
from proofs_checks.certificate.rules.subspaces.vectors import Vector, times
from tests.certificate.forging import texts

ONE_ROW = {"rows": [], "columns": [{"re": [1], "im": None}], "near": [], "places": 60}


def one_row(row, claim, *, z=0, amplitude=0, lower=None, outside=None, **problem):
    model = {"rank": 1, "offset": False, "positive": False, "times": None, "weights": None}
    kind = {"norm": "spectral", "field": "real", "structure": "hankel"}
    return texts(
        {
            "format": "hankel-exact/certificate/2",
            "problem": kind | model | problem | {"matrix": [row]},
            "claim": claim,
            "witness": {"z": z, "amplitude": amplitude, "reversed": False},
            "proof": {"method": "subspaces", "scale": 1, "lower": lower, "outside": outside},
        }
    )


def exact_at(centre):
    return {"lower": 0, "upper": 0, "located": [{"centre": centre, "radius": "0.01"}]}


@pytest.mark.parametrize("wrong", [[0, -2], [0, "1/2"], [0, "-1/2"], "inf"])
def test_an_optimum_is_not_mistaken_for_its_conjugate_or_inverse(wrong):
    row, options = [1, [0, 2], -4], {"z": [0, 2], "amplitude": 1, "outside": ONE_ROW, "field": "complex"}
    verify(one_row(row, exact_at([0, 2]), **options))
    with pytest.raises(Rejected, match=r"no barrier|more places"):
        verify(one_row(row, exact_at(wrong), **options))


def test_a_real_lower_bound_does_not_pass_in_the_complex_field():
    row, claim = [1, [0, 1], -1], {"lower": "0.5", "upper": 9}
    verify(one_row(row, claim, lower=ONE_ROW))
    with pytest.raises(Rejected, match=r"no barrier|more places"):
        verify(one_row(row, claim, lower=ONE_ROW, field="complex"))


def barrier_at(terms, z):
    value = sum(times(z, z)[0] ** k for k in range(len(terms[0][0].real)))
    for vector, diagonal in terms:
        p = 0, 0
        for a, b in reversed(list(zip(*vector, strict=True))):
            x, y = times(p, (z[0], -z[1]))
            p = x + a, y + b
        value -= times(p, p)[0] / diagonal
    return value


def encloses(model, t, value):
    conjugate, size = (t[0], -t[1]), times(t, t)[0]
    turn = times((model.square_real, model.square_imag), times(conjugate, t))[0]
    quadratic = model.value + 2 * times(model.slope, conjugate)[0] + model.mixed * size + 2 * turn
    return abs(value - quadratic) <= model.slack * size + model.error


@pytest.mark.parametrize("seed", range(5))
def test_models_and_their_product_enclose_the_exact_barriers(seed):
    rng = random.Random(seed)
    for _ in range(20):
        centre = Fraction(rng.randint(-44, 44), 64), Fraction(rng.randint(-44, 44), 64)
        patch, sides, models = Patch.about(centre, rng.choice([2, 3, 6, 20]), 96), [], []
        for length in (rng.randint(1, 8), rng.randint(1, 8)):
            parts = [[rng.randint(-9, 9) for _ in range(length)] for _ in range(4)]
            sides.append([(Vector(*parts[:2]), Fraction(7, 3)), (Vector(*parts[2:]), Fraction(-50))])
            barrier = Barrier(sides[-1], False)
            first, second = (jet.squared() for jet in barrier.jets(patch))
            models.append(combined((1, barrier.length_model(patch)), (-1, first), (1, second)))
        for t in [(0, 0), (1, 0), (0, -1), (Fraction(-3, 5), Fraction(4, 5)), (Fraction(1, 99), 0)]:
            z = tuple(c + Fraction(part, 2**patch.depth) for c, part in zip(centre, t, strict=True))
            a, b = (barrier_at(terms, z) * 4**patch.places for terms in sides)
            assert encloses(models[0], t, a) and encloses(models[1], t, b)
            assert encloses(models[0].product(models[1]), t, a * b)


def test_a_hint_is_paid_for_before_its_patch_is_made(monkeypatch):
    made, about = [], Patch.about
    monkeypatch.setattr(Patch, "about", lambda *arguments: made.append(1) or about(*arguments))
    covering = ONE_ROW | {"near": ["7/3"] * 4, "places": 2**21}
    with pytest.raises(Rejected, match="budget"):
        verify(one_row([1, 2, 4, 9], {"lower": "0.01", "upper": 99}, lower=covering), budget=1e-4)
    assert not made
