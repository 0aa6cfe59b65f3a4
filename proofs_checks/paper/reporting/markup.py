"""A few kinds of block, written as plain text, Markdown or HTML. Their text is never markup."""

import abc
import html
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

_WIDTH = 100


@dataclass(frozen=True)
class Formula:
    text: str
    latex: str


Cell = str | Formula


def _written(cell: Cell, escape: Callable[[str], str], escape_latex: Callable[[str], str]) -> str:
    if isinstance(cell, str):
        return escape(cell)
    return f"${escape_latex(cell.latex)}$" if cell.latex else ""


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$&~]", r"\\\g<0>", text)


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

    def html(self) -> str:
        return f"<h4>{html.escape(self.words)}</h4>"


@dataclass(frozen=True)
class Paragraph:
    words: str

    def text(self) -> str:
        return _wrapped(self.words)

    def markdown(self) -> str:
        return _markdown(self.words)

    def html(self) -> str:
        return f"<p>{html.escape(self.words)}</p>"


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

    def html(self) -> str:
        lines = "".join(f"<br/>{html.escape(line)}" for line in self.lines)
        return f"<ul><li><b>{html.escape(self.lead)}</b> {html.escape(self.words)}{lines}</li></ul>"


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
        rows = (self.header, ["---"] * len(self.header), *self.rows)
        return "\n".join(f"| {' | '.join(_written(cell, _markdown, str) for cell in row)} |" for row in rows)

    def html(self) -> str:
        def line(tag: str, row: Sequence[Cell]) -> str:
            cells = (_written(cell, html.escape, html.escape) for cell in row)
            return "".join(f'<{tag} style="text-align: left">{cell}</{tag}>' for cell in cells)

        rows = "".join(f"<tr>{line('td', row)}</tr>" for row in self.rows)
        return f"<table><thead><tr>{line('th', self.header)}</tr></thead><tbody>{rows}</tbody></table>"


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
        return "\n".join(block.html() for block in self._shown())

    def _repr_markdown_(self) -> str:
        return as_markdown(self._shown())
