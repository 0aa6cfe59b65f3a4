"""From the maximum of a quotient to a result."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce

from flint import acb, arb

from hankel_exact.numbers.algebra.algebraic import Algebraic, doubling
from hankel_exact.numbers.balls import bounds, is_accurate, power, squared_modulus
from hankel_exact.numbers.enclosure import Infinity
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.result import Status
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.core.outcome import Data, Outcome
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.rank_one.cost import require_affordable_value
from hankel_exact.solvers.rank_one.maximum import Maximum, value_ball
from hankel_exact.solvers.rank_one.proof import certificate
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.solvers.rank_one.search import QuotientSearch

NOT_PROVED = (
    "Not proved: neither subdivision nor exact algebra ended within its limit, as happens where the error is "
    "nearly flat in z. A longer time limit allows more of both."
)
UNLOCATED = {
    "zero": "the best fit is zero, which has any z",
    "incomplete": "the result is incomplete",
    "continuum": "the optimal z form a continuum",
}


def solve_rank_one(
    problem: Problem, digits: int, budget: Budget, locate: Callable[[Budget], Data]
) -> Outcome:
    """`locate` is another rule's, as those of this solver prove no location."""
    budget.report("summing the antidiagonals")
    data, target = Reduction(problem), reporting.target_bits(problem, digits)
    quotient = Quotient.of(data)
    status: Status
    if quotient.support:
        maximum = QuotientSearch(quotient, target, budget).maximum()
        # At 0 or ∞ a matrix has a single entry, and with no weight there its amplitude would be unbounded.
        attained = [p for p in maximum.points if not (p.is_at_end and p.chart(quotient.skipped))]
        status = "optimal" if attained else "unattained"
        if maximum.bound is not None:
            status, attained = "incomplete", attained[:1]
            maximum = replace(maximum, points=attained)
    else:
        maximum = Maximum(points=[], solution_set="finite", rational_value=Fraction(0))
        status, attained = "zero", []
    budget.report("enclosing the optimum")
    loss, bits = _loss(data, quotient, maximum, target)
    return Outcome(
        status=status,
        solution_set=maximum.solution_set,
        loss=loss,
        exact_loss=lambda: maximum.exact_value().affine(
            Fraction(-1, data.scale), Fraction(data.total, data.scale)
        ),
        solutions=[_solution(problem, quotient, point, digits) for point in attained],
        notes=[NOT_PROVED] * (status == "incomplete"),
        certificate=partial(certificate, data, quotient, maximum, loss, digits, bits),
        locate=UNLOCATED.get(status) or UNLOCATED.get(maximum.solution_set) or locate,
    )


def _loss(
    data: Reduction, quotient: Quotient, maximum: Maximum, target: int
) -> tuple[tuple[Fraction, Fraction], int]:
    """Return bounds on the squared error, and the precision that they took."""
    bits = target + 48
    if maximum.rational_value is not None:
        lower = upper = (data.total - maximum.rational_value) / data.scale
    else:
        points = maximum.points if maximum.solution_set == "unresolved" else maximum.points[:1]
        for bits in doubling(target + 48):
            with working_precision(bits):
                value = reduce(arb.max, (value_ball(quotient, point, bits) for point in points))
                if is_accurate(loss := (data.total - value) / data.scale, target):
                    break
        lower, upper = bounds(loss)
    if maximum.bound is not None:
        lower = max(data.total - maximum.bound, Fraction(0)) / data.scale
    return (lower, upper), bits


def _solution(problem: Problem, quotient: Quotient, point: ProjectivePoint, digits: int) -> Solution:
    chart, skipped = quotient.chart(point), point.chart(quotient.skipped)
    target, denominator = reporting.target_bits(problem, digits), problem.entries.denominator
    for bits in doubling(target + 48):
        with working_precision(bits):
            z = point.ball(bits)
            a, d = chart.parts(z)
            amplitude = a.conjugate() / (d * power(z, skipped) * denominator)
            c = amplitude * reporting.squared_lengths(problem.shape, squared_modulus(z)).sqrt()
            if all(is_accurate(ball, target) for ball in (z, amplitude, c)):
                break
    if point.rational is not None:
        z = point.rational
        if chart.is_short(z) and sum(quotient.skipped) * (z.height() - 1) < 10_000:
            exact_a, exact_d = chart.exact_parts(z)
            amplitude = exact_a.conjugate() / (Gaussian(exact_d * denominator) * z**skipped)
            length = reporting.rational_length(problem.shape, z)
            c = c if length is None else amplitude * Gaussian(length)

    def amplitude_part(part: int, x: acb, y: acb) -> tuple[acb, acb]:
        a, conjugate, d = chart.conjugate_pair(x, y)
        first, second = conjugate * power(x - acb(0, 1) * y, skipped), a * power(x + acb(0, 1) * y, skipped)
        numerator = (first - second) * acb(0, -1) if part else first + second
        return numerator, 2 * denominator * d * power(x * x + y * y, skipped)

    def squared_c_part(part: int, x: acb, y: acb) -> tuple[acb, acb]:
        top, bottom = amplitude_part(part, x, y)
        return top * top * reporting.squared_lengths(problem.shape, x * x + y * y), bottom * bottom

    def exact_amplitude(part: int) -> Algebraic:
        require_affordable_value(chart, point.exact(), 2 * problem.last_power)
        return point.exact().value(partial(amplitude_part, part), 2 * problem.last_power)

    def exact_c(part: int) -> Algebraic:
        require_affordable_value(chart, point.exact(), 8 * problem.last_power)
        sign = exact_amplitude(part).sign()
        size = point.exact().value(partial(squared_c_part, part), 4 * problem.last_power).square_root()
        return size.affine(Fraction(sign or 1))

    return Solution(
        Infinity()
        if point.is_infinite
        else reporting.number(z, problem, digits, lambda part: point.exact().y if part else point.exact().x),
        reporting.number(c, problem, digits, exact_c),
        reporting.number(amplitude, problem, digits, exact_amplitude),
    )
