"""A lower bound without a search: the windows of a recurrent sequence span few dimensions."""

from fractions import Fraction

import numpy as np
from flint import arb, fmpz_mat

from hankel_exact.numbers.balls import bounds, real_ball
from hankel_exact.numbers.decimals import integer_text
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.reduction import Reduction
from hankel_exact.solvers.core.outcome import Data
from hankel_exact.solvers.recurrence.recurrences import Array

USUAL_SIDE = 48
MAX_SIDE = 200
NO_BOUND: tuple[Fraction, Data] = Fraction(0), {"method": "means"}
MARGIN = 1e-13
"""For the rounding of eigenvalues, relative to the trace and for each row."""


def window_bound(data: Reduction, upper: Fraction) -> tuple[Fraction, Data]:
    """Return a lower bound on the squared distance, and its proof. `upper` sets the precision."""
    parts = data.parts
    held = parts * (data.model.rank + data.model.offset)
    longest = min(data.longest_run, (data.length + 1) // 2)
    if not data.problem.is_series:
        longest = min(longest, *data.problem.shape)
    side = parts * min(min(max(USUAL_SIDE, 2 * held), MAX_SIDE) // parts, longest)
    if side <= held or not upper:
        return NO_BOUND
    bits = max(24, 24 + (sum(data.weights) // upper).bit_length() // 2)
    starts = np.array(data.full_windows(side // parts))
    gram = _gram(data, bits, starts, side)
    uses = np.zeros(data.length, int)
    for shift in range(side // parts):
        uses[starts + shift] += parts

    # With threshold·I + V·Vᵀ above the Gram matrix, any d directions hold d·threshold + |V|² at most.
    half = int(gram.trace()).bit_length() // 2
    sizes, axes = np.linalg.eigh((gram / 4**half).astype(float))
    cut = max(sizes[-held - 1], 0)
    vectors = _integers(axes[:, -held:] * np.sqrt(np.maximum(sizes[-held:] - cut, 0)), half)
    threshold = int(Fraction(cut + MARGIN * side) * 4**half) + (4 * side << half)  # With V's rounding.
    rest = vectors @ vectors.T - gram + threshold * np.eye(side, dtype=object)
    missed = gram.trace() - held * threshold - (vectors * vectors).sum()
    if missed <= 0 or not _is_definite(rest, half):
        return NO_BOUND
    most = max(
        Fraction(int(count), weight) for count, weight in zip(uses, data.weights, strict=True) if count
    )
    with working_precision(128):
        root = real_ball(missed / most).sqrt() * (1 - arb(2) ** -20) - 2 * arb(sum(data.weights)).sqrt()
        lower = (max(bounds(root)[0], Fraction(0)) / 2**bits) ** 2
    texts = [list(map(integer_text, row)) for row in vectors.tolist()]
    proof = {
        "method": "windows",
        "bits": str(bits),
        "vectors": texts,
        "threshold": integer_text(threshold),
    }
    return (lower, proof) if lower else NO_BOUND


def _gram(data: Reduction, bits: int, starts: Array, side: int) -> Array:
    """Of the windows of the rounded, conjugated means, and in the complex field of i times each.

    Along a diagonal the entries are sums of the same products, over runs of windows that move by one.
    """
    real, imag = (
        np.array(
            [(sign * x << bits) // (w or 1) for x, w in zip(part, data.weights, strict=True)], dtype=object
        )
        for sign, part in ((1, data.real), (-1, data.imag))
    )
    pairs = ((real, imag), (-imag, real)) if data.is_complex else ((real,),)
    series, gram = [np.stack(pair, axis=1).ravel() for pair in pairs], np.zeros((side, side), object)
    breaks = np.flatnonzero(np.diff(starts) > 1)
    firsts, ends = starts[[0, *breaks + 1]], starts[[*breaks, -1]] + 1
    for lag in range(side):
        products = np.zeros(data.parts * (data.length + 1), object)
        products[data.parts : len(products) - lag] = sum(v[: len(v) - lag] * v[lag:] for v in series)
        sums, rows = products.reshape(-1, data.parts).cumsum(axis=0).ravel(), np.arange(side - lag)
        upper, lower = (sums[np.add.outer(data.parts * edge, rows)].sum(axis=0) for edge in (ends, firsts))
        gram[rows, rows + lag] = gram[rows + lag, rows] = upper - lower
    return gram


def _is_definite(matrix: Array, half: int) -> bool:
    """Decide positively: the matrix is L·Lᵀ, proposed in doubles, plus a diagonally dominant one."""
    try:
        rough = np.linalg.cholesky(
            (matrix / 4**half).astype(float) - MARGIN / 2 * len(matrix) * np.eye(len(matrix))
        )
    except np.linalg.LinAlgError:
        return False
    factor = fmpz_mat(_integers(rough, half + 64).tolist())
    rest = (fmpz_mat(matrix.tolist()) * 4**64 - factor * factor.transpose()).tolist()
    return all(2 * row[k] > sum(map(abs, row)) for k, row in enumerate(rest))


def _integers(values: Array, bits: int) -> Array:
    return np.array([[int(Fraction(x) * 2**bits) for x in row] for row in values], dtype=object)
