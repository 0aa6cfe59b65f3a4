"""Signs that the model is wrong: terms that the residuals call for, and terms that only fit noise.

tests/performance/hints.py counts how often they err.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from hankel_exact.numbers.enclosure import Infinity
from hankel_exact.problems.problem import Problem
from hankel_exact.results.formula import alternates, side_of
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution
from hankel_exact.results.statistics.added_terms import (
    CHANCE,
    NO_GAIN,
    ScoreTest,
    decay_shapes,
    orthonormal_basis,
    thinned,
    wave_gain,
)
from hankel_exact.results.statistics.linearised import Linearised, linearised

_ONLY_ROUNDING = 1e-9
"""Residuals below this fraction of the samples are not examined."""

_NO_COSINE = (
    "One exponential cannot model a damped cosine, which is the sum of two, with a conjugate pair of z"
)


def diagnostics(problem: Problem, solution: Solution) -> list[str]:
    try:
        fit = linearised(problem, solution)
    except OverflowError:
        fit = None
    found = [_negative_z(problem, solution, fit)]
    if fit and np.linalg.norm(fit.residuals) > _ONLY_ROUNDING * np.linalg.norm(fit.samples):
        found.append(_fitted_noise(problem, solution, fit) or _missing_term(problem, solution, fit))
    return [sentence for sentence in found if sentence]


def _fitted_noise(problem: Problem, solution: Solution, fit: Linearised) -> str | None:
    """Look for a term that grows or alternates, and explains no more than one would of noise."""
    if problem.field != "real" or len(solution.modes) < 2 or not problem.model.has_free_rates:
        return None
    for number, mode in enumerate(solution.modes):
        grows = mode.z.is_infinite or (mode.rate is not None and mode.rate.lower > 0)
        flips = not isinstance(mode.z, Infinity) and mode.z.real.upper < 0
        own = [column for (owner, _), column in fit.derivatives.items() if owner == number]
        others = {key: column for key, column in fit.derivatives.items() if key[0] != number}
        if not (grows or flips) or not own or not others:
            continue
        test = ScoreTest(replace(fit, residuals=fit.residuals + own[0], derivatives=others))
        if not test.gain(np.column_stack(own), tries=len(fit.times) ** 0.5).is_significant:
            kind = "alternates in sign" if flips else "grows"
        elif grows and len(own) == 2 and not flips and _may_be_constant(fit, number, mode):
            kind = "grows"
        else:
            continue
        return (
            f"A term that {kind} looks like fitted noise: the data do not call for it. "
            "If the series is a sum of decays, use --rates decaying, or a lower rank."
        )
    return None


def _may_be_constant(fit: Linearised, number: int, mode: Mode) -> bool:
    """Whether the rate of a mode is within three standard errors of 0."""
    others = [column for key, column in fit.derivatives.items() if key != (number, "rate")]
    known, slope = orthonormal_basis(np.column_stack(others)), fit.derivatives[number, "rate"]
    freedom = max(len(slope) - len(fit.derivatives), 1)
    effect = float(mode.rate or 0) * float(fit.span) * np.linalg.norm(slope - known @ (known.T @ slope))
    return bool(abs(effect) < 3 * np.linalg.norm(fit.residuals) / math.sqrt(freedom))


def _negative_z(problem: Problem, solution: Solution, fit: Linearised | None) -> str | None:
    z: Any = solution.z
    if problem.model.rank > 1 or z is None or not alternates(solution.modes[0]):
        return None
    if fit is not None and len(fit.times) <= problem.last_power:
        energy = np.abs(fit.derivatives[0, "size"]) ** 2
        rarer = min(energy[fit.times % 2 == parity].sum() for parity in (0, 1)) / (energy.sum() or 1)
        square = float(min(max(abs(z.real.midpoint), 1 / abs(z.real.midpoint)), 10**100)) ** -2
        if rarer < 0.2 * square / (1 + square):  # That would be its fraction without gaps.
            return (
                "z may be negative only because of the grid: the samples lie at every other step, or nearly, "
                "so they hardly show its changes of sign. --positive allows only z ≥ 0."
            )
    return "z is negative, so the sign alternates from step to step; --positive allows only z ≥ 0."


def _missing_term(problem: Problem, solution: Solution, fit: Linearised) -> str | None:
    if problem.model.rank == 1 and side_of(solution.modes[0]) and not fit.samples.imag.any():
        return (
            f"The series is real and oscillates. {_NO_COSINE}. "
            "Each of these optima follows one of the two terms, "
            "and the other stays in the error. Try --rank 2, in the real field."
        )
    few = thinned(fit)
    test, rank = ScoreTest(few), problem.model.rank
    offset = NO_GAIN if problem.model.offset else test.gain(test.columns([few.roots]), tries=1)
    shapes = list(decay_shapes(few))
    gains = [test.gain(test.columns(shape), tries=len(shapes) / 4) for shape in shapes]
    decay, growth = max(gains[::2]), max(gains[1::2])
    wave = NO_GAIN if problem.times is not None else wave_gain(fit)
    best = max(offset, decay, growth, wave)
    if problem.field == "real" and rank == 1 and _rises_first(few):
        return (
            "The series rises before it decays, which one exponential cannot follow. "
            "Fit from its peak on, with --from, or try --rank 2 --rates decaying."
        )
    if not best.is_significant:
        return None
    start = "The residuals are not random:"
    if offset.is_significant and offset.fraction >= 0.7 * best.fraction:
        return f"{start} the series seems to settle at a level other than zero. Try --offset."
    also = ", or --offset" * offset.is_significant
    if best is wave and problem.field == "real":
        if rank == 1:
            more = (
                "--rank 3 if it rides on a decay"
                if problem.model.offset
                else "with --offset if it swings about a level"
            )
            return f"The series seems to oscillate. {_NO_COSINE}. Try --rank 2, or {more}."
        return (
            f"{start} they oscillate, and a damped cosine takes two more modes. Try --rank {rank + 2}{also}."
        )
    window = "a window with --from and --to"
    if problem.model.asked_rank == "any":
        return f"{start} no sum of such terms follows the whole series. Try wider limits, {window}{also}."
    # Left free, one more mode may as well go to the noise, and grow or alternate.
    rates = ""
    if (
        problem.field == "real"
        and problem.model.has_free_rates
        and all(mode.frequency == 0 for mode in solution.modes)
    ):
        is_falling = all(mode.rate is not None and mode.rate.lower <= 0 for mode in solution.modes)
        rates = (
            " --rates decaying" if is_falling and decay.fraction >= 0.7 * growth.fraction else " --rates real"
        )
    return f"{start} the series seems to hold another term. Try --rank {rank + 1}{rates}{also}, or {window}."


def _rises_first(fit: Linearised) -> bool:
    """Whether the series starts far below its peak, and one exponential fits far better from there on."""
    values = fit.samples / fit.roots
    peak = int(np.abs(values).argmax())
    tail = slice(peak, None)
    count = len(values) - peak
    if count < 4 or not -0.2 < np.median(values[: max(peak // 2, 1)]) / values[peak] < 0.5 or not peak:
        return False
    where = (fit.times[tail] - fit.times[peak]) / ((fit.times[-1] - fit.times[peak]) or 1)
    if (
        abs(np.median(values[-max(count // 4, 1) :])) > 0.7 * abs(values[peak])
        or (values[tail] / values[peak]).min() < -0.2
    ):
        return False
    left = math.inf
    for rate in np.geomspace(0.2, 2 * count, 40):
        shape = fit.roots[tail] * np.exp(-rate * where)
        basis = orthonormal_basis(np.column_stack([shape, shape * where]))
        left = min(left, float(np.sum((fit.samples[tail] - basis @ (basis.T @ fit.samples[tail])) ** 2)))
    ratio = left / float(fit.residuals @ fit.residuals)
    return ratio < 0.1 * count / len(values) and ratio ** ((count - 2) / 2) * len(values) < CHANCE
