"""Bounds on a long integer polynomial over short real intervals, from its Taylor expansions on balls."""

from flint import arb, fmpz_poly

ORDER = 12
"""Taylor coefficients that are computed; the rest are bounded."""


class Taylor:
    """Its methods run at the caller's working precision."""

    def __init__(self, polynomial: fmpz_poly) -> None:
        self.length, self._derivatives = int(polynomial.length()), [polynomial]
        for order in range(1, ORDER + 1):
            self._derivatives.append(self._derivatives[-1].derivative() / order)
        self._remainder = fmpz_poly([abs(c) for c in self._derivatives[ORDER].coeffs()])

    def terms(self, centre: arb, radius: arb, orders: range) -> list[arb]:
        """Enclose the moduli of these terms at this distance. That of `ORDER` bounds all that remain."""
        return [
            abs(self._remainder(abs(centre) + radius) if k == ORDER else self._derivatives[k](centre))
            * radius**k
            for k in orders
        ]


def has_no_root(terms: list[arb]) -> bool:
    """Decide positively, from all terms. From the first few, False already stands."""
    return bool(terms[0] > sum(terms[1:]))


def is_monotone(terms: list[arb]) -> bool:
    """Decide positively that the derivative has no root, in the same way."""
    return has_no_root([k * term for k, term in enumerate(terms)][1:])
