"""`hankel-exact benchmark`."""

import dataclasses
from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Literal

import typer
from typer import Argument, Option

from hankel_exact.cli import options
from hankel_exact.cli.benchmark_score import FolderArgument, UnfinishedOption, progress_bar, score
from hankel_exact.cli.process import NOT_PROVED
from hankel_exact.cli.reading_options import Reader, choosing_flag
from hankel_exact.cli.terminal import say, tell
from hankel_exact.errors import InputError
from hankel_exact.problems.model import Field

app = typer.Typer(help="Make certified problem sets, and score any solver on them.")

_MOST_FAILURES_SHOWN = 50


@dataclasses.dataclass(frozen=True, kw_only=True)
class OwnFiles:
    """With those of `Reader`, the options of `generate_from` for each file."""

    series: Annotated[bool, choosing_flag("Read every file as a series.", "--series")] = False
    time: Annotated[list[str] | None, choosing_flag("The column of times, as for fit.", metavar="COLUMN")] = (
        None
    )
    time_format: Annotated[str | None, choosing_flag("The times' pattern.", metavar="PATTERN")] = None
    step: Annotated[str | None, choosing_flag("The time between samples.", metavar="DT")] = None
    day_first: Annotated[
        bool | None, choosing_flag("How to read 03/04/2021.", "--day-first/--month-first")
    ] = None
    rates: Annotated[Literal["real", "decaying"] | None, choosing_flag("Fit the series with real rates.")] = (
        None
    )
    allow_missing: options.AllowMissingOption = False


@app.command("list")
def list_families() -> None:
    """Show a card for each family, and the built-in baselines."""
    from hankel_exact.benchmarks import BASELINES, FAMILIES, RATE_BASELINES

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
    say(f"For real rates: {', '.join(RATE_BASELINES)}.")


@app.command()
@options.with_reader_flags
def generate(
    *,
    family: Annotated[
        str | None, Option(metavar="NAME", help="One of those that `benchmark list` shows.")
    ] = None,
    source: Annotated[
        str | None, Option("--from", metavar="FOLDER", help="Certify the matrices or series in these files.")
    ] = None,
    out: Annotated[str, Option(metavar="DIR", help="A new or empty folder, or an unfinished set to resume.")],
    rank: Annotated[
        int | None, Option(metavar="R", help="By default the least that the family takes.")
    ] = None,
    size: Annotated[
        str | None, Option(metavar="MxN", help="Rows and columns, mostly 10x10; for decays, samples.")
    ] = None,
    count: Annotated[int | None, Option(metavar="K", help="The number of instances; by default 100.")] = None,
    seed: Annotated[int, Option(metavar="S", help="The same arguments give the same bytes.")] = 0,
    norm: options.NormOption = "frobenius",
    field: Annotated[Field, Option(help="Where the entries, z and c lie.")] = "real",
    digits: Annotated[int, Option(metavar="N", help="Significant digits of the answers; 17 at least.")] = 30,
    noise: Annotated[
        float | None, Option(metavar="LEVEL", help="Root mean square of noise over signal; mostly 0.1.")
    ] = None,
    jobs: Annotated[
        int | None, Option(metavar="N", help="Local processes; by default one for each core.")
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Compute on this Dask cluster.")] = None,
    own: OwnFiles,
    reader: Reader,
) -> None:
    """Certify a set of problems, from a family or your own files."""
    from hankel_exact import benchmarks

    drawing: dict[str, Any] = {"size": size, "count": count, "seed": seed or None, "noise": noise}
    reading = {
        name: value
        for group in (own, reader)
        for name, value in dataclasses.asdict(group).items()
        if value != getattr(type(group)(), name)
    }
    if (family is None) == (source is None):
        raise InputError("give either --family NAME or --from FOLDER")
    if unused := list(reading) if source is None else [name for name in drawing if drawing[name] is not None]:
        raise InputError(
            f"--{unused[0].replace('_', '-')} is for {'--from' if source is None else '--family'}"
        )
    with progress_bar("generating") as progress:
        shared: dict[str, Any] = {"norm": norm, "field": field, "digits": digits, "jobs": jobs}
        shared |= {"scheduler": scheduler, "progress": partial(progress, "generating")}
        if family is not None:
            run = benchmarks.generate(
                family, out, rank=rank, size=size, count=count, seed=seed, noise=noise, **shared
            )
        else:
            run = benchmarks.generate_from(
                str(source), out, rank=1 if rank is None else rank, **shared, **reading
            )
    recipe = run.recipe
    for summary in run.read:
        say(summary)
    if recipe.size is None and (size is not None or seed or count not in (None, recipe.count)):
        tell(
            f"The family {family} is fixed: it has its own sizes and no seed, and gives {recipe.count} here."
        )
    if recipe.digits != digits:
        tell(f"Answers are stored with {recipe.digits} digits, so that they are as exact as doubles.")
    _tell_failures(run.failures, is_each_named=source is not None)
    say(f"{out}: {recipe}")
    failed = f", {len(run.failures)} failed" if run.failures else ""
    say(f"{run.made} made, {run.kept} already there{failed}.")
    if run.failures:
        advice = "Mend or remove these files, and repeat the command; finished instances are kept."
        advice = advice if source else "The same command tries the failed instances again."
        tell(f"The set is unfinished. {advice}")
        raise typer.Exit(NOT_PROVED)


def _tell_failures(failures: Mapping[str, str], *, is_each_named: bool) -> None:
    """One line for each reason: a lost scheduler fails thousands of instances alike."""
    names: dict[str, list[str]] = {}
    for name, reason in failures.items():
        names.setdefault(reason, []).append(name)
    shown = list(names.items())[: None if is_each_named else _MOST_FAILURES_SHOWN]
    for reason, (first, *others) in shown:
        more = "".join(f", {name}" for name in others) if is_each_named else f" and {len(others)} more"
        tell(f"{first}{more if others else ''} failed: {reason}")
    if rest := len(failures) - sum(len(listed) for _, listed in shown):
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


app.command()(score)
