"""From whatever a solver returns to one of three forms: a matrix, modes, or z alone."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hankel_exact.benchmarks.data import Data
from hankel_exact.benchmarks.landscape import Array, antidiagonal_index
from hankel_exact.benchmarks.recipe import MOST_RANK
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import is_infinite, is_missing, parse_number
from hankel_exact.results.internal import timeline_of
from hankel_exact.results.result import Result


class Unusable(Exception):
    """An answer that has no error to measure. The message says why."""


@dataclass(frozen=True)
class Modes:
    """The terms amplitude·k^power·z^k. Without amplitudes, the best ones are meant."""

    z: list[complex]
    powers: list[int]
    amplitudes: list[complex] | None
    are_rates: bool = False
    """Whether `z` holds rates, for the terms amplitude·t^power·exp(rate·t)."""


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


def modes_at(z: Any, amplitudes: Any = None, powers: Any = None) -> Modes:
    """Without `powers`, a z that is repeated takes the next power, as a multiple root does."""
    points = [complex(math.inf if cmath.isinf(point) else point) for point in as_numbers(z).ravel()]
    factors = None if amplitudes is None else as_numbers(amplitudes).ravel().tolist()
    if not points or (factors is not None and len(factors) != len(points)):
        raise Unusable("it needs a z, and as many amplitudes as z or none")
    if powers is None:
        powers = [points[:index].count(point) for index, point in enumerate(points[: MOST_RANK + 1])]
        powers += [0] * (len(points) - len(powers))  # There are too many for any set.
    if not all(power in range(MOST_RANK) for power in powers):
        raise Unusable("a power is not a small integer")
    # A term with amplitude 0 is no term, whatever its z.
    kept = [index for index in range(len(points)) if factors is None or factors[index] != 0]
    if any(cmath.isnan(points[index]) for index in kept) or not all(map(cmath.isfinite, factors or [])):
        raise Unusable("z or the amplitude is not a number")
    return Modes(
        [points[index] for index in kept],
        [int(powers[index]) for index in kept],
        None if factors is None else [factors[index] for index in kept],
    )


def has_misspelt_amplitude(keys: Any) -> bool:
    """Fitting the amplitudes in place of a solver's own would flatter it."""
    return "amplitude" not in keys and any(str(key).lower().startswith("amp") for key in keys)


def _named_modes(answer: Mapping[str, Any], key: str, step: Any) -> Modes:
    """`key` is z or rate. A result at even times has a `step`, in which its powers count."""
    if answer.get(key) is None and isinstance(listed := answer.get("modes"), list):
        if not all(isinstance(mode, Mapping) and {key, "amplitude"} <= mode.keys() for mode in listed):
            raise Unusable(f"each of its modes needs {key} and amplitude")
        points, amplitudes = ([mode[name] for mode in listed] for name in (key, "amplitude"))
        modes = modes_at(points, amplitudes, [mode.get("power", 0) for mode in listed])
    else:
        given = answer.get("amplitude")
        modes = modes_at(answer[key], math.nan if "amplitude" in answer and given is None else given)
    if key == "rate" and step and modes.amplitudes:
        with np.errstate(all="ignore"):
            scaled = np.divide(modes.amplitudes, as_numbers(step).sum() ** np.array(modes.powers))
        modes = replace(modes, amplitudes=scaled.tolist())
    return replace(modes, are_rates=key == "rate")


def _from_keys(answer: Mapping[str, Any], has_real_rates: bool) -> Any:
    step = time.get("step") if isinstance(time := answer.get("time"), Mapping) else None
    if isinstance(answer.get("solutions"), list):  # From `solve --json`.
        answer = next(iter(answer["solutions"]), answer)
    if not isinstance(answer, Mapping):
        return answer
    if answer.get("status") == "zero":
        return modes_at(0, 0)
    # A result has both z and rate. Its z may underflow, and its rate says nothing of an oscillation.
    is_listed = isinstance(listed := answer.get("modes"), list)
    keys = {*answer, *(listed[0] if listed and is_listed and isinstance(listed[0], Mapping) else ())}
    key = "rate" if "rate" in keys and (has_real_rates or "z" not in keys) else "z"
    if is_listed or {key, "amplitude"} <= answer.keys():
        return _named_modes(answer, key, step)
    for name in ("matrix", "series"):
        if name in answer:
            return answer[name]
    if has_misspelt_amplitude(answer.keys()):
        raise Unusable("its amplitudes must be named amplitude")
    if key in answer:
        return _named_modes(answer, key, step)
    if not {"re", "real"} & answer.keys():
        raise Unusable("it has none of z, rate, modes, series and matrix")
    return answer


def _as_keys(answer: Any) -> dict[str, Any]:
    """Give a result, a run of Cadzow's algorithm or one of their modes the keys of its JSON."""
    found = {
        key: getattr(answer, key)
        for key in ("status", "z", "rate", "amplitude", "power")
        if hasattr(answer, key)
    }
    found["time"] = {"step": timeline_of(answer).step} if isinstance(answer, Result) else None
    return found | {"modes": list(map(_as_keys, getattr(answer, "modes", None) or ())) or None}


def form_of(answer: Any, data: Data, rank: int) -> Modes | Array:
    """Return modes, or a matrix of this shape. The rank is below both sides, so no two forms share a size."""
    if hasattr(answer, "z") and hasattr(answer, "amplitude") and not isinstance(answer, Mapping):
        answer = _as_keys(answer)
    if isinstance(answer, Mapping):
        answer = _from_keys(answer, bool(data.rates))
    if isinstance(answer, Modes):
        return answer
    values, shape, length = as_numbers(answer), data.matrix.shape, sum(data.matrix.shape) - 1
    is_vector = values.size == max(values.shape, default=1)
    if values.shape == shape:
        return values
    if is_vector and values.size == length:
        return np.asarray(values.ravel()[antidiagonal_index(shape)])
    if is_vector and 0 < values.size <= rank:
        return modes_at(values)
    if values.size == 2 or (values.ndim == 2 and len(values) == 2 and values.size <= 2 * rank):
        return modes_at(*values.reshape(2, -1))
    raise Unusable(
        f"it is {'×'.join(map(str, values.shape))}, not a {shape[0]}×{shape[1]} matrix, "
        f"a series of {length}, or {rank} z with or without amplitudes"
    )
