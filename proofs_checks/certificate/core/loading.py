"""From a file to JSON data."""

import gzip
import io
import json
import zlib
from pathlib import Path
from typing import Any

from proofs_checks.certificate.core.budget import metered
from proofs_checks.certificate.core.reading import Rejected, require

MAX_FILE_BYTES = 2**29
MAX_UNPACKED_BYTES = 2**26
"""Lower, since a small file could otherwise fill the memory."""
GZIP_MARK = b"\x1f\x8b"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # With a repeated key, a reader and the checker could see different claims.
    data = dict(pairs)
    require(len(data) == len(pairs), "an object repeats a key")
    return data


def read_bytes(path: Path) -> bytes:
    too_large = f"the file is larger than {MAX_FILE_BYTES} bytes"
    size = path.stat().st_size
    require(size <= MAX_FILE_BYTES, too_large)
    with metered(), path.open("rb") as file:
        content = file.read(size + 1)
        if len(content) > size:  # A pipe or a device has no size to ask for.
            content += file.read(MAX_FILE_BYTES - size)
    require(len(content) <= MAX_FILE_BYTES, too_large)
    return content


def _unpacked(content: bytes) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise Rejected("the gzip file is damaged or cut short") from None
    too_large = f"the file unpacks to more than {MAX_UNPACKED_BYTES} bytes; unpack it, and check that"
    require(len(unpacked) <= MAX_UNPACKED_BYTES, too_large)
    return unpacked


def parse(content: bytes) -> Any:
    """Read JSON, which may be compressed by gzip."""
    try:
        with metered():
            text = _unpacked(content) if content.startswith(GZIP_MARK) else content
            return json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"not JSON: {error}") from None
