import os
import shlex
from pathlib import Path

import pytest

REFUSALS = {
    "solve '1 2 3'": "use fit",
    "solve '1 2; 3'": "ragged",
    "solve '1 inf; 2 3'": "row 1, column 2",
    "solve '1 2; NA 3'": "row 2, column 1 is missing; --allow-missing",
    "solve '1 2; 3 exit()'": "not a number",
    "solve none.csv": "no such file",
    "solve a.csv --weights '-1 1; 1 1'": "negative",
    "solve a.csv --weights '0 0; 0 0'": "weight zero",
    "solve a.csv --weights '1 1 1; 1 1 1'": "shape",
    "solve a.csv --weights none.csv": "--weights: no such file",
    "solve - --weights -": "standard input",
    "solve a.csv --weights a.csv --norm spectral": "no weights",
    "solve '1 2 3' --rows 4": "too long a window",
    "solve '1 2 3' --rows 1": "use fit",
    "solve a.csv --column 1": "--rows",
    "solve a.csv --digits 0": "digits",
    "solve a.csv --digits 1000000000": "digits",
    "solve a.csv --digits many": "--digits",
    "solve a.csv --norm nuclear": "spectral",
    "solve a.csv --time-limit nan": "time limit",
    "solve a.csv --trace": "--method textbook",
    "solve a.csv --method textbook --certificate c.json": "--certificate needs the certified method",
    "solve a.csv --method textbook --norm spectral": "symmetric",
    "solve a.csv --certificate a.csv": "would replace the input",
    "solve a.csv --certificate p.svg --plot p.svg": "would replace the certificate",
    "solve a.csv --certificate none/c.json": "no such folder",
    "solve a.csv --certificate .": "a folder",
    "solve a.csv --certificate c.json --plot p.txt": ".png",
    "solve a.csv --nrom x": "--nrom",
    "solve": "MATRIX",
    "solver": "solve",
    "fit a.csv": "--column",
    "fit a.csv --column '[/x]\n'": "[/x]",
    "fit 5": "two samples",
    "fit 'NA NA'": "missing",
    "fit '1 2 3' --step 0": "step",
    "fit '1 2 3' --step soon": "step",
    "fit '1 2 3' --weights '1 2'": "shape",
    "fit '1 2 3' --weights '1 2' --step 1": "weights have shape 2, but the data has shape 3",
    "cadzow '1 NA; 2 3'": "row 1, column 2",
    "cadzow '1 2 3'": "use fit",
    "cadzow a.csv --max-iterations -1": "iterations",
    "cadzow a.csv --time-limit inf": "time limit",
}


@pytest.mark.parametrize("line", REFUSALS)
def test_bad_input_gets_one_line_and_changes_no_file(command, monkeypatch, line):
    Path("a.csv").write_text("1,2\n3,4\n")
    with open("a.csv") as data:
        monkeypatch.setattr("sys.stdin", data)
        outcome = command(*shlex.split(line), status=2)
    assert outcome.out == ""
    (message,) = outcome.err.splitlines()
    assert REFUSALS[line] in message
    assert os.listdir() == ["a.csv"]
    assert Path("a.csv").read_text() == "1,2\n3,4\n"
