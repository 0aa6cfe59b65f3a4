"""Stored certificates stay valid for ever, and are reported as what they are."""

import ast
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import hankel_exact
import proofs_checks.certificate
from proofs_checks.certificate import Rejected, verify
from tests.certificate.forging import NAMES, NONE, SAMPLES, forged, is_false, sample

PACKAGE = Path(proofs_checks.certificate.__file__).parents[1]
SOURCES = sorted(
    [*PACKAGE.glob("certificate/**/*.py"), *PACKAGE.glob("sets/*.py"), PACKAGE / "check_files.py"]
)


@pytest.mark.parametrize("name", NAMES)
def test_sample_is_accepted(name):
    data = sample(name)
    proved = verify(data)
    assert (proved.lower, proved.upper) == tuple(Fraction(data["claim"][end]) for end in ("lower", "upper"))
    assert str(proved).endswith("lies in [{lower}, {upper}]".format(**data["claim"]))
    assert data == sample(name)
    assert not is_false(data)


def test_every_method_has_a_sample():
    proofs = [(sample(name)["problem"]["norm"], sample(name)["proof"]) for name in NAMES]
    assert {(norm, proof.get("lower", proof)["method"]) for norm, proof in proofs} == {
        *(("frobenius", method) for method in ("none", "line", "majorant", "plane", "resultant")),
        *(("spectral", method) for method in ("none", "eckart-young", "resolvent")),
    }


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith(("line", "eckart", "resolvent"))])
def test_real_certificate_relabelled_complex_is_rejected(name):
    with pytest.raises(Rejected, match=r"no problem in the complex field"):
        verify(sample(name, problem={"field": "complex"}))


@pytest.mark.parametrize("proof", [{"method": "majorant"}, {"method": "plane", "cells": "5000"}])
def test_relabelling_the_method_too_does_not_help(proof):
    data = sample("line", problem={"field": "complex"}, proof=proof)
    assert is_false(data)
    with pytest.raises(Rejected, match="the lower bound"):
        verify(data)


def test_toeplitz_reverses_the_columns_of_matrix_and_weights():
    # T[j,k] = 2^(j+N-1-k), but for the entry without weight.
    options = {"weights": [[0, 1, 1], [1, 1, 1]], "z": 2, "amplitude": 1}
    matrix = [[99, 2, 1], [8, 4, 2]]
    proved = verify(forged(matrix, 0, 0, NONE, structure="toeplitz", **options))
    assert (
        "infimum of the weighted Frobenius error of a real rank-1 Toeplitz approximation of this 2x3"
        in str(proved)
    )
    with pytest.raises(Rejected, match="exceeds upper"):
        verify(forged(matrix, 0, 0, NONE, **options))


@pytest.mark.parametrize("matrix", [[[1, 5, 2]], [[1], [5], [2]]])
def test_one_row_or_column_is_reported_as_a_series(matrix):
    """As a matrix it is Hankel of rank 1, with the error 0."""
    proved = verify(forged(matrix, "2.88", 6, {"method": "line", "near": []}))
    assert str(proved) == (
        "the least Frobenius error of a real exponential fit to this series of 3 samples lies in [2.88, 6]"
    )


def test_without_packages_and_assertions(pytestconfig, tmp_path):
    false = tmp_path / "false.json"
    false.write_text((SAMPLES / "line.json").read_text().replace('"2.20656974477"', '"2.20656974479"'))
    command = [sys.executable, "-S", "-O", "-B", "-m", "proofs_checks.certificate", SAMPLES, false]
    done = subprocess.run(command, capture_output=True, text=True, cwd=pytestconfig.rootpath)
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.endswith(f"{len(list(SAMPLES.rglob('*.json')))} proved, 1 rejected\n")


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.name)
def test_source_has_only_the_standard_library_and_no_assert(path):
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    outside = {name.split(".")[0] for name in modules if not name.startswith("proofs_checks")}
    assert outside <= sys.stdlib_module_names - {"importlib"}
    assert not any(isinstance(node, ast.Assert) for node in nodes)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ({}, "the least Frobenius error .* every optimum has z with \\|1/z\\| <= 2$"),
        ({"positive": True}, "the infimum of the .* every fit with an error of at most 0.38.* has z with "),
    ],
)
def test_a_verdict_speaks_of_an_optimum_only_if_one_must_exist(model, words):
    data = hankel_exact.fit_exponential([8, 4, 2.5, 1], digits=4, **model).certificate(locate=True)
    data["claim"]["located"] = [{"centre": "inf", "radius": "2"}]
    assert re.match(words, str(proved := verify(data)))
    assert repr(proved.located) == "(Disc(centre=None, radius=Fraction(2, 1)),)"
