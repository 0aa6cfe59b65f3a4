"""Real points of plane algebraic curves: where two meet, and samples on each arc of one.

The plane is sheared until every line x + shear·y = t holds at most one solution. The first
subresultant that does not vanish at t then gives y as a rational function of t.
"""

import itertools
from collections.abc import Callable, Iterator
from functools import cache
from math import comb

from flint import acb, fmpq_mpoly_ctx, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly, nmod_poly

from hankel_exact.numbers.algebra.points import Point, on_line
from hankel_exact.numbers.algebra.real_roots import Tick, irreducible_factors, points_between, real_roots
from hankel_exact.numbers.balls import from_fmpq

PLANE = fmpz_mpoly_ctx.get(("x", "y"), "lex")
X, Y = PLANE.gens()

Fibres = list[fmpz_poly]
"""A polynomial in one variable, lowest power first, with polynomials in the other as coefficients."""

_PRIME = 2**61 - 1


def _shears() -> Iterator[int]:
    """Yield shears without end; only finitely many are unfit for a given system."""
    return itertools.chain([0], itertools.count(2))


def fibres(polynomial: fmpz_mpoly, variable: int = 1) -> Fibres:
    """Collect by powers of y, or of x for variable 0."""
    degrees = polynomial.degrees()
    table = [[0] * (degrees[1 - variable] + 1) for _ in range(degrees[variable] + 1)]
    for exponents, coefficient in polynomial.terms():
        table[exponents[variable]][exponents[1 - variable]] = coefficient
    return [fmpz_poly(row) for row in table]


def components(curve: fmpz_mpoly) -> list[fmpz_mpoly]:
    """Return the distinct irreducible factors that are not constant.

    They are found over the rationals: python-flint overflows as it sorts integer ones with long coefficients.
    """
    factors = fmpq_mpoly_ctx.get(("x", "y"), "lex").from_dict(curve.to_dict()).factor()[1]
    primitive = []
    for factor, _ in factors:
        integer = fmpq_poly(factor.coeffs()).numer().coeffs()
        primitive.append(PLANE.from_dict(dict(zip(factor.monoms(), integer, strict=True))).primitive()[1])
    return primitive


def subresultants(first: Fibres, second: Fibres, tick: Tick) -> list[Fibres]:
    """Return Collins' remainder sequence of two coprime polynomials. It ends in [resultant], up to sign."""
    if len(first) < len(second):
        first, second = second, first
    chain, lead, scale = [first, second], fmpz_poly([1]), fmpz_poly([1])
    while len(second) > 1:
        drop = len(first) - len(second)
        for shift in reversed(range(drop + 1)):
            tick()
            top, padded = first[-1], [fmpz_poly()] * shift + second
            first = [second[-1] * a - top * b for a, b in zip(first[:-1], padded, strict=False)]
        while first[-1].is_zero():
            first.pop()
        divisor = lead * scale**drop
        first, second = second, [coefficient / divisor for coefficient in first]
        lead = first[-1]
        scale = lead**drop / scale ** (drop - 1) if drop else scale
        chain.append(second)
    if len(first) > 2:
        chain.append([second[0] ** (len(first) - 1) / scale ** (len(first) - 2)])
    return chain


def eliminate(first: fmpz_mpoly, second: fmpz_mpoly, variable: int, tick: Tick) -> fmpz_poly:
    """Return a non-zero polynomial in the other variable that vanishes wherever two coprime ones do."""
    return subresultants(fibres(first, variable), fibres(second, variable), tick)[-1][0]


def divides(irreducible: fmpz_poly, polynomial: fmpz_poly) -> bool:
    if irreducible.leading_coefficient() % _PRIME and nmod_poly(polynomial, _PRIME) % nmod_poly(
        irreducible, _PRIME
    ):
        return False
    return bool(polynomial.gcd(irreducible).degree() > 0)


def _single_y(chain: list[Fibres], modulus: fmpz_poly) -> tuple[fmpz_poly, fmpz_poly] | None:
    """Return y as a ratio of polynomials in t, or None unless a root of `modulus` leaves just one y."""
    for member in reversed(chain):
        degree = next((k for k in reversed(range(len(member))) if not divides(modulus, member[k])), None)
        if degree is not None:
            break
    if not degree:
        return None
    numerator, denominator = -member[degree - 1], degree * member[degree]
    for k in range(degree - 1):  # Is the member a multiple of (denominator·y - numerator)^degree?
        expected = comb(degree, k) * member[degree] * (-numerator) ** (degree - k)
        if not divides(modulus, member[k] * denominator ** (degree - k) - expected):
            return None
    return numerator, denominator


def _coordinates(
    shear: int, numerator: fmpz_poly, denominator: fmpz_poly
) -> Callable[[acb], tuple[acb, acb]]:
    def coordinates(t: acb) -> tuple[acb, acb]:
        y = numerator(t) / denominator(t)
        return t - shear * y, y

    return coordinates


def intersections(first: fmpz_mpoly, second: fmpz_mpoly, tick: Tick) -> list[Point]:
    """Return all real solutions of first = second = 0, for coprime polynomials."""
    if first.is_constant() or second.is_constant():
        return []
    x_annihilator = cache(lambda: eliminate(first, second, 1, tick))
    y_annihilator = cache(lambda: eliminate(first, second, 0, tick))
    shears = _shears()
    while True:
        shear = next(shears)
        pair = [fibres(polynomial.compose(X - shear * Y, Y)) for polynomial in (first, second)]
        # With a constant leading coefficient, every root of the resultant belongs to a solution.
        if not any(len(p) > 1 and p[-1].degree() == 0 for p in pair) or min(map(len, pair)) == 1:
            continue
        chain, points = subresultants(pair[0], pair[1], tick), []
        for factor in irreducible_factors(chain[-1][0]):
            if roots := real_roots(factor, tick):
                ratio = _single_y(chain, factor)
                if ratio is None:
                    break
                points += [
                    Point(root, _coordinates(shear, *ratio), x_annihilator, y_annihilator) for root in roots
                ]
        else:
            return points


def curve_points(curve: fmpz_mpoly, tick: Tick) -> tuple[list[Point], list[Point]]:
    """Return points on a squarefree curve: some inside every arc, then the isolated ones and more."""
    shear = next(s for s in _shears() if fibres(curve.compose(X - s * Y, Y))[-1].degree() == 0)
    sheared = curve.compose(X - shear * Y, Y)
    inside = []
    for t in points_between(eliminate(sheared, sheared.derivative(1), 1, tick), tick):
        for factor in irreducible_factors(
            fmpq_poly([coefficient(t) for coefficient in fibres(sheared)]).numer()
        ):
            inside += [on_line(root, from_fmpq(t), shear) for root in real_roots(factor, tick)]
    return inside, intersections(curve, curve.derivative(1) - shear * curve.derivative(0), tick)
