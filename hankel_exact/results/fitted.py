"""The values of a solution: each antidiagonal of its matrix, or each sample of its fit."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from hankel_exact.problems.problem import Problem
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution


def fitted_values(
    problem: Problem, solution: Solution, bits: int, times: Sequence[Fraction] | None = None
) -> list[Any]:
    """Return mpmath numbers of a context of their own: at the samples, or at these times since the start."""
    import mpmath

    if times is None and problem.times is not None:
        times = [Fraction(time, problem.times.denominator) for time in problem.times.real.ravel().tolist()]
    count = problem.last_power + 1 if times is None else len(times)
    mp = mpmath.MPContext()
    # Close modes, or a slow one and the offset, have large amplitudes that cancel.
    is_sum = len(solution.modes) + (solution.offset is not None) > 1
    mp.prec = (4 * bits if is_sum else bits + 24 * (times is not None)) + count.bit_length()
    parts = [_term(mp, mode, problem.last_power, times) for mode in solution.modes]
    if solution.offset is not None:
        parts.append([_converted(mp, solution.offset)] * count)
    values = parts[0] if len(parts) == 1 else [mp.fsum(terms) for terms in zip(*parts, strict=True)]
    if problem.field == "real":
        values = [value.real for value in values]
    return values or [mp.zero] * count


def _converted(mp: Any, number: Any) -> Any:
    return mp.convert(number._mpmath_(mp.prec, "n"))


def _term(mp: Any, mode: Mode, last: int, times: Sequence[Fraction] | None) -> list[Any]:
    amplitude, z = _converted(mp, mode.amplitude), _converted(mp, mode.z)
    steps = range(last + 1) if times is None else [time / mode._step for time in times]
    if mode._rate is None and (mode.z.is_infinite or not z):
        place = last - mode.power if mode.z.is_infinite else mode.power
        return [amplitude if k == place else mp.zero for k in steps]
    if times is not None:
        exponent = mp.log(z) if mode._rate is None else _converted(mp, mode._rate) * mp.convert(mode._step)
        exponent += mp.j * mp.pi if mode._rate is not None and z < 0 else 0
        return [amplitude * k**mode.power * mp.exp(exponent * k) for k in map(mp.convert, steps)]
    values = [amplitude]
    while len(values) <= last:
        values.append(values[-1] * z)
    return [value * k**mode.power for k, value in enumerate(values)] if mode.power else values
