"""Taylor bounds on G = U·D(|z|²) - |a(z)|² over many discs at once, in doubles with proved errors.

With L coefficients and unit roundoff u, a power of z is off by less than 5·L·u relatively, a
tabulated coefficient by less than 20·u, and a sum in any order by less than 3·L·u of its terms'
moduli. `Chart.tolerance` is more than twice their total; the other half covers the few roundings
in the formulas here. `TINY` covers underflow. An overflow makes a test fail, never pass.
"""

from dataclasses import dataclass
from math import comb, isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.numbers.caching import cached_property
from hankel_exact.solvers.rank_one.quotient import Quotient

Array = NDArray[Any]

ORDER = 7
"""Taylor coefficients of a that are computed; the rest are bounded."""
TINY = 1e-140
UP, DOWN = 1 + 2.0**-49, 1 - 2.0**-49
_BINOMIALS = np.array([[comb(j, k) for k in range(4)] for j in range(ORDER + 1)], dtype=float)
_EXPONENTS = np.maximum(np.subtract.outer(np.arange(ORDER + 1), np.arange(4)), 0)


def powers(base: Array, count: int) -> Array:
    table = np.empty((len(base), count), dtype=base.dtype)
    table[:, 0], table[:, 1:] = 1, base[:, None]
    return np.cumprod(table, axis=1, out=table)


class _Expander:
    """The first Taylor coefficients of one polynomial at many points, by one matrix product."""

    def __init__(self, coefficients: Array, orders: int) -> None:
        length = len(coefficients)
        self.block = min(length, isqrt(orders * length) + 8)
        self.blocks = -(-length // self.block)
        table = np.zeros((self.blocks * self.block, orders), dtype=coefficients.dtype)
        for order in range(min(orders, length)):
            table[: length - order, order] = coefficients
            coefficients = coefficients[1:] * (np.arange(1, length - order) / (order + 1))
        self._table = (
            table.reshape(self.blocks, self.block, orders).transpose(1, 0, 2).reshape(self.block, -1)
        )

    def __call__(self, points: Array) -> Array:
        """Return one row for each order."""
        chunk = max(64, 2**19 // (self.block + self._table.shape[1]))
        if len(points) > chunk:
            return np.hstack([self(points[start : start + chunk]) for start in range(0, len(points), chunk)])
        short = powers(points, self.block)
        sums: Array = short @ self._table
        if self.blocks > 1:
            long = powers(short[:, -1] * points, self.blocks)
            orders = self._table.shape[1] // self.blocks
            sums = (long[:, None, :] @ sums.reshape(len(points), self.blocks, orders))[:, 0]
        return sums.T


@dataclass(frozen=True)
class Local:
    """Taylor coefficients at some centres z: those of a, and those of D at |z|²."""

    z: Array
    a: Array
    d: Array

    def select(self, chosen: Array) -> "Local":
        return Local(self.z[chosen], self.a[:, chosen], self.d[:, chosen])

    def model(self, threshold: Any) -> tuple[Array, Array, Array]:
        """Return (g, r, w) with G(z + t) ≈ G(z) + 2 Re(g·t) + r·|t|² + 2 Re(w·t²)."""
        (a0, a1, a2), (_, d1, d2), z = self.a[:3], self.d[:3] * threshold, self.z.conj()
        return d1 * z - a0.conj() * a1, d1 + 2 * abs(z) ** 2 * d2 - abs(a1) ** 2, d2 * z * z - a0.conj() * a2

    def values(self) -> Array:
        """Estimate φ."""
        values: Array = abs(self.a[0]) ** 2 / self.d[0]
        return values

    def newton(self, damping: float = 0.0) -> Array:
        """Propose points nearer to the nearest stationary points of φ."""
        g, r, w = self.model(self.values())
        if not np.iscomplexobj(self.z):
            return np.asarray(self.z - g / (r + 2 * w))
        r = r * (1 + damping)
        return np.asarray(self.z + (2 * w.conj() * g - r * g.conj()) / (r * r - 4 * abs(w) ** 2))


@dataclass(frozen=True)
class Minorant:
    """On a disc, at distance t from its centre: G ≥ value - slope·t + (curvature - cubic·t)·t².

    Half of any second directional derivative of G is at least curvature - 3·cubic·t.
    """

    value: Array
    slope: Array
    curvature: Array
    cubic: Array
    most: Array
    """Bounds |a| on the disc."""


class Chart:
    """A quotient near the unit disc. Here a is divided by 2^a_shift, and D by 2^d_shift."""

    def __init__(self, quotient: Quotient) -> None:
        self.quotient = quotient
        self.a_shift = max(max(map(abs, quotient.real)), max(map(abs, quotient.imag))).bit_length()
        self.d_shift = max(quotient.weights).bit_length()
        a = _scaled(quotient.real, self.a_shift)
        if quotient.is_complex:
            a = a + 1j * _scaled(quotient.imag, self.a_shift)
        self.tolerance = 32 * (len(a) + 16) * 2.0**-53
        self.overhang = 1 + 8 / len(a)
        self._a, self._majorant = _Expander(a, ORDER), _Expander(abs(a), ORDER + 1)
        self.coefficients, self.weights = a, _scaled(quotient.weights, self.d_shift)
        self._d = _Expander(self.weights, 4)
        self._moduli, self._d_alone = _Expander(abs(a), 1), _Expander(self.weights, 1)

    @cached_property
    def is_weighted(self) -> Array:
        """Which weights are not zero; `weights` cannot say, as a tiny one may have underflowed."""
        return np.array(list(map(bool, self.quotient.weights)))

    def at(self, z: Array) -> Local:
        return Local(z, self._a(z), self._d(abs(z) ** 2))

    def _radial(self, expander: _Expander, points: Array) -> Array:
        if len(points) < 48:
            return expander(points)
        distinct, index = np.unique(points, return_inverse=True)
        return expander(distinct)[:, index]

    def _ring(self, z: Array, radius: float) -> tuple[Array, Array]:
        """Bound |z| on each disc, on a grid, so that the discs of one ring share their radial bounds."""
        step = radius / 8
        inner = np.floor(abs(z) * DOWN / step) * step * DOWN - radius
        return np.maximum(inner, 0) * DOWN, (np.ceil(abs(z) * UP / step) * step + radius) * UP

    def least_weight(self, z: Array, radius: float) -> Array:
        """Bound D from below on each disc."""
        least: Array = self._radial(self._d_alone, self._ring(z, radius)[0] ** 2)[0]
        return least * (1 - self.tolerance) - TINY

    def is_clear_by_moduli(self, z: Array, radius: float, least: Array) -> Array:
        """Decide positively that |a|² < least where each disc meets the unit disc, ignoring phases."""
        inner, outer = self._ring(z, radius)
        most = self._radial(self._moduli, np.minimum(outer, 1))[0] * (1 + self.tolerance) + TINY
        return np.asarray((inner > 1) | (most**2 < least))

    def is_in_range(self, z: Array, radius: float) -> Array:
        """Say where `bounds` holds: further out, powers could magnify an underflow beyond `TINY`."""
        return np.asarray(abs(z) + radius <= self.overhang)

    def lower_bounds(self, local: Local) -> Array:
        """Bound φ from below at the centres."""
        error = (
            self.tolerance
            * self._radial(self._moduli, self._ring(local.z, 2.0**-4 / len(self.quotient.real))[1])[0]
        )
        least = np.maximum(abs(local.a[0]) - error - TINY, 0)
        reached = least**2 / (local.d[0] * (1 + self.tolerance) + TINY)
        return np.asarray(np.nan_to_num(reached, nan=0, posinf=0))

    def bounds(self, local: Local, radius: float, threshold: Any) -> Minorant:
        tolerance, size, outer = self.tolerance, abs(local.z), self._ring(local.z, radius)[1]
        majorant = self._radial(self._majorant, outer)
        e = tolerance * majorant[:ORDER] + TINY
        m = np.vstack([abs(local.a) + e, majorant[ORDER] * (1 + tolerance) + TINY])
        most = (_BINOMIALS * radius**_EXPONENTS).T @ m  # Row k bounds |a's k-th derivative| / k! on the disc.
        d, d_error = threshold * local.d, threshold * (tolerance * local.d + TINY)
        d_outer = threshold * (self._radial(self._d, outer**2) + TINY)
        g, r, w = local.model(threshold)
        curvature = r - 2 * abs(w) if self.quotient.is_complex else r + 2 * w
        curvature_error = (
            d_error[1] + 4 * size**2 * d_error[2] + 2 * (m[1] * e[1] + m[0] * e[2] + e[0] * m[2])
        )
        cubic = (
            4 * outer * d_outer[2] + 8 * outer**3 * d_outer[3] + 2 * (most[0] * most[3] + most[1] * most[2])
        )
        return Minorant(
            value=d[0] - d_error[0] - m[0] ** 2,
            slope=2 * (abs(g) + d_error[1] * size + m[0] * e[1] + e[0] * m[1]),
            curvature=curvature - curvature_error,
            cubic=cubic * (1 + tolerance),
            most=most[0] * (1 + tolerance),
        )


def _scaled(values: list[int], shift: int) -> Array:
    if shift < 1000:
        return np.asarray(np.ldexp(np.array(values, dtype=float), -shift))
    unit = 1 << shift
    return np.array([value / unit for value in values])


def is_positive(bounds: Minorant, radius: float) -> Array:
    """Decide positively that G > 0 on each disc."""
    square = bounds.curvature - abs(bounds.curvature) * 2.0**-40 - bounds.cubic * radius * (1 + 2.0**-40)
    is_inside = bounds.slope < 1.9 * square * radius
    # The quadratic falls at most slope²/(4·square) when convex; and at most slope·radius before its vertex.
    fall = np.where(
        square > 0,
        np.where(
            is_inside,
            bounds.slope * (bounds.slope / (4 * square)),
            bounds.slope * radius - 0.95 * square * radius**2,
        ),
        bounds.slope * radius - square * radius**2,
    )
    return np.asarray(
        np.isfinite(bounds.value) & np.isfinite(square) & (bounds.value > fall * (1 + 2.0**-40) + TINY**2)
    )
