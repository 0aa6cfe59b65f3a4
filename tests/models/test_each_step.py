"""Guards of the wider rules: each refuses, by its own reason, an honest certificate with one change."""

import pytest

import hankel_exact as he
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
    ("kernel located", "claim.upper", "9", "the windows do not fix the recurrence"),
    ("windows", "proof.threshold", "-1", "the windows are out of range"),
    ("windows", "proof.threshold", "0", "the vectors do not bound the windows"),
    ("windows", "proof.threshold", "1" + "0" * 40, "the windows do not give the bound"),
    ("rates", "proof.branches", [[]], "each sign of z needs its branch"),
    ("rates", "witness.cell.2", "2", "a cell is out of range"),
    ("rates", "witness.cell", ["0", "1", "3", "64"], "a cell about the rate 0 is too wide"),
    ("rates located", "claim.upper", "99", "any rate reaches this error"),
    ("rates located", "claim.located.0.centre", "77", "outside the places named"),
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
