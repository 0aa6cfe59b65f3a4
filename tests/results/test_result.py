import json
import pickle
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy

import hankel_exact as he
from tests.solvers.oracles import check_certificate
from tests.support import EXAMPLE_3_9, EXAMPLE_4_10, holds

ON_THE_FLOOR = [[2, 1, 1], [1, 1, 1], [1, 1, 2]]
STORED = {
    "result-1-real": lambda: he.approximate(EXAMPLE_4_10).to_dict(exact=True),
    "result-1-complex": lambda: he.approximate(EXAMPLE_3_9, field="complex").to_dict(),
    "result-1-range": lambda: he.approximate(ON_THE_FLOOR, norm="spectral").to_dict(exact=True),
    "result-1-infinity": lambda: he.approximate([[1, 0], [0, 3]]).to_dict(),
    "result-2-gap": lambda: he.fit_exponential(
        [9, 6, 5, 2, None, 1, 2, 0, 1], rank=2, offset=True, digits=8
    ).to_dict(),
    "result-2-times": lambda: he.fit_exponential(
        [9, 6, 5, 2, 3], times=["0", "1", "3", "7.001", "8.3"], offset=True, digits=8
    ).to_dict(),
    "result-3": lambda: he.fit_exponential(
        [9, 6, 5, 2, 1],
        times=[1, 2, 3, 7, "8.3"],
        rates=(None, "-0.3"),
        amplitudes="positive",
        origin=0,
        sigma="0.5",
        digits=8,
    ).to_dict(),
    "comparison-1": lambda: he.compare_models([9, 6, 5, 2, 2, 1, 2], digits=6).to_dict(),
    "textbook-1": lambda: he.textbook.approximate(EXAMPLE_4_10, digits=15).to_dict(),
    "cadzow-1": lambda: he.cadzow([[3, 2], [2, 1]], digits=6).to_dict(),
    "cadzow-2": lambda: he.cadzow([[2, 5, 13], [5, 13, 35], [13, 35, 97]], rank=2, digits=6).to_dict(),
}


@pytest.mark.parametrize("name", STORED)
def test_stored_samples_keep_their_meaning(name):
    stored = json.loads((Path(__file__).parent / "samples" / f"{name}.json").read_text())
    assert holds(json.loads(json.dumps(STORED[name]())), stored)


def test_the_complex_spectral_norm_is_a_new_kind_of_result():
    found = [he.approximate([[3, 2], [2, 2]], norm=2, field=field, digits=6) for field in ("real", "complex")]
    assert [result.to_dict()["format"][-1] for result in found] == ["1", "2"]


def test_numbers_convert_to_every_kind():
    real, complex_z = (
        he.approximate(EXAMPLE_4_10, digits=50).error,
        he.approximate(EXAMPLE_3_9, field="complex").z,
    )
    assert float(real) == complex(real) == 4.568509862720302 and f"{real:.20f}" == "4.56850986272030162014"
    assert abs(sympy.sympify(real) - real.exact()).evalf(60) < 1e-48
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(real) - mpmath.mpf(real.exact().evalf(60))) < 1e-50
        assert abs(mpmath.mpmathify(complex_z) - mpmath.mpc(1, mpmath.sqrt(15)) / 4) < 1e-30
    with pytest.raises(TypeError, match="complex"):
        float(complex_z)


@pytest.mark.parametrize(
    ("lower", "upper", "text"),
    [
        ("1.23449", "1.23451", "1.2345"),
        ("1.2", "1.3", "1"),
        ("1/3", "1/3", "0.3333333333"),
        ("5/2", "5/2", "2.5"),
    ],
)
def test_only_proved_digits_are_printed(lower, upper, text):
    assert str(he.RealNumber(Fraction(lower), Fraction(upper), 10)) == text


@pytest.mark.parametrize("digits", [1, 2, 17, 120])
@pytest.mark.parametrize("options", [{}, {"field": "complex"}, {"norm": "spectral"}])
def test_every_number_has_the_digits_asked_for(digits, options):
    result = he.approximate([[9, 7, -6], [2, 6, 4]], digits=digits, **options)
    for number in (result.error, result.z, result.c, result.amplitude):
        for part in (number.real, number.imag):
            assert part.upper - part.lower <= Fraction(abs(complex(number))) / 10**digits
    check_certificate(result)


def test_a_toeplitz_matrix_follows_the_documented_formula():
    result = he.approximate([[4, 2, 1], [3, 4, 2]], structure="toeplitz", digits=40)
    powers = np.add.outer(np.arange(2), 2 - np.arange(3))
    assert result.matrix() == pytest.approx(float(result.amplitude) * float(result.z) ** powers)
    with mpmath.workdps(50):
        assert (
            abs(result.mp_matrix()[1, 0] - mpmath.mpf(result.amplitude) * mpmath.mpf(result.z) ** 3) < 1e-39
        )


@pytest.mark.parametrize("norm", ["frobenius", "spectral"])
def test_a_result_crosses_processes_with_its_certificate(norm):
    result = he.approximate(EXAMPLE_4_10, norm=norm)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.to_dict(), copy.certificate()) == (result.to_dict(), result.certificate())


def test_changing_the_input_afterwards_changes_no_result():
    for dtype in (int, float):
        matrix, weights = np.array(EXAMPLE_4_10, dtype=dtype), np.arange(16, dtype=dtype).reshape(4, 4)
        result, expected = (he.approximate(m, weights=w) for m, w in ((matrix, weights), (+matrix, +weights)))
        matrix[0, 0] = weights[0, 0] = 99
        assert result.certificate() == expected.certificate()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"norm": "nuclear"}, "norm must be"),
        ({"field": 1}, "field must be"),
        ({"structure": "circulant"}, "structure must be"),
        ({"digits": 0}, "digits"),
        ({"digits": 2.5}, "digits"),
        ({"time_limit": -1}, "time limit"),
        ({"weights": [[1, -1], [1, 1]]}, "row 1, column 2 is negative"),
        ({"weights": [[0, 0], [0, 0]]}, "nothing is left"),
        ({"weights": [[1, 1, 1], [1, 1, 1]]}, "shape 2×3"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(he.InputError, match=cause):
        he.approximate([[1, 2], [3, 4]], **options)
