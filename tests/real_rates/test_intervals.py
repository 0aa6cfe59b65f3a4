"""Profile intervals hold every fit below the threshold, and are tight."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar, nnls

import hankel_exact as he
from proofs_checks.certificate import verify
from tests.real_rates.problems import HOURS, PLASMA, drawn, loss_at
from tests.support import scaled

TIMES, SAMPLES = np.array(HOURS, float), np.array(PLASMA, float)


def checked(result, **options):
    intervals = result.intervals(**options)
    verify(intervals.certificate())
    assert not any("not proved" in note for note in intervals.notes)
    return intervals


def assert_tight(interval, profile, best, threshold):
    """The ends lie outside those of SciPy's profile, by 1 % of the width at most."""
    lower, upper = map(float, interval)
    for end in (lower, upper):
        crossing = brentq(lambda value: profile(value) - float(threshold), best, end)
        assert (end - crossing) * (end - best) > 0 and abs(end - crossing) <= (upper - lower) / 100


def over_rates(loss, low, high):
    return minimize_scalar(loss, bounds=(low, high), method="bounded", options={"xatol": 1e-9}).fun


def test_every_quantity_of_one_mode_and_an_offset():
    options = {"times": TIMES, "offset": True}
    result = he.fit_exponential(SAMPLES, rates="decaying", origin=0, **options)
    intervals, [mode] = checked(result, at=[1.5]), result.modes

    def fixing(row):
        """The profile of row(rate)·(amplitude, offset)."""

        def loss(rate, value):
            weights, columns = np.array(row(rate)), np.c_[np.exp(rate * TIMES), np.ones(len(TIMES))]
            rest = SAMPLES - columns @ (weights * value / (weights @ weights))
            return np.linalg.lstsq((columns @ [-weights[1], weights[0]])[:, None], rest)[1][0]

        return lambda value: over_rates(lambda rate: loss(rate, value), -3, -0.5)

    for interval, profile, best in [
        (intervals.modes[0]["rate"], lambda rate: loss_at([rate], SAMPLES, options), mode.rate),
        (intervals.modes[0]["amplitude"], fixing(lambda _: [1, 0]), mode.amplitude),
        (intervals.offset, fixing(lambda _: [0, 1]), result.offset),
        (intervals.at[0][1], fixing(lambda rate: [math.exp(1.5 * rate), 1]), result.predict([1.5])[0]),
    ]:
        assert_tight(interval, profile, float(best), intervals.threshold)


@pytest.mark.parametrize("signs", [{}, {"amplitudes": "positive"}])
def test_the_fast_rate_of_two(signs):
    options = {"times": TIMES, **signs}
    result = he.fit_exponential(SAMPLES, rank=2, rates="decaying", **options)
    intervals = checked(result)

    def profile(fast):
        return over_rates(lambda slow: loss_at([fast, slow], SAMPLES, options), -0.9, 0)

    assert_tight(intervals.modes[1]["rate"], profile, float(result.modes[1].rate), intervals.threshold)


def test_a_decay_seen_in_one_sample_may_be_infinitely_fast():
    samples = np.array([2.7, 1.25, 1.16, 0.8, 0.78, 0.42, 0.22, 0.12, 0.11, 0.03, 0.05])
    result = he.fit_exponential(
        samples, times=TIMES, rank=2, rates="decaying", amplitudes="positive", origin=0
    )
    intervals = checked(result)
    fast = intervals.modes[1]
    assert fast["rate"].lower == -math.inf and fast["amplitude"].upper == math.inf
    # The other end stays tight: its own rates give a fit below the threshold with 2 % more amplitude.
    least = min(
        nnls(
            np.exp(np.outer(TIMES, [slow])),
            samples - 1.02 * float(fast["amplitude"].lower) * np.exp(rate * TIMES),
        )[1]
        for rate in np.linspace(-8, float(fast["rate"].upper), 40)
        for slow in np.linspace(-0.8, -0.3, 40)
    )
    assert least**2 < intervals.threshold


def test_counts():
    times, counts = np.arange(10) / 2, np.array([41, 30, 12, 9, 8, 3, 4, 0, 1, 0])
    result = he.fit_exponential(counts, times=times, loss="poisson")
    intervals = checked(result)

    def profile(rate):
        means = np.exp(rate * times) * counts.sum() / np.exp(rate * times).sum()
        return 2 * counts @ np.log(np.maximum(counts, 1) / means)

    assert_tight(intervals.modes[0]["rate"], profile, float(result.modes[0].rate), intervals.threshold)


@pytest.mark.parametrize("seed", range(scaled(3)))
def test_random_fits_below_the_threshold_lie_inside(seed):
    samples, options = drawn(seed)
    result = he.fit_exponential(samples, digits=16, **options)
    intervals, rng = result.intervals(), np.random.default_rng(seed)
    verify(intervals.certificate())
    low, high = {"real": (-5, 1), "decaying": (-5, 0)}.get(options["rates"], options["rates"])
    tried = np.sort(np.sinh(rng.uniform(*np.arcsinh([10 * low, 10 * high]), (400, options["rank"]))) / 10)
    below = [rates for rates in tried if loss_at(rates, samples, options) <= intervals.threshold]
    assert below
    for rates in below:
        assert all(
            m["rate"].lower <= s <= m["rate"].upper for m, s in zip(intervals.modes, rates[::-1], strict=True)
        )


def test_a_fixed_double_rate_has_no_amplitudes_to_bound():
    intervals = he.fit_exponential(SAMPLES, times=TIMES, rank=2, rates=(-1, -1)).intervals()
    assert {mode["amplitude"] for mode in intervals.modes} == {(-math.inf, math.inf)}
    assert "no interval" in intervals.notes[0]
