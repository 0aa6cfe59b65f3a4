"""Files of answers. Unlike a problem, an answer may hold ∞, three axes, cells and names.

So this takes raw arrays from the readers in `hankel_exact.inputs`, with their limits. Nothing is unpickled.
"""

import io
import json
import math
from collections import UserDict
from functools import partial
from typing import IO, Any

import numpy as np

from hankel_exact.benchmarks.landscape import Array
from hankel_exact.errors import InputError
from hankel_exact.inputs.formats import json_arrays, matlab, numpy_files, octave
from hankel_exact.inputs.formats.matlab import elements as mat
from hankel_exact.inputs.formats.matlab.arrays import damaged
from hankel_exact.inputs.grid import Variable
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.reading.returned import values_of
from hankel_exact.inputs.sources import open_archive
from hankel_exact.inputs.tables.decoding import decoded

_CHARACTER_SETS = {2: "latin-1", 4: "utf-16", 16: "utf-8", 17: "utf-16"}


class _Variables(UserDict[str, Any]):
    """Holds a function that reads each when asked for, so that a saved workspace may hold anything else."""

    def __getitem__(self, name: str) -> Any:
        try:
            return self.data[name]()
        except InputError as error:
            raise InputError(f"{quoted(name)}: {error}") from None


class MatFile(_Variables):
    """Variables of MATLAB or Octave."""


def _npy_array(stream: IO[bytes]) -> Array:
    array = numpy_files.read_array(stream)
    if array.dtype.kind not in "iufcU":
        raise InputError("only arrays of numbers or text are read")
    return array


def _mat_value(element: mat.Element, *, is_in_cell: bool = False) -> Any:
    """Return an array of numbers, a list of texts or of cells, or None for []."""
    if not element.data:
        return None
    array = mat.Array.of(element)
    sides, kind = array.shape[:32], array.kind
    if kind not in (mat.CHAR, *mat.DENSE) and (kind != mat.CELL or is_in_cell):
        raise InputError("only full arrays of numbers, text and cell arrays of them are read")
    if len(sides) < 2 or min(sides) < 0 or math.prod(sides) > len(element.data):
        raise damaged()
    if 0 in sides:
        return None
    if kind == mat.CELL:
        return [_mat_value(mat.next_element(array.rest), is_in_cell=True) for _ in range(math.prod(sides))]
    if kind == mat.CHAR:
        stored = mat.next_element(array.rest)
        encoding = _CHARACTER_SETS.get(stored.kind, "latin-1")
        encoding += ("-le" if element.order == "<" else "-be") if encoding == "utf-16" else ""
        text = bytes(stored.data).decode(encoding, "replace")
        return text if sides[0] == 1 else [text[row :: sides[0]] for row in range(sides[0])]
    real, *imag = array.parts()
    if any(len(part) != math.prod(sides) for part in (real, *imag)):
        raise damaged()
    with np.errstate(all="ignore"):
        values = real.astype(complex)
        values.imag = imag[0] if imag else 0
    return values.reshape(sides, order="F")


def _mat_file(content: bytes) -> MatFile:
    named = ((mat.Array.of(element).name, element) for element in mat.stored_arrays(content))
    # The variable without a name is MATLAB's own data on objects.
    return MatFile({name: partial(_mat_value, element) for name, element in named if name})


def _finite_table(variable: Variable) -> Array:
    try:
        grid = variable.load()
        return values_of(grid.take(range(grid.shape[1])))
    except InputError as error:
        raise InputError(f"{error}; save with -v7") from None


def _of_tables(variables: dict[str, Variable]) -> MatFile:
    return MatFile({name: partial(_finite_table, variable) for name, variable in variables.items()})


def _json(text: str) -> Any:
    if not text.lstrip().startswith(("{", "[")):
        return text
    try:
        return json.loads(text, object_pairs_hook=json_arrays.object_without_repeats, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(
            f"the JSON is damaged at line {error.lineno}, column {error.colno}: {error.msg}"
        ) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def variables_of(content: bytes | str) -> Any:
    """Return a list of answers, a mapping, or the text of a table. The content tells the format."""
    if isinstance(content, bytes):
        if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            archive = open_archive(content)
            members = [name for name in archive.namelist() if name.endswith(".npy")]
            return _Variables(
                {name[:-4]: partial(numpy_files.read_member, archive, name, _npy_array) for name in members}
            )
        if content.startswith(b"\x93NUMPY"):
            return {"matrices": _npy_array(io.BytesIO(content))}
        if content.startswith((b"\x89HDF", b"Octave-1-")):
            raise InputError("this is HDF5 or Octave's binary format, which are not read; save it with -v7")
        if (version := matlab.version_of(content)) == "5":
            return _mat_file(content)
        if version is not None:
            return _of_tables(matlab.variables(content, version, "binary"))
    text = decoded(content, None, [])
    return _of_tables(octave.variables(text)) if octave.is_octave_text(text) else _json(text)
