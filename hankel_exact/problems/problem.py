"""A checked problem: exact entries, weights and options, converted once at the edge."""

from __future__ import annotations

import numbers
import warnings
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, get_args

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.objects import Floats, exact_array
from hankel_exact.inputs.objects.scalars import comes_from
from hankel_exact.problems.model import Model

Norm = Literal["frobenius", "spectral"]
NormName = Norm | Literal["fro", 2]
"""With NumPy's names for the two."""
Field = Literal["real", "complex"]
Structure = Literal["hankel", "toeplitz"]


@dataclass(frozen=True, eq=False)
class Problem:
    """What is to be approximated. A series is a matrix of one column."""

    entries: ExactArray
    weights: ExactArray | None
    """None when all are 1. Zero at every missing entry."""
    norm: Norm
    field: Field
    structure: Structure
    model: Model
    times: ExactArray | None = None
    """For a series on no grid, each sample's time since the earliest. Its mode is amplitude·exp(rate·t)."""
    loss: Literal["squares", "poisson"] = "squares"
    origin: Fraction = Fraction(0)
    """The time, since the earliest, at which amplitudes are reported."""

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's model, one z^k alone, which version 1 of the formats holds."""
        return self.model == Model() and self.times is None

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.entries.shape
        return rows, columns

    @property
    def is_series(self) -> bool:
        return self.shape[1] == 1

    @property
    def last_power(self) -> int:
        """The index of the last antidiagonal."""
        return sum(self.shape) - 2

    def with_field(self, field: Field) -> Problem:
        return replace(self, field=field)

    def with_hankel_entries(self, entries: ExactArray) -> Problem:
        return replace(self, entries=entries, structure="hankel")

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
    rank = check_rank(rank)
    norm = checked_norm(norm)
    _check_choice("structure", structure, Structure)
    entries = exact_array(matrix, dimensions=2, floats=floats, name="matrix")
    if min(entries.shape) < 2:
        raise InputError(
            f"the matrix is {_shape_text(entries.shape)}, but needs two rows and two columns at least; "
            "for a series use fit (fit_exponential in Python)"
        )
    if entries.missing is not None and not allow_missing:
        row, column = np.argwhere(entries.missing)[0] + 1
        raise InputError(
            f"the entry in row {row}, column {column} is missing; "
            "--allow-missing (allow_missing=True in Python) gives it weight zero"
        )
    warn_of_labels(matrix, weights)
    checked = _weights(entries, weights, floats)
    problem = Problem(entries, checked, norm, _field(entries, field), structure, Model(rank=rank))
    if norm == "spectral":
        _check_spectral(problem)
    return problem


def series_problem(
    samples: object,
    *,
    field: Field | None = None,
    weights: object = None,
    floats: Floats = "binary",
    rank: int = 1,
    offset: bool = False,
    positive: bool = False,
    times: ExactArray | None = None,
) -> Problem:
    entries = exact_array(samples, dimensions=1, floats=floats, name="series")
    if entries.shape[0] < 2:
        raise InputError("a series needs two samples at least")
    checked, rank, field = _weights(entries, weights, floats), check_rank(rank), _field(entries, field)
    for name, choice in (("offset", offset), ("positive", positive)):
        if not isinstance(choice, bool | np.bool_):
            raise InputError(f"{name} must be True or False, not {choice!r:.40}")
    if positive or times is not None:
        what = "--positive" if times is None else "a fit at times on no grid"
        if rank > 1:
            raise InputError(f"{what} is for rank 1 only")
        if field == "complex" or (entries.imag is not None and entries.imag.any()):
            raise InputError(f"{what} has a real rate, so it needs real samples and the real field")
        entries = ExactArray(entries.real, None, entries.denominator, entries.missing)
    return Problem(
        entries.rearranged(_as_column),
        None if checked is None else checked.rearranged(_as_column),
        "frobenius",
        field,
        "hankel",
        Model(rank=rank, offset=bool(offset), positive=bool(positive)),
        times,
    )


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


def checked_norm(norm: object) -> Norm:
    """Return our name of a norm, which may also be given as in NumPy."""
    if isinstance(norm, str | numbers.Real):
        if norm in ("frobenius", "fro"):
            return "frobenius"
        if norm in ("spectral", "2", 2):
            return "spectral"
    raise InputError(f"norm must be frobenius (or fro) or spectral (or 2), not {norm!r:.40}")


def check_rank(rank: object) -> int:
    """Return `rank` as an int, or refuse it."""
    if isinstance(rank, bool | np.bool_) or not isinstance(rank, numbers.Integral) or int(rank) < 1:
        raise InputError(f"the rank must be a whole number, 1 or more, not {rank!r:.40}")
    return int(rank)


def _as_column(values: Any) -> Any:
    return values[:, None]


def _shape_text(shape: tuple[int, ...]) -> str:
    return "×".join(map(str, shape))


def _check_choice(name: str, value: object, choices: object) -> None:
    if not isinstance(value, str) or value not in get_args(choices):
        raise InputError(f"{name} must be {' or '.join(get_args(choices))}, not {value!r:.40}")


def _field(entries: ExactArray, field: Field | None) -> Field:
    if field is None:
        return "complex" if entries.is_complex else "real"
    _check_choice("field", field, Field)
    return field


def _position(mask: Any) -> str:
    index = np.argwhere(mask)[0] + 1
    return f"row {index[0]}, column {index[1]}" if len(index) == 2 else f"position {index[0]}"


def _weights(entries: ExactArray, given: object, floats: Floats) -> ExactArray | None:
    if given is None:
        weights = ExactArray(np.broadcast_to(np.int64(1), entries.shape), None, 1)
    else:
        weights = exact_array(given, dimensions=len(entries.shape), floats=floats, name="weights")
        if weights.shape != entries.shape:
            raise InputError(
                f"the weights have shape {_shape_text(weights.shape)}, "
                f"but the data has shape {_shape_text(entries.shape)}"
            )
        if weights.missing is not None:
            unexplained = weights.missing if entries.missing is None else weights.missing & ~entries.missing
            if unexplained.any():
                raise InputError(f"the weight in {_position(unexplained)} is missing")
        if weights.imag is not None and (weights.imag != 0).any():
            raise InputError(f"the weight in {_position(weights.imag != 0)} is not real")
        if (weights.real < 0).any():
            raise InputError(f"the weight in {_position(weights.real < 0)} is negative")
    values = weights.real if entries.missing is None else np.where(entries.missing, 0, weights.real)
    if entries.missing is None and (given is None or (values == weights.denominator).all()):
        return None
    if not (values != 0).any():
        raise InputError("nothing is left to fit: every entry is missing or has weight zero")
    return ExactArray(values, None, weights.denominator)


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
            f"the matrix is {_shape_text(problem.shape)}; "
            f"the limit in the spectral norm is {limits.MAX_SPECTRAL_SIDE} rows or columns"
        )
