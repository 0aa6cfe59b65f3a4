"""The command as a process: signals, terminals, pipes and what it loads."""

import contextlib
import os
import signal
import subprocess
import sys

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")
COMMAND = [sys.executable, "-m", "hankel_exact"]

# The solver is replaced by one call into FLINT that would take years.
ENDLESS_SOLVE = """
import signal, flint, hankel_exact.api
from hankel_exact.cli import main

def approximate(*_, progress, **__):
    progress("factoring")
    print("started", flush=True)
    flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()

hankel_exact.api.approximate = approximate
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


@contextlib.contextmanager
def endless_solve(folder, *flags, stderr):
    arguments = [sys.executable, "-c", ENDLESS_SOLVE, "solve", "1 2; 3 4", *flags]
    with subprocess.Popen(arguments, cwd=folder, stdout=subprocess.PIPE, stderr=stderr) as process:
        try:
            assert process.stdout.readline() == b"started\n"
            yield process
        finally:
            process.kill()


@posix
def test_a_terminal_shows_a_call_into_flint_and_ctrl_c_ends_it_and_keeps_the_old_file(tmp_path):
    (tmp_path / "c.json").write_text("old")
    screen, terminal = os.openpty()
    with open(screen, "rb", buffering=0) as shown, open(terminal, "wb") as stream:
        with endless_solve(tmp_path, "--certificate", "c.json", stderr=stream) as process:
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.05)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0] == b""
            assert process.returncode == -signal.SIGINT
        text = b""
        stream.write(b"end")
        stream.flush()
        while not text.endswith(b"end"):
            text += shown.read(4096)
    assert text.removesuffix(b"end").rstrip().endswith(b" s: factoring")
    assert (tmp_path / "c.json").read_text() == "old"
    assert not list(tmp_path.glob(".*.part"))


@posix
def test_a_closed_pipe_still_gets_the_certificate_written(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        arguments = [*COMMAND, "solve", "1 2; 3 4", "--certificate", "c.json"]
        done = subprocess.run(arguments, cwd=tmp_path, stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"Wrote the certificate to c.json.\n")


PLAIN_RUNS = """
import sys
from hankel_exact.cli import main

main(["solve", "3 2; 2 1"])
main(["solve", "3 2; 2 1", "--norm", "spectral"])
main(["fit", "4 2 2", "--step", "1"])
print(*sys.modules, file=sys.stderr)
"""


def test_plain_runs_load_no_slow_library_and_suit_an_ascii_terminal():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [sys.executable, "-c", PLAIN_RUNS], env=environment, capture_output=True, check=True
    )
    loaded = {name.split(".")[0] for name in done.stderr.decode().split()}
    assert "flint" in loaded
    assert not loaded & {"sympy", "scipy", "matplotlib", "openpyxl", "dask", "proofs_checks"}
    assert done.stdout.count(b"optimal  (certified)") == 3
    assert b"\\" not in done.stdout and b"+/-" in done.stdout


def test_help_and_version(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert all(f"\n  {name} " in command().out for name in ("solve", "fit", "cadzow", "explain", "benchmark"))
    assert "...\n" not in command().out.partition("Commands:")[2]
    assert "\n  generate " in command("benchmark").out
    assert "...\n" not in command("benchmark").out.partition("Commands:")[2]
    assert "--index-column / --no-index-column" in command("solve", "-h").out
    assert command("--version").out.startswith("hankel-exact 0.")


def test_a_caller_gets_back_its_settings(command):
    before = signal.getsignal(signal.SIGINT), sys.get_int_max_str_digits()
    command("solve", "1 2; 3 4")
    assert (signal.getsignal(signal.SIGINT), sys.get_int_max_str_digits()) == before
