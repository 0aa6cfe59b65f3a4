"""A proved lower bound on the distance in each of many cells.

The multipliers are any doubles, so only the test of the corners needs a bound on its rounding. They are
chosen as the checker chooses its own, so that a certificate need only name the corners' fractions.
"""

from typing import NamedTuple

import numpy as np

from hankel_exact.solvers.recurrence.recurrences import Array
from hankel_exact.solvers.recurrence.search.banded import Systems
from hankel_exact.solvers.recurrence.search.forms import interpolation, product_sums
from hankel_exact.solvers.recurrence.search.space import Space

SHARE_BASE = 1.8
GAP_SLACK = 1000.0
GAP_NEARNESS = 3.1
TRIES = 3
MAX_DEPTH = 400
"""Each halving rounds a corner's coordinates once, and they never cancel."""
ROUNDING = 2.0**-51
UNDERFLOW = 1e-140
BLOCK = 64
UNEVEN = 30
MAX_SPREAD = 1e14
"""Of the weights. Beyond it, doubles would give the checker another form than ours."""
DEGREES = {2: 3, 3: 3, 4: 2, 5: 2}
"""For each number of corners, the degree that is worth its cost under uneven weights."""


class Tested(NamedTuple):
    bounds: Array
    digits: Array
    """The exponent of each corner's fraction."""
    degrees: Array
    """Of the multiplier: 0, or 1 to bridge the lone gaps, or more to follow uneven weights."""
    edges: Array
    """The two corners between which to split."""


class Cells:
    def __init__(self, space: Space) -> None:
        self.space, self.work = space, 0
        order, gaps, (size, count) = space.order, space.data.gaps, space.errors.shape
        top = space.slack.max()
        self._slacks = np.array([np.where(space.slack > 0, space.slack, s * top) for s in (GAP_SLACK, 1)])
        self._roots, self._top_root = np.sqrt(space.slack), np.sqrt(top)
        self._free = np.zeros(count) if gaps else None
        if self._free is not None:
            self._free[space.data.full_windows(order + 1)] = 1
        windows = np.subtract.outer(np.array(space.data.lone_gaps(order), dtype=int), np.arange(order + 1))
        self._is_inside = (windows >= 0) & (windows < count)
        self._windows = np.where(self._is_inside, windows, count)  # The last entry is a spare.
        blocks = np.pad(space.errors, ((0, 0), (0, -count % BLOCK))).reshape(size, -1, BLOCK)
        self._blocks = np.ascontiguousarray(blocks.view(float).transpose(1, 2, 0))
        self._error_sizes = np.linalg.norm(space.errors, axis=1) + UNDERFLOW
        self._basis_sizes = abs(space.basis).sum(axis=1) + UNDERFLOW
        self._error_gram = (space.errors @ space.errors.conj().T).real
        self._cost = (count + 30) * (order + 1) * space.data.parts
        self.batch = max(2, 1_500_000 // (self._cost * (size if len(windows) else 1)))
        self.degree = 0
        """Of the multiplier that is tried last."""

    def follow_weights(self) -> None:
        """A constant multiplier needs cells as narrow as √(light / heavy) for neighbouring weights."""
        slack = self.space.slack[self.space.slack > 0]
        is_uneven = abs(np.diff(np.log(slack))).max(initial=0) > np.log(UNEVEN)
        if (
            is_uneven
            and slack.max() < MAX_SPREAD * slack.min()
            and self.space.size in DEGREES
            and not self.degree
        ):
            self.degree = DEGREES[self.space.size]
            self.batch = max(2, self.batch // 8)

    def test(self, cells: Array, depth: int, threshold: float) -> Tested:
        """Lean toward the corners that fail, as long as the cell might still reach the threshold."""
        count, size, _ = cells.shape
        best = Tested(
            np.zeros(count), np.zeros((count, size), int), np.zeros(count, int), np.zeros((count, 2), int)
        )
        for is_linear in (False, True)[: 1 + bool(len(self._windows))]:
            left, digits = np.flatnonzero(best.bounds < threshold), np.zeros((count, size), int)
            for _ in range(1 if self.degree else TRIES):
                if not len(left):
                    break
                self.work += self._cost * len(left) * (size if is_linear else 1)
                bounds, most, gram = self._bounds(cells[left], SHARE_BASE ** digits[left], depth, is_linear)
                least = bounds.min(axis=1)
                better = left[least > best.bounds[left]]
                best.digits[better], best.degrees[better] = digits[better], is_linear
                best.bounds[left], best.edges[left] = (
                    np.maximum(least, best.bounds[left]),
                    self._edges(cells[left], gram),
                )
                digits[left] += 2 * (bounds < threshold)
                left = left[(least < threshold) & (most > threshold)]
        if self.degree and len(left := np.flatnonzero(best.bounds < threshold)):
            least = self._interpolated_bounds(cells[left], depth)
            best.degrees[left[least > best.bounds[left]]] = self.degree
            best.bounds[left] = np.maximum(least, best.bounds[left])
        return best

    def _bounds(
        self, cells: Array, fractions: Array, depth: int, is_linear: bool
    ) -> tuple[Array, Array, Array]:
        """Return a bound at each corner, one that no multiplier reaches, and the normals' Gram matrix."""
        space, fractions = self.space, fractions / fractions.sum(axis=1, keepdims=True)
        corners, point = cells @ space.basis, np.einsum("cv,cvj->cj", fractions, cells)
        centre, right = point @ space.basis, point @ space.errors
        spread = np.sqrt(fractions)[:, :, None] * (corners - centre[:, None])
        free, bridged = self._free_entries(centre, spread, is_linear)
        systems = Systems(np.concatenate([centre[:, None], spread], axis=1), self._slacks, free, right, 1e-5)
        most = np.sqrt(abs(np.einsum("ck,ck->c", systems.solution.conj(), right)))
        mu = systems.solution / abs(systems.solution).max(axis=1, keepdims=True)
        mu = mu if free is None else mu * free
        corner_sizes, sizes = abs(cells) @ self._basis_sizes, np.linalg.norm(mu, axis=1)[:, None]
        multipliers, normals = mu[:, None], self._normals(corners, mu[:, None])
        gram = normals[:, 0] @ normals[:, 0].swapaxes(1, 2)
        if is_linear:
            multipliers, growth = self._skewed(mu, centre, corners, bridged)
            normals, sizes = self._normals(corners, multipliers), sizes * 2 * growth[:, None] * corner_sizes

        gains, excess = self._with_rounding(cells, multipliers, sizes, depth)
        if is_linear:
            normals, gains, excess = (part + part.swapaxes(1, 2) for part in (normals, gains, excess))
        bounds = _quotients(gains, normals, excess).min(axis=1)
        return _with_margin(bounds, most[:, None], systems.doubt[:, None]), most, gram

    def _interpolated_bounds(self, cells: Array, depth: int) -> Array:
        """Bound each cell by the form that agrees with the best multiplier at equally spaced nodes."""
        space, count = self.space, len(cells)
        (nodes, to_coefficients), sums = (
            interpolation(space.size, self.degree),
            product_sums(space.size, self.degree),
        )
        points = (nodes @ cells).reshape(-1, space.size)
        self.work += self._cost * len(points)
        free = None if self._free is None else np.tile(self._free, (len(points), 1))
        systems = Systems((points @ space.basis)[:, None], self._slacks, free, points @ space.errors, 1e-5)
        mu = (systems.solution if free is None else systems.solution * free).reshape(count, len(nodes), -1)
        most = np.sqrt(abs((mu.conj() * (nodes @ cells @ space.errors)).sum(axis=2)).min(axis=1))
        mu = to_coefficients @ (mu / abs(mu).max(axis=(1, 2), keepdims=True))
        normals = sums @ self._normals(cells @ space.basis, mu).reshape(count, sums.shape[1], -1)
        # A coefficient sums one product for each corner at most, which rounds like as many halvings.
        terms = self._with_rounding(cells, mu, np.linalg.norm(mu, axis=2), depth + space.size)
        gains, excess = (part.reshape(count, -1) @ sums.T for part in terms)
        doubt = (
            abs(to_coefficients).sum(axis=1).max() / 10 * abs(systems.doubt).reshape(count, -1).max(axis=1)
        )
        return _with_margin(_quotients(gains, normals, excess).min(axis=1), most, doubt)

    def _with_rounding(
        self, cells: Array, multipliers: Array, sizes: Array, depth: int
    ) -> tuple[Array, Array]:
        """Return least gains, and how far each normal may be off. Axis 1 is the multiplier, 2 the corner."""
        rounding = ROUNDING * (depth + self.space.size + 2 * self.space.order + 12) * sizes[:, :, None]
        summing = ROUNDING * (BLOCK + len(self._blocks)) * sizes[:, :, None]
        gains = self._gains(multipliers) @ cells.swapaxes(1, 2)
        gains -= (rounding + summing) * (abs(cells) @ self._error_sizes)[:, None]
        return gains, rounding * self._top_root * (abs(cells) @ self._basis_sizes)[:, None] + UNDERFLOW

    def _free_entries(self, centre: Array, spread: Array, is_linear: bool) -> tuple[Array | None, Array]:
        """Near a recurrence that says nothing of a gap, a multiplier of zero does better than a bridge."""
        taps = self._is_inside.T
        bridged = is_linear & (abs(centre) ** 2 @ taps > GAP_NEARNESS * (abs(spread) ** 2).sum(axis=1) @ taps)
        if self._free is None:
            return None, bridged
        free = np.tile(np.append(self._free, 0), (len(centre), 1))
        free[:, self._windows] = bridged[:, :, None]
        return free[:, :-1], bridged

    def _skewed(self, mu: Array, centre: Array, corners: Array, bridged: Array) -> tuple[Array, Array]:
        """Return a multiplier for each corner, and a bound on the length of the vectors a that made it."""
        mu, taps = np.pad(mu, ((0, 0), (0, 1))), corners.conj()
        dual = centre / (abs(centre) ** 2).sum(axis=1, keepdims=True)
        multipliers = (taps @ dual[:, :, None]) * mu[:, None]
        cut = centre[:, None] * self._is_inside
        duals = np.where(bridged[:, :, None], cut / (abs(cut) ** 2).sum(axis=2, keepdims=True), 0)
        near = mu[:, self._windows]
        along, across = (np.einsum("cvi,cgi->cvg", taps, part)[..., None] for part in (duals, near))
        multipliers[:, :, self._windows] = along * near[:, None] - across * duals[:, None]
        growth = np.maximum(np.linalg.norm(dual, axis=1), np.linalg.norm(duals, axis=2).max(axis=1))
        return multipliers[:, :, :-1], growth

    def _normals(self, corners: Array, multipliers: Array) -> Array:
        """Return real vectors whose lengths are those of p∗λ in the norm of the slacks."""
        count, width = multipliers.shape[2], corners.shape[2]
        shifted = np.zeros((*multipliers.shape[:2], width, count + width - 1), multipliers.dtype)
        for i in range(width):
            shifted[:, :, i, i : i + count] = multipliers
        normals: Array = corners.conj()[:, None] @ shifted
        normals *= self._roots
        return normals.view(float)

    def _gains(self, multipliers: Array) -> Array:
        """Return Re μᴴ·errors. Sums of sums keep the bound on their rounding small."""
        flat = multipliers.reshape(-1, multipliers.shape[2])
        blocks = np.pad(flat, ((0, 0), (0, -flat.shape[1] % BLOCK))).reshape(len(flat), -1, BLOCK)
        sums: Array = (np.ascontiguousarray(blocks).view(float).swapaxes(0, 1) @ self._blocks).sum(axis=0)
        return sums.reshape(*multipliers.shape[:2], -1)

    def _edges(self, cells: Array, gram: Array) -> Array:
        """Choose the edge along which the normal, or the equation error, turns most."""
        first, second = np.triu_indices(cells.shape[1], 1)

        def turns(products: Array) -> Array:
            lengths = np.sqrt(np.einsum("cvv->cv", products))
            return np.asarray(
                np.nan_to_num(1 - products[:, first, second] / (lengths[:, first] * lengths[:, second]))
            )

        total = 1e-4 * ((cells[:, first] - cells[:, second]) ** 2).sum(axis=2)
        if not self.degree:  # A form of higher degree follows the turns, and does best on round cells.
            total += turns(gram) + turns(cells @ self._error_gram @ cells.swapaxes(1, 2)) / 4
        longest = total.argmax(axis=1)
        return np.stack([first[longest], second[longest]], axis=1)


def _quotients(gains: Array, normals: Array, excess: Array) -> Array:
    lengths = np.sqrt(np.einsum("...l,...l->...", normals, normals))
    return np.asarray(gains / (lengths * (1 + ROUNDING * (normals.shape[-1] + 12)) + excess))


def _with_margin(bounds: Array, most: Array, doubt: Array) -> Array:
    """The checker's multiplier differs a little from ours, and must pass too."""
    bounds = bounds - 1e-3 * abs(most - bounds) - (1e-7 + 10 * abs(doubt)) * abs(bounds)
    return np.where(np.isfinite(bounds), bounds, 0)
