"""Writing a file whole or not at all."""

import contextlib
import os
import secrets
import signal
import stat
import sys
import threading
from collections.abc import Iterator

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted

_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def write_atomically(path: str | os.PathLike[str], data: bytes | str) -> None:
    """Replace the file at `path`, so that it holds either what it held or all of `data`.

    Text is written as UTF-8. A symbolic link is followed, and a file keeps its permissions. A
    device, a pipe or the process's own standard output cannot be replaced, and is written to.
    """
    payload = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    try:
        try:
            status = os.stat(path)
        except FileNotFoundError:
            status = None
        if status is not None and (descriptor := _own_stream(status)) is not None:
            sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(payload)
        elif os.fspath(path).endswith(os.sep) or (status is not None and not stat.S_ISREG(status.st_mode)):
            with open(path, "wb") as stream:
                stream.write(payload)
        elif status is not None and not os.access(path, os.W_OK):
            raise PermissionError("Permission denied")
        else:
            with _signals_deferred():
                _replace(os.path.realpath(path), payload, status)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot write {quoted(os.fspath(path), 200)}: {cause.lower()}") from None


def _own_stream(status: os.stat_result) -> int | None:
    for descriptor in (1, 2):
        with contextlib.suppress(OSError):
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def _replace(target: str, payload: bytes, status: os.stat_result | None) -> None:
    temporary = os.path.join(os.path.dirname(target), f".{secrets.token_hex(8)}.part")
    try:
        with open(temporary, "xb") as stream:
            if status is not None:
                os.chmod(temporary, stat.S_IMODE(status.st_mode))
            stream.write(payload)
            stream.flush()
            # Or after a loss of power the new name could be on the disk before the new content is.
            os.fsync(stream.fileno())
        os.replace(temporary, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise


@contextlib.contextmanager
def _signals_deferred() -> Iterator[None]:
    """Hold back the signals that end a process, and deliver them afterwards.

    A signal mask would cover this thread only, and the signal would end the process through a
    BLAS thread. A handler covers all threads, but only the main thread may set one.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    arrived: list[int] = []
    previous = {
        number: signal.signal(number, lambda number, _: arrived.append(number))
        for number in _ENDING_SIGNALS
        if signal.getsignal(number) not in (None, signal.SIG_IGN)
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
        for number in arrived:
            signal.raise_signal(number)
