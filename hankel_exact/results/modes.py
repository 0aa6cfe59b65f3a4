"""One term of a fit, and what it means in the units of time: rate, half-life, frequency and phase."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from flint import arb

from hankel_exact.numbers.balls import bounds, real_ball
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.enclosure import Infinity, Number, RealNumber
from hankel_exact.numbers.enclosure.comparing import Provenance
from hankel_exact.numbers.enclosure.intervals import squared_modulus
from hankel_exact.numbers.precision import bits_for, working_precision

_QUANTITIES = ("rate", "half_life", "doubling_time", "time_constant", "frequency", "phase", "quality_factor")


@dataclass(frozen=True, repr=False)
class Mode:
    """The term amplitude · k^power · z^k. At z = 0 it is its amplitude at k = power alone; at z = ∞, at
    that distance from the last k.

    In time t from the origin, the term is |amplitude| · k^power · exp(rate·t + i·(2π·frequency·t + phase)).
    These quantities have proved bounds. One that does not exist is None: all of them for z = 0 and z = ∞.
    """

    z: Number | Infinity
    amplitude: Number
    power: int = 0
    on_bound: bool = False
    """Whether the rate is at one of the bounds that it was given."""
    _step: Fraction = Fraction(1)
    """The time from k to k + 1."""
    _rate: RealNumber | None = None
    """Given by a solver that finds the rate first, since z near 1 holds fewer of its digits."""
    _standard_errors: Callable[[], dict[str, float]] = field(default=dict, compare=False)

    @property
    def standard_errors(self) -> dict[str, float]:
        """Of the amplitude's size, the rate and what follows from it. Statistical, and not certified."""
        return self._standard_errors()

    @cached_property
    def rate(self) -> RealNumber | None:
        if self._rate is not None:
            return self._rate
        if isinstance(self.z, Infinity) or not (moduli := squared_modulus(self.z._box()))[0]:
            return None
        with self._precision():
            logarithm = _logarithm(moduli[0]).union(_logarithm(moduli[1]))
            return self._enclosure(logarithm / real_ball(2 * self._step), "rate")

    @cached_property
    def half_life(self) -> RealNumber | None:
        """Given if the rate is proved negative."""
        return self._time_to_double(-1)

    @cached_property
    def doubling_time(self) -> RealNumber | None:
        """Given if the rate is proved positive."""
        return self._time_to_double(1)

    @cached_property
    def time_constant(self) -> RealNumber | None:
        """The time in which the term changes by the factor e. Given if the rate is proved not to be 0."""
        if self.rate is None or self.rate.lower <= 0 <= self.rate.upper:
            return None
        inverse: RealNumber = 1 / abs(self.rate)
        return inverse

    @cached_property
    def frequency(self) -> RealNumber | None:
        """In cycles per unit of time. Samples fix it up to multiples of 1/step; this is the least."""
        if self.rate is None or isinstance(self.z, Infinity):
            return None
        with self._precision():
            turns = _turns(self.z)
            if isinstance(turns, Fraction):
                return RealNumber(turns / abs(self._step), turns / abs(self._step), self._digits)
            return self._enclosure(turns / real_ball(self._step), "frequency")

    @cached_property
    def phase(self) -> RealNumber | None:
        """In radians, at the origin."""
        if self.rate is None or not squared_modulus(self.amplitude._box())[0]:
            return None
        with self._precision():
            turns = _turns(self.amplitude)
            angle = 2 * arb.pi() * (real_ball(turns) if isinstance(turns, Fraction) else turns)
            return self._enclosure(angle, "phase")

    @cached_property
    def quality_factor(self) -> RealNumber | None:
        """Q = π·|frequency|·time constant. Given for a term that is proved to decay and to oscillate."""
        if (
            self.half_life is None
            or self.rate is None
            or isinstance(self.z, Infinity)
            or self.frequency is None
        ):
            return None
        if self.z.imag.lower <= 0 <= self.z.imag.upper:
            return None
        with self._precision():
            return self._enclosure(arb.pi() * abs(self.frequency._ball() / self.rate._ball()), "Q")

    def to_dict(self) -> dict[str, Any]:
        data = {"z": self.z.to_dict(), "amplitude": self.amplitude.to_dict(), "power": self.power}
        data |= {"on_bound": True} if self.on_bound else {}
        return data | self._rates_data() | standard_errors_data(self.standard_errors)

    def _rates_data(self) -> dict[str, str | None]:
        values = {name: getattr(self, name) for name in _QUANTITIES}
        return {name: None if value is None else value.to_dict()["re"] for name, value in values.items()}

    def __repr__(self) -> str:
        return f"Mode(z={self.z}, amplitude={self.amplitude}, power={self.power})"

    @property
    def _digits(self) -> int:
        return self.amplitude.real.digits

    def _precision(self) -> Any:
        return working_precision(bits_for(max(self._digits, 16)) + 256)

    def _enclosure(self, value: arb, name: str) -> RealNumber:
        number = RealNumber(*bounds(value), self._digits)
        sources = [self.amplitude] if isinstance(self.z, Infinity) else [self.amplitude, self.z]
        parts = [part for source in sources for part in (source.real, source.imag)]
        for part in parts:
            if part.lower != part.upper:
                number._derive(part, (name, self._step))
                return number
        exact = [part.lower for part in parts]
        number._adopt(Provenance(lambda: (name, self._step, *exact), is_cheap=False))
        return number

    def _time_to_double(self, direction: int) -> RealNumber | None:
        if self.rate is None or min(direction * self.rate.lower, direction * self.rate.upper) <= 0:
            return None
        least, most = (0, 1) if isinstance(self.z, Infinity) else squared_modulus(self.z._box())
        if least == most and (product := least.numerator * least.denominator).bit_count() == 1:
            exact = 2 * abs(self._step) / (product.bit_length() - 1)  # |z|² is a power of 2.
            return RealNumber(exact, exact, self._digits)
        with self._precision():
            return self._enclosure(direction * arb.const_log2() / self.rate._ball(), "time to double")


def standard_errors_data(values: dict[str, float]) -> dict[str, Any]:
    return {"standard_errors": {name: f"{value:.8g}" for name, value in values.items()}} if values else {}


def _logarithm(value: Fraction) -> arb:
    # Subtracting 1 exactly keeps the digits of a slow rate.
    return real_ball(value - 1).log1p() if value > Fraction(1, 2) else real_ball(value).log()


def _turns(number: Number) -> arb | Fraction:
    """Return the argument over 2π; exactly, for a real number."""
    real, imag = number.real, number.imag
    if imag.lower == imag.upper == 0:
        return Fraction(1, 2) if real.upper < 0 else Fraction(0)
    x, y = real._ball(), imag._ball()
    if real.upper < 0 and not (y > 0 or y < 0):  # Across the cut, -π would join π.
        return arb.atan2(-y, -x) / (2 * arb.pi()) + arb(1) / 2
    return arb.atan2(y, x) / (2 * arb.pi())
