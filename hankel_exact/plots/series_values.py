"""What the picture of a series shows, in doubles and in one unit: samples, fit, terms and residuals."""

from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.plots import style
from hankel_exact.problems.problem import Problem
from hankel_exact.results.fitted import fitted_values
from hankel_exact.results.formula import terms_of
from hankel_exact.results.internal import curve_of, problem_of
from hankel_exact.results.result import Result
from hankel_exact.results.statistics.linearised import logarithm, term_of
from hankel_exact.textbook.floating import Array


def weighted_residuals(
    problem: Problem, samples: Array, fit: Array, residuals: Array, unit: style.Unit
) -> tuple[Array, Array | None, str]:
    """Return residuals whose squares add up to the loss, the samples' error bars, and the residuals' name."""
    if problem.loss == "poisson":
        with np.errstate(all="ignore"):
            halves = np.where(samples > 0, samples * np.log(samples / fit.real), 0) - residuals.real
        size = float(unit.size) ** 0.5
        roots = np.sqrt(2 * np.maximum(halves, 0)) * size
        return np.sign(residuals.real) * roots, np.sqrt(samples) / size, "deviance  residual"
    if not problem.is_series or not (problem.noise.is_sigma or problem.noise.is_weighted):
        return residuals, None, unit.label("residual")
    weights, scale = problem.weights.scaled_doubles() if problem.weights else (np.ones(len(fit)), Fraction(1))
    own = style.Unit.near(squared := scale * unit.size**2)
    own = style.Unit(own.exponent // 2)
    roots = np.sqrt(np.where(weights > 0, weights, np.nan).ravel() * float(squared / own.size**2))
    if not problem.noise.is_sigma:
        return residuals * roots, None, own.label("weighted  residual")
    return (
        residuals * roots,
        own.of(Fraction(1)) / roots if abs(own.exponent) < 300 else None,
        own.label("residual / σ"),
    )


def sample_values(problem: Problem) -> tuple[Array, style.Unit]:
    """Return the weighted mean of each antidiagonal; NaN where it is missing."""
    values, unit = style.in_doubles(problem.entries)
    if problem.is_series:
        missing = problem.entries.missing
        return (values if missing is None else np.where(missing, values * np.nan, values)).ravel(), unit
    weights = problem.weights.scaled_doubles()[0] if problem.weights else values * 0 + 1
    sums, totals = np.zeros((2, problem.last_power + 1), values.dtype)
    np.add.at(sums, problem.powers, weights * values)
    np.add.at(totals, problem.powers, weights)
    with np.errstate(invalid="ignore"):
        return sums / totals, unit


def term_values(
    result: Result, scaled: Array, span: Fraction, unit: style.Unit
) -> tuple[complex, list[Array]]:
    if (curve := curve_of(result)) is None:
        return 0j, []
    offset = 0j if curve.offset is None else complex(np.exp(logarithm(curve.offset, unit.size)))
    last = problem_of(result).last_power
    with np.errstate(all="ignore"):
        terms = [
            2 * term.real if is_cosine else term
            for mode, is_cosine in terms_of(curve.modes, result.field)
            for term in [term_of(mode, scaled, span, last, unit.size)]
        ]
    return offset, terms


def fit_values(result: Result, unit: style.Unit) -> Array:
    if (curve := curve_of(result)) is None:
        return np.full(problem_of(result).last_power + 1, np.nan)
    values = fitted_values(problem_of(result), curve, 64)
    if unit.exponent:
        size = values[0].context.mpf(10) ** unit.exponent
        values = [value / size for value in values]
    return within_range(np.array(values, dtype=complex))


def within_range(values: Any) -> Array:
    """Where samples are missing, a fit may leave the range of doubles."""
    return np.where(np.abs(values) < 1e300, values, np.nan)
