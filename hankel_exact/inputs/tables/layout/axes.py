"""A first row of years, wavelengths or other numbers after a word, which may name the columns."""

import re
from itertools import pairwise, takewhile

from hankel_exact.inputs.tables.cells import Kind, kind_of, rough_numbers
from hankel_exact.inputs.tables.layout.row_labels import named_alike
from hankel_exact.inputs.tables.rows import Rows

_HEADING = re.compile(
    r"(?:name|label|id|item|sample|subject|patient|group|series|variable|category|product|region|country|state"
    r"|city|station|site|gene|well|year|month|week|day|hour|date|time|age|dose|wave(?:length|number)|lambda"
    r"|frequency|temperature|depth|channel)s?(?:[ _](?:name|id|code))?(?: ?[(\[].*)?|.*\\.*|λ.*",
    re.IGNORECASE,
)
_YEARS = range(1700, 2201)
_JUDGED_CELLS = 200


def may_be_axis(top: list[str], below: list[list[str]]) -> bool:
    """Whether a row of labels and numbers is unlike the labelled rows below it."""
    labels = len(list(takewhile(lambda cell: kind_of(cell) is Kind.WORD, top[:_JUDGED_CELLS])))
    axis = rough_numbers(top[labels:])
    others = [numbers for row in below if (numbers := rough_numbers(row[labels:]))]
    if not labels or not axis or not others or not below[0][0] or named_alike([top[0], below[0][0]]):
        return False
    if _HEADING.fullmatch(top[0]) and sum(bool(_HEADING.fullmatch(row[0])) for row in below) < len(below):
        return True
    steps = [b - a for a, b in pairwise(axis)]
    if not (all(step > 0 for step in steps) or all(step < 0 for step in steps)):
        return False
    if _are_years(axis):
        return not any(map(_are_years, others))
    if len(axis) < 2 or axis[1:] == others[0][:-1]:  # As in a Hankel matrix
        return False
    values = [value for row in others for value in row]
    gap = min(map(abs, axis)) / (max(map(abs, values)) or 1)
    is_whole_above_decimals = _are_whole(axis) and not any(map(_are_whole, others))
    if _is_even(axis) and not all(map(_is_even, others)):
        return len(axis) > 3 or is_whole_above_decimals or gap > 2 or 2 * max(axis) < min(values)
    return gap > 10 or (is_whole_above_decimals and gap > 2)


def doubts_of_first_row(data: Rows, columns: range) -> list[str]:
    """Name a first row such as 0,480,520, which may be wavelengths beside a corner that looks like a time."""
    top, *below = (
        rough_numbers(data.cells(k)[columns.start + 1 : columns.stop]) for k in range(min(len(data), 50))
    )
    values = [abs(value) for row in below for value in row]
    if len(top) < 2 or len(below) < 2 or not values or top != sorted(set(top)):
        return []
    ratio = min(top) / (max(values) or 1)
    is_unlike = ratio > 10 or (ratio > 3 and _are_whole(top) and not any(map(_are_whole, below)))
    return [
        f"{data.where(0)} is taken as data, but is unlike the rest; if it names the columns, use --header"
    ] * is_unlike


def _are_whole(numbers: list[float]) -> bool:
    return all(map(float.is_integer, numbers))


def _are_years(numbers: list[float]) -> bool:
    return all(number.is_integer() and int(number) in _YEARS for number in numbers)


def _is_even(numbers: list[float]) -> bool:
    steps = [b - a for a, b in pairwise(numbers)]
    return len(steps) > 1 and max(steps) - min(steps) <= abs(steps[0]) / 50
