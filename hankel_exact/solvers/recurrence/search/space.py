"""Coordinates for the recurrences, in which their equation errors are nearly orthonormal."""

from __future__ import annotations

from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, arb

from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.recurrence.means import Means
from hankel_exact.solvers.recurrence.recurrences import (
    Array,
    each,
    equation_errors,
    exactly,
    exponent_of,
    to_doubles,
    to_whole,
)

GUARD_BITS = 96
MAX_SLACK_BITS = 200
"""In doubles a lighter weight is counted as this light. That proposes well, but proves nothing."""


class Space:
    """The point t stands for the recurrence t·basis, whose free factor is t·factors.

    `basis`, `errors` and `slack` are doubles, scaled so that a distance of 1 is `unit` in truth.
    """

    def __init__(self, means: Means, rank: int, extra_bits: int = 0, fill: Array | None = None) -> None:
        """`fill` is a sequence whose terms stand in for the gaps."""
        self.means, self.rank, self.order = means, rank, rank + means.problem.model.offset
        self.bits = GUARD_BITS + sum(means.weights).bit_length() + extra_bits
        with working_precision(self.bits + means.height + 32):
            self.y = means.balls()
            self.y[means.gaps] = _neighbours(means, self.y) if fill is None else fill[means.gaps]
            self.values = to_whole(self.y, self.bits)
        with exactly():
            self.rows = self._whitened_rows()
            turned = [self.rows[1:] * acb(0, 1)] if means.is_complex else []
            self.factors = np.concatenate([self.rows, *turned])
            basis = means.recurrence(self.factors)
            errors = equation_errors(basis, self.values)
            self.basis_bits, error_bits = exponent_of(basis), exponent_of(errors)
            self.basis, self.errors = to_doubles(basis, self.basis_bits), to_doubles(errors, error_bits)
        half = (means.heaviest.bit_length() + 1) // 2
        least = max(1, 4**half >> MAX_SLACK_BITS)
        self.slack = np.array([4**half / max(w, least) if w else 0.0 for w in means.weights])
        self.can_prove = means.lightest >= least
        self.unit = Fraction(2) ** (error_bits - self.basis_bits - self.bits + half)
        self.drift = Fraction(2) ** (2 + sum(means.weights).bit_length() // 2 - self.bits)
        """A bound on the distance from y to the rounded values."""
        self.size = len(self.factors)

    def _whitened_rows(self) -> Array:
        """Each pass takes eight digits off the condition, with exact errors, so exact data do no harm."""
        means, count = self.means, self.rank + 1
        rows = np.array([means.numbers(row, [0] * count) for row in np.eye(count, dtype=int).tolist()])
        starts = means.whole_windows(self.order + 1)
        for done in range(3 + (means.height + self.bits - GUARD_BITS) // 20):
            errors = equation_errors(means.recurrence(rows), self.values)
            errors = errors[:, starts] if len(starts) > count else errors
            padded = np.pad(to_doubles(errors, exponent_of(errors)), ((0, 0), (0, count)))
            left, sizes, _ = np.linalg.svd(padded, full_matrices=False)
            if not sizes[0] or (done and sizes[0] < 1.5 * sizes[-1]):
                break
            change = (left / np.maximum(sizes / sizes[0], 1e-8)).conj().T
            rows = to_whole(change if done else change[::-1], 12) @ rows
            rows = rows[np.argsort([-exponent_of(row) for row in rows], kind="stable")]
        if means.is_complex:  # The first coordinate is made real, so no symmetry may make it vanish.
            rows = (
                64 * rows
                + np.array([acb(j % 7, 5 * j % 11 - 5) * (j > 0) for j in range(count)])[:, None] * rows[0]
            )
        return rows

    def coordinates(self, factor: Array) -> Array:
        """Return balls about a point whose free factor is a multiple of this one."""
        solved = acb_mat(self.rows.T.tolist()).solve(acb_mat([[x] for x in factor]), nonstop=True)
        place = np.array(solved.entries(), dtype=object)
        if not self.means.is_complex:
            return each(lambda z: z.real, place)
        place = place[1:] / place[0]
        return np.array([arb(1), *(z.real for z in place), *(z.imag for z in place)], dtype=object)

    def point_of(self, factor: Array) -> Array:
        """Return the unit point in doubles, or zeros."""
        with working_precision(128 + 2 * self.size * self.basis_bits):
            place = each(lambda x: x.mid(), self.coordinates(factor))
            if not all(x.is_finite() for x in place):
                return np.zeros(self.size)
            point = to_doubles(place, exponent_of(place))
        return point / (np.linalg.norm(point) or 1)


def _neighbours(means: Means, y: Array) -> list[arb | acb]:
    """Return for each gap the last sample before it."""
    known = np.maximum.accumulate([k if weight else 0 for k, weight in enumerate(means.weights)])
    return list(y[known[means.gaps]])
