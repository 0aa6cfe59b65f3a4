"""The real line in ball arithmetic, for quotients that are too flat or too widely scaled for doubles.

The stationarity polynomial is formed exactly, so whatever cancels in φ has cancelled before any rounding.
"""

from collections import deque
from fractions import Fraction

from flint import acb, arb, fmpq, fmpz_poly

from hankel_exact.numbers.algebra.real_roots import RealRoot, sign_at_rational, squarefree_part
from hankel_exact.numbers.algebra.taylor import ORDER, Taylor, has_no_root, is_monotone
from hankel_exact.numbers.balls import from_fmpq, midpoint, to_fmpq
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.rank_one import cost
from hankel_exact.solvers.rank_one.exact.algebra import stationarity_polynomial
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.solvers.rank_one.subdivision.candidate import MAX_GUESSED_DENOMINATOR, Candidate

_FIRST, _REST = range(3), range(3, ORDER + 1)


class Stationary(Candidate):
    """The only stationary point in an interval of one chart."""

    def __init__(self, quotient: Quotient, is_reversed: bool, root: RealRoot) -> None:
        super().__init__(quotient, is_reversed)
        self._root, self._ends = root, (root.lower, root.upper)

    def ball(self, bits: int) -> acb:
        return acb(self._root.ball(bits))

    @cached_property
    def rational(self) -> Gaussian | None:
        guess = midpoint(self._root.ball(128)).limit_denominator(MAX_GUESSED_DENOMINATOR)
        if self._root.lower == self._root.upper:
            guess = from_fmpq(self._root.lower)
        is_inside = self._root.lower <= to_fmpq(guess) <= self._root.upper
        z = Gaussian(guess)
        return z if is_inside and self.chart.is_short(z) and self.chart.is_stationary(z) else None

    def is_at(self, point: ProjectivePoint, value: arb) -> bool:
        x = point.in_chart(self.is_reversed).real
        return bool(arb(self._ends[0]) <= x <= arb(self._ends[1]))


class _Chart:
    def __init__(self, quotient: Quotient) -> None:
        self.polynomial = squarefree_part(stationarity_polynomial(quotient))
        self.taylor, self.a = Taylor(self.polynomial), Taylor(fmpz_poly(quotient.real))
        self.d = fmpz_poly(quotient.weights)

    def root_in(self, lower: fmpq, upper: fmpq) -> tuple[fmpq, fmpq] | None:
        """Isolate the root in an interval on which the polynomial is monotone, if there is one."""
        first, last = (sign_at_rational(self.polynomial, end) for end in (lower, upper))
        if not first or not last:
            return (upper, upper) if first else (lower, lower)
        # Refinement is relative, so it needs an end other than 0. Cauchy's bound gives one.
        least = fmpq(1, 2 ** (self.polynomial.height_bits() + 1))
        return (lower or least, upper or -least) if first != last else None


class BranchAndBoundInBalls:
    """Branch and bound over z and 1/z in [-1, 1], for a real quotient that is not constant."""

    def __init__(self, quotient: Quotient, budget: Budget) -> None:
        self._quotient, self._budget = quotient, budget
        self._work_left = cost.line_work(quotient, budget)
        self._incumbent = arb(0)
        """φ is proved to reach this."""

    def candidates(self) -> list[Candidate]:
        """Return distinct points that include all global maximisers, or raise `Inconclusive`."""
        if not self._work_left:
            raise Inconclusive("too large for ball arithmetic")
        self._budget.tick()
        self._budget.report("bounding in ball arithmetic")
        charts = _Chart(self._quotient), _Chart(self._quotient.reversed)
        cells = deque((side, fmpq(sign, 2), fmpq(1, 2), 128) for side in (0, 1) for sign in (1, -1))
        found: dict[tuple[int, Fraction, Fraction], arb] = {}
        while cells:
            side, centre, radius, bits = cells.popleft()
            chart = charts[side]
            with working_precision(bits):
                terms = self._terms(chart.taylor, centre, radius, _FIRST, bits)
                size = sum(terms, arb(0))
                if not (size.rel_accuracy_bits() > 16 or size.is_zero()) or centre.height_bits() > bits - 32:
                    cells.append((side, centre, radius, bits * 3 // 2))
                    continue
                if has_no_root(terms) or is_monotone(terms):
                    terms += self._terms(chart.taylor, centre, radius, _REST, bits)
                if has_no_root(terms):
                    continue
            bound = self._upper_bound(chart, centre, radius)
            if bound < self._incumbent:
                continue
            with working_precision(bits):
                is_isolating = len(terms) > ORDER and is_monotone(terms)
            if not is_isolating:
                cells += [(side, centre + sign * radius / 2, radius / 2, bits) for sign in (1, -1)]
            elif (ends := chart.root_in(centre - radius, centre + radius)) is not None:
                lower, upper = map(from_fmpq, ends)
                found[0 if abs(lower) == 1 == abs(upper) else side, lower, upper] = bound
        return [
            Stationary(
                self._quotient, bool(side), RealRoot(charts[side].polynomial, to_fmpq(lower), to_fmpq(upper))
            )
            for (side, lower, upper), bound in found.items()
            if not bound < self._incumbent
        ]

    def _terms(self, taylor: Taylor, centre: fmpq, radius: fmpq, orders: range, bits: int) -> list[arb]:
        self._budget.tick()
        self._work_left -= len(orders) * (taylor.length + 100) * (1 + bits // 512)
        if self._work_left < 0:
            raise Inconclusive("too many cells")
        return taylor.terms(arb(centre), arb(radius), orders)

    def _upper_bound(self, chart: _Chart, centre: fmpq, radius: fmpq) -> arb:
        """Raise the incumbent to φ at the centre, and bound φ on the cell if that might close it."""
        with working_precision(bits := 64):
            terms = self._terms(chart.a, centre, radius, _FIRST, bits)
            value = terms[0] * terms[0] / chart.d(arb(centre**2))
            if value > self._incumbent:
                self._incumbent = value.lower()
            least = chart.d(arb((abs(centre) - radius) ** 2))
            if not sum(terms) * sum(terms) < self._incumbent * least:
                return arb.pos_inf()
            most = sum(terms + self._terms(chart.a, centre, radius, _REST, bits))
            return most * most / least
