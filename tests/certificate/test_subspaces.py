"""The rule for the spectral norm in either field: forgeries."""

import copy
import json
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import hankel_exact as he
from hankel_exact.numbers.decimals import decimal_text
from proofs_checks.certificate import Rejected, verify
from proofs_checks.certificate.rules import barrier, one_mode
from proofs_checks.certificate.rules.subspaces import barriers, rule
from tests.certificate.forging import texts

MATRICES = {
    "crossing": [[3, 1j, -2], [1, 2 - 1j, 1], [2j, -1, 1]],
    "pair": [[1, 2, -3], [3, 1, 0], [-1, 2, 4], [0, -3, 1]],
    "floor": [[3, 1j, 2], [1j, -1, 1], [2, 1, 2j]],
    "hankel": [[4, 2j, 1, -1], [2j, 1, -1, 3], [1, -1, 3, 1j]],
    "infinity": [[1, 0, 0], [0, 2j, 0], [0, 0, 3]],
}


@cache
def _honest(name, locate):
    return he.approximate(MATRICES[name], norm="spectral", field="complex", digits=6).certificate(locate)


def honest(name, locate=False):
    return copy.deepcopy(_honest(name, locate))


def forged(
    matrix, lower, upper, rows=None, *, scale=1, z=0, amplitude=0, located=None, weights=None, places=40
):
    vectors = [{"re": vector, "im": None} for vector in rows or ()]
    cover = None if rows is None else {"rows": vectors, "columns": [], "near": [], "places": places}
    model = {"rank": 1, "offset": False, "positive": False, "times": None, "weights": weights}
    return texts(
        {
            "format": "hankel-exact/certificate/2",
            "problem": {"norm": "spectral", "field": "complex", "structure": "hankel", "matrix": matrix}
            | model,
            "claim": {"lower": lower, "upper": upper} | ({"located": located} if located else {}),
            "witness": {"z": z, "amplitude": amplitude, "reversed": False},
            "proof": {"method": "subspaces", "scale": scale, "lower": cover, "outside": None},
        }
    )


def test_the_stored_sample_opens():
    proved = verify(
        json.loads((Path(__file__).with_name("samples") / "version-2" / "subspaces.json").read_text())
    )
    assert (proved.norm, proved.field, len(proved.located)) == ("spectral", "complex", 1)


@pytest.mark.parametrize("name", ["crossing", "floor", "hankel", "infinity"])
def test_bounds_just_past_the_optimum_are_rejected(name):
    lower, upper = (Fraction(honest(name)["claim"][end]) for end in ("lower", "upper"))
    assert verify(honest(name)).lower == lower
    for wrong in (lower, upper):
        data = honest(name)
        data["claim"] = dict.fromkeys(("lower", "upper"), decimal_text(wrong, 30))
        with pytest.raises(Rejected, match="witness" if wrong == lower else "fails at a point"):
            verify(data)


@pytest.mark.parametrize("name", ["pair", "floor", "infinity"])
@pytest.mark.parametrize("change", ["drop", "move", "shrink"])
def test_an_optimum_outside_the_discs_is_rejected(name, change):
    data = honest(name, locate=True)
    disc = data["claim"]["located"][0]
    if change == "drop":
        data["claim"]["located"][0] = {"centre": "77", "radius": "1e-9"}
    elif disc["centre"] == "inf":
        disc |= {"centre": "1e9", "radius": "1e8"} if change == "move" else {"radius": "0"}
    elif change == "move":
        real, imag = disc["centre"] if isinstance(disc["centre"], list) else (disc["centre"], "0")
        disc["centre"] = [decimal_text(Fraction(real) + 2 * Fraction(disc["radius"]), 20), imag]
    else:
        disc["radius"] = "1e-14"
    with pytest.raises(Rejected, match="fails at a point"):
        verify(data)


def test_a_real_proof_does_not_pass_for_the_plane():
    real = he.approximate(MATRICES["pair"], norm="spectral", digits=6).certificate(locate=True)
    assert Fraction(honest("pair")["claim"]["upper"]) < verify(real).lower
    real["problem"]["field"] = "complex"
    with pytest.raises(Rejected, match=r"the lower bound (fails at|could not)"):
        verify(real)


def test_the_hints_cannot_help_a_false_claim(monkeypatch):
    data = honest("crossing")
    data["claim"] = dict.fromkeys(
        ("lower", "upper"), decimal_text(Fraction(data["claim"]["upper"]) * 101 / 100, 9)
    )
    monkeypatch.setattr(barrier, "mixtures", lambda *_: [(-1, -1, 0), (0, 0, 0), (0, 0, -1), (1, -1, 1)])
    with pytest.raises(Rejected, match="fails at a point"):
        verify(data)


CORNER, EXACT = [[0, 0], [0, 1]], [[1, 2], [2, 4]]
FALSE_CLAIMS = {
    "a lower bound above zero needs a proof": forged(CORNER, 1, 9),
    "the discs need a proof": forged(CORNER, 0, 9, located=[{"centre": 0, "radius": 1}]),
    "the largest singular value is not shown": forged([[4, 0], [0, 1]], 2, 9, [[0, 1], [1, 0]]),
    "has no weights": forged(EXACT, 0, 0, z=2, amplitude=1, weights=[[1, 2], [1, 1]]),
    "scale must be positive": forged([[1, 0], [0, 1]], 0, 0, scale=0),
    "rounding the witness may cost more": forged([[1, 1], [1, 2]], 0, 0, z="3/2", amplitude=1),
}


@pytest.mark.parametrize("reason", FALSE_CLAIMS)
def test_one_step_alone_stops_the_forgery(monkeypatch, reason):
    with pytest.raises(Rejected, match=reason):
        verify(FALSE_CLAIMS[reason])
    require = rule.require
    for module in (barriers, rule, one_mode):
        monkeypatch.setattr(module, "require", lambda holds, why: reason in why or require(holds, why))
    verify(FALSE_CLAIMS[reason])


@pytest.mark.parametrize(
    ("reason", "data"),
    [
        ("not shown to exceed", forged(EXACT, 1, 9, [[1, 2], [1, 2]])),
        ("neither above nor below", forged(EXACT, 1, 9, [[1, 2], [0, 0]])),
        ("needs rows or columns", forged(EXACT, 1, 9, [])),
        ("could not be proved", forged(EXACT, 1, 9, [[1, 2]])),
        ("places must be from 1", forged(EXACT, 1, 9, [[1, 2]], places=0)),
        ("at most 1000 rows", forged([[1] * 1001] * 2, 0, 99)),
        ("may exceed upper", forged([[1, [0, 1]], [[0, 1], -1]], 0, "1.99", scale=10**6)),
    ],
)
def test_guard(reason, data):
    with pytest.raises(Rejected, match=reason):
        verify(data)


@pytest.mark.parametrize("seed", range(6))
def test_the_upper_bound_is_the_norm(seed):
    real, imag = np.random.default_rng(seed).integers(-9, 10, (2, 3 + seed % 3, 4))
    powers = np.add.outer(np.arange(len(real)), np.arange(4))
    real, imag = (part.ravel()[powers] if seed % 2 else part for part in (real, imag))
    norm = np.linalg.norm(real + 1j * imag - (2 - 1j) * (0.5 + 0.25j) ** powers, 2)
    matrix = np.dstack([real, imag]).tolist()
    if seed % 2:
        matrix = {"shape": list(real.shape), "antidiagonals": matrix[0] + [row[-1] for row in matrix[1:]]}
    claimed = [
        forged(matrix, 0, f"{norm + shift:.12f}", scale=10**14, z=["1/2", "1/4"], amplitude=[2, -1])
        for shift in (1e-9, -1e-9)
    ]
    verify(claimed[0])
    with pytest.raises(Rejected, match="may exceed upper"):
        verify(claimed[1])
