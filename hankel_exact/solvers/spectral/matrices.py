"""The optimal matrices at a spot: which amplitudes go with its z."""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from hankel_exact.numbers.algebra.signs import sign_on_plane
from hankel_exact.numbers.balls import power, real_ball
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core import reporting
from hankel_exact.solvers.spectral.cases.above import lost_bits
from hankel_exact.solvers.spectral.cases.floor import guard_bits
from hankel_exact.solvers.spectral.cases.rational import floor_margins
from hankel_exact.solvers.spectral.optimum import Optimum, Spot
from hankel_exact.solvers.spectral.resolvent import amplitudes
from hankel_exact.solvers.spectral.search import Search


@dataclass(frozen=True)
class Match:
    """A spot with its amplitude: that of the spot's chart, for the whole matrix A."""

    spot: Spot
    amplitude: arb
    ends: tuple[arb, arb] | None = None
    """Where the amplitude is not unique."""
    rational: Fraction | None = None


def match(search: Search, optimum: Optimum, index: int, bits: int) -> Match:
    pencil, spot = search.pencil, optimum.spots[index]
    if optimum.kind == "exact":
        corner = Fraction(pencil.entries[-spot.is_reversed][-spot.is_reversed])
        with working_precision(bits):
            return Match(spot, real_ball(corner), rational=corner)
    if search.ties is not None:
        with working_precision(bits):
            ends = search.ties.amplitude_range(index, spot, bits)
            return Match(spot, ends[1] / 2, ends)
    is_floor = optimum.kind == "floor"
    bits += guard_bits(pencil) if is_floor else 3 * lost_bits(pencil, optimum.level.mid()) + 128
    with working_precision(bits):
        if spot.rational is not None:
            spot = Spot.at(spot.is_reversed, spot.rational)
        level = optimum.level if optimum.exact_level is None else optimum.exact_level.ball(bits)
        centre, radius = amplitudes(pencil, spot, level, is_floor, bits)
        if not is_floor or (not radius > 0 and _is_pinched(search, spot, index)):
            return Match(spot, 1 / centre)
        # The listed amplitude is the least in modulus, as in Algorithm 4.8.
        radius = -radius if centre < 0 else radius
        return Match(spot, 1 / (centre + radius), (1 / (centre + radius), 1 / (centre - radius)))


def _is_pinched(search: Search, spot: Spot, index: int) -> bool:
    """Decide positively that f is zero at a spot on the floor, which leaves one amplitude."""
    pencil = search.pencil
    if spot.rational is not None:
        return 0 in floor_margins(pencil, spot.is_reversed, spot.rational)
    z = None if search.places is None else search.places[index]
    return z is not None and any(
        sign_on_plane(polynomial.derivative(1), z, pencil.floor) == 0 for polynomial in search.curves.forms
    )


def numbers_of(problem: Problem, found: Match) -> list[arb | Fraction]:
    """Return z (0 for ∞), the amplitude, c, and the ends of its range if it has one."""
    spot, denominator = found.spot, problem.entries.denominator
    x = spot.ball if spot.rational is None else real_ball(spot.rational)
    inverts = spot.is_reversed and spot.rational != 0
    z = x if spot.rational is None else spot.rational
    shift = power(x, problem.last_power) if inverts else 1
    length = reporting.squared_lengths(problem.shape, x * x).sqrt() / denominator * (-1 if shift < 0 else 1)
    amplitude, c = found.amplitude * shift / denominator, found.amplitude * length
    if found.rational is not None and spot.rational is not None:
        amplitude = found.rational * (spot.rational**problem.last_power if inverts else 1) / denominator
        exact_length = reporting.rational_length(problem.shape, Gaussian(1 / z if inverts else z))
        c = c if exact_length is None else amplitude * exact_length
    ends = sorted((end * length for end in found.ends or ()), key=lambda end: end.mid())
    return [1 / z if inverts else z, amplitude, c, *ends]
