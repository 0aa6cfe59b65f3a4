"""Sums of real decays, at times that thin out as a laboratory's do."""

import numpy as np

from hankel_exact.benchmarks.families.random_draws import TRAP, Draw, Sampler, on_grid, unit_power
from hankel_exact.benchmarks.rate_search import RateProjection, usual_start
from hankel_exact.results.result import Result

_SPAN, _FIRST_TIME = 10.0, 0.02


def decays(sampler: Sampler) -> Draw | None:
    """In turn: rates far apart, close rates, a rise and a fall, and more decays than the rank can hold."""
    kind, rank, count = (sampler.number - 1) % 4, sampler.recipe.rank, sampler.length - 1
    jittered = (np.arange(count) + sampler.uniform(size=count)) / count
    times = on_grid(np.append(0, _FIRST_TIME * (_SPAN / _FIRST_TIME) ** jittered))
    modes = rank + 2 * (kind == 3)
    widest = 300 ** (1 / max(modes, 3))  # The fastest decay must outlast the first few samples.
    ratios = sampler.uniform(1.3, 2, modes) if kind == 1 else widest * sampler.uniform(0.6, 1, modes)
    rates = -sampler.uniform(0.1, 0.4) * np.cumprod(ratios) / ratios[0]
    amplitudes = sampler.uniform(0.5, 1, modes) * (-1 if kind > 1 else 1) ** np.arange(modes)
    samples = sampler.with_noise(unit_power(np.exp(np.outer(times, rates)) @ amplitudes))
    projection = RateProjection(samples, times, "decaying")
    local = projection.error(projection.descend(usual_start(times, rank))) if kind == 3 else np.inf
    # Certifying is dearer than drawing again, so first judge in doubles, from the rates that were drawn.
    best = min(projection.error(projection.descend(rates[k : k + rank])) for k in range(modes - rank + 1))
    # A rate that runs to -∞ fits the first sample alone, and the optimum is then not attained.
    rest = RateProjection(samples[1:], times[1:], "decaying")
    if local < TRAP * best or rest.error(rest.descend(rates[: rank - 1])) < best * (1 + 1e-6):
        return None

    def has_property(result: Result) -> bool:
        return result.status == "optimal" and local >= TRAP * float(result.error)

    return Draw(samples[:, None], has_property, times=times)
