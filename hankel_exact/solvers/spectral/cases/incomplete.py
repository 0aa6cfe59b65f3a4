"""True bounds and the best fit found, where no optimum is proved."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import ldexp

import numpy as np
from flint import acb, arb

from hankel_exact.numbers.balls import bounds, midpoint, widened
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.covering.branch_and_bound import BranchAndBound
from hankel_exact.solvers.spectral.covering.branches import Branches
from hankel_exact.solvers.spectral.covering.cells import Cells
from hankel_exact.solvers.spectral.covering.proposal import propose
from hankel_exact.solvers.spectral.linear.decompositions import frobenius_bound, rounding
from hankel_exact.solvers.spectral.linear.resolvent import Resolvent, lost_bits
from hankel_exact.solvers.spectral.linear.spectrum import Spectrum
from hankel_exact.solvers.spectral.local.amplitudes import forms_at
from hankel_exact.solvers.spectral.local.newton import Newton
from hankel_exact.solvers.spectral.optimum import Amplitudes, SpectralOptimum
from hankel_exact.solvers.spectral.workspace import Workspace

SHORTFALLS = (1 / 8, 1 / 64, 1 / 512)
"""Fractions of the best excess by which lower bounds are tried below it."""
POWER_STEPS = 6
MAX_BEAM_SIDE, BEAM_GENERATIONS = 200, 12


def first_bounds(space: Workspace) -> SpectralOptimum:
    """Fit the dominant singular vectors by powers of one z, and bound the error by its Frobenius norm.

    That takes a few passes over the matrix, so it is done even when the time is up.
    """
    gram, (rows, columns) = space.grams.branches[0], space.grams.shape
    matrix = gram.doubles
    left = matrix[:, np.abs(matrix).sum(axis=0).argmax()]
    for _ in range(POWER_STEPS):
        right = left.conj() @ matrix / np.linalg.norm(left)
        left = matrix @ right.conj() / np.linalg.norm(right)
    before, after = (np.concatenate([left[part], right[part]]) for part in (slice(-1), slice(1, None)))
    if is_reversed := bool(np.linalg.norm(after) > np.linalg.norm(before)):
        before, after, matrix = after, before, matrix[::-1, ::-1]
    z = np.vdot(before, after) / np.vdot(before, before).real
    u, v = (np.vander([z], count, increasing=True)[0] for count in (rows, columns))
    amplitude = u.conj() @ matrix @ v.conj() / (np.vdot(u, u) * np.vdot(v, v)).real
    fit = np.outer(amplitude * u, v)
    error = frobenius_bound(matrix - fit) + rounding(rows + columns) * (
        frobenius_bound(matrix) + frobenius_bound(fit)
    )
    with working_precision(128):
        return SpectralOptimum(
            kind="incomplete",
            value=((error * gram.unit) ** 2).upper(),
            bound=Fraction(0),
            points=[_rational_point(ProjectivePoint.within(acb(complex(z)), is_reversed))],
            amplitudes=[Amplitudes(acb(complex(amplitude)) * gram.unit)],
            solution_set="unresolved",
        )


def _rational_point(point: ProjectivePoint) -> ProjectivePoint:
    z = point.coordinate
    return ProjectivePoint.at(Gaussian(midpoint(z.real), midpoint(z.imag)), point.is_reversed)


def with_bound(found: SpectralOptimum, bound: arb) -> SpectralOptimum:
    return replace(found, bound=max(found.bound or Fraction(0), bounds(bound)[0]))


def with_singular_values(found: SpectralOptimum, resolvent: Resolvent, bits: int) -> SpectralOptimum:
    """The least error lies between σ₁ and σ₀, which is the error of zero."""
    with working_precision(bits + resolvent.precision(arb(0))):
        top, second = resolvent.eigenvalue(0), resolvent.eigenvalue(1)
        # Claiming less than is proved leaves room for the checker.
        found = with_bound(found, widened(second, 3 * second.rad()))
    return replace(found, value=top, points=[], amplitudes=[]) if top < found.value else found


def with_fit(
    space: Workspace,
    found: SpectralOptimum,
    resolvents: Sequence[Resolvent],
    point: ProjectivePoint,
    threshold: arb,
) -> SpectralOptimum:
    """Take this z for the best, if it is proved to reach a threshold below the upper bound."""
    with suppress(Inconclusive):
        bits = 2 * lost_bits(resolvents, threshold) + max(threshold.bits() - 192, 64)
        with working_precision(2 * bits + 64):
            point = _rational_point(point)
            [forms] = forms_at(resolvents, [point], threshold, bits, space.is_real)
            if threshold < found.value and all(f > 0 for f in forms.margins) and abs(forms.mixed) > 0:
                amplitudes = Amplitudes(forms.single().listed.mid())
                return replace(found, value=threshold, points=[point], amplitudes=[amplitudes])
    return found


def with_doubles(
    space: Workspace,
    found: SpectralOptimum,
    spectra: Sequence[Spectrum],
    cover: BranchAndBound | None,
    start: ProjectivePoint,
) -> SpectralOptimum:
    """Take the best z of the start, a failed covering and a beam search; then cover somewhat below it."""
    with suppress(Inconclusive):
        branches = Branches(space.grams, spectra)
        candidates = [(start, float(branches.estimates(Cells.about(start, 0, False))[0]))]
        if cover is not None:
            candidates.append(cover.best)
        if max(space.grams.shape) <= MAX_BEAM_SIDE:
            candidates.append(propose(branches, space.budget.share(0.4), BEAM_GENERATIONS))
        point, excess = min(candidates, key=lambda candidate: candidate[1])
        if excess < 1:
            found = with_fit(space, found, spectra, point, _just_above(branches, excess))
            with suppress(Inconclusive):  # A beam loses its way on the ridge where the branches cross.
                newton = Newton(spectra, point.is_reversed, space.is_real)
                z, threshold = newton.polish(point.coordinate, _just_above(branches, excess), 24)
                excess = min(excess, branches.excess(threshold))
                point = ProjectivePoint.within(z, point.is_reversed)
                found = with_fit(space, found, spectra, point, _just_above(branches, excess))
        for shortfall in SHORTFALLS if 2**12 * branches.least_excess < excess < 1 else ():
            (trial := BranchAndBound(branches, excess * (1 - shortfall), space.budget)).run()
            found = replace(with_bound(found, branches.threshold(excess * (1 - 2 * shortfall))), cover=trial)
    return found


def _just_above(branches: Branches, excess: float) -> arb:
    """Return a threshold that leaves room for the error of an estimated excess."""
    return branches.threshold(excess * (1 + ldexp(1, -22)) + 32 * branches.least_excess)
