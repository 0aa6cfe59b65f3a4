"""Which peaks are highest, and whether they are exactly as high."""

from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.solvers.rank_one.subdivision.candidate import Candidate
from hankel_exact.solvers.rank_one.symmetry import images


def highest(peaks: list[Candidate], bits: int) -> list[Candidate]:
    """Drop the peaks that are proved lower than another, and second copies of one peak."""
    if len(peaks) == 1:
        return peaks
    with working_precision(bits):
        values = [peak.value(bits) for peak in peaks]
        floor = max(value.lower() for value in values if value.is_finite())
        kept: list[Candidate] = []
        for peak, value in zip(peaks, values, strict=True):
            if value < floor:
                continue
            where = peak.is_reversed, peak.ball(bits)
            near = [other for other in kept if peak.may_be(other)]
            if not any(other.is_at(*where, value) for other in near):
                _require_apart(peak, near, bits)
                kept.append(peak)
    exact = [peak.exact_value() for peak in kept]
    top = max((value for value in exact if value is not None), default=None)
    return [peak for peak, value in zip(kept, exact, strict=True) if value is None or value == top]


def _require_apart(peak: Candidate, others: list[Candidate], bits: int) -> None:
    for other in others:
        mine, theirs = peak.ball(bits), other.ball(bits)
        gap = mine - theirs if peak.is_reversed == other.is_reversed else mine * theirs - 1
        if gap.contains(0):
            raise Inconclusive("two peaks cannot be told apart")


def are_tied(quotient: Quotient, peaks: list[Candidate], bits: int) -> bool:
    """Decide positively that all peaks have one value: rational and equal, or images under a symmetry."""
    if len(peaks) == 1:
        return True
    rational = [peak for peak in peaks if peak.rational is not None]  # `highest` leaves only equal ones.
    sources = rational or peaks[:1]
    left = [peak for peak in peaks if peak not in sources]
    with working_precision(bits):
        for source in sources:
            value = source.value(bits)
            for is_reversed, point in images(quotient, source.is_reversed, source.ball(bits)) if left else ():
                left = [
                    peak
                    for peak in left
                    if not (
                        peak.is_near(is_reversed, complex(point)) and peak.is_at(is_reversed, point, value)
                    )
                ]
    return not left
