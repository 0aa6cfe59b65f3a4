"""Getting the bytes or text of a file, standard input or an inline argument, within the limits."""

import importlib
import io
import os
import re
import sys
import zipfile
import zlib
from dataclasses import dataclass
from typing import IO, Any

from hankel_exact.errors import InputError
from hankel_exact.examples import example_text
from hankel_exact.inputs import limits
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.tables.cells import Kind, kind_of

Source = str | os.PathLike[str] | IO[str] | IO[bytes]

_COMPRESSIONS = {rb"\x1f\x8b\x08": "gzip", rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)": "bz2", rb"\xfd7zXZ\0": "lzma"}
_EXTENSION = re.compile(r"\.[A-Za-z][A-Za-z0-9]+$")
_BLOCK = 2**20


@dataclass(frozen=True)
class Input:
    content: bytes | str
    name: str
    """As messages name it; empty for inline text."""
    suffix: str = ""


def too_large(what: str) -> InputError:
    return InputError(f"{what} is past the limit of {limits.MAX_FILE_BYTES // 2**20} MiB")


def optional_library(name: str, form: str, otherwise: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(
            f"this is {form}, which needs {name}: pip install 'hankel-exact[formats]', or {otherwise}"
        ) from None


def open_source(source: Source) -> Input:
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "read"):
            raise InputError(
                f"the source must be a path, a text or an open file, not a {type(source).__name__}"
            )
        return _from_stream(source, "the stream")
    if source == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        return _from_stream(getattr(sys.stdin, "buffer", sys.stdin), "standard input")
    if isinstance(source, str) and source.startswith("example:") and not os.path.exists(source):
        return Input(example_text(source.removeprefix("example:")), "")
    if isinstance(source, str) and not os.path.exists(source) and _is_inline(source):
        if len(source) > limits.MAX_FILE_BYTES:
            raise too_large("the size of the text")
        return Input(source, "")
    path = os.fsdecode(source)
    name = quoted(path, 200)
    try:
        with open(path if os.path.exists(path) else os.path.expanduser(path), "rb") as stream:
            if (size := os.fstat(stream.fileno()).st_size) > limits.MAX_FILE_BYTES:
                raise too_large(f"the size of {name}")
            return _from_stream(stream, name, os.path.splitext(path)[1].lower(), size)
    except InputError:
        raise
    except (FileNotFoundError, ValueError):
        raise InputError(f"no such file: {name}") from None
    except OSError as error:
        raise InputError(f"cannot read {name}: {str(error.strerror).lower()}") from None


def _is_inline(text: str) -> bool:
    if "\n" in text or "\r" in text or not text.strip():
        return True
    words = re.split(r"[\s,;]+", text[:2000].strip())
    if _EXTENSION.search(text[-20:]) and kind_of(re.split(r"[\s,;]", text[-200:])[-1]) is not Kind.NUMBER:
        return False
    if re.search(r"[;\[{]", text):
        return True
    numbers = sum(kind_of(word) in (Kind.NUMBER, Kind.MISSING) for word in words)
    return numbers > 0 and (2 * numbers > len(words) or kind_of(words[0]) is not Kind.WORD)


def _from_stream(stream: Any, name: str, suffix: str = "", known_size: int = 0) -> Input:
    try:
        content = _read_bounded(stream, f"the size of {name}", known_size)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {error}") from None
    for magic, module in _COMPRESSIONS.items():
        if isinstance(content, bytes) and re.match(magic, content):
            return Input(_unpacked(content, module, name), name)
    return Input(content, name, suffix)


def _read_bounded(stream: Any, what: str, known_size: int) -> Any:
    # A file comes in one piece, which need not be copied.
    blocks, size = [stream.read(max(known_size, _BLOCK))], 0
    while blocks[-1]:
        size += len(blocks[-1])
        if size > limits.MAX_FILE_BYTES:
            raise too_large(what)
        blocks.append(stream.read(_BLOCK))
    return blocks[0][:0].join(blocks[:-1])


def _unpacked(content: bytes, module: str, name: str) -> bytes:
    try:
        with importlib.import_module(module).open(io.BytesIO(content)) as stream:
            # Measured before it is kept, so that a refusal takes no memory.
            size = 0
            while block := stream.read(_BLOCK):
                size += len(block)
                if size > limits.MAX_FILE_BYTES:
                    raise too_large(f"the unpacked size of {name}")
            stream.seek(0)
            return bytes(stream.read(size))
    except InputError:
        raise
    except Exception as error:  # Each decompressor has exceptions of its own.
        raise InputError(f"{name} is a damaged {module} file") from error


ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError, OverflowError)


def open_archive(content: bytes) -> zipfile.ZipFile:
    """Open a zip archive whose members are within the limit. `zipfile` holds each to its declared size."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except ARCHIVE_ERRORS:
        raise InputError("the zip archive (.xlsx or .npz) is damaged or cut short") from None
    members = archive.infolist()
    limits.check_variables(len(members))
    if sum(member.file_size for member in members) > limits.MAX_FILE_BYTES:
        raise too_large("the unpacked size")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError("the archive uses a compression that .xlsx and .npz files do not")
    return archive
