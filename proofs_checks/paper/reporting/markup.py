"""A few kinds of block, written as plain text, Markdown or HTML. Their text is never markup."""

import abc
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from markdown_it import MarkdownIt

_WIDTH = 100


@dataclass(frozen=True)
class Formula:
    text: str
    latex: str


Cell = str | Formula


def _markdown(cell: Cell) -> str:
    if isinstance(cell, Formula):
        return cell.latex and f"${cell.latex}$"
    return re.sub(r"[\\`*_\[\]<>|$&~]", r"\\\g<0>", cell)


def _wrapped(text: str, first: str = "", later: str = "") -> str:
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )


@dataclass(frozen=True)
class Heading:
    words: str

    def text(self) -> str:
        return f"{self.words}\n{'-' * len(self.words)}"

    def markdown(self) -> str:
        return f"## {_markdown(self.words)}"


@dataclass(frozen=True)
class Paragraph:
    words: str

    def text(self) -> str:
        return _wrapped(self.words)

    def markdown(self) -> str:
        return _markdown(self.words)


@dataclass(frozen=True)
class Item:
    lead: str
    words: str
    lines: Sequence[str]

    def text(self) -> str:
        first = _wrapped(f"{self.lead} {self.words}", "* ", "  ")
        return "\n".join([first, *(_wrapped(line, "    ", "    ") for line in self.lines)])

    def markdown(self) -> str:
        first = f"- **{_markdown(self.lead)}** {_markdown(self.words)}"
        return "\n".join([first, *(f"  - {_markdown(line)}" for line in self.lines)])


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def text(self) -> str:
        """Cells are never folded, so that a long number can be copied whole."""
        rows = [
            [cell if isinstance(cell, str) else cell.text for cell in row]
            for row in (self.header, *self.rows)
        ]
        widths = [min(max(map(len, column)), _WIDTH) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)

    def markdown(self) -> str:
        rows = (self.header, [":--"] * len(self.header), *self.rows)
        return "\n".join(f"| {' | '.join(map(_markdown, row))} |" for row in rows)


Block = Heading | Paragraph | Item | Table


def as_markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(block.markdown() for block in blocks)


class Displayed(abc.ABC):
    """Prints as text, and shows in a notebook as tables with typeset formulas."""

    @abc.abstractmethod
    def _shown(self) -> Iterable[Block]: ...

    def __repr__(self) -> str:
        return "\n\n".join(block.text() for block in self._shown())

    def _repr_html_(self) -> str:
        # Formulas must pass through Markdown unchanged, to be typeset afterwards.
        text = re.sub(r"(?<!\\)\$.*?\$", lambda formula: _markdown(formula[0]), self._repr_markdown_())
        return str(MarkdownIt().enable("table").render(text))

    def _repr_markdown_(self) -> str:
        return as_markdown(self._shown())
