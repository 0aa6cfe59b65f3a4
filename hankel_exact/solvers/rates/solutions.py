"""From a rate to the mode and the offset that users hold."""

from fractions import Fraction
from functools import partial
from operator import mul
from typing import Any

from flint import arb, fmpq, fmpz, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.balls import from_fmpq, is_accurate, power_of_two, real_ball, to_fmpq
from hankel_exact.numbers.enclosure import Infinity, RealNumber
from hankel_exact.numbers.precision import working_precision
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution
from hankel_exact.results.time_units import MAX_EXPONENT
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.reporting import real_number, solution_of, target_bits, z_of
from hankel_exact.solvers.rates.maxima import LocalMaximum
from hankel_exact.solvers.rates.samples import Samples

MAX_EXACT_DEGREE = 200


def _linear_fit(samples: Samples, v: list[Any]) -> tuple[Any, Any]:
    """Return the amplitude of v and the offset, as balls or as fractions."""
    weighted, unit = (
        list(map(mul, v, samples.weights)),
        samples.total_weight * samples.problem.entries.denominator,
    )
    plain = sum(weighted) * samples.has_offset
    amplitude = (
        sum(map(mul, v, samples.centred))
        / (sum(map(mul, v, weighted)) - plain * plain / samples.total_weight)
        / unit
    )
    return amplitude, fmpq(samples.total_sum, unit) - amplitude * plain / samples.total_weight


def _number(value: arb | fmpq, digits: int) -> RealNumber:
    return real_number(from_fmpq(value) if isinstance(value, fmpq) else value, digits)


def _solution(samples: Samples, modes: list[Mode], offset: Any, digits: int) -> Solution:
    return solution_of(
        modes, _number(offset, digits) if samples.has_offset else None, samples.problem, digits
    )


def constant_solution(samples: Samples, digits: int) -> Solution:
    return _solution(
        samples,
        [],
        fmpq(samples.total_sum, samples.total_weight * samples.problem.entries.denominator),
        digits,
    )


def end_solution(samples: Samples, is_last: bool, digits: int) -> Solution:
    """Return the mode at z = 0 or ∞, which is one sample alone."""
    v = [fmpq(1), *[fmpq(0)] * (len(samples.times) - 1)]
    amplitude, offset = _linear_fit(samples, v[::-1] if is_last else v)
    z = Infinity() if is_last else _number(fmpq(0), digits)
    return _solution(samples, [Mode(z, _number(amplitude, digits))], offset, digits)


def any_solution(samples: Samples, digits: int) -> Solution:
    """With fewer times than unknowns, every rate is as good."""
    # A late start needs a slow rate, or the amplitude at time 0 would be too large to write.
    ratio = Fraction(1, len(samples.times))
    if samples.times[-1] > 1000 * samples.stride:
        ratio = 1 - Fraction(samples.stride, samples.times[-1])
    with working_precision(4 * (target_bits(samples.problem, digits) + samples.height)):
        found = _mode_solution(samples, 1, real_ball(ratio).log() / samples.stride, ratio, digits, True)
    if found is None:
        raise Inconclusive("the amplitude is not enclosed to all digits")
    return found


def solution_at(
    samples: Samples, local: LocalMaximum, sign: int, digits: int, is_last_try: bool
) -> Solution | None:
    """Return None if the maximum is not sharp enough for the digits."""
    with working_precision(2 * local.cell.bits):
        rate = real_ball(local.cell.centre) + arb(0, real_ball(local.accuracy).upper())
        if local.ratio is not None:
            rate = real_ball(local.ratio).log() / samples.stride
        return _mode_solution(samples, sign, rate, local.ratio, digits, is_last_try)


def _mode_solution(
    samples: Samples, sign: int, rate: arb, ratio: Fraction | None, digits: int, is_last_try: bool
) -> Solution | None:
    first, bits = samples.times[0], target_bits(samples.problem, digits)
    anchor = samples.times[-1] if rate > 0 else first
    if not abs(rate) * anchor < 10 * MAX_EXPONENT:
        raise Inconclusive("the amplitude at the start is too far from 1 to be written")
    if ratio is None:
        amplitude, offset = _linear_fit(
            samples, [sign ** (t % 2) * (rate * (t - anchor)).exp() for t in samples.times]
        )
        amplitude *= (-rate * anchor).exp()
    else:
        v = [sign ** (t % 2) * to_fmpq(ratio) ** ((t - first) // samples.stride) for t in samples.times]
        amplitude, offset = _linear_fit(samples, v)
        back = _rational_power(ratio, Fraction(-first, samples.stride))
        amplitude *= (-rate * first).exp() if back is None else back
    # An offset of 0 has no relative accuracy.
    size = real_ball(samples.value_of_means / samples.scale).sqrt()
    is_tiny = is_last_try and abs(arb(offset)) < size * power_of_two(-2 * bits)
    balls = [rate, arb(amplitude), *[arb(offset)] * (samples.has_offset and not is_tiny)]
    rate *= samples.denominator
    balls += [rate.exp()] if abs(rate) < MAX_EXPONENT else []
    if not all(is_accurate(ball, bits) for ball in balls):
        return None
    z = _z(samples, sign, rate, ratio, digits)
    return _solution(
        samples, [Mode(z, _number(amplitude, digits), _rate=real_number(rate, digits))], offset, digits
    )


def _rational_power(base: Fraction, exponent: Fraction) -> fmpq | None:
    height = (base.numerator * base.denominator).bit_length() - 1
    if not height or not exponent:
        return fmpq(1)
    if exponent.denominator > height or height * abs(exponent) > MAX_EXPONENT:
        return None
    root = fmpq(*(fmpz(x).root(exponent.denominator) for x in (base.numerator, base.denominator)))
    return root**exponent.numerator if root**exponent.denominator == to_fmpq(base) else None


def _z(samples: Samples, sign: int, rate: arb, ratio: Fraction | None, digits: int) -> RealNumber | Infinity:
    if not abs(rate) < MAX_EXPONENT:
        return z_of(rate, digits)
    exponent = Fraction(samples.denominator, samples.stride)
    if ratio is not None and (rational := _rational_power(ratio, exponent)) is not None:
        return _number(sign * rational, digits)
    if ratio is None or max(exponent.numerator, exponent.denominator) > MAX_EXACT_DEGREE:
        return real_number(sign * rate.exp(), digits)
    return real_number(
        sign * rate.exp(), digits, partial(_radical, sign, ratio**exponent.numerator, exponent.denominator)
    )


def _radical(sign: int, value: Fraction, degree: int) -> Algebraic:
    polynomial = fmpz_poly([-(sign**degree) * value.numerator, *[0] * (degree - 1), value.denominator])
    return Algebraic(lambda _: sign * real_ball(value).root(degree), lambda: polynomial)
