"""From the z of a fit to its solution: the amplitudes are a linear least-squares problem."""

from __future__ import annotations

from collections.abc import Sequence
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
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution
from hankel_exact.solvers.core.reporting import real_number, solution_of, target_bits
from hankel_exact.solvers.recurrence.exact.fits import ExactFit
from hankel_exact.solvers.recurrence.exact.linear import as_real, exact_means, solve
from hankel_exact.solvers.recurrence.means import Means
from hankel_exact.solvers.recurrence.optimum.roots import Root, exact_roots
from hankel_exact.solvers.recurrence.recurrences import Array

MAX_EXACT_BITS = 100_000
ONE = Gaussian.of(1)
OFFSET = Root(acb(1), 1, ONE)

Term = tuple[Root, int]
"""A z and a power of k."""


def _first_power(means: Means, root: Root) -> int:
    """Lower powers meet no weight, or are the offset. They are listed with the amplitude 0."""
    if root.is_at_end:
        return means.skipped[root.ball is None]
    return int(means.problem.model.offset and root.rational == ONE)


def _terms(means: Means, roots: Sequence[Root]) -> list[Term]:
    terms = [(root, _first_power(means, root) + k) for root in roots for k in range(root.multiplicity)]
    return terms + [(OFFSET, 0)] * means.problem.model.offset


def _spike(means: Means, term: Term) -> int:
    return term[1] if term[0].ball is not None else means.problem.last_power - term[1]


def _amplitudes(
    means: Means, terms: list[Term], rows: Sequence[int], weights: list[int], y: Array
) -> list[acb]:
    places, columns = [k + means.skipped[0] for k in rows], []
    for root, degree in terms:
        if root.is_at_end:
            columns.append([acb(k == _spike(means, (root, degree))) for k in places])
            continue
        dense = powers(root.ball, places[-1] + 1) if 20 * len(places) > places[-1] else None
        values = [power(root.ball, k) if dense is None else dense[k] for k in places]
        columns.append([x * k**degree for x, k in zip(values, places, strict=True)] if degree else values)
    left = acb_mat([[x.conjugate() * w for x, w in zip(column, weights, strict=True)] for column in columns])
    gram, right = left * acb_mat(columns).transpose(), left * acb_mat([[x] for x in y])
    sizes = acb_mat(np.diag([1 / gram[k, k].real.mid().sqrt().mid() for k in range(len(terms))]).tolist())
    solved = sizes * (sizes * gram * sizes).solve(sizes * right, nonstop=True)
    return list((solved / means.problem.entries.denominator).entries())


def fitted_solution(means: Means, roots: list[Root], digits: int, is_last_try: bool) -> Solution | None:
    """Return the best fit with these z, or None if the working precision or their balls do not settle it."""
    terms = _terms(means, roots)
    amplitudes = _amplitudes(means, terms, range(means.length), means.weights, means.balls())
    return (
        _solution(means, terms, amplitudes, digits)
        if _is_sharp(means, terms, amplitudes, digits, is_last_try)
        else None
    )


def _is_sharp(means: Means, terms: list[Term], amplitudes: list[acb], digits: int, may_be_zero: bool) -> bool:
    """An amplitude that is 0 has no relative accuracy, so in the end it need only be tiny."""
    bits = target_bits(means.problem, digits)
    if not all(a.is_finite() for a in amplitudes):
        return False
    tiny = max(a.abs_lower() for a in amplitudes) * power_of_two(-2 * bits) if may_be_zero else arb(0)
    return all(root.ball is None or is_accurate(root.ball, bits) for root, _ in terms) and all(
        is_accurate(a, bits) or (a.contains(0) and a.abs_upper() < tiny) for a in amplitudes
    )


def exact_solution(fit: ExactFit, digits: int) -> Solution:
    """The first terms fix the finite modes, and the last ones those at ∞."""
    means, start = fit.means, target_bits(fit.means.problem, digits) + 64
    precisions = doubling(start)
    while True:
        with working_precision(bits := next(precisions)):
            terms = _terms(means, exact_roots(fit.factor, bits))
            last = sum(root.ball is None for root, _ in terms)
            rows = [*range(len(terms) - last), *range(means.length - last, means.length)]
            if (exact := _exact_amplitudes(fit, terms, rows)) is not None:
                return _solution(means, terms, exact, digits)
            y = means.numbers(fit.sequence[rows, 0], fit.sequence[rows, -1])
            amplitudes = _amplitudes(means, terms, rows, [1] * len(rows), y)
            if _is_sharp(means, terms, amplitudes, digits, bits > 4 * (start + means.height)):
                return _solution(means, terms, amplitudes, digits)


def _exact_amplitudes(fit: ExactFit, terms: list[Term], rows: list[int]) -> list[Gaussian] | None:
    means, table = fit.means, []
    for root, degree in terms:
        places, z = [k + means.skipped[0] for k in rows], root.rational
        if root.is_at_end:
            column = [Gaussian.of(k == _spike(means, (root, degree))) for k in places]
        elif z is not None and (z.height() - 1) * places[-1] < MAX_EXACT_BITS:
            column = [z**k * Gaussian.of(k**degree) for k in places]
        else:
            return None
        table.append([[to_fmpq(x.real), to_fmpq(x.imag)] for x in column])
    if not terms:
        return []
    values = (fit.sequence[rows] @ np.eye(means.parts, 2, dtype=object)).ravel()
    solved: Any = solve(as_real(np.array(table).swapaxes(0, 1)), values)
    return [
        Gaussian(*map(from_fmpq, pair)) for pair in solved.reshape(-1, 2) / means.problem.entries.denominator
    ]


def spike_solution(means: Means, digits: int) -> Solution:
    """Return the means themselves, each as a mode at z = 0."""
    terms = _terms(means, [Root(acb(0), means.length, Gaussian.of(0))])
    values = [
        Gaussian(*map(from_fmpq, row)) for row in exact_means(means) / means.problem.entries.denominator
    ]
    return _solution(means, terms, values + [Gaussian.of(0)] * means.problem.model.offset, digits)


def _solution(means: Means, terms: list[Term], amplitudes: Sequence[acb | Gaussian], digits: int) -> Solution:
    def number(value: acb | Gaussian, root: Root, is_root: bool = False) -> Number:
        parts = [
            real_number(part, digits, partial(root.exact_part, k) if is_root else None)
            for k, part in enumerate((value.real, value.imag))
        ]
        is_real = not means.is_complex and (root.ball is None or root.ball.imag.is_zero())
        return parts[0] if is_real else ComplexNumber(*parts)

    def z(root: Root) -> Number | Infinity:
        return (
            Infinity()
            if root.ball is None
            else number(root.ball if root.rational is None else root.rational, root, True)
        )

    modes, offset = [], None
    for (root, degree), amplitude in zip(terms, amplitudes, strict=True):
        if root is OFFSET:
            offset = number(amplitude, root)
            continue
        unused = range(degree if degree == _first_power(means, root) else 0)
        modes += [Mode(z(root), number(Gaussian(Fraction(0)), root), k) for k in unused]
        modes.append(Mode(z(root), number(amplitude, root), degree))
    return solution_of(modes, offset, means.problem, digits)
