"""What surrounds the solver of real rates: units, statistics, reports, intervals and pictures."""

import copy
import json
import math
import pickle
from fractions import Fraction
from pathlib import Path

import lmfit
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import optimize, stats

import hankel_exact as he
from hankel_exact.results.intervals import _time_intervals
from proofs_checks.certificate import verify
from tests.fitting.test_statistics import assert_same_covariance, by_lmfit

T = np.array([0.25, 0.5, 0.75, 1, 1.25, 2, 3, 4, 5, 6, 8])
Y = np.array([1.58, 1.07, 0.8, 0.56, 0.47, 0.25, 0.19, 0.12, 0.12, 0.09, 0.06])
COUNTS = np.array([41, 30, 17, 15, 7, 9, 3, 0, 2, 1, 0])


def fit(samples=Y, **options):
    return he.fit_exponential(
        samples, **{"times": T, "floats": "decimal", "digits": 8, "origin": 0} | options
    )


@pytest.fixture(scope="module")
def decay():
    result = fit(rates="decaying", offset=True)
    return result, result.intervals(at=[12])


def test_on_a_grid_z_and_powers_count_steps_as_a_recurrence_does():
    samples, options = [3, 5, 7, 9, 11, 13], {"rank": 2, "step": "0.25", "origin": 1, "digits": 12}
    real, recurrence = (he.fit_exponential(samples, rates=rates, **options) for rates in ("real", None))
    for ours, theirs in zip(real.modes, recurrence.modes, strict=True):
        assert ours.power == theirs.power
        for name in ("z", "amplitude", "rate"):
            assert float(getattr(ours, name)) == pytest.approx(float(getattr(theirs, name)), rel=1e-11)
    assert real.matrix() == pytest.approx(samples) and real.predict(1.5) == pytest.approx(15)


def test_a_point_to_pass_and_a_fixed_rate_each_cost_a_parameter():
    result = fit(rank=2, rates=[(None, None), ("-0.2", "-0.2")], through=[(0, 2.3)])
    assert result.predict(0) == pytest.approx(2.3) and [mode.on_bound for mode in result.modes] == [
        True,
        False,
    ]
    assert result.statistics.names == ("amplitude[0]", "amplitude[1]", "rate[1]")
    start = lmfit.create_params(a=0.3, s=-2)
    theirs = lmfit.minimize(
        lambda p: p["a"] * np.exp(-0.2 * T) + (2.3 - p["a"]) * np.exp(p["s"] * T) - Y,
        start,
        epsfcn=1e-15,
        xtol=1e-14,
        ftol=1e-14,
    )
    both = np.array([[1, 0], [-1, 0], [0, 1]])
    assert result.statistics.degrees_of_freedom == theirs.nfree == 9
    assert_same_covariance(result.statistics.covariance, both @ theirs.covar @ both.T)
    assert result.to_dict()["model"]["through"] == [["0", "2.3"]]


def test_counts_have_the_inverse_of_fishers_information_and_deviance_residuals():
    result = fit(COUNTS, loss="poisson")
    mean = result.matrix()
    theirs = by_lmfit(
        result,
        lambda amplitude0, rate0: (amplitude0 * np.exp(rate0 * T) - COUNTS) / np.sqrt(mean),
        scale_covar=False,
    )
    assert_same_covariance(result.statistics.covariance, theirs.covar)
    _, bottom = he.plots.series_fit(result, axes=Figure().subplots(2))
    assert np.sum(bottom.lines[0].get_ydata() ** 2) == pytest.approx(result.statistics.loss)


def test_terms_that_do_not_converge_are_said_to_be_left_out(command):
    flags = "fit", "9 2 2 2 2 2", "--rank", 2, "--rates", "decaying"
    assert "terms that do not converge" in command(*flags).values("formula")[0]
    assert command(*flags, "--json").json["solutions"][0]["converging_only"] is True
    with pytest.raises(ValueError, match="no curve attains"):
        he.fit_exponential([9, 2, 2, 2, 2, 2], rank=2, rates="decaying").predict(1)


def test_the_thresholds(decay):
    result, intervals = decay
    expected = result.statistics.loss * (1 + stats.f.ppf(0.95, 1, 8) / 8)
    assert expected <= intervals.threshold <= expected * (1 + 1e-5)
    stated = fit(positive=True, times=None, step=-2, sigma="0.1")
    rise = stated.intervals("0.6827").threshold - stated.error.upper**2
    assert 0 <= rise - stats.chi2.ppf(0.6827, 1) < 1e-5


def test_an_interval_ends_where_the_profile_meets_the_threshold(decay):
    result, intervals = decay

    def excess(rate):
        return np.linalg.lstsq(np.column_stack([np.exp(rate * T), 0 * T + 1]), Y)[1][0] - float(
            intervals.threshold
        )

    best, [mode] = float(result.modes[0].rate), intervals.modes
    lower, upper = optimize.brentq(excess, -9, best), optimize.brentq(excess, best, -0.1)
    slack = 0.0101 * (upper - lower)
    assert lower - slack <= mode["rate"].lower <= lower and upper <= mode["rate"].upper <= upper + slack
    assert mode["half_life"] == pytest.approx((math.log(2) / -lower, math.log(2) / -upper), rel=0.01)
    assert mode["amplitude"].lower < result.amplitude < mode["amplitude"].upper
    assert intervals.at[0][1].lower < result.predict(12) < intervals.at[0][1].upper
    rates, losses = he.plots.rate_profile(intervals, ax=Figure().add_subplot()).lines[0].get_data()
    assert losses == pytest.approx([excess(rate) + float(intervals.threshold) for rate in rates], rel=1e-3)


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ((-2, -1), {"time_constant": "0.5 to 1", "half_life": "0.346573 to 0.693148"}),
        ((None, -4), {"time_constant": "0 to 0.25", "half_life": "0 to 0.173287"}),
        (
            (-2, 0),
            {
                "time_constant": "at least 0.5, unbounded above",
                "half_life": "at least 0.346573, unbounded above",
            },
        ),
        ((0, 0), {}),
        (
            (-1, 2),
            {
                "time_constant": "at least 0.5, unbounded above",
                "half_life": "at least 0.693147, unbounded above",
                "doubling_time": "at least 0.346573, unbounded above",
            },
        ),
    ],
)
def test_times_follow_from_the_interval_of_the_rate(rate, expected):
    found = _time_intervals(tuple(end and Fraction(end) for end in rate))
    assert {name: interval.in_words() for name, interval in found.items()} == expected


def test_copies_keep_the_intervals(decay):
    result, intervals = decay
    assert pickle.loads(pickle.dumps(copy.deepcopy(result))).intervals(at=12).to_dict() == intervals.to_dict()
    assert pickle.loads(pickle.dumps(intervals)).certificate() == intervals.certificate()


def test_the_command_gives_the_same_intervals_and_their_certificate(command, decay):
    Path("a.csv").write_text("t,y\n" + "\n".join(f"{t},{y}" for t, y in zip(T, Y, strict=True)))
    line = "fit a.csv --time t --rates decaying --offset --origin 0 --digits 8 --intervals 0.95 --at 12"
    flags = line.split()
    assert command(*flags, "--json", "--certificate", "c.json").json["intervals"] == decay[1].to_dict()
    assert verify(json.loads(Path("c-intervals.json").read_text()))
    report = command(*flags)
    assert report.values("curve at 12") == [decay[1].at[0][1].in_words()]
    assert report.out.count("confidence level") == 1


@pytest.mark.parametrize(
    ("samples", "options", "cause"),
    [
        ([8, 4, 2, 1], {"positive": True}, "no residual"),
        ([1, 2], {"rates": "decaying"}, "no degree of freedom"),
        ([8, 4, 3, 1], {"rank": "any", "amplitudes": "positive"}, "need a rank"),
    ],
)
def test_intervals_that_mean_nothing_are_refused(samples, options, cause):
    with pytest.raises(he.InputError, match=cause):
        he.fit_exponential(samples, digits=6, **options).intervals()


def test_a_spare_mode_gets_intervals_too_and_a_note():
    result = he.fit_exponential(
        [8, 4.1, 1.9, 1, 0.4, 0.2, 0.1], rank=2, rates=(-2, 0), amplitudes="positive", digits=6
    )
    intervals = result.intervals()
    assert (len(result.modes), len(intervals.modes)) == (1, 2) and "fewer modes" in intervals.notes[-1]
    assert intervals.modes[0]["half_life"].upper == math.inf
