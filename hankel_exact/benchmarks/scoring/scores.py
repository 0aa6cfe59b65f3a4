"""How close a solver comes to the certified optima."""

import math
import numbers
import os
import statistics
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any, Literal

from hankel_exact.benchmarks.landscape import TOLERANCE, reference
from hankel_exact.benchmarks.recipe import Recipe, format_of, recipe_data
from hankel_exact.benchmarks.scoring.answer_error import NotLowRankHankel, error_of, z_error
from hankel_exact.benchmarks.scoring.answer_forms import Unusable
from hankel_exact.benchmarks.scoring.answer_matching import answers_by_name, read_answers
from hankel_exact.benchmarks.scoring.running import Attempt, Solver, running
from hankel_exact.benchmarks.sets.stored import BenchmarkSet, Grade, Instance, SetOrFolder, as_set, data_of
from hankel_exact.errors import InputError

MOST_DIGITS = 15.0
Verdict = Literal["solved", "suboptimal", "not-rank-1-hankel", "not-rank-r-hankel", "failed", "missing"]


def verdict_on_structure(recipe: Recipe) -> Verdict:
    return "not-rank-1-hankel" if recipe.rank == 1 else "not-rank-r-hankel"


@dataclass(frozen=True)
class Outcome:
    """How one answer did. Only `solved` and `suboptimal` answers have an error and an excess."""

    name: str
    verdict: Verdict
    optimum: float
    grade: Grade
    error: float | None = None
    excess: float | None = None
    """(error - optimum) / optimum, never negative."""
    reason: str | None = None
    seconds: float | None = field(default=None, compare=False)
    """The wall time of the solver's call; None for a stored answer."""
    z_error: float | None = None
    """The chordal distance of z from the nearest optimum's; for real rates, their relative error."""

    @property
    def digits(self) -> float:
        """The correct digits of the error, -log10(excess), from 0 to 15."""
        if self.excess is None or self.excess >= 1:
            return 0.0
        return min(-math.log10(self.excess), MOST_DIGITS) if self.excess else MOST_DIGITS


@dataclass(frozen=True, repr=False)
class Score:
    """One solver's outcomes on one set."""

    name: str
    recipe: Recipe
    fingerprint: str | None
    tolerance: float
    outcomes: tuple[Outcome, ...]
    first_exception: str | None = None
    """The traceback of the first exception that the solver raised, under the instance's name."""

    def count(self, verdict: Verdict) -> int:
        return sum(outcome.verdict == verdict for outcome in self.outcomes)

    @property
    def share_solved(self) -> float:
        """Of all instances, whether answered or not."""
        return self.count("solved") / len(self.outcomes)

    @property
    def median_digits(self) -> float:
        return statistics.median(outcome.digits for outcome in self.outcomes)

    @property
    def median_seconds(self) -> float | None:
        """A call that was stopped counts with the time limit."""
        times = [outcome.seconds for outcome in self.outcomes if outcome.seconds is not None]
        return statistics.median(times) if times else None

    @property
    def median_z_error(self) -> float | None:
        """Over the answers that have one."""
        errors = [outcome.z_error for outcome in self.outcomes if outcome.z_error is not None]
        return statistics.median(errors) if errors else None

    def worst(self, count: int = 5) -> tuple[Outcome, ...]:
        """Return the unsolved instances with the largest excess; those that have none come after them."""
        unsolved = (outcome for outcome in self.outcomes if outcome.verdict != "solved")
        return tuple(sorted(unsolved, key=lambda outcome: -(outcome.excess or 0))[:count])

    def to_dict(self) -> dict[str, Any]:
        """Return plain JSON data."""
        verdicts: list[Verdict] = [
            "solved",
            "suboptimal",
            verdict_on_structure(self.recipe),
            "failed",
            "missing",
        ]
        return {
            "format": format_of("score", self.recipe),
            "name": self.name,
            "recipe": recipe_data(self.recipe),
            "fingerprint": self.fingerprint,
            "tolerance": self.tolerance,
            "share_solved": self.share_solved,
            "median_digits": self.median_digits,
            "median_seconds": self.median_seconds,
            "median_z_error": self.median_z_error,
            "first_exception": self.first_exception,
            "counts": {verdict: self.count(verdict) for verdict in verdicts},
            "worst": [outcome.name for outcome in self.worst()],
            "outcomes": [asdict(outcome) | {"digits": outcome.digits} for outcome in self.outcomes],
        }

    def __repr__(self) -> str:
        parts = [f"{self.count('solved')} of {len(self.outcomes)} solved"]
        parts.append(f"median {self.median_digits:.1f} digits")
        if invalid := self.count(verdict_on_structure(self.recipe)):
            parts.append(f"{invalid} not rank-{self.recipe.rank} Hankel")
        if failed := [outcome for outcome in self.outcomes if outcome.verdict == "failed"]:
            parts.append(f"{len(failed)} failed, first {failed[0].name}: {failed[0].reason}")
        return f"Score({self.name}: {', '.join(parts)})"


def _outcome(instance: Instance, attempt: Attempt, recipe: Recipe, tolerance: float) -> Outcome:
    optimum = float(instance.error)
    outcome = partial(
        Outcome, instance.name, optimum=optimum, grade=instance.difficulty.grade, seconds=attempt.seconds
    )
    if attempt.failure is not None:
        return outcome("failed", reason=attempt.failure)
    if attempt.answer is None:
        return outcome("missing", reason="no answer")
    try:
        error, points = error_of(attempt.answer, data_of(instance), recipe.norm, recipe.rank)
    except Unusable as fault:
        verdict = verdict_on_structure(recipe) if isinstance(fault, NotLowRankHankel) else "failed"
        return outcome(verdict, reason=str(fault))
    scale = reference(optimum, instance.matrix) or 1.0
    if error < float(instance.error.lower) - 1e-11 * scale:
        raise InputError(
            f"a true rank-{recipe.rank} Hankel matrix beats the stored optimum of {instance.name}, "
            "so the set is false; check it with hankel-check certificate"
        )
    excess = max(error - optimum, 0.0) / scale
    distance = z_error(points, instance.optima, data_of(instance))
    return outcome(
        "solved" if excess <= tolerance else "suboptimal", error=error, excess=excess, z_error=distance
    )


def _score(
    instances: BenchmarkSet,
    attempt_at: Callable[[Instance], Attempt],
    name: str,
    tolerance: float,
    progress: Callable[[int, int], None] | None = None,
) -> Score:
    if not isinstance(tolerance, numbers.Real) or not 1e-14 <= tolerance < 1:
        raise InputError("the tolerance must be at least 1e-14, and less than 1")
    outcomes, raised = [], None
    for instance in instances:
        attempt = attempt_at(instance)
        outcomes.append(_outcome(instance, attempt, instances.recipe, tolerance))
        if raised is None and attempt.traceback is not None:
            raised = f"{instance.name}:\n{attempt.traceback}"
        if progress is not None:
            progress(len(outcomes), len(instances))
    return Score(
        str(name), instances.recipe, instances.fingerprint, float(tolerance), tuple(outcomes), raised
    )


def score(
    benchmark: SetOrFolder,
    solver: Solver | str,
    *,
    name: str | None = None,
    tolerance: float = TOLERANCE,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Score:
    """Call `solver(matrix)` on each instance, and score its answer: a matrix, a series, z or (z, amplitude).

    The matrix is a fresh array: complex if the set's field is, with NaN for a missing entry. A solver
    with a parameter `rank` is given the set's. A series is a vector, and comes with `times` and `rates` as
    `fit_exponential` takes them; real rates are returned as {"rate": ..., "amplitude": ...}.
    An instance is solved if the error exceeds the optimum by a fraction of `tolerance` at most.
    An exception in the solver fails that instance alone. So does a crash, or a call beyond `time_limit`
    seconds: with a limit, or when named as "FILE.py:FUNCTION" or "MODULE:FUNCTION", the solver runs in a
    process of its own.
    """
    if not (callable(solver) or isinstance(solver, str)):
        raise InputError("the solver must be a function of the matrix; for stored answers use score_answers")
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and 0 < time_limit < math.inf):
        raise InputError("the time limit must be a positive number of seconds")
    if name is None:
        name = solver if isinstance(solver, str) else getattr(solver, "__name__", "solver").replace("_", "-")
    instances = as_set(benchmark)
    with running(solver, instances.recipe.rank, time_limit and float(time_limit)) as call:
        return _score(instances, lambda instance: call(data_of(instance)), name, tolerance, progress)


def score_answers(
    benchmark: SetOrFolder,
    answers: str | os.PathLike[str] | Mapping[str, Any] | Iterable[Any],
    *,
    name: str | None = None,
    tolerance: float = TOLERANCE,
) -> Score:
    """Score stored answers: a JSON, CSV, .npz or .mat file, a mapping from names, or a list in order."""
    instances = as_set(benchmark)
    if isinstance(answers, str | os.PathLike):
        found, default = read_answers(answers, instances), os.path.basename(answers)
    else:
        found, default = answers_by_name(answers, instances), "answers"
    return _score(
        instances,
        lambda instance: Attempt(found.get(instance.name)),
        default if name is None else name,
        tolerance,
    )
