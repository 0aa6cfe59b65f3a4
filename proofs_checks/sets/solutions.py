"""The solutions that a benchmark instance lists. They are rounded, and each test allows for that."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from math import floor
from typing import Any, TypeVar

from proofs_checks.certificate.core.numbers import (
    Complex,
    isqrt,
    over_common_denominator,
    root_above,
    squared_modulus,
)
from proofs_checks.certificate.core.polynomials import Polynomial, evaluate, modulus_above
from proofs_checks.certificate.core.reading import Rejected, decimal, record, require, sequence
from proofs_checks.certificate.core.vectors import Matrix, dot
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.frobenius import check_witness
from proofs_checks.certificate.rules.one_mode import Witness
from proofs_checks.certificate.sums import antidiagonal_sums

MAX_SOLUTIONS = 1000
MAX_Z_BITS = 8000
ZERO = Fraction(0)
ORIGIN = (ZERO, ZERO)
Real = TypeVar("Real", Fraction, Decimal)


def multiply(first: tuple[Real, Real], second: tuple[Real, Real]) -> tuple[Real, Real]:
    return first[0] * second[0] - first[1] * second[1], first[0] * second[1] + first[1] * second[0]


def _complex_value(real: Polynomial, imag: Polynomial, z: Complex) -> Complex:
    x, y, q = over_common_denominator(z)
    (re, im), divisor = evaluate(real, imag, x, y, q), q ** (len(real) - 1)
    return Fraction(re, divisor), Fraction(im, divisor)


def _value(polynomial: Polynomial, x: Fraction) -> Fraction:
    return _complex_value(polynomial, [0] * len(polynomial), (x, ZERO))[0]


def spectral_norm_is_within(matrix: Matrix, bound: int) -> bool:
    """Decide positively that bound²·I - matrix·matrixᵀ is positive semidefinite, by Cholesky's method.

    Rounding down leaves less than `bound` in each entry off the diagonal, so that what the factor
    does not explain is diagonally dominant.
    """
    factor: Matrix = []
    for row in matrix:
        new: list[int] = []
        for other, earlier in zip(matrix, factor, strict=False):
            new.append((-dot(row, other) - dot(new, earlier)) // earlier[-1])
        pivot = bound * (bound - len(matrix)) - dot(row, row) - dot(new, new)
        if pivot <= 0:
            return False
        factor.append([*new, isqrt(pivot)])
    return True


class Optimum:
    """A problem and a proved bound on its least error, to hold numbers of `digits` digits against."""

    def __init__(self, problem: Problem, upper: Fraction, digits: int) -> None:
        self.problem, self.digits, self.sums = problem, digits, antidiagonal_sums(problem)
        require(self.sums.total, "the matrix is zero")
        # Rounding z and the amplitude changes no term below by more than this fraction.
        self.rounding = Fraction(4 * len(self.sums.weights), 10 ** (digits - 1))
        self.slack = self.rounding * root_above(Fraction(self.sums.total, self.sums.scale), 64)
        self.bound = upper + self.slack

    def is_attained_by(self, matrix: Witness) -> bool:
        """Decide positively that the error of a matrix is at most upper + slack."""
        if self.problem.norm == "frobenius":
            try:
                check_witness(self.problem, self.sums, matrix, self.bound)
            except Rejected:
                return False
            return True
        entries, is_complex = self.problem.entries, self.problem.field == "complex"
        side = max(self.problem.shape) * (1 + is_complex)
        scale = floor(1000 * side / self.slack) + 1
        unit = scale * entries.denominator
        (x, y, q), (a, b, bottom) = map(over_common_denominator, (matrix.z, matrix.amplitude))
        bound, values = floor(self.bound * unit) - side, []
        largest = bound + scale * max(abs(x) for row in (*entries.real, *entries.imag) for x in row)
        for _ in self.sums.weights:
            values.append((a * unit // bottom, b * unit // bottom))
            # One entry of the error is too large; the rest might fill the memory.
            if max(map(abs, values[-1])) > largest:
                return False
            a, b, bottom = a * x - b * y, a * y + b * x, bottom * q
        values = values[::-1] if matrix.reversed else values
        real, imag = (
            [[scale * x - values[j + k][part] for k, x in enumerate(row)] for j, row in enumerate(table)]
            for part, table in enumerate((entries.real, entries.imag))
        )
        if not is_complex:
            return spectral_norm_is_within(real, bound)
        # X + iY has the singular values of [[X, -Y], [Y, X]].
        rows = list(zip(real, imag, strict=True))
        return spectral_norm_is_within(
            [re + [-y for y in im] for re, im in rows] + [im + re for re, im in rows], bound
        )

    def is_zero_optimal(self) -> bool:
        """Exact in the Frobenius norm; in the spectral norm, within the slack."""
        if self.problem.times is not None:  # Samples at one time may cancel.
            totals: Counter[int] = Counter()
            for time, value in zip(self.problem.times.values, self.sums.real, strict=True):
                totals[time] += value
            return not any(totals.values())
        if self.problem.norm == "frobenius":
            return not any(self.sums.real + self.sums.imag)
        return self.is_attained_by(Witness(ORIGIN, ORIGIN, False))

    def check_matrix(self, matrix: Witness) -> None:
        height = max(map(abs, over_common_denominator(matrix.z)))
        require(height.bit_length() <= MAX_Z_BITS, "a listed z is too long")
        require(any(matrix.amplitude), "a listed amplitude is zero")
        is_real = matrix.z[1] == matrix.amplitude[1] == 0
        require(is_real or self.problem.field == "complex", "a solution of a real problem must be real")
        require(self.is_attained_by(matrix), "a listed solution does not attain the certified error")
        if self.problem.norm == "frobenius":
            self.check_stationary(matrix, self.rounding)

    def check_stationary(self, matrix: Witness, rounding: Fraction) -> Fraction:
        """Check conj a(z) = α·D(|z|²) and conj a'(z) = α·z·D'(|z|²); return the squared error they imply.

        The error alone is flat at an optimum, and would let half of the digits be wrong. The two
        equations differ most when the powers count from the largest antidiagonal that has a weight.
        """
        sums, z, step = self.sums, matrix.z, -1 if matrix.reversed else 1
        weighted = [k for k, weight in enumerate(sums.weights[::step]) if weight]
        parts = [
            part[::step][weighted[0] : weighted[-1] + 1] for part in (sums.real, sums.imag, sums.weights)
        ]
        start = weighted[-1] if squared_modulus(z) > 1 else weighted[0]
        power = [0] * start + [self.problem.entries.denominator]
        first = multiply(matrix.amplitude, _complex_value(power, [0] * len(power), z))
        require(any(first), "a listed matrix is zero wherever there is a weight")
        if squared_modulus(z) > 1:
            parts, z = [part[::-1] for part in parts], (z[0] / squared_modulus(z), -z[1] / squared_modulus(z))
        square = squared_modulus(z)
        derivatives = [[k * value for k, value in enumerate([*part, 0])][1:] for part in parts]
        for (real, imag, weights), factor in ((parts, first), (derivatives, multiply(first, z))):
            a, d = _complex_value(real, imag, z), _value(weights, square)
            size = _value(list(map(modulus_above, real, imag)), root_above(square, 64))
            size += root_above(squared_modulus(factor), 64) * d
            residual = max(abs(a[0] - factor[0] * d), abs(a[1] + factor[1] * d))
            require(residual <= rounding * size, "a listed z or amplitude has wrong digits")
        return (sums.total - squared_modulus(first) * _value(parts[2], square)) / sums.scale

    def check_solutions(self, data: Any) -> None:
        for first, second in combinations(map(self._check_solution, listed_solutions(data)), 2):
            distance = sum((a - b) ** 2 for a, b in zip(first, second, strict=True))
            require(distance * 10 ** (self.digits - 6) > 1, "a solution is listed twice")

    def _check_solution(self, data: Any) -> tuple[Fraction, ...]:
        """Return its z as a point on the Riemann sphere."""
        region = "c_range" if self.problem.field == "real" else "c_disc"
        has_region = self.problem.norm == "spectral" and isinstance(data, dict) and region in data
        values = record(data, "a solution", "z", "c", "amplitude", *[region] * has_region)
        is_infinite = values[0] == "inf"
        z, c, amplitude = (
            ORIGIN if is_infinite else listed_number(values[0]),
            *map(listed_number, values[1:3]),
        )
        self.check_matrix(Witness(z, amplitude, is_infinite))

        square, (rows, columns) = squared_modulus(z), self.problem.shape
        length = root_above(_value([1] * rows, square) * _value([1] * columns, square), 4 * self.digits)
        excess = (c[0] - amplitude[0] * length, c[1] - amplitude[1] * length)
        require(
            squared_modulus(excess) <= self.rounding**2 * squared_modulus(c),
            "a listed c does not belong to its amplitude",
        )
        require(c[1] == 0 or self.problem.field == "complex", "a solution of a real problem must be real")
        if has_region:
            ends = _ends_of_range(values[3], c) if region == "c_range" else self._ends_of_disc(values[3], c)
            matrices = (Witness(z, (x / length, y / length), is_infinite) for x, y in ends)
            require(
                all(map(self.is_attained_by, matrices)),
                f"an end of a {region} does not attain the certified error",
            )
        return tuple(
            part / (1 + square) for part in (2 * z[0], 2 * z[1], 1 - square if is_infinite else square - 1)
        )

    def _ends_of_disc(self, data: Any, c: Complex) -> list[Complex]:
        centre, text = record(data, "c_disc", "centre", "radius")
        (x, y), radius = listed_number(centre), decimal(text, "c_disc")
        is_inside = radius >= 0 and squared_modulus((c[0] - x, c[1] - y)) <= (radius + self.slack) ** 2
        require(is_inside, "a listed c lies outside its c_disc")
        return [(x - radius, y), (x + radius, y), (x, y - radius), (x, y + radius)]


def _ends_of_range(data: Any, c: Complex) -> list[Complex]:
    low, high = (decimal(end, "c_range") for end in sequence(data, "c_range", 2))
    require(low <= c[0] <= high, "a listed c lies outside its c_range")
    return [(low, ZERO), (high, ZERO)]


def listed_solutions(data: Any) -> list[Any]:
    require(
        len(sequence(data, "solutions")) <= MAX_SOLUTIONS, f"more than {MAX_SOLUTIONS} solutions are listed"
    )
    return list(data)


def listed_number(data: Any) -> Complex:
    real, imag = record(data, "a listed number", "re", "im")
    return decimal(real, "a listed number"), decimal(imag, "a listed number")
