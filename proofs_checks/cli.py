"""The `hankel-check` command. Checking a certificate loads only the standard library, except for --data."""

import io
import os
import signal
import sys

HELP = """\
usage: hankel-check certificate FILE|FOLDER... [--budget FACTOR]
       hankel-check certificate FILE --data DATA [the flags that read it]
       hankel-check coq CERTIFICATE --out FOLDER [--run] [--digits N]
       hankel-check paper [ID...] [--digits N] [--seed S] [--json] [--report FILE.md] [--matrix M]

commands:
  certificate  check certificates in exact arithmetic
  coq          have Coq prove a certificate's bounds
  paper        check the paper, statement by statement

Give a command --help for its options. --version prints the version.
Exit status: 0 done, 1 not proved or not as recorded, 2 bad input."""


def run(arguments: list[str]) -> int:
    """Carry out a command line, and return its exit status."""
    command, *rest = arguments or [""]
    if command == "certificate" and any(word.partition("=")[0] == "--data" for word in rest):
        from proofs_checks import check_with_data

        return check_with_data.main(rest)
    if command == "certificate":
        from proofs_checks import check_files

        return check_files.main(rest)
    if command == "coq":
        from proofs_checks.coq import command as coq

        return coq.main(rest)
    if command == "paper":
        from proofs_checks.paper import command as paper

        return paper.main(rest)
    if command in ("-h", "--help"):
        print(HELP)
        return 0
    if command == "--version":
        from importlib.metadata import version

        print("hankel-check", version("hankel-exact"))
        return 0
    problem = f"there is no command {command!r:.60}" if command else "a command is needed"
    print(f"error: {problem}; choose certificate, coq or paper, or see --help", file=sys.stderr)
    return 2


def main() -> None:
    # Python's own handler would wait for a long call into FLINT or the big integers to return.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = run(sys.argv[1:])
    except OSError as error:
        print(f"error: cannot write the output: {error.strerror}", file=sys.stderr, flush=True)
        os._exit(2)  # An ordinary exit would try the same write again, and complain a second time.
    sys.exit(status)
