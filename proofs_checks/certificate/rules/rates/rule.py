"""Cover all rates by cells and two tails, in each of which the error is above the claim."""

from math import floor
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.exponentials import decays
from proofs_checks.certificate.core.numbers import Complex, Integer, Rational, squared_modulus
from proofs_checks.certificate.core.quadratics import Quadratic
from proofs_checks.certificate.core.reading import choice, integer, rational, record, require, sequence
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.rates.expansions import Cell, Series, combination, quotient, tail_bound
from proofs_checks.certificate.rules.rates.samples import Samples

MAX_ORDER = 40
MAX_BITS = 2**20


def check(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    report("checking the witness")
    samples, signs = Samples(problem), (1,) if problem.times or problem.positive else (1, -1)
    _check_witness(samples, signs, samples.threshold(claim.upper), witness)
    branches = sequence(record(proof, "proof", "method", "branches")[1], "branches")
    if not branches and not claim.located:
        require(
            samples.threshold(claim.lower) >= samples.upper_bound(),
            "the lower bound exceeds the distance to the means",
        )
        return
    report("covering the rates")
    require(len(branches) == len(signs), "each sign of z needs its branch")
    require(
        samples.threshold(claim.upper if claim.located else claim.lower) > 0, "any rate reaches this error"
    )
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
    return cell


def _margin(threshold: Rational, top: Series, bottom: Series) -> Series:
    """Return a positive multiple of threshold·D - a²."""
    numerator, denominator = threshold.as_integer_ratio()
    return combination((numerator, bottom), (-denominator, top))


def _check_witness(samples: Samples, signs: tuple[int, ...], threshold: Rational, data: Any) -> None:
    sign, cell = record(data, "witness", "sign", "cell")
    chosen, point = int(choice(sign, "sign", list(map(str, signs)))), _read_cell(cell)
    if threshold > 0:  # Otherwise the amplitude 0 is good enough.
        middles, radii = _margin(threshold, *quotient(samples, chosen, point))
        require(middles[0] + radii[0] < 0, "the witness's error is not shown to be within upper")


def _check_branch(samples: Samples, sign: int, claim: Claim, cells: list[Cell]) -> None:
    require(cells, "a branch has no cell")
    start = end = cells[0].centre - cells[0].radius
    for cell in cells:
        require(cell.centre - cell.radius <= end, "the cells leave a rate uncovered")
        end = max(end, cell.centre + cell.radius)
        parts = quotient(samples, sign, cell)
        is_above = not claim.lower or _doubt(_margin(samples.threshold(claim.lower), *parts)) is None
        require(is_above, "the proof of the lower bound fails in a cell")
        if claim.located and (doubt := _doubt(_margin(samples.threshold(claim.upper), *parts))) is not None:
            ends = cell.centre - doubt * cell.radius, cell.centre + doubt * cell.radius
            _require_located(samples, sign, claim, *ends, cell.bits)
    require(start < 0 < end, "the cells must reach past the rate 0 on both sides")
    for edge, bits in ((start, cells[0].bits), (end, cells[-1].bits)):
        bound = tail_bound(samples, sign, edge, bits)
        require(
            not claim.lower or bound <= samples.threshold(claim.lower),
            "the proof of the lower bound fails beyond the cells",
        )
        if claim.located and bound >= samples.threshold(claim.upper):
            _require_located(
                samples, sign, claim, edge if edge > 0 else None, edge if edge < 0 else None, bits
            )


def _doubt(margin: Series) -> Rational | None:
    """(V) Return None if the margin is positive for |x| ≤ 1, or else an |x| beyond which it is."""
    middles, radii = margin
    square = middles[2] - sum(radii[2:]) - sum(map(abs, middles[3:]))
    return Quadratic(
        *map(Integer, (middles[0] - radii[0], -abs(middles[1]) - radii[1], square))
    ).positive_beyond()


def _require_located(
    samples: Samples, sign: int, claim: Claim, lower: Rational | None, upper: Rational | None, bits: int
) -> None:
    """(I) One disc or interval must hold all these rates. None is an infinite end."""
    unit = samples.denominator
    for start, end in claim.intervals:
        is_after = start is None or (lower is not None and start <= lower * unit)
        if is_after and (end is None or (upper is not None and upper * unit <= end)):
            return
    least = Rational(0) if lower is None else _exponential(lower, bits)[0]
    most = None if upper is None else _exponential(upper, bits)[1]
    for centre, radius in claim.discs:
        if centre is None:
            if least * radius >= 1:
                return
        elif most is not None and all(
            _is_within((sign * z - centre[0], centre[1]), radius) for z in (least, most)
        ):
            return
    require(False, "an optimum may lie outside the discs or intervals named")


def _is_within(z: Complex, radius: Rational) -> bool:
    """Comparing first spares the squares of a disc that lies far away."""
    return all(abs(part) <= radius for part in z) and squared_modulus(z) <= radius**2


def _exponential(rate: Rational, bits: int) -> tuple[Rational, Rational | None]:
    bits += min(floor(2 * abs(rate)), MAX_BITS) + 8
    [value] = decays(abs(rate), [1], bits)
    least, most = Rational(max(value - 2, 0), 1 << bits), Rational(value + 2, 1 << bits)
    return (least, most) if rate <= 0 else (1 / most, 1 / least if least else None)
