"""Placing the rows of a time column on an even grid, whose empty points are missing samples."""

import itertools
import math
import statistics
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.numbers.decimals import decimal_text, round_decimal

_SLACK = Fraction(1, 20)


@dataclass(frozen=True)
class TimeGrid:
    """Row k lies at the time start + places[k] · step."""

    start: Fraction
    step: Fraction
    places: Sequence[int]
    is_exact: bool = True
    """False if the times had to be rounded to the grid."""

    @property
    def length(self) -> int:
        return self.places[-1] + 1

    def spread(self, values: ExactArray) -> ExactArray:
        """Put one value a row on the grid, and mark the other points as missing."""
        if len(self.places) == self.length:
            return values
        rows = np.full(self.length, -1)
        rows[list(self.places)] = range(len(self.places))
        filled = values.rearranged(lambda part: np.append(part, np.zeros(1, part.dtype))[rows])
        missing = rows < 0 if filled.missing is None else filled.missing | (rows < 0)
        return ExactArray(filled.real, filled.imag, filled.denominator, missing)


def time_grid(times: Sequence[Fraction], row: Callable[[int], str], step: Fraction | None = None) -> TimeGrid:
    """Find the grid of two or more times, or refuse them with the row that `row` describes.

    Differences must be even but for rounding to six digits, and to 0.05 % of the step. With a given `step`
    they may be off by 5 % of it, with no time more than a tenth of it from its point; or each time may be
    rounded to the last digit that is written.

    >>> grid = time_grid([Fraction(t) for t in (1790, 1800, 1810, 1840)], str)
    >>> int(grid.step), grid.places
    (10, [0, 1, 2, 5])
    """
    try:
        return _even_grid(times, row, step)
    except InputError:
        signed = step and (abs(step) if times[-1] > times[0] else -abs(step))
        if not signed or not (places := _rounded_places(times, signed, _last_digit(times))):
            raise
        return TimeGrid(round_decimal(times[0], 15), signed, places, is_exact=False)


def rounded_step(times: Sequence[Fraction]) -> Fraction | None:
    """Return the simplest step of which these rising times may be the rounded multiples."""
    gaps = [later - earlier for earlier, later in itertools.pairwise(times)]
    if len(gaps) < 3 or 12 * len(gaps) * min(gaps) <= times[-1] - times[0]:  # Rounding leaves half a step.
        return None
    usual = statistics.median_low(gaps)
    count, digit = sum(round(gap / usual) for gap in gaps), _last_digit(times)
    if count > 1.2 * len(gaps):
        return None
    steps = itertools.islice(_simple_steps((times[-1] - times[0]) / count), 12)
    return next((step for step in steps if _rounded_places(times, step, digit)), None)


def _last_digit(times: Sequence[Fraction]) -> Fraction:
    """Return the unit of the last decimal place that the times use; a double has 15 digits."""
    denominator = math.lcm(
        *{t.denominator if t.denominator < 2**20 else round_decimal(t, 15).denominator for t in times}
    )
    return next(
        (Fraction(1, 10**places) for places in range(60) if 10**places % denominator == 0), Fraction(0)
    )


def _rounded_places(times: Sequence[Fraction], step: Fraction, digit: Fraction) -> list[int] | None:
    """Return the places, if some grid of this step rounds to the times."""
    places, least, most = [0], Fraction(0), Fraction(0)
    for time in times[1:] if 2 * digit < abs(step) else ():
        places.append(round((time - times[0]) / step))
        shift = time - times[0] - places[-1] * step
        least, most = min(least, shift), max(most, shift)
        if most - least > digit or not places[-2] < places[-1] < limits.MAX_SAMPLES:
            return None
    return places if len(places) > 1 else None


def _even_grid(times: Sequence[Fraction], row: Callable[[int], str], step: Fraction | None) -> TimeGrid:
    gaps = [later - earlier for earlier, later in itertools.pairwise(times)]
    direction = 1 if 2 * sum(gap.numerator > 0 for gap in gaps) >= len(gaps) else -1
    for index, gap in enumerate(gaps, 1):
        if gap.numerator * direction <= 0:
            raise InputError(f"{row(index)} {'is out of order' if gap else 'repeats the one before it'}")
    counts = Counter(gaps if direction > 0 else map(abs, gaps))
    if step is None:
        noise = min(max(abs(times[0]), abs(times[-1])) / 10**5, min(counts) / 2000)
        size = _likely_step(gaps, abs(times[-1] - times[0]), counts, noise)
    else:
        size, noise = abs(step), abs(step) * _SLACK
    multiples = {}
    for gap in counts:
        multiples[gap] = _multiple(gap, size, noise)
        if not multiples[gap]:
            index = gaps.index(gap * direction) + 1
            raise InputError(
                f"the times are uneven: {row(index)} comes {decimal_text(gap, 9)} after the one "
                f"before it, which is no multiple of the step {decimal_text(size, 9)}"
            )
    places = list(itertools.accumulate((multiples[abs(gap)] for gap in gaps), initial=0))
    if places[-1] >= limits.MAX_SAMPLES:
        after = max(range(len(gaps)), key=lambda index: abs(gaps[index])) + 1
        raise InputError(
            f"with its gaps the series is past the limit of {limits.MAX_SAMPLES:,} samples; "
            f"the longest gap is before {row(after)}"
        )
    if all(gap == multiple * size for gap, multiple in multiples.items()):
        return TimeGrid(times[0], direction * size, places)
    if step is None:
        size = _simplest_step(abs(times[-1] - times[0]), places[-1], multiples)
    # Differences that are each near the step may still add up to another.
    start, signed, slack = times[0], direction * size, 2 * _SLACK * size
    for index, place in enumerate(places):
        if abs(times[index] - start - place * signed) > slack:
            raise InputError(
                f"the times are uneven: with the step {decimal_text(size, 9)}, {row(index)} "
                f"should be {decimal_text(start + place * signed, 16)}"
            )
    return TimeGrid(round_decimal(start, 16), signed, places, is_exact=False)


def _simplest_step(span: Fraction, count: int, multiples: dict[Fraction, int]) -> Fraction:
    """Return the shortest decimal, or its reciprocal, that rounded times allow: 0.1, or 1/44100."""
    mean = span / count
    noise = max(abs(gap - multiple * mean) for gap, multiple in multiples.items()) + span / 10**12
    return next(step for step in _simple_steps(mean) if abs(step * count - span) <= noise)


def _simple_steps(mean: Fraction) -> Iterator[Fraction]:
    for digits in itertools.count(1):
        yield round_decimal(mean, digits)
        yield 1 / round_decimal(1 / mean, digits)


def _multiple(gap: Fraction, step: Fraction, noise: Fraction) -> int:
    """Return gap / step if that is an integer but for the noise of each step, and else 0."""
    multiple = round(gap / step)
    return multiple if abs(gap - multiple * step) <= min(noise * multiple, step * _SLACK) else 0


def _likely_step(
    gaps: list[Fraction], span: Fraction, counts: Counter[Fraction], noise: Fraction
) -> Fraction:
    """Return the commonest difference, so that one stray time is refused and makes no finer grid.

    The least is taken instead if it is a third of the differences, fills half of its grid, and is
    not due to a single row.
    """
    (top, bottom), alike = (2 * noise).as_integer_ratio(), Counter[int]()
    # Each gap over 4·noise, rounded.
    classes = [(gap.numerator * bottom // (gap.denominator * top) + 1) // 2 for gap in counts]
    for kind, count in zip(classes, counts.values(), strict=True):
        alike[kind] += count
    commonest, least = max(zip(counts, classes, strict=True), key=lambda pair: alike[pair[1]])[0], min(counts)
    if commonest - least <= noise or span > 3 * len(gaps) * least:
        return commonest
    multiples = [_multiple(abs(gap), least, noise) for gap in gaps]
    if not all(multiples) or 3 * multiples.count(1) < len(gaps) or sum(multiples) > 2 * len(gaps):
        return commonest
    places = list(itertools.accumulate(multiples))
    has_stray = multiples.count(1) <= 2 and any(
        math.gcd(*places[:row], *places[row + 1 :]) > 1 for row in range(len(places))
    )
    return commonest if has_stray else least
