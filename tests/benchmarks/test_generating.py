import dataclasses
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import pytest

from hankel_exact import InputError, benchmarks
from hankel_exact.benchmarks.sets import generating, instance_bytes
from hankel_exact.benchmarks.sets.workers import LocalProcesses, WorkerLost
from hankel_exact.cli import main
from proofs_checks.check_files import main as check
from tests.benchmarks.runs import ARGUMENTS, SMALL, contents, wait_for


def test_the_bytes_do_not_depend_on_the_workers(whole, tmp_path):
    assert contents(benchmarks.generate("random", tmp_path / "jobs", jobs=2, **SMALL).path) == contents(whole)
    for executor in (ThreadPoolExecutor(4), ProcessPoolExecutor(1, get_context("spawn"))):
        with executor:
            run = benchmarks.generate(
                "random", tmp_path / type(executor).__name__, executor=executor, **SMALL
            )
            assert executor.submit(abs, -1).result() == 1
        assert contents(run.path) == contents(whole)


@pytest.fixture(scope="module")
def straight(generate, tmp_path_factory):
    return generate("random", tmp_path_factory.mktemp("straight"), **SMALL | {"count": 40}).path


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT"])
def test_a_killed_run_resumes_and_loses_nothing(generate, straight, tmp_path, capsys, ending):
    folder, options = tmp_path / "set", SMALL | {"count": 40}
    command = [
        sys.executable,
        "-m",
        "hankel_exact",
        *ARGUMENTS,
        "--count",
        "40",
        "--out",
        folder,
        "--jobs",
        "1",
    ]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # A background job inherits it as ignored.
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=heed) as process:
        wait_for(lambda: (folder / "random-0003.json").exists())
        process.send_signal(signal.SIGSTOP)
        try:
            with pytest.raises(InputError, match="another run is writing"):
                generate("random", folder, **options)
        finally:
            process.send_signal(getattr(signal, ending))
            process.send_signal(signal.SIGCONT)
        # The workers share this pipe, so it closes only once they are gone too.
        assert process.communicate(timeout=120)[1] == b""
    before = {path.name: path.stat().st_ino for path in folder.glob("random-*")}
    assert 3 <= len(before) < 40
    assert check([str(folder)]) == 1 and f"{len(before)} proved, 1 rejected" in capsys.readouterr().out
    (folder / ".0123456789abcdef.part").write_text("{")

    run = generate("random", folder, **options)
    assert (run.kept, run.made) == (len(before), 40 - len(before))
    assert all((folder / name).stat().st_ino == inode for name, inode in before.items())
    assert contents(folder) == contents(straight)


def test_a_failed_instance_is_reported_and_the_rest_are_made(generate, whole, tmp_path, monkeypatch, capsys):
    def fragile(member):
        return instance_bytes.make_instance(member) if member.number != 2 else 1 / 0

    folder = tmp_path / "set"
    with monkeypatch.context() as patch:
        patch.setattr(generating, "make_instance", fragile)
        patch.setattr(generating, "LocalProcesses", ThreadPoolExecutor)
        assert main([*ARGUMENTS, "--count", "6", "--out", str(folder)]) == 1
    output = capsys.readouterr()
    assert "random-0002 failed: ZeroDivisionError" in output.err and "5 made" in output.out
    with pytest.raises(InputError, match="unfinished"):
        benchmarks.load(folder)
    partial = benchmarks.load(folder, allow_unfinished=True)
    assert (len(partial), partial.fingerprint) == (5, None)
    steps = []
    assert generate("random", folder, progress=lambda *step: steps.append(step), **SMALL).made == 1
    assert steps == [(5, 6), (6, 6)] and contents(folder) == contents(whole)


def test_an_uncertified_optimum_is_a_failure_and_is_not_drawn_again(generate, tmp_path, monkeypatch):
    solve = instance_bytes.approximate
    monkeypatch.setattr(
        instance_bytes,
        "approximate",
        lambda *a, **k: dataclasses.replace(solve(*a, **k), status="incomplete"),
    )
    run = generate("random", tmp_path, size=3, count=1)
    assert "the status is incomplete" in run.failures["random-0001"]


def test_a_broken_executor_fails_the_instances_and_not_the_call(tmp_path):
    executor = ThreadPoolExecutor(1)
    executor.shutdown()
    assert len(benchmarks.generate("random", tmp_path, executor=executor, **SMALL).failures) == 6


def test_a_worker_that_dies_costs_one_task():
    with LocalProcesses(1) as executor:
        tasks = [executor.submit(*call) for call in [(os._exit, 7), (print, "noise"), (int, "x"), (abs, -3)]]
        assert isinstance(tasks[0].exception(), WorkerLost) and "status 7" in str(tasks[0].exception())
        assert isinstance(tasks[2].exception(), ValueError) and tasks[3].result() == 3


# The task is one call into FLINT that would take years.
ENDLESS_TASK = """
import signal
from hankel_exact.benchmarks.sets.workers import LocalProcesses

signal.signal(signal.SIGINT, signal.SIG_DFL)
task = "import flint, os; print(os.getpid(), flush=True); flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()"
LocalProcesses(1).submit(exec, task).result()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a worker ends when FLINT returns")
def test_ctrl_c_ends_a_worker_inside_flint():
    with subprocess.Popen([sys.executable, "-c", ENDLESS_TASK], stderr=subprocess.PIPE) as process:
        worker = int(process.stderr.readline())
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.2)
        process.send_signal(signal.SIGINT)
        try:  # The worker shares the pipe, so it closes only once both have ended.
            assert process.communicate(timeout=60)[1] == b""
        except subprocess.TimeoutExpired:
            os.kill(worker, signal.SIGKILL)
            raise


def test_a_script_needs_no_main_guard(tmp_path):
    script = "import hankel_exact as he\nprint(he.benchmarks.generate('paper', 'set', count=1, jobs=1).made)"
    run = subprocess.run([sys.executable, "-"], input=script, cwd=tmp_path, capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("1\n", "")


@pytest.mark.parametrize(
    "change",
    [{"seed": 3}, {"count": 7}, {"count": 5}, {"size": (4, 3)}, {"digits": 20}, {"norm": "spectral"}],
)
def test_a_different_set_is_never_overwritten(generate, whole, change):
    before = contents(whole)
    with pytest.raises(InputError, match=f"different set \\({next(iter(change))} "):
        generate("random", whole, **SMALL | change)
    assert contents(whole) == before
    (whole / "manifest.json").unlink()
    with pytest.raises(InputError, match="does not belong to this set"):
        generate("random", whole, **SMALL | change)
    generate("random", whole, **SMALL)
    assert contents(whole) == before


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("notes.txt", "", "other files"),
        ("random-0001.json", "{", "other files"),
        ("manifest.json", "{}", "damaged"),
    ],
)
def test_a_folder_of_other_files_is_left_alone(generate, tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        generate("random", tmp_path, **SMALL)
    with pytest.raises(InputError, match="not a folder"):
        generate("random", tmp_path / name, **SMALL)
    assert contents(tmp_path) == {name: text.encode()}


def test_damaged_files_are_repaired_but_a_finished_manifest_never_changes(generate, whole):
    before = contents(whole)
    assert generate("random", whole, **SMALL).made == 0
    (whole / "random-0001.json").unlink()
    (whole / "random-0002.json").write_text("")
    (whole / "random-0003.json").write_bytes(
        before["random-0003.json"].replace(b'"value": "', b'"value": "1')
    )
    assert generate("random", whole, **SMALL).made == 3 and contents(whole) == before

    manifest = json.loads(before["manifest.json"])
    manifest["sha256"]["random-0004.json"] = "0" * 64
    (whole / "manifest.json").write_text(json.dumps(manifest))
    before = contents(whole)
    assert "does not reproduce" in generate("random", whole, **SMALL).failures["random-0004"]
    assert contents(whole) == before


@pytest.mark.parametrize(
    ("family", "options", "cause"),
    [
        ("nope", {}, "family must be one of paper"),
        ("random", {"size": "10x"}, "such as 10x10"),
        ("random", {"size": (1, 5)}, "rows must be"),
        ("random", {"size": (3, 2.5)}, "columns must be"),
        ("random", {"size": 5000}, "from 2 to 1,000"),
        ("near-tie", {"size": 2}, "needs 3 rows"),
        ("random", {"rank": 0}, "rank must be"),
        ("random", {"rank": 3, "size": (3, 9)}, "needs 4 rows"),
        ("random", {"rank": 2, "norm": "spectral"}, "rank 1 only"),
        ("planted", {"rank": 2}, "rank 1 only; random"),
        ("close-decays", {"rank": 1}, "rank 2 at least"),
        ("random", {"count": 0}, "count must be"),
        ("random", {"seed": -1}, "seed must be"),
        ("random", {"digits": 0}, "digits must be"),
        ("random", {"noise": 0.1}, "has no noise level"),
        ("noisy-exponential", {"noise": float("nan")}, "noise must be"),
        ("noisy-exponential", {"noise": -1}, "noise must be"),
        ("noisy-exponential", {"noise": 10**400}, "noise must be"),
        ("missing-data", {"norm": "spectral"}, "Frobenius norm only"),
        ("random", {"field": "quaternion"}, "field must be"),
        ("random", {"jobs": 0}, "jobs must be"),
        ("random", {"executor": 4}, "an executor"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, family, options, cause):
    with pytest.raises(InputError, match=cause):
        benchmarks.generate(family, tmp_path / "set", **options)
    assert not (tmp_path / "set").exists()


def test_a_terminal_shows_a_progress_bar(tmp_path, in_process, monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main([*ARGUMENTS, "--count", "2", "--out", str(tmp_path)]) == 0
    output = capsys.readouterr()
    assert "[############............] 1/2" in output.err and "#" not in output.out
