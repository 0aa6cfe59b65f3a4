"""The values of a solution: each antidiagonal of its matrix, or each sample of its fit."""

from typing import Any

from hankel_exact.problems.problem import Problem
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution


def fitted_values(problem: Problem, solution: Solution, bits: int) -> list[Any]:
    """Return mpmath numbers of a context of their own."""
    import mpmath

    count = problem.last_power + 1
    mp = mpmath.MPContext()
    # Close modes, or a slow one and the offset, have large amplitudes that cancel.
    is_sum = len(solution.modes) + (solution.offset is not None) > 1
    mp.prec = (4 * bits if is_sum else bits) + count.bit_length()
    parts = [_term(mp, mode, problem) for mode in solution.modes]
    if solution.offset is not None:
        parts.append([_converted(mp, solution.offset)] * count)
    values = parts[0] if len(parts) == 1 else [mp.fsum(terms) for terms in zip(*parts, strict=True)]
    if problem.field == "real" and len(parts) > 1:
        values = [value.real for value in values]
    return values or [mp.zero] * count


def _converted(mp: Any, number: Any) -> Any:
    return mp.convert(number._mpmath_(mp.prec, "n"))


def _term(mp: Any, mode: Mode, problem: Problem) -> list[Any]:
    count, amplitude = problem.last_power + 1, _converted(mp, mode.amplitude)
    if problem.times is not None and mode.rate is not None:
        rate = _converted(mp, mode.rate) / problem.times.denominator
        amplitude /= mp.convert(mode._step * problem.times.denominator) ** mode.power
        return [
            amplitude * time**mode.power * mp.exp(rate * time) for time in problem.times.real.ravel().tolist()
        ]
    z = _converted(mp, mode.z)
    if mode.z.is_infinite or not z:
        place = count - 1 - mode.power if mode.z.is_infinite else mode.power
        return [amplitude if k == place else mp.zero for k in range(count)]
    values = [amplitude]
    while len(values) < count:
        values.append(values[-1] * z)
    return [value * k**mode.power for k, value in enumerate(values)] if mode.power else values
