"""The solutions that a series, or a matrix above rank 1, lists. They are rounded, which each test allows for.

The arithmetic is decimal floating point with twice the digits, whose rounding is far within that allowance.
"""

import decimal as arithmetic
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from proofs_checks.certificate.core.numbers import Complex
from proofs_checks.certificate.core.reading import decimal, record, require, sequence
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.sums import antidiagonal_sums
from proofs_checks.sets.solutions import ZERO, listed_number, listed_solutions, multiply

Pair = tuple[Decimal, Decimal]
_ZERO, _ONE = Decimal(0), Decimal(1)


@dataclass(frozen=True)
class Mode:
    z: Complex | None
    """None is ∞. With times, this is the real rate."""
    amplitude: Complex
    power: int

    def conjugate(self) -> "Mode":
        return Mode(self.z and (self.z[0], -self.z[1]), (self.amplitude[0], -self.amplitude[1]), self.power)


def _read_modes(data: Any, problem: Problem) -> list[Mode]:
    listed = sequence(record(data, "a solution", "modes")[0], "modes")
    require(0 < len(listed) <= problem.rank, "a solution needs at least one mode, and no more than the rank")
    modes = []
    for each in listed:
        z, amplitude, power = record(each, "a mode", "rate" if problem.times else "z", "amplitude", "power")
        require(type(power) is int, "a power must be an integer")
        point = (decimal(z, "rate"), ZERO) if problem.times else None if z == "inf" else listed_number(z)
        modes.append(Mode(point, listed_number(amplitude), power))
    for z in {mode.z for mode in modes}:
        powers = sorted(mode.power for mode in modes if mode.z == z)
        require(powers == list(range(len(powers))), "the modes of one z must have the powers 0, 1, ...")
    is_real = {mode.conjugate() for mode in modes} == set(modes)
    require(
        is_real or problem.field == "complex", "the modes of a real problem must be real, or conjugate pairs"
    )
    return modes


def _rounded(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator


def _pair(value: Complex) -> Pair:
    return _rounded(value[0]), _rounded(value[1])


def _term(z: Complex | None, power: int, length: int) -> list[Pair]:
    if z is None or not any(z):
        return [(Decimal(k == (length - 1 - power if z is None else power)), _ZERO) for k in range(length)]
    values, ratio = [(_ONE, _ZERO)], _pair(z)
    while len(values) < length:
        values.append(multiply(values[-1], ratio))
    return [(x * k**power, y * k**power) for k, (x, y) in enumerate(values)]


class _Means:
    """The squared error of the antidiagonals x is hankel_distance_squared + Σ weights·|means − x|²."""

    def __init__(self, problem: Problem) -> None:
        sums, unit = antidiagonal_sums(problem), problem.entries.denominator
        rows = list(zip(sums.real, sums.imag, sums.weights, strict=True))
        self.weights = [_rounded(Fraction(w * unit**2, sums.scale)) for w in sums.weights]
        self.means = [
            _pair((Fraction(x, (w or 1) * unit), Fraction(-y, (w or 1) * unit))) for x, y, w in rows
        ]
        explained = sum(Fraction(x * x + y * y, w) for x, y, w in rows if w)
        self.hankel_distance_squared = _rounded(Fraction(sums.total - explained) / sums.scale)
        self.size = _rounded(Fraction(sums.total, sums.scale)).sqrt()
        times = problem.times
        self.times = [_rounded(Fraction(time, times.denominator)) for time in times.values] if times else []

    def term(self, z: Complex | None, power: int) -> tuple[list[Pair], Decimal]:
        """Return a mode's values, and how far they can move per unit of relative error in z or the rate."""
        if not self.times or z is None:
            values = _term(z, power, len(self.means))
            return values, len(values) * self.norm(values)
        rate = _rounded(z[0])
        require(rate * max(self.times) < 10**15, "a listed rate is too large")
        values = [((rate * time).exp() * (time**power if power else 1), _ZERO) for time in self.times]
        derivative = [(x * time * rate, y) for (x, y), time in zip(values, self.times, strict=True)]
        return values, len(values) * self.norm(values) + self.norm(derivative)

    def norm(self, values: list[Pair]) -> Decimal:
        return self.product(values, values).sqrt()

    def product(self, first: list[Pair], second: list[Pair]) -> Decimal:
        """Return the modulus of the weighted inner product."""
        terms = [
            multiply((w * x, -w * y), b) for w, (x, y), b in zip(self.weights, first, second, strict=True)
        ]
        return sum((sum(part, _ZERO) ** 2 for part in zip(*terms, strict=True)), _ZERO).sqrt()


def _check_fit(modes: list[Mode], data: _Means, upper: Decimal, digits: int, rates: str | None) -> None:
    residual, slack, rounding = data.means, _ZERO, Decimal(4).scaleb(1 - digits)
    for mode in modes:
        amplitude, (values, movement) = _pair(mode.amplitude), data.term(mode.z, mode.power)
        values = [multiply(amplitude, value) for value in values]
        residual = [(x - a, y - b) for (x, y), (a, b) in zip(residual, values, strict=True)]
        slack += rounding * movement * (amplitude[0] ** 2 + amplitude[1] ** 2).sqrt()
    require(slack <= data.size.scaleb(-(digits // 2)), "the listed modes cancel beyond half of their digits")
    error = (data.hankel_distance_squared + data.norm(residual) ** 2).sqrt()
    require(error <= upper + slack, "a listed solution does not attain the certified error")
    # The error alone is flat at an optimum, and would let half of the digits be wrong.
    for z, multiplicity in Counter(mode.z for mode in modes).items():
        require(rates != "decaying" or (z and z[0] <= 0), "a listed rate is positive")
        # Merged real rates can only move together or apart, and a rate on its bound need not be stationary.
        is_free = rates == "real" or z != (ZERO, ZERO)
        for power in range(multiplicity + is_free if rates else 2 * multiplicity):
            direction, movement = data.term(z, power)
            allowed = slack * data.norm(direction) + rounding * data.size * movement
            require(data.product(direction, residual) <= allowed, "a listed z or amplitude has wrong digits")


def check_modes(data: Any, problem: Problem, upper: Fraction, digits: int, rates: str | None = None) -> None:
    listed = [_read_modes(solution, problem) for solution in listed_solutions(data)]
    require(len(set(map(frozenset, listed))) == len(listed), "a solution is listed twice")
    context = arithmetic.Context(2 * digits, Emin=arithmetic.MIN_EMIN, Emax=arithmetic.MAX_EMAX)
    with arithmetic.localcontext(context):
        means = _Means(problem)
        for modes in listed:
            _check_fit(modes, means, _rounded(upper), digits, rates)
