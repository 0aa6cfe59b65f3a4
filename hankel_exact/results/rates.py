"""A fitted exponential in the units of time: rate, half-life, frequency and phase, with proved bounds."""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb, fmpq

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects import exact_array
from hankel_exact.numbers.enclosure import Infinity, Number, RealNumber
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.results.result import GUARD_DIGITS
from hankel_exact.results.solution import Solution

__all__ = ["Rates", "rates"]


@dataclass(frozen=True)
class Rates:
    """sample(t) ≈ |amplitude| · exp(rate·t) · exp(i·(2π·frequency·t + phase)), with t = 0 at the first.

    A quantity that does not exist is None: all of them for z = 0 and z = ∞.
    """

    rate: RealNumber | None = None
    half_life: RealNumber | None = None
    """Given if the rate is proved negative."""
    doubling_time: RealNumber | None = None
    """Given if the rate is proved positive."""
    frequency: RealNumber | None = None
    """In cycles per unit of time. Samples fix it up to multiples of 1/step; this is the least."""
    phase: RealNumber | None = None
    """In radians."""

    def to_dict(self) -> dict[str, str | None]:
        """Return the proved digits of each quantity, as decimal strings."""
        return {name: value and value.to_dict()["re"] for name, value in vars(self).items()}


def exact_step(step: object) -> Fraction:
    """Return the time between samples, or refuse it. A float means its shortest decimal."""
    try:
        value = exact_array([step], dimensions=1, floats="decimal", name="step").entry(0)
    except InputError:
        value = None
    if value is None or value.imag or not value.real:
        raise InputError(f"the step must be a real number other than zero, not {step!r:.40}")
    return value.real


def rates(solution: Solution, *, step: object = 1) -> Rates:
    """Return the rates of a solution of `fit_exponential` whose samples are `step` apart in time."""
    interval, z = exact_step(step), solution.z
    if isinstance(z, Infinity):
        return Rates()
    least, most = _modulus_squared(z)
    if least == 0:
        return Rates()
    digits = z.real.digits
    with working_precision(bits_for(digits + GUARD_DIGITS) + 32):
        time = _ball(interval, interval)
        rate = _logarithm(least).union(_logarithm(most)) / (2 * time)
        turns, phase_turns = _turns(z), _turns(solution.amplitude)
        if isinstance(turns, Fraction):
            frequency = RealNumber(turns / abs(interval), turns / abs(interval), digits)
        else:
            frequency = _enclosure(turns / time, digits)
        if isinstance(phase_turns, Fraction):
            phase_turns = _ball(phase_turns, phase_turns)
        return Rates(
            rate=_enclosure(rate, digits),
            half_life=_enclosure(arb.const_log2() / -rate, digits) if rate < 0 else None,
            doubling_time=_enclosure(arb.const_log2() / rate, digits) if rate > 0 else None,
            frequency=frequency,
            phase=_enclosure(2 * arb.pi() * phase_turns, digits)
            if _modulus_squared(solution.amplitude)[0]
            else None,
        )


def _modulus_squared(number: Number) -> tuple[Fraction, Fraction]:
    least = most = Fraction(0)
    for part in (number.real, number.imag):
        least += max(part.lower, -part.upper, Fraction(0)) ** 2
        most += max(-part.lower, part.upper) ** 2
    return least, most


def _logarithm(value: Fraction) -> arb:
    # Subtracting 1 exactly keeps the digits of a slow rate.
    return _ball(value - 1, value - 1).log1p() if value > Fraction(1, 2) else _ball(value, value).log()


def _turns(number: Number) -> arb | Fraction:
    """Return the argument over 2π; exactly, for a real number."""
    real, imag = number.real, number.imag
    if imag.lower == imag.upper == 0:
        return Fraction(1, 2) if real.upper < 0 else Fraction(0)
    x, y = _ball(real.lower, real.upper), _ball(imag.lower, imag.upper)
    if real.upper < 0 and not (y > 0 or y < 0):  # Across the cut, -π would join π.
        return arb.atan2(-y, -x) / (2 * arb.pi()) + arb(1) / 2
    return arb.atan2(y, x) / (2 * arb.pi())


def _ball(lower: Fraction, upper: Fraction) -> arb:
    low, high = (arb(fmpq(end.numerator, end.denominator)) for end in (lower, upper))
    return low.union(high)


def _enclosure(ball: arb, digits: int) -> RealNumber:
    middle, radius = (
        int(mantissa) * Fraction(2) ** int(exponent)
        for mantissa, exponent in (ball.mid().man_exp(), ball.rad().man_exp())
    )
    return RealNumber(middle - radius, middle + radius, digits)
