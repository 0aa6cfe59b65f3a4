"""What a series carries beside its values: times, names and units."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects.containers import unit_of
from hankel_exact.inputs.objects.scalars import comes_from
from hankel_exact.inputs.times.counted import Times
from hankel_exact.inputs.times.from_objects import times_of

_UNEVEN = Fraction(1, 100)
"""Steps that differ by less than this share may only be rounded."""


@dataclass(frozen=True, kw_only=True)
class Carried:
    times: Times | None = None
    step: Fraction | None = None
    step_unit: str | None = None
    time_name: str | None = None
    value_name: str | None = None
    value_unit: str | None = None
    caution: str | None = None
    """Why the samples may not be evenly spaced, if they come without times."""
    lines: Sequence[int] | None = None
    chosen: tuple[Sequence[int], int] | None = None
    """The rows that were chosen from a table, and how many it has."""


def carried_by(samples: Any, *, wants_times: bool) -> Carried:
    own = getattr(samples, "_carried", None)
    if isinstance(own, Carried):
        return own
    name, index = None, None
    if comes_from(samples, "pandas") and hasattr(samples, "iloc"):
        if samples.ndim == 2:
            samples = samples.iloc[:, 0] if samples.shape[1] == 1 else samples.iloc[0]
        name, index = samples.name, samples.index
    elif comes_from(samples, "xarray") and samples.ndim == 1:
        name, index = samples.name, samples.indexes.get(samples.dims[0])
    named: dict[str, Any] = {
        "value_name": name if isinstance(name, str) else None,
        "value_unit": unit_of(samples),
    }
    if index is None or not wants_times:
        return Carried(**named)
    if index.inferred_type in (
        "datetime64",
        "datetime",
        "date",
        "timedelta64",
        "timedelta",
        "period",
        "time",
    ):
        time_name = index.name if isinstance(index.name, str) else None
        return Carried(times=times_of(index, "binary"), time_name=time_name, **named)
    return Carried(caution=_index_caution(index), **named)


def _index_caution(index: Any) -> str | None:
    if index.nlevels > 1:
        return "the index has several levels, and is not used; give times=, or fit each group by itself"
    if getattr(index, "step", 0) > 0:
        return None
    try:
        flaw = flaw_in(times_of(index, "binary"))
    except InputError:
        return None
    return (
        flaw
        and f"the index {flaw}, but the samples are taken as evenly spaced; give times=series.index to use it"
    )


def flaw_in(times: Times) -> str | None:
    """Say why samples at these times should not be taken one step apart, in the order of their rows."""
    steps = [later - earlier for earlier, later in itertools.pairwise(times.values)]
    if steps and max(steps) < 0:
        return "runs backward"
    return "is uneven" if steps and max(steps) - min(steps) > _UNEVEN * abs(max(steps)) else None
