"""The variables of a .mat file of version 7.3, which is HDF5 with the axes in reverse order."""

import contextlib
import io
import math
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.formats.matlab.arrays import by_columns, damaged, dense, not_numbers
from hankel_exact.inputs.grid import Grid, Variable, table_shape, unreadable
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.sources import optional_library, too_large

_NUMERIC_CLASS = re.compile(r"double|single|logical|u?int(?:8|16|32|64)")


@contextlib.contextmanager
def _opened(content: bytes) -> Iterator[Any]:
    h5py = optional_library("h5py", "a MATLAB v7.3 file", "save it with -v7")
    try:
        with h5py.File(io.BytesIO(content), "r") as file:
            yield file
    except InputError:
        raise
    except Exception:  # h5py maps the errors of HDF5 to many of Python's.
        raise damaged() from None


def variables(content: bytes, floats: Floats) -> dict[str, Variable]:
    found: dict[str, Variable] = {}
    with _opened(content) as file:
        for count, (path, node) in enumerate(_nodes(file, ()), 1):
            limits.check_variables(count, len(path))
            name, kind = ".".join(path), _class_of(node)
            if node.attrs.get("MATLAB_empty"):  # Its data is its size.
                found[name] = unreadable(f"{quoted(name)} has no entries")
            elif _NUMERIC_CLASS.fullmatch(kind):
                is_array = "MATLAB_sparse" in node.attrs or math.prod(node.shape) > 1
                found[name] = Variable(partial(_grid, content, path, floats), is_array)
            elif kind != "struct":
                found[name] = not_numbers(name)
    return found


def _class_of(node: Any) -> str:
    kind = node.attrs.get("MATLAB_class", "")
    return kind.decode("latin-1") if isinstance(kind, bytes) else str(kind)


def _member(group: Any, name: str) -> Any:
    """Return it, unless it lies elsewhere: HDF5 can name any other file as the home of its data."""
    node = group[name] if type(group.get(name, getlink=True)).__name__ == "HardLink" else None
    if node is None or getattr(node, "external", None) or getattr(node, "is_virtual", False):
        raise InputError(f"{quoted(name)} is missing or is a link to other data, which is not followed")
    return node


def _nodes(group: Any, above: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    limits.check_variables(len(group))
    for name in group:
        if not name.startswith("#"):  # The contents of cells and objects
            node = _member(group, name)
            yield (*above, name), node
            if _class_of(node) == "struct" and hasattr(node, "keys"):
                yield from _nodes(node, (*above, name))


def _parts(dataset: Any) -> list[NDArray[Any]]:
    """Read the real part, and the imaginary part if there is one."""
    if math.prod(dataset.shape) > limits.MAX_ENTRIES + 1:
        raise InputError(f"the number of entries is past the limit of {limits.MAX_ENTRIES:,}")
    if math.prod(dataset.chunks or ()) * dataset.dtype.itemsize > limits.MAX_FILE_BYTES:
        raise too_large("the unpacked size")
    # HDF5 takes kilobytes for each chunk, even for one that is not stored.
    chunks = (-(-side // part) for side, part in zip(dataset.shape, dataset.chunks or (), strict=False))
    if math.prod(chunks) > limits.MAX_VARIABLES:
        raise InputError(f"the array is past the limit of {limits.MAX_VARIABLES:,} chunks; save it with -v7")
    is_complex = dataset.dtype.names == ("real", "imag")
    types = [dataset.dtype["real"], dataset.dtype["imag"]] if is_complex else [dataset.dtype]
    if any(dtype.kind not in "biuf" for dtype in types) or dataset.dtype.itemsize > 16:
        raise damaged()
    values = np.ravel(dataset[()])
    return [values["real"], values["imag"]] if is_complex else [values]


def _grid(content: bytes, path: tuple[str, ...], floats: Floats) -> Grid:
    with _opened(content) as file:
        node = file["/".join(path)]
        if "MATLAB_sparse" not in node.attrs:
            shape = table_shape(node.shape[::-1])
            return dense(_parts(node), shape, floats)
        shape = table_shape((int(node.attrs["MATLAB_sparse"]), math.prod(_member(node, "jc").shape) - 1))
        # An array of zeros has neither rows nor values.
        [starts], [rows], values = (
            _parts(_member(node, name)) if name in node else [np.zeros(0)] for name in ("jc", "ir", "data")
        )
        return by_columns(values, rows.astype(np.int64), starts.astype(np.int64), shape, floats)
