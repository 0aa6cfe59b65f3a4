"""What the other packages may read of an answer, beside its public interface."""

from typing import Protocol

from hankel_exact.problems.problem import Problem
from hankel_exact.problems.timeline import Timeline
from hankel_exact.results.result import Result


class _HasProblem(Protocol):
    @property
    def _problem(self) -> Problem: ...


def problem_of(answer: _HasProblem) -> Problem:
    return answer._problem


def timeline_of(result: Result) -> Timeline:
    return result._timeline


def remarks_of(result: Result) -> tuple[str, ...]:
    """Return the solver's own notes, without those on the times."""
    return result._remarks
