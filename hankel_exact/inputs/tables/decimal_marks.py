"""Decimal commas and thousands separators."""

import re
from collections.abc import Callable, Iterable
from itertools import islice

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import is_missing, quoted
from hankel_exact.inputs.objects.terms import Place
from hankel_exact.inputs.tables.cells import GROUPED, Kind, kind_of

_SURELY_DECIMAL = re.compile(r"[+−-]?(?:0,[0-9]+|[0-9]{4,},[0-9]+|[0-9]+,(?![0-9]{3}$)[0-9]+.*)")
_GROUP_MARK = re.compile(r"[0-9]['’ \u00a0\u2009\u202f][0-9]{3}")
_ONE_GROUP = re.compile(r"[+−-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SAMPLED_CELLS = 10_000
_STARTS_WITH_ZERO = re.compile(r"[+−-]?0")


class DecimalMarks:
    """Rewrites the cells of one table with decimal points, a run of cells at a time."""

    def __init__(
        self, declared: str | None, *, semicolons: bool, all_cells: Callable[[], Iterable[str]]
    ) -> None:
        self._declared = declared
        self._semicolons = semicolons
        self._all_cells = all_cells
        self._first_point: str | None = None
        self._may_group = declared is None
        self._first_group: tuple[str, str] | None = None
        self._has_hundreds = False
        self.found_commas = False

    def rewritten(self, cells: list[str], place: Place) -> list[str]:
        joined = "\n".join(cells)
        may_be_grouped = (" " in joined or "'" in joined or not joined.isascii()) and _GROUP_MARK.search(
            joined
        )
        if self._declared is not None:
            if may_be_grouped or ("," if self._declared == "." else ".") in joined:
                return [self._as_declared(cell, index, place) for index, cell in enumerate(cells)]
        else:
            if may_be_grouped or "," in joined:
                self._check_commas(cells, place, look_closely=bool(may_be_grouped) or "." in joined)
            if self._first_point is None and "." in joined:
                points = (k for k, cell in enumerate(cells) if "." in cell and kind_of(cell) is Kind.NUMBER)
                self._first_point = next((f"{quoted(cells[k])} in {place(k)}" for k in points), None)
            if self.found_commas and self._first_point:
                raise InputError(
                    f"some numbers have decimal commas, but {self._first_point} has a point; "
                    "correct it, or name the decimal mark with --decimal if the other groups thousands"
                )
            if self._may_group:
                self._may_group = self._look_for_groups(cells, place)
        if "," not in joined:
            return cells
        return [cell.replace(",", ".") if "," in cell and _is_number(cell) else cell for cell in cells]

    def _look_for_groups(self, cells: list[str], place: Place) -> bool:
        """Say whether the cells leave it possible that the mark in 1.234 or 1,234 groups thousands."""
        if not self._semicolons and not any("." in cell or "," in cell for cell in cells[:_SAMPLED_CELLS]):
            return False
        for index, cell in enumerate(cells):
            if _ONE_GROUP.fullmatch(cell):
                self._first_group = self._first_group or (cell, place(index))
            elif ("." in cell or "," in cell) and not is_missing(cell):
                return False
            else:
                self._has_hundreds = self._has_hundreds or (len(cell) == 3 and cell.isdigit())
        return True

    def check_groups(self) -> None:
        """Once all cells are seen, refuse 1.234 if the rest of the table suggests that it is 1234."""
        if not self._may_group or self._first_group is None:
            return
        cell, place = self._first_group
        mark, other = ("point", ",") if "." in cell else ("comma", ".")
        if (self._semicolons and self._has_hundreds) or any(
            other in cell and _is_number(cell) for cell in islice(self._all_cells(), _SAMPLED_CELLS)
        ):
            raise _ambiguous_mark(place, mark, cell)

    def _as_declared(self, cell: str, index: int, place: Place) -> str:
        mark = self._declared or "."
        if GROUPED[mark].fullmatch(cell) and not _STARTS_WITH_ZERO.match(cell):
            cell = re.sub(f"[^0-9+−{mark}-]", "", cell)
        elif mark == "," and "." in cell and not is_missing(cell):
            raise InputError(f"{place(index)}: {quoted(cell)} is not a number with --decimal comma")
        return cell.replace(",", ".") if mark == "," and _is_number(cell) else cell

    def _check_commas(self, cells: list[str], place: Place, *, look_closely: bool) -> None:
        for index, cell in enumerate(cells):
            if self.found_commas and not look_closely:
                return
            if not _is_number(cell):
                continue
            marks = [mark for mark, pattern in GROUPED.items() if pattern.fullmatch(cell)]
            if marks and len(re.findall(r"[^0-9+−-]", cell)) > (cell.count(",") + cell.count(".") > 0):
                flags = " or ".join(f"--decimal {'point' if mark == '.' else 'comma'}" for mark in marks)
                raise InputError(
                    f"{place(index)}: {quoted(cell)} seems to group thousands; {flags} reads it so"
                    + ", whichever is the table's decimal mark" * (len(marks) > 1)
                )
            if "," in cell and not self.found_commas:
                if not (self._semicolons or any(map(_SURELY_DECIMAL.fullmatch, self._all_cells()))):
                    raise _ambiguous_mark(place(index), "comma", cell)
                self.found_commas = True


def _ambiguous_mark(place: str, mark: str, cell: str) -> InputError:
    return InputError(
        f"{place}: the {mark} in {quoted(cell)} may mark decimals or thousands; "
        "say which with --decimal comma or --decimal point"
    )


def _is_number(cell: str) -> bool:
    return kind_of(cell) is Kind.NUMBER
