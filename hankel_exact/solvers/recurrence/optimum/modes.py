"""From the z of a fit to its solution: the amplitudes are a linear least-squares problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb

from hankel_exact.numbers.algebra.algebraic import doubling
from hankel_exact.numbers.balls import from_fmpq, is_accurate, power, power_of_two, powers, to_fmpq
from hankel_exact.numbers.enclosure import ComplexNumber, Infinity, Number
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core.reporting import real_number, solution_of, target_bits
from hankel_exact.solvers.recurrence.exact.fits import ExactFit
from hankel_exact.solvers.recurrence.exact.linear import as_real, exact_means, solve
from hankel_exact.solvers.recurrence.optimum.roots import Root, exact_roots
from hankel_exact.solvers.recurrence.recurrences import Array, field_balls, mean_balls

MAX_EXACT_BITS = 100_000
OFFSET = Root.at(Gaussian.of(1))

Term = tuple[Root, int]
"""A z and a power of k."""


def _first_power(data: Reduction, root: Root) -> int:
    """Lower powers meet no weight, or are the offset. They are listed with the amplitude 0."""
    if root.is_at_end:
        return root.chart(data.skipped)
    return int(data.model.offset and root.rational == OFFSET.rational)


def _terms(data: Reduction, roots: Sequence[Root]) -> list[Term]:
    terms = [(root, _first_power(data, root) + k) for root in roots for k in range(root.multiplicity)]
    return terms + [(OFFSET, 0)] * data.model.offset


def _spike(data: Reduction, term: Term) -> int:
    return term[0].chart((term[1], data.problem.last_power - term[1]))


def _amplitudes(
    data: Reduction, terms: list[Term], rows: Sequence[int], weights: list[int], y: Array
) -> list[acb]:
    indices, columns = [k + data.skipped[0] for k in rows], []
    for root, degree in terms:
        if root.is_at_end:
            columns.append([acb(k == _spike(data, (root, degree))) for k in indices])
            continue
        dense = powers(root.coordinate, indices[-1] + 1) if 20 * len(indices) > indices[-1] else None
        values = [power(root.coordinate, k) if dense is None else dense[k] for k in indices]
        columns.append([x * k**degree for x, k in zip(values, indices, strict=True)] if degree else values)
    left = acb_mat([[x.conjugate() * w for x, w in zip(column, weights, strict=True)] for column in columns])
    gram, right = left * acb_mat(columns).transpose(), left * acb_mat([[x] for x in y])
    sizes = acb_mat(np.diag([1 / gram[k, k].real.mid().sqrt().mid() for k in range(len(terms))]).tolist())
    solved = sizes * (sizes * gram * sizes).solve(sizes * right, nonstop=True)
    return list((solved / data.problem.entries.denominator).entries())


def fitted_solution(data: Reduction, roots: list[Root], digits: int, is_last_try: bool) -> Solution | None:
    """Return the best fit with these z, or None if their balls or the precision do not give its digits."""
    terms = _terms(data, roots)
    amplitudes = _amplitudes(data, terms, range(data.length), data.weights, mean_balls(data))
    return (
        _solution(data, terms, amplitudes, digits)
        if _is_sharp(data, terms, amplitudes, digits, is_last_try)
        else None
    )


def _is_sharp(
    data: Reduction, terms: list[Term], amplitudes: list[acb], digits: int, may_be_zero: bool
) -> bool:
    """An amplitude that is 0 has no relative accuracy, so in the end it need only be tiny."""
    bits = target_bits(data.problem, digits)
    if not all(a.is_finite() for a in amplitudes):
        return False
    tiny = max(a.abs_lower() for a in amplitudes) * power_of_two(-2 * bits) if may_be_zero else arb(0)
    return all(is_accurate(root.coordinate, bits) for root, _ in terms) and all(
        is_accurate(a, bits) or (a.contains(0) and a.abs_upper() < tiny) for a in amplitudes
    )


def exact_solution(fit: ExactFit, digits: int) -> Solution:
    """The first terms fix the finite modes, and the last ones those at ∞."""
    data, start = fit.data, target_bits(fit.data.problem, digits) + 64
    precisions = doubling(start)
    while True:
        with working_precision(bits := next(precisions)):
            terms = _terms(data, exact_roots(fit.characteristic, bits))
            last = sum(root.is_infinite for root, _ in terms)
            rows = [*range(len(terms) - last), *range(data.length - last, data.length)]
            if (exact := _exact_amplitudes(fit, terms, rows)) is not None:
                return _solution(data, terms, exact, digits)
            y = field_balls(data, fit.sequence[rows, 0], fit.sequence[rows, -1])
            amplitudes = _amplitudes(data, terms, rows, [1] * len(rows), y)
            if _is_sharp(data, terms, amplitudes, digits, bits > 4 * (start + data.height)):
                return _solution(data, terms, amplitudes, digits)


def _exact_amplitudes(fit: ExactFit, terms: list[Term], rows: list[int]) -> list[Gaussian] | None:
    data, table = fit.data, []
    for root, degree in terms:
        indices, z = [k + data.skipped[0] for k in rows], root.rational
        if root.is_at_end:
            column = [Gaussian.of(k == _spike(data, (root, degree))) for k in indices]
        elif z is not None and (z.height() - 1) * indices[-1] < MAX_EXACT_BITS:
            column = [z**k * Gaussian.of(k**degree) for k in indices]
        else:
            return None
        table.append([[to_fmpq(x.real), to_fmpq(x.imag)] for x in column])
    if not terms:
        return []
    values = (fit.sequence[rows] @ np.eye(data.parts, 2, dtype=object)).ravel()
    solved: Any = solve(as_real(np.array(table).swapaxes(0, 1)), values)
    return [
        Gaussian(*map(from_fmpq, pair)) for pair in solved.reshape(-1, 2) / data.problem.entries.denominator
    ]


def spike_solution(data: Reduction, digits: int) -> Solution:
    """Return the means themselves, each as a mode at z = 0."""
    terms = _terms(data, [replace(Root.at(Gaussian.of(0)), multiplicity=data.length)])
    values = [Gaussian(*map(from_fmpq, row)) for row in exact_means(data) / data.problem.entries.denominator]
    return _solution(data, terms, values + [Gaussian.of(0)] * data.model.offset, digits)


def _solution(
    data: Reduction, terms: list[Term], amplitudes: Sequence[acb | Gaussian], digits: int
) -> Solution:
    def number(value: acb | Gaussian, root: Root, is_root: bool = False) -> Number:
        parts = [
            real_number(part, digits, partial(root.exact_part, k) if is_root else None)
            for k, part in enumerate((value.real, value.imag))
        ]
        is_real = not data.is_complex and root.coordinate.imag.is_zero()
        return parts[0] if is_real else ComplexNumber(*parts)

    def z(root: Root) -> Number | Infinity:
        return Infinity() if root.is_infinite else number(root.rational or root.coordinate, root, True)

    modes, offset = [], None
    for (root, degree), amplitude in zip(terms, amplitudes, strict=True):
        if root is OFFSET:
            offset = number(amplitude, root)
            continue
        unused = range(degree if degree == _first_power(data, root) else 0)
        modes += [Mode(z(root), number(Gaussian(Fraction(0)), root), k) for k in unused]
        modes.append(Mode(z(root), number(amplitude, root), degree))
    return solution_of(modes, offset, data.problem, digits)
