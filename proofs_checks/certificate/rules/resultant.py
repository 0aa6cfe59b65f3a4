"""Proof by elimination that G(x, y) = U·D(x² + y²) - |a(x + iy)|² is nowhere negative.

For small problems whose margin is thin along a whole curve, where squares cannot cope.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from math import prod

from proofs_checks.certificate.core.budget import charge, charge_division, report
from proofs_checks.certificate.core.polynomials import Polynomial, combine, evaluate, height, multiply
from proofs_checks.certificate.core.reading import require, require_room
from proofs_checks.certificate.rules.line import cover_line

MAX_DEGREE = 12


def vertical_line(
    real: Polynomial, imag: Polynomial, weights: Polynomial, ceiling: Fraction, x: Fraction
) -> Polynomial:
    """Return G(x, y/q) as a polynomial in y, times a positive number; q is the denominator of x."""
    p, q = x.numerator, x.denominator
    re, im, d = real[-1:], imag[-1:], weights[-1:]
    for step, k in enumerate(reversed(range(len(real) - 1)), 1):
        re, im = combine(p, re, -1, [0, *im]), combine(p, im, 1, [0, *re])
        d = combine(p * p, d, 1, [0, 0, *d])
        re[0] += real[k] * q**step
        im[0] += imag[k] * q**step
        d[0] += weights[k] * q ** (2 * step)
    return combine(
        ceiling.numerator, d, -ceiling.denominator, combine(1, multiply(re, re), 1, multiply(im, im))
    )


def resultant(first: Polynomial, second: Polynomial) -> int:
    """Return the resultant, by subresultants; `first` has the higher degree, and no leading zero."""
    sign, lead, scale = 1, 1, 1
    while len(second) > 1:
        drop = len(first) - len(second)
        if len(first) % 2 == len(second) % 2 == 0:
            sign = -sign
        for shift in reversed(range(drop + 1)):
            first = combine(second[-1], first, -first[-1], [0] * shift + second)[:-1]
        while first and not first[-1]:
            first.pop()
        divisor = lead * scale**drop
        charge_division(len(first) + 2, max(height(first) - divisor.bit_length(), 0), divisor.bit_length())
        first, second = second, [value // divisor for value in first]
        lead = first[-1]
        scale = lead**drop // scale ** (drop - 1)
    return int(sign * second[0] ** (len(first) - 1) // scale ** (len(first) - 2)) if second else 0


def _shifted(polynomial: Polynomial, by: int) -> Polynomial:
    """Return p(t + by)."""
    charge(len(polynomial) ** 2, height(polynomial) + len(polynomial) * by.bit_length() // 2, by.bit_length())
    row, shifted = polynomial[::-1], []
    while row:
        row = list(accumulate(row, lambda total, value: total * by + value))
        shifted.append(row.pop())
    return shifted


def roots_at_most(polynomial: Polynomial, start: Fraction, end: Fraction | None) -> int:
    """Bound the number of roots beyond `start` and before `end` (None: ∞), by Descartes' rule of signs."""
    common, degree = start.denominator * (1 if end is None else end.denominator), len(polynomial) - 1
    charge(4 * degree, degree * common.bit_length() + height(polynomial), degree * common.bit_length())
    moved = _shifted([c * common ** (degree - k) for k, c in enumerate(polynomial)], int(start * common))
    if end is not None:
        width = int((end - start) * common)
        moved = _shifted([c * width**k for k, c in enumerate(moved)][::-1], 1)
    return sum(a != b for a, b in pairwise(c > 0 for c in moved if c))


def _value(polynomial: Polynomial, x: Fraction | int) -> int:
    return evaluate(polynomial, [0] * len(polynomial), x.numerator, 0, x.denominator)[0]


def cover_by_resultant(
    real: Polynomial,
    imag: Polynomial,
    weights: Polynomial,
    ceiling: Fraction,
    factors: Sequence[tuple[Polynomial, int]],
    cuts: Sequence[Fraction],
) -> None:
    """Return only if G ≥ 0. `factors` must multiply to Res_y(G, ∂G/∂y), and `cuts` separate its roots."""
    report("checking the resultant")
    degree = len(real) - 1
    require(1 <= degree <= MAX_DEGREE, f"the resultant method takes 2 to {MAX_DEGREE + 1} antidiagonals")
    require(ceiling * weights[-1] > real[-1] ** 2 + imag[-1] ** 2, "the lower bound fails at infinity")
    most = 2 * degree * (2 * degree - 1)
    require(all(len(f) > 1 and f[-1] and power > 0 for f, power in factors), "a factor or power is improper")
    require(sum((len(f) - 1) * power for f, power in factors) <= most, "the factors have too high a degree")

    anchor = None
    for x in range(-most // 2, most // 2 + 1):
        line = vertical_line(real, imag, weights, ceiling, Fraction(x))
        true = resultant(line, [k * c for k, c in enumerate(line)][1:])
        charge(4, true.bit_length() + sum(height(f) * power for f, power in factors))
        stated = prod(_value(f, x) ** power for f, power in factors)
        anchor = anchor or (true and stated and (true, stated))
        agrees = true * anchor[1] == stated * anchor[0] if anchor else true == stated == 0
        require(agrees, "the factors do not multiply to the resultant")

    product = [1]
    for factor, _ in factors:
        product = multiply(product, factor)
    require(cuts and all(a < b for a, b in pairwise(cuts)), "the cuts must be given in increasing order")
    require_room("a cut", len(product) ** 2, max(abs(cut.numerator) + cut.denominator for cut in cuts))
    require(all(_value(product, cut) for cut in cuts), "a cut is a root of the resultant")
    mirrored = [-c if k % 2 else c for k, c in enumerate(product)]
    outside = roots_at_most(product, cuts[-1], None) + roots_at_most(mirrored, -cuts[0], None)
    require(outside == 0, "the cuts do not enclose the roots of the resultant")
    for start, end in pairwise(cuts):
        count = roots_at_most(product, start, end)
        require(count <= 1, "the cuts do not separate the roots of the resultant")
        if count:
            cover_line([vertical_line(real, imag, weights, ceiling, end)], [])
