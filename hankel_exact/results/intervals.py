"""Proved profile-likelihood intervals."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from hankel_exact.errors import InputError
from hankel_exact.inputs.times.units import real_value
from hankel_exact.numbers.decimals import at_place, decimal_exponent, exact_text
from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.problems.model import Bounds
from hankel_exact.problems.problem import Problem

_LOG_2 = Fraction("0.693147180559945309417232121458"), Fraction("0.693147180559945309417232121459")
_DIGITS = 6
_LOOSE = "The threshold starts from the best loss that was found, which may not be the least."


@dataclass(frozen=True)
class ProvedIntervals:
    """What a solver proves of all fits whose loss is at most a threshold. Modes go by rising rate."""

    rates: tuple[Bounds, ...]
    amplitudes: tuple[Bounds, ...]
    """At the problem's origin."""
    offset: Bounds | None
    at: tuple[Bounds, ...]
    certificate: Callable[[], dict[str, Any]]
    notes: tuple[str, ...] = ()


Prover = Callable[[Problem, Fraction, list[Fraction], float | None], ProvedIntervals]
"""Takes a threshold, times since the start, and a time limit."""


class Interval(NamedTuple):
    """Each end is a Fraction, or infinite."""

    lower: Fraction | float
    upper: Fraction | float

    def to_dict(self) -> dict[str, str]:
        texts = (str(end) if isinstance(end, float) else exact_text(end) for end in self)
        return dict(zip(self._fields, texts, strict=True))

    def __repr__(self) -> str:
        return "[{lower}, {upper}]".format(**self.to_dict())

    def in_words(self) -> str:
        lower, upper = self.to_dict().values()
        if lower == "-inf":
            return "unbounded on both sides" if upper == "inf" else f"at most {upper}, unbounded below"
        return f"at least {lower}, unbounded above" if upper == "inf" else f"{lower} to {upper}"


@dataclass(frozen=True, eq=False)
class Intervals:
    """Each interval is proved to hold its quantity in every fit whose loss is at most `threshold`.

    That this makes it a confidence interval at `level` rests on the model of the noise.
    """

    level: Fraction
    threshold: Fraction
    modes: tuple[dict[str, Interval], ...]
    """By falling rate, as a solution's are: rate, amplitude, and those of time_constant, half_life and
    doubling_time that some of these fits have."""
    offset: Interval | None
    at: tuple[tuple[str, Interval], ...]
    """The curve, at each time that was asked for."""
    notes: tuple[str, ...]
    _problem: Problem = field(repr=False)
    _certificate: Callable[[], dict[str, Any]] = field(repr=False)

    def certificate(self) -> dict[str, Any]:
        """Return plain JSON data from which `proofs_checks.certificate` proves the intervals."""
        return self._certificate()

    def to_dict(self) -> dict[str, Any]:
        return {
            "level": exact_text(self.level),
            "threshold": exact_text(self.threshold),
            "modes": [{name: interval.to_dict() for name, interval in mode.items()} for mode in self.modes],
            "offset": self.offset and self.offset.to_dict(),
            "at": [{"time": time, **interval.to_dict()} for time, interval in self.at],
            "notes": list(self.notes),
        }


def checked_level(level: object) -> Fraction:
    value = real_value(level, "decimal")
    if value is None or not 1e-12 <= value <= 1 - 1e-12:
        raise InputError(
            f"the level of the intervals must lie between 0 and 1, such as 0.95, not {level!r:.40}"
        )
    return value


def threshold_of(problem: Problem, loss: Fraction, level: Fraction) -> Fraction:
    """Return loss + χ²₁(level) where the noise is known, and else loss·(1 + F₁,ν(level)/ν); rounded up."""
    from scipy import special

    freedom, tail = problem.sample_count - problem.model.parameter_count(0), float(1 - level)
    if problem.noise.is_known:
        rise = Fraction(float(special.chdtri(1, tail)))
    elif freedom > 0 and loss:
        rise = loss * Fraction(float(special.stdtrit(freedom, tail / 2)) ** 2) / freedom
    else:
        cause = "no degree of freedom" if loss else "no residual"
        raise InputError(f"this fit has {cause} to tell the size of the noise; state it with --sigma")
    return at_place(loss + rise * (1 + Fraction(1, 10**9)), decimal_exponent(rise) - _DIGITS, "up")


def intervals_of(
    problem: Problem,
    error: RealNumber,
    prove: Prover | None,
    level: object,
    at: object,
    time_limit: float | None,
) -> Intervals:
    if prove is None:
        raise InputError('intervals need a fit with real rates: add --rates real (rates="real" in Python)')
    if problem.model.asked_rank == "any":
        raise InputError("intervals need a rank: among any number of modes, a tiny one may have any rate")
    problem, confidence = problem.with_real_rates(), checked_level(level)
    threshold, timeline = threshold_of(problem, error.upper**2, confidence), problem.timeline
    times = [time - timeline.start for time in timeline.scale.values_of(at, "--at")]
    proved = prove(problem, threshold, times, time_limit)
    is_loose = error.upper**2 - error.lower**2 > (threshold - error.upper**2) / 10**4
    modes = [
        {"rate": _interval(rate), **_time_intervals(rate), "amplitude": _interval(amplitude)}
        for rate, amplitude in zip(proved.rates, proved.amplitudes, strict=True)
    ]
    return Intervals(
        confidence,
        threshold,
        tuple(reversed(modes)),
        proved.offset and _interval(proved.offset),
        tuple(zip(timeline.texts_of(at), map(_interval, proved.at), strict=True)),
        (*proved.notes, *[_LOOSE] * is_loose),
        problem,
        proved.certificate,
    )


def _time_intervals(rate: Bounds) -> dict[str, Interval]:
    """Rates near 0 make a time unbounded, and infinite ones bring it down to 0."""
    low, high = (None if end is None else -end for end in reversed(rate))
    sides = {"half_life": _reciprocals(low, high), "doubling_time": _reciprocals(*rate)}
    times = {name: ends for name, ends in sides.items() if ends}
    if not times:
        return {}
    longest = None if len(times) > 1 else next(iter(times.values()))[1]
    return {"time_constant": _interval((min(ends[0] for ends in times.values()), longest))} | {
        name: _interval((least * _LOG_2[0], most and most * _LOG_2[1]))
        for name, (least, most) in times.items()
    }


def _reciprocals(low: Fraction | None, high: Fraction | None) -> tuple[Fraction, Fraction | None] | None:
    """Return the range of 1/x over the positive x between the bounds, if there are any."""
    if high is not None and high <= 0:
        return None
    return Fraction(0) if high is None else 1 / high, 1 / low if low is not None and low > 0 else None


def _interval(bounds: Bounds) -> Interval:
    """Round outward, by a trifle of each end and of the width."""
    width = None if bounds[0] is None or bounds[1] is None else bounds[1] - bounds[0]

    def end(value: Fraction, direction: Any) -> Fraction:
        size = min(abs(value), max(100 * width, abs(value) / 10**12)) if width else abs(value)
        return value and at_place(value, decimal_exponent(size) - _DIGITS + 1, direction)

    lower, upper = bounds
    return Interval(
        -math.inf if lower is None else end(lower, "down"), math.inf if upper is None else end(upper, "up")
    )
