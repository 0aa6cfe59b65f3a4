"""`hankel-exact benchmark score`, and what the other commands share with it."""

import contextlib
import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from hankel_exact.cli import options
from hankel_exact.cli.terminal import progress_line, say, show_table, tell, write, write_json

if TYPE_CHECKING:
    from hankel_exact.benchmarks import Score

FolderArgument = Annotated[str, Argument(metavar="SET", help="The set's folder.")]
UnfinishedOption = Annotated[
    bool, Option("--allow-unfinished", help="Take what an unfinished set has so far.")
]
_BAR_WIDTH = 24


@contextlib.contextmanager
def progress_bar(first: str) -> Iterator[Callable[[str, int, int], None]]:
    with progress_line(first) as draw:
        yield lambda label, done, total: draw(
            f"[{'#' * (_BAR_WIDTH * done // total):.<{_BAR_WIDTH}}] {done}/{total} {label}"
        )


def score(
    folder: FolderArgument,
    answers: Annotated[
        list[str] | None,
        Argument(
            metavar="[ANSWERS|SET]...",
            help="More sets; after a set, its answers as JSON, CSV, .npz or .mat, a file for each solver.",
        ),
    ] = None,
    solver: Annotated[
        list[str] | None,
        Option(
            metavar="FILE.py:NAME", help="Run this Python function on each matrix; MODULE:NAME also works."
        ),
    ] = None,
    baseline: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Also run one that `benchmark list` names, such as greedy, or all."),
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
    table: Annotated[
        str | None, Option(metavar="FILE", help="Write a table of families by solvers: .tex, .csv, .md.")
    ] = None,
    allow_unfinished: UnfinishedOption = False,
) -> None:
    """Score any solver against the optima of one or more sets."""
    from hankel_exact import benchmarks
    from hankel_exact.benchmarks.scoring.table import by_set, table_writer
    from hankel_exact.cli.loading import check_outputs

    sets: list[tuple[str, list[str]]] = [(folder, [])]
    for path in answers or []:
        sets.append((path, [])) if os.path.isdir(path) else sets[-1][1].append(path)
    check_outputs(list(answers or []), plot=plot, table=table)
    if table is not None:
        table_writer(table)
    with progress_bar("scoring") as progress:
        scores = benchmarks.compare(
            [name for name, _ in sets],
            answers=[files for _, files in sets],
            solver=solver or [],
            baseline=baseline or [],
            tolerance=tolerance,
            time_limit=time_limit,
            allow_unfinished=allow_unfinished,
            progress=progress,
        )
    for number, group in enumerate(by_set(scores).values()):
        for each in group:
            if each.first_exception is not None:
                for line in f"The first exception of {each.name}, on {each.first_exception}".splitlines():
                    tell(line)
        if group[0].fingerprint is None:
            tell(f"The set is unfinished: only {len(group[0].outcomes)} of its instances are scored.")
        if not as_json:
            write("\n" * bool(number))
            say(f"{group[0].recipe}; solved means within {tolerance:g} of the optimum")
            _show_scores(group, worst)
    if as_json:
        write_json([each.to_dict() for each in scores])
    # Last, so that a file that cannot be written does not cost the scores.
    for kind, file, save in (
        ("table", table, benchmarks.save_table),
        ("plot", plot, benchmarks.save_profile),
    ):
        if file is not None:
            save(scores, file)
            tell(f"Wrote the {kind} to {file}.")


def _show_scores(scores: list["Score"], worst: int) -> None:
    from hankel_exact.benchmarks.scoring.table import percent_solved

    recipe = scores[0].recipe
    structure = "not in the model" if recipe.rates else f"not rank-{recipe.rank} Hankel"
    rows = [
        ["solver", "solved", "median digits", "worst excess", structure, "failed", "missing", "median ms"]
    ]
    rows[0].append("median rate error" if recipe.rates else "median z error")
    for each in scores:
        excesses = [outcome.excess for outcome in each.outcomes if outcome.excess is not None]
        solved = f"{each.count('solved')}/{len(each.outcomes)} ({percent_solved(each)}%)"
        invalid = each.count("not-rank-1-hankel") + each.count("not-rank-r-hankel")
        faults = (invalid, each.count("failed"), each.count("missing"))
        time = "-" if each.median_seconds is None else f"{1000 * each.median_seconds:.1f}"
        largest = f"{max(excesses):.1e}" if excesses else "-"
        rows.append([each.name, solved, f"{each.median_digits:.1f}", largest, *map(str, faults), time])
        rows[-1].append("-" if each.median_z_error is None else f"{each.median_z_error:.1e}")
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
