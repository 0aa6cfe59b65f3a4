"""What the families draw with, and what they return."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hankel_exact.benchmarks.landscape import Array, antidiagonal_index
from hankel_exact.benchmarks.recipe import Recipe
from hankel_exact.results.result import Result

TRAP = 1.02
"""In a trap, the usual method ends with at least this multiple of the least error."""
GRID_BITS = 12
"""Short entries survive any program's printing and parsing, and hide how platforms round exp and cos."""


@dataclass(frozen=True)
class Draw:
    matrix: Array
    """Doubles, complex exactly if the field is, with NaN where an entry is missing."""
    has_property: Callable[[Result], bool] = lambda _: True
    """If the certified answer fails this, the family draws again."""
    closed_form: dict[str, Any] | None = None
    times: Array | None = None


def on_grid(values: Array | float, bits: int = GRID_BITS) -> Array:
    rounded: Array = np.round(values * 2.0**bits) / 2.0**bits
    return rounded


def unit_power(samples: Array) -> Array:
    """Scale to a mean square of 1."""
    return np.asarray(samples * math.sqrt(len(samples)) / np.linalg.norm(samples))


class Sampler:
    """The randomness of one instance. It depends on the family, the seed and the instance's number alone."""

    def __init__(self, recipe: Recipe, number: int) -> None:
        key = hashlib.sha256(f"{recipe.family} {recipe.seed} {number}".encode()).digest()
        # Unlike those of `default_rng`, the streams of RandomState never change with NumPy's version.
        self.rng = np.random.RandomState(np.frombuffer(key, "<u4"))
        self.recipe, self.number, self.uniform = recipe, number, self.rng.uniform
        self.shape = recipe.size or (0, 0)
        self.length = sum(self.shape) - 1
        self.is_complex = recipe.field == "complex"

    def normal(self, *shape: int) -> Array:
        """Return noise with a mean square of 1."""
        values = self.rng.standard_normal(shape)
        return (values + 1j * self.rng.standard_normal(shape)) / math.sqrt(2) if self.is_complex else values

    def phase(self) -> Any:
        turn = self.uniform()
        return np.exp(2j * np.pi * turn) if self.is_complex else math.copysign(1, turn - 0.5)

    def exponential(self) -> Array:
        """Return samples with a mean square of 1 that grow or decay by a factor of e⁴ at most."""
        rate = self.uniform(-4, 4) / (self.length - 1)
        return unit_power(self.phase() * (math.exp(rate) * self.phase()) ** np.arange(self.length))

    def with_noise(self, signal: Array) -> Array:
        level = float(self.recipe.noise or 0)
        samples = signal + level * self.normal(self.length)
        # Rounding must add much less than the noise.
        return on_grid(samples, GRID_BITS - math.frexp(min(level, 0.5))[1]) if level > 2**-50 else samples

    def hankel(self, samples: Array) -> Array:
        return np.asarray(samples[antidiagonal_index(self.shape)])
