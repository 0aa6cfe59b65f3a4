"""Run the checks of the chosen statements."""

import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.problems.problem import matrix_problem
from hankel_exact.symbolic.entries import hankel_ordered
from hankel_exact.textbook.floating import height
from proofs_checks.paper import general_claims, section2, section3, section4, section5
from proofs_checks.paper.reporting.check_result import CheckResult
from proofs_checks.paper.reporting.report import Report
from proofs_checks.paper.reporting.statement_result import StatementResult
from proofs_checks.paper.toolkit.exact import Matrix
from proofs_checks.paper.toolkit.findings import Finding, NotApplicable, Undecided, on_instances
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.printed import compare
from proofs_checks.paper.toolkit.statement import Check, MatrixTest, Statement, Table, name_of

MAX_DIGITS = 10_000
MAX_SIDE = 30
MAX_ENTRY_DIGITS = 500
"""Of a given matrix, once its entries are scaled to coprime integers."""

STATEMENTS = {
    statement.id: statement
    for part in (section2, section3, section4, section5, general_claims)
    for statement in part.STATEMENTS
}


def check_paper(
    ids: str | Iterable[str] = (),
    *,
    digits: int = 30,
    seed: int = 0,
    matrix: object = None,
    progress: Callable[[str], None] | None = None,
) -> Report:
    """Check the statements with these numbers, or all of them, and return the verdicts.

    `seed` chooses the random instances. Each theorem about any matrix also runs on `matrix`;
    with no `ids`, only those are checked. `progress` is called before each statement.

    >>> [(statement.id, statement.verdict) for statement in check_paper(["2.3", "4.1"]).statements]
    [('2.3', 'corrected'), ('4.1', 'holds')]
    """
    digits, seed = _integer("digits", digits), _integer("seed", seed)
    if not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"digits must be from 1 to {MAX_DIGITS:,} for the paper's checks")
    named = _chosen(ids)
    given = None if matrix is None else given_matrix(matrix)
    chosen = named or [
        statement for statement in STATEMENTS.values() if not given or statement.matrix_checks()
    ]
    lab, results = Lab(digits, seed), []
    for count, statement in enumerate(chosen, 1):
        if progress is not None:
            progress(f"checking {statement.id} ({count} of {len(chosen)})")
        results.append(run_statement(statement, lab, given))
    return Report(tuple(results), digits, seed, bool(named), given is not None)


def _integer(name: str, value: Any) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{name} must be an integer")
    return operator.index(value)


def _chosen(ids: str | Iterable[str]) -> list[Statement]:
    names = list(ids) if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]
    for name in names:
        if not isinstance(name, str):
            raise InputError('name a statement by text, such as "3.10", which as a number would be 3.1')
        if name.lower() not in STATEMENTS:
            raise InputError(
                f"the paper has no statement {quoted(name)}; choose from 2.1 to 2.3, 3.1 to 3.10, "
                "4.1 to 4.11, 5.1 to 5.8, abstract and conjecture"
            )
    return [STATEMENTS[name] for name in dict.fromkeys(name.lower() for name in names)]


def given_matrix(matrix: object) -> tuple[Matrix, int]:
    """Return the matrix in SymPy's terms, and the digits that its entries span."""
    problem = matrix_problem(matrix, allow_missing=True)
    if problem.entries.missing is not None:
        raise InputError("the matrix has a missing entry, and the paper's theorems need them all")
    if max(problem.shape) > MAX_SIDE:
        raise InputError(f"the paper's checks take a matrix of at most {MAX_SIDE} rows and columns")
    if (span := height(problem)) > MAX_ENTRY_DIGITS:
        raise InputError(
            f"the entries span {span} digits; the paper's checks take at most {MAX_ENTRY_DIGITS}"
        )
    return hankel_ordered(problem.entries, "hankel", "binary").as_immutable(), span


def run_statement(statement: Statement, lab: Lab, given: tuple[Matrix, int] | None = None) -> StatementResult:
    results = [_attempt(statement, check, partial(check.test, lab)) for check in statement.checks]
    for table in statement.tables:
        results += _run_table(statement, table, lab)
    if given is not None:
        results += run_on_given(statement, lab, given)
    return StatementResult(
        id=statement.id,
        kind=statement.kind,
        title=statement.title,
        note=statement.note,
        checks=tuple(results),
    )


def run_on_given(statement: Statement, lab: Lab, given: tuple[Matrix, int]) -> Iterator[CheckResult]:
    for check, test in statement.matrix_checks():
        yield replace(_attempt(statement, check, partial(_try_on, test, lab, *given)), on_given_matrix=True)


def _attempt(statement: Statement, check: Check, run: Callable[[], Finding]) -> CheckResult:
    result = CheckResult(
        statement=statement.id,
        name=check.name,
        role=check.role,
        claim=check.claim,
        outcome="undecided",
        corrects=check.corrects,
    )
    try:
        finding = run()
    except NotApplicable as reason:
        return replace(result, outcome="not-applicable", detail=str(reason))
    except Exception as error:  # One check that breaks must not cost the reader all the others.
        return replace(result, detail=_cause(error))
    outcome: Any = "true" if finding.holds else "false"
    return replace(result, outcome=outcome, kind=finding.method, method=finding.scope, detail=finding.detail)


def _cause(error: Exception) -> str:
    return str(error) if isinstance(error, Undecided) else f"the check stopped: {error!r}"


def _try_on(test: MatrixTest, lab: Lab, a: Matrix, span: int) -> Finding:
    """A matrix can lie as near to a tie as its entries are long, so a failure is tried again more finely."""
    digits = test.digits(lab) + (0 if test.max_digits else 3 * span)
    holds, story = test.trial(lab.at(digits), a)
    if not holds and not test.exact:
        digits = 2 * digits + 4 * span
        holds, story = test.trial(lab.at(digits, guard=digits), a)  # Near a tie, digits also cancel.
    return on_instances(holds, 1, None if test.exact else digits, story)


def _run_table(statement: Statement, table: Table, lab: Lab) -> Iterator[CheckResult]:
    name = name_of(table)
    failure = CheckResult(statement=statement.id, name=name, role="printed", claim=name, outcome="undecided")
    try:
        for number in table(lab):
            finding, comparison = compare(lab, number)
            yield replace(
                failure,
                name=number.label,
                claim=f"{number.label}: {comparison.printed}",
                outcome=comparison.agreement,
                kind=finding.method,
                method=finding.scope,
                number=comparison,
            )
    except Exception as error:
        yield replace(failure, detail=_cause(error))
