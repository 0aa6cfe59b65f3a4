"""A good z from doubles, by a beam search. Nothing here is trusted."""

import numpy as np

from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.covering.branches import Branches
from hankel_exact.solvers.spectral.covering.cells import Cells


def propose(branches: Branches, budget: Budget, generations: int = 8) -> tuple[ProjectivePoint, float]:
    """Return a z with an estimate of the least excess that it reaches. A generation gains 2 bits."""
    is_real = branches.grams.is_real
    cells, kept = Cells.root(is_real), 4 if is_real else 16
    while len(cells) < (64 + 4 * max(branches.grams.shape) if is_real else 256):
        cells = cells.halved()
    for _ in range(generations):
        excesses = branches.estimates(cells)
        best = cells[np.argsort(excesses, kind="stable")[:kept]]
        if budget.is_spent:
            break
        cells = best.halved().halved()
    return best.centre(0), float(excesses.min())
