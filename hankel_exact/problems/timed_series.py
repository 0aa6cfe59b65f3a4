"""From samples with their times to a problem: on a grid if the times lie on one, and else as written."""

import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.objects import Floats, exact_array
from hankel_exact.inputs.objects.terms import integers
from hankel_exact.inputs.times.carried import Carried, carried_by
from hankel_exact.inputs.times.counted import Times, real_value
from hankel_exact.inputs.times.from_objects import exact_step, times_of
from hankel_exact.numbers.decimals import decimal_text, exact_text
from hankel_exact.problems.model import Field, Model
from hankel_exact.problems.model_options import check_choice, series_model
from hankel_exact.problems.noise import WEIGHT_DIGITS, Loss, Noise, check_counts, inverse_variances
from hankel_exact.problems.problem import Data, Problem, column_problem, field_of, warn_of_labels
from hankel_exact.problems.time_grid import TimeGrid, rounded_step, time_grid
from hankel_exact.problems.timeline import UNTIMED, Timeline

_ROUNDING_OF_DOUBLES = Fraction(1, 2**48)
_ONE_TIME = "all the times are the same, so no rate can be fitted"
_ROUNDED_WEIGHTS = f"The weights 1/sigma^2 were rounded to {WEIGHT_DIGITS} digits; the proof is for those."
_UNCERTAINTY = re.compile(
    r"sigma|σ|±|\+/?-|uncert|std|deviation|variance|err(or)?s?(bars?)?(?![a-z])|(?<![a-z])(s\.?[de]m?|unc|dy)(?![a-z])",
    re.IGNORECASE,
)
_WEIGHT = re.compile(r"weight|inv|1 ?/|over|\^ ?\(?-", re.IGNORECASE)


def timed_problem(
    samples: object,
    *,
    times: object = None,
    step: object = None,
    window: object = None,
    origin: object = None,
    weights: object = None,
    sigma: object = None,
    loss: Loss = "squares",
    floats: Floats = "binary",
    field: Field | None = None,
    digits: int = 30,
    **options: Any,
) -> tuple[Problem, Timeline]:
    """The arguments are those of `fit_exponential`; `options` are those of the model."""
    entries = exact_array(samples, dimensions=1, floats=floats, name="series")
    carried = carried_by(samples, wants_times=times is None)
    _check_noise(samples, weights, sigma, loss)
    factors = _one_for_each(weights, "weights", entries, carried, floats)
    spreads = _one_for_each(sigma, "sigma", entries, carried, floats)
    clock = carried.times if times is None else times_of(times, floats)
    if clock is not None and len(clock.values) != entries.shape[0]:
        raise InputError(f"there are {len(clock.values)} times for {entries.shape[0]} samples")
    if clock is None and carried.caution and (step is None or "--step" not in carried.caution):
        warnings.warn(carried.caution, stacklevel=3)
    spacing, unit = (carried.step, carried.step_unit) if clock is None else (None, clock.unit)
    if step is not None:
        spacing, unit = exact_step(step, None if clock is None else unit)
    timeline = Timeline(
        axis=clock or UNTIMED.axis,
        is_given=clock is not None or spacing is not None,
        unit=unit,
        time_name=carried.time_name if times is None else _name_of(times),
        value_name=carried.value_name,
        value_unit=carried.value_unit,
        notes=tuple(
            f"{note[0].upper()}{note[1:]}." for note in (clock.notes if clock and times is not None else ())
        ),
    )
    model = series_model(
        field_of(entries, field), timeline.time_of, floats, is_counts=loss == "poisson", **options
    )
    rows = _rows_in(window, clock, spacing or Fraction(1), entries.shape[0])
    grid: TimeGrid | InputError
    if clock is None:
        size = spacing or Fraction(1)
        grid = TimeGrid(rows[0] * size, size, range(len(rows)))
    elif model.real_rates:
        grid = _unmoved_grid(clock, rows, spacing)
    else:
        # The first release let falling numbers run from the first row, and that answer stands.
        is_as_released = model.is_plain and window is None and carried.chosen is None
        needs_grid = model.rank > 1 or model.field == "complex" or entries.is_complex
        rows, grid = _placed(clock, rows, spacing, carried, is_as_released, needs_grid=needs_grid)
    if len(rows) < entries.shape[0] or clock is not None:
        index = np.array(rows)
        entries, factors, spreads = (
            entries.taken(index),
            factors and factors.taken(index),
            spreads and spreads.taken(index),
        )

    def place(index: Any) -> str:
        return _row_name(carried, rows[index[0]])

    if loss == "poisson":
        check_counts(entries, place)
    if spreads is not None:
        factors, is_rounded = inverse_variances(
            spreads, entries, place, may_round=digits + 40 <= WEIGHT_DIGITS
        )
        timeline = timeline.noting(*[_ROUNDED_WEIGHTS] * is_rounded)
    if isinstance(grid, TimeGrid) and not model.real_rates:
        entries, factors = grid.spread(entries), factors and grid.spread(factors)
        text = clock.text(rows[0]) if clock and clock.is_spelt else None
        timeline = replace(timeline, start=grid.start, start_text=text, step=grid.step)
        if timeline.is_given or window is not None:
            timeline = timeline.noting(_grid_note(grid, entries, timeline))
        if clock and step is None:
            _warn_of_rounding(grid, [clock.values[row] for row in rows])
        data = Data(entries, None, timeline)
    else:
        values = [clock.values[row] if clock else row * size for row in rows]
        text = clock.text(rows[values.index(min(values))]) if clock and clock.is_spelt else None
        data, model = _as_written(
            Data(entries, None, replace(timeline, start_text=text)), model, values, grid
        )
    if origin is not None:
        data = replace(data, timeline=data.timeline.with_origin(origin))
    return column_problem(
        data, model, Noise(weights=factors, loss=loss, is_sigma=sigma is not None)
    ), data.timeline


def _check_noise(samples: object, weights: object, sigma: object, loss: Loss) -> None:
    check_choice("loss", loss, Loss)
    if weights is not None and sigma is not None:
        raise InputError("give weights or sigma, not both: sigma stands for the weights 1/sigma^2")
    if loss == "poisson" and not (weights is None and sigma is None):
        raise InputError("the Poisson loss takes no weights or sigma: a count's mean is also its variance")
    warn_of_labels(samples, sigma if weights is None else weights)
    name = None if weights is None else carried_by(weights, wants_times=False).value_name
    if name and _UNCERTAINTY.search(name) and not _WEIGHT.search(name):
        warnings.warn(
            f"the weights are named {quoted(name)}, like uncertainties, but a larger weight counts for more; "
            "give standard deviations with --sigma-column (sigma= in Python)",
            stacklevel=4,
        )


def _name_of(times: object) -> str | None:
    name = getattr(times, "name", None)
    return name if isinstance(name, str) else None


def _one_for_each(
    given: object, name: str, entries: ExactArray, carried: Carried, floats: Floats
) -> ExactArray | None:
    """Values for all the rows of a table also serve the rows chosen from it. One sigma serves all."""
    if given is None:
        return None
    is_lone = name == "sigma" and (isinstance(given, str) or not np.iterable(given))
    values = exact_array([given] if is_lone else given, dimensions=1, floats=floats, name=name)
    if name == "sigma" and values.shape == (1,):
        return values.taken(np.zeros(entries.shape, int))
    if carried.chosen is not None and values.shape[0] == carried.chosen[1]:
        return values.taken(np.array(carried.chosen[0]))
    if values.shape != entries.shape:
        subject = "the weights have" if name == "weights" else "sigma has"
        raise InputError(f"{subject} shape {values.shape[0]}, but the data has shape {entries.shape[0]}")
    return values


def _row_name(carried: Carried, row: int) -> str:
    line = row + 1 if carried.lines is None else carried.lines[row]
    number = row + 1 if carried.chosen is None else carried.chosen[0][row] + 1
    return f"row {number}" + f" (line {line})" * (line != number)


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
        text = clock.text(row) if clock.is_spelt else decimal_text(values[row], 17)
        return f"the time {text} in {_row_name(carried, row)}"

    order = sorted(rows, key=values.__getitem__)
    if values[order[0]] == values[order[-1]]:
        raise InputError(_ONE_TIME)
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


def _unmoved_grid(clock: Times, rows: list[int], step: Fraction | None) -> TimeGrid | InputError:
    """With real rates a grid only gives z and the powers their unit, and the times stay where they are."""
    times = sorted({clock.values[row] for row in rows})
    if len(times) < 2:
        raise InputError(_ONE_TIME)
    try:
        grid: TimeGrid | InputError = time_grid(times, str, step)
    except InputError as cause:
        grid = cause
    if step is not None and (isinstance(grid, InputError) or _largest_move(grid, times)):
        warnings.warn("with real rates the times are taken as written, and not moved to --step", stacklevel=4)
    return grid


def _as_written(
    data: Data, model: Model, times: list[Fraction], grid: TimeGrid | InputError
) -> tuple[Data, Model]:
    start, step = min(times), abs(grid.step) if isinstance(grid, TimeGrid) else None
    timeline = replace(data.timeline, start=start, step=step)
    likely = None if model.real_rates else rounded_step(sorted(times))
    hint = likely and (
        f"look like rounded steps of {exact_text(likely)}: --step {exact_text(likely)} puts them on that grid"
    )
    if timeline.is_given:
        where = f"; z is the factor for a step of {exact_text(step)}" if step else ", on no grid"
        notes = [f"The {len(times)} times are taken as written{where}; the earliest is {timeline.since}."]
        timeline = timeline.noting(*notes, *[f"The times {hint}."] * bool(hint))
    if model.rank > 1 and not model.real_rates:
        needs = f"needs evenly spaced times, but {grid}"
        if model.field == "complex" or data.entries.is_complex:
            raise InputError(f"a complex fit {needs}" + f"; they {hint}" * bool(hint))
        model, timeline = (
            model.with_real_rates(),
            timeline.noting(f"The rates are real: an oscillation {needs}."),
        )
    if limits := model.real_rates:
        rank = len(times) + len(limits.through) if limits.is_any_rank else model.rank
        model = replace(model, rank=rank, real_rates=limits.counted_from(start))
    return Data(data.entries, _since(start, times), timeline), model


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


def _warn_of_rounding(grid: TimeGrid, values: Sequence[Fraction]) -> None:
    if moved := _largest_move(grid, values):
        warnings.warn(
            f"the times were moved by up to {decimal_text(moved, 2, 'up')}, "
            f"onto a grid of step {exact_text(grid.step)}",
            stacklevel=4,
        )
