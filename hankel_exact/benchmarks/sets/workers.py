"""Local worker processes, behind the `Executor` interface.

Not `ProcessPoolExecutor`: there one crashed worker ends all pending work, workers outlive a killed
parent, and a caller's script is run again in each worker unless it guards its main code.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

_THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_PR_SET_PDEATHSIG = 1


class WorkerLost(Exception):
    """A task could not be run to its end. The message says why."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalProcesses(ThreadPoolExecutor):
    """Each thread feeds a process of its own, and starts another if that one dies."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        self._own: dict[int, subprocess.Popen[bytes]] = {}
        self._lock, self._is_closed = threading.Lock(), False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._call, pickle.dumps((fn, args, kwargs)))

    def _worker(self) -> Any:
        with self._lock:
            if self._is_closed:
                raise WorkerLost("the run was stopped")
            if (thread := threading.get_ident()) not in self._own:
                # One BLAS thread each: faster, and the rounding cannot depend on the number of workers.
                environment = os.environ | dict.fromkeys(_THREAD_VARIABLES, "1")
                environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
                self._own[thread] = subprocess.Popen(
                    [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=environment,
                    start_new_session=True,  # Ctrl-C is for the parent; the closed pipe then ends the worker.
                )
            return self._own[thread]

    def _call(self, task: bytes) -> Any:
        worker = self._worker()
        try:
            pickle.dump(task, worker.stdin)
            worker.stdin.flush()
            result, error = pickle.load(worker.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            with self._lock:
                del self._own[threading.get_ident()]
            raise WorkerLost(f"the worker process ended with status {_ended(worker)}") from None
        if error is not None:
            raise error
        return result

    def __exit__(self, *_: object) -> None:
        """Stop at once: what has not finished by now is no longer wanted."""
        with self._lock:
            self._is_closed = True
            for worker in self._own.values():
                worker.kill()
        self.shutdown(cancel_futures=True)
        for worker in self._own.values():
            _ended(worker)


def _ended(worker: subprocess.Popen[bytes]) -> int:
    with contextlib.suppress(OSError), worker:
        worker.kill()
    return worker.wait()


def _end_with_parent() -> None:
    """Have Linux kill this process with the thread that started it.

    A closed pipe is noticed only between calls into FLINT, and one of those can take minutes.
    """
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))


def serve() -> None:
    """Run the parent's tasks until its pipe closes, which ends even a task under way."""
    _end_with_parent()
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    replies = os.dup(1)
    os.dup2(2, 1)  # Whatever a library prints must not get among the replies.

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        with open(replies, "wb") as stream:
            while True:
                function, args, kwargs = pickle.loads(tasks.get())
                reply: tuple[Any, Exception | None]
                try:
                    reply = function(*args, **kwargs), None
                except Exception as error:
                    reply = None, error
                pickle.dump(reply, stream)
                stream.flush()
    finally:
        os._exit(1)  # An ordinary exit would wait for the lock on standard input, which `listen` holds.
