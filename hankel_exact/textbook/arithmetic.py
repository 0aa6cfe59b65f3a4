"""The two arithmetics in which Cadzow's algorithm runs. Both work on NumPy arrays."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.problems.problem import Problem
from hankel_exact.textbook.floating import Array, context, mp_entries, norm, rounded

DOUBLE_DIGITS = 12
_GUARD_DIGITS = 10
_LEAST_GAP = 1e-5


@dataclass(frozen=True)
class Truncation:
    """A best approximation of some rank: sigma · Σ fraction · u wᵀ over the columns of u and w.

    w is the conjugate of the paper's v.
    """

    sigma: Any
    """The largest singular value, so that the first fraction is 1."""
    fractions: list[Any]
    u: Array
    w: Array
    gap: Any
    """The distance from the last singular value that is kept to the next, over sigma."""

    def direction(self) -> Array:
        return np.asarray(self.u * self.fractions @ self.w.T)

    def antidiagonal_sums(self) -> Array:
        terms = zip(self.fractions, self.u.T, self.w.T, strict=True)
        return np.asarray(sum(np.convolve(u * fraction, w) for fraction, u, w in terms))


class Doubles:
    """LAPACK on the entries divided by `scale`, so that no square overflows."""

    def __init__(self, problem: Problem, digits: int) -> None:
        self.digits = min(digits, DOUBLE_DIGITS)
        self.entries, scale = problem.in_hankel_order(problem.entries).scaled_doubles()
        if self.entries.any() and not sys.float_info.min <= scale <= sys.float_info.max / self.entries.size:
            raise InputError("the entries are too large or too small for doubles; run Cadzow in mpmath")
        self.scale = float(scale) if self.entries.any() else 1.0
        self.noise = sys.float_info.epsilon * (32 + sum(problem.shape))
        """A bound, by experience, on the relative rounding error of one step."""
        self.ten = 10.0

    def truncated(self, matrix: Array, rank: int) -> Truncation:
        """Singular values that are mere rounding are left out."""
        left, values, right = np.linalg.svd(matrix, full_matrices=False)
        fractions = np.append(values / (values[0] or 1), 0)
        kept = 1 + int(np.sum(fractions[1:rank] > self.noise))
        gap = fractions[kept - 1] - fractions[kept] if fractions[kept] > self.noise else 1.0
        return Truncation(abs(values[0]), [1.0, *fractions[1:kept]], left[:, :kept], right[:kept].T, gap)

    def roots_of(self, value: Any, degree: int) -> Array:
        roots: Array = np.exp(1j * (np.angle(value) + 2 * np.pi * np.arange(degree)) / degree)
        return roots

    def array(self, values: Any) -> Array:
        return np.array(values).astype(self.entries.dtype)

    def out(self, value: Any) -> Any:
        return complex(value) if value.imag else float(value.real)


class Multiprecision:
    """mpmath, with guard digits and enough digits to hold the entries."""

    def __init__(self, problem: Problem, digits: int, height: int) -> None:
        self.digits = digits
        resolved = digits + height + _GUARD_DIGITS
        self._mp = context(resolved + _GUARD_DIGITS)
        self.entries, self.scale = mp_entries(self._mp, problem), 1
        self.ten = self._mp.mpf(10)
        self.noise = self.ten**-resolved

    def _dominant(self, matrix: Array) -> tuple[Any, Array, Array, Any]:
        """Return sigma, u, w and the gap: by power iteration from doubles, or near a tie by an SVD."""
        mp = self._mp
        kind = complex if any(isinstance(entry, mp.mpc) for entry in matrix.flat) else float
        rough = (matrix * (1 / (norm(matrix) or mp.one))).astype(kind)
        _, values, right = np.linalg.svd(rough, full_matrices=False)
        if values[1] >= values[0] * (1 - _LEAST_GAP):
            left, values, right = mp.svd(mp.matrix(matrix.tolist()))
            u, w = np.array(list(left[:, 0])), np.array(list(right[0, :]))
            return values[0], u, w, 1 - values[1] / (values[0] or 1)
        # Along the k-th singular vector each step is (σ_k/σ_0)² times the one before. Doubles sum
        # these geometric series ahead, so a step gains many digits even where the gap is small.
        ratios = values[1:] / values[0]
        ahead = np.where(ratios > 1e-14, ratios**2 / (1 - ratios**2), 0)
        rows, columns = matrix.tolist(), matrix.T.tolist()
        w = np.array([mp.convert(entry) for entry in right[0].tolist()])
        while True:
            u = np.array([mp.fdot(row, w, conjugate=True) for row in rows])
            u = u * (1 / norm(u))
            image = np.array([mp.fdot(column, u, conjugate=True) for column in columns])
            sigma, before = norm(image), w
            w = image * (1 / sigma)
            change = norm(w - before)
            if change <= 100 * mp.eps * sum(matrix.shape):
                return sigma, u, w, mp.mpf(1 - ratios[0])
            step = ((w - before) * (1 / change)).astype(kind)
            w = w + ((ahead * (right[1:].conj() @ step)) @ right[1:]).astype(object) * change
            w = w * (1 / norm(w))

    def truncated(self, matrix: Array, rank: int) -> Truncation:
        """Take off one dominant part after another, until the rest is mere rounding."""
        parts = [self._dominant(matrix)]
        while len(parts) < min(rank, *matrix.shape):
            sigma, u, w, _ = parts[-1]
            matrix = matrix - np.outer(u * sigma, w)
            if norm(matrix) <= self.noise * parts[0][0]:
                break
            parts.append(self._dominant(matrix))
        sigmas, left, right, gaps = zip(*parts, strict=True)
        fractions = [1, *(sigma / sigmas[0] for sigma in sigmas[1:])]
        gap = fractions[-1] * gaps[-1] if fractions[-1] * (1 - gaps[-1]) > 1e-14 else self._mp.one
        return Truncation(sigmas[0], fractions, np.array(left).T, np.array(right).T, gap)

    def roots_of(self, value: Any, degree: int) -> Array:
        return np.array([self._mp.root(value, degree, k) for k in range(degree)])

    def array(self, values: Any) -> Array:
        return np.array([self._mp.convert(value) for value in values])

    def out(self, value: Any) -> Any:
        return rounded(value, self.digits)


Arithmetic = Doubles | Multiprecision
