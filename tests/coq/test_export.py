"""What the exporter writes and refuses. None of this needs Coq."""

import copy
import json
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import hankel_exact as he
from proofs_checks import coq
from proofs_checks.certificate import OverBudget, Rejected, verify
from proofs_checks.coq import running, sources
from tests.coq.problems import SOLVES, TOEPLITZ, WEIGHTS, certificate
from tests.support import EXAMPLE_4_10

SAMPLES = Path(__file__).parent.parent / "certificate" / "samples"


@pytest.mark.parametrize("name", SOLVES)
def test_the_bounds_enclose_the_claim_closely_and_the_files_are_data(name, tmp_path):
    done, proved = coq.export(certificate(name), tmp_path), verify(certificate(name))
    lower, upper = Fraction(done.lower), Fraction(done.upper)
    assert lower <= proved.lower <= proved.upper <= upper
    assert upper - lower <= (proved.upper * Fraction(3, 10**11) or Fraction(1, 10**20))
    problem = running.read_sources(tmp_path)["Problem.v"]
    assert list(map(Fraction, re.findall(r": Q := (.*)\.", problem))) == [lower, upper]


def test_the_problem_is_written_as_the_user_gave_it(tmp_path):
    coq.export(certificate("weighted Toeplitz"), tmp_path)
    text = (tmp_path / "Problem.v").read_text()
    rows = [
        row.split(";") for row in re.findall(r"\[([^][]+)\]", re.sub("[ ()]", "", text).replace("#", "/"))
    ]
    assert [list(map(Fraction, row)) for row in rows] == [list(map(Fraction, r)) for r in TOEPLITZ + WEIGHTS]
    assert "structure := Toeplitz;\n  rank := 1;\n  offset := false;" in text


def test_digits(tmp_path):
    done = coq.export(certificate("rank 1"), tmp_path, digits=20)
    assert (done.lower, done.upper) == (Decimal("4.5685098627203016201"), Decimal("4.5685098627203016202"))
    short = he.approximate(EXAMPLE_4_10, digits=3).certificate()
    done = coq.export(short, tmp_path)
    assert {"lower": str(done.lower), "upper": str(done.upper)} == short["claim"]


@pytest.mark.parametrize("name", ["line", "none"])
def test_stored_certificates_of_version_1(name, tmp_path):
    data = json.loads((SAMPLES / f"{name}.json").read_text())
    assert data["format"].endswith("/1")
    done = coq.export(data, tmp_path)
    assert float(done.upper) == pytest.approx(float(data["claim"]["upper"]), rel=1e-10)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"norm": "spectral"}, "the spectral norm"),
        ({"field": "complex"}, "the complex field"),
        ({"matrix": [[["1", "1"]], ["2"], ["3"]]}, "complex entries"),
        ({"weights": [["1"], ["0"], ["1"]]}, "gaps"),
        ({"times": ["0", "1", "3"]}, "times off a grid"),
        ({"positive": True}, "z >= 0"),
        ({"matrix": [["1"]] * 2049}, "more than 2048 samples"),
        ({"rank": "2049"}, "a rank above 2048"),
        ({"matrix": {"shape": ["501", "500"], "antidiagonals": ["1"] * 1000}}, "more than 250000 entries"),
        ({"matrix": [["1"], ["2"], ["9" * 2001]]}, "more than 2000 digits"),
    ],
)
def test_out_of_scope(change, reason, tmp_path):
    data = copy.deepcopy(certificate("rank 2"))
    data["problem"] |= {"matrix": [["1"], ["2"], ["3"]], "rank": "1"} | change
    with pytest.raises(coq.OutOfScope, match=reason):
        coq.export(data, tmp_path / "proof")
    assert not (tmp_path / "proof").exists()


@pytest.mark.parametrize("name", ["rank 1", "rank 2"])
def test_a_claim_that_is_false_only_in_a_far_digit_is_not_exported(name, tmp_path):
    data = copy.deepcopy(certificate(name))
    data["claim"]["lower"] = data["claim"]["upper"]
    with pytest.raises(Rejected):
        coq.export(data, tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_budget_bounds_the_cells(tmp_path):
    with pytest.raises(OverBudget, match="cells do not suffice"):
        coq.export(certificate("rank 1"), tmp_path, budget=1e-4)


def test_only_an_earlier_export_is_overwritten(folder, tmp_path):
    (folder / "notes.txt").write_text("mine")
    coq.export(certificate("rank 2"), folder)
    assert "rank := 2" in (folder / "Problem.v").read_text() and (folder / "notes.txt").read_text() == "mine"
    (tmp_path / "Main.v").write_text("mine")
    with pytest.raises(FileExistsError, match="not from an earlier export"):
        coq.export(certificate("rank 1"), tmp_path)
    assert (tmp_path / "Main.v").read_text() == "mine" and not (tmp_path / "Problem.v").exists()


def test_the_library_assumes_nothing_and_is_all_exported():
    library = Path(coq.__file__).parent / "library"
    assert {path.name for path in library.iterdir()} == {*sources.LIBRARY, "Main.v"}
    for path in library.iterdir():
        assert not re.search(r"\b(Admit\w*|admit|Axioms?|Parameters?|Conjecture|Unset)\b", path.read_text())
