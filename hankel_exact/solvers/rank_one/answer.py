"""From the maximum of a quotient to a result."""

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
from hankel_exact.results.result import Status
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.core.outcome import Outcome
from hankel_exact.solvers.rank_one.cost import require_affordable_value
from hankel_exact.solvers.rank_one.maximum import INFINITY, Maximum, Method, Place, chart_of, value_ball
from hankel_exact.solvers.rank_one.proof import certificate
from hankel_exact.solvers.rank_one.reduction import Reduction, reduce_problem
from hankel_exact.solvers.rank_one.search import Search


def solve_rank_one(problem: Problem, digits: int, budget: Budget) -> Outcome:
    budget.report("summing the antidiagonals")
    reduction, target = reduce_problem(problem), reporting.target_bits(problem, digits)
    status: Status
    if reduction.quotient.support:
        maximum = Search(reduction.quotient, target, budget).maximum()
        attained = [place for place in maximum.places if _is_attained(reduction, place)]
        status = "optimal" if attained else "unattained"
        if maximum.ceiling is not None:
            status, attained = "incomplete", attained[:1]
            maximum = replace(maximum, places=attained)
    else:
        method: Method = "majorant" if problem.field == "complex" else "line"
        maximum = Maximum([], "finite", method, partial(Algebraic.rational, Fraction(0)), Fraction(0))
        status, attained = "zero", []

    def squared_error() -> Algebraic:
        return maximum.exact_value().affine(
            Fraction(-1, reduction.scale), Fraction(reduction.total, reduction.scale)
        )

    budget.report("enclosing the optimum")
    loss, bits = _loss(reduction, maximum, target)
    causes = {"zero": "the best fit is zero, which has any z", "incomplete": "the result is incomplete"}
    return Outcome(
        status=status,
        solution_set=maximum.solution_set,
        loss=loss,
        exact_loss=squared_error,
        solutions=[_solution(problem, reduction, place, digits) for place in attained],
        certificate=partial(certificate, problem, reduction, maximum, loss, digits, bits),
        locate=causes.get(status, "the optimal z form a continuum" * (maximum.solution_set == "continuum")),
    )


def _is_attained(reduction: Reduction, place: Place) -> bool:
    """At 0 or ∞ a matrix has a single entry, and with no weight there its amplitude would be unbounded."""
    return place.rational is None or bool(place.rational) or not reduction.skipped[place is INFINITY]


def _loss(reduction: Reduction, maximum: Maximum, target: int) -> tuple[tuple[Fraction, Fraction], int]:
    """Return bounds on the squared error, and the precision that they took."""
    bits = target + 48
    if maximum.rational_value is not None:
        lower = upper = (reduction.total - maximum.rational_value) / reduction.scale
    else:
        places = maximum.places if maximum.solution_set == "unresolved" else maximum.places[:1]
        for bits in doubling(target + 48):
            with working_precision(bits):
                value = reduce(arb.max, (value_ball(reduction.quotient, place, bits) for place in places))
                if is_accurate(loss := (reduction.total - value) / reduction.scale, target):
                    break
        lower, upper = bounds(loss)
    if maximum.ceiling is not None:
        lower = max(reduction.total - maximum.ceiling, Fraction(0)) / reduction.scale
    return (lower, upper), bits


def _solution(problem: Problem, reduction: Reduction, place: Place, digits: int) -> Solution:
    chart, skipped = chart_of(reduction.quotient, place), reduction.skipped[place is INFINITY]
    target, denominator = reporting.target_bits(problem, digits), problem.entries.denominator
    for bits in doubling(target + 48):
        with working_precision(bits):
            z = place.ball(bits)
            a, d = chart.parts(z)
            amplitude = a.conjugate() / (d * power(z, skipped) * denominator)
            c = amplitude * reporting.squared_lengths(problem.shape, squared_modulus(z)).sqrt()
            if all(is_accurate(ball, target) for ball in (z, amplitude, c)):
                break
    if place.rational is not None:
        z = place.rational
        if chart.is_short(z) and sum(reduction.skipped) * (z.height() - 1) < 10_000:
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
        require_affordable_value(chart, place.exact(), 2 * problem.last_power)
        return place.exact().value(partial(amplitude_part, part), 2 * problem.last_power)

    def exact_c(part: int) -> Algebraic:
        require_affordable_value(chart, place.exact(), 8 * problem.last_power)
        sign = exact_amplitude(part).sign()
        size = place.exact().value(partial(squared_c_part, part), 4 * problem.last_power).square_root()
        return size.affine(Fraction(sign or 1))

    return Solution(
        Infinity()
        if place is INFINITY
        else reporting.number(z, problem, digits, lambda part: place.exact().y if part else place.exact().x),
        reporting.number(c, problem, digits, exact_c),
        reporting.number(amplitude, problem, digits, exact_amplitude),
    )
