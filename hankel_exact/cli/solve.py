"""`hankel-exact solve`."""

import math
from typing import Annotated, Literal

import typer

from hankel_exact import textbook
from hankel_exact.api import approximate
from hankel_exact.cli import options, report
from hankel_exact.cli.loading import check_outputs, load_matrix, load_weights
from hankel_exact.cli.reading_options import Reader
from hankel_exact.cli.terminal import progress_line, say, show, write_json
from hankel_exact.cli.textbook_report import describe_textbook
from hankel_exact.errors import InputError
from hankel_exact.inputs.limits import check_digits
from hankel_exact.problems.noise import Norm
from hankel_exact.results.internal import curve_of, problem_of
from hankel_exact.results.other_norm import error_in
from hankel_exact.results.result import Result

MethodOption = Annotated[
    Literal["certified", "textbook"],
    typer.Option(help="textbook runs the paper's algorithms in mpmath, and proves nothing."),
]


@options.with_reader_flags
def solve(
    matrix: options.MatrixArgument,
    *,
    rank: options.RankOption = 1,
    norm: options.NormOption = "frobenius",
    field: options.FieldOption = None,
    structure: options.StructureOption = "hankel",
    weights: options.WeightsOption = None,
    digits: options.DigitsOption = 30,
    method: MethodOption = "certified",
    time_limit: options.TimeLimitOption = None,
    as_json: options.JsonOption = False,
    exact: options.ExactOption = False,
    certificate: options.CertificateOption = None,
    locate: options.LocateOption = False,
    plot: options.PlotOption = None,
    trace: options.TraceOption = False,
    rows: options.RowsOption = None,
    allow_missing: options.AllowMissingOption = False,
    weights_variable: options.WeightsVariableOption = None,
    reader: Reader,
) -> None:
    """Find and prove the best low-rank approximation of a matrix.

    The approximation is a Hankel or a Toeplitz matrix, and every optimal one is listed.
    """
    check_digits(digits)
    outputs = report.Outputs(as_json=as_json, exact=exact, certificate=certificate, locate=locate, plot=plot)
    if method == "textbook":
        flags = {"weights": weights or weights_variable, "allow-missing": allow_missing, "exact": exact}
        flags |= {
            "certificate": certificate,
            "plot": plot,
            "time-limit": time_limit is not None,
            "rank": rank != 1,
        }
        if given := [name for name, value in flags.items() if value]:
            raise InputError(f"--{given[0]} needs the certified method; leave out --method textbook")
    elif trace:
        raise InputError("--trace lists the bisection of --method textbook; the certified method has none")
    check_outputs([matrix, weights], certificate=certificate, plot=plot)
    with progress_line("reading") as progress:
        data = load_matrix(matrix, reader, rows=rows, structure=structure, allow_missing=allow_missing)
        weighting = load_weights(weights, matrix, reader, dimensions=2, variable=weights_variable)
        progress("solving")
        result: Result | textbook.TextbookResult
        if method == "textbook":
            result = textbook.approximate(
                data.entries, norm=norm, field=field, structure=structure, digits=digits, progress=progress
            )
        else:
            result = approximate(
                data.entries,
                rank=rank,
                norm=norm,
                field=field,
                structure=structure,
                weights=weighting and weighting.entries,
                digits=digits,
                allow_missing=allow_missing or rows is not None,
                time_limit=time_limit,
                progress=progress,
            )
    for loaded in filter(None, (data, weighting)):
        say(loaded.account, aside=as_json)
    if isinstance(result, Result):
        report.deliver(result, outputs, lambda: _describe(result))
    elif as_json:
        say("This answer is not certified.", aside=True)
        write_json(result.to_dict(trace=trace))
    else:
        describe_textbook(result, trace)


def _describe(result: Result) -> None:
    say(f"{report.matrix_heading(problem_of(result))}:")
    report.show_certified_error(result)
    _show_other_norm(result)
    report.show_scale(result)
    report.show_notes(result, result.notes)
    report.show_matrices(result.solutions, problem_of(result), result.digits)


def _show_other_norm(result: Result) -> None:
    """The paper's examples compare the two."""
    if math.prod(result.shape) <= 900 and problem_of(result).weights is None and (curve := curve_of(result)):
        other: Norm = "spectral" if result.norm == "frobenius" else "frobenius"
        which = ", in solution 1" * (len(result.solutions) > 1)
        error = error_in(other, problem_of(result), curve, min(result.digits, 30))
        show(f"{report.NORM_NAMES[other]} error", error, f"of the same matrix{which}; proved")
