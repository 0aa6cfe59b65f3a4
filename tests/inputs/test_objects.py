import math
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hankel_exact import InputError
from hankel_exact.inputs.objects import exact_array
from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.numbers.gaussian import Gaussian

ROWS = [[1, 2], [3, 4]]


def series(values, floats="binary"):
    array = exact_array(values, dimensions=1, floats=floats, name="series")
    for part in (array.real, array.imag):
        if part is not None:
            is_small = all(abs(x) < 2**62 for x in part.tolist())
            assert part.dtype == (np.int64 if is_small else object)
            assert all(type(x) is int for x in part.tolist())
    imag = [] if array.imag is None else array.imag.tolist()
    assert math.gcd(array.denominator, *array.real.tolist(), *imag) == 1
    entries = [array.entry(k) for k in range(len(array.real))]
    return [x.real if x is not None and array.imag is None else x for x in entries]


@pytest.mark.parametrize(
    "make",
    [
        list,
        np.array,
        np.ma.array,
        pd.DataFrame,
        sympy.Matrix,
        sympy.ImmutableSparseMatrix,
        sympy.Array,
        mpmath.matrix,
        flint.fmpq_mat,
        scipy.sparse.csr_array,
        scipy.sparse.coo_matrix,
        lambda rows: np.array(rows).view(np.matrix),
        lambda rows: np.array(rows, dtype=object),
        lambda rows: np.array(rows, dtype=np.longdouble),
        lambda rows: np.array(rows).astype(str),
        lambda rows: (iter(row) for row in rows),
        lambda rows: [np.array(row, dtype=np.uint8) for row in rows],
        lambda rows: exact_array(rows, dimensions=2, name="matrix"),
    ],
)
def test_containers(make):
    array = exact_array(make(ROWS), dimensions=2, name="matrix")
    assert (array.real.tolist(), array.imag, array.denominator, array.missing) == (ROWS, None, 1, None)


@pytest.mark.parametrize("spread", [0, 8, 60, 400])
@pytest.mark.parametrize("unit", [1, 1 - 2.0**-20 * 1j])
def test_large_arrays_of_doubles_and_their_limbs_agree_with_fraction(spread, unit):
    rng = np.random.default_rng(spread)
    values = rng.integers(-(2**53), 2**53, 600) * 2.0 ** rng.integers(-spread - 1, spread + 1, 600) * unit
    values[:300] = np.round(values[:300])  # The first entries must not settle the denominator.
    assert series(values) == series(np.array([*values, Fraction(0)]))[:-1]
    wanted = [[Fraction(x) for x in part[::-1]] for part in (values.real, values.imag)[: 1 + (unit != 1)]]
    for given_values in (values, list(map(sympy.Rational, wanted[0][::-1]))):
        array = exact_array(given_values, dimensions=1, name="series").rearranged(np.flip)
        limbs = array.limbs(21, 12)
        if limbs is None:
            assert array.real.dtype == object and (spread == 400 or given_values is not values)
            continue
        assert len(limbs) == 1 + array.is_complex
        for pieces, part in zip(limbs, wanted, strict=False):
            assert all(piece.dtype == np.int64 and abs(piece).max() <= 2**21 for piece in pieces)
            joined = sum(piece.astype(object) << 21 * k for k, piece in enumerate(pieces))
            assert [Fraction(x, array.denominator) for x in joined] == part


def test_types_of_entry():
    quarters = [0.25, np.float32(0.25), Fraction(1, 4), Decimal("0.25"), "1/4", sympy.Rational(1, 4)]
    quarters += [sympy.Float(0.25), mpmath.mpf(0.25), flint.fmpq(1, 4), np.array(0.25)]
    assert series([*quarters, RealNumber(Fraction(1, 4), Fraction(1, 4), 5)]) == [Fraction(1, 4)] * 11
    gaussians = [2 - 3j, np.complex64(2 - 3j), "2-3i", 2 - 3 * sympy.I, mpmath.mpc(2, -3), Gaussian.of(2, -3)]
    assert series(gaussians) == [Gaussian.of(2, -3)] * 6
    assert series([True, np.int8(-128), np.uint64(2**64 - 1), 10**5000]) == [1, -128, 2**64 - 1, 10**5000]


def test_nothing_is_rounded_on_the_way():
    big = 2**60 + 1
    assert series([big, 0.5]) == [big, 0.5]
    assert series(np.array([-(2**63), 2**62])) == [-(2**63), 2**62]
    assert exact_array(pd.DataFrame({"a": [big], "b": [0.5]}), dimensions=1, name="s").entry(0).real == big
    assert series(pd.Series([big, None], dtype="Int64")) == [big, None]
    third = np.longdouble(1) / 3
    assert series(np.array([third, 1]))[0] == Fraction(*third.as_integer_ratio())
    context = mpmath.MPContext()
    context.prec = 200
    assert series([1 + context.mpf(2) ** -150])[0] == 1 + Fraction(1, 2**150)


def test_missing_entries():
    gaps = [
        None,
        math.nan,
        np.float32("nan"),
        Decimal("nan"),
        sympy.nan,
        mpmath.nan,
        pd.NA,
        np.ma.masked,
        "NA",
    ]
    assert series([1, *gaps]) == [1] + [None] * len(gaps)
    assert series(np.ma.array([1, 2], mask=[0, 1])) == series(np.ma.masked_invalid([1, np.inf])) == [1, None]


def test_complex_type_counts_even_if_zero():
    for values in ([1, 2 + 0j], ["1", "2+0i"], np.ones(2, dtype=complex)):
        assert exact_array(values, dimensions=1, name="series").imag.tolist() == [0, 0]


def test_the_result_does_not_share_the_callers_memory():
    values = np.array([1, 2])
    array = exact_array(values, dimensions=1, name="series")
    values[0] = 9
    assert array.real.tolist() == [1, 2]


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
@given(data=st.data())
def test_arrays_of_floats_agree_with_fraction(dtype, data):
    values = data.draw(
        arrays(dtype, st.integers(1, 6), elements={"allow_nan": False, "allow_infinity": False})
    )
    assert series(values) == [Fraction(float(x)) for x in values]
    assert series(values, "decimal") == series(list(values), "decimal") == [Fraction(str(x)) for x in values]


@given(
    st.lists(
        st.fractions() | st.integers() | st.floats(-1e30, 1e30) | st.decimals(-9, 9, places=4), min_size=1
    )
)
def test_mixed_lists_agree_with_fraction(values):
    assert series(values) == list(map(Fraction, values))
    assert series(list(map(str, values))) == [Fraction(str(x)) for x in values]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (math.inf, "infinite"),
        (complex(0, -math.inf), "infinite"),
        (Decimal("inf"), "infinite"),
        (mpmath.inf, "infinite"),
        (sympy.zoo, "infinite"),
        (sympy.Symbol("a"), "symbol"),
        (sympy.sqrt(2), "not rational"),
        ("__import__('os')", "not a number"),
        ([1], "not a number"),
        (b"1", "not a number"),
        (np.timedelta64(1, "s"), "not a number"),
        (mpmath.iv.mpf([1, 2]), "not a number"),
        (RealNumber(Fraction(1), Fraction(2), 5), "enclosure"),
        (Decimal("1e999999999"), "limit"),
        (mpmath.mpf("1e999999999"), "limit"),
        pytest.param(1 << 10**7, "limit", id="long"),
    ],
)
def test_a_bad_entry_is_named_by_row_and_column(entry, message):
    with pytest.raises(InputError, match=f"row 2, column 1 of the matrix: .*{message}"):
        exact_array([[1, 2], [entry, 4]], dimensions=2, name="matrix")


@pytest.mark.parametrize(
    ("values", "dimensions", "message"),
    [
        ([[1, 2], [3]], 2, "row 2 has length 1"),
        ([[1, 2], 3], 2, "row 2"),
        ([1, 2, 3], 2, "use fit"),
        (ROWS, 1, "one row or one column, not 2×2"),
        ([ROWS, ROWS], 2, "dimensions"),
        (np.ones((2, 2, 2)), 2, "two-dimensional"),
        ([[], []], 2, "no entries"),
        (5, 1, "sequence"),
        ({1, 2}, 1, "sequence"),
        ("1 2; 3 4", 2, "read_matrix"),
        (np.array(["2024-01-01"], dtype="datetime64[D]"), 1, "dtype"),
        (range(10**30), 1, "limit"),
        (iter(int, 1), 1, "limit"),
        ([[0] * 5000] * 5000, 2, "limit"),
        (np.broadcast_to(1.0, (10**6, 10**6)), 2, "limit"),
        (scipy.sparse.coo_array((10**6, 10**6)), 2, "limit"),
        ([[10**90_000] * 400] * 400, 2, "limit"),
    ],
    ids=range(17),
)
def test_bad_shapes_and_sizes(values, dimensions, message):
    with pytest.raises(InputError, match=message):
        exact_array(values, dimensions=dimensions, name="matrix")


@pytest.mark.parametrize("floats", ["binary", "decimal"])
@pytest.mark.parametrize(
    "values", [[1, 5e-324], [Fraction(1, 3), 5e-324], np.float32([1, 1e-45]), [1, 5e-324j]]
)
def test_subnormal_numbers_are_refused_where_they_would_be_flushed(monkeypatch, values, floats):
    assert exact_array(values, dimensions=1, floats=floats, name="series").entry(1) != Gaussian(Fraction(0))
    flushing = SimpleNamespace(float_info=SimpleNamespace(min=0.0))
    monkeypatch.setattr("hankel_exact.numbers.doubles.sys", flushing)
    assert series([1, 0.0]) == [1, 0]
    with pytest.raises(InputError, match="subnormal"):
        exact_array(values, dimensions=1, floats=floats, name="series")


def test_a_series_may_be_a_row_or_a_column():
    assert series([[1, 2]]) == series([[1], [2]]) == series(sympy.Matrix([1, 2])) == [1, 2]
