"""The `hankel-exact` command: parse, call, print.

Only the command that was asked for is loaded, and only once Ctrl-C is set to end it quietly.
"""

import contextlib
import gc
import signal
import sys
import threading
from collections.abc import Iterator, Sequence

__all__ = ["main"]

# Each command is a module of this package; beside it, the name of its function or its Typer app.
_COMMANDS = {
    "solve": "solve",
    "fit": "fit",
    "cadzow": "cadzow",
    "explain": "explain",
    "lessons": "lessons",
    "benchmark": "app",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    with _prompt_interrupt(), _few_collections() if arguments is None else contextlib.nullcontext():
        from hankel_exact.cli.process import run

        return run(_COMMANDS, sys.argv[1:] if arguments is None else arguments)


@contextlib.contextmanager
def _few_collections() -> Iterator[None]:
    """In a process of our own, spare the collector from searching the modules as they load and at exit."""
    gc.set_threshold(50_000)
    yield
    gc.freeze()


@contextlib.contextmanager
def _prompt_interrupt() -> Iterator[None]:
    """Let Ctrl-C end the process at once. Python's own handler would wait for FLINT to return.

    Nothing is left to clean up: files are written with the signal held back (results/atomic_files.py).
    """
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
