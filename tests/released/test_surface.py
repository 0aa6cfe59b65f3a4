"""A program written against a release keeps working. The stored formats have samples beside their tests."""

from pathlib import Path

import pytest

from tests.released.surface import surface


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("*.txt")), ids=lambda path: path.stem)
def test_no_name_argument_or_flag_is_lost_and_none_is_newly_required(path):
    released, now = set(path.read_text().splitlines()), set(surface())
    assert sorted(released - now) == []
    assert [
        line for line in now - released if line.endswith("required") and line.split("(")[0] in released
    ] == []
