"""The z at which a(z) and b(z̄), two vectors of polynomials, are parallel and not zero."""

from collections.abc import Iterator
from itertools import combinations, product
from math import ldexp

from flint import acb, acb_poly, fmpq_poly

from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.numbers.balls import power_of_two, squared_modulus
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.exact.closed_forms import short_rational
from hankel_exact.solvers.spectral.exact.eigenvalues import TOO_LARGE
from hankel_exact.solvers.spectral.exact.field import (
    Element,
    Field,
    Polynomial,
    conjugate,
    constant,
    is_zero,
    total,
    trimmed,
)
from hankel_exact.solvers.spectral.linear.columns import blurred

MAX_CELLS, MAX_DEPTH = 20_000, 24
MAX_PRODUCTS = 200_000

_CURVES = [
    (lambda j, k: (j + k, 1), lambda t: Gaussian.of(t)),
    (lambda j, k: (j + k, (-1) ** k), lambda t: Gaussian.of(0, t)),
    (lambda j, k: (j - k, 1), lambda t: Gaussian.of(t, 1) / Gaussian.of(t, -1)),
]
"""The axes and the circle: the power and the sign of z^j·z̄^k there, and a point for each integer t."""


class _Chart:
    """a and b without their common factors, so that they are parallel wherever all their minors vanish."""

    def __init__(self, field: Field, sides: list[list[Polynomial]], is_reversed: bool, bits: int) -> None:
        self._field, self.is_reversed = field, is_reversed
        sides = [[p[::-1] if is_reversed else p for p in side] for side in sides]
        self._factors = [field.gcd(*side) for side in sides]
        self.exact = [
            [field.divided(trimmed(p), factor)[0] for p in side]
            for side, factor in zip(sides, self._factors, strict=True)
        ]
        self._a, self._b, self._common = (
            [acb_poly([field.ball(c, bits) for c in p]) for p in side]
            for side in (*self.exact, self._factors)
        )
        self.pairs = list(combinations(range(len(sides[0])), 2))

    def minors(self, z: acb, first_order: int = 0, second_order: int = 0) -> list[acb]:
        a = [(p.derivative() if first_order else p)(z) for p in self._a]
        b = [(p.derivative() if second_order else p)(z.conjugate()) for p in self._b]
        return [a[j] * b[k] - a[k] * b[j] for j, k in self.pairs]

    def coefficients(self, pair: tuple[int, int]) -> dict[tuple[int, int], Element]:
        """Return those of z^j·z̄^k in one minor."""
        (a, b), terms = self.exact, dict[tuple[int, int], list[Element]]()
        for (first, second), sign in ((pair, 1), (pair[::-1], -1)):
            for (j, x), (k, y) in product(enumerate(a[first]), enumerate(b[second])):
                real, imag = self._field.times(x, y)
                terms.setdefault((j, k), []).append((sign * real, sign * imag))
        return {powers: c for powers, parts in terms.items() if not is_zero(c := total(parts))}

    def is_regular(self, z: acb) -> bool:
        """Decide positively that neither a nor b is zero."""
        return bool(abs(self._common[0](z)) > 0 and abs(self._common[1](z.conjugate())) > 0)

    def verdict(self, z: Gaussian) -> bool | None:
        """Return None unless all minors vanish; then whether neither a nor b does."""
        field = self._field
        a, b = (
            [field.value(p, x) for p in side] for side, x in zip(self.exact, (z, z.conjugate()), strict=True)
        )
        if any(field.times(a[j], b[k]) != field.times(a[k], b[j]) for j, k in self.pairs):
            return None
        return not any(
            field.vanishes(p, False, x) for p, x in zip(self._factors, (z, z.conjugate()), strict=True)
        )

    def contracted(self, box: acb, index: int) -> acb:
        """Take an interval Newton step for one minor. If it ends inside the box, that holds one zero."""
        value, p, q = self.minors(box.mid())[index], self.minors(box, 1)[index], self.minors(box, 0, 1)[index]
        return box.mid() - (p.conjugate() * value - q * value.conjugate()) / (
            squared_modulus(p) - squared_modulus(q)
        )


class Parallels:
    def __init__(
        self, field: Field, left: list[Polynomial], entries: ExactArray, bits: int, budget: Budget
    ) -> None:
        """`left` holds a = x*u for each x of a basis. Then b = x*A·v̄."""
        if len(left) ** 2 * entries.real.size > MAX_PRODUCTS:
            raise Inconclusive(TOO_LARGE)
        rows, columns = entries.shape
        matrix = [
            [constant(entries.entry(j, k) or Gaussian.of(0)) for j in range(rows)] for k in range(columns)
        ]
        right = [[total(map(field.times, p, column)) for column in matrix] for p in left]
        self._charts = [_Chart(field, [left, right], is_reversed, 2 * bits) for is_reversed in (False, True)]
        self._field, self._bits, self._budget, self._size = field, bits, budget, rows + columns

    def point_on_curve(self) -> ProjectivePoint | None:
        """Return a point of a whole curve of such z, if one is found."""
        chart = self._charts[0]
        minors = [chart.coefficients(pair) for pair in chart.pairs]
        for restricted, point in _CURVES:
            sums: dict[tuple[int, int], list[Element]] = {}
            for index, minor in enumerate(minors):
                for powers, (real, imag) in minor.items():
                    power, sign = restricted(*powers)  # type: ignore[no-untyped-call]
                    sums.setdefault((index, power), []).append((sign * real, sign * imag))
            if all(is_zero(total(parts)) for parts in sums.values()):
                z = next(z for z in map(point, range(1, self._size + 2)) if chart.verdict(z))
                return ProjectivePoint.at(z**-1, True) if z.norm() > 1 else ProjectivePoint.at(z, False)
        return self._sign_change(minors[0]) if len(minors) == 1 else None

    def _sign_change(self, minor: dict[tuple[int, int], Element]) -> ProjectivePoint | None:
        """A minor that is a multiple of a real function vanishes on a curve between opposite signs."""
        field, zero, (j, k) = self._field, (fmpq_poly(), fmpq_poly()), next(iter(minor))
        pivot, mirror = minor[j, k], conjugate(minor.get((k, j), zero))
        if is_zero(mirror) or any(
            field.times(c, mirror) != field.times(conjugate(minor.get((n, m), zero)), pivot)
            for (m, n), c in minor.items()
        ):
            return None
        grid = [acb(x / 8 + ldexp(1, -5), y / 8 + ldexp(1, -7)) for x in range(-8, 8) for y in range(-8, 8)]
        for chart in self._charts:
            low = max(grid, key=lambda z: abs(chart.minors(z)[0]).mid())
            unit = chart.minors(low)[0].conjugate()
            if not (negative := [z for z in grid if (chart.minors(z)[0] * unit).real < 0]):
                continue
            high = negative[0]
            for _ in range(self._bits):
                middle = (low * 0.4375 + high * 0.5625).mid()
                value = (chart.minors(middle)[0] * unit).real
                low, high = (middle if value > 0 else low), (middle if value < 0 else high)
            if chart.is_regular(box := low.union(high)):
                return ProjectivePoint.within(box, chart.is_reversed)
        return None

    def isolated_points(self) -> list[ProjectivePoint]:
        """Raise `Inconclusive` unless each is a regular zero of a minor, and rational if one of many."""
        found: list[tuple[ProjectivePoint, acb]] = []
        points = []
        for chart in self._charts:
            for box, z in self._zeros(chart):
                point = ProjectivePoint.within(z, chart.is_reversed)
                met = [
                    wide.contains(z if p.is_reversed == chart.is_reversed else 1 / z)
                    for p, wide in found
                    if p.meets(point)
                ]
                if met and not any(met):
                    raise Inconclusive("two ties are not told apart")
                if met:
                    continue
                found.append((point, box))
                guess = short_rational(point)
                verdict = (
                    None
                    if guess is None or not box.contains(ProjectivePoint.at(guess, False).coordinate)
                    else chart.verdict(guess)
                )
                if verdict is None and not (len(chart.pairs) == 1 and chart.is_regular(z)):
                    raise Inconclusive("a tie is not decided")
                points += (
                    [point]
                    if verdict is None or guess is None
                    else [ProjectivePoint.at(guess, chart.is_reversed)] * verdict
                )
        return points

    def _zeros(self, chart: _Chart) -> Iterator[tuple[acb, acb]]:
        """Yield boxes that hold one zero at most, each with a narrow box about it."""
        cells, cells_left = [(acb(0), 0)], MAX_CELLS
        while cells:
            self._budget.tick()
            centre, depth = cells.pop()
            half, cells_left = power_of_two(-depth), cells_left - 1
            if depth > MAX_DEPTH or cells_left < 0:
                raise Inconclusive("the ties with zero are not isolated")
            if abs(centre) > 1 + 1.5 * half or any(
                abs(x) > 0 for x in chart.minors(blurred(centre, half, False))
            ):
                continue
            box = blurred(centre, 2 * half, False)
            steps = ((k, chart.contracted(box, k)) for k in range(len(chart.pairs) if depth > 2 else 0))
            index, z = next(
                ((k, z) for k, z in steps if z.is_finite() and box.contains_interior(z)), (0, None)
            )
            for _ in range(0 if z is None else 8 + self._bits.bit_length()):
                z = chart.contracted(z, index)
            if z is None or not z.rad() < power_of_two(-self._bits):
                cells += [(centre + acb(x, y) * half / 2, depth + 1) for x in (-1, 1) for y in (-1, 1)]
            elif all(x.contains(0) for x in chart.minors(z)):
                yield box, z
