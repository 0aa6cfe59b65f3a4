"""The arguments and flags that several commands share."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal

from typer import Argument, Option

from hankel_exact.inputs.objects import Floats
from hankel_exact.problems.problem import Field, Norm, Structure, checked_norm


def _reading(text: str, *names: str, metavar: str | None = None) -> Any:
    return Option(*names, help=text, metavar=metavar, rich_help_panel="Reading the input", show_default=False)


def _choosing(text: str, *names: str, metavar: str | None = None) -> Any:
    return Option(
        *names, help=text, metavar=metavar, rich_help_panel="Times, and choosing the data", show_default=False
    )


def _output(text: str, *names: str, metavar: str | None = None) -> Any:
    return Option(*names, help=text, metavar=metavar, rich_help_panel="Output", show_default=False)


MatrixArgument = Annotated[
    str, Argument(metavar="MATRIX", help='A file, - for standard input, or text such as "3 2; 2 1/2".')
]
SeriesArgument = Annotated[
    str, Argument(metavar="SERIES", help='A file, - for standard input, or text such as "8 4 NA 1".')
]
NormOption = Annotated[
    Norm,
    Option(parser=checked_norm, metavar="frobenius|spectral", help="The norm of the error; also fro or 2."),
]
RankOption = Annotated[int, Option(metavar="R", help="The most exponentials; a damped cosine is two.")]
OffsetOption = Annotated[bool, Option("--offset", help="Add a constant to the exponentials.")]
PositiveOption = Annotated[bool, Option("--positive", help="Allow only z >= 0, at rank 1.")]
FieldOption = Annotated[Field | None, Option(help="Where z and c may lie; by default, where the entries do.")]
StructureOption = Annotated[Structure, Option(help="The structure of the approximation.")]
DigitsOption = Annotated[int, Option(metavar="N", help="Significant digits of the answer.")]
TimeLimitOption = Annotated[
    float | None, Option(metavar="SECONDS", help="Stop hard problems after this long, with wider bounds.")
]
WeightsOption = Annotated[
    str | None, Option(metavar="FILE|TEXT", help="A weight for each squared residual, in the data's shape.")
]
RowsOption = Annotated[
    int | None, _reading("Read a series, and build its Hankel or Toeplitz matrix with L rows.", metavar="L")
]
AllowMissingOption = Annotated[bool, _reading("Give missing entries weight zero.", "--allow-missing")]
WeightsVariableOption = Annotated[
    str | None, _reading("The array or sheet that holds the weights.", metavar="NAME")
]
WeightsColumnOption = Annotated[str | None, _reading("The column that holds the weights.", metavar="COLUMN")]
ByOption = Annotated[str | None, _choosing("Fit each group of rows, and print one table.", metavar="COLUMN")]
JsonOption = Annotated[bool, _output("Write JSON, and nothing else, to standard output.", "--json")]
ExactOption = Annotated[bool, _output("Also give the answer in exact algebraic numbers.", "--exact")]
TraceOption = Annotated[bool, _output("List every step of the iteration.", "--trace")]
CertificateOption = Annotated[str | None, _output("Write the proof, for hankel-check.", metavar="FILE")]
LocateOption = Annotated[bool, _output("Let the certificate also prove where the optima lie.", "--locate")]
PlotOption = Annotated[str | None, _output("Draw the answer to a .png, .pdf or .svg file.", metavar="FILE")]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Reader:
    """The options of `read_matrix` and `read_series`."""

    column: Annotated[
        str | None, _reading("The series' column; they count from 1.", metavar="NAME|NUMBER")
    ] = None
    variable: Annotated[str | None, _reading("The array or sheet to read.", metavar="NAME")] = None
    delimiter: Annotated[
        str | None, _reading("comma, semicolon, tab, space or one character.", metavar="MARK")
    ] = None
    decimal: Annotated[str | None, _reading("The decimal mark.", metavar="point|comma")] = None
    encoding: Annotated[str | None, _reading("The text's encoding, such as cp1252.", metavar="NAME")] = None
    header: Annotated[bool | None, _reading("Whether the first row holds names.")] = None
    index_column: Annotated[bool | None, _reading("Whether the first column holds labels.")] = None
    skip_rows: Annotated[int, _reading("Lines to drop at the top.", metavar="N")] = 0
    skip_footer: Annotated[int, _reading("Lines to drop at the bottom.", metavar="N")] = 0
    blank_rows: Annotated[Literal["skip", "missing"] | None, _reading("What a blank row in a series is.")] = (
        None
    )
    floats: Annotated[Floats, _reading("Take a binary file's floats exactly, or as shortest decimals.")] = (
        "binary"
    )


@dataclasses.dataclass(frozen=True, kw_only=True)
class Selection:
    """The times of a series, and the part of it that is fitted."""

    time: Annotated[
        str | None, _choosing("The column of times: numbers, dates or clock times.", metavar="COLUMN")
    ] = None
    step: Annotated[str | None, _choosing("The time between samples.", metavar="DT")] = None
    day_first: Annotated[bool | None, _choosing("How to read 03/04/2021.", "--day-first/--month-first")] = (
        None
    )
    first: Annotated[
        str | None, _choosing("The first time to fit, spelt as the times are.", "--from", metavar="TIME")
    ] = None
    last: Annotated[str | None, _choosing("The last time to fit.", "--to", metavar="TIME")] = None
    where: Annotated[
        list[str] | None, _choosing("Keep these rows; may be repeated.", metavar="COLUMN=VALUE")
    ] = None
    row: Annotated[str | None, _choosing("Fit this row, at the times in the header.", metavar="NAME")] = None


def with_reader_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's keyword-only `Reader` and `Selection` into one flag for each of their fields."""
    parameters: list[inspect.Parameter] = []
    groups: dict[str, type] = {}
    for name, parameter in inspect.signature(command).parameters.items():
        if parameter.annotation in (Reader, Selection):
            groups[name] = parameter.annotation
            parameters += inspect.signature(parameter.annotation).parameters.values()
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def gathered(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in dataclasses.fields(group)})
        command(**given)

    gathered.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gathered
