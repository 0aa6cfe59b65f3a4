"""The patterns in which times are written: the usual ones, and the one that a header states."""

import re
from typing import NamedTuple

from hankel_exact.inputs.times.directives import compiled, expression_of


class Pattern(NamedTuple):
    forms: tuple[str, ...]
    """Expressions with directives. They differ only where no text could mean two times."""
    order: str = ""
    """The fields that set it apart from its rivals, as a header would list them."""

    def match(self, text: str) -> re.Match[str] | None:
        for form in self.forms if len(text) <= _LONGEST else ():
            if found := compiled(form).fullmatch(text):
                return found
        return None


_LONGEST = 100
_ZONE = r"(?: ?\(?%Z)?(?: ?%z)?\)?(?: \([a-z ]+\))?"
_MARK = "(?::|[.h](?=[0-9]{2}))"
_CLOCK = rf"(?![0-9]{{3}})%H(?:{_MARK}%M(?:{_MARK}%S(?:[.,]%f)?)?)?(?: ?%p)?{_ZONE}"
_COLON_CLOCK = rf"%H:%M(?::%S(?:[.,]%f)?)?(?: ?%p)?{_ZONE}"
_WEEKDAY = r"(?:%a\.?,? )?"
_DAY, _MONTH, _GAP = r"%d(?:st|nd|rd|th|\.)?", r"%b\.?", "(?:[-/.]|,? *)"
_YEAR = "(?:%Y|'?%y)"


def _with_clocks(*dates: str) -> tuple[str, ...]:
    clocks = (
        rf"DATE(?:(?:,? +(?:at |- )?|[T_,-]|(?<! [0-9]{{2}}):){_CLOCK}| ?Z| UTC)?",
        rf"DATE[T _-]?(?=[0-9]{{4}}(?![0-9]))%H%M{_ZONE}",
        rf"DATE[T _-]?(?=[0-9]{{6}}(?![0-9]))%H%M%S(?:[.,]%f)?{_ZONE}",
        rf"{_COLON_CLOCK},? DATE",
    )
    return tuple(clock.replace("DATE", _WEEKDAY + date) for clock in clocks for date in dates)


def _numbered(first: str, second: str, last: str) -> tuple[str, ...]:
    return _with_clocks(*(f"{first}{mark}{second}{mark}{last}" for mark in ("/", "-", r"\. ?")))


_NAMED = f"{_DAY}(?: of)?{_GAP}{_MONTH}", f"{_MONTH}{_GAP}{_DAY}"
_PLAIN = (
    *_with_clocks(r"%Y[-/. ] ?%m[-/. ] ?%d\.?", "%Y%m%d", f"%Y{_GAP}{_NAMED[1]}", "%G-?W%V(?:-?%u)?"),
    *_with_clocks(f"{_NAMED[0]}{_GAP}{_YEAR}", f"{_NAMED[1]}(?:[-/.]|,? +|,){_YEAR}"),
    f"{_WEEKDAY}{_NAMED[1]} +{_COLON_CLOCK} %Y",
    *("%Y%m%d%H", "%Y(?:[-/]|[- ]?M)%m", "%Y%m", "%m[-/.]%Y", f"{_MONTH}{_GAP}%Y", f"%Y{_GAP}{_MONTH}"),
    *("%Y[-/ :]?Q%q", "Q%q[-/ ]?%Y", "%Y"),
)

PLAIN = Pattern(_PLAIN)
"""Dates that tell their own order: the year comes first, or the month has a name."""
DAY_FIRST = Pattern((*_numbered("%d", "%m", rf"{_YEAR}\.?"), *_PLAIN), "dm")
MONTH_FIRST = Pattern((*_numbered("%m", "%d", rf"{_YEAR}\.?"), *_PLAIN), "md")
YEAR_FIRST = Pattern(_numbered("%y", "%m", "%d"), "ym")
SEASON = Pattern(("%Y[-/–](?:%Y|%y)",))
MONTH_AND_YEAR = Pattern((f"{_MONTH}[- ]?'?%y", *_PLAIN), "by")
WITHOUT_YEAR = Pattern(tuple(f"{date}(?:,? +{_COLON_CLOCK})?" for date in _NAMED))
DAY_AND_MONTH = Pattern(tuple(f"{date}(?: {_COLON_CLOCK})?" for date in ("%d/%m", r"%d\.%m\.")), "dm")
MONTH_AND_DAY = Pattern((f"%m/%d(?: {_COLON_CLOCK})?",), "md")
MONTH = Pattern((_MONTH,))
CLOCK = Pattern((_COLON_CLOCK, "%H ?%p"), "HM")
STOPWATCH = Pattern(("(?:%H:)?%M:%S(?:[.,]%f)?",), "MS")
DOTTED_CLOCK = Pattern((r"%H\.%M\.%S(?:[.,]%f)?",), "HMS")

RIVALS = (
    (PLAIN, SEASON),
    (DAY_FIRST, MONTH_FIRST, YEAR_FIRST, DOTTED_CLOCK),
    (CLOCK, STOPWATCH),
    (MONTH_AND_YEAR,),
    (WITHOUT_YEAR, DAY_AND_MONTH, MONTH_AND_DAY, MONTH),
)
"""A column takes the first group in which a pattern fits."""

_LETTERS = r"(?:yyyy|yy|m{1,4}|dd?|hh?|ss?|(?<=s[.,])[fs0]+)"
_STATED = re.compile(
    rf"(?<![a-z]){_LETTERS}(?:[-/.,: T_]{{0,2}}{_LETTERS})+(?: (?:am/pm|tt))?(?![a-z])", re.I
)


def stated(time_format: str) -> Pattern:
    """Return the pattern that `strptime` would be given. Its order is that of its date, if it has one."""
    expression = expression_of(time_format)
    letters = "".join(re.findall("%([YymbdHMS])", expression.replace("%I", "%H"))).replace("Y", "y")
    return Pattern((expression,), re.sub("[HMS]", "", letters)[:2] or letters)


def format_in(header: str | None) -> str | None:
    """Return the pattern that a column's name states, in the directives of `strptime`.

    >>> format_in("Time(DD/MM/YYYY H:mm:ss)"), format_in("t (mm:ss.0)"), format_in("t (ms)")
    ('%d/%m/%Y %H:%M:%S', '%M:%S.%f', None)
    """
    texts = [
        text for text in _STATED.findall((header or "")[:200]) if re.search(r"(?i)mm.|.mm|:|m.d|d.m", text)
    ]
    text = max(texts, key=len, default="").lower()
    for letters, directive in (
        (r"(?<=s[.,])[fs0]+", "%F"),
        ("am/pm|tt", "%P"),
        ("(?:(?<=h)|(?<=h[:.]))mm?|mm?(?=[:.]?s)", "%M"),
        ("m{3,4}", "%B"),
    ):
        text = re.sub(letters, directive, text)
    plain = {"yyyy": "%Y", "yy": "%y", "m": "%m", "d": "%d", "h": "%H", "s": "%S", "t": "T"}
    text = re.sub("yyyy|yy|([mdhst])\\1?", lambda found: plain[found[1] or found[0]], text)
    return re.sub("%[FPB]", lambda found: found[0].lower(), text) or None
