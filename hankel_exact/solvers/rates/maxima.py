"""Local maxima of φ to any precision, each with a cell in which it is the only one."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

from flint import arb

from hankel_exact.numbers.balls import bounds, midpoint, power_of_two, real_ball
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.rates.exact import exact_value
from hankel_exact.solvers.rates.expansions import DOUBLES, Cell, Expansion
from hankel_exact.solvers.rates.samples import Samples

ORDER = 8
MAX_STEPS = 100


@dataclass(frozen=True)
class LocalMaximum:
    """The greatest φ on the cell is from `lower` to `upper`, at one rate within `accuracy` of the centre."""

    expansion: Expansion
    lower: Fraction
    upper: Fraction
    accuracy: Fraction
    exact: Fraction | None = None
    """The maximum, where it is proved rational."""
    ratio: Fraction | None = None
    """|z|^stride, where it is proved rational."""

    @property
    def cell(self) -> Cell:
        return self.expansion.cell

    def holds(self, sign: int, lower: Fraction, upper: Fraction) -> bool:
        cell = self.cell
        return sign == cell.sign and cell.centre - cell.radius <= lower and upper <= cell.centre + cell.radius


def short(value: Fraction, bits: int) -> Fraction:
    """Round to a fraction with this many binary digits."""
    unit = Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length() - bits)
    return round(value / unit) * unit


def natural_radius(samples: Samples, rate: Fraction) -> Fraction:
    return short(max(abs(rate) / 4, Fraction(1, 2 * samples.span)), 8)


def climb(samples: Samples, sign: int, rate: Fraction, bits: int, budget: Budget) -> Expansion:
    """Newton's method, uphill, until φ is within 2^(-2·bits) of its distance from the means' own."""
    most, work, best = 4 * bits + 8 * samples.height + 4 * samples.span.bit_length(), DOUBLES, None
    for _ in range(MAX_STEPS):
        here = Expansion(samples, Cell(sign, rate, natural_radius(samples, rate), 3, work))
        with here.precision():
            if best is not None and here.value < best.value:
                rate = short((rate + 3 * best.cell.centre) / 4, work)
                continue
            best = here if here.value.is_finite() else best
            (_, a1, a2, *_), (d0, d1, d2, *_) = here.top, here.bottom
            slope = (a1 - here.value * d1) / d0
            curvature = (a2 - here.value * d2 - slope * d1) / d0
            distance = real_ball(samples.value_of_means) - here.value
            slowness = min(
                abs(rate) * samples.span or Fraction(1), Fraction(1)
            )  # A slow rate needs its own digits.
            wanted = distance.abs_lower() * power_of_two(-2 * bits) * real_ball(slowness) ** 2
            if budget.is_spent and best is not None:
                break
            step, gain = _uphill(
                slope.mid() if work == DOUBLES and rate and curvature < 0 else slope, curvature
            )
            is_sharp = here.value.rad() < wanted or work >= most
            if is_sharp and not gain > wanted:
                break
            # Doubles are better than their proved bounds, so they may go on a little longer.
            noise = here.value.rad() * (power_of_two(-24) if work == DOUBLES else 2**8)
            if not is_sharp and not gain * gain > noise * abs(here.value):
                lost = (
                    int(samples.value_of_means / bounds(distance)[0]).bit_length() if distance > 0 else work
                )
                work = min(most, max(2 * bits + lost + 40, work + work // 2 * (not step)))
        rate = short(rate + step * here.cell.radius, work)
    if best is None:
        raise Inconclusive("φ has no value here")
    return best


def _uphill(slope: arb, curvature: arb) -> tuple[Fraction, arb]:
    """Return a step in radii of the cell, and about what it gains."""
    if not (slope > 0 or slope < 0):
        return Fraction(0), arb(0)
    step = (
        midpoint(slope / -curvature) / 2 if 2 * abs(slope) < -curvature else Fraction(1 if slope > 0 else -1)
    )
    return step, abs(slope * real_ball(step))


def enclose(samples: Samples, top: Expansion) -> LocalMaximum:
    """By Rouché's theorem, a margin whose x² term outweighs all others has two zeros: one double maximum."""
    sign, centre, radius, _, bits = top.cell
    if samples.has_offset and centre and samples.view(False, sign).is_constant_at_zero:
        radius = min(radius, short(abs(centre) / 4, 8))  # a and D vanish at the rate 0.
    for shrinking in (0, 1, 2, 4, 8, 16, 32):
        here = Expansion(samples, Cell(sign, centre, radius / 2**shrinking, ORDER, max(bits, 2 * DOUBLES)))
        with here.precision():
            if not here.value.is_finite():
                break
            lower = here.value.lower()
            c0, c1, c2 = here.minorant(lower)
            if not (c2 > 2**10 * (c1 + abs(c0)) and here.bottom[0] > 0):
                continue
            upper = (here.value + 4 * (c1 * c1 / c2 + abs(c0)) / here.bottom[0]).upper()
            c0, c1, c2 = here.minorant(lower.union(upper))
            if c2 > 2**8 * (c1 + abs(c0)) and here.is_below(midpoint(upper) * (1 + Fraction(1, 2**bits))):
                accuracy = bounds(c1 / c2 + (abs(c0).upper() / c2).sqrt())[1] * here.cell.radius
                local = LocalMaximum(
                    here, midpoint(lower), midpoint(upper) * (1 + Fraction(1, 2**bits)), accuracy
                )
                exact, ratio = exact_value(samples, here.cell, accuracy, local.upper)
                return replace(local, exact=exact, ratio=ratio)
    raise Inconclusive("a maximum is too flat")
