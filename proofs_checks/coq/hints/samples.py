"""The problem in integers, as Lower.v wants it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, lcm

from proofs_checks.coq.decimals import magnitude
from proofs_checks.coq.question import Question


@dataclass(frozen=True)
class Samples:
    """Antidiagonal l adds at least share·(targets[l] - zoom·x)²/slacks[l] + floors[l] to the squared error.

    The lower bound follows if no candidate has Σ (targets - zoom·x)²/slacks < threshold.
    """

    zoom: int
    share: Fraction
    targets: list[int]
    slacks: list[int]
    floors: list[Fraction]
    threshold: Fraction


def _common_denominator(values: Iterable[Fraction], limit: int) -> int:
    """Return the least common denominator, or `limit` if that is smaller."""
    common = 1
    for value in values:
        common = lcm(common, value.denominator)
        if common > limit:
            return limit
    return common


def integer_samples(question: Question, lower: Fraction, digits: int) -> Samples:
    """Rounding, which is done only where it shortens the numbers, costs under 10^-digits of lower²."""
    weights, means, heaviest = question.weights, question.means, max(question.weights)
    if lower**2 <= sum(question.spreads):  # No sequence at all does better.
        return Samples(1, Fraction(0), [0] * len(means), [1] * len(means), question.spreads, Fraction(0))
    fine = 10 ** (digits + 2)
    grain = Fraction(10) ** magnitude(lower**2 / (fine * question.size))
    # A target that is off by 1/zoom, with a weight cut by 1/fine, lowers its floor by weight·fine/zoom².
    zoom = _common_denominator(means, 10 ** max(0, magnitude(heaviest * fine / grain) // 2 + 1))
    targets = [round(mean * zoom) for mean in means]
    ratios = [heaviest / weight for weight in weights]
    is_exact = all(target == mean * zoom for target, mean in zip(targets, means, strict=True))
    multiple = _common_denominator(ratios, fine) if is_exact else fine
    slacks = [ceil(ratio * multiple) + (not is_exact) for ratio in ratios]
    share = heaviest * multiple / zoom**2

    floors = []
    for weight, mean, spread, target, slack in zip(
        weights, means, question.spreads, targets, slacks, strict=True
    ):
        kept, miss = share * zoom**2 / slack, mean - Fraction(target, zoom)
        loss = weight * kept / (weight - kept) * miss**2 if miss else 0
        floors.append(floor((spread - loss) / grain) * grain)
    return Samples(zoom, share, targets, slacks, floors, (lower**2 - sum(floors)) / share)
