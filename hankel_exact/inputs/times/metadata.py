"""What a series has beside its values: names, units, and every source of its times."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects.libraries import without_unit
from hankel_exact.inputs.objects.scalars import comes_from
from hankel_exact.inputs.times.axis import TimeAxis
from hankel_exact.inputs.times.from_objects import axis_of

_UNEVEN = Fraction(1, 100)
"""Steps that differ by less than this fraction may only be rounded."""
_COMPARED_ROWS = 100


@dataclass(frozen=True, kw_only=True)
class Source:
    """Times that are not used, at enough of the rows to compare them with those that are."""

    name: str
    remedy: str
    """How to use them."""
    key: str | None = None
    """What the file calls them."""
    rows: Sequence[int]
    values: Sequence[Fraction]
    unit: str | None = None
    step: Fraction | None = None
    """If they are stated as a step."""
    resolution: Fraction | None = Fraction(0)
    """By how much they may have been rounded. None if they must agree exactly."""
    is_count: bool = False
    flaw: str | None = None

    @property
    def doubt(self) -> str:
        return (
            f"{self.name} {self.flaw}, but the samples are taken as evenly spaced, in the order of their rows"
        )


@dataclass(frozen=True, kw_only=True)
class Metadata:
    axis: TimeAxis | None = None
    step: Fraction | None = None
    """As the file states it."""
    step_unit: str | None = None
    unclear_step: str | None = None
    """The name of a setting that states the step in a way that is not understood."""
    unused: tuple[Source, ...] = ()
    cautions: tuple[str, ...] = ()
    """Other doubts about the reading."""
    given_step: Any = None
    window: Any = None
    """These two are what the caller told the reader."""
    time_name: str | None = None
    value_name: str | None = None
    value_unit: str | None = None
    lines: Sequence[int] | None = None
    chosen: tuple[Sequence[int], int] | None = None
    """The rows that were chosen from a table, and how many it has."""


def compared_rows(count: int) -> list[int]:
    return [*range(0, count - 1, 1 + count // _COMPARED_ROWS), count - 1]


def source_of(axis: TimeAxis, name: str, remedy: str, rows: Sequence[int] | None = None) -> Source:
    """Describe an axis of all the samples, or one that has just these of their rows."""
    values = axis.values if rows else [axis.values[row] for row in compared_rows(len(axis.values))]
    is_whole = axis.is_spelt and all(value.denominator == 1 for value in values)
    is_cut = is_whole and (axis.unit == "second" or len(set(values)) < len(values))
    return Source(
        name=name,
        remedy=remedy,
        rows=rows or compared_rows(len(axis.values)),
        values=values,
        unit=axis.unit,
        # Timestamps are often cut to whole minutes or seconds.
        resolution=Fraction(math.gcd(60 if axis.unit == "second" else 1, *map(int, values)) * is_cut),
        is_count=only_counts(axis),
        flaw=None if rows else flaw_in(axis),
    )


def _steps(axis: TimeAxis) -> list[Fraction]:
    return [later - earlier for earlier, later in itertools.pairwise(axis.values)]


def flaw_in(axis: TimeAxis) -> str | None:
    """Say why samples at these times should not be taken one step apart, in the order of their rows."""
    steps = _steps(axis) or [Fraction(0)]
    least, most = min(steps), max(steps)
    return "runs backward" if most < 0 else "is uneven" if most - least > _UNEVEN * most else None


def only_counts(axis: TimeAxis) -> bool:
    is_whole = axis.is_numeric and not axis.unit and all(value.denominator == 1 for value in axis.values)
    pairs = itertools.pairwise(value.numerator for value in axis.values)
    return is_whole and 2 * sum(later - earlier == 1 for earlier, later in pairs) >= len(axis.values)


def metadata_of(samples: Any, *, is_timed: bool = False) -> Metadata:
    """Find it in a reader's series, or in an object of pandas, xarray, Polars, Pint or Astropy.

    `is_timed` says that the caller has other times, so that an index need not be readable.
    """
    own = getattr(samples, "_metadata_", None)
    if isinstance(own, Metadata):
        return own
    index = None
    if comes_from(samples, "pandas") and hasattr(samples, "iloc"):
        if samples.ndim == 2:
            samples = samples.iloc[:, 0] if samples.shape[1] == 1 else samples.iloc[0]
        index = samples.index
    elif comes_from(samples, "xarray") and hasattr(samples, "dtype") and samples.ndim:
        along = max(samples.dims, key=samples.sizes.__getitem__)
        coordinates = [own for own in getattr(samples, "coords", {}).values() if own.dims == (along,)]
        index = max(coordinates, key=lambda own: (own.dtype.kind in "Mm", own.name == along), default=None)
    name = getattr(samples, "name", None)
    named = Metadata(
        value_name=name or None if isinstance(name, str) else None,
        value_unit=without_unit(samples, "series")[1],
    )
    return named if index is None else _with_index(named, index, is_timed=is_timed)


def _with_index(named: Metadata, index: Any, *, is_timed: bool) -> Metadata:
    """An index of dates or durations is the times. One of numbers or text may only label the samples."""
    if getattr(index, "nlevels", 1) > 1:
        caution = "the index has several levels, and is not used; give times=, or fit each group by itself"
        return replace(named, cautions=(caution,) * (not is_timed))
    if comes_from(index, "pandas") and getattr(index, "step", 0) > 0:
        return named
    held = without_unit(index, "times")[0]
    first = next(iter(held), None)
    is_typed = any(hasattr(first, part) for part in ("year", "days", "hour")) or held.dtype.kind in "Mm"
    if is_timed and not is_typed:
        return named
    try:
        axis = axis_of(index, "binary")
    except InputError:
        if is_typed and not is_timed:
            raise
        return named
    if is_typed:
        return replace(named, axis=axis, time_name=index.name if isinstance(index.name, str) else None)
    given = "series.index" if comes_from(index, "pandas") else f"series[{index.name!r}]"
    return replace(named, unused=(source_of(axis, "the index", f"give times={given} to use it"),))
