"""The arithmetic of recurrences, alike for arrays of doubles and of balls.

T is the matrix with (T·x)[k] = Σ p[i]·x[k + i], and S is diagonal with the slacks 1/weight. The nearest x
with T·x = 0 is y - S·Tᴴ·μ, where T·S·Tᴴ·μ = T·y. The multiplier λ of the cone rule is the conjugate of μ.
"""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from hankel_exact.numbers.balls import binary_exponent, power_of_two
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.reduction import Reduction

Array = NDArray[Any]


def exactly() -> AbstractContextManager[Any]:
    """Sums and products of integer balls cost by their length, not by the precision, and stay exact here."""
    return working_precision(1 << 28)


def each(function: Callable[[Any], Any], values: Array) -> Array:
    return np.asarray(np.frompyfunc(function, 1, 1)(values), dtype=object)


def is_complex(values: Array) -> bool:
    return isinstance(values.flat[0], acb | complex)


def conjugate(values: Array) -> Array:
    return values.conj() if is_complex(values) else values


def real_part(values: Array) -> Array:
    return each(lambda value: value.real, values) if values.dtype == object else values.real


def flattened(values: Array) -> Array:
    """Return real balls, with the real and imaginary parts of complex ones in turn."""
    if not is_complex(values):
        return values
    pairs = np.stack([real_part(values), each(lambda value: value.imag, values)], axis=-1)
    return pairs.reshape(*values.shape[:-1], -1)


def midpoints(values: Array) -> Array:
    return each(lambda value: value.mid(), values)


def exponent_of(values: Array) -> int:
    """Return e with every part of every midpoint below 2^e."""
    return binary_exponent(max(part.mid().abs_upper() for part in flattened(values).flat))


def to_doubles(values: Array, exponent: int) -> Array:
    """Return the midpoints over 2^exponent, each part within one unit of its last place."""
    return np.asarray(values * power_of_two(-exponent), complex if is_complex(values) else float)


def to_integer_balls(values: Array, bits: int = 0) -> Array:
    """Return the midpoints times 2^bits, rounded down to integer balls."""
    unit = power_of_two(bits)

    def integer(part: Any) -> arb:
        return (arb(part).mid() * unit).floor()

    with exactly():
        return each(
            (lambda z: acb(integer(z.real), integer(z.imag))) if is_complex(values) else integer, values
        )


def to_integers(values: Array) -> Any:
    """Return integer balls as flattened lists of integers."""
    return each(lambda part: int(part.unique_fmpz()), flattened(values)).tolist()


def to_texts(values: Array) -> Any:
    """Return integer balls as a certificate holds them."""
    return each(lambda part: str(part.unique_fmpz()), flattened(values)).tolist()


def field_balls(data: Reduction, real: Iterable[Any], imag: Iterable[Any]) -> Array:
    return np.array(list(map(acb, real, imag) if data.is_complex else map(arb, real)), dtype=object)


def mean_balls(data: Reduction) -> Array:
    """Return y, with zero at the gaps."""
    return np.asarray(
        field_balls(data, data.real, data.imag) / np.array([w or 1 for w in data.weights], object)
    )


def recurrence_of(data: Reduction, characteristic: Array) -> Array:
    """The characteristic polynomial has the modes' z as roots. An offset adds a root at 1."""
    return (
        convolve(np.array([-1, 1], characteristic.dtype), characteristic)
        if data.model.offset
        else characteristic
    )


def equation_errors(p: Array, x: Array) -> Array:
    """Return T·x. Leading axes broadcast."""
    count = x.shape[-1] - p.shape[-1] + 1
    total: Array = p[..., :1] * x[..., :count]
    for i in range(1, p.shape[-1]):
        total += p[..., i, None] * x[..., i : i + count]
    return total


def convolve(short: Array, long: Array) -> Array:
    count, shape = long.shape[-1], np.broadcast_shapes(short.shape[:-1], long.shape[:-1])
    total = np.zeros((*shape, count + short.shape[-1] - 1), dtype=np.result_type(short, long))
    for i in range(short.shape[-1]):
        total[..., i : i + count] += short[..., i, None] * long
    return total


@dataclass(frozen=True)
class Expansion:
    """The squared distance to the sequences of a recurrence. Each array has a row for each direction."""

    gradient: Array
    hessian: Array
    multiplier_slopes: Array
    residual_slopes: Array


def expand(
    p: Array,
    multiplier: Array,
    directions: Array,
    direction_errors: Array,
    slack: Array,
    solve: Callable[[Array], Array],
) -> Expansion:
    """`direction_errors` are T·y for each direction of p, and `solve` applies (T·S·Tᴴ)⁻¹ to rows."""
    residual = slack * convolve(conjugate(p), multiplier)
    errors = direction_errors - equation_errors(directions, residual)
    pushes = convolve(conjugate(directions), multiplier)
    slopes = solve(errors - equation_errors(p, slack * pushes))
    moves = slack * (convolve(conjugate(p), slopes) + pushes)
    hessian = real_part(conjugate(slopes) @ errors.T - moves @ conjugate(pushes).T)
    return Expansion(2 * real_part(errors @ conjugate(multiplier)), hessian + hessian.T, slopes, moves)
