"""Certificates that the solver wrote. They must pass in every later release, and their forgeries must not."""

from decimal import Context
from fractions import Fraction

import pytest

import hankel_exact as he
from hankel_exact.numbers.decimals import fraction_text
from proofs_checks import certificate
from tests.signs.building import FREE, SAMPLES, changed, rejected, sample
from tests.signs.test_damage import paths, replaced

NAMES = sorted(path.stem for path in SAMPLES.glob("*.json"))
WRONG_SIGN = "not proved to have its sign"


def at(data, path):
    return at(data[path[0]], path[1:]) if path else data


def nodes(data, key):
    """The paths of the main tree's nodes that have this key."""
    return [path[:-1] for path in paths(data["proof"]["tree"], ("proof", "tree")) if path[-1] == key]


@pytest.mark.parametrize("name", NAMES)
def test_a_sample_passes_with_bounds_that_cannot_be_tightened(name):
    data = sample(name)
    proved = certificate.verify(data)
    lower, upper = (Fraction(data["claim"][side]) for side in ("lower", "upper"))
    assert (proved.lower, proved.upper) == (lower, upper)
    below, above = (
        str(Context(90).divide(*x.as_integer_ratio())) for x in (2 * lower - upper, 2 * upper - lower)
    )
    rejected(changed(data, claim={"lower": above, "upper": above}), "lower bound fails")
    rejected(changed(data, claim={"lower": below, "upper": below}), "exceeds upper")


def test_no_sign_pattern_may_be_missing_or_borrowed():
    data = sample("bounded")
    for path in nodes(data, "clusters"):
        hints = at(data, path)["hints"]
        rejected(replaced(data, (*path, "hints"), hints[:-1]), "each sign pattern needs its hint")
        rejected(replaced(data, (*path, "hints"), hints[:1] * len(hints)), WRONG_SIGN)


def test_no_branch_may_be_cut_off():
    data = sample("runaway")
    splits = nodes(data, "at")
    assert splits
    for path in splits:
        for side in ("below", "above"):
            rejected(replaced(data, (*path, side), None), "left without a proof")
    for side in ("below", "above"):
        reasons = f"{WRONG_SIGN}|may share a rate|exceeds a moving"
        rejected(changed(data, proof={"tree": data["proof"]["tree"][side]}), reasons)


@pytest.mark.parametrize("bounds", [FREE, ["-inf", "0"], ["-1", "inf"]])
def test_a_proof_within_bounds_does_not_cover_a_half_line(bounds):
    rejected(changed(sample("bounded"), problem={"rates": [bounds] * 2}), f"{WRONG_SIGN}|exceeds a moving")


def test_a_proof_for_signed_amplitudes_does_not_cover_free_ones():
    data = changed(sample("signed"), problem={"amplitudes": "any"})
    rejected(data, "may share a rate")
    rejected(changed(sample("any-rank"), problem={"amplitudes": "any"}), "any with signed amplitudes")


def test_a_proof_for_a_lower_rank_does_not_cover_a_higher_one():
    data = sample("bounded")
    rates = data["witness"]["rates"]
    higher = changed(
        data, problem={"rank": 3, "rates": [[-1, 0]] * 3}, witness={"rates": [*rates, rates[-1]]}
    )
    rejected(higher, "must hold each mode once")
    rejected(changed(data, problem={"offset": True}, witness={"offset": 0}), "must hold each mode once")


def test_a_witness_must_keep_its_bounds_signs_and_points():
    rejected(changed(sample("located"), problem={"rates": [["-1.9", 0]] * 2}), "breaks its bounds")
    rejected(changed(sample("signed"), problem={"amplitudes": "negative"}), "amplitude has the wrong sign")
    rejected(changed(sample("point"), problem={"through": [["-0.1", "6.000000000001"]]}), "pass the points")


@pytest.mark.parametrize("mode", [0, 1])
@pytest.mark.parametrize("side", ["lower", "upper"])
def test_a_box_beside_the_optimum_is_rejected(mode, side):
    data = sample("located")
    [box] = data["claim"]["located"]
    box[mode] = dict.fromkeys(box[mode], box[mode][side])
    rejected(data, "outside the boxes named")


@pytest.mark.parametrize("name", ["counts", "intervals"])
def test_each_interval_is_rejected_when_it_is_too_narrow(name):
    data = changed(sample(name), claim={"lower": 0}, proof={"tree": None})
    ends = data["claim"]["intervals"]["ends"]
    assert [end["side"] for end in ends] == ["lower", "upper"] * 4
    for k, end in enumerate(ends):
        value, other = Fraction(end["value"]), Fraction(ends[k ^ 1]["value"])
        narrow = replaced(
            data, ("claim", "intervals", "ends", k, "value"), fraction_text(value + (other - value) / 50)
        )
        rejected(narrow, "outside an interval|left without a proof")
    threshold = Fraction(data["claim"]["intervals"]["threshold"]) * Fraction(11, 10)
    rejected(
        replaced(data, ("claim", "intervals", "threshold"), fraction_text(threshold)), "outside an interval"
    )


@pytest.mark.parametrize("part", ["linear", "quadratic"])
def test_a_moving_hint_fails_without_either_of_its_parts(part):
    data = sample("located")
    for hint in data["proof"]["hints"]:
        for motion in hint.get("moving", []):
            motion[part]["scale"] = "0"
    rejected(data, WRONG_SIGN if part == "linear" else "does not grow")


@pytest.mark.parametrize("options", [{"rank": 2}, {"loss": "poisson", "offset": True}])
def test_a_thousand_digits_are_checked(options):
    counts, times = [502, 341, 227, 152, 103, 69, 47, 21], [0, 3, 7, 12, 20, 31, 45, 70]
    data = he.fit_exponential(counts, times=times, rates="decaying", digits=1000, **options).certificate()
    proved = certificate.verify(data)
    assert 0 < proved.upper - proved.lower < proved.upper / 10**1000
