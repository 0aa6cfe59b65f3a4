"""Which model the data support: proved losses over the ranks, with and without an offset, ranked by AICc."""

import math
import time
from dataclasses import dataclass
from typing import Any

from hankel_exact.api import fit_exponential
from hankel_exact.errors import InputError
from hankel_exact.problems.model_options import check_rank
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.solvers.core.budget import Budget

_CLOSE = 4
"""Models whose AICc differ by less have odds below e² ≈ 7 to 1."""


@dataclass(frozen=True)
class Comparison:
    """The losses are proved. The ranking is statistical, and is not."""

    results: tuple[Result, ...]
    """By rising number of parameters."""
    refusals: tuple[str, ...] = ()
    """Why a model is left out."""

    @property
    def supported(self) -> tuple[Result, ...]:
        """The simplest exact fit, or else the models whose AICc is within 4 of the least, the best first."""
        exact = [fit for fit in self.results if not fit.error.upper and not problem_of(fit).noise.is_known]
        if exact and exact[0].statistics.degrees_of_freedom > 0:
            return (exact[0],)
        ranked = sorted(self.results, key=_aicc)
        return tuple(fit for fit in ranked if _aicc(fit) < _aicc(ranked[0]) + _CLOSE)

    @property
    def verdict(self) -> tuple[str, ...]:
        """Sentences on what the data support, and on what they cannot separate."""
        if not self.supported:
            return ("There are too few samples to rank these models.", *self.refusals)
        best, *rivals = self.supported
        sentences = [f"Of these models, the data best support {name_of(best)}."]
        if rivals:
            sentences.append(f"They cannot separate it from {', or '.join(map(name_of, rivals))}.")
        if best.status == "unattained":
            sentences.append("Its loss is only approached, so the data do not fix all of its parameters.")
        freedom = best.statistics.degrees_of_freedom
        if problem_of(best).noise.is_known and best.statistics.loss > freedom + 5 * math.sqrt(2 * freedom):
            sentences.append(
                "Even its loss is far above its degrees of freedom: the model or the noise is wrong."
            )
        if best.rank == self.results[-1].rank and best.error.upper:
            sentences.append("That is the highest rank that was tried.")
        for fit in self.results:
            if fit.status == "incomplete":
                sentences.append(f"The fit of {name_of(fit)} is not proved, and may be better than shown.")
            elif fit.statistics.aicc is None and fit.error.upper:
                sentences.append(f"There are too few samples to rank {name_of(fit)}.")
        return (*sentences, *self.refusals)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": "hankel-exact/comparison/1",
            "results": [fit.to_dict() for fit in self.results],
            "supported": [self.results.index(fit) for fit in self.supported],
            "verdict": list(self.verdict),
        }


def _aicc(fit: Result) -> float:
    return math.inf if fit.statistics.aicc is None else fit.statistics.aicc


def name_of(fit: Result) -> str:
    return _name(fit.rank, problem_of(fit).model.offset)


def _name(rank: int, offset: bool) -> str:
    return f"rank {rank} with{'' if offset else 'out'} an offset"


def compare_models(
    samples: object, *, rank: int = 1, time_limit: float | None = None, **options: Any
) -> Comparison:
    """Fit each rank up to `rank`, with and without an offset, and say what the data support.

    The options are those of `fit_exponential`, and all the fits share `time_limit`.

    >>> compare_models([9.1, 4.9, 3.05, 1.95, 1.52, 1.24, 1.13, 1.05], rank=2, digits=6).verdict[0]
    'Of these models, the data best support rank 1 with an offset.'
    """
    Budget(time_limit)  # Refuses a bad limit.
    models = [(count, offset) for count in range(1, check_rank(rank) + 1) for offset in (False, True)]
    start, results, refusals = time.monotonic(), [], []
    for done, (count, offset) in enumerate(models):
        left = time_limit and max(time_limit - (time.monotonic() - start), 1e-3) / (len(models) - done)
        options |= {"rank": count, "offset": offset, "time_limit": left}
        try:
            results.append(fit_exponential(samples, **options))
        except InputError as refusal:
            if not results and offset:
                raise
            refusals.append(f"Left out is {_name(count, offset)}: {refusal}.")
    return Comparison(tuple(results), tuple(refusals))
