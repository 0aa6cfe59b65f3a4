"""Second routes in doubles, which share nothing with the solvers: dense scans with a local polish."""

import numpy as np
from scipy.optimize import minimize

from proofs_checks.certificate import verify


def recurrence_errors(y, weights, factors, offset):
    """The least squared error for each free factor, from a null space by SVD."""
    p = np.pad(factors, ((0, 0), (1, 0))) - np.pad(factors, ((0, 0), (0, 1))) if offset else factors
    count, roots = len(y) - p.shape[1] + 1, np.sqrt(weights)
    bands = np.zeros((len(p), count, len(y)), p.dtype)
    for k in range(count):
        bands[:, k, k : k + p.shape[1]] = p
    basis = np.linalg.svd(bands)[2][:, count:].conj().swapaxes(1, 2) * roots[:, None]
    fitted = basis @ (np.linalg.pinv(basis) @ (roots * y))[..., None]
    return (abs(roots * y - fitted[..., 0]) ** 2).sum(axis=1)


def least_error(y, rank, weights=None, offset=False):
    y, weights = np.asarray(y), np.ones(len(y)) if weights is None else np.asarray(weights, float)
    kind = complex if np.iscomplexobj(y) else float
    points = np.random.default_rng(0).normal(size=(1500, (rank + 1) * (2 if kind is complex else 1)))
    starts = points[np.argsort(recurrence_errors(y, weights, points.view(kind), offset))[:4]]
    found = (
        minimize(lambda x: recurrence_errors(y, weights, x.view(kind)[None], offset)[0], x) for x in starts
    )
    return np.sqrt(min(one.fun for one in found))


def least_error_over_rates(times, y, weights, offset):
    times, y, weights = (np.asarray(part, float)[np.asarray(weights) > 0] for part in (times, y, weights))
    sizes = np.logspace(-3, 4, 2000) / np.ptp(times)
    y, best = y - offset * np.average(y, weights=weights), 0
    rates = np.concatenate([-sizes, sizes])[:, None]
    for width in (1e-2, 1e-5, 0):
        v = np.exp(rates * (times - np.where(rates > 0, times.max(), times.min())))
        v -= offset * np.average(v, axis=1, weights=weights)[:, None]
        held = (v @ (weights * y)) ** 2 / (v**2 @ weights)
        best, rates = (
            max(best, held.max()),
            rates[held.argmax()] * np.linspace(1 - width, 1 + width, 2000)[:, None],
        )
    return np.sqrt(max(weights @ y**2 - best, 0))


def assert_proved(result, data, weights=1):
    """The certificate holds and agrees, and each listed solution has the error."""
    proved = verify(result.certificate())
    assert proved.lower <= result.error.upper and result.error.lower <= proved.upper
    if result.status != "incomplete":
        assert result.error.upper - result.error.lower <= result.error.upper / 10**result.digits
    data = np.nan_to_num(np.asarray(data, complex))
    for index in range(len(result.solutions)):
        error = np.sqrt((weights * abs(data - result.matrix(index)) ** 2).sum())
        assert abs(error - float(result.error.upper)) <= 1e-9 * np.linalg.norm(np.sqrt(weights) * data)


def assert_located(result):
    """Each z of each solution lies in a disc of the digits asked for."""
    discs = verify(result.certificate(locate=True)).located
    for mode in (mode for solution in result.solutions for mode in solution.modes):
        if mode.z.is_infinite:
            assert any(centre is None for centre, _ in discs)
            continue
        x, y = mode.z.real.midpoint, mode.z.imag.midpoint
        holding = [
            size
            for centre, size in discs
            if centre and (centre[0] - x) ** 2 + (centre[1] - y) ** 2 <= size**2
        ]
        assert holding and (not (x or y) or min(holding) ** 2 <= (x * x + y * y) / 100**result.digits)
