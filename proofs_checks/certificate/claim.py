"""What a certificate claims, and the sentence that says so."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from proofs_checks.certificate.core.numbers import Complex, Rational
from proofs_checks.certificate.core.reading import decimal, rational, record, require, sequence
from proofs_checks.certificate.problem import Problem

MAX_LOCATED = 10_000


class Disc(NamedTuple):
    """The z with |z - centre| ≤ radius. The centre None is ∞: then |1/z| ≤ radius."""

    centre: Complex | None
    radius: Rational


class Interval(NamedTuple):
    """The rates from `lower` to `upper`, both included. None is an infinite end."""

    lower: Rational | None
    upper: Rational | None


@dataclass(frozen=True)
class Claim:
    """lower ≤ optimal error, and the witness's error ≤ upper.

    If it locates, every candidate with an error ≤ upper has each z in one of the discs, or, where the
    problem has times, its rate in one of the intervals. That includes a z whose amplitude is 0.
    """

    lower: Rational
    upper: Rational
    discs: tuple[Disc, ...] = ()
    intervals: tuple[Interval, ...] = ()

    @property
    def located(self) -> tuple[Disc, ...] | tuple[Interval, ...]:
        return self.discs or self.intervals


def read_claim(data: Any, problem: Problem, version: int) -> tuple[Claim, str]:
    """Return the claim and its statement, which has each number as it is written."""
    is_located = version > 1 and isinstance(data, dict) and "located" in data
    lower_text, upper_text, *rest = record(data, "claim", "lower", "upper", *["located"] * is_located)
    lower, upper = decimal(lower_text, "claim"), decimal(upper_text, "claim")
    require(0 <= lower <= upper, "the claim must have 0 <= lower <= upper")
    statement = f"{_subject(problem)} lies in [{lower_text}, {upper_text}]"
    if not is_located:
        return Claim(lower, upper), statement

    # A Toeplitz row is read backward, which the sentence about a series would not say.
    require(problem.structure == "hankel" or problem.shape[0] > 1, "a Toeplitz row cannot be located")
    listed = sequence(rest[0], "located")
    require(1 <= len(listed) <= MAX_LOCATED, f"located must list 1 to {MAX_LOCATED} discs or intervals")
    if problem.times is None:
        discs, texts = zip(*map(_read_disc, listed), strict=True)
        claim, what = Claim(lower, upper, discs=discs), "z" if problem.rank == 1 else "each z"
    else:
        intervals, texts = zip(*map(_read_interval, listed), strict=True)
        claim, what = Claim(lower, upper, intervals=intervals), "its rate"
    subject = "every optimum" if _is_attained(problem) else f"every fit with an error of at most {upper_text}"
    return claim, f"{statement}, and {subject} has {what} {' or '.join(texts)}"


def _is_attained(problem: Problem) -> bool:
    """Whether the problem alone shows that an optimum exists: a closed set of candidates, and a true norm."""
    has_gaps = problem.weights and not all(problem.weights.parts[0])
    return not (problem.offset or problem.positive or problem.times or has_gaps)


def _subject(problem: Problem) -> str:
    rows, columns = problem.shape
    model = f"rank-{problem.rank} {problem.structure.capitalize()} approximation"
    data = f"of this {rows}x{columns} matrix"
    if problem.is_series:  # Any single row or column is Hankel of rank 1, but is not a candidate.
        model = "exponential fit" if problem.rank == 1 else f"rank-{problem.rank} exponential fit"
        data = f"to this series of {rows * columns} samples" + " at the given times" * bool(problem.times)
    options = {"an offset": problem.offset, "z >= 0": problem.positive, "a real rate": problem.times}
    if chosen := [option for option, is_chosen in options.items() if is_chosen]:
        model += " with " + " and ".join(chosen)
    norm = "weighted " * bool(problem.weights) + ("spectral" if problem.norm == "spectral" else "Frobenius")
    least = "least" if _is_attained(problem) else "infimum of the"
    return f"the {least} {norm} error of a {problem.field} {model} {data}"


def _number(data: Any) -> Rational:
    return (rational if isinstance(data, str) and "/" in data else decimal)(data, "located")


def _read_disc(data: Any) -> tuple[Disc, str]:
    centre, radius = record(data, "a disc", "centre", "radius")
    size = _number(radius)
    require(size >= 0, "a radius is negative")
    if centre == "inf":
        return Disc(None, size), f"with |1/z| <= {radius}"
    real, imag = sequence(centre, "a centre", 2) if isinstance(centre, list) else (centre, "0")
    x, y = _number(real), _number(imag)
    text = f"{real} {'-' if y < 0 else '+'} ({imag.lstrip('-')})i" if "/" in imag else f"{real}+{imag}i"
    return Disc((x, y), size), f"within {radius} of {text.replace('+-', '-') if y else real}"


def _read_interval(data: Any) -> tuple[Interval, str]:
    start, end = record(data, "an interval", "lower", "upper")
    lower, upper = None if start == "-inf" else _number(start), None if end == "inf" else _number(end)
    require(lower is None or upper is None or lower <= upper, "an interval ends before it starts")
    return Interval(lower, upper), f"in [{start}, {end}]"
