"""Coq accepts true bounds, and rejects false ones and damaged proofs."""

import re
import shutil
from pathlib import Path

import pytest

from proofs_checks import coq
from proofs_checks.certificate import Rejected
from proofs_checks.coq import running, sources
from tests.coq.problems import SOLVES, certificate

pytestmark = pytest.mark.coq


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    workshop = tmp_path_factory.mktemp("library")
    for name in sources.LIBRARY:
        running.compile_source(workshop, name, sources.shipped(name))
    return workshop


@pytest.fixture
def check(library, tmp_path):
    """Export, make one substitution, and do as `run` does, with the library already compiled."""

    def call(name, pattern=None, replacement=None, **options):
        coq.export(certificate(name), tmp_path / "proof", **options)
        texts, changes = running.read_sources(tmp_path / "proof"), 0
        workshop = shutil.copytree(library, tmp_path / "workshop")
        for file in sources.HEADERS if pattern else ():
            texts[file], count = re.subn(pattern, replacement, texts[file], count=1, flags=re.DOTALL)
            changes += count
        assert changes == bool(pattern)
        outputs = [running.compile_source(workshop, file, texts[file]) for file in sources.ORDER[-3:]]
        return running.read_verdict(outputs[-1])

    return call


def test_the_command_accepts_and_then_rejects_the_edited_folder(command):
    status, output, errors = command("c.json", "--out", "proof", "--run")
    assert (status, errors) == (0, "")
    for words in ("least_error_between", "Problem.lower = 4.5685098627", "sig_forall_dec", "accepted by Coq"):
        assert words in output
    problem = Path("proof/Problem.v")
    problem.write_text(re.sub(r"lower : Q := \S+", "lower : Q := 4.568509862721.", problem.read_text()))
    status, output, _ = command("proof", "--run")
    assert status == 1 and output.startswith("proof: REJECTED: Coq does not accept the lower bound")


@pytest.mark.parametrize("name", SOLVES)
def test_accepted(name, check):
    assert "least_error_between Problem.this Problem.lower Problem.upper" in check(name).theorem


def test_thirty_digits(check):
    assert "Problem.lower = 4.56850986272030162014374692926%Q" in check("rank 1", digits=30).theorem


BOUNDS = r"lower : Q := (\S+)\nDefinition upper : Q := (\S+)"
DATA = "opening := [3; 2; 1; 1; 2; 5; 2]; closing := []; constant := 0; denominator := 1"
DAMAGE = {
    "lower is raised": (BOUNDS, r"lower : Q := \2\nDefinition upper : Q := \2", "lower"),
    "upper is lowered": (BOUNDS, r"lower : Q := \1\nDefinition upper : Q := \1", "upper"),
    "a cell is removed": (r"Split \d+ \d+ \d+ \d+ (t\d+) t\d+", r"\1", "lower"),
    "an orthant is removed": (r"; t\d+\]", "]", "lower"),
    "a multiplier is empty": (r"Cell \[.*?\]", "Cell []", "lower"),
    "a split misses its edge": (r"(Split \d+ \d+) \d+", r"\1 0", "lower"),
    "the basis is short": (r"(basis := .*); \[\d+\]\]", r"\1]", "lower"),
    "the level is 0": (r"level := \(\d+", "level := (0", "lower"),
    "the rank is raised": (r"upper : Q := \S+(.*)rank := 1", r"upper : Q := 99.\1rank := 2", "lower"),
    "the rank is lowered": ("rank := 2", "rank := 1", "upper"),
    "an offset is allowed": ("offset := false", "offset := true", "lower"),
    "the offset is forbidden": ("offset := true", "offset := false", "upper"),
    "the structure changes": (":= Toeplitz", ":= Hankel", "upper"),
    "an entry nears the fit": (r"\[1; 2; 5; 2\]", "[1; 2; 5; 3]", "lower"),
    "the witness's recurrence is 0": (r"recurrence := .*?\|}", f"recurrence := [0]; {DATA} |}}", "upper"),
    "the witness breaks its recurrence": (
        r"recurrence := .*?\|}",
        f"recurrence := [1; 1]; {DATA} |}}",
        "upper",
    ),
}


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        *[
            ("rank 1", damage)
            for damage in DAMAGE
            if not re.search("rank is low|forbidden|structure", damage)
        ],
        *[(name, damage) for name in ("rank 2", "rank 2, offset") for damage in list(DAMAGE)[:3]],
        ("rank 2", "the rank is lowered"),
        ("rank 2, offset", "the offset is forbidden"),
        ("weighted Toeplitz", "the structure changes"),
        ("long", "upper is lowered"),
    ],
)
def test_rejected(name, damage, check):
    pattern, replacement, bound = DAMAGE[damage]
    with pytest.raises(Rejected, match=f"does not accept the {bound} bound"):
        check(name, pattern, replacement)


REMOVALS = """
From Coq Require Import List.
From HankelExact Require Import Covering Lower Problem Hints.

Fixpoint thinned (t : tree) : list tree :=
  match t with
  | Cell _ => nil
  | Split i j a b u v =>
      u :: v :: map (fun u' => Split i j a b u' v) (thinned u) ++ map (Split i j a b u) (thinned v)
  end.

Fixpoint removals (ts : list tree) : list (list tree) :=
  match ts with
  | nil => nil
  | t :: rest => rest :: map (fun t' => t' :: rest) (thinned t) ++ map (cons t) (removals rest)
  end.

Definition passes ts :=
  let H := for_lower in
  check_lower this lower (Build_lower_hints (zoom H) (share H) (samples H) (floors H) (level H) (basis H) ts).

Definition others := removals (trees for_lower).
Eval vm_compute in (passes (trees for_lower), length others, existsb passes others).
"""


def test_no_cell_and_no_branch_can_be_removed(check, tmp_path):
    check("rank 2", digits=6)
    nodes = (tmp_path / "proof" / "Hints.v").read_text().count("Definition t")
    assert f"(true, {nodes}, false)" in running.compile_source(tmp_path / "workshop", "Removals.v", REMOVALS)
