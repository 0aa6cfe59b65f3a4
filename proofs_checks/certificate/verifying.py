"""From a certificate to what it proves."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from proofs_checks.certificate.claim import Disc, Interval, read_claim
from proofs_checks.certificate.core.budget import Progress, metered
from proofs_checks.certificate.core.reading import record
from proofs_checks.certificate.problem import read_problem, read_version
from proofs_checks.certificate.rule_table import rule_for
from proofs_checks.certificate.rules.signs import rule as signs
from proofs_checks.certificate.rules.signs import statement


@dataclass(frozen=True)
class Proved:
    """What a certificate proved; `str` gives it as a sentence."""

    lower: Fraction
    upper: Fraction
    norm: str
    field: str
    structure: str
    shape: tuple[int, int]
    statement: str
    rank: int | Literal["any"] = 1
    offset: bool = False
    positive: bool = False
    located: tuple[Disc, ...] | tuple[Interval, ...] | tuple[tuple[Interval, ...], ...] = ()
    """Each fit within `upper` lies in one of these: discs of z, or intervals of a rate, or of each rate."""

    def __str__(self) -> str:
        return self.statement

    def __repr__(self) -> str:
        return f"Proved({self.statement!r})"


def verify(data: Any, *, budget: float = 1, progress: Progress | None = None) -> Proved:
    """Prove a certificate's claim from its problem and return what was proved, or raise `Rejected`.

    `budget` multiplies the work allowed. `progress(task, fraction of the budget)` is called now and then.
    """
    version = read_version(data)
    _, problem_data, claim_data, witness, proof = record(
        data, "a certificate", "format", "problem", "claim", "witness", "proof"
    )
    with metered(budget, progress) as meter:
        meter.unweighed.append(data)
        if version == 3:
            return _with_real_rates(*signs.check(problem_data, claim_data, witness, proof))
        problem = read_problem(problem_data, version)
        claim, sentence = read_claim(claim_data, problem, version)
        rule_for(version, problem, claim, proof).check(problem, claim, witness, proof)
    kind = problem.norm, problem.field, problem.structure, problem.shape
    model = problem.rank, problem.offset, problem.positive
    return Proved(
        Fraction(claim.lower), Fraction(claim.upper), *kind, sentence, *model, _plain(claim.located)
    )


def _plain(value: Any) -> Any:
    """Give the caller ordinary fractions, and None for an infinity."""
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_plain, value))
    return Fraction(value) if isinstance(value, Fraction) else None


def _with_real_rates(model: statement.Model, claim: statement.Claim) -> Proved:
    boxes = _plain(tuple(tuple(map(Interval._make, box)) for box in claim.boxes))
    lower, upper, data = Fraction(claim.lower), Fraction(claim.upper), model.data
    kind = data.norm, data.field, data.structure, data.shape
    return Proved(lower, upper, *kind, claim.statement, model.rank or "any", data.offset, True, boxes)
