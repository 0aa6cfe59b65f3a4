"""What is past a limit is refused before memory is spent on it; what is within one works."""

import os
import tracemalloc
from fractions import Fraction
from functools import partial
from math import inf
from pathlib import Path

import pytest

from proofs_checks.certificate import Rejected, verify
from proofs_checks.certificate.core import budget, loading, taylor
from tests.certificate.forging import NONE, forged, sample, spectral

LONG = "7" * 30_000
LINE = {"method": "line", "near": []}


def large(name, matrix, **changes):
    return sample(name, problem={"matrix": matrix, "weights": None}, **changes)


def wide_spectral(lower="0", upper="1000", scale="1", z="1"):
    """400 columns, for which the lower proof would need a 400×400 matrix."""
    return spectral([[1] * 400] * 2, lower, upper, NONE, scale=scale, z=z, amplitude=1)


PAST = {
    "characters": ("longer than", lambda: sample("line", proof={"near": ["1" * 1_000_001]})),
    "exponent": ("exponent is beyond", lambda: sample("line", claim={"upper": "1e500001"})),
    "negative exponent": ("exponent is beyond", lambda: sample("line", claim={"lower": "1e-999999999"})),
    "places": ("exponent is beyond", lambda: sample("line", claim={"lower": "0." + "1" * 500_001})),
    "long exponent": ("not a decimal", lambda: sample("line", claim={"upper": "1e" + "9" * 5000})),
    "entries": ("more than 9000000 entries", lambda: large("line", [["1"] * 3001] * 3000)),
    "denominator": (
        "matrix needs too many bits",
        lambda: large("line", [["1/" + LONG * 4] + ["1"] * 199] * 200),
    ),
    "witness": (
        "the witness needs too many bits",
        lambda: large("line", [["1"]] * 12_000, witness={"z": "1/" + LONG}),
    ),
    "claim times length": ("the proof needs", lambda: forged([[1]] * 12_000, "1e-100000", 999, LINE)),
    "entry times length": (
        "the proof needs",
        lambda: forged([[LONG * 3]] + [[1]] * 10_000, 1, "1e90001", LINE),
    ),
    "spectral side": ("at most 400 rows", lambda: spectral([[1] * 401] * 2, 0, 99, NONE)),
    "spectral scale": ("the upper proof needs", lambda: wide_spectral(scale=LONG)),
    "spectral powers": ("the upper proof needs", lambda: wide_spectral(z=LONG[:300])),
    "spectral claim": ("the lower proof needs", lambda: wide_spectral(lower="1e-30000")),
    "antidiagonals": ("2 to 13", lambda: large("resultant", [["0"]] * 14, claim={"upper": "9"})),
    "one antidiagonal": ("2 to 13", lambda: large("resultant", [["0"]], claim={"upper": "9"})),
    "power": (
        "too high a degree",
        lambda: sample("resultant", proof={"factors": [{"coefficients": ["2", "1"], "power": LONG}]}),
    ),
    "border": (
        "the border needs too many bits",
        lambda: forged(
            [[0]] * 2000, 0, 9, {"method": "plane", "near": [], "cells": 9, "border": LONG}, field="complex"
        ),
    ),
    "border times hints": (
        "the border needs too many bits",
        lambda: sample("plane", proof={"border": LONG * 4, "near": ["1"] * 12_000}),
    ),
    "cells": ("could not be proved", lambda: sample("plane", proof={"cells": "-" + LONG})),
}


def peak_of_refusal(reason, function, argument):
    tracemalloc.start()
    try:
        with pytest.raises(Rejected, match=reason):
            function(argument)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", PAST)
def test_refused_in_little_memory(name):
    reason, make = PAST[name]
    assert peak_of_refusal(reason, partial(verify, budget=inf), make()) < 10_000_000


def test_hints_do_not_each_keep_a_copy_of_the_border():
    proof = {"method": "plane", "near": [1] * 3000, "cells": 0, "border": LONG}
    data = forged([[1]], 0, 9, proof, field="complex")
    assert peak_of_refusal("could not be proved", verify, data) < 10_000_000


def test_long_cut_is_refused(monkeypatch):
    data = sample("resultant")
    monkeypatch.setattr(budget, "MAX_TOTAL_BITS", 2**20)  # The true limit needs a far larger resultant.
    verify(data)
    data["proof"]["cuts"].append(LONG)
    with pytest.raises(Rejected, match="the proof needs too many bits"):
        verify(data)


@pytest.mark.parametrize(
    "content", [b"[" * 200_000, b'{"a":' * 200_000, b"1" * 200_000, b"\xff\xfe\xfd", b""], ids=range(5)
)
def test_deep_or_broken_json(content):
    assert peak_of_refusal("not JSON", loading.parse, content) < 10_000_000


def test_deep_data():
    nested = "1"
    for _ in range(5000):
        nested = [nested, nested]
    with pytest.raises(Rejected, match="must be written as a string"):
        verify(large("line", nested))


def test_large_file_is_not_read(tmp_path):
    with (path := tmp_path / "large.json").open("wb") as file:
        file.truncate(2**29 + 1)
    assert peak_of_refusal("larger than", loading.read_bytes, path) < 10_000_000


@pytest.mark.skipif(os.name != "posix", reason="needs a device")
def test_endless_device_is_not_read_to_its_end(monkeypatch):
    monkeypatch.setattr(loading, "MAX_FILE_BYTES", 1000)
    assert peak_of_refusal("larger than", loading.read_bytes, Path("/dev/zero")) < 10_000_000


@pytest.mark.parametrize("name", ["line", "majorant", "plane", "resolvent"])
def test_far_and_long_hints_never_reach_the_arithmetic(monkeypatch, name):
    data, expand, lengths = sample(name), taylor.Expander.at, []

    def watched(self, z, *more):
        lengths.extend(part.bit_length() for part in z)
        return expand(self, z, *more)

    monkeypatch.setattr(taylor.Expander, "at", watched)
    hints = [LONG, "-1/" + LONG, f"{LONG}/1{LONG}", "3", "-1"]
    data["proof"].get("lower", data["proof"])["near"] += hints + [[LONG, "1"], hints[1:3]] * (name == "plane")
    assert verify(data).lower == Fraction(data["claim"]["lower"])
    assert max(lengths) < 2000


def test_zeros_take_no_room():
    matrix = [["1/" + LONG * 4] + [0] * 199] + [[0] * 200] * 199
    assert verify(forged(matrix, 0, 0, NONE, amplitude=matrix[0][0])).upper == 0


@pytest.mark.parametrize("norm", ["frobenius", "spectral"])
def test_numbers_over_4300_digits(norm):
    """diag(2x, -x) has the error x in both norms."""
    x = 10**4400 + 1

    def claim(lower, upper):
        if norm == "frobenius":
            return forged([[2 * x, 0], [0, -x]], lower, upper, LINE, amplitude=2 * x)
        proof = {"method": "eckart-young", "vectors": [[1, 0], [0, 1]]}
        return spectral([[2 * x, 0], [0, -x]], lower, upper, proof, amplitude=2 * x)

    proved = verify(claim(x - 1, x))
    assert (proved.lower, proved.upper) == (x - 1, x)
    assert len(repr(proved)) > 8800
    for false in (claim(x - 1, x - 1), claim(x + 1, x + 1)):
        with pytest.raises(Rejected):
            verify(false)
