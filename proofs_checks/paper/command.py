"""`hankel-check paper`: parse, check, print."""

import argparse
import json
import sys
from typing import Any, NoReturn

from hankel_exact.cli.loading import check_outputs
from hankel_exact.errors import InputError
from hankel_exact.inputs.reading import read_matrix
from hankel_exact.results.atomic_files import write_atomically
from proofs_checks.paper.running import check_paper


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    """Return the parser, and the names of the options that belong to the reader."""
    parser = _Parser(
        prog="hankel-check paper",
        description="Check the paper of Knirsch, Petz and Plonka, statement by statement.",
        epilog="Exit status: 0 if every check comes out as recorded, 1 if not, 2 for bad input.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("ids", nargs="*", metavar="ID", help="statements to show in detail: 4.10, abstract, conjecture, ...")
    add("--digits", type=int, default=30, metavar="N", help="digits of the recomputed numbers (default 30)")
    add("--seed", type=int, default=0, metavar="S", help="seed of the random instances (default 0)")
    add("--json", action="store_true", help="print JSON instead of text")
    add("--report", metavar="FILE.md", help="also write every check to a Markdown file")
    add("--matrix", metavar="M", help='try the theorems on a matrix: a file, - or text such as "1 2; 2 3"')

    add = parser.add_argument_group("how --matrix is read", argument_default=argparse.SUPPRESS).add_argument
    choice = argparse.BooleanOptionalAction
    reader = [
        add("--variable", metavar="NAME", help="the array or sheet, if the file has several"),
        add("--delimiter", metavar="MARK", help="comma, semicolon, tab, space or one character"),
        add("--decimal", metavar="MARK", help="point or comma"),
        add("--encoding", metavar="NAME", help="the encoding of a text file"),
        add("--header", action=choice, help="whether the first row holds labels"),
        add("--index-column", action=choice, help="whether the first column holds labels"),
        add("--skip-rows", type=int, metavar="N", help="lines to drop from the top"),
        add("--skip-footer", type=int, metavar="N", help="lines to drop from the bottom"),
        add("--missing", action="append", metavar="TEXT", help="a marker of a missing value"),
        add("--block", type=int, metavar="K", help="the table to read, where there are several"),
        add("--floats", choices=("binary", "decimal"), help="how the floats of a binary file are read"),
    ]
    return parser, [action.dest for action in reader]


def _with_matrix_attached(arguments: list[str]) -> list[str]:
    """Write `--matrix M` as `--matrix=M`, since argparse would take "-1,2;2,3" for a flag."""
    joined: list[str] = []
    for argument in arguments:
        if joined[-1:] == ["--matrix"] and not argument.startswith("--"):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _run(arguments: list[str]) -> int:
    parser, reader_names = _parser()
    options = parser.parse_intermixed_args(_with_matrix_attached(arguments))
    reading: dict[str, Any] = {name: getattr(options, name) for name in reader_names if name in options}
    if reading and options.matrix is None:
        raise InputError(
            f"--{next(iter(reading)).replace('_', '-')} says how to read --matrix, which is not given"
        )
    check_outputs([options.matrix], report=options.report)
    # Missing entries are let through, to be refused without the reader's advice to allow them.
    matrix = None if options.matrix is None else read_matrix(options.matrix, allow_missing=True, **reading)

    # Said with the first progress, when the input has been accepted, so that a refusal is one line.
    pending = [] if matrix is None else [matrix.account]
    is_terminal = sys.stderr.isatty()

    def progress(words: str) -> None:
        while pending:
            print(pending.pop(), file=sys.stderr)
        print(
            words.ljust(40 if is_terminal else 0),
            end="\r" if is_terminal else "\n",
            file=sys.stderr,
            flush=True,
        )

    report = check_paper(
        options.ids, digits=options.digits, seed=options.seed, matrix=matrix, progress=progress
    )
    if is_terminal:
        progress("")
    try:
        if options.report is not None:
            write_atomically(options.report, report.markdown())
    finally:
        print(json.dumps(report.to_dict(), indent=2) if options.json else report, flush=True)
    return 0 if report.as_recorded else 1


def main(arguments: list[str]) -> int:
    try:
        return _run(arguments)
    except InputError as error:
        print("error:", *str(error).splitlines(), file=sys.stderr)
        return 2
