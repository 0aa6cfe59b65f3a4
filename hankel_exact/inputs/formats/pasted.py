"""Matrices in brackets, as MATLAB, NumPy, SymPy, Julia and Mathematica write them. Never evaluated."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.grid import Contents, Grid, Variable, text_grid
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.options import BLANKS, Options
from hankel_exact.inputs.tables.cells import Kind, kind_of
from hankel_exact.inputs.tables.decoding import check_entry_count
from hankel_exact.inputs.tables.delimiters import split_cells
from hankel_exact.inputs.tables.rows import is_comment, number_list, without_trailing_comment

_PROMPT = r"(?:>>>? ?|(?:In|Out) ?\[[0-9]+\](?://\w+)?(?::=|=|:) ?)?"
_ASSIGNMENT = r"(?:(?P<name>[^\W\d]\w{0,63}) ?:?=\s*)?"
_CALL = r"(?P<call>(?:\w{1,10}\.)?(?:(?:as)?array|[mM]atrix|(?:Immutable|Mutable)\w{0,5}Matrix|tensor)\(\s*)?"
_OPENING = re.compile(rf"[ \t]*{_PROMPT}{_ASSIGNMENT}{_CALL}(?=[\[{{]|\(\([^()]*,)")
_ENDING = re.compile(
    r"(?:,\s*(?:dtype=[\w.'\"<>]+|shape=\([0-9, ]*\)))*\s*(?P<call>\))?"
    r"[ \t]*(?://\s*MatrixForm)?;?[ \t]*(?:\n\s*|$)"
)
_BRACKET = re.compile(r"[\[\]{}]")
_WRAPPED = re.compile(
    r"(?:np|numpy)\.(?:u?int|float|complex|longdouble)[0-9]*\('?([^(),']*)'?\)|(?:Decimal|mpf)\('([^(),']*)'\)"
)
_RATIO = re.compile(r"(?:Fraction|Rational)\((-?[0-9]+), ?([0-9]+)\)")
_TUPLE = re.compile(r"(?<![\w=])\(([^(),\[\]]*,[^()\[\]]*)\)")
_NUMPY_COMPLEX = re.compile(
    r"(?<![0-9])(?:-?[0-9]+\.[0-9]*(?: *e[+-][0-9]+)?|nan) *[+-] *(?:[0-9]+\.[0-9]*(?:e[+-][0-9]+)?|nan)j"
)
# MATLAB displays 3/4i for (3/4)·i, but evaluates it as 3/(4i).
_IMAGINARY_QUOTIENT = re.compile(r"[0-9.]{0,20}/[0-9.]{1,20}[ij]")
_NUMPY_LINE_LENGTHS = range(55, 81)
_MOST_TITLE_LINES = 20


def contents(lines: list[str], options: Options) -> Contents | None:
    """Read bracketed text; return None if the text is not that."""
    start = _first_line(lines, options.skip_rows)
    if start is None:
        return None
    replace(options, skip_rows=0).refuse_layout("text in brackets")
    skipped = [
        number for number, line in enumerate(lines[:start], 1) if line.strip() and not _is_lead_in(line)
    ]
    notes = [f"skipped {number_list('line', skipped)} (header)"] if skipped else []
    text = "\n".join(without_trailing_comment(line) for line in lines[start:] if not is_comment(line))
    check_entry_count(text.count(","))
    options.refuse_decimal_commas(text)
    if quotient := _IMAGINARY_QUOTIENT.search(text) if "/" in text else None:
        notes.append(f"took {quoted(quotient[0])} as a fraction times the imaginary unit")
    found = _statements(_with_plain_entries(text).strip())
    names = [name for name, _, _ in found]
    if not any(names) and len(found) > 1:  # One row a line, with no brackets around them all.
        found = [("", f"[{' '.join(body for _, body, _ in found)}]", False)]
    elif len(set(names)) < len(names) or (len(names) > 1 and not all(names)):
        raise InputError("there are several arrays, and not each has a name of its own for --variable")
    loaders = {name: partial(_grid, body, called, options, notes) for name, body, called in found}
    return loaders[""]() if "" in loaders else {name: Variable(load) for name, load in loaders.items()}


def _is_lead_in(line: str) -> bool:
    return re.fullmatch(r"\s*\w+ ?=\s*", line) is not None


def _first_line(lines: list[str], skipped: int) -> int | None:
    last = next((line.strip() for line in reversed(lines) if line.strip() and not is_comment(line)), "")
    is_closed = re.search(r"[\]})][';\s]*$|MatrixForm$", without_trailing_comment(last)[-100:]) is not None
    titles = 0
    for index in range(skipped, len(lines)):
        line = lines[index]
        if not line.strip() or is_comment(line):
            continue
        if opening := _OPENING.match(line):
            if re.match(r"\[(?:,1\]|1,?\] +[^\s\[])", line.lstrip()):  # R's display
                return None
            first = re.match(r"[\[{(\s'\"]*([^\s,;\]}'\"]*)", line[opening.end() :][:200])
            if is_closed or (not titles and first and kind_of(first[1]) is not Kind.WORD):
                return index
        words = re.split(r"[\s,;]+", line[:200].strip())
        titles += 1
        if titles > _MOST_TITLE_LINES or kind_of(words[0]) is not Kind.WORD:
            return None
    return None


def _with_plain_entries(text: str) -> str:
    text = text.replace("\\\n", "")  # Mathematica breaks long numbers so.
    if "(" in text:
        text = _RATIO.sub(r"\1/\2", _WRAPPED.sub(r"\1\2", text))
        text = re.sub(
            r"(?<!\w)\((\[.*\],?\s*)\)", r"[\1]", _TUPLE.sub(r"[\1]", text), count=1, flags=re.DOTALL
        )
    return re.sub(r"\b(?:np|numpy|math)\.(?=nan|inf)", "", text) if "n" in text else text


def _statements(text: str) -> list[tuple[str, str, bool]]:
    """Return the name, the bracketed text and whether it is an argument, for each array."""
    found, position = [], 0
    while position < len(text):
        opening = _OPENING.match(text, position)
        if opening is None or text[opening.end()] == "(":
            raise InputError(f"{quoted(text[position:])} is not part of a matrix in brackets")
        end = _closing(text, opening.end())
        ending = _ENDING.match(text, end)
        if ending is None or bool(ending["call"]) != bool(opening["call"]):
            raise InputError(f"{quoted(text[end:])} follows the closing bracket; only plain numbers are read")
        found.append((opening["name"] or "", text[opening.end() : end], bool(opening["call"])))
        position = ending.end()
        limits.check_shape((len(found),), "array")
    if not found:
        raise InputError("there is no data: it is empty")
    return found


def _closing(text: str, start: int) -> int:
    expected: list[str] = []
    for bracket in _BRACKET.finditer(text, start):
        if bracket[0] in "[{":
            expected.append("]" if bracket[0] == "[" else "}")
            if len(expected) > limits.MAX_NESTING:
                raise InputError(f"brackets are nested deeper than the limit of {limits.MAX_NESTING}")
        elif bracket[0] != expected.pop():
            break
        if not expected:
            return bracket.end()
    raise InputError("the brackets do not match: one is not closed")


def _grid(body: str, called: bool, options: Options, notes: list[str]) -> Grid:
    inner = body[1:-1]
    if body[0] == "{" and not _BRACKET.search(inner):
        rows = [_mathematica_entries(inner)]
    elif _BRACKET.search(inner):
        rows = _nested_rows(inner, _mathematica_entries if body[0] == "{" else _entries)
    elif called:
        rows = [_entries(inner)]
    else:
        rows, notes = _matlab_rows(inner, options, notes)
    if any("..." in row or "…" in row for row in rows):
        raise InputError("'...' stands for entries that were left out in printing; save the array to a file")
    return text_grid(rows, notes=notes)


def _nested_rows(inner: str, entries: Callable[[str], list[str]]) -> list[list[str]]:
    limits.check_shape((inner.count("[") + inner.count("{"),), "array")
    pieces = _BRACKET.split(inner)
    if re.search(r"[\[{][^\]}]*[\[{]", inner):
        raise InputError("the array has more than two dimensions; a matrix has two and a series one")
    for between in pieces[::2]:
        if "..." in between:
            return [["..."]]
        if between.strip() not in ("", ",", ";"):
            raise InputError(f"{quoted(between.strip())} stands between the rows, outside their brackets")
    limits.check_shape((len(pieces) // 2, len(entries(pieces[1]))), "array")
    return [entries(row) for row in pieces[1::2]]


def _matlab_rows(inner: str, options: Options, notes: list[str]) -> tuple[list[list[str]], list[str]]:
    """Read single brackets, in which a line break ends a row for MATLAB but not for Python."""
    inner = re.sub(r"\.\.\.[ \t]*\n", " ", inner)
    limits.check_shape((max(inner.count(";"), inner.count("\n") - 1),), "array")
    lines = [line for line in re.split(r"[;\n]", inner) if line.strip()]
    if options.series and not options.wanted_columns and ";" not in inner and len(lines) > 1:
        is_list = all(line.rstrip().endswith(",") for line in lines[:-1])
        if is_list or all(len(line) in _NUMPY_LINE_LENGTHS for line in lines[:-1]):
            return [_entries(inner)], [*notes, f"joined {len(lines)} lines into one row"]
    limits.check_shape((len(lines), len(_entries(lines[0])) if lines else 0), "array")
    return [_entries(line) for line in lines], notes


def _entries(row: str) -> list[str]:
    row = row.replace("\n", " ").replace("'", '"').strip()
    if "," in row:
        return split_cells(row.removesuffix(","), ",")
    if "j" in row and not _NUMPY_COMPLEX.sub("", row).strip():
        # NumPy pads within a number, "1. +2.j", which to MATLAB would be two.
        return [number.replace(" ", "") for number in _NUMPY_COMPLEX.findall(row)]
    return split_cells(row, BLANKS)


def _mathematica_entries(row: str) -> list[str]:
    """Only commas separate here: a blank multiplies, as in 2 I."""
    return _entries(row.strip().removesuffix(",") + ",") if row.strip() else []
