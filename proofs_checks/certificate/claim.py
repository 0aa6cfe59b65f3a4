"""The claim lower ≤ optimal error ≤ upper, and the two checks that prove it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from proofs_checks.certificate import frobenius
from proofs_checks.certificate.problem import read_problem, read_witness
from proofs_checks.certificate.reading import decimal, record, require
from proofs_checks.certificate.rules import spectral

FORMAT = "hankel-exact/certificate/1"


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

    def __str__(self) -> str:
        return self.statement

    def __repr__(self) -> str:
        return f"Proved({self.statement!r})"


def verify(data: Any) -> Proved:
    """Prove a certificate's claim from its problem and return what was proved, or raise `Rejected`."""
    require(isinstance(data, dict) and data.get("format") == FORMAT, f"the format is not {FORMAT}")
    _, problem_data, claim, witness_data, proof = record(
        data, "a certificate", "format", "problem", "claim", "witness", "proof"
    )
    lower_text, upper_text = record(claim, "claim", "lower", "upper")
    lower, upper = decimal(lower_text, "claim"), decimal(upper_text, "claim")
    require(0 <= lower <= upper, "the claim must have 0 <= lower <= upper")
    problem = read_problem(problem_data)
    witness = read_witness(witness_data, problem)
    check = frobenius.check if problem.norm == "frobenius" else spectral.check
    check(problem, lower, upper, witness, proof)

    rows, columns = problem.shape
    subject = f"rank-1 {problem.structure.capitalize()} approximation of this {rows}x{columns} matrix"
    if 1 in problem.shape:  # Any single row or column is Hankel of rank 1, but is not a candidate.
        subject = f"exponential fit to this series of {rows * columns} samples"
    norm = ("weighted " if problem.weights else "") + (
        "spectral" if problem.norm == "spectral" else "Frobenius"
    )
    statement = f"the least {norm} error of a {problem.field} {subject} lies in [{lower_text}, {upper_text}]"
    return Proved(lower, upper, problem.norm, problem.field, problem.structure, problem.shape, statement)
