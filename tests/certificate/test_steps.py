"""Each step of the checker has a false claim that it rejects, and that passes once the step is gone."""

from fractions import Fraction

import pytest

from proofs_checks.certificate import Rejected, claim, problem, rule_table, verify
from proofs_checks.certificate.core import reading, taylor
from proofs_checks.certificate.rules import barrier, frobenius, line, one_mode, plane, resultant
from proofs_checks.certificate.rules import spectral as spectral_module
from tests.certificate.forging import NONE, forged, is_false, sample, spectral

PROVING = (
    claim,
    problem,
    rule_table,
    one_mode,
    taylor,
    line,
    barrier,
    plane,
    resultant,
    frobenius,
    spectral_module,
)
IDENTITY, CORNER = [[1, 0], [0, 1]], [[0, 0], [0, 1]]
EIGHTHS = [Fraction(k, 8) for k in range(-32, 33)]


def switch_off(monkeypatch, reason):
    """Let the checks pass whose reason holds this text."""
    require = reading.require
    for module in (reading, *PROVING):
        monkeypatch.setattr(module, "require", lambda holds, why: reason in why or require(holds, why))


def eliminated(factors, cuts):
    """The series 2, 1 has error 0. At lower = 0.4, R is (24x - 7)(4x - 3), and G < 0 between its roots."""
    listed = [{"coefficients": coefficients, "power": power} for coefficients, power in factors]
    proof = {"method": "resultant", "factors": listed, "cuts": cuts}
    return forged([[2], [1]], "0.4", 9, proof, field="complex")


TRUE_FACTOR = ([21, -100, 96], 1)
ROOTLESS = ([21, -100, 1096, 0, -2000, 0, 1000], 1)  # R + 1000·(x³ - x)², which is R at x = -1, 0, 1.
UNIT = [1, 0, 1, 0, -2, 0, 1]  # 1 + (x³ - x)²


def resolvent(matrix, lower, direction, inverse, scale):
    rows = {"direction": direction, "inverse": inverse, "scale": scale}
    return spectral(matrix, lower, 9, {"method": "resolvent", "rows": rows, "columns": None, "near": []})


def eckart_young(matrix, lower, vectors):
    return spectral(matrix, lower, 9, {"method": "eckart-young", "vectors": vectors})


def lowered(name):
    """A sample whose upper bound is its lower one."""
    return sample(name, claim={"upper": sample(name)["claim"]["lower"]})


def raised(name):
    return sample(name, claim={"lower": sample(name)["claim"]["upper"]})


def located_row():
    data = forged(
        [[4, 2, 1]], 0, 9, NONE, structure="toeplitz", rank=1, offset=False, positive=False, times=None
    )
    data["claim"]["located"] = [{"centre": "2", "radius": "0"}]
    return data | {"format": "hankel-exact/certificate/2"}


FALSE_CLAIMS = [
    ("0 <= lower <= upper", forged(IDENTITY, 0, -9, NONE)),
    (
        "the witness of a real problem must be real",
        forged([[1, [0, 1]], [[0, 1], -1]], 0, 0, NONE, z=[0, 1], amplitude=1),
    ),
    (
        "the witness of a real problem must be real",
        forged([[[0, 1], 0], [0, 0]], 0, 0, NONE, amplitude=[0, 1]),
    ),
    *(
        ("the witness's error exceeds upper", lowered(name))
        for name in ("line", "line-series", "line-weighted-toeplitz", "majorant", "plane", "resultant")
    ),
    ("the witness's error exceeds upper", sample("none", problem={"structure": "toeplitz"})),
    ("a lower bound above zero needs a proof", forged(CORNER, 1, 9, NONE)),
    ("proves no problem in the complex field", sample("line", problem={"field": "complex"})),
    (
        "the lower bound fails at infinity",
        forged(
            [[1], [0]],
            2,
            9,
            {"method": "resultant", "factors": [{"coefficients": [4, 0, 3], "power": 1}], "cuts": [0]},
            field="complex",
        ),
    ),
    ("a factor or power is improper", eliminated([ROOTLESS, (UNIT, -1)], EIGHTHS)),
    ("the factors have too high a degree", eliminated([ROOTLESS], EIGHTHS)),
    ("the factors do not multiply to the resultant", eliminated([], [0])),
    ("the factors do not multiply to the resultant", eliminated([([21, 0, 96], 1)], [0])),
    ("a cut is a root", eliminated([TRUE_FACTOR], [0, "7/24", "3/4", 1])),
    ("the cuts are not shown to enclose", eliminated([TRUE_FACTOR], [0])),
    ("the cuts are not shown to enclose", eliminated([TRUE_FACTOR], [1])),
    ("the cuts are not shown to separate", eliminated([TRUE_FACTOR], [0, 1])),
    ("scale must be positive", spectral(IDENTITY, 0, 0, NONE, scale=0)),
    # Rounded down, the witness 1, 3/2, 9/4 is the matrix itself.
    ("rounding the witness may cost more", spectral([[1, 1], [1, 2]], 0, 0, NONE, z="3/2", amplitude=1)),
    *(
        ("the witness's error may exceed upper", lowered(name))
        for name in ("eckart-young", "resolvent", "resolvent-symmetric")
    ),
    # Each row of E has length 2 at most: only the entries off the diagonal of EEᵀ tell.
    ("the witness's error may exceed upper", spectral([[1, -1], [1, -1]] * 4, 0, "1.5", NONE, scale=2)),
    ("a lower bound above zero needs a proof", spectral(CORNER, 1, 9, NONE)),
    ("the second singular value", raised("eckart-young")),
    ("the second singular value", eckart_young(CORNER, 2, IDENTITY)),  # K is negative definite,
    ("the second singular value", eckart_young(CORNER, "0.5", [[0, 1], [1, 3]])),  # or indefinite,
    ("the second singular value", eckart_young(CORNER, "0.5", [[0, 1], [0, 2]])),  # or the span is a line.
    ("the largest singular value", resolvent(CORNER, 2, [0, 1], [[-3, 0], [0, -4]], 12)),
    ("the largest singular value", resolvent(CORNER, 2, [0, 0], [[-3, 0], [0, -4]], 12)),
    ("the approximate inverse is too poor", resolvent(CORNER, "0.5", [0, 1], [[-9, 0], [0, -9]], 1)),
    ("the approximate inverse is too poor", resolvent(CORNER, "0.5", [0, 1], [[-9, 0], [0, -9]], -1)),
]

# Problems that the solver refuses too. The first has σ₁ = 1, so its claim is false.
UNSUPPORTED = [
    ("must be real and have no weights", spectral([[1, 0], [0, [0, 1]]], 0, 0, NONE, amplitude=1)),
    ("a weight is negative", forged(IDENTITY, 0, 0, NONE, weights=[[1, 1], [1, -1]])),
    ("the weights must have the matrix's shape", forged(CORNER, 0, 9, NONE, weights=[[1, 1]] * 3)),
    ("must be real and have no weights", sample("resolvent", problem={"weights": [["1", "0"]] * 3})),
]

# Without one of these a later step still refuses, or the arithmetic cannot go on.
GUARDS = [
    ("all weights are zero", forged(IDENTITY, 1, 9, {"method": "line", "near": []}, weights=[[0, 0]] * 2)),
    (
        "the lower bound is not below the norm",
        forged(IDENTITY, 2, 9, {"method": "plane", "near": [], "cells": 99}, field="complex"),
    ),
    ("the border must be positive", sample("plane", proof={"border": "0"})),
    ("the cuts must be given in increasing order", eliminated([TRUE_FACTOR], [0, 1, "1/2", 2])),
    ("the cuts must be given in increasing order", eliminated([TRUE_FACTOR], [])),
    ("a factor or power is improper", eliminated([TRUE_FACTOR, ([2], 10**30)], [0])),
    ("a factor or power is improper", eliminated([([21, -100, 96, 0], 1)], [0])),
    (
        "a resolvent proof needs rows or columns",
        spectral(CORNER, 1, 9, {"method": "resolvent", "rows": None, "columns": None, "near": []}),
    ),
    ("proves no problem in the complex field", sample("resolvent-symmetric", problem={"field": "complex"})),
    ("a Toeplitz row cannot be located", located_row()),
    ("inverse must have 2 items", resolvent(CORNER, "0.5", [0, 1], [[-1]], 1)),
    ("proof must be an object", forged(CORNER, 1, 9, [])),
    ("the lower proof must be an object", spectral(CORNER, 1, 9, [])),
    ("reversed must be true or false", forged(CORNER, 0, 0, NONE, amplitude=1, is_reversed="false")),
]


def tiny_failure(method):
    """The identity has the error 1, at every real z."""
    proof = {"method": method, "near": []}
    return forged(IDENTITY, "1." + "0" * 39 + "1", 9, proof, field="real" if method == "line" else "complex")


def thin_spike(method, z, *, is_reversed=False):
    """A series that is exactly z^k, claimed to have the error 1e-12: false only very close to one point."""
    series = [[z**k] for k in range(4)][:: -1 if is_reversed else 1]
    proof = {"method": method, "near": []} | ({"cells": 2000} if method == "plane" else {})
    return forged(series, "1e-12", 99, proof, field="real" if method == "line" else "complex")


# A covering ends only when it is complete, so its checks can only be removed together with it.
COVERINGS = [
    *((frobenius, "cover_line", raised(name)) for name in ("line", "line-series", "line-weighted-toeplitz")),
    (frobenius, "cover_line", raised("majorant")),
    (frobenius, "cover_plane", raised("plane")),
    (resultant, "cover_line", eliminated([TRUE_FACTOR], [0, "1/2", 1])),
    (spectral_module, "cover_line", resolvent(CORNER, "0.5", [0, 1], [[-300, 0], [0, 100]], 300)),
    (frobenius, "cover_line", tiny_failure("line")),
    (frobenius, "cover_line", tiny_failure("majorant")),
    *(
        (
            frobenius,
            "cover_plane" if method == "plane" else "cover_line",
            thin_spike(method, z, is_reversed=far),
        )
        for method in ("line", "majorant", "plane")
        for z in (Fraction(0), Fraction(-1, 3), Fraction(1), Fraction(-1))
        for far in (False, True)
    ),
]
COVERING_REASONS = ["the lower bound fails at a", "the lower bound could not be proved on"]


def cases(table):
    return pytest.mark.parametrize(("reason", "data"), table, ids=[reason for reason, _ in table])


@cases(FALSE_CLAIMS)
def test_the_forged_claims_are_false(reason, data):
    assert is_false(data)


@cases(FALSE_CLAIMS + UNSUPPORTED)
def test_one_step_alone_stops_the_forgery(monkeypatch, reason, data):
    with pytest.raises(Rejected, match=reason):
        verify(data)
    switch_off(monkeypatch, reason)
    assert verify(data).lower == Fraction(data["claim"]["lower"])


@cases(GUARDS)
def test_guard(reason, data):
    with pytest.raises(Rejected, match=reason):
        verify(data)


@pytest.mark.parametrize(("module", "covering", "data"), COVERINGS)
def test_the_covering_alone_stops_the_forgery(monkeypatch, module, covering, data):
    assert is_false(data)
    with pytest.raises(Rejected, match="|".join(COVERING_REASONS)):
        verify(data)
    monkeypatch.setattr(module, covering, lambda *_: None)
    assert verify(data).lower == Fraction(data["claim"]["lower"])


@pytest.mark.parametrize("data", [thin_spike("line", Fraction(-1, 3)), raised("line"), raised("plane")])
def test_a_covering_does_not_rest_on_finding_a_bad_point(monkeypatch, data):
    switch_off(monkeypatch, "the lower bound fails at a")
    if "cells" in data["proof"]:
        data["proof"]["cells"] = "600"
    with pytest.raises(Rejected, match="could not be proved"):
        verify(data)


@pytest.mark.parametrize("border", ["3/2", "2/3", "1/3"])
def test_the_border_changes_no_verdict(border):
    assert verify(sample("plane", proof={"border": border})) == verify(sample("plane"))
    spikes = [
        thin_spike("plane", Fraction(border) * k, is_reversed=far) for k in (0, -1, 2) for far in (0, 1)
    ]
    for data in (raised("plane"), *spikes):
        data["proof"]["border"] = border
        with pytest.raises(Rejected, match="|".join(COVERING_REASONS)):
            verify(data)


def test_expansion_is_refused_where_its_error_bound_ends():
    expander = taylor.Expander([1] * 8)
    assert expander.at((2, 0, 1), range(1), 0, 10) == [(255 << 10, 0)]
    with pytest.raises(Rejected, match="a point is too far out"):
        expander.at((2000, 1, 1000), range(1), 0, 10)
