"""The user's own matrices and series, read from a folder and rounded to doubles."""

import inspect
import math
from collections import Counter
from collections.abc import Collection
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from hankel_exact.benchmarks.data import Data
from hankel_exact.benchmarks.landscape import Array
from hankel_exact.benchmarks.recipe import Recipe, shape_of
from hankel_exact.benchmarks.sets.folder import named
from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.reading import read_matrix, read_series
from hankel_exact.problems.problem import matrix_problem
from hankel_exact.problems.timed_series import series_problem

_RANGE = 10**90
"""Beyond it, or below its inverse, the squares that scoring adds up would leave the range of doubles."""


def files_in(folder: Path) -> list[Path]:
    """Leave out inner folders and hidden files."""
    try:
        paths = [path for path in folder.iterdir() if not path.name.startswith(".") and not path.is_dir()]
    except OSError as error:
        raise InputError(f"cannot read the folder {named(folder)}: {str(error.strerror).lower()}") from None
    if not paths:
        raise InputError(f"{named(folder)} holds no files; inner folders are not entered")
    return sorted(paths, key=lambda path: path.name)


def instance_names(paths: list[Path], readable: Collection[Path]) -> list[str]:
    """A name drops its suffix where that leaves no doubt. So removing a bad file renames no other."""
    taken = Counter(name.lower() for path in readable for name in {path.stem, path.name})
    taken.update(path.name.lower() for path in set(paths) - set(readable))
    return [path.stem if path in readable and taken[path.stem.lower()] == 1 else path.name for path in paths]


def _doubles(array: ExactArray, name: str) -> Array:
    parts = [part.astype(object) for part in (array.real, array.imag) if part is not None]
    largest = max(abs(part).max() for part in parts)
    if not largest:
        raise InputError(f"all its {name} are zero")
    if largest > _RANGE * array.denominator or largest * _RANGE < array.denominator:
        raise InputError(f"the largest of its {name} must be from 1e-90 to 1e90; choose another unit")
    real, *imag = ((part / array.denominator).astype(float) for part in parts)
    values = real + 1j * imag[0] if imag and imag[0].any() else real
    return values if array.missing is None else np.where(array.missing, math.nan, values)


def read_file(
    path: Path, recipe: Recipe, *, series: bool, step: object, allow_missing: bool, **options: Any
) -> tuple[Data, str]:
    """Return what `solve` or `fit` would take from a file, and the reader's summary."""
    if not path.is_file():
        raise InputError("it is not an ordinary file")
    options = {key: value for key, value in options.items() if value is not None}
    is_series = series or recipe.rates or step is not None
    is_series = is_series or not options.keys() <= inspect.signature(read_matrix).parameters.keys()
    matrix = None if is_series else read_matrix(path, allow_missing=allow_missing, **options)
    if matrix is not None and min(matrix.shape) > 1:
        problem = matrix_problem(matrix, norm=recipe.norm, rank=recipe.rank, allow_missing=True)
        times, summary = None, matrix.account
        summary += " If it is a series with times, give --time." * (matrix.shape[1] == 2 < len(matrix))
    elif recipe.norm == "spectral":
        raise InputError("it is a series, and the spectral norm is for matrices")
    else:
        samples = read_series(path, **options)
        problem = series_problem(samples, step=step, rank=recipe.rank, rates=recipe.rates, field=recipe.field)
        summary = " ".join([samples.account, *problem.timeline.notes])
        if problem.times is not None:
            times = _doubles(problem.times, "times").ravel()
        elif Fraction(1, _RANGE) < abs(spacing := problem.timeline.step or Fraction(1)) < _RANGE:
            times = np.arange(problem.shape[0]) * float(spacing)
        else:
            raise InputError("its step must be from 1e-90 to 1e90; choose another unit")
    values = _doubles(problem.entries, "entries")
    if np.iscomplexobj(values) and recipe.field == "real":
        raise InputError("it is complex; make a set with --field complex")
    rows, columns = shape_of(values.shape, is_series=times is not None)
    if recipe.rank >= (min(rows, columns) if times is None else rows / 2):
        raise InputError(f"it is too small for the rank {recipe.rank}, which would fit any data of its size")
    rates = None if problem.times is None else recipe.rates or "real"
    return Data(values.astype(complex if recipe.field == "complex" else float), times, rates), summary
