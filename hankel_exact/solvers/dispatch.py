"""From a problem to its solver. A solver is imported when it is needed, since SciPy is slow to load."""

import math
from collections.abc import Callable
from functools import partial

from hankel_exact.numbers.doubles import require_rounding_to_nearest
from hankel_exact.problems.problem import Problem
from hankel_exact.results.result import Result
from hankel_exact.solvers.core.budget import GRACE, Budget, Inconclusive, now
from hankel_exact.solvers.core.finish import finish
from hankel_exact.solvers.core.outcome import Data, Outcome

Solver = Callable[[Problem, int, Budget], Outcome]

MAX_DIGITS_AT_ONCE = 1000
SECONDS_PER_TERM, SECONDS_PER_ENTRY = 6e-6, 1e-6
"""Kept back from a search, for the last steps and the certificate of a long series or a large matrix."""
MAX_SECOND_ROUTE = 400
"""Antidiagonals up to which the cone rule, whose cells follow a ridge, takes over a flat problem."""


def solve(problem: Problem, digits: int, budget: Budget) -> Result:
    require_rounding_to_nearest()
    solver = next(solver for applies, solver in SOLVERS if applies(problem))
    last_steps = SECONDS_PER_TERM * problem.last_power + SECONDS_PER_ENTRY * math.prod(problem.shape)
    last_steps *= 2 if problem.field == "complex" else 1
    search = budget.leaving(min(max(last_steps - GRACE, 0), (budget.remainder() or 0) / 2))
    if budget.is_timed and digits > MAX_DIGITS_AT_ONCE:
        solver = partial(_with_rising_digits, solver)
    return finish(problem, solver(problem, digits, search), digits, budget)


def _with_rising_digits(solver: Solver, problem: Problem, digits: int, budget: Budget) -> Outcome:
    """Long arithmetic cannot be interrupted, so each run predicts the next, at 4 times the digits."""
    reached, outcome, seconds = MAX_DIGITS_AT_ONCE // 4, None, list[float]()
    while True:
        start = now()
        if (sharper := solver(problem, reached, budget)).status == "incomplete":
            break
        outcome, seconds = sharper, [*seconds[-1:], now() - start]
        if reached == digits:
            return outcome
        if budget.leaving(seconds[-1] + 12 * max(seconds[-1] - seconds[0], 0)).is_spent:
            break
        reached = min(4 * reached, digits)
    if outcome is None:
        return sharper
    note = "The time limit did not allow all the digits that were asked for."
    return Outcome(
        status="incomplete",
        loss=outcome.loss,
        solutions=outcome.solutions,
        notes=[note],
        certificate=outcome.certificate,
    )


def _spectral(problem: Problem, digits: int, budget: Budget) -> Outcome:
    from hankel_exact.solvers.spectral.answer import solve_spectral

    return solve_spectral(problem, digits, budget)


def _real_rates(problem: Problem, digits: int, budget: Budget) -> Outcome:
    from hankel_exact.solvers.real_rates.answer import solve_real_rates

    return solve_real_rates(problem, digits, budget)


def _one_rate(problem: Problem, digits: int, budget: Budget) -> Outcome:
    from hankel_exact.solvers.rates.answer import solve_rates

    return solve_rates(problem, digits, budget)


def _recurrence(problem: Problem, digits: int, budget: Budget, patience: float = 1) -> Outcome:
    from hankel_exact.solvers.recurrence.answer import solve_recurrence

    return solve_recurrence(problem, digits, budget, patience)


def _one_mode_and_offset(problem: Problem, digits: int, budget: Budget) -> Outcome:
    from hankel_exact.solvers.recurrence.answer import solve_exactly

    return solve_exactly(problem, digits, budget) or _with_second_route(_one_rate, problem, digits, budget)


def _one_mode(problem: Problem, digits: int, budget: Budget) -> Outcome:
    from hankel_exact.solvers.rank_one.answer import solve_rank_one

    solver = partial(solve_rank_one, locate=partial(_locate_one_mode, problem, digits))
    if problem.field == "real":
        return solver(problem, digits, budget)
    return _with_second_route(solver, problem, digits, budget)


SOLVERS: tuple[tuple[Callable[[Problem], bool], Solver], ...] = (
    (lambda p: p.norm == "spectral", _spectral),
    (lambda p: p.model.real_rates is not None, _real_rates),
    (lambda p: p.times is not None or p.model.positive, _one_rate),
    (lambda p: p.model.rank == 1 and not p.model.offset, _one_mode),
    (lambda p: p.model.rank == 1 and p.field == "real", _one_mode_and_offset),
    (lambda p: True, _recurrence),
)
"""The first row that applies gives the solver."""


def _with_second_route(first: Solver, problem: Problem, digits: int, budget: Budget) -> Outcome:
    if problem.last_power >= MAX_SECOND_ROUTE:
        return first(problem, digits, budget)
    outcome = first(problem, digits, budget.share(0.6))
    if outcome.status != "incomplete":
        return outcome
    second = _recurrence(problem, digits, budget, patience=0.05)
    return outcome if second.status == "incomplete" else second


def _locate_one_mode(problem: Problem, digits: int, budget: Budget) -> Data:
    """The rules of version 1 prove no location, so the rules of the wider models cover the z for them."""
    if problem.field == "real":
        from hankel_exact.solvers.rates.answer import locate
        from hankel_exact.solvers.rates.samples import Samples

        return locate(Samples(problem), digits, budget)
    outcome = _recurrence(problem, digits, budget)
    if isinstance(outcome.locate, str):
        budget.leaving(GRACE / 2).tick()
        raise Inconclusive("the cone rule could not set them apart")
    return outcome.locate(budget)
