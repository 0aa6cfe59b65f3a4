"""Sums of real exponentials at any times, fitted in doubles. Nothing here decides about optima."""

import numpy as np

from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.recipe import Rates

TIGHT = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14}
"""With these, a local method that misses the optimum has found another, and has not just stopped early."""


def _visible_rates(times: Array) -> tuple[float, float]:
    """Return the slowest and the fastest decay that the times resolve."""
    return 1 / times.max(), 1 / times[times > 0].min()


def usual_start(times: Array, rank: int) -> Array:
    """Return decays that are spread evenly over the time scales, as a user who knows no better takes."""
    return -np.geomspace(*_visible_rates(times), rank + 2)[1:-1]


class RateProjection:
    """The best amplitudes for given rates."""

    def __init__(self, samples: Array, times: Array, rates: Rates) -> None:
        is_known = ~np.isnan(samples.ravel())
        self.samples, self.times = samples.ravel()[is_known], times[is_known]
        self.upper = 0.0 if rates == "decaying" else np.inf

    def residuals(self, rates: Array) -> Array:
        exponents = np.outer(self.times, rates)
        basis = np.exp(exponents - exponents.max(axis=0))
        return np.asarray(basis @ np.linalg.lstsq(basis, self.samples)[0] - self.samples)

    def error(self, rates: Array) -> float:
        return float(np.linalg.norm(self.residuals(rates)))

    def descend(self, rates: Array) -> Array:
        """Variable projection, over asinh(rate·span): linear near 0, and logarithmic for fast modes."""
        from scipy import optimize

        span, size = self.times.max(), np.linalg.norm(self.samples)

        def residuals(x: Array) -> Array:
            return np.asarray(self.residuals(np.sinh(x) / span) / size)

        start, bounds = np.arcsinh(rates * span).clip(-100, 100), (-100, min(self.upper, 100))
        return np.asarray(np.sinh(optimize.least_squares(residuals, start, bounds=bounds, **TIGHT).x) / span)

    def random_start(self, rng: np.random.RandomState, rank: int) -> Array:
        slowest, fastest = np.log(_visible_rates(self.times))
        return np.asarray(-np.exp(rng.uniform(slowest - 2, fastest + 1, rank)))
