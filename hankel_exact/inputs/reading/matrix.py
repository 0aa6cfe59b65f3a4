"""From a source to a matrix."""

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.formats.detection import contents_of
from hankel_exact.inputs.grid import Grid
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.reading.choosing import loaded, without_sentinels
from hankel_exact.inputs.reading.import_log import import_log, line_of, missing_count, naming_source
from hankel_exact.inputs.reading.returned import MatrixData
from hankel_exact.inputs.sources import Source, open_source

_CORNER_ADVICE = "if the first row and column are labels, use --header --index-column"


def read_matrix(
    source: Source,
    *,
    variable: str | None = None,
    allow_missing: bool = False,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    index_column: bool | None = None,
    skip_rows: int = 0,
    skip_footer: int = 0,
    block: int | None = None,
    missing: object = None,
    floats: Floats = "binary",
) -> MatrixData:
    """Read a matrix exactly from a path, an open file, "-" (standard input) or inline text.

    `variable` chooses among several arrays or sheets. `allow_missing` lets entries be missing.
    The other options settle what a file leaves open, and are needed only if a message asks:
    `delimiter` is "comma", "semicolon", "tab", "space" or a character; `decimal` is "point" or
    "comma"; `header` and `index_column` say whether the first row and column are labels;
    `skip_rows` and `skip_footer` drop lines from the top and the bottom; `block` chooses among
    several tables, from 1. `missing` is a marker of a missing entry, such as "BLQ" or -999, or a list
    of them. `floats="decimal"` reads the floats of a binary file as their shortest decimals.

    >>> matrix = read_matrix("3 2; 2 1/2")
    >>> matrix.account, matrix[1]
    ('Read a 2×2 matrix.', [Fraction(2, 1), Fraction(1, 2)])
    """
    layout = {name: value for name, value in locals().items() if name in Options.__dataclass_fields__}
    options = Options(series=False, **layout)
    given = open_source(source)
    notes: list[str] = []
    with naming_source(given, notes):
        contents = contents_of(given, options, notes)
        grid, chosen = loaded(contents, variable, options.missing)
        entries = without_sentinels(grid.take(range(grid.shape[1])), options.missing)
        corner = _CORNER_ADVICE if _has_empty_corner(grid, entries) else ""
        if entries.missing is not None and not allow_missing and min(grid.shape) > 1:
            row, column = np.argwhere(entries.missing)[0].tolist()
            raise InputError(
                f"the entry in row {row + 1}, column {column + 1}{line_of(grid, row)} is missing; "
                f"--allow-missing gives it weight zero{corner and f'; {corner}'}"
            )
        if corner:
            notes.append(f"took the empty corner as missing ({corner})")
    what = f"a {grid.shape[0]}×{grid.shape[1]} matrix{missing_count(entries)}"
    return MatrixData(entries, import_log(what, [chosen, given.name], [*notes, *grid.notes]))


def _has_empty_corner(grid: Grid, entries: ExactArray) -> bool:
    """Whether a table may have numbers as the labels of its rows and columns."""
    if entries.missing is None or grid.lines is None or grid.names or min(grid.shape) < 3:
        return False
    if (texts := grid.texts(0)) and texts[0]:  # NA was written for an entry.
        return False
    return bool(
        entries.missing[0, 0] and not entries.missing[0, 1:].any() and not entries.missing[1:, 0].any()
    )
