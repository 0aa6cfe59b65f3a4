"""Vectors of Gaussian whole numbers."""

from operator import mul
from typing import NamedTuple

Pair = tuple[int, int]


class Vector(NamedTuple):
    """`imag` is empty, or as long as `real`."""

    real: list[int]
    imag: list[int]

    @classmethod
    def of(cls, real: list[int], imag: list[int]) -> "Vector":
        return cls(real, imag if any(imag) else [])

    def conjugate(self) -> "Vector":
        return Vector(self.real, [-y for y in self.imag])

    @property
    def bits(self) -> int:
        return max(map(abs, self.real + self.imag)).bit_length()


def inner(first: Vector, second: Vector) -> Pair:
    """Return Σ first·conj(second). What the shorter one lacks is 0."""
    (a, b), (c, d) = first, second
    return sum(map(mul, a, c)) + sum(map(mul, b, d)), sum(map(mul, b, c)) - sum(map(mul, a, d))


def times(first: Pair, second: Pair) -> Pair:
    """Return first·conj(second)."""
    (a, b), (c, d) = first, second
    return a * c + b * d, b * c - a * d
