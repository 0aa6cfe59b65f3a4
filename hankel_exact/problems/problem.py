"""A checked problem: exact data, a model and a measure of distance, converted once at the edge."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.objects import Floats, exact_array
from hankel_exact.inputs.objects.scalars import comes_from
from hankel_exact.problems.model import Field, Model, Structure
from hankel_exact.problems.model_options import check_choice, check_rank
from hankel_exact.problems.noise import (
    Loss,
    Noise,
    Norm,
    NormName,
    checked_norm,
    checked_weights,
    position,
    shape_text,
)
from hankel_exact.problems.timeline import UNTIMED, Timeline


@dataclass(frozen=True, eq=False)
class Data:
    """What was measured. A series is a matrix of one column; curves that share rates would add more."""

    entries: ExactArray
    times: ExactArray | None = None
    """Each sample's time since the earliest, in any order. None where the powers of z count the rows."""
    timeline: Timeline = UNTIMED


@dataclass(frozen=True, eq=False)
class Problem:
    """The candidate of `model` that is nearest to `data`, as `noise` measures it, is sought."""

    data: Data
    model: Model
    noise: Noise

    @property
    def entries(self) -> ExactArray:
        return self.data.entries

    @property
    def times(self) -> ExactArray | None:
        return self.data.times

    @property
    def timeline(self) -> Timeline:
        return self.data.timeline

    @property
    def field(self) -> Field:
        return self.model.field

    @property
    def structure(self) -> Structure:
        return self.model.structure

    @property
    def weights(self) -> ExactArray | None:
        return self.noise.weights

    @property
    def norm(self) -> Norm:
        return self.noise.norm

    @property
    def loss(self) -> Loss:
        return self.noise.loss

    @property
    def time_scale(self) -> Fraction:
        """The user's time in one unit of the solver's: the step on a grid, and 1 with `times`."""
        return self.timeline.step or Fraction(1) if self.times is None else Fraction(1)

    @property
    def origin(self) -> Fraction:
        """Where amplitudes are reported: since the earliest of `times`, or in steps of the grid."""
        return self.timeline.origin / self.time_scale

    @property
    def guard_bits(self) -> int:
        """What a mode's numbers may lose in the powers of z, and in being moved to the origin."""
        moving = 48 + math.ceil(abs(self.origin)).bit_length() if self.origin else 0
        return self.last_power.bit_length() + moving

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's model, one z^k alone, which version 1 of the formats holds."""
        return self.model.is_plain and self.times is None

    @property
    def has_real_rates(self) -> bool:
        return self.times is not None or self.model.positive

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.entries.shape
        return rows, columns

    @property
    def sample_count(self) -> int:
        """The real numbers that are fitted: those with a weight, and a complex one twice."""
        count = self.entries.real.size if self.weights is None else np.count_nonzero(self.weights.real)
        has_imag = self.entries.imag is not None and bool(self.entries.imag.any())
        return int(count) * (1 + (self.field == "complex" or has_imag))

    @property
    def is_series(self) -> bool:
        return self.shape[1] == 1

    @property
    def last_power(self) -> int:
        """The index of the last antidiagonal."""
        return sum(self.shape) - 2

    @property
    def powers(self) -> NDArray[np.intp]:
        """For each entry, the power of z that it holds: the index of its antidiagonal, or diagonal."""
        powers = np.add.outer(np.arange(self.shape[0]), np.arange(self.shape[1]))
        return np.fliplr(powers) if self.structure == "toeplitz" else powers

    def with_field(self, field: Field) -> Problem:
        return replace(self, model=replace(self.model, field=field))

    def with_timeline(self, timeline: Timeline) -> Problem:
        return (
            self if timeline is self.timeline else replace(self, data=replace(self.data, timeline=timeline))
        )

    def with_real_rates(self) -> Problem:
        """Restate a problem that `has_real_rates` with `model.real_rates` and `times`."""
        data, step = self.data, self.time_scale
        if data.times is None:
            earliest = min(step * self.last_power, Fraction(0))
            times = [k * step - earliest for k in range(self.shape[0])]
            line = data.timeline
            line = replace(line, start=line.start + earliest, origin=line.origin - earliest, step=abs(step))
            data = Data(data.entries, exact_array(times, dimensions=1, name="times"), line)
        return Problem(data, self.model.with_real_rates(), self.noise)

    def in_hankel_order(self, array: ExactArray) -> ExactArray:
        """Reverse the columns for a Toeplitz problem, which makes it a Hankel problem."""
        return array.rearranged(np.fliplr) if self.structure == "toeplitz" else array


def matrix_problem(
    matrix: object,
    *,
    norm: NormName = "frobenius",
    field: Field | None = None,
    structure: Structure = "hankel",
    weights: object = None,
    floats: Floats = "binary",
    allow_missing: bool = False,
    rank: int = 1,
) -> Problem:
    rank, norm = check_rank(rank), checked_norm(norm)
    check_choice("structure", structure, Structure)
    entries = exact_array(matrix, dimensions=2, floats=floats, name="matrix")
    if min(entries.shape) < 2:
        raise InputError(
            f"the matrix is {shape_text(entries.shape)}, but needs two rows and two columns at least; "
            "for a series use fit (fit_exponential in Python)"
        )
    if entries.missing is not None and not allow_missing:
        raise InputError(
            f"the entry in {position(np.argwhere(entries.missing)[0])} is missing; "
            "--allow-missing (allow_missing=True in Python) gives it weight zero"
        )
    warn_of_labels(matrix, weights)
    factors = None if weights is None else exact_array(weights, dimensions=2, floats=floats, name="weights")
    noise = Noise(weights=checked_weights(entries, factors), norm=norm)
    problem = Problem(
        Data(entries), Model(rank=rank, field=field_of(entries, field), structure=structure), noise
    )
    if norm == "spectral":
        _check_spectral(problem)
    return problem


def warn_of_labels(data: Any, weights: Any) -> None:
    """pandas would pair entries by their labels, but we pair them by position."""
    if not (comes_from(data, "pandas") and comes_from(weights, "pandas")):
        return
    for ours, theirs in zip(getattr(data, "axes", ()), getattr(weights, "axes", ()), strict=False):
        if not ours.equals(theirs) and set(ours) == set(theirs):
            warnings.warn(
                "the weights have the data's labels in another order, but are paired with it by position",
                stacklevel=4,
            )


def field_of(entries: ExactArray, field: Field | None) -> Field:
    if field is None:
        return "complex" if entries.is_complex else "real"
    check_choice("field", field, Field)
    return field


def _check_spectral(problem: Problem) -> None:
    if problem.model.rank > 1:
        raise InputError("the spectral norm is solved at rank 1 only; use norm frobenius for a higher rank")
    imag = problem.entries.imag
    if problem.field == "real" and imag is not None and (imag != 0).any():
        raise InputError("in the spectral norm a complex matrix needs field complex")
    if problem.weights is not None:
        raise InputError("the spectral norm takes no weights or missing entries; use norm frobenius")
    if max(problem.shape) > limits.MAX_SPECTRAL_SIDE:
        raise InputError(
            f"the matrix is {shape_text(problem.shape)}; "
            f"the limit in the spectral norm is {limits.MAX_SPECTRAL_SIDE} rows or columns"
        )
