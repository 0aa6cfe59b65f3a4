"""What the other packages may read of an answer, beside its public interface."""

from hankel_exact.problems.problem import Problem
from hankel_exact.problems.timeline import Timeline
from hankel_exact.results.answer import Answer
from hankel_exact.results.intervals import Intervals
from hankel_exact.results.result import Result
from hankel_exact.results.solution import Solution


def problem_of(answer: Answer | Intervals) -> Problem:
    return answer._problem


def timeline_of(result: Result) -> Timeline:
    return result._problem.timeline


def remarks_of(result: Result) -> tuple[str, ...]:
    """Return the solver's own notes, without those on the times."""
    return result._remarks


def is_partial(result: Result) -> bool:
    return result._is_partial


def curve_of(result: Result) -> Solution | None:
    """Return the first solution with its amplitudes at the start, if it is a whole one."""
    return (
        result._curve(0) if result.status == "zero" or (result.solutions and not result._is_partial) else None
    )
