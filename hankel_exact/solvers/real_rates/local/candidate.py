"""From a fit that doubles propose to one that is proved to be in the model, with its loss."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from flint import arb

from hankel_exact.numbers.balls import binary_exponent, is_accurate
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.real_rates.local.descent import Descent, Fit, clipped
from hankel_exact.solvers.real_rates.local.exact import exact_fit
from hankel_exact.solvers.real_rates.local.stationary import (
    DEGENERATE,
    SPARE_BITS,
    BallFit,
    enclose,
    in_balls,
)


class Candidate(NamedTuple):
    fit: BallFit
    loss: arb
    flaw: str = ""
    """Why it is not known to be stationary, to all digits."""


def candidate_near(fit: Fit, descent: Descent, bits: int, budget: Budget) -> Candidate | None:
    """Return the stationary point near a fit, with `bits` bits of its loss; or else any fit of the model."""
    rows, flaw = descent.rows, DEGENERATE
    points, touching = np.flatnonzero(rows.is_point).tolist(), rows.is_zero_count & (fit.roots > 0)
    zeros = sorted(np.flatnonzero(touching).tolist(), key=fit.curve.__getitem__)
    for count in sorted({len(zeros), min(len(zeros), 1), min(len(zeros), 2)}, reverse=True):
        try:
            return _stationary(fit, points + zeros[:count], descent, bits, budget)
        except Inconclusive as cause:
            flaw = str(cause)
    for near, met in _plain_fits(fit, descent, points, zeros):
        with suppress(Inconclusive):
            work = _first_bits(fit, bits) * (1 if near is fit else 8)
            found = in_balls(rows, near, work, met, max(len(met) - _amplitude_count(near), 0))
            found = enclose(found, work, Budget()) if met else found
            return Candidate(found, found.loss(), flaw)
    return None


def _first_bits(fit: Fit, bits: int) -> int:
    return bits + SPARE_BITS + min(max(-math.frexp(fit.loss or 1e-40)[1], 0), 128)


def _amplitude_count(fit: Fit) -> int:
    return sum(len(part) for part in fit.amplitudes if part.any())


def _stationary(fit: Fit, met: list[int], descent: Descent, bits: int, budget: Budget) -> Candidate:
    """An exact fit with more unknowns than rows keeps some rates where they are."""
    is_nearly_exact, rows = descent.is_nearly_exact(fit), descent.rows
    most_free = max(len(rows.ticks) - _amplitude_count(fit), 0) if is_nearly_exact else len(fit.rates)
    found = in_balls(rows, fit, _first_bits(fit, bits), met, most_free)
    for work in budget.precisions(found.bits, 3):  # Doubles cannot tell how small a loss is.
        exact = exact_fit(replace(found, bits=work), budget) if is_nearly_exact else None
        found = exact or enclose(found, work, budget)
        loss = found.loss()
        if is_accurate(loss, bits) and work + binary_exponent(loss) > bits + SPARE_BITS - 4:
            return Candidate(found, loss, DEGENERATE if found.shape.has_pinned_rate else "")
    return Candidate(found, loss, "the loss is not settled to all digits")


def _plain_fits(
    fit: Fit, descent: Descent, points: list[int], zeros: list[int]
) -> Iterator[tuple[Fit, list[int]]]:
    """Yield fits to be taken with their rates as they are, each with the rows that it is to meet."""
    yield fit, points
    yield fit, points + zeros[:1]
    # Slow modes of the size of the data are least likely to fail.
    rows, count = descent.rows, len(descent.rows.root_cell)
    slow = descent.fit([clipped((j - count) / 4, *rows.bounds(j)) for j in range(count)])
    for used in range(max(len(points), 1), len(slow.groups) + 1):
        sizes = [np.full(len(g.powers), (g.sign or 1) * (k < used) / 2) for k, g in enumerate(slow.groups)]
        yield slow._replace(amplitudes=sizes, multiplier=0 * rows.y), points
