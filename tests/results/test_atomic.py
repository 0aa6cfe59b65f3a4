import os
import signal
import subprocess
import sys

import pytest

from hankel_exact import InputError
from hankel_exact.results.atomic_files import write_atomically

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, links and devices")


def run(code, *arguments, **options):
    header = "import os, signal, sys, threading, time\n"
    header += "from hankel_exact.results.atomic_files import write_atomically\n"
    return subprocess.run(
        [sys.executable, "-c", header + code, *arguments], timeout=60, check=False, **options
    )


@posix
def test_a_link_is_followed_and_permissions_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    write_atomically(target, b"old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, "né")
    assert link.is_symlink() and target.read_bytes() == "né".encode()
    assert target.stat().st_mode & 0o777 == 0o640 and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("name", ["absent/file", ".", "new/", "a\0b"])
def test_a_bad_path_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="cannot write"):
        write_atomically(os.path.join(tmp_path, name), "text")
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_old_file_only(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "file").write_text("old")
    monkeypatch.setattr(os, "replace", fail)
    with pytest.raises(InputError, match="no space left"):
        write_atomically(tmp_path / "file", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@posix
def test_an_interrupt_during_the_write_waits_for_its_end(tmp_path):
    code = """
signal.signal(signal.SIGINT, signal.SIG_DFL)
threading.Thread(target=time.sleep, args=[30], daemon=True).start()
replace = os.replace
def interrupted(*paths):
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(0.05)
    replace(*paths)
os.replace = interrupted
write_atomically(sys.argv[1], "whole")
"""
    assert run(code, tmp_path / "file").returncode == -signal.SIGINT
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("file", "whole")]


@posix
def test_standard_output_is_written_to_in_order(tmp_path):
    with open(tmp_path / "out", "w") as stream:
        run("print(1); write_atomically('/dev/stdout', '2\\n'); print(3)", stdout=stream)
    assert (tmp_path / "out").read_text() == "1\n2\n3\n"


def test_the_content_is_on_the_disk_before_it_gets_its_name(tmp_path, monkeypatch):
    seen = []
    monkeypatch.setattr(os, "fsync", lambda file: seen.append((os.fstat(file).st_size, os.listdir(tmp_path))))
    write_atomically(tmp_path / "file", "whole")
    [(size, names)] = seen
    assert size == 5 and "file" not in names
