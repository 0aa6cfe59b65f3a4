"""From a problem of any rank to its outcome."""

from __future__ import annotations

from fractions import Fraction
from functools import partial

import numpy as np

from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.result import SolutionSet, Status
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.certificates import assemble, claim_of
from hankel_exact.solvers.core.outcome import Data, Outcome
from hankel_exact.solvers.recurrence import notes, proof
from hankel_exact.solvers.recurrence.covering import Covering
from hankel_exact.solvers.recurrence.exact.fits import ExactFit, exact_fit
from hankel_exact.solvers.recurrence.locating import locate_exact_fit, locate_in_regions
from hankel_exact.solvers.recurrence.optimum.minima import distance_bounds, optimum_in, sharpened
from hankel_exact.solvers.recurrence.optimum.modes import exact_solution, fitted_solution, spike_solution
from hankel_exact.solvers.recurrence.optimum.newton import Fit, refine
from hankel_exact.solvers.recurrence.optimum.roots import simple_roots
from hankel_exact.solvers.recurrence.search.descent import descend, restart, starts
from hankel_exact.solvers.recurrence.search.space import Space
from hankel_exact.solvers.recurrence.windows import NO_BOUND, window_bound

TRIES = 4
"""Each doubles the precision."""
MAX_FIT_RANK = 32
"""An incomplete result of a higher rank lists a fit of this one."""
LAST_STEPS = 5
"""The time that is kept for the modes and the certificate, in units of `Space.pace`."""


def solve_exactly(problem: Problem, digits: int, budget: Budget) -> Outcome | None:
    """Return an outcome only if the means satisfy a recurrence, which proves all that there is to say."""
    data = Reduction(problem)
    fit = exact_fit(data, budget)
    return _exact_outcome(data, fit, digits) if fit and fit.is_least_recurrence else None


def solve_recurrence(problem: Problem, digits: int, budget: Budget, patience: float = 1) -> Outcome:
    """`patience` is the fraction of the usual limit on work that the search may take."""
    budget.report("summing the antidiagonals")
    data, budget = Reduction(problem), budget.share(1)  # Loading SciPy must not use up the grace.
    exact = exact_fit(data, budget)
    if exact or data.is_free or problem.model.rank > problem.last_power:
        return _exact_outcome(data, exact, digits)
    with np.errstate(all="ignore"):  # A double that overflows proposes nothing, and passes no test.
        budget.report("seeking a good fit")
        try:
            best = _first_fit(data, reporting.target_bits(problem, digits) + 32, budget)
        except Inconclusive:
            return _outcome_without_fit(data, digits)
        space, search = best.space, budget.leaving(LAST_STEPS * best.space.pace)
        if obstacle := notes.on_obstacle(space):
            return _incomplete_outcome(_improved(best, search), None, obstacle, digits, budget)
        try:
            covering = Covering(best, search, patience)
        except Inconclusive:
            return _incomplete_outcome(best, None, notes.OUT_OF_TIME, digits, budget)
        covering.run()
        if not covering.is_complete:
            cause = notes.on_open_covering(covering, search.is_spent)
            return _incomplete_outcome(covering.best, covering, cause, digits, budget)
        covering = covering.without_forms()
        budget.report("enclosing the optimum")
        return _certified_outcome(covering, digits, search)


def _first_fit(data: Reduction, bits: int, budget: Budget) -> Fit:
    """Gaps and nearly exact data make the first coordinates poor, so a fit may be used to renew them."""
    rank = min(data.model.rank, MAX_FIT_RANK, max(data.length - 1 - data.model.offset, 1))
    space = Space(data, rank, budget.with_grace().share(0.25))
    budget = budget.leaving(LAST_STEPS * space.pace)
    budget.with_grace().tick()
    points = list(starts(space))
    for is_first in (True, False, False):
        descent = budget.with_grace().share(0.6)
        start = min((descend(space, point, descent) for point in points), key=lambda found: found.distance)
        fit = refine(space, start, bits, budget)
        missing = int(space.drift**2 * 2**128 // fit.upper).bit_length() // 2 if fit.upper else 0
        if not (missing or (is_first and data.gaps)) or budget.leaving(3 * space.pace).is_spent:
            break
        space = Space(data, rank, Budget(), space.bits + missing if missing else 0, fit.sequence)
        points = [point for point in (space.point_of(fit.characteristic), *starts(space)) if point.any()]
    return fit


def _improved(fit: Fit, budget: Budget) -> Fit:
    if budget.is_spent:
        return fit
    found = restart(fit.space, fit.point, budget.share(0.7))
    return min(fit, refine(fit.space, found, fit.bits, budget), key=lambda one: one.upper)


def _exact_outcome(data: Reduction, fit: ExactFit | None, digits: int) -> Outcome:
    problem, said = data.problem, []
    status: Status = "optimal"
    kind: SolutionSet = "continuum" if data.gaps or any(data.skipped) or problem.is_series else "finite"
    if not any(data.real + data.imag):
        status, solutions = "zero", []
        kind = kind if fit is None or data.is_free else fit.solution_set()
    elif fit is not None and fit.is_attained:
        kind, solutions = kind if data.is_free else fit.solution_set(), [exact_solution(fit, digits)]
        if not solutions[0].modes:
            said.append(reporting.CONSTANT)
        elif fit.modes_needed < problem.model.rank and not data.is_free:
            said.append(f"The rank {fit.modes_needed} already gives this error.")
    elif data.is_free or problem.model.rank > problem.last_power or fit is None:
        fit, solutions = None, [spike_solution(data, digits)]
        said.append(notes.ANY_VALUES)
    else:
        status, kind = ("unattained", "finite") if fit.is_least_recurrence else ("incomplete", "unresolved")
        solutions = []
        said.append(notes.on_limits(fit.limits) if fit.is_least_recurrence else notes.NOT_KNOWN_IF_ATTAINED)
    return Outcome(
        status=status,
        solution_set=kind,
        loss=data.loss(Fraction(0), Fraction(0)),
        solutions=solutions,
        notes=said,
        certificate=partial(proof.exact_certificate, data, fit, digits),
        locate=partial(locate_exact_fit, fit, digits),
    )


def _certified_outcome(covering: Covering, digits: int, budget: Budget) -> Outcome:
    """The covering is complete. Ties and modes may need more precision."""
    data, regions, said = covering.space.data, covering.regions, []
    for tried, bits in enumerate(budget.precisions(covering.best.bits, TRIES)):
        try:
            regions = sharpened(regions, bits, budget)
        except Inconclusive:
            break
        optimum = optimum_in(regions)
        found = [m.solution(digits, is_last_try=tried >= 2) for m in optimum.points if not m.limits]
        solutions = [solution for solution in found if solution is not None]
        if optimum.solution_set == "finite" and len(solutions) == len(found):
            break
    status: Status = "optimal" if found else "unattained"
    is_undecided = optimum.solution_set != "finite" and 0 < len(found) < len(optimum.points)
    if is_undecided or len(solutions) < len(found):
        status, solutions = "incomplete", _fit_found(covering.best, digits, budget)
        said.append(notes.MODES_NOT_PROVED)
    elif status == "unattained":
        said.append(notes.on_limits({limit for minimum in optimum.points for limit in minimum.limits}))
    loss, exact = data.loss(*distance_bounds(regions)), optimum.rational_value
    return Outcome(
        status=status,
        solution_set="unresolved" if status == "incomplete" else optimum.solution_set,
        loss=loss if exact is None else data.loss(exact, exact),
        solutions=solutions,
        notes=said,
        certificate=partial(
            proof.cone_certificate, covering, regions, claim_of(data.problem, loss, digits), digits
        ),
        locate=partial(locate_in_regions, covering, regions, digits),
    )


def _incomplete_outcome(
    best: Fit, covering: Covering | None, cause: str, digits: int, budget: Budget
) -> Outcome:
    data, by_cells = best.space.data, covering.lower() if covering else Fraction(0)
    solutions = _fit_found(best, digits, budget)
    is_late = budget.with_grace().leaving(2 * best.space.pace).is_spent
    by_windows, lower_proof = NO_BOUND if is_late else window_bound(data, best.upper)
    loss = data.loss(max(by_windows, by_cells), best.upper)
    claim = claim_of(data.problem, loss, digits)

    def certificate() -> Data:
        is_trivial = claim.lower**2 * data.scale <= data.hankel_distance
        if covering is not None and by_cells > by_windows and not is_trivial:
            return proof.cone_certificate(covering, covering.regions, claim, digits)
        return assemble(
            data.problem,
            claim,
            proof.witness_data(best, digits),
            dict(NO_BOUND[1] if is_trivial else lower_proof),
        )

    return Outcome(
        status="incomplete", loss=loss, solutions=solutions, notes=[cause], certificate=certificate
    )


def _outcome_without_fit(data: Reduction, digits: int) -> Outcome:
    loss = Fraction(0), Fraction(data.total, data.scale)
    witness = {"recurrence": ["1", "0"][: data.parts], "sequence": ["0"] * (data.parts * data.length)}
    certificate = partial(
        assemble, data.problem, claim_of(data.problem, loss, digits), witness, {"method": "means"}
    )
    return Outcome(status="incomplete", loss=loss, notes=[notes.NO_TIME], certificate=certificate)


def _fit_found(fit: Fit, digits: int, budget: Budget) -> list[Solution]:
    """Its recurrence is exact, so its modes have all their digits, though it may not be the best."""
    data = fit.space.data
    for bits in budget.with_grace().precisions(
        2 * fit.bits, 2 + (2 * fit.precision // fit.bits).bit_length()
    ):
        with working_precision(bits):
            roots = simple_roots(fit.characteristic)
            if roots is None or any(root.is_at_end and root.chart(data.skipped) for root in roots):
                continue
            if solution := fitted_solution(data, roots, digits, is_last_try=True):
                return [solution]
    return []
