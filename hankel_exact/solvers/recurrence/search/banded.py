"""Many systems Σ T·S·Tᴴ·μ = right at once, in doubles. Their solutions only propose."""

from typing import Any

import numpy as np
from scipy.linalg import get_lapack_funcs

from hankel_exact.solvers.recurrence.recurrences import Array

SHIFT = 2.0**-50
BLOCK = 16


class Systems:
    """System c sums over the recurrences taps[c]. The first has the slacks slacks[0], the others slacks[1].

    μ is zero where `free` is. Cholesky's method serves where it errs by less than `tolerance`.
    """

    def __init__(
        self, taps: Array, slacks: Array, free: Array | None, right: Array, tolerance: float
    ) -> None:
        right = right if free is None else right * free
        bands = _bands(taps, slacks, free)
        diagonal = bands[:, :, 0].real.copy()
        bands[:, :, 0] *= 1 + SHIFT * taps.shape[2]
        factor, self._substitute = get_lapack_funcs(("pbtrf", "pbtrs"), (bands,))
        packed, failure = factor(bands.reshape(-1, bands.shape[2]).T, lower=1, overwrite_ab=1)
        self._factor = packed.T.reshape(bands.shape)
        self.solution = self._solve(self._factor, right)
        energy = np.einsum("ck,ck->c", self.solution.conj(), right).real
        self.doubt = SHIFT * taps.shape[2] * np.einsum("ck,ck->c", diagonal, abs(self.solution) ** 2) / energy
        """An estimate of each solution's relative error."""
        loose = np.flatnonzero(~(abs(self.doubt) <= tolerance) & right.any(axis=1) | bool(failure))
        if len(loose):
            self._factor[loose] = _rotated(taps[loose], slacks, None if free is None else free[loose])
            self.solution[loose] = self._solve(self._factor[loose], right[loose])
            self.doubt[loose] = 0

    def _solve(self, factor: Array, right: Array) -> Array:
        packed = factor.reshape(-1, factor.shape[2]).T
        solution: Array = self._substitute(packed, right.reshape(-1, packed.shape[1]).T, lower=1)[0]
        return solution.T.reshape(right.shape)

    def solve(self, rows: Array) -> Array:
        """Solve a single system for more right sides."""
        return self._solve(self._factor, rows)


def _bands(taps: Array, slacks: Array, free: Array | None) -> Array:
    """Return entry (k + j, k) of system c at [c, k, j]."""
    count, _, width = taps.shape
    size = slacks.shape[1] - width + 1
    bands = np.zeros((count, size, width), taps.dtype)
    for j in range(min(width, size)):
        products = taps[:, :, : width - j] * taps[:, :, j:].conj()
        moments = np.concatenate([products[:, 0], products[:, 1:].sum(axis=1)], axis=1)
        shifted = np.array([slack[i : i + size - j] for slack in slacks for i in range(j, width)])
        band = moments @ shifted
        bands[:, : size - j, j] = band if free is None else band * free[:, j:] * free[:, : size - j]
    bands[:, :, 0] += bands[:, :, 0] == 0
    return bands


def _rotated(taps: Array, slacks: Array, free: Array | None) -> Array:
    """Return Cholesky's factor from a QR factorisation, block by block, which squares no condition."""
    count, kinds, width = taps.shape
    order, length = width - 1, slacks.shape[1]
    rows, size = taps[:, :, ::-1].conj(), length - order
    if kinds > 1:
        apart = int((slacks[0] != slacks[1]).any())
        rows = np.concatenate([rows[:, :apart], np.linalg.qr(rows[:, apart:], mode="r")], axis=1)
    kinds, step = rows.shape[1], BLOCK * (2 if kinds == 1 else 1)
    roots = np.sqrt(np.pad(slacks, ((0, 0), (0, step))))[np.minimum(np.arange(kinds), 1)].T
    mask = np.pad(np.ones((1, size)) if free is None else free, ((0, 0), (order, order + step)))
    pattern, diagonal = np.zeros((count, step, kinds, step + order), taps.dtype), np.arange(step)
    for k in range(step):
        pattern[:, k, :, k : k + width] = rows
    factor = np.zeros((count, length + step, width), taps.dtype)
    carried = np.zeros((count, order, step + order), taps.dtype)
    for start in range(0, length, step):
        block, used = pattern * roots[start : start + step, :, None], mask[:, start : start + step + order]
        parts = [carried, block.reshape(count, step * kinds, -1)]
        if not used.all():  # An unknown that must be zero gets an equation of its own.
            pinned = np.eye(step, step + order) * (1 - used[:, None])
            parts = [carried, parts[1] * used[:, None], np.broadcast_to(pinned, (count, *pinned.shape[1:]))]
        triangle: Any = np.linalg.qr(np.concatenate(parts, axis=1), mode="r")
        factor[:, start : start + step] = triangle[:, diagonal[:, None], diagonal[:, None] + np.arange(width)]
        carried[:, :, :order] = triangle[:, step:, step:]
    factor = factor[:, order:length].conj()
    factor *= np.add.outer(np.arange(size), np.arange(width)) < size
    factor[:, :, 0] += abs(factor[:, :, 0]) < 1e-100  # No infinity may pass from one system to the next.
    return factor
