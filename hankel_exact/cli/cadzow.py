"""`hankel-exact cadzow`."""

import textwrap
from typing import Annotated, Any, get_args

import typer

from hankel_exact import textbook
from hankel_exact.cli import options, report
from hankel_exact.cli.loading import check_outputs, load_matrix
from hankel_exact.cli.process import NOT_PROVED
from hankel_exact.cli.reading_options import Reader
from hankel_exact.cli.terminal import progress_line, say, show, show_table, tell, write_json
from hankel_exact.errors import InputError
from hankel_exact.inputs.limits import check_digits
from hankel_exact.problems.noise import Norm
from hankel_exact.results.internal import problem_of
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.textbook.cadzow_run import CadzowRun, sample_of_steps
from hankel_exact.textbook.floating import floating_solution, printable, real_text

DoublesOption = Annotated[
    bool, typer.Option("--doubles", help="Run in doubles, to 12 digits at most: far faster than mpmath.")
]
IterationsOption = Annotated[
    int | None, typer.Option(metavar="N", help="Give up after N iterations; by default 2000 + 30 * digits.")
]
GapOption = Annotated[bool, typer.Option(help="Also find the certified optima, to compare with.")]

_WIDTH = 80
_STATUS_NOTES = {
    "zero": "The iterates shrink to the zero matrix, so the run gives no approximation of the rank.",
    "not-converged": "The limit on iterations was reached; what is shown is estimated from the last iterate.",
}


@options.with_reader_flags
def cadzow(
    matrix: options.MatrixArgument,
    *,
    rank: options.RankOption = 1,
    structure: options.StructureOption = "hankel",
    digits: options.DigitsOption = 30,
    doubles: DoublesOption = False,
    max_iterations: IterationsOption = None,
    gap: GapOption = True,
    time_limit: options.TimeLimitOption = None,
    as_json: options.JsonOption = False,
    trace: options.TraceOption = False,
    plot: options.PlotOption = None,
    rows: options.RowsOption = None,
    reader: Reader,
) -> None:
    """Run Cadzow's algorithm and compare it with the optimum.

    The iterates and their limit are not certified.
    """
    check_digits(digits)
    Budget(time_limit)  # Refuses a bad limit now, not after the run.
    check_outputs([matrix], plot=plot)
    with progress_line("reading") as progress:
        data = load_matrix(matrix, reader, rows=rows, structure=structure, allow_missing=True)
        advice = "" if doubles else " (--doubles is faster)"
        progress(f"the first SVD{advice}")
        run = textbook.cadzow(
            data.entries,
            rank=rank,
            structure=structure,
            digits=digits,
            doubles=doubles,
            max_iterations=max_iterations,
            progress=lambda stage: progress(stage + advice),
        )
        progress(f"the spectral error{advice}")
        _ = run.spectral_error
    say(data.account, aside=as_json)
    if as_json:
        say("The iterates are not certified.", aside=True)
    else:
        _describe(run, trace)
        for norm in get_args(Norm) if gap else ():
            _compare(run, norm, time_limit)
    if as_json:
        with progress_line("the certified optima (--no-gap skips them)"):
            answer = run.to_dict(gap=gap, time_limit=time_limit)
        write_json(answer)
    if plot is not None:
        from hankel_exact.plots import save_cadzow

        with progress_line("drawing"):
            save_cadzow(run, plot)
        tell(f"Wrote the plot to {plot}.")
    if run.status == "not-converged":
        raise typer.Exit(NOT_PROVED)


def _say_wrapped(sentence: str) -> None:
    for line in textwrap.wrap(sentence, _WIDTH):
        say(line)


def _describe(run: CadzowRun, whole_trace: bool) -> None:
    arithmetic = "doubles" if run.doubles else "mpmath"
    say(f"Cadzow's algorithm for rank-{run.rank} {run.structure.title()} matrices, in {arithmetic}:")
    show("status", run.status, "the iterates are not certified")
    show("iterations", run.iterations)
    show("Frobenius error", printable(run.frobenius_error, run.digits))
    show("spectral error", printable(run.spectral_error, run.digits))
    if run.status in _STATUS_NOTES:
        _say_wrapped(_STATUS_NOTES[run.status])
    if run.tied:
        first = next(j for j, step in enumerate(run.trace) if step.tied)
        value = "The top singular value" if run.rank == 1 else f"Singular value {run.rank}"
        _say_wrapped(f"{value} is tied at j = {first}: another choice of vectors may end elsewhere.")
    if run.z is not None:
        limit = floating_solution(run.z, run.c, run.amplitude, run.digits)
        report.show_matrices([limit], problem_of(run), run.digits)
    elif run.modes:
        numbers: list[Any] = [
            [printable(x, run.digits) for x in (mode.z, mode.amplitude)] for mode in run.modes
        ]
        modes = tuple(Mode(z, a, mode.power) for (z, a), mode in zip(numbers, run.modes, strict=True))
        report.show_matrices([Solution(None, None, None, modes=modes)], problem_of(run), run.digits)
    elif run.status != "zero":
        _say_wrapped("The limit has full rank, so it does not fix its modes. It is the nearest such matrix.")
    steps = [
        [str(j), str(printable(run.trace[j].sigma, run.digits)), real_text(run.trace[j].distance, 3)]
        for j in (range(len(run.trace)) if whole_trace else sample_of_steps(len(run.trace)))
    ]
    say("")
    show_table("trace", [["j", "sigma_j", f"distance from {run.structure.title()}"], *steps])
    say("")


def _compare(run: CadzowRun, norm: Norm, time_limit: float | None) -> None:
    name = report.NORM_NAMES[norm]
    try:
        with progress_line(f"the certified {name} optimum (--no-gap skips it)"):
            optimum = run.optimum(norm, time_limit=time_limit)
    except InputError as refusal:  # The spectral norm is solved at rank 1, and up to a size.
        show(f"{name} gap", "unknown")
        _say_wrapped(f"({str(refusal).partition('; use norm frobenius')[0]})")
        return
    gap, error = real_text(run.gap(norm), run.digits), optimum.to_dict()["error"]
    if optimum.status == "incomplete":
        show(f"{name} gap", f"{gap} at least")
        show("  optimum above", error["lower"])
        show("  and below", error["upper"])
    else:
        show(f"{name} gap", gap)
        show("  optimum", optimum.error, "certified")
