"""The grammar of exact numbers. Text is matched, never evaluated.

A power stays unexpanded in a `Term`, so that the size of a whole table can be checked before any
long number is built.
"""

import re
from fractions import Fraction

from flint import fmpz

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.numbers.gaussian import Gaussian

Scale = tuple[int, int, int]
"""(divisor, base, exponent), for base**exponent / divisor. The base is 2 or 10."""
Term = tuple[int, Scale]
"""An integer times a scale."""
Parts = tuple[Term, Term | None]
"""The real part, and the imaginary part if one is given."""

UNIT: Scale = (1, 10, 0)
ZERO: Term = (0, UNIT)

# What word processors and East Asian keyboards put for the plain signs, blanks and digits.
_PLAIN_SIGNS = str.maketrans(
    "−–‐‑‒﹣－＋⁄\u00a0\u2009\u202f\t．０１２３４５６７８９", "-------+/    .0123456789"
)
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_FROM_SUPERSCRIPT = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+-0123456789")

_MANTISSA = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_PRECISION_MARK = r"(?:``?[0-9.]*)?"
_EXPONENT_MARK = r"(?:[eEdD]|\*\^| ?[*×·x] ?10\^)"
_DECIMAL = rf"{_MANTISSA}{_PRECISION_MARK}(?:{_EXPONENT_MARK}[+-]?[0-9]+)?"
_DECIMAL_PIECES = re.compile(rf"([0-9]*)\.?([0-9]*){_PRECISION_MARK}(?:{_EXPONENT_MARK}([+-]?[0-9]+))?")
_OVER = r" ?//? ?"
_IMAGINARY_UNIT = r"(?:im|[ijIJ])"
_TIMES = r"(?: ?\* ?1| ?\*? ?)"  # MATLAB spells the unit 1i.
_SIGN = r"(?P<sign>(?:[+-] ?){0,2})"
_SUMMANDS = [
    (re.compile(_SIGN + form.format(top=f"(?P<top>{_DECIMAL})", over=f"{_OVER}(?P<bottom>{_DECIMAL})")), unit)
    for form, unit in [
        (rf"{{top}}(?:{{over}})?{_TIMES}{_IMAGINARY_UNIT}(?![ ]?[/*0-9])", True),  # 3/2i
        (rf"\({{top}}(?:{{over}})?\){_TIMES}{_IMAGINARY_UNIT}", True),  # (3/2)*I
        (rf"\({{top}}{_TIMES}{_IMAGINARY_UNIT}\){{over}}", True),  # (3*I)/2
        (rf"1?{_IMAGINARY_UNIT} ?\* ?{{top}}(?:{{over}})?", True),  # I*3/2
        (rf"(?:{{top}}{_TIMES})?{_IMAGINARY_UNIT}(?:{{over}})?", True),  # 3*I/2, I
        ("{top}(?:{over})?", False),
    ]
]
_MISSING = re.compile(  # Na is sodium. SAS and Stata write one dot, the World Bank two.
    r"|\.\.?|(?-i:NA|na)|n/a|#n/a|<na>|null|none|missing|indeterminate|[+-]?nan"
    r"|\(?[+-]?nan ?[+-] ?(?:nan|0[0.]*(?:e\+0+)?)[ij]\)?",
    re.IGNORECASE,
)
_INFINITE = re.compile(r"(?<![a-z])(?:inf(?:inity)?[ij]?|complexinfinity|z?oo|∞)(?![a-z])", re.IGNORECASE)
_LONGEST_TEXT = 4 * limits.MAX_NUMBER_DIGITS + 200


def quoted(text: str, longest: int = 40) -> str:
    """Quote a user's text for a message: short, on one line, with control characters escaped."""
    return repr(text if len(text) <= longest else text[: longest - 1] + "…")


def _tidied(text: str) -> str:
    if not text.isascii():
        text = _SUPERSCRIPT.sub(lambda power: "^" + power[0].translate(_FROM_SUPERSCRIPT), text)
    return " ".join(filter(None, text.strip().translate(_PLAIN_SIGNS).split(" ")))


def is_missing(text: str) -> bool:
    """Whether the text is empty or a word for a missing value, such as NA or NaN."""
    return _MISSING.fullmatch(text.strip()) is not None


def is_infinite(text: str) -> bool:
    """Whether the text would be a number, were its words for infinity finite."""
    finite, count = _INFINITE.subn(lambda word: "1j" if word[0][-1] in "ij" else "1", text)
    return count > 0 and is_number(finite)


def is_number(text: str) -> bool:
    """Whether the text has the form of a number. Its value may still be refused, as 1/0 is."""
    return _summands(text) is not None


def _summands(text: str) -> dict[bool, re.Match[str]] | None:
    """Split text into its real (False) and imaginary (True) summand."""
    text = _tidied(text)
    found = _sum(text)
    if found is None and text.startswith("(") and text.endswith(")"):
        # Only Python's (2-3j): to an accountant, (4) is negative.
        found = _sum(text[1:-1].strip())
        return found if found and True in found else None
    return found


def _sum(text: str) -> dict[bool, re.Match[str]] | None:
    found: dict[bool, re.Match[str]] = {}
    position = 0
    while position < len(text):
        for pattern, imaginary in _SUMMANDS:  # noqa: B007
            if match := pattern.match(text, position):
                break
        else:
            return None
        signs = len(match["sign"].replace(" ", ""))
        if imaginary in found or signs not in ((1, 2) if found else (0, 1)):
            return None
        found[imaginary] = match
        position = match.end() + text.startswith(" ", match.end())
    return found or None


def _decimal(text: str) -> tuple[int, int]:
    """Return the mantissa and the exponent of ten."""
    pieces = _DECIMAL_PIECES.fullmatch(text)
    if pieces is None:
        raise InputError(f"{quoted(text)} is not a number")
    whole, fraction, power = pieces.groups("0")
    if len(whole) + len(fraction) > limits.MAX_NUMBER_DIGITS:
        raise InputError(f"{quoted(text)} has more digits than the limit of {limits.MAX_NUMBER_DIGITS:,}")
    size = power.lstrip("+-").lstrip("0") or "0"
    if len(size) > 9 or int(size) > limits.MAX_NUMBER_DIGITS:
        raise InputError(f"the exponent of {quoted(text)} is past the limit of ±{limits.MAX_NUMBER_DIGITS:,}")
    exponent = -int(size) if power.startswith("-") else int(size)
    return int(fmpz((whole + fraction).lstrip("0") or "0")), exponent - len(fraction)


def _term(summand: re.Match[str]) -> Term:
    top, exponent = _decimal(summand["top"] or "1")
    bottom, lowered = _decimal(summand["bottom"]) if summand["bottom"] else (1, 0)
    if bottom == 0:
        raise InputError(f"{quoted(summand.string)} divides by zero")
    return -top if summand["sign"].count("-") % 2 else top, (bottom, 10, exponent - lowered)


def parse_parts(text: str) -> Parts:
    """Read a number without expanding its powers of ten."""
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"{quoted(text)} has more digits than the limit of {limits.MAX_NUMBER_DIGITS:,}")
    found = _summands(text)
    if found is None:
        raise InputError(f"{quoted(text)} is {'infinite' if is_infinite(text) else 'not a number'}")
    return _term(found[False]) if False in found else ZERO, _term(found[True]) if True in found else None


def _value(term: Term) -> Fraction:
    numerator, (divisor, base, exponent) = term
    return Fraction(numerator, divisor) * Fraction(base) ** exponent


def parse_number(text: str) -> Gaussian:
    """Return the exact value of a decimal, a fraction or a complex number, or raise `InputError`.

    >>> parse_number("1.5D+03").real, parse_number("1/3 - 3*I/2").imag
    (Fraction(1500, 1), Fraction(-3, 2))
    """
    real, imag = parse_parts(text)
    return Gaussian(_value(real), _value(imag or ZERO))
