"""The Matrix Market format. Entries are read as text: `scipy.io.mmread` would round them."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.grid import Grid, exact_grid, scattered, table_shape, zero_grid
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.objects.bulk import from_texts
from hankel_exact.inputs.objects.terms import Entries
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.decoding import split_lines

_VALUES_PER_ENTRY = {"real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2, "pattern": 0}
_MIRROR_SIGNS = {"symmetric": (1, 1), "skew-symmetric": (-1, -1), "hermitian": (1, -1)}
"""What the real and the imaginary part are multiplied by across the diagonal."""
_ROW = re.compile(r"\s*[^%#\s]")
_NUMBERS = re.compile(r"\s*[-+.0-9]")
_BANNER = re.compile(r"MatrixMarket\s+matrix\s+(?:array|coordinate)\s", re.IGNORECASE)
_WORD = re.compile(r"[^\s,;]+")
_POSITIONS = re.compile("[1-9][0-9]{0,8} [1-9][0-9]{0,8}")


def parse_integers(texts: Sequence[str], what: str) -> NDArray[np.int64]:
    """Read sizes or positions."""
    for text in texts:
        if not (text.isascii() and text.isdigit()):
            raise InputError(f"{quoted(text)} is not an integer, as {what} must be")
        if len(text) > 18:
            raise InputError(f"{what} {quoted(text)} is past the limit of {limits.MAX_ENTRIES:,} entries")
    return np.array(list(map(int, texts)), dtype=np.int64)


def matrix(text: str) -> Grid:
    banner, _, rest = text.lstrip().partition("\n")
    kind, layout, field, symmetry = [*banner.lower().split()[1:], "", "", "", ""][:4]
    if (
        kind != "matrix"
        or layout not in ("array", "coordinate")
        or field not in _VALUES_PER_ENTRY
        or symmetry not in ("general", *_MIRROR_SIGNS)
        or (layout, field) == ("array", "pattern")
    ):
        raise InputError(f"{quoted(banner, 80)} is not a Matrix Market banner that is known")
    size_line = re.search(r"^[ \t]*[^%\s].*", rest, re.MULTILINE)
    sizes = parse_integers(size_line[0].split(None, 4) if size_line else [], "the size").tolist()
    if size_line is None or len(sizes) != (2 if layout == "array" else 3):
        raise InputError("the size line must give rows, columns and, for coordinates, the number of entries")
    shape = table_shape(sizes[:2])
    if symmetry != "general" and shape[0] != shape[1]:
        raise InputError(f"a {symmetry} matrix must be square, not {shape[0]}×{shape[1]}")
    lines = [
        line
        for line in split_lines(rest[size_line.end() :], limits.MAX_ENTRIES)
        if line.strip() and not line.lstrip().startswith("%")
    ]
    per_line = _VALUES_PER_ENTRY[field] + (2 if layout == "coordinate" else 0)
    if layout == "coordinate":
        count = sizes[2]
    elif symmetry == "general":
        count = shape[0] * shape[1]
    else:
        count = shape[0] * (shape[0] + (-1 if symmetry == "skew-symmetric" else 1)) // 2
    if len(lines) != count:
        raise InputError(f"the size line announces {count:,} entries, but there are {len(lines):,}")
    if not count:
        return zero_grid(shape)
    for line in lines:
        if len(line.split(None, per_line)) != per_line:
            raise InputError(f"the line {quoted(line)} should hold {per_line} number{'s' * (per_line > 1)}")
    words = " ".join(lines).split()
    if layout == "coordinate":
        rows, columns = (parse_integers(words[k::per_line], "a position") - 1 for k in (0, 1))
    elif symmetry == "general":
        columns, rows = np.divmod(np.arange(count), shape[0])
    else:
        columns, rows = np.triu_indices(shape[0], k=int(symmetry == "skew-symmetric"))
    texts = ["1"] * count if field == "pattern" else words[per_line - 1 :: per_line]
    if field == "complex":
        texts = [f"{real}+{imag}i" for real, imag in zip(words[per_line - 2 :: per_line], texts, strict=True)]
    values: Entries = from_texts(texts, lambda k: f"row {rows[k] + 1}, column {columns[k] + 1}")
    stored = scattered(values, rows, columns, shape)
    given = np.zeros(shape, dtype=bool)
    given[rows, columns] = True
    notes = ["added entries that share a position"] if given.sum() < count else []
    return exact_grid(stored if symmetry == "general" else _mirrored(stored, given, symmetry), notes)


def _mirrored(stored: ExactArray, given: NDArray[np.bool_], symmetry: str) -> ExactArray:
    if np.tril(given & given.T, -1).any():
        raise InputError(f"a {symmetry} matrix must list an entry on one side of the diagonal only")
    mirrored = []
    for part, sign in zip((stored.real, stored.imag), _MIRROR_SIGNS[symmetry], strict=True):
        if part is not None and sign < 0 and part.diagonal().any():
            raise InputError(f"the diagonal is not that of a {symmetry} matrix")
        mirrored.append(None if part is None else np.where(given, part, sign * part.T))
    missing = None if stored.missing is None else stored.missing | stored.missing.T
    return ExactArray(np.asarray(mirrored[0]), mirrored[1], stored.denominator, missing)


def refuse_without_banner(lines: list[str], suffix: str, options: Options) -> None:
    """Refuse a list of positions and values. Only a banner tells whether half of the matrix is left out."""
    if options.header is not None or options.index_column is not None:
        return
    lines = lines[options.skip_rows :]
    top = list(takewhile(lambda line: not _NUMBERS.match(line), lines[: limits.MAX_HEADER_ROWS]))
    if banner := next((n for n, line in enumerate(top, options.skip_rows + 1) if _BANNER.search(line)), None):
        raise InputError(
            f"line {banner} looks like the banner of Matrix Market, "
            "which must be the first line and begin with '%%MatrixMarket matrix'"
        )
    rows = (_WORD.findall(line[:200]) for line in lines[len(top) :] if _ROW.match(line))
    if _is_coordinate_list(rows, is_announced=suffix in (".mtx", ".mm"), needs_size=options.series):
        # Under a title, --no-header would make data of that, and --header names of the first row.
        flag = "--no-index-column" if any(map(_ROW.match, top)) else "--no-header"
        raise InputError(
            "this looks like Matrix Market without its banner; begin it with a line such as "
            "'%%MatrixMarket matrix coordinate real general' above the size line (rows, columns, entries), "
            f"or if every number is an entry of a table, use {flag}"
        )


def _is_coordinate_list(rows: Iterator[list[str]], *, is_announced: bool, needs_size: bool) -> bool:
    first = next(rows, [])
    if len(first) != 3 or not _POSITIONS.fullmatch(" ".join(first[:2])):
        return False
    pairs, values = set(), set(first[2:])
    for row in rows:
        if not 1 < len(row) < 5 or not _POSITIONS.fullmatch(" ".join(row[:2])):
            return False
        if (pair := (int(row[0]), int(row[1]))) in pairs and not is_announced:
            return False
        pairs.add(pair)
        values.update(row[2:3] if len(values) < 100 else ())
    size = int(first[0]), int(first[1])
    if is_announced or len(pairs) < 3:  # Small matrices of small numbers would pass by chance.
        return is_announced and bool(pairs)
    if first[2] == str(len(pairs)) and all(i <= size[0] and j <= size[1] for i, j in pairs):
        return True
    # Without a size line: both columns repeat, and each fills 1, 2, …, n, but the values do not.
    sides = [set(side) for side in zip(size, *pairs, strict=True)]
    return (
        not needs_size
        and size not in pairs
        and all(max(side) == len(side) <= len(pairs) for side in sides)
        and not all(value.isdigit() and float(value) <= max(map(len, sides)) for value in values)
    )
