"""Each command's exit status and the keys of its JSON. Run this file on a release to pin them."""

import contextlib
import importlib
import io
import json
import shlex
from pathlib import Path
from unittest import mock

PROGRAMS = {"hankel-exact": "hankel_exact.cli", "hankel-check": "proofs_checks.cli"}
FILES = {
    "even.csv": "t,y\n0,8.1\n1,3.9\n2,2.1\n3,0.9\n4,0.6\n5,0.2\n6,0.15\n7,0.04\n",
    "uneven.csv": "t,y\n0,8.1\n0.7,5.2\n2.31,1.9\n3.1,1.2\n5.77,0.6\n",
    "groups.csv": "g,y\na,8\na,4.1\na,2\nb,9\nb,3\nb,1.1\n",
    "damaged.json": '{"format": "hankel-exact/certificate/1"}',
}
COMMANDS = """\
hankel-exact solve example:4.10 --json --exact --certificate plain.json
hankel-exact solve example:4.10 --json --norm spectral --certificate spectral.json
hankel-exact solve example:3.9 --json --field complex
hankel-exact solve example:4.10 --json --norm spectral --field complex --certificate subspaces.json
hankel-exact solve example:4.10 --json --rank 2 --locate --certificate located.json
hankel-exact solve example:4.10 --json --method textbook
hankel-exact solve "1 0; 0 1" --json --locate --certificate continuum.json
hankel-exact solve "0 0; 0 1" --json
hankel-exact solve "1 x; 2"
hankel-exact solve example:4.10 --no-such-flag
hankel-exact fit even.csv --time t --json --certificate even.json
hankel-exact fit even.csv --time t --json --positive --certificate positive.json
hankel-exact fit even.csv --time t --json --rank 2 --offset --certificate cones.json
hankel-exact fit uneven.csv --time t --json --offset --locate --certificate rates.json
hankel-exact fit groups.csv --column y --by g --json
hankel-exact fit missing.csv
hankel-exact cadzow example:4.10 --json --trace
hankel-exact cadzow example:4.10 --json --rank 2
hankel-exact explain example:4.10
hankel-exact lessons lessons
hankel-exact benchmark list
hankel-exact benchmark generate --family planted --out set --count 2 --size 3x3 --jobs 1
hankel-exact benchmark score set --baseline cadzow --json
hankel-exact benchmark export set set.npz
hankel-exact benchmark score nowhere --baseline cadzow
hankel-check certificate plain.json spectral.json located.json rates.json set
hankel-check certificate even.json --data even.csv --time t
hankel-check certificate even.json --data uneven.csv --time t
hankel-check certificate damaged.json
hankel-check certificate missing.json
hankel-check coq plain.json --out coq
hankel-check coq spectral.json --out refused
hankel-check paper 4.10 --json
hankel-check paper 99.9
"""


def run(program, words):
    """Return the exit status and the standard output, without the cost of a new process."""
    text = io.StringIO()
    with (
        contextlib.redirect_stdout(text),
        contextlib.redirect_stderr(io.StringIO()),
        mock.patch("sys.argv", [program, *words]),
        mock.patch("gc.freeze"),
        mock.patch("gc.set_threshold"),
    ):
        try:
            status = importlib.import_module(PROGRAMS[program]).main()
        except SystemExit as end:
            status = end.code
    return status or 0, text.getvalue()


def _keys(data, path=""):
    if isinstance(data, dict):
        for key, value in data.items():
            yield f"{path}.{key}" + (f" = {value}" if key == "format" else "")
            # The checker's tests hold what a proof's rule needs.
            yield from () if key == "proof" else _keys(value, f"{path}.{key}")
    elif isinstance(data, list):
        for value in data:
            yield from _keys(value, f"{path}[]")


def behaviour():
    """Run the commands in the current folder."""
    for name, text in FILES.items():
        Path(name).write_text(text)
    found = {}
    for command in COMMANDS.splitlines():
        program, *words = shlex.split(command)
        status, output = run(program, words)
        keys = set(_keys(json.loads(output))) if "--json" in words and output else set()
        if "--certificate" in words and (path := Path(words[-1])).exists():
            keys |= set(_keys(json.loads(path.read_text()), "certificate"))
        found[command] = {"status": status, "keys": " ".join(sorted(key.replace(" ", "") for key in keys))}
    return found


if __name__ == "__main__":
    print(json.dumps(behaviour(), indent=1))
