"""The long loops that core/ lacks. Each pays once, and then works on plain numbers."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import ceil, factorial

from proofs_checks.certificate.core.budget import charge, charge_division, charge_storage
from proofs_checks.certificate.core.cover import cover
from proofs_checks.certificate.core.exponentials import decays
from proofs_checks.certificate.core.numbers import Integer, Rational
from proofs_checks.certificate.core.vectors import Matrix, Vector, height, quotients, scaled, unpaid_dot
from proofs_checks.certificate.rules.signs.statement import Cell

ORDER = 16


def taylor_rows(lags: Vector, centre: Rational, radius: Rational, least: Rational, bits: int) -> Matrix:
    """Return 2^bits·e^(-rate·lag)·(radius·lag)^k/k! for k ≤ ORDER, each within 2.

    The rate is `centre`, and `least` in the last row. Step k leaves an error below (2 + 3k)·⌈radius·lag⌉^k,
    which the guard bits absorb.
    """
    guard = ORDER * (max(ceil(radius * lags[-1]), 1) - 1).bit_length() + 7
    work = int(bits) + guard
    row, envelope = decays(centre, lags, work), decays(least, lags, work)
    steps = quotients(scaled(lags, Integer(radius.numerator) << work), [radius.denominator] * len(lags))
    charge_storage(ORDER * len(lags), bits + guard)
    charge(5 * ORDER * len(lags), work + guard, work)
    rows = []
    for k in range(1, ORDER + 1):
        rows.append([value >> guard for value in row])
        row = [(value * step >> work) // k for value, step in zip(row, steps, strict=True)]
        envelope = [(value * step >> work) // k for value, step in zip(envelope, steps, strict=True)]
    return [*rows, [value >> guard for value in envelope]]


def taylor_sums(vector: Vector, rows: Matrix, bits: int) -> Vector:
    """Return the products with rows of about `bits` bits; with the last row, that of the absolute values."""
    charge(len(rows) * len(vector), height(vector), max(bits, height(rows[-1])))
    return [*(unpaid_dot(vector, row) for row in rows[:-1]), unpaid_dot(map(abs, vector), rows[-1])]


def is_nonpositive(polynomial: Vector) -> bool:
    """Return True only if it is ≤ 0 on [0, 1]: halve until no Bernstein coefficient is positive."""
    size, bits, failed = len(polynomial), height(polynomial), list[Vector]()

    def split(row: Vector) -> Matrix:
        charge(2 * size**2, bits, 0)
        if failed or max(row) <= 0:
            return []
        if max(row[0], row[-1]) > 0:
            failed.append(row)
            return []
        left, right = [], []
        while row:  # De Casteljau's scheme, rounding up.
            left.append(row[0])
            right.append(row[-1])
            row = [a + b + 1 >> 1 for a, b in pairwise(row)]
        return [left, right[::-1]]

    row, bernstein = [c * factorial(k) * factorial(size - 1 - k) for k, c in enumerate(polynomial)], []
    while row:
        bernstein.append(row[0])
        row = [a + b for a, b in pairwise(row)]
    cover([bernstein], split)
    return not failed


def logarithms_below(factors: Vector, tops: Sequence[int], bottoms: Sequence[int], bits: int) -> Rational:
    """Bound Σ factor·ln(top/bottom) from below, within about 2^-bits. No factor may be negative.

    It is the logarithm of one product, which binary powering builds in floating point, rounding down.
    """
    length = height(factors)
    work = int(bits) + length + len(factors).bit_length() + 16
    terms = [(f, int(a), int(b)) for f, a, b in zip(factors, tops, bottoms, strict=True) if f]
    charge_division(len(terms), work, height(tops, bottoms))
    charge_storage(len(terms), work)
    charge(3 * (len(terms) + 1) * length + 2 * work, work)
    ratios = []
    for factor, top, bottom in terms:
        shift = max(work + bottom.bit_length() - top.bit_length(), 0)
        ratios.append((factor, (top << shift) // bottom, shift))
    value, exponent = 1 << work, -work
    for bit in reversed(range(length)):
        chosen = [(ratio, shift) for factor, ratio, shift in ratios if factor >> bit & 1]
        for ratio, shift in [(value, -exponent), *chosen]:
            value *= ratio
            excess = value.bit_length() - work - 1
            value, exponent = value >> excess, exponent + excess - shift
    exponent += work
    two = _logarithm(2 << work, work) + (4 * work if exponent < 0 else 0)
    return Rational(_logarithm(value, work) + Integer(exponent) * two, 1 << work)


def _logarithm(value: int, bits: int) -> int:
    """Return 2^bits·ln x for x = value/2^bits in [1, 2], at most 4·bits too low, by the series of artanh."""
    term = (value - (1 << bits) << bits) // (value + (1 << bits))
    square = term * term >> bits
    powers = accumulate(range(bits // 3), lambda power, _: power * square >> bits, initial=term)
    return 2 * sum(power // (2 * k + 1) for k, power in enumerate(powers))


def is_in_a_box(cell: Cell, boxes: Sequence[Cell]) -> bool:
    """A comparison with ±∞ does not pay for itself."""
    charge(20 * len(boxes) * len(cell))
    return any(
        all(a <= low and high <= b for (a, b), (low, high) in zip(box, cell, strict=True)) for box in boxes
    )
