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


@dataclass(frozen=True)
class Linearised:
    """Rows are the samples with weight, in order of time, each multiplied by the root of its weight."""

    places: Array
    """k, or on no grid the time, in spans of the whole series."""
    span: Fraction
    """The time that one unit of `places` stands for."""
    roots: Array
    samples: Array
    residuals: Array
    derivatives: dict[tuple[int | None, str], Array]
    """By the number of a mode, or None for the offset, and the name of a real parameter."""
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


def term_of(mode: Mode, places: Array, span: Fraction, last: int, scale: Fraction) -> Array:
    """Return the mode over `scale`, at the times places·span. On a grid, places count its steps."""
    size = logarithm(mode.amplitude, scale)
    with np.errstate(all="ignore"):
        if mode.rate is None or isinstance(mode.z, Infinity):
            return np.where(
                places == (last - mode.power if mode.z.is_infinite else mode.power), np.exp(size), 0
            )
        exponent = complex(mode.rate.midpoint * span, logarithm(mode.z).imag)
        term: Array = np.exp(size + exponent * places) * (places * float(span / mode._step)) ** mode.power
    return term


def places_of(problem: Problem, step: Fraction) -> tuple[Array, Fraction]:
    if problem.times is None:
        return np.arange(problem.last_power + 1.0), step
    return problem.times.scaled_doubles()


def linearised(problem: Problem, solution: Solution) -> Linearised | None:
    """Return None where doubles cannot hold the fit, or a real fit is asked of complex samples."""
    samples, scale = problem.entries.scaled_doubles()
    weights, weight_scale = (
        problem.weights.scaled_doubles() if problem.weights else (np.ones(len(samples)), Fraction(1))
    )
    is_real = problem.field == "real"
    if not solution.modes or (is_real and samples.imag.any()):
        return None
    places, span = places_of(problem, solution.modes[0]._step)
    rows = np.flatnonzero(weights)
    rows = rows if problem.times is None else rows[np.argsort(places[rows], kind="stable")]
    places, roots = places[rows], np.sqrt(weights.ravel()[rows])
    fit = np.zeros(len(rows), complex)
    derivatives: dict[tuple[int | None, str], Array] = {}
    if solution.offset is not None:
        fit += roots * np.exp(logarithm(solution.offset, scale))
        derivatives[None, "offset"] = roots + 0j
        if not is_real:
            derivatives[None, "imaginary offset"] = 1j * roots
    for number, mode in enumerate(solution.modes):
        term = roots * term_of(mode, places, span, problem.last_power, scale)
        fit += term
        side = side_of(mode)
        if is_real and side < 0:
            continue  # Its conjugate stands for both.
        term = term * (2 if is_real and side else 1)
        derivatives[number, "size"], derivatives[number, "rate"] = term, term * places
        if side or not is_real:
            derivatives[number, "phase"], derivatives[number, "angle"] = 1j * term, 1j * term * places
    if not np.isfinite(fit).all():
        return None

    def kept(values: Array) -> Array:
        return values.real if is_real else values + 0j

    samples = kept(samples.ravel()[rows] * roots)
    columns = {key: kept(column) for key, column in derivatives.items()}
    return Linearised(places, span, roots, samples, samples - kept(fit), columns, scale, weight_scale)
