"""The eigenvalues and eigenvectors of a symmetric matrix, and the paper's sums over them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hankel_exact.results.result import Result
from hankel_exact.textbook.roots import zeros
from hankel_exact.textbook.spectral import eigenpairs
from proofs_checks.paper.toolkit.exact import Matrix, is_real
from proofs_checks.paper.toolkit.findings import suppose
from proofs_checks.paper.toolkit.lab import Lab


@dataclass(frozen=True)
class Spectrum:
    lab: Lab
    a: Matrix
    """The given matrix or its negative, whichever has λ₀ > 0, as the paper arranges."""
    values: list[Any]
    """By decreasing modulus."""
    vectors: list[Any]
    arranged: str
    """Words that say if the sign was changed."""

    @property
    def first(self) -> Any:
        return self.values[0]

    @property
    def second(self) -> Any:
        """|λ₁|."""
        return abs(self.values[1])

    def equal(self, left: Any, right: Any) -> bool:
        return self.lab.close(left, right, self.first)

    def optimum(self) -> Result:
        return self.lab.solve(self.a, norm="spectral")

    def error_of(self, z: Any, c: Any) -> Any:
        return self.lab.spectral(self.lab.residual(self.a, z, c))

    def components(self, z: Any) -> list[Any]:
        """Return the μ_j = v_jᵀz."""
        unit = self.lab.unit(z, len(self.values))
        return [self.lab.mp.fdot(vector, unit) for vector in self.vectors]

    def primed_sum(self, z: Any, threshold: Any, denominator: Callable[[Any], Any]) -> Any:
        """Return Σ' μ_j²/denominator(λ_j), without the terms in which |λ_j| is the threshold."""
        terms = zip(self.values, self.components(z), strict=True)
        return sum(mu**2 / denominator(value) for value, mu in terms if not self.equal(abs(value), threshold))

    def f(self, z: Any, threshold: Any) -> Any:
        return self.primed_sum(z, threshold, lambda value: value**2 - threshold**2)

    def range_of_c(self, z: Any, threshold: Any) -> tuple[Any, Any]:
        """Return the ends that (4.9) gives for c."""
        least = 1 / self.primed_sum(z, threshold, lambda value: value - threshold)
        return least, 1 / self.primed_sum(z, threshold, lambda value: value + threshold)

    def zeros_of_second(self) -> list[Any]:
        """Return the real zeros of v₁ᵀz, with ∞."""
        return zeros(self.lab.mp, list(self.vectors[1])[::-1], self.lab.tolerance)

    def meets_condition(self, z: Any) -> bool:
        """Decide (4.8): z is orthogonal to the eigenvectors of ±λ₁, and f(z, λ₁²) ≥ 0."""
        terms = zip(self.values, self.components(z), strict=True)
        tied = [mu for value, mu in terms if self.equal(abs(value), self.second)]
        is_orthogonal = all(self.lab.close(mu, 0, 1) for mu in tied)
        return is_orthogonal and self.lab.at_most(0, self.f(z, self.second), self.first**-2)

    def points_that_meet_condition(self) -> list[Any]:
        return [z for z in self.zeros_of_second() if self.meets_condition(z)]


def spectrum(lab: Lab, a: Matrix) -> Spectrum:
    suppose(is_real(a) and a == a.T, "the matrix is not real and symmetric")
    suppose(any(a), "the matrix is zero")
    sign, pairs = lab.once(("eigenvalues", a), lambda: eigenpairs(lab.mp, lab.matrix(a)))
    values, vectors = [value for value, _ in pairs], [lab.mp.matrix(list(v)) for _, v in pairs]
    return Spectrum(lab, int(sign) * a, values, vectors, "" if sign > 0 else "for -A, whose λ₀ is positive: ")


def spectrum_with_gap(lab: Lab, a: Matrix) -> Spectrum:
    found = spectrum(lab, a)
    suppose(not found.equal(found.first, found.second), "the largest singular value is multiple")
    return found
