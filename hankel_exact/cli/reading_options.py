"""The flags that say how to read the input."""

import dataclasses
from typing import Annotated, Any, Literal

from typer import Option

from hankel_exact.inputs.objects import Floats


def reading_flag(text: str, *names: str, metavar: str | None = None) -> Any:
    return Option(*names, help=text, metavar=metavar, rich_help_panel="Reading the input", show_default=False)


def choosing_flag(text: str, *names: str, metavar: str | None = None) -> Any:
    return Option(
        *names, help=text, metavar=metavar, rich_help_panel="Times, and choosing the data", show_default=False
    )


@dataclasses.dataclass(frozen=True, kw_only=True)
class Reader:
    """The options of `read_matrix` and `read_series`."""

    column: Annotated[
        str | None, reading_flag("The series' column; they count from 1.", metavar="NAME|NUMBER")
    ] = None
    variable: Annotated[str | None, reading_flag("The array or sheet to read.", metavar="NAME")] = None
    delimiter: Annotated[
        str | None, reading_flag("comma, semicolon, tab, space or one character.", metavar="MARK")
    ] = None
    decimal: Annotated[str | None, reading_flag("The decimal mark.", metavar="point|comma")] = None
    encoding: Annotated[str | None, reading_flag("The text's encoding, such as cp1252.", metavar="NAME")] = (
        None
    )
    header: Annotated[bool | None, reading_flag("Whether the first row holds names.")] = None
    index_column: Annotated[bool | None, reading_flag("Whether the first column holds labels.")] = None
    skip_rows: Annotated[int, reading_flag("Lines to drop at the top.", metavar="N")] = 0
    skip_footer: Annotated[int, reading_flag("Lines to drop at the bottom.", metavar="N")] = 0
    block: Annotated[int | None, reading_flag("The table to read, where there are several.", metavar="K")] = (
        None
    )
    missing: Annotated[
        list[str] | None, reading_flag("A marker of a missing value; may be repeated.", metavar="TEXT")
    ] = None
    blank_rows: Annotated[
        Literal["skip", "missing"] | None, reading_flag("What a blank row in a series is.")
    ] = None
    floats: Annotated[
        Floats, reading_flag("Take a binary file's floats exactly, or as shortest decimals.")
    ] = "binary"


@dataclasses.dataclass(frozen=True, kw_only=True)
class Selection:
    """The times of a series, and the part of it that is fitted."""

    time: Annotated[
        list[str] | None,
        choosing_flag("The column of times; given twice, a date and its time of day.", metavar="COLUMN"),
    ] = None
    time_format: Annotated[
        str | None, choosing_flag("The times' pattern, such as '%d/%m/%Y %H:%M'.", metavar="PATTERN")
    ] = None
    step: Annotated[str | None, choosing_flag("The time between samples.", metavar="DT")] = None
    day_first: Annotated[
        bool | None, choosing_flag("How to read 03/04/2021.", "--day-first/--month-first")
    ] = None
    first: Annotated[
        str | None, choosing_flag("The first time to fit, spelt as the times are.", "--from", metavar="TIME")
    ] = None
    last: Annotated[str | None, choosing_flag("The last time to fit.", "--to", metavar="TIME")] = None
    where: Annotated[
        list[str] | None, choosing_flag("Keep these rows; may be repeated.", metavar="COLUMN=VALUE")
    ] = None
    row: Annotated[str | None, choosing_flag("Fit this row, at the times in the header.", metavar="NAME")] = (
        None
    )
