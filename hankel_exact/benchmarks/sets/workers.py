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
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any

_ONE_THREAD = {f"{name}_THREADS": "1" for name in ("OPENBLAS_NUM", "OMP_NUM", "MKL_NUM", "VECLIB_MAXIMUM")}
_PR_SET_PDEATHSIG = 1


class WorkerLost(Exception):
    """A task could not be run to its end. The message says why."""


class OutOfTime(WorkerLost):
    """A task took longer than it was allowed."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Worker:
    """Runs one task at a time in a process, which starts with the first task and again after a loss."""

    def __init__(self, variables: Mapping[str, str]) -> None:
        self._variables = variables
        self._process: Any = None

    def start(self) -> bool:
        """Return whether a new process was needed."""
        if self._process is not None and self._process.returncode is None:
            return False
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **self._variables, "PYTHONPATH": path},
            start_new_session=True,  # Ctrl-C is for the parent; the closed pipe then ends the worker.
        )
        return True

    def call(self, task: Callable[[], Any], time_limit: float | None = None) -> Any:
        """Run a function that pickles. After `WorkerLost` the process is gone."""
        is_late = threading.Event()

        def stop() -> None:
            is_late.set()
            self.kill()

        timer = threading.Timer(min(time_limit or 0, threading.TIMEOUT_MAX), stop)
        if time_limit is not None:
            timer.start()
        try:
            pickle.dump(pickle.dumps(task), self._process.stdin)
            self._process.stdin.flush()
            reply = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            reply = None
        finally:
            timer.cancel()
            if time_limit is not None:
                timer.join()
        if is_late.is_set():
            self.close()
            raise OutOfTime(f"it was stopped at the time limit of {time_limit:g} s")
        if reply is None:
            raise WorkerLost(f"the worker process ended with status {self.close()}")
        if reply[1] is not None:
            raise reply[1]
        return reply[0]

    def kill(self) -> None:
        """End the process, with any programs that a task has started."""
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                self._process.kill()
            elif self._process.returncode is None:  # Once it is waited for, its number may be another's.
                os.killpg(self._process.pid, signal.SIGKILL)

    def close(self) -> int:
        if self._process is None:
            return 0
        with contextlib.suppress(OSError), self._process:
            self.kill()
        return int(self._process.wait())


class LocalProcesses(ThreadPoolExecutor):
    """Each thread feeds a process of its own, and starts another if that one dies."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        self._own: dict[int, Worker] = {}
        self._lock, self._is_closed = threading.Lock(), False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._call, partial(fn, *args, **kwargs))

    def _call(self, task: Callable[[], Any]) -> Any:
        with self._lock:
            if self._is_closed:
                raise WorkerLost("the run was stopped")
            # One BLAS thread each: faster, and the rounding cannot depend on the number of workers.
            worker = self._own.setdefault(threading.get_ident(), Worker(_ONE_THREAD))
            worker.start()
        return worker.call(task)

    def __exit__(self, *_: object) -> None:
        """Stop at once: what has not finished by now is no longer wanted."""
        with self._lock:
            self._is_closed = True
            for worker in self._own.values():
                worker.kill()
        self.shutdown(cancel_futures=True)
        for worker in self._own.values():
            worker.close()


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
    requests, replies = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # A task that reads its input must not take the next one.
    os.dup2(2, 1)  # Whatever a library prints must not get among the replies.

    def listen() -> None:
        try:
            with open(requests, "rb") as stream:
                while True:
                    tasks.put(pickle.load(stream))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        with open(replies, "wb") as stream:
            while True:
                task = pickle.loads(tasks.get())
                reply: tuple[Any, Exception | None]
                try:
                    reply = task(), None
                except Exception as error:
                    reply = None, error
                sys.stdout.flush()
                pickle.dump(reply, stream)
                stream.flush()
    finally:
        os._exit(1)  # An ordinary exit would wait for any thread that a task has left.
