"""Proof by elimination that G(x, y) = U·D(x² + y²) - |a(x + iy)|² is nowhere negative.

For small problems whose margin is thin along a whole curve, where squares cannot cope.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import floor, prod

from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.numbers import Integer, Rational, lcm
from proofs_checks.certificate.core.polynomials import Polynomial, evaluate, multiply, rescaled, shifted
from proofs_checks.certificate.core.rejection import require
from proofs_checks.certificate.core.vectors import combine, dot, quotients
from proofs_checks.certificate.rules.line import cover_line

MAX_DEGREE = 12


def vertical_line(
    real: Polynomial, imag: Polynomial, weights: Polynomial, threshold: Rational, x: Rational
) -> Polynomial:
    """Return G(x, y/q) as a polynomial in y, times a positive number; q is the denominator of x."""
    p, q = x.as_integer_ratio()
    re, im, d = real[-1:], imag[-1:], weights[-1:]
    for step, k in enumerate(reversed(range(len(real) - 1)), 1):
        re, im = combine([p, -1], [re, [0, *im]]), combine([p, 1], [im, [0, *re]])
        d = combine([p * p, 1], [d, [0, 0, *d]])
        re[0] += real[k] * q**step
        im[0] += imag[k] * q**step
        d[0] += weights[k] * q ** (2 * step)
    numerator, denominator = threshold.as_integer_ratio()
    return list(
        map(int, combine([numerator, -denominator, -denominator], [d, multiply(re, re), multiply(im, im)]))
    )


def resultant(first: Polynomial, second: Polynomial) -> int:
    """Return the resultant, by subresultants; `first` has the higher degree, and no leading zero."""
    sign, lead, scale = 1, Integer(1), Integer(1)
    while len(second) > 1:
        drop = len(first) - len(second)
        if len(first) % 2 == len(second) % 2 == 0:
            sign = -sign
        for shift in reversed(range(drop + 1)):
            first = combine([second[-1], -first[-1]], [first, [0] * shift + second])[:-1]
        while first and not first[-1]:
            first.pop()
        first, second = second, quotients(first, [lead * scale**drop] * len(first))
        lead = Integer(first[-1])
        scale = lead**drop // scale ** (drop - 1)
    return sign * Integer(second[0]) ** (len(first) - 1) // scale ** (len(first) - 2) if second else 0


def roots_at_most(polynomial: Polynomial, start: Rational, end: Rational | None) -> int:
    """Bound the number of roots beyond `start` and before `end` (None: ∞), by Descartes' rule of signs."""
    common = lcm(start.denominator, 1 if end is None else end.denominator)
    moved = shifted(rescaled(polynomial, Rational(1, common)), floor(start * common))
    if end is not None:
        moved = shifted(rescaled(moved, (end - start) * common)[::-1], 1)
    return sum(a != b for a, b in pairwise(c > 0 for c in moved if c))


def _value(polynomial: Polynomial, x: Rational | int) -> int:
    return evaluate(polynomial, [0] * len(polynomial), x.numerator, 0, x.denominator)[0]


def cover_by_resultant(
    real: Polynomial,
    imag: Polynomial,
    weights: Polynomial,
    threshold: Rational,
    factors: Sequence[tuple[Polynomial, int]],
    cuts: Sequence[Rational],
) -> None:
    """Return only if G ≥ 0. `factors` must multiply to Res_y(G, ∂G/∂y), and `cuts` separate its roots."""
    report("checking the resultant")
    degree = len(real) - 1
    require(1 <= degree <= MAX_DEGREE, f"the resultant method takes 2 to {MAX_DEGREE + 1} antidiagonals")
    require(
        threshold * weights[-1] > dot(last := (real[-1], imag[-1]), last),
        "the proof of the lower bound fails at infinity",
    )
    most = 2 * degree * (2 * degree - 1)
    require(all(len(f) > 1 and f[-1] and power > 0 for f, power in factors), "a factor or power is improper")
    require(sum((len(f) - 1) * power for f, power in factors) <= most, "the factors have too high a degree")

    anchor = None
    for x in range(-most // 2, most // 2 + 1):
        line = vertical_line(real, imag, weights, threshold, Rational(x))
        true = resultant(line, [k * c for k, c in enumerate(line)][1:])
        stated = prod(_value(f, x) ** power for f, power in factors)
        anchor = anchor or (true and stated and (true, stated))
        agrees = true * anchor[1] == stated * anchor[0] if anchor else true == stated == 0
        require(agrees, "the factors do not multiply to the resultant")

    product = [1]
    for factor, _ in factors:
        product = multiply(product, factor)
    require(cuts and all(a < b for a, b in pairwise(cuts)), "the cuts must be given in increasing order")
    require(all(_value(product, cut) for cut in cuts), "a cut is a root of the resultant")
    mirrored = [-c if k % 2 else c for k, c in enumerate(product)]
    outside = roots_at_most(product, cuts[-1], None) + roots_at_most(mirrored, -cuts[0], None)
    require(outside == 0, "the cuts are not shown to enclose the roots of the resultant")
    for start, end in pairwise(cuts):
        count = roots_at_most(product, start, end)
        require(count <= 1, "the cuts are not shown to separate the roots of the resultant")
        if count:
            cover_line([vertical_line(real, imag, weights, threshold, end)], [])
