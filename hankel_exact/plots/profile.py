"""The least loss at each value of one rate, with the threshold that cuts the rate's interval from it."""

import contextlib
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes

from hankel_exact.errors import InputError
from hankel_exact.numbers.decimals import exact_text
from hankel_exact.plots import style
from hankel_exact.problems.model import OPEN, RealRates
from hankel_exact.problems.problem import Problem
from hankel_exact.results.internal import problem_of
from hankel_exact.results.intervals import Interval, Intervals
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.dispatch import solve

_POINTS = 25
_SECONDS_FOR_EACH = 1.0


def rate_profile(intervals: Intervals, mode: int = 0, *, ax: Axes | None = None) -> Axes:
    """Draw the profile of a mode's rate: the best fit with that rate held, at each of 25 values."""
    if not isinstance(intervals, Intervals) or mode not in range(len(intervals.modes)):
        raise InputError(
            "this picture needs what result.intervals() returns, and the index of one of its modes"
        )
    ax, problem, interval = style.one_axes(ax), problem_of(intervals), intervals.modes[mode]["rate"]
    unit, number = style.Unit.near(intervals.threshold), len(intervals.modes) - 1 - mode
    rates = _rates(problem, number, interval)
    losses = np.array([_least_loss(problem, number, Fraction(f"{rate:.12g}"), unit) for rate in rates])
    threshold, (lower, upper) = (
        unit.of(intervals.threshold),
        np.clip(list(map(float, interval)), rates[0], rates[-1]),
    )
    name = f"{exact_text(100 * intervals.level)} % interval: {interval.in_words()}"
    ax.axvspan(lower, upper, color=style.SKY, alpha=0.25, linewidth=0, label=name)
    ax.plot(rates, losses, ".-", color=style.BLUE, label="best fit with this rate")
    ax.axhline(threshold, color=style.VERMILION, linestyle="--", label="threshold")
    if (rise := threshold - np.nanmin([*losses, threshold])) > 0:
        ax.set_ylim(threshold - 1.15 * rise, threshold + 1.5 * rise)
    across = f"rate{f' of term {mode + 1}' * (len(intervals.modes) > 1)}, per {problem.timeline.one_unit}"
    ax.set_xlabel(style.as_text(across), parse_math=False, usetex=False)
    ax.set_ylabel(unit.label(problem.noise.loss_name))
    style.legend_below(ax)
    return ax


def _rates(problem: Problem, number: int, interval: Interval) -> list[float]:
    """Go a little beyond each end, within the bounds. On an open side, go to where one sample is left."""
    times, span = (problem.times or problem.entries).scaled_doubles()
    gaps = np.diff(np.unique(times)) * float(span)
    lower, upper = map(float, interval)
    if math.isinf(lower):
        lower = min(-5 / gaps[0], 3 * upper)
    if math.isinf(upper):
        upper = max(5 / gaps[-1], 3 * lower)
    low, high = _limits(problem).bounds[number]
    margin = (upper - lower) / 5
    first, last = (
        max(lower - margin, -math.inf if low is None else low),
        min(upper + margin, math.inf if high is None else high),
    )
    return list(np.unique(np.linspace(float(first), float(last), _POINTS)))


def _limits(problem: Problem) -> RealRates:
    return problem.model.real_rates or RealRates(bounds=(OPEN,))


def _least_loss(problem: Problem, number: int, rate: Fraction, unit: style.Unit) -> float:
    """Return NaN where the order of the rates, or a point to pass, leaves no fit."""
    limits = _limits(problem)
    before, after = limits.bounds[:number], limits.bounds[number + 1 :]
    if any(low is not None and low > rate for low, _ in before) or any(
        high is not None and high < rate for _, high in after
    ):
        return math.nan
    held = replace(problem.model, real_rates=replace(limits, bounds=(*before, (rate, rate), *after)))
    with contextlib.suppress(InputError, OverflowError):
        return unit.of(solve(replace(problem, model=held), 3, Budget(_SECONDS_FOR_EACH)).error.upper ** 2)
    return math.nan
