"""Each notebook runs afresh. Its exercises accept the answers it gives, and refuse a wrong one."""

import re

import nbformat
import pytest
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


def printed(cell):
    return "".join(output.text for output in cell.outputs)


def test_every_exercise_is_set_once():
    cells = [check for path in NOTEBOOKS for check, _ in exercises(nbformat.read(path, 4))]
    assert cells == [f'check("{name}", answer)' for name in EXERCISES]


@each_notebook
def test_notebook_runs_and_marks_answers(path, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(path, 4)
    found = list(exercises(notebook))
    right = [nbformat.v4.new_code_cell(answer + check) for check, answer in found]
    wrong = [nbformat.v4.new_code_cell("answer = 17\n" + check) for check, _ in found]
    notebook.cells += right + wrong
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    assert len(found) >= 2
    assert [printed(cell) for cell in right] == ["Right.\n"] * len(found)
    assert all(re.match("Not right.*Hint: ", printed(cell)) for cell in wrong)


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
