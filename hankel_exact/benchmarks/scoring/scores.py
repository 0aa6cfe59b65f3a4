"""How close a solver comes to the certified optima."""

import math
import numbers
import os
import statistics
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, Literal, get_args

from hankel_exact.benchmarks.landscape import TOLERANCE, Array, reference
from hankel_exact.benchmarks.recipe import Recipe
from hankel_exact.benchmarks.scoring.answer_error import NotRankOneHankel, Unusable, error_of
from hankel_exact.benchmarks.scoring.answer_matching import answers_by_name, read_answers
from hankel_exact.benchmarks.sets.stored import BenchmarkSet, Grade, Instance, SetOrFolder, as_set
from hankel_exact.errors import InputError

SCORE_FORMAT = "hankel-exact/benchmark-score/1"
MOST_DIGITS = 15.0
Verdict = Literal["solved", "suboptimal", "not-rank-1-hankel", "failed", "missing"]


@dataclass(frozen=True)
class Outcome:
    """One answer's mark. Only `solved` and `suboptimal` answers have an error and an excess."""

    name: str
    verdict: Verdict
    optimum: float
    grade: Grade
    error: float | None = None
    excess: float | None = None
    """(error - optimum) / optimum, never negative."""
    reason: str | None = None

    @property
    def digits(self) -> float:
        """The correct digits of the error, -log10(excess), from 0 to 15."""
        if self.excess is None or self.excess >= 1:
            return 0.0
        return min(-math.log10(self.excess), MOST_DIGITS) if self.excess else MOST_DIGITS


@dataclass(frozen=True, repr=False)
class Score:
    """One solver's marks on one set."""

    name: str
    recipe: Recipe
    fingerprint: str | None
    tolerance: float
    outcomes: tuple[Outcome, ...]

    def count(self, verdict: Verdict) -> int:
        return sum(outcome.verdict == verdict for outcome in self.outcomes)

    @property
    def share_solved(self) -> float:
        """Of all instances, whether answered or not."""
        return self.count("solved") / len(self.outcomes)

    @property
    def median_digits(self) -> float:
        return statistics.median(outcome.digits for outcome in self.outcomes)

    def worst(self, count: int = 5) -> tuple[Outcome, ...]:
        """Return the unsolved instances with the largest excess; those that have none come after them."""
        unsolved = (outcome for outcome in self.outcomes if outcome.verdict != "solved")
        return tuple(sorted(unsolved, key=lambda outcome: -(outcome.excess or 0))[:count])

    def to_dict(self) -> dict[str, Any]:
        """Return plain JSON data."""
        return {
            "format": SCORE_FORMAT,
            "name": self.name,
            "recipe": asdict(self.recipe) | {"size": self.recipe.size and list(self.recipe.size)},
            "fingerprint": self.fingerprint,
            "tolerance": self.tolerance,
            "share_solved": self.share_solved,
            "median_digits": self.median_digits,
            "counts": {verdict: self.count(verdict) for verdict in get_args(Verdict)},
            "worst": [outcome.name for outcome in self.worst()],
            "outcomes": [asdict(outcome) | {"digits": outcome.digits} for outcome in self.outcomes],
        }

    def __repr__(self) -> str:
        invalid = self.count("not-rank-1-hankel")
        return (
            f"Score({self.name}: {self.count('solved')} of {len(self.outcomes)} solved, "
            f"median {self.median_digits:.1f} digits{f', {invalid} not rank-1 Hankel' if invalid else ''})"
        )


def _outcome(
    instance: Instance, answer: Callable[[Instance], Any], recipe: Recipe, tolerance: float
) -> Outcome:
    optimum = float(instance.error)
    mark = partial(Outcome, instance.name, optimum=optimum, grade=instance.difficulty.grade)
    try:
        if (given := answer(instance)) is None:
            return mark("missing", reason="no answer")
        error = error_of(given, instance.matrix, recipe.norm)
    except Unusable as fault:
        return mark(
            "not-rank-1-hankel" if isinstance(fault, NotRankOneHankel) else "failed", reason=str(fault)
        )
    scale = reference(optimum, instance.matrix) or 1.0
    if error < float(instance.error.lower) - 1e-11 * scale:
        raise InputError(
            f"a true rank-1 Hankel matrix beats the stored optimum of {instance.name}, "
            "so the set is false; check it with hankel-check certificate"
        )
    excess = max(error - optimum, 0.0) / scale
    return mark("solved" if excess <= tolerance else "suboptimal", error=error, excess=excess)


def _score(
    instances: BenchmarkSet,
    answer: Callable[[Instance], Any],
    name: str,
    tolerance: float,
    progress: Callable[[int, int], None] | None = None,
) -> Score:
    if not isinstance(tolerance, numbers.Real) or not 1e-14 <= tolerance < 1:
        raise InputError("the tolerance must be at least 1e-14, and less than 1")
    outcomes = []
    for instance in instances:
        outcomes.append(_outcome(instance, answer, instances.recipe, tolerance))
        if progress is not None:
            progress(len(outcomes), len(instances))
    return Score(str(name), instances.recipe, instances.fingerprint, float(tolerance), tuple(outcomes))


def score(
    benchmark: SetOrFolder,
    solver: Callable[[Array], Any],
    *,
    name: str | None = None,
    tolerance: float = TOLERANCE,
    progress: Callable[[int, int], None] | None = None,
) -> Score:
    """Call `solver(matrix)` on each instance, and mark what it returns: a matrix, or (z, amplitude).

    The matrix is a fresh array: complex if the set's field is, with NaN for a missing entry. An
    instance is solved if the error exceeds the optimum by a share of `tolerance` at most. An
    exception in the solver fails that instance alone.
    """
    if not callable(solver):
        raise InputError("the solver must be a function of the matrix; for stored answers use score_answers")

    def answer(instance: Instance) -> Any:
        try:
            return solver(instance.matrix.copy())
        except Exception as error:
            raise Unusable(f"the solver raised {type(error).__name__}: {error}") from None

    name = getattr(solver, "__name__", "solver").replace("_", "-") if name is None else name
    return _score(as_set(benchmark), answer, name, tolerance, progress)


def score_answers(
    benchmark: SetOrFolder,
    answers: str | os.PathLike[str] | Mapping[str, Any] | Iterable[Any],
    *,
    name: str | None = None,
    tolerance: float = TOLERANCE,
) -> Score:
    """Mark stored answers: a JSON, .npz or .mat file, a mapping from names, or a list in the set's order."""
    instances = as_set(benchmark)
    if isinstance(answers, str | os.PathLike):
        found, default = read_answers(answers, instances), os.path.basename(answers)
    else:
        found, default = answers_by_name(answers, instances), "answers"
    return _score(
        instances, lambda instance: found.get(instance.name), default if name is None else name, tolerance
    )
