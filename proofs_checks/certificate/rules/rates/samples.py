"""A problem as sums over its distinct times."""

from collections import Counter

from proofs_checks.certificate.core.numbers import Integer, Rational
from proofs_checks.certificate.core.vectors import Vector, combine, scaled
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.sums import antidiagonal_sums, gain_of_means


class Samples:
    """(S) With v = ±e^(s·t), scale·error² = total - φ at best, where φ = a²/D.

    a = Σ centred·v / W, and D = Σ weights·v², less (Σ weights·v)² / W with an offset.
    W is the total weight, or 1 without an offset.
    """

    def __init__(self, problem: Problem) -> None:
        every, times = antidiagonal_sums(problem), problem.times
        sums, weights = Counter[int](), Counter[int]()
        lags = times.values if times else range(len(every.weights))
        for time, value, weight in zip(lags, every.real, every.weights, strict=True):
            sums[time] += value
            weights[time] += weight
        self.times = sorted(time for time, weight in weights.items() if weight)
        self.weights, self.denominator = [weights[t] for t in self.times], times.denominator if times else 1
        self.has_offset = problem.offset
        self.total_weight, total = map(
            Integer, (sum(self.weights), sum(every.real)) if problem.offset else (1, 0)
        )
        self.centred = combine([self.total_weight, -total], [[sums[t] for t in self.times], self.weights])
        self.span, self._sums = self.times[-1] - self.times[0], every
        self._gain_of_offset = Rational(total**2, self.total_weight)

    def threshold(self, error: Rational) -> Rational:
        """Return the φ of a fit with this error."""
        return self._sums.gain(error) - self._gain_of_offset

    def upper_bound(self) -> Rational:
        """Return the φ of the means, which no fit exceeds."""
        return gain_of_means(self.centred, self.weights) / self.total_weight**2

    def seen_from(self, is_last: bool, sign: int) -> tuple[Vector, Vector, Vector, Vector]:
        """Return the rising lags u from the first or last time, with their centred, weights and signs."""
        step = -1 if is_last else 1
        times = self.times[::step]
        lags = scaled([time - times[0] for time in times], step)
        return lags, self.centred[::step], self.weights[::step], [sign if lag & 1 else 1 for lag in lags]
