"""Making a set: handing out instances, and writing each as soon as it is back."""

import contextlib
import os
import queue
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import CancelledError, Executor, Future
from dataclasses import dataclass
from pathlib import Path

from hankel_exact.benchmarks.families.catalogue import recipe_for
from hankel_exact.benchmarks.recipe import LEAST_DIGITS, MOST_DIGITS, Recipe, file_names, integer_in, name_of
from hankel_exact.benchmarks.sets.cluster import dask_executor
from hankel_exact.benchmarks.sets.folder import as_folder, claimed, digest, write_manifest
from hankel_exact.benchmarks.sets.instance_bytes import NotMade, make_instance
from hankel_exact.benchmarks.sets.workers import LocalProcesses, WorkerLost, available_cores
from hankel_exact.errors import InputError
from hankel_exact.problems.problem import Field, Norm
from hankel_exact.results.atomic_files import write_atomically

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

    def __fspath__(self) -> str:
        return str(self.path)


def _completed(
    executor: Executor, recipe: Recipe, numbers: list[int]
) -> Generator[tuple[int, Future[bytes]], None, None]:
    """Yield the tasks as they end, with a bounded number under way."""
    ended: queue.SimpleQueue[Future[bytes]] = queue.SimpleQueue()
    running: dict[Future[bytes], int] = {}
    waiting = numbers[::-1]
    try:
        while waiting or running:
            if waiting and len(running) < _MOST_IN_FLIGHT and ended.empty():
                number = waiting.pop()
                try:
                    future = executor.submit(make_instance, recipe, number)
                except Exception as error:  # A broken executor; what it still returns is kept.
                    future = Future()
                    future.set_exception(error)
                running[future] = number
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
    progress: Callable[[int, int], None] | None = None,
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
    digits = max(integer_in(digits, "digits", 1, MOST_DIGITS), LEAST_DIGITS)
    recipe = recipe_for(family, size, count, seed, noise, rank, norm=norm, field=field, digits=digits)
    if [jobs, executor, scheduler].count(None) < 2:
        raise InputError("give only one of --jobs, --scheduler and, in Python, an executor")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError("an executor needs the interface of concurrent.futures.Executor")
    jobs = available_cores() if jobs is None else integer_in(jobs, "jobs", 1, _MOST_JOBS)
    folder, names, report = as_folder(out), file_names(recipe), progress or (lambda done, total: None)
    failures: dict[int, str] = {}
    with contextlib.ExitStack() as stack:
        if scheduler is not None:  # First, so that a wrong address leaves no folder.
            executor = stack.enter_context(dask_executor(scheduler))
        hashes, listed = stack.enter_context(claimed(folder, recipe))
        kept, wanted = len(hashes), [number for number, name in names.items() if name not in hashes]
        report(kept, recipe.count)
        executor = stack.enter_context(LocalProcesses(jobs)) if executor is None else executor
        for number, future in stack.enter_context(contextlib.closing(_completed(executor, recipe, wanted))):
            try:
                content = future.result()
                if listed is not None and listed[names[number]] != digest(content):
                    raise NotMade("this installation does not reproduce the file that the manifest lists")
            except Exception as error:
                failures[number] = _reason(error)
            else:
                write_atomically(folder / names[number], content)
                hashes[names[number]] = digest(content)
            report(len(hashes) + len(failures), recipe.count)
        if listed is None and not failures:
            write_manifest(folder, recipe, {name: hashes[name] for name in names.values()})
    reasons = {name_of(recipe, number): failures[number] for number in sorted(failures)}
    return Generation(folder, recipe, len(hashes) - kept, kept, reasons)
