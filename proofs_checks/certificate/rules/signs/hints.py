"""A hint is a dual vector n. It may move with the rates: n + Σ x_k·U_k + x_k²·V_k, with |x_k| ≤ 1."""

from functools import reduce
from typing import Any, NamedTuple

from proofs_checks.certificate.core.numbers import ONE, ZERO, Integer, Rational, lcm, root_above
from proofs_checks.certificate.core.reading import record, require, sequence
from proofs_checks.certificate.core.tables import common_denominator
from proofs_checks.certificate.core.vectors import Vector, dot, gram, products, scaled
from proofs_checks.certificate.rules.signs.rows import Rows, inverse
from proofs_checks.certificate.rules.signs.statement import Cell, fields, index, number

ROUGH_BITS = 48


class Motion(NamedTuple):
    """x_k = (rate - centre)/radius, for the rate of this mode."""

    mode: int
    centre: Rational
    radius: Rational


class Hint:
    """`vectors` are n, U_0, V_0, U_1, V_1, ... They and the `multiplier` are integers, times `scale` > 0."""

    def __init__(self, data: Any, rows: Rows, rank: int | None) -> None:
        vector, multiplier, touches, moving = fields(
            data, "a hint", "vector", multiplier="0", touches=[], moving=[]
        )
        self.rows, self.motions, read = rows, list[Motion](), [_read_vector(vector, rows, ONE)]
        for item in sequence(moving, "moving"):
            mode, centre, radius, *both = record(
                item, "moving", "mode", "centre", "radius", "linear", "quadratic"
            )
            motion = Motion(
                index(mode, "a moving mode", rank or 0), number(centre, "centre"), number(radius, "radius")
            )
            require(motion.radius > 0, "a moving hint needs a positive radius")
            require(all(motion.mode != other.mode for other in self.motions), "a mode moves twice")
            self.motions.append(motion)
            read += [
                _read_vector(both[0], rows, motion.radius),
                _read_vector(both[1], rows, motion.radius**2),
            ]
        self.touches = [number(touch, "a touch") for touch in sequence(touches, "touches")]
        self.touches += [motion.centre for motion in self.motions]

        unit = abs(read[0][1]) or ONE
        ratios = [scale / unit for _, scale in read] + [number(multiplier, "multiplier") / unit]
        common = reduce(lcm, (ratio.denominator for ratio in ratios))
        *factors, self.multiplier = [(ratio * common).numerator for ratio in ratios]
        self.vectors = [scaled(values, factor) for (values, _), factor in zip(read, factors, strict=True)]
        self.sums = list(map(sum, self.vectors))
        self.scale, self._duals = unit / common, dict[int, Rational]()
        require(not (self.multiplier and self.motions), "a moving hint takes no multiplier")
        self._drop, self._variances = self._growth()

    def bound(self, goal: Rational) -> Rational:
        """Bound D from below, however the hint moves. All digits are spent only if a few miss the goal."""
        for bits in (ROUGH_BITS, self.rows.bits):
            if bits not in self._duals:
                self._duals[bits] = self.rows.dual(self.vectors[0], self.scale, bits)
            if (bound := self._duals[bits] - self._drop) > goal:
                break
        return bound

    def narrowed(self, cell: Cell, excess: Rational) -> Cell:
        """Return the part of the cell in which D can be within `excess` of its bound."""
        sides = list(cell)
        for (mode, centre, radius), variance in zip(self.motions, self._variances, strict=True):
            width = radius * root_above(excess * variance, 32)
            sides[mode] = max(cell[mode][0], centre - width), min(cell[mode][1], centre + width)
        return tuple(sides)

    def _growth(self) -> tuple[Rational, list[Rational]]:
        """Prove D(moved) ≥ D(n) - drop + xᵀQx with Q positive definite. Return drop and Q⁻¹'s diagonal."""
        if not self.motions:
            return ZERO, []
        moves, modes = self.vectors[1:], range(len(self.motions))
        slopes, curvatures = self.rows.minorant(self.vectors, self.scale)
        unit = self.scale / (Integer(1) << self.rows.bits)
        linear = [unit * dot(move, slopes) for move in moves]
        rounding = unit * sum(sum(map(abs, move)) for move in moves)
        weighted = [products(move, curvatures) for move in moves]
        inner = [[unit * self.scale * value for value in row] for row in gram(weighted, moves)]
        form = [[-value for value in row[::2]] for row in inner[::2]]
        for k in modes:
            u, v = inner[2 * k], inner[2 * k + 1]
            form[k][k] += 2 * linear[2 * k + 1] - sum(map(abs, u[1::2] + v))
        inverted = inverse(form, "a moving hint's bound does not grow with the distance from its centres")
        return 2 * (sum(map(abs, linear[::2])) + rounding), [inverted[k][k] for k in modes]


def _read_vector(data: Any, rows: Rows, factor: Rational) -> tuple[Vector, Rational]:
    scale, text = record(data, "a vector", "scale", "values")
    require(isinstance(text, str), "a vector's values must be one string")
    count = len(rows.weights) - len(rows.unstated)
    values, denominator = common_denominator(sequence(text.split(" "), "a vector", count), "a vector")
    for row in rows.unstated:
        values.insert(row, 0)
    return values, factor * number(scale, "scale") / denominator
