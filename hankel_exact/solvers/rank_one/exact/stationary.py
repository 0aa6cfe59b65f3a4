"""All stationary points of |F|, by the exact algebra of the Frobenius solver, where that is quick."""

from dataclasses import dataclass

from flint import fmpz_poly

from hankel_exact.numbers.algebra.points import on_axis
from hankel_exact.numbers.algebra.real_roots import irreducible_factors, real_roots
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.rank_one.exact.algebra import complex_candidates, stationarity_polynomial
from hankel_exact.solvers.rank_one.quotient import Quotient

# Sizes at which the algebra takes about a second.
_MOST_REAL_DEGREE, _MOST_REAL_WORK = 120, 2 * 10**6
_MOST_COMPLEX_DEGREE, _MOST_COMPLEX_WORK = 6, 6**4 * 80
_MOST_HEIGHT = 4000
"""Bits of a coefficient. Roots may lie that many halvings apart, whatever the degree."""


@dataclass(frozen=True, eq=False)
class StationaryPoint:
    place: ProjectivePoint
    factor: fmpz_poly | None = None
    """For real z, the irreducible factor of Q that vanishes here."""
    is_on_curve: bool = False
    """For complex z, whether it stands for a whole arc of stationary points."""


def stationary_points(quotient: Quotient) -> list[StationaryPoint] | None:
    """Return the finite stationary points; None if they would take long to find, or F is constant."""
    degree, height = quotient.degree, quotient.height
    if not quotient.support or degree == 0 or height > _MOST_HEIGHT:
        return None
    if quotient.is_complex:
        if degree > _MOST_COMPLEX_DEGREE or degree**4 * height > _MOST_COMPLEX_WORK:
            return None
        on_curves, isolated = complex_candidates(quotient, Budget())
        return [StationaryPoint(place, None, place in on_curves) for place in (*on_curves, *isolated)]
    if degree > _MOST_REAL_DEGREE or degree**2 * height > _MOST_REAL_WORK:
        return None
    polynomial = stationarity_polynomial(quotient)
    if polynomial.is_zero():
        return None
    return [
        StationaryPoint(ProjectivePoint.of(on_axis(root)), factor)
        for factor in irreducible_factors(polynomial)
        for root in real_roots(factor)
    ]
