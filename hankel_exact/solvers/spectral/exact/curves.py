"""The curves P(z, μ) = 0 of each branch's least threshold, and polynomials for their special points.

P = ψ(μ)·uᵀ(μ - B)⁻¹u. In the plane of `numbers.algebra.curves`, x is z and y is μ.
"""

from itertools import combinations

from flint import fmpz_mat, fmpz_mpoly, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.curves import PLANE, components, eliminate, fibres
from hankel_exact.numbers.algebra.real_roots import Tick, irreducible_factors
from hankel_exact.numbers.caching import cached_property
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.exact.eigenvalues import TOO_LARGE, Eigenvalues
from hankel_exact.solvers.spectral.linear.columns import antidiagonal_sums

# Sizes at which the algebra still takes seconds.
MAX_FORM_WORK = 2 * 10**10
"""Bound on side³ · (degree of ψ)² · bits of an eigenvalue."""
MAX_ELIMINATION_WORK = 10**9
"""Bound on a resultant's steps · degree · bits."""


def form(exact: Eigenvalues, left: fmpz_mat | None, gram: fmpz_mat) -> fmpz_mpoly:
    """Return ψ(μ)·uᵀ·left·(μ - gram)⁻¹·v."""
    size, psi = gram.nrows(), exact.annihilator
    if max(exact.shape) ** 3 * psi.degree() ** 2 * exact.exponent > MAX_FORM_WORK:
        raise Inconclusive(TOO_LARGE)
    start = fmpz_mat([[int(j == k) for k in range(size)] for j in range(size)]) if left is None else left
    terms, matrix = {}, start
    for power in reversed(range(psi.degree())):
        exact.tick()
        terms.update({(k, power): c for k, c in enumerate(antidiagonal_sums(matrix.tolist())) if c})
        matrix = matrix * gram + start * psi[power]
    return PLANE.from_dict(terms)


def in_mu(polynomial: fmpz_poly) -> fmpz_mpoly:
    return PLANE.from_dict({(0, k): c for k, c in enumerate(polynomial.coeffs()) if c})


def at_infinity(polynomial: fmpz_mpoly, degree: int) -> fmpz_poly:
    """Return the coefficient of z^degree."""
    parts = fibres(polynomial, 0) if not polynomial.is_zero() else []
    return parts[degree] if degree < len(parts) else fmpz_poly()


def eliminated(first: fmpz_mpoly, second: fmpz_mpoly, variable: int, tick: Tick) -> fmpz_poly:
    """Return `eliminate` of coprime polynomials, or raise `Inconclusive` if that would take minutes."""
    (m, p), (n, q) = ((f.degrees()[variable], f.degrees()[1 - variable]) for f in (first, second))
    first_bits, second_bits = (max(map(abs, f.coeffs())).bit_length() for f in (first, second))
    if min(m, n) ** 2 * (m * q + n * p) * (m * second_bits + n * first_bits) > MAX_ELIMINATION_WORK:
        raise Inconclusive(TOO_LARGE)
    return eliminate(first, second, variable, tick)


def norm_at(polynomial: fmpz_mpoly, eigenvalue: Algebraic, tick: Tick) -> fmpz_poly:
    """Return a polynomial in z that vanishes wherever this one does at μ = eigenvalue."""
    minimal = in_mu(eigenvalue.minimal_polynomial)
    rest = polynomial % minimal
    return fmpz_poly() if rest.is_zero() else eliminated(rest, minimal, 1, tick)


class Curves:
    def __init__(self, exact: Eigenvalues) -> None:
        self.exact = exact

    @cached_property
    def forms(self) -> list[tuple[fmpz_mpoly, int]]:
        """The P of each branch, with its degree in z."""
        return [(form(self.exact, None, gram), 2 * gram.nrows() - 2) for gram in self.exact.branches]

    @cached_property
    def amplitude_forms(self) -> list[tuple[fmpz_mpoly, int]]:
        """The forms of f₁, f₂ and g, each with its degree in z."""
        [matrix] = self.exact.grams.branches[0].integer_parts()
        mixed = form(self.exact, matrix, self.exact.branches[-1])
        return [self.forms[0], self.forms[-1], (mixed, sum(self.exact.shape) - 2)]

    @cached_property
    def _components(self) -> list[fmpz_mpoly]:
        """The distinct irreducible factors that depend on μ."""
        distinct: list[fmpz_mpoly] = []
        for polynomial, _ in self.forms:
            distinct += [f for f in components(polynomial) if f.degrees()[1] and f not in distinct]
        return distinct

    @cached_property
    def constant_thresholds(self) -> list[fmpz_poly]:
        return [fibres(f, 0)[0] for f in self._components if not f.degrees()[0]]

    def special(self, variable: int, tick: Tick) -> list[fmpz_poly]:
        """Eliminate z (0) or μ (1) from stationary points and crossings; return irreducible factors."""
        bent = [f for f in self._components if f.degrees()[0]]
        pairs = [(f, f.derivative(0)) for f in bent] + list(combinations(bent, 2))
        return [g for pair in pairs for g in irreducible_factors(eliminated(*pair, variable, tick))]

    def threshold_polynomials(self, tick: Tick) -> list[fmpz_poly]:
        """Return irreducible polynomials, of which one annuls the least squared error if it exceeds σ₁²."""
        ends = [g for pair in self.forms for g in irreducible_factors(at_infinity(*pair))]
        return self.special(0, tick) + self.constant_thresholds + ends

    def sigma_1_polynomial(self, tick: Tick) -> fmpz_poly:
        """Return a polynomial that annuls every finite z that attains σ₁."""
        norms = [norm_at(polynomial, self.exact.second, tick) for polynomial, _ in self.forms]
        return norms[0].gcd(norms[-1])
