"""The greatest eigenvalues of the branches as algebraic numbers, from their characteristic polynomial."""

from collections.abc import Callable
from fractions import Fraction
from functools import cmp_to_key
from itertools import islice
from math import prod

from flint import arb, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic, doubling
from hankel_exact.numbers.algebra.real_roots import positive_roots_below
from hankel_exact.numbers.balls import binary_exponent, is_accurate, midpoint
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.spectral.linear.deadline import within
from hankel_exact.solvers.spectral.linear.grams import Grams

MU = fmpz_poly([0, 1])
TOO_LARGE = "the matrix is too large for exact algebra"
ZERO = Algebraic.rational(Fraction(0))


class Eigenvalues:
    def __init__(self, grams: Grams) -> None:
        self.grams, self.shape = grams, grams.shape
        self.branches = [gram.real_form(not grams.is_real) for gram in grams.branches]
        smaller = min(grams.branches, key=lambda gram: gram.size)
        matrix, copies = smaller.real_form(grams.entries.is_complex), 1 + grams.entries.is_complex
        factors = within(smaller.budget, lambda x: x.charpoly().factor_squarefree()[1], matrix, order=4)
        self.annihilator = prod((factor for factor, _ in factors), start=fmpz_poly([1]))
        """ψ, the monic polynomial that has each eigenvalue of either branch as a simple root."""
        if self.shape[0] != self.shape[1] and self.annihilator[0]:
            self.annihilator *= MU

        self.exponent = int(sum(matrix[k, k] for k in range(matrix.nrows())).bit_length())
        """Every eigenvalue is below 2^exponent."""
        values = [
            (Algebraic.root(root), int(multiplicity) // copies)
            for factor, multiplicity in factors
            for root in islice(positive_roots_below(factor, self.exponent, grams.budget.tick), 2)
        ]
        values.sort(key=lambda pair: cmp_to_key(Algebraic.compare)(pair[0]), reverse=True)
        values += [(ZERO, 0)] * 2
        self.top, self.top_count = values[0]
        """σ₀² and its multiplicity; a zero has multiplicity 0 here."""
        self.second, self.second_count = values[0 if self.top_count > 1 else 1]
        """σ₁², below which no rank-1 matrix gets, and its multiplicity."""

    def tick(self) -> None:
        self.grams.budget.tick()

    @cached_property
    def spread_bits(self) -> int:
        """Bits by which σ₀² - σ₁², which is not zero, falls short of σ₀²."""
        return self._bits_below_top(lambda bits: self.top.ball(bits) - self.second.ball(bits))

    def bits_from_spectrum(self, threshold: Algebraic) -> int:
        """The same for the distance of a threshold between σ₁² and σ₀² from both."""
        return self._bits_below_top(lambda bits: self.gap(threshold.ball(bits), bits))

    def _bits_below_top(self, enclose: Callable[[int], arb]) -> int:
        precisions = doubling()
        while True:
            with working_precision(bits := next(precisions)):
                if is_accurate(size := enclose(bits), 8):
                    return self.bits_below_top(size)

    def bits_below_top(self, size: arb) -> int:
        return max(0, binary_exponent(self.top.ball(64)) - binary_exponent(size)) + 1

    def gap(self, threshold: arb, bits: int) -> arb:
        """Enclose the distance from a threshold between σ₁² and σ₀² to the spectrum."""
        return (threshold - self.second.ball(bits)).min(self.top.ball(bits) - threshold)

    def as_rational(self, value: Algebraic) -> Fraction | None:
        """Spare an eigenvalue the factoring: as ψ is monic, it is rational only if it is an integer."""
        if value is not self.top and value is not self.second:
            return value.as_rational()
        guess = Fraction(round(midpoint(value.ball(self.exponent + 16))))
        is_exact = not self.annihilator(int(guess)) and value.compare(Algebraic.rational(guess), 64) == 0
        return guess if is_exact else None
