"""Local minima in doubles, and the points from which they are sought."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.recurrence.recurrences import (
    Array,
    expand,
    exponent_of,
    to_doubles,
    to_integer_balls,
)
from hankel_exact.solvers.recurrence.search.banded import Systems
from hankel_exact.solvers.recurrence.search.space import Space

GAP_SLACK = 1e8
MAX_STEPS = 60
MAX_RESTARTS, MIN_RESTARTS, RESTART_WORK = 160, 24, 1_000_000


class RoughMinimum(NamedTuple):
    distance: float
    point: Array
    directions: Array
    """Rows across the point. A unit step along one changes the residual by about its own length."""


def _slack(space: Space) -> Array:
    """A gap weighs far less than its neighbours. Beside the lightest of all, doubles would lose the steps."""
    if not space.data.gaps:
        return space.slack
    slack, known = space.slack.copy(), np.flatnonzero(space.slack)
    after = np.searchsorted(known, space.data.gaps)
    slack[space.data.gaps] = GAP_SLACK * np.maximum(slack[known[after - 1]], slack[known[after]])
    return slack


def _systems(space: Space, points: Array, tolerance: float) -> tuple[Array, Systems]:
    right = points @ space.errors
    systems = Systems((points @ space.basis)[:, None], np.array([_slack(space)] * 2), None, right, tolerance)
    squares = np.einsum("ck,ck->c", systems.solution.conj(), right).real
    return np.where(squares >= 0, squares, np.inf), systems


def distances(space: Space, points: Array) -> Array:
    """Estimate the distance to the sequences of each recurrence."""
    return np.sqrt(_systems(space, points, 1e-4)[0])


def descend(space: Space, point: Array, budget: Budget) -> RoughMinimum:
    """Newton's method with the Hessian's eigenvalues made positive, and a line search."""
    point, slack = point / np.linalg.norm(point), _slack(space)
    directions = np.linalg.svd(point[None])[2][1:]
    [square], systems = _systems(space, point[None], 1e-9)
    for _ in range(MAX_STEPS):
        if not 0 < square < np.inf or budget.is_spent:
            break
        across = directions @ space.basis, directions @ space.errors
        local = expand(point @ space.basis, systems.solution[0], *across, slack, systems.solve)
        jacobian = np.ascontiguousarray(local.residual_slopes / np.sqrt(slack * square)).view(float)
        if not (np.isfinite(jacobian).all() and np.isfinite(local.hessian).all() and jacobian.any()):
            break
        left, sizes, _ = np.linalg.svd(np.pad(jacobian, ((0, 0), (0, space.size))), full_matrices=False)
        lengths = np.linalg.norm(left.T @ directions, axis=1)
        change = (left / np.maximum(sizes, 1e-2 * lengths)).T
        directions, gradient = change @ directions, change @ local.gradient / square
        curvatures, axes = np.linalg.eigh(change @ local.hessian @ change.T / square)
        slopes = gradient @ axes
        moves = np.clip(-slopes / np.maximum(abs(curvatures), 1e-9), -1, 1)
        if curvatures[0] < -1e-6:  # Leave a saddle, on which symmetric data would keep us.
            moves[0] = np.copysign(max(abs(moves[0]), 0.1), moves[0])
        elif -slopes @ moves < 1e-13:
            break
        step = axes @ moves @ directions
        step /= max(1.0, float(np.linalg.norm(step)))
        for _ in range(10):
            trial = (point + step) / np.linalg.norm(point + step)
            [value], found = _systems(space, trial[None], 1e-9)
            if value < square:
                break
            step /= 3
        else:
            break
        point, square, systems = trial, value, found
        directions -= np.outer(directions @ point, point)
    return RoughMinimum(float(np.sqrt(square)), point, directions)


def starts(space: Space) -> Iterator[Array]:
    """Yield Prony's recurrence, and that of the leading singular vectors of a Hankel matrix."""
    yield np.eye(space.size)[0]
    data, y = space.data, to_doubles(space.values, exponent_of(space.values))
    side = min(data.length // 2, 64 + 2 * space.rank)
    for stride in {1, max(1, data.length // (3 * side))} if side > space.rank else ():
        windows = sliding_window_view(y, (side - 1) * stride + 2)
        windows = windows[:: 1 + len(windows) // 256]
        now, after = windows[:, :-1:stride], windows[:, 1::stride]
        if data.model.offset:
            now, after = (part - part.mean(axis=1, keepdims=True) for part in (now, after))
        left, sizes, right = np.linalg.svd(now, full_matrices=False)
        left, sizes, right = (part[..., : space.rank] for part in (left, sizes, right.conj().T))
        if len(sizes) == space.rank and sizes[-1] > 1e-14 * sizes[0]:
            point = _point_with(space, np.linalg.eigvals(left.conj().T @ after @ right / sizes))
            if point.any():
                yield point


def restart(space: Space, point: Array, budget: Budget) -> RoughMinimum:
    """Return the best of many descents: in turn from random z, and from the best z with a few replaced.

    `point` is that of the incumbent, in balls.
    """
    rng, best = np.random.default_rng(0), descend(space, to_doubles(point, exponent_of(point)), budget)
    polynomials = to_doubles(space.characteristics, exponent_of(space.characteristics))
    count = np.clip(RESTART_WORK // (space.data.length * space.size**2), MIN_RESTARTS, MAX_RESTARTS)
    reached: list[float] = []
    for tried in range(count):
        is_common = 4 * sum(distance < best.distance * (1 + 1e-6) for distance in reached[::2]) > tried / 2
        if budget.is_spent or (tried >= 2 * MIN_RESTARTS and is_common):
            break
        taps = (best.point @ polynomials)[::-1]
        roots = rng.permutation(np.roots(taps * (abs(taps) > 1e-100))) if tried % 2 else np.zeros(0)
        if not space.data.is_complex:  # A z stands for its conjugate too.
            roots = roots[roots.imag >= 0]
        start = _point_with(space, _filled(space, list(roots[rng.integers(1, 3) :]), rng))
        found = descend(space, start, budget) if start.any() else best
        best = min(best, found, key=lambda one: one.distance)
        reached.append(found.distance)
    return best


def _filled(space: Space, roots: list[complex], rng: np.random.Generator) -> list[complex]:
    """Add random z, mostly of modes that last through the series."""
    is_real = not space.data.is_complex
    roots = roots + [z.conjugate() for z in roots if is_real and z.imag]
    while spare := space.rank - len(roots):
        rate = rng.normal() * 2 * space.data.length ** -rng.uniform(0.3, 1)
        z = np.exp(rate + 2j * np.pi * rng.uniform())
        is_pair = spare > 1 and rng.uniform() < 0.7
        roots += [z] if not is_real else [z, z.conjugate()] if is_pair else [np.copysign(abs(z), z.real)]
    return roots


def _point_with(space: Space, roots: ArrayLike) -> Array:
    coefficients = np.poly(roots)[::-1].astype(complex)
    return space.point_of(to_integer_balls(np.nan_to_num(coefficients), 64))
