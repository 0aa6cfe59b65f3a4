"""`hankel-exact benchmark`."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from hankel_exact.cli import options
from hankel_exact.cli.process import NOT_PROVED
from hankel_exact.cli.terminal import progress_line, say, show_table, tell, write_json
from hankel_exact.errors import InputError
from hankel_exact.problems.problem import Field

if TYPE_CHECKING:
    from hankel_exact.benchmarks import Score

app = typer.Typer(help="Make certified problem sets, and score any solver on them.")

FolderArgument = Annotated[str, Argument(metavar="DIR", help="The set's folder.")]
UnfinishedOption = Annotated[
    bool, Option("--allow-unfinished", help="Take what an unfinished set has so far.")
]
_BAR_WIDTH = 24
_MOST_FAILURES_SHOWN = 50


@contextlib.contextmanager
def _progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    with progress_line(label) as draw:
        yield lambda done, total: draw(
            f"[{'#' * (_BAR_WIDTH * done // total):.<{_BAR_WIDTH}}] {done}/{total} {label}"
        )


@app.command("list")
def list_families() -> None:
    """Show a card for each family, and the built-in baselines."""
    from hankel_exact.benchmarks import BASELINES, FAMILIES

    for family in FAMILIES.values():
        limits = [f"--norm {' or '.join(family.norms)}", *["--noise LEVEL"] * family.takes_noise]
        limits += [f"--size {family.least_side}x{family.least_side} or more"] * (family.least_side > 2)
        limits += [f"--rank {family.least_rank} or more"] * family.takes_rank
        limits += ["--size {}x{} by default".format(*family.default_size)] * (family.default_size != (10, 10))
        say(family.name)
        for label, text in (
            ("matrices", family.matrices),
            ("tests", family.tests),
            ("options", ", ".join(limits)),
        ):
            say(f"  {label:<9} {text}")
        say("")
    say(f"Baselines for score --baseline: {', '.join(BASELINES)}, or all.")


@app.command()
def generate(
    *,
    family: Annotated[str, Option(metavar="NAME", help="One of those that `benchmark list` shows.")],
    out: Annotated[str, Option(metavar="DIR", help="A new or empty folder, or an unfinished set to resume.")],
    rank: Annotated[
        int | None, Option(metavar="R", help="By default the least that the family takes.")
    ] = None,
    size: Annotated[
        str | None, Option(metavar="MxN", help="Rows and columns; mostly 10x10 by default.")
    ] = None,
    count: Annotated[int | None, Option(metavar="K", help="The number of instances; by default 100.")] = None,
    seed: Annotated[int, Option(metavar="S", help="The same arguments give the same bytes.")] = 0,
    norm: options.NormOption = "frobenius",
    field: Annotated[Field, Option(help="Where the entries, z and c lie.")] = "real",
    digits: Annotated[int, Option(metavar="N", help="Significant digits of the answers; 17 at least.")] = 30,
    noise: Annotated[
        float | None, Option(metavar="LEVEL", help="Root mean square of noise over signal; by default 0.1.")
    ] = None,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Local processes; by default one for each core.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Compute on this Dask cluster.")] = None,
) -> None:
    """Write a set of problems with their certified answers."""
    from hankel_exact import benchmarks

    with _progress_bar("generating") as progress:
        run = benchmarks.generate(
            family,
            out,
            rank=rank,
            size=size,
            count=count,
            seed=seed,
            norm=norm,
            field=field,
            digits=digits,
            noise=noise,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    recipe = run.recipe
    if recipe.size is None and (size is not None or seed or count not in (None, recipe.count)):
        tell(
            f"The family {family} is fixed: it has its own sizes and no seed, and gives {recipe.count} here."
        )
    if recipe.digits != digits:
        tell(f"Answers are stored with {recipe.digits} digits, so that they are as exact as doubles.")
    _tell_failures(run.failures)
    say(f"{out}: {recipe}")
    failed = f", {len(run.failures)} failed" if run.failures else ""
    say(f"{run.made} made, {run.kept} already there{failed}.")
    if run.failures:
        tell("The set is unfinished. The same command tries the failed instances again.")
        raise typer.Exit(NOT_PROVED)


def _tell_failures(failures: Mapping[str, str]) -> None:
    """One line for each reason: a lost scheduler fails thousands of instances alike."""
    names: dict[str, list[str]] = {}
    for name, reason in failures.items():
        names.setdefault(reason, []).append(name)
    for reason, (first, *others) in list(names.items())[:_MOST_FAILURES_SHOWN]:
        tell(f"{first}{f' and {len(others)} more' if others else ''} failed: {reason}")
    if rest := sum(map(len, list(names.values())[_MOST_FAILURES_SHOWN:])):
        tell(f"{rest} more failed.")


@app.command()
def export(
    folder: FolderArgument,
    files: Annotated[list[str], Argument(metavar="FILE...", help="Names that end in .npz, .mat or .csv.")],
    allow_unfinished: UnfinishedOption = False,
) -> None:
    """Write a set for NumPy, MATLAB or a spreadsheet."""
    from hankel_exact import benchmarks

    instances = benchmarks.load(folder, allow_unfinished=allow_unfinished)
    for file in files:
        benchmarks.export(instances, file)
        tell(f"Wrote {len(instances)} instance(s) to {file}.")


@app.command()
def score(
    folder: FolderArgument,
    answers: Annotated[
        list[str] | None,
        Argument(metavar="[ANSWERS]...", help="JSON, CSV, .npz or .mat files, one for each solver."),
    ] = None,
    solver: Annotated[
        list[str] | None,
        Option(
            metavar="FILE.py:NAME", help="Run this Python function on each matrix; MODULE:NAME also works."
        ),
    ] = None,
    baseline: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Also run cadzow, hsvd, least-squares, differential-evolution, or all."),
    ] = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="Fail an instance on which a solver takes longer.")
    ] = None,
    tolerance: Annotated[
        float, Option(metavar="SHARE", help="The excess over the optimum that is solved.")
    ] = 1e-8,
    worst: Annotated[int, Option(metavar="N", min=0, help="How many of the worst cases to list.")] = 5,
    as_json: options.JsonOption = False,
    plot: Annotated[
        str | None, Option(metavar="FILE", help="Draw the performance profile: .png, .pdf, .svg.")
    ] = None,
    allow_unfinished: UnfinishedOption = False,
) -> None:
    """Hold answers from any program against a set's certified optima."""
    from hankel_exact import benchmarks
    from hankel_exact.benchmarks.recipe import one_of
    from hankel_exact.cli.loading import check_outputs

    chosen = [one_of(name, "--baseline", [*benchmarks.BASELINES, "all"]) for name in baseline or []]
    solvers: list[tuple[str, Any]] = [(name, name) for name in solver or []]
    solvers += [pair for pair in benchmarks.BASELINES.items() if {pair[0], "all"} & {*chosen}]
    if not answers and not solvers:
        raise InputError("give a file of answers, --solver FILE.py:FUNCTION, or --baseline all")
    if time_limit is not None and not solvers:
        raise InputError("--time-limit is for --solver and --baseline; stored answers have no time")
    check_outputs(list(answers or []), plot=plot)
    instances = benchmarks.load(folder, allow_unfinished=allow_unfinished)
    scores = [
        benchmarks.score_answers(instances, file, name=file, tolerance=tolerance) for file in answers or []
    ]
    for name, function in solvers:
        with _progress_bar(name) as progress:
            scores.append(
                benchmarks.score(
                    instances,
                    function,
                    name=name,
                    tolerance=tolerance,
                    time_limit=time_limit,
                    progress=progress,
                )
            )
        if (raised := scores[-1].first_exception) is not None:
            for line in f"The first exception of {name}, on {raised}".splitlines():
                tell(line)
    if instances.fingerprint is None:
        tell(f"The set is unfinished: only {len(instances)} of its instances are scored.")
    if as_json:
        write_json([each.to_dict() for each in scores])
    else:
        say(f"{instances.recipe}; solved means within {tolerance:g} of the optimum")
        _show_scores(scores, worst)
    if plot is not None:
        benchmarks.save_profile(scores, plot)
        tell(f"Wrote the plot to {plot}.")


def _show_scores(scores: list["Score"], worst: int) -> None:
    structure = f"not rank-{scores[0].recipe.rank} Hankel"
    rows = [
        ["solver", "solved", "median digits", "worst excess", structure, "failed", "missing", "median ms"]
    ]
    for each in scores:
        excesses = [outcome.excess for outcome in each.outcomes if outcome.excess is not None]
        solved = (
            f"{each.count('solved')}/{len(each.outcomes)} ({int(1000 * each.share_solved + 1e-9) / 10:g}%)"
        )
        invalid = each.count("not-rank-1-hankel") + each.count("not-rank-r-hankel")
        faults = (invalid, each.count("failed"), each.count("missing"))
        time = "-" if each.median_seconds is None else f"{1000 * each.median_seconds:.1f}"
        largest = f"{max(excesses):.1e}" if excesses else "-"
        rows.append([each.name, solved, f"{each.median_digits:.1f}", largest, *map(str, faults), time])
    show_table("", rows, indent=False)
    for each in scores:
        if cases := each.worst(worst):
            say("")
            say(f"Worst cases of {each.name}:")
        for case in cases:
            account = (
                case.reason
                or f"error {case.error:.10g}, optimum {case.optimum:.10g}, excess {case.excess:.1e}"
            )
            say(f"  {case.name} ({case.grade} difficulty): {account}")
