"""Coordinates for the recurrences, in which their equation errors are nearly orthonormal."""

from __future__ import annotations

from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, arb

from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.reduction import Reduction
from hankel_exact.solvers.core.budget import Budget, now
from hankel_exact.solvers.recurrence.recurrences import (
    Array,
    equation_errors,
    exactly,
    exponent_of,
    field_balls,
    mean_balls,
    midpoints,
    real_part,
    recurrence_of,
    to_doubles,
    to_integer_balls,
)

GUARD_BITS = 96
MAX_CORNERS = 10
"""Of a cell, and so the most coordinates that a proof may have."""
MAX_SLACK_BITS = 200
"""In doubles a lighter weight is counted as this light. That proposes well, but proves nothing."""


class Space:
    """The point t stands for the recurrence t·basis, whose characteristic polynomial is t·characteristics.

    `basis`, `errors` and `slack` are doubles, scaled so that a distance of 1 is `unit` in truth.
    """

    def __init__(
        self, data: Reduction, rank: int, budget: Budget, extra_bits: int = 0, fill: Array | None = None
    ) -> None:
        """`fill` is a sequence whose terms stand in for the gaps."""
        start = now()
        self.data, self.rank, self.order = data, rank, rank + data.model.offset
        self.bits = GUARD_BITS + sum(data.weights).bit_length() + extra_bits
        with working_precision(self.bits + data.height + 32):
            self.y = mean_balls(data)
            self.y[data.gaps] = _neighbours(data, self.y) if fill is None else fill[data.gaps]
            self.values = to_integer_balls(self.y, self.bits)
        with exactly():
            self.rows = self._whitened_rows(budget)
            turned = [self.rows[1:] * acb(0, 1)] if data.is_complex else []
            self.characteristics = np.concatenate([self.rows, *turned])
            basis = recurrence_of(data, self.characteristics)
            errors = equation_errors(basis, self.values)
            self.basis_bits, error_bits = exponent_of(basis), exponent_of(errors)
            self.basis, self.errors = to_doubles(basis, self.basis_bits), to_doubles(errors, error_bits)
        half = (data.heaviest.bit_length() + 1) // 2
        least = max(1, 4**half >> MAX_SLACK_BITS)
        self.slack = np.array([4**half / max(w, least) if w else 0.0 for w in data.weights])
        self.can_prove = data.lightest >= least
        self.unit = Fraction(2) ** (error_bits - self.basis_bits - self.bits + half)
        self.drift = Fraction(2) ** (2 + sum(data.weights).bit_length() // 2 - self.bits)
        """A bound on the distance from y to the rounded values."""
        self.size = len(self.characteristics)
        self.pace = now() - start
        """Seconds that this took. Every later step in balls takes a few times as long."""

    def _whitened_rows(self, budget: Budget) -> Array:
        """Each pass takes eight digits off the condition, with exact errors, so exact data do no harm."""
        data, count = self.data, self.rank + 1
        rows = np.array([field_balls(data, row, [0] * count) for row in np.eye(count, dtype=int).tolist()])
        starts = data.full_windows(self.order + 1)
        for done in range(3 + (data.height + self.bits - GUARD_BITS) // 20):
            budget.tick()
            errors = equation_errors(recurrence_of(data, rows), self.values)
            errors = errors[:, starts] if len(starts) > count else errors
            padded = np.pad(to_doubles(errors, exponent_of(errors)), ((0, 0), (0, count)))
            left, sizes, _ = np.linalg.svd(padded, full_matrices=False)
            if not sizes[0] or (done and sizes[0] < 1.5 * sizes[-1]):
                break
            change = (left / np.maximum(sizes / sizes[0], 1e-8)).conj().T
            rows = to_integer_balls(change if done else change[::-1], 12) @ rows
            rows = rows[np.argsort([-exponent_of(row) for row in rows], kind="stable")]
        if data.is_complex:  # The first coordinate is made real, so no symmetry may make it vanish.
            rows = (
                64 * rows
                + np.array([acb(j % 7, 5 * j % 11 - 5) * (j > 0) for j in range(count)])[:, None] * rows[0]
            )
        return rows

    def coordinates(self, characteristic: Array) -> Array:
        """Return balls about a point whose characteristic polynomial is a multiple of this one."""
        solved = acb_mat(self.rows.T.tolist()).solve(acb_mat([[x] for x in characteristic]), nonstop=True)
        point = np.array(solved.entries(), dtype=object)
        if not self.data.is_complex:
            return real_part(point)
        point = point[1:] / point[0]
        return np.array([arb(1), *(z.real for z in point), *(z.imag for z in point)], dtype=object)

    def point_of(self, characteristic: Array) -> Array:
        """Return the unit point in doubles, or zeros."""
        with working_precision(128 + 2 * self.size * self.basis_bits):
            point = midpoints(self.coordinates(characteristic))
            if not all(x.is_finite() for x in point):
                return np.zeros(self.size)
            point = to_doubles(point, exponent_of(point))
        return point / (np.linalg.norm(point) or 1)


def _neighbours(data: Reduction, y: Array) -> list[arb | acb]:
    """Return for each gap the last sample before it."""
    known = np.maximum.accumulate([k if weight else 0 for k, weight in enumerate(data.weights)])
    return list(y[known[data.gaps]])
