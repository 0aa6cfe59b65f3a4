"""From a source to a series: its column or row, its times, and the rows that are chosen."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal

from hankel_exact.errors import InputError
from hankel_exact.inputs.formats.detection import contents_of
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.reading.choosing import Column
from hankel_exact.inputs.reading.import_log import naming_source
from hankel_exact.inputs.reading.returned import SeriesData
from hankel_exact.inputs.reading.series_table import Choice, SeriesTable, rows_in_use
from hankel_exact.inputs.sources import Source, open_source


def read_series(
    source: Source,
    *,
    column: Column | None = None,
    time: Column | Sequence[Column] | None = None,
    time_format: str | None = None,
    row: str | None = None,
    where: Mapping[Column, object] | None = None,
    window: tuple[object, object] | None = None,
    step: object = None,
    day_first: bool | None = None,
    variable: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    index_column: bool | None = None,
    skip_rows: int = 0,
    skip_footer: int = 0,
    block: int | None = None,
    missing: object = None,
    blank_rows: Literal["skip", "missing"] | None = None,
    floats: Floats = "binary",
) -> SeriesData:
    """Read a series exactly: one row, one column, or a chosen column of a table.

    `column` and `time` are names, or numbers that count from 1 after any column of row labels. The times
    may be numbers, dates or clock times, and a list of columns is joined, as a date and its time of day.
    `time_format` states their pattern, as for `strptime`; `day_first` settles 03/04/2021. `where` keeps the
    rows with these values in these columns. `row` names a row instead, whose times are the header.
    `window` and `step` are kept for `fit_exponential`; a cell outside the window need not be a number.
    An empty entry, NA or NaN is a missing sample, and so is a blank row with
    `blank_rows="missing"`. The source and the other options are those of `read_matrix`.

    >>> series = read_series("t,y\\n0,8\\n0.5,NA\\n1,2", column="y", time="t")
    >>> series.tolist(), series.times[1], series.lines
    ([Fraction(8, 1), None, Fraction(2, 1)], Fraction(1, 2), (2, 3, 4))
    """
    return _read(**locals())[""]


def read_groups(source: Source, by: Column, **options: Any) -> dict[str, SeriesData]:
    """Read one series for each value in the column `by`. The options are those of `read_series`.

    >>> groups = read_groups("who,y\\nA,8\\nB,3\\nA,4\\nB,1", "who")
    >>> list(groups), len(groups["B"])
    (['A', 'B'], 2)
    """
    if by is None:
        raise InputError("--by must be a name or an integer")
    return _read(source, by=by, **options)


def read_beside(
    source: Source, data: Collection[SeriesData], times: Sequence[Column], **options: Any
) -> SeriesData:
    """Read a further column of a table, of which only the rows that the data uses need be numbers.

    The columns of the data's `times` may bear on how the columns are numbered.
    """
    rows = [row for series in data for row in rows_in_use(series._metadata_)]
    return _read(source, needed=rows, wanted_times=times, **options)[""]


def _read(source: Source, **keywords: Any) -> dict[str, SeriesData]:
    choice = Choice(**{name: keywords.pop(name) for name in Choice.__dataclass_fields__ if name in keywords})
    keywords = {"wanted_times": choice.times} | keywords
    options = Options(series=True, wanted_columns=choice.columns(), wanted_row=choice.row, **keywords)
    given = open_source(source)
    notes: list[str] = []
    with naming_source(given, notes):
        table = SeriesTable(contents_of(given, options, notes), choice, given.name, notes, options)
        return table.series()
