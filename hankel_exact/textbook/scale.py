"""Figures that put an error to scale, such as that of the truncated SVD. They are floating point."""

from fractions import Fraction

import numpy as np

from hankel_exact.numbers.decimals import decimal_text
from hankel_exact.problems.problem import Problem
from hankel_exact.results.answer import Answer
from hankel_exact.results.internal import problem_of
from hankel_exact.textbook.floating import Array, context, fraction, height, mp_entries, square_root

_DIGITS = 6
_RESOLUTION = 1e-8
"""Below this fraction of the matrix, doubles no longer give all the digits shown."""
_LONGEST_FULL_SVD = 400
_KRYLOV_STEPS = 24


def reference_error(answer: Answer) -> str:
    """Return, as text, the error of the truncated SVD, which no matrix with structure can beat.

    An SVD takes no weights and fits any series exactly, so for those it is the norm of the data.

    >>> import hankel_exact
    >>> reference_error(hankel_exact.approximate([[3, 0], [0, 2]]))
    '2'
    """
    problem = problem_of(answer)
    if problem.weights is not None or problem.is_series:
        return _data_norm(problem)
    return _svd_error(problem, getattr(answer, "_is_rounded", False))


def _data_norm(problem: Problem) -> str:
    """Return the weighted Frobenius norm of the data."""
    values, scale = problem.entries.scaled_doubles()
    weights, weight_scale = (
        (1.0, Fraction(1)) if problem.weights is None else problem.weights.scaled_doubles()
    )
    square = fraction(float(np.sum(weights * np.abs(values) ** 2))) * scale**2 * weight_scale
    return decimal_text(square_root(square), _DIGITS)


def _svd_error(problem: Problem, is_rounded: bool) -> str:
    if problem.model.rank >= min(problem.shape):
        return "0"
    matrix, scale = problem.entries.scaled_doubles()
    if min(matrix.shape) <= _LONGEST_FULL_SVD or problem.norm == "spectral" or problem.model.rank > 1:
        tail = np.linalg.svd(matrix, compute_uv=False)[problem.model.rank :]
        error = tail[0] if problem.norm == "spectral" else np.linalg.norm(tail)
    else:
        error = _frobenius_tail(matrix)
    resolution = _RESOLUTION * np.linalg.norm(matrix)
    if error >= resolution:
        return decimal_text(fraction(float(error)) * scale, _DIGITS)
    if is_rounded or matrix.size > 150 or (length := height(problem)) > 1000:
        return f"below {decimal_text(fraction(float(resolution)) * scale, 1, 'up')}"
    # A matrix of a higher rank has a minor of 1 at least, in integers: that bounds the tail.
    mp = context((problem.model.rank + 1) * length + 30)
    values = list(mp.svd(mp.matrix(mp_entries(mp, problem).tolist()), compute_uv=False))
    first, rest = values[0], values[problem.model.rank :]
    error = rest[0] if problem.norm == "spectral" else mp.norm(rest)
    return decimal_text(fraction(error), _DIGITS) if error > first * mp.eps * 10**10 else "0"


def _frobenius_tail(matrix: Array) -> float:
    """Find the top singular vector in a Krylov space, at the cost of a few products with vectors."""
    vector: Array = np.random.default_rng(0).normal(size=(matrix.shape[1],))
    basis = np.empty((matrix.shape[1], 0))
    for _ in range(_KRYLOV_STEPS):
        basis = np.linalg.qr(np.column_stack([basis, vector])).Q
        vector = ((matrix @ basis[:, -1]).conj() @ matrix).conj()
    top = basis @ np.linalg.svd(matrix @ basis, full_matrices=False).Vh[0].conj()
    return float(np.linalg.norm(matrix - np.outer(matrix @ top, top.conj())))
