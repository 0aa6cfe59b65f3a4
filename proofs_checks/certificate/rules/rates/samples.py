"""A problem as sums over its distinct times."""

from collections import Counter
from fractions import Fraction

from proofs_checks.certificate.core.budget import charge, charge_division
from proofs_checks.certificate.core.reading import require_room
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.sums import antidiagonal_sums


class Samples:
    """(S) With v = ±e^(s·t), scale·error² = total - φ at best, where φ = a²/D.

    a = Σ centred·v / mass, and D = Σ weights·v², less (Σ weights·v)² / mass with an offset.
    """

    def __init__(self, problem: Problem) -> None:
        every, times = antidiagonal_sums(problem), problem.times
        sums, weights = Counter[int](), Counter[int]()
        places = times.values if times else range(len(every.weights))
        for time, value, weight in zip(places, every.real, every.weights, strict=True):
            sums[time] += value
            weights[time] += weight
        self.times = sorted(time for time, weight in weights.items() if weight)
        self.weights, self.denominator = [weights[t] for t in self.times], times.denominator if times else 1
        self.has_offset, self.scale = problem.offset, every.scale
        self.mass, level = (sum(self.weights), sum(every.real)) if problem.offset else (1, 0)
        require_room(
            "the centred samples", len(self.times), self.mass, max(map(abs, sums.values())) + abs(level)
        )
        self.centred = [self.mass * sums[t] - weights[t] * level for t in self.times]
        self.total = every.total - Fraction(level**2, self.mass)
        self.span = self.times[-1] - self.times[0]

    def level(self, error: Fraction) -> Fraction:
        """Return the φ of a fit with this error."""
        return self.total - error**2 * self.scale

    def ceiling(self) -> Fraction:
        """Return the φ of the means, which no fit exceeds."""
        most = Fraction(0)
        for value, weight in zip(self.centred, self.weights, strict=True):
            charge_division(3, most.numerator.bit_length() + 2 * value.bit_length(), weight.bit_length())
            most += Fraction(value * value, weight)
        return most / self.mass**2

    def seen_from(self, is_last: bool, sign: int) -> tuple[list[int], list[int], list[int], list[int]]:
        """Return the rising lags u from the first or last time, with their centred, weights and signs."""
        charge(4 * len(self.times), self.span.bit_length(), 1)
        step = -1 if is_last else 1
        times = self.times[::step]
        lags = [abs(time - times[0]) for time in times]
        return lags, self.centred[::step], self.weights[::step], [sign ** (lag % 2) for lag in lags]
