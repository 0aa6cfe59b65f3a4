"""The steps that only the intervals' tree may take, on certificates small enough to be read."""

import pytest

from tests.signs.building import changed, hint, leaf, member, rejected, rising, term, verify

OUTSIDE = "may lie outside an interval"


def end(quantity, side, value, **which):
    return {"quantity": quantity, "side": side, "value": value, **which}


def with_end(claimed, node, hints=(), threshold=29, origin=0, **problem):
    """With the rate fixed at 0, the fits with a loss up to 29 are the constants from 2 to 4."""
    rank = problem.get("rank", 1)
    return rising(
        problem={"rates": [[0, 0]], "amplitudes": "any"} | problem,
        claim={"lower": 0, "intervals": {"threshold": threshold, "origin": origin, "ends": [claimed]}},
        witness={"rates": [0] * rank, "terms": [term(3)], "offset": 0 if problem.get("offset") else None},
        proof={"tree": None, "hints": hints, "intervals": {"ends": [node]}},
    )


ABOVE, BELOW = hint(-3, -1, -1, -3, 3, multiplier=5), hint(-1, 1, 1, -1, 5, multiplier=-5)


@pytest.mark.parametrize(
    ("quantity", "which", "name"),
    [("amplitude", {"mode": 0}, "amplitude 1 at the time 0"), ("curve", {"time": "7/3"}, "at the time 7/3")],
)
def test_a_multiplier_proves_an_end_and_no_more(quantity, which, name):
    def upper(value, multiplier=ABOVE):
        return with_end(end(quantity, "upper", value, **which), leaf(0, 0), [multiplier])

    def lower(value, multiplier=BELOW):
        return with_end(end(quantity, "lower", value, **which), leaf(0, 0), [multiplier])

    assert verify(upper("4.001")).endswith(f"{name} <= 4.001")
    assert verify(lower("1.999")).endswith(f"{name} >= 1.999")
    rejected(upper("3.999"), OUTSIDE)
    rejected(lower("2.001"), OUTSIDE)
    rejected(upper(1, BELOW), "multiplier has the wrong sign")
    rejected(lower(5, ABOVE), "multiplier has the wrong sign")
    rejected(upper("3.9", ABOVE | {"multiplier": 6}), "not proved to have its sign")


def test_a_multiplier_acts_at_the_stated_time():
    claimed = end("amplitude", "upper", "4.001", mode=0)
    signed = {"rates": [["-inf", 0]], "amplitudes": "positive"}
    verify(with_end(claimed, leaf(0), [ABOVE], origin=4, **signed))
    rejected(with_end(claimed, leaf(0), [ABOVE], origin=-1, **signed), "not proved to have its sign")


def test_the_offset_takes_the_multiplier_into_the_sum():
    def offset(value, vector):
        clusters = [[member(0)], [member("offset")]]
        problem = {"offset": True, "rates": [["-inf", 0]], "amplitudes": "positive"}
        return with_end(end("offset", "upper", value), leaf(0, clusters=clusters), [vector], **problem)

    assert verify(offset("4.001", ABOVE)).endswith("has the offset <= 4.001")
    rejected(offset("3.999", ABOVE), OUTSIDE)
    rejected(offset("3.999", ABOVE | {"multiplier": 6}), "must sum to 0")
    rejected(with_end(end("offset", "upper", 5), None), "has no offset")


def test_an_amplitude_beside_an_offset_needs_a_sum_of_zero_without_the_multiplier():
    node = leaf(0, 0, clusters=[[member(0)], [member("offset")]])
    rejected(with_end(end("amplitude", "upper", 5, mode=0), node, [ABOVE], offset=True), "must sum to 0")


@pytest.mark.parametrize(
    ("claimed", "amplitudes", "is_implied"),
    [
        (end("rate", "upper", 0, mode=0), "any", True),
        (end("rate", "lower", -1, mode=0), "any", True),
        (end("rate", "upper", "-0.001", mode=0), "any", False),
        (end("rate", "lower", "-0.999", mode=0), "any", False),
        (end("amplitude", "lower", 0, mode=0), "positive", True),
        (end("amplitude", "lower", "0.001", mode=0), "positive", False),
        (end("amplitude", "upper", 9, mode=0), "positive", False),
        (end("amplitude", "lower", -9, mode=0), "any", False),
        (end("offset", "lower", -9), "positive", False),
        (end("curve", "lower", -9, time=0), "positive", False),
    ],
)
def test_only_an_implied_end_needs_no_proof(claimed, amplitudes, is_implied):
    data = with_end(claimed, None, rates=[[-1, 0]], amplitudes=amplitudes, offset=True)
    if is_implied:
        verify(data)
    else:
        rejected(data, "without a proof")


def test_a_split_by_sign_settles_only_its_own_side():
    claimed = end("amplitude", "lower", 0, mode=0)
    data = with_end(claimed, {"positive": None, "negative": leaf(0)}, [hint(1, 3, 3, 1, 7)])
    verify(data)
    swapped = {"ends": [{"positive": leaf(0), "negative": None}]}
    rejected(changed(data, proof={"intervals": swapped}), "not proved to have its sign")
    rejected(with_end(claimed, {"positive": None, "negative": None}), "without a proof")


RATE = end("rate", "upper", -1, mode=0)
TWO = {"rank": 2, "rates": [[-1, 0], [-1, 0]]}
APART, MERGED = [[member(0)], [member(1)]], [[member(0, 1, nodes=[0]), member(1)]]
AMPLITUDE, NOTHING = end("amplitude", "upper", 5, mode=0), hint(0, 0, 0, 0, 0)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (with_end(RATE, {"ends": [None]}), "ends are out of place"),
        (with_end(RATE, leaf(0, 0), [ABOVE]), "multiplier is out of place"),
        (with_end(RATE, {"positive": None, "negative": None}), "split by its sign"),
        (changed(with_end(RATE, None), proof={"intervals": {"ends": []}}), "ends must have 1 items"),
        (changed(with_end(RATE, None), proof={"intervals": None}), "without a proof"),
        (with_end(RATE, leaf(0, 0), [hint(-2, 0, 0, -2, 4)], threshold=24), OUTSIDE),
        (with_end(RATE, leaf(0, 0, 0, 0, clusters=APART), [NOTHING], **TWO), "may share a rate"),
        (with_end(AMPLITUDE, leaf(0, 0, 0, 0, clusters=MERGED), [ABOVE], **TWO), "a cluster of its own"),
        (with_end(end("rate", "upper", 0, mode=1), None), "mode is out of range"),
    ],
)
def test_a_false_step_is_rejected_for_its_own_reason(data, reason):
    rejected(data, reason)


def test_the_verdict_says_that_a_free_amplitude_needs_a_simple_rate():
    data = with_end(AMPLITUDE, leaf(0, 0, 0, 0, clusters=APART), [NOTHING], threshold=-1, **TWO)
    assert verify(data).endswith("amplitude 1 at the time 0 (if its rate is simple) <= 5")


def test_a_multiplier_serves_no_other_mode_or_time():
    claimed, signed = end("amplitude", "lower", "1.999", mode=0), {"amplitudes": "positive"}
    data = with_end(claimed, leaf(0, clusters=APART), [BELOW], rank=2, rates=[[0, 0]] * 2, **signed)
    rejected(data, "not proved to have its sign")
    data = with_end(end("curve", "upper", "4.001", time=4), leaf(0), [ABOVE], rates=[["-inf", 0]], **signed)
    verify(data)
    data["claim"]["intervals"]["ends"].append(end("curve", "upper", "4.001", time=0))
    data["proof"]["intervals"]["ends"].append(leaf(0))
    rejected(data, "not proved to have its sign")
