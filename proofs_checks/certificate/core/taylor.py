"""Taylor coefficients of a long polynomial near the unit disc, in fixed point."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import repeat, zip_longest
from math import comb, gcd, isqrt
from operator import add, floordiv, mul, rshift, sub

from proofs_checks.certificate.core.budget import charge, charge_division, charge_storage
from proofs_checks.certificate.core.polynomials import packed, unpacked
from proofs_checks.certificate.core.rejection import require
from proofs_checks.certificate.core.vectors import Matrix, Pair, Vector, height, unpaid_dot, unpaid_inner

MEMORY = 1024
"""Expansions that are kept, for each polynomial."""
PACKED_BITS = 120
"""Up to this precision, one long product for each power is faster than many short ones."""

Point = tuple[int, int, int]
"""x, y and q > 0, for (x + iy)/q."""


def powers(x: int, y: int, q: int, count: int, bits: int) -> tuple[Vector, Vector]:
    """Return both parts of 2^bits·z^k for k < count, with z = (x + iy)/q. Each step rounds by less than √2.

    The list ends early once the powers have fallen to 2 units. For real z the second part is empty.
    """
    charge_division(count * (3 if y else 1), bits, height([x, y, q]))
    reals: Vector = []
    imags: Vector = []
    real, imag = 1 << bits, 0
    divide, by = (floordiv, q) if q & (q - 1) else (rshift, q.bit_length() - 1)
    while len(reals) < count and abs(real) + abs(imag) > 2:
        reals.append(real)
        imags.append(imag)
        real, imag = divide(real * x - imag * y, by), divide(real * y + imag * x, by)
    return reals, imags if y else []


class Expander:
    """The polynomial real + i·imag, in blocks of coefficients that share one list of powers."""

    def __init__(self, real: Sequence[int], imag: Sequence[int] = ()) -> None:
        self.length, self._parts = len(real), (real, imag) if any(imag) else (real,)
        charge(2 * self.length, height(real, imag), 0)
        self.total = sum(map(abs, real)) + sum(map(abs, imag))
        self._block = min(self.length, 4 * isqrt(self.length) + 16)
        self._size = cache(lambda order: (comb(self.length - 1, order) * self.total).bit_length())
        self._rows, self._columns = cache(self._derivatives), cache(self._packed_columns)
        self._remembered = lru_cache(MEMORY)(self._expand)

    def at(self, z: Point, orders: range, depth: int, bits: int) -> list[Pair]:
        """(Powers) Return these coefficients of 2^bits·p(z + t/2^depth) in t, each within 2."""
        bits = int(bits)
        needed = bits + max([self._size(order) - order * depth for order in orders])
        work = (max(needed, 3) + self.length.bit_length() + 46) // 30 * 30
        charge(8 * len(orders), work, 0)
        expansion = []
        for order, (real, imag, fractional_bits) in zip(
            orders, self._remembered(z, orders, work), strict=True
        ):
            shift = fractional_bits + order * depth - bits
            expansion.append((real >> shift, imag >> shift))
        return expansion

    def above(self, x: int, q: int, order: int, depth: int, bits: int) -> int:
        """Bound one of those coefficients from above, for a real polynomial at x/q."""
        return self.at((x, 0, q), range(order, order + 1), depth, bits)[0][0] + 2

    def _derivatives(self, orders: range, dropped: tuple[int, ...]) -> tuple[Matrix, int]:
        """Return the derivatives over order!·2^dropped, by block, then order, then part; and their height."""
        charge_storage(2 * self.length * len(orders), size := max(map(self._size, orders)))
        charge(6 * self.length * len(orders), size, 2000)  # Also pays for keeping them.
        derivatives = []
        for order, shift in zip(orders, dropped, strict=True):
            binomials = list(map(comb, range(order, self.length), repeat(order)))
            derivatives += [[x >> shift for x in map(mul, binomials, part[order:])] for part in self._parts]
        starts = range(0, self.length, self._block)
        return [row[k : k + self._block] for k in starts for row in derivatives], height(*derivatives)

    def _packed_columns(self, orders: range, dropped: tuple[int, ...], size: int) -> Vector:
        return [packed(column, size) for column in zip_longest(*self._rows(orders, dropped)[0], fillvalue=0)]

    def _expand(self, z: Point, orders: range, work: int) -> list[tuple[int, int, int]]:
        charge_division(4, height(z))
        common = gcd(*z)
        x, y, q = (part // common for part in map(int, z))
        require((x * x + y * y) * self.length**2 <= (q * (self.length + 8)) ** 2, "a point is too far out")
        near = powers(x, y, q, self._block + 1, work)
        x, y = (sum(part[self._block :]) for part in near)
        far = powers(x, -y, 1 << work, -(-self.length // self._block), work)  # The inner product conjugates.

        dropped = tuple(max(0, self._size(order) - work) // 128 * 128 for order in orders)
        (rows, bits), parts = self._rows(orders, dropped), len(self._parts)
        count = len(far[0]) * (step := parts * len(orders))
        charge(sum(map(len, near)) * count, bits, work)
        charge(4 * count, bits + work, work, overhead=20 * count)
        if work <= PACKED_BITS and count == len(rows) > step:
            size = (bits + work + self._block.bit_length() + 13) // 8 + 1
            columns = self._columns(orders, dropped, size)
            reals, imags = (unpacked(unpaid_dot(columns, v), size, count) if v else [0] * count for v in near)
        else:
            reals, imags = ([unpaid_dot(row, v) for row in rows[:count]] if v else [0] * count for v in near)
        if parts == 2:
            reals[::2], imags[::2] = map(sub, reals[::2], imags[1::2]), map(add, imags[::2], reals[1::2])
        return [
            (*unpaid_inner((reals[k * parts :: step], imags[k * parts :: step]), far), 2 * work - shift)
            for k, shift in enumerate(dropped)
        ]
