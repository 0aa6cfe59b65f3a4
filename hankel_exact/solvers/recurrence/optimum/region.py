"""The last digits: about a strict minimum, a polynomial stays below the squared distance."""

from __future__ import annotations

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations_with_replacement
from math import factorial, prod
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpz_mat

from hankel_exact.numbers.balls import bounds, power_of_two, real_ball
from hankel_exact.numbers.decimals import fraction_text
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.recurrence.optimum.newton import Fit, lost_bits
from hankel_exact.solvers.recurrence.recurrences import (
    Array,
    conjugate,
    convolve,
    exactly,
    exponent_of,
    field_balls,
    flattened,
    mean_balls,
    recurrence_of,
    to_integer_balls,
    to_integers,
    to_texts,
)

Monomial = tuple[int, ...]
RADIUS_BITS = 60
INSIDE = 0.999
"""Cells keep this far inside a region, so that they also lie in one that is computed to more digits."""


class Region:
    """The multiples of frame[0] + Σ δ_j·frame[j] with |δ| ≤ 1. On it the squared distance is ≥ `least`."""

    def __init__(self, fit: Fit, radius: int | None = None) -> None:
        if fit.expansion is None:
            raise Inconclusive("the minimum is not strict")
        self.fit, space = fit, fit.space
        with working_precision(fit.precision):
            hessian = (fit.expansion.hessian / real_ball(2 * fit.upper)).astype(float)
            change = np.frompyfunc(arb, 1, 1)(np.linalg.inv(np.linalg.cholesky(hessian)))
            frame = np.concatenate([[fit.point], to_integer_balls(change @ fit.directions)])
            slopes = change @ fit.expansion.multiplier_slopes
            with exactly():
                p = recurrence_of(space.data, frame @ space.characteristics)
            self._shift, terms = _multiplier(fit, p, conjugate(np.concatenate([[fit.multiplier], slopes])))
            polynomial = _minorant(fit, p, terms, self._shift)
            self._bound(polynomial, radius)
        with exactly():
            sizes = [1 << RADIUS_BITS, self.radius]
            self.frame = np.array([row * sizes[j > 0] for j, row in enumerate(frame)])
            self._terms = {
                key: v * sizes[0] ** (2 - len(key)) * sizes[1] ** len(key) for key, v in terms.items()
            }
            self.characteristics = self.frame @ space.characteristics
        inverse = fmpz_mat(to_integers(self.frame)).inv().numer_denom()[0].tolist()
        self._inverse = np.array([[int(x) for x in row] for row in inverse], dtype=object)
        self._rough_inverse = (self._inverse / abs(self._inverse).max()).astype(float)

    def _bound(self, polynomial: dict[Monomial, arb], radius: int | None) -> None:
        """Take nearly the largest radius within which the quadratic terms outweigh the higher ones."""
        squares: dict[int, arb] = defaultdict(arb)
        for monomial, coefficient in polynomial.items():
            orders = factorial(len(monomial)) // prod(map(factorial, Counter(monomial).values()))
            squares[len(monomial)] += coefficient * coefficient / orders
        norms = {degree: square.abs_upper().sqrt() for degree, square in squares.items()}
        variables = range(1, self.fit.space.size)
        gershgorin = min(
            (
                polynomial[j, j]
                - sum(abs(polynomial[min(j, k), max(j, k)]) for k in variables if k != j) / arb(2)
            ).lower()
            for j in variables
        )
        for self.radius in [radius] if radius else (int(2 ** (RADIUS_BITS + 2 - k / 8)) for k in range(400)):
            size = self.radius * power_of_two(-RADIUS_BITS)
            quadratic = gershgorin - sum(
                norm * size ** (degree - 2) for degree, norm in norms.items() if degree > 2
            )
            if quadratic > gershgorin / 16 > 0:
                self._linear, self._quadratic = norms[1] * size, quadratic * size * size
                self.least = bounds(polynomial[()] - self._linear * self._linear / (4 * self._quadratic))[0]
                return
        raise Inconclusive("the minimum is too flat")

    def holds(self, cells: Array) -> Array:
        """Say which cells are proved to lie inside."""
        coordinates, doubt = (
            cells @ self._rough_inverse,
            1e-13 * (abs(cells) @ abs(self._rough_inverse)) + 1e-300,
        )
        along, across = coordinates[..., 0], np.hypot.reduce((abs(coordinates) + doubt)[..., 1:], axis=-1)
        is_near = INSIDE * (abs(along) - doubt[..., 0]) > across
        inside: Array = (is_near & (np.sign(along) == np.sign(along[..., :1]))).all(axis=-1)
        return inside

    def contains(self, characteristic: Array) -> bool:
        """Decide positively for a characteristic polynomial in balls."""
        with working_precision(self.fit.precision + 2 * self.fit.space.size * self.fit.space.basis_bits):
            along, *across = self.fit.space.coordinates(characteristic) @ self._inverse
            return bool(along * along > sum(x * x for x in across))

    def sublevel_radius(self, threshold: Fraction) -> arb:
        """Bound |δ| where the squared distance is at most the threshold."""
        return (
            self._linear / (2 * self._quadratic)
            + (real_ball(max(threshold - self.least, Fraction(0))) / self._quadratic).sqrt()
        ).upper()

    def characteristic_balls(self) -> Array:
        """Enclose the characteristic polynomial of every minimum in the region."""
        with working_precision(self.fit.precision):
            ball = arb(0, self.sublevel_radius(self.fit.upper))
            return np.asarray(self.characteristics[0] + (self.characteristics[1:] * ball).sum(axis=0))

    def has_one_minimum(self) -> bool:
        """Two minima this near would need a larger third derivative than Cauchy's estimate allows."""
        data, order = self.fit.space.data, self.fit.space.order
        with working_precision(self.fit.precision):
            p, spread = abs(recurrence_of(data, self.characteristics)), self.sublevel_radius(self.fit.upper)
            centre, count = p[0] - p[1:].sum(axis=0) * 11 * spread, data.length - order
            least = arb(max(x.lower() for x in centre))
            for gap in data.gaps:
                least = least.min(
                    max(centre[max(gap - count + 1, 0) : gap + 1], key=lambda x: x.lower()).lower()
                )
            ratio = 2 * p[0].sum() / least
            stretch = (arb(data.heaviest) / data.lightest * (1 + 2 * ratio * ratio)).sqrt()
            inverse = arb(data.length).sqrt() * (2 * data.length) ** order / max(x.lower() for x in centre)
            radius = 1 / (20 * stretch * inverse * p[1:].sum())
            y = mean_balls(data)
            third = 18 * data.heaviest * (y @ conjugate(y)).real * (2 / radius) ** 3
            return bool(
                least > 0 and 22 * spread < radius.min(arb(1)) and 5 * third * spread < self._quadratic
            )

    def to_dict(self, bits: int, discs: list[int]) -> dict[str, Any]:
        return {
            "frame": to_texts(self.frame),
            "multiplier": [
                {"monomial": list(map(str, key)), "vector": to_texts(v)} for key, v in self._terms.items()
            ],
            "scale": fraction_text(Fraction(2) ** -(self._shift + 3 * RADIUS_BITS)),
            "bits": str(bits),
            "discs": list(map(str, discs)),
        }


def _multiplier(fit: Fit, p: Array, tangent: Array) -> tuple[int, dict[Monomial, Array]]:
    """Return s and integer terms of 2^s·λ(δ) that start as the tangent, and make p∗λ vanish at each gap."""
    data, order, count = fit.space.data, fit.space.order, tangent.shape[1]
    if data.lone_gaps(order) != data.gaps:
        raise Inconclusive("two gaps are too near")
    shift = (
        fit.bits + lost_bits(fit.space) - exponent_of(tangent[0]) + 2 * exponent_of(p[0]) * bool(data.gaps)
    )
    keys: list[Monomial] = [(j,) * (j > 0) for j in range(len(p))]
    terms: dict[Monomial, Array] = defaultdict(lambda: field_balls(data, [0] * count, [0] * count))
    terms.update(zip(keys, to_integer_balls(tangent, shift), strict=True))
    for gap in data.gaps:  # There λ becomes (a·p)·λ - (λ·p)·a, whose product with p is 0.
        window = np.arange(max(gap - order, 0), min(gap + 1, count))
        taps = p[:, gap - window]
        with exactly():
            a = conjugate(taps[0])
            along = taps @ a
        if not along[0].real > 0:
            raise Inconclusive("the recurrence says nothing of a gap")
        near = tangent[:, window] / along[0]
        near[1:] -= np.outer(along[1:] / along[0], near[0])
        near = to_integer_balls(near, shift)
        with exactly():
            for key in keys:
                terms[key][window] *= 0
            for i, j in np.ndindex(len(p), len(p)):
                terms[tuple(sorted(keys[i] + keys[j]))][window] += near[j] * along[i] - a * (
                    near[j] @ taps[i]
                )
    return shift, dict(terms)


def _minorant(fit: Fit, p: Array, terms: dict[Monomial, Array], shift: int) -> dict[Monomial, arb]:
    """Return 2·Re Σ n·y - Σ |n|²/w for n = p∗λ."""
    data = fit.space.data
    normals: dict[Monomial, Array] = {}
    with exactly():
        for j, row in enumerate(p):
            for monomial, vector in terms.items():
                key, term = tuple(sorted(monomial + (j,) * (j > 0))), convolve(row, vector)
                normals[key] = normals[key] + term if key in normals else term
    rows = flattened(np.array(list(normals.values())))
    weights = np.repeat(np.array(data.weights, dtype=object), data.parts)
    if not all(x.is_zero() for x in rows[:, weights == 0].flat):
        raise Inconclusive("the multiplier does not vanish at a gap")
    matrix, unit = arb_mat(rows.tolist()), power_of_two(-shift)
    gains = matrix * arb_mat([[x] for x in flattened(conjugate(mean_balls(data)))])
    gram = matrix * arb_mat((rows / np.maximum(weights, 1)).T.tolist())
    polynomial: dict[Monomial, arb] = defaultdict(arb)
    for (j, first), (k, second) in combinations_with_replacement(enumerate(normals), 2):
        polynomial[tuple(sorted(first + second))] -= gram[j, k] * unit * unit * (1 if j == k else 2)
    for j, monomial in enumerate(normals):
        polynomial[monomial] += 2 * unit * gains[j, 0]
    return polynomial
