"""Finding the variable and the column that the caller means."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.grid import Contents, Grid, Variable
from hankel_exact.inputs.number_text import is_number, parse_number, quoted
from hankel_exact.inputs.tables.cells import Kind, kind_of

Column = str | int

_MOST_LISTED = 12


def loosely(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def _without_unit(name: str) -> str:
    return loosely(re.split(r"(?<=.)[(\[]", name)[0])


_COMPARISONS: tuple[Callable[[str], str], ...] = (str, loosely, _without_unit)


def listed(items: Sequence[str]) -> str:
    return ", ".join(items[:_MOST_LISTED]) + (", …" if len(items) > _MOST_LISTED else "")


def loaded(contents: Contents, variable: str | None, markers: Collection[str]) -> tuple[Grid, str]:
    """Return the array that is meant, and its quoted name if it has one."""
    if isinstance(contents, Grid):
        if variable is not None:
            raise InputError("there is a single array without a name, so --variable has nothing to choose")
        return _with_gaps(contents, markers), ""
    name = _variable_name(contents, variable)
    return _with_gaps(contents[name].load(), markers), quoted(name)


def _with_gaps(grid: Grid, markers: Collection[str]) -> Grid:
    words = {marker for marker in markers if not is_number(marker)}
    return grid.blanked(lambda _, cell: cell in words) if words else grid


def without_sentinels(entries: ExactArray, markers: Collection[str]) -> ExactArray:
    """Take as missing the entries that equal a marker such as -999, however they are spelt."""
    for value in map(parse_number, filter(is_number, markers)):
        real, imag = (part * entries.denominator for part in (value.real, value.imag))
        is_whole = real.denominator == imag.denominator == 1
        found = (entries.real == int(real)) & ((0 if entries.imag is None else entries.imag) == int(imag))
        if is_whole and found.any():
            missing = found if entries.missing is None else found | entries.missing
            entries = replace(entries.rearranged(partial(np.multiply, ~found)), missing=missing)
    return entries


def column_of(grid: Grid, index: int, needed: Collection[int] | None = None) -> ExactArray:
    """Convert a column. Outside the `needed` rows, a cell that is no number is taken as missing."""
    try:
        return grid.take(range(index, index + 1)).rearranged(np.ravel)
    except InputError:
        if needed is None or grid.take_blanked is None:
            raise
    kept, cells = set(needed), grid.texts(index) or ()
    unread = {row for row, cell in enumerate(cells) if row not in kept and kind_of(cell) is not Kind.NUMBER}
    return column_of(grid.blanked(lambda row, _: row in unread), index)


def _variable_name(variables: dict[str, Variable], wanted: str | None) -> str:
    arrays = [name for name, variable in variables.items() if variable.is_array] or list(variables)
    if not arrays:
        raise InputError("there is no array of numbers")
    offered = listed([quoted(name) for name in arrays])
    if wanted is None:
        if len(arrays) > 1:
            raise InputError(f"there are several arrays or sheets ({offered}); choose one with --variable")
        return arrays[0]
    for compare in _COMPARISONS[:2]:
        matches = [name for name in variables if compare(name) == compare(str(wanted))]
        if len(matches) == 1:
            return matches[0]
    raise InputError(f"there is no array or sheet {quoted(str(wanted))}; --variable can be {offered}")


def column_name(grid: Grid, index: int) -> str | None:
    rows = [grid.label_names] if index < 0 else grid.names
    name = next((names[index] for names in rows if names[index]), None)
    return name and "".join(letter if letter.isprintable() else " " for letter in name)


def _columns(grid: Grid) -> str:
    if not grid.names:
        return "1" if grid.shape[1] == 1 else f"1 to {grid.shape[1]}"
    shown = range(min(grid.shape[1], _MOST_LISTED + 1))
    return listed([f"{index + 1} {quoted(column_name(grid, index) or '')}" for index in shown])


def _named(grid: Grid, name: str, flag: str) -> int | None:
    for compare in _COMPARISONS:
        key = name if compare is str else loosely(name)
        for names in grid.names:
            matches = [index for index, own in enumerate(names) if own and compare(own) == key]
            if len(matches) > 1:
                numbers = listed([str(index + 1) for index in matches])
                raise InputError(f"columns {numbers} are all called {quoted(name)}; give {flag} a number")
            if matches:
                return matches[0]
    labels = [
        index
        for index in range(-len(grid.label_names), 0)
        if loosely(grid.label_names[index]) == loosely(name)
    ]
    return labels[0] if labels and name else None


def column_index(grid: Grid, wanted: Column, flag: str) -> int:
    """Find a column by name or by number from 1. "#2" is always a number, and "=2" a name.

    A column of row labels has a negative index; the number 0 is the last of them.
    """
    if isinstance(wanted, bool) or not (isinstance(wanted, str) or hasattr(wanted, "__index__")):
        raise InputError(f"{flag} must be a name or an integer")
    text = wanted.strip() if isinstance(wanted, str) else f"#{int(wanted)}"
    named = _named(grid, text, flag) if isinstance(wanted, str) else None
    if named is None and text.startswith("="):
        named = _named(grid, text[1:], flag)
    number = re.fullmatch("#?([0-9]{1,9})", text)
    numbered = (
        int(number[1]) - 1 if number and (not grid.label_names) <= int(number[1]) <= grid.shape[1] else None
    )
    if named is not None and numbered is not None and named != numbered:
        raise InputError(
            f"{flag} {text} may be a number or the name of column {named + 1}; "
            f"write '#{numbered + 1}' for the number or '={text}' for the name"
        )
    index = numbered if named is None else named
    if index is None:
        raise InputError(f"there is no column {quoted(str(wanted))}; {flag} can be {_columns(grid)}")
    return index


def default_column(grid: Grid, used: Collection[int]) -> int:
    """Return the only column that can be meant."""
    candidates = [
        index for index in range(grid.shape[1]) if index not in used and index not in grid.text_columns
    ]
    if not candidates:
        raise InputError("there is no column of samples beside the times")
    if len(candidates) > 1:
        raise InputError(
            f"there are {grid.shape[1]} columns ({_columns(grid)}); choose one with --column"
            + (f"; {grid.advice}" if grid.advice else "")
        )
    return candidates[0]
