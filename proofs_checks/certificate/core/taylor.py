"""Taylor coefficients of a long polynomial near the unit disc, in fixed point."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import repeat
from math import comb, gcd, isqrt
from operator import floordiv, mul, rshift

from proofs_checks.certificate.core.budget import charge, charge_division, charge_storage
from proofs_checks.certificate.core.rejection import require
from proofs_checks.certificate.core.vectors import Pair, Parts, Vector, height, unpaid_inner

MEMORY = 1024
"""Expansions that are kept, for each polynomial."""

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
        self.length, self._parts = len(real), (real, imag if any(imag) else ())
        charge(2 * self.length, height(real, imag), 0)
        self.total = sum(map(abs, real)) + sum(map(abs, imag))
        self._block = min(self.length, 4 * isqrt(self.length) + 16)
        self._size = cache(lambda order: (comb(self.length - 1, order) * self.total).bit_length())
        self._derivative, self._remembered = cache(self._blocks), lru_cache(MEMORY)(self._expand)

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

    def _blocks(self, order: int, dropped: int) -> tuple[list[Parts], int]:
        """Return the derivative over order!·2^dropped, rounded down, and its height."""
        charge_storage(2 * self.length, self._size(order))
        charge(6 * self.length, self._size(order), 2000)  # Also pays for keeping it.
        binomials = list(map(comb, range(order, self.length), repeat(order)))
        real, imag = ([x >> dropped for x in map(mul, binomials, part[order:])] for part in self._parts)
        starts = range(0, len(real), self._block)
        return [(real[k : k + self._block], imag[k : k + self._block]) for k in starts], height(real, imag)

    def _expand(self, z: Point, orders: range, work: int) -> list[tuple[int, int, int]]:
        charge_division(4, height(z))
        common = gcd(*z)
        x, y, q = (part // common for part in map(int, z))
        require((x * x + y * y) * self.length**2 <= (q * (self.length + 8)) ** 2, "a point is too far out")
        # These are the powers of conj(z), as the inner product conjugates them.
        near = powers(x, -y, q, self._block + 1, work)
        x, y = (sum(part[self._block :]) for part in near)
        far = powers(x, y, 1 << work, -(-self.length // self._block), work)
        count, expansion = sum(map(bool, self._parts)) * sum(map(bool, near)) * len(far[0]), []
        for order in orders:
            dropped = max(0, self._size(order) - work) // 128 * 128
            blocks, bits = self._derivative(order, dropped)
            charge(count * len(near[0]), bits, work)
            charge(count, bits + work, work, overhead=20 * len(far[0]))
            sums = [unpaid_inner(block, near) for block in blocks[: len(far[0])]]
            real, imag = unpaid_inner(([a for a, _ in sums], [b for _, b in sums]), far)
            expansion.append((real, imag, 2 * work - dropped))
        return expansion
