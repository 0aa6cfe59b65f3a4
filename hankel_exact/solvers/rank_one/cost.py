"""The sizes up to which exact algebra and ball arithmetic take seconds rather than minutes."""

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.points import Point
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.rank_one.quotient import Quotient

MAX_REAL_DEGREE = 500
MAX_REAL_WORK = 10**8
"""Bound on degree² · bits of a coefficient."""
MAX_COMPLEX_DEGREE = 10
MAX_COMPLEX_WORK = 8**4 * 450
"""Bound on degree⁴ · bits of a coefficient."""
MAX_VALUE_DEGREE = 320
MAX_VALUE_WORK = 6 * 10**9
"""Bound on `Point.value_work`."""
MAX_LINE_DEGREE = 20_000
MAX_LINE_SIZE = 3 * 10**7
"""Bound on degree · bits of a coefficient, for branch and bound in ball arithmetic."""
MAX_LINE_WORK = 4 * 10**8
"""Terms that it may evaluate."""
MAX_COMPARISON_WORK = 10**8
"""Bound on candidates · degree · bits, when they are compared."""


def line_work(quotient: Quotient, budget: Budget) -> int:
    if quotient.degree > MAX_LINE_DEGREE or quotient.degree * quotient.height > MAX_LINE_SIZE:
        return 0
    return MAX_LINE_WORK * (16 if budget.is_timed else 1)


def comparison_bits(quotient: Quotient, budget: Budget, bits: int, candidates: int) -> list[int]:
    """Return the precisions at which local maxima that seem to tie are compared."""
    usual = max(2 * bits, 4 * quotient.height + 1000)
    # Maxima at the two ends of a long series may differ only in a high power of z.
    last = min(16 * quotient.degree, MAX_COMPARISON_WORK // (candidates * quotient.degree))
    return [usual, last] if last > usual and not is_affordable(quotient, budget) else [usual]


def is_affordable(quotient: Quotient, budget: Budget) -> bool:
    degree, factor = quotient.degree, 8 if budget.is_timed else 1
    if quotient.is_complex:
        return degree <= MAX_COMPLEX_DEGREE and degree**4 * quotient.height <= factor * MAX_COMPLEX_WORK
    return degree <= MAX_REAL_DEGREE and degree**2 * quotient.height <= factor * MAX_REAL_WORK


def refusal(quotient: Quotient) -> ExactUnavailable:
    field = "complex" if quotient.is_complex else "real"
    return ExactUnavailable(
        f"the exact form would take minutes or more: the {field} problem has "
        f"{quotient.degree + 1} antidiagonals with sums of {quotient.height} bits; use the bounds"
    )


def require_affordable_value(quotient: Quotient, point: Point, degree: int) -> None:
    """Refuse to find the polynomial of a function of this degree at a z of high degree."""
    if point.degree > MAX_VALUE_DEGREE or point.value_work(degree, 2 * quotient.height) > MAX_VALUE_WORK:
        raise refusal(quotient)
