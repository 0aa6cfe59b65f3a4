"""What the textbook route returns. Its numbers are mpmath numbers, without proved bounds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from hankel_exact.problems.problem import Problem
from hankel_exact.results import card
from hankel_exact.results.answer import Answer
from hankel_exact.results.solution import Solution
from hankel_exact.textbook.floating import Array, double_matrix, floating_solution, printable, real_text

TEXTBOOK_FORMAT = "hankel-exact/textbook/1"


@dataclass(frozen=True)
class TextbookSolution:
    """One rank-1 matrix, in the terms of a certified `Solution`. z may be mpmath's `inf`."""

    z: Any
    c: Any
    amplitude: Any
    c_range: tuple[Any, Any] | None = None


@dataclass(frozen=True)
class BisectionStep:
    """One pass through step 3 of Algorithm 4.8: at the middle x of [a, b], f is at most W, at z."""

    a: Any
    b: Any
    x: Any
    W: Any
    z: Any


@dataclass(frozen=True)
class Optimum:
    """An algorithm's findings at its working precision: each point is (z, c, range of c)."""

    error: Any
    points: list[tuple[Any, Any, tuple[Any, Any] | None]]
    theorem: str
    status: Literal["optimal", "zero"] = "optimal"
    solution_set: Literal["finite", "continuum"] = "finite"
    trace: list[BisectionStep] = field(default_factory=list)
    candidates: Sequence[tuple[Any, Any]] = ()


@dataclass(frozen=True, eq=False, repr=False)
class TextbookResult(Answer):
    """An answer that is not certified: ties and zeros are judged in floating point."""

    status: Literal["optimal", "zero"]
    solution_set: Literal["finite", "continuum"]
    error: Any
    solutions: tuple[TextbookSolution, ...]
    theorem: str
    """The statement of the paper that gave the answer."""
    trace: tuple[BisectionStep, ...]
    """Empty unless the bisection ran."""
    digits: int
    _problem: Problem
    candidates: tuple[tuple[Any, Any], ...] = ()
    """In the Frobenius norm, (z, F(z)) at each real root of Q and at ∞."""
    _is_rounded: bool = False
    """Whether the problem holds rational stand-ins for constants such as surds."""

    @property
    def z(self) -> Any:
        """The z of the first solution; None if none is listed."""
        return self.solutions[0].z if self.solutions else None

    @property
    def c(self) -> Any:
        """The c of the first solution; None if none is listed."""
        return self.solutions[0].c if self.solutions else None

    @property
    def amplitude(self) -> Any:
        """The amplitude of the first solution; None if none is listed."""
        return self.solutions[0].amplitude if self.solutions else None

    def matrix(self, index: int = 0) -> Array:
        """Return a solution's matrix, rounded to doubles; the zero matrix if none is listed."""
        z, c = (self.solutions[index].z, self.solutions[index].c) if self.solutions else (0.0, 0.0)
        return double_matrix(z, c, self.shape, self.structure)

    def to_dict(self, *, trace: bool = False) -> dict[str, Any]:
        """Return plain JSON data laid out as a certified result's, but with no bounds."""
        data: dict[str, Any] = {
            "format": TEXTBOOK_FORMAT,
            "certified": False,
            "theorem": self.theorem,
            "norm": self.norm,
            "field": self.field,
            "structure": self.structure,
            "shape": list(self.shape),
            "digits": self.digits,
            "status": self.status,
            "solution_set": self.solution_set,
            "error": {"value": real_text(self.error, self.digits)},
            "solutions": [solution.to_dict() for solution in printable_solutions(self)],
        }
        if trace:
            data["trace"] = [
                {name: real_text(getattr(step, name), self.digits) for name in ("a", "b", "x", "W")}
                | {"z": printable(step.z, self.digits).to_dict()}
                for step in self.trace
            ]
        return data

    def __repr__(self) -> str:
        points = ", ".join(str(printable(solution.z, self.digits)) for solution in self.solutions)
        error = printable(self.error, self.digits)
        return (
            f"TextbookResult({self.status}, {self.norm} error {error}, "
            f"{self.solution_set} z [{points}], not certified)"
        )

    def _card(self) -> card.Card:
        return card.Card(
            f"{card.subject(self._problem)}: {self.status} by {self.theorem}, not certified",
            [
                ("error", 0, printable(self.error, self.digits)),
                *card.solution_rows(printable_solutions(self)),
            ],
            card.notes_on(self.status, self.solution_set, len(self.solutions)),
        )


def printable_solutions(result: TextbookResult) -> list[Solution]:
    return [floating_solution(**vars(found), digits=result.digits) for found in result.solutions]
