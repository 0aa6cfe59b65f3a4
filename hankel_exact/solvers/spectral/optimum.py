"""What every method reports: the least level, and the z that reach it."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from flint import arb

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.regions import Cell
from hankel_exact.numbers.balls import real_ball
from hankel_exact.results.result import SolutionSet


@dataclass(frozen=True)
class Spot(Cell):
    """A cell about one z."""

    rational: Fraction | None = None
    """The coordinate in the cell's chart, where it is known to be rational; always so for 0 and ∞."""

    @classmethod
    def at(cls, is_reversed: bool, coordinate: Fraction) -> Spot:
        return cls(is_reversed, real_ball(coordinate), coordinate)

    @classmethod
    def of(cls, z: Algebraic | None, bits: int) -> Spot:
        """None stands for ∞."""
        if z is None:
            return cls.at(True, Fraction(0))
        rational = z.as_rational()
        if rational is not None:
            return cls.at(abs(rational) > 1, 1 / rational if abs(rational) > 1 else rational)
        ball = z.ball(bits)
        return cls(True, 1 / ball) if abs(ball) > 1 else cls(False, ball)


@dataclass(frozen=True)
class Optimum:
    kind: Literal["exact", "floor", "above", "zero", "incomplete"]
    """The level is 0, σ₁², between σ₁² and σ₀², σ₁² = σ₀², or not settled."""
    level: arb
    spots: list[Spot]
    solution_set: SolutionSet
    exact_level: Algebraic | None = None
    least: arb | None = None
    """Set when incomplete: the optimum lies between this and `level`, which the spot reaches."""
