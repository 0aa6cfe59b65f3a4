"""The command, and what it refuses before or without Coq."""

import json
from pathlib import Path

import pytest

import hankel_exact as he
from proofs_checks import coq
from proofs_checks.certificate import Rejected
from proofs_checks.coq import running, sources
from tests.support import EXAMPLE_4_10


def test_without_coq_the_export_works_and_run_says_what_to_install(command, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    status, output, _ = command("c.json", "--out", "a/b", "--digits", "10")
    assert status == 0 and "not yet checked" in output and "[4.568509862, 4.568509863]" in output
    assert Path("a/b/_CoqProject").read_text().split()[-len(sources.ORDER) :] == list(sources.ORDER)
    status, output, errors = command("c.json", "--out", "proof", "--run")
    assert status == 2 and "apt-get install coq libcoq-bignums" in errors and "accepted" not in output
    assert all(Path("proof", name).is_file() for name in sources.ORDER)


@pytest.mark.parametrize(
    ("script", "error", "reason"),
    [
        ("exit 0", Rejected, "did not print the theorem"),
        ("exit 137", Rejected, "status 137"),
        (
            r"printf 'certified\nAxioms:\nUint63.add_spec : x\nHints.cheat\n  : False\n'",
            Rejected,
            "Hints.cheat",
        ),
        ("echo 'Cannot find a physical path with prefix Bignums.' >&2; exit 1", coq.CoqMissing, "Bignums"),
    ],
)
def test_a_coqc_that_does_not_clearly_accept(script, error, reason, folder, tmp_path, monkeypatch):
    (tmp_path / "coqc").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "coqc").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(error, match=reason):
        coq.run(folder)


@pytest.mark.parametrize(
    ("name", "old", "new", "reason"),
    [
        ("Statement.v", "Q2R lower <=", "0 <=", "differs from this version's"),
        ("Main.v", "Problem.lower", "0", "differs from this version's"),
        ("Hints.v", "Definition for_upper", "Axiom t0 : False.\nDefinition for_upper", "more than data"),
        ("Hints.v", "Import ListNotations.", "", "does not begin"),
        ("Problem.v", "upper : Q := ", "upper : Q := 1 + ", "more than data"),
        ("Problem.v", "upper : Q := ", "upper : Q := (* 1 *) ", "more than data"),
        ("Problem.v", "Definition this", "Definition false := true.\nDefinition this", "more than data"),
    ],
)
def test_a_folder_may_differ_from_an_export_only_in_its_data(name, old, new, reason, folder):
    (folder / name).write_text((folder / name).read_text().replace(old, new))
    with pytest.raises(Rejected, match=f"{name}.*{reason}"):
        running.read_sources(folder)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("c.json", "--out FOLDER is needed"),
        ("lost.json --out proof", "lost.json: No such file"),
        ("lost --run", "lost does not exist"),
        ("c.json --out c.json", "c.json: this is not a folder"),
        ("c.json --out proof --digits 0", "from 1 to 200"),
        ("c.json --out proof --budget 0", "a positive number"),
        ("c.json --out proof --budget nan", "a positive number"),
        (". --run", "not an exported folder"),
        (". --out proof", "give one certificate"),
        ("spectral.json --out proof", "does not cover the spectral norm"),
    ],
)
def test_bad_input(arguments, reason, command):
    Path("spectral.json").write_text(json.dumps(he.approximate(EXAMPLE_4_10, norm="spectral").certificate()))
    status, output, errors = command(*arguments.split())
    assert (status, output) == (2, "") and errors.startswith("error: ") and reason in errors
    assert not Path("proof").exists()


@pytest.mark.parametrize("text", ["", "[]", '{"format": "hankel-exact/certificate/2"}'])
def test_a_file_that_is_no_certificate_is_rejected(text, command):
    Path("c.json").write_text(text)
    status, output, _ = command("c.json", "--out", "proof")
    assert status == 1 and output.startswith("c.json: REJECTED: ")
