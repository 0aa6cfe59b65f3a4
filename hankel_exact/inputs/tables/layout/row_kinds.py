"""What one row of a table is: data, names, a setting or a title."""

import re

from hankel_exact.inputs.options import BLANKS, Options
from hankel_exact.inputs.tables.cells import IMAGINARY_UNITS, Kind, is_key, kind_of, resembles_number
from hankel_exact.inputs.tables.delimiters import split_cells
from hankel_exact.inputs.tables.rows import Rows

_JUDGED_CELLS = 50
RULE = re.compile(r"[-=_*+:|\s]*(?:---|===|___|\*\*\*)[-=_*+:|\s]*")
SETTING = re.compile(r"\s*\"?(?!Unnamed: )[^\W\d][^:=]*[:=]")
_ROW_LABEL = re.compile(r"\s*(?:\w{1,2}|row ?[0-9]+|matrix|data) ?[:=]", re.IGNORECASE)
_COLON_FOR_POINT = re.compile(r"\s*[0-9]+:[0-9]+\s*")
REMARKS = re.compile(r"(?:comment|remark|note|annotation)s?", re.IGNORECASE)
_VALUES = (Kind.NUMBER, Kind.SLIP)


def trimmed(cells: list[str]) -> list[str]:
    """Return the cells up to the last that is not empty."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells if end == len(cells) else cells[:end]


class Judge:
    """Compares rows with a sample of the data, whose rows have one length."""

    def __init__(self, rows: Rows, options: Options, sample: list[list[str]]) -> None:
        self.rows, self.wanted = rows, options.wanted_names
        self.padded_width, self.width = len(sample[0]), max(1, *(len(trimmed(cells)) for cells in sample))
        self.kinds = [
            self._column_kind([row[k] for row in sample]) for k in range(min(self.width, _JUDGED_CELLS))
        ]

    @staticmethod
    def _column_kind(cells: list[str]) -> Kind:
        kinds = [Kind.NUMBER if cell in IMAGINARY_UNITS else kind_of(cell) for cell in cells]
        if kinds[0] is Kind.DATE or kinds.count(Kind.DATE) > len(kinds) // 2:
            return Kind.DATE
        return Kind.WORD if Kind.WORD in kinds and Kind.NUMBER not in kinds else Kind.NUMBER

    def fits(self, cells: list[str]) -> bool:
        return len(cells) >= self.width and len(trimmed(cells)) <= self.padded_width

    def is_plain_data(self, index: int) -> bool:
        """Whether every cell is of its column's kind."""
        cells = self.rows.cells(index)
        return self.fits(cells) and self._begins_as_data(index, cells)

    def _begins_as_data(self, index: int, cells: list[str]) -> bool:
        if self.is_rule(index) or self.is_asked_for(cells):
            return False
        pairs = [(kind_of(cell), usual) for cell, usual in zip(cells, self.kinds, strict=False) if cell]
        if pairs and all(usual is Kind.WORD for _, usual in pairs):
            return False
        return not self.is_setting(index) and all(
            usual is Kind.WORD or kind in (usual, Kind.MISSING, Kind.SLIP) for kind, usual in pairs
        )

    def is_rule(self, index: int) -> bool:
        """Whether the row is a drawn line, or a dash under each name for "no unit"."""
        cells = self.rows.cells(index)
        dashes = index > 0 and len(cells) > 1 and "-" in cells and {*cells} <= {"", "-"}
        return dashes or RULE.fullmatch(self.rows.text(index)[:2000]) is not None

    def is_asked_for(self, cells: list[str]) -> bool:
        return bool(self.wanted) and any(cell.casefold() in self.wanted for cell in cells)

    def is_setting(self, index: int) -> bool:
        """Whether the row reads "key: value", and the data does not. In "NA,10:00" there is no key."""
        return (
            bool(SETTING.match(self.rows.text(index)))
            and not SETTING.match(self.rows.text(-1))
            and kind_of(self.rows.cells(index)[0]) is not Kind.MISSING
        )

    def names(self, index: int) -> list[str] | None:
        """Return the row as column names, if it is as wide as the data and holds no value."""
        text = self.rows.text(index)
        if self.width == 1 and self.padded_width == 1:
            cells = self.rows.cells(index)
            cells = cells if len(cells) == 1 else [text.strip()]
            return cells if kind_of(cells[0]) is Kind.WORD or self.is_asked_for(cells) else None
        for cells in self._splittings(self.rows.cells(index), text):
            if self.fits(cells) and (
                self.is_asked_for(cells) or are_names(cells) or self._are_periods(cells)
            ):
                return cells
        # Instruments name columns that they leave out, such as one for comments.
        cells = self.rows.cells(index)
        is_wider = self.rows.delimiter != BLANKS and len(cells) > self.width and are_names(cells)
        if is_wider and REMARKS.fullmatch(cells[self.width]):
            return cells
        return cells[: self.width] if is_wider and self.is_asked_for(cells[: self.width]) else None

    def _are_periods(self, cells: list[str]) -> bool:
        """Whether the row has dates above columns of numbers, and no value. 19:08 may be 19.08 mistyped."""
        dates = [k for k, cell in enumerate(cells[:_JUDGED_CELLS]) if kind_of(cell) is Kind.DATE]
        return (
            bool(dates)
            and all(self.kinds[k : k + 1] == [Kind.NUMBER] for k in dates)
            and (len(dates) > 1 or (dates[0] > 0 and not re.fullmatch("[0-9.:]+", cells[dates[0]])))
            and are_names([*(cell for cell in cells if kind_of(cell) is not Kind.DATE), "name"])
        )

    def commented_names(self, comment: str) -> list[str] | None:
        text = comment.lstrip("#%/! ")
        plain = split_cells(text, self.rows.delimiter or "\t")
        for cells in [*self._splittings(plain, text), text.split(), split_cells(text, ",")]:
            if self.fits(cells) and are_names(cells):
                return cells
        return None

    def _splittings(self, cells: list[str], text: str) -> list[list[str]]:
        if len(cells) == 1 and self.is_asked_for(text.split()):  # Blanks, above rows with tabs
            return [text.split()]
        if self.rows.delimiter != BLANKS or not are_names(cells[:1]):
            return [cells]
        # Between blanks a name may have blanks of its own: "Time (s)  Peak voltage".
        found = [cells, re.split(r"\s+(?![\s(\[])", text.strip()), re.split(r"\s{2,}|\t", text.strip())]
        return [cells[1:], *found] if cells[0].endswith(":") else found  # "Data:  y  x"

    def may_be_data(self, index: int, *, above_names: bool, under_names: bool) -> bool:
        """Whether a row that is neither plain data nor names could be a damaged row of data."""
        text, cells = self.rows.text(index)[:2000], self.rows.cells(index)
        if self.is_rule(index):
            return False
        if self.is_setting(index):  # As in "A = 1 2 3", above the other rows.
            label = _ROW_LABEL.match(text)
            kinds = kinds_of_words(text[label.end() :]) if label and not above_names else []
            return self.width > 1 and kinds == [Kind.NUMBER] * min(self.width, _JUDGED_CELLS)
        full = self.fits(cells) and len(trimmed(cells)) >= self.width > 1
        if len(cells) > self.width and self.rows.delimiter != ",":  # A decimal comma parts no words.
            first = cells[:_JUDGED_CELLS]
            text = " ".join(
                cell.replace(",", ".") if kind_of(cell) is Kind.NUMBER else cell for cell in first
            )
        kinds = [kind_of(cell) for cell in cells[:_JUDGED_CELLS]] if full else kinds_of_words(text)
        values, words = sum(kind in _VALUES for kind in kinds), kinds.count(Kind.WORD)
        if above_names:
            return full and values > words + 1
        is_remarked = (
            self.rows.delimiter != BLANKS and len(cells) > self.width > 1 and any(cells[: self.width])
        )
        if resembles_number(text.strip()) or (is_remarked and self._begins_as_data(index, cells)):
            return True
        if full:
            return bool(values) or not (
                is_key(cells[0]) and self.kinds[0] is Kind.NUMBER and Kind.DATE in kinds
            )
        if not words:
            return Kind.DATE not in kinds or values > 0 or _COLON_FOR_POINT.fullmatch(text) is not None
        if self.width > 1 and kinds[: self.width] == [Kind.NUMBER] * self.width:
            return True
        is_keyed = self.kinds[0] is not Kind.WORD and is_key(text.split()[0])
        if under_names and Kind.NUMBER in kinds and len(kinds) <= self.width and not is_keyed:
            return True
        if kinds[0] is Kind.WORD:
            return kinds.count(Kind.NUMBER) >= max(self.width - 1, words + 1)
        return values > words or (values > 0 and not re.search(r"[^\W\d]{4}", text))

    def touches_next(self, index: int) -> bool:
        return self.rows.lines[index + 1 : index + 2] == [self.rows.lines[index] + 1]


def kinds_of_words(text: str) -> list[Kind]:
    return [kind_of(word) for word in re.findall(r'[^\s,;|"]+', text)[:_JUDGED_CELLS]]


def are_names(cells: list[str]) -> bool:
    kinds = {kind_of(cell) for cell in cells}
    has_gap = any(cell in ("NA", "NaN", "nan") for cell in cells)
    return Kind.WORD in kinds and kinds.isdisjoint({Kind.NUMBER, Kind.DATE}) and not has_gap
