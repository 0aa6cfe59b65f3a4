"""The verdicts of one run, as data, text, Markdown or a table in a notebook."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from proofs_checks.paper.reporting.markup import Block, Displayed, Paragraph, as_markdown
from proofs_checks.paper.reporting.statement_result import StatementResult
from proofs_checks.paper.reporting.summary import given_matrix, severity_counts, summary
from proofs_checks.paper.severities import Severity

REPORT_FORMAT = "hankel-exact/paper/1"
PAPER = (
    "H. Knirsch, M. Petz, G. Plonka: Optimal Rank-1 Hankel Approximation of Matrices: "
    "Frobenius Norm, Spectral Norm, and Cadzow's Algorithm (arXiv 2004.11099)"
)


@dataclass(frozen=True, repr=False)
class Report(Displayed):
    """Iterate over it for the statements, or index it by a statement's number: report["4.10"]."""

    statements: tuple[StatementResult, ...]
    digits: int
    seed: int
    _are_chosen: bool
    """Statements that were asked for by name are shown in detail."""
    _has_matrix: bool

    @property
    def as_recorded(self) -> bool:
        """Whether every check came out as docs/mathematics/paper.md records it."""
        return all(statement.as_recorded for statement in self.statements)

    @property
    def severities(self) -> dict[Severity, int]:
        """How many of the statements have a finding of each severity."""
        return severity_counts(self.statements)

    def __getitem__(self, name: str) -> StatementResult:
        return {statement.id: statement for statement in self.statements}[name]

    def __iter__(self) -> Iterator[StatementResult]:
        return iter(self.statements)

    def to_dict(self) -> dict[str, Any]:
        """Return plain JSON data."""
        return {
            "format": REPORT_FORMAT,
            "paper": PAPER,
            "digits": self.digits,
            "seed": self.seed,
            "severities": self.severities,
            "as_recorded": self.as_recorded,
            "statements": [statement.to_dict() for statement in self.statements],
        }

    def _blocks(self, *, in_full: bool) -> Iterator[Block]:
        yield from summary(self.statements, in_words=not self._are_chosen)
        for statement in self.statements:
            if in_full or not statement.as_recorded:
                yield from statement._shown()
        if self._has_matrix:
            yield from given_matrix(self.statements)

    def markdown(self) -> str:
        """Return a document with every check."""
        opening = Paragraph(f"{PAPER}. Digits: {self.digits}. Seed: {self.seed}.")
        return f"# Checks of the paper\n\n{as_markdown([opening, *self._blocks(in_full=True)])}\n"

    def _shown(self) -> Iterator[Block]:
        return self._blocks(in_full=self._are_chosen)
