"""The covering loop, and its use on the complex plane or the real line, with the point at infinity."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf, isqrt
from typing import NamedTuple, TypeVar

from proofs_checks.certificate.core.budget import charge, charge_division, charge_storage
from proofs_checks.certificate.core.numbers import Complex, Integer, Rational
from proofs_checks.certificate.core.rejection import Inconclusive

AnyCell = TypeVar("AnyCell")


def leaves(roots: Sequence[AnyCell], split: Callable[[AnyCell], Sequence[AnyCell]]) -> Iterator[AnyCell]:
    """Split each cell until `split` returns no parts, and yield it then. The order is preorder."""
    stack = list(reversed(roots))
    while stack:
        charge(200)
        parts = split(cell := stack.pop())
        stack += reversed(parts)
        if not parts:
            yield cell


def cover(roots: Sequence[AnyCell], split: Callable[[AnyCell], Sequence[AnyCell]]) -> None:
    """Return only if all is proved. `split` returns the parts of a cell that are still open, or raises."""
    for _ in leaves(roots, split):
        pass


class Cell(NamedTuple):
    """The disc of the z = centre + t/2^depth with |t| ≤ 1. There, inner ≤ |z|·unit ≤ outer."""

    centre: tuple[int, int, int]
    """x, y and the unit, for (x + iy)/unit."""
    depth: int
    bits: int
    """The fractional bits that the margin here may need."""
    inner: int
    outer: int
    start: Rational | int = 0
    """The points with |t| < start are covered already."""
    is_exposed: bool = False
    """Whether the centre has yet to be covered, so that a failure there is final."""


FixedDisc = tuple[int, int, int]
"""The two parts of a centre, and a radius, in fixed point."""
Square = tuple[int, int, int, list[FixedDisc], list[FixedDisc]]
"""A centre and a depth, with the discs in doubt and those done that it may still meet."""
Test = Callable[[Cell], bool]
"""Decides positively that a claim holds where the cell meets the unit disc."""
DOUBT_BITS = 60
UNIT_DISC = ((0, 0, 1 << DOUBT_BITS),)


class Sphere:
    """All z of the field and ∞, as two unit discs: that of z, and that of 1/z."""

    def __init__(self, is_real: bool, length: int, bits: int, max_cells: float = inf) -> None:
        """Cells are tested only within |z| ≤ 1 + 2/length. `bits` serves at hints, and limits the depth."""
        self._is_real, self._length, self._bits, self._max_cells = is_real, length, int(bits), max_cells
        self._shift = max(self._bits + 8, DOUBT_BITS)
        self._unit = int(Integer(1) << self._shift)

    def cover(
        self,
        chart: Callable[[int], tuple[Test, Sequence[FixedDisc]]],
        hints: Iterable[Complex],
        excluded: Iterable[tuple[Complex | None, Rational]] = (),
    ) -> None:
        """Return only if the claim holds outside the `excluded` discs, or raise `Inconclusive`.

        `chart(1)` and `chart(-1)` give the test for z and for 1/z, and the discs outside of which it is
        known to hold. `hints` are points where the margin is thin; they only save work.
        """
        # (Inversion) Each disc shrinks by two units whenever it is rounded.
        points, excluded = list[FixedDisc](), list(excluded)
        charge_storage(6 * len(excluded), self._shift)
        for point in filter(None, (self._fixed(z, Rational(0)) for z in hints)):
            points.append(point)
            if len(points).bit_count() == 1:  # Pay for the next doubling of the list.
                charge_storage(6 * len(points), self._shift)
        discs: dict[int, list[FixedDisc]] = {1: [], -1: []}
        for centre, radius in excluded:
            if disc := self._fixed(centre or (Rational(0), Rational(0)), radius):
                discs[1 if centre else -1].append(disc)
        discs[-1] += self._inverted(discs[1])
        for step, near in ((1, points), (-1, self._inverted([(x, y, 0) for x, y, _ in points]))):
            test, doubts = chart(step)
            done = discs[step]
            for x, y in dict.fromkeys([*((x, y * (not self._is_real)) for x, y, _ in near), (0, 0)]):
                done += self._neighbourhood(test, x, y, done)
            up = self._shift - DOUBT_BITS
            charge_storage(3 * len(doubts), self._shift)
            self._cover_disc(
                test, [(int(x) << up, int(y) << up, int(size) << up) for x, y, size in doubts], done
            )

    def _fixed(self, centre: Complex, radius: Rational) -> FixedDisc | None:
        """Round a disc, unless it lies so far out that it is too small to matter in either chart."""
        x, y, size = (int((Integer(n.numerator) << self._shift) // n.denominator) for n in (*centre, radius))
        return (x, y, size - 2) if (max(abs(x), abs(y)) - size) >> self._shift < self._unit else None

    def _inverted(self, discs: Sequence[FixedDisc]) -> list[FixedDisc]:
        """Return the images under z → 1/z of those discs that do not hold 0."""
        images = []
        for x, y, size in discs:
            if size >= 0 and (power := Integer(x) ** 2 + Integer(y) ** 2 - Integer(size) ** 2) > 0:
                x, y, size = (int((Integer(n) << 2 * self._shift) // power) for n in (x, -y, size))
                images.append((x, y, size - 2))
        return images

    def _neighbourhood(self, test: Test, x: int, y: int, done: list[FixedDisc]) -> list[FixedDisc]:
        """Try ever smaller discs about a hint. One such disc spans all the digits of a claim."""
        room, depth = max(self._rooms(x, y, done), default=-inf), 1
        while depth < self._bits:
            if self._holds(test, x, y, depth, self._bits, room):
                return [(x, y, self._unit >> depth)]
            depth += 1 + depth // 64
        return []

    def _cover_disc(self, test: Test, doubts: list[FixedDisc], done: list[FixedDisc]) -> None:
        """A square lies in the cell whose radius is 64/45 of its half side. On the line it is an interval."""
        ratio, count = 64 if self._is_real else 45, 0
        corners = [(i, j) for i in (-1, 1) for j in ((0,) if self._is_real else (-1, 1))]

        def parts(x: int, y: int, depth: int, doubts: list[FixedDisc], done: list[FixedDisc]) -> list[Square]:
            step = ratio << self._shift - depth - 7
            return [(x + i * step, y + j * step, depth + 1, doubts, done) for i, j in corners]

        def split(square: Square) -> list[Square]:
            nonlocal count
            x, y, depth, doubts, done = square
            if (count := count + 1) > self._max_cells or depth >= self._bits:
                raise Inconclusive(f"the lower bound could not be proved on the {where}")
            charge(3 * len(doubts), self._shift, 0)
            radius, half = self._unit >> depth, ratio << self._shift - depth - 6
            if not (doubts := [d for d in doubts if abs(d[0] - x) <= half + d[2] >= abs(d[1] - y)]):
                return []
            rooms = self._rooms(x, y, done)
            if self._holds(test, x, y, depth, 2 * depth, max(rooms, default=-inf)):
                return []
            nearby = [disc for disc, room in zip(done, rooms, strict=True) if room > -2 * radius]
            return parts(x, y, depth, doubts, nearby)

        where = "real line" if self._is_real else "plane"
        cover(parts(0, 0, 0 if self._is_real else -1, doubts, done), split)

    def _rooms(self, x: int, y: int, discs: list[FixedDisc]) -> list[int]:
        """For each disc, return a radius about the point that stays within it; negative if there is none."""
        longest = max((max(abs(a), abs(b)) for a, b, _ in discs), default=0).bit_length()
        charge_division(2 * len(discs), max(longest, abs(x).bit_length(), abs(y).bit_length()))
        return [size - 1 - isqrt((a - x) ** 2 + (b - y) ** 2) for a, b, size in discs]

    def _holds(self, test: Test, x: int, y: int, depth: int, bits: int, room: float) -> bool:
        charge_division(1, max(self._shift, abs(x).bit_length(), abs(y).bit_length()), overhead=100)
        radius, modulus = self._unit >> depth, isqrt(square := x * x + y * y)
        if room >= radius or modulus - radius > self._unit:
            return True
        # Few digits let many cells share the values of polynomials at these bounds.
        cut = max(self._shift - depth - 2, modulus.bit_length() - self._length.bit_length() - 8)
        inner = max(0, modulus - radius) >> cut << cut
        outer = -(-(modulus + (modulus**2 < square) + radius) >> cut) << cut
        if (outer - self._unit) * self._length > 2 * self._unit:
            return False
        start = Rational(int(room), radius) if room > 0 else 0
        is_exposed = room < -2 and modulus < self._unit
        return test(Cell((x, y, self._unit), depth, bits, inner, outer, start, is_exposed))
