"""The two entry points of the certified route."""

from hankel_exact.inputs.limits import check_digits
from hankel_exact.inputs.objects import Floats
from hankel_exact.problems.problem import Field, NormName, Structure, matrix_problem, series_problem
from hankel_exact.results.result import Result
from hankel_exact.solvers.dispatch import solve
from hankel_exact.solvers.effort import Effort, Progress


def approximate(
    matrix: object,
    *,
    rank: int = 1,
    norm: NormName = "frobenius",
    field: Field | None = None,
    structure: Structure = "hankel",
    weights: object = None,
    digits: int = 30,
    floats: Floats = "binary",
    allow_missing: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Return the globally best rank-1 Hankel or Toeplitz approximations, with proved bounds.

    `weights` multiply squared residuals, entry by entry. `floats="decimal"` reads a float as its
    shortest decimal, not as its binary value. `allow_missing` gives None and NaN weight zero.
    `time_limit`, in seconds, replaces the default limit on work for hard input. `progress` is
    called with a few words whenever a stage begins.

    >>> result = approximate([[3, 2, 1, 1], [2, 1, 1, 2], [1, 1, 2, 5], [1, 2, 5, 2]], digits=12)
    >>> result.error, result.z
    (4.56850986272, 1.22563992339)
    """
    digits, effort = check_digits(digits), Effort(time_limit, progress)
    problem = matrix_problem(
        matrix,
        norm=norm,
        field=field,
        structure=structure,
        weights=weights,
        floats=floats,
        allow_missing=allow_missing,
        rank=rank,
    )
    return solve(problem, digits, effort)


def fit_exponential(
    samples: object,
    *,
    rank: int = 1,
    offset: bool = False,
    positive: bool = False,
    field: Field | None = None,
    weights: object = None,
    digits: int = 30,
    floats: Floats = "binary",
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Return the globally best least-squares fits samples[k] ≈ amplitude · z**k, with proved bounds.

    None or NaN is a missing sample. The options are those of `approximate`.

    >>> fit_exponential([8, 4, None, 1]).z
    0.5
    """
    digits, effort = check_digits(digits), Effort(time_limit, progress)
    problem = series_problem(
        samples, field=field, weights=weights, floats=floats, rank=rank, offset=offset, positive=positive
    )
    return solve(problem, digits, effort)
