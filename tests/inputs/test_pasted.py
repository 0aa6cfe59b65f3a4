"""Matrices pasted from other programs, and JSON."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy

from hankel_exact import InputError
from hankel_exact.inputs.reading import read_matrix, read_series

MATRIX = [[3, 2.5, -1], [2, 0.25, 7]]


@pytest.mark.parametrize(
    "text",
    [
        "[3 2.5 -1; 2 1/4 7]",
        "A = [3, 2.5, -1; 2, .25, 7];",
        "% data\nA = [\n  3 2.5 ...\n -1 % one\n  2 0.25 7\n];\n",
        "[[3 2.5 -1]; [2 0.25 7]]",
        "[3 2.5 -1]\n[2 1/4  7]\n",
        "[3 5//2 -1; 2 1//4 7]",
        ">> A\n\nA =\n\n    3.0000    2.5000   -1.0000\n    2.0000    0.2500    7.0000\n\n>> \n",
        "A =\n\n   1.0e-02 *\n\n  300 250 -100\n  200 25 700\n",
        "   1.0e+03 *\n\n  0.003 0.0025 -0.001\n  0.002 0.00025 0.007\n",
        "A =\n\n  Columns 1 through 2\n\n   3 2.5\n   2 0.25\n\n  Column 3\n\n  -1\n   7\n",
        " Columns 1 and 2:\n\n   3 2.5\n   2 0.25\n\n Column 3:\n\n  -1\n   7\n",
        "ans =\n\n  2×3 single matrix\n\n   3 2.5 -1\n   2 0.25 7\n",
        "     [,1] [,2]\n[1,]    3 2.50\n[2,]    2 0.25\n     [,3]\n[1,]   -1\n[2,]    7\n",
        "{{3, 5/2, -1}, {2, 2.5*^-1, 7}}",
        "Out[3]= {{3, 2.5`20., -1},\n {2, 0.2\\\n5, 7}} // MatrixForm",
        "A = np.array([[3, 2.5, -1],\n              [2, 0.25, 7],\n], dtype=float)",
        "My matrix\n[[3, 2.5, -1], [2, 0.25, 7]]",
        "```python\n[[3, 2.5, -1], [2, 0.25, 7]]\n```",
        "[['3', '5/2', '-1'], ['2', '1/4', '7']]",
        '[["3", "5/2", -1], [2, 25e-2, 7]]',
        '{"note": "mine", "n": 2, "A": [[3, 2.5, -1], [2, 0.25, 7]]}',
        '{"problem": {"norm": "x", "matrix": [[3, 2.5, -1], [2, 0.25, 7]]}}',
        str(np.array(MATRIX)),
        repr(np.array(MATRIX, dtype=np.float32)),
        repr([list(row) for row in np.array(MATRIX)]),
        repr([[Fraction(x) for x in row] for row in MATRIX]),
        repr([tuple(row) for row in MATRIX]),
        repr(tuple(map(tuple, MATRIX))),
        repr(sympy.Matrix([[3, sympy.Rational(5, 2), -1], [2, sympy.Rational(1, 4), 7]])),
        str(pd.DataFrame(MATRIX)),
        *(pd.DataFrame(MATRIX).to_json(orient=way) for way in ("columns", "records", "split", "values")),
        pd.DataFrame(MATRIX, columns=[*"abc"]).to_json(orient="index"),
        pd.DataFrame(MATRIX, columns=[*"abc"]).to_json(orient="records", lines=True),
        '// exported today\n{"A": [[3, 2.5, -1], [2, 0.25, 7]]}',
        "A = 1.0e+03 *\n  0.003 0.0025 -0.001\n  0.002 0.00025 0.007\n",
    ],
)
def test_pasted_matrix(text):
    assert read_matrix(text) == MATRIX


COMPLEX = [[1 + 2j, 2 - 30.5j], [-0.5j, 40]]


@pytest.mark.parametrize(
    "text",
    [
        str(np.array(COMPLEX)),
        repr(np.array(COMPLEX)),
        repr(COMPLEX),
        repr([list(row) for row in np.array(COMPLEX)]),
        "[1+2i 2-30.5i;-0-0.5i 40+0i]",
        "[1 + 2i 2 - 30.5i; -0.5i 40]",
        "C =\n\n    1.0000 +  2.0000i    2.0000 - 30.5000i\n         0 -  0.5000i   40.0000 +       0i\n",
        "{{1 + 2 I, 2 - (61*I)/2}, {-I/2, 40}}",
        '[[{"re": 1, "im": 2}, {"re": "2", "im": "-30.5"}], ["-0.5i", 40]]',
    ],
)
def test_pasted_complex_matrix(text):
    assert read_matrix(text) == COMPLEX


def test_a_fraction_before_the_imaginary_unit_is_read_as_displayed_and_reported():
    read = read_matrix("[3/4i 1; 2 3]")
    assert read == [[0.75j, 1], [2, 3]] and "'3/4i' as a fraction times" in read.account


def test_a_blank_before_a_sign_separates_as_in_matlab():
    assert read_matrix("[1 -2j; 3 +4j]") == [[1, -2j], [3, 4j]]


@pytest.mark.parametrize("write", [str, repr])
@pytest.mark.parametrize("scale", [1, 0.25, 1e20, 0.5 - 12j])
def test_long_rows_that_numpy_wraps(write, scale):
    values = np.arange(1, 61) * scale
    assert np.array_equal(np.asarray(read_series(write(values)), dtype=complex), values)
    assert np.array_equal(
        np.asarray(read_matrix(write(values.reshape(2, 30))), dtype=complex).ravel(), values
    )


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("[8, null, 2]", {}),
        ("[8, None, 2]", {}),
        ("[8; NaN; 2]", {}),
        ("{8, Indeterminate, 2}", {}),
        ("[1]  8 NA\n[3]  2\n", {}),
        ("[0 8\n 1 NaN\n 2 2]", {"column": 2}),
        ('{"t": [0, 1, 2], "y": [8, NaN, 2]}', {"column": "y", "time": "t"}),
        ('{"t": [0, 1, 2], "y": [8, NaN, 2]}', {"time": "t"}),
        ('[{"t": 0, "y": 8}, {"t": 1}, {"y": 2, "t": 2}]', {"column": "y"}),
        ("t = [0 1 2];\ny = [8 NaN 2];\n", {"variable": "y"}),
        (pd.Series([8, None, 2]).to_json(), {}),
        (pd.Series([8, None, 2]).to_json(orient="split"), {}),
    ],
)
def test_pasted_series(text, options):
    assert read_series(text, **options) == [8, None, 2]


def test_json_numbers_are_exact_at_any_length():
    assert read_series(f"[0.1, 1e-400, 1{'0' * 5000}]") == [Fraction(1, 10), Fraction(1, 10**400), 10**5000]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (str(np.ones((100, 100))), "left out"),
        (repr(np.ones((2, 2000))), "left out"),
        ("[1 2; 3 4]'", "follows the closing bracket"),
        ("[1 2; 3 4] * 2", "follows the closing bracket"),
        ("2 * [1 2; 3 4]", "not a number|ragged"),
        ("[1 2; 3 4", "brackets do not match"),
        ("[[1, 2], [3, 4}]", "brackets do not match"),
        ("[[1, 2], [3]]", "ragged: row 2 has 1 entry"),
        ("[[1, 2], 3]", "row 2"),
        ("[[1 2] 3]", "between the rows"),
        ("[[[1, 2]], [[3, 4]]]", "more than two dimensions"),
        ("[1 2; 3 pi]", "row 2, column 2: 'pi' is not a number"),
        ("[1 - 2; 3 4]", "ragged"),
        ("[[1, true], [2, 3]]", "'true' is not a number"),
        ("[[1, Infinity], [2, 3]]", "infinite"),
        ("[]", "no entries"),
        ("x 2; 3 4", "row 1, column 1: 'x' is not a number"),
        ("a b; 3 4; 5 6", "row 1, column 1: 'a' is not a number"),
        ("  (1,1)   5\n  (2,2)   6\n", "sparse"),
        ("  Columns 3 through 4\n 1 2\n 3 4\n", "column 1"),
        ("  Columns 1 through 3\n 1 2\n 3 4\n", "announce 3 columns"),
        ('{"A": [[1, 2], [3, 4]], "B": [[1, 2], [3, 4]]}', "'A', 'B'.*--variable"),
        ('{"A": [[1, 2], [3, 4]], "A": [[1, 2], [3, 4]]}', "repeated"),
        ('{"A": [[1, 2], [3, 4]]', "JSON is damaged"),
    ],
)
def test_bad_pasted_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_matrix(text)
