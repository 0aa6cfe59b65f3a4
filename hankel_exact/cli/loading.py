"""From a command's arguments to calls of the readers."""

import dataclasses
import os
import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from hankel_exact.cli.reading_options import Reader, Selection
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.reading import MatrixData, SeriesData, read_groups, read_matrix, read_series
from hankel_exact.inputs.reading.series import read_beside
from hankel_exact.problems.model import Structure

_DROPPING_FLAG = re.compile(r" --(?:skip-(?:rows|footer)|(?:no-)?(?:header|index-column))\b")


class Loaded(NamedTuple):
    entries: MatrixData | SeriesData
    account: str


def load_matrix(
    source: str,
    reader: Reader,
    *,
    rows: int | None = None,
    structure: Structure = "hankel",
    allow_missing: bool = False,
) -> Loaded:
    """Read a matrix, or with `rows` build one from a series."""
    options = dataclasses.asdict(reader)
    if rows is not None:
        matrix = read_series(source, **options).matrix(rows, structure)
        return Loaded(matrix, matrix.account)
    for name in ("column", "blank_rows"):
        if options.pop(name) is not None:
            flag = "--" + name.replace("_", "-")
            raise InputError(f"{flag} is for a series: add --rows L to build its matrix, or use fit")
    matrix = read_matrix(source, allow_missing=allow_missing, **options)
    return Loaded(matrix, matrix.account)


def load_fit(
    source: str,
    reader: Reader,
    selection: Selection,
    *,
    by: str | None = None,
    weights: str | None,
    column: str | None,
    variable: str | None,
    flag: str = "weights",
) -> tuple[dict[str, SeriesData], dict[str, Any]]:
    """Return the series, one for each group, and the arguments of `fit_exponential` that they share.

    `weights`, `column` and `variable` say where the argument named by `flag` is: "weights" or "sigma".
    """
    window = None if selection.first is None and selection.last is None else (selection.first, selection.last)
    shared: dict[str, Any] = {"step": selection.step, "window": window}
    options: dict[str, Any] = (
        dataclasses.asdict(reader) | shared | {"where": _conditions(selection.where or [])}
    )
    options |= {name: getattr(selection, name) for name in ("time", "time_format", "row", "day_first")}
    groups = {"": read_series(source, **options)} if by is None else read_groups(source, by, **options)
    weighting = load_weights(
        weights,
        source,
        reader,
        dimensions=1,
        variable=variable,
        column=column,
        flag=flag,
        data=groups.values(),
        times=selection.time or (),
    )
    return groups, shared | {flag: weighting and weighting.entries}


def _conditions(flags: list[str]) -> dict[str, str] | None:
    conditions = {}
    for flag in flags:
        # A first = belongs to the column: it says that a name of digits is no number.
        name, mark, value = flag[1:].partition("=")
        if not mark or flag[0] + name in conditions:
            raise InputError(f"--where needs COLUMN=VALUE, once for each column, not {quoted(flag)}")
        conditions[flag[0] + name] = value
    return conditions or None


def load_weights(
    source: str | None,
    beside: str,
    reader: Reader,
    *,
    dimensions: int,
    variable: str | None,
    column: str | None = None,
    flag: str = "weights",
    data: Collection[SeriesData] = (),
    times: Sequence[str] = (),
) -> Loaded | None:
    """Read weights from `source`; a variable or column named without it is in the data's own file.

    With `flag="sigma"` they are standard deviations, and the messages name those flags.
    In the file of the `data`, only the rows that it uses need be numbers.
    """
    if source is None and variable is None and column is None:
        return None
    if beside == "-" and source in (None, "-"):
        raise InputError(f"standard input cannot hold both the data and the {flag}")
    alike = dataclasses.replace(
        reader, column=column, variable=variable, blank_rows=reader.blank_rows if dimensions == 1 else None
    )
    if source in (None, beside):
        attempts = [dataclasses.replace(alike, variable=variable or reader.variable)]
    else:  # Another file may be laid out differently: the data's flags only settle what it leaves open.
        attempts = [Reader(column=column, variable=variable, floats=reader.floats), alike]
    for options in attempts[: 1 if source == "-" else None]:
        try:
            if dimensions == 2:
                read = load_matrix(source or beside, options, allow_missing=True).entries
            elif data and source in (None, beside):
                read = read_beside(beside, data, times, **dataclasses.asdict(options))
            else:
                read = read_series(source or beside, **dataclasses.asdict(options))
            return Loaded(read, weights_account(read, flag))
        except InputError as error:
            cause = re.sub(r"(?<=[ ])--(column|variable)\b", rf"--{flag}-\1", str(error))
    if source not in (None, beside) and _DROPPING_FLAG.search(cause):
        cause += f"; such flags apply to the data too, while editing the {flag} leaves the data whole"
    raise InputError(f"--{flag}: {cause}")


def weights_account(weights: MatrixData | SeriesData, flag: str = "weights") -> str:
    return f"{flag.title()}: {weights.account[0].lower()}{weights.account[1:]}"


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
