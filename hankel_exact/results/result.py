"""What users hold: the optimal error, the optimal matrices and the way to their proof."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import ExactUnavailable, InputError
from hankel_exact.inputs.limits import check_digits
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.decimals import decimal_text, integer_text
from hankel_exact.numbers.enclosure import Infinity, Number, RealNumber
from hankel_exact.numbers.precision import bits_for
from hankel_exact.problems.noise import NormName, checked_norm
from hankel_exact.problems.problem import Problem
from hankel_exact.results import card
from hankel_exact.results.answer import Answer
from hankel_exact.results.fitted import fitted_values
from hankel_exact.results.formula import formula
from hankel_exact.results.intervals import Intervals, Prover, intervals_of
from hankel_exact.results.modes import Mode
from hankel_exact.results.other_norm import error_in
from hankel_exact.results.provenance import adopt_numbers
from hankel_exact.results.solution import Solution
from hankel_exact.results.statistics.covariance import Covariance
from hankel_exact.results.statistics.diagnostics import diagnostics
from hankel_exact.results.statistics.summary import Statistics, statistics_of

GUARD_DIGITS = 5
"""Digits that the bounds carry beyond those asked for."""

# Or "any", for a type checker that would otherwise make every program test for it.
_IntOrAny: TypeAlias = Any

Status = Literal["optimal", "zero", "unattained", "incomplete"]
SolutionSet = Literal["finite", "continuum", "unresolved"]


@dataclass(frozen=True, eq=False, repr=False)
class Result(Answer):
    """A certified answer: error.lower ≤ optimal error ≤ error.upper, whatever the status."""

    status: Status
    solution_set: SolutionSet
    error: RealNumber
    solutions: tuple[Solution, ...]
    digits: int
    _problem: Problem
    _certificate: Callable[[], dict[str, Any]]
    _minimal_polynomial: Callable[[], list[int]] | None
    _located: Callable[[], dict[str, Any]]
    """Builds a certificate that also locates the optima, or raises `NotLocated`."""
    _remarks: tuple[str, ...] = ()
    """Plain sentences from the solver, such as why no fit attains the error."""
    _at_start: tuple[Solution, ...] = ()
    """The solutions before they were moved to the origin."""
    _covariance: Covariance | None = None
    _prove_intervals: Prover | None = None

    def __post_init__(self) -> None:
        adopt_numbers(self._problem, self.error, self.solutions)

    @property
    def rank(self) -> _IntOrAny:
        """The rank that was asked for, or "any". A solution may have fewer modes."""
        return self._problem.model.asked_rank

    @property
    def _is_partial(self) -> bool:
        """Whether a solution lists only those modes that converge as the error is approached."""
        return self.status == "unattained" and self._problem.model.real_rates is not None

    @property
    def time_unit(self) -> str | None:
        """What rates are per, such as "day": "sample" without times, and None if the times name no unit."""
        return self._problem.timeline.unit if self._problem.timeline.is_given else "sample"

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on how the samples were placed in time, and on what is unusual in the answer."""
        return self._problem.timeline.notes + self._remarks

    @cached_property
    def hints(self) -> tuple[str, ...]:
        """Sentences that suggest another model, where a series' residuals call for one. Not certified."""
        is_examined = self._problem.is_series and self.status == "optimal" and self.solutions
        return tuple(diagnostics(self._problem, self._curve(0))) if is_examined else ()

    @cached_property
    def statistics(self) -> Statistics:
        """The loss with its degrees of freedom, AICc and the covariance of a series' fit. Not proved."""
        if not self._problem.is_series:
            raise AttributeError("only the fit of a series has statistics")
        loss = (self.error.upper if self.status == "incomplete" else self.error.midpoint) ** 2
        return statistics_of(self._problem, len(self.modes) + self._is_partial, loss, self._covariance)

    def predict(self, times: Any, index: int = 0) -> Any:
        """Return a solution's curve, in doubles, at one time or an array of them, written as the samples'.

        Between samples, a term with a negative z is the cosine that passes through them.
        """
        shape, timeline = np.shape(times), self._problem.timeline
        flat = np.ravel(times) if len(shape) > 1 else times
        elapsed = [time - timeline.start for time in timeline.scale.values_of(flat, "times")]
        values = self._in_doubles(fitted_values(self._problem, self._curve(index), 64, elapsed))
        return values.reshape(shape)[()]

    def intervals(
        self, level: object = 0.95, at: object = (), *, time_limit: float | None = None
    ) -> Intervals:
        """Return proved profile-likelihood intervals of a fit with real rates, and of its curve `at` times.

        Each holds every value that its quantity takes in any fit whose loss is at most a threshold: the
        least loss + χ²₁(level) with `sigma` or counts, and else that loss times 1 + F₁,ν(level)/ν.
        """
        found = intervals_of(self._problem, self.error, self._prove_intervals, level, at, time_limit)
        if len(found.modes) == len(self.modes):
            return found
        note = "The best fit lists fewer modes than the rank, so these terms are not numbered as its are."
        return replace(found, notes=(*found.notes, note))

    def error_in(self, norm: NormName, index: int = 0) -> RealNumber:
        """Return the error of a solution's matrix in either norm, without weights. Its digits are proved."""
        if self._problem.is_series or self._problem.entries.missing is not None:
            raise InputError("only a matrix without missing entries has an error in both norms")
        return error_in(checked_norm(norm), self._problem, self._curve(index), self.digits)

    def formula(self, index: int = 0, digits: int = 6) -> str:
        """Return a solution as a formula in time. For a matrix, time counts its antidiagonals."""
        solution = self.solutions[index] if self.solutions else self._curve(index)
        return formula(solution, self._problem, check_digits(digits), self._is_partial)

    @property
    def modes(self) -> tuple[Mode, ...]:
        """The modes of the first solution; none if none is listed."""
        return self.solutions[0].modes if self.solutions else ()

    @property
    def offset(self) -> Number | None:
        """The offset of the first solution; None if the model has none, or no solution is listed."""
        return self.solutions[0].offset if self.solutions else None

    @property
    def z(self) -> Number | Infinity | None:
        """The z of the first solution; None if none is listed."""
        return self.solutions[0].z if self.solutions else None

    @property
    def c(self) -> Number | None:
        """The c of the first solution; None if none is listed."""
        return self.solutions[0].c if self.solutions else None

    @property
    def amplitude(self) -> Number | None:
        """The amplitude of the first solution; None if none is listed."""
        return self.solutions[0].amplitude if self.solutions else None

    def matrix(self, index: int = 0) -> NDArray[Any]:
        """Return a solution's matrix, rounded to doubles; for a series, the fitted samples.

        With status `zero` and no solution listed, this is the zero matrix.
        """
        values = self._in_doubles(self._antidiagonals(index, 64))
        return values if self._problem.is_series else values[self._problem.powers]

    def _in_doubles(self, values: list[Any]) -> NDArray[Any]:
        convert = float if self.field == "real" else complex
        return np.array(list(map(convert, values)), convert)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.matrix(), dtype=dtype)

    def mp_matrix(self, index: int = 0) -> Any:
        """Return a solution's matrix as an `mpmath.matrix` that holds the result's digits."""
        import mpmath

        values = self._antidiagonals(index, bits_for(self.digits + GUARD_DIGITS))
        matrix = mpmath.matrix(*self.shape)
        for position, power in np.ndenumerate(self._problem.powers):
            matrix[position] = mpmath.mp.convert(values[power])
        return matrix

    def _curve(self, index: int) -> Solution:
        """Return a whole solution, with its amplitudes at the start."""
        if self._is_partial:
            raise ValueError("no curve attains this error; what is listed are only the modes that converge")
        if not self._at_start and self.status != "zero":
            raise ValueError(f"the status is {self.status} and no matrix is listed")
        return self._at_start[index] if self._at_start else Solution(None, None, None)

    def _antidiagonals(self, index: int, bits: int) -> list[Any]:
        return fitted_values(self._problem, self._curve(index), bits)

    def certificate(self, locate: bool = False) -> dict[str, Any]:
        """Return plain JSON data from which `proofs_checks.certificate` proves bounds on the error.

        With `locate` it also proves where every optimum lies, or `NotLocated` is raised.
        """
        return self._located() if locate else self._certificate()

    def to_dict(self, exact: bool = False) -> dict[str, Any]:
        """Return plain JSON data; with `exact`, also the minimal polynomial of the squared error."""
        places, model, noise = self.digits + GUARD_DIGITS, self._problem.model, self._problem.noise
        is_first_kind = self._problem.is_plain and (self.norm, self.field) != ("spectral", "complex")
        data: dict[str, Any] = {
            "format": f"hankel-exact/result/{3 if model.real_rates else 1 if is_first_kind else 2}",
            "norm": self.norm,
            "field": self.field,
            "structure": self.structure,
            "shape": list(self.shape),
            "rank": self.rank,
            "digits": self.digits,
            "status": self.status,
            "solution_set": self.solution_set,
            "error": {
                "value": self._error_value(),
                "lower": decimal_text(self.error.lower, places, "down"),
                "upper": decimal_text(self.error.upper, places, "up"),
            },
            "solutions": [solution.to_dict() for solution in self.solutions],
        }
        if not self._problem.is_plain:
            data["model"] = model.to_dict(self._problem.timeline.start)
        if noise.is_known or model.real_rates:
            data["noise"] = noise.to_dict()
        for entry in data["solutions"] if self._is_partial else ():
            entry["converging_only"] = True
        if self._problem.timeline.is_given or self._problem.timeline.start or self._problem.timeline.origin:
            missing = self._problem.entries.missing
            data["time"] = self._problem.timeline.to_dict(0 if missing is None else int(missing.sum()))
            data["time_unit"] = self.time_unit
            for entry, solution in zip(data["solutions"], self.solutions, strict=True):
                entry |= solution.modes[0]._rates_data() if len(solution.modes) == 1 else {}
        if self._problem.is_series:
            data["statistics"] = self.statistics.to_dict()
        if exact:
            if self._minimal_polynomial is None:
                raise ExactUnavailable("no exact form is known for this result; use its bounds")
            data["error_squared_minimal_polynomial"] = list(map(integer_text, self._minimal_polynomial()))
        return data

    def _error_value(self) -> str:
        if self.error.upper - self.error.lower > self.error.upper * Fraction(1, 100):
            return decimal_text(self.error.midpoint, 2)
        return self.error.to_dict()["re"]

    def __deepcopy__(self, memo: object = None) -> Result:
        """Nothing in a result changes, so a copy shares it all."""
        return replace(self)

    __copy__ = __deepcopy__

    def __repr__(self) -> str:
        points = ", ".join(map(_points, self.solutions[:6]))
        more = ", ..." if len(self.solutions) > 6 else ""
        error = f"{self.norm} error {self.error}"
        return f"Result({self.status}, {error}, {self.solution_set} z [{points}{more}])"

    def _card(self) -> card.Card:
        errors: list[card.Row] = [("error", 0, self.error)]
        if self.status == "incomplete":
            lower, upper = card.error_bounds(self.error)
            errors = [("lower bound on the error", 0, lower), ("upper bound on the error", 0, upper)]
        return card.Card(
            f"{card.subject(self._problem)}: {self.status}",
            errors + card.solution_rows(self.solutions, with_rates=self._problem.timeline.is_given),
            [
                *[self.formula() for _ in self.solutions[:1] if self._problem.is_series],
                *card.notes_on(self.status, self.solution_set, len(self.solutions), self._remarks),
                *self._problem.timeline.notes,
                *self.hints,
            ],
        )


def _points(solution: Solution) -> str:
    return f"({', '.join(str(mode.z) for mode in solution.modes)})" if solution.z is None else str(solution.z)
