"""How often the proved 95 % intervals hold the true values, beside value ± 1.96 standard errors.

python -m tests.performance.coverage [TRIALS]
"""

import sys
import time

import numpy as np

import hankel_exact as he

SPARSE = np.array([0.25, 0.5, 0.75, 1, 1.25, 2, 3, 4, 5, 6, 8])
CHANNELS = np.arange(20) / 2


def _gauss(spread):
    return lambda rng, clean: np.round(clean + rng.normal(0, spread, len(clean)), 6)


# Times, the true (amplitude, rate) by falling rate, the noise, and the options of the fit.
SETTINGS = {
    "one decay, 11 samples, noise estimated": (SPARSE, [(2, -0.6)], _gauss(0.1), {}),
    "one decay, 20 counts from 12 down": (
        CHANNELS,
        [(12, -0.4)],
        np.random.Generator.poisson,
        {"loss": "poisson"},
    ),
    "two decays, 11 samples, noise estimated": (SPARSE, [(0.3, -0.2), (2, -1.8)], _gauss(0.04), {}),
    "two decays, 11 samples, σ stated": (SPARSE, [(0.3, -0.2), (2, -1.8)], _gauss(0.04), {"sigma": "0.04"}),
}


def trial(setting, seed):
    """Return, for each rate and amplitude, whether the proved interval holds it, and the other one."""
    times, truth, noise, options = SETTINGS[setting]
    samples = noise(np.random.default_rng(seed), sum(size * np.exp(rate * times) for size, rate in truth))
    model = {"rank": len(truth), "rates": "decaying", "amplitudes": "positive", "origin": 0}
    result = he.fit_exponential(samples, times=times, floats="decimal", digits=8, **model, **options)
    modes = result.modes if len(result.modes) == len(truth) else [None] * len(truth)
    for values, proved, mode in zip(truth, result.intervals().modes, modes, strict=True):
        for name, value in zip(("amplitude", "rate"), values, strict=True):
            error = mode and mode.standard_errors.get(name)
            is_near = bool(error) and abs(float(getattr(mode, name)) - value) <= 1.96 * error
            yield proved[name].lower <= value <= proved[name].upper, is_near


def main(trials=250):
    print("| setting | proved intervals | worst parameter | ± 1.96 standard errors | worst parameter |")
    print("| --- " * 5 + "|")
    for setting in SETTINGS:
        held = np.mean([list(trial(setting, seed)) for seed in range(trials)], axis=0)
        cells = (f"{100 * figure:.1f} %" for column in held.T for figure in (column.mean(), column.min()))
        print(f"| {setting} |", " | ".join(cells), "|", flush=True)
    print(f"{trials} trials each, {time.process_time():.0f} s. No standard error counts as a miss.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
