"""Matrices as the consoles of MATLAB, Octave and R display them, without brackets around them."""

import re
from dataclasses import replace

from hankel_exact.errors import InputError
from hankel_exact.inputs.grid import Grid, text_grid
from hankel_exact.inputs.options import BLANKS, Options
from hankel_exact.inputs.tables.pipeline import table_grid
from hankel_exact.inputs.tables.rows import text_rows

_FACTOR = re.compile(
    r"\s*(?:[^\W\d][\w.]* ?= *|Common scale factor(?: is)? )?1(?:\.0+)?e([+-][0-9]{1,3})\s*\*\s*"
)
_BLOCK = re.compile(r"\s*Columns? ([0-9]{1,7})(?: (?:through|and) ([0-9]{1,7}))?:?\s*")
_FIRST_BLOCK = re.compile(r"\s*Columns [0-9]+ (?:through|and) [0-9]+:?\s*|\s+Column 1:?\s*")
_ASSIGNED = re.compile(r"[^\W\d][\w.]* =\s*")
_CAPTION = re.compile(
    r"\s*(?:>>.*|[^\W\d][\w.]* =\s*|[0-9]+[×x][0-9]+ [a-z0-9 ]+|(?:Diagonal|Permutation) Matrix)"
)
_SPARSE = re.compile(r"\s*\([0-9]+, ?[0-9]+\)\s+(?:->|[-0-9])|[0-9]+ x [0-9]+ sparse Matrix of class")
_R_COLUMNS = re.compile(r"\s*(?:\[,[0-9]+\]\s*)+")
_R_POSITION = re.compile(r"\s*\[([0-9]{1,7}),?\]\s(.*)")
_HEAD = 30


def displayed_matrix(lines: list[str], options: Options) -> Grid | None:
    """Read a display that needs more than the rules for tables; return None for any other text."""
    head = [line for line in lines[options.skip_rows : options.skip_rows + _HEAD] if line.strip()]
    if any(map(_SPARSE.match, head)):
        raise InputError("this is the display of a sparse matrix; save it as .mat or Matrix Market")
    if any(map(_R_COLUMNS.fullmatch, head)) or (head and head[0].lstrip().startswith("[1] ")):
        options.refuse_layout("R's display")
        return _from_r(lines)
    if any(_FACTOR.fullmatch(line) or _FIRST_BLOCK.fullmatch(line) for line in head):
        return _from_matlab(lines, options)
    is_assigned = any(_ASSIGNED.fullmatch(line) for line in head[:2]) and head[-1][0] in " >"
    return _from_matlab(lines, options) if is_assigned and "," not in head[-1] else None


def _from_matlab(lines: list[str], options: Options) -> Grid:
    exponent = 0
    blocks: list[list[str]] = [[]]
    last_column = 0
    for number, line in enumerate(lines[options.skip_rows :], options.skip_rows + 1):
        before_data = not any(blocks)
        if not line.strip() or line.strip() == ">>" or (before_data and _CAPTION.fullmatch(line)):
            continue
        if before_data and not exponent and (factor := _FACTOR.fullmatch(line)):
            exponent = int(factor[1])
        elif block := _BLOCK.fullmatch(line):
            if int(block[1]) != last_column + 1 or (not last_column and not before_data):
                raise InputError(
                    f"line {number}: the blocks of columns do not follow each other from column 1"
                )
            last_column = int(block[2] or block[1])
            blocks.append([])
        else:
            blocks[-1].append(line)
    if last_column:
        del blocks[0]
    if len(set(map(len, blocks))) > 1:
        raise InputError("the blocks of columns differ in their number of rows")
    plain = replace(options, delimiter=BLANKS, header=False, index_column=False, skip_rows=0)
    rows = text_rows(["  ".join(pieces) for pieces in zip(*blocks, strict=True)], plain)
    rows.line_word = "row"
    if exponent:
        rows.notes.append(f"applied the common factor 1e{exponent:+d}")
    grid = table_grid(rows, plain, exponent=exponent)
    if last_column and grid.shape[1] != last_column:
        raise InputError(f"the captions announce {last_column} columns, but there are {grid.shape[1]}")
    return grid


def _from_r(lines: list[str]) -> Grid:
    rows: dict[int, list[str]] = {}
    is_matrix = any(map(_R_COLUMNS.fullmatch, lines[:_HEAD]))
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.startswith(">") or _R_COLUMNS.fullmatch(line):
            continue
        labelled = _R_POSITION.fullmatch(line)
        if labelled is None:
            raise InputError(
                f"line {number} does not start with a position such as [1,], as R's display does"
            )
        position = int(labelled[1])
        row = rows.setdefault(position if is_matrix else 1, [])
        if position > len(rows) if is_matrix else position != len(row) + 1:
            raise InputError(f"line {number}: entries before position {position} are left out")
        row += labelled[2].split()
    return text_grid(list(rows.values()))
