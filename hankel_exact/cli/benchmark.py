"""`hankel-exact benchmark`."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from hankel_exact.cli import options
from hankel_exact.cli.process import NOT_PROVED
from hankel_exact.cli.terminal import progress_line, say, tell, write_json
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
    size: Annotated[str | None, Option(metavar="MxN", help="Rows and columns; by default 10x10.")] = None,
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
        Argument(metavar="[ANSWERS]...", help="JSON, .npz or .mat files, one for each solver."),
    ] = None,
    baseline: Annotated[
        list[str] | None, Option(metavar="NAME", help="Also run cadzow, hsvd, least-squares, or all.")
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
    from hankel_exact.benchmarks.scoring.profile import save_profile
    from hankel_exact.cli.loading import check_outputs

    chosen = [one_of(name, "--baseline", [*benchmarks.BASELINES, "all"]) for name in baseline or []]
    if not answers and not chosen:
        raise InputError("give a file of answers, or --baseline all")
    check_outputs(list(answers or []), plot=plot)
    instances = benchmarks.load(folder, allow_unfinished=allow_unfinished)
    scores = [
        benchmarks.score_answers(instances, file, name=file, tolerance=tolerance) for file in answers or []
    ]
    for name, solver in benchmarks.BASELINES.items():
        if name in chosen or "all" in chosen:
            with _progress_bar(name) as progress:
                scores.append(
                    benchmarks.score(instances, solver, name=name, tolerance=tolerance, progress=progress)
                )
    if instances.fingerprint is None:
        tell(f"The set is unfinished: only {len(instances)} of its instances are scored.")
    if as_json:
        write_json([each.to_dict() for each in scores])
    else:
        say(f"{instances.recipe}; solved means within {tolerance:g} of the optimum")
        _show_scores(scores, worst)
    if plot is not None:
        save_profile(scores, plot)
        tell(f"Wrote the plot to {plot}.")


def _show_scores(scores: list["Score"], worst: int) -> None:
    rows = [["solver", "solved", "median digits", "worst excess", "not rank-1 Hankel", "failed", "missing"]]
    for each in scores:
        excesses = [outcome.excess for outcome in each.outcomes if outcome.excess is not None]
        solved = (
            f"{each.count('solved')}/{len(each.outcomes)} ({int(1000 * each.share_solved + 1e-9) / 10:g}%)"
        )
        faults = (each.count("not-rank-1-hankel"), each.count("failed"), each.count("missing"))
        largest = f"{max(excesses):.1e}" if excesses else "-"
        rows.append([each.name, solved, f"{each.median_digits:.1f}", largest, *map(str, faults)])
    _show_rows(rows)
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


def _show_rows(rows: list[list[str]]) -> None:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        say("  ".join([name.ljust(first), *map(str.rjust, cells, widths)]))
