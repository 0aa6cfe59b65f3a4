"""The families, each with its card, and the recipes that they accept."""

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

from hankel_exact.benchmarks.families import constructions
from hankel_exact.benchmarks.families.planted import planted
from hankel_exact.benchmarks.families.random_draws import Dice, Draw
from hankel_exact.benchmarks.recipe import LEAST_DIGITS, MOST_COUNT, MOST_DIGITS, Recipe, one_of, whole
from hankel_exact.errors import InputError
from hankel_exact.problems.problem import Field, Norm

REVISION = 1
"""Raise it whenever a seed comes to give other matrices, so that no run resumes a set of another kind."""
DEFAULT_SIZE, DEFAULT_COUNT, DEFAULT_NOISE = (10, 10), 100, 0.1
_MOST_NOISE = 1000


@dataclass(frozen=True)
class Family:
    """A family's card."""

    name: str
    matrices: str
    """What the matrices are."""
    tests: str
    """What they ask of a solver."""
    _draw: Callable[[Dice], Draw | None] = field(repr=False)
    norms: tuple[Norm, ...] = ("frobenius", "spectral")
    takes_noise: bool = False
    least_side: int = 2


_FAMILIES = (
    Family(
        "paper",
        f"Examples {', '.join(constructions.PAPER_EXAMPLES)}, in their own sizes",
        "agreement with Knirsch, Petz and Plonka's small cases",
        constructions.paper,
    ),
    Family(
        "noisy-exponential",
        "Hankel, of one growing or decaying exponential with Gaussian noise",
        "the everyday case; local optima take over as the noise grows",
        constructions.noisy_exponential,
        takes_noise=True,
    ),
    Family(
        "random",
        "independent Gaussian entries, with no structure",
        "global search, with nothing to start from",
        constructions.random,
    ),
    Family(
        "planted",
        "a known rank-1 Hankel matrix, and a residual built to leave it optimal",
        "accuracy, against an optimum in closed form whose error is not zero",
        planted,
    ),
    Family(
        "near-tie",
        "two peaks in balance: the second best local optimum is worse by a share of 1e-7 to 1e-3",
        "telling the global optimum from a close rival",
        constructions.near_tie,
        least_side=3,
    ),
    Family(
        "cadzow-trap",
        "symmetric signals and decoys, on which Cadzow's error is at least 2% above the optimum",
        "not trusting the top singular vectors",
        constructions.cadzow_trap,
        least_side=3,
    ),
    Family(
        "degenerate",
        "in turn: an exact tie, an optimum at z = inf, and an error that is flat in z",
        "corner cases",
        constructions.degenerate,
        least_side=3,
    ),
    Family(
        "missing-data",
        "as noisy-exponential, with 30% of the antidiagonals missing (NaN)",
        "fitting the entries that are there",
        constructions.missing_data,
        norms=("frobenius",),
        takes_noise=True,
        least_side=3,
    ),
)
FAMILIES: Mapping[str, Family] = MappingProxyType({family.name: family for family in _FAMILIES})


def _noise_text(family: Family, noise: Any) -> str | None:
    if not family.takes_noise:
        if noise is not None:
            takers = " and ".join(other.name for other in _FAMILIES if other.takes_noise)
            raise InputError(f"the family {family.name} has no noise level; {takers} have")
        return None
    level = DEFAULT_NOISE if noise is None else noise
    if (
        isinstance(level, bool)
        or not isinstance(level, numbers.Real)
        or level < 0
        or not level <= _MOST_NOISE
    ):
        raise InputError(f"the noise must be a number from 0 to {_MOST_NOISE}")
    return repr(math.fabs(level))


def recipe_for(
    name: str, *, size: Any, count: int | None, seed: int, norm: Norm, field: Field, digits: int, noise: Any
) -> Recipe:
    """Check a caller's arguments. Those that give the same set give the same recipe."""
    family = FAMILIES[one_of(name, "the family", FAMILIES)]
    count = whole(DEFAULT_COUNT if count is None else count, "the count", 1, MOST_COUNT)
    is_fixed = family.name == "paper"
    recipe = Recipe(
        family=family.name,
        revision=REVISION,
        size=None if is_fixed else DEFAULT_SIZE if size is None else size,
        count=min(count, len(constructions.PAPER_EXAMPLES)) if is_fixed else count,
        seed=0 if is_fixed else seed,
        norm=norm,
        field=field,
        digits=max(whole(digits, "digits", 1, MOST_DIGITS), LEAST_DIGITS),
        noise=_noise_text(family, noise),
    )
    if norm not in family.norms:
        raise InputError(f"the family {family.name} is for the Frobenius norm only")
    if norm == "spectral" and field == "complex":
        raise InputError("the spectral norm is solved for real matrices only; use the norm frobenius")
    if recipe.size is not None and min(recipe.size) < family.least_side:
        raise InputError(f"the family {family.name} needs {family.least_side} rows and columns at least")
    return recipe
