"""`hankel-check certificate FILE --data DATA`. The product's reader is used here, but never in the proof."""

import dataclasses
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

from hankel_exact.cli import options
from hankel_exact.cli.help_text import SectionedCommand
from hankel_exact.cli.loading import load_fit, load_matrix, load_weights
from hankel_exact.cli.process import BAD_INPUT, UsageError
from hankel_exact.cli.reading_options import Reader, Selection
from hankel_exact.cli.terminal import tell
from hankel_exact.errors import InputError
from hankel_exact.problems.problem import Field, Norm, Structure, checked_norm, matrix_problem
from hankel_exact.problems.problem import Problem as Asked
from hankel_exact.problems.timed_series import timed_problem
from proofs_checks.certificate import Rejected, verify
from proofs_checks.certificate.core.loading import parse, read_bytes
from proofs_checks.certificate.problem import Problem, read_problem, read_version
from proofs_checks.check_files import BUDGET_HELP, Outcomes, check_paths, printable
from proofs_checks.same_problem import differences


def _model(text: str, *names: str, **more: Any) -> Any:
    panel = "The model; what is not given is the certificate's, and is printed"
    return typer.Option(*names, help=text, rich_help_panel=panel, show_default=False, **more)


@options.with_reader_flags
def certificate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The certificate.")],
    *,
    data: Annotated[
        str, typer.Option("--data", metavar="DATA", help="A file, - or text, as for solve and fit.")
    ],
    budget: Annotated[float, typer.Option(metavar="FACTOR", help=f"{BUDGET_HELP.capitalize()}.")] = 1,
    weights: options.WeightsOption = None,
    rank: Annotated[int | None, _model("The most exponentials.", metavar="R")] = None,
    offset: Annotated[bool | None, _model("Whether a constant is added.")] = None,
    positive: Annotated[bool | None, _model("Whether z >= 0.")] = None,
    norm: Annotated[
        Norm | None, _model("The norm.", parser=checked_norm, metavar="frobenius|spectral")
    ] = None,
    field: Annotated[Field | None, _model("Where z may lie.")] = None,
    structure: Annotated[Structure | None, _model("The structure of the approximation.")] = None,
    selection: Selection,
    rows: options.RowsOption = None,
    allow_missing: options.AllowMissingOption = False,
    weights_column: options.WeightsColumnOption = None,
    weights_variable: options.WeightsVariableOption = None,
    reader: Reader,
) -> None:
    """Check a certificate, and that its entries, weights and times are exactly those of the data.

    Give the flags with which the data were solved or fitted. For one group of --by, give --where.
    """
    if not budget > 0:
        raise InputError("the budget must be a positive number")
    model = {"rank": rank, "offset": offset, "positive": positive}
    model_given = model | {"norm": norm, "field": field, "structure": structure}
    is_selected = weights_column is not None or any(x is not None for x in dataclasses.astuple(selection))
    if is_selected and rows is not None:
        raise InputError("--rows builds a matrix, so it does not go with the flags that only fit takes")

    def read(stored: Problem) -> tuple[Asked, str]:
        if is_selected or (stored.is_series and rows is None):
            groups, shared = load_fit(
                data, reader, selection, weights=weights, column=weights_column, variable=weights_variable
            )
            # The model decides whether times are put on a grid.
            own = {name: getattr(stored, name) for name in (*model, "field")}
            problem, timeline = timed_problem(groups[""], **shared, **own)
            return problem, " ".join([groups[""].account, *timeline.notes])
        layout: Structure = "toeplitz" if stored.structure == "toeplitz" else "hankel"
        matrix = load_matrix(data, reader, rows=rows, structure=layout, allow_missing=allow_missing)
        factors = load_weights(weights, data, reader, dimensions=2, variable=weights_variable)
        problem = matrix_problem(matrix.entries, weights=factors and factors.entries, allow_missing=True)
        return problem, matrix.account

    def outcomes(path: Path) -> Outcomes:
        try:
            content = parse(read_bytes(path))
            version = read_version(content)
            stored = read_problem(content.get("problem"), version)
            _require_same(_other_model(stored, model_given))
            asked, account = read(stored)
            tell(account)
            _require_same(next(differences(stored, asked), None))
            yield path, f"{verify(content)}; the problem is exactly that of the data"
        except Rejected as rejection:
            yield path, rejection

    raise typer.Exit(check_paths([file], budget, outcomes))


def _other_model(stored: Problem, given: dict[str, Any]) -> str | None:
    for name, value in given.items():
        if value is not None and value != (own := getattr(stored, name)):
            if isinstance(value, bool):
                return f"it is {'with' if own else 'without'} --{name}"
            return f"its {name} is {own}, not {value}"
    return None


def _require_same(difference: str | None) -> None:
    if difference:
        raise Rejected(f"the certificate is for another problem: {difference}")


def main(arguments: list[str]) -> int:
    settings = {"help_option_names": ["-h", "--help"], "max_content_width": 110}
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command(cls=SectionedCommand, context_settings=settings)(certificate)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            return int(app(arguments, prog_name="hankel-check certificate", standalone_mode=False))
    except (InputError, UsageError, Rejected) as error:
        tell(printable(f"error: {error.format_message() if isinstance(error, UsageError) else error}"))
        return BAD_INPUT
