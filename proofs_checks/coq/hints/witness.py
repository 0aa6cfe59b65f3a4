"""The witness for Upper.v: the best sequence that obeys the certificate's recurrence, in short numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, isqrt, lcm
from operator import mul
from typing import Any

from flint import fmpq, fmpq_mat, fmpz

from proofs_checks.certificate.core.reading import complex_number, integer, integers, rational, require_room
from proofs_checks.coq.decimals import context, rounded
from proofs_checks.coq.question import MAX_LENGTH, Question

DOUBLINGS = 9


@dataclass(frozen=True)
class Witness:
    """The fields of `upper_hints` in Upper.v."""

    recurrence: list[int]
    opening: list[int]
    closing: list[int]
    constant: int
    denominator: int


def _over_common_denominator(values: list[Fraction]) -> tuple[list[int], int]:
    common = lcm(*(value.denominator for value in values))
    return [int(value * common) for value in values], common


def _flint(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


class _Fit:
    """Exact least squares. The unknowns are the opening terms, the constant and the closing terms."""

    def __init__(self, question: Question, recurrence: list[Fraction]) -> None:
        steps = max(0, question.size - question.order)
        numerators = _over_common_denominator(recurrence)[0] if steps else [1]
        self.degree = degree = max(i for i, value in enumerate(numerators) if value)
        self.recurrence = [value if numerators[degree] > 0 else -value for value in numerators[: degree + 1]]
        require_room("the witness", question.size**2, max(map(abs, numerators)))

        bound, unit = steps + degree, fmpz(self.recurrence[-1]) ** steps
        columns = [[unit * (i == j) for j in range(degree)] for i in range(degree)]
        for column in columns:
            for k in range(steps):
                column.append(-sum(map(mul, self.recurrence, column[k : k + degree])) // self.recurrence[-1])
        columns.append([unit * question.offset] * bound)
        weights, means = (list(map(_flint, values)) for values in (question.weights, question.means))
        columns.append([unit * mean for mean in means[:bound]])
        weighted = fmpq_mat([list(map(mul, column, weights)) for column in columns])
        self._gram = weighted * fmpq_mat(columns).transpose() / unit**2
        self._closing_weights, self._closing_means = weights[bound:], means[bound:]
        self._spread = sum(map(_flint, question.spreads))
        self._steps, self._root_weight = steps, isqrt(ceil(sum(question.weights))) + 1

    def best(self) -> list[Fraction]:
        reduced, rank = fmpq_mat(self._gram.tolist()[:-1]).rref()
        values = [fmpq(0)] * (self.degree + 1)
        for row in reduced.tolist()[:rank]:
            values[next(i for i, entry in enumerate(row) if entry)] = row[-1]
        values += [mean - values[-1] for mean in self._closing_means]
        return [Fraction(int(value.p), int(value.q)) for value in values]

    def excess(self, values: list[Fraction], bound: Fraction) -> fmpq:
        """Return the squared error less the bound's square."""
        exact = list(map(_flint, values))
        head, closing = exact[: self.degree + 1], exact[self.degree + 1 :]
        row = fmpq_mat([[*head, -1]])
        ends = zip(self._closing_weights, self._closing_means, closing, strict=True)
        tail = sum(weight * (mean - head[-1] - value) ** 2 for weight, mean, value in ends)
        return (row * self._gram * row.transpose())[0, 0] + tail + self._spread - _flint(bound) ** 2

    def _refinement(self, values: list[Fraction], upper: Fraction, common: int) -> int:
        """Return a factor for the denominator at which the balls of Upper.v are exact, or small enough."""
        *earlier, last = map(abs, self.recurrence)
        exact: int = last**self._steps
        if not (room := -self.excess(values, upper)):
            return exact
        radii = [0] * self.degree
        for k in range(self._steps):
            radii.append(sum(map(mul, earlier, radii[k:])) // last + 2)
        # Moving each term by two radii adds at most √Σ weights times that to the error.
        needed = 4 * max(radii, default=0) * self._root_weight * _flint(upper) / (room * common)
        return min(exact, int(needed.floor()) + 1)

    def witness(self, values: list[Fraction], upper: Fraction) -> Witness:
        numerators, common = _over_common_denominator(values)
        factor = self._refinement(values, upper, common)
        numerators, common = [value * factor for value in numerators], common * factor
        return Witness(
            self.recurrence,
            numerators[: self.degree],
            numerators[self.degree + 1 :],
            numerators[self.degree],
            common,
        )


def _shortenings(values: list[Fraction], digits: int) -> Iterator[list[Fraction]]:
    """Yield ever closer roundings, and stop with the values themselves once they are no longer."""
    height = max(max(abs(value.numerator), value.denominator) for value in values)
    while 10**digits < height:
        yield [Fraction(rounded(value, digits)) for value in values]
        digits += digits // 2 + 1
    yield values


def read_recurrence(data: Any, question: Question) -> list[Fraction]:
    """Return the recurrence of a verified certificate's witness, without the factor z - 1 of an offset."""
    if question.size <= question.order:  # Every sequence is a candidate.
        return [Fraction(1)]
    if "recurrence" in data:
        return list(map(Fraction, integers(data["recurrence"], "the recurrence")))
    if "z" in data:
        return [-complex_number(data["z"], "witness")[0], Fraction(1)][:: -1 if data["reversed"] else 1]
    rate, bits = rational(data["cell"][0], "a cell"), integer(data["cell"][3], "bits")
    digits = min(bits, MAX_LENGTH) + 20
    decay = Fraction(context(digits).exp(rounded(-min(abs(rate), Fraction(MAX_LENGTH)), digits)))
    return [-int(data["sign"]) * decay, Fraction(1)][:: -1 if rate > 0 else 1]


def _recurrences(question: Question, recurrence: list[Fraction], digits: int) -> Iterator[list[Fraction]]:
    yield from _shortenings(recurrence, digits // 2 + 2)
    if question.offset and not sum(recurrence):  # A z of 1 stands for a limit; approach it.
        for doubling in range(DOUBLINGS):
            yield [recurrence[0] + max(map(abs, recurrence)) / 10 ** (4 << doubling), *recurrence[1:]]


def short_witness(
    question: Question, recurrence: list[Fraction], upper: Fraction, digits: int
) -> Witness | None:
    """Return a candidate with an error of at most `upper`, if there is one near this recurrence."""
    for near in _recurrences(question, recurrence, digits):
        fit = _Fit(question, near)
        best = fit.best()
        if fit.excess(best, upper) <= 0:
            return fit.witness(
                next(v for v in _shortenings(best, digits) if fit.excess(v, upper) <= 0), upper
            )
    return None
