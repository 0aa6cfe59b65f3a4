"""Rotations, reflections and inversions of z that leave the error unchanged. They prove most ties."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import gcd

from flint import acb

from hankel_exact.numbers.algebra.progressions import Term, common_ratio, roots
from hankel_exact.solvers.core.point import ProjectivePoint


@dataclass(frozen=True)
class Symmetry:
    """Takes z to turn·z, after it is inverted and conjugated as asked. |turn| = 1."""

    is_inverted: bool
    is_conjugated: bool
    turn: acb

    def __call__(self, point: ProjectivePoint) -> ProjectivePoint:
        is_reversed = point.is_reversed != self.is_inverted
        base = point.coordinate.conjugate() if self.is_conjugated else point.coordinate
        return ProjectivePoint.within(base / self.turn if is_reversed else base * self.turn, is_reversed)


def symmetries_of_sums(
    real: Sequence[int], imag: Sequence[int], weights: Sequence[int], is_complex: bool, may_turn: bool = True
) -> Iterator[Symmetry]:
    """Yield those of a Frobenius problem, from its antidiagonals' sums, which are not all 0, and weights."""
    support = [k for k, (x, y) in enumerate(zip(real, imag, strict=True)) if x or y]
    order, last = gcd(*(k - support[0] for k in support)) or 2, len(weights) - 1

    def ratio(k: int, source: int, sign: int) -> Term:
        a, b, x, y = real[k], -imag[k], real[source], -sign * imag[source]
        return k, x * a + y * b, y * a - x * b, a * a + b * b

    for is_inverted, sign in product((False, True), (1, -1)[: 1 + is_complex]):
        sources = [last - k for k in support] if is_inverted else support
        if is_inverted and (weights != weights[::-1] or sources[::-1] != support):
            continue
        found = common_ratio(ratio(k, source, sign) for k, source in zip(support, sources, strict=True))
        if found is not None and found[1].norm() == 1 and (may_turn or found[1].real == 1):
            for turn in roots(found[1], order, real=not is_complex) if may_turn else [acb(1)]:
                yield Symmetry(is_inverted, sign < 0, turn)


def are_one_orbit(points: Sequence[ProjectivePoint], symmetries: Sequence[Symmetry]) -> bool:
    """Decide positively that each box holds an optimum, given that together they hold all."""
    return len(points) == 1 or all(
        len({only_one_met(image(point), points) for image in symmetries} - {None}) == len(points)
        for point in points
    )


def only_one_met(point: ProjectivePoint, others: Sequence[ProjectivePoint]) -> int | None:
    met = [k for k, other in enumerate(others) if other.meets(point)]
    return met[0] if len(met) == 1 else None
