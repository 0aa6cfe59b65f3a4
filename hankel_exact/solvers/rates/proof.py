"""Certificates of the rule of rates. docs/mathematics/rates.md specifies them."""

from fractions import Fraction

from hankel_exact.numbers.balls import bounds, midpoint, real_ball
from hankel_exact.numbers.decimals import fraction_text
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.solvers.core.certificates import assemble, claim_of, disc_data, interval_data
from hankel_exact.solvers.core.outcome import Data
from hankel_exact.solvers.rates.covering import RateSearch
from hankel_exact.solvers.rates.expansions import Cell, limit
from hankel_exact.solvers.rates.maxima import LocalMaximum, natural_radius
from hankel_exact.solvers.rates.samples import Samples

Branches = dict[int, list[Cell]]


def _cell_data(samples: Samples, cell: Cell, least_bits: int = 0) -> list[str]:
    """The checker rounds to a fixed point, so it needs the bits that the weights' range takes."""
    spare = 64 + 2 * (sum(samples.weights) // min(samples.weights)).bit_length()
    if cell.radius * samples.span < 1:
        spare += 3 * int(1 / (cell.radius * max(samples.span, 1))).bit_length()
    return [
        fraction_text(cell.centre),
        fraction_text(cell.radius),
        str(cell.order),
        str(max(cell.bits, least_bits) + spare),
    ]


def _witness(samples: Samples, search: RateSearch | None, bits: int) -> Cell:
    """A limit at ±∞ is approached by a rate so far out that the next time no longer counts."""
    if search is None:
        return Cell(1, Fraction(-1, max(samples.span, 1)), Fraction(1, 4 * max(samples.span, 1)), 3, bits)
    if search.witness is not None:
        return search.witness._replace(bits=max(bits, search.witness.bits))
    is_last = limit(samples, True) > limit(samples, False)
    rate = Fraction(bits if is_last else -bits, samples.view(is_last, 1).lags[1])
    return Cell(1, rate, natural_radius(samples, rate), 3, bits)


def certificate(
    samples: Samples,
    search: RateSearch | None,
    branches: Branches,
    values: tuple[Fraction, Fraction],
    digits: int,
    located: list[Data] | None = None,
) -> Data:
    """`values` bound the greatest φ, and the branches prove the upper one."""
    lower, upper = values
    if search is not None:  # An exact value may lie between the witness's and the maximum's bounds.
        lower = min(lower, search.incumbent)
    if lower == samples.total > 0:  # No rational rate meets the samples exactly.
        lower *= 1 - Fraction(1, 100 ** (digits + 3))
    claimed = max(digits, 16)
    if upper >= samples.value_of_means:
        branches = branches if located else {}
    elif samples.total > samples.value_of_means:
        # The cells were proved near the optimum, so the claim stays near it.
        claimed += int(samples.total / (samples.value_of_means - lower)).bit_length() * 3 // 10
    claim = claim_of(samples.problem, samples.loss(lower, upper), claimed)
    bits = (
        bits_for(claimed + 8)
        + 2 * samples.height
        + int(samples.total / (samples.total - lower or 1)).bit_length()
    )
    witness, listed = _witness(samples, search, bits), []
    if branches and search is not None:
        for sign in samples.signs:
            cells = branches.get(sign, branches[1])
            tails = {cells[0]: search.tail_bits, cells[-1]: search.tail_bits}
            listed.append([_cell_data(samples, cell, tails.get(cell, 0)) for cell in cells])
    witness_data = {"sign": str(witness.sign), "cell": _cell_data(samples, witness)}
    return assemble(
        samples.problem, claim, witness_data, {"method": "rates", "branches": listed}, located or ()
    )


def location_about(samples: Samples, local: LocalMaximum, sign: int, digits: int) -> Data:
    centre, unit = local.cell.centre, samples.denominator
    size = abs(centre) or local.cell.radius
    radius = max(
        (size if samples.problem.times else min(size, Fraction(1))) / 10 ** (digits + 1),
        local.accuracy * 2**40,
    )
    if samples.problem.times is not None:
        return interval_data((centre - radius) * unit, (centre + radius) * unit, digits + 3)
    with working_precision(2 * local.cell.bits):
        z = real_ball(centre).exp()
        return disc_data(Gaussian(sign * midpoint(z)), bounds(2 * z * real_ball(radius))[1])


def location_beyond(samples: Samples, edge: Fraction) -> Data:
    if samples.problem.times is not None:
        rate = edge * samples.denominator
        return interval_data(rate, None, 6) if edge > 0 else interval_data(None, rate, 6)
    with working_precision(64):
        return disc_data(
            None if edge > 0 else Gaussian.of(0), bounds(real_ball(-abs(edge)).exp())[1] * 101 / 100
        )
