"""A Dask cluster as an executor."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, InvalidStateError
from typing import Any

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted


class _Watched(Executor):
    """Dask's own executor leaves tasks pending for ever once its client has given up on the scheduler."""

    def __init__(self, client: Any) -> None:
        self._client, self._executor = client, client.get_executor(pure=False)
        self._pending: set[Future[Any]] = set()
        self._is_over = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = self._executor.submit(fn, *args, **kwargs)
        self._pending.add(future)
        future.add_done_callback(self._pending.discard)
        return future

    def _watch(self) -> None:
        while not self._is_over.wait(0.5):
            if self._client.status in ("closing", "closed"):
                for future in self._pending.copy():
                    with contextlib.suppress(InvalidStateError):
                        future.set_exception(ConnectionError("the scheduler is gone"))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._is_over.set()


@contextlib.contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Connect to a running scheduler. Dask's own configuration sets how long to wait for it."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'hankel-exact[dask]'") from None
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        client = Client(address, set_as_default=False)
    except Exception as error:  # Each kind of address has errors of its own.
        raise InputError(f"cannot reach the scheduler at {quoted(address, 200)}: {error}") from None
    with client, _Watched(client) as executor:
        yield executor
