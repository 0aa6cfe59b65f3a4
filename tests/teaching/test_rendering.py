import functools
import io
import itertools
import os
import pickle
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy
from markdown_it import MarkdownIt

import hankel_exact as he
from hankel_exact.cli import main
from hankel_exact.teaching.sheet import as_sheet
from hankel_exact.teaching.writing.plain import plain
from tests.support import EXAMPLE_3_9, EXAMPLE_4_10, EXAMPLE_5_7

PROBLEMS = [
    (EXAMPLE_3_9, {"field": "complex", "digits": 30}),
    ([[1, None, "0.35"], ["1/3", "1e-40", "2+i"]], {"structure": "toeplitz", "allow_missing": True}),
    (np.random.default_rng(0).normal(size=(12, 14)), {}),
    (np.eye(2), {}),
    ([[2, "i"], ["i", 1]], {"norm": "spectral"}),
    (EXAMPLE_4_10, {"rank": 2}),
    (EXAMPLE_4_10, {"norm": "spectral"}),
    ([[4, 0, 0], [0, 1, 0]], {"norm": "spectral"}),
    ([[0, 1], [1, 0]], {"norm": "spectral"}),
]
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def compiled(source, folder):
    (folder / "steps.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "steps.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stdout
    return run.stdout


@functools.cache
def explained(index, sheet):
    if sheet:
        worked = explained(index, False)
        return replace(worked, _document=as_sheet(worked._document))
    matrix, options = PROBLEMS[index]
    return he.explain(matrix, **options)


@pytest.fixture(params=itertools.product(range(len(PROBLEMS)), (False, True)), ids=str)
def worked(request):
    return explained(*request.param)


@needs_latex
def test_latex_compiles_and_fits_the_page(tmp_path):
    documents = [explained(index, sheet).latex() for index in range(len(PROBLEMS)) for sheet in (False, True)]
    parts = [re.split(r"\\(?:begin|end){document}", document) for document in documents]
    [preamble] = {part[0] for part in parts}
    bodies = r"\newpage".join(part[1] for part in parts)
    assert "Overfull" not in compiled(rf"{preamble}\begin{{document}}{bodies}\end{{document}}", tmp_path)


@pytest.mark.parametrize("index", range(len(PROBLEMS)))
def test_a_sheet_asks_first_and_answers_after(index):
    problem, *steps = explained(index, False)._document.steps
    sheet = explained(index, True)
    assert [step.blocks for step in sheet._document.steps[2:]] == [step.blocks for step in steps]
    for text, mark in ((sheet.latex(), r"\newpage"), (sheet.markdown(), "\n---\n"), (str(sheet), "=" * 100)):
        front, back = text.split(mark)
        numbers = re.findall(r"Exercise (\d+)\.", front)
        assert len(numbers) >= 3 and numbers == re.findall(r"Solution (\d+)\. ", back)
        assert problem.title in front and "Solution" not in front and "optimal;" not in front
    comments = [step.title for step in sheet._document.steps[2:] if not step.title.startswith("Solution")]
    assert set(comments) <= {"The last digits", "Why the paper prints another $c$"}


def test_a_letter_for_an_entry_leads_to_pieces(command):
    assert "symbolic.pieces" in command("explain", "a 1; 1 0", status=2).err
    assert "symbolic.pieces" not in command("explain", "2 1; 1 oops", status=2).err
    for entry in ("2*a", sympy.Symbol("a")):
        with pytest.raises(he.InputError, match=r"symbolic\.pieces"):
            he.explain([[entry, 1], [1, 0]])


def test_a_fit_is_not_explained_as_if_it_were_a_matrix():
    with pytest.raises(he.InputError, match="takes a matrix"):
        he.explain(he.fit_exponential([4, 2, 1]))


def test_markdown_has_no_accidental_markup(worked):
    tokens = MarkdownIt().enable("table").parse(worked.markdown())
    assert not {token.type for token in tokens} & {"bullet_list_open", "code_block", "html_block"}
    assert sum(token.type == "table_open" for token in tokens) == worked.latex().count(r"\begin{tabular}")
    assert sum(token.type == "heading_open" for token in tokens) == worked.latex().count("section*")
    inline = {child.type for token in tokens for child in token.children or ()}
    assert inline <= {"text", "softbreak"}
    assert all(token.content.count("$") % 2 == 0 for token in tokens)


def test_text_has_no_tex_left(worked):
    assert not set(str(worked)) & set("\\${}⟨⟩\xa0")


def test_an_explanation_can_be_pickled():
    worked = he.explain(EXAMPLE_5_7)
    assert pickle.loads(pickle.dumps(worked)).latex() == worked.latex()


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (r"\frac{1}{4} + \frac{\sqrt{15} i}{4}", "1/4 + √15 i/4"),
        (r"- \frac{1}{2} z^{3}", "-(1/2) z³"),
        (r"\frac{1}{2 \sqrt{2} - 1}", "1/(2 √2 - 1)"),
        (r"\frac{1}{2 \sqrt{3}}", "1/(2 √3)"),
        (r"\sqrt[3]{\frac{2}{5}}", "(2/5)^(1/3)"),
        (r"2^{\frac{2}{3}}", "2^(2/3)"),
        (r"1.5 \cdot 10^{-12}", "1.5e-12"),
    ],
)
def test_plain_text_keeps_the_meaning(tex, text):
    assert plain(tex) == text


def results():
    noise = np.random.default_rng(0).normal(size=(60, 60))
    yield he.approximate(EXAMPLE_3_9, field="complex", digits=6), "0.250000 - 0.968246"
    yield he.approximate([[2, 1, 1], [1, 1, 1], [1, 1, 2]], norm="spectral"), "greatest c"
    yield he.approximate([["1e-20", 0], [0, 3]]), "rank-1 Hankel"
    yield he.approximate(np.eye(2)), "Infinitely many"
    yield he.fit_exponential([None, 1, 0]), "not attained"
    yield he.approximate(noise + 1j * noise[::-1], time_limit=1e-9), "lower bound"
    yield he.textbook.approximate([[3, 2], [2, 1]]), "by Theorem 3.6, not certified"
    yield he.textbook.approximate([[1, 0], [0, -1]], norm="spectral"), "greatest c"
    yield he.cadzow([[0, 0], [0, 2]]), "Frobenius error"


def test_a_result_is_a_table_and_a_formula():
    for result, expected in results():
        assert expected in "".join(ElementTree.fromstring(f"<div>{result._repr_html_()}</div>").itertext())
        assert expected in result._repr_latex_()


@needs_latex
def test_the_formula_of_a_result_compiles(tmp_path):
    body = "\n\n".join(result._repr_latex_() for result, _ in results())
    compiled(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}", tmp_path
    )


def test_the_command_prints_what_python_gives(command):
    worked = he.explain([[2, 1], [1, 3]], norm="spectral", digits=6)
    arguments = "explain", "2 1; 1 3", "--norm", "spectral", "--digits", 6
    assert command(*arguments).out == f"Read a 2×2 matrix.\n\n{worked}\n"
    assert command(*arguments, "--format", "markdown").out == worked.markdown()
    assert command(*arguments, "--format", "latex").out == worked.latex()
    sheet = he.explain([[2, 1], [1, 3]], norm="spectral", digits=6, sheet=True)
    assert command(*arguments, "--sheet", "--format", "latex").out == sheet.latex() != worked.latex()


def test_the_command_writes_files_by_their_suffix(command, tmp_path):
    worked = he.explain([[2, 1], [1, 3]])
    for name, expected in {
        "a.md": worked.markdown(),
        "a.TEX": worked.latex(),
        "a.txt": f"{worked}\n",
    }.items():
        assert command("explain", "2 1; 1 3", "--output", name).out == ""
        assert (tmp_path / name).read_text(encoding="utf-8") == expected


def test_a_document_shows_the_picture_from_its_own_folder(command, tmp_path):
    worked = he.explain([[2, 1], [1, 3]])
    (tmp_path / "out").mkdir()
    for name, render, shown in [
        ("a.md", worked.markdown, "](../a%20b.png)"),
        ("a.tex", worked.latex, "{../a b.png}"),
    ]:
        command("explain", "2 1; 1 3", "--output", f"out/{name}", "--plot", "a b.png")
        assert (tmp_path / "out" / name).read_text(encoding="utf-8") == render(picture="../a b.png")
        assert shown in render(picture="../a b.png")
    assert (tmp_path / "a b.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["a.svg", "50%.png", "a}b.pdf"])
def test_latex_refuses_a_picture_that_it_would_misread(name):
    with pytest.raises(he.InputError, match="LaTeX"):
        he.explain([[2, 1], [1, 3]]).latex(picture=name)


def test_names_stay_text_and_out_of_documents(command, tmp_path):
    (tmp_path / "[red]50%_$x.csv").write_text("t,[bold]\\end\n0,8\n1,4\n2,3\n3,1\n")
    arguments = "explain", "[red]50%_$x.csv", "--rows", 2, "--column", "[bold]\\end"
    assert "[red]50%_$x.csv" in command(*arguments).out
    document = command(*arguments, "--format", "latex")
    assert document.out == he.explain([[8, 4, 3], [4, 3, 1]]).latex()
    assert "[bold]" in document.err


def test_the_command_keeps_its_input(command, tmp_path):
    (tmp_path / "a.txt").write_text("2 1\n1 3\n")
    assert "would replace the input" in command("explain", "a.txt", "--output", "a.txt", status=2).err
    assert (tmp_path / "a.txt").read_text() == "2 1\n1 3\n"


def test_a_terminal_without_unicode_gets_ascii(monkeypatch):
    monkeypatch.delitem(os.environ, "FORCE_COLOR", raising=False)
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["explain", "2 0 1; 0 1 0; 1 0 2", "--norm", "spectral"]) == 0
    text = stream.buffer.getvalue().decode()
    assert "lambda_0 = 3" in text
    assert "\\" not in text
