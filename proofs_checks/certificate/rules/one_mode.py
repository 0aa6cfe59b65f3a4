"""The witness of the rules for one mode alone."""

from dataclasses import dataclass
from math import floor
from typing import Any

from proofs_checks.certificate.core.numbers import Complex, Integer, Rational, over_common_denominator
from proofs_checks.certificate.core.reading import boolean, complex_number, record, require, require_room
from proofs_checks.certificate.core.vectors import Parts, combine, height, split_parts
from proofs_checks.certificate.problem import Problem

MAX_WITNESS_BITS = 2**30


@dataclass(frozen=True)
class Witness:
    """Antidiagonal l of n+1 holds amplitude·z^l, or amplitude·z^(n-l) if reversed."""

    z: Complex
    amplitude: Complex
    reversed: bool


def read_witness(data: Any, problem: Problem) -> Witness:
    z, amplitude, is_reversed = record(data, "witness", "z", "amplitude", "reversed")
    witness = Witness(
        complex_number(z, "witness"), complex_number(amplitude, "witness"), boolean(is_reversed, "reversed")
    )
    is_real = witness.z[1] == witness.amplitude[1] == 0
    require(is_real or problem.field == "complex", "the witness of a real problem must be real")
    bits = max(map(abs, over_common_denominator(witness.z))).bit_length()
    require(bits * sum(problem.shape) <= MAX_WITNESS_BITS, "the witness needs too many bits")
    return witness


def error_matrix(
    problem: Problem, rows: list[Parts], witness: Witness, upper: Rational, scale: int
) -> tuple[list[Parts], int]:
    """(Rounding) Return a rounded multiple of A - H, and a bound on its norm that implies `upper`."""
    require(scale > 0, "scale must be positive")
    (count, width), unit = (len(rows), len(rows[0][0])), scale * problem.entries.denominator
    (x, y, q), (real, imag, divisor) = map(over_common_denominator, (witness.z, witness.amplitude))
    real, imag, values, is_rounded = real * unit, imag * unit, [], False
    largest = Integer(1) << height(*(part for row in rows for part in row))
    for _ in range(count + width - 1):
        a, b = real // divisor, imag // divisor
        require_room("the upper proof", max(count, width) ** 2, scale, largest, a, b)
        values.append((int(a), int(b)))
        is_rounded = is_rounded or a * divisor != real or b * divisor != imag
        real, imag, divisor = real * x - imag * y, real * y + imag * x, divisor * q
    bound = floor(upper * unit) - is_rounded * max(count, width) * (2 if problem.field == "complex" else 1)
    require(bound >= 0, "rounding the witness may cost more than upper")
    parts = split_parts(values[::-1] if witness.reversed else values)
    error = [
        [
            combine([scale, -1], [entries, part[j : j + width]])
            for entries, part in zip(row, parts, strict=True)
        ]
        for j, row in enumerate(rows)
    ]
    return [(real, imag) for real, imag in error], bound
