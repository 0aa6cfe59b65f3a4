"""The arguments that define a set. docs/mathematics/benchmark-format.md specifies how they are stored."""

from __future__ import annotations

import dataclasses
import hashlib
import operator
import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, get_args

from hankel_exact.errors import InputError
from hankel_exact.problems.model import Field
from hankel_exact.problems.noise import Norm

Rates = Literal["real", "decaying"]

MANIFEST = "manifest.json"
LEAST_DIGITS = 17
"""Answers are held against doubles, so they must be at least as exact."""
MOST_DIGITS = 1000
MOST_SIDE = 1000
MOST_SAMPLES = 100_000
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


def shape_of(size: Any, *, is_series: bool = False) -> tuple[int, int]:
    """Read "MxN", "N" or a pair. A series has one column."""
    if isinstance(size, str):
        found = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[xX×*,]\s*([0-9]{1,9})\s*)?", size)
        size = found and (int(found[1]), int(found[2] or (1 if is_series else found[1])))
    elif hasattr(size, "__index__") and not getattr(size, "ndim", 0):
        size = size, 1 if is_series else size
    try:
        rows, columns = size
    except (TypeError, ValueError):
        raise InputError("the size must be rows and columns, such as 10x10") from None
    if is_series:
        if columns != 1:
            raise InputError("the size of a series is its number of samples, such as 40")
        return integer_in(rows, "the number of samples", 3, MOST_SAMPLES), 1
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
    rates: Rates | None = None
    """Set if every instance is a series whose modes have real rates."""
    source: str | None = None
    """The name of the folder, for a set of the user's own files."""

    def __post_init__(self) -> None:
        if not isinstance(self.family, str) or not re.fullmatch("[a-z][a-z0-9-]{0,39}", self.family):
            raise InputError("the family must be a short name of small letters, digits and hyphens")
        if self.noise is not None and not re.fullmatch(r"[0-9][0-9.e+-]{0,30}", self.noise):
            raise InputError("the noise must be a decimal number")
        if not isinstance(self.source, str | None):
            raise InputError("the source must be a folder's name")
        checked = {
            "revision": integer_in(self.revision, "the revision", 1, 10**6),
            "size": None if self.size is None else shape_of(self.size, is_series=bool(self.rates)),
            "count": integer_in(self.count, "the count", 1, MOST_COUNT),
            "seed": integer_in(self.seed, "the seed", 0, MOST_SEED),
            "norm": one_of(self.norm, "the norm", get_args(Norm)),
            "field": one_of(self.field, "the field", get_args(Field)),
            "digits": integer_in(self.digits, "digits", LEAST_DIGITS, MOST_DIGITS),
            "rank": integer_in(self.rank, "the rank", 1, MOST_RANK),
            "rates": None if self.rates is None else one_of(self.rates, "the rates", get_args(Rates)),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.rank > 1 and self.norm == "spectral":
            raise InputError("the spectral norm is solved at rank 1 only; use the norm frobenius")
        if self.rates and self.field == "complex":
            raise InputError("real rates need the real field")

    def __str__(self) -> str:
        details = details_of(self)
        del details["count"]
        size = f" {details.pop('size')}" if self.size else ""
        return ", ".join([f"{self.count} × {title_of(self)}{size}", *details.values()])


def title_of(recipe: Recipe) -> str:
    return recipe.source or recipe.family


def details_of(recipe: Recipe) -> dict[str, str]:
    """Return a few words on each argument that says something."""
    details = {
        "count": f"{recipe.count} instances",
        "size": recipe.size and "{}×{}".format(*recipe.size),
        "rank": recipe.rank > 1 and f"rank {recipe.rank}",
        "kind": f"{recipe.rates} rates" if recipe.rates else recipe.field,
        "norm": not recipe.rates and recipe.norm,
        "noise": recipe.noise and f"noise {recipe.noise}",
        "seed": recipe.source is None and f"seed {recipe.seed}",
        "digits": f"{recipe.digits} digits",
    }
    return {key: text for key, text in details.items() if isinstance(text, str)}


def version_of(recipe: Recipe) -> int:
    """Whatever an earlier version of the formats can hold is still written in it."""
    if recipe.rates or recipe.source is not None:
        return 3
    return 1 if recipe.rank == 1 and (recipe.norm, recipe.field) != ("spectral", "complex") else 2


def format_of(kind: str, recipe: Recipe) -> str:
    return f"hankel-exact/benchmark-{kind}/{version_of(recipe)}"


def recipe_data(recipe: Recipe) -> dict[str, Any]:
    data, since = dataclasses.asdict(recipe), {"rank": 2, "rates": 3, "source": 3}
    data["size"] = recipe.size and list(recipe.size)
    return {key: value for key, value in data.items() if version_of(recipe) >= since.get(key, 1)}


class Member(NamedTuple):
    """An instance as its set lists it, with the recipe and the number that its file states."""

    name: str
    recipe: Recipe
    number: int

    @property
    def file(self) -> str:
        """A name that some file system would refuse, or take for the manifest's, is replaced by its hash."""
        if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,99}", self.name) and self.name.lower() != "manifest":
            return f"{self.name}.json"
        return f"_{hashlib.sha256(self.name.encode(errors='surrogatepass')).hexdigest()[:32]}.json"

    def heading(self) -> dict[str, Any]:
        stated = {"format": format_of("instance", self.recipe), "name": self.name, "number": self.number}
        return stated | {"recipe": recipe_data(self.recipe)}


def members_of(recipe: Recipe, names: Sequence[str] = ()) -> list[Member]:
    """Each of the user's files is stored as if it were alone, so that removing one changes no other."""
    if recipe.source is not None:
        alone = dataclasses.replace(recipe, count=1)
        return [Member(name, alone, 1) for name in names]
    return [Member(f"{recipe.family}-{k:04d}", recipe, k) for k in range(1, recipe.count + 1)]


def exported_name(name: str) -> str:
    """Escape line ends, and bytes of a file's name that are no text."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in name)


def spreadsheet_text(name: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula."""
    return f"'{name}" if re.match(r"\s*[=+@＝＋＠－-]|[\t\r]", name) else name
