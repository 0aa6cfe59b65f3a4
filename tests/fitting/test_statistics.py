"""Statistics against lmfit, predictions, diagnostics and comparisons."""

import math

import lmfit
import numpy as np
import pytest

import hankel_exact as he

T = np.arange(30) / 4 + 1
RNG = np.random.default_rng(0)
SIGMA = np.round(RNG.uniform(0.01, 0.04, 30), 3)
Y = 0.5 + 2 * np.exp(-0.3 * T) - 9 * np.exp(-2 * T) + RNG.normal(0, SIGMA)


def by_lmfit(result, residuals, **options):
    """Minimise from near our answer, over parameters named as ours are."""
    parameters = lmfit.Parameters()
    for name in result.statistics.names:
        attribute, _, number = name.rstrip("]").partition("[")
        value = getattr(result.modes[int(number)] if number else result, attribute)
        parameters.add(attribute + number, 1.001 * float(value))
    return lmfit.minimize(
        lambda p: residuals(**p.valuesdict()), parameters, xtol=1e-14, ftol=1e-14, **options
    )


def assert_same_covariance(ours, theirs):
    scale = np.sqrt(np.outer(np.diag(theirs), np.diag(theirs)))
    assert ours / scale == pytest.approx(theirs / scale, abs=1e-4)


@pytest.mark.parametrize("origin", [None, 0])
@pytest.mark.parametrize("is_stated", [False, True])
def test_statistics_are_those_of_lmfit(origin, is_stated):
    noise = {"sigma": SIGMA} if is_stated else {"weights": SIGMA**-2}
    result = he.fit_exponential(
        Y, times=T, rank=2, offset=True, origin=origin, digits=8, floats="decimal", **noise
    )
    tau, ours = T - (T[0] if origin is None else origin), result.statistics

    def residuals(offset, amplitude0, rate0, amplitude1, rate1):
        return (offset + amplitude0 * np.exp(rate0 * tau) + amplitude1 * np.exp(rate1 * tau) - Y) / SIGMA

    theirs = by_lmfit(result, residuals, scale_covar=not is_stated)
    assert (ours.samples, ours.parameters, ours.degrees_of_freedom) == (
        theirs.ndata,
        theirs.nvarys,
        theirs.nfree,
    )
    assert (ours.loss, ours.reduced_loss) == pytest.approx((theirs.chisqr, theirs.redchi))
    assert ours.aicc == pytest.approx(theirs.chisqr + 10 + 60 / 24 if is_stated else theirs.aic + 2 + 84 / 23)
    assert_same_covariance(ours.covariance, theirs.covar)
    errors = result.modes[1].standard_errors
    assert errors["amplitude"] == pytest.approx(theirs.params["amplitude1"].stderr, rel=1e-4)
    assert errors["time_constant"] == pytest.approx(errors["rate"] / float(result.modes[1].rate) ** 2)
    data = result.to_dict()["statistics"]
    assert data["proved"] is False and float(data["covariance"][2][2]) == pytest.approx(ours.covariance[2, 2])


def test_the_phase_and_its_error_move_with_the_origin():
    y = 2 * np.exp(-0.3 * T) * np.cos(2.5 * T + 0.5) + SIGMA * np.sin(np.arange(30) ** 2)
    result = he.fit_exponential(y, times=T, rank=2, origin=-2, digits=8)

    def residuals(amplitude0, rate0, phase0, frequency0):
        return 2 * amplitude0 * np.exp(rate0 * (T + 2)) * np.cos(math.tau * frequency0 * (T + 2) + phase0) - y

    mode = result.modes[0]
    start = {
        name + "0": abs(complex(mode.amplitude)) if name == "amplitude" else float(getattr(mode, name))
        for name in ("amplitude", "rate", "phase", "frequency")
    }
    assert np.linalg.norm(residuals(**start)) == pytest.approx(float(result.error))
    theirs = lmfit.minimize(lambda p: residuals(**p.valuesdict()), lmfit.create_params(**start), epsfcn=1e-15)
    assert_same_covariance(result.statistics.covariance, theirs.covar)


def test_every_fit_has_statistics_and_no_matrix():
    for samples, options, freedom in (([1, 2], {}, 0), ([0, 0, 0], {}, 1), ([1j, 2, None, 3], {}, 2)):
        assert he.fit_exponential(samples, **options).statistics.degrees_of_freedom == freedom
    huge = he.fit_exponential(["9e400", "4e400", "2e400", "1e400", "1e400"])
    assert huge.to_dict()["statistics"]["loss"].endswith("e+799") and math.isfinite(huge.statistics.aicc)
    assert not hasattr(he.approximate([[1, 2], [3, 4]]), "statistics")


def test_predictions():
    result = he.fit_exponential([8, 4, 2, 1], times=[10, 12, 14, 16], origin=0)
    assert result.predict([[8, 10], [11, 20]]).tolist() == [[16, 8], [math.sqrt(32), 0.25]]
    assert result.predict(18) == 0.5 and result.predict([]).shape == (0,)
    assert he.fit_exponential([1, 3, 5, 7], rank=2, step=2).predict([-3, 100]).tolist() == [-2, 101]
    assert he.fit_exponential([4, -2, 1]).predict([0.5, 3]) == pytest.approx([0, -0.5])
    assert he.fit_exponential([0, 0, 5]).predict([1, 2, 3]).tolist() == [0, 5, 0]
    waves = he.fit_exponential(np.cos(T) + 1j * SIGMA, times=T, rank=2, digits=6)
    assert waves.predict(T) == pytest.approx(waves.matrix(), rel=1e-14)
    with pytest.raises(he.InputError, match="times"):
        result.predict(["soon"])


def noisy_decay(seed):
    t = np.arange(16)
    return 3 * np.exp(-0.4 * t) + np.random.default_rng(seed).normal(0, 0.02, len(t))


def test_a_spare_term_that_grows_or_alternates_is_called_noise():
    odd = 0
    for seed in range(8):
        result = he.fit_exponential(noisy_decay(seed), rank=2, digits=5)
        is_odd = any(mode.z.is_infinite or not 0 <= complex(mode.z).real <= 1 for mode in result.modes)
        assert is_odd == any("fitted noise" in hint and "--rates decaying" in hint for hint in result.hints)
        odd += is_odd
    assert odd >= 3


@pytest.mark.parametrize("z", [-0.8, 1.15])
def test_a_true_term_that_grows_or_alternates_is_not(z):
    assert not he.fit_exponential(noisy_decay(0) + 0.4 * z ** np.arange(16), rank=2, digits=5).hints


def test_the_advice_to_raise_the_rank_keeps_decays_decaying():
    [hint] = he.fit_exponential(2 * np.exp(-0.3 * T) + 9 * np.exp(-2 * T) + SIGMA - 0.025, digits=5).hints
    assert "--rank 2 --rates decaying" in hint


def test_a_comparison_names_what_the_data_support_and_cannot_separate():
    comparison = he.compare_models(noisy_decay(1) + 0.3, rank=2, sigma="0.02", digits=5)
    assert [fit.statistics.parameters for fit in comparison.results] == [2, 3, 4, 5]
    assert comparison.verdict[0].endswith("rank 1 with an offset.")
    assert "cannot separate it from rank 2" in comparison.verdict[1]
    assert he.compare_models([9, 5, 3, 2, 1.5, 1.25], rank=2).to_dict()["supported"] == [1]
    assert "too few samples" in he.compare_models([3, 2, 2]).verdict[0]
    assert "far above" in " ".join(he.compare_models(Y, sigma=SIGMA, digits=5).verdict)
    with pytest.raises(he.InputError, match="rank must be"):
        he.compare_models(Y, rank="any", amplitudes="positive")


def test_predictions_and_origins_at_dates():
    result = he.fit_exponential(
        [8, 4, 1], times=["2021-03-01", "2021-03-08", "2021-03-22"], origin="2021-02-22"
    )
    assert float(result.amplitude) == 16 and result.formula().endswith("days since 2021-02-22")
    days = np.array(["2021-03-15", "2021-03-29"], "datetime64[D]")
    assert result.predict(days).tolist() == result.predict(list(map(str, days))).tolist() == [2, 0.5]
