"""The verdict on a statement, which follows from its checks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from proofs_checks.paper import recorded
from proofs_checks.paper.reporting.check_result import CheckResult, marked
from proofs_checks.paper.reporting.markup import Block, Displayed, Formula, Heading, Paragraph, Table
from proofs_checks.paper.severities import FINDINGS, MEANINGS, PROOF_GAPS, Severity
from proofs_checks.paper.toolkit.findings import Method

Verdict = Literal["holds", "corrected", "refuted", "not-checkable", "undecided"]

_ROLES = {
    "printed": "as printed",
    "correction": "correction",
    "hypothesis": "dropping a hypothesis",
    "support": "further fact",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class StatementResult(Displayed):
    """One statement's checks. The verdict is derived from their outcomes each time it is read."""

    id: str
    kind: str
    title: str
    note: str
    checks: tuple[CheckResult, ...]

    def _deciding(self) -> list[CheckResult]:
        """Return the checks behind the verdict. The given matrix counts only if a claim fails on it."""
        return [
            check
            for check in self.checks
            if check.role in ("printed", "correction")
            and (not check.on_given_matrix or check.outcome == "false")
        ]

    @property
    def verdict(self) -> Verdict:
        checks = self._deciding()
        if not checks:
            return "not-checkable"
        if any(check.outcome == "undecided" for check in checks):
            return "undecided"
        failed = {check.name for check in checks if check.outcome == "false"}
        mended = {name for check in checks if check.name not in failed for name in check.corrects}
        if failed - mended:
            return "refuted"
        # A printed number that differs is corrected by its recomputed value.
        return "corrected" if failed or any(check.outcome == "differs" for check in checks) else "holds"

    def _judgement(self) -> tuple[Severity, str] | tuple[None, None]:
        is_at_fault = self.verdict in ("corrected", "refuted") and self.verdict == recorded.VERDICTS[self.id]
        return FINDINGS[self.id] if is_at_fault else (None, None)

    @property
    def severity(self) -> Severity | None:
        """How much the fault matters. None if there is none, or if the verdict is not the recorded one."""
        return self._judgement()[0]

    @property
    def finding(self) -> str | None:
        """The fault in a sentence or two, with what still stands."""
        return self._judgement()[1]

    @property
    def proof_gap(self) -> str | None:
        """A step that the printed proof does not justify, whatever the verdict on the statement."""
        return PROOF_GAPS.get(self.id)

    @property
    def _name(self) -> str:
        return f"{self.kind} {self.id}" if self.id[0].isdigit() else self.kind

    def _establishing(self) -> list[CheckResult]:
        """A refutation rests on its counterexamples alone."""
        is_refuted = self.verdict == "refuted"
        return [check for check in self._deciding() if check.outcome == "false" or not is_refuted]

    @property
    def kinds(self) -> list[Method]:
        """The kinds of evidence behind the verdict."""
        return list(dict.fromkeys(check.kind for check in self._establishing() if check.kind))

    @property
    def method(self) -> str:
        """How the verdict was established."""
        methods = dict.fromkeys(check.method for check in self._establishing() if check.method)
        return "; ".join(methods) or "none"

    @property
    def correction(self) -> str | None:
        if self.verdict != "corrected":
            return None
        claims = [check.claim for check in self._deciding() if check.role == "correction"]
        numbers = [
            f"{check.name} is {check.number.brief}, printed as {check.number.printed}."
            for check in self.checks
            if check.number is not None and check.outcome == "differs"
        ]
        return " ".join(claims + numbers)

    @property
    def counterexample(self) -> str | None:
        return " ".join(check.detail for check in self._deciding() if check.outcome == "false") or None

    @property
    def as_recorded(self) -> bool:
        names = {check.name for check in self.checks}
        return (
            self.verdict == recorded.VERDICTS[self.id]
            and all(check.as_recorded for check in self.checks)
            and names >= {*recorded.FALSE.get(self.id, ()), *recorded.NUMBERS.get(self.id, ())}
        )

    def to_dict(self) -> dict[str, Any]:
        names = ("id", "kind", "title", "verdict", "method", "correction", "counterexample", "as_recorded")
        data = {name: getattr(self, name) for name in (*names, "severity", "finding", "proof_gap")}
        return data | {"note": self.note or None, "checks": [check.to_dict() for check in self.checks]}

    def _shown(self) -> Iterator[Block]:
        yield Heading(f"{self._name}: {self.verdict}")
        yield Paragraph(f"{self.title}. {self.note}".strip())
        if self.proof_gap:
            yield Paragraph(f"A gap in the proof. {self.proof_gap}")
        if self.severity:
            yield Paragraph(f"Severity: {self.severity} ({MEANINGS[self.severity]}). {self.finding}")
        rows = []
        for check in self.checks:
            if (number := check.number) is not None:
                form = Formula(number.closed_form or "", number.closed_form_latex or "")
                rows.append(
                    (
                        check.name,
                        number.printed,
                        marked(check.outcome, check.as_recorded),
                        number.recomputed,
                        form,
                    )
                )
            elif not check.on_given_matrix:
                yield check._item(_ROLES[check.role])
        if rows:
            yield Table(("number", "printed", "agreement", "recomputed", "closed form"), rows)
