import io
import json
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg

import hankel_exact as he
from proofs_checks.certificate import verify
from tests.cli.text import inline
from tests.support import EXAMPLE_3_9, EXAMPLE_4_10

EXAMPLE = inline(EXAMPLE_4_10)


@pytest.mark.parametrize(
    ("norm", "error", "svd_error"),
    [
        ("frobenius", "4.568509862720301620143746929", "4.36866"),
        ("spectral", "3.159481663233703272751", "3.15507"),
    ],
)
def test_example_4_10_with_its_certificate(command, norm, error, svd_error):
    outcome = command("solve", EXAMPLE, "--norm", norm, "--digits", 50, "--certificate", "c.json")
    (printed,) = outcome.values("error")
    assert printed.startswith(error)
    assert len(printed) == 51
    assert outcome.values("SVD error") == [svd_error]
    assert outcome.out.startswith("Read a 4×4 matrix.\n")
    certificate = json.loads(Path("c.json").read_text())
    verify(certificate)
    assert certificate["claim"]["lower"].startswith(error)


def test_json_is_the_result_and_nothing_else(command):
    outcome = command("solve", EXAMPLE, "--json", "--exact", "--structure", "toeplitz", "--digits", 9)
    assert outcome.json == he.approximate(EXAMPLE_4_10, structure="toeplitz", digits=9).to_dict(exact=True)
    assert outcome.err == "Read a 4×4 matrix.\n"


def test_every_optimum_is_listed_with_its_exact_form(command):
    outcome = command("solve", inline(EXAMPLE_3_9), "--field", "complex", "--exact", "--digits", 4)
    assert sorted(outcome.values("z")) == ["0.2500 + 0.9682i", "0.2500 - 0.9682i"]
    assert outcome.values("exact error") == ["sqrt(47)/4"]
    assert outcome.values("error^2 solves") == ["16*x - 47 = 0"]
    assert "1/4 + sqrt(15)*I/4" in outcome.out


@pytest.mark.parametrize("structure", ["hankel", "toeplitz"])
def test_the_matrix_shown_is_the_optimum(command, structure):
    out = command("solve", "1 2 5; -3 4 9", "--structure", structure).out
    shown = np.array(out.split("matrix, rounded")[1].split(), dtype=float).reshape(2, 3)
    assert shown == pytest.approx(he.approximate([[1, 2, 5], [-3, 4, 9]], structure=structure).matrix(), 1e-5)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["1 0; 0 1"], "Infinitely many z"),
        (["0 1; -1 0"], "No candidate beats the zero matrix"),
        (["0 0; 0 1"], "z               inf"),
        (["NA 0; 0 1", "--allow-missing"], "Read a 2×2 matrix (1 missing)"),
        (["2 1 1; 1 1 1; 1 1 2", "--norm", "spectral"], "c to            4.5"),
        (["-1 2; 3 4"], "Read a 2×2 matrix"),
        (["1 2; 2 4"], "SVD error       0  "),
        (["1 0; 0 1e-20"], "SVD error       1e-20  "),
    ],
)
def test_special_cases_are_put_into_words(command, arguments, words):
    assert words in command("solve", *arguments).out


def test_the_svd_error_of_a_large_matrix(command):
    matrix = np.random.default_rng(0).integers(-9, 10, (402, 401)) + 1
    np.save("a.npy", matrix)
    outcome = command("solve", "a.npy", "--digits", 6)
    expected = np.linalg.norm(np.linalg.svd(matrix, compute_uv=False)[1:])
    assert float(*outcome.values("SVD error")) == pytest.approx(expected, rel=1e-5)
    assert "matrix, rounded" not in outcome.out


@pytest.mark.parametrize("structure", ["hankel", "toeplitz"])
def test_rows_builds_the_matrix_of_a_series(command, structure):
    Path("s.csv").write_text("t,y\n0,5\n1,3\n2,NA\n3,2\n4,-1\n")
    outcome = command("solve", "s.csv", "--column", "y", "--rows", 2, "--structure", structure, "--json")
    matrix = scipy.linalg.hankel([5, 3], [3, np.nan, 2, -1])[:, :: 1 if structure == "hankel" else -1]
    assert outcome.json == he.approximate(matrix, structure=structure, allow_missing=True).to_dict()
    assert "2×4" in outcome.err


def test_weights_inline_in_a_file_and_beside_the_data(command):
    matrix, weights = [[1, 2], [3, 5]], [[1, 0], [2, 3]]
    np.savez("both.npz", A=matrix, W=weights)
    Path("w.csv").write_text("1,0\n2,3\n")
    expected = he.approximate(matrix, weights=weights).to_dict()
    for flags in (["--weights", "1 0; 2 3"], ["--weights", "w.csv"], ["--weights-variable", "W"]):
        assert command("solve", "both.npz", "--variable", "A", *flags, "--json").json == expected
    assert command("solve", inline(matrix), "--weights", "w.csv").values("norm of data") == ["9.69536"]


@pytest.mark.parametrize("name", ["solve", "cadzow"])
def test_the_readers_flags_and_standard_input(command, monkeypatch, name):
    saved = "Messung\n;a;b\nx;1,5;2\ny;3;-4,25\nEnde\n".encode("utf-16")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(saved)))
    flags = ["--skip-rows", 1, "--skip-footer", 1, "--decimal", "comma", "--json", "--digits", 8]
    outcome = command(name, "-", *flags)
    assert outcome.json == command(name, "1.5 2; 3 -4.25", "--json", "--digits", 8).json
    assert "2×2 matrix from standard input; " in outcome.err


def test_the_textbook_method_shows_the_papers_route_beside_the_certified_error(command):
    outcome = command("solve", "3 1; 3 0", "--method", "textbook", "--digits", 7)
    assert "(4*z + 3)/(z**2 + 1)" in outcome.out and "-4*z**2 - 6*z + 4" in outcome.out
    assert outcome.out.split("F(z)\n")[1].split()[:6] == ["-2", "-1", "0.5", "4", "inf", "0"]
    assert outcome.values("error") == outcome.values("certified error") == ["1.732051"]


def test_the_textbook_method_says_that_it_is_not_certified(command):
    flags = ["--method", "textbook", "--norm", "spectral", "--digits", 7, "--trace"]
    outcome = command("solve", EXAMPLE, *flags)
    assert "not certified" in outcome.out
    assert outcome.values("error") == ["3.159482"]
    data = command("solve", EXAMPLE, *flags, "--json").json
    assert data["certified"] is False
    assert outcome.values("bisection") == [f"{len(data['trace'])} steps"]
    assert outcome.out.splitlines()[-1].split()[0] == str(len(data["trace"]))


def test_an_exact_form_out_of_reach_loses_nothing_else(command):
    np.save("a.npy", np.random.default_rng(1).integers(-9, 10, (40, 40)) + 1j)
    outcome = command("solve", "a.npy", "--exact", "--json", "--certificate", "c.json", status=1)
    assert outcome.json["status"] == "optimal"
    assert "No exact form" in outcome.err
    assert Path("c.json").exists()


def test_a_time_limit_ends_in_true_bounds(command):
    matrix = np.random.default_rng(2).integers(-9, 10, (30, 30))
    np.save("a.npy", matrix)
    outcome = command("solve", "a.npy", "--field", "complex", "--time-limit", "1e-9", status=1)
    assert outcome.values("status") == ["incomplete"]
    error = float(he.approximate(matrix, field="complex").error)
    assert float(*outcome.values("error at least")) <= error <= float(*outcome.values("error at most"))


def test_numbers_past_4300_digits(command):
    outcome = command("solve", "1e5000 1; 1 1e-5000", "--exact", "--digits", 4400)
    assert outcome.values("exact z") == ["1/1" + "0" * 5000]


@pytest.mark.parametrize(
    "arguments", [["solve", EXAMPLE], ["fit", "8 4 NA 1.1", "--step", 2], ["cadzow", EXAMPLE, "--doubles"]]
)
def test_plots(command, arguments):
    outcome = command(*arguments, "--plot", "p.svg")
    assert "<svg" in Path("p.svg").read_text()
    assert outcome.err == "Wrote the plot to p.svg.\n"


@pytest.mark.parametrize(
    "options", [{"rank": 2}, {"rank": 2, "structure": "toeplitz"}, {"field": "complex"}, {"norm": "spectral"}]
)
def test_both_doors_give_one_result_and_one_located_certificate(command, options):
    flags = [word for name, value in options.items() for word in (f"--{name}", value)]
    text = "; ".join(" ".join(map(str, row)) for row in EXAMPLE_4_10)
    printed = command(
        "solve", text, *flags, "--digits", 8, "--json", "--locate", "--certificate", "c.json"
    ).json
    result = he.approximate(EXAMPLE_4_10, digits=8, **options)
    assert printed == result.to_dict()
    assert json.loads(Path("c.json").read_text()) == result.certificate(locate=True)
