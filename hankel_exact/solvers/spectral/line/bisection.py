"""The optimum above σ₁: Newton's method proposes a threshold, one inverse proves it.

f(z, ·) rises, so a threshold is reached exactly where both branches are ≥ 0. That also gives a
bracket, which bisection narrows whenever a proposal fails.
"""

from contextlib import suppress
from typing import TypeAlias

from flint import acb, arb

from hankel_exact.numbers.algebra.regions import Cell, Region
from hankel_exact.numbers.balls import power_of_two, widened
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ORIGIN, ProjectivePoint
from hankel_exact.solvers.spectral.cases.ties import best_of
from hankel_exact.solvers.spectral.covering.branches import Branches
from hankel_exact.solvers.spectral.covering.proposal import propose
from hankel_exact.solvers.spectral.line.direct import direct, inverse, shifted
from hankel_exact.solvers.spectral.linear.columns import antidiagonal_sums, is_finite
from hankel_exact.solvers.spectral.linear.resolvent import lost_bits
from hankel_exact.solvers.spectral.local.concavity import NOT_ISOLATED
from hankel_exact.solvers.spectral.local.newton import Newton
from hankel_exact.solvers.spectral.optimum import SpectralOptimum
from hankel_exact.solvers.spectral.workspace import Workspace

DEPTHS = (16, 48, 144)
MAX_DESCENT_BITS = 2**15

Candidates: TypeAlias = list[tuple[ProjectivePoint, arb]]
"""Cells that hold every optimum, one each at most, with the least threshold."""


def _region(space: Workspace, threshold: arb) -> Region | None:
    polynomials = [
        antidiagonal_sums(inverse(shifted(gram, threshold), space.budget).tolist())
        for gram in space.exact.branches
    ]
    return Region(polynomials) if all(map(is_finite, polynomials)) else None


class Bisection:
    """An excess is a threshold less σ₁². The optimum's lies in [low, high]."""

    def __init__(self, space: Workspace) -> None:
        self._space, self._exact, self._drop = space, space.exact, 1
        self._resolvents = direct(exact := space.exact)
        self.incumbent: tuple[ProjectivePoint, arb] | None = None
        """The best z found, and a threshold that it reaches."""
        self.missed: arb | None = None
        """The greatest threshold that no z reaches."""
        with working_precision(bits := 128 + exact.spread_bits):
            self._low, self._high = arb(0), (exact.top.ball(bits) - exact.second.ball(bits)).mid()
        point, fraction = ORIGIN, 0.5
        with suppress(Inconclusive):
            point, fraction = propose(Branches(space.grams, space.spectra), space.budget)
        self._start = point, self._threshold(self._high * min(fraction, 0.999))

    def _threshold(self, excess: arb) -> arb:
        with working_precision(bits := 192 + self._exact.bits_below_top(excess)):
            return (self._exact.second.ball(bits) + excess).mid()

    def optimum(self, bits: int, resolution: int) -> SpectralOptimum:
        """Raise `Inconclusive` if the bracket has `resolution` bits and still no proposal is proved."""
        found = best_of(self._space, self._resolvents, self._enclose(bits, resolution), bits)
        if found.solution_set == "unresolved":
            with suppress(Inconclusive):
                finer = self._enclose(2 * bits + self._exact.exponent, resolution)
                return best_of(self._space, self._resolvents, finer, bits)
        return found

    def _polished(self, bits: int) -> tuple[ProjectivePoint, arb] | None:
        point, threshold = self._start
        with suppress(Inconclusive):
            newton = Newton(self._resolvents, point.is_reversed, True)
            z, threshold = newton.polish(point.ball(bits).mid(), threshold, bits, first_bits=80, patience=7)
            return ProjectivePoint.within(z, point.is_reversed), threshold
        return None

    def _enclose(self, bits: int, resolution: int) -> Candidates:
        most_bits = bits + self._exact.exponent
        while True:
            if (proposal := self._polished(bits)) is not None:
                self._start = proposal
                if (found := self._prove(proposal[1], bits)) is not None:
                    return found
                if self._start is not proposal and self.incumbent is not None:
                    continue  # The proof met a better z than the proposal.
                if 2 * bits < most_bits:  # Long entries can make two branches cross at a tiny angle.
                    bits = most_bits
                    continue
            with working_precision(192):
                if self._high - self._low < self._low * power_of_two(-resolution):
                    raise Inconclusive(NOT_ISOLATED)
            self._bisect()

    def _bisect(self) -> None:
        """Halve the bracket: its logarithm while the ends are far apart."""
        self._space.budget.tick()
        with working_precision(192):
            if self._low.is_zero():
                if self._drop > MAX_DESCENT_BITS:
                    raise Inconclusive("the least error could not be told from σ₁")
                excess, self._drop = self._high * power_of_two(-self._drop), 2 * self._drop
            else:
                excess = (self._low * self._high).sqrt()
            # An irregular step avoids the optimum itself, where nothing could be decided.
            excess = (excess + (self._high - excess) / 97).mid() if self._low > 0 else (excess * 0.97).mid()
        threshold = self._threshold(excess)
        lost = lost_bits(self._resolvents, threshold)
        for extra in (192, 768):
            with working_precision(extra + 3 * lost + 2 * max(self._exact.shape)):
                if (region := _region(self._space, threshold)) is None:
                    continue
                for depth in DEPTHS:
                    if self._note(region, region.cells(depth, self._space.budget.tick, lost), threshold):
                        return
        raise Inconclusive("a trial error could be neither reached nor excluded")

    def _note(self, region: Region, cells: list[Cell] | None, threshold: arb) -> bool:
        """Move an end of the bracket to this threshold if the cells decide it."""
        reached = [cell for cell in cells or [] if region.holds_at_centre(cell)]
        excess = (threshold - self._exact.second.ball(threshold.bits() + 64)).mid()
        if cells == []:
            if excess > self._low:
                self._low, self.missed = excess, threshold
        elif reached and excess < self._high:
            widest = max(reached, key=lambda cell: cell.ball.rad())
            self._start = self.incumbent = (
                ProjectivePoint.within(acb(widest.ball.mid()), widest.is_reversed),
                threshold,
            )
            self._high = excess
        return cells == [] or bool(reached)

    def _prove(self, proposal: arb, bits: int) -> Candidates | None:
        exact, lost = self._exact, lost_bits(self._resolvents, proposal)
        margin = 2 * (bits + lost) + 8
        with working_precision(precision := margin + 2 * lost + 40 + 2 * min(64, max(exact.shape))):
            upper = (proposal + exact.gap(proposal, precision) * power_of_two(-margin)).mid()
            region = _region(self._space, upper) if exact.gap(upper, precision) > 0 else None
            if region is None:
                return None
            for depth in DEPTHS:
                cells = region.cells(depth, self._space.budget.tick, lost)
                wide = [cell for cell in cells or [] if not cell.ball.rad() < power_of_two(-bits // 2)]
                if cells and not wide:
                    found = self._enclosure(region, cells, upper, precision)
                    if found is None and len(cells) > 1:  # Another cell may be better by very little.
                        self._note(region, cells, upper)
                    return found
                if cells is not None and self._note(region, wide, upper):
                    break
        return None

    def _enclosure(self, region: Region, cells: list[Cell], upper: arb, precision: int) -> Candidates | None:
        exact = self._exact
        if not any(map(region.holds_at_centre, cells)):
            return None
        surplus = max(
            min(curve.shape(cell.ball)[0].upper() for curve in region.curves(cell)) for cell in cells
        )
        # f falls with the threshold at a rate of 1/σ₀⁴ at least.
        threshold = (upper - surplus * exact.top.ball(precision) ** 2).union(upper)
        gap = exact.gap(threshold, precision)
        if not gap > 0:
            return None
        drift = max(exact.shape) * 2 * threshold.rad() / (gap * gap)
        all_thresholds = Region(
            [[widened(c, drift) for c in polynomial] for polynomial in region.polynomials]
        )
        for cell in cells:
            for value, gradient, curvature in (
                curve.shape(cell.ball) for curve in all_thresholds.curves(cell)
            ):
                if not (value > 0 or gradient > 0 or gradient < 0 or curvature < 0):
                    return None
        return [(ProjectivePoint.within(acb(cell.ball), cell.is_reversed), threshold) for cell in cells]
