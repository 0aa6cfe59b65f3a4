"""`hankel-exact explain`."""

import os
import sys
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from rich.console import Console
from rich.text import Text

from hankel_exact.cli import options
from hankel_exact.cli.loading import check_outputs, load_matrix, load_weights
from hankel_exact.cli.process import NOT_PROVED
from hankel_exact.cli.reading_options import Reader
from hankel_exact.cli.terminal import progress_line, say, tell, write
from hankel_exact.errors import InputError
from hankel_exact.results.atomic_files import write_atomically

if TYPE_CHECKING:
    from hankel_exact.teaching import Explanation

Format = Literal["text", "markdown", "latex"]
FormatOption = Annotated[
    Format | None,
    typer.Option(
        "--format", help="By default text, or what --output ends in: .md or .tex.", rich_help_panel="Output"
    ),
]
OutputOption = Annotated[
    str | None, typer.Option(metavar="FILE", help="Write the steps to a file.", rich_help_panel="Output")
]

_FORMAT_OF: dict[str, Format] = {".md": "markdown", ".markdown": "markdown", ".tex": "latex"}


@options.with_reader_flags
def explain(
    matrix: options.MatrixArgument,
    *,
    rank: options.RankOption = 1,
    norm: options.NormOption = "frobenius",
    field: options.FieldOption = None,
    structure: options.StructureOption = "hankel",
    weights: options.WeightsOption = None,
    digits: options.DigitsOption = 10,
    time_limit: options.TimeLimitOption = None,
    sheet: Annotated[
        bool, typer.Option("--sheet", help="Set exercises, with the solutions after them.")
    ] = False,
    kind: FormatOption = None,
    output: OutputOption = None,
    plot: options.PlotOption = None,
    rows: options.RowsOption = None,
    allow_missing: options.AllowMissingOption = False,
    weights_variable: options.WeightsVariableOption = None,
    reader: Reader,
) -> None:
    """Derive the best approximation of a matrix step by step.

    Each step names the theorem behind it.
    """
    from hankel_exact.teaching import explanation

    check_outputs([matrix, weights], output=output, plot=plot)
    kind = kind or _FORMAT_OF.get(os.path.splitext(output or "")[1].lower(), "text")
    with progress_line("reading") as progress:
        with explanation.advising_on_symbols():
            data = load_matrix(matrix, reader, rows=rows, structure=structure, allow_missing=allow_missing)
        weighting = load_weights(weights, matrix, reader, dimensions=2, variable=weights_variable)
        worked = explanation.explain(
            data.entries,
            weights=weighting and weighting.entries,
            allow_missing=allow_missing or rows is not None,
            rank=rank,
            norm=norm,
            field=field,
            structure=structure,
            digits=digits,
            time_limit=time_limit,
            progress=progress,
            sheet=sheet,
        )
    # The import log holds the user's names, so it stays out of any document.
    is_for_terminal = kind == "text" and output is None
    for loaded in filter(None, (data, weighting)):
        say(loaded.account, aside=not is_for_terminal)
    text = "\n" + _for_terminal(worked) if is_for_terminal else _document(worked, kind, output, plot)
    if output is None:
        write(text)
    else:
        write_atomically(output, text)
        tell(f"Wrote the steps to {output}.")
    if plot is not None:
        from hankel_exact.plots import save_explanation

        with progress_line("drawing"):
            save_explanation(worked, plot)
        tell(f"Wrote the plot to {plot}.")
    if worked.result.status == "incomplete":
        raise typer.Exit(NOT_PROVED)


def _document(worked: "Explanation", kind: Format, output: str | None, plot: str | None) -> str:
    if kind == "text":
        return f"{worked}\n"
    render = worked.markdown if kind == "markdown" else worked.latex
    try:
        return render(picture=plot and os.path.relpath(plot, os.path.dirname(output or "") or os.curdir))
    except InputError as error:
        tell(f"The document leaves the picture out: {error}.")
        return render()


def _for_terminal(worked: "Explanation") -> str:
    from hankel_exact.teaching.writing.rendering import as_text

    console = Console(soft_wrap=True)

    def bold(heading: str) -> str:
        with console.capture() as captured:
            console.print(Text(heading, "bold"), end="")
        return captured.get()

    return as_text(
        worked._document,
        width=max(40, min(console.width, 100)) if console.is_terminal else 100,
        is_ascii=not (getattr(sys.stdout, "encoding", None) or "utf").lower().startswith("utf"),
        emphasis=bold,
    )
