"""Signs that the model is wrong: does one more term explain more of the residuals than chance would?

Each candidate is a few columns beside the fit's derivatives. Its fraction of the squared residuals gives the
chance of so large a fraction in noise. tests/performance/hints.py counts how often they err.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hankel_exact.numbers.enclosure import Infinity
from hankel_exact.problems.problem import Problem
from hankel_exact.results.formula import alternates, side_of
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution
from hankel_exact.results.statistics.linearised import Array, Linearised, linearised, stacked

_CHANCE = 1e-3
_ONLY_ROUNDING = 1e-9
"""Residuals below this fraction of the samples are not examined."""
_MOST_SAMPLES = 2000
"""Smooth candidates are tried on so many of a longer series."""
_NEIGHBOURS = 9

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
        test = _Test(replace(fit, residuals=fit.residuals + own[0], derivatives=others))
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
    known, slope = _basis(np.column_stack(others)), fit.derivatives[number, "rate"]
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
    few = _thinned(fit)
    test, rank = _Test(few), problem.model.rank
    offset = _NOTHING if problem.model.offset else test.gain(test.columns([few.roots]), tries=1)
    shapes = list(_decays(few))
    gains = [test.gain(test.columns(shape), tries=len(shapes) / 4) for shape in shapes]
    decay, growth = max(gains[::2]), max(gains[1::2])
    wave = _NOTHING if problem.times is not None else _wave_gain(fit)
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


@dataclass(frozen=True, order=True)
class _Gain:
    is_significant: bool
    fraction: float


_NOTHING = _Gain(False, 0.0)


class _Test:
    def __init__(self, fit: Linearised) -> None:
        self._is_complex = np.iscomplexobj(fit.samples)
        self._known = _basis(np.column_stack([stacked(column) for column in fit.derivatives.values()]))
        self._residuals = self._beside(stacked(fit.residuals))

    def _beside(self, columns: Array) -> Array:
        rest: Array = columns - self._known @ (self._known.T @ columns)
        return rest

    def columns(self, shapes: list[Array]) -> Array:
        """Return the real columns that span all multiples of the shapes in the field."""
        if self._is_complex:
            return np.column_stack([stacked(unit * shape) for shape in shapes for unit in (1 + 0j, 1j)])
        parts = (np.real, np.imag) if np.iscomplexobj(shapes[0]) else (np.real,)
        return np.column_stack([part(shape) for shape in shapes for part in parts])

    def gain(self, columns: Array, tries: float) -> _Gain:
        new = _basis(self._beside(_basis(columns)), is_scaled=True)
        freedom = len(new) - self._known.shape[1] - new.shape[1]
        if freedom < 1 or not new.shape[1]:
            return _NOTHING
        explained = new @ (new.T @ self._residuals)
        gained, left = float(explained @ explained), (self._residuals - explained) ** 2
        if not gained:
            return _NOTHING
        # Noise often grows with the signal, so it counts as it is where the new term lies.
        # The fit takes up part of that noise, by each sample's leverage.
        leverage = np.minimum((self._known**2).sum(axis=1) + (new**2).sum(axis=1), 0.8)
        sums, counts = (
            np.convolve(row, np.ones(_NEIGHBOURS)) for row in (left / (1 - leverage), 0 * left + 1)
        )
        local = (sums / counts)[_NEIGHBOURS // 2 :][: len(left)]
        terms = local * explained**2 / gained
        noise = max(float(left.sum()) / freedom, float(terms.sum()))
        if terms.sum() > 1.3 * left.sum() / freedom:  # Then few samples tell its size: Satterthwaite's count.
            freedom = min(freedom, round(terms.sum() ** 2 / (terms @ terms)))
        chance = _chance(gained / (gained + noise * freedom), new.shape[1], freedom)
        return _Gain(chance * tries < _CHANCE, gained / (gained + float(left.sum())))


def _basis(columns: Array, *, is_scaled: bool = False) -> Array:
    lengths = 1.0 if is_scaled else np.linalg.norm(columns, axis=0) + 1e-300
    vectors, values, _ = np.linalg.svd(columns / lengths, full_matrices=False)
    kept: Array = vectors[:, values > 1e-7]
    return kept


def _chance(fraction: float, count: int, freedom: int) -> float:
    """Bound the chance that `count` columns, at most 4, explain this fraction of noise: a tail of Beta."""
    return float((1 - fraction) ** (freedom / 2) * (1 + (count > 2) * fraction * freedom / 2))


def _thinned(fit: Linearised) -> Linearised:
    """Keep the first and last samples, where fast terms lie, and an even choice of the others."""
    count, end = len(fit.times), _MOST_SAMPLES // 10
    if count <= _MOST_SAMPLES:
        return fit
    rows = np.unique(np.r_[:end, np.linspace(0, count - 1, _MOST_SAMPLES).astype(int), count - end : count])
    arrays = {name: getattr(fit, name)[rows] for name in ("times", "roots", "samples", "residuals")}
    return replace(fit, **arrays, derivatives={key: column[rows] for key, column in fit.derivatives.items()})


def _envelopes(times: Array, ratio: float) -> Iterator[Array]:
    """Yield decays from either end: from one that halves over the series to one over a few samples."""
    where = (times - times[0]) / ((times[-1] - times[0]) or 1)
    for power in range(max(round(math.log(len(times), ratio)), 2)):
        yield np.exp(-(ratio**power) * 0.7 * where)
        yield np.exp(-(ratio**power) * 0.7 * (1 - where))


def _decays(fit: Linearised) -> Iterator[list[Array]]:
    for envelope in _envelopes(fit.times, 2):
        yield [fit.roots * envelope, fit.roots * envelope * (fit.times - fit.times.mean())]


def _wave_gain(fit: Linearised) -> _Gain:
    """Try the frequency and the decay at which the residuals' spectrum is highest."""
    steps = (fit.times - fit.times[0]).astype(int)
    size = (8 if steps[-1] < _MOST_SAMPLES else 2) << int(steps[-1]).bit_length()
    if size > 64 * len(steps):
        return _NOTHING
    best: tuple[float, int, Array] = (-1.0, 0, fit.roots)
    spread = np.zeros(size, fit.residuals.dtype)
    for envelope in _envelopes(fit.times, max(3.0, len(steps) ** 0.25)):
        shape = fit.roots * envelope
        spread[steps] = fit.residuals * shape
        power = np.abs(np.fft.fft(spread) if np.iscomplexobj(spread) else np.fft.rfft(spread)) ** 2
        # Less than a cycle in the whole series is a decay's business.
        slow = size // (int(steps[-1]) + 1)
        power[:slow] = 0
        peak = int(power.argmax())
        best = max(best, (power[peak] / (shape @ shape or 1), peak, shape), key=lambda found: found[0])
    wave = best[2] * np.exp(2j * np.pi * best[1] / size * steps)
    test = _Test(fit)
    return test.gain(test.columns([wave, wave * (steps - steps.mean())]), tries=2 * len(steps))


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
        basis = _basis(np.column_stack([shape, shape * where]))
        left = min(left, float(np.sum((fit.samples[tail] - basis @ (basis.T @ fit.samples[tail])) ** 2)))
    ratio = left / float(fit.residuals @ fit.residuals)
    return ratio < 0.1 * count / len(values) and ratio ** ((count - 2) / 2) * len(values) < _CHANCE
