"""From a certificate to a folder that Coq can check."""

import errno
import os
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from proofs_checks.certificate import Rejected, verify
from proofs_checks.certificate.core.budget import metered
from proofs_checks.certificate.core.reading import record
from proofs_checks.certificate.problem import read_problem, read_version
from proofs_checks.coq import sources
from proofs_checks.coq.decimals import context, magnitude, rounded
from proofs_checks.coq.errors import OutOfScope
from proofs_checks.coq.hints.cells import cover
from proofs_checks.coq.hints.samples import integer_samples
from proofs_checks.coq.hints.witness import Witness, read_recurrence, short_witness
from proofs_checks.coq.question import Question, pose, require_short

DIGITS = 12
MAX_DIGITS = 200


@dataclass(frozen=True)
class Exported:
    """A folder, and the bounds that it asks Coq to prove. They enclose the certificate's."""

    folder: Path
    lower: Decimal
    upper: Decimal
    cells: int
    statement: str

    def __str__(self) -> str:
        return self.statement


def _plain(value: Decimal) -> Decimal:
    """Drop trailing zeros, but for those of a short integer."""
    value = context(MAX_DIGITS).normalize(value)
    return Decimal(int(value)) if 0 <= value.adjusted() < DIGITS and value == int(value) else value


def _lower_bound(question: Question, claimed: Fraction, recurrence: list[Fraction], digits: int) -> Decimal:
    """Round down, and further if the witness's error is then too close, since cells need a margin."""
    lower = rounded(claimed, digits, ROUND_FLOOR)
    close = Fraction(lower) * (1 + Fraction(1, 10 ** (digits + 1)))
    if Fraction(lower) ** 2 > sum(question.spreads) and short_witness(question, recurrence, close, digits):
        lower = context(digits).next_minus(lower)
    return _plain(lower)


def _upper_bound(
    question: Question, claimed: Fraction, recurrence: list[Fraction], digits: int
) -> tuple[Decimal, Witness]:
    """Round up, and further if only a limit of candidates has so small an error."""
    upper = rounded(claimed, digits, ROUND_CEILING)
    tiny = Decimal(f"1e{magnitude(max(map(abs, question.means)) or Fraction(1)) - 2 * digits}")
    for bound in (upper, context(digits).next_plus(upper) if upper else tiny):
        if witness := short_witness(question, recurrence, Fraction(bound), digits):
            return _plain(bound), witness
    raise Rejected("no candidate near the certificate's witness was found to reach the upper bound")


def _require_free(folder: Path) -> None:
    """Only an earlier export may be overwritten."""
    project = folder / sources.PROJECT
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(errno.ENOTDIR, "this is not a folder", str(folder))
    if project.is_file() and project.read_bytes().startswith(sources.PROJECT_HEADER.encode()):
        return
    for name in (sources.PROJECT, *sources.ORDER):
        if os.path.lexists(folder / name):
            reason = "this file is not from an earlier export; choose another folder"
            raise FileExistsError(errno.EEXIST, reason, str(folder / name))


def export(
    certificate: Any, folder: str | os.PathLike[str], *, digits: int = DIGITS, budget: float = 1
) -> Exported:
    """Write a Coq project that proves a certificate's bounds, rounded outwards to `digits` digits.

    Raises `OutOfScope`, or `Rejected` if `verify` does or no proof is found. `budget` multiplies the work
    allowed. Coq is not needed.
    """
    if type(digits) is not int or not 1 <= digits <= MAX_DIGITS:
        raise ValueError(f"the digits must be an integer from 1 to {MAX_DIGITS}")
    version, folder = read_version(certificate), Path(folder)
    if version == 3:
        raise OutOfScope("the Coq check does not cover fits with real rates (certificate/3)")
    _, listed, _, witness_data, _ = record(
        certificate, "a certificate", "format", "problem", "claim", "witness", "proof"
    )
    with metered(budget) as meter:
        meter.unweighed.append(certificate)
        problem = read_problem(listed, version)
    question = pose(problem)
    _require_free(folder)
    # Coq sees neither the further digits nor where z lies, and a false claim of those must not seem to pass.
    proved = verify(certificate, budget=budget)
    require_short(*proved.lower.as_integer_ratio(), *proved.upper.as_integer_ratio())

    recurrence = read_recurrence(witness_data, question)
    lower = _lower_bound(question, proved.lower, recurrence, digits)
    upper, witness = _upper_bound(question, proved.upper, recurrence, digits)
    samples = integer_samples(question, Fraction(lower), digits + 2)
    covering = cover(samples, question.order, question.offset, digits + 2, budget)
    texts = {
        **sources.fixed_files(),
        "Problem.v": sources.problem_source(problem, lower, upper),
        "Hints.v": sources.hints_source(witness, samples, covering),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / name).unlink(missing_ok=True)  # Never write through a link.
        (folder / name).write_text(text, encoding="ascii")
    statement = proved.statement.partition("[")[0] + f"[{lower}, {upper}]".lower()
    return Exported(folder, lower, upper, covering.cells, statement)
