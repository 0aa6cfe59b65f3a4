"""Writing the lessons out, marking answers, and the sliders."""

import io
import re
import sys
from decimal import Decimal
from fractions import Fraction

import mpmath
import nbformat
import numpy as np
import pytest
import sympy

import hankel_exact as he
from tests.support import EXAMPLE_3_9, EXAMPLE_4_10, EXAMPLE_5_7
from tests.teaching.store_lessons import NOTEBOOKS, WIDGET

x = sympy.Symbol("x")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_both_doors_write_the_lessons(command, tmp_path):
    outcomes = he.lessons.write("a/new")
    printed = command("lessons", "b/new").out.replace("b/new", "a/new")
    assert [line.split() for line in printed.splitlines()] == [["written", str(path)] for path in outcomes]
    lessons = {path.name: path.read_bytes() for path in NOTEBOOKS}
    assert contents(tmp_path / "a/new") == contents(tmp_path / "b/new") == lessons


def test_work_is_kept_unless_the_student_agrees(command, tmp_path, monkeypatch):
    first, second, third, fourth, *_ = he.lessons.write("mine")
    for path in (first, second, third):
        path.write_text("my work")
    fourth.unlink()
    assert list(he.lessons.write("mine").values())[:5] == ["kept"] * 3 + ["written", "unchanged"]

    monkeypatch.setattr(sys, "stdin", io.StringIO("y\ny\ny\n"))
    assert "--overwrite" in command("lessons", "mine").err
    assert first.read_text() == "my work", "a pipe is no consent"

    monkeypatch.setattr(sys, "stdin", terminal := io.StringIO("\nYes\n"))
    terminal.isatty = lambda: True
    assert command("lessons", "mine").err.count("Replace it") == 3
    assert [path.read_bytes() == b"my work" for path in (first, second, third)] == [True, False, True]

    command("lessons", "mine", "--overwrite")
    assert set(he.lessons.write("mine").values()) == {"unchanged"}


def test_the_student_edition_has_the_exercises_without_their_answers(command, tmp_path):
    he.lessons.write("course")
    assert set(command("lessons", "course", "--student").out.split()[::2]) == {"written"}
    assert set(he.lessons.write("course", student=True).values()) == {"unchanged"}
    for path in NOTEBOOKS:
        full, student = (nbformat.read(one, 4) for one in (path, tmp_path / "course" / path.name))
        nbformat.validate(student)
        giveaway = re.compile("<details>|assert |## The checks")
        assert student.cells == [cell for cell in full.cells if not giveaway.search(cell.source)]
        assert sum('check("' in cell.source for cell in student.cells) >= 2


def test_a_bad_folder_is_refused(command, tmp_path):
    (tmp_path / "file").write_text("mine")
    assert "it is a file" in command("lessons", "file", status=2).err
    assert "name of a folder" in command("lessons", "", status=2).err
    with pytest.raises(he.InputError, match="overwrite must be"):
        he.lessons.write("new", overwrite="no")
    assert contents(tmp_path) == {"file": b"mine"}


@pytest.mark.parametrize(
    ("exercise", "answers"),
    [
        (
            "3.3",
            [
                -1 / 4,
                "-1/4",
                Fraction(-1, 4),
                Decimal("-0.25"),
                np.float32(-0.25),
                mpmath.mpf(-0.25),
                -0.25 + 0j,
            ],
        ),
        ("5.3", [0.5, sympy.Float(0.5), sympy.cos(sympy.pi / 4) ** 2, he.fit_exponential([2, 1]).z]),
        ("6.1", [5 / 6, 0.833333]),
        ("5.2", [2 / (1 + sympy.sqrt(5)), 0.618034]),
        ("1.1", [[18.0, "27"], np.array([18, 27]), sympy.Matrix([[18, 27]])]),
        ("2.1", [-2 * (2 * x - 1) * (x + 2), 4.0 - 6 * x - 4 * x**2, sympy.Poly([-4, -6, 4], x)]),
        ("2.3", [np.array([[0, 0.1], [-0.1, 0]]), [[0, sympy.sqrt(2)], [-sympy.sqrt(2), 0]]]),
        ("3.1", [1j, -0.3j, "2i"]),
        ("6.2", [np.ones((3, 3)) + np.eye(3) / 4]),
        ("7.1", ["1.481", Fraction(1481, 1000)]),
        ("9.1", [(-0.5, 1, -0.5)]),
    ],
)
def test_any_equal_form_is_right(exercise, answers, capsys):
    for answer in answers:
        he.lessons.check(exercise, answer)
    assert capsys.readouterr().out == "Right.\n" * len(answers)


@pytest.mark.parametrize(
    ("exercise", "answer", "said"),
    [
        ("3.3", 1 / 4, "yet. Hint: The odd"),
        ("3.3", "print(1)", "no plain number"),
        ("3.3", x, "finite number"),
        ("3.3", float("nan"), "no plain number"),
        ("3.3", None, "not a NoneType"),
        ("6.1", 0.833, "close"),
        ("1.1", (18, 26), "yet. Hint"),
        ("1.1", (18, 27, 1), "a list of 2 numbers"),
        ("2.1", 2 - 3 * x - 2 * x**2, "Keep the sign and the factor"),
        ("2.1", 1 / x, "yet. Hint"),
        ("2.3", [[0, 0], [0, 0]], "yet. Hint"),
        ("2.3", [[0, 1], [1]], "not a list"),
        ("3.1", 0, "yet. Hint"),
        ("3.1", 0.001 + 1j, "yet. Hint"),
        ("6.2", [[3, 2, 1], [2, 1, 1], [1, 1, 2]], "yet. Hint"),
        ("7.1", 1.482, "yet. Hint"),
        ("7.3", 1.4, "yet. Hint"),
        ("9.1", (0, 0, 0), "yet. Hint"),
        ("9.3", 0.001, "yet. Hint"),
    ],
)
def test_a_wrong_answer_gets_a_hint(exercise, answer, said, capsys):
    he.lessons.check(exercise, answer)
    printed = capsys.readouterr().out
    assert printed.startswith("Not right yet") and said in printed and "Hint: " in printed


def shown(slider, label):
    return slider.draw(slider.labels.index(label)).axes


def test_moving_z_shows_the_residual():
    slider, A = he.lessons.move_z(EXAMPLE_3_9), np.array(sympy.Matrix(EXAMPLE_3_9), dtype=float)
    assert shown(slider, "1")[1].images[0].get_array().data == pytest.approx(A - A.mean())
    assert shown(slider, "∞")[0].get_title() == f"z = ∞: error {5**0.5:.5g}"
    assert shown(slider, "−0.1291")[0].get_title().endswith("2.2066, the least")


@pytest.mark.parametrize("matrix", [EXAMPLE_5_7, EXAMPLE_4_10, [[2, 2], [0, 1]]])
def test_moving_lambda_lets_f_touch_zero_once(matrix):
    slider, peaks = he.lessons.move_lambda(matrix), {}
    for label in slider.labels:
        [ax] = shown(slider, label)
        peaks[label] = np.sign(ax.lines[0].get_ydata().max().round(9)), ax.get_title().split(", ")[1]
    assert set(peaks.values()) == {(-1, "out of reach"), (0, "f touches zero"), (1, "within reach")}
    [touch] = [label for label, (sign, _) in peaks.items() if not sign]
    assert float(touch) == pytest.approx(float(he.approximate(matrix, norm="spectral").error), rel=1e-3)


@pytest.mark.parametrize("matrix", [EXAMPLE_5_7, EXAMPLE_4_10])
def test_the_steps_are_those_of_cadzow(matrix):
    slider = he.lessons.step_cadzow(matrix)
    sigmas = [np.linalg.norm(shown(slider, label)[1].images[0].get_array()) for label in slider.labels[::2]]
    assert len(sigmas) > 5
    assert sigmas == pytest.approx(
        [step.sigma for step in he.cadzow(matrix, doubles=True).trace[: len(sigmas)]]
    )


def test_the_widget_redraws_its_picture():
    slider, image = he.lessons.step_cadzow(EXAMPLE_5_7).widget().children
    first = bytes(image.value)
    slider.value = 3
    assert bytes(image.value) != first and bytes(image.value).startswith(b"\x89PNG")


def test_without_ipywidgets_there_is_a_still_picture(monkeypatch, capsys):
    slider = he.lessons.move_lambda(EXAMPLE_5_7)
    assert {WIDGET, "image/png"} < set(slider._repr_mimebundle_())
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    assert set(slider._repr_mimebundle_()) == {"image/png", "text/plain"}
    assert "hankel-exact[notebooks]" in capsys.readouterr().out


def test_input_that_a_slider_cannot_show_is_refused():
    with pytest.raises(he.InputError, match="real matrix"):
        he.lessons.move_z([[1, "i"], [2, 3]])
    with pytest.raises(he.InputError, match="never just touches"):
        he.lessons.move_lambda([[2, 1, 1], [1, 1, 1], [1, 1, 2]])
