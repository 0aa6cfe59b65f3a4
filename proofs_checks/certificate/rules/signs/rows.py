"""The samples merged by time, and the dual bound: loss ≥ D(n) - 2·n·x for every vector n and every fit x."""

from functools import reduce
from math import ceil, floor
from typing import Any

from proofs_checks.certificate.core.numbers import ONE, ZERO, Integer, Rational, bit_length, lcm
from proofs_checks.certificate.core.reading import require, require_room
from proofs_checks.certificate.core.vectors import Vector, combine, dot, products, quotients, scaled
from proofs_checks.certificate.rules.signs.exponential_sums import Axis
from proofs_checks.certificate.rules.signs.kernels import logarithms_below
from proofs_checks.certificate.rules.signs.statement import Claim, Model


class Rows:
    """A row has the total weight weights/weight_unit and the mean sums/(weights·value_unit).

    At a point, and at a time that only an end of an interval names, both are 0.
    """

    def __init__(self, model: Model, claim: Claim) -> None:
        entries, table = model.data.entries, model.data.weights
        given = table.parts[0] if table else [1] * len(model.times)
        kept = [k for k, weight in enumerate(given) if weight]
        self.sample_times, self.is_poisson = [model.times[k] for k in kept], model.is_poisson
        self.sample_weights, self.values = [given[k] for k in kept], [entries.parts[0][k] for k in kept]
        self.weight_unit, self.value_unit = (
            Integer(table.denominator if table else 1),
            Integer(entries.denominator),
        )
        self.sample_sums = products(self.sample_weights, self.values)

        stated = {*self.sample_times, *model.points}
        times = sorted(stated | {end.time for end in claim.ends if end.time is not None})
        denominator = reduce(lcm, {time.denominator for time in times})
        require_room("times", len(times), denominator)
        self.axis = Axis([(time * denominator).numerator for time in times], denominator)
        self.row_at = {time: row for row, time in enumerate(times)}
        self.unstated = [row for row, time in enumerate(times) if time not in stated]
        self.points = {self.row_at[time]: value for time, value in model.points.items()}
        self.weights, self.sums = [0] * len(times), [0] * len(times)
        for time, weight, value in zip(self.sample_times, self.sample_weights, self.sample_sums, strict=True):
            if time not in model.points:
                self.weights[self.row_at[time]] += weight
                self.sums[self.row_at[time]] += value

        # Enough fractional bits for the last digit of the claim's square, whatever the units.
        self.bits = 96 + max(map(bit_length, (claim.lower, claim.upper)))
        self.bits += ceil(1 / (claim.upper or ONE)).bit_length()
        self.bits += (sum(given) // self.weight_unit).bit_length()
        self.bits += (max(map(abs, self.values)) // self.value_unit).bit_length()
        best = [model.points.get(time, self.mean(self.row_at[time])) for time in self.sample_times]
        self.within = self.loss(best, best, -1, self.bits)

    def mean(self, row: int) -> Rational:
        return Rational(self.sums[row], self.value_unit * self.weights[row] or 1)

    def loss(self, lows: list[Rational], highs: list[Rational], side: int, bits: int) -> Rational:
        """Bound the loss from above between these values, or from below (side -1) where they are equal."""
        values = [Rational(value, self.value_unit) for value in self.values]
        triples = list(zip(values, lows, highs, strict=True))
        if not self.is_poisson:
            squares = [max(y - low, high - y) ** 2 for y, low, high in triples]
            return _weighted_sum(self.sample_weights, squares, side, bits) / self.weight_unit
        require(all(low > 0 if y else low >= 0 for y, low, _ in triples), "the curve allows no such counts")
        ratios = [((low / y) ** side if y else ONE).as_integer_ratio() for y, low, _ in triples]
        logarithms = logarithms_below(self.values, [a for a, _ in ratios], [b for _, b in ratios], bits)
        excess = _weighted_sum([1] * len(values), [high - y for y, _, high in triples], side, bits)
        return 2 * (excess - side * logarithms / self.value_unit)

    def dual(self, vector: Vector, scale: Rational, bits: int) -> Rational:
        """Bound D(scale·vector) from below. The scale is positive."""
        top, bottom = scale.as_integer_ratio()
        total = self.within + 2 * scale * sum(vector[row] * value for row, value in self.points.items())
        free = [row for row in zip(vector, self.weights, self.sums, strict=True) if row[1]]
        n, weights, sums = ([row[k] for row in free] for k in range(3))
        unit = self.weight_unit * self.value_unit
        if self.is_poisson:
            raised = combine([bottom, top * self.weight_unit], [weights, n])
            is_feasible = all(k > 0 if count else k >= 0 for k, count in zip(raised, sums, strict=True))
            require(is_feasible, "a hint is too negative for the counts")
            return total + 2 * logarithms_below(sums, raised, scaled(weights, bottom), bits) / unit
        common = _common_multiple(weights, bits + top.bit_length())
        terms = products(n, combine([2 * bottom * common, -top * unit * common], [sums, n]))
        return total + scale * sum(quotients(terms, weights)) / (bottom * self.value_unit * common)

    def minorant(self, vectors: list[Vector], scale: Rational) -> tuple[Vector, Vector]:
        """Return x° rounded down and c rounded up, in units of 2^-bits, for the first vector n.

        D(n + m) ≥ D(n) + 2·m·x° - Σ c·m² if no |m| exceeds the sum of the other vectors' absolute values.
        """
        slopes, curvatures, one = [], [], Integer(1) << self.bits
        for row, (entry, *moves) in enumerate(zip(*vectors, strict=True)):
            n, weight = scale * entry, Rational(self.weights[row], self.weight_unit)
            if not weight:
                slope, curvature = self.points.get(row, ZERO), ZERO
            elif not self.is_poisson:
                slope, curvature = self.mean(row) - n / weight, 1 / weight
            else:
                count, least = weight * self.mean(row), weight + n - scale * sum(map(abs, moves))
                require(least > 0 if count else least >= 0, "a moving hint is too negative for the counts")
                slope, curvature = (
                    (count / (weight + n), count / ((weight + n) * least)) if count else (ZERO, ZERO)
                )
            slopes.append(floor(slope * one).numerator)
            curvatures.append(ceil(curvature * one).numerator)
        return slopes, curvatures


def _common_multiple(values: Vector, bits: int) -> int:
    """Return a unit for quotients by these values, which makes them exact if the values are few."""
    distinct = set(values)
    return reduce(lcm, distinct, 1) if len(distinct) <= 8 else Integer(1) << bits


def _weighted_sum(weights: Vector, values: list[Rational], side: int, bits: int) -> Rational:
    """Round toward the side."""
    common = _common_multiple([value.denominator for value in values], bits)
    return Rational(side * dot(weights, [ceil(side * common * value) for value in values]), common)


def inverse(matrix: list[list[Any]], reason: str) -> list[list[Rational]]:
    """Invert a symmetric matrix, or reject it unless it is positive definite."""
    size = len(matrix)
    rows = [[*row, *(ONE * (j == k) for j in range(size))] for k, row in enumerate(matrix)]
    for k in range(size):
        require(rows[k][k] > 0, reason)
        pivot = [x / rows[k][k] for x in rows[k]]
        rows = [[x - row[k] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    return [row[size:] for row in rows]
