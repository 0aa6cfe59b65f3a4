"""A user's solver: from a file, with a time limit, and when it goes wrong."""

import json
import os
import subprocess
import sys
import threading

import pytest

from hankel_exact import InputError, benchmarks
from hankel_exact.cli import main

MINE = """
import os, sys, time
from neighbour import GUESS

def solve(A):
    print("chatter", sys.stdin.read())
    return GUESS

def moody(A):
    calls = len(os.listdir("calls"))
    open(f"calls/{calls}", "w").close()
    return os._exit(3) if calls == 0 else [][calls] if calls == 1 else GUESS
"""


@pytest.fixture
def planted(samples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("code", "calls"):
        (tmp_path / folder).mkdir()
    (tmp_path / "code/mine.py").write_text(MINE)
    (tmp_path / "code/neighbour.py").write_text("GUESS = 0.75")
    return str(samples / "set-1/planted")


def untimed(data):
    return data | {"median_seconds": 0, "outcomes": [each | {"seconds": 0} for each in data["outcomes"]]}


def test_the_command_and_python_give_the_same_scores(planted, tmp_path, capfd):
    (tmp_path / "z.csv").write_text("z\n1\n2\n3\n")
    flags = ["--solver", "code/mine.py:solve", "--baseline", "hsvd", "--tolerance", "0.01", "--json"]
    assert main(["benchmark", "score", planted, "z.csv", *flags]) == 0
    output = capfd.readouterr()
    expected = [
        benchmarks.score_answers(planted, {"z": [1, 2, 3]}, name="z.csv", tolerance=0.01),
        benchmarks.score(planted, lambda _: 0.75, name="code/mine.py:solve", tolerance=0.01),
        benchmarks.score(planted, benchmarks.BASELINES["hsvd"], tolerance=0.01),
    ]
    assert list(map(untimed, json.loads(output.out))) == [untimed(each.to_dict()) for each in expected]
    assert output.err.count("chatter") == 3


def test_a_crash_and_an_exception_fail_alone_and_the_exception_is_shown(planted, capfd):
    assert main(["benchmark", "score", planted, "--solver", "code/mine.py:moody"]) == 0
    output = capfd.readouterr()
    assert "status 3" in output.out and "planted-0003 (" in output.out and "excess" in output.out
    assert "on planted-0002:" in output.err and 'mine.py", line 12, in moody' in output.err
    assert output.err.endswith("IndexError: list index out of range\n") and "running.py" not in output.err


def test_the_summary_in_python_names_the_first_exception(planted):
    marks = benchmarks.score(planted, lambda _: sys.exit("enough"))
    assert "3 failed, first planted-0001: the solver raised SystemExit: enough" in repr(marks)
    assert marks.first_exception.startswith("planted-0001:\nTraceback")


@pytest.mark.skipif(os.name != "posix", reason="needs groups of processes")
def test_a_stuck_call_fails_alone_and_takes_its_programs_with_it(planted, tmp_path):
    instances, pipe = benchmarks.load(planted), str(tmp_path / "pipe")
    first = instances[0].matrix
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)

    def solver(matrix):
        if (matrix == first).all():
            with open(pipe, "w") as held:
                subprocess.run(["sh", "-c", "echo started; sleep 100; echo survived"], stdout=held)
        return 0.75

    marks = benchmarks.score(instances, solver, time_limit=1)
    assert [outcome.verdict for outcome in marks.outcomes] == ["failed", "suboptimal", "suboptimal"]
    assert marks.outcomes[0].seconds == 1 and "time limit of 1 s" in marks.outcomes[0].reason
    os.set_blocking(reader, True)
    with open(reader) as stream:
        assert stream.read() == "started\n"


def test_a_solver_that_cannot_be_loaded_or_sent_is_refused(planted, tmp_path):
    (tmp_path / "broken.py").write_text("def solve(A:\n")
    with pytest.raises(InputError, match=r"cannot load the solver 'broken\.py:solve': SyntaxError.*line 1"):
        benchmarks.score(planted, "broken.py:solve")
    lock = threading.Lock()
    with pytest.raises(InputError, match="cannot be sent"):
        benchmarks.score(planted, lambda _: lock, time_limit=1)


def test_the_command_and_python_generate_and_export_the_same_bytes(generate, in_process, tmp_path):
    options = {"size": "3x4", "count": 2, "seed": 4, "field": "complex", "digits": 20, "noise": 0.3}
    flags = [word for name, value in options.items() for word in (f"--{name}", str(value))]
    first, second = tmp_path / "first", tmp_path / "second"
    assert (
        main(
            ["benchmark", "generate", "--family", "missing-data", "--out", str(first), "--jobs", "1", *flags]
        )
        == 0
    )
    assert (
        benchmarks.load(generate("missing-data", second, **options)).fingerprint
        == benchmarks.load(first).fingerprint
    )
    assert main(["benchmark", "export", str(first), f"{first}.csv"]) == 0
    benchmarks.export(second, f"{second}.csv")
    assert first.with_suffix(".csv").read_bytes() == second.with_suffix(".csv").read_bytes()
