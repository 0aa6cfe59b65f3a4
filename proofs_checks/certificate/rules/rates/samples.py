"""A problem as sums over its distinct times, and the decays e^(-r·u) in whole numbers."""

from collections import Counter
from fractions import Fraction

from proofs_checks.certificate.budget import charge, charge_division
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.reading import require_room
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


def decays(rate: Fraction, lags: list[int], bits: int) -> list[int]:
    """(E) Return 2^bits·e^(-rate·lag) for rate ≥ 0 and rising lags, each within 2."""
    length = lags[-1].bit_length()
    halvings = min(int(rate), 2 * (bits + length)).bit_length() + 8
    work = bits + length + halvings + (bits + length).bit_length() + 16
    require_room("the decays", len(lags) + 256, 1 << work)
    charge((len(lags) + 256) * (length // 8 + 2) + work // 8 + halvings, work)
    one, base = 1 << work, 0
    if rate < 2 * (bits + length):  # Otherwise 0 is near enough.
        x, term, count = int(rate * one) >> halvings, one, 0
        while term:
            base, count = base + (-1) ** count * term, count + 1
            term = (term * x >> work) // count
        for _ in range(halvings):
            base = min(base * base >> work, one)
    values = [one] * len(lags)
    for shift in range(0, length, 8):
        table = [one]
        for _ in range(min(256, lags[-1] >> shift)):
            table.append(table[-1] * base >> work)
        values = [value * table[lag >> shift & 255] >> work for value, lag in zip(values, lags, strict=True)]
        base = table[-1]
    return [value >> work - bits for value in values]
