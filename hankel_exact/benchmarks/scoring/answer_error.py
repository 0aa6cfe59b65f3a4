"""The error of one answer. Only a matrix that has the set's rank by construction is ever measured as one."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb

from hankel_exact.benchmarks.data import Data
from hankel_exact.benchmarks.landscape import Array, antidiagonal_index, antidiagonal_sums
from hankel_exact.benchmarks.local_search import trajectory_matrix
from hankel_exact.benchmarks.scoring.answer_forms import Modes, Unusable, form_of, modes_at
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.noise import Norm
from hankel_exact.textbook.floating import unit_vector

STRUCTURE_TOLERANCE = 1e-6
"""How far, relatively, a matrix may lie from a Hankel matrix of the rank. Single precision passes."""
_NEGLIGIBLE = 1e-15
_HUGE = 1e100


class NotLowRankHankel(Unusable):
    """An answer outside the set that the optimum is taken over."""


def _bits(modes: Modes) -> int:
    """Enough for the normal equations of z that are neighbouring doubles."""
    return 100 + 120 * len(modes.z)


def _term(z: complex, power: int, length: int) -> list[Any]:
    if not z or cmath.isinf(z):
        return [acb(k == (length - 1 - power if z else power)) for k in range(length)]
    values, ratio = [acb(1)], acb(z)
    while len(values) < length:
        values.append((values[-1] * ratio).mid())
    return [value * k**power for k, value in enumerate(values)] if power else values


def _rate_term(rate: complex, power: int, times: Array) -> list[Any]:
    return [((acb(rate) * time).exp() * acb(time) ** power).mid() for time in times.tolist()]


def _best_amplitudes(terms: Any, matrix: Array) -> Any:
    sums, counts = antidiagonal_sums(matrix)
    adjoint = terms.conjugate()
    weighted = acb_mat(
        [[value * int(n) for value, n in zip(row, counts, strict=True)] for row in terms.tolist()]
    )
    gram = adjoint * weighted.transpose()
    for k in range(gram.nrows()):  # Terms that the data cannot tell apart would make it singular.
        gram[k, k] = gram[k, k] * (1 + arb(2) ** (-70 - 110 * gram.nrows())) if gram[k, k] != 0 else 1
    return gram.solve(adjoint * acb_mat([[complex(total)] for total in sums]), algorithm="approx")


def _samples(modes: Modes, matrix: Array, times: Any = None) -> tuple[Array, Array]:
    """Return the antidiagonals as the sum of two doubles, so that a small residual keeps all its digits."""
    length = sum(matrix.shape) - 1
    if not modes.z:
        return np.zeros(length), np.zeros(length)
    with working_precision(_bits(modes)):
        term = partial(_rate_term, times=times) if modes.are_rates else partial(_term, length=length)
        terms = acb_mat(list(map(term, modes.z, modes.powers)))
        given = modes.amplitudes
        amplitudes = _best_amplitudes(terms, matrix) if given is None else acb_mat([[a] for a in given])
        values = (terms.transpose() * amplitudes).entries()
        high = np.array([complex(value) for value in values])
        low = np.array([complex(value - acb(x)) for value, x in zip(values, high.tolist(), strict=True)])
    return high, low


def _spectral_samples(modes: Modes, matrix: Array) -> tuple[Array, Array]:
    """Return the best matrix for one z: the centre of Parrott's completions."""
    [z] = modes.z
    ratio, step = (z, 1) if abs(z) <= 1 else (0 if cmath.isinf(z) else 1 / z, -1)
    turned, (u, v) = matrix[::step, ::step], (unit_vector(ratio, side) for side in matrix.shape)
    row, column, corner = u.conj() @ turned, turned @ v.conj(), u.conj() @ turned @ v.conj()
    sides = turned - np.outer(u, row), turned - np.outer(column, v)
    least = max(np.linalg.norm(side, 2) for side in sides)
    left, values, right = np.linalg.svd(sides[0] - np.outer(column - corner * u, v), full_matrices=False)
    room = np.maximum(least**2 - values**2, 1e-15 * least**2 or 1)
    c = corner + ((row - corner * v) @ right.conj().T * values / room) @ (
        left.conj().T @ (column - corner * u)
    )
    high, low = _samples(Modes([complex(ratio)], [0], [complex(c * u[0] * v[0])]), matrix)
    return high[::step], low[::step]


def _is_real(modes: Modes) -> bool:
    terms = list(zip(modes.z, modes.powers, modes.amplitudes or [0j] * len(modes.z), strict=True))
    return all(terms.count((z.conjugate(), k, a.conjugate())) == terms.count((z, k, a)) for z, k, a in terms)


def _nearest_modes(matrix: Array, rank: int) -> Modes:
    """Return the z of a Hankel matrix of this rank that is close to this one, if any is."""
    sums, counts = antidiagonal_sums(matrix)
    left, values, _ = np.linalg.svd(trajectory_matrix(sums / counts), full_matrices=False)
    u = left[:, : max(1, min(rank, np.sum(values > _NEGLIGIBLE * values[0])))]
    # The shift has the eigenvalues z. Turning the sphere first keeps them all away from ∞.
    turns = [(math.cos(angle), math.sin(angle)) for angle in np.arange(rank + 1) * math.pi / (rank + 1)]
    c, s = max(turns, key=lambda turn: np.linalg.norm(turn[0] * u[:-1] + turn[1] * u[1:], -2))
    turned = np.linalg.eigvals(np.linalg.lstsq(c * u[:-1] + s * u[1:], c * u[1:] - s * u[:-1])[0])
    return modes_at([(s + c * w) / (c - s * w) if c != s * w else math.inf for w in turned.tolist()])


def _norm(residual: Array, is_missing: Array, norm: Norm) -> float:
    return float(np.linalg.norm(np.where(is_missing, 0, residual), 2 if norm == "spectral" else None))


def _nearest_samples(values: Array, problem: Array, rank: int) -> tuple[Modes, tuple[Array, Array]]:
    size, is_real = np.linalg.norm(values), not np.iscomplexobj(problem)
    if size <= _NEGLIGIBLE * _norm(problem, np.isnan(problem), "frobenius"):
        return Modes([], [], []), _samples(Modes([], [], []), problem)
    if is_real and np.linalg.norm(values.imag) > STRUCTURE_TOLERANCE * size:
        raise NotLowRankHankel("it is complex, but the set's field is real")
    nearest = values.real if is_real else values
    high, low = _samples(modes := _nearest_modes(nearest, rank), nearest)
    distance = np.linalg.norm(values - high[antidiagonal_index(problem.shape)]) / size
    if not distance <= STRUCTURE_TOLERANCE:
        raise NotLowRankHankel(f"it is off a rank-{rank} Hankel matrix by {distance:.1e} of its norm")
    return modes, (high, low)


def _in_own_terms(form: Modes | Array, data: Data) -> Modes | Array:
    """Return real rates where the problem has those, and otherwise z."""
    if not data.rates:
        if not isinstance(form, Modes) or not form.are_rates:
            return form
        step = data.step or 1
        amplitudes = form.amplitudes and [
            a * step**k for a, k in zip(form.amplitudes, form.powers, strict=True)
        ]
        return Modes(np.exp(np.array(form.z) * step).tolist(), form.powers, amplitudes)
    if not isinstance(form, Modes):
        raise Unusable('a curve cannot be told to have real rates; return {"rate": ..., "amplitude": ...}')
    if not form.are_rates and not all(z.real > 0 for z in form.z):
        raise NotLowRankHankel('a z is not positive; rates must be named, as in {"rate": ...}')
    rates = form.z if form.are_rates else list(map(cmath.log, form.z))
    if not all(map(cmath.isfinite, rates)):
        raise Unusable("a rate is infinite")
    if any(number.imag for number in (*rates, *(form.amplitudes or ()))):
        raise NotLowRankHankel("a rate or an amplitude is not real")
    if data.rates == "decaying" and any(rate.real > 0 for rate in rates):
        raise NotLowRankHankel("a rate is positive, but the set's rates are decaying")
    return replace(form, z=rates, are_rates=True)


def error_of(answer: Any, data: Data, norm: Norm, rank: int = 1) -> tuple[float, list[complex]]:
    """Return an answer's error, never below the optimum by more than the last rounding, and its z or rates.

    A matrix in doubles is seldom exactly Hankel of low rank, and the slack could buy it a lower error.
    So it is charged its own error or that of the true one beside it, whichever is larger.
    """
    problem, found = data.matrix, None
    index, missing = antidiagonal_index(problem.shape), np.isnan(problem)
    with np.errstate(all="ignore"):
        form = _in_own_terms(form_of(answer, data, rank), data)
        if isinstance(form, Modes):
            orders = dict(sorted(zip(form.z, form.powers, strict=True), key=lambda term: term[1]))
            if (order := max(len(form.z), len(orders) + sum(orders.values()))) > rank:
                raise NotLowRankHankel(f"its modes have the rank {order}, not {rank}")
            is_fitted = norm == "spectral" and form.amplitudes is None
            high, low = _spectral_samples(form, problem) if is_fitted else _samples(form, problem, data.times)
            found = (form, (high, low)) if np.iscomplexobj(problem) or _is_real(form) else None
            form = high[index]
        if not (abs(form) < _HUGE).all():
            raise Unusable(f"an entry is not a number, or is beyond {_HUGE}")
        own_error = _norm(problem - form, missing, norm) if found is None else 0.0
        modes, (high, low) = found or _nearest_samples(form, problem, rank)
        return max(own_error, _norm(problem - high[index] - low[index], missing, norm)), modes.z


def z_error(points: list[complex], optima: Sequence[Sequence[complex]], data: Data) -> float | None:
    """Return the Hausdorff distance from an answer's z to those of the nearest optimum.

    Between two z it is chordal, so that ∞ is a point like any other. Between two rates it is relative
    to the optimal one, or to 1/(span of the times) if that is larger.
    """

    def distance(ours: complex, best: complex) -> float:
        if data.rates and data.times is not None:
            return min(abs(ours - best) / max(abs(best), 1 / float(data.times.max())), _HUGE)
        (a, b), (c, d) = (
            (z, 1) if abs(z) <= 1 else (1, 1 / z if cmath.isfinite(z) else 0) for z in (ours, best)
        )
        return abs(a * d - b * c) / math.hypot(abs(a), abs(b)) / math.hypot(abs(c), abs(d))

    tables = [
        np.array([[distance(z, best) for best in optimum] for z in points]) for optimum in optima if points
    ]
    return min(
        (float(max(table.min(axis=0).max(), table.min(axis=1).max())) for table in tables), default=None
    )
