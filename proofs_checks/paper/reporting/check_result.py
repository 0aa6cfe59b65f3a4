"""What came of one check."""

from dataclasses import dataclass
from typing import Any, Literal

from proofs_checks.paper import recorded
from proofs_checks.paper.reporting.markup import Item
from proofs_checks.paper.toolkit.findings import Method
from proofs_checks.paper.toolkit.printed import Agreement, Comparison
from proofs_checks.paper.toolkit.statement import Role

Outcome = Literal["true", "false", "undecided", "not-applicable"] | Agreement


def marked(word: str, as_recorded: bool) -> str:
    return word if as_recorded else f"{word} (NOT AS RECORDED)"


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """One claim or one printed number, and how its check came out."""

    statement: str
    name: str
    role: Role
    claim: str
    outcome: Outcome
    kind: Method | None = None
    method: str = ""
    """The kind in full, with its sizes or its number of instances."""
    detail: str = ""
    corrects: tuple[str, ...] = ()
    number: Comparison | None = None
    on_given_matrix: bool = False

    @property
    def as_recorded(self) -> bool:
        if self.outcome == "not-applicable":
            return self.on_given_matrix
        if self.number is None:
            return self.outcome == (
                "false" if self.name in recorded.FALSE.get(self.statement, ()) else "true"
            )
        record = recorded.NUMBERS.get(self.statement, {}).get(self.name)
        return self.outcome == "agrees" if record is None else (self.outcome, self.number.brief) == record

    def to_dict(self) -> dict[str, Any]:
        names = ("name", "role", "claim", "outcome", "as_recorded", "method", "detail", "on_given_matrix")
        data = {name: getattr(self, name) for name in names}
        if self.number is not None:
            data |= {key: getattr(self.number, key) for key in ("printed", "recomputed", "closed_form")}
        return data

    def _item(self, lead: str) -> Item:
        lines = [line for line in (self.detail, self.method and f"({self.method})") if line]
        return Item(f"{marked(self.outcome, self.as_recorded)}, {lead}:", self.claim, lines)
