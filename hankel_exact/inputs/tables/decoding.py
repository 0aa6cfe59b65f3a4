"""From bytes to text with plain line ends."""

import codecs
import re

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.number_text import quoted

ASSUMED_CODE_PAGE = "not UTF-8, so read as Windows-1252 (--encoding names another)"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BLOCK = 2**20
_FORMS = bytes(b"x "[not (chr(code).isalnum() or chr(code) in ".+-/")] for code in range(256))
_MOST_WORDS_AN_ENTRY = 4
"""Matrix Market gives a row, a column and two parts."""
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]{0,40}m")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060"
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\f", "\v", "\x85", "\u2028", "\u2029")


def decoded(content: bytes | str, encoding: str | None, notes: list[str]) -> str:
    """Return the text, and add a note if its encoding had to be assumed."""
    if isinstance(content, str):
        text = content
    else:
        _check_bulk(content)
        marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
        chosen = marked or encoding or _unmarked_utf16(content)
        try:
            text = content.decode(chosen or "utf-8")
        except (LookupError, TypeError):
            raise InputError(f"--encoding {quoted(str(encoding))} is not a known text encoding") from None
        except ValueError:
            if chosen:
                raise InputError(
                    f"the file is not valid {quoted(chosen)} text; --encoding names another"
                ) from None
            # Digits and delimiters are the same in all code pages; only names depend on the guess.
            text = content.decode("cp1252", "replace")
            notes.append(ASSUMED_CODE_PAGE)
    text = text.rstrip("\x1a")  # The end-of-file mark of DOS.
    control = _CONTROL.search(text, 0, 2**16)
    if (position := control.start() if control else text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise InputError(
            "this is neither text nor a known binary format (.npy, .npz, .mat, .xlsx, .xls): "
            f"line {line} has the control character {quoted(text[position])}"
        )
    for end in _LINE_ENDS:
        text = text.replace(end, "\n")
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    return _TERMINAL_COLOUR.sub("", text)


def _check_bulk(content: bytes) -> None:
    """Refuse text that is far past a limit before it is decoded and split, which takes much memory."""
    words = 0
    for start in range(0, len(content) - _BLOCK, _BLOCK):
        forms = content[start : start + _BLOCK].translate(_FORMS, b"\0")
        if len(forms) > 4 * limits.MAX_NUMBER_DIGITS + 200 and b" " not in forms:
            raise InputError(f"an entry is longer than the limit of {limits.MAX_NUMBER_DIGITS:,} digits")
        words += forms.count(b"x ")
        check_entry_count(words // _MOST_WORDS_AN_ENTRY)


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 4 > 2 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def split_lines(text: str, most_rows: int) -> list[str]:
    """Split text into lines, unless there are far more than any permitted input has."""
    count, most = text.count("\n"), most_rows + limits.MAX_HEADER_ROWS
    if count > most and (count > 2 * most or count - text.count("\n\n") > most):
        raise InputError(f"the number of lines is past the limit of {most_rows:,} rows or samples")
    return text.split("\n")


def check_entry_count(count: int) -> None:
    """Refuse a text whose separators alone show that it has too many entries."""
    if count > limits.MAX_ENTRIES + limits.MAX_SAMPLES:
        raise InputError(f"the number of entries is past the limit of {limits.MAX_ENTRIES:,}")
