"""A lower bound without a search: the windows of a recurrent sequence span few dimensions."""

from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, fmpz_mat

from hankel_exact.numbers.balls import bounds, real_ball
from hankel_exact.numbers.decimals import integer_text
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.reduction import Reduction

USUAL_SIDE = 48
MAX_SIDE = 200


def window_bound(data: Reduction, upper: Fraction) -> tuple[Fraction, dict[str, Any]]:
    """Return a lower bound on the squared distance, and its proof. `upper` sets the precision."""
    parts, nothing = data.parts, (Fraction(0), {"method": "means"})
    held = parts * (data.model.rank + data.model.offset)
    longest = min(data.longest_run, (data.length + 1) // 2)
    if not data.problem.is_series:
        longest = min(longest, *data.problem.shape)
    side = parts * min(min(max(USUAL_SIDE, 2 * held), MAX_SIDE) // parts, longest)
    if side <= held or not upper:
        return nothing
    bits = max(24, 24 + (sum(data.weights) // upper).bit_length() // 2)
    starts = np.array(data.full_windows(side // parts))
    gram = _gram(data, bits, np.add.outer(starts, np.arange(side // parts)))
    uses = np.zeros(data.length, int)
    for shift in range(side // parts):
        uses[starts + shift] += parts

    # With threshold·I + V·Vᵀ above the Gram matrix, any d directions hold d·threshold + |V|² at most.
    half = int(gram.trace()).bit_length() // 2
    sizes, axes = np.linalg.eigh((gram / 4**half).astype(float))
    cut = max(sizes[-held - 1], 0)
    vectors = _integers(axes[:, -held:] * np.sqrt(np.maximum(sizes[-held:] - cut, 0)), half)
    threshold = int(Fraction(cut + 1e-13 * side) * 4**half) + (4 * side << half)  # With V's rounding.
    rest = vectors @ vectors.T - gram + threshold * np.eye(side, dtype=object)
    missed = gram.trace() - held * threshold - (vectors * vectors).sum()
    if missed <= 0 or not all(fmpz_mat(rest[:k, :k].tolist()).det() > 0 for k in range(1, side + 1)):
        return nothing
    most = max(
        Fraction(int(count), weight) for count, weight in zip(uses, data.weights, strict=True) if count
    )
    with working_precision(128):
        root = real_ball(missed / most).sqrt() * (1 - arb(2) ** -20) - 2 * arb(sum(data.weights)).sqrt()
        lower = (max(bounds(root)[0], Fraction(0)) / 2**bits) ** 2
    texts = [list(map(integer_text, row)) for row in vectors.tolist()]
    return lower, {
        "method": "windows",
        "bits": str(bits),
        "vectors": texts,
        "threshold": integer_text(threshold),
    }


def _gram(data: Reduction, bits: int, indices: Any) -> Any:
    """Of the windows of the rounded, conjugated means, and in the complex field of i times each."""
    real, imag = (
        np.array(
            [(sign * x << bits) // (w or 1) for x, w in zip(part, data.weights, strict=True)], dtype=object
        )
        for sign, part in ((1, data.real), (-1, data.imag))
    )
    windows = real[indices]
    if data.is_complex:
        pairs = (real, imag), (-imag, real)
        windows = np.concatenate(
            [np.stack(pair, axis=1)[indices].reshape(len(indices), -1) for pair in pairs]
        )
    matrix = fmpz_mat(windows.tolist())
    return np.array([[int(x) for x in row] for row in (matrix.transpose() * matrix).tolist()], dtype=object)


def _integers(values: Any, bits: int) -> Any:
    return np.array([[int(Fraction(x) * 2**bits) for x in row] for row in values], dtype=object)
