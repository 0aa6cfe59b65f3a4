"""Certificates of the wider models, changed so that they no longer prove their claim."""

import copy
import json
import random
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import hankel_exact as he
from hankel_exact.numbers.decimals import decimal_text
from proofs_checks.certificate import Rejected, verify
from tests.support import scaled

Y = [9, 6, 5, 2, 3, 1, 2, 0, 1]
PROBLEMS = {
    "cones": (Y, {"rank": 2}),
    "cones-gap": ([9, 6, 5, 2, None, 1, 2, 0, 1], {"rank": 2, "offset": True}),
    "cones-complex": ([9, 6j, -5, 2, 3], {"offset": True}),
    "kernel": ([0, 1, 1, 2, 3, 5, 8], {"rank": 2}),
    "windows": (np.arange(60) ** 3 % 61 - 30, {"rank": 10}),
    "rates": (Y, {"offset": True}),
    "rates-times": (Y[:5], {"times": ["0", "1", "3", "7.001", "8.3"], "offset": True}),
    "rates-end": ([5, 0, 0, 1], {"positive": True}),
}
LOCATED = [name for name in PROBLEMS if name != "windows"]
INEXACT = [name for name in PROBLEMS if name != "kernel"]


@cache
def _solved(name, locate):
    samples, options = PROBLEMS[name]
    return he.fit_exponential(samples, digits=6, **options).certificate(locate=locate)


def honest(name, locate=False):
    return copy.deepcopy(_solved(name, locate))


def rejects(data, reason=None):
    with pytest.raises(Rejected, match=reason):
        verify(data)


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("samples").glob("certificate*")), ids=lambda p: p.stem
)
def test_stored_certificates_of_version_2_check(path):
    data = json.loads(path.read_text())
    assert verify(data).upper == Fraction(data["claim"]["upper"]) and data["format"].endswith("/2")


@pytest.mark.parametrize("name", INEXACT)
def test_neither_bound_can_be_moved_past_the_optimum(name):
    data = honest(name)
    lower, upper = (Fraction(data["claim"][key]) for key in ("lower", "upper"))
    verify(data)
    rejects(data | {"claim": {"lower": data["claim"]["upper"], "upper": decimal_text(2 * upper, 9)}})
    rejects(data | {"claim": {"lower": "0", "upper": decimal_text(lower, 40, "down")}}, "witness")


@pytest.mark.parametrize("name", LOCATED)
@pytest.mark.parametrize("change", ["drop", "move", "shrink"])
def test_a_disc_or_interval_must_hold_its_optimum(name, change):
    data = honest(name, locate=True)
    verify(data)
    region = data["claim"]["located"][0]
    if change == "drop":
        data["claim"]["located"] = data["claim"]["located"][1:] or [
            {key: "1" if key == "radius" else "77" for key in region}
        ]
    elif "radius" in region:
        region |= {"centre": "77"} if change == "move" else {"radius": "1e-300"}
    else:
        region |= {"lower": "77", "upper": "78"} if change == "move" else {"upper": region["lower"]}
    rejects(data)


def _subtree_end(words, start=0):
    return _subtree_end(words, _subtree_end(words, start + 1)) if words[start][0] == "s" else start + 1


def test_a_tree_must_cover_every_orthant_and_no_more():
    data = honest("cones")
    words = data["proof"]["tree"].split()
    for forged, reason in [
        (words[_subtree_end(words) :], None),
        (words[:-1], "uncovered"),
        ([*words, "c000"], "goes on"),
        (["c000"] * 4, "fails at a corner"),
        (["n0"] * 4, "not in its region"),
        (["s11", *words], "no edge"),
    ]:
        data["proof"]["tree"] = " ".join(forged)
        rejects(data, reason)


def test_a_basis_and_a_frame_must_be_regular():
    data = honest("cones")
    data["proof"]["basis"][2] = data["proof"]["basis"][0]
    rejects(data, "basis is singular")
    data = honest("cones")
    frame = data["proof"]["regions"][0]["frame"]
    frame[2] = frame[1]
    rejects(data, "frame is singular")


def test_a_region_cannot_be_widened():
    data = honest("cones")
    frame = data["proof"]["regions"][0]["frame"]
    frame[1:] = [[str(1000 * int(x)) for x in row] for row in frame[1:]]
    rejects(data, "region")


def test_a_witness_of_too_high_a_rank_is_refused():
    data, better = honest("cones"), he.fit_exponential(Y, rank=3, digits=6).certificate()
    data["witness"], data["claim"] = better["witness"], {"lower": "0", "upper": better["claim"]["upper"]}
    rejects(data, "too high a rank")
    data["witness"]["recurrence"] = honest("cones")["witness"]["recurrence"]
    rejects(data, "within upper")


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("cones", {"rank": "3"}),
        ("cones", {"offset": True}),
        ("cones", {"field": "complex"}),
        ("windows", {"rank": "15"}),
        ("rates", {"rank": "2"}),
        ("rates", {"field": "complex"}),
        ("rates-end", {"positive": False}),
        ("rates-end", {"offset": True}),
    ],
)
def test_a_proof_for_a_narrower_model_is_refused(name, change):
    data = honest(name)
    data["problem"] |= change
    rejects(data)


def test_a_multiplier_must_vanish_at_a_gap():
    data = honest("cones-gap")
    vector = data["proof"]["regions"][0]["multiplier"][0]["vector"]
    vector[3] = str(int(vector[3]) + 1)
    rejects(data, "vanish at a gap")


def test_every_cell_and_tail_of_the_rates_is_needed():
    data = honest("rates-times")
    [cells] = data["proof"]["branches"]
    for forged, reason in [
        (cells[:3] + cells[6:], "uncovered"),
        (cells[:2], "past the rate 0"),
        ([], "no cell"),
    ]:
        rejects(data | {"proof": {"method": "rates", "branches": [forged]}}, reason)
    middle = [cell for cell in cells if Fraction(cell[0]) == 0]
    rejects(data | {"proof": {"method": "rates", "branches": [middle]}}, "too early|beyond the cells")
    rejects(data | {"proof": {"method": "rates", "branches": []}}, "distance to the means")


def _texts(node, path=()):
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield from _texts(node[key], (*path, key))
    elif isinstance(node, str):
        yield path


@pytest.mark.parametrize("name", INEXACT)
def test_no_damage_to_a_proof_lets_a_false_claim_pass(name):
    rng, paths = random.Random(name), list(_texts(honest(name)["proof"]))
    for _ in range(scaled(15)):
        data = honest(name)
        data["claim"]["lower"] = data["claim"]["upper"]
        for *way, last in rng.sample(paths, 2):
            node = data["proof"]
            for key in way:
                node = node[key]
            node[last] = rng.choice(
                ["0", "1", "-1", "3", "-" + node[last], node[last] + "0", node[last][:-1]]
            )
        rejects(data)
