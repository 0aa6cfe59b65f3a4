"""A Dask cluster as an executor, which says in one line when it has no workers or no scheduler."""

import contextlib
import logging
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from functools import partial
from typing import Any

from hankel_exact.benchmarks.sets.workers import WorkerLost
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted

LOG = logging.getLogger("hankel_exact.benchmarks")
_WATCH_SECONDS = 0.5


class _Cluster(Executor):
    """Dask's own executor leaves tasks pending for ever once its client has given up on the scheduler."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._name = client, quoted(address, 200)
        self._executor = client.get_executor(pure=False)
        self._pending: set[Future[Any]] = set()
        self._is_over, self._is_lost = threading.Event(), False
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        # A Dask worker that cannot unpickle its task shuts down. A local function travels by value,
        # so a worker without this package only fails the task, and the scheduler needs no package.
        def run(task: bytes) -> Any:
            return pickle.loads(task)()

        future: Future[Any] = Future()
        try:
            self._require_scheduler()
            self._pending.add(future)
            task = self._executor.submit(run, pickle.dumps(partial(fn, *args, **kwargs)))
            task.add_done_callback(partial(self._collect, future))
        except Exception as error:
            self._settle(future, error=error)
        return future

    def _require_scheduler(self) -> None:
        # A client that connects again has forgotten its tasks, so the first loss is final.
        self._is_lost |= self._client.status != "running"
        if self._is_lost:
            raise WorkerLost(f"the scheduler at {self._name} was lost")

    def _collect(self, future: Future[Any], task: Future[Any]) -> None:
        try:
            self._settle(future, result=task.result())
        except Exception as error:
            self._settle(future, error=error)

    def _settle(self, future: Future[Any], *, result: Any = None, error: BaseException | None = None) -> None:
        self._pending.discard(future)
        with contextlib.suppress(InvalidStateError):
            future.set_result(result) if error is None else future.set_exception(self._explained(error))

    def _explained(self, error: BaseException) -> BaseException:
        try:
            self._require_scheduler()
        except WorkerLost as loss:
            return loss
        if isinstance(error, CancelledError):  # A closing scheduler cancels tasks before the client knows.
            return WorkerLost(f"the scheduler at {self._name} was lost")
        if isinstance(error, ImportError):
            return WorkerLost(f"every worker needs hankel-exact, in this version ({error})")
        return error

    def _watch(self) -> None:
        had_workers = True
        while not self._is_over.wait(_WATCH_SECONDS):
            try:
                self._require_scheduler()
                has_workers = not self._pending or bool(self._client.nthreads(callback_timeout=2))
            except WorkerLost as loss:
                for future in self._pending.copy():
                    self._settle(future, error=loss)
                continue
            except Exception:  # The scheduler is busy, or its loss will show in the client's status.
                continue
            if had_workers and not has_workers:  # A queue of jobs may still bring some, so it is no error.
                LOG.warning(
                    "The cluster at %s has no workers; waiting for one. Ctrl-C keeps the finished instances.",
                    self._name,
                )
            had_workers = has_workers

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._is_over.set()


@contextlib.contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Connect to a running scheduler. Dask's own configuration sets how long to wait for it."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'hankel-exact[dask]'") from None
    if not isinstance(address, str) or not address.strip():  # Dask would start a cluster of its own.
        raise InputError("the scheduler needs an address, such as tcp://127.0.0.1:8786")
    with contextlib.ExitStack() as stack:
        # The client would print a traceback for each failure that the run reports in a line.
        log = logging.getLogger("distributed.client")
        stack.callback(setattr, log, "disabled", log.disabled)
        log.disabled = True
        try:
            client = Client(address, set_as_default=False)
        except Exception as error:  # Each kind of address has errors of its own.
            raise InputError(f"cannot reach the scheduler at {quoted(address, 200)}: {error}") from None
        with client, _Cluster(client, address) as executor:
            yield executor
