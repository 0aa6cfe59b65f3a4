"""The textbook route's entry point: what it covers, and the precision it works at."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.limits import check_digits
from hankel_exact.inputs.objects import Floats
from hankel_exact.problems.model import Field, Structure
from hankel_exact.problems.noise import NormName
from hankel_exact.problems.problem import Problem, matrix_problem
from hankel_exact.textbook.answer import BisectionStep, Optimum, TextbookResult, TextbookSolution
from hankel_exact.textbook.floating import amplitude, constants_in, context, height, mp_entries, rounded

_GUARD_DIGITS = 10
_LONGEST_SIDE = {"frobenius": 200, "spectral": 50}
_LONGEST_SIDE_WITH_CONSTANTS = 20


def approximate(
    matrix: object,
    *,
    norm: NormName = "frobenius",
    field: Field | None = None,
    structure: Structure = "hankel",
    digits: int = 30,
    floats: Floats = "binary",
    progress: Callable[[str], None] | None = None,
) -> TextbookResult:
    """Return the best real rank-1 approximations by Theorem 3.6 or Algorithm 4.8, not certified.

    The options are those of `hankel_exact.approximate`. What the paper gives no method for is
    refused: complex z, and the spectral norm of a matrix that is not symmetric. Entries may also be
    exact real constants of SymPy's, such as surds.

    >>> result = approximate([[3, 2, 1, 1], [2, 1, 1, 2], [1, 1, 2, 5], [1, 2, 5, 2]], digits=12)
    >>> print(result.error, result.z)
    4.56850986272 1.22563992339
    >>> from sympy import sqrt
    >>> print(approximate([[sqrt(2), 0], [0, 1]]).error)
    1.0
    """
    # These load SymPy, which Cadzow's algorithm next door does without.
    from hankel_exact import symbolic
    from hankel_exact.textbook.frobenius import frobenius_optimum
    from hankel_exact.textbook.spectral import spectral_optimum

    digits = check_digits(digits)
    constants = constants_in(matrix, floats)
    if constants is not None:
        matrix = constants.rounded(2 * (digits + constants.height) + 3 * _GUARD_DIGITS)
    problem = matrix_problem(matrix, norm=norm, field=field, structure=structure, floats=floats)
    _check_covered(problem, is_rounded := constants is not None)
    # A tie in value hides half the digits of z, hence twice as many as are to be resolved.
    resolved = digits + (constants.height if constants else height(problem)) + _GUARD_DIGITS
    mp = context(2 * resolved + _GUARD_DIGITS)
    A = np.frompyfunc(mp.re, 1, 1)(mp_entries(mp, problem))
    tolerance = mp.mpf(10) ** -resolved
    if problem.norm == "frobenius":
        Q = symbolic.Q(matrix if is_rounded else problem.entries.real, structure=structure)
        found = frobenius_optimum(mp, A, Q, tolerance, is_rounded)
    else:
        found = spectral_optimum(mp, A, tolerance, progress or (lambda _: None))
    return _result(found, problem, digits, is_rounded)


def _check_covered(problem: Problem, is_rounded: bool) -> None:
    instead = "the certified method solves this" + " for rational entries" * is_rounded
    entries = problem.in_hankel_order(problem.entries)
    if problem.field == "complex" or (entries.imag is not None and entries.imag.any()):
        raise InputError(f"the paper gives no method for complex matrices or complex z; {instead}")
    if problem.norm == "spectral" and not np.array_equal(entries.real, entries.real.T):
        axis = "" if problem.structure == "hankel" else " about its antidiagonal"
        raise InputError(f"Algorithm 4.8 needs a matrix that is symmetric{axis}; {instead}")
    if max(problem.shape) > (
        limit := _LONGEST_SIDE_WITH_CONSTANTS if is_rounded else _LONGEST_SIDE[problem.norm]
    ):
        case = "with such constants" if is_rounded else "in this norm"
        raise InputError(f"the textbook method takes at most {limit} rows or columns {case}; {instead}")


def _result(found: Optimum, problem: Problem, digits: int, is_rounded: bool) -> TextbookResult:
    def out(value: Any) -> Any:
        return rounded(value, digits)

    solutions = tuple(
        TextbookSolution(
            out(z), out(c), out(amplitude(z, c, problem.shape)), ends and (out(ends[0]), out(ends[1]))
        )
        for z, c, ends in found.points
    )
    trace = tuple(BisectionStep(*map(out, vars(step).values())) for step in found.trace)
    candidates = tuple((out(z), out(value)) for z, value in found.candidates)
    answer = found.status, found.solution_set, out(found.error), solutions
    return TextbookResult(*answer, found.theorem, trace, digits, problem, candidates, is_rounded)
