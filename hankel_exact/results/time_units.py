"""From a solver's modes to the user's: rates per unit of time, powers of steps, amplitudes at the origin."""

import itertools
import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from flint import acb

from hankel_exact.numbers.balls import bounds, real_ball
from hankel_exact.numbers.enclosure import ComplexNumber, Infinity, Number, RealNumber
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution

MAX_EXPONENT = 100_000
"""Of e, in a number that is written out."""
_MAX_EXACT_POWER = 1000


def vanishing(digits: int) -> RealNumber:
    """Enclose every z below exp(-MAX_EXPONENT)."""
    return RealNumber(Fraction(0), Fraction(1, 10 ** (MAX_EXPONENT * 2 // 5)), digits)


def in_time_units(solution: Solution, problem: Problem) -> Solution:
    """Return the solution with its amplitudes still at the start."""
    step = problem.timeline.step or Fraction(1)
    if step == 1:
        return solution
    if problem.times is None:
        modes = [
            replace(mode, _rate=None if mode._rate is None else mode._rate / step) for mode in solution.modes
        ]
    else:
        modes = [_in_steps(mode, step) for mode in solution.modes]
    return solution.with_modes([replace(mode, _step=step) for mode in modes])


def _in_steps(mode: Mode, step: Fraction) -> Mode:
    """From z and powers that count units of time."""
    if mode.rate is None:
        return mode
    z: Number | Infinity = Infinity()
    if mode.rate.upper * step < -MAX_EXPONENT:
        z = vanishing(mode.rate.digits)
    elif mode.rate.lower * step < MAX_EXPONENT:
        z = _growth(mode, step)
    return replace(mode, z=z, amplitude=mode.amplitude * step**mode.power, _rate=mode.rate)


def with_usable_origin(problem: Problem, solutions: Sequence[Solution]) -> Problem:
    """Give up an origin at which the amplitudes cannot be written out, so that the fit is not lost."""
    timeline, modes = problem.timeline, [mode for solution in solutions for mode in solution.modes]
    if not timeline.origin or all(
        mode.rate is None or abs(mode.rate.midpoint * timeline.origin) < 10 * MAX_EXPONENT for mode in modes
    ):
        return problem
    far = f"At {timeline.since} an amplitude is too far from 1 to be written; --origin is not used."
    warnings.warn(far, stacklevel=6)
    return problem.with_timeline(replace(timeline, origin=Fraction(0), origin_text=None).noting(far))


def moved(solution: Solution, time: Fraction) -> Solution:
    """Return the same curve, with k and t counted from this time after the start.

    With k = k' + d, the term a·k^p·z^k is the sum over j of a·z^d·C(p, j)·d^(p-j)·k'^j·z^k'.
    """
    if not time:
        return solution
    modes: list[Mode] = []
    for merged in merged_modes(solution.modes):
        first = merged[0]
        if first.rate is None:  # One sample alone, wherever the origin is.
            modes += merged
            continue
        growth, steps = _growth(first, time), time / first._step
        by_power = {mode.power: mode for mode in merged}
        for power in range(merged[-1].power + 1):
            total: Any = sum(
                mode.amplitude * (math.comb(mode.power, power) * steps ** (mode.power - power))
                for mode in merged
                if mode.power >= power
            )
            modes.append(replace(by_power.get(power, first), amplitude=total * growth, power=power))
    return solution.with_modes(modes)


def merged_modes(modes: Sequence[Mode]) -> list[list[Mode]]:
    """Group the modes that share one z. Solvers list them together, by rising power."""
    starts = [
        k
        for k, mode in enumerate(modes)
        if not k or mode.power <= modes[k - 1].power or _key(mode) != _key(modes[k - 1])
    ]
    return [list(modes[start:end]) for start, end in itertools.pairwise([*starts, len(modes)])]


def _key(mode: Mode) -> object:
    return mode.z._box(), None if mode._rate is None else mode._rate._box()


def _growth(mode: Mode, time: Fraction) -> Number:
    """Return exp((rate + 2πi·frequency)·time); exactly, for a small power of a rational z."""
    rate: Any = mode.rate
    z, steps = mode.z, time / mode._step
    if isinstance(z, Infinity):
        z = RealNumber(Fraction(1), Fraction(2), rate.digits)  # Too large to write; only its sign counts.
    is_point = z.real.lower == z.real.upper and z.imag.lower == z.imag.upper
    if is_point and (z == 1 or (steps.denominator == 1 and abs(steps) <= _MAX_EXACT_POWER)):
        exact: Number = z ** (1 if z == 1 else int(steps))
        return exact
    is_on_axis = z.imag.lower == z.imag.upper == 0
    with working_precision(bits_for(max(rate.digits, 16) + 40) + math.ceil(abs(steps)).bit_length()):
        value = acb((rate._ball() * real_ball(time)).exp())
        if not is_on_axis:
            turns: Any = mode.frequency
            value *= acb(2 * turns._ball() * real_ball(time)).exp_pi_i()
        elif z.real.upper < 0:
            value *= acb(real_ball(time / abs(mode._step) % 2)).exp_pi_i()
        real, imag = (RealNumber(*bounds(part), rate.digits) for part in (value.real, value.imag))
    return real if isinstance(z, RealNumber) and value.imag.is_zero() else ComplexNumber(real, imag)
