"""A program written against a release keeps working. The stored formats have samples beside their tests."""

import json
from pathlib import Path

import pytest

from tests.released.commands import behaviour
from tests.released.surface import surface


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("*.txt")), ids=lambda path: path.stem)
def test_no_name_argument_or_flag_is_lost_and_none_is_newly_required(path):
    released, now = set(path.read_text().splitlines()), set(surface())
    # What was required may become optional.
    optional = {line.rsplit(", ", 1)[0] + ", required" for line in now}
    assert sorted(released - now - optional) == []
    assert [
        line for line in now - released if line.endswith("required") and line.split("(")[0] in released
    ] == []


def test_no_exit_status_changes_and_no_key_of_json_is_lost(tmp_path, monkeypatch):
    released = json.loads((Path(__file__).parent / "commands-0.2.0.json").read_text())
    monkeypatch.chdir(tmp_path)
    now = behaviour()
    for command, old in released.items():
        assert now[command]["status"] == old["status"], command
        assert set(old["keys"].split()) <= set(now[command]["keys"].split()), command
