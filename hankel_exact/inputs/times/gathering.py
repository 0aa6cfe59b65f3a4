"""The one place that weighs the sources of a series' times against each other.

In falling rank they are the caller's times, the data's own (a chosen column, an index of dates), the
caller's step, and a step that the file states. A source that is left unused and disagrees is named.
"""

import itertools
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.times.axis import TimeAxis, TimeScale
from hankel_exact.inputs.times.from_objects import axis_of, exact_step
from hankel_exact.inputs.times.metadata import Metadata, Source, metadata_of, only_counts, source_of
from hankel_exact.inputs.times.units import SECONDS_IN, UNITS, converted
from hankel_exact.numbers.decimals import exact_text

_TOLERANCE = Fraction(1, 50)
"""Of the whole span. Two records of one time differ by their rounding and their jitter."""


@dataclass(frozen=True, kw_only=True)
class Timing:
    """What was settled."""

    axis: TimeAxis | None
    step: Fraction | None
    """The caller's or, if there are no times, the file's."""
    scale: TimeScale
    time_name: str | None
    metadata: Metadata
    rows: list[int]
    """Those in the window."""
    is_windowed: bool

    @property
    def unit(self) -> str | None:
        return self.scale.unit


def gather_times(samples: object, count: int, *, times: Any = None, **given: Any) -> Timing:
    """Settle the times of `count` samples as `settled` does, and warn of the sources that disagree."""
    timing = settled(metadata_of(samples, is_timed=times is not None), count, times=times, **given)
    for caution in _cautions(timing, is_timed=times is not None):
        warnings.warn(caution, stacklevel=4)
    if len(timing.rows) < 2 and timing.is_windowed:
        axis = timing.axis or _counted(timing.step, count, timing.scale)
        first, last = (axis.text(end(range(count), key=axis.values.__getitem__)) for end in (min, max))
        held = "one sample" if timing.rows else "no samples"
        raise InputError(f"--from and --to leave {held}; the times run from {first} to {last}")
    if len(timing.rows) < 2:
        raise InputError("a series needs two samples at least")
    return timing


def settled(
    metadata: Metadata,
    count: int,
    *,
    times: Any = None,
    step: Any = None,
    window: Any = None,
    floats: Floats = "binary",
) -> Timing:
    axis, name = (metadata.axis, metadata.time_name) if times is None else (axis_of(times, floats), None)
    if axis is not None and len(axis.values) != count:
        raise InputError(f"there are {len(axis.values)} times for {count} samples")
    step, window = (
        metadata.given_step if step is None else step,
        metadata.window if window is None else window,
    )
    spacing, unit = (metadata.step, metadata.step_unit) if axis is None else (None, axis.unit)
    if step is not None:
        spacing, unit = exact_step(step, unit if axis else None)
    scale = replace(axis.scale if axis else TimeScale(floats="decimal"), unit=unit)
    if window is not None and not (isinstance(window, tuple | list) and len(window) == 2):
        raise InputError("window must be a pair: the first and the last time, or None for either")
    try:
        rows = (axis or _counted(spacing, count, scale)).within(*window) if window else list(range(count))
    except InputError:
        if axis is not None:
            raise
        raise InputError(
            "--from and --to must be numbers, unless --time (times= in Python) gives dates"
        ) from None
    return Timing(
        axis=axis,
        step=spacing,
        scale=scale,
        time_name=own if isinstance(own := getattr(times, "name", None), str) else name,
        metadata=metadata,
        rows=rows,
        is_windowed=window is not None,
    )


def _counted(step: Fraction | None, count: int, scale: TimeScale) -> TimeAxis:
    return TimeAxis([row * (step or Fraction(1)) for row in range(count)], scale)


def _cautions(timing: Timing, *, is_timed: bool) -> Iterator[str]:
    metadata, axis = timing.metadata, timing.axis
    yield from metadata.cautions
    if metadata.unclear_step and axis is None and timing.step is None:
        yield f"the file states its step as {metadata.unclear_step}; give it with --step"
    if axis is None and (flawed := next((source for source in metadata.unused if source.flaw), None)):
        yield f"{flawed.doubt}; {flawed.remedy}"
        return
    unused = list(metadata.unused)
    if is_timed and metadata.axis is not None:
        unused.append(source_of(metadata.axis, "the series' own time axis", "leave out times= to use it"))
    used = "the times that are used" if axis else f"the step {exact_text(timing.step or Fraction(1))}"
    for source in unused if axis or timing.step else ():
        if not agrees(source, axis, timing.step, timing.unit):
            yield f"{source.name} is not used, and disagrees with {used}; {source.remedy}"


def agrees(source: Source, axis: TimeAxis | None, step: Fraction | None, unit: str | None) -> bool:
    """Whether a source tells the same times as an axis or a step does, but for where they start."""
    ours = [axis.values[row] if axis else row * (step or 1) for row in source.rows]
    ours, theirs = ([value - values[0] for value in values] for values in (ours, list(source.values)))
    span, their_span = max(ours) - min(ours), max(theirs) - min(theirs)
    if source.is_count or not span:
        return source.is_count or not their_span
    if source.unit in UNITS and unit in UNITS and (unit in SECONDS_IN) == (source.unit in SECONDS_IN):
        factors = [converted((Fraction(1), str(source.unit)), unit, source.name)]
    elif (axis is not None and source.step is None) or (source.unit in UNITS and unit in UNITS):
        factors = [Fraction(span) / (their_span or 1)]
    else:  # One of the two does not say its unit.
        factors = [one / other for one, other in itertools.product(SECONDS_IN.values(), repeat=2)]
    factor = min(factors, key=lambda one: abs(one * their_span - span))
    slack = 0 if source.resolution is None else _TOLERANCE * span + source.resolution * factor
    return all(abs(own - factor * other) <= slack for own, other in zip(ours, theirs, strict=True))


def with_stated_step(
    metadata: Metadata, stated: Source, own: Sequence[tuple[Source, TimeAxis]]
) -> tuple[Metadata, str | None]:
    """Let a file's step scale times that only count, or stand in for times. Return a note on its use.

    `own` has the unused columns that could be the times. One that disagrees with the step wins.
    """
    axis, step = metadata.axis, stated.step
    if axis is not None and not only_counts(axis):
        return replace(metadata, unused=(*metadata.unused, *[stated] * bool(step))), None
    if step is None:
        if axis is None:
            return replace(metadata, unclear_step=stated.key), None
        raise InputError(
            f"the times only count, and the step is stated as {stated.key}; give --step in place of --time"
        )
    note = f"the step {exact_text(step)} from {stated.key}"
    if axis is not None:
        scaled = TimeAxis([count * step for count in axis.values], replace(axis.scale, unit=stated.unit))
        return replace(metadata, axis=scaled, time_name=None), f"{note}, as the times only count"
    for source, times in own:
        is_rising = all(earlier < later for earlier, later in itertools.pairwise(times.values))
        if is_rising and not agrees(source, None, step, stated.unit):
            return replace(
                metadata, axis=times, time_name=source.key, unused=(stated,)
            ), f"times from {source.name}"
    return replace(metadata, step=step, step_unit=stated.unit, unused=(*metadata.unused, stated)), note
