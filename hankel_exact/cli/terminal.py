"""Results to stdout, messages and progress to stderr. No text is ever markup, wrapped or cut."""

import contextlib
import json
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TextIO

from rich.console import Console
from rich.text import Text

from hankel_exact.errors import InputError

_LABEL_WIDTH = 15
_ASCII = str.maketrans({"×": "x", "≥": ">=", "±": "+/-"})
_REDRAW_SECONDS = 0.25


def write(text: str) -> None:
    """Write to stdout. If its reader has gone, carry on, so that files are still written."""
    try:
        _send(sys.stdout, text)
    except BrokenPipeError:
        pass
    except OSError as error:
        raise InputError(f"cannot write the output: {str(error.strerror).lower()}") from None


def tell(message: str) -> None:
    """Write one line to stderr."""
    with contextlib.suppress(OSError):
        _send(sys.stderr, _plain(message) + "\n")


def say(sentence: str, *, aside: bool = False) -> None:
    """Write one line to stdout or, where that is kept for JSON, `aside` to stderr."""
    if aside:
        tell(sentence)
    else:
        write(_plain(sentence) + "\n")


def write_json(data: Any) -> None:
    write(json.dumps(data, indent=2) + "\n")


def show(label: str, value: object, remark: str = "") -> None:
    """Write a labelled value on one line, however long."""
    line = Text.assemble((label.ljust(_LABEL_WIDTH), "bold"), " ", _plain(str(value)))
    if remark:
        line.append(f"  ({_plain(remark)})", "dim")
    console = Console(soft_wrap=True)
    with console.capture() as captured:
        console.print(line)
    write(captured.get())


def show_table(label: str, rows: Sequence[Sequence[str]], *, indent: bool = True) -> None:
    rows = [list(map(_plain, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for index, row in enumerate(rows):
        line = "  ".join(map(str.rjust, row, widths)).rstrip()
        show("" if index else label, line) if indent else say(line)


def _plain(text: str) -> str:
    """Escape line ends and terminal codes, which names from a file or an argument may hold."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def _send(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = text.translate(_ASCII).encode(encoding, "backslashreplace").decode(encoding)
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        # Python would fail once more on what is left in the buffer, as it exits.
        with open(os.devnull, "w") as sink:
            os.dup2(sink.fileno(), stream.fileno())
        raise


@contextlib.contextmanager
def progress_line(first_stage: str) -> Iterator[Callable[[str], None]]:
    """Yield a `progress` callback. On a terminal, one line shows the stage and the time, then goes.

    Rich's live display hides the cursor, and a prompt Ctrl-C would leave it hidden.
    """
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda _: None
        return
    room, start = Console(stderr=True).width - 1, time.monotonic()
    finished, lock = threading.Event(), threading.Lock()
    current, width = first_stage, 0

    def draw(stage: str | None = None) -> None:
        nonlocal current, width
        with lock, contextlib.suppress(OSError):
            if finished.is_set():
                return
            current = stage or current
            line = _plain(f"{time.monotonic() - start:.0f} s: {current}")[:room]
            width = max(width, len(line))
            _send(sys.stderr, "\r" + line.ljust(width))

    def keep_time() -> None:
        while not finished.wait(_REDRAW_SECONDS):
            draw()

    # A stage is drawn as it begins: no other thread runs during a long call into FLINT.
    draw()
    threading.Thread(target=keep_time, daemon=True).start()
    try:
        yield draw
    finally:
        with lock, contextlib.suppress(OSError):
            finished.set()
            _send(sys.stderr, "\r" + " " * width + "\r")
