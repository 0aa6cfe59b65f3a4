"""A whole matrix A with AAᵀ and AᵀA, its branches, and the top of their spectrum.

All of this package works with μ = λ², in units that make A whole. docs/mathematics/spectral.md derives it.
"""

from fractions import Fraction
from functools import cmp_to_key
from itertools import islice

from flint import arb, fmpz_mat, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic, doubling
from hankel_exact.numbers.algebra.real_roots import positive_roots_below
from hankel_exact.numbers.balls import binary_exponent, is_accurate, midpoint
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem

MU = fmpz_poly([0, 1])


class Pencil:
    def __init__(self, problem: Problem, copies: int = 1) -> None:
        """`copies` equal singular values count as one."""
        self.entries: list[list[int]] = problem.in_hankel_order(problem.entries).real.tolist()
        self.shape = problem.shape
        self.matrix = fmpz_mat(self.entries)
        self.grams = self.matrix * self.matrix.transpose(), self.matrix.transpose() * self.matrix
        self.branches = self.grams[:1] if self.grams[0] == self.grams[1] else self.grams

        smaller = self.grams[self.shape[0] > self.shape[1]]
        factors = smaller.charpoly().factor_squarefree()[1]
        self.annihilator = fmpz_poly([1])
        """ψ, the monic polynomial that has each eigenvalue of either branch as a simple root."""
        for factor, _ in factors:
            self.annihilator *= factor
        if self.shape[0] != self.shape[1] and self.annihilator[0]:
            self.annihilator *= MU

        self.exponent = int(sum(smaller[k, k] for k in range(smaller.nrows())).bit_length())
        """Every eigenvalue is below 2^exponent."""
        values = [
            (Algebraic.root(root), int(count) // copies)
            for factor, count in factors
            for root in islice(positive_roots_below(factor, self.exponent), 2)
        ]
        values.sort(key=lambda pair: cmp_to_key(Algebraic.compare)(pair[0]), reverse=True)
        values += [(Algebraic.rational(Fraction(0)), 0)] * 2
        self.top, self.top_count = values[0]
        """σ₀² and its multiplicity; a zero has multiplicity 0 here."""
        self.floor, self.floor_count = values[0 if self.top_count > 1 else 1]
        """σ₁², below which no rank-1 matrix gets, and its multiplicity."""

    @cached_property
    def spread_bits(self) -> int:
        """Bits by which σ₀² - σ₁², which is not zero, falls short of σ₀²."""
        precisions = doubling()
        while True:
            with working_precision(bits := next(precisions)):
                spread = self.top.ball(bits) - self.floor.ball(bits)
                if is_accurate(spread, 8):
                    return self.bits_below_top(spread)

    def bits_below_top(self, size: arb) -> int:
        return max(0, binary_exponent(self.top.ball(64)) - binary_exponent(size)) + 1

    def gap(self, level: arb, bits: int) -> arb:
        """Enclose the distance from a level between σ₁² and σ₀² to the spectrum."""
        return (level - self.floor.ball(bits)).min(self.top.ball(bits) - level)

    def whole_value(self, eigenvalue: Algebraic) -> Fraction | None:
        """Return an eigenvalue if it is rational: it is then whole, as ψ is monic."""
        guess = Fraction(round(midpoint(eigenvalue.ball(self.exponent + 16))))
        is_exact = not self.annihilator(int(guess)) and eigenvalue.compare(Algebraic.rational(guess), 64) == 0
        return guess if is_exact else None
