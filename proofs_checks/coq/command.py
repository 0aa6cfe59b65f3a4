"""`hankel-check coq`."""

import signal
import sys
from pathlib import Path

from proofs_checks.certificate.core.loading import parse, read_bytes
from proofs_checks.certificate.core.reading import Rejected
from proofs_checks.check_files import Parser, printable
from proofs_checks.coq.errors import CoqMissing
from proofs_checks.coq.exporting import DIGITS, export
from proofs_checks.coq.running import run


def _parser() -> Parser:
    parser = Parser(
        prog="hankel-check coq",
        usage="%(prog)s CERTIFICATE --out FOLDER [--run] [--digits N] [--budget B]\n"
        "       %(prog)s FOLDER --run",
        description="Write a certificate's bounds as a Coq theorem with its proof, and have Coq check it.",
        epilog="Exit status: 0 done, 1 not proved, 2 bad input, out of scope or Coq missing.",
    )
    add = parser.add_argument
    add("path", type=Path, metavar="CERTIFICATE|FOLDER", help="a certificate, or a folder written earlier")
    add("--out", type=Path, metavar="FOLDER", help="where to write the Coq files")
    add("--run", action="store_true", help="compile them, and print the theorem and its assumptions")
    add("--digits", type=int, metavar="N", help=f"round the bounds outwards to N digits (default {DIGITS})")
    add("--budget", type=float, metavar="B", help="allow B times the usual work")
    return parser


def _show_file(name: str) -> None:
    print(f"coqc {name}", file=sys.stderr, flush=True)


def _run(folder: Path) -> None:
    # Ctrl-C must unwind, so that coqc ends and its files go.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        print(run(folder, progress=_show_file if sys.stderr.isatty() else None), end="\n\n")
    finally:
        signal.signal(signal.SIGINT, previous)
    print(printable(f"{folder}: accepted by Coq, for the data in {folder / 'Problem.v'}"))


def main(arguments: list[str]) -> int:
    parser = _parser()
    given = parser.parse_args(arguments)
    options = {name: value for name in ("digits", "budget") if (value := getattr(given, name)) is not None}
    if not given.path.is_dir():
        if given.out is None:
            parser.error("--out FOLDER is needed" if given.path.exists() else f"{given.path} does not exist")
    elif given.out or options or not given.run:
        parser.error("give one certificate with --out, or an exported folder with --run alone")
    try:
        if given.out:
            done = export(parse(read_bytes(given.path)), given.out, **options)
            state = f"written with {done.cells:,} cells" + ("" if given.run else ", not yet checked by Coq")
            print(printable(f"{done.folder}: {state}: {done}"), flush=True)
        if given.run:
            _run(given.out or given.path)
    except Rejected as rejection:
        print(printable(f"{given.path}: REJECTED: {rejection}"))
        return 1
    except (ValueError, CoqMissing, OSError) as error:
        cause = f"{error.filename or given.path}: {error.strerror}" if isinstance(error, OSError) else error
        print(printable(f"error: {cause}"), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
