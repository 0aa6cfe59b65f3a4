"""The two entry points of the certified route."""

from dataclasses import replace
from fractions import Fraction
from typing import Literal

from hankel_exact.inputs.limits import check_digits
from hankel_exact.inputs.objects import Floats
from hankel_exact.problems.model import Field, Structure
from hankel_exact.problems.noise import Loss, NormName
from hankel_exact.problems.problem import Problem, matrix_problem
from hankel_exact.problems.timed_series import series_problem
from hankel_exact.results.intervals import ProvedIntervals
from hankel_exact.results.result import Result
from hankel_exact.solvers.core.budget import Budget, Progress
from hankel_exact.solvers.dispatch import solve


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
    """Return the globally best Hankel or Toeplitz approximations of rank `rank` at most, with proved bounds.

    `weights` multiply squared residuals, entry by entry. `floats="decimal"` reads a float as its
    shortest decimal, not as its binary value. `allow_missing` gives None and NaN weight zero.
    `time_limit`, in seconds, replaces the default limit on work for hard input. `progress` is
    called with a few words whenever a stage begins.

    >>> result = approximate([[3, 2, 1, 1], [2, 1, 1, 2], [1, 1, 2, 5], [1, 2, 5, 2]], digits=12)
    >>> result.error, result.z
    (4.56850986272, 1.22563992339)
    """
    digits, budget = check_digits(digits), Budget(time_limit, progress)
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
    return solved(problem, digits, budget)


def fit_exponential(
    samples: object,
    *,
    rank: int | Literal["any"] = 1,
    offset: bool = False,
    positive: bool = False,
    rates: object = None,
    amplitudes: Literal["positive", "negative"] | None = None,
    through: object = None,
    origin: object = None,
    sigma: object = None,
    loss: Loss = "squares",
    times: object = None,
    step: object = None,
    window: tuple[object, object] | None = None,
    field: Field | None = None,
    weights: object = None,
    digits: int = 30,
    floats: Floats = "binary",
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Return the globally best fits of `rank` exponentials at most, with proved bounds.

    At rank 1 that is samples[k] ≈ amplitude · z**k. `offset` adds a constant, and `positive` allows only
    z ≥ 0. None or NaN is a missing sample. `times` are numbers, dates or timedeltas; by default those that
    the samples carry, from `read_series` or as a pandas index of dates. `step` is the time between samples.
    `window` keeps the samples from one time to another, both included; None leaves an end open.

    `rates`, `amplitudes`, `through` and `loss="poisson"` each make the rates real, as times on no grid do.
    `rates` is "real", "decaying", a pair (low, high), or one pair for each mode by rising rate; None leaves a
    bound open, and equal bounds fix a rate. With the sign of the `amplitudes` given, `rank` may be "any".
    `through` lists points (t, y) that the curve must pass. `origin` is the time at which amplitudes and
    phases are given. `sigma` holds the samples' standard deviations, or one for all, in place of
    `weights`. The other options are those of `approximate`.

    >>> fit_exponential([8, 4, None, 1]).z
    0.5
    >>> fit_exponential([8, 4, 1], times=["2021-03-01", "2021-03-08", "2021-03-22"]).formula()
    'y = 8*exp(-0.0990210*t), with t in days since 2021-03-01'
    """
    digits, budget = check_digits(digits), Budget(time_limit, progress)
    problem = series_problem(
        samples,
        times=times,
        step=step,
        window=window,
        weights=weights,
        floats=floats,
        field=field,
        rank=rank,
        offset=offset,
        positive=positive,
        rates=rates,
        amplitudes=amplitudes,
        through=through,
        origin=origin,
        sigma=sigma,
        loss=loss,
        digits=digits,
    )
    return solved(problem, digits, budget)


def solved(problem: Problem, digits: int, budget: Budget) -> Result:
    result = solve(problem, digits, budget)
    return replace(result, _prove_intervals=prove_intervals) if problem.has_real_rates else result


def prove_intervals(
    problem: Problem, threshold: Fraction, at: list[Fraction], time_limit: float | None
) -> ProvedIntervals:
    from hankel_exact.solvers.real_rates import intervals  # It loads SciPy, which is slow.

    return intervals.prove_intervals(problem, threshold, at, Budget(time_limit))
