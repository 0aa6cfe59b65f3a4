"""`hankel-check certificate FILE --data DATA`. The product's reader is used here, but never in the proof."""

import contextlib
import dataclasses
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

from hankel_exact.cli import options
from hankel_exact.cli.help_text import SectionedCommand
from hankel_exact.cli.loading import load_fit, load_matrix, load_weights
from hankel_exact.cli.model_options import ModelFlags, rank_of
from hankel_exact.cli.process import BAD_INPUT, UsageError
from hankel_exact.cli.reading_options import Reader, Selection
from hankel_exact.cli.terminal import tell
from hankel_exact.errors import InputError
from hankel_exact.problems.model import Structure
from hankel_exact.problems.noise import WEIGHT_DIGITS, Loss, Norm, checked_norm
from hankel_exact.problems.problem import Problem as Asked
from hankel_exact.problems.problem import matrix_problem
from hankel_exact.problems.timed_series import series_problem
from proofs_checks.certificate import Rejected, verify
from proofs_checks.certificate.core.loading import parse, read_bytes
from proofs_checks.check_files import BUDGET_HELP, Outcomes, check_paths, printable
from proofs_checks.same_problem import Stored, changes_made, differences, other_model, read_stored


def _flag(text: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel="The model", show_default=False, **more)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Given(ModelFlags):
    """The model flags of `solve` and `fit`, with no defaults."""

    rank: Annotated[Any, _flag("The most exponentials.", parser=rank_of, metavar="R|any")] = None
    offset: Annotated[bool | None, _flag("Whether a constant is added.")] = None  # type: ignore[assignment]
    positive: Annotated[bool | None, _flag("Whether z >= 0.")] = None  # type: ignore[assignment]
    loss: Annotated[Loss | None, _flag("What is minimised.")] = None  # type: ignore[assignment]
    norm: Annotated[Norm | None, _flag("The norm.", parser=checked_norm, metavar="frobenius|spectral")] = None
    structure: Annotated[Structure | None, _flag("The structure of the approximation.")] = None


@options.with_reader_flags
def certificate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The certificate.")],
    *,
    data: Annotated[
        str, typer.Option("--data", metavar="DATA", help="A file, - or text, as for solve and fit.")
    ],
    budget: Annotated[float, typer.Option(metavar="FACTOR", help=f"{BUDGET_HELP.capitalize()}.")] = 1,
    weights: options.WeightsOption = None,
    sigma: options.SigmaOption = None,
    model: Given,
    selection: Selection,
    rows: options.RowsOption = None,
    allow_missing: options.AllowMissingOption = False,
    weights_column: options.WeightsColumnOption = None,
    sigma_column: options.SigmaColumnOption = None,
    weights_variable: options.WeightsVariableOption = None,
    reader: Reader,
) -> None:
    """Check a certificate, and that its entries, weights and times are those of the data.

    Give the flags with which the data were solved or fitted. For one group of --by, give --where.
    Any part of the model that is not given is the certificate's, and is printed.
    """
    if not budget > 0:
        raise InputError("the budget must be a positive number")
    given = {name: value for name, value in model.keywords().items() if value is not None}
    flag, column = (
        "weights" if sigma is None and sigma_column is None else "sigma",
        sigma_column or weights_column,
    )
    if flag == "sigma" and (weights or weights_column or weights_variable):
        raise InputError("give weights or sigma, not both: sigma stands for the weights 1/sigma^2")
    is_selected = bool(column or sigma) or any(x is not None for x in dataclasses.astuple(selection))
    if is_selected and rows is not None:
        raise InputError("--rows builds a matrix, so it does not go with the flags that only fit takes")

    def read(stored: Stored) -> tuple[Asked, str, list[str]]:
        """Return the problem of the data, how they were read, and what was changed in them."""
        if is_selected or (stored.data.is_series and rows is None):
            groups, shared = load_fit(
                data,
                reader,
                selection,
                weights=sigma or weights,
                column=column,
                variable=weights_variable,
                flag=flag,
            )
            # The model decides whether times are put on a grid.
            series, keywords = groups[""], shared | stored.keywords | given
            del keywords["norm"], keywords["structure"]
            problem = series_problem(series, **keywords)
            if flag == "sigma" and any(
                differences(stored, problem, given)
            ):  # Many digits keep the weights exact.
                with contextlib.suppress(InputError):
                    problem = series_problem(series, **keywords, digits=WEIGHT_DIGITS)
            changes = list(changes_made(stored, problem, series, shared))
            return problem, " ".join([series.account, *problem.timeline.notes]), changes
        layout: Structure = "toeplitz" if stored.data.structure == "toeplitz" else "hankel"
        matrix = load_matrix(data, reader, rows=rows, structure=layout, allow_missing=allow_missing)
        factors = load_weights(weights, data, reader, dimensions=2, variable=weights_variable)
        problem = matrix_problem(matrix.entries, weights=factors and factors.entries, allow_missing=True)
        return problem, matrix.account, []

    def outcomes(path: Path) -> Outcomes:
        try:
            content = parse(read_bytes(path))
            stored = read_stored(content)
            _require_same(other_model(stored, given))
            asked, account, changes = read(stored)
            tell(account)
            _require_same(next(differences(stored, asked, given), None))
            same = (
                f"that of the data after {' and '.join(changes)}" if changes else "exactly that of the data"
            )
            yield path, f"{verify(content)}; the problem is {same}"
        except Rejected as rejection:
            yield path, rejection

    raise typer.Exit(check_paths([file], budget, outcomes))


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
