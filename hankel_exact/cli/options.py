"""The arguments and flags that several commands share."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal

from typer import Argument, Option

from hankel_exact.cli.reading_options import choosing_flag, reading_flag
from hankel_exact.problems.model import Field, Structure
from hankel_exact.problems.noise import Norm, checked_norm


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
FieldOption = Annotated[Field | None, Option(help="Where z and c may lie; by default, where the entries do.")]
StructureOption = Annotated[Structure, Option(help="The structure of the approximation.")]
DigitsOption = Annotated[int, Option(metavar="N", help="Significant digits of the answer.")]
TimeLimitOption = Annotated[
    float | None, Option(metavar="SECONDS", help="Stop hard problems after this long, with wider bounds.")
]
WeightsOption = Annotated[
    str | None, Option(metavar="FILE|TEXT", help="A weight for each squared residual, in the data's shape.")
]
SigmaOption = Annotated[
    str | None, Option(metavar="FILE|TEXT", help="The samples' standard deviations, or one for all.")
]
SigmaColumnOption = Annotated[
    str | None, reading_flag("The column that holds the standard deviations.", metavar="COLUMN")
]
RowsOption = Annotated[
    int | None,
    reading_flag("Read a series, and build its Hankel or Toeplitz matrix with L rows.", metavar="L"),
]
AllowMissingOption = Annotated[bool, reading_flag("Give missing entries weight zero.", "--allow-missing")]
WeightsVariableOption = Annotated[
    str | None, reading_flag("The array or sheet that holds the weights.", metavar="NAME")
]
WeightsColumnOption = Annotated[
    str | None, reading_flag("The column that holds the weights.", metavar="COLUMN")
]
ByOption = Annotated[
    str | None, choosing_flag("Fit each group of rows, and print one table.", metavar="COLUMN")
]
JsonOption = Annotated[bool, _output("Write JSON, and nothing else, to standard output.", "--json")]
ExactOption = Annotated[bool, _output("Also give the answer in exact algebraic numbers.", "--exact")]
TraceOption = Annotated[bool, _output("List every step of the iteration.", "--trace")]
CertificateOption = Annotated[str | None, _output("Write the proof, for hankel-check.", metavar="FILE")]
LocateOption = Annotated[bool, _output("Let the certificate also prove where the optima lie.", "--locate")]
PlotOption = Annotated[str | None, _output("Draw the answer to a .png, .pdf or .svg file.", metavar="FILE")]
LogOption = Annotated[
    Literal["auto", "x", "y", "xy", "none"],
    _output("The plot's logarithmic axes; by default, as the data suggest."),
]
IntervalsOption = Annotated[
    str | None,
    _output("Prove profile intervals at this level, such as 0.95; for real rates.", metavar="LEVEL"),
]
AtOption = Annotated[
    list[str] | None, _output("Give the curve at this time; may be repeated.", metavar="TIME")
]
CompareOption = Annotated[
    bool, _output("Compare the ranks up to --rank, with and without an offset.", "--compare")
]


def with_reader_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's keyword-only dataclasses, such as `Reader`, into one flag for each of their fields."""
    parameters: list[inspect.Parameter] = []
    groups: dict[str, type] = {}
    for name, parameter in inspect.signature(command).parameters.items():
        if isinstance(parameter.annotation, type) and dataclasses.is_dataclass(parameter.annotation):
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
