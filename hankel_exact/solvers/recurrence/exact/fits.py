"""Means that satisfy a recurrence exactly."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import numpy as np
from flint import nmod, nmod_mat

from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.result import SolutionSet
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.recurrence.exact.linear import (
    as_real,
    band,
    defects,
    exact_means,
    kernel,
    solve,
    with_offset,
)
from hankel_exact.solvers.recurrence.recurrences import Array

MAX_ORDER = 100
MAX_GAPS = 400
PRIME = 2**61 - 31
IMAGINARY_UNIT = int(nmod(-1, PRIME).sqrt())


@dataclass(frozen=True)
class ExactFit:
    """A characteristic polynomial, and a sequence with its recurrence, as rows of rational parts."""

    data: Reduction
    characteristic: Array
    sequence: Array

    @property
    def modes_needed(self) -> int:
        """A mode of power k needs those of lower power: beside an offset, and before the first weight."""
        at_ends = (
            skipped
            for skipped, tap in zip(self.data.skipped, self.characteristic[[0, -1]], strict=True)
            if not tap.any()
        )
        return len(self.characteristic) - 1 + sum(at_ends) + self.repeats_offset

    @property
    def repeats_offset(self) -> bool:
        """Whether 1 is a z of the characteristic polynomial, beside an offset."""
        return self.data.model.offset and not self.characteristic.sum(axis=0).any()

    @property
    def limits(self) -> list[str]:
        """The z that fits of the model's rank can only approach; none if this fit is attained."""
        at_ends = [not tap.any() for tap in self.characteristic[[0, -1]]]
        return [] if self.is_attained else limits_of(self.data, at_ends, self.repeats_offset)

    @property
    def is_attained(self) -> bool:
        return self.modes_needed <= self.data.model.rank

    @property
    def is_least_recurrence(self) -> bool:
        """Whether so many terms are known in a row that every other recurrence is a multiple of this."""
        problem = self.data.problem
        return (
            self.data.longest_run >= len(self.characteristic) - 1 + problem.model.rank + problem.model.offset
        )

    def solution_set(self) -> SolutionSet:
        """Classify all fits that meet the means."""
        data, rank = self.data, self.data.model.rank
        spare = rank - self.modes_needed
        if spare > 0 and any(data.skipped):
            return "continuum"
        if not self.is_least_recurrence:
            return "unresolved" if data.gaps else "continuum"
        # Two such fits differ only by modes at 0 and ∞, where there is no weight.
        has_spikes = spare > 0 or not (self.characteristic[0].any() and self.characteristic[-1].any())
        before, after = data.skipped
        depths = [min(gap + before, data.length - 1 - gap + after) for gap in data.gaps] + [0] * bool(
            before + after
        )
        return "unresolved" if has_spikes and min(depths, default=rank) < rank else "finite"


def limits_of(data: Reduction, at_ends: list[bool], repeats_offset: bool) -> list[str]:
    """Name the roots that cost more modes than one: 0 or ∞ beside a cut end, and 1 beside an offset."""
    ends = zip(("0", "infinity"), at_ends, data.skipped, strict=True)
    return [name for name, is_root, skipped in ends if is_root and skipped] + ["1"] * repeats_offset


def exact_fit(data: Reduction, budget: Budget) -> ExactFit | None:
    """Return the fit of least order that is attained, or else any. None proves nothing."""
    highest, first = min(data.model.rank, MAX_ORDER, data.length), None
    if not _may_recur(data, highest):
        return None
    y = exact_means(data)
    for order in range(highest + 1):
        if budget.is_spent:
            break
        for characteristic in _characteristics(data, y, order) if _may_recur(data, order) else ():
            sequence = _completed(data, y, with_offset(data, characteristic))
            if sequence is not None:
                fit = ExactFit(data, characteristic, sequence)
                if fit.is_attained or fit.is_least_recurrence:
                    return fit
                first = first or fit
    return first


def windows_of(data: Reduction, values: Array, order: int, most: int | None = None) -> Array:
    """Return [window, index, ...] for the windows without a gap. With an offset, of the differences."""
    starts = np.array(data.full_windows(order + 1 + data.model.offset), dtype=int)
    starts = starts if most is None else starts[:: 1 + len(starts) // most]
    indices = np.add.outer(starts, np.arange(order + 1))
    return np.asarray(values[indices + 1] - values[indices] if data.model.offset else values[indices])


def _may_recur(data: Reduction, order: int) -> bool:
    """Full rank modulo a prime is full rank."""
    if any(weight % PRIME == 0 < weight for weight in data.weights):
        return True
    inverses = {weight: pow(weight or 1, -1, PRIME) for weight in set(data.weights)}
    terms = zip(data.real, data.imag, data.weights, strict=True)
    values = np.array([(x + IMAGINARY_UNIT * y) * inverses[w] % PRIME for x, y, w in terms], dtype=np.int64)
    windows = windows_of(data, values, order, 8 * order + 200)
    return bool(nmod_mat(*windows.shape, windows.ravel().tolist(), PRIME).rank() <= order)


def _characteristics(data: Reduction, y: Array, order: int) -> Iterator[Array]:
    """Where there is a choice, a random one has no root at 0, 1 or ∞ that it need not have."""
    vectors, random = kernel(as_real(windows_of(data, y, order))), Random(order)
    for size in (1,) if len(vectors) == data.parts else (3, 10, 1000) if vectors else ():
        coefficients = [1] if size == 1 else [random.randint(1, size) for _ in vectors]
        yield (np.array(coefficients, dtype=object) @ np.array(vectors[: len(coefficients)])).reshape(
            -1, data.parts
        )


def _completed(data: Reduction, y: Array, p: Array) -> Array | None:
    """Fill the gaps so that the recurrence holds. Gaps that share no window are filled apart."""
    x, count = y.copy(), data.length - len(p) + 1
    groups = (
        np.split(data.gaps, np.flatnonzero(np.diff(data.gaps) >= len(p)) + 1)
        if data.gaps and count > 0
        else []
    )
    for gaps in groups:
        if len(gaps) > MAX_GAPS:
            return None
        rows = range(max(gaps[0] - len(p) + 1, 0), min(gaps[-1] + 1, count))
        fill = solve(
            band(p, rows, gaps.tolist()), -defects(p, y[rows.start : rows.stop + len(p) - 1]).ravel()
        )
        if fill is None:
            return None
        x[gaps] = fill.reshape(-1, data.parts)
    return None if defects(p, x).any() else x
