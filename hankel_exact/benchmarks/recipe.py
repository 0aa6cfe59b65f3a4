"""The arguments that define a set. docs/reference/benchmark-format.md specifies how they are stored."""

from __future__ import annotations

import dataclasses
import operator
import re
from typing import Any, get_args

from hankel_exact.errors import InputError
from hankel_exact.problems.problem import Field, Norm

MANIFEST = "manifest.json"
LEAST_DIGITS = 17
"""Answers are held against doubles, so they must be at least as exact."""
MOST_DIGITS = 1000
MOST_SIDE = 1000
MOST_RANK = 16
MOST_COUNT = 10**6
MOST_SEED = 2**53


def integer_in(value: Any, name: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not least <= value <= most:
        raise InputError(f"{name} must be an integer from {least} to {most:,}")
    return operator.index(value)


def one_of(value: Any, name: str, choices: Any) -> Any:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r:.40}")
    return value


def shape_of(size: Any) -> tuple[int, int]:
    """Read "MxN", "N" or a pair."""
    if isinstance(size, str):
        found = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[xX×*,]\s*([0-9]{1,9})\s*)?", size)
        size = found and (int(found[1]), int(found[2] or found[1]))
    elif hasattr(size, "__index__") and not getattr(size, "ndim", 0):
        size = size, size
    try:
        rows, columns = size
    except (TypeError, ValueError):
        raise InputError("the size must be rows and columns, such as 10x10") from None
    return integer_in(rows, "the number of rows", 2, MOST_SIDE), integer_in(
        columns, "the number of columns", 2, MOST_SIDE
    )


@dataclasses.dataclass(frozen=True, kw_only=True)
class Recipe:
    """What a set was made with. `size` is None where it varies, and `noise` where the family has none."""

    family: str
    revision: int
    """Of the family's way of drawing; the same seed gives other matrices in another revision."""
    size: tuple[int, int] | None
    count: int
    seed: int
    norm: Norm
    field: Field
    digits: int
    noise: str | None
    rank: int = 1

    def __post_init__(self) -> None:
        if not isinstance(self.family, str) or not re.fullmatch("[a-z][a-z0-9-]{0,39}", self.family):
            raise InputError("the family must be a short name of small letters, digits and hyphens")
        if self.noise is not None and not re.fullmatch(r"[0-9][0-9.e+-]{0,30}", self.noise):
            raise InputError("the noise must be a decimal number")
        checked = {
            "revision": integer_in(self.revision, "the revision", 1, 10**6),
            "size": None if self.size is None else shape_of(self.size),
            "count": integer_in(self.count, "the count", 1, MOST_COUNT),
            "seed": integer_in(self.seed, "the seed", 0, MOST_SEED),
            "norm": one_of(self.norm, "the norm", get_args(Norm)),
            "field": one_of(self.field, "the field", get_args(Field)),
            "digits": integer_in(self.digits, "digits", LEAST_DIGITS, MOST_DIGITS),
            "rank": integer_in(self.rank, "the rank", 1, MOST_RANK),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def __str__(self) -> str:
        size = "" if self.size is None else f" {self.size[0]}×{self.size[1]}"
        noise = "" if self.noise is None else f", noise {self.noise}"
        rank = "" if self.rank == 1 else f", rank {self.rank}"
        return (
            f"{self.count} × {self.family}{size}{rank}, {self.field}, {self.norm}{noise}, "
            f"seed {self.seed}, {self.digits} digits"
        )


def version_of(recipe: Recipe) -> int:
    """Whatever the first version of the formats can hold is still written in it."""
    return 1 if recipe.rank == 1 and (recipe.norm, recipe.field) != ("spectral", "complex") else 2


def format_of(kind: str, recipe: Recipe) -> str:
    return f"hankel-exact/benchmark-{kind}/{version_of(recipe)}"


def recipe_data(recipe: Recipe) -> dict[str, Any]:
    data = dataclasses.asdict(recipe) | {"size": recipe.size and list(recipe.size)}
    return {key: value for key, value in data.items() if key != "rank" or version_of(recipe) > 1}


def name_of(recipe: Recipe, number: int) -> str:
    return f"{recipe.family}-{number:04d}"


def file_names(recipe: Recipe) -> dict[int, str]:
    return {number: f"{name_of(recipe, number)}.json" for number in range(1, recipe.count + 1)}
