"""A series with its fit, its modes and its residuals. For a matrix, its antidiagonals' means."""

import textwrap
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes

from hankel_exact.errors import InputError
from hankel_exact.plots import style
from hankel_exact.plots.series_values import (
    fit_values,
    sample_values,
    term_values,
    weighted_residuals,
    within_range,
)
from hankel_exact.problems.model_options import check_choice
from hankel_exact.problems.timeline import Timeline
from hankel_exact.results.formula import side_of
from hankel_exact.results.internal import curve_of, problem_of
from hankel_exact.results.result import Result
from hankel_exact.results.statistics.linearised import scaled_times
from hankel_exact.textbook.floating import Array

_MOST_MARKERS = 400
_CURVE_POINTS = 1500
_LOG_RANGE = {"x": 100, "y": 25}
"""Positive values that span this factor, mostly near its lower end, get a logarithmic axis."""
_MODE_STYLES = [
    ("#009E73", "--"),
    ("#CC79A7", "-."),
    (style.GREY, ":"),
    (style.ORANGE, (0, (6, 2, 1, 2, 1, 2))),
]

Log = Literal["auto", "x", "y", "xy", "none"]


def series_fit(
    result: Result,
    *,
    axes: style.AxesPair | None = None,
    times: Sequence[Any] | Array | None = None,
    labels: tuple[str, str] | None = None,
    log: Log = "auto",
) -> tuple[Axes, Axes]:
    """Draw a series, its first listed fit and that fit's terms on one axes, and the residuals on the other.

    The times and names are those of the fit. `times` replaces them with one time for each sample, missing
    ones too, and `labels` with a name for the time and one for the values. `log` names the logarithmic axes.
    Samples with `sigma` and counts have error bars, and residuals are weighted as the loss weighs them.
    """
    check_choice("log", log, Log)
    style.require(result, "frobenius")
    problem = problem_of(result)
    if not problem.is_series and problem.model.rank == 1:
        raise InputError("this picture needs a result of fit_exponential, or a matrix at a higher rank")
    if labels is not None and (isinstance(labels, str) or len(labels) != 2):
        raise InputError("labels must be a pair: a name for the time and one for the values")
    scaled, span = scaled_times(problem, problem.timeline.step or Fraction(1))
    is_smooth = times is None and len(scaled) < _CURVE_POINTS and _is_continuous(result)
    between = _dense(scaled) if is_smooth else np.sort(scaled)
    x = _own_times(problem.timeline, scaled, span) if times is None else _given_times(times, len(scaled))
    curve_x = _own_times(problem.timeline, between, span) if times is None else x[np.argsort(scaled)]
    top, bottom = style.two_axes(axes, nrows=2, sharex=True, height_ratios=[2, 1])
    samples, unit = sample_values(problem)
    fit = fit_values(result, unit)
    # What is only the rounding of doubles would pass for a pattern.
    residuals = np.where(np.abs(samples - fit) <= 2.0**-51 * np.abs(samples), 0, samples - fit)
    residuals, bars, kind = weighted_residuals(problem, samples, fit, residuals, unit)
    offset, terms = term_values(result, between, span, unit)
    curve = within_range(offset + sum(terms)) if is_smooth else fit[np.argsort(scaled)]
    is_complex = problem.field == "complex" or np.iscomplexobj(samples)
    parts: list[tuple[Any, ...]] = [(np.real, ", real part" * is_complex, "o", "-", style.SKY, style.BLUE)]
    parts += [(np.imag, ", imaginary part", "x", "--", style.ORANGE, style.VERMILION)] * is_complex
    for part, name, marker, dashes, light, dark in parts:
        dots: dict[str, Any] = {"color": light, "marker": marker, "markersize": 4, "linestyle": "none"}
        if len(x) > _MOST_MARKERS:
            dots |= {"markersize": 1.5, "rasterized": True}
        top.plot(x, part(samples), label=f"{'samples' if problem.is_series else 'means'}{name}", **dots)
        if bars is not None:
            top.errorbar(
                x,
                part(samples),
                bars,
                fmt="none",
                ecolor=light,
                elinewidth=0.7,
                rasterized=len(x) > _MOST_MARKERS,
            )
        if not np.isnan(fit).all():
            top.plot(curve_x, part(curve), dashes, color=dark, label=f"fit{name}", zorder=3)
        bottom.plot(x, part(residuals), **dots)
    _set_scales(top, x, samples, log if problem.is_series else "none", offset.real, has_terms=len(terms) > 1)
    for number, term in enumerate(terms if len(terms) > 1 else ()):
        colour, dashes = _MODE_STYLES[number % len(_MODE_STYLES)]
        label = f"term {number + 1}" + " + offset" * problem.model.offset + ", real part" * is_complex
        top.plot(
            curve_x,
            within_range(offset + term).real,
            color=colour,
            linestyle=dashes,
            linewidth=1,
            label=label,
        )
    if result.offset is not None and curve_of(result):
        top.axhline(offset.real, color=style.GREY, linewidth=0.8, label="offset")
    bottom.axhline(0, color="black", linewidth=0.8)
    across, up = map(style.as_text, labels or _names(result, has_other_times=times is not None))
    top.set_ylabel(unit.label(up), parse_math=False, usetex=False)
    bottom.set_xlabel(across, parse_math=False, usetex=False)
    bottom.set_ylabel(kind.replace("  ", "\n"))
    top.set_title(_title(result))
    style.legend_below(bottom, top)
    return top, bottom


def _dense(scaled: Array) -> Array:
    """Return times for a smooth curve, also where the samples crowd on a logarithmic axis."""
    distinct = np.unique(scaled)
    crowded = np.interp(np.linspace(0, len(distinct) - 1, _CURVE_POINTS // 3), range(len(distinct)), distinct)
    return np.union1d(np.linspace(0, distinct[-1], _CURVE_POINTS), crowded)


def _set_scales(ax: Axes, x: Array, samples: Array, log: Log, offset: float, *, has_terms: bool) -> None:
    """Fix the view on the samples and the fit: terms may be far larger, or far smaller."""
    if _is_logarithmic(x, "x", log):
        ax.set_xscale("log") if x.min() > 0 else ax.set_xscale("symlog", linthresh=x[x > 0].min())
        ax.set_xlim(left=None if x.min() else 0)
    if _is_logarithmic(samples, "y", log):
        positive = samples.real[samples.real > 0]
        if hidden := int((samples.real <= 0).sum()):
            ax.lines[0].set_label(f"samples ({hidden} not above 0, and not shown)")
        ax.set_yscale("log")
        ax.set_ylim(positive.min() / 2, positive.max() * 2)
    else:
        low, high = ax.get_ylim()
        low, high, room = (min(low, offset), max(high, offset), 0.1) if has_terms else (low, high, 0)
        ax.set_ylim(low - room * (high - low), high + room * (high - low))


def _is_logarithmic(values: Array, axis: str, log: Log) -> bool:
    if values.dtype.kind not in "iuf" or not (values > 0).any():
        if log != "auto" and axis in log:
            raise InputError(f"a logarithmic {axis} axis needs real values, and some above 0")
        return False
    if log != "auto":
        return axis in log
    positive = values[values > 0]
    is_wide = positive.max() > _LOG_RANGE[axis] * positive.min() and np.median(positive) < positive.max() / 5
    return bool(is_wide and not (values < 0).any() and (axis == "x" or (values == 0).mean() < 0.2))


def _is_continuous(result: Result) -> bool:
    """A z on the negative axis, at 0 or at ∞ says nothing of the time between samples."""
    modes = result.modes
    return bool(modes and curve_of(result)) and all(
        mode.rate is not None and (side_of(mode) or mode.frequency == 0) for mode in modes
    )


def _own_times(timeline: Timeline, scaled: Array, span: Fraction) -> Array:
    try:
        return scaled * float(span) + (0 if timeline.start_text else float(timeline.start))
    except OverflowError:
        raise InputError("the times are too large to draw") from None


def _given_times(times: Sequence[Any] | Array, count: int) -> Array:
    if len(times) != count:
        raise InputError(f"there are {len(times)} times for {count} samples")
    try:
        return np.array([float(time) if isinstance(time, Fraction) else time for time in times])
    except OverflowError:
        raise InputError("the times are too large to draw") from None


def _names(result: Result, *, has_other_times: bool) -> tuple[str, str]:
    timeline = problem_of(result).timeline
    if not problem_of(result).is_series:
        return "diagonal" if result.structure == "toeplitz" else "antidiagonal", "value"
    values = (timeline.value_name or "value") + f" [{timeline.value_unit}]" * bool(timeline.value_unit)
    if has_other_times or not timeline.is_given:
        return "time" if has_other_times else "sample", values
    if timeline.start_text:
        return f"{timeline.units} since {timeline.start_text}", values
    return timeline.time_name or "time" + f" [{timeline.units}]" * bool(timeline.unit), values


def _title(result: Result) -> str:
    if result.status == "unattained":
        return "No fit attains the error, which is only approached"
    if not result.solutions:
        return "No exponential beats zero" if result.status == "zero" else "The search ended without a fit"
    count, is_tied = len(result.solutions), result.status == "optimal" and result.solution_set == "finite"
    which = f"one of {count} certified optima" if count > 1 and is_tied else style.optimum_label(result)
    if not problem_of(result).is_plain:
        return textwrap.fill(f"Fit of {problem_of(result).model.describe()}: {which}", 75)
    z = "∞" if result.solutions[0].z.is_infinite else f"{result.z:.7g}".replace("j", "i")
    return f"Fit with z = {z}: {which}"
