"""From a problem of any rank to its result."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from hankel_exact.numbers.decimals import decimal_text
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import Result, SolutionSet, Status
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.core.certificates import assemble
from hankel_exact.solvers.core.finish import finish
from hankel_exact.solvers.core.outcome import Outcome
from hankel_exact.solvers.recurrence import proof
from hankel_exact.solvers.recurrence.covering import Covering
from hankel_exact.solvers.recurrence.exact.fits import ExactFit, exact_fit
from hankel_exact.solvers.recurrence.locating import locate_exact_fit, locate_in_regions
from hankel_exact.solvers.recurrence.means import Means
from hankel_exact.solvers.recurrence.optimum.modes import exact_solution, fitted_solution, spike_solution
from hankel_exact.solvers.recurrence.optimum.newton import Fit, refine
from hankel_exact.solvers.recurrence.optimum.roots import simple_roots
from hankel_exact.solvers.recurrence.optimum.settling import Settled, settle
from hankel_exact.solvers.recurrence.search.descent import descend, starts
from hankel_exact.solvers.recurrence.search.space import Space
from hankel_exact.solvers.recurrence.windows import window_bound

MAX_CORNERS = 10
MAX_FIT_RANK = 32
"""An incomplete result of a higher rank lists a fit of this one."""

LIMIT_AT_ONE = (
    "No fit attains this error: fits come ever nearer as a z tends to 1, where its amplitude and the offset "
    "grow without bound. The limit has a polynomial trend, such as a straight line."
)
LIMIT_AT_END = "No fit attains this error: fits come ever nearer as a z tends to 0 or to infinity."


def solve_exactly(problem: Problem, digits: int, budget: Budget) -> Outcome | None:
    """Return a result only if the means satisfy a recurrence, which proves all that there is to say."""
    means = Means(problem)
    fit = exact_fit(means, budget)
    return _exact_result(means, fit, digits) if fit and fit.is_least_recurrence else None


def solve_recurrence(problem: Problem, digits: int, budget: Budget, patience: float = 1) -> Outcome:
    """`patience` is the share of the usual limit on work that the search may take."""
    budget.report("summing the antidiagonals")
    means = Means(problem)
    exact = exact_fit(means, budget)
    if exact or means.is_free or problem.model.rank > problem.last_power:
        return _exact_result(means, exact, digits)
    with np.errstate(all="ignore"):  # A double that overflows proposes nothing, and passes no test.
        budget.report("seeking a good fit")
        best = _first_fit(means, reporting.target_bits(problem, digits) + 32, budget)
        space = best.space
        if not (space.size <= MAX_CORNERS and space.can_prove and best.upper and means.length > space.order):
            return _incomplete_result(best, None, digits)
        covering = Covering(best, budget)
        covering.run(partial(_describe_gap, means), patience)
        if not covering.is_complete:
            return _incomplete_result(covering.best, covering, digits)
        budget.report("enclosing the optimum")
        return _settled_result(covering, settle(covering.regions, digits, budget), digits)


def _first_fit(means: Means, bits: int, budget: Budget) -> Fit:
    """Gaps and nearly exact data make the first coordinates poor, so a fit may be used to renew them."""
    space = Space(
        means,
        min(means.problem.model.rank, MAX_FIT_RANK, max(means.length - 1 - means.problem.model.offset, 1)),
    )
    points = list(starts(space))
    for is_first in (True, False, False):
        start = min((descend(space, point, budget) for point in points), key=lambda found: found.distance)
        fit = refine(space, start, bits, budget)
        missing = int(space.drift**2 * 2**128 // fit.upper).bit_length() // 2 if fit.upper else 0
        if not (missing or (is_first and means.gaps)) or budget.is_spent:
            break
        space = Space(means, space.rank, space.bits + missing if missing else 0, fit.sequence)
        points = [point for point in (space.point_of(fit.factor), *starts(space)) if point.any()]
    return fit


def _describe_gap(means: Means, lower: Fraction, upper: Fraction) -> str:
    low, high = reporting.error_bounds(means.problem, *means.squared_errors(lower, upper), 6)
    return f"error in [{decimal_text(low, 6, 'down')}, {decimal_text(high, 6, 'up')}]"


def _exact_result(means: Means, fit: ExactFit | None, digits: int) -> Outcome:
    problem, remarks = means.problem, []
    status: Status = "optimal"
    kind: SolutionSet = "continuum" if means.gaps or any(means.skipped) or problem.is_series else "finite"
    if not any(means.real + means.imag):
        status, solutions = "zero", []
        kind = kind if fit is None or means.is_free else fit.solution_set()
    elif fit is not None and fit.is_attained:
        kind, solutions = kind if means.is_free else fit.solution_set(), [exact_solution(fit, digits)]
        if not solutions[0].modes:
            remarks.append(reporting.CONSTANT)
        elif fit.modes_needed < problem.model.rank and not means.is_free:
            remarks.append(f"The rank {fit.modes_needed} already gives this error.")
    elif means.is_free or problem.model.rank > problem.last_power or fit is None:
        fit, solutions = None, [spike_solution(means, digits)]
        remarks.append("Any values qualify at this rank. They are listed one by one, as modes at z = 0.")
    else:
        status, kind = ("unattained", "finite") if fit.is_least_recurrence else ("incomplete", "unresolved")
        solutions = []
        remarks += [LIMIT_AT_ONE if fit.repeats_offset else LIMIT_AT_END] * fit.is_least_recurrence
    return Outcome(
        status=status,
        solution_set=kind,
        loss=means.squared_errors(Fraction(0), Fraction(0)),
        solutions=solutions,
        notes=remarks,
        certificate=partial(proof.exact_certificate, means, fit, digits),
        locate=partial(locate_exact_fit, fit, digits),
    )


def _settled_result(covering: Covering, settled: Settled, digits: int) -> Outcome:
    means, squares, solutions, remarks = covering.space.means, settled.bounds, settled.solutions, []
    claim = proof.claim_of(means, *squares, digits)
    is_attained = [not leader.is_unattained for leader in settled.leaders]
    status: Status = "optimal" if any(is_attained) else "unattained"
    if solutions is None or not (settled.are_all_optimal or len(set(is_attained)) == 1):
        status, solutions = "incomplete", _fit_found(covering.best, digits)
        remarks.append(
            "The error is proved to all digits, but not the modes: two z may be equal, or one may be 0."
        )
    elif status == "unattained":
        remarks.append(
            LIMIT_AT_END if any(means.skipped) and not means.problem.model.offset else LIMIT_AT_ONE
        )
    if settled.are_all_optimal and (exact := settled.leaders[0].exact_square) is not None:
        squares = exact, exact
    return Outcome(
        status=status,
        solution_set="finite" if settled.are_all_optimal and status != "incomplete" else "unresolved",
        loss=means.squared_errors(*squares),
        solutions=solutions,
        notes=remarks,
        certificate=partial(proof.cone_certificate, covering, settled.regions, claim, digits),
        locate=partial(locate_in_regions, covering, settled.regions, digits),
    )


def _incomplete_result(best: Fit, covering: Covering | None, digits: int) -> Outcome:
    means = best.space.means
    by_windows, window_proof = window_bound(means, best.upper)
    lower = max(by_windows, covering.lower() if covering else Fraction(0))
    claim = proof.claim_of(means, lower, best.upper, digits)

    def certificate() -> dict[str, Any]:
        if covering is not None and lower > by_windows:
            return proof.cone_certificate(covering, covering.regions, claim, digits)
        return assemble(means.problem, claim, proof.witness_data(best, digits), window_proof)

    is_crowded = means.lone_gaps(best.space.order) != means.gaps
    return Outcome(
        status="incomplete",
        loss=means.squared_errors(lower, best.upper),
        solutions=_fit_found(best, digits),
        notes=["Missing samples lie too close together for the proof to close."] * is_crowded,
        certificate=certificate,
    )


def _fit_found(fit: Fit, digits: int) -> list[Solution]:
    """Its recurrence is exact, so its modes have all their digits, though it may not be the best."""
    means = fit.space.means
    for bits in (fit.precision, 4 * fit.precision):
        with working_precision(bits):
            roots = simple_roots(fit.factor)
            if roots is None or any(root.is_at_end and means.skipped[root.ball is None] for root in roots):
                continue
            if solution := fitted_solution(means, roots, digits, is_last_try=True):
                return [solution]
    return []


def solve_cones(problem: Problem, digits: int, budget: Budget) -> Result:
    return finish(problem, solve_recurrence(problem, digits, budget), digits, budget)
