"""Paths, standard input, inline text, encodings, and what the readers return."""

import bz2
import gzip
import io
import lzma
import pickle
from fractions import Fraction

import numpy as np
import pytest

from hankel_exact import InputError, examples
from hankel_exact.inputs.objects import exact_array
from hankel_exact.inputs.reading import read_matrix, read_series

TABLE = "Größe;Δt\r\n1;2,5\r\n−3;4\r\n"
VALUES = [[1, 2.5], [-3, 4]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(encoding):
    assert read_matrix(io.BytesIO(TABLE.encode(encoding))) == VALUES
    assert read_series(io.BytesIO(TABLE.encode(encoding)), column="Größe") == [1, -3]


def test_code_pages():
    western = read_series(io.BytesIO("µs;Größe\n1;–2\n3;4\n".encode("cp1252")), column="Größe")
    assert western == [-2, 4] and "Windows-1252" in western.account
    cyrillic = "время;ток\n1;2\n3;4\n".encode("cp1251")
    assert read_series(io.BytesIO(cyrillic), column=2) == [2, 4]
    assert read_series(io.BytesIO(cyrillic), column="ток", encoding="cp1251") == [2, 4]
    with pytest.raises(InputError, match="--encoding"):
        read_series(io.BytesIO(cyrillic), column="ток")


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compressed_files(module):
    packed = module.compress(TABLE.encode())
    assert read_matrix(io.BytesIO(packed)) == VALUES
    with pytest.raises(InputError, match="damaged"):
        read_matrix(io.BytesIO(packed[:-5]))


@pytest.mark.parametrize("level", range(1, 10))
def test_every_level_of_bzip2(level):
    assert read_matrix(io.BytesIO(bz2.compress(TABLE.encode(), level))) == VALUES
    with pytest.raises(InputError, match="empty"):
        read_matrix(io.BytesIO(bz2.compress(b"", level)))


def test_an_example_is_a_source_unless_a_file_has_its_name(tmp_path, monkeypatch):
    assert read_matrix("example:4.10") == examples["4.10"]
    with pytest.raises(InputError, match=r"3\.9"):
        read_matrix("example:1")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "example:4.10").write_text(TABLE, encoding="utf-8")
    assert read_matrix("example:4.10") == VALUES


def test_paths_streams_and_standard_input(tmp_path, monkeypatch):
    path = tmp_path / "1 2; 3 4"
    path.write_text(TABLE, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(TABLE.encode("utf-16"))))
    for source in (path, str(path), path.name, "-", io.StringIO(TABLE), TABLE):
        assert read_matrix(source) == VALUES


@pytest.mark.parametrize(
    "name",
    ["data.csv", "data", "2024 run 1.csv", "run 1", "a/1/2", "1.txt", "[old] a;b.csv", "x\0y", "2024.m"],
)
def test_a_mistyped_name_is_no_such_file(name):
    with pytest.raises(InputError, match="no such file"):
        read_matrix(name)


def test_other_bad_sources(tmp_path):
    with pytest.raises(InputError, match="directory"):
        read_matrix(tmp_path)
    with pytest.raises(InputError, match="must be a path"):
        read_matrix([[1, 2], [3, 4]])


def test_messages_name_the_file(tmp_path):
    (tmp_path / "w.csv").write_text("1,2\n3\n")
    with pytest.raises(InputError, match=r"w\.csv': the rows are ragged"):
        read_matrix(tmp_path / "w.csv")


def test_results_are_sequences_of_exact_values():
    matrix = read_matrix("1 1/3; 2 NA", allow_missing=True)
    rows = [[Fraction(1), Fraction(1, 3)], [Fraction(2), None]]
    assert (len(matrix), matrix.shape, list(matrix), matrix[-1], matrix[0, 1]) == (
        2,
        (2, 2),
        rows,
        rows[1],
        rows[0][1],
    )
    assert matrix == rows == pickle.loads(pickle.dumps(matrix))
    assert np.asarray(matrix).tolist() == rows
    assert np.array_equal(np.asarray(matrix, dtype=float), [[1, 1 / 3], [2, np.nan]], equal_nan=True)
    for other in ([[1, 1 / 3], [2, None]], [[1, "1/3"], [2, 0]], [[1, "1/3+i"], [2, None]], [[1]], "text"):
        assert matrix != other
    series = read_series("1e30 2-3i")
    assert (series[0].real, complex(series[1]), series[1:]) == (10**30, 2 - 3j, [series[1]])
    assert exact_array(series, dimensions=1, name="series").imag.tolist() == [0, -3]
