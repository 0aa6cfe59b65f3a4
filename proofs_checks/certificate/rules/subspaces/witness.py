"""The upper bound: bound²·I - EE* has a Cholesky factor, with room for its rounding."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor, isqrt

from proofs_checks.certificate.core.budget import charge, charge_division, report
from proofs_checks.certificate.core.reading import over_common_denominator, require, require_room
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.one_mode import Witness
from proofs_checks.certificate.rules.subspaces.vectors import Pair, Vector, inner, times


def _antidiagonals(witness: Witness, count: int, unit: int, room: int) -> tuple[list[Pair], bool]:
    """Return the witness's values times `unit`, rounded down, and whether any was rounded."""
    x, y, q = over_common_denominator(witness.z)
    real, imag, denominator = over_common_denominator(witness.amplitude)
    real, imag, values, is_rounded = real * unit, imag * unit, [], False
    for _ in range(count):
        length, step = (
            max(abs(real), abs(imag), denominator).bit_length(),
            max(abs(x), abs(y), q).bit_length(),
        )
        quotient = max(0, length - denominator.bit_length())
        require_room("the upper proof", room, 1 << quotient)
        charge(5, length, step)
        charge_division(2, quotient, denominator.bit_length())
        (a, first_rest), (b, second_rest) = divmod(real, denominator), divmod(imag, denominator)
        values.append((a, b))
        is_rounded |= bool(first_rest or second_rest)
        real, imag, denominator = real * x - imag * y, real * y + imag * x, denominator * q
    return values[::-1] if witness.reversed else values, is_rounded


def _less(scale: int, entries: Sequence[int], values: Sequence[int]) -> list[int]:
    return [scale * entry - value for entry, value in zip(entries, values, strict=True)]


def _gram_rows(error: list[Vector], is_hankel: bool, products: int) -> Iterator[list[Pair]]:
    """Yield the rows of EE*, each up to its diagonal."""

    def ends(row: Vector) -> tuple[Pair, Pair]:
        first, last = ((row.real[k], row.imag[k] if row.imag else 0) for k in (0, -1))
        return first, last

    bits, found = max(row.bits for row in error), list[Pair]()
    heads, tails = zip(*map(ends, error), strict=True)
    for j, row in enumerate(error):
        charge(products * (len(row.real) + 8 * j if is_hankel else len(row.real) * (j + 1)), bits)
        if is_hankel:  # (Shift) Each row is the one before, less its head and with a new tail.
            moved = (
                (old, times(heads[j - 1], heads[k]), times(tails[j], tails[k + 1]))
                for k, old in enumerate(found)
            )
            found = [inner(row, error[0]), *((a - c + e, b - d + f) for (a, b), (c, d), (e, f) in moved)]
        else:
            found = [inner(row, other) for other in error[: j + 1]]
        yield found


def check_witness(
    problem: Problem, rows: list[Vector], witness: Witness, upper: Fraction, scale: int
) -> None:
    """`rows` are those of the matrix or of its transpose, which has the same witness and the same norm."""
    report("bounding the witness's error")
    require(scale > 0, "scale must be positive")
    (count, width), unit = (len(rows), len(rows[0].real)), scale * problem.entries.denominator
    require_room("the upper proof", 2 * count * width, scale, 1 << max(row.bits for row in rows))
    values, is_rounded = _antidiagonals(witness, count + width - 1, unit, 2 * count * width)
    charge(2 * count * width, scale.bit_length(), max(row.bits for row in rows))
    parts, zeros = list(zip(*values, strict=True)), [0] * width
    error = [
        Vector.of(*(_less(scale, row[k] or zeros, parts[k][j : j + width]) for k in (0, 1)))
        for j, row in enumerate(rows)
    ]
    bound = floor(upper * unit) - is_rounded * 2 * max(count, width)  # (Rounding)
    require(bound >= 0, "rounding the witness may cost more than upper")
    if any(row.bits for row in error):
        products = 4 if any(row.imag for row in error) else 1
        _require_factor(
            _gram_rows(error, problem.entries.is_by_antidiagonals, products), count, bound, products
        )


def _require_factor(gram_rows: Iterator[list[Pair]], count: int, bound: int, products: int) -> None:
    """(Factor) An entry of L leaves a residual below 2·bound, and the diagonal pays for a row of them."""
    require_room("the upper proof", count * count, bound)
    factor, pivots = list[Vector](), list[int]()
    for j, gram_row in enumerate(gram_rows):
        charge(products * j * j / 2, bound.bit_length())
        charge_division(2 * j + 1, bound.bit_length())
        row, left = Vector([], []), bound * (bound - 2 * count) - gram_row[j][0]
        for (real, imag), other, pivot in zip(gram_row, factor, pivots, strict=False):
            x, y = inner(row, other)
            x, y = (-real - x) // pivot, (-imag - y) // pivot
            if (left := left - x * x - y * y) <= 0:
                break
            row.real.append(x)
            row.imag.extend([y] * (products > 1))
        require(left > 0, "the witness's error may exceed upper")
        factor.append(row)
        pivots.append(isqrt(left))
