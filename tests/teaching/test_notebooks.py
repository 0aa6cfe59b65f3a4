"""Each notebook runs afresh. Its exercises accept the answers it gives, and refuse a wrong one."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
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


def test_there_are_notebooks():
    assert len(NOTEBOOKS) >= 6


@each_notebook
def test_notebook_runs_and_marks_answers(path, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(path, 4)
    found = list(exercises(notebook))
    right = [nbformat.v4.new_code_cell(answer + check) for check, answer in found]
    wrong = [nbformat.v4.new_code_cell("answer = 17\n" + check) for check, _ in found]
    notebook.cells += right + wrong
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": FOLDER}}).execute()
    assert len(found) >= 2
    assert [printed(cell) for cell in right] == ["Right.\n"] * len(found)
    assert all(printed(cell).startswith("Not right") for cell in wrong)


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
