"""What the search reports: the least level, and the z that reach it."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from flint import acb, arb

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.balls import bounds, complex_ball
from hankel_exact.numbers.gaussian import Gaussian, rational_square_root
from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import SolutionSet
from hankel_exact.solvers.spectral.subdivision.covering.scan import Scan
from hankel_exact.solvers.spectral.subdivision.linear.spectrum import Spectrum


@dataclass(frozen=True)
class Point:
    """A box about one z, or about 1/z in the reversed chart."""

    is_reversed: bool
    z: acb
    rational: Gaussian | None = None
    """The coordinate, where it is known to be rational; always so for 0 and ∞."""

    @classmethod
    def at(cls, is_reversed: bool, coordinate: Gaussian) -> Point:
        return cls(is_reversed, complex_ball(coordinate), coordinate)

    def meets(self, other: Point) -> bool:
        if self.is_reversed == other.is_reversed:
            return bool(self.z.overlaps(other.z))
        return bool((self.z * other.z).contains(1))


@dataclass(frozen=True)
class Amplitudes:
    """The optimal amplitudes at a point, in its chart and for the whole matrix A."""

    listed: acb
    disc: tuple[acb, arb] | None = None
    """The centre and the radius of them all, where there are several."""
    rational: Gaussian | None = None


@dataclass(frozen=True)
class Optimum:
    kind: Literal["exact", "floor", "above", "zero", "incomplete"]
    level: arb
    matches: list[tuple[Point, Amplitudes]]
    solution_set: SolutionSet
    exact_level: Algebraic | None = None
    least: arb | None = None
    """Set when incomplete: the optimum lies between this and `level`, which the point reaches."""
    scan: Scan | None = None
    """The covering that proved it, from which a certificate takes its hints."""
    spectra: list[Spectrum] = field(default_factory=list)

    def error_bounds(self, problem: Problem) -> tuple[Fraction, Fraction]:
        denominator = problem.entries.denominator
        value = None if self.exact_level is None else self.exact_level.as_rational()
        if value is not None and (root := rational_square_root(value)) is not None:
            return root / denominator, root / denominator
        least, most = (
            x.nonnegative_part().sqrt() / denominator
            for x in (self.level if self.least is None else self.least, self.level)
        )
        return max(Fraction(0), bounds(least)[0]), bounds(most)[1]
