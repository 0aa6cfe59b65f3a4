"""What a cell looks like, which is all that the layout of a table is judged by."""

import enum
import functools
import re
from collections.abc import Sequence

from hankel_exact.inputs.number_text import is_infinite, is_missing, is_number


class Kind(enum.Enum):
    NUMBER = enum.auto()
    MISSING = enum.auto()
    SLIP = enum.auto()
    """Not a number, but more like a damaged one than like a name."""
    DATE = enum.auto()
    WORD = enum.auto()


IMAGINARY_UNITS = ("i", "j", "I", "J", "im")
SPREADSHEET_ERROR = r"#(?:N/A|NV\b|NULL!|DIV/0!|[A-ZÀ-Ý¡¿]{3,8}[!?]|#+\s*(?:[,;\t]|$))"
GROUPED = {
    ".": re.compile(r"[+−-]?[0-9]{1,3}(?:[,'’ \u00a0\u2009\u202f][0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[+−-]?[0-9]{1,3}(?:[.'’ \u00a0\u2009\u202f][0-9]{3})+(?:,[0-9]*)?"),
}
"""Numbers with thousands separators, by decimal mark."""

_DIGITS_TO_ZERO = str.maketrans("123456789", "000000000")
_MONTH = r"(?i:jan|feb|m[aä]r|apr|ma[yi]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DATE = re.compile(
    r"(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? (?=.*0000))?"
    r"(?:0000([-/.])00?\1(?:00?)|00?([-/.])00?\2(?:0000)|00?/00?/00|00([-.])00\3(?:00)|0000-00|0{1,3}:00"
    r"|0{8}T0{4}(?:00)?Z?|0000[- ]?[QqH]0|0000-?[MmW]00?(?:-0)?|00? ?[AaPp][Mm]|0+ days? 00?:00"
    rf"|00?\. 00?\. 0000|{_MONTH} 00?,? 0000"
    rf"|(?:00?(?:st|nd|rd|th|\.)?|0000)[-/ ]?{_MONTH}(?:[-/ ]?0{{1,4}})?"
    r")(?:[ T:.,_].*|[AaPp][Mm]|Z|[+-]00:?00)?"
)
_DECIMAL_COMMA = re.compile(r"(?<=0),(?=0)")
_EXPRESSION = re.compile(
    r"\b(?:sqrt|exp|log|sin|cos)[(\[]-?[0.]+[)\]]|^-?(?:0+\*?)?(?:pi|π)/0+$", re.IGNORECASE
)
_PRODUCT = re.compile("[*×·x]")
_LOOKALIKES = str.maketrans("Ool", "000")
_FAINT_LOOKALIKES = str.maketrans("OolISBZ,", "0011582.")
_STRAY_LETTER = re.compile(r"([-+−]?)[^\W\d](.*[0-9].*)")


def kind_of(cell: str) -> Kind:
    if len(cell) > 200:
        return _kind_of_form(re.sub("[0-9]+", "0", cell[:500_000])[:200])
    kind = _kind_of_form(cell.translate(_DIGITS_TO_ZERO))
    # The digits matter in 3×10^2 and 3*1i.
    return Kind.NUMBER if kind is not Kind.NUMBER and _PRODUCT.search(cell) and is_number(cell) else kind


def is_key(cell: str) -> bool:
    """Whether a cell is too much of a word to be a mistyped number."""
    return kind_of(cell) is Kind.WORD and re.search(r"[^\W\d]{3}", cell) is not None


def resembles_number(cell: str) -> bool:
    """Whether it may be a mistyped number, as I2, l.O and q-3 may. Such a cell may also be a name."""
    if len(cell) > 200 or kind_of(cell) is Kind.NUMBER or re.fullmatch("[A-Za-z]*[SBZ][A-Za-z]*", cell):
        return False
    readings = [cell.translate(_FAINT_LOOKALIKES)]
    if (stray := _STRAY_LETTER.fullmatch(cell)) and (stray[1] or not stray[2].isdigit()):  # V1 is a name.
        readings += [stray[1] + stray[2], f"{stray[1]}1{stray[2]}"]
    return any(map(is_number, readings))


def rough_numbers(cells: Sequence[str]) -> list[float]:
    """Return the plain numbers among the first cells as doubles, which only decide whether to ask."""
    plain = (re.fullmatch(r"[+-]?[0-9]+(?:[.,][0-9]*)?(?:[eE][+-]?[0-9]+)?", cell) for cell in cells[:200])
    return [float(number[0].replace(",", ".")) for number in plain if number]


@functools.lru_cache(maxsize=4096)
def _kind_of_form(form: str) -> Kind:
    if is_missing(form):
        return Kind.MISSING
    if form in IMAGINARY_UNITS:
        return Kind.WORD
    if is_number(_DECIMAL_COMMA.sub(".", form)) or any(group.fullmatch(form) for group in GROUPED.values()):
        return Kind.NUMBER
    if _DATE.fullmatch(form):
        return Kind.DATE
    return Kind.SLIP if _is_slip(form) else Kind.WORD


def _is_slip(form: str) -> bool:
    letters = sum(map(str.isalpha, form))
    if is_infinite(form) or re.match(SPREADSHEET_ERROR, form):
        return True
    if re.fullmatch(r"\[,?0+,?\]", form):  # R's labels
        return False
    if letters == 0 or (letters == 1 and re.search("[.,/]0", form)) or _EXPRESSION.search(form):
        return True
    if re.match(r"[^\w]{0,2}\d", form):
        return len(re.findall(r"[^\W\d]{3,}", form)) < 2
    return is_number(form.translate(_LOOKALIKES)) and len(form) > 1 and "0" in form
