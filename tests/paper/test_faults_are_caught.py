"""Each check can fail: it notices a wrong formula or a wrong solver."""

import functools
import itertools
from dataclasses import replace

import pytest

import hankel_exact
from proofs_checks.paper.running import STATEMENTS, run_statement
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import MatrixTest, name_of
from tests.paper import wrong_formulas, wrong_notation, wrong_solvers  # noqa: F401 (they fill FAULTS)
from tests.paper.faults import FAULTS

CASES = [(fault, *check) for fault, (_, checks) in FAULTS.items() for check in checks]


@functools.cache
def _solved(solve, rows, **options):
    return solve(rows, **options)


@pytest.fixture(autouse=True)
def remembered_answers(monkeypatch):
    """The true solvers answer each question once, however many faults are laid over them."""
    for name in ("approximate", "cadzow"):
        right = getattr(hankel_exact, name)
        monkeypatch.setattr(
            hankel_exact,
            name,
            lambda a, right=right, **options: _solved(right, tuple(map(tuple, a)), **options),
        )


def until_it_fails(check):
    """One failing matrix decides a check, so the rest of its family is spared."""
    if not isinstance(test := check.test, MatrixTest):
        return check
    outcomes = []

    def trial(lab, a):
        outcomes.append(test.trial(lab, a))
        return outcomes[-1]

    def family(lab):
        return itertools.takewhile(lambda _: not outcomes or outcomes[-1][0], test.family(lab))

    return replace(check, test=replace(test, trial=trial, family=family))


def run_alone(statement_id, name):
    statement = STATEMENTS[statement_id]
    checks = [until_it_fails(check) for check in statement.checks if check.name == name]
    tables = [table for table in statement.tables if name_of(table) == name]
    return run_statement(replace(statement, checks=checks, tables=tables), Lab(30, 0)).checks


@pytest.mark.parametrize(("fault", "statement_id", "name"), CASES)
def test_fault_is_caught(fault, statement_id, name, monkeypatch):
    FAULTS[fault][0](monkeypatch)
    departures = [check for check in run_alone(statement_id, name) if not check.as_recorded]
    assert departures
    # An exception would be noticed too, but would not show that the check looks at the mathematics.
    assert not [check.detail for check in departures if check.detail.startswith("the check stopped")]


def test_every_check_meets_a_fault():
    checks = {(s.id, check.name) for s in STATEMENTS.values() for check in s.checks}
    tables = {(s.id, name_of(table)) for s in STATEMENTS.values() for table in s.tables}
    assert {(statement_id, name) for _, statement_id, name in CASES} == checks | tables
