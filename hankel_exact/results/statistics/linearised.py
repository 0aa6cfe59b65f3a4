"""A fitted series in doubles: its residuals, and its derivatives by the parameters."""

import cmath
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.numbers.enclosure import Infinity, Number
from hankel_exact.problems.problem import Problem
from hankel_exact.results.formula import side_of
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution

Array = NDArray[Any]
Key = tuple[int | None, str]
"""The number of a mode, or None for the offset, and the name of a real parameter."""


@dataclass(frozen=True)
class Linearised:
    """Rows are the samples with weight, in order of time, each multiplied by the root of its weight."""

    times: Array
    """k, or on no grid the time, in spans of the whole series."""
    span: Fraction
    """The time that one unit of `times` stands for."""
    roots: Array
    samples: Array
    residuals: Array
    derivatives: dict[Key, Array]
    constraints: Array
    """The same derivatives, without weights, in one row for each point to pass."""
    scale: Fraction
    """Of the samples."""
    weight_scale: Fraction


def stacked(values: Array) -> Array:
    """Count a complex sample as two real ones."""
    return np.concatenate([values.real, values.imag]) if np.iscomplexobj(values) else values


def logarithm(number: Number, scale: Fraction = Fraction(1)) -> complex:
    """Return log(number / scale), also beyond the range of doubles."""
    x, y = number.real.midpoint / scale, number.imag.midpoint / scale
    size = max(abs(x), abs(y))
    if not size:
        return complex(-math.inf)
    shift = size.numerator.bit_length() - size.denominator.bit_length()
    return cmath.log(complex(x / Fraction(2) ** shift, y / Fraction(2) ** shift)) + shift * math.log(2)


def term_of(mode: Mode, times: Array, span: Fraction, last: int, scale: Fraction) -> Array:
    """Return the mode over `scale`, at `times`·`span`. On a grid, `times` count its steps."""
    size = logarithm(mode.amplitude, scale)
    with np.errstate(all="ignore"):
        if mode.rate is None:
            return np.where(
                times == (last - mode.power if mode.z.is_infinite else mode.power), np.exp(size), 0
            )
        exponent = complex(
            mode.rate.midpoint * span, 0 if isinstance(mode.z, Infinity) else logarithm(mode.z).imag
        )
        term: Array = np.exp(size + exponent * times) * (times * float(span / mode._step)) ** mode.power
    return term


def scaled_times(problem: Problem, step: Fraction) -> tuple[Array, Fraction]:
    if problem.times is None:
        return np.arange(problem.last_power + 1.0), step
    return problem.times.scaled_doubles()


def linearised(problem: Problem, solution: Solution) -> Linearised | None:
    """Return None where doubles cannot hold the fit, or a real fit is asked of complex samples."""
    samples, scale = problem.entries.scaled_doubles()
    weights, weight_scale = (
        problem.weights.scaled_doubles() if problem.weights else (np.ones(len(samples)), Fraction(1))
    )
    is_real, limits = problem.field == "real", problem.model.real_rates
    if not solution.modes or (is_real and samples.imag.any()):
        return None
    times, span = scaled_times(problem, solution.modes[0]._step)
    rows = np.flatnonzero(weights)
    rows = rows if problem.times is None else rows[np.argsort(times[rows], kind="stable")]
    points = np.array([float(time / span) for time, _ in limits.through] if limits else [])
    fit, derivatives = _expansion(problem, solution, np.concatenate([times[rows], points]), span, scale)
    if not np.isfinite(fit).all():
        return None
    fit, weights = fit[: len(rows)], weights.ravel()[rows]
    if problem.loss == "poisson":  # A count's variance is its mean.
        weights, weight_scale = 1 / np.maximum(fit, 1e-300), 1 / scale
    roots, samples = np.sqrt(weights), samples.ravel()[rows]
    samples = roots * (samples.real if is_real else samples + 0j)
    columns = {key: roots * column[: len(rows)] for key, column in derivatives.items()}
    constraints = np.column_stack([column[len(rows) :].real for column in derivatives.values()])
    return Linearised(
        times[rows], span, roots, samples, samples - roots * fit, columns, constraints, scale, weight_scale
    )


def _expansion(
    problem: Problem, solution: Solution, times: Array, span: Fraction, scale: Fraction
) -> tuple[Array, dict[Key, Array]]:
    """Return the fit and its derivatives. An amplitude's size and phase are those of its logarithm."""
    is_real, ones = problem.field == "real", np.ones(len(times), complex)
    fit = 0 * ones
    derivatives: dict[Key, Array] = {}
    if solution.offset is not None:
        fit += np.exp(logarithm(solution.offset, scale))
        derivatives[None, "offset"] = ones
        if not is_real:
            derivatives[None, "imaginary offset"] = 1j * ones
    for number, mode in enumerate(solution.modes):
        term, side = term_of(mode, times, span, problem.last_power, scale) + 0j, side_of(mode)
        fit += term
        if is_real and side < 0:
            continue  # Its conjugate stands for both.
        derivatives[number, "size"] = term = term * (2 if is_real and side else 1)
        if not mode.on_bound:
            derivatives[number, "rate"] = term * times
        if side or not is_real:
            derivatives[number, "phase"], derivatives[number, "angle"] = 1j * term, 1j * term * times
    return (
        (fit.real, {key: column.real for key, column in derivatives.items()})
        if is_real
        else (fit, derivatives)
    )
