"""Proof that at every point of the real line, and at ∞, one of some polynomials is not negative."""

from collections.abc import Sequence
from fractions import Fraction

from proofs_checks.certificate.core.budget import charge, charge_division, report
from proofs_checks.certificate.core.polynomials import Expander, Polynomial, height
from proofs_checks.certificate.core.reading import require

ZERO = Fraction(0)


def rounded(hint: Fraction, bits: int) -> Fraction:
    """Shorten a hint to `bits` binary places, so that its length costs nothing later."""
    charge_division(10, bits + hint.numerator.bit_length(), bits + hint.denominator.bit_length())
    return hint if hint.denominator <= 2**bits else Fraction(round(hint * 2**bits), 2**bits)


def quadratic_holds(constant: int | Fraction, linear: int | Fraction, square: int | Fraction) -> bool:
    """Decide whether constant + linear·t + square·t² ≥ 0 for all t in [0, 1]."""
    if 0 < -linear < 2 * square:
        charge(2, linear.numerator.bit_length())
        return 4 * constant * square >= linear * linear
    return constant >= 0 and constant + linear + square >= 0


class _Bound:
    """Lower bounds on one polynomial, from its Taylor expansions."""

    def __init__(self, polynomial: Polynomial) -> None:
        self.order = len(polynomial) if len(polynomial) <= 64 else 12
        self.bits = height(polynomial) + 2 * len(polynomial).bit_length() + 64
        self._values = Expander(polynomial)
        self._majorant = Expander(list(map(abs, polynomial)))

    def expand(self, centre: Fraction, reach: Fraction) -> list[tuple[int, int]]:
        """Enclose the Taylor coefficients; the last bounds the remainder where |z| ≤ reach."""
        terms = self._values.at((centre, ZERO), range(self.order), self.bits)
        [(remainder, _, error)] = self._majorant.at((reach, ZERO), (self.order,), self.bits)
        return [*((value, error) for value, _, error in terms), (0, remainder + error)]


def _holds_on_side(expansion: list[tuple[int, int]], sign: int, depth: int) -> bool:
    """Decide positively that the polynomial is ≥ 0 from the centre to centre + sign/2^depth."""
    charge(8 * len(expansion), expansion[0][0].bit_length(), 0)
    terms = [(value * sign**k - error) >> (depth * k) for k, (value, error) in enumerate(expansion)]
    square = 0
    for term in reversed(terms[2:]):
        square = term + min(0, square)
    return quadratic_holds(terms[0], terms[1], square)


def _holds(expansions: list[list[tuple[int, int]]], depth: int) -> bool:
    return all(any(_holds_on_side(terms, sign, depth) for terms in expansions) for sign in (-1, 1))


def cover_line(polynomials: Sequence[Polynomial], hints: Sequence[Fraction]) -> None:
    """Return only if at each real z and at ∞ some polynomial is ≥ 0. Each has an odd number of coefficients.

    `hints` are points where the margin is thin; they only save work.
    """
    report("covering the real line")
    _cover_interval(polynomials, hints)
    _cover_interval([polynomial[::-1] for polynomial in polynomials], [1 / z for z in hints if z])


def _cover_interval(polynomials: Sequence[Polynomial], hints: Sequence[Fraction]) -> None:
    """Cover [-1, 1] by halving, after proving a neighbourhood of each hint and of 0."""
    bounds = [_Bound(polynomial) for polynomial in polynomials]
    longest, bits = max(map(len, polynomials)), max(bound.bits for bound in bounds)

    def expand(centre: Fraction, reach: Fraction) -> list[list[tuple[int, int]]]:
        expansions = [bound.expand(centre, reach) for bound in bounds]
        require(any(sum(terms[0]) >= 0 for terms in expansions), "the lower bound fails at a real point")
        return expansions

    proved = []
    first_depth = longest.bit_length()
    step = Fraction(1, 2**first_depth)
    for hint in {ZERO, *(rounded(z, bits) for z in hints if abs(z) <= 1 + step)}:
        expansions = expand(hint, abs(hint) + step)
        depth = next((d for d in range(first_depth, bits) if _holds(expansions, d)), None)
        if depth is not None:
            proved.append((hint - Fraction(1, 2**depth), hint + Fraction(1, 2**depth)))

    cells, budget = [(Fraction(-1, 2), 1), (Fraction(1, 2), 1)], 20_000 + 20 * bits + 100 * longest
    while cells:
        centre, depth = cells.pop()
        radius = Fraction(1, 2**depth)
        charge(200 + 40 * len(proved), bits, depth)
        budget -= 1
        require(budget > 0 and depth < bits, "the lower bound could not be proved on the real line")
        if any(left <= centre - radius and centre + radius <= right for left, right in proved):
            continue
        if not _holds(expand(centre, abs(centre) + radius), depth):
            cells += [(centre - radius / 2, depth + 1), (centre + radius / 2, depth + 1)]
