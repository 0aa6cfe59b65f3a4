"""From a ball fit to the modes, the offset and the notes that users hold."""

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from hankel_exact.numbers.balls import real_ball
from hankel_exact.numbers.precision import working_precision
from hankel_exact.results.modes import Mode
from hankel_exact.results.solution import Solution
from hankel_exact.results.time_units import MAX_EXPONENT
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.reporting import limit_in_words, real_number, solution_of, z_of
from hankel_exact.solvers.real_rates.local.stationary import SPARE_BITS, BallFit
from hankel_exact.solvers.real_rates.local.terms import CONSTANT, Group, anchor_of, bounds_of


def _limits(fit: BallFit) -> list[Group]:
    """A polynomial beside the offset is no limit if a mode is left to merge with those at 0."""
    rows, groups = fit.shape.rows, fit.shape.groups
    has_spare_mode = not rows.sign and len(fit.shape.rates) < len(rows.root_cell)
    return [group for group in groups if math.isinf(group.rate) or (group.is_limit and not has_spare_mode)]


def _terms(fit: BallFit) -> Iterator[tuple[arb | Fraction, int, arb, bool]]:
    """Yield the rate, power and amplitude of each term that converges, at time 0, and if it is on a bound."""
    rows = fit.shape.rows
    for group, rate, amplitudes in zip(fit.shape.groups, fit.rates, fit.amplitudes, strict=True):
        if group is CONSTANT or group in _limits(fit):
            continue
        anchor, is_on_bound = real_ball(anchor_of(rows, group.rate)), group.rate in bounds_of(rows, group)
        if not abs(rate * anchor) < 10 * MAX_EXPONENT:
            raise Inconclusive("an amplitude at the start is too far from 1 to be written")
        size = (-rate * anchor).exp() * real_ball(rows.value_unit)
        own = Fraction(group.rate) / rows.time_unit if is_on_bound else rate / real_ball(rows.time_unit)
        for power in group.powers:
            total = sum(
                a * math.comb(k, power) * (-anchor) ** (k - power)
                for k, a in enumerate(amplitudes, group.powers.start)
                if k >= power
            )
            yield own, power, total * size / real_ball(rows.time_unit**power), is_on_bound


def _offset(fit: BallFit) -> arb | None:
    rows = fit.shape.rows
    if not rows.has_offset or any(group.powers.start for group in _limits(fit)):
        return None
    constant, start = fit.amplitudes[0][0], real_ball(-rows.time(0))
    for group, amplitudes in zip(fit.shape.groups, fit.amplitudes, strict=True):
        constant += sum(a * start**k for k, a in enumerate(amplitudes, 1)) if group.powers.start else 0
    return constant * real_ball(rows.value_unit) + real_ball(rows.level)


def numbers_of(fit: BallFit) -> list[arb]:
    """Return the balls that the solution will show."""
    with working_precision(fit.bits + SPARE_BITS):
        balls = [number for rate, _, amplitude, _ in _terms(fit) for number in (rate, amplitude)]
        return [ball for ball in (*balls, _offset(fit)) if isinstance(ball, arb)]


def solution(fit: BallFit, digits: int) -> Solution | None:
    """Of a limit of fits, return what converges, or None if nothing does."""
    with working_precision(fit.bits + SPARE_BITS):
        modes = [
            Mode(
                z_of(rate, digits),
                real_number(amplitude, digits),
                power,
                is_on_bound,
                _rate=real_number(rate, digits),
            )
            for rate, power, amplitude, is_on_bound in _terms(fit)
        ]
        offset = _offset(fit)
    if not modes and (offset is None or _limits(fit)):
        return None
    return solution_of(
        modes, None if offset is None else real_number(offset, digits), fit.shape.rows.problem, digits
    )


def limits_in_words(fit: BallFit) -> str:
    """Say how fits approach a limit; empty if the fit is none."""
    return ", and as ".join(limit_in_words(float(group.rate), len(group.powers)) for group in _limits(fit))
