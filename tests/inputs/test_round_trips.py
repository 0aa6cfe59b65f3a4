"""Whatever a writer emits is read back exactly, and any bytes give a result or `InputError`."""

import contextlib
import csv
import io
import json
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import sympy
from hypothesis import given
from hypothesis import strategies as st

from hankel_exact import InputError
from hankel_exact.inputs.reading import read_matrix, read_series
from tests.support import scaled


def random_matrix(rng, kind):
    shape = rng.integers(2, 6, size=2)
    if kind == "whole":
        return rng.integers(2, 10 ** rng.integers(1, 15), size=shape) * rng.choice([-1, 1], size=shape)
    values = rng.normal(size=shape) * 10.0 ** rng.integers(-25, 25, size=shape)
    return values + 1j * rng.normal(size=shape) if kind == "complex" else values


def into(write):
    def written(values):
        stream = io.BytesIO()
        write(stream, values)
        return stream.getvalue()

    return written


def from_csv_module(values):
    stream = io.StringIO()
    csv.writer(stream, quoting=csv.QUOTE_ALL).writerows(values.tolist())
    return stream.getvalue().encode()


def named(values):
    return pd.DataFrame(values).add_prefix("c")


def printed(write):
    def written(values):
        with np.printoptions(floatmode="unique"):
            return write(values).encode()

    return written


BINARY_WRITERS = {
    "npy": into(np.save),
    "npz": into(np.savez_compressed),
    "mat4": into(lambda file, values: scipy.io.savemat(file, {"A": values}, format="4")),
    "mat5": into(lambda file, values: scipy.io.savemat(file, {"A": values})),
    "mat7": into(lambda file, values: scipy.io.savemat(file, {"s": {"A": values}}, do_compression=True)),
    "sparse mat": into(lambda file, values: scipy.io.savemat(file, {"A": scipy.sparse.csc_array(values)})),
}
DECIMAL_WRITERS = {
    "csv": from_csv_module,
    "savetxt": into(lambda file, values: np.savetxt(file, values.astype(str), fmt="%s", header="mine")),
    "pandas": lambda values: pd.DataFrame(values).to_csv().encode(),
    "pandas tabs": lambda values: named(values).to_csv(sep="\t", index=False).encode("utf-16"),
    "pandas German": lambda values: named(values).to_csv(sep=";", decimal=",").encode("cp1252"),
    "list": lambda values: repr(values.tolist()).encode(),
    "str": printed(str),
    "repr": printed(repr),
    "mtx": into(scipy.io.mmwrite),
    "sparse mtx": into(lambda file, values: scipy.io.mmwrite(file, scipy.sparse.coo_array(values))),
    "json": lambda values: json.dumps({"A": values.tolist()}, default=str).encode(),
}


def as_pairs(rows, number):
    return [[(number(x.real), number(x.imag)) for x in row] for row in rows]


@pytest.mark.parametrize("kind", ["whole", "real", "complex"])
@pytest.mark.parametrize("writer", [*BINARY_WRITERS, *DECIMAL_WRITERS])
def test_what_a_writer_emits_is_read_back(writer, kind):
    rng = np.random.default_rng(1)
    number = Fraction if writer in BINARY_WRITERS else lambda x: Fraction(repr(x))
    # NumPy prints more digits than the shortest, to align its columns.
    as_read = (lambda x: number(float(x))) if writer in ("str", "repr") else Fraction
    for _ in range(scaled(8)):
        values = random_matrix(rng, kind)
        content = (BINARY_WRITERS | DECIMAL_WRITERS)[writer](values)
        assert as_pairs(read_matrix(io.BytesIO(content)), as_read) == as_pairs(values.tolist(), number)


def to_excel(values):
    return into(lambda file, frame: frame.to_excel(file, engine="openpyxl"))(pd.DataFrame(values))


def test_workbooks_are_read_back():
    rng = np.random.default_rng(2)
    for _ in range(scaled(5)):
        texts = np.char.mod("%.15g", random_matrix(rng, "real"))
        assert list(read_matrix(io.BytesIO(to_excel(texts.astype(float))))) == [
            list(map(Fraction, row)) for row in texts
        ]


@given(
    st.lists(
        st.lists(st.tuples(st.fractions(), st.fractions()), min_size=2, max_size=2), min_size=2, max_size=3
    )
)
def test_what_sympy_writes_is_read_back(pairs):
    matrix = sympy.Matrix([[real + sympy.I * imag for real, imag in row] for row in pairs])
    for text in (str(matrix), sympy.mathematica_code(matrix), sympy.octave_code(matrix)):
        assert as_pairs(read_matrix(text), Fraction) == pairs


def read_both_ways(content):
    for read in (read_matrix, read_series, lambda source: read_series(source, column=2, time=1)):
        try:
            result = read(io.BytesIO(content))
        except InputError as error:
            assert len(str(error).splitlines()) == 1
        else:
            assert len(result) > 0


@given(st.binary() | st.text('0123456789.,;-+eij/ \t\n"#[]{}()aN=').map(str.encode))
def test_arbitrary_bytes_give_a_result_or_a_refusal(content):
    read_both_ways(content)


def sound_files():
    values = np.array([[1.5, 2, 3], [4, 5, 6.25], [7, 8, 9]])
    writers = [*BINARY_WRITERS.values(), *DECIMAL_WRITERS.values(), to_excel]
    samples = sorted((Path(__file__).parent / "samples").iterdir())
    return [write(values) for write in writers] + [path.read_bytes() for path in samples]


def damaged(content, rng):
    data = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        length = rng.choice([1, 1, 1, 2, 8])
        new = bytes(rng.choice(b'\0\1\xff09.,;-e \t\n"[]x') for _ in range(length))
        data[start : start + length] = rng.choice([new, new, b"", new * 2])
    return bytes(data)


def test_damaged_files_give_a_result_or_a_refusal():
    rng, samples = random.Random(3), (Path(__file__).parent / "samples").iterdir()
    exports = {path.read_bytes() for path in samples if path.suffix != ".mat" and path.stem != "two-channels"}
    for content in sound_files():
        for _ in range(scaled(8 if content in exports else 30)):
            broken = damaged(content, rng)
            read_both_ways(broken)
            with contextlib.suppress(InputError):
                read_matrix(io.BytesIO(broken), variable=rng.choice(["A", "S", "P", "r", "I8"]))
