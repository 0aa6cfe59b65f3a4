"""What a scientist reads: the formula, standard errors, hints and the picture."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.optimize import curve_fit

import hankel_exact as he
from tests.performance import hints

T = np.arange(40) / 4
NOISE = np.random.default_rng(0).normal(0, 0.02, 40)
UNEVEN = np.sort(np.random.default_rng(1).uniform(0, 10, 40))


def two_decays(t, a, s, b, r, c):
    return a * np.exp(s * t) + b * np.exp(r * t) + c


def ring_down(t, a, s, f, phase, c):
    return a * np.exp(s * t) * np.cos(2 * np.pi * f * t + phase) + c


def spreads(model, t, y, start, weights=None):
    sigma = None if weights is None else weights**-0.5
    return np.sqrt(np.diag(curve_fit(model, t, y, start, sigma=sigma, xtol=1e-14, ftol=1e-14)[1]))


def test_standard_errors_of_two_decays_are_those_of_curve_fit():
    truth, weights = (2, -0.3, 3, -2, 1), np.arange(40) % 3 + 1.0
    y = two_decays(T, *truth) + NOISE
    result = he.fit_exponential(y, times=T, rank=2, offset=True, weights=weights, digits=8)
    mine = [mode.standard_errors[name] for mode in result.modes for name in ("amplitude", "rate")]
    mine.append(result.solutions[0].standard_errors["offset"])
    assert mine == pytest.approx(spreads(two_decays, T, y, truth, weights), rel=1e-5)


def test_a_damped_cosine_has_its_errors_its_quality_and_a_true_formula():
    truth = 2, -0.3, 0.4, 0.5, 1
    y = ring_down(T, *truth) + NOISE
    result = he.fit_exponential(y, times=T, rank=2, offset=True, digits=8)
    mode, expected = result.modes[0], spreads(ring_down, T, y, truth)
    mine = [
        2 * mode.standard_errors["amplitude"],
        *map(mode.standard_errors.get, ("rate", "frequency", "phase")),
    ]
    assert mine == pytest.approx(expected[:4], rel=1e-5)
    assert float(mode.quality_factor) == pytest.approx(np.pi * 0.4 / 0.3, rel=0.03)
    formula = result.formula(digits=8).split(" = ")[1].split(", with")[0]
    assert eval(formula, {"t": T, "exp": np.exp, "cos": np.cos, "pi": np.pi}) == pytest.approx(
        result.matrix(), abs=1e-6
    )


def test_standard_errors_at_uneven_times():
    def model(t, a, s, c):
        return a * np.exp(s * (t - UNEVEN[0])) + c

    y = model(UNEVEN, 3, -0.5, 1) + NOISE
    result = he.fit_exponential(y, times=UNEVEN, offset=True, digits=8)
    mine = [
        *map(result.modes[0].standard_errors.get, ("amplitude", "rate")),
        result.solutions[0].standard_errors["offset"],
    ]
    assert mine == pytest.approx(spreads(model, UNEVEN, y, (3, -0.5, 1)), rel=1e-5)


@pytest.mark.parametrize("noise", hints.NOISES)
def test_good_fits_rarely_get_a_hint(noise):
    assert hints.false_alarms(noise, 100, 40) <= 1


@pytest.mark.parametrize("fault", hints.WRONG)
def test_a_wrong_model_gets_the_flag_that_mends_it(fault):
    assert hints.misses(fault, 100, 6) == 0


def lines_of(result):
    top, bottom = he.plots.series_fit(result, axes=Figure().subplots(2))
    return {line.get_label(): line.get_data() for line in top.lines}, bottom.lines[0].get_data()


def test_the_picture_has_a_smooth_curve_over_the_real_times():
    y = 3 * np.exp(-0.5 * UNEVEN) + 1 + NOISE
    result = he.fit_exponential(y, times=UNEVEN, offset=True, digits=8)
    lines, (times, residuals) = lines_of(result)
    assert times == pytest.approx(UNEVEN) and residuals == pytest.approx(y - result.matrix())
    assert len(lines["fit"][0]) > 500 and np.interp(UNEVEN, *lines["fit"]) == pytest.approx(
        result.matrix(), rel=1e-4
    )


def test_the_terms_in_the_picture_add_up_to_the_fit():
    result = he.fit_exponential(two_decays(T, 2, -0.3, 3, -2, 0) + NOISE, times=T, rank=2, digits=8)
    lines, _ = lines_of(result)
    assert lines["term 1"][1] + lines["term 2"][1] == pytest.approx(lines["fit"][1])


def test_the_picture_has_error_bars_weighted_residuals_and_the_axes_that_suit():
    times = np.geomspace(0.01, 10, 25)
    sigma = np.round(0.001 + 0.06 * np.exp(-times), 4)
    y = 3 * np.exp(-0.7 * times) + sigma * NOISE[:25] * 20
    result = he.fit_exponential(y, times=times, sigma=sigma, origin=0, digits=6)
    top, bottom = he.plots.series_fit(result, axes=Figure().subplots(2))
    assert (top.get_xscale(), top.get_yscale()) == ("log", "linear")
    assert [np.ptp(bar[:, 1]) / 2 for bar in top.collections[0].get_segments()] == pytest.approx(sigma)
    assert np.sum(bottom.lines[0].get_ydata() ** 2) == pytest.approx(result.statistics.loss)
    assert np.interp(times, *lines_of(result)[0]["fit"]) == pytest.approx(result.matrix(), rel=1e-4)
    top, _ = he.plots.series_fit(result, axes=Figure().subplots(2), log="y")
    assert (top.get_xscale(), top.get_yscale()) == ("linear", "log")
    with pytest.raises(he.InputError, match="some above 0"):
        he.plots.series_fit(he.fit_exponential([-4, -2, -1]), axes=Figure().subplots(2), log="y")
