"""MATLAB's binary .mat files, one module for each of their three layouts.

`scipy.io.loadmat` is not used: a damaged file can crash it, and it builds an array of whatever size a
file declares.
"""

from hankel_exact.inputs.formats.matlab import version_4, version_5, version_7_3
from hankel_exact.inputs.grid import Variable
from hankel_exact.inputs.objects import Floats

_VERSION_FIELDS = {b"\x00\x01IM": "5", b"\x01\x00MI": "5", b"\x00\x02IM": "7.3", b"\x02\x00MI": "7.3"}
_READERS = {"4": version_4.variables, "5": version_5.variables, "7.3": version_7_3.variables}


def version_of(content: bytes) -> str | None:
    """Return "4", "5" (which serves up to MATLAB's -v7) or "7.3". The text above the field is free."""
    if version := _VERSION_FIELDS.get(content[124:128]):
        return version
    if content.startswith((b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT")):
        return "5"  # The header is damaged, which the reader says.
    return "4" if version_4.header(memoryview(content)) else None


def variables(content: bytes, version: str, floats: Floats) -> dict[str, Variable]:
    return _READERS[version](content, floats)
