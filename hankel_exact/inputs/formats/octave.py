"""The text that Octave's `save` writes by default, also into files named .mat."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.formats.matrix_market import parse_integers
from hankel_exact.inputs.grid import (
    Grid,
    Variable,
    exact_grid,
    scattered,
    table_shape,
    text_grid,
    unreadable,
    zero_grid,
)
from hankel_exact.inputs.number_text import parse_number, quoted
from hankel_exact.inputs.objects.bulk import from_texts
from hankel_exact.numbers.decimals import fraction_text

_START = re.compile(r"^[#%] name: (.*)\n[#%] type: (?:global )?(.*)\n", re.MULTILINE)
_KEYWORD = re.compile(r"^[#%] (\w+): *(.*)$", re.MULTILINE)
_NUMERIC = re.compile(
    r"(?:sparse )?(?:float )?(?:complex |bool |u?int[0-9]+ )?(?:diagonal |permutation )?(?:matrix|scalar)"
    r"|bool|(?:double_)?range"
)
_STRING_ROW = re.compile(r"(?:[#%] elements: [0-9]+\n)?[#%] length: ([0-9]{1,9})\n")
_PAIR = re.compile(r"\(([^(),\s]*),([^(),\s]*)\)")


@dataclass(frozen=True)
class _Section:
    name: str
    kind: str
    body: str

    def keyword(self, name: str) -> str:
        # They precede numbers, but follow the text of a function, however long.
        keywords = _KEYWORD.finditer(self.body, 0, 1000 if _NUMERIC.fullmatch(self.kind) else len(self.body))
        return next((found[2].strip() for found in keywords if found[1] == name), "")

    def size(self, name: str) -> int:
        return int(parse_integers([self.keyword(name)], f"the value of {name}")[0])

    def words(self) -> list[str]:
        text = _PAIR.sub(r"\1+\2i", re.sub(r"(?m)^[#%].*", "", self.body))
        return text.replace("NA+", "NaN+").replace("+NAi", "+NaNi").split(None, 3 * limits.MAX_ENTRIES)


def is_octave_text(text: str) -> bool:
    first = _START.search(text, 0, 2000)
    if first is None or any(
        line.strip() and line[0] not in "#%" for line in text[: first.start()].split("\n")
    ):
        return False
    return text.startswith("# Created by Octave") or _NUMERIC.fullmatch(first[2].strip()) is not None


def variables(text: str) -> dict[str, Variable]:
    sections = _sections(text)
    found: dict[str, Variable] = {}
    for section in sections:
        found |= _collected(section, sections, 1)
        limits.check_variables(len(found))
    return found


def _sections(text: str) -> Iterator[_Section]:
    """Yield the variables at every depth in one flat run, which is how they are written."""
    start = _START.search(text)
    while start:
        kind = start[2].strip()
        following = _START.search(
            text, _end_of_strings(text, start.end()) if "string" in kind else start.end()
        )
        yield _Section(start[1].strip(), kind, text[start.end() : following.start() if following else None])
        start = following


def _end_of_strings(text: str, position: int) -> int:
    """Pass over the rows of a text by their lengths in bytes, as they may look like variables."""
    while row := _STRING_ROW.match(text, position):
        length = int(row[1])
        content = text[row.end() : row.end() + length].encode(errors="replace")[:length]
        end = row.end() + len(content.decode(errors="ignore"))
        if not text.startswith("\n", end):  # Another encoding or line end has changed the length.
            break
        position = end + 1
    return position


def _collected(section: _Section, following: Iterator[_Section], depth: int) -> dict[str, Variable]:
    """Return a variable, or the fields of a struct, and consume the sections that belong to it."""
    if _NUMERIC.fullmatch(section.kind):
        is_scalar = section.kind.endswith(("scalar", "bool"))
        return {section.name: Variable(partial(_grid, section), is_array=not is_scalar)}
    members: dict[str, Variable] = {}
    for _ in range(_member_count(section)):
        member = next(following, None)
        if member is None:
            raise InputError(f"{quoted(section.name)} is cut short")
        limits.check_variables(len(members), depth + 1)
        members |= _collected(member, following, depth + 1)
    if section.kind == "scalar struct":
        return {f"{section.name}.{name}": variable for name, variable in members.items()}
    if section.kind == "lazy_index":  # What find() returns: a wrapper around one matrix.
        return {section.name: members.popitem()[1]} if members else {}
    return {
        section.name: unreadable(f"{quoted(section.name)} is of type {quoted(section.kind)}, not numbers")
    }


def _member_count(section: _Section) -> int:
    if "string" in section.kind:
        return 0
    if section.kind == "lazy_index":
        return 1
    # The fields of a struct or an object, or the variables that a function handle has captured.
    if section.kind.endswith(("struct", "class")) or section.keyword("length"):
        return section.size("length")
    # A handle to a subfunction ends in a cell of its parents' names.
    if section.kind == "cell" or (section.kind == "function handle" and section.keyword("rows")):
        return math.prod(_declared_shape(section, section.words()))
    return 0


def _declared_shape(section: _Section, words: list[str]) -> list[int]:
    if section.keyword("ndims"):
        return list(parse_integers(words[: min(section.size("ndims"), 64)], "the size").tolist())
    if section.keyword("size"):
        return [section.size("size")] * 2
    return [section.size("rows"), section.size("columns")]


def _grid(section: _Section) -> Grid:
    words = section.words()
    if section.kind.endswith(("scalar", "bool")):
        return text_grid([words])
    if section.kind.endswith("range"):
        return _range(words)
    declared = _declared_shape(section, words)
    shape = table_shape(declared)
    if section.keyword("ndims"):  # These are listed column by column.
        words = _counted(words[len(declared) :], shape[0] * shape[1])
        return text_grid([words[row :: shape[0]] for row in range(shape[0])])
    if "sparse" in section.kind:
        words = _counted(words, 3 * section.size("nnz"))
        rows, columns = (parse_integers(words[k::3], "a position") - 1 for k in (0, 1))
        words = words[2::3]
    elif "diagonal" in section.kind:
        rows = columns = np.arange(len(_counted(words, min(shape))))
    elif "permutation" in section.kind:
        rows, columns = parse_integers(_counted(words, shape[0]), "a position") - 1, np.arange(shape[0])
        rows, columns = (rows, columns) if section.keyword("orient") == "c" else (columns, rows)
        words = ["1"] * shape[0]
    else:
        _counted(words, shape[0] * shape[1])
        return text_grid([words[start : start + shape[1]] for start in range(0, len(words), shape[1])])
    if not words:
        return zero_grid(shape)
    values = from_texts(words, lambda k: f"row {rows[k] + 1}, column {columns[k] + 1}")
    return exact_grid(scattered(values, rows, columns, shape))


def _counted(words: list[str], count: int) -> list[str]:
    if len(words) != count:
        raise InputError(f"the declared size needs {count:,} numbers, but there are {len(words):,}")
    return words


def _range(words: list[str]) -> Grid:
    if any(len(word) > 30 or re.search("[eEdD^].?[0-9]{4}", word) for word in words):
        raise InputError("the ends of a range must be doubles")
    base, limit, step = (parse_number(word).real for word in _counted(words, 3))
    # The ends are rounded, so the last step may miss the limit by a little.
    count = math.floor((limit - base) / step * (10**14 + 1) / 10**14) + 1 if step else 0
    table_shape((max(count, 0),))
    return text_grid([[fraction_text(base + index * step) for index in range(count)]])
