"""JSON: arrays, objects of arrays, and the layouts of pandas. Numbers stay text, so none is rounded."""

import json
import re
from dataclasses import replace
from functools import partial
from typing import Any

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.grid import Contents, Grid, Variable, text_grid
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.cells import Kind, kind_of
from hankel_exact.inputs.tables.decoding import check_entry_count
from hankel_exact.inputs.tables.layout.row_labels import are_labels

_COMPLEX_KEYS = (("re", "im"), ("real", "imag"))
_LEADING_COMMENTS = re.compile(r'(?:(?://|#).*\n){1,20}(?=[\s\[]*\{\s*")')
_JSON_LINES = re.compile(r'\s*\{ ?"[^\n]*\}[ \t]*\n\s*\{')
_PLAIN_START = re.compile(r"[\s\[]+[-0-9][^\s,\]]*\s*[,\]]")
_LONG_ROW = re.compile(r"\[[^\[\]{]{100000,}+")
_ROW_END = re.compile(r";|[0-9.ij] *\n")
_FENCE = re.compile(r"\s*```\w*\n(.*)```\s*", re.DOTALL)


def contents(text: str, options: Options, *, required: bool) -> Contents | None:
    """Read JSON. Return None for other text, unless it was surely meant to be JSON."""
    if fenced := _FENCE.fullmatch(text):
        text = fenced[1]
    if comments := _LEADING_COMMENTS.match(text):
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
    if not re.match(r"\s*[\[{]", text):
        return None
    if _JSON_LINES.match(text):
        text = "[" + re.sub(r"(?<=\})(?=[ \t]*\n\s*\{)", ",", text) + "]"
    has_object = re.match(r'[\s\[]*\{\s*"[^"]*"\s*:', text) is not None
    commas = text.count(",")
    check_entry_count(commas)
    if not has_object and _PLAIN_START.match(text):
        rows = text.count("[") - 1
        if rows or not _ROW_END.search(text, 0, 2**20):
            limits.check_shape((rows, (commas + 1) // rows) if rows else (commas,), "array")
    if has_object and commas > limits.MAX_SAMPLES:
        for row in _LONG_ROW.finditer(text):
            limits.check_shape((text.count(",", *row.span()) + 1,), "array")
    try:
        value = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=object_without_repeats
        )
    except RecursionError:
        raise _too_deep() from None
    except json.JSONDecodeError as error:
        if has_object or (required and error.msg != "Extra data" and error.pos >= len(text.rstrip())):
            raise InputError(
                f"the JSON is damaged at line {error.lineno}, column {error.colno}: {error.msg}"
            ) from None
        return None
    options.refuse_layout("JSON")
    options.refuse_decimal_commas(text)
    if isinstance(value, list) or _is_frame(value):
        return _grid(value)
    return _variables(value, "", 1)


def _too_deep() -> InputError:
    return InputError(f"brackets are nested deeper than the limit of {limits.MAX_NESTING}")


def object_without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} is repeated in a JSON object")
        found[key] = value
    return found


def _is_frame(value: dict[str, Any]) -> bool:
    """Whether an object is what `to_json` makes of a pandas frame or series."""
    if {"columns", "data"} <= value.keys() <= {"columns", "index", "data"}:
        return True
    if value.keys() == {"name", "index", "data"} and isinstance(value["data"], list):
        return True
    members = list(value.values())
    if members and all(isinstance(member, dict) and member for member in members):
        return all(
            member.keys() == members[0].keys()
            and not any(isinstance(x, list | dict) for x in member.values())
            for member in members
        )
    is_indexed = all(kind_of(key) in (Kind.NUMBER, Kind.DATE) for key in value)
    return len(value) > 1 and (
        _counts(value) or (is_indexed and not any(isinstance(x, list | dict) for x in members))
    )


def _counts(value: dict[str, Any]) -> bool:
    return list(value) == [str(index) for index in range(len(value))]


def _variables(value: dict[str, Any], prefix: str, depth: int) -> dict[str, Variable]:
    if depth > limits.MAX_NESTING:
        raise _too_deep()
    found: dict[str, Variable] = {}
    for key, member in value.items():
        if isinstance(member, dict) and not _is_frame(member):
            found |= _variables(member, f"{prefix}{key}.", depth + 1)
        elif isinstance(member, dict | list):
            is_words = isinstance(member, list) and all(
                isinstance(item, str) and kind_of(item) in (Kind.WORD, Kind.DATE) for item in member
            )
            found[prefix + key] = Variable(partial(_grid, member), is_array=not is_words)
    return found


def _grid(value: Any) -> Grid:
    if isinstance(value, dict):
        return _frame(value)
    if value and all(isinstance(row, dict) and not _complex_text(row) for row in value):
        names = list(dict.fromkeys(key for row in value for key in row))
        limits.check_shape((len(value), len(names)), "array")
        return _framed(text_grid([_texts([row.get(name) for name in names]) for row in value]), names)
    if not any(isinstance(row, list) for row in value):
        return text_grid([_texts(value)])
    for number, row in enumerate(value, 1):
        if not isinstance(row, list):
            raise InputError(f"row {number} is a single value, not a list as the other rows are")
    return text_grid([_texts(row) for row in value])


def _frame(value: dict[str, Any]) -> Grid:
    members = list(value.values())
    if isinstance(value.get("data"), list) and isinstance(value.get("columns"), list):
        grid = _grid(value["data"])
        names = _texts(value["columns"])
        if len(names) != grid.shape[1]:
            raise InputError(f"there are {len(names)} column names for {grid.shape[1]} columns")
        return _framed(grid, names, value.get("index"))
    if isinstance(value.get("data"), list):
        return _labelled(value["data"], value.get("index"), value.get("name"))
    if not any(isinstance(member, dict | list) for member in members):
        return _labelled(members, list(value), None)
    is_table = all(isinstance(member, dict) and member.keys() == members[0].keys() for member in members)
    if not is_table or (_counts(value) and not any(kind_of(key) is not Kind.WORD for key in members[0])):
        return _grid(members)
    rows = [_texts([member[key] for member in members]) for key in members[0]]
    return _framed(text_grid(rows, notes=["took the outer keys as columns"]), list(value), list(members[0]))


def _labelled(values: list[Any], index: Any, name: Any) -> Grid:
    """Return a series of pandas as a column, with its index unless that only counts."""
    if not isinstance(index, list) or index == [*map(str, range(len(values)))] or list in map(type, values):
        return _grid(values)
    return _framed(
        text_grid([[text] for text in _texts(values)]), [name if isinstance(name, str) else ""], index
    )


def _framed(grid: Grid, names: list[str], index: Any = None) -> Grid:
    """Add the names of the columns, and any labels of the rows."""
    words = {k for k in range(min(len(names), 50)) if are_labels(list(grid.texts(k) or [])[:50])}
    has_labels = isinstance(index, list) and len(index) == grid.shape[0]
    return replace(
        grid,
        names=[names],
        text_columns=words if len(words) < len(names) else (),
        texts=lambda column: grid.texts(column) if column >= 0 else list(map(str, index)),
        label_names=[""] * has_labels,
        notes=[*grid.notes, *["skipped the index (row labels)"] * has_labels],
    )


def _complex_text(value: dict[str, Any]) -> str | None:
    for real, imag in _COMPLEX_KEYS:
        if value.keys() == {real, imag} and all(isinstance(part, str) for part in value.values()):
            return f"{value[real]}+{value[imag]}i"
    return None


def _texts(row: list[Any]) -> list[str]:
    return row if set(map(type, row)) == {str} else [_text(cell) for cell in row]


def _text(cell: Any) -> str:
    if isinstance(cell, list):
        depth = 2
        while isinstance(cell, list) and cell:
            cell, depth = cell[0], depth + 1
        if depth > limits.MAX_NESTING:
            raise _too_deep()
        raise InputError("the array has more than two dimensions; a matrix has two and a series one")
    if isinstance(cell, dict):
        return _complex_text(cell) or "{…}"
    return "" if cell is None else json.dumps(cell) if isinstance(cell, bool) else str(cell)
