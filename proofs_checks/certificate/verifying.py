"""From a certificate to what it proves."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from proofs_checks.certificate.claim import Disc, Interval, read_claim
from proofs_checks.certificate.core.budget import Progress, metered
from proofs_checks.certificate.core.reading import record
from proofs_checks.certificate.problem import read_problem, read_version
from proofs_checks.certificate.rule_table import rule_for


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
    rank: int = 1
    offset: bool = False
    positive: bool = False
    located: tuple[Disc, ...] | tuple[Interval, ...] = ()
    """Every optimum lies in these places. Empty if the certificate does not say where."""

    def __str__(self) -> str:
        return self.statement

    def __repr__(self) -> str:
        return f"Proved({self.statement!r})"


def verify(data: Any, *, budget: float = 1, progress: Progress | None = None) -> Proved:
    """Prove a certificate's claim from its problem and return what was proved, or raise `Rejected`.

    `budget` multiplies the work allowed. `progress(task, share of the budget)` is called now and then.
    """
    version = read_version(data)
    _, problem_data, claim_data, witness, proof = record(
        data, "a certificate", "format", "problem", "claim", "witness", "proof"
    )
    with metered(budget, progress) as meter:
        meter.unweighed.append(data)
        problem = read_problem(problem_data, version)
        claim, statement = read_claim(claim_data, problem, version)
        rule_for(version, problem, claim, proof).check(problem, claim, witness, proof)
    kind = problem.norm, problem.field, problem.structure, problem.shape
    model = problem.rank, problem.offset, problem.positive
    return Proved(Fraction(claim.lower), Fraction(claim.upper), *kind, statement, *model, claim.located)
