"""What the readers return."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.objects import exact_array
from hankel_exact.inputs.times.metadata import Metadata, flaw_in
from hankel_exact.numbers.gaussian import Gaussian


def values_of(array: ExactArray) -> NDArray[np.object_]:
    """Return the entries as Fractions, as Gaussians for complex data, and None where missing."""
    parts = [
        [Fraction(numerator, array.denominator) for numerator in part.ravel().tolist()]
        for part in (array.real, array.imag)
        if part is not None
    ]
    flat = parts[0] if array.imag is None else list(map(Gaussian, *parts))
    values = np.fromiter(flat, dtype=object, count=len(flat)).reshape(array.shape)
    if array.missing is not None:
        values[array.missing] = None
    return values


@dataclass(frozen=True, eq=False, repr=False)
class _Data(Sequence[Any]):
    _exact_array_: ExactArray
    account: str
    """One line of plain text: what was read, and what was skipped or assumed."""

    @property
    def shape(self) -> tuple[int, ...]:
        return self._exact_array_.shape

    def tolist(self) -> list[Any]:
        return list(self[:])

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, index: Any) -> Any:
        chosen = self._exact_array_.rearranged(lambda part: np.asarray(part[index], dtype=part.dtype))
        return values_of(chosen).tolist()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        values = values_of(self._exact_array_)
        return values if dtype is None else values.astype(dtype)

    def __eq__(self, other: object) -> bool:
        try:
            theirs = exact_array(other, dimensions=len(self.shape), name="values")
        except InputError:
            return NotImplemented
        ours = self._exact_array_
        return theirs.shape == ours.shape and _pairs(theirs) == _pairs(ours)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.account}>"


def _pairs(array: ExactArray) -> list[tuple[Fraction, Fraction] | None]:
    return [
        None if value is None else (value.real, value.imag) for value in values_of(array).ravel().tolist()
    ]


@dataclass(frozen=True, eq=False, repr=False)
class MatrixData(_Data):
    """An exact matrix: a sequence of rows of Fractions, with None for a missing entry.

    The entries of complex data have Fractions as `.real` and `.imag`.
    """


@dataclass(frozen=True, eq=False, repr=False)
class SeriesData(_Data):
    """An exact series: a sequence of samples, which are like the entries of `MatrixData`."""

    column: str | None = None
    """The name of the column that was read, if it has one."""
    times: tuple[Fraction, ...] | None = None
    """The time of each sample, if a time column was asked for. Dates count from the earliest."""
    time_column: str | None = None
    """The name of that column, if it has one."""
    lines: Sequence[int] = ()
    """For each sample its line in a text file, its row in a sheet, or else its position; from 1."""
    _metadata_: Metadata = field(default_factory=Metadata)

    def matrix(self, rows: int, structure: str = "hankel") -> MatrixData:
        """Return the Hankel or Toeplitz matrix of the series with so many rows. Gaps stay missing entries."""
        if isinstance(rows, bool) or not hasattr(rows, "__index__") or rows < 2:
            raise InputError("--rows must be 2 or more; for the series itself use fit")
        if structure not in ("hankel", "toeplitz"):
            raise InputError(f"structure must be hankel or toeplitz, not {structure!r:.40}")
        columns = len(self) - rows + 1
        if columns < 2:
            raise InputError(
                f"--rows {rows} is too long a window for {len(self)} samples: the matrix needs two columns"
            )
        limits.check_shape((rows, columns), "matrix")
        metadata = self._metadata_
        if flaw := metadata.axis and flaw_in(metadata.axis):
            raise InputError(f"the column of times {flaw}, so the series has no such matrix")
        for doubt in (*metadata.cautions, *[source.doubt for source in metadata.unused if source.flaw][:1]):
            warnings.warn(doubt, stacklevel=2)
        order = slice(None, None, -1 if structure == "toeplitz" else 1)
        entries = self._exact_array_.rearranged(
            lambda part: np.lib.stride_tricks.sliding_window_view(part, columns)[:, order]
        )
        return MatrixData(entries, f"{self.account} Its {structure.title()} matrix is {rows}×{columns}.")
