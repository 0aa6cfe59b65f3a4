"""Weights with which to mix two barriers where they cross. Any weights are sound."""

from collections.abc import Iterator
from math import isqrt

Pair = tuple[int, int]


def mixtures(first: Pair, second: Pair, first_bend: int, second_bend: int) -> Iterator[tuple[int, int, int]]:
    """Yield the weights that cancel the two slopes best, with growing weights for the barriers' product."""
    x, y = first[0] - second[0], first[1] - second[1]
    a, b = -(second[0] * x + second[1] * y), first[0] * x + first[1] * y
    if a <= 0 or b <= 0:
        return
    yield a, b, 0
    # The product adds bend across the crossing, and pays only where the slopes exceed the bends.
    slopes = isqrt((first[0] ** 2 + first[1] ** 2) * (second[0] ** 2 + second[1] ** 2))
    if slopes > 4 * first_bend * second_bend:
        for shift in (6, 4, 2, 0):
            yield a * slopes << shift, b * slopes << shift, 4 * (a * first_bend + b * second_bend)
