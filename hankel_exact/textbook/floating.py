"""The way into floating point and out of it, for all the textbook algorithms."""

import copyreg
import functools
import importlib
import math
import sys
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import mpmath
import numpy as np
from numpy.typing import NDArray

from hankel_exact.inputs.objects import Floats
from hankel_exact.numbers.enclosure import ComplexNumber, Infinity, Number, RealNumber
from hankel_exact.problems.model import Structure
from hankel_exact.problems.problem import Problem
from hankel_exact.results.solution import Solution

if TYPE_CHECKING:
    from hankel_exact.symbolic.constants import Constants

Array = NDArray[Any]
"""Of doubles, or of mpmath numbers as objects."""


def context(digits: int) -> Any:
    """Return an mpmath context of our own, so that the caller's precision is never touched."""
    mp = mpmath.MPContext()
    mp.dps = digits
    return mp


def height(problem: Problem) -> int:
    """Return the digits of the longest entry, with the entries scaled to coprime integers.

    A computation needs this many digits more to see everything that the entries hold.
    """
    parts = [part for part in (problem.entries.real, problem.entries.imag) if part is not None]
    values = [abs(int(value)) for part in parts for value in part.flat]
    return math.ceil((max(values) // (math.gcd(*values) or 1)).bit_length() * math.log10(2))


def constants_in(matrix: object, floats: Floats) -> "Constants | None":
    """Return the entries if some are surds or other constants of SymPy's."""
    if "sympy" not in sys.modules:  # Then there are none, and Cadzow's algorithm need not wait for it.
        return None
    from hankel_exact.symbolic.constants import Constants

    return Constants.of(matrix, floats)


def mp_entries(mp: Any, problem: Problem) -> Array:
    """Return the entries in Hankel order."""
    entries = problem.in_hankel_order(problem.entries)
    convert = np.frompyfunc(lambda numerator: mp.mpf(int(numerator)) / entries.denominator, 1, 1)
    values: Array = convert(entries.real)
    return values if entries.imag is None else values + convert(entries.imag) * mp.j


def norm(values: Array) -> Any:
    """Return the Euclidean norm of a vector, or the Frobenius norm of a matrix."""
    return np.vdot(values, values).real ** 0.5


def unit_vector(z: Any, size: int) -> Array:
    """Return the paper's z_N: (1, z, z², ...) at length 1, or the last unit vector for z = ∞."""
    if abs(z) == math.inf:
        return np.array([type(z)(k == size - 1) for k in range(size)])
    if abs(z) <= 1:
        powers = np.array([z**k for k in range(size)])
    else:  # Divided by |z|^(size-1), so that doubles do not overflow.
        powers = np.array([(1 / z) ** k for k in reversed(range(size))]) * (z / abs(z)) ** (size - 1)
    unit: Array = powers / norm(powers)
    return unit


def hankel_matrix(z: Any, c: Any, shape: tuple[int, int]) -> Array:
    """Return c · z_M z_Nᵀ."""
    return np.outer(unit_vector(z, shape[0]) * c, unit_vector(z, shape[1]))


def amplitude(z: Any, c: Any, shape: tuple[int, int]) -> Any:
    """Return the first entry of c · z_M z_Nᵀ, or its only entry for z = ∞."""
    return c if abs(z) == math.inf else c * unit_vector(z, shape[0])[0] * unit_vector(z, shape[1])[0]


def double_matrix(z: Any, c: Any, shape: tuple[int, int], structure: Structure) -> Array:
    """Return the Hankel or Toeplitz matrix of z and c, rounded to doubles."""
    values = hankel_matrix(z, c, shape)
    values = values.astype(complex if z.imag or c.imag else float)
    return np.fliplr(values) if structure == "toeplitz" else values


@functools.cache
def _handed_out(digits: int) -> Any:
    mp = context(digits)
    # The number types of a private context have no importable name, which pickle would need.
    copyreg.pickle(mp.mpf, lambda x: _reduced(digits, x._mpf_))
    copyreg.pickle(mp.mpc, lambda x: _reduced(digits, *x._mpc_))
    return mp


def _reduced(*parts: Any) -> tuple[Any, ...]:
    """A pickle names only the public `restore`, which calls `_unpickled`."""
    return importlib.import_module("hankel_exact").restore, ("Float", 1, {"parts": parts})


def _unpickled(digits: int, *parts: Any) -> Any:
    mp = _handed_out(digits)
    return mp.make_mpf(*parts) if len(parts) == 1 else mp.make_mpc(parts)


def rounded(value: Any, digits: int) -> Any:
    """Return an mpmath number that holds and prints `digits` digits, whatever the global precision."""
    mp = _handed_out(digits)
    return mp.mpc(value.real, value.imag) if value.imag else mp.mpf(value.real)


def fraction(value: Any) -> Fraction:
    """Return the exact value of a double or an mpmath real."""
    if isinstance(value, int | float):
        return Fraction(value)
    return Fraction(*map(int, mpmath.libmp.to_rational(value._mpf_)))


def square_root(value: Fraction) -> Fraction:
    """To 64 bits at least, for a value that may lie beyond the range of doubles."""
    return Fraction(math.isqrt(value.numerator * value.denominator << 128), value.denominator << 64)


def printable(value: Any, digits: int) -> Number | Infinity:
    """Wrap a floating-point number so that it is written as the numbers of a result are."""
    if abs(value) == math.inf:
        return Infinity()
    real, imag = (RealNumber(fraction(part), fraction(part), digits) for part in (value.real, value.imag))
    return ComplexNumber(real, imag) if value.imag else real


def real_text(value: Any, digits: int) -> str:
    """Write a real number for JSON."""
    return RealNumber(fraction(value), fraction(value), digits).to_dict()["re"]


def floating_solution(z: Any, c: Any, amplitude: Any, digits: int, c_range: Any = None) -> Solution:
    """Wrap the numbers of an uncertified answer as those of a certified one are, to be written alike."""
    numbers: list[Any] = [printable(value, digits) for value in (z, c, amplitude, *(c_range or ()))]
    return Solution(numbers[0], numbers[1], numbers[2], (numbers[3], numbers[4]) if c_range else None)
