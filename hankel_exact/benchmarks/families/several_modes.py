"""How the families that take a rank draw a series."""

import math

import numpy as np

from hankel_exact.benchmarks.families.random_draws import Dice, Draw, on_grid
from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.local_search import Projection, shift_estimate

_TRAP = 1.02


def _unit(samples: Array) -> Array:
    return np.asarray(samples * math.sqrt(len(samples)) / np.linalg.norm(samples))


def _tone(dice: Dice, decay: float, angle: float) -> Array:
    """Return a mode that falls by e^decay over the series; in the real field its real part, of rank 2."""
    k = np.arange(dice.length)
    samples = np.exp((-decay / (dice.length - 1) + 1j * angle) * k + 2j * np.pi * dice.rng.uniform())
    return _unit(samples if dice.is_complex else samples.real)


def _cosines(dice: Dice, rank: int) -> list[Array]:
    def angle() -> float:
        return dice.rng.uniform(-np.pi, np.pi) if dice.is_complex else dice.rng.uniform(0.1, 0.9) * np.pi

    tones = [
        _tone(dice, dice.rng.uniform(0, 4), angle()) for _ in range(rank if dice.is_complex else rank // 2)
    ]
    return tones + [dice.exponential() for _ in range(0 if dice.is_complex else rank % 2)]


def noisy_cosines(dice: Dice) -> Draw:
    signal = sum(dice.rng.uniform(0.5, 1) * term for term in _cosines(dice, dice.recipe.rank))
    return Draw(dice.hankel(dice.with_noise(_unit(np.asarray(signal)))))


def close_decays(dice: Dice) -> Draw:
    rates = dice.rng.uniform(0.5, 2) * np.cumprod(dice.rng.uniform(1.3, 2, dice.recipe.rank))
    decays = np.exp(-np.outer(np.linspace(0, 1, dice.length), rates))
    signal = decays @ dice.rng.uniform(0.5, 1, len(rates))
    if dice.is_complex:
        signal = signal * dice.phase() * dice.phase() ** np.arange(dice.length)
    return Draw(dice.hankel(dice.with_noise(_unit(signal))))


def local_trap(dice: Dice) -> Draw:
    """More modes of one strength than the rank can hold, so that a solver has to choose."""
    rank = dice.recipe.rank
    signal = _unit(np.asarray(sum(_cosines(dice, 2 * rank + 2))))
    projection = Projection(dice.hankel(on_grid(signal + 0.3 * dice.normal(dice.length))))
    error = projection.error(projection.descend(shift_estimate(projection.matrix, rank)))
    return Draw(projection.matrix, lambda result: error >= _TRAP * float(result.error))


def narrow_peaks(dice: Dice) -> Draw:
    """A mode that lasts has a peak about 1/length wide. A short burst is a little weaker, and far broader."""
    rank, k = dice.recipe.rank, np.arange(dice.length)
    weights = np.bincount(dice.hankel(k).ravel())

    def strong(samples: Array, strength: float) -> Array:
        return np.asarray(samples * strength * math.sqrt(weights.sum() / (weights @ abs(samples) ** 2)))

    lasting = sum(strong(term, 1) for term in _cosines(dice, rank))
    bursts = [dice.phase() * (dice.rng.uniform(0.3, 0.7) * dice.phase()) ** k for _ in range(2)]
    signal = lasting + strong(bursts[0], dice.rng.uniform(0.8, 0.95))
    signal = signal + strong(bursts[1][::-1], dice.rng.uniform(0.8, 0.95))
    return Draw(dice.hankel(on_grid(signal + 0.1 * dice.normal(dice.length))))
