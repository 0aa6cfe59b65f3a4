"""A call of FLINT or LAPACK cannot be interrupted, so one that would outlast the time limit is not begun."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np

from hankel_exact.solvers.core.budget import GRACE, Budget, Inconclusive

_Result = TypeVar("_Result")

MIN_REHEARSED_SIDE = 8
NEGLIGIBLE_SECONDS = 0.1
TOO_LONG = "the next step would outlast the time limit"


def within(budget: Budget, step: Callable[..., _Result], *matrices: Any, order: int = 3) -> _Result:
    """Return step(*matrices), whose cost grows as side**order. Its leading quarter is timed first."""
    budget.tick()
    side = max(_shape(matrices[0]))
    if (left := budget.remainder()) is not None and side >= MIN_REHEARSED_SIDE:
        blocks, start = [_quarter(matrix) for matrix in matrices], time.thread_time()
        with suppress(Inconclusive):
            step(*blocks)
        seconds = (time.thread_time() - start) * (side / max(_shape(blocks[0]))) ** order
        if seconds > left - GRACE + NEGLIGIBLE_SECONDS:
            raise Inconclusive(TOO_LONG)
    return step(*matrices)


def _shape(matrix: Any) -> tuple[int, ...]:
    return matrix.shape if isinstance(matrix, np.ndarray) else (matrix.nrows(), matrix.ncols())


def _quarter(matrix: Any) -> Any:
    rows, columns = (-(-count // 4) for count in _shape(matrix))
    if isinstance(matrix, np.ndarray):
        return matrix[:rows, :columns]
    return type(matrix)(rows, columns, [matrix[j, k] for j in range(rows) for k in range(columns)])
