"""Making a set: handing out instances, and writing each as soon as it is back."""

import contextlib
import os
import queue
import warnings
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import CancelledError, Executor, Future
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from hankel_exact.benchmarks.data import stored_problem
from hankel_exact.benchmarks.families.catalogue import recipe_for
from hankel_exact.benchmarks.recipe import (
    LEAST_DIGITS,
    MOST_DIGITS,
    Member,
    Rates,
    Recipe,
    integer_in,
    members_of,
)
from hankel_exact.benchmarks.sets.cluster import dask_executor
from hankel_exact.benchmarks.sets.folder import as_folder, claimed, digest, write_manifest
from hankel_exact.benchmarks.sets.instance_bytes import NotMade, certify, make_instance
from hankel_exact.benchmarks.sets.own_files import files_in, instance_names, read_file
from hankel_exact.benchmarks.sets.workers import LocalProcesses, WorkerLost, available_cores
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.problems.model import Field
from hankel_exact.problems.noise import Norm
from hankel_exact.results.atomic_files import write_atomically

Task = Callable[[], bytes]
Progress = Callable[[int, int], None]

_MOST_IN_FLIGHT = 2048
_MOST_JOBS = 1024


@dataclass(frozen=True)
class Generation:
    """What a run did. The set is whole exactly if nothing failed."""

    path: Path
    recipe: Recipe
    made: int
    kept: int
    """Instances that an earlier run had finished."""
    failures: Mapping[str, str]
    """The reason for each instance that could not be made, by its name."""
    read: tuple[str, ...] = ()
    """A line on what was read from each of the user's files."""

    def __fspath__(self) -> str:
        return str(self.path)


def _completed(
    executor: Executor, tasks: dict[Member, Task]
) -> Generator[tuple[Member, Future[bytes]], None, None]:
    """Yield the tasks as they end, with a bounded number under way."""
    ended: queue.SimpleQueue[Future[bytes]] = queue.SimpleQueue()
    running: dict[Future[bytes], Member] = {}
    waiting = list(tasks)[::-1]
    try:
        while waiting or running:
            if waiting and len(running) < _MOST_IN_FLIGHT and ended.empty():
                member = waiting.pop()
                try:
                    future = executor.submit(tasks[member])
                except Exception as error:  # A broken executor; what it still returns is kept.
                    future = Future()
                    future.set_exception(error)
                running[future] = member
                future.add_done_callback(ended.put)
            else:
                future = ended.get()
                yield running.pop(future), future
    finally:
        for future in running:
            future.cancel()


def _reason(error: Exception) -> str:
    if isinstance(error, CancelledError):
        return "the executor cancelled it"
    return str(error) if isinstance(error, NotMade | WorkerLost) else f"{type(error).__name__}: {error}"


def _stored_digits(digits: int) -> int:
    return max(integer_in(digits, "digits", 1, MOST_DIGITS), LEAST_DIGITS)


def _run(
    out: str | os.PathLike[str],
    recipe: Recipe,
    tasks: dict[Member, Task | InputError],
    problems: Mapping[str, Any],
    jobs: int | None,
    executor: Executor | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Generation:
    if [jobs, executor, scheduler].count(None) < 2:
        raise InputError("give only one of --jobs, --scheduler and, in Python, an executor")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError("an executor needs the interface of concurrent.futures.Executor")
    jobs = available_cores() if jobs is None else integer_in(jobs, "jobs", 1, _MOST_JOBS)
    folder, members, report = as_folder(out), list(tasks), progress or (lambda done, total: None)
    failures = {member: str(task) for member, task in tasks.items() if isinstance(task, InputError)}
    with contextlib.ExitStack() as stack:
        if scheduler is not None:  # First, so that a wrong address leaves no folder.
            executor = stack.enter_context(dask_executor(scheduler))
        hashes, listed = stack.enter_context(claimed(folder, recipe, members, problems))
        wanted = {
            member: task for member, task in tasks.items() if callable(task) and member.file not in hashes
        }
        kept, left = len(hashes), len(wanted)
        report(recipe.count - left, recipe.count)
        executor = stack.enter_context(LocalProcesses(jobs)) if executor is None else executor
        for member, future in stack.enter_context(contextlib.closing(_completed(executor, wanted))):
            try:
                content = future.result()
                if listed is not None and listed[member.file] != digest(content):
                    raise NotMade("this installation does not reproduce the file that the manifest lists")
            except Exception as error:
                failures[member] = _reason(error)
            else:
                write_atomically(folder / member.file, content)
                hashes[member.file] = digest(content)
            report(recipe.count - (left := left - 1), recipe.count)
        if listed is None and not failures:
            write_manifest(folder, recipe, members, hashes)
    reasons = {member.name: failures[member] for member in members if member in failures}
    return Generation(folder, recipe, len(hashes) - kept, kept, reasons)


def generate(
    family: str,
    out: str | os.PathLike[str],
    *,
    rank: int | None = None,
    size: tuple[int, int] | str | int | None = None,
    count: int | None = None,
    seed: int = 0,
    norm: Norm = "frobenius",
    field: Field = "real",
    digits: int = 30,
    noise: float | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Generation:
    """Write a certified set to the folder `out`, or finish the same set there. Another set is never replaced.

    The defaults are 100 instances, of the size and the least rank on the family's card.
    Fewer than 17 digits are raised to 17. The family
    `paper` has its own sizes, no seed, and five instances at most. The bytes do not depend on who
    computes them: `jobs` local processes (by default one for each core), any `executor`, which is
    left running, or the Dask cluster at the address `scheduler`. `progress` is called with the number
    of instances dealt with, and their total.
    An instance that fails is listed in the result, and leaves the set unfinished.
    """
    digits = _stored_digits(digits)
    recipe = recipe_for(family, size, count, seed, noise, rank, norm=norm, field=field, digits=digits)
    tasks: dict[Member, Task | InputError] = {
        each: partial(make_instance, each) for each in members_of(recipe)
    }
    return _run(out, recipe, tasks, {}, jobs, executor, scheduler, progress)


def generate_from(
    source: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    rank: int = 1,
    norm: Norm = "frobenius",
    field: Field = "real",
    digits: int = 30,
    rates: Rates | None = None,
    series: bool = False,
    step: object = None,
    allow_missing: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **reading: Any,
) -> Generation:
    """Certify each file in the folder `source`, rounded to doubles, as an instance of a set in `out`.

    `reading` are the options of `read_matrix` or `read_series`. A file is a series if it has one row or
    column, or if `series`, `rates`, `step` or an option of `read_series` alone is given, such as `time`.
    A series has real rates if `rates` is "real" or "decaying", or its times lie on no grid.
    A file that cannot be read fails alone: mend or remove it, and call again. The rest is as in `generate`.
    """
    paths, title = files_in(as_folder(source)), Path(os.path.abspath(source)).name
    fields: dict[str, Any] = {"norm": norm, "field": field, "digits": _stored_digits(digits), "rank": rank}
    recipe = Recipe(
        family="files",
        revision=1,
        size=None,
        count=len(paths),
        seed=0,
        noise=None,
        rates=rates,
        source=title,
        **fields,
    )
    found, summaries, refusals = {}, {}, {}
    for path in paths:
        try:
            with warnings.catch_warnings(record=True, action="always") as doubts:
                found[path], summaries[path] = read_file(
                    path, recipe, series=series, step=step, allow_missing=allow_missing, **reading
                )
            for doubt in doubts:
                warnings.warn(f"{quoted(path.name, 200)}: {doubt.message}", doubt.category, stacklevel=2)
        except InputError as refusal:
            refusals[path] = refusal
    if not found:
        raise InputError(f"no file could be used; the first, {quoted(paths[0].name)}: {refusals[paths[0]]}")
    tasks: dict[Member, Task | InputError] = {}
    problems = {}
    for path, member in zip(paths, members_of(recipe, instance_names(paths, found.keys())), strict=True):
        tasks[member] = refusals.get(path) or partial(certify, member, found[path])
        problems[member.name] = stored_problem(found[path], recipe) if path in found else None
    return replace(
        _run(out, recipe, tasks, problems, jobs, executor, scheduler, progress),
        read=tuple(summaries.values()),
    )
