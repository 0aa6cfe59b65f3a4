"""From a command's arguments to exact data, with an account of what was read."""

import dataclasses
import os
import re
from collections.abc import Callable

import numpy as np

from hankel_exact.cli.options import Reader
from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.objects import exact_array
from hankel_exact.inputs.reading import SeriesData, read_matrix, read_series
from hankel_exact.problems.problem import Structure


@dataclasses.dataclass(frozen=True)
class Loaded:
    entries: ExactArray
    account: str


def load_matrix(
    source: str,
    reader: Reader,
    *,
    rows: int | None = None,
    structure: Structure = "hankel",
    allow_missing: bool = False,
) -> Loaded:
    """Read a matrix, or with `rows` build one from a series. Its gaps stay missing entries."""
    if rows is not None:
        return _windows(load_series(source, reader), rows, structure)
    options = dataclasses.asdict(reader)
    for name in ("column", "blank_rows"):
        if options.pop(name) is not None:
            flag = "--" + name.replace("_", "-")
            raise InputError(f"{flag} is for a series: add --rows L to build its matrix, or use fit")
    matrix = read_matrix(source, allow_missing=allow_missing, **options)
    return Loaded(exact_array(matrix, dimensions=2, name="matrix"), matrix.account)


def load_series(source: str, reader: Reader, *, time: str | None = None) -> SeriesData:
    return read_series(source, time=time, **dataclasses.asdict(reader))


def _windows(series: SeriesData, rows: int, structure: Structure) -> Loaded:
    columns = len(series) - rows + 1
    if rows < 2:
        raise InputError("--rows must be 2 or more; for the series itself use fit")
    if columns < 2:
        raise InputError(
            f"--rows {rows} is too long a window for {len(series)} samples: the matrix needs two columns"
        )
    limits.check_shape((rows, columns), "matrix")
    order = slice(None, None, -1 if structure == "toeplitz" else 1)
    entries = exact_array(series, dimensions=1, name="series").rearranged(
        lambda part: np.lib.stride_tricks.sliding_window_view(part, columns)[:, order]
    )
    return Loaded(entries, f"{series.account} Its {structure.title()} matrix is {rows}×{columns}.")


def load_weights(
    source: str | None,
    beside: str,
    reader: Reader,
    *,
    dimensions: int,
    variable: str | None,
    column: str | None = None,
) -> Loaded | None:
    """Read weights from `source`; a variable or column named without it is in the data's own file."""
    if source is None and variable is None and column is None:
        return None
    if beside == "-" and source in (None, "-"):
        raise InputError("standard input cannot hold both the data and the weights")

    def read(options: Reader) -> Loaded:
        if dimensions == 2:
            return load_matrix(source or beside, options, allow_missing=True)
        series = load_series(source or beside, options)
        return Loaded(exact_array(series, dimensions=1, name="weights"), series.account)

    alike = dataclasses.replace(
        reader, column=column, variable=variable, blank_rows=reader.blank_rows if dimensions == 1 else None
    )
    if source in (None, beside):
        attempts = [dataclasses.replace(alike, variable=variable or reader.variable)]
    else:  # Another file may be laid out differently: the data's flags only settle what it leaves open.
        attempts = [Reader(column=column, variable=variable, floats=reader.floats), alike]
    loaded = _first_success(read, attempts if source != "-" else attempts[:1])
    return Loaded(loaded.entries, f"Weights: {loaded.account[0].lower()}{loaded.account[1:]}")


def _first_success(read: Callable[[Reader], Loaded], attempts: list[Reader]) -> Loaded:
    for options in attempts:
        try:
            return read(options)
        except InputError as error:
            cause = re.sub(r"(?<=[ ])--(column|variable)\b", r"--weights-\1", str(error))
    raise InputError(f"--weights: {cause}")


def check_outputs(inputs: list[str | None], **outputs: str | None) -> None:
    """Refuse, before any long work, a file that cannot be written or that would replace another."""
    taken = {os.path.realpath(path): "the input" for path in inputs if path and os.path.isfile(path)}
    for name, path in outputs.items():
        if path is None:
            continue
        target, start = os.path.realpath(path), f"--{name}: cannot write {quoted(path, 200)}"
        if path in ("", "-"):
            raise InputError(f"--{name} needs the name of a file")
        if os.path.isdir(target):
            raise InputError(f"{start}: it is a folder")
        if not os.path.exists(path) and not os.path.isdir(os.path.dirname(target)):
            raise InputError(f"{start}: there is no such folder")
        if not os.access(path if os.path.exists(path) else os.path.dirname(target), os.W_OK):
            raise InputError(f"{start}: permission denied")
        if target in taken:
            raise InputError(f"{start}: it would replace {taken[target]}")
        taken[target] = f"the {name}"
        if name == "plot":
            from hankel_exact.plots.picture_files import picture_format

            picture_format(path)
