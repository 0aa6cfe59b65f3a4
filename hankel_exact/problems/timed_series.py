"""From samples with their times to a problem: on a grid if the times lie on one, and else as written."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.objects import Floats, exact_array
from hankel_exact.inputs.objects.terms import integers
from hankel_exact.inputs.times.carried import Carried, carried_by
from hankel_exact.inputs.times.counted import Times, real_value
from hankel_exact.inputs.times.from_objects import exact_step, times_of
from hankel_exact.numbers.decimals import decimal_text, exact_text
from hankel_exact.problems.problem import Field, Problem, check_rank, series_problem, warn_of_labels
from hankel_exact.problems.time_grid import TimeGrid, rounded_step, time_grid
from hankel_exact.problems.timeline import Timeline

_ROUNDING_OF_DOUBLES = Fraction(1, 2**48)


def timed_problem(
    samples: object,
    *,
    times: object = None,
    step: object = None,
    window: object = None,
    weights: object = None,
    floats: Floats = "binary",
    field: Field | None = None,
    rank: int = 1,
    offset: bool = False,
    positive: bool = False,
) -> tuple[Problem, Timeline]:
    """The arguments are those of `fit_exponential`."""
    rank = check_rank(rank)
    entries = exact_array(samples, dimensions=1, floats=floats, name="series")
    carried = carried_by(samples, wants_times=times is None)
    warn_of_labels(samples, weights)
    factors = None if weights is None else _one_for_each(weights, entries, carried, floats)
    clock = carried.times if times is None else times_of(times, floats)
    if clock is not None and len(clock.values) != entries.shape[0]:
        raise InputError(f"there are {len(clock.values)} times for {entries.shape[0]} samples")
    if clock is None and carried.caution and (step is None or "--step" not in carried.caution):
        warnings.warn(carried.caution, stacklevel=3)
    spacing, unit = (carried.step, carried.step_unit) if clock is None else (None, clock.unit)
    if step is not None:
        spacing, unit = exact_step(step, None if clock is None else unit)
    timeline = Timeline(
        is_given=clock is not None or spacing is not None,
        unit=unit,
        time_name=carried.time_name if times is None else _name_of(times),
        value_name=carried.value_name,
        value_unit=carried.value_unit,
    )
    model: dict[str, Any] = {"field": field, "rank": rank, "offset": offset, "positive": positive}
    if not timeline.is_given and window is None:
        return series_problem(entries, weights=factors, **model), timeline

    rows = _rows_in(window, clock, spacing or Fraction(1), entries.shape[0])
    if clock is None:
        size = spacing or Fraction(1)
        grid: TimeGrid | InputError = TimeGrid(rows[0] * size, size, range(len(rows)))
    else:
        # The first release let falling numbers run from the first row, and that answer stands.
        is_as_released = rank == 1 and not (offset or positive) and window is None and carried.chosen is None
        is_complex = field == "complex" or entries.is_complex
        rows, grid = _placed(clock, rows, spacing, carried, is_as_released, needs_grid=rank > 1 or is_complex)
    index = np.array(rows)
    entries, factors = entries.taken(index), factors and factors.taken(index)
    elapsed, notes = None, list(clock.notes if clock and times is not None else ())
    notes = [f"{note[0].upper()}{note[1:]}." for note in notes]
    if isinstance(grid, TimeGrid):
        entries, factors = grid.spread(entries), factors and grid.spread(factors)
        text = clock.text(rows[0]) if clock and clock.is_spelt else None
        timeline = replace(timeline, start=grid.start, start_text=text, step=grid.step)
        notes.append(_grid_note(grid, entries, timeline))
        if clock and step is None:
            _warn_of_rounding(grid, [clock.values[row] for row in rows])
    elif clock:
        elapsed, timeline, told = _as_written(clock, rows, timeline, grid, rank)
        notes += told
    problem = series_problem(entries, weights=factors, times=elapsed, **model)
    return problem, replace(timeline, notes=tuple(notes))


def _name_of(times: object) -> str | None:
    name = getattr(times, "name", None)
    return name if isinstance(name, str) else None


def _one_for_each(weights: object, entries: ExactArray, carried: Carried, floats: Floats) -> ExactArray:
    """Weights for all the rows of a table also serve the rows that were chosen from it."""
    factors = exact_array(weights, dimensions=1, floats=floats, name="weights")
    if carried.chosen is not None and factors.shape[0] == carried.chosen[1]:
        return factors.taken(np.array(carried.chosen[0]))
    if factors.shape != entries.shape:
        raise InputError(
            f"the weights have shape {factors.shape[0]}, but the data has shape {entries.shape[0]}"
        )
    return factors


def _rows_in(window: Any, clock: Times | None, step: Fraction, count: int) -> list[int]:
    rows = list(range(count))
    if window is not None:
        if not isinstance(window, tuple | list) or len(window) != 2:
            raise InputError("window must be a pair: the first and the last time, or None for either")
        if clock is None and any(end is not None and real_value(end, "decimal") is None for end in window):
            raise InputError("--from and --to must be numbers, unless --time (times= in Python) gives dates")
        clock = clock or Times(values=[k * step for k in rows], floats="decimal")
        rows = clock.within(*window)
        if len(rows) < 2:
            first, last = (clock.text(end(range(count), key=clock.values.__getitem__)) for end in (min, max))
            held = "one sample" if rows else "no samples"
            raise InputError(f"--from and --to leave {held}; the times run from {first} to {last}")
    if len(rows) < 2:
        raise InputError("a series needs two samples at least")
    return rows


def _placed(
    clock: Times,
    rows: list[int],
    step: Fraction | None,
    carried: Carried,
    is_as_released: bool,
    *,
    needs_grid: bool,
) -> tuple[list[int], TimeGrid | InputError]:
    """Return the rows in the order of their grid, and that grid; or as they are, and why there is none."""
    values = clock.values

    def described(row: int) -> str:
        line = row + 1 if carried.lines is None else carried.lines[row]
        number = row + 1 if carried.chosen is None else carried.chosen[0][row] + 1
        text = clock.text(row) if clock.is_spelt else decimal_text(values[row], 17)
        return f"the time {text} in row {number}" + f" (line {line})" * (line != number)

    order = sorted(rows, key=values.__getitem__)
    if values[order[0]] == values[order[-1]]:
        raise InputError("all the times are the same, so no rate can be fitted")
    is_falling = order == rows[::-1]
    if clock.is_numeric and is_falling and is_as_released:
        order = rows
    elif clock.is_numeric and order != rows and not (is_falling or needs_grid or step):
        return rows, InputError("the times are out of order")
    try:
        return order, time_grid([values[row] for row in order], lambda index: described(order[index]), step)
    except InputError as cause:
        if step is not None:
            raise InputError(f"{cause}; without --step the times are taken as written") from None
        return rows, cause


def _as_written(
    clock: Times, rows: Sequence[int], timeline: Timeline, cause: InputError, rank: int
) -> tuple[ExactArray, Timeline, list[str]]:
    values = [clock.values[row] for row in rows]
    start, likely = (rising := sorted(values))[0], rounded_step(rising)
    hint = likely and (
        f"look like rounded steps of {exact_text(likely)}: --step {exact_text(likely)} puts them on that grid"
    )
    if rank > 1:
        raise InputError(
            f"rank {rank} needs evenly spaced times, but {cause}; "
            + (f"they {hint}" if hint else "at such times only rank 1 is fitted")
        )
    text = clock.text(rows[values.index(start)]) if clock.is_spelt else None
    timeline = replace(timeline, start=start, start_text=text, step=None)
    notes = [f"The {len(values)} times are taken as written, on no grid; the earliest is {timeline.since}."]
    elapsed = _since(start, values)
    return elapsed, timeline, notes + [f"The times {hint}."] * bool(hint)


def _since(start: Fraction, times: list[Fraction]) -> ExactArray:
    """Among doubles or decimals, one denominator mostly holds the others. Whole numbers are then quicker."""
    unit = max(time.denominator for time in times)
    if unit >> 200 or any(unit % time.denominator or abs(time.numerator) >> 200 for time in times):
        return exact_array([time - start for time in times], dimensions=1, name="times")
    first = int(start * unit)
    whole = [time.numerator * (unit // time.denominator) - first for time in times]
    common = math.gcd(unit, *whole)
    return ExactArray(integers([time // common for time in whole]), None, unit // common)


def _grid_note(grid: TimeGrid, entries: ExactArray, timeline: Timeline) -> str:
    missing = 0 if entries.missing is None else int(entries.missing.sum())
    skipped = grid.length - len(grid.places)
    unit = f" {timeline.one_unit if abs(grid.step) == 1 else timeline.units}" if timeline.unit else ""
    return (
        f"{'Time' if timeline.is_given else 'The count'} starts at {timeline.since} with step "
        f"{exact_text(grid.step)}{unit}"
        + ("" if grid.is_exact else ", to which the times were rounded")
        + f": {grid.length} samples, {missing or 'none'} missing"
        + (f" ({skipped} in gaps of the times)." if skipped else ".")
    )


def _warn_of_rounding(grid: TimeGrid, values: Sequence[Fraction]) -> None:
    if grid.is_exact:
        return
    moved = max(
        abs(value - grid.start - place * grid.step) for value, place in zip(values, grid.places, strict=True)
    )
    if (
        moved > _ROUNDING_OF_DOUBLES * len(values) * max(abs(values[0]), abs(values[-1]))
        and moved > abs(grid.step) / 10**9
    ):
        warnings.warn(
            f"the times were moved by up to {decimal_text(moved, 2, 'up')}, "
            f"onto a grid of step {exact_text(grid.step)}",
            stacklevel=4,
        )
