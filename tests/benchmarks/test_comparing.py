"""Several sets and solvers: the table, the plot, the error in z, and the greedy baseline."""

import csv
import dataclasses
import json
import math
import shutil
import subprocess

import numpy as np
import pytest

import hankel_exact as he
from hankel_exact import InputError
from hankel_exact.benchmarks import BASELINES, compare, load, save_profile, save_table, score_answers
from hankel_exact.cli import main

NAMES = [
    r"=cmd|'/c x'!A1",
    r"\input{x} 100% a_b & $c$ #1 ^~",
    "[x](y) *a* <b>|`c`",
    "Zoë--α 日本\n@",
    "-1;=2",
]


@pytest.fixture
def planted(samples):
    return load(samples / "set-1/planted")


@pytest.fixture
def oddly_named(planted):
    """Each name is that of a solver, and that of a folder."""
    one = score_answers(planted, [planted[0].z, 0, None])
    return [
        dataclasses.replace(one, name=name, recipe=dataclasses.replace(one.recipe, source=name))
        for name in NAMES
    ]


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.reader(stream))


def test_the_command_scores_several_sets_as_python_does(samples, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sets = [str(samples / name) for name in ("set-1/planted", "set-2/cosines")]
    files = ["planted-mine.npz", "cosines-mine.npz"]
    shutil.copy(samples / "export-1/planted.npz", files[0])
    shutil.copy(samples / "export-2/cosines.npz", files[1])
    flags = ["--baseline", "greedy", "--table", "t.csv", "--json"]
    assert main(["benchmark", "score", sets[0], files[0], sets[1], files[1], *flags]) == 0
    scores = compare(sets, answers=files, baseline="greedy", table="python.csv")
    written = json.loads(capsys.readouterr().out)
    assert [(s["name"], s["median_digits"]) for s in written] == [(s.name, s.median_digits) for s in scores]
    header, first, second = rows_of("t.csv")
    assert header[1::3] == ["*-mine.npz: solved (%)", "greedy: solved (%)"]
    assert first[:6] == ["planted", "100", "15.0", "", "100", "15.0"] and float(first[6]) > 0
    assert second[:2] + second[4:5] == ["noisy-cosines, rank 2", "100", "0"]
    assert [row[:6] for row in rows_of("python.csv")] == [row[:6] for row in (header, first, second)]


def test_sets_of_one_family_are_told_apart(samples, tmp_path):
    sets = [samples / name for name in ("set-1/degenerate", "set-1/spectral")]
    compare(sets, solver={"one": lambda _: 1}, table=tmp_path / "t.csv")
    assert [row[0] for row in rows_of(tmp_path / "t.csv")[1:]] == [
        "degenerate, 3×4, frobenius",
        "degenerate, 3×3, spectral",
    ]
    with pytest.raises(InputError, match="have one name"):
        compare(sets[0], solver=[lambda _: 1, lambda _: 2], table=tmp_path / "t.csv")


def test_names_are_no_formulas_in_a_spreadsheet(oddly_named, tmp_path):
    save_table(oddly_named, tmp_path / "t.csv")
    header, *rows = rows_of(tmp_path / "t.csv")
    assert not any(cell.startswith(tuple("=+-@")) for row in (header, *rows) for cell in row)
    assert [row[0].removeprefix("'") for row in rows] == [name.replace("\n", r"\n") for name in NAMES]
    assert rows[1][1:5] == ["", "", "", "33.3"]


def test_names_are_no_markup_in_markdown(oddly_named, tmp_path):
    from markdown_it import MarkdownIt

    save_table(oddly_named, tmp_path / "t.md")
    tokens = MarkdownIt("commonmark").enable("table").parse((tmp_path / "t.md").read_text("utf-8"))
    cells = [token.children for token in tokens if token.type == "inline"]
    assert {part.type for cell in cells for part in cell} == {"text"} and len(cells) == 6 * 16
    assert [cell[0].content for cell in cells[16::16]] == [name.replace("\n", r"\n") for name in NAMES]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_the_latex_compiles_with_no_package_and_runs_no_name(oddly_named, tmp_path):
    save_table(oddly_named, tmp_path / "t.tex")
    (tmp_path / "paper.tex").write_text(r"\documentclass{article}\begin{document}\input{t}\end{document}")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=batchmode", "paper"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    text = (tmp_path / "t.tex").read_text("ascii")
    assert r"\textbackslash{}input\{x\} 100\% a\_b \& \$c\$ \#1" in text
    assert r"Zo\"{e}-{}-[U+03B1]" in text and "Missing character" not in (tmp_path / "paper.log").read_text()


def test_the_plot_names_its_axes_families_and_solvers(oddly_named, tmp_path):
    from matplotlib import rc_context

    with rc_context({"svg.fonttype": "none"}):
        save_profile(oddly_named[1:3], tmp_path / "p.svg")
    picture = (tmp_path / "p.svg").read_text("utf-8")
    assert picture.count("(error − optimum) / optimum") == picture.count("share of instances") == 2
    assert picture.count("100% a_b &amp; $c$") == picture.count("[x](y) *a* &lt;b&gt;") == 2


def test_the_error_in_z_is_the_chord_to_the_nearest_optimum(samples, planted):
    def chord(z, w):
        points = [np.array([2 * x, x * x - 1]) / (1 + x * x) if x < math.inf else [0, 1] for x in (z, w)]
        return np.linalg.norm(np.subtract(*points)) / 2

    guesses = [0.25, -3.0, math.inf]
    marks = score_answers(planted, guesses)
    expected = [chord(guess, each.z) for guess, each in zip(guesses, planted, strict=True)]
    assert [outcome.z_error for outcome in marks.outcomes] == pytest.approx(expected)
    assert marks.to_dict()["median_z_error"] == pytest.approx(np.median(expected))
    tie, _, _ = degenerate = load(samples / "set-1/degenerate")
    errors = [each.z_error for each in score_answers(degenerate, [tie.optima[1], 1e9, 1]).outcomes]
    assert errors == [0, pytest.approx(1e-9), None]


def test_the_error_in_z_takes_modes_in_any_order_and_counts_a_missing_one(samples):
    cosines = load(samples / "set-2/cosines")
    pairs = [each.optima[0] for each in cosines]
    errors = [each.z_error for each in score_answers(cosines, [pairs[0][::-1], 0, None]).outcomes]
    assert errors == [0, pytest.approx(abs(pairs[1][0]) / math.hypot(1, abs(pairs[1][0]))), None]


@pytest.mark.parametrize(("middle", "squared_error"), [(1, 20 / 729), (-1, 3)])
def test_greedy_misses_an_exact_fit_of_rank_2(middle, squared_error):
    matrix = np.array([[1, 0, middle], [0, middle, 0], [middle, 0, 1.0]])
    assert he.approximate(matrix, rank=2).error.upper == 0
    assert np.sum((matrix - BASELINES["greedy"](matrix, rank=2)) ** 2) == pytest.approx(squared_error)


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        (["--baseline", "hsvd", "--table", "t.html"], ".tex, .csv or .md"),
        (["--baseline", "curve-fit"], "for other problems; these take cadzow"),
        (["a.csv", "--table", "a.csv"], "would replace the input"),
        (["a.csv", "."], "a file of answers after each set"),
    ],
)
def test_the_command_refuses_before_it_runs(samples, tmp_path, monkeypatch, capsys, rest, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("z\n1\n2\n3")
    assert main(["benchmark", "score", str(samples / "set-1/planted"), *rest]) == 2
    output = capsys.readouterr()
    assert cause in output.err and not output.out
