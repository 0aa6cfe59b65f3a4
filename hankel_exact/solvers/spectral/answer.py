"""From the search's optimum to an outcome."""

from contextlib import suppress
from fractions import Fraction
from functools import partial

from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.outcome import Data, Outcome
from hankel_exact.solvers.spectral.cases.zero import zero_alone
from hankel_exact.solvers.spectral.certificates.subspaces import located_digits, located_radii, subspaces
from hankel_exact.solvers.spectral.certificates.version_1 import version_1
from hankel_exact.solvers.spectral.exact_forms import ExactForms
from hankel_exact.solvers.spectral.optimum import SpectralOptimum
from hankel_exact.solvers.spectral.search import Search
from hankel_exact.solvers.spectral.values import Value, are_accurate, solution_from, values_of
from hankel_exact.solvers.spectral.workspace import Workspace

LINE_TRIES = 8
"""Precisions on the line, where all that a doubling repeats is cheap."""
NOT_LOCATED = {
    "zero": "the zero matrix is optimal, and it has every z",
    "incomplete": "the result is incomplete, so its optima are not known",
    "continuum": "the optimal z form a continuum",
}


def solve_spectral(problem: Problem, digits: int, budget: Budget) -> Outcome:
    budget.report("finding the singular values")
    search = Search(problem, budget)
    space, bits = search.space, reporting.target_bits(problem, digits) + 16
    notes = []
    try:
        with space.limited(budget):
            optimum, bits = _accurate_optimum(problem, search, digits)
    except Inconclusive as cause:
        notes.append(_note(str(cause), budget))
        with space.limited(budget.with_grace()):
            optimum = search.bounds(bits)
    if optimum.kind == "zero" and optimum.solution_set == "unresolved":
        notes.append(
            "Zero is optimal. Whether other matrices tie with it was not decided, so none is listed."
        )
    forms, values = ExactForms(problem, search, optimum, bits), _values(problem, space, optimum, bits)
    refusal = NOT_LOCATED.get(optimum.kind) or NOT_LOCATED.get(optimum.solution_set)
    return Outcome(
        status=optimum.kind if optimum.kind in ("zero", "incomplete") else "optimal",
        solution_set=optimum.solution_set,
        loss=optimum.loss(space.grams.unit),
        exact_loss=lambda: forms.value.affine(space.grams.unit**2),
        solutions=[
            solution_from(
                problem, point, values[k], digits, partial(forms.number, k) if space.has_line else None
            )
            for k, point in enumerate(optimum.points)
        ],
        notes=notes,
        certificate=partial(_certificate, problem, search, optimum, digits, bits, budget.remainder()),
        locate=refusal or partial(_located, problem, search, optimum, digits),
    )


def _note(cause: str, budget: Budget) -> str:
    if budget.is_spent or "time limit" in cause:
        return "The time limit was too short for a proof; a longer one may suffice."
    # Under a limit, a sharper method may have been left out for its cost.
    remedy = "A longer time limit, or the Frobenius norm," if budget.is_timed else "The Frobenius norm"
    return f"The search stopped, as {cause}. {remedy} may give a proof."


def attains_sigma_1(problem: Problem) -> bool:
    """Whether the least error is proved to equal σ₁ > 0, which no number of digits can show."""
    with suppress(Inconclusive):
        return Search(problem, Budget()).optimum(128).kind == "sigma_1"
    return False


def _values(problem: Problem, space: Workspace, optimum: SpectralOptimum, bits: int) -> list[list[Value]]:
    with working_precision(bits + 32):
        pairs = zip(optimum.points, optimum.amplitudes, strict=True)
        return [values_of(problem, space.grams.unit, *pair) for pair in pairs]


def _accurate_optimum(
    problem: Problem, search: Search, digits: int, needs_cover: bool = False
) -> tuple[SpectralOptimum, int]:
    """Return an optimum whose numbers all have the digits, and the bits that gave it."""
    space, target = search.space, reporting.target_bits(problem, digits)
    most = 3 * target + 8 * space.grams.branches[0].exponent  # Long entries can make a near tie this close.
    tries = (most // (target + 16)).bit_length() + 1
    if space.has_line and not needs_cover:
        tries = max(tries, LINE_TRIES)
    best = None
    for bits in space.budget.precisions(target + 16, tries):
        try:
            optimum = search.optimum(bits, needs_cover)
        except Inconclusive:
            if best is None:
                raise
            break
        lower, upper = optimum.loss(Fraction(1))
        values = _values(problem, space, optimum, bits)
        if (upper - lower) * 2**target <= upper and all(
            are_accurate(v, target, space.is_real) for v in values
        ):
            best = optimum, bits
            # More bits may tell a near tie apart. The line has tried that already.
            if not (optimum.kind == "above" and optimum.solution_set == "unresolved" and optimum.cover):
                break
    if best is None and optimum.kind == "zero":
        return zero_alone(space, bits), bits
    if best is None:
        space.budget.tick()
        raise Inconclusive("the optimum could not be enclosed to the digits asked for")
    return best


def _certificate(
    problem: Problem, search: Search, optimum: SpectralOptimum, digits: int, bits: int, seconds: float | None
) -> Data:
    """Version 1 where it applies. If that would outlast the time limit, doubles may give version 2 sooner."""
    space, has_choice = search.space, not search.is_small and (optimum.spectra or optimum.bound == 0)
    if space.has_line:
        with suppress(Inconclusive), space.limited(Budget(seconds if has_choice else None)):
            return version_1(problem, search, optimum, digits, bits)
    return subspaces(problem, space, optimum, digits)


def _located(problem: Problem, search: Search, optimum: SpectralOptimum, digits: int, budget: Budget) -> Data:
    with search.space.limited(budget):
        optimum = optimum if optimum.spectra else _accurate_optimum(problem, search, digits, True)[0]
        claimed = located_digits(optimum, digits)
        optimum = _accurate_optimum(problem, search, claimed, True)[0]
        return subspaces(problem, search.space, optimum, claimed, located_radii(optimum, digits, claimed))
