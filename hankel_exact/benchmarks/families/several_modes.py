"""How the families that take a rank draw a series."""

import math

import numpy as np

from hankel_exact.benchmarks.families.random_draws import TRAP, Draw, Sampler, on_grid, unit_power
from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.local_search import Projection, shift_estimate


def _tone(sampler: Sampler, decay: float, angle: float) -> Array:
    """Return a mode that falls by e^decay over the series; in the real field its real part, of rank 2."""
    k = np.arange(sampler.length)
    samples = np.exp((-decay / (sampler.length - 1) + 1j * angle) * k + 2j * np.pi * sampler.uniform())
    return unit_power(samples if sampler.is_complex else samples.real)


def _cosines(sampler: Sampler, rank: int) -> list[Array]:
    def angle() -> float:
        return sampler.uniform(-np.pi, np.pi) if sampler.is_complex else sampler.uniform(0.1, 0.9) * np.pi

    tones = [
        _tone(sampler, sampler.uniform(0, 4), angle())
        for _ in range(rank if sampler.is_complex else rank // 2)
    ]
    return tones + [sampler.exponential() for _ in range(0 if sampler.is_complex else rank % 2)]


def noisy_cosines(sampler: Sampler) -> Draw:
    signal = sum(sampler.uniform(0.5, 1) * term for term in _cosines(sampler, sampler.recipe.rank))
    return Draw(sampler.hankel(sampler.with_noise(unit_power(np.asarray(signal)))))


def close_decays(sampler: Sampler) -> Draw:
    rates = sampler.uniform(0.5, 2) * np.cumprod(sampler.uniform(1.3, 2, sampler.recipe.rank))
    decays = np.exp(-np.outer(np.linspace(0, 1, sampler.length), rates))
    signal = decays @ sampler.uniform(0.5, 1, len(rates))
    if sampler.is_complex:
        signal = signal * sampler.phase() * sampler.phase() ** np.arange(sampler.length)
    return Draw(sampler.hankel(sampler.with_noise(unit_power(signal))))


def local_trap(sampler: Sampler) -> Draw:
    """More modes of one strength than the rank can hold, so that a solver has to choose."""
    rank = sampler.recipe.rank
    signal = unit_power(np.asarray(sum(_cosines(sampler, 2 * rank + 2))))
    projection = Projection(sampler.hankel(on_grid(signal + 0.3 * sampler.normal(sampler.length))))
    error = projection.error(projection.descend(shift_estimate(projection.matrix, rank)))
    return Draw(projection.matrix, lambda result: error >= TRAP * float(result.error))


def narrow_peaks(sampler: Sampler) -> Draw:
    """A mode that lasts has a peak about 1/length wide. A short burst is a little weaker, and far broader."""
    rank, k = sampler.recipe.rank, np.arange(sampler.length)
    weights = np.bincount(sampler.hankel(k).ravel())

    def strong(samples: Array, strength: float) -> Array:
        return np.asarray(samples * strength * math.sqrt(weights.sum() / (weights @ abs(samples) ** 2)))

    lasting = sum(strong(term, 1) for term in _cosines(sampler, rank))
    bursts = [sampler.phase() * (sampler.uniform(0.3, 0.7) * sampler.phase()) ** k for _ in range(2)]
    signal = lasting + strong(bursts[0], sampler.uniform(0.8, 0.95))
    signal = signal + strong(bursts[1][::-1], sampler.uniform(0.8, 0.95))
    return Draw(sampler.hankel(on_grid(signal + 0.1 * sampler.normal(sampler.length))))
