"""The step between samples, where an instrument states it above the data."""

import re
from collections.abc import Sequence
from fractions import Fraction

from hankel_exact.errors import InputError
from hankel_exact.inputs.grid import StatedStep
from hankel_exact.inputs.number_text import parse_number
from hankel_exact.inputs.tables.cells import Kind, kind_of

_STEP = (
    r"(?:x|t|time|horizontal)? ?inc(?:rement|r)?|delta ?(?:x|t|time)|[dΔ]t|(?:time|x) ?step"
    r"|(?:sampl(?:e|ing)|time) ?(?:interval|period)|wf increment|time calibration"
)
_RATE = r"sampl(?:e|ing) ?(?:rate|frequency)"
_PER_CHANNEL = r"(?P<per>[fpnuµμm]?s) ?(?:/|per) ?(?:ch|channel|bin|point)"
_NAME = re.compile(
    rf"(?:{_STEP}|(?P<rate>{_RATE})|{_PER_CHANNEL})(?: ?[(\[](?P<unit>[^)\]]+)[)\]])?", re.IGNORECASE
)
_SETTING = re.compile(r"[#%/!\s]*(?P<name>[^:=\d]+?)\s*(?:[:=][\s,;]*|[\s,;]+)(?P<values>[\d.+].*)")
_VALUE = re.compile(
    r"(\+?[0-9]*[.,]?[0-9]*(?:[eE][+-]?[0-9]+)?) ?([^\W\d]+(?:/s)?)?(?:/(?:ch|channel|bin|pt|point))?"
)
_TIME_UNIT = re.compile(r"[fpnuµμm]?s(?:ec(?:onds?)?)?|min(?:utes?)?|h(?:ours?)?|d(?:ays?)?")
_PER_SECOND = re.compile(r"([kMG]?)(?:Hz|Sa?/s|sps|SPS)")
_MULTIPLES = {"": 1, "k": 10**3, "M": 10**6, "G": 10**9}


def stated_step(above: Sequence[list[str]]) -> StatedStep | None:
    """Find it in the rows above the data: beside its name, or beneath it."""
    for cells, below in zip(above[::-1], [[], *above[:0:-1]], strict=False):
        if len(filled := list(filter(None, cells))) == 1 and (setting := _SETTING.fullmatch(filled[0][:200])):
            cells, below = [setting["name"], *re.split(r"[\t;]|, ", setting["values"])], []
        for position, cell in enumerate(cells[:50]):
            name = cell[:100].strip("#%:= ")
            if named := _NAME.fullmatch(name.replace("_", " ")):
                beneath = " ".join(below).split() if cell[0] == "#" else below[position : position + 1]
                for values in (cells[position + 1 : position + 50], beneath):
                    if step := _step(name, named, list(filter(None, values))):
                        return step
    return None


def _step(name: str, named: re.Match[str], cells: list[str]) -> StatedStep | None:
    first = _VALUE.fullmatch(cells[0].strip()) if cells else None
    if first is None or not (value := _positive(first[1])):
        return None
    beside = (
        cells[1] if cells[1:] and (_TIME_UNIT.fullmatch(cells[1]) or _PER_SECOND.fullmatch(cells[1])) else ""
    )
    unit = first[2] or named["unit"] or named["per"] or beside
    # LabVIEW states a step for each channel.
    if any(kind_of(cell) is Kind.NUMBER and _positive(cell) != value for cell in cells[1:]):
        return StatedStep(name, None, "")
    if not named["rate"]:
        return StatedStep(name, value, unit)
    if per_second := _PER_SECOND.fullmatch(unit):
        return StatedStep(name, 1 / (value * _MULTIPLES[per_second[1]]), "s")
    return StatedStep(name, None if unit else 1 / value, "")


def _positive(text: str) -> Fraction | None:
    """Return None also for 1,000, which may be either of two numbers."""
    if len(text) > 50 or re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        return None
    try:
        value = parse_number(text.replace(",", ".")).real
    except InputError:
        return None
    return value if value > 0 else None
