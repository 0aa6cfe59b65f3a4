"""Guards of the wider rules: each refuses, by its own reason, an honest certificate with one change."""

import pytest

import hankel_exact as he
from proofs_checks.certificate import verify
from tests.models.test_forgeries import honest, rejects

CHANGES = [
    ("cones", "proof.tree", 7, "the tree must be text"),
    ("cones", "proof.tree", "x1", "an unknown word"),
    ("cones", "proof.tree", "s01 " * 2001, "the tree is deeper than"),
    ("cones", "proof.bits", "0", "bits must be positive"),
    ("cones", "proof.regions.0.multiplier.0.monomial", ["3"], "a monomial is out of range"),
    ("cones", "proof.regions.0.multiplier.0.vector", ["1"], "a multiplier has the wrong length"),
    ("cones", "proof.regions.0.scale", "0", "not proved to grow"),
    ("cones", "witness.recurrence", ["0", "0", "0"], "the recurrence is zero"),
    ("cones located", "proof.regions.0.discs", ["0", "9"], "a region names no disc"),
    ("cones located", "proof.regions.0.discs", ["0", "0"], "two discs of one optimum overlap"),
    ("cones located", "proof.regions.0.discs", ["0"], "a z outside the discs"),
    ("kernel located", "claim.upper", "9", "the windows are not shown to fix the recurrence"),
    ("windows", "proof.threshold", "-1", "the windows are out of range"),
    ("windows", "proof.threshold", "0", "the vectors are not shown to bound the windows"),
    ("windows", "proof.threshold", "1" + "0" * 40, "the windows do not give the bound"),
    ("rates", "proof.branches", [[]], "each sign of z needs its branch"),
    ("rates", "witness.cell.2", "2", "a cell is out of range"),
    ("rates", "witness.cell", ["0", "1", "3", "64"], "a cell about the rate 0 is too wide"),
    ("rates located", "claim.upper", "99", "any rate reaches this error"),
    ("rates located", "claim.located.0.centre", "77", "outside the discs or intervals"),
    ("rates located", "claim.located", [], "located must list 1 to"),
    ("rates located", "claim.located.0.radius", "-1", "a radius is negative"),
    ("rates-times located", "claim.located.0.lower", "77", "an interval ends before it starts"),
    ("rates-times", "problem.rank", "2", "times and positive need the rank 1"),
    ("rates-times", "problem.matrix.shape", ["1", "5"], "times need a matrix of one column"),
    ("rates", "proof.branches.0", [["-9", "8", "3", "64"]], "the lower bound fails in a cell"),
    ("cones located", "proof.method", "windows", "the method windows cannot locate"),
    ("cones", "format", "hankel-exact/certificate/0", "the format is not"),
    ("cones", "problem.rank", "0", "the rank must be from 1 to"),
    ("cones", "problem.rank", "4/2", "an integer is expected, not a fraction"),
    ("cones", "problem.rank", 2, "a number must be written as a string"),
    ("cones", "problem.rank", "9", "the series is too short for a recurrence"),
    ("cones", "problem.matrix", [], "matrix is empty"),
    ("cones", "problem.matrix.antidiagonals.0", "9/0", "a denominator is zero"),
    ("cones", "proof.method", "guess", "method must be one of"),
    ("cones", "proof.note", "", "proof must hold exactly"),
    ("cones", "proof.regions", {}, "regions must be a list"),
    ("cones", "claim", {"lower": "9", "upper": "9"}, "the lower bound fails in a region"),
    ("windows", "proof", {"method": "means"}, "the lower bound exceeds the distance to the means"),
    ("windows", "proof.vectors", [["0"]] * 61, "no window is free of gaps"),
]


@pytest.mark.parametrize(("name", "path", "value", "reason"), CHANGES, ids=[row[3] for row in CHANGES])
def test_one_change_meets_its_own_guard(name, path, value, reason):
    node = data = honest(name.split()[0], locate=name.endswith("located"))
    *way, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in way:
        node = node[key]
    node[last] = value
    rejects(data, reason)


@pytest.mark.parametrize("name", ["cones", "kernel", "windows"])
def test_no_recurrence_bounds_a_rank_that_every_matrix_has(name):
    data = he.approximate([[1, 2], [3, 5]], rank=2, digits=6).certificate()
    data["proof"] = honest(name, locate=name == "kernel")["proof"]
    rejects(data, "every Hankel matrix has this rank")


def test_the_first_time_must_outweigh_the_others_beyond_the_cells():
    data = honest("rates")
    data["claim"]["lower"], data["proof"]["branches"][0] = "0", [["0", "1/" + "9" * 30, "8", "64"]]
    rejects(data, "the cells end too early")


def of_zeros(rank, proof, weights=None):
    """The zero sequence is its own witness, at any rank."""
    data = honest("cones")
    data["problem"] |= {"rank": str(rank), "matrix": [["0"]] * 13, "weights": weights}
    data["witness"] = {"recurrence": ["1"] + ["0"] * rank, "sequence": ["0"] * 13}
    return data | {"claim": {"lower": "0", "upper": "0"}, "proof": proof}


def test_cells_have_few_corners():
    basis = [[str(int(j == k)) for j in range(6)] for k in range(6)]
    proof = {"method": "cones", "basis": basis, "bits": "8", "regions": [], "tree": "p1 " * 32, "fill": []}
    rejects(of_zeros(5, proof), "too many corners for a multiplier of this kind")
    rejects(of_zeros(10, proof), "a cell may have 10 corners at most")


def test_the_kernel_needs_a_window_without_a_gap():
    rejects(of_zeros(2, {"method": "kernel", "bits": "8"}, [["1"], ["0"]] * 6 + [["1"]]), "no window is free")


def test_windows_that_add_nothing_still_prove_the_bound_zero():
    data = honest("windows")
    data["proof"]["threshold"], data["claim"]["lower"] = "1" + "0" * 40, "0"
    assert verify(data).lower == 0
