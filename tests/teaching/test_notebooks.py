"""Each notebook runs afresh. Its exercises accept the answers it gives, and refuse a wrong one."""

import ast
import re

import nbformat
import pytest
from matplotlib import pyplot
from nbclient import NotebookClient

from hankel_exact.teaching.lessons.exercises import EXERCISES
from tests.teaching.store_lessons import NOTEBOOKS, WIDGET

BLANK = "answer = ...\n"

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def exercises(notebook):
    """Yield each exercise's check with the answer that the cell after it gives."""
    for cell, after in zip(notebook.cells, notebook.cells[1:], strict=False):
        if cell.source.startswith(BLANK):
            [answer] = re.findall(r"```python\n(.*?)```", after.source, re.DOTALL)
            yield cell.source.removeprefix(BLANK), answer


def test_every_exercise_is_set_once():
    cells = [check for path in NOTEBOOKS for check, _ in exercises(nbformat.read(path, 4))]
    assert cells == [f'check("{name}", answer)' for name in EXERCISES]


def run(source, names):
    """Run a cell, and display its last line. A kernel of its own would cost each notebook seconds."""
    *body, last = ast.parse(source).body
    is_shown = isinstance(last, ast.Expr) and not source.endswith(";")
    exec(compile(ast.Module(body + [last] * (not is_shown), []), "cell", "exec"), names)
    if is_shown:
        value = eval(compile(ast.Expression(last.value), "cell", "eval"), names)
        for method in ("__repr__", "_repr_html_", "_repr_latex_", "_repr_markdown_", "_repr_mimebundle_"):
            getattr(value, method, str)()


@each_notebook
def test_notebook_runs_and_marks_answers(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    notebook, names = nbformat.read(path, 4), {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            run(cell.source, names)
    pyplot.close("all")
    found = list(exercises(notebook))
    assert len(found) >= 2
    for check, answer in found:
        capsys.readouterr()
        run(f"{answer}{check}\nanswer = 17\n{check}", names)
        assert re.fullmatch("Right.\nNot right.*Hint: .*\n", capsys.readouterr().out)


def test_a_lesson_runs_in_a_real_kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(NOTEBOOKS[1], 4)
    [slider] = [index for index, cell in enumerate(notebook.cells) if "he.lessons." in cell.source]
    del notebook.cells[slider + 1 :]
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    assert {WIDGET, "image/png"} < set(notebook.cells[slider].outputs[0].data)


@each_notebook
def test_what_each_exercise_states_is_checked(path):
    *lesson, checks = nbformat.read(path, 4).cells
    numbers = [found[1] for cell in lesson if (found := re.match(r"\*\*(\d+)\.\*\*", cell.source))]
    _, *parts = re.split(r"\n# Exercise (\d+)", checks.source)
    assert parts[::2] == numbers and all("assert " in part for part in parts[1::2])
    assert sum(cell.metadata.get("tags") == ["answer"] for cell in lesson) == len(numbers)


@each_notebook
def test_stored_notebook_is_fit_for_a_code_host(path):
    text = path.read_text(encoding="utf-8")
    notebook = nbformat.reads(text, 4)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert not [
        output for output in outputs if output.output_type == "error" or output.get("name") == "stderr"
    ]
    assert not any("execution" in cell.metadata for cell in code), "timings are stored"
    words = re.sub(r'"image/png": ".*"', "", text)
    assert not re.search(r"/(home|tmp|Users|usr|work)/|site-packages", words)
    assert len(text) < 200_000
    assert WIDGET not in text
    assert all("image/png" in cell.outputs[0].data for cell in code if "he.lessons." in cell.source)


@each_notebook
def test_the_checks_are_folded_away_at_the_end(path):
    *lesson, checks = nbformat.read(path, 4).cells
    assert not any("assert" in cell.source for cell in lesson if cell.cell_type == "code")
    assert checks.metadata.jupyter.source_hidden and checks.source.count("\nassert ") >= 3
