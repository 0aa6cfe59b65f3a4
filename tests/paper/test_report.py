"""The default run, and the page of the docs that records it."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import hankel_exact as he
from proofs_checks.paper import check_paper, recorded

PAGE = (Path(__file__).parents[2] / "docs" / "mathematics" / "paper.md").read_text(encoding="utf-8")
ADDED_KEYS = {"severities", "severity", "finding", "proof_gap"}
NUMBERED = [
    f"{section}.{k}" for section, last in ((2, 3), (3, 10), (4, 11), (5, 8)) for k in range(1, last + 1)
]


def test_every_statement_comes_out_as_recorded(report):
    assert [statement.id for statement in report] == [*NUMBERED, "abstract", "conjecture"]
    assert [(c.statement, c.name, c.detail) for s in report for c in s.checks if not c.as_recorded] == []
    assert report.as_recorded


def test_page_gives_the_verdicts(report):
    rows = re.findall(r"^\| `([a-z-]+)` \| [A-Z][^|]*\. \| ?([^|]*)\|$", PAGE, re.MULTILINE)
    documented = {name: verdict for verdict, names in rows for name in names.replace(",", " ").split()}
    assert documented == {statement.id: statement.verdict for statement in report}


def test_findings_have_the_severities_that_the_page_gives(report):
    rows = re.findall(r"^\| `([a-z-]+)` \| (\d+) \|.*\| ([^|]*) \|$", PAGE, re.MULTILINE)
    assert (
        {name: int(count) for name, count, _ in rows} == report.severities == report.to_dict()["severities"]
    )
    documented = {statement: name for name, _, names in rows for statement in names.split(", ")}
    assert documented == {s.id: s.severity for s in report if s.verdict != "holds"}
    assert not [s.id for s in report if s.verdict == "holds" and (s.severity or s.finding)]


def test_every_summary_leads_with_the_severities(report):
    counts = "Findings by severity: 6 result, 2 misprint, 3 edge-case, 5 convention, 2 general-claim."
    for text in (str(report), report._repr_markdown_(), report._repr_html_().removeprefix("<p>")):
        assert text.startswith(counts)
    before_the_table = " ".join(report.markdown().split("| id |")[0].split())
    for words in (
        counts,
        "proposition itself holds",
        "complex beats real, stands",
        "Only its third sentence",
    ):
        assert words in before_the_table
    assert "**a gap in a proof:** Theorem 5.5" in before_the_table


def test_page_gives_a_command_for_each_correction(report):
    commands = set(re.findall(r"`hankel-check paper ([\w.]+)`", PAGE))
    assert commands == {statement.id for statement in report if statement.verdict != "holds"}


def test_page_lists_exactly_the_numbers_that_depart(report):
    rows = re.findall(r"^\| (.+) \| (\S+) \| (.+) \| (differs|rounding) \|$", PAGE, re.MULTILINE)
    assert [(name.replace("\\", ""), *rest) for name, *rest in rows] == [
        (check.name, check.number.printed.replace("I", "i"), check.number.brief, check.outcome)
        for statement in report
        for check in statement.checks
        if check.number and check.outcome != "agrees" and not check.name.startswith("a = 0: second")
    ]


def test_corrections_and_counterexamples_go_with_the_verdicts(report):
    for statement in report:
        assert bool(statement.correction) == (statement.verdict == "corrected")
        assert bool(statement.counterexample) == (statement.id in recorded.FALSE)


def test_counterexamples_are_certified_and_instances_are_never_a_proof(report):
    checks = [check for statement in report for check in statement.checks]
    assert {check.kind for check in checks if check.outcome == "false"} == {"certified computation"}
    assert report["abstract"].kinds == report["conjecture"].kinds == ["certified computation"]
    for check in checks:
        if "instances" in check.kind:
            assert re.fullmatch(r"[1-9]\d* (exact|high-precision) instances?( at 30 digits)?", check.method)


def test_json_keeps_its_first_format():
    sample = json.loads((Path(__file__).parent / "report_1.json").read_text(encoding="utf-8"))
    current = json.loads(json.dumps(check_paper(["3.9"], digits=10).to_dict()))

    def layout(value):
        if isinstance(value, dict):
            return {key: layout(item) for key, item in value.items() if key not in ADDED_KEYS}
        return list(map(layout, value)) if isinstance(value, list) else type(value)

    assert current["format"] == sample["format"]
    assert layout(current) == layout(sample)


def test_notebook_shows_a_table_of_verdicts(report):
    page = ElementTree.fromstring(f"<div>{report._repr_html_()}</div>")
    rows = [[cell.text for cell in row][:2] for row in page.findall("table/tbody/tr")]
    assert rows == [[statement.id, statement.verdict] for statement in report]


def test_notebook_typesets_closed_forms(report):
    for shown in (report["3.9"]._repr_html_(), report["3.9"]._repr_markdown_()):
        assert r"$\frac{\sqrt{47}}{4}$" in shown


def test_text_is_never_taken_for_markup(report):
    assert "0 &lt; c" in report["4.7"]._repr_html_()
    assert r"| optimal complex \|c\| | 5/3 | differs |" in report.markdown()
    assert r"u\_j v\_j\*" in report.markdown()


@pytest.mark.parametrize("seed", [1, -7])
def test_other_seeds_give_the_same_verdicts(seed):
    assert check_paper(["3.1", "3.3", "3.8", "4.2", "4.5", "4.9", "5.4"], seed=seed).as_recorded


def test_seed_chooses_the_instances_whatever_else_is_run(report):
    assert check_paper("4.2")["4.2"] == report["4.2"]
    assert check_paper("4.2", seed=1)["4.2"] != report["4.2"]


def test_page_gives_what_complex_z_does(report):
    rows = re.findall(
        r"^\| (Example .*|\[\[.*) \| (\S+) \| (\S+) \| (.+) \| (\d\.\d+) \|$", PAGE, re.MULTILINE
    )
    assert [row[-1] for row in rows] == ["4.10", "5.7", "4.5"]
    for name, real, plane, points, statement in rows:
        A = he.examples.get(name.removeprefix("Example ")) or json.loads(name)
        results = [he.approximate(A, norm="spectral", field=field, digits=7) for field in ("real", "complex")]
        assert [str(result.error) for result in results] == [real, plane]
        assert ", ".join(str(solution.z) for solution in results[1].solutions) == points
        [check] = [check for check in report[statement].checks if check.name.startswith("complex-z")]
        assert check.outcome == "true" and plane[:-1] in check.detail
