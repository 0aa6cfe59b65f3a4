"""Real roots of integer polynomials: isolation by Descartes' rule of signs, refinement by secants."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from flint import arb, fmpq, fmpq_poly, fmpz, fmpz_poly

from hankel_exact.numbers.precision import working_precision

Tick = Callable[[], None]
"""Called at each step of a long computation; it may raise to end it."""

_SUCCESSOR = fmpz_poly([1, 1])


def no_limit() -> None:
    """The `Tick` that never ends a computation."""


def squarefree_part(polynomial: fmpz_poly) -> fmpz_poly:
    return polynomial // polynomial.gcd(polynomial.derivative())


def irreducible_factors(polynomial: fmpz_poly) -> list[fmpz_poly]:
    """Return the distinct factors of positive degree, primitive and with a positive leading coefficient."""
    return [factor for factor, _ in polynomial.factor()[1]]


def sign_changes(polynomial: fmpz_poly) -> int:
    return sum(a != b for a, b in pairwise(c > 0 for c in polynomial.coeffs() if c))


def unit_interval_bound(polynomial: fmpz_poly) -> int:
    """Bound the number of roots in (0, 1); a bound of 0 or 1 is the true number."""
    return sign_changes(fmpz_poly(polynomial.coeffs()[::-1])(_SUCCESSOR))


def bernstein_signs(polynomial: fmpz_poly) -> set[int]:
    """Return the signs of the Bernstein coefficients on [0, 1], between which all values there lie."""
    shifted = fmpz_poly(polynomial.coeffs()[::-1])(_SUCCESSOR).coeffs()
    vanishes_at_zero = {0} if len(shifted) < polynomial.length() or not shifted else set()
    return {1 if c > 0 else -1 if c else 0 for c in shifted} | vanishes_at_zero


def halves(polynomial: fmpz_poly) -> tuple[fmpz_poly, fmpz_poly]:
    """Return the polynomial on the left and on the right half of (0, 1), each stretched to (0, 1)."""
    degree = polynomial.degree()
    left = fmpz_poly([c << (degree - k) for k, c in enumerate(polynomial.coeffs())])
    return left, left(_SUCCESSOR)


def _in_unit_interval(polynomial: fmpz_poly, tick: Tick) -> Iterator[tuple[fmpq, fmpq]]:
    """Isolate the roots in (0, 1), the greatest first."""
    stack = [(polynomial, fmpq(0), fmpq(1))]
    while stack:
        tick()
        local, start, end = stack.pop()
        if start == end:
            yield start, end
            continue
        count = unit_interval_bound(local)
        if count == 1 and start > 0 and local[0] and local(1):
            yield start, end
        elif count:
            left, right = halves(local)
            middle = (start + end) / 2
            on_cut = [] if right[0] else [(right, middle, middle)]
            stack += [(left, start, middle), *on_cut, (right, middle, end)]


def _value_at(polynomial: fmpz_poly, x: fmpq, accuracy: int) -> arb:
    """Return the polynomial at x to `accuracy` bits: exactly zero only at a root."""
    bits = x.height_bits() + accuracy + 64
    for _ in range(4):
        with working_precision(bits):
            value = polynomial(arb(x))
        if value.rel_accuracy_bits() > accuracy:
            return value
        bits *= 3
    with working_precision(accuracy + 8):
        return arb(polynomial(x))


def sign_at_rational(polynomial: fmpz_poly, x: fmpq) -> int:
    value = _value_at(polynomial, x, 2)
    return 0 if value.is_zero() else 1 if value > 0 else -1


class RealRoot:
    """The one root of a squarefree polynomial in [lower, upper]. An end is a root only if both are."""

    def __init__(self, polynomial: fmpz_poly, lower: fmpq, upper: fmpq) -> None:
        self.polynomial, self.lower, self.upper = polynomial, lower, upper
        self._jump = 2

    def _narrow(self) -> None:
        """Try to jump to the secant's zero; success doubles the next jump's bits (Abbott's method)."""
        accuracy, parts = self._jump + 4, fmpz(2) ** self._jump
        at_lower, at_upper = (_value_at(self.polynomial, x, accuracy) for x in (self.lower, self.upper))
        with working_precision(accuracy + 8):
            index = (parts * at_lower / (at_lower - at_upper) + 0.5).mid().floor().unique_fmpz()
        step = (self.upper - self.lower) / parts
        guess = self.lower + step * min(max(index, 1), parts - 1)
        self._cut(guess, at_lower > 0)
        if self.upper - self.lower > step:
            self._cut(guess + step if guess == self.lower else guess - step, at_lower > 0)
        self._jump = 2 * self._jump if self.upper - self.lower <= step else max(2, self._jump // 2)

    def _cut(self, x: fmpq, starts_positive: bool) -> None:
        sign = sign_at_rational(self.polynomial, x)
        if not sign:
            self.lower = self.upper = x
        elif (sign > 0) == starts_positive:
            self.lower = x
        else:
            self.upper = x

    def ball(self, bits: int) -> arb:
        """Enclose the root to `bits` significant bits."""
        with working_precision(bits + 8):
            while (excess := (self.upper - self.lower) * 2**bits) > abs(self.lower):
                missing = int((excess / abs(self.lower)).ceil().bit_length())
                self._jump = min(self._jump, missing + 2)
                self._narrow()
            return arb(self.lower) if self.lower == self.upper else arb(self.lower).union(arb(self.upper))


def real_roots(polynomial: fmpz_poly, tick: Tick = no_limit) -> list[RealRoot]:
    """Isolate the real roots of a squarefree polynomial, in increasing order."""
    if polynomial.degree() == 1:
        root = fmpq(-polynomial[0], polynomial[1])
        return [RealRoot(polynomial, root, root)]
    intervals = [(fmpq(x), fmpq(x)) for x in (-1, 0, 1) if not polynomial(x)]
    for sign in (1, -1):
        coefficients = [c * sign**k for k, c in enumerate(polynomial.coeffs())]
        found = list(_in_unit_interval(fmpz_poly(coefficients), tick))
        found += [(1 / b, 1 / a) for a, b in _in_unit_interval(fmpz_poly(coefficients[::-1]), tick)]
        intervals += found if sign > 0 else [(-b, -a) for a, b in found]
    return [RealRoot(polynomial, lower, upper) for lower, upper in sorted(intervals)]


def positive_roots_below(polynomial: fmpz_poly, exponent: int, tick: Tick = no_limit) -> Iterator[RealRoot]:
    """Isolate the roots of a squarefree polynomial in (0, 2^exponent), the greatest first."""
    stretched = fmpz_poly([c << (exponent * k) for k, c in enumerate(polynomial.coeffs())])
    for lower, upper in _in_unit_interval(stretched, tick):
        yield RealRoot(polynomial, lower * 2**exponent, upper * 2**exponent)


def points_between(polynomial: fmpz_poly, tick: Tick = no_limit) -> list[fmpq]:
    """Return one rational in each open interval into which the real roots cut the line."""
    roots = real_roots(squarefree_part(polynomial), tick) if polynomial.degree() > 0 else []
    if not roots:
        return [fmpq(1)]
    inner = [(left.upper + right.lower) / 2 for left, right in pairwise(roots)]
    return [fmpq(roots[0].lower.floor() - 1), *inner, fmpq(roots[-1].upper.ceil() + 1)]


def _on_interval(polynomial: fmpz_poly, start: fmpq, end: fmpq) -> fmpz_poly:
    return fmpq_poly(polynomial)(fmpq_poly([start, end - start])).numer()


def separating_cuts(polynomial: fmpz_poly, guesses: list[fmpq]) -> list[fmpq]:
    """Return increasing non-roots of a squarefree polynomial, such that Descartes' rule shows
    at most one root between neighbours and none outside.

    A guess beside a pair of nearly real roots saves the many halvings that would find it.
    """
    mirrored, bound = polynomial(fmpz_poly([0, -1])), fmpz(1)
    while any(not p(bound) or sign_changes(p(fmpz_poly([bound, 1]))) for p in (polynomial, mirrored)):
        bound *= max(2, bound)
    inner = {guess for guess in [*guesses, fmpq(0)] if abs(guess) < bound and polynomial(guess)}
    ends = [fmpq(-bound), *sorted(inner), fmpq(bound)]
    cuts, stack = ends[:1], list(pairwise(ends))[::-1]
    while stack:
        start, end = stack.pop()
        if unit_interval_bound(_on_interval(polynomial, start, end)) > 1:
            middle = _short_middle(polynomial, start, end)
            stack += [(middle, end), (start, middle)]
            continue
        if len(cuts) > 1 and unit_interval_bound(_on_interval(polynomial, cuts[-2], end)) <= 1:
            cuts.pop()
        cuts.append(end)
    return cuts


def _short_middle(polynomial: fmpz_poly, start: fmpq, end: fmpq) -> fmpq:
    """Return a non-root near the middle with few digits."""
    grid = fmpz(2) ** (8 / (end - start)).ceil().bit_length()
    middle, step = fmpq(((start + end) * grid / 2).floor(), grid), fmpq(1, grid)
    while not polynomial(middle):
        step /= 2
        middle += step
    return middle
