"""What a report says of all its statements together."""

from collections import Counter
from collections.abc import Iterator, Sequence

from proofs_checks.paper.reporting.check_result import marked
from proofs_checks.paper.reporting.markup import Block, Heading, Item, Paragraph, Table
from proofs_checks.paper.reporting.statement_result import StatementResult
from proofs_checks.paper.severities import MEANINGS, Severity

_SHORT_KINDS = {
    "symbolic identity": "symbolic",
    "certified computation": "certified",
    "high-precision computation": "high precision",
    "exact instances": "instances",
    "high-precision instances": "instances",
}


def severity_counts(statements: Sequence[StatementResult]) -> dict[Severity, int]:
    return {name: sum(statement.severity == name for statement in statements) for name in MEANINGS}


def _findings(statements: Sequence[StatementResult], *, in_words: bool) -> Iterator[Block]:
    counts = {name: count for name, count in severity_counts(statements).items() if count}
    if not counts:
        return
    yield Paragraph(
        f"Findings by severity: {', '.join(f'{count} {name}' for name, count in counts.items())}."
    )
    if in_words:
        for name in counts:
            lines = [f"{one._name}: {one.finding}" for one in statements if one.severity == name]
            yield Item(f"{name}:", MEANINGS[name], lines)
        for one in statements:
            if one.proof_gap:
                yield Item("a gap in a proof:", one._name, [one.proof_gap])


def summary(statements: Sequence[StatementResult], *, in_words: bool) -> Iterator[Block]:
    """Lead with how much the findings matter; `in_words`, also say what each is."""
    yield from _findings(statements, in_words=in_words)
    rows = [
        (
            statement.id,
            marked(statement.verdict, statement.as_recorded),
            statement.severity or "",
            ", ".join(sorted({_SHORT_KINDS[kind] for kind in statement.kinds})),
            statement.title,
        )
        for statement in statements
    ]
    yield Table(("id", "verdict", "severity", "established by", "statement"), rows)
    counts = Counter(statement.verdict for statement in statements)
    departing = [statement.id for statement in statements if not statement.as_recorded]
    ending = f"Not as recorded: {', '.join(departing)}." if departing else "Every check came out as recorded."
    verdicts = ", ".join(f"{verdict}: {count}" for verdict, count in counts.items())
    yield Paragraph(f"{verdicts}. {ending}")
    if any("instances" in row[3] for row in rows):
        yield Paragraph("Instances are evidence only: they show that no counterexample was among them.")


def given_matrix(statements: Sequence[StatementResult]) -> Iterator[Block]:
    checks = [check for statement in statements for check in statement.checks if check.on_given_matrix]
    yield Heading("On the given matrix")
    for check in checks:
        yield check._item(f"{check.statement} {'as corrected' if check.corrects else 'as printed'}")
    if not checks:
        yield Paragraph("None of these statements is a claim about any matrix.")
