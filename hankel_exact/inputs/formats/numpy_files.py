"""NumPy's .npy and .npz. The header is checked before any data is read, and nothing is unpickled."""

import io
import math
import warnings
import zipfile
from collections.abc import Callable
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.grid import Grid, Variable, array_grid, array_texts, table_shape
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.objects.bulk import from_array
from hankel_exact.inputs.objects.terms import Entries
from hankel_exact.inputs.sources import ARCHIVE_ERRORS, too_large

_DAMAGED = "the NumPy file is damaged or cut short"
_LONGEST_HEADER = 2**16


def single_array(stream: IO[bytes], floats: Floats) -> Grid:
    return _grid(read_array(stream, table_shape), floats)


def archived_arrays(archive: zipfile.ZipFile, floats: Floats) -> dict[str, Variable]:
    members = [name for name in archive.namelist() if name.endswith(".npy")]
    if not members:
        raise InputError("this zip archive is neither .xlsx nor .npz; unpack it, or save the table as CSV")
    if {"format.npy", "shape.npy", "data.npy"} <= set(members):
        raise InputError("this is a SciPy sparse matrix; save it with scipy.io.mmwrite, or as a dense array")
    found = {}
    for member in members:
        shape, _, dtype = read_member(archive, member, _header)
        load = partial(read_member, archive, member, partial(single_array, floats=floats))
        found[member.removesuffix(".npy")] = Variable(
            load, is_array=math.prod(shape) > 1 and dtype.kind not in "SUM"
        )
    return found


def read_member(archive: zipfile.ZipFile, member: str, read: Any) -> Any:
    try:
        with archive.open(member) as stream:
            return read(stream)
    except InputError:
        raise
    except ARCHIVE_ERRORS:
        raise InputError(_DAMAGED) from None


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    try:
        version = npy.read_magic(stream)[0]
        if version > 1:
            # NumPy offers no reader of version 3, which is version 2 in UTF-8. Escapes keep the names.
            size = int.from_bytes(stream.read(4), "little")
            text = stream.read(min(size, _LONGEST_HEADER + 1)).decode({2: "latin-1", 3: "utf-8"}[version])
            escaped = text.encode("ascii", "backslashreplace")
            stream = io.BytesIO(len(escaped).to_bytes(4, "little") + escaped)
            if size > _LONGEST_HEADER:
                raise InputError(f"the NumPy header is past the limit of {_LONGEST_HEADER:,} bytes")
        with warnings.catch_warnings(action="ignore"):
            read = npy.read_array_header_1_0 if version == 1 else npy.read_array_header_2_0
            return read(stream, max_header_size=4 * _LONGEST_HEADER)
    except InputError:
        raise
    except Exception:  # NumPy lets through whatever Python's literal parser raises.
        raise InputError(_DAMAGED) from None


def read_array(
    stream: IO[bytes], shaped: Callable[[tuple[int, ...]], tuple[int, ...]] = tuple
) -> NDArray[Any]:
    """Read one array. `shaped` may refuse its declared shape, or change it, before any data is read."""
    declared, fortran_order, dtype = _header(stream)
    if dtype.hasobject:
        raise InputError(
            "the array holds Python objects, which are never loaded as they can run code; "
            "save numbers or text"
        )
    shape = shaped(declared)
    if 0 in shape:
        raise InputError("the array has no entries")
    size = math.prod(shape) * dtype.itemsize
    if size > limits.MAX_FILE_BYTES:
        raise too_large("the declared size")
    data = stream.read(max(size, 0))
    if len(data) != size or dtype.shape or not size or min(shape, default=1) < 0 or len(shape) > 32:
        raise InputError(_DAMAGED)
    if dtype.kind == "U" and np.frombuffer(data, dtype.byteorder + "u4").max() > 0x10FFFF:
        raise InputError(_DAMAGED)
    return np.frombuffer(data, dtype).reshape(shape, order="F" if fortran_order else "C")


def _grid(array: NDArray[Any], floats: Floats) -> Grid:
    names = array.dtype.names
    if names is None:
        return array_grid(array, floats)
    if min(array.shape) > 1 or not names or any(array.dtype[name].shape for name in names):
        raise InputError("a structured array must be one record a row, with one number a field")
    records = array.ravel()
    shape = table_shape((len(records), len(names)))

    def field(column: int) -> Entries:
        values = records[names[column]]
        if values.dtype.kind == "U":
            raise InputError(f"column {column + 1} holds text, not numbers")
        return from_array(values, floats, lambda row: f"row {row + 1}, column {column + 1}")

    def take(columns: range) -> ExactArray:
        joined = Entries.joined([field(column) for column in columns])
        return joined.exact((len(columns), len(records))).rearranged(np.transpose)

    return Grid(
        shape,
        take,
        names=[names],
        text_columns={k for k, name in enumerate(names) if array.dtype[name].kind in "UM"},
        texts=lambda column: array_texts(records[names[column]]),
    )
