"""The error of one answer. Only a matrix that is rank-1 Hankel by construction is ever measured as one."""

import cmath
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from flint import acb

from hankel_exact.benchmarks.landscape import Array, antidiagonal_index, antidiagonal_sums
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import is_infinite, is_missing, parse_number
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Norm

STRUCTURE_TOLERANCE = 1e-6
"""How far, relatively, a matrix may lie from a rank-1 Hankel matrix. Single precision passes."""
_NEGLIGIBLE = 1e-15
_HUGE = 1e100


class Unusable(Exception):
    """An answer that has no error to measure. The message says why."""


class NotRankOneHankel(Unusable):
    """An answer outside the set that the optimum is taken over."""


def _number(value: Any) -> complex:
    if value is None or (isinstance(value, str) and is_missing(value)):
        return complex(math.nan)
    if isinstance(value, Mapping):
        parts = [
            _number(value.get(short, value.get(long))) for short, long in (("re", "real"), ("im", "imag"))
        ]
        return complex(parts[0].real, parts[1].real)
    if isinstance(value, str):
        return complex(math.inf) if is_infinite(value) else complex(parse_number(value))
    if isinstance(value, bool):
        raise TypeError("true and false are not numbers")
    return complex(value)


def as_numbers(value: Any) -> Array:
    """Convert an array of numbers, texts or {re, im} objects, or such an object of two arrays."""
    try:
        if isinstance(value, Mapping) and value.keys() in ({"re", "im"}, {"real", "imag"}):
            imag, real = (as_numbers(value[key]).real for key in sorted(value))
            joined = np.array(real, dtype=complex)
            joined.imag = imag.reshape(real.shape)
            return joined
        if not isinstance(value, np.ndarray) or value.dtype.kind not in "iufc":
            value = value.tolist() if hasattr(value, "tolist") else value
            value = np.frompyfunc(_number, 1, 1)(np.array(value, dtype=object))
        return np.array(
            np.ma.filled(value.astype(complex), np.nan) if np.ma.isMA(value) else value, dtype=complex
        )
    except InputError as error:
        raise Unusable(str(error)) from None
    except (TypeError, ValueError, ArithmeticError, RuntimeError):
        raise Unusable("it is not an array of numbers within the range of doubles") from None


def _parameters_or_matrix(answer: Any) -> Array:
    if isinstance(answer, Mapping) and isinstance(answer.get("solutions"), list):  # From `solve --json`.
        answer = next(iter(answer["solutions"]), (0, 0) if answer.get("status") == "zero" else answer)
    if isinstance(answer, Mapping):
        if {"z", "amplitude"} <= answer.keys():
            answer = answer["z"], answer["amplitude"]
        elif "matrix" in answer:
            answer = answer["matrix"]
        elif not {"re", "real"} & answer.keys():
            raise Unusable("it has neither z and amplitude nor a matrix")
    elif hasattr(answer, "z") and hasattr(answer, "amplitude"):  # A result, or a run of Cadzow's algorithm.
        answer = (0, 0) if getattr(answer, "status", None) == "zero" else (answer.z, answer.amplitude)
    values = as_numbers(answer)
    if values.size == 2 and values.flat[1] == 0:
        return np.zeros(2, dtype=complex)  # The zero matrix, whatever z is.
    return values.ravel() if values.size == 2 else values


def _samples(z: complex, amplitude: complex, length: int) -> tuple[Array, Array]:
    """Return amplitude·z^l as the sum of two doubles, so that a small residual keeps all its digits."""
    if cmath.isinf(z):
        high, low = _samples(0, amplitude, length)
        return high[::-1], low[::-1]
    pairs = []
    with working_precision(160):
        value, ratio = acb(amplitude), acb(z)
        for _ in range(length):
            rounded = complex(value)
            pairs.append((rounded, complex(value - acb(rounded))))
            value = (value * ratio).mid()
    high, low = np.array(pairs).T
    return high, low


def _nearest_samples(matrix: Array) -> tuple[Array, Array]:
    """Return the antidiagonals of a rank-1 Hankel matrix that is close to this one, if any is."""
    sums, counts = antidiagonal_sums(matrix)
    step = -1 if abs(sums[-1]) > abs(sums[0]) else 1
    sums, counts = sums[::step], counts[::step]
    means = sums / counts
    # From the larger end, the powers of z cannot overflow.
    z = np.vdot(means[:-1], means[1:]) / (np.vdot(means[:-1], means[:-1]).real or 1)
    powers = z ** np.arange(len(sums))
    amplitude = np.vdot(powers, sums) / np.vdot(powers, counts * powers).real
    high, low = _samples(complex(z), complex(amplitude), len(sums))
    return high[::step], low[::step]


def _norm(residual: Array, is_missing: Array, norm: Norm) -> float:
    return float(np.linalg.norm(np.where(is_missing, 0, residual), 2 if norm == "spectral" else None))


def error_of(answer: Any, problem: Array, norm: Norm) -> float:
    """Return an answer's error, which is never below the optimum by more than the last rounding.

    A matrix in doubles is seldom exactly rank-1 Hankel, and the slack could buy it a lower error.
    So it is charged its own error or that of the rank-1 Hankel matrix beside it, whichever is larger.
    """
    values, index, missing = (
        _parameters_or_matrix(answer),
        antidiagonal_index(problem.shape),
        np.isnan(problem),
    )
    if values.shape not in ((2,), problem.shape):
        found = "×".join(map(str, values.shape)) or "one number"
        raise Unusable(f"it is {found}, not a {len(problem)}×{len(problem.T)} matrix or z and amplitude")
    is_real, samples = not np.iscomplexobj(problem), None
    with np.errstate(all="ignore"):
        if values.ndim == 1:
            z, amplitude = map(complex, values)
            if not cmath.isfinite(amplitude) or (cmath.isnan(z) and not cmath.isinf(z)):
                raise Unusable("z or the amplitude is not a number")
            high, low = _samples(z, amplitude, index.max() + 1)
            values, samples = high[index], None if is_real and high.imag.any() else (high, low)
        if not (abs(values) < _HUGE).all():
            raise Unusable(f"an entry is not a number, or is beyond {_HUGE}")
        own_error = 0.0
        if samples is None:
            size, own_error = np.linalg.norm(values), _norm(problem - values, missing, norm)
            is_negligible = size <= _NEGLIGIBLE * _norm(problem, missing, "frobenius")
            if is_real and not is_negligible and np.linalg.norm(values.imag) > STRUCTURE_TOLERANCE * size:
                raise NotRankOneHankel("it is complex, but the set's field is real")
            samples = _nearest_samples((values.real if is_real else values) * (not is_negligible))
            distance = np.linalg.norm(values - samples[0][index]) / size
            if not (is_negligible or distance <= STRUCTURE_TOLERANCE):
                raise NotRankOneHankel(f"it is off a rank-1 Hankel matrix by {distance:.1e} of its norm")
        return max(own_error, _norm(problem - samples[0][index] - samples[1][index], missing, norm))
