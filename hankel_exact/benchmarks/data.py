"""What a solver is given: a matrix, or a series with its times, all in doubles."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.recipe import Rates, Recipe, shape_of, version_of


@dataclass(frozen=True, eq=False)
class Data:
    matrix: Array
    """Complex exactly if the field is, with NaN where an entry is missing. A series is one column."""
    times: Array | None = None
    """Of a series, counted from its start."""
    rates: Rates | None = None
    """None for the modes z^k of a recurrence; a series is then evenly spaced."""

    @property
    def step(self) -> float | None:
        return None if self.times is None or self.rates else float(self.times[1])


def _text(value: float) -> str:
    """Write a double in full, so that the text means the same as a decimal and as a double."""
    return str(Decimal(value + 0.0)).lower()


def stored_problem(data: Data, recipe: Recipe) -> dict[str, Any]:
    def table(part: Array) -> list[list[str | None]]:
        rows = np.where(np.isnan(data.matrix), math.nan, part).tolist()
        return [[None if math.isnan(value) else _text(value) for value in row] for row in rows]

    stored: dict[str, Any] = {"real": table(data.matrix.real)}
    stored["imag"] = table(data.matrix.imag) if recipe.field == "complex" else None
    if version_of(recipe) > 2:
        stored["times"] = list(map(_text, data.times)) if data.rates and data.times is not None else None
        stored["step"] = data.step and _text(data.step)
    return stored


def _doubles(table: list[list[str | None]]) -> Array:
    values = np.array([[math.nan if text is None else float(text) for text in row] for row in table])
    if np.isinf(values).any() or np.isnan(values).all():
        raise ValueError
    return values


def read_problem(stored: dict[str, Any], recipe: Recipe) -> Data:
    """The inverse of `stored_problem`. Data of another layout raises one of `folder.MALFORMED`."""
    matrix, times, rates = _doubles(stored["real"]), None, None
    if recipe.field == "complex":
        matrix = matrix + 1j * _doubles(stored["imag"])
    if stored.get("times"):
        times, rates = _doubles([stored["times"]]).reshape(len(matrix)), recipe.rates or "real"
    elif stored.get("step"):
        times = np.arange(len(matrix)) * _doubles([[stored["step"]]]).item()
    shape_of(matrix.shape, is_series=times is not None)
    if recipe.size not in (None, matrix.shape) or (recipe.norm == "spectral" and np.isnan(matrix).any()):
        raise ValueError
    if times is not None:
        times.flags.writeable = False
    matrix.flags.writeable = False
    return Data(matrix, times, rates)
