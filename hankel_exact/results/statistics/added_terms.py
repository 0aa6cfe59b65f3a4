"""Does one more term explain more of the residuals than chance would?

Each candidate is a few columns beside the fit's derivatives. Its fraction of the squared residuals gives the
chance of so large a fraction in noise.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hankel_exact.results.statistics.linearised import Array, Linearised, stacked

CHANCE = 1e-3
_MOST_SAMPLES = 2000
"""Smooth candidates are tried on so many of a longer series."""
_NEIGHBOURS = 9


@dataclass(frozen=True, order=True)
class Gain:
    is_significant: bool
    fraction: float


NO_GAIN = Gain(False, 0.0)


class ScoreTest:
    def __init__(self, fit: Linearised) -> None:
        self._is_complex = np.iscomplexobj(fit.samples)
        self._known = orthonormal_basis(
            np.column_stack([stacked(column) for column in fit.derivatives.values()])
        )
        self._residuals = self._beside(stacked(fit.residuals))

    def _beside(self, columns: Array) -> Array:
        rest: Array = columns - self._known @ (self._known.T @ columns)
        return rest

    def columns(self, shapes: list[Array]) -> Array:
        """Return the real columns that span all multiples of the shapes in the field."""
        if self._is_complex:
            return np.column_stack([stacked(unit * shape) for shape in shapes for unit in (1 + 0j, 1j)])
        parts = (np.real, np.imag) if np.iscomplexobj(shapes[0]) else (np.real,)
        return np.column_stack([part(shape) for shape in shapes for part in parts])

    def gain(self, columns: Array, tries: float) -> Gain:
        new = orthonormal_basis(self._beside(orthonormal_basis(columns)), is_scaled=True)
        freedom = len(new) - self._known.shape[1] - new.shape[1]
        if freedom < 1 or not new.shape[1]:
            return NO_GAIN
        explained = new @ (new.T @ self._residuals)
        gained, left = float(explained @ explained), (self._residuals - explained) ** 2
        if not gained:
            return NO_GAIN
        # Noise often grows with the signal, so it counts as it is where the new term lies.
        # The fit takes up part of that noise, by each sample's leverage.
        leverage = np.minimum((self._known**2).sum(axis=1) + (new**2).sum(axis=1), 0.8)
        sums, counts = (
            np.convolve(row, np.ones(_NEIGHBOURS)) for row in (left / (1 - leverage), 0 * left + 1)
        )
        local = (sums / counts)[_NEIGHBOURS // 2 :][: len(left)]
        terms = local * explained**2 / gained
        noise = max(float(left.sum()) / freedom, float(terms.sum()))
        if terms.sum() > 1.3 * left.sum() / freedom:  # Then few samples tell its size: Satterthwaite's count.
            freedom = min(freedom, round(terms.sum() ** 2 / (terms @ terms)))
        chance = _chance(gained / (gained + noise * freedom), new.shape[1], freedom)
        return Gain(chance * tries < CHANCE, gained / (gained + float(left.sum())))


def orthonormal_basis(columns: Array, *, is_scaled: bool = False) -> Array:
    lengths = 1.0 if is_scaled else np.linalg.norm(columns, axis=0) + 1e-300
    vectors, values, _ = np.linalg.svd(columns / lengths, full_matrices=False)
    kept: Array = vectors[:, values > 1e-7]
    return kept


def _chance(fraction: float, count: int, freedom: int) -> float:
    """Bound the chance that `count` columns, at most 4, explain this fraction of noise: a tail of Beta."""
    return float((1 - fraction) ** (freedom / 2) * (1 + (count > 2) * fraction * freedom / 2))


def thinned(fit: Linearised) -> Linearised:
    """Keep the first and last samples, where fast terms lie, and an even choice of the others."""
    count, end = len(fit.times), _MOST_SAMPLES // 10
    if count <= _MOST_SAMPLES:
        return fit
    rows = np.unique(np.r_[:end, np.linspace(0, count - 1, _MOST_SAMPLES).astype(int), count - end : count])
    arrays = {name: getattr(fit, name)[rows] for name in ("times", "roots", "samples", "residuals")}
    return replace(fit, **arrays, derivatives={key: column[rows] for key, column in fit.derivatives.items()})


def _envelopes(times: Array, ratio: float) -> Iterator[Array]:
    """Yield decays from either end: from one that halves over the series to one over a few samples."""
    where = (times - times[0]) / ((times[-1] - times[0]) or 1)
    for power in range(max(round(math.log(len(times), ratio)), 2)):
        yield np.exp(-(ratio**power) * 0.7 * where)
        yield np.exp(-(ratio**power) * 0.7 * (1 - where))


def decay_shapes(fit: Linearised) -> Iterator[list[Array]]:
    for envelope in _envelopes(fit.times, 2):
        yield [fit.roots * envelope, fit.roots * envelope * (fit.times - fit.times.mean())]


def wave_gain(fit: Linearised) -> Gain:
    """Try the frequency and the decay at which the residuals' spectrum is highest."""
    steps = (fit.times - fit.times[0]).astype(int)
    size = (8 if steps[-1] < _MOST_SAMPLES else 2) << int(steps[-1]).bit_length()
    if size > 64 * len(steps):
        return NO_GAIN
    best: tuple[float, int, Array] = (-1.0, 0, fit.roots)
    spread = np.zeros(size, fit.residuals.dtype)
    for envelope in _envelopes(fit.times, max(3.0, len(steps) ** 0.25)):
        shape = fit.roots * envelope
        spread[steps] = fit.residuals * shape
        power = np.abs(np.fft.fft(spread) if np.iscomplexobj(spread) else np.fft.rfft(spread)) ** 2
        # Less than a cycle in the whole series is a decay's business.
        slow = size // (int(steps[-1]) + 1)
        power[:slow] = 0
        peak = int(power.argmax())
        best = max(best, (power[peak] / (shape @ shape or 1), peak, shape), key=lambda found: found[0])
    wave = best[2] * np.exp(2j * np.pi * best[1] / size * steps)
    test = ScoreTest(fit)
    return test.gain(test.columns([wave, wave * (steps - steps.mean())]), tries=2 * len(steps))
