"""NumPy, MATLAB, Octave, Matrix Market and workbook files."""

import datetime
import io
import pickle
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from hankel_exact import InputError
from hankel_exact.inputs.reading import read_matrix, read_series

SAMPLES = Path(__file__).parent / "samples"
A = np.array([[1.5, 2, 3], [4, 5, 6.25]])


def saved(write, *values, **named):
    stream = io.BytesIO()
    write(stream, *values, **named)
    stream.seek(0)
    return stream


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def edited(stream, old, new):
    """Return the workbook with a replacement made in its XML."""
    result = io.BytesIO()
    with zipfile.ZipFile(stream) as before, zipfile.ZipFile(result, "w") as after:
        contents = {name: before.read(name) for name in before.namelist()}
        assert any(old in content for content in contents.values())
        for name, content in contents.items():
            after.writestr(name, content.replace(old, new))
    result.seek(0)
    return result


@pytest.mark.parametrize("sample", ["octave_text.mat", "octave_v7.mat"])
def test_files_that_octave_wrote(sample):
    expected = {
        "A": A,
        "B": [[1, 0], [0, 1]],
        "C": [[1 + 2j, 3], [4 - 1j, 5]],
        "D": [[2, 0], [0, 2]],
        "F": [[0.5, 2], [3, 4]],
        "I8": [[1, 2], [3, 4]],
        "P": np.eye(3)[:, [1, 2, 0]],
        "S": [[1, 0], [0, 2.5]],
        "SC": [[1j, 0], [0, 2]],
        "n": [[1, None], [None, 2]],
        "st.a": [[1, 2], [3, 4]],
    }
    for name, values in expected.items():
        assert read_matrix(SAMPLES / sample, variable=name, allow_missing=True) == values
    assert read_series(SAMPLES / sample, variable="r") == [1, 2, 3, 4]
    for name, message in {
        None: "--variable",
        "N": "3 dimensions",
        "c": "cell",
        "s": "not",
        "Q": "no array",
    }.items():
        with pytest.raises(InputError, match=message):
            read_matrix(SAMPLES / sample, variable=name)


def test_floats_of_binary_files_are_binary_unless_asked():
    assert read_series(saved(np.save, [0.1, 0.2]))[0] == Fraction(0.1)
    assert read_series(saved(np.save, np.float32([0.1, 0.2])), floats="decimal")[0] == Fraction(1, 10)
    assert read_series(saved(scipy.io.savemat, {"y": np.float32([0.1, 2])}), floats="decimal") == ["0.1", 2]


@pytest.mark.parametrize("write", [lambda file, **arrays: scipy.io.savemat(file, arrays), np.savez])
def test_the_only_array_needs_no_name_and_vectors_serve_as_columns(write):
    assert read_matrix(saved(write, A=A, size=3, note="mine")) == A
    read = read_series(saved(write, t=[0, 0.5], y=[8, 4]), column="y", time="t")
    assert read == [8, 4] and read.times == (0, 0.5)
    with pytest.raises(InputError, match="3 times for 2 samples"):
        read_series(saved(write, t=[0, 1, 2], y=[8, 4]), time="t")


def test_npy_layouts():
    assert read_matrix(saved(np.save, np.asfortranarray(A.astype(">f4")))) == A
    assert read_matrix(saved(np.save, [["1/3", "2"], ["3", "4i"]])) == [["1/3", 2], [3, 4j]]
    assert read_series(saved(np.save, A), column=3) == [3, 6.25]
    records = np.array([(1, 0.5), (2**62 + 1, 4)], dtype=[("t", "i8"), ("y", "f4")])
    assert read_matrix(saved(np.save, records)) == [[1, 0.5], [2**62 + 1, 4]]
    assert read_series(saved(np.save, records), column="y") == [0.5, 4]


@pytest.mark.filterwarnings("ignore:Stored array in format 3.0")
@pytest.mark.parametrize("name", ["Δt", "温度", "é", "a\\λ'"])
@pytest.mark.parametrize("write", [np.save, np.savez])
def test_names_of_fields_in_any_script(write, name):
    records = np.array([(0, 8), (1, 4)], dtype=[("t", "i8"), (name, "f8")])
    assert read_series(saved(write, records), column=2).column == name


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_nothing_is_unpickled(tmp_path):
    trap = np.array([Trap(tmp_path / "sprung"), 1], dtype=object)
    for stream in (saved(np.save, trap), saved(np.savez, trap), io.BytesIO(pickle.dumps(trap))):
        with pytest.raises(InputError, match="never loaded") as refusal:
            read_series(stream)
        assert "allow_pickle" not in str(refusal.value)
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"MATLAB 7.3 MAT-file" + bytes(500), "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), r"\.xls"),
        (saved(np.save, A).read()[:-1], "cut short"),
        (saved(np.savez, A).read()[:-30], "cut short"),
        (saved(scipy.io.savemat, {"A": A}).read()[:-1], "cut short"),
        (saved(np.save, np.ones((2, 2, 2))).read(), "3 dimensions"),
        (saved(np.save, [[1, np.inf], [2, 3]]).read(), "row 1, column 2: the value is infinite"),
        (saved(scipy.sparse.save_npz, scipy.sparse.csr_array(A)).read(), "sparse"),
        (bytes(range(256)), "neither text nor"),
    ],
    ids=range(9),
)
def test_unreadable_files_name_their_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_matrix(io.BytesIO(content))


def test_table_options_are_not_silently_ignored():
    with pytest.raises(InputError, match="for tables"):
        read_matrix(saved(np.save, A), skip_rows=1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("array real general\n% note\n2 2\n1/3\n0.1\n\n1e-400\n4\n", [["1/3", "1e-400"], ["0.1", 4]]),
        ("array integer symmetric\n2 2\n1\n2\n3\n", [[1, 2], [2, 3]]),
        ("array real skew-symmetric\n2 2\n5\n", [[0, -5], [5, 0]]),
        ("coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 2 -3\n", [[1, 2 + 3j], [2 - 3j, 0]]),
        ("coordinate pattern symmetric\n2 2 1\n2 1\n", [[0, 1], [1, 0]]),
        ("coordinate real general\n2 2 2\n1 2 0.5\n1 2 1\n", [[0, 1.5], [0, 0]]),
        ("coordinate real general\n2 2 0\n", [[0, 0], [0, 0]]),
    ],
)
def test_matrix_market(text, expected):
    assert read_matrix("%%MatrixMarket matrix " + text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("array real general\n2 2\n1\n2\n3\n", "announces 4 entries, but there are 3"),
        ("array real symmetric\n2 3\n1\n", "square"),
        ("coordinate real general\n2 2 1\n0 1 5\n", "outside"),
        ("coordinate real general\n2 2 1\n1 3 5\n", "outside"),
        ("coordinate real general\n2 2 1\n1 1 5 6\n", "should hold 3 numbers"),
        ("coordinate real symmetric\n2 2 2\n1 2 5\n2 1 5\n", "one side"),
        ("coordinate real skew-symmetric\n2 2 1\n1 1 5\n", "diagonal"),
        ("coordinate quaternion general\n2 2 0\n", "banner"),
    ],
)
def test_bad_matrix_market(text, message):
    with pytest.raises(InputError, match=message):
        read_matrix("%%MatrixMarket matrix " + text)


def test_sheet_numbers_are_shortest_decimals_and_text_is_exact():
    assert read_matrix(workbook(S=[[0.1, "1/3"], [1e-7, 1e23]])) == [["0.1", "1/3"], ["1e-7", "1e23"]]
    assert read_matrix(edited(workbook(S=[[0.1, 1], [2, 3]]), b">0.1<", b">0.10000000000000001<"))[0][
        0
    ] == Fraction(1, 10)
    assert read_matrix(workbook(S=[[1.234, "2,5"], [3, 4]]), decimal="comma") == [["1.234", 2.5], [3, 4]]


def test_sheet_layouts():
    rows = [["Results of run 2"], [], [None, "a", "b", "c"], *([None, *row] for row in A.tolist())]
    assert read_matrix(workbook(Notes=[["see Data"]], Empty=[], Data=rows)) == A
    assert read_matrix(saved(lambda file: pd.DataFrame(A).to_excel(file, engine="openpyxl"))) == A
    assert read_matrix(edited(workbook(S=A.tolist()), b'ref="A1:C2"', b'ref="A1:A1"')) == A
    dated = [["day", "y"], [datetime.date(2024, 1, 1), 8], [datetime.date(2024, 1, 2), None], [None, 2]]
    assert read_series(workbook(S=dated), column="y") == [8, None, 2]


def test_sheets_are_chosen_by_name():
    sheets = {"One": [[1, 2], [3, 4]], "y": [["t", "y"], [0, 8], [1, 4]]}
    assert read_matrix(workbook(**sheets), variable="one") == sheets["One"]
    with pytest.raises(InputError, match=r"'One', 'y'.*--variable"):
        read_series(workbook(**sheets), column="y")


def test_an_empty_cell_in_a_single_column_is_not_guessed():
    with pytest.raises(InputError, match=r"row 2 is empty.*--blank-rows"):
        read_series(workbook(S=[[8], [None], [2]]))
    assert read_series(workbook(S=[[8], [None], [2]]), blank_rows="missing") == [8, None, 2]


def test_formulas_need_their_stored_value():
    rows = [[1, "=A1+1"], [3, 4]]
    for stream in (workbook(S=rows), edited(workbook(S=rows), b"</f><v />", b"</f><v>0</v>")):
        with pytest.raises(InputError, match="cell B1 has a formula"):
            read_matrix(stream, allow_missing=True)
    assert read_matrix(edited(workbook(S=rows), b"</f><v />", b"</f><v>2</v>")) == [[1, 2], [3, 4]]


@pytest.mark.parametrize("cell", [True, datetime.date(2024, 1, 2), "#DIV/0!"])
def test_other_cells_are_not_numbers(cell):
    with pytest.raises(InputError, match="row 1, column 2"):
        read_matrix(workbook(S=[[1, cell], [3, 4]]))


def test_xml_entities_are_not_expanded():
    with pytest.raises(InputError, match="entities"):
        read_matrix(
            edited(workbook(S=A.tolist()), b"<worksheet", b'<!DOCTYPE x [<!ENTITY a "1">]><worksheet')
        )
