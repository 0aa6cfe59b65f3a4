"""Usual methods for a sum of real exponentials at any times. Each keeps to the bound on the rates."""

import warnings
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.local_search import local_optima
from hankel_exact.benchmarks.rate_search import TIGHT, RateProjection, usual_start
from hankel_exact.benchmarks.recipe import Rates

Answer = dict[str, Any]


def _curve(times: Array, *parameters: float) -> Array:
    rates, amplitudes = np.reshape(parameters, (2, -1))
    return np.asarray(np.exp(np.outer(times, rates)) @ amplitudes)


def _start(data: RateProjection, rank: int) -> tuple[Array, list[float]]:
    """Return the rates and then the amplitudes to start from, and an upper bound for each."""
    # The best amplitudes for such rates often differ in sign, which leads the descent to merged rates.
    amplitudes = [data.samples[abs(data.samples).argmax()] / rank] * rank
    return np.append(usual_start(data.times, rank), amplitudes), [data.upper] * rank + [np.inf] * rank


def curve_fit(samples: Array, times: Array, rank: int = 1, rates: Rates = "real") -> Answer:
    """Run `scipy.optimize.curve_fit` over the rates and the amplitudes."""
    from scipy import optimize

    data = RateProjection(samples, times, rates)
    start, upper = _start(data, rank)
    options: dict[str, Any] = {"bounds": (-np.inf, upper), "method": "trf", "x_scale": "jac", **TIGHT}
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):  # They are of the covariance.
        found = optimize.curve_fit(_curve, data.times, data.samples, start, max_nfev=10_000, **options)[0]
    return {"rate": found[:rank], "amplitude": found[rank:]}


def lmfit(samples: Array, times: Array, rank: int = 1, rates: Rates = "real") -> Answer:
    """Run `lmfit.minimize`, with its default of Levenberg-Marquardt, over the rates and the amplitudes."""
    from lmfit import Parameters, minimize  # type: ignore[import-untyped, unused-ignore]

    data, parameters = RateProjection(samples, times, rates), Parameters()
    for number, (value, upper) in enumerate(zip(*_start(data, rank), strict=True)):
        parameters.add(f"p{number}", value, max=upper)

    def residuals(trial: Any) -> Array:
        return np.asarray(_curve(data.times, *trial.valuesdict().values()) - data.samples)

    with np.errstate(all="ignore"):
        found = list(minimize(residuals, parameters, **TIGHT).params.valuesdict().values())
    return {"rate": found[:rank], "amplitude": found[rank:]}


def least_squares(samples: Array, times: Array, rank: int = 1, rates: Rates = "real") -> Answer:
    """Run `scipy.optimize.least_squares` with variable projection."""
    data = RateProjection(samples, times, rates)
    return {"rate": data.descend(usual_start(data.times, rank))}


def multistart(samples: Array, times: Array, rank: int = 1, rates: Rates = "real") -> Answer:
    """Take the best of variable projection from 20 random starts."""
    data = RateProjection(samples, times, rates)
    return {"rate": min(local_optima(data, rank), key=data.error)}


RATE_BASELINES: Mapping[str, Callable[..., Answer]] = MappingProxyType(
    {"curve-fit": curve_fit, "lmfit": lmfit, "least-squares": least_squares, "multistart": multistart}
)
