"""The `hankel-check` command."""

import json
import os
import signal
import subprocess
import sys

import pytest

import hankel_exact
from proofs_checks.cli import run
from proofs_checks.paper import recorded
from tests.support import EXAMPLE_4_10


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (run(list(arguments)), *capsys.readouterr())


def test_certificate_is_checked_with_the_standard_library_alone(tmp_path, pytestconfig):
    path = tmp_path / "proof.json"
    path.write_text(json.dumps(hankel_exact.approximate(EXAMPLE_4_10).certificate()))
    arguments = [sys.executable, "-S", "-m", "proofs_checks", "certificate", path]
    done = subprocess.run(arguments, capture_output=True, text=True, cwd=pytestconfig.rootpath)
    assert (done.returncode, done.stderr) == (0, "")
    assert "proved: the least Frobenius error" in done.stdout


def test_rejected_certificate(command, tmp_path):
    (tmp_path / "proof.json").write_text("{}")
    status, out, _ = command("certificate", "proof.json")
    assert status == 1
    assert "REJECTED" in out


def test_certificate_without_a_path_is_one_line_and_status_2(capsys):
    with pytest.raises(SystemExit, match="2"):
        run(["certificate"])
    assert capsys.readouterr().err == "error: the following arguments are required: FILE|FOLDER\n"


def test_help_and_version(command):
    assert "hankel-check paper [ID...]" in command("--help")[1]
    assert command("--version")[1].startswith("hankel-check 0.")


def test_named_statement_is_shown_in_detail(command):
    status, out, err = command("paper", "4.10", "--digits", "12")
    assert (status, err) == (0, "checking 4.10 (1 of 1)\n")
    assert "Example 4.10: corrected" in out
    rows = [line.split()[-3:] for line in out.splitlines() if line.startswith("spectral z ")]
    assert rows == [["1.143122", "differs", "1.14312483723"]]


def test_json(command):
    status, out, _ = command("paper", "3.10", "--json", "--seed", "5", "Conjecture", "3.10")
    data = json.loads(out)
    assert (status, data["seed"], data["as_recorded"]) == (0, 5, True)
    verdicts = [(statement["id"], statement["verdict"]) for statement in data["statements"]]
    assert verdicts == [("3.10", "holds"), ("conjecture", "refuted")]
    assert "t = 2.349547802" in data["statements"][1]["counterexample"]


def test_report_file(command, tmp_path):
    status, out, _ = command("paper", "3.9", "--report", "out.md", "--json")
    assert (status, json.loads(out)["digits"]) == (0, 30)
    assert "## Example 3.9: corrected" in (tmp_path / "out.md").read_text(encoding="utf-8")


def test_departure_from_the_record_is_status_1(command, monkeypatch):
    monkeypatch.setitem(recorded.VERDICTS, "4.1", "corrected")
    status, out, _ = command("paper", "4.1")
    assert status == 1
    assert "holds (NOT AS RECORDED)" in out


@pytest.mark.parametrize("source", ["-1,2;2,3", "a.csv"])
def test_matrix(command, tmp_path, source):
    (tmp_path / "a.csv").write_text("-1,2\n2,3\n")
    status, out, _ = command("paper", "4.4", "3.10", "--matrix", source)
    given = out.partition("On the given matrix")[2]
    assert status == 0
    assert "λ₀ = 3.828427125" in given
    assert "an entry is negative" in given


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "a command is needed"),
        (["papers"], "no command 'papers'"),
        (["paper", "6.1"], "no statement"),
        (["paper", "--digits", "0"], "digits must be"),
        (["paper", "--digits", "many"], "--digits"),
        (["paper", "--seed"], "--seed"),
        (["paper", "--colour"], "--colour"),
        (["paper", "--delimiter", "tab"], "--matrix"),
        (["paper", "--matrix", "1 2 3"], "two rows"),
        (["paper", "--matrix", "1 nan; 2 3"], "missing"),
        (["paper", "--matrix", "1 1e999; 2 3"], "digits"),
        (["paper", "--matrix", ";".join(["1 2"] * 31)], "at most 30"),
        (["paper", "--matrix", "absent.csv"], "absent.csv"),
        (["paper", "--report", "absent/out.md"], "no such folder"),
        (["paper", "--report", "a.csv", "--matrix", "a.csv"], "the input"),
    ],
)
def test_bad_input_is_one_line_and_status_2(command, tmp_path, arguments, cause):
    (tmp_path / "a.csv").write_text("1,2\n2,3\n")
    status, out, err = command(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("error: ")
    assert cause in err
    assert (tmp_path / "a.csv").read_text() == "1,2\n2,3\n"


def test_terminal_without_unicode(pytestconfig):
    done = subprocess.run(
        [sys.executable, "-m", "proofs_checks", "paper", "2.3"],
        capture_output=True,
        cwd=pytestconfig.rootpath,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert done.returncode == 0
    assert b"Remark 2.3: corrected" in done.stdout


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_leaves_no_traceback_and_keeps_the_old_report(tmp_path):
    (tmp_path / "report.md").write_text("old")
    arguments = [sys.executable, "-m", "proofs_checks", "paper", "--report", "report.md"]
    with subprocess.Popen(arguments, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr.readline().startswith("checking")
        process.send_signal(signal.SIGINT)
        assert all(line.startswith("checking") for line in process.stderr)
    assert process.returncode == -signal.SIGINT
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
