"""`hankel-check paper` prints what `check_paper` returns."""

import json

import pytest

import hankel_exact as he
from proofs_checks.cli import run
from proofs_checks.paper import check_paper


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        (["3.9", "4.2", "--digits", "12", "--seed", "3"], {"ids": ["3.9", "4.2"], "digits": 12, "seed": 3}),
        (["3.10", "--matrix", "example:5.7"], {"ids": "3.10", "matrix": he.examples["5.7"]}),
    ],
)
def test_both_doors_give_the_same_report(arguments, options, capsys, tmp_path):
    report = check_paper(**options)
    assert run(["paper", *arguments, "--report", str(tmp_path / "report.md")]) == 0
    assert capsys.readouterr().out == f"{report}\n"
    assert (tmp_path / "report.md").read_text(encoding="utf-8") == report.markdown()
    assert run(["paper", *arguments, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == report.to_dict()
