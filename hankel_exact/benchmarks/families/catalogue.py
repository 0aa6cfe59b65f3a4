"""The families, each with its card, and the recipes that they accept."""

import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

from hankel_exact.benchmarks.families import constructions, several_modes
from hankel_exact.benchmarks.families.decays import decays
from hankel_exact.benchmarks.families.planted import planted
from hankel_exact.benchmarks.families.random_draws import Draw, Sampler
from hankel_exact.benchmarks.recipe import MOST_COUNT, Rates, Recipe, integer_in, one_of
from hankel_exact.errors import InputError
from hankel_exact.examples import examples
from hankel_exact.problems.noise import Norm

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
    _draw: Callable[[Sampler], Draw | None] = field(repr=False)
    norms: tuple[Norm, ...] = ("frobenius", "spectral")
    takes_noise: bool = False
    least_side: int = 2
    takes_rank: bool = False
    least_rank: int = 1
    """Also the default."""
    default_size: tuple[int, int] = DEFAULT_SIZE
    default_noise: float = DEFAULT_NOISE
    rates: Rates | None = None
    """Set for a family of series with real rates."""


_FAMILIES = (
    Family(
        "paper",
        "Examples 3.9, 4.10, 5.7, 5.8 with a = 0, 5.8 with a = 2, in their own sizes",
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
        takes_rank=True,
    ),
    Family(
        "planted",
        "a known rank-1 Hankel matrix, and a residual built to leave it optimal",
        "accuracy, against an optimum in closed form whose error is not zero",
        planted,
    ),
    Family(
        "near-tie",
        "two signals in balance: the second best local optimum is worse by a fraction of 1e-7 to 1e-3",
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
    Family(
        "narrow-peaks",
        "Hankel, of a long series: modes that last, and at each end a short burst that is nearly as strong",
        "finding a narrow peak beside broad ones, which draw a sampling search away",
        several_modes.narrow_peaks,
        norms=("frobenius",),
        takes_rank=True,
        default_size=(5, 500),
    ),
    Family(
        "noisy-cosines",
        "Hankel, of damped cosines (rank 2 each) or complex tones, with Gaussian noise",
        "the everyday case above rank 1",
        several_modes.noisy_cosines,
        norms=("frobenius",),
        takes_noise=True,
        takes_rank=True,
        least_rank=2,
    ),
    Family(
        "close-decays",
        "Hankel, of decays whose rates differ by a factor of 1.3 to 2, with Gaussian noise",
        "ill-conditioned fits, in which a mode may serve the noise better than the signal",
        several_modes.close_decays,
        norms=("frobenius",),
        takes_noise=True,
        takes_rank=True,
        least_rank=2,
    ),
    Family(
        "local-trap",
        "Hankel, of too many modes for the rank; descent from HSVD ends at least 2% above the optimum",
        "choosing the right modes, where the top singular vectors do not",
        several_modes.local_trap,
        norms=("frobenius",),
        takes_rank=True,
        least_rank=2,
    ),
    Family(
        "decays",
        "series at uneven times; in turn: separate rates, close rates, a rise and a fall, too many decays",
        "fitting real decays; on every fourth, descent from the usual start ends at least 2% too high",
        decays,
        norms=("frobenius",),
        takes_noise=True,
        least_side=1,
        takes_rank=True,
        least_rank=2,
        default_size=(30, 1),
        default_noise=0.02,
        rates="decaying",
    ),
)
FAMILIES: Mapping[str, Family] = MappingProxyType({family.name: family for family in _FAMILIES})


def _noise_text(family: Family, noise: Any) -> str | None:
    if not family.takes_noise:
        if noise is not None:
            takers = ", ".join(other.name for other in _FAMILIES if other.takes_noise)
            raise InputError(f"the family {family.name} has no noise level; {takers} have")
        return None
    level = family.default_noise if noise is None else noise
    if (
        isinstance(level, bool)
        or not isinstance(level, numbers.Real)
        or level < 0
        or not level <= _MOST_NOISE
    ):
        raise InputError(f"the noise must be a number from 0 to {_MOST_NOISE}")
    return repr(math.fabs(level))


def draw(sampler: Sampler) -> Draw | None:
    return FAMILIES[sampler.recipe.family]._draw(sampler)


def recipe_for(name: str, size: Any, count: Any, seed: int, noise: Any, rank: Any, **fields: Any) -> Recipe:
    """Check a caller's arguments. Those that give the same set give the same recipe."""
    family = FAMILIES[one_of(name, "the family", FAMILIES)]
    count = integer_in(DEFAULT_COUNT if count is None else count, "the count", 1, MOST_COUNT)
    is_fixed = family.name == "paper"
    recipe = Recipe(
        family=family.name,
        revision=REVISION,
        size=None if is_fixed else family.default_size if size is None else size,
        count=min(count, len(examples)) if is_fixed else count,
        seed=0 if is_fixed else seed,
        noise=_noise_text(family, noise),
        rank=family.least_rank if rank is None else rank,
        rates=family.rates,
        **fields,
    )
    if recipe.rank > 1 and not family.takes_rank:
        takers = ", ".join(other.name for other in _FAMILIES if other.takes_rank)
        raise InputError(f"the family {family.name} is for rank 1 only; {takers} take a rank")
    if recipe.rank < family.least_rank:
        raise InputError(f"the family {family.name} needs the rank {family.least_rank} at least")
    if family.rates and recipe.size is not None and recipe.size[0] < 2 * recipe.rank + 4:
        raise InputError(
            f"at the rank {recipe.rank}, {family.name} needs {2 * recipe.rank + 4} samples at least"
        )
    if not family.rates and recipe.size is not None and recipe.rank >= min(recipe.size):
        raise InputError(
            f"the rank {recipe.rank} needs {recipe.rank + 1} rows and columns at least; "
            "in a smaller size every Hankel matrix has it"
        )
    if recipe.norm not in family.norms:
        raise InputError(f"the family {family.name} is for the Frobenius norm only")
    if recipe.size is not None and min(recipe.size) < family.least_side:
        raise InputError(f"the family {family.name} needs {family.least_side} rows and columns at least")
    return recipe
