"""From the options of a fit to its model, or to an error that names the cause."""

import math
import numbers
from collections.abc import Callable
from fractions import Fraction
from typing import Any, get_args

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.objects.libraries import without_unit
from hankel_exact.inputs.times.units import real_value
from hankel_exact.numbers.decimals import decimal_text
from hankel_exact.problems.model import NAMED_BOUNDS, SIGNS, Bounds, Field, Model, RealRates

MAX_REAL_RANK = 1000
_ROW = (list, tuple, np.ndarray)


def series_model(
    field: Field,
    time_of: Callable[[object, str], Fraction],
    floats: Floats,
    *,
    is_counts: bool = False,
    rank: object = 1,
    offset: object = False,
    positive: object = False,
    rates: object = None,
    amplitudes: object = None,
    through: object = None,
) -> Model:
    """Check the options of `fit_exponential`. Points stay on the user's time axis, which `time_of` reads."""
    for name, choice in (("offset", offset), ("positive", positive)):
        if not isinstance(choice, bool | np.bool_):
            raise InputError(f"{name} must be True or False, not {choice!r:.40}")
    if not isinstance(amplitudes, str | None) or amplitudes not in SIGNS:
        raise InputError(f"amplitudes must be positive or negative, not {amplitudes!r:.40}")
    is_any_rank = isinstance(rank, str) and rank == "any"
    if is_any_rank and not amplitudes:
        raise InputError("any rank needs --amplitudes positive or negative: with both signs, all data fit")
    count = 1 if is_any_rank else check_rank(rank)
    if not (is_counts or amplitudes or (positive and count > 1)) and rates is None and through is None:
        return Model(rank=count, offset=bool(offset), positive=bool(positive), field=field)
    if count > MAX_REAL_RANK:
        raise InputError(f"with real rates the rank is {MAX_REAL_RANK} at most; see also --rank any")
    limits = RealRates(
        bounds=_rate_bounds("real" if rates is None else rates, count, is_any_rank),
        sign=SIGNS[amplitudes],
        through=() if through is None else _points(through, time_of, floats),
        is_any_rank=is_any_rank,
    )
    _check_signs(limits, bool(offset), is_counts)
    return Model(rank=count, offset=bool(offset), real_rates=limits, field=field)


def check_rank(rank: object) -> int:
    """Return `rank` as an int, or refuse it."""
    if isinstance(rank, bool | np.bool_) or not isinstance(rank, numbers.Integral) or int(rank) < 1:
        raise InputError(f"the rank must be a whole number, 1 or more, not {rank!r:.40}")
    return int(rank)


def check_choice(name: str, value: object, choices: object) -> None:
    if not isinstance(value, str) or value not in get_args(choices):
        raise InputError(f"{name} must be {' or '.join(get_args(choices))}, not {value!r:.40}")


def _is_pair(given: Any) -> bool:
    return isinstance(given, _ROW) and getattr(given, "ndim", 1) > 0 and len(given) == 2


def _pairs(given: Any, refusal: str) -> list[Any]:
    """Return a list of pairs. One pair may stand alone."""
    if _is_pair(given) and not any(map(_is_pair, given)):
        return [given]
    if not isinstance(given, _ROW) or not getattr(given, "ndim", 1) or not all(map(_is_pair, given)):
        raise InputError(f"{refusal}, not {given!r:.40}")
    return list(given)


def _rate_bounds(rates: object, rank: int, is_any_rank: bool) -> tuple[Bounds, ...]:
    if isinstance(rates, str) and rates in NAMED_BOUNDS:
        return (NAMED_BOUNDS[rates],) * rank
    pairs = _pairs(rates, "rates must be real, decaying, a pair (low, high), or one pair for each mode")
    if len(pairs) not in (1, rank):
        modes = "any rank takes one for all" if is_any_rank else f"the rank is {rank}"
        raise InputError(f"rates has {len(pairs)} pairs of bounds, but {modes}")
    bounds = [(_end(low, -math.inf), _end(high, math.inf)) for low, high in pairs]
    for number, (low, _) in enumerate(bounds):
        for later, (_, high) in enumerate(bounds[number:], number):
            if low is not None and high is not None and low > high:
                order = f"; mode {number + 1} may not exceed mode {later + 1}, as bounds go by rising rate"
                raise InputError(
                    f"the bounds on the rates contradict each other: the lower bound {decimal_text(low, 12)} "
                    f"is above the upper bound {decimal_text(high, 12)}{order * (later > number)}"
                )
    return tuple(bounds * (rank // len(bounds)))


def _end(given: object, infinite: float) -> Fraction | None:
    """A float means its shortest decimal, as it does on the command line."""
    if given is None or str(given).strip().lstrip("+") == str(infinite):
        return None
    value = None if without_unit(given, "option")[1] else real_value(given, "decimal")
    if value is None:
        raise InputError(f"a bound on a rate must be a plain real number or None, not {given!r:.40}")
    return value


def _points(
    through: object, time_of: Callable[[object, str], Fraction], floats: Floats
) -> tuple[tuple[Fraction, Fraction], ...]:
    points: dict[Fraction, Fraction] = {}
    for time, given in _pairs(through, "through must be a list of points (t, y)"):
        value = None if without_unit(given, "option")[1] else real_value(given, floats)
        if value is None:
            raise InputError(f"the y of a point to pass must be a plain real number, not {given!r:.40}")
        if points.setdefault(time_of(time, "--through"), value) != value:
            raise InputError(f"no curve can pass through two values at one time, {time!s:.40}")
    return tuple(sorted(points.items()))


def _check_signs(limits: RealRates, has_offset: bool, is_counts: bool) -> None:
    sign = 0 if has_offset else limits.sign
    if is_counts and sign < 0:
        raise InputError("the mean of a count is not negative, so negative amplitudes need --offset")
    for _, value in limits.through:
        if sign * value < 0:
            raise InputError(
                f"no curve with {limits.amplitudes} amplitudes and no offset can pass "
                f"through the value {decimal_text(value, 12)}"
            )
