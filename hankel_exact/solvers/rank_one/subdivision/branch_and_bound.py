"""Branch and bound over both unit discs: each point is below the incumbent, or in a maximum's disc."""

from dataclasses import dataclass
from fractions import Fraction
from math import ldexp

import numpy as np

from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.solvers.rank_one.subdivision import segments
from hankel_exact.solvers.rank_one.subdivision.doubles import DOWN, UP, Array, Chart, Local, is_positive

MAX_DEPTH = 40
SMALL_BATCH = 128
MAX_WORK = 10**10
"""Cells times coefficients, without a time limit."""
MAX_TIMED_CELLS = 4_000_000
MAX_BATCH_WORK = 10**8
"""Cells times coefficients in one batch. Under a time limit the clock is read ten times as often."""


@dataclass(frozen=True)
class Disc:
    """A disc on which U·D - |a|² is convex for each U ≥ threshold, and inside which φ exceeds the threshold.

    So φ has exactly one maximiser on it, which is its only stationary point there above the threshold.
    """

    is_reversed: bool
    centre: complex
    radius: float
    threshold: Fraction
    convexity: Fraction
    """Half of every second directional derivative is at least this."""


def default_cells(quotient: Quotient) -> int:
    length = quotient.degree + 1
    return min(40_000 + 400 * length, MAX_WORK // length) if quotient.is_complex else 20_000


class BranchAndBound:
    def __init__(self, quotient: Quotient) -> None:
        self._charts = Chart(quotient), Chart(quotient.reversed)
        self._is_complex = quotient.is_complex
        self._is_long = quotient.is_complex and quotient.degree >= segments.MIN_LENGTH
        self._length = quotient.degree + 1
        self._unit = Fraction(2) ** (2 * self._charts[0].a_shift - self._charts[0].d_shift)
        self._incumbent = 0.0
        """φ is proved to reach this, in the charts' units."""
        self._best = (0, self._points([0]))
        self._discs: list[tuple[Disc, float]] = []
        """Each with an upper bound of φ on it."""
        self.cells = 0

    def _points(self, values: list[complex]) -> Array:
        return np.array(values, dtype=complex) if self._is_complex else np.real(values).astype(float)

    def discs(self, cells: int, budget: Budget) -> list[Disc]:
        """Return discs that hold all global maximisers, or raise `Inconclusive`."""
        self._cover(0.0, cells, budget)
        return [disc for disc, upper in self._discs if not upper < self._incumbent]

    def upper_bound(self, slack: float, cells: int, budget: Budget) -> Fraction:
        """Prove φ < (1 + slack) · the best value found, and return a bound with as much margin again."""
        self._discs = []
        self._cover(slack, cells, budget)
        return Fraction(self._incumbent * (1 + 2 * slack)) * self._unit

    def best_points(self) -> list[ProjectivePoint]:
        """Propose the best centre seen, and where damped Newton steps lead from it."""
        side, z = self._best
        points = [z]
        with np.errstate(all="ignore"):
            for _ in range(12):
                points.append(self._charts[side].at(points[-1]).newton(damping=1e-4))
        finite = [complex(z[0]) for z in (points[0], points[-1]) if 0 < abs(z[0]) < 2]
        return [
            ProjectivePoint.at(Gaussian(Fraction(z.real), Fraction(z.imag)) ** (1 - 2 * side)) for z in finite
        ]

    def _cover(self, slack: float, max_cells: int, budget: Budget) -> None:
        corners = self._points([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j] if self._is_complex else [1, -1])
        first_depth, centres = (3 if self._is_complex else 5), self._points([0])
        for depth in range(1, first_depth + 1):
            centres = (centres[:, None] + corners * ldexp(1, -depth)).ravel()
        batch = min(20_000, max(64, MAX_BATCH_WORK // (10 if budget.is_timed else 1) // self._length))
        open_cells, self.cells = [centres, centres], 0
        with np.errstate(all="ignore"):
            for side, chart in enumerate(self._charts):
                self._raise_incumbent(side, chart.at(self._points([0, 1, -1])))
                if self._is_long and not slack:
                    self._raise_incumbent(side, chart.at(segments.best_on_circles(chart)))
            depth = first_depth
            while depth < MAX_DEPTH:
                radius = ldexp(1, -depth) * (1.4143 if self._is_complex else 1)
                for side in (0, 1):
                    self.cells += len(open_cells[side])
                    if self.cells > max_cells:
                        raise Inconclusive("too many cells")
                    kept = [centres[:0]]
                    for start in range(0, len(open_cells[side]), batch):
                        budget.tick()
                        kept.append(
                            self._undecided(side, open_cells[side][start : start + batch], radius, slack)
                        )
                    open_cells[side] = np.concatenate(kept)
                if not (count := sum(map(len, open_cells))):
                    return
                # A few cells cost no less than a small batch, so they go down several levels at once.
                levels = next(k for k in (3, 2, 1) if k == 1 or count * len(corners) ** k <= SMALL_BATCH)
                for _ in range(levels):
                    depth += 1
                    open_cells = [
                        (cells[:, None] + corners * ldexp(1, -depth)).ravel() for cells in open_cells
                    ]
                budget.report(f"bounding: {self.cells:,} cells done, {sum(map(len, open_cells)):,} open")
        raise Inconclusive("doubles cannot resolve this maximum")

    def _raise_incumbent(self, side: int, local: Local) -> Array:
        reached = self._charts[side].lower_bounds(local)
        if len(reached) and reached.max() > self._incumbent:
            self._incumbent, self._best = float(reached.max()), (side, local.z[[reached.argmax()]])
        return reached

    def _undecided(self, side: int, centres: Array, radius: float, slack: float) -> Array:
        chart = self._charts[side]
        centres = centres[~self._is_in_disc(side, centres, radius)]
        least = chart.least_weight(centres, radius)
        is_open = ~chart.is_clear_by_moduli(centres, radius, self._incumbent * (1 + slack) * least * DOWN)
        if self._is_long:
            is_open[is_open] = ~segments.is_clear(
                chart, centres[is_open], radius, self._incumbent * (1 + slack)
            )
        is_near = is_open & chart.is_in_range(centres, radius)
        if self._is_long and radius * len(chart.weights) > 4:  # Taylor's series would not converge in time.
            is_near &= abs(centres) + 2 * radius < 1
        if not is_near.any():
            return np.asarray(centres[is_open])
        local = chart.at(centres[is_near])
        self._raise_incumbent(side, local.select(np.array([np.nan_to_num(local.values()).argmax()])))
        threshold = self._incumbent * (1 + slack)
        bounds = chart.bounds(local, radius, threshold)
        is_clear = is_positive(bounds, radius) | (bounds.most**2 < threshold * least[is_near] * DOWN)
        is_convex = ~is_clear & (bounds.curvature > 3 * radius * bounds.cubic)
        if not slack and is_convex.any():
            self._find_discs(side, local.select(is_convex), radius)
        return np.concatenate([centres[is_open & ~is_near], local.z[~is_clear]])

    def _is_in_disc(self, side: int, centres: Array, radius: float) -> Array:
        inside = np.zeros(len(centres), dtype=bool)
        for disc, _ in self._discs:
            if disc.is_reversed == side:
                inside |= (abs(centres - disc.centre) + radius) * UP <= disc.radius
        return inside

    def _find_discs(self, side: int, local: Local, radius: float) -> None:
        chart, z = self._charts[side], local.newton()
        z = z[abs(z - local.z) < 2 * radius]
        for _ in range(4):
            z = z[chart.is_in_range(z, radius) & ~self._is_in_disc(side, z, radius)]
            z = z[np.unique(np.round(z * (16 / radius)), return_index=True)[1]]
            if not len(z):
                return
            z = chart.at(z).newton()
        local = chart.at(z[chart.is_in_range(z, radius)])
        thresholds = self._raise_incumbent(side, local)
        bounds, least = chart.bounds(local, radius, thresholds), chart.least_weight(local.z, radius)
        convexity = bounds.curvature * 0.99 - 3 * radius * bounds.cubic
        depth = abs(bounds.value) + bounds.slope * (bounds.slope / convexity)  # G ≥ -depth on the disc.
        has_maximum = (thresholds > 0) & (least > 0) & (convexity > 0) & np.isfinite(convexity)
        has_maximum &= 2 * (abs(bounds.value) + bounds.slope * radius) < convexity * radius**2
        for k in np.flatnonzero(has_maximum):
            if not self._is_in_disc(side, local.z[[k]], radius / 2)[0]:
                threshold, modulus = (
                    Fraction(thresholds[k]) * self._unit,
                    Fraction(convexity[k]) * 4**chart.a_shift,
                )
                disc = Disc(bool(side), complex(local.z[k]), radius, threshold, modulus)
                self._discs.append((disc, (thresholds[k] + 2 * depth[k] / least[k]) * UP))
