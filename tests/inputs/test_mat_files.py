"""Nesting in Octave's text, and the sparse and HDF5 layouts of .mat files."""

import io
import struct
import sys

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from hankel_exact import InputError
from hankel_exact.inputs.formats import octave
from hankel_exact.inputs.reading import read_matrix, read_series
from tests.inputs.test_binary import SAMPLES, A, saved
from tests.inputs.test_limits import MAT_HEADER, mat_element, version_7_3

NESTED = SAMPLES / "octave_nested.mat"


def test_nested_variables_of_octave_stay_nested():
    """Every other variable of the sample holds an older A: handles, cells, an object, structs and a text."""
    names = ["A", "f", "g", "c", "o", "sa", "st.A", "st.f", "st.k", "k", "h", "sub", "s", "e", "L", "z"]
    assert list(octave.variables(NESTED.read_text("utf-8"))) == names
    for name, values in {"A": [[9, 8], [7, 5]], "st.A": [[1, 2], [3, 4]], "z": [[5, 6], [7, 8]]}.items():
        assert read_matrix(NESTED, variable=name) == values
    assert read_series(NESTED, variable="k") == [1, 3, 4]
    assert read_series(NESTED, variable="st.k") == [2, 3, 5]


@pytest.mark.parametrize(("old", "new"), [("\n", "\r\n"), ("A * x", "A * x" + " + 1" * 500)])
def test_nesting_survives_line_ends_and_long_functions(old, new):
    assert read_matrix(NESTED.read_text("utf-8").replace(old, new), variable="A") == [[9, 8], [7, 5]]


def test_a_handle_that_lacks_what_it_captured_is_refused():
    text = NESTED.read_text("utf-8")
    with pytest.raises(InputError, match="'f' is cut short"):
        read_matrix(text[: text.index("# length: 1\n") + 12])


@pytest.mark.parametrize("dense", [A, [[0, 2.5j, 0], [1, 0, 0]], np.zeros((2, 3))])
def test_sparse_arrays_of_version_4(dense):
    matrix = scipy.sparse.csc_array(np.array(dense))
    assert read_matrix(saved(scipy.io.savemat, {"S": matrix, "n": 3}, format="4")) == dense


@pytest.mark.parametrize(("place", "message"), [(1.5, "damaged"), (np.nan, "damaged"), (3, "outside")])
def test_bad_places_in_version_4(place, message):
    lines = np.array([[place, 1, 7], [2, 2, 0]], "<f8")
    with pytest.raises(InputError, match=message):
        read_matrix(io.BytesIO(struct.pack("<5I", 2, 2, 3, 0, 2) + b"S\0" + lines.tobytes("F")))


@pytest.mark.parametrize("dense", [[[1, 1], [1, 1]], [[1, 0], [1, 1]], np.eye(8)])
@pytest.mark.parametrize(("kind", "stored"), [(5, "u1"), (9, "<f8")], ids=["MATLAB", "Octave"])
def test_logical_sparse_arrays(dense, kind, stored):
    matrix = scipy.sparse.csc_array(np.array(dense))
    parts = [
        (6, struct.pack("<II", 0x200 | kind, matrix.nnz)),
        (5, struct.pack("<ii", *matrix.shape)),
        (1, b"L"),
        (5, matrix.indices.astype("<i4").tobytes()),
        (5, matrix.indptr.astype("<i4").tobytes()),
        (9, np.ones(matrix.nnz, stored).tobytes()),
    ]
    content = MAT_HEADER + mat_element(14, b"".join(mat_element(*part) for part in parts))
    assert read_matrix(io.BytesIO(content)) == dense


def test_a_table_or_string_object_is_named():
    parts = [(6, struct.pack("<II", 17, 0)), (1, b"T"), (1, b"MCOS"), (1, b"table")]
    with pytest.raises(InputError, match=r"'T' is .* an object"):
        read_matrix(io.BytesIO(MAT_HEADER + mat_element(14, b"".join(mat_element(*p) for p in parts))))


def put(group, name, values, kind="double", **attributes):
    """Store an array, or for None a group, as MATLAB does."""
    if values is None:
        node = group.create_group(name)
    else:
        node = group.create_dataset(name, data=np.transpose(values), compression="gzip")
    node.attrs.update(MATLAB_class=np.bytes_(kind), **attributes)
    return node


def workspace(file):
    put(file, "A", A)
    put(file, "C", np.array([[(2**62 + 1, 2), (3, 0)]] * 2, [("real", "i8"), ("imag", "i8")]), "int64")
    put(put(file, "s", None, "struct"), "y", [[8.0, 4, np.nan]])
    put(file, "text", np.uint16([[104, 105]]), "char")
    put(file, "when", np.uint32([[1, 2], [3, 4]]), "datetime")
    put(file, "none", np.uint64([0, 3]), MATLAB_empty=1)
    put(file.create_group("#refs#"), "a", A)
    put(file, "S", None, MATLAB_sparse=2).update(
        data=[5.0, 7], ir=np.uint64([1, 0]), jc=np.uint64([0, 1, 1, 2])
    )
    put(file, "Z", None, MATLAB_sparse=2).update(jc=np.uint64([0, 0, 0]))


def test_version_7_3():
    content = version_7_3(workspace)
    expected = {"A": A, "C": [[f"{2**62 + 1}+2i", 3]] * 2, "S": [[0, 0, 7], [5, 0, 0]], "Z": [[0, 0], [0, 0]]}
    for name, values in expected.items():
        assert read_matrix(io.BytesIO(content), variable=name) == values
    assert read_series(io.BytesIO(content), variable="s.y") == [8, 4, None]
    refusals = {
        None: r"\('A', 'C', 'S', 'Z', 's.y'\)",
        "text": "text",
        "when": "object",
        "none": "no entries",
    }
    for name, message in refusals.items():
        with pytest.raises(InputError, match=message):
            read_matrix(io.BytesIO(content), variable=name)
    with pytest.raises(InputError, match="damaged"):
        read_matrix(io.BytesIO(content[:2000]), variable="A")


def test_the_version_field_decides_and_not_the_text():
    content = saved(scipy.io.savemat, {"A": A}).read()
    assert read_matrix(io.BytesIO(b"MATLAB 7.3" + content[10:])) == A
    assert read_matrix(io.BytesIO(b"MATLAB 5.0" + version_7_3(lambda file: put(file, "A", A))[10:])) == A


def test_version_7_3_reads_no_other_file(tmp_path):
    (tmp_path / "raw").write_bytes(A.tobytes())

    def linked(file):
        file["A"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "A")

    def stored_outside(file):
        file.create_dataset("A", (3, 2), "f8", external=str(tmp_path / "raw")).attrs["MATLAB_class"] = (
            "double"
        )

    for fill in (linked, stored_outside):
        with pytest.raises(InputError, match="not followed"):
            read_matrix(io.BytesIO(version_7_3(fill)))


def test_without_h5py_the_message_says_what_to_install(monkeypatch):
    content = version_7_3(workspace)
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=r"hankel-exact\[formats\].*-v7"):
        read_matrix(io.BytesIO(content))
