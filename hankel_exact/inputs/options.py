"""What the caller says about a file, checked once."""

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import Any

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import is_number
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.objects.containers import check_floats, is_row

BLANKS = " "
"""The delimiter that stands for any run of spaces and tabs."""

_DELIMITER_NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": BLANKS}
_DECIMAL_NAMES = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True, kw_only=True)
class Options:
    """None leaves a choice to the reader."""

    series: bool
    wanted_columns: tuple[str, ...] = ()
    """How the caller named columns, which is evidence of where the header is."""
    wanted_times: Sequence[object] = ()
    wanted_row: str | None = None
    """The label of a row to read as the series. The table then has a header, even of numbers, and labels."""
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    index_column: bool | None = None
    skip_rows: int = 0
    skip_footer: int = 0
    blank_rows: str | None = None
    block: int | None = None
    missing: Any = ()
    """The markers of a missing value. One may be given alone; they become a frozenset of texts."""
    floats: Floats = "binary"

    def __post_init__(self) -> None:
        check_floats(self.floats)
        for name, count in (("--skip-rows", self.skip_rows), ("--skip-footer", self.skip_footer)):
            if isinstance(count, bool) or not hasattr(count, "__index__") or count < 0:
                raise InputError(f"{name} must be an integer, 0 or more")
        for name, choice in (("header", self.header), ("index_column", self.index_column)):
            if not isinstance(choice, bool | None):
                raise InputError(f"{name} must be True, False or None")
        if self.block is not None and (isinstance(self.block, bool) or not hasattr(self.block, "__index__")):
            raise InputError("--block must be the number of a block, from 1")
        markers = self.missing if is_row(self.missing) or isinstance(self.missing, Set) else [self.missing]
        object.__setattr__(self, "missing", frozenset(str(own).strip() for own in markers if own is not None))
        if self.blank_rows not in (None, "skip", "missing"):
            raise InputError("--blank-rows must be skip or missing")
        if self.decimal is not None:
            if self.decimal not in list(_DECIMAL_NAMES):
                raise InputError("--decimal must be point or comma")
            object.__setattr__(self, "decimal", _DECIMAL_NAMES[self.decimal])
        if self.delimiter is not None:
            mark = _DELIMITER_NAMES.get(str(self.delimiter), str(self.delimiter))
            if len(mark) != 1 or mark.isalnum() or mark in '."+-/\r\n':
                raise InputError(
                    "--delimiter must be comma, semicolon, tab, space or one character that is not in numbers"
                )
            object.__setattr__(self, "delimiter", mark)

    @property
    def wanted_names(self) -> set[str]:
        return {name.casefold() for name in self.wanted_columns if name.isalpha() or not is_number(name)}

    def refuse_decimal_commas(self, bracketed: str) -> None:
        if self.decimal == "," and re.search("[0-9],[0-9]", bracketed):
            raise InputError("within brackets a comma separates entries; for --decimal comma leave them out")

    def refuse_layout(self, form: str) -> None:
        """Refuse options that would drop data from a table, for a format that is not one."""
        for name in ("skip_rows", "skip_footer", "block", "header", "index_column"):
            if getattr(self, name):
                raise InputError(f"flags such as --{name.replace('_', '-')} are for tables, not for {form}")
