"""The command that checks certificates, benchmark instances and benchmark sets, in files and folders."""

import argparse
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn

from proofs_checks.certificate.loading import parse, read_bytes
from proofs_checks.certificate.reading import Rejected, require
from proofs_checks.certificate.verifying import verify
from proofs_checks.sets.instance import INSTANCE_FORMATS, NOT_COVERED, verify_instance
from proofs_checks.sets.whole_set import MANIFEST, SET_FORMATS, Whole, check_set, json_files

Outcomes = Iterator[tuple[Path, object]]
"""Each file with what it proves, or with its `Rejected`."""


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
        is_empty &= not (files or links)
        for name in links:
            yield folder / name, Rejected("a link to a folder is not followed; name it to check it")
        if folder / MANIFEST in files:
            yield from check_set(folder)
        else:
            yield from ((file, _file_outcome(file, is_named=False)) for file in files)
    if is_empty:
        raise FileNotFoundError("the folder holds no .json file")


def _outcomes(path: Path) -> Outcomes:
    if path.is_dir():
        return _folder_outcomes(path)
    if path.name == MANIFEST and path.exists():
        return check_set(path.parent)
    return iter([(path, _file_outcome(path, is_named=True))])


def _printable(text: object) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(text))


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {_printable(message)}\n")


def main(arguments: list[str]) -> int:
    """Return 0 if all is proved, 1 if something is rejected, 2 if a path cannot be read."""
    parser = _Parser(
        prog="hankel-check certificate",
        description="Check certificates, benchmark instances and whole benchmark sets in exact arithmetic.",
    )
    parser.add_argument("paths", nargs="+", type=Path, metavar="FILE|FOLDER")
    status = proved = rejected = 0
    for path in parser.parse_args(arguments).paths:
        try:
            for file, outcome in _outcomes(path):
                is_rejected = isinstance(outcome, Rejected)
                print(_printable(f"{file}: {'REJECTED' if is_rejected else 'proved'}: {outcome}"), flush=True)
                if isinstance(outcome, Whole):
                    print(f"{NOT_COVERED}; files that are not .json")
                else:
                    proved, rejected = proved + (not is_rejected), rejected + is_rejected
        except BrokenPipeError:
            return 1
        except OSError as error:
            print(_printable(f"error: {error.filename or path}: {error.strerror or error}"), file=sys.stderr)
            status = 2
    if proved + rejected > 1:
        print(f"{proved} proved, {rejected} rejected")
    return status or int(rejected > 0)
