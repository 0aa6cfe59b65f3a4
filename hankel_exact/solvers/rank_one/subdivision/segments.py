"""A bound on φ from short segments of a long quotient, which closes most of the unit circle in wide cells.

Cut a = Σ z^(kB)·a_k and D = Σ |z|^(2kB)·D_k into segments of B terms. By Cauchy-Schwarz φ ≤ Σ |a_k|²/D_k,
and these terms change only over distances of 1/B. Rounding is bounded as in `doubles.py`.
"""

import numpy as np

from hankel_exact.solvers.rank_one.subdivision.doubles import DOWN, TINY, UP, Array, Chart, powers

MIN_LENGTH = 1000
"""Coefficients below which the plain covering is as quick."""
_ORDER, _SAMPLE = 3, 24


def _cut(values: Array, size: int) -> Array:
    """Return one column for each segment."""
    return np.concatenate([values, np.zeros(-len(values) % size, dtype=values.dtype)]).reshape(-1, size).T


def upper_bounds(chart: Chart, z: Array, radius: float) -> Array:
    """Bound φ on each disc, in the chart's units. Discs must meet the unit disc, and radius ≤ 1/4."""
    size = int(0.5 / radius)
    is_weighted = _cut(chart.is_weighted, size).any(axis=0)
    a, d = (_cut(values, size)[:, is_weighted] for values in (chart.coefficients, chart.weights))
    k = np.arange(size, dtype=float)[:, None]
    tables = [a, (a * (k * radius))[1:], (a * (k * (k - 1) * radius**2 / 2))[2:]]
    # On such a disc, the powers of |z| + radius within a segment stay below e^(2·radius·size) < 3.
    rest = 3 * (0.5**_ORDER / 6 + chart.tolerance) * UP * abs(a).sum(axis=0) * (1 + chart.tolerance) + TINY
    found, chunk = [], max(16, 2**19 // max(a.shape))
    for start in range(0, len(z), chunk):
        centres = z[start : start + chunk]
        table, inner = powers(centres, size), np.maximum(abs(centres) * DOWN - radius, 0) * DOWN
        most = rest + sum(abs(table[:, : len(terms)] @ terms) for terms in tables)
        rings, ring = np.unique(np.floor(inner * (16 / radius) * DOWN), return_inverse=True)
        least = powers((rings * (radius / 16) * DOWN) ** 2, size) @ d
        least = np.maximum(least * (1 - chart.tolerance) - TINY, 0)[ring]
        found.append((most**2 / least).sum(axis=1) * (1 + chart.tolerance) + TINY)
    return np.concatenate(found)


def is_clear(chart: Chart, z: Array, radius: float, threshold: float) -> Array:
    """Decide positively that φ < threshold on each disc. A sample says whether that is worth trying."""
    clear, chosen = np.zeros(len(z), dtype=bool), np.flatnonzero(abs(z) * UP <= 1 + radius)
    if len(chosen) and 4 <= 0.5 / radius <= len(chart.weights) / 2:
        sample = z[chosen[:: 1 + len(chosen) // _SAMPLE]]
        if len(chosen) < 8 * _SAMPLE or (upper_bounds(chart, sample, radius) < threshold).any():
            clear[chosen] = upper_bounds(chart, z[chosen], radius) < threshold
    return clear


def best_on_circles(chart: Chart) -> Array:
    """Propose the best point of each of some circles: the bound closes cells only below a high threshold."""
    length, points = len(chart.weights), []
    for depth in range(4, length.bit_length() + 2):
        modulus, count = 1 - 2.0**-depth, min(length, 8 << depth)
        spectrum = np.fft.fft(
            chart.coefficients[:count] * modulus ** np.arange(count), 2 << count.bit_length()
        )
        points.append(modulus * np.exp(-2j * np.pi * abs(spectrum).argmax() / len(spectrum)))
    return np.array(points)
