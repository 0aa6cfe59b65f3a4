"""What a check finds, and the honest name of the way it was found."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

Method = Literal[
    "symbolic identity",
    "certified computation",
    "high-precision computation",
    "exact instances",
    "high-precision instances",
]


class Undecided(Exception):
    """A step that the check rests on could not be established, so the check says nothing."""


class NotApplicable(Exception):
    """The instance does not meet the hypotheses of the claim."""


def require(condition: object, step: str) -> None:
    if not condition:
        raise Undecided(f"not established: {step}")


def suppose(condition: object, otherwise: str) -> None:
    if not condition:
        raise NotApplicable(otherwise)


@dataclass(frozen=True)
class Finding:
    holds: bool
    method: Method
    scope: str
    """The method in full: for which sizes, or on how many instances."""
    detail: str = ""


def exactly(holds: object, detail: str) -> Finding:
    return Finding(bool(holds), "certified computation", "certified computation in exact arithmetic", detail)


def certified(holds: object, detail: str) -> Finding:
    return Finding(bool(holds), "certified computation", "certified computation with enclosures", detail)


def enclosed(holds: object, digits: int, detail: str) -> Finding:
    """For certified numbers that are found equal to so many digits, which does not prove them equal."""
    scope = f"certified computation, compared to {digits} digits"
    return Finding(bool(holds), "certified computation", scope, detail)


def numerically(holds: object, digits: int, detail: str) -> Finding:
    scope = f"high-precision computation at {digits} digits"
    return Finding(bool(holds), "high-precision computation", scope, detail)


def on_instances(holds: object, count: int, digits: int | None, detail: str) -> Finding:
    """`digits` is None for instances in exact arithmetic."""
    noun = "instance" if count == 1 else "instances"
    if digits is None:
        return Finding(bool(holds), "exact instances", f"{count} exact {noun}", detail)
    scope = f"{count} high-precision {noun} at {digits} digits"
    return Finding(bool(holds), "high-precision instances", scope, detail)


def instances(test: Callable[[Any], object], cases: Iterable[Any], *, digits: int | None = None) -> Finding:
    """Run a test on each case, exactly or at `digits`. Cases outside the hypotheses do not count."""
    count, failed = 0, []
    for case in cases:
        try:
            if not test(case):
                failed.append(case)
        except NotApplicable:
            continue
        count += 1
    require(count, "that any instance meets the hypotheses")
    if not failed:
        return on_instances(True, count, digits, "")
    first = failed[0].tolist() if hasattr(failed[0], "tolist") else failed[0]
    return on_instances(False, count, digits, f"fails on {len(failed)}, first on {first}")
