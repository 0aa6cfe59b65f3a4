"""Placing samples in time: on a grid if their times lie on one, and else as they are written."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.objects import exact_array
from hankel_exact.inputs.objects.terms import integers
from hankel_exact.inputs.times.axis import TimeAxis
from hankel_exact.inputs.times.metadata import Metadata
from hankel_exact.numbers.decimals import decimal_text, exact_text
from hankel_exact.problems.model import Model
from hankel_exact.problems.problem import Data
from hankel_exact.problems.time_grid import TimeGrid, rounded_step, time_grid
from hankel_exact.problems.timeline import Timeline

_ROUNDING_OF_DOUBLES = Fraction(1, 2**48)
_ONE_TIME = "all the times are the same, so no rate can be fitted"


def row_name(metadata: Metadata, row: int) -> str:
    line = row + 1 if metadata.lines is None else metadata.lines[row]
    number = row + 1 if metadata.chosen is None else metadata.chosen[0][row] + 1
    return f"row {number}" + f" (line {line})" * (line != number)


def grid_of(
    axis: TimeAxis,
    rows: list[int],
    step: Fraction | None,
    metadata: Metadata,
    is_released: bool,
    *,
    needs_grid: bool,
) -> tuple[list[int], TimeGrid | InputError]:
    """Return the rows in the order of their grid, and that grid; or as they are, and why there is none."""
    values = axis.values

    def described(row: int) -> str:
        text = axis.text(row) if axis.is_spelt else decimal_text(values[row], 17)
        return f"the time {text} in {row_name(metadata, row)}"

    order = sorted(rows, key=values.__getitem__)
    if values[order[0]] == values[order[-1]]:
        raise InputError(_ONE_TIME)
    is_falling = order == rows[::-1]
    if axis.is_numeric and is_falling and is_released:
        order = rows
    elif axis.is_numeric and order != rows and not (is_falling or needs_grid or step):
        return rows, InputError("the times are out of order")
    try:
        return order, time_grid([values[row] for row in order], lambda index: described(order[index]), step)
    except InputError as cause:
        if step is not None:
            raise InputError(f"{cause}; without --step the times are taken as written") from None
        return rows, cause


def unmoved_grid(axis: TimeAxis, rows: list[int], step: Fraction | None) -> TimeGrid | InputError:
    """With real rates a grid only gives z and the powers their unit, and the times stay where they are."""
    times = sorted({axis.values[row] for row in rows})
    if len(times) < 2:
        raise InputError(_ONE_TIME)
    try:
        grid: TimeGrid | InputError = time_grid(times, str, step)
    except InputError as cause:
        grid = cause
    if step is not None and (isinstance(grid, InputError) or _largest_move(grid, times)):
        warnings.warn("with real rates the times are taken as written, and not moved to --step", stacklevel=4)
    return grid


def on_grid(data: Data, grid: TimeGrid, *, is_told: bool) -> Data:
    """Spread the samples over the grid, where the powers of z count the rows."""
    entries, timeline = grid.spread(data.entries), replace(data.timeline, start=grid.start, step=grid.step)
    return Data(entries, None, timeline.noting(_grid_note(grid, entries, timeline)) if is_told else timeline)


def as_written(
    data: Data, model: Model, times: list[Fraction], grid: TimeGrid | InputError
) -> tuple[Data, Model]:
    """Give each sample its own time. `grid` is the one on which they lie, or the reason why there is none."""
    start, step = min(times), abs(grid.step) if isinstance(grid, TimeGrid) else None
    timeline = replace(data.timeline, start=start, step=step)
    likely = None if model.real_rates else rounded_step(sorted(times))
    hint = likely and (
        f"look like rounded steps of {exact_text(likely)}: --step {exact_text(likely)} puts them on that grid"
    )
    if timeline.is_given:
        where = f" (one step is {exact_text(step)})" if step else ", on no grid"
        notes = [f"The {len(times)} times are taken as written{where}; the earliest is {timeline.since}."]
        timeline = timeline.noting(*notes, *[f"The times {hint}."] * bool(hint))
    if model.rank > 1 and not model.real_rates:
        needs = f"needs evenly spaced times, but {grid}"
        if model.field == "complex" or data.entries.is_complex:
            raise InputError(f"a complex fit {needs}" + f"; they {hint}" * bool(hint))
        model = model.with_real_rates()
        timeline = timeline.noting(f"The rates are real: an oscillation {needs}.")
    if limits := model.real_rates:
        rank = len(times) + len(limits.through) if limits.is_any_rank else model.rank
        model = replace(model, rank=rank, real_rates=limits.counted_from(start))
    return Data(data.entries, _since(start, times), timeline), model


def _since(start: Fraction, times: list[Fraction]) -> ExactArray:
    """Among doubles or decimals, one denominator mostly holds the others. Integers are then quicker."""
    unit = max(time.denominator for time in times)
    if unit >> 200 or any(unit % time.denominator or abs(time.numerator) >> 200 for time in times):
        return exact_array([time - start for time in times], dimensions=1, name="times")
    first = int(start * unit)
    numerators = [time.numerator * (unit // time.denominator) - first for time in times]
    common = math.gcd(unit, *numerators)
    return ExactArray(integers([time // common for time in numerators]), None, unit // common)


def _grid_note(grid: TimeGrid, entries: ExactArray, timeline: Timeline) -> str:
    missing = 0 if entries.missing is None else int(entries.missing.sum())
    skipped = grid.length - len(grid.places)
    unit = f" {timeline.one_unit if abs(grid.step) == 1 else timeline.units}" if timeline.unit else ""
    count = f"{grid.length} samples, {missing or 'none'} missing"
    if skipped:
        empty = f", {missing - skipped} more missing" * (missing > skipped)
        count = f"{grid.length - missing} samples{empty}; the times skip {skipped} step{'s' * (skipped > 1)}"
    return (
        f"{'Time' if timeline.is_given else 'The count'} starts at {timeline.since} with step "
        f"{exact_text(grid.step)}{unit}"
        + ("" if grid.is_exact else ", to which the times were rounded")
        + f": {count}."
    )


def _largest_move(grid: TimeGrid, values: Sequence[Fraction]) -> Fraction:
    """Return 0 where the times differ from the grid only by the rounding of doubles."""
    if grid.is_exact:
        return Fraction(0)
    moved = max(
        abs(value - grid.start - place * grid.step) for value, place in zip(values, grid.places, strict=True)
    )
    rounding = _ROUNDING_OF_DOUBLES * len(values) * max(abs(values[0]), abs(values[-1]))
    return moved if moved > max(rounding, abs(grid.step) / 10**9) else Fraction(0)


def warn_of_rounding(grid: TimeGrid, values: Sequence[Fraction]) -> None:
    if moved := _largest_move(grid, values):
        warnings.warn(
            f"the times were moved by up to {decimal_text(moved, 2, 'up')}, "
            f"onto a grid of step {exact_text(grid.step)}",
            stacklevel=4,
        )
