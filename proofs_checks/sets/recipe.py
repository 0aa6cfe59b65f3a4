"""The arguments that a set was made with, and the version of the formats that holds them."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from proofs_checks.certificate.core.reading import choice, decimal, record, require, sequence


@dataclass(frozen=True)
class Recipe:
    """The arguments that a set was made with. Its manifest and all its instances hold the same."""

    family: str
    revision: int
    size: list[int] | None
    count: int
    seed: int
    norm: str
    field: str
    digits: int
    noise: Fraction | None
    rank: int
    rates: str | None
    source: str | None

    def name(self, number: int) -> str:
        return f"{self.family}-{number:04d}"


def bounded(data: Any, name: str, least: int, most: int) -> int:
    require(type(data) is int and least <= data <= most, f"{name} must be an integer from {least} to {most}")
    return int(data)


def read_shape(data: Any, name: str, is_series: bool) -> list[int]:
    limits = [(3, 100_000), (1, 1)] if is_series else [(2, 1000)] * 2
    return [
        bounded(side, f"a side of {name}", *ends)
        for side, ends in zip(sequence(data, name, 2), limits, strict=True)
    ]


def version_among(formats: tuple[str, ...], data: Any) -> int:
    stated = data.get("format") if isinstance(data, dict) else None
    require(stated in formats, f"the format is not {' or '.join(formats)}")
    return formats.index(stated) + 1


def read_recipe(data: Any, version: int) -> Recipe:
    keys = list(Recipe.__annotations__)[: {1: 9, 2: 10, 3: 12}[version]]
    values: list[Any] = [*record(data, "recipe", *keys), *[1, None, None][len(keys) - 9 :]]
    family, revision, size, count, seed, norm, field, digits, noise, rank, rates, source = values
    needs_version_2 = bounded(rank, "rank", 1, 16) > 1 or (norm, field) == ("spectral", "complex")
    require(version != 2 or needs_version_2, "version 2 is for a higher rank or the complex spectral norm")
    require(version != 1 or not needs_version_2, "version 2 is for the complex spectral norm")
    require(
        version != 3 or (rates, source) != (None, None), "version 3 is for real rates or the user's files"
    )
    require(isinstance(source, str | None), "source must be a name")
    is_word = isinstance(family, str) and re.fullmatch("[a-z][a-z0-9-]{0,39}", family)
    require(is_word, "family must be a short name of small letters, digits and hyphens")
    level = None if noise is None else decimal(noise, "noise")
    require(level is None or level >= 0, "noise must not be negative")
    return Recipe(
        family,
        bounded(revision, "revision", 1, 10**6),
        None if size is None else read_shape(size, "size", rates is not None),
        bounded(count, "count", 1, 10**6),
        bounded(seed, "seed", 0, 2**53),
        choice(norm, "norm", ("frobenius", "spectral")),
        choice(field, "field", ("real", "complex")),
        bounded(digits, "digits", 17, 1000),
        level,
        rank,
        None if rates is None else choice(rates, "rates", ("real", "decaying")),
        source,
    )
