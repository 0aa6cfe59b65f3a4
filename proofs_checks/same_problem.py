"""Compare a certificate's problem with the one that the product builds from a user's data."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.numbers.decimals import decimal_text, fraction_text
from hankel_exact.problems.problem import Problem as Asked
from proofs_checks.certificate.core.numbers import Complex
from proofs_checks.certificate.core.tables import Table
from proofs_checks.certificate.problem import Problem


def differences(stored: Problem, asked: Asked) -> Iterator[str]:
    """Yield the first difference of each kind. After one of shape there is nothing more to compare."""
    if stored.shape != asked.shape:
        yield f"it holds {_size(stored.shape)}, but the data give {_size(asked.shape)}"
        return
    ones = ExactArray(np.broadcast_to(np.int64(1), asked.shape), None, 1)
    weights = ones if stored.weights is None else _array(stored.weights, stored.structure)
    yield from _first("the entry", _array(stored.entries, stored.structure), asked.entries)
    for difference in _first("the weight", weights, asked.weights or ones):
        yield difference + "; --weights gives the weights" * (asked.weights is None)
    if stored.times and asked.times:
        times = ExactArray(np.array(stored.times.values, object)[:, None], None, stored.times.denominator)
        yield from _first("the time since the earliest", times, asked.times.rearranged(lambda t: t[:, None]))
    elif stored.times:
        yield "its samples have times on no grid, but the data are evenly spaced; --time names the times"
    elif asked.times:
        yield "its samples are evenly spaced, but the data's times lie on no grid"


def _size(shape: tuple[int, int]) -> str:
    return f"{shape[0]} samples" if shape[1] == 1 else f"a {shape[0]}x{shape[1]} matrix"


def _array(table: Table, structure: str) -> ExactArray:
    step = -1 if structure == "toeplitz" else 1
    real, imag = (np.array(part, object)[:, ::step] for part in (table.real, table.imag))
    return ExactArray(real, imag, table.denominator)


def _first(name: str, stored: ExactArray, asked: ExactArray) -> Iterator[str]:
    differs = np.zeros(stored.shape, bool)
    for ours, theirs in ((stored.real, asked.real), (stored.imag, asked.imag)):
        left, right = (0 if part is None else part.astype(object) for part in (ours, theirs))
        differs |= left * asked.denominator != right * stored.denominator
    if differs.any():
        row, column = map(int, np.argwhere(differs)[0])
        place = f"of sample {row + 1}" if stored.shape[1] == 1 else f"in row {row + 1}, column {column + 1}"
        values = [array.entry(row, column) for array in (stored, asked)]
        first, second = _texts([None if z is None else (z.real, z.imag) for z in values])
        yield f"{name} {place} is {first}, but {second} in the data"


def _texts(values: list[Complex | None]) -> list[str]:
    """Write the values with enough digits to tell them apart."""
    for digits in (17, 60):
        texts = ["missing" if z is None else _text(z, digits) for z in values]
        if texts[0] != texts[1]:
            return texts
    return [texts[0], "differs from that in later digits"]


def _text(z: Complex, digits: int) -> str:
    def part(x: Fraction) -> str:
        return fraction_text(x) if abs(x.numerator) * x.denominator < 10**12 else decimal_text(x, digits)

    return f"{part(z[0])}+{part(z[1])}i".replace("+-", "-") if z[1] else part(z[0])
