"""Slow, plain second opinions in doubles, which share no code with the solvers."""

import json

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from proofs_checks.certificate import verify


def _unit_rows(size, x, is_reversed):
    rows = np.vander(np.atleast_1d(x), size, increasing=not is_reversed)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def spectral_errors(matrix, x, is_reversed):
    """The least error at each x, by Parrott's formula."""
    u, v = (_unit_rows(size, x, is_reversed) for size in matrix.shape)
    left = matrix - u[:, :, None] * (u.conj() @ matrix)[:, None, :]
    right = matrix - (v.conj() @ matrix.T)[:, :, None] * v[:, None, :]
    return np.maximum(*(np.linalg.norm(side, 2, axis=(1, 2)) for side in (left, right)))


def frobenius_errors(matrix, weights, x, is_reversed, is_real=False):
    powers = np.add.outer(*map(np.arange, matrix.shape))
    basis = np.atleast_1d(x)[:, None, None] ** (powers.max() - powers if is_reversed else powers)
    size = (weights * abs(basis) ** 2).sum(axis=(1, 2))
    amplitude = (weights * matrix * basis.conj()).sum(axis=(1, 2)) / np.where(size > 0, size, 1)
    amplitude = amplitude.real if is_real else amplitude
    return np.sqrt((weights * abs(matrix - amplitude[:, None, None] * basis) ** 2).sum(axis=(1, 2)))


def least_on_line(errors):
    """Scan both charts densely, then search locally from the best point of each."""
    grid, found = np.linspace(-1, 1, 801), []
    for is_reversed in (False, True):
        values = errors(grid, is_reversed)
        start = grid[values.argmin()]
        local = minimize_scalar(
            lambda x, flip=is_reversed: errors(x, flip)[0],
            bounds=(start - 0.0025, start + 0.0025),
            options={"xatol": 1e-12},
        )
        found += [values.min(), local.fun]
    return min(found)


def least_on_plane(errors):
    grid, found = np.outer(np.linspace(0, 1, 25), np.exp(2j * np.pi * np.arange(96) / 96)).ravel(), []
    for is_reversed in (False, True):
        values = errors(grid, is_reversed)
        start = grid[values.argmin()]
        local = minimize(
            lambda x, flip=is_reversed: errors(complex(*x), flip)[0], [start.real, start.imag], method="BFGS"
        )
        found += [values.min(), local.fun]
    return min(found)


def check_certificate(result):
    """The stored certificate is accepted, and its claim holds the result's bounds."""
    proved = verify(json.loads(json.dumps(result.certificate())))
    assert proved.lower <= result.error.lower <= result.error.upper <= proved.upper
    if result.status != "incomplete" and result.error.upper > 0:
        assert proved.upper - proved.lower <= proved.upper / 10**result.digits
    return proved
