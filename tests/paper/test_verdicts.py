"""Verdicts follow from the checks, and agreement from the printed digits."""

from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
import sympy

from proofs_checks.paper import check_paper, recorded
from proofs_checks.paper.running import STATEMENTS, run_statement
from proofs_checks.paper.toolkit.exact import Z
from proofs_checks.paper.toolkit.findings import Undecided, exactly, instances, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.printed import PrintedNumber, compare
from proofs_checks.paper.toolkit.statement import Statement


def claim(holds):
    return lambda lab: exactly(holds, "")


@pytest.mark.parametrize(
    ("printed", "corrected", "verdict"),
    [(True, True, "holds"), (False, True, "corrected"), (False, False, "refuted"), (True, False, "refuted")],
)
def test_verdict_follows_from_the_checks(printed, corrected, verdict):
    statement = Statement("3.1", "Theorem", "")

    @statement.printed("as printed")
    def original(lab):
        return exactly(printed, "")

    statement.correction("as corrected", of=[original])(claim(corrected))
    assert run_statement(statement, Lab(30, 0)).verdict == verdict


def test_commentary_is_not_checkable():
    statement = Statement("3.5", "Remark", "")
    statement.support("not the paper's claim")(claim(True))
    assert run_statement(statement, Lab(30, 0)).verdict == "not-checkable"


def test_a_check_that_breaks_decides_nothing():
    statement = Statement("3.5", "Remark", "")
    statement.printed("fine")(claim(True))
    statement.printed("broken")(lambda lab: 1 / 0)
    result = run_statement(statement, Lab(30, 0))
    assert (result.verdict, result.as_recorded) == ("undecided", False)


def test_the_record_does_not_give_the_verdict(monkeypatch):
    monkeypatch.setitem(recorded.VERDICTS, "4.1", "refuted")
    report = check_paper("4.1")
    assert (report["4.1"].verdict, report.as_recorded) == ("holds", False)


def test_a_fault_that_the_run_does_not_find_has_no_severity():
    statement = Statement("3.1", "Theorem", "")
    statement.printed("fine")(claim(True))
    result = run_statement(statement, Lab(30, 0))
    assert (result.verdict, result.severity, result.finding) == ("holds", None, None)


def test_a_lost_check_is_noticed():
    statement = STATEMENTS["3.2"]
    checks = [check for check in statement.checks if check.name != "c-is-f"]
    result = run_statement(replace(statement, checks=checks), Lab(30, 0))
    assert (result.verdict, result.as_recorded) == ("corrected", False)


def test_no_instances_are_no_evidence():
    with pytest.raises(Undecided):
        instances(lambda case: suppose(False, "never"), [1, 2])


@pytest.mark.parametrize(
    ("printed", "agreement"),
    [
        ("1.414214", "agrees"),
        ("1.414213", "rounding"),
        ("1.414215", "rounding"),
        ("1.414212", "differs"),
        ("1.414216", "differs"),
        ("1.4", "agrees"),
        ("1.400", "differs"),
        ("-1.414214", "differs"),
        (sympy.sqrt(2), "agrees"),
        (sympy.sqrt(2) + sympy.Rational(1, 10**25), "differs"),
    ],
)
def test_agreement_is_judged_from_the_printed_digits(printed, agreement):
    lab = Lab(3, 0)
    assert compare(lab, PrintedNumber("x", printed, lab.mp.sqrt(2)))[1].agreement == agreement


@pytest.mark.parametrize("form", [sympy.sqrt(3), Z**2 - 3])
def test_a_wrong_closed_form_is_not_shown(form):
    lab = Lab(30, 0)
    with pytest.raises(Undecided):
        compare(lab, PrintedNumber("x", "1.4", lab.mp.sqrt(2), form))


def test_a_thousand_digits():
    precision = mpmath.mp.prec
    report = check_paper("3.9", digits=1000)
    error = Fraction(report["3.9"].checks[-1].number.recomputed)
    assert report.as_recorded
    assert abs(16 * error**2 - 47) < Fraction(1, 10**997)
    assert mpmath.mp.prec == precision
