"""What a search finds, and what a solver returns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeAlias, TypeVar

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.results.result import SolutionSet, Status
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core.budget import Budget

Data: TypeAlias = dict[str, Any]
"""Plain JSON data."""
Exact: TypeAlias = Callable[[], Algebraic]
"""Computes a number's exact form, or raises `ExactUnavailable`."""
_Point = TypeVar("_Point")


def no_exact_form() -> Any:
    raise ExactUnavailable("no exact form is known for this number; use its bounds")


@dataclass(frozen=True, kw_only=True)
class Optimum(Generic[_Point]):
    """Where a search's objective is best. Unless the search was cut short, every optimum is a point here."""

    points: list[_Point]
    solution_set: SolutionSet
    """`unresolved` unless each point is proved to be optimal."""
    exact_value: Exact = no_exact_form
    rational_value: Fraction | None = None
    bound: Fraction | None = None
    """Set if the search was cut short: `points` starts with the best found, and none passes this value."""


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """All that a solver has proved. Its callables run on demand, and prove it again for a checker."""

    status: Status
    solution_set: SolutionSet = "unresolved"
    loss: tuple[Fraction, Fraction]
    """Bounds on the least loss, which is the square of the error. Equal bounds are its exact value."""
    exact_loss: Exact | None = None
    solutions: Sequence[Solution] = ()
    """In any order, with rates per step of the problem's times. If `unattained`, the modes that converge."""
    notes: Sequence[str] = ()
    certificate: Callable[[], Data]
    """Proves the bounds. It must be quick, since it is written even when the time is up."""
    locate: Callable[[Budget], Data] | str = "the result is incomplete"
    """Covers the candidates at a threshold above the loss, and writes a certificate of where all that pass
    it lie; or raises `Inconclusive`. Text is the reason why no optimum can be located."""
