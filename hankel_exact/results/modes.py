"""One term of a fit, and what it means in the units of time: rate, half-life, frequency and phase."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb

from hankel_exact.numbers.balls import bounds, real_ball
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.enclosure import Infinity, Number, RealNumber
from hankel_exact.numbers.precision import bits_for, working_precision

_QUANTITIES = ("rate", "half_life", "doubling_time", "time_constant", "frequency", "phase")


@dataclass(frozen=True, repr=False)
class Mode:
    """The term amplitude · k^power · z^k. At z = 0 it is its amplitude at k = power alone; at z = ∞, at
    that distance from the last k.

    In time t from the start, the term is |amplitude| · k^power · exp(rate·t + i·(2π·frequency·t + phase)).
    These quantities have proved bounds. One that does not exist is None: all of them for z = 0 and z = ∞.
    """

    z: Number | Infinity
    amplitude: Number
    power: int = 0
    _step: Fraction = Fraction(1)
    """The time from k to k + 1."""
    _rate: RealNumber | None = None
    """Given by a solver that finds the rate first, since z near 1 holds fewer of its digits."""

    @cached_property
    def rate(self) -> RealNumber | None:
        if self._rate is not None:
            return self._rate
        if isinstance(self.z, Infinity) or not (moduli := _modulus_squared(self.z))[0]:
            return None
        with self._precision():
            logarithm = _logarithm(moduli[0]).union(_logarithm(moduli[1]))
            return self._enclosure(logarithm / real_ball(2 * self._step))

    @property
    def half_life(self) -> RealNumber | None:
        """Given if the rate is proved negative."""
        return self._time_to_double(-1)

    @property
    def doubling_time(self) -> RealNumber | None:
        """Given if the rate is proved positive."""
        return self._time_to_double(1)

    @property
    def time_constant(self) -> RealNumber | None:
        """The time in which the term changes by the factor e. Given if the rate is proved not to be 0."""
        if self.rate is None or self.rate.lower <= 0 <= self.rate.upper:
            return None
        least, most = sorted(1 / abs(end) for end in (self.rate.lower, self.rate.upper))
        return RealNumber(least, most, self._digits)

    @cached_property
    def frequency(self) -> RealNumber | None:
        """In cycles per unit of time. Samples fix it up to multiples of 1/step; this is the least."""
        if self.rate is None or isinstance(self.z, Infinity):
            return None
        with self._precision():
            turns = _turns(self.z)
            if isinstance(turns, Fraction):
                return RealNumber(turns / abs(self._step), turns / abs(self._step), self._digits)
            return self._enclosure(turns / real_ball(self._step))

    @cached_property
    def phase(self) -> RealNumber | None:
        """In radians, at the start."""
        if self.rate is None or not _modulus_squared(self.amplitude)[0]:
            return None
        with self._precision():
            turns = _turns(self.amplitude)
            return self._enclosure(
                2 * arb.pi() * (real_ball(turns) if isinstance(turns, Fraction) else turns)
            )

    def to_dict(self) -> dict[str, Any]:
        data = {"z": self.z.to_dict(), "amplitude": self.amplitude.to_dict(), "power": self.power}
        return data | self._rates_data()

    def _rates_data(self) -> dict[str, str | None]:
        values = {name: getattr(self, name) for name in _QUANTITIES}
        return {name: None if value is None else value.to_dict()["re"] for name, value in values.items()}

    def __repr__(self) -> str:
        return f"Mode(z={self.z}, amplitude={self.amplitude}, power={self.power})"

    @property
    def _digits(self) -> int:
        return self.amplitude.real.digits

    def _precision(self) -> Any:
        return working_precision(bits_for(self._digits) + 64)

    def _enclosure(self, ball: arb) -> RealNumber:
        return RealNumber(*bounds(ball), self._digits)

    def _time_to_double(self, direction: int) -> RealNumber | None:
        if self.rate is None or min(direction * self.rate.lower, direction * self.rate.upper) <= 0:
            return None
        with self._precision():
            return self._enclosure(direction * arb.const_log2() / _ball(self.rate))


def _modulus_squared(number: Number) -> tuple[Fraction, Fraction]:
    least = most = Fraction(0)
    for part in (number.real, number.imag):
        least += max(part.lower, -part.upper, Fraction(0)) ** 2
        most += max(-part.lower, part.upper) ** 2
    return least, most


def _logarithm(value: Fraction) -> arb:
    # Subtracting 1 exactly keeps the digits of a slow rate.
    return real_ball(value - 1).log1p() if value > Fraction(1, 2) else real_ball(value).log()


def _turns(number: Number) -> arb | Fraction:
    """Return the argument over 2π; exactly, for a real number."""
    real, imag = number.real, number.imag
    if imag.lower == imag.upper == 0:
        return Fraction(1, 2) if real.upper < 0 else Fraction(0)
    x, y = _ball(real), _ball(imag)
    if real.upper < 0 and not (y > 0 or y < 0):  # Across the cut, -π would join π.
        return arb.atan2(-y, -x) / (2 * arb.pi()) + arb(1) / 2
    return arb.atan2(y, x) / (2 * arb.pi())


def _ball(number: RealNumber) -> arb:
    return real_ball(number.lower).union(real_ball(number.upper))
