"""Exact fits to more rows than they have unknowns. Their z solve a rational recurrence, which is guessed."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from flint import acb, arb, arb_poly, fmpq_mat, fmpq_poly, fmpz_poly

from hankel_exact.numbers.balls import midpoint, real_ball, to_fmpq
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.real_rates.local.stationary import SPARE_BITS, BallFit, enclose
from hankel_exact.solvers.real_rates.rows import Rows


def exact_fit(start: BallFit, budget: Budget) -> BallFit | None:
    """Return a fit of the same shape that is proved to meet every row, if one is found."""
    shape = replace(start.shape, rows=start.shape.rows.interpolating(), met=[])
    with suppress(Inconclusive):
        found = enclose(replace(start, shape=shape, multipliers=[], is_exact=False), start.bits, budget)
        if (exact := found if found.is_exact else _by_recurrence(found, budget)) is not None:
            multipliers = [arb(0)] * len(start.multipliers)
            return replace(exact, shape=start.shape, multipliers=multipliers, bits=start.bits)
    return None


def _by_recurrence(fit: BallFit, budget: Budget) -> BallFit | None:
    shape, rows = fit.shape, fit.shape.rows
    alone = {row for group in shape.groups if math.isinf(group.rate) for row in shape.rows_of(group)}
    others = [row for row in range(len(rows.ticks)) if row not in alone]
    stride = math.gcd(*(rows.ticks[row] - rows.ticks[others[0]] for row in others)) or 1
    finite = [k for k, group in enumerate(shape.groups) if math.isfinite(group.rate)]
    with working_precision(fit.bits + SPARE_BITS):
        step = real_ball(stride * rows.tick)
        zs = [(fit.rates[k].mid() * step).exp() for k in finite for _ in shape.groups[k].powers]
        if not all(abs(z.log()) < fit.bits for z in zs):
            return None
        guess = [
            midpoint(c).limit_denominator(2 ** (fit.bits // 4)) for c in arb_poly.from_roots(zs).coeffs()
        ]
        polynomial = fmpq_poly(list(map(to_fmpq, guess)))
        if not _is_satisfied(rows, others, stride, polynomial, budget):
            return None
        # Factor first, so that the root 1 is exact.
        factors = polynomial.numer().factor()[1]
        roots = [(root, count) for factor, count in factors for root in _roots(factor)]
        if not all(root.imag.is_zero() and root.real > 0 for root, _ in roots):
            return None
        unused = {k: (root.real.log() / step, count) for k, (root, count) in enumerate(roots)}
        rates, groups = fit.rates.copy(), shape.groups.copy()
        for k in finite:
            nearest = min(unused, key=lambda one: abs(unused[one][0] - fit.rates[k]).mid())
            rates[k], count = unused[nearest]
            unused[nearest] = rates[k], count - len(groups[k].powers)
            # The logarithm of an algebraic number is rational only if it is 0.
            if k not in shape.free and not (groups[k].rate == 0 and rates[k].is_zero()):
                return None
        if any(count for _, count in unused.values()):
            return None
    linear = replace(fit, shape=replace(shape, free=[]), rates=rates, is_exact=True)
    return enclose(linear, fit.bits - SPARE_BITS // 2, budget)


def _roots(factor: fmpz_poly) -> list[acb]:
    return (
        [acb(-factor[0]) / factor[1]]
        if factor.degree() == 1
        else [root for root, _ in factor.complex_roots()]
    )


def _is_satisfied(rows: Rows, used: list[int], stride: int, polynomial: fmpq_poly, budget: Budget) -> bool:
    """Whether the means of these rows lie on exactly one solution of the recurrence."""
    degree, steps = polynomial.degree(), [(rows.ticks[row] - rows.ticks[used[0]]) // stride for row in used]
    if not degree:
        return not any(rows.means[row] for row in used)
    height = max((int((mean.p * mean.q).bit_length()) for mean in rows.means), default=0)
    is_polynomial = polynomial == fmpq_poly([-1, 1]) ** degree
    if not used or (
        not is_polynomial and steps[-1] > 64 * height + 4096
    ):  # The means would need more digits.
        return False
    power, lines = fmpq_poly([1]), []
    for row, (before, step) in zip(used, pairwise([0, *steps]), strict=True):
        budget.tick()
        power = power * _power_of_z(step - before, polynomial) % polynomial
        lines.append([*(power[k] for k in range(degree)), rows.means[row]])
        if len(lines) == 2 * degree + 1 and fmpq_mat(lines).rank() > degree:
            return False
    return bool(fmpq_mat(lines).rank() == fmpq_mat([line[:-1] for line in lines]).rank() == degree)


def _power_of_z(exponent: int, modulus: fmpq_poly) -> fmpq_poly:
    power = fmpq_poly([1])
    for bit in f"{exponent:b}":
        power = (power * power).left_shift(int(bit)) % modulus
    return power
