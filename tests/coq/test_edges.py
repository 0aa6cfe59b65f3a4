"""Problem.v must mean what it seems to say."""

import math

import pytest

from proofs_checks import coq
from proofs_checks.certificate import Rejected
from proofs_checks.coq import running
from proofs_checks.coq.running import read_sources
from tests.coq.problems import certificate
from tests.signs.building import rising

EDITS = {
    "a word is bound anew": ("this : problem", "this (true := false) : problem"),
    "a terminal hides the binding": ("this : problem", "this\n(true := false)\r               \n: problem"),
    "an entry is beyond the first row's length": ("[1; 2; 5; 2]", "[1; 2; 5; 2; 1000]"),
    "a row of weights is short": ("weights := None", "weights := Some [[1]]"),
    "two numerals are a difference": ("[1; 2; 5; 2]", "[1; 2; 5; 9 -7]"),
}


@pytest.mark.parametrize("edit", EDITS)
def test_a_problem_that_misleads_is_rejected(edit, folder):
    (old, new), problem = EDITS[edit], folder / "Problem.v"
    assert old in problem.read_text()
    problem.write_bytes(problem.read_text().replace(old, new).encode())
    with pytest.raises(Rejected, match=r"Problem\.v"):
        read_sources(folder)


def test_an_infinite_budget_lifts_the_limit(tmp_path):
    assert coq.export(certificate("rank 1"), tmp_path, budget=math.inf).cells > 0


@pytest.mark.parametrize("module", ["Uint63", "Uint63Axioms"])
def test_the_integer_axioms_have_two_names(module):
    output = f"certified : True\nAxioms:\n{module}.add_spec :\n  True\n"
    assert running.read_verdict(output).assumptions == (f"{module}.add_spec",)
    with pytest.raises(Rejected, match="assumes more"):
        running.read_verdict(output.replace(module, f"{module}Extra"))


def test_real_rates_are_refused_by_name(tmp_path):
    with pytest.raises(coq.OutOfScope, match="real rates"):
        coq.export(rising(), tmp_path)
