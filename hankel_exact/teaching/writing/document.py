"""The parts of a worked solution, before they are rendered.

Prose is ASCII with formulas between dollar signs. Formulas use the small part of TeX that
`plain.py` can write for a terminal. No text of the user's is among these parts.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

Cells = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Equation:
    left: str
    lines: Sequence[str]
    """The first begins with the relation; the others continue it."""


@dataclass(frozen=True)
class Matrix:
    left: str
    """The name, with its relation."""
    cells: Cells


@dataclass(frozen=True)
class Table:
    rows: Cells
    """Cells of prose; the first row is the heading."""


Block = str | Equation | Matrix | Table


@dataclass(frozen=True)
class Step:
    title: str
    source: str
    """The statement behind the step."""
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    title: str
    lead: str
    steps: Sequence[Step]
    is_sheet: bool = False
    """Then the titles hold their own numbers, and the third step begins a new page."""


def equation(text: str) -> Equation:
    """Return a formula of one line."""
    return Equation("", [text])
