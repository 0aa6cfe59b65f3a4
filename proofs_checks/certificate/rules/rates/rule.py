"""Cover all rates by cells and two tails, in each of which the error is above the claim."""

from fractions import Fraction
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import charge_division, report
from proofs_checks.certificate.core.exponentials import decays
from proofs_checks.certificate.core.reading import choice, integer, rational, record, require, sequence
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.rates.expansions import Cell, Series, combination, quotient, tail_ceiling
from proofs_checks.certificate.rules.rates.samples import Samples
from proofs_checks.certificate.rules.recurrence.means import root_above

MAX_ORDER = 40
MAX_BITS = 2**20


def check(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    samples, signs = Samples(problem), (1,) if problem.times or problem.positive else (1, -1)
    _check_witness(samples, signs, samples.level(claim.upper), witness)
    branches = sequence(record(proof, "proof", "method", "branches")[1], "branches")
    if not branches and not claim.located:
        require(
            samples.level(claim.lower) >= samples.ceiling(),
            "the lower bound exceeds the distance to the means",
        )
        return
    report("covering the rates")
    require(len(branches) == len(signs), "each sign of z needs its branch")
    require(samples.level(claim.upper if claim.located else claim.lower) > 0, "any rate reaches this error")
    for sign, branch in zip(signs, branches, strict=True):
        _check_branch(samples, sign, claim, [_read_cell(cell) for cell in sequence(branch, "a branch")])


def _read_cell(data: Any) -> Cell:
    centre, radius, order, bits = sequence(data, "a cell", 4)
    cell = Cell(
        rational(centre, "a cell"), rational(radius, "a cell"), integer(order, "order"), integer(bits, "bits")
    )
    require(
        cell.radius > 0 and 3 <= cell.order <= MAX_ORDER and 0 < cell.bits <= MAX_BITS,
        "a cell is out of range",
    )
    charge_division(20, sum(abs(x.numerator).bit_length() + x.denominator.bit_length() for x in cell[:2]))
    return cell


def _margin(level: Fraction, top: Series, bottom: Series) -> Series:
    """Return a positive multiple of level·D - a²."""
    return combination((level.numerator, bottom), (-level.denominator, top))


def _check_witness(samples: Samples, signs: tuple[int, ...], level: Fraction, data: Any) -> None:
    sign, cell = record(data, "witness", "sign", "cell")
    chosen, place = int(choice(sign, "sign", list(map(str, signs)))), _read_cell(cell)
    if level > 0:  # Otherwise the amplitude 0 is good enough.
        middles, radii = _margin(level, *quotient(samples, chosen, place))
        require(middles[0] + radii[0] < 0, "the witness's error exceeds upper")


def _check_branch(samples: Samples, sign: int, claim: Claim, cells: list[Cell]) -> None:
    require(cells, "a branch has no cell")
    start = end = cells[0].centre - cells[0].radius
    for cell in cells:
        require(cell.centre - cell.radius <= end, "the cells leave a rate uncovered")
        end = max(end, cell.centre + cell.radius)
        parts = quotient(samples, sign, cell)
        is_above = not claim.lower or _reach(_margin(samples.level(claim.lower), *parts)) is None
        require(is_above, "the lower bound fails in a cell")
        if claim.located and (reach := _reach(_margin(samples.level(claim.upper), *parts))) is not None:
            ends = cell.centre - reach * cell.radius, cell.centre + reach * cell.radius
            _require_located(samples, sign, claim, *ends, cell.bits)
    require(start < 0 < end, "the cells must reach past the rate 0 on both sides")
    for edge, bits in ((start, cells[0].bits), (end, cells[-1].bits)):
        ceiling = tail_ceiling(samples, sign, edge, bits)
        require(
            not claim.lower or ceiling <= samples.level(claim.lower), "the lower bound fails beyond the cells"
        )
        if claim.located and ceiling >= samples.level(claim.upper):
            _require_located(
                samples, sign, claim, edge if edge > 0 else None, edge if edge < 0 else None, bits
            )


def _reach(margin: Series) -> Fraction | None:
    """(V) Return None if the margin is positive for |x| ≤ 1, or else an |x| beyond which it is."""
    middles, radii = margin
    charge_division(8, 2 * max(map(abs, middles + radii)).bit_length())
    value, slope = middles[0] - radii[0], abs(middles[1]) + radii[1]
    bend = middles[2] - sum(radii[2:]) - sum(map(abs, middles[3:]))
    if 2 * bend <= slope:  # The least of value - slope·x + bend·x² is at x = 0 or x = 1.
        return None if min(value, value - slope + bend) > 0 else Fraction(1)
    excess = slope * slope - 4 * bend * value
    return None if excess < 0 else min((slope + root_above(excess, 16)) / (2 * bend), Fraction(1))


def _require_located(
    samples: Samples, sign: int, claim: Claim, lower: Fraction | None, upper: Fraction | None, bits: int
) -> None:
    """(I) One place must hold all these rates. None is an infinite end."""
    charge_division(10 * len(claim.located), bits)
    unit = samples.denominator
    for start, end in claim.intervals:
        is_after = start is None or (lower is not None and start <= lower * unit)
        if is_after and (end is None or (upper is not None and upper * unit <= end)):
            return
    least = Fraction(0) if lower is None else _exponential(lower, bits)[0]
    most = None if upper is None else _exponential(upper, bits)[1]
    for centre, radius in claim.discs:
        if centre is None:
            if least * radius >= 1:
                return
        elif most is not None and all(
            (sign * z - centre[0]) ** 2 + centre[1] ** 2 <= radius**2 for z in (least, most)
        ):
            return
    require(False, "an optimum may lie outside the places named")


def _exponential(rate: Fraction, bits: int) -> tuple[Fraction, Fraction | None]:
    bits += min(int(2 * abs(rate)), MAX_BITS) + 8
    [value] = decays(abs(rate), [1], bits)
    least, most = Fraction(max(value - 2, 0), 1 << bits), Fraction(value + 2, 1 << bits)
    return (least, most) if rate <= 0 else (1 / most, 1 / least if least else None)
