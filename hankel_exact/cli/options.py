"""The arguments and flags that several commands share."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal

from typer import Argument, Option

from hankel_exact.inputs.objects import Floats
from hankel_exact.problems.problem import Field, Norm, Structure


def _reading(text: str, *names: str, metavar: str | None = None) -> Any:
    return Option(*names, help=text, metavar=metavar, rich_help_panel="Reading the input", show_default=False)


def _output(text: str, *names: str, metavar: str | None = None) -> Any:
    return Option(*names, help=text, metavar=metavar, rich_help_panel="Output", show_default=False)


MatrixArgument = Annotated[
    str, Argument(metavar="MATRIX", help='A file, - for standard input, or text such as "3 2; 2 1/2".')
]
NormOption = Annotated[Norm, Option(help="The norm of the error.")]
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
JsonOption = Annotated[bool, _output("Write JSON, and nothing else, to standard output.", "--json")]
ExactOption = Annotated[bool, _output("Also give the answer in exact algebraic numbers.", "--exact")]
TraceOption = Annotated[bool, _output("List every step of the iteration.", "--trace")]
CertificateOption = Annotated[str | None, _output("Write the proof, for hankel-check.", metavar="FILE")]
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


def with_reader_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's keyword-only parameter `reader: Reader` into one flag for each field."""
    flags = inspect.signature(Reader).parameters
    own = [
        parameter
        for parameter in inspect.signature(command).parameters.values()
        if parameter.name != "reader"
    ]

    @functools.wraps(command)
    def gathered(**given: Any) -> None:
        reader = Reader(**{name: given.pop(name) for name in flags})
        command(**given, reader=reader)

    parameters = [*own, *flags.values()]
    gathered.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gathered
