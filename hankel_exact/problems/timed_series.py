"""From the arguments of `fit_exponential` to a problem."""

import re
import warnings
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.objects import Floats, exact_array
from hankel_exact.inputs.objects.libraries import without_unit
from hankel_exact.inputs.times.gathering import Timing, gather_times
from hankel_exact.inputs.times.metadata import Metadata, metadata_of
from hankel_exact.problems import placement
from hankel_exact.problems.model import Field, Model
from hankel_exact.problems.model_options import check_choice, series_model
from hankel_exact.problems.noise import (
    WEIGHT_DIGITS,
    Loss,
    Noise,
    check_counts,
    checked_weights,
    inverse_variances,
)
from hankel_exact.problems.problem import Data, Problem, field_of, warn_of_labels
from hankel_exact.problems.time_grid import TimeGrid
from hankel_exact.problems.timeline import Timeline

_ROUNDED_WEIGHTS = f"The weights 1/sigma^2 were rounded to {WEIGHT_DIGITS} digits; the proof is for those."
_UNCERTAINTY = re.compile(
    r"sigma|σ|±|\+/?-|uncert|std|deviation|variance|err(or)?s?(bars?)?(?![a-z])|(?<![a-z])(s\.?[de]m?|unc|dy)(?![a-z])",
    re.IGNORECASE,
)
_WEIGHT = re.compile(r"weight|inv|1 ?/|over|\^ ?\(?-", re.IGNORECASE)


def series_problem(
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
) -> Problem:
    """The arguments are those of `fit_exponential`; `options` are those of the model."""
    entries = exact_array(samples, dimensions=1, floats=floats, name="series")
    timing = gather_times(samples, entries.shape[0], times=times, step=step, window=window, floats=floats)
    axis, spacing, metadata = timing.axis, timing.step, timing.metadata
    _check_noise(samples, weights, sigma, loss)
    given, name = (weights, "weights") if sigma is None else (_in_unit_of(samples, sigma), "sigma")
    factors = _one_for_each(given, name, entries, metadata, floats)
    timeline = Timeline(
        scale=timing.scale,
        is_given=axis is not None or spacing is not None,
        unit=timing.unit,
        time_name=timing.time_name,
        value_name=metadata.value_name,
        value_unit=metadata.value_unit,
        notes=tuple(
            f"{note[0].upper()}{note[1:]}." for note in (axis.notes if axis and times is not None else ())
        ),
    )
    model = series_model(
        field_of(entries, field), timing.scale.value_of, floats, is_counts=loss == "poisson", **options
    )
    rows, grid = _rows_and_grid(timing, model, entries)
    if len(rows) < entries.shape[0] or axis is not None:
        index = np.array(rows)
        entries, factors = entries.taken(index), factors and factors.taken(index)

    def place(index: Any) -> str:
        return placement.row_name(metadata, rows[index[0]])

    if loss == "poisson":
        check_counts(entries, place)
    if factors is not None and sigma is not None:
        may_round = digits + 40 <= WEIGHT_DIGITS
        factors, is_rounded = inverse_variances(factors, entries, place, may_round=may_round)
        timeline = timeline.noting(*[_ROUNDED_WEIGHTS] * is_rounded)
    if axis and axis.is_spelt:
        timeline = replace(timeline, start_text=axis.text(min(rows, key=axis.values.__getitem__)))
    data = Data(entries, None, timeline)
    if isinstance(grid, TimeGrid) and not model.real_rates:
        data = placement.on_grid(data, grid, is_told=timeline.is_given or timing.is_windowed)
        factors = factors and grid.spread(factors)
        if axis and spacing is None:
            placement.warn_of_rounding(grid, [axis.values[row] for row in rows])
    else:
        top, bottom = (spacing or Fraction(1)).as_integer_ratio()
        values = [axis.values[row] if axis else Fraction(row * top, bottom) for row in rows]
        data, model = placement.as_written(data, model, values, grid)
    if origin is not None:
        data = replace(data, timeline=data.timeline.with_origin(origin))
    factors = checked_weights(data.entries, factors)
    noise = Noise(weights=factors and factors.rearranged(_as_column), loss=loss, is_sigma=sigma is not None)
    return Problem(replace(data, entries=_checked_samples(data, model).rearranged(_as_column)), model, noise)


def _checked_samples(data: Data, model: Model) -> ExactArray:
    entries = data.entries
    if entries.shape[0] < 2:
        raise InputError("a series needs two samples at least")
    if not (model.positive or model.real_rates or data.times is not None):
        return entries
    if model.field == "complex" or (entries.imag is not None and entries.imag.any()):
        fit = "this fit" if model.real_rates else "a fit at times on no grid"
        what = "--positive" if model.positive else fit
        raise InputError(f"{what} has a real rate, so it needs real samples and the real field")
    return ExactArray(entries.real, None, entries.denominator, entries.missing)


def _as_column(values: Any) -> Any:
    return values[:, None]


def _rows_and_grid(
    timing: Timing, model: Model, entries: ExactArray
) -> tuple[list[int], TimeGrid | InputError]:
    axis, rows, step = timing.axis, timing.rows, timing.step
    if axis is None:
        step = step or Fraction(1)
        return rows, TimeGrid(rows[0] * step, step, range(len(rows)))
    if model.real_rates:
        return rows, placement.unmoved_grid(axis, rows, step)
    # The first release let falling numbers run from the first row, and that answer stands.
    is_released = model.is_plain and not timing.is_windowed and timing.metadata.chosen is None
    needs_grid = model.rank > 1 or model.field == "complex" or entries.is_complex
    return placement.grid_of(axis, rows, step, timing.metadata, is_released, needs_grid=needs_grid)


def _check_noise(samples: object, weights: object, sigma: object, loss: Loss) -> None:
    check_choice("loss", loss, Loss)
    if weights is not None and sigma is not None:
        raise InputError("give weights or sigma, not both: sigma stands for the weights 1/sigma^2")
    if loss == "poisson" and not (weights is None and sigma is None):
        raise InputError("the Poisson loss takes no weights or sigma: a count's mean is also its variance")
    warn_of_labels(samples, sigma if weights is None else weights)
    name = None if weights is None else metadata_of(weights, is_timed=True).value_name
    if name and _UNCERTAINTY.search(name) and not _WEIGHT.search(name):
        warnings.warn(
            f"the weights are named {quoted(name)}, like uncertainties, but a larger weight counts for more; "
            "give standard deviations with --sigma-column (sigma= in Python)",
            stacklevel=4,
        )


def _in_unit_of(samples: Any, sigma: Any) -> object:
    unit, own = without_unit(samples, "series")[1], without_unit(sigma, "sigma")[1]
    if unit is None or own in (None, unit):
        return sigma
    try:
        return sigma.to(unit)
    except (AttributeError, TypeError, ValueError):
        raise InputError(f"sigma is in the unit {own}, but the samples are in the unit {unit}") from None


def _one_for_each(
    given: object, name: str, entries: ExactArray, metadata: Metadata, floats: Floats
) -> ExactArray | None:
    """Values for all the rows of a table also serve the rows chosen from it. One sigma serves all."""
    if given is None:
        return None
    if name == "sigma" and (isinstance(given, str) or not np.iterable(given)):
        given = [np.asarray(without_unit(given, name)[0], object).item()]
    values = exact_array(given, dimensions=1, floats=floats, name=name)
    if name == "sigma" and values.shape == (1,):
        return values.taken(np.zeros(entries.shape, int))
    if metadata.chosen is not None and values.shape[0] == metadata.chosen[1]:
        return values.taken(np.array(metadata.chosen[0]))
    if values.shape != entries.shape:
        subject = "the weights have" if name == "weights" else "sigma has"
        raise InputError(f"{subject} shape {values.shape[0]}, but the data has shape {entries.shape[0]}")
    return values
