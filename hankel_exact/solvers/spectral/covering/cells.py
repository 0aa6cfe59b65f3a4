"""Tests in doubles, with proved rounding, that no z of a cell reaches a threshold.

In the eigenvectors' coordinates p = Q*u, a z misses the threshold μ if |p₀|²/d₀ < Σ |p_k|²/d_k, over k ≥ 1,
where d_k = |value_k - error - μ|. The excess of a threshold is μ - σ₁², in units of σ₀² - σ₁².
"""

from __future__ import annotations

from dataclasses import dataclass
from math import ldexp

import numpy as np
from flint import acb, arb

from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.linear.columns import Doubles
from hankel_exact.solvers.spectral.linear.decompositions import TINY, rounding
from hankel_exact.solvers.spectral.linear.resolvent import TOO_NEAR
from hankel_exact.solvers.spectral.linear.spectrum import Spectrum

LEAST_EXCESS = ldexp(1, -300)
LOCAL_ORDER = 8
SLACK = 1 + ldexp(1, -36)
"""Exceeds the rounding of any sum of positive terms here."""


@dataclass(frozen=True)
class Cells:
    """Squares or intervals of one size, in both charts."""

    centres: Doubles
    is_reversed: Doubles
    half_side: float

    @classmethod
    def root(cls, is_real: bool) -> Cells:
        return cls(np.zeros(2, float if is_real else complex), np.array([False, True]), 1.0)

    @classmethod
    def about(cls, point: ProjectivePoint, radius: float, is_real: bool) -> Cells:
        z = complex(point.coordinate)
        return cls(np.array([z.real if is_real else z]), np.array([point.is_reversed]), radius)

    def centre(self, index: int) -> ProjectivePoint:
        return ProjectivePoint.within(acb(complex(self.centres[index])), bool(self.is_reversed[index]))

    def __len__(self) -> int:
        return len(self.centres)

    def __getitem__(self, chosen: Doubles | slice) -> Cells:
        return Cells(self.centres[chosen], self.is_reversed[chosen], self.half_side)

    @property
    def radius(self) -> float:
        return self.half_side * (1.4143 if np.iscomplexobj(self.centres) else 1)

    def halved(self) -> Cells:
        """Return the parts that may meet the unit disc."""
        corners = np.array(
            [1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j] if np.iscomplexobj(self.centres) else [1.0, -1.0]
        )
        centres = (self.centres[:, None] + corners * (self.half_side / 2)).ravel()
        parts = Cells(centres, self.is_reversed.repeat(len(corners)), self.half_side / 2)
        return parts[np.abs(centres) <= SLACK + parts.radius]


@dataclass(frozen=True)
class Expansion:
    """u(centre + radius·t) is within `tail` of terms[0] + terms[1]·t + terms[2]·t², for |t| ≤ 1."""

    terms: Doubles
    lengths: Doubles
    tail: Doubles
    least: Doubles
    """A lower bound of ‖u‖² on the cell."""

    @classmethod
    def of(cls, cells: Cells, size: int) -> Expansion:
        radius, moduli = cells.radius, np.abs(cells.centres)
        powers, k = _powers(cells.centres, size), np.arange(size, dtype=float)
        terms = np.zeros((3, len(cells), size), powers.dtype)
        terms[0], terms[1, :, 1:] = powers, powers[:, :-1] * (k[1:] * radius)
        terms[2, :, 2:] = powers[:, :-2] * (k * (k - 1) / 2 * radius**2)[2:]
        terms[:, cells.is_reversed] = terms[:, cells.is_reversed, ::-1]
        distinct, index = np.unique(moduli, return_inverse=True)
        outer = _powers(((distinct + radius) * SLACK) ** 2, size)[:, : max(size - 3, 0)]
        tail = np.sqrt(outer @ ((k * (k - 1) * (k - 2) / 6) ** 2)[3:]) * radius**3 * SLACK
        least = _powers(np.maximum(distinct / SLACK - radius, 0) ** 2, size).sum(axis=1) / SLACK
        return cls(terms, _lengths(terms), tail[index] + TINY, least[index])

    def __getitem__(self, chosen: Doubles) -> Expansion:
        return Expansion(
            self.terms[:, chosen], self.lengths[:, chosen], self.tail[chosen], self.least[chosen]
        )


def _powers(points: Doubles, size: int) -> Doubles:
    table = np.empty((len(points), size), points.dtype)
    table[:, 0], table[:, 1:] = 1, points[:, None]
    return np.cumprod(table, axis=1, out=table)


def _lengths(terms: Doubles) -> Doubles:
    parts = np.ascontiguousarray(terms).view(float)
    return np.sqrt(np.einsum("...k,...k->...", parts, parts)) * SLACK + TINY


@dataclass(frozen=True)
class Barrier:
    """-f(centre + radius·t), scaled, is at least value + 2·Re(gradient·t) - loss. Positive means missed."""

    value: Doubles
    gradient: Doubles
    loss: Doubles
    is_missed: Doubles


class CellTests:
    def __init__(self, spectrum: Spectrum, second: arb, spread: arb) -> None:
        self.size, self._coordinates = spectrum.gram.size, spectrum.vectors.conj()
        self.values = np.array([float((value - second) / spread) for value in spectrum.values])
        self.error = float((spectrum.error / spread).upper()) + LEAST_EXCESS
        self._blur = spectrum.deviation + 2 * rounding(self.size) * self.size**0.5
        """Bounds the error of all coordinates of a vector of powers, over its length."""

    def _distances(self, excess: float) -> Doubles:
        distances = np.abs(self.values - (excess + 2 * self.error) * SLACK)
        if not self.values[0] > (excess + 2 * self.error) * SLACK > self.values[1] + self.error / 2:
            raise Inconclusive(TOO_NEAR)
        return distances

    def _uncertainty(self, expansion: Expansion) -> Doubles:
        return expansion.tail + self._blur * expansion.lengths.sum(axis=0)

    def first_test(self, expansion: Expansion, excess: float) -> tuple[Doubles, Doubles]:
        """Use p₀ alone, as Σ |p_k|² = ‖u‖². Return where the threshold is missed, and |p₀|/‖u‖."""
        distances, top = self._distances(excess), np.abs(expansion.terms @ self._coordinates[:, 0])
        most = top.sum(axis=0) + self._uncertainty(expansion)
        is_missed = most**2 * (1 + distances[-1] / distances[0]) * SLACK < expansion.least
        return is_missed, top[0] / expansion.lengths[0]

    def rotated(self, terms: Doubles) -> Doubles:
        flat = terms.reshape(-1, self.size)
        return np.asarray(flat @ self._coordinates).reshape(terms.shape)

    def barrier(self, expansion: Expansion, excess: float) -> Barrier:
        weights, p = self._distances(excess) ** -0.5, self.rotated(expansion.terms)
        weights, blur = weights / weights.max(), self._uncertainty(expansion)
        moduli = np.abs(p)
        change = (moduli[1] + moduli[2] + blur[:, None]) * SLACK
        least = np.maximum(moduli[0] / SLACK - change, 0)[:, 1:] ** 2 @ weights[1:] ** 2
        is_missed = ((moduli[0, :, 0] + change[:, 0]) * weights[0]) ** 2 * SLACK + TINY**2 < least

        q = p * weights
        n0, n1, n2 = _lengths(q)
        signed = np.conj(q[:2])
        signed[:, :, 0] *= -1
        value, gradient, square = np.einsum("ck,ock->oc", signed[0], q)
        mixed, total = np.einsum("ck,ck->c", signed[1], q[1]).real, n0 + n1 + n2
        loss = np.maximum(2 * np.abs(square) - mixed, 0) + (2 * n1 + n2) * n2 + (2 * total + blur) * blur
        loss = loss * SLACK + 4 * rounding(self.size) * total**2
        is_missed |= value.real > (2 * np.abs(gradient) + loss) * SLACK
        return Barrier(value.real / total**2, gradient / total**2, loss / total**2, is_missed)

    def excesses(self, cells: Cells) -> Doubles:
        """Estimate the least excess that each centre reaches, by bisecting its logarithm."""
        powers = _powers(cells.centres, self.size)
        powers[cells.is_reversed] = powers[cells.is_reversed, ::-1]
        squares = np.abs(self.rotated(powers)) ** 2
        width = -np.log2(self.error)
        low = np.full(len(cells), -width)
        for _ in range(7):  # Sixteen parts at a time.
            width /= 16
            trials = np.exp2(low[:, None] + width * np.arange(1, 16)) + max(self.values[1], 0)
            values = (1 / (self.values - trials[:, :, None])) @ squares[:, :, None]
            low += width * (values[:, :, 0] < 0).sum(axis=1)
        return np.asarray(np.exp2(low + width))

    def weighted_lengths(self, is_reversed: bool, centre: complex, radius: float, excess: float) -> Doubles:
        """Bound three Taylor terms of u on a disc, and all the rest, in the norm with the weights 1/d_k."""
        powers, outer = (
            _powers(np.array([z]), self.size)[0] for z in (centre, (abs(centre) + radius) * SLACK)
        )
        terms, factors = np.zeros((LOCAL_ORDER + 1, self.size), complex), np.ones(self.size)
        for k in range(min(LOCAL_ORDER + 1, self.size)):
            terms[k, k:] = factors[k:] * (outer if k == LOCAL_ORDER else powers)[: self.size - k]
            factors = factors * ((np.arange(self.size) - k) * radius / (k + 1))
        weights, lengths = self._distances(excess) ** -0.5, _lengths(terms)
        found = _lengths(self.rotated(terms[:-1, :: -1 if is_reversed else 1]) * weights)
        found += 4 * weights.max() * self._blur * lengths[:-1]
        return np.append(found[:3], found[3:].sum() + weights.max() * lengths[-1]) * SLACK**2


def is_missed_by_both(first: Barrier, second: Barrier) -> Doubles:
    """Close cells where the branches cross, by the mean of two barriers that has the least gradient."""
    difference = first.gradient - second.gradient
    weight = np.clip(-(second.gradient * difference.conj()).real / (np.abs(difference) ** 2 + TINY), 0, 1)
    value = weight * (first.value - first.loss) + (1 - weight) * (second.value - second.loss)
    return np.asarray(value > 2 * np.abs(second.gradient + weight * difference) + ldexp(1, -46))
