"""Seeded problems with real rates, and a second route to their optima."""

import itertools

import numpy as np
from scipy.optimize import minimize, nnls

HOURS = ["0.25", "0.5", "0.8", "1", "1.3", "2", "3.1", "4", "5", "6.2", "8"]
PLASMA = ["1.52", "0.97", "0.71", "0.49", "0.38", "0.2", "0.125", "0.105", "0.08", "0.072", "0.048"]
SPACED = np.geomspace(0.02, 20, 20).round(4)


def decays(terms, noise=0.01, times=SPACED, seed=1):
    curve = sum(a * np.exp(s * times) for a, s in terms)
    return (curve + noise * np.random.default_rng(seed).normal(size=len(times))).round(6)


def drawn(seed):
    """Return samples, and the options of a fit of rank 1 or 2."""
    rng = np.random.default_rng(seed)
    count, modes = int(rng.choice([7, 12, 20])), rng.integers(0, 3)
    times = np.sort(rng.uniform(0, 1, count) + np.arange(count)).round(3) * 10 / count
    terms = zip(rng.uniform(-1, 3, modes), -np.exp(rng.uniform(-2.5, 1, modes)), strict=True)
    samples = decays(terms, rng.choice([0.01, 0.2]), times, seed)
    options = {"times": times, "rank": int(rng.choice([1, 2, 2]))}
    options["rates"] = ["real", "decaying", (-3, -0.05)][rng.integers(3)]
    options["offset"] = bool(rng.random() < 0.3)
    if rng.random() < 0.4:
        options["amplitudes"] = "positive"
    if rng.random() < 0.3:
        options["weights"] = (10 ** rng.uniform(-1, 1, count)).round(3)
    return samples, options


def loss_at(rates, samples, options):
    """The least weighted sum of squares at these rates, by SciPy."""
    times, roots = np.asarray(options["times"], float), np.sqrt(options.get("weights", np.ones(len(samples))))
    exponents = np.outer(times, rates)
    columns = np.exp(exponents - exponents.max(axis=0))
    signed = [columns] + [-columns] * ("amplitudes" not in options)
    signed += [np.outer(np.ones(len(times)), [1, -1])] * bool(options.get("offset"))
    matrix, target = np.hstack(signed) * roots[:, None], np.asarray(samples, float) * roots
    amplitudes = nnls(matrix, target, maxiter=1000)[0]
    # Huge amplitudes that cancel would fit rounding errors.
    return float(((matrix @ amplitudes - target) ** 2).sum()) if amplitudes.max() < 1e5 else np.inf


def least_loss(samples, options):
    """Search a grid of rates, and polish its best point."""
    low, high = {"real": (-30, 30), "decaying": (-30, 0)}.get(options["rates"], options["rates"])
    grid = np.sinh(np.linspace(*np.arcsinh([10 * low, 10 * high]), 16)) / 10
    starts = itertools.combinations(grid, options["rank"])
    start = min(starts, key=lambda rates: loss_at(rates, samples, options))
    bounds = [(low, high)] * len(start)
    start = np.clip(start, low, high)
    return minimize(loss_at, start, (samples, options), "Nelder-Mead", bounds=bounds).fun
