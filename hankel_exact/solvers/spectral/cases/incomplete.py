"""True bounds and the best fit found, where no optimum is proved."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import ldexp

from flint import acb, arb

from hankel_exact.numbers.balls import bounds, midpoint, widened
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.covering.branch_and_bound import BranchAndBound
from hankel_exact.solvers.spectral.linear.resolvent import Resolvent, lost_bits
from hankel_exact.solvers.spectral.local.amplitudes import forms_at
from hankel_exact.solvers.spectral.optimum import Amplitudes, SpectralOptimum
from hankel_exact.solvers.spectral.workspace import Workspace

SHORTFALLS = (1 / 8, 1 / 64, 1 / 512)
"""Fractions of the best excess by which lower bounds are tried below it."""


def between_singular_values(resolvent: Resolvent, bits: int) -> SpectralOptimum:
    with working_precision(bits + resolvent.precision(arb(0))):
        top, second = resolvent.eigenvalue(0), resolvent.eigenvalue(1)
        # Claiming less than is proved leaves room for the checker.
        least = bounds(widened(second, 3 * second.rad()))[0]
    return SpectralOptimum(kind="incomplete", value=top, points=[], solution_set="unresolved", bound=least)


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
            z = point.coordinate
            point = ProjectivePoint.at(Gaussian(midpoint(z.real), midpoint(z.imag)), point.is_reversed)
            [forms] = forms_at(resolvents, [point], threshold, bits, space.is_real)
            if threshold < found.value and all(f > 0 for f in forms.margins) and abs(forms.mixed) > 0:
                amplitudes = Amplitudes(forms.single().listed.mid())
                return replace(found, value=threshold, points=[point], amplitudes=[amplitudes])
    return found


def from_doubles_only(space: Workspace, found: SpectralOptimum, cover: BranchAndBound) -> SpectralOptimum:
    """Prove what can be proved about the best centre of a covering that failed."""
    branches, (excess, is_reversed, z) = cover.branches, cover.best
    if not excess < 1:
        return found
    threshold = branches.threshold(excess * (1 + ldexp(1, -16)) + 32 * branches.least_excess)
    found = with_fit(
        space, found, branches.spectra, ProjectivePoint.within(acb(complex(z)), bool(is_reversed)), threshold
    )
    with suppress(Inconclusive):
        for shortfall in SHORTFALLS if excess > 2**12 * branches.least_excess else ():
            (trial := BranchAndBound(branches, excess * (1 - shortfall), space.budget)).run()
            found = replace(
                found, bound=midpoint(branches.threshold(excess * (1 - 2 * shortfall))), cover=trial
            )
    return found
