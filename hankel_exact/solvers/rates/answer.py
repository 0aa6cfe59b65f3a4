"""From a problem with one real mode to its outcome."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import permutations

from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.outcome import Data, Optimum, Outcome
from hankel_exact.solvers.rates import proof, solutions
from hankel_exact.solvers.rates.covering import RateSearch
from hankel_exact.solvers.rates.expansions import limit
from hankel_exact.solvers.rates.maxima import LocalMaximum
from hankel_exact.solvers.rates.samples import Samples

TRIES = 4
"""Each doubles the precision."""
SHORTFALLS = (Fraction(1, 10**12), Fraction(1, 10**4), Fraction(1, 10))
"""Fractions of the squared distance, by which the lower bound of an incomplete result may fall short."""


@dataclass(frozen=True, kw_only=True)
class Maximum(Optimum[LocalMaximum]):
    """An optimum may also be the limit at the first (False) or last (True) time, which `ends` lists."""

    ends: list[bool]
    branches: proof.Branches
    values: tuple[Fraction, Fraction]
    """Bounds on the greatest φ, as the cells prove them."""


def _maximum(search: RateSearch) -> Maximum:
    """Ties are proved by exact values, or by reversal of time."""
    samples, branches = search.samples, search.cover()
    points = [local for local in search.maxima if local.upper >= search.incumbent]
    limits = {end: value for end in (False, True) if (value := limit(samples, end)) >= search.incumbent}
    exact, *others = {*limits.values(), *(local.exact for local in points)}
    if None in (exact, *others):
        is_tie = not limits and all(
            samples.is_reversible
            and other.holds(
                local.cell.sign, -local.cell.centre - local.accuracy, -local.cell.centre + local.accuracy
            )
            for local, other in permutations(points, 2)
        )
    else:
        is_tie = not others
    return Maximum(
        points=points,
        solution_set="finite" if is_tie else "unresolved",
        rational_value=None if others else exact,
        ends=list(limits),
        branches=branches,
        values=(search.incumbent, max([*limits.values(), *(local.upper for local in points)])),
    )


def solve_rates(problem: Problem, digits: int, budget: Budget) -> Outcome:
    budget.report("summing the samples")
    samples = Samples(problem)
    if samples.is_degenerate:
        return _degenerate_outcome(samples, digits)
    budget.report("covering the rates")
    outcome = None
    for tried, bits in enumerate(budget.precisions(reporting.target_bits(problem, digits) + 16, TRIES)):
        search = RateSearch(samples, bits, budget)
        try:
            outcome = _certified_outcome(search, _maximum(search), digits, is_last_try=tried >= 2)
        except Inconclusive as cause:
            return _incomplete_outcome(search, digits, str(cause))
        if outcome is not None and outcome.solution_set == "finite":
            break
    return outcome or _incomplete_outcome(search, digits, "the optimum is not enclosed to all digits")


def _degenerate_outcome(samples: Samples, digits: int) -> Outcome:
    values, found, notes = (samples.value_of_means, samples.value_of_means), [], []
    is_short = len(samples.times) < 2 + samples.has_offset
    if any(samples.centred):
        found = [solutions.any_solution(samples, digits)]
        notes.append("There are too few distinct times to fix a rate: every rate fits as well.")
    elif samples.total_sum:
        found, notes = [solutions.constant_solution(samples, digits)], [reporting.CONSTANT]
    return Outcome(
        status="optimal" if found else "zero",
        solution_set="continuum" if is_short and (any(samples.centred) or samples.has_offset) else "finite",
        loss=samples.loss(*values),
        solutions=found,
        notes=notes,
        certificate=partial(proof.certificate, samples, None, {}, values, digits),
        locate="every rate fits as well",
    )


def _certified_outcome(
    search: RateSearch, maximum: Maximum, digits: int, is_last_try: bool
) -> Outcome | None:
    """Return None if the search needs more precision."""
    samples, problem, found, limits = search.samples, search.samples.problem, [], []
    for local in maximum.points:
        if (
            local.ratio == 1
            and samples.has_offset
            and samples.view(False, local.cell.sign).is_constant_at_zero
        ):
            limits.append(0.0)
        else:
            found += [
                solutions.solution_at(samples, local, sign, digits, is_last_try)
                for sign in search.signs_of(local)
            ]
    for is_last in maximum.ends:
        if problem.times is None and samples.view(is_last, 1).start == problem.last_power * is_last:
            found.append(solutions.end_solution(samples, is_last, digits))
        else:
            limits.append(math.inf if is_last else -math.inf)
    lower, upper = maximum.values if maximum.rational_value is None else (maximum.rational_value,) * 2
    is_sharp = (upper - lower) * 2 ** reporting.target_bits(problem, digits) <= samples.total - lower
    attained = [solution for solution in found if solution is not None]
    if not is_sharp or len(attained) < len(found) or (found and limits and maximum.solution_set != "finite"):
        return None
    notes = [reporting.UNATTAINED.format(reporting.limit_in_words(rate)) for rate in limits]
    return Outcome(
        status="optimal" if found else "unattained",
        solution_set=maximum.solution_set,
        loss=samples.loss(lower, upper),
        solutions=attained,
        notes=[] if found else notes,
        certificate=partial(proof.certificate, samples, search, maximum.branches, maximum.values, digits),
        locate=partial(locate, samples, digits),
    )


def locate(samples: Samples, digits: int, budget: Budget) -> Data:
    """The error is flat at its minimum, so the claim takes twice the digits of the rate."""
    if samples.is_degenerate:
        raise Inconclusive("every rate fits as well")
    search = RateSearch(samples, reporting.target_bits(samples.problem, digits) + 128, budget)
    maximum = _maximum(search)
    located = [
        proof.location_about(samples, local, sign, digits)
        for local in maximum.points
        for sign in search.signs_of(local)
    ]
    for side in (1 if is_last else -1 for is_last in maximum.ends):
        edges = [
            max(side * cell.centre + cell.radius for cell in cells) for cells in maximum.branches.values()
        ]
        located.append(proof.location_beyond(samples, side * min(edges)))
    return proof.certificate(
        samples, search, maximum.branches, maximum.values, search.bits * 6 // 10 - 8, located
    )


def _incomplete_outcome(search: RateSearch, digits: int, cause: str) -> Outcome:
    samples, branches, upper, found = search.samples, {}, search.samples.value_of_means, []
    for shortfall in SHORTFALLS:
        with suppress(Inconclusive):
            branches = search.cover(shortfall)
            upper = max([search.threshold(shortfall), *(local.upper for local in search.maxima)])
            break
    for local in [local for local in search.maxima if local.upper >= search.incumbent and local.cell.centre][
        :1
    ]:
        with suppress(Inconclusive):
            found = list(filter(None, [solutions.solution_at(samples, local, local.cell.sign, digits, True)]))
    values = search.incumbent, upper
    return Outcome(
        status="incomplete",
        loss=samples.loss(*values),
        solutions=found,
        notes=[f"Not proved: {cause}."],
        certificate=partial(proof.certificate, samples, search, branches, values, digits),
    )
