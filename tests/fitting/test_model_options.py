"""From the options of a fit to its problem, and amplitudes at an origin."""

import math
import warnings
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest

import hankel_exact as he
from hankel_exact.problems.model import RealRates
from hankel_exact.problems.timed_series import series_problem
from hankel_exact.results.internal import problem_of

Y = [8, 4, 2, 1]


def problem(samples=Y, **options):
    return series_problem(samples, **options)


def fractions(array):
    return [F(value, array.denominator) for value in array.real.ravel().tolist()]


@pytest.mark.parametrize(
    "options",
    [
        {"rates": "real"},
        {"amplitudes": "positive"},
        {"through": [(0, 1)]},
        {"loss": "poisson"},
        {"positive": True, "rank": 2},
        {"rank": 2, "times": [0, 1, 2.5, math.pi]},
    ],
)
def test_what_makes_the_rates_real(options):
    asked = problem(**options)
    assert asked.model.real_rates and not asked.model.positive and asked.times is not None
    assert len(asked.model.real_rates.bounds) == asked.model.rank


@pytest.mark.parametrize("options", [{"sigma": 2}, {"origin": 3}, {"positive": True}, {"rank": 2, "step": 2}])
def test_what_leaves_the_model_as_released(options):
    assert problem(**options).model.real_rates is None and problem(**options).times is None


def test_real_rates_keep_the_times_and_count_from_the_earliest():
    times = ["3", "1.0000001", "2", "2"]
    asked = problem(
        times=times, rank=2, rates=[(None, -0.1), (-1, math.inf)], through=[(0, 5), (0, 5)], origin=0
    )
    start = F("1.0000001")
    assert fractions(asked.times) == [F(time) - start for time in times] and asked.origin == -start
    assert asked.model.real_rates == RealRates(bounds=((None, F(-1, 10)), (-1, None)), through=((-start, 5),))
    assert fractions(problem(step=-2, rates="real").times) == [6, 4, 2, 0]
    any_rank = problem(rank="any", amplitudes="negative", through=(9, -1)).model
    assert (any_rank.rank, any_rank.real_rates.bounds, any_rank.real_rates.sign) == (5, ((None, None),), -1)


def test_one_positive_mode_is_restated_with_real_rates():
    restated = problem(times=[7, 5, 3, 1], positive=True, origin=0).with_real_rates()
    assert restated.model.real_rates.bounds == ((None, None),) and not restated.model.positive
    assert (fractions(restated.times), fractions(restated.entries), restated.origin) == (
        [0, 2, 4, 6],
        Y[::-1],
        -1,
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rates": (1, -1)}, "lower bound 1 is above the upper bound -1"),
        ({"rank": 2, "rates": [(-1, 0), (-5, -2)]}, "mode 1 may not exceed mode 2"),
        ({"rank": 3, "rates": [(-1, 0), (0, 1)]}, "2 pairs of bounds, but the rank is 3"),
        ({"rates": "falling"}, "rates must be real, decaying"),
        ({"rates": (math.inf, None)}, "plain real number"),
        ({"rates": (math.nan, 1)}, "plain real number"),
        ({"rank": "any"}, "needs --amplitudes"),
        ({"amplitudes": True}, "positive or negative"),
        ({"through": [(1, 2), (1, 3)]}, "two values at one time"),
        ({"through": [(1, -2)], "amplitudes": "positive"}, "can pass through the value -2"),
        ({"through": [1, 2, 3]}, "list of points"),
        ({"through": [("soon", 2)]}, "--through"),
        ({"origin": "soon"}, "--origin"),
        ({"loss": "gauss"}, "squares or poisson"),
        ({"loss": "poisson", "sigma": 1}, "takes no weights or sigma"),
        ({"loss": "poisson", "weights": Y}, "takes no weights or sigma"),
        ({"loss": "poisson", "amplitudes": "negative"}, "need --offset"),
        ({"loss": "poisson", "samples": [3, 2, -1, 1], "times": [4, 3, 2, 1]}, "count in row 3 is negative"),
        ({"sigma": [1, 0, 1, 1], "times": [4, 3, 2, 1], "rank": 2}, "sigma in row 2 is not positive"),
        ({"sigma": [1, 1, 1, None]}, "sigma in row 4 is missing"),
        ({"sigma": [1, 2]}, "sigma has shape 2"),
        ({"sigma": 1, "weights": Y}, "not both"),
        ({"rates": "real", "samples": [1j, 2, 3]}, "needs real samples"),
        ({"rank": 2, "samples": [1j, 2, 3], "times": [0, 1, math.pi]}, "complex fit needs evenly spaced"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(he.InputError, match=cause):
        problem(**options)


def test_sigma_is_a_weight_and_may_be_anything_where_no_sample_is_fitted():
    asked = problem([8, None, 2, 1, 5], sigma=["0.5", None, 3, 1, 0], window=(0, 3))
    assert fractions(asked.weights) == [4, 0, F(1, 9), 1]


def test_long_weights_are_rounded_far_below_the_digits_asked_for():
    sigma = np.sqrt(np.arange(2, 300))
    rounded, exact = (problem(sigma, sigma=sigma, digits=digits) for digits in (60, 61))
    assert "rounded to 100 digits" in rounded.timeline.notes[0] and not exact.timeline.notes
    assert fractions(exact.weights) == [1 / F(value) ** 2 for value in sigma]
    assert (
        max(abs(a / b - 1) for a, b in zip(*(fractions(p.weights) for p in (rounded, exact)), strict=True))
        < 1e-99
    )


@pytest.mark.parametrize(
    ("name", "warns"),
    [("sigma", 1), ("y_err", 1), ("SD", 1), ("Uncertainty (V)", 1), ("w", 0), ("1/sigma^2", 0), ("berry", 0)],
)
def test_uncertainties_given_as_weights_get_a_warning(tmp_path, name, warns):
    (path := tmp_path / "a.csv").write_text(f"y,{name}\n8,3\n4,2\n2,1.5\n")
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        problem(he.read_series(path, column="y"), weights=he.read_series(path, column=name))
    assert sum("--sigma-column" in str(warning.message) for warning in seen) == warns


@pytest.mark.parametrize(
    ("samples", "options"),
    [
        ([8.1, 4, 2.2, 1, 0.4], {"step": "0.5", "origin": "-1234.25"}),
        ([8.1, 4, 2.2, 1, 0.4], {"times": [3, 4, 5.5, 6, 9], "origin": 0, "offset": True}),
        ([1, 6, 20, 56, 144, 352], {"rank": 2, "origin": "2.5"}),
        ([3, 1, -2, -1.5, 0.9, 1.3, -0.2], {"rank": 2, "step": 2, "origin": 1001}),
        ([8.1, -4, 2.2, -1, 0.4], {"origin": "0.25"}),
        ([8.1, -4, 2.2, -1, 0.4], {"origin": 3}),
        ([1, 1j, -1, -0.9j], {"origin": -(10**4)}),
    ],
)
def test_the_modes_at_an_origin_give_the_same_curve_to_all_digits(samples, options):
    result = he.fit_exponential(samples, **options)
    times = options.get("times") or [k * F(options.get("step", 1)) for k in range(len(samples))]
    step = problem_of(result).timeline.step or 1
    with mpmath.workdps(60):
        for time, fitted in zip(times, result.mp_matrix(), strict=True):
            tau = mpmath.mp.convert(F(time) - F(options["origin"]))
            value = mpmath.mp.convert(result.offset or 0)
            for mode in result.modes:
                size, rate, turns = map(mpmath.mp.convert, (mode.amplitude, mode.rate, mode.frequency))
                value += size * (tau / step) ** mode.power * mpmath.exp((rate + 2j * mpmath.pi * turns) * tau)
            assert abs(value - fitted) < 1e-30
    for mode in result.modes:
        assert mode.amplitude.real.upper - mode.amplitude.real.lower <= abs(mode.amplitude).upper / 10**31
    assert result.formula().endswith(f"since {options['origin']}")


def test_an_origin_out_of_range_loses_no_fit():
    with pytest.warns(UserWarning, match="too far from 1"):
        result = he.fit_exponential(Y, origin=10**9)
    assert result.amplitude == 8 and result.formula().endswith("since 0")


def test_sigma_is_converted_to_the_unit_of_the_samples():
    units = pytest.importorskip("astropy.units")
    for sigma in (500 * units.mV, [500] * 4 * units.mV, 0.5 * units.V, 0.5):
        assert fractions(problem(Y * units.V, sigma=sigma).weights) == [4] * 4
    with pytest.raises(he.InputError, match="sigma is in the unit s"):
        problem(Y * units.V, sigma=1 * units.s)
