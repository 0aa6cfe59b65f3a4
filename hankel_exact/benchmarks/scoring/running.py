"""Calling a solver: here, or in a process of its own that can be stopped."""

import contextlib
import importlib
import importlib.util
import inspect
import os
import pickle
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, cast

from hankel_exact.benchmarks.data import Data
from hankel_exact.benchmarks.scoring.answer_forms import Unusable, form_of
from hankel_exact.benchmarks.sets.workers import OutOfTime, Worker, WorkerLost
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted

Solver = Callable[..., Any]
_LEAST_SECONDS_TO_LOAD = 120
_loaded: list[Solver] = []
"""In a worker, the solver that it runs."""


@dataclass(frozen=True)
class Attempt:
    answer: Any = None
    seconds: float | None = None
    failure: str | None = None
    traceback: str | None = None


def _one_line(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def _options(solver: Solver, data: Data, rank: int) -> dict[str, Any]:
    """Return those of rank, times and rates that the solver has a parameter for."""
    try:
        parameters = inspect.signature(solver).parameters
    except (TypeError, ValueError):
        return {}
    offered = {
        "rank": (rank, rank > 1),
        "times": (None if data.times is None else data.times.copy(), data.times is not None),
        "rates": (data.rates, data.rates is not None),
    }
    return {
        name: value
        for name, (value, matters) in offered.items()
        if name in parameters and (matters or parameters[name].default is inspect.Parameter.empty)
    }


def _attempt(solver: Solver, data: Data, rank: int) -> Attempt:
    given = (data.matrix if data.times is None else data.matrix[:, 0]).copy()
    options, start = _options(solver, data, rank), time.perf_counter()
    try:
        answer = solver(given, **options)
    except (Exception, SystemExit) as error:
        seconds, frames = time.perf_counter() - start, error.__traceback__
        lines = traceback.format_exception(type(error), error, frames and frames.tb_next)
        return Attempt(None, seconds, f"the solver raised {_one_line(error)}", "".join(lines))
    seconds = time.perf_counter() - start
    try:  # What the solver returns may not pickle; its form does.
        return Attempt(None if answer is None else form_of(answer, data, rank), seconds)
    except Unusable as fault:
        return Attempt(None, seconds, str(fault))


def _module(module: str) -> Any:
    if not module.endswith(".py"):
        sys.path.append(os.getcwd())
        return importlib.import_module(module)
    path = Path(module).resolve()
    sys.path.insert(0, str(path.parent))  # As for a script, its neighbours can be imported.
    name = path.stem if path.stem not in sys.modules else "_solver"
    specification: Any = importlib.util.spec_from_file_location(name, path)
    sys.modules[name] = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(sys.modules[name])
    return sys.modules[name]


def _load(source: str | bytes) -> None:
    """In a worker: take a pickled function, or find FILE.py:NAME or MODULE:NAME."""
    try:
        if isinstance(source, bytes):
            solver = pickle.loads(source)
        else:
            module, _, name = source.rpartition(":")
            solver = getattr(_module(module), name)
    except (Exception, SystemExit) as error:
        raise InputError(_one_line(error)) from None
    if not callable(solver):
        raise InputError("it is not a function")
    _loaded.append(solver)


def _attempt_loaded(data: Data, rank: int) -> Attempt:
    return _attempt(_loaded[-1], data, rank)


def _source(solver: Solver | str) -> str | bytes:
    if isinstance(solver, str):
        module, _, name = solver.rpartition(":")
        if not (module and name.isidentifier()):
            raise InputError(
                f"name the solver as FILE.py:FUNCTION or MODULE:FUNCTION, not {quoted(solver, 200)}"
            )
        if module.endswith(".py") and not os.path.isfile(module):
            raise InputError(f"cannot load the solver: there is no file {quoted(module, 200)}")
        return solver
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(solver))
    except Exception as error:
        raise InputError(
            f"a time limit needs the solver in another process, but it cannot be sent there ({error}); "
            "name it as 'FILE.py:FUNCTION'"
        ) from None


@contextlib.contextmanager
def running(solver: Solver | str, rank: int, time_limit: float | None) -> Iterator[Callable[[Data], Attempt]]:
    """Yield a function that calls the solver. After a crash or a stop, the next call loads it anew."""
    if callable(solver) and time_limit is None:
        yield lambda data: _attempt(solver, data, rank)
        return
    source, worker = _source(solver), Worker({})

    def call(data: Data) -> Attempt:
        try:
            if worker.start():
                worker.call(partial(_load, source), time_limit and max(time_limit, _LEAST_SECONDS_TO_LOAD))
        except (InputError, WorkerLost) as error:
            name = f" {quoted(source, 200)}" if isinstance(source, str) else ""
            raise InputError(f"cannot load the solver{name}: {error}") from None
        try:
            return cast(Attempt, worker.call(partial(_attempt_loaded, data, rank), time_limit))
        except WorkerLost as loss:
            return Attempt(None, time_limit if isinstance(loss, OutOfTime) else None, str(loss))

    with contextlib.closing(worker):
        yield call
