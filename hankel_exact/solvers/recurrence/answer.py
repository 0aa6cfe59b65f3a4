"""From a problem of any rank to its outcome."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from hankel_exact.numbers.decimals import decimal_text
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.result import Result, SolutionSet, Status
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.certificates import assemble, claim_of
from hankel_exact.solvers.core.finish import finish
from hankel_exact.solvers.core.outcome import Outcome
from hankel_exact.solvers.recurrence import proof
from hankel_exact.solvers.recurrence.covering import Covering
from hankel_exact.solvers.recurrence.exact.fits import ExactFit, exact_fit
from hankel_exact.solvers.recurrence.locating import locate_exact_fit, locate_in_regions
from hankel_exact.solvers.recurrence.optimum.minima import distance_bounds, optimum_in, sharpened
from hankel_exact.solvers.recurrence.optimum.modes import exact_solution, fitted_solution, spike_solution
from hankel_exact.solvers.recurrence.optimum.newton import Fit, refine
from hankel_exact.solvers.recurrence.optimum.roots import simple_roots
from hankel_exact.solvers.recurrence.search.descent import descend, starts
from hankel_exact.solvers.recurrence.search.space import Space
from hankel_exact.solvers.recurrence.windows import window_bound

TRIES = 4
"""Each doubles the precision."""
MAX_CORNERS = 10
MAX_FIT_RANK = 32
"""An incomplete result of a higher rank lists a fit of this one."""

LIMIT_AT_ONE = (
    "No fit attains this error: fits come ever nearer as a z tends to 1, where its amplitude and the offset "
    "grow without bound. The limit has a polynomial trend, such as a straight line."
)
LIMIT_AT_END = "No fit attains this error: fits come ever nearer as a z tends to 0 or to infinity."


def solve_exactly(problem: Problem, digits: int, budget: Budget) -> Outcome | None:
    """Return an outcome only if the means satisfy a recurrence, which proves all that there is to say."""
    data = Reduction(problem)
    fit = exact_fit(data, budget)
    return _exact_outcome(data, fit, digits) if fit and fit.is_least_recurrence else None


def solve_recurrence(problem: Problem, digits: int, budget: Budget, patience: float = 1) -> Outcome:
    """`patience` is the fraction of the usual limit on work that the search may take."""
    budget.report("summing the antidiagonals")
    data = Reduction(problem)
    exact = exact_fit(data, budget)
    if exact or data.is_free or problem.model.rank > problem.last_power:
        return _exact_outcome(data, exact, digits)
    with np.errstate(all="ignore"):  # A double that overflows proposes nothing, and passes no test.
        budget.report("seeking a good fit")
        best = _first_fit(data, reporting.target_bits(problem, digits) + 32, budget)
        space = best.space
        if not (space.size <= MAX_CORNERS and space.can_prove and best.upper and data.length > space.order):
            return _incomplete_outcome(best, None, digits)
        covering = Covering(best, budget)
        covering.run(partial(_describe_gap, data), patience)
        if not covering.is_complete:
            return _incomplete_outcome(covering.best, covering, digits)
        budget.report("enclosing the optimum")
        return _certified_outcome(covering, digits, budget)


def _first_fit(data: Reduction, bits: int, budget: Budget) -> Fit:
    """Gaps and nearly exact data make the first coordinates poor, so a fit may be used to renew them."""
    space = Space(
        data,
        min(data.model.rank, MAX_FIT_RANK, max(data.length - 1 - data.model.offset, 1)),
    )
    points = list(starts(space))
    for is_first in (True, False, False):
        start = min((descend(space, point, budget) for point in points), key=lambda found: found.distance)
        fit = refine(space, start, bits, budget)
        missing = int(space.drift**2 * 2**128 // fit.upper).bit_length() // 2 if fit.upper else 0
        if not (missing or (is_first and data.gaps)) or budget.is_spent:
            break
        space = Space(data, space.rank, space.bits + missing if missing else 0, fit.sequence)
        points = [point for point in (space.point_of(fit.characteristic), *starts(space)) if point.any()]
    return fit


def _describe_gap(data: Reduction, lower: Fraction, upper: Fraction) -> str:
    low, high = reporting.error_bounds(data.problem, *data.loss(lower, upper), 6)
    return f"error in [{decimal_text(low, 6, 'down')}, {decimal_text(high, 6, 'up')}]"


def _exact_outcome(data: Reduction, fit: ExactFit | None, digits: int) -> Outcome:
    problem, notes = data.problem, []
    status: Status = "optimal"
    kind: SolutionSet = "continuum" if data.gaps or any(data.skipped) or problem.is_series else "finite"
    if not any(data.real + data.imag):
        status, solutions = "zero", []
        kind = kind if fit is None or data.is_free else fit.solution_set()
    elif fit is not None and fit.is_attained:
        kind, solutions = kind if data.is_free else fit.solution_set(), [exact_solution(fit, digits)]
        if not solutions[0].modes:
            notes.append(reporting.CONSTANT)
        elif fit.modes_needed < problem.model.rank and not data.is_free:
            notes.append(f"The rank {fit.modes_needed} already gives this error.")
    elif data.is_free or problem.model.rank > problem.last_power or fit is None:
        fit, solutions = None, [spike_solution(data, digits)]
        notes.append("Any values qualify at this rank. They are listed one by one, as modes at z = 0.")
    else:
        status, kind = ("unattained", "finite") if fit.is_least_recurrence else ("incomplete", "unresolved")
        solutions = []
        notes += [LIMIT_AT_ONE if fit.repeats_offset else LIMIT_AT_END] * fit.is_least_recurrence
    return Outcome(
        status=status,
        solution_set=kind,
        loss=data.loss(Fraction(0), Fraction(0)),
        solutions=solutions,
        notes=notes,
        certificate=partial(proof.exact_certificate, data, fit, digits),
        locate=partial(locate_exact_fit, fit, digits),
    )


def _certified_outcome(covering: Covering, digits: int, budget: Budget) -> Outcome:
    """The covering is complete. Ties and modes may need more precision."""
    data, regions, notes = covering.space.data, covering.regions, []
    for tried, bits in enumerate(budget.precisions(covering.best.bits, TRIES)):
        try:
            regions = sharpened(regions, bits, budget)
        except Inconclusive:
            break
        optimum = optimum_in(regions)
        found = [m.solution(digits, is_last_try=tried >= 2) for m in optimum.points if not m.is_unattained]
        solutions = [solution for solution in found if solution is not None]
        if optimum.solution_set == "finite" and len(solutions) == len(found):
            break
    status: Status = "optimal" if found else "unattained"
    is_undecided = optimum.solution_set != "finite" and 0 < len(found) < len(optimum.points)
    if is_undecided or len(solutions) < len(found):
        status, solutions = "incomplete", _fit_found(covering.best, digits)
        notes.append(
            "The error is proved to all digits, but not the modes: two z may be equal, or one may be 0."
        )
    elif status == "unattained":
        notes.append(LIMIT_AT_END if any(data.skipped) and not data.model.offset else LIMIT_AT_ONE)
    loss, exact = data.loss(*distance_bounds(regions)), optimum.rational_value
    return Outcome(
        status=status,
        solution_set="unresolved" if status == "incomplete" else optimum.solution_set,
        loss=loss if exact is None else data.loss(exact, exact),
        solutions=solutions,
        notes=notes,
        certificate=partial(
            proof.cone_certificate, covering, regions, claim_of(data.problem, loss, digits), digits
        ),
        locate=partial(locate_in_regions, covering, regions, digits),
    )


def _incomplete_outcome(best: Fit, covering: Covering | None, digits: int) -> Outcome:
    data = best.space.data
    by_windows, window_proof = window_bound(data, best.upper)
    lower = max(by_windows, covering.lower() if covering else Fraction(0))
    claim = claim_of(data.problem, data.loss(lower, best.upper), digits)

    def certificate() -> dict[str, Any]:
        if covering is not None and lower > by_windows:
            return proof.cone_certificate(covering, covering.regions, claim, digits)
        return assemble(data.problem, claim, proof.witness_data(best, digits), window_proof)

    is_crowded = data.lone_gaps(best.space.order) != data.gaps
    return Outcome(
        status="incomplete",
        loss=data.loss(lower, best.upper),
        solutions=_fit_found(best, digits),
        notes=["Missing samples lie too close together for the proof to close."] * is_crowded,
        certificate=certificate,
    )


def _fit_found(fit: Fit, digits: int) -> list[Solution]:
    """Its recurrence is exact, so its modes have all their digits, though it may not be the best."""
    data = fit.space.data
    for bits in (fit.precision, 4 * fit.precision):
        with working_precision(bits):
            roots = simple_roots(fit.characteristic)
            if roots is None or any(root.is_at_end and root.chart(data.skipped) for root in roots):
                continue
            if solution := fitted_solution(data, roots, digits, is_last_try=True):
                return [solution]
    return []


def solve_cones(problem: Problem, digits: int, budget: Budget) -> Result:
    return finish(problem, solve_recurrence(problem, digits, budget), digits, budget)
