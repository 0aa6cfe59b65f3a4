"""The dual bound of a fixed and of a moving hint, against its definition in mpmath."""

import random
from fractions import Fraction
from itertools import product

import mpmath
import pytest

from proofs_checks.certificate.core.numbers import Rational
from proofs_checks.certificate.rules.signs.hints import Hint
from proofs_checks.certificate.rules.signs.rows import Rows
from proofs_checks.certificate.rules.signs.statement import read_claim, read_model
from tests.certificate.forging import texts
from tests.signs.building import FREE, hint, leaf, member, rejected, rising, term, vector, verify
from tests.support import scaled

ROWS, POINT = 12, (3, 40)


def random_problem(rng, loss):
    """Unsorted and repeated times, a missing sample, zeros, and a point at a sample's time."""
    times = [*range(ROWS), 3, 5, 5, 20]
    weights = [1 if loss == "poisson" else Fraction(rng.randint(50, 99), 70) for _ in times[1:]] + [0]
    values = [Fraction(rng.randint(60, 150), 3) * (time != 7) for time in times]
    samples = rng.sample(list(zip(times, weights, values, strict=True)), len(times))
    problem = {"times": [t for t, _, _ in samples], "through": [POINT], "loss": loss}
    problem |= {"weights": [[w] for _, w, _ in samples], "matrix": [[y] for _, _, y in samples]}
    data = rising(problem=problem | {"rank": 2, "rates": [FREE, FREE]})
    model = read_model(data["problem"])
    return samples, Rows(model, read_claim(data["claim"], model))


def dual(samples, loss, n):
    """The least loss + 2·n·x over all x that pass the point."""
    total = 0
    for row, entry in enumerate(map(mpmath.mpmathify, n)):
        here = [(mpmath.mpmathify(w), mpmath.mpmathify(y)) for t, w, y in samples if t == row]
        weight, moment = sum(w for w, _ in here), sum(w * y for w, y in here)
        x = moment / (weight + entry) if loss == "poisson" else (moment - entry) / weight
        x = POINT[1] if row == POINT[0] else x
        for w, y in here:
            total += 2 * (x - y + (y and y * mpmath.log(y / x))) if loss == "poisson" else w * (y - x) ** 2
        total += 2 * entry * x
    return total


def moving(mode, linear, quadratic, centre=0, radius=1):
    vectors = {"linear": vector(*linear), "quadratic": vector(*quadratic)}
    return {"mode": mode, "centre": centre, "radius": radius, **vectors}


@pytest.mark.parametrize("loss", ["squares", "poisson"])
@pytest.mark.parametrize("seed", range(scaled(4)))
def test_the_bounds_hold_however_a_hint_moves(seed, loss):
    rng = random.Random(seed)
    samples, rows = random_problem(rng, loss)

    def draw(low, high):
        return [Fraction(rng.randint(low, high), 1000) for _ in range(ROWS)]

    n, linear, quadratic = draw(-300, 300), [draw(-20, 20), draw(-20, 20)], [draw(20, 60), draw(20, 60)]
    fixed = Hint(texts(hint(*n)), rows, 2)
    motions = [moving(k, linear[k], quadratic[k], radius=Fraction(3, 2)) for k in range(2)]
    moved = Hint(texts(hint(*n, moving=motions)), rows, 2)
    with mpmath.workdps(80):
        for goal, tolerance in ((-(10**9), 1e-13), (10**9, 1e-30)):
            gap = dual(samples, loss, n) - mpmath.mpmathify(Fraction(fixed.bound(Rational(goal))))
            assert 0 <= gap < tolerance
        bound = Fraction(moved.bound(Rational(0)))
        for shifts in product([Fraction(k, 8) for k in (-12, -4, -1, 0, 1, 4, 12)], repeat=2):
            parts = list(zip(shifts, linear, quadratic, strict=True))
            entries = [n[i] + sum(d * u[i] + d * d * v[i] for d, u, v in parts) for i in range(ROWS)]
            excess = Fraction(str(dual(samples, loss, entries))) - bound
            assert excess >= 0
            cell = moved.narrowed(((-2, 2), (-2, 2)), Rational(excess))
            assert all(low <= shift <= high for shift, (low, high) in zip(shifts, cell, strict=True))


def near_zero(*motions, located=None, clusters=None, **problem):
    """The best fit to 1, 4, 1 with |rate| ≤ 1/100 is their mean."""
    data = {"matrix": [[1], [4], [1]], "times": [-1, 0, 1], "rates": [["-1/100", "1/100"]]}
    claim = {"lower": "2.449", "upper": "2.4494898"} | ({"located": [[located]]} if located else {})
    rank = 2 if problem.get("rank") == 2 else 1
    return rising(
        problem=data | problem,
        claim=claim,
        witness={"rates": [0] * rank, "terms": [term(2)], "offset": 0 if problem.get("offset") else None},
        proof={"hints": [hint(-1, 2, -1, moving=motions)], "tree": leaf(0, clusters=clusters)},
    )


GOOD = moving(0, [0, 0, 0], ["1/4"] * 3, radius="1/100")


def test_a_moving_hint_locates_as_closely_as_its_growth_allows():
    # The loss is at least 6 + 3·rate², and upper² is 6 + 2.8e-7.
    assert "has its rates in [-0.00031, 0.00031]" in verify(
        near_zero(GOOD, located={"lower": "-0.00031", "upper": "0.00031"})
    )
    rejected(near_zero(GOOD, located={"lower": "-0.0003", "upper": "0.00031"}), "outside the boxes")
    rejected(near_zero(GOOD, located={"lower": "-0.00031", "upper": "0.0003"}), "outside the boxes")


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (near_zero(GOOD | {"quadratic": vector(1, 1, 1)}), "not proved to have its sign"),
        (near_zero(GOOD | {"linear": vector(-1, 0, 1)}), "not proved to have its sign"),
        (near_zero(GOOD | {"linear": vector(0, "1/4", 0)}), "lower bound fails"),
        (near_zero(GOOD | {"quadratic": vector(-1, -1, -1)}), "does not grow"),
        (near_zero(GOOD | {"linear": vector(2, 0, -2)}), "does not grow"),
        (near_zero(GOOD | {"radius": "1/101"}), "exceeds a moving hint's radius"),
        (near_zero(GOOD | {"centre": "1/1000"}), "exceeds a moving hint's radius"),
        (near_zero(GOOD | {"centre": "-1/1000"}), "exceeds a moving hint's radius"),
        (near_zero(GOOD | {"radius": 0}), "positive radius"),
        (near_zero(GOOD, GOOD), "moves twice"),
        (near_zero(GOOD, rank="any"), "moving mode is out of range"),
        (near_zero(GOOD, offset=True, clusters=[[member(0)], [member("offset")]]), "must sum to 0"),
    ],
)
def test_a_false_moving_hint_is_rejected(data, reason):
    rejected(data, reason)


def test_a_moving_hint_has_no_multiplier_no_merged_mode_and_no_negative_mean():
    data = near_zero(GOOD)
    data["proof"]["hints"][0]["multiplier"] = "1"
    rejected(data, "takes no multiplier")
    data = near_zero(GOOD, rank=2, rates=[["-1/100", "1/100"]] * 2, amplitudes="any")
    data["proof"]["tree"] = leaf(0, 0, 0, 0, clusters=[[member(0, 1, nodes=[0]), member(1)]])
    rejected(data, "moving mode must be a cluster of its own")
    rejected(near_zero(GOOD, loss="poisson"), "moving hint is too negative")


def test_a_hint_moves_with_the_rate_of_its_own_mode_alone():
    data = near_zero(GOOD, rank=2, rates=[["-1/100", "1/100"]] * 2, clusters=[[member(0)], [member(1)]])
    rejected(data, "not proved to have its sign")


def test_the_minorant_for_counts_holds_at_the_far_end_of_a_move():
    samples, rows = random_problem(random.Random(0), "poisson")
    slopes, curvatures = rows.minorant([[0] * ROWS, [-9] * ROWS], Rational(1, 10))
    change = (-1.8 * sum(slopes) - 0.81 * sum(curvatures)) / 2 ** int(rows.bits)
    assert dual(samples, "poisson", [-0.9] * ROWS) >= dual(samples, "poisson", [0] * ROWS) + change
