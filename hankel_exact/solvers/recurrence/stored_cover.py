"""The cells of a cone certificate, read back to be shown. Nothing here checks them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from flint import fmpz

from hankel_exact.results.result import Result
from hankel_exact.solvers.recurrence.recurrences import Array


@dataclass(frozen=True, eq=False)
class Cell:
    corners: Array
    """One row for each, in the coordinates of the basis. The moduli in a row add up to 1."""
    depth: int
    word: str

    @property
    def is_near_optimum(self) -> bool:
        return self.word[0] == "n"


@dataclass(frozen=True, eq=False)
class Cover:
    basis: Array
    """Integers. In the real field each row is a recurrence, with the lowest power first."""
    witness: Array
    """The recurrence of the best fit."""
    tree: str
    corner_count: int

    @classmethod
    def of(cls, result: Result) -> Cover | None:
        """Return None if the result is proved in another way."""
        certificate = result.certificate()
        proof, integers = certificate["proof"], np.frompyfunc(lambda text: int(fmpz(text)), 1, 1)
        if proof["method"] != "cones":
            return None
        basis, witness = integers(proof["basis"]), integers(certificate["witness"]["recurrence"])
        return cls(basis, witness, proof["tree"], basis.shape[1] - (result.field == "complex"))

    def count(self, kinds: str) -> int:
        return sum(map(self.tree.count, kinds))

    def cells(self) -> Iterator[Cell]:
        orthants = product((-1.0, 1.0), repeat=self.corner_count - 1)
        waiting = [(np.diag((1, *signs)), 0) for signs in orthants]
        for word in (found[0] for found in re.finditer("[^ ]+", self.tree)):
            corners, depth = waiting.pop()
            if word[0] != "s":
                yield Cell(corners, depth, word)
                continue
            edge = [int(word[1]), int(word[2])]
            for lost in reversed(edge):
                half = corners.copy()
                half[lost] = corners[edge].mean(axis=0)
                waiting.append((half, depth + 1))


def in_doubles(exact: Array) -> Array:
    """Return integers or fractions over the largest of them, which may be beyond a double."""
    return (exact / (abs(exact).max() or 1)).astype(float)
