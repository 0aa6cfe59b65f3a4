"""What a run of Cadzow's algorithm returns, and how far it ends from the certified optimum."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, get_args

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.decimals import decimal_exponent, round_to_place
from hankel_exact.problems.noise import Norm
from hankel_exact.problems.problem import Problem
from hankel_exact.results.answer import Answer
from hankel_exact.results.card import Card
from hankel_exact.results.result import Result
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.textbook.cadzow_modes import CadzowMode
from hankel_exact.textbook.floating import (
    Array,
    double_matrix,
    fraction,
    printable,
    real_text,
    rounded,
)

CadzowStatus = Literal["converged", "zero", "not-converged"]


@dataclass(frozen=True)
class CadzowStep:
    """The iterate A_j, which has the rank but is not yet Hankel. σ_j is its largest singular value."""

    sigma: Any
    distance: Any
    """δ_j = ‖A_j - P(A_j)‖_F / σ_j, the relative distance from the Hankel (or Toeplitz) matrices."""
    z: Any
    """An estimate of z from P(A_j); None above rank 1."""
    error: Any
    """‖A - A_j‖_F, which may lie below the optimum."""
    tied: bool
    """Whether the truncation fell within a multiple singular value, so that A_j is one choice of many."""


@dataclass(frozen=True, eq=False, repr=False)
class CadzowRun(Answer):
    """A run, not certified. Its numbers are mpmath's, or Python's for a run in doubles.

    z, c and the errors are those of the limit. With status `zero`, z is None and c is 0; with
    `not-converged` they belong to a Hankel matrix of the rank, estimated from the last iterate.
    Above rank 1, z, c and the amplitude are None, and `modes` holds the terms.
    """

    status: CadzowStatus
    z: Any
    c: Any
    amplitude: Any
    frobenius_error: Any
    trace: tuple[CadzowStep, ...]
    """The iterates from A_0, the truncated SVD."""
    symmetries: tuple[str, ...]
    """The symmetries of the iterates that were kept against rounding."""
    digits: int
    doubles: bool
    _problem: Problem
    _spectral_error: Callable[[], Any]
    _optima: dict[Norm, Result] = dataclasses.field(default_factory=dict)
    modes: tuple[CadzowMode, ...] = ()
    """Empty for the zero matrix, and for a limit of full rank, which does not fix its modes."""
    _antidiagonals: tuple[Any, ...] = ()
    _is_rounded: bool = False
    """Whether the problem holds rational stand-ins for constants such as surds."""

    @property
    def rank(self) -> int:
        """The rank that was asked for. The limit may have fewer modes."""
        return self._problem.model.rank

    @property
    def iterations(self) -> int:
        return len(self.trace) - 1

    @property
    def tied(self) -> bool:
        """Whether a singular value was tied at the truncation, so that another SVD might end elsewhere."""
        return any(step.tied for step in self.trace)

    @cached_property
    def spectral_error(self) -> Any:
        """The error in the spectral norm, computed on first use."""
        return self._spectral_error()

    def matrix(self) -> Array:
        """Return the limit, rounded to doubles."""
        if self.rank == 1:
            return double_matrix(self.z or 0.0, self.c, self.shape, self.structure)
        kind = complex if any(value.imag for value in self._antidiagonals) else float
        return np.array(list(map(kind, self._antidiagonals)))[self._problem.powers]

    def optimum(self, norm: Norm = "frobenius", *, time_limit: float | None = None) -> Result:
        """Return the certified optimum over the matrix's own field, computed on first use."""
        from hankel_exact.api import approximate

        if self._is_rounded:
            raise InputError("a certified optimum needs rational entries; compare with textbook.approximate")
        if norm not in self._optima or self._optima[norm].status == "incomplete":
            self._optima[norm] = approximate(
                self._problem.entries,
                rank=self.rank,
                norm=norm,
                structure=self.structure,
                digits=self.digits,
                time_limit=time_limit,
            )
        return self._optima[norm]

    def gap(self, norm: Norm = "frobenius") -> Any:
        """Return this run's error less the optimal one, to the last place of the error.

        If the optimum is `incomplete`, its upper bound is taken, and the true gap may be larger.
        """
        optimum = self._optima.get(norm) or self.optimum(norm)
        error = fraction(self.frobenius_error if norm == "frobenius" else self.spectral_error)
        place = decimal_exponent(error) - self.digits + 1 if error else 0
        gap = max(round_to_place(error - optimum.error.upper, place), 0) * Fraction(10) ** place
        return float(gap) if self.doubles else rounded(gap.numerator, self.digits) / gap.denominator

    def _gap_data(self, norm: Norm, time_limit: float | None) -> dict[str, Any] | None:
        try:
            optimum = self.optimum(norm, time_limit=time_limit)
        except InputError:  # No certified solver takes this problem in this norm.
            return None
        value = real_text(self.gap(norm), self.digits)
        return {"value": value, "optimum": optimum.to_dict()["error"], "optimum_status": optimum.status}

    def to_dict(self, *, gap: bool = False, time_limit: float | None = None) -> dict[str, Any]:
        """Return plain JSON data, with z and c written as in a result.

        `gap` adds the certified optimum in each norm, sought for `time_limit` seconds, and the gap to it.
        """
        Budget(time_limit)  # A bad limit is an error, and no missing solver.

        def number(value: Any) -> Any:
            return None if value is None else printable(value, self.digits).to_dict()

        data: dict[str, Any] = {
            "format": f"hankel-exact/cadzow/{1 if self.rank == 1 else 2}",
            "certified": False,
            "field": self.field,
            "structure": self.structure,
            "shape": list(self.shape),
            "digits": self.digits,
            "arithmetic": "doubles" if self.doubles else "mpmath",
            "status": self.status,
            "iterations": self.iterations,
            "tied": self.tied,
            "symmetries": list(self.symmetries),
            "z": number(self.z),
            "c": number(self.c),
            "amplitude": number(self.amplitude),
            "error": {
                "frobenius": real_text(self.frobenius_error, self.digits),
                "spectral": real_text(self.spectral_error, self.digits),
            },
            "trace": [
                {name: real_text(getattr(step, name), self.digits) for name in ("sigma", "distance", "error")}
                | {"z": number(step.z), "tied": step.tied}
                for step in self.trace
            ],
        }
        if self.rank > 1:
            data["rank"] = self.rank
            data["modes"] = [
                {"z": number(mode.z), "amplitude": number(mode.amplitude), "power": mode.power}
                for mode in self.modes
            ]
        if gap:
            data["gap"] = {norm: self._gap_data(norm, time_limit) for norm in get_args(Norm)}
        return data

    def __getstate__(self) -> dict[str, Any]:
        # The residual belongs to a private mpmath context, which does not pickle.
        return {
            **self.__dict__,
            "spectral_error": self.spectral_error,
            "_spectral_error": None,
            "_optima": {},
        }

    def __repr__(self) -> str:
        points = ", ".join(str(printable(mode.z, self.digits)) for mode in self.modes)
        point = points and (f", z {points}" if self.rank == 1 else f", z ({points})")
        return (
            f"CadzowRun({self.status} after {self.iterations} iterations, "
            f"frobenius error {printable(self.frobenius_error, self.digits)}{point}, not certified)"
        )

    def _card(self) -> Card:
        tie = "; a top singular value was tied" if self.tied else ""
        named = {
            "z": self.z,
            "c": self.c,
            **{
                f"{name} {number}{f', of the power {mode.power}' * bool(mode.power)}": value
                for number, mode in enumerate(self.modes if self.rank > 1 else (), 1)
                for name, value in (("z", mode.z), ("amplitude", mode.amplitude))
            },
            "Frobenius error": self.frobenius_error,
            "spectral error": self.spectral_error,
        }
        return Card(
            f"Cadzow: {self.status} after {self.iterations} iterations (not certified{tie})",
            [(name, 0, printable(value, self.digits)) for name, value in named.items() if value is not None],
        )

    def _repr_html_(self) -> str:
        steps = "".join(
            f"<tr><td>{j}</td><td>{printable(self.trace[j].sigma, 8)}</td>"
            f"<td>{printable(self.trace[j].distance, 3)}</td></tr>"
            for j in sample_of_steps(len(self.trace))
        )
        heading = f"<tr><th>j</th><th>σ<sub>j</sub></th><th>distance from {self.structure.title()}</th></tr>"
        return f"{self._card().html()}<table>{heading}{steps}</table>"


def sample_of_steps(count: int) -> list[int]:
    """Return the steps that a short table shows: the first few, 10, 100, ..., and the last."""
    return sorted({j for j in (*range(4), *(10**k for k in range(1, 8)), count - 1) if j < count})
