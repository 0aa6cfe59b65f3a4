"""The command that checks certificates, benchmark instances and benchmark sets, in files and folders."""

import argparse
import contextlib
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NoReturn

from proofs_checks.certificate.core.budget import metered
from proofs_checks.certificate.core.loading import parse, read_bytes
from proofs_checks.certificate.core.reading import Rejected, require
from proofs_checks.certificate.verifying import verify
from proofs_checks.sets.instance import INSTANCE_FORMATS, NOT_COVERED, verify_instance
from proofs_checks.sets.whole_set import MANIFEST, SET_FORMATS, Whole, check_set, json_files

Outcomes = Iterator[tuple[Path, object]]
"""Each file with what it proves, or with its `Rejected`."""

BUDGET_HELP = "allow this many times the usual work for each certificate; inf sets no limit"
DATA_HELP = """\
With --data DATA, `hankel-check certificate FILE` also confirms that the certificate's problem is that file.
It then takes the flags of `hankel-exact solve` and `fit` that say how to read it: see --data DATA --help."""


def _file_outcome(path: Path, *, is_named: bool) -> object:
    try:
        require(is_named or path.is_file(), "this is not an ordinary file")
        data = parse(read_bytes(path))
        kind = data.get("format") if isinstance(data, dict) else None
        require(kind not in SET_FORMATS, f"a set's manifest must be named {MANIFEST}")
        if kind not in INSTANCE_FORMATS:
            return verify(data)
        # Or else a set could lose instances, and pass once its manifest was lost too.
        require(is_named, f"this instance's set has no {MANIFEST}; name the file to check it alone")
        return f"{verify_instance(data)[2]}; the stored problem and answer agree; {NOT_COVERED}"
    except Rejected as rejection:
        return rejection


def _fail(error: OSError) -> None:
    raise error


def _folder_outcomes(top: Path) -> Outcomes:
    is_empty = True
    for folder, inner in sorted((Path(name), inner) for name, inner, _ in os.walk(top, onerror=_fail)):
        files, links = json_files(folder), sorted(name for name in inner if (folder / name).is_symlink())
        packed = sorted(path for path in folder.iterdir() if path.name.lower().endswith(".json.gz"))
        is_empty &= not (files or links or packed)
        for name in links:
            yield folder / name, Rejected("a link to a folder is not followed; name it to check it")
        if folder / MANIFEST in files:
            yield from check_set(folder)
        else:
            yield from ((file, _file_outcome(file, is_named=False)) for file in files + packed)
    if is_empty:
        raise FileNotFoundError("the folder holds no .json file")


def _outcomes(path: Path) -> Outcomes:
    if path.is_dir():
        yield from _folder_outcomes(path)
    elif path.name == MANIFEST and path.exists():
        yield from check_set(path.parent)
    else:
        yield path, _file_outcome(path, is_named=True)


class _ProgressLine:
    """One line on a terminal, which appears after a second and is erased at the end."""

    def __init__(self) -> None:
        self._next, self._is_shown = time.monotonic() + 1, False

    def __call__(self, task: str, fraction: float) -> None:
        if time.monotonic() >= self._next and sys.stderr.isatty():
            text = f"{task}: {fraction:.2%} of the budget spent"[: shutil.get_terminal_size().columns - 1]
            print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)
            self._next, self._is_shown = time.monotonic() + 0.2, True

    def erase(self) -> None:
        if self._is_shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _budgeted(outcomes: Outcomes, budget: float) -> Outcomes:
    """Give each file a budget of its own."""
    while True:
        line = _ProgressLine()
        try:
            with metered(budget, line):
                outcome = next(outcomes, None)
        finally:
            line.erase()
        if outcome is None:
            return
        yield outcome


def budget_factor(text: str) -> float:
    with contextlib.suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise argparse.ArgumentTypeError("the budget must be a positive number")


def printable(text: object) -> str:
    """Keep a file's name from passing for a line of the verdict."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(text))


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {printable(message)}\n")


def main(arguments: list[str]) -> int:
    parser = Parser(
        prog="hankel-check certificate",
        description="Check certificates, benchmark instances and whole benchmark sets in exact arithmetic.",
        epilog=DATA_HELP,
    )
    parser.add_argument("paths", nargs="+", type=Path, metavar="FILE|FOLDER")
    parser.add_argument("--budget", type=budget_factor, default=1, metavar="FACTOR", help=BUDGET_HELP)
    options = parser.parse_intermixed_args(arguments)
    return check_paths(options.paths, options.budget)


def check_paths(paths: list[Path], budget: float, check: Callable[[Path], Outcomes] = _outcomes) -> int:
    """Return 0 if all is proved, 1 if something is rejected, 2 if a path cannot be read."""
    status = proved = rejected = 0
    for path in paths:
        try:
            for file, outcome in _budgeted(check(path), budget):
                is_rejected = isinstance(outcome, Rejected)
                print(printable(f"{file}: {'REJECTED' if is_rejected else 'proved'}: {outcome}"), flush=True)
                if isinstance(outcome, Whole):
                    print(f"{NOT_COVERED}; files that are not .json")
                else:
                    proved, rejected = proved + (not is_rejected), rejected + is_rejected
        except BrokenPipeError:
            return 1
        except OSError as error:
            print(printable(f"error: {error.filename or path}: {error.strerror or error}"), file=sys.stderr)
            status = 2
    if proved + rejected > 1:
        print(f"{proved} proved, {rejected} rejected")
    return status or int(rejected > 0)
