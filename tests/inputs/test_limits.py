"""Past a limit the refusal names it, and comes before the memory is taken."""

import bz2
import gzip
import io
import lzma
import struct
import tracemalloc
import zipfile
import zlib

import h5py
import numpy as np
import pytest

from hankel_exact import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.reading import read_matrix, read_series

MAT_HEADER = b"MATLAB 5.0 MAT-file".ljust(124) + b"\x00\x01IM"


def npy_header(shape, descr="<f8"):
    stream = io.BytesIO()
    np.lib.format.write_array_header_1_0(stream, {"descr": descr, "fortran_order": False, "shape": shape})
    return stream.getvalue()


def mat_element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def sparse_mat(rows, columns):
    parts = [(6, struct.pack("<II", 5, 0)), (5, struct.pack("<ii", rows, columns)), (1, b"A")]
    return MAT_HEADER + mat_element(14, b"".join(mat_element(*part) for part in parts))


def version_7_3(fill):
    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        fill(file)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM" + stream.getvalue()[128:]


def declared(shape, **layout):
    return version_7_3(
        lambda file: file.create_dataset("A", shape, "f8", **layout).attrs.create("MATLAB_class", "double")
    )


def struct_within_itself(file):
    group = file.create_group("s")
    group.attrs["MATLAB_class"] = "struct"
    group["s"] = group


def many_arrays(file):
    file.create_dataset("A", (2, 2), "f8")
    for count in range(limits.MAX_VARIABLES):
        file.id.links.create_hard(b"A%d" % count, file.id, b"A")


def long_sparse_array(file):
    group = file.create_group("A")
    group.attrs.update(MATLAB_class="double", MATLAB_sparse=3)
    group["jc"] = np.arange(4)
    for name in ("ir", "data"):
        group.create_dataset(name, (10**10,), "u8", chunks=(10**6,))


PAST_A_LIMIT = {
    "mat 7.3 shape": lambda: declared((10**6, 10**6), chunks=(10, 10)),
    "mat 7.3 chunk": lambda: declared((2, 2), chunks=(2**14, 2**14), maxshape=(None, None)),
    "mat 7.3 chunks": lambda: declared((1500, 1500), chunks=(1, 1)),
    "mat 7.3 arrays": lambda: version_7_3(many_arrays),
    "mat 7.3 sparse": lambda: version_7_3(long_sparse_array),
    "mat 7.3 loop": lambda: version_7_3(struct_within_itself),
    "mat 4 sparse": lambda: struct.pack("<5I2s3d", 2, 1, 3, 0, 2, b"S", 1e9, 1e9, 0),
    "octave arrays": lambda: b"".join(b"# name: c%d\n# type: scalar\n1\n" % k for k in range(20_000)),
    "preamble": lambda: b"Note on it\n1 2 3\n" * limits.MAX_HEADER_ROWS + b"t y\n1 2\n3 4\n",
    "npy header": lambda: b"\x93NUMPY\x03\x00\xff\xff\xff\x7f{",
    "octave nesting": lambda: b"# Created by Octave\n" + b"# name: k\n# type: lazy_index\n" * 5000,
    "exponent": lambda: b"1 1e999999999; 2 3",
    "long exponent": lambda: b"1 1e" + b"9" * 5000 + b"; 2 3",
    "digits": lambda: b"1 " + b"7" * (limits.MAX_NUMBER_DIGITS + 1) + b"\n2 3",
    "large exponents": lambda: (b"1e99999 " * 200 + b"\n") * 200,
    "one small exponent": lambda: (b"1 " * 200 + b"\n") * 200 + b"1e-99999 " * 200,
    "denominators": lambda: "\n".join(f"1/{10**2000 + k} 1/{10**1999 + k}" for k in range(400)).encode(),
    "nested lists": lambda: b"[" * 100_000 + b"]" * 100_000,
    "nested braces": lambda: b"{" * 100 + b"1" + b"}" * 100,
    "nested objects": lambda: b'{"a":' * 50 + b"1" + b"}" * 50,
    "rows": lambda: b"1\n" * (limits.MAX_SAMPLES + 20_000),
    "one row": lambda: b"1," * (limits.MAX_SAMPLES + 2),
    "entries": lambda: (b"1," * 3100 + b"\n") * 3100,
    "json rows": lambda: b"[" + (b"[" + b"1," * 3100 + b"1],") * 3100 + b"[1]]",
    "json series": lambda: b'{"y": [' + b"12," * 3 * limits.MAX_SAMPLES + b"1]}",
    "one long word": lambda: b"1" * 2**23,
    "header rows": lambda: b"some words\n" * (limits.MAX_HEADER_ROWS + 1) + b"1 2\n3 4\n",
    "npy shape": lambda: npy_header((10**6, 10**6)),
    "npy item": lambda: npy_header((1000, 1000), "<U100000"),
    "mat shape": lambda: sparse_mat(10**9, 10**9),
    "mat unpacked": lambda: MAT_HEADER + mat_element(15, zlib.compress(struct.pack("<II", 14, 2**31))),
    "mtx": lambda: b"%%MatrixMarket matrix coordinate real general\n1000000 1000000 1\n1 1 1\n",
    "octave": lambda: b"# name: A\n# type: sparse matrix\n# nnz: 0\n# rows: 99999\n# columns: 99999\n",
    "octave range": lambda: b"# name: r\n# type: range\n# base, limit, increment\n1 1e300 1\n",
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_refusal_names_the_limit_and_takes_little_memory(case, monkeypatch):
    content = PAST_A_LIMIT[case]()
    if case == "denominators":  # At its full size, which tests/performance/reading.py runs, it takes seconds.
        monkeypatch.setattr(limits, "MAX_DENOMINATOR_BITS", limits.MAX_DENOMINATOR_BITS // 16)
        content = b"\n".join(content.split(b"\n")[:30])
    stream = io.BytesIO(content)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit"):
            read_matrix(stream)
        assert tracemalloc.get_traced_memory()[1] < 100 * 2**20
    finally:
        tracemalloc.stop()


def test_sizes_of_files_and_of_what_they_unpack_to(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**20)
    content = b"1 2\n" * 2**19
    (tmp_path / "large").write_bytes(content)
    with zipfile.ZipFile(tmp_path / "packed", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("A.npy", content)
    for source in (
        tmp_path / "large",
        tmp_path / "packed",
        io.BytesIO(content),
        io.BytesIO(gzip.compress(content)),
        io.BytesIO(bz2.compress(content[: 2**14], 1) * 2**7),
        io.BytesIO(lzma.compress(content[: 2**14], preset=0) * 2**7),
    ):
        with pytest.raises(InputError, match=r"size .*limit of 1 MiB"):
            read_matrix(source)


def test_long_input_within_the_limits_is_read():
    assert read_matrix(f"1{'0' * 9999}1 1; 1/1{'0' * 5000} 2")[0][0] == 10**10000 + 1
    values = np.random.default_rng(0).integers(-999, 999, size=140_000)
    read = read_series("y\n" + "\n".join(map("{}.5".format, values)))
    assert np.array_equal(np.asarray(read, dtype=float), values + np.where(values < 0, -0.5, 0.5))


def test_commas_of_a_matrix_in_brackets_do_not_count_as_samples(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SAMPLES", 100)
    for text in ("[" + ";".join(["1," * 19 + "1"] * 20) + "]", "[Data]\n" + ("1," * 19 + "1\n") * 20):
        assert read_matrix(text).shape == (20, 20)


def test_a_slip_far_down_is_placed_rightly():
    rows = ["1,2,3"] * 25_100
    rows[25_000] = "1,2,3x"
    with pytest.raises(InputError, match=r"row 25001, column 3 \(line 25002\)"):
        read_matrix("a,b,c\n" + "\n".join(rows))
