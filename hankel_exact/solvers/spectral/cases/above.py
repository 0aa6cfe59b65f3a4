"""The optimum above σ₁: the least of the neighbourhoods that one covering leaves."""

from dataclasses import replace
from functools import partial

from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.cases.ties import best_of
from hankel_exact.solvers.spectral.covering.branch_and_bound import BranchAndBound
from hankel_exact.solvers.spectral.covering.neighbourhood import Neighbourhood
from hankel_exact.solvers.spectral.local.concavity import NOT_ISOLATED, isolate
from hankel_exact.solvers.spectral.local.newton import Newton
from hankel_exact.solvers.spectral.optimum import SpectralOptimum
from hankel_exact.solvers.spectral.workspace import Workspace


def above(space: Workspace, cover: BranchAndBound, bits: int) -> SpectralOptimum:
    space.budget.report("descending to the least error")
    branches = cover.branches

    def certify(point: ProjectivePoint, excess: float) -> Neighbourhood:
        newton = Newton(branches.spectra, point.is_reversed, space.is_real)
        start = branches.threshold(max(excess, 32 * branches.least_excess))
        proposal = newton.polish(point.coordinate, start, bits, partial(cover.is_known, point.is_reversed))
        return isolate(branches, newton, *proposal, bits)

    discs = cover.run(certify)
    if not any(branches.excess(disc.threshold) <= cover.excess for disc in discs):
        raise Inconclusive(NOT_ISOLATED)
    least = [disc for disc in discs if not any(other.threshold < disc.threshold for other in discs)]
    found = best_of(space, branches.spectra, [(disc.point, disc.threshold) for disc in least], bits)
    return replace(found, cover=cover)
