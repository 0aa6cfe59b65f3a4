import json
import shutil
from pathlib import Path

import pytest

from proofs_checks import coq
from proofs_checks.cli import run
from tests.coq.problems import certificate


def pytest_runtest_setup(item):
    if item.get_closest_marker("coq") and shutil.which("coqc") is None:
        pytest.skip(f"coqc was not found; {coq.running.INSTALL}")


@pytest.fixture
def folder(tmp_path):
    coq.export(certificate("rank 1"), tmp_path / "proof")
    return tmp_path / "proof"


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run `hankel-check coq` in a folder that holds c.json."""
    monkeypatch.chdir(tmp_path)
    Path("c.json").write_text(json.dumps(certificate("rank 1")))

    def call(*arguments):
        try:
            status = run(["coq", *arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call
