"""Maps of the sequences that fix the means, and so carry each optimum to an optimum."""

from collections.abc import Iterator
from itertools import product
from math import gcd

import numpy as np
from flint import acb

from hankel_exact.numbers.algebra.progressions import roots
from hankel_exact.numbers.balls import powers
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.solvers.rank_one.symmetry import turn_of
from hankel_exact.solvers.recurrence.means import Means
from hankel_exact.solvers.recurrence.recurrences import Array, conjugate, real_part


class Symmetry:
    """Takes each z to turn·z, after it is inverted and conjugated as asked."""

    def __init__(self, is_inverted: bool, is_conjugated: bool, turn: acb) -> None:
        self.is_inverted, self.is_conjugated, self.turn = is_inverted, is_conjugated, turn

    def __call__(self, factor: Array) -> Array:
        turns = np.array(powers(1 / self.turn, len(factor)), dtype=object)
        image = conjugate(factor) if self.is_conjugated else factor
        image = image[::-1] if self.is_inverted else image
        return np.asarray(image * (turns if isinstance(factor[0], acb) else real_part(turns)))


def symmetries(means: Means) -> Iterator[Symmetry]:
    """An offset allows no turn, but any constant: the means are centred first."""
    real, imag = means.real, [-y for y in means.imag]
    if means.problem.model.offset:
        total = sum(means.weights)
        real, imag = (
            [x * total - w * sum_ for x, w in zip(part, means.weights, strict=True)]
            for part in (real, imag)
            for sum_ in [sum(part)]
        )
    sums = Quotient(real, imag, means.weights, means.is_complex)
    order = gcd(*(k - sums.support[0] for k in sums.support)) or 2
    for is_inverted, is_conjugated in product((False, True), (False, True)[: means.parts]):
        turn = turn_of(sums, is_inverted, is_conjugated)
        if turn is not None and means.problem.model.offset:
            yield from [Symmetry(is_inverted, is_conjugated, acb(1))] * (turn == Gaussian.of(1))
        elif turn is not None:
            yield from (
                Symmetry(is_inverted, is_conjugated, root)
                for root in roots(turn, order, real=not means.is_complex)
            )
