"""What a report says of all its statements together."""

from collections import Counter
from collections.abc import Iterator, Sequence

from proofs_checks.paper.reporting.check_result import marked
from proofs_checks.paper.reporting.markup import Block, Heading, Paragraph, Table
from proofs_checks.paper.reporting.statement_result import StatementResult

_SHORT_KINDS = {
    "symbolic identity": "symbolic",
    "certified computation": "certified",
    "high-precision computation": "high precision",
    "exact instances": "instances",
    "high-precision instances": "instances",
}


def summary(statements: Sequence[StatementResult]) -> Iterator[Block]:
    rows = [
        (
            statement.id,
            marked(statement.verdict, statement.as_recorded),
            ", ".join(sorted({_SHORT_KINDS[kind] for kind in statement.kinds})),
            statement.title,
        )
        for statement in statements
    ]
    yield Table(("id", "verdict", "established by", "statement"), rows)
    counts = Counter(statement.verdict for statement in statements)
    departing = [statement.id for statement in statements if not statement.as_recorded]
    ending = f"Not as recorded: {', '.join(departing)}." if departing else "Every check came out as recorded."
    yield Paragraph(f"{', '.join(f'{verdict}: {count}' for verdict, count in counts.items())}. {ending}")
    if any("instances" in row[2] for row in rows):
        yield Paragraph("Instances are evidence only: they show that no counterexample was among them.")


def given_matrix(statements: Sequence[StatementResult]) -> Iterator[Block]:
    checks = [check for statement in statements for check in statement.checks if check.on_given_matrix]
    yield Heading("On the given matrix")
    for check in checks:
        yield check._item(f"{check.statement} {'as corrected' if check.corrects else 'as printed'}")
    if not checks:
        yield Paragraph("None of these statements is a claim about any matrix.")
