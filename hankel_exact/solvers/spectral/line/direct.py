"""Real systems in B - μ by Gaussian elimination in balls, which needs no eigenvectors."""

from functools import partial

from flint import acb_mat, arb, arb_mat, ctx, fmpz_mat

from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.spectral.exact.eigenvalues import Eigenvalues
from hankel_exact.solvers.spectral.linear.columns import generic_vectors, length
from hankel_exact.solvers.spectral.linear.deadline import within
from hankel_exact.solvers.spectral.linear.resolvent import NONE, Resolvent


def shifted(matrix: fmpz_mat, threshold: arb) -> arb_mat:
    return arb_mat(matrix) - arb_mat(matrix.nrows(), matrix.nrows(), threshold)


def inverse(matrix: arb_mat, budget: Budget) -> arb_mat:
    """It holds NaN if the matrix is not proved regular."""
    algorithm = "lu" if matrix.nrows() <= 64 else "precond"
    identity = arb_mat(matrix.nrows(), matrix.nrows(), 1)
    return within(budget, partial(arb_mat.solve, nonstop=True, algorithm=algorithm), matrix, identity)


def solved(matrix: arb_mat, right: arb_mat, budget: Budget) -> arb_mat:
    """Estimate matrix⁻¹·right."""
    return within(budget, partial(arb_mat.solve, nonstop=True, algorithm="approx"), matrix, right).mid()


class Direct(Resolvent):
    """It knows σ₀² and σ₁² only, but to any precision."""

    def __init__(self, exact: Eigenvalues, side: int) -> None:
        self._exact, self.gram, self.matrix = exact, exact.grams.branches[side], exact.branches[side]

    def eigenvalue(self, index: int) -> arb:
        return (self._exact.second if index else self._exact.top).ball(ctx.prec)

    def gap(self, threshold: arb, skipped: range = NONE) -> arb:
        """At σ₁², the deflated inverse has a norm no less than that of the pseudo-inverse."""
        if not skipped:
            return super().gap(threshold)
        return 1 / length(acb_mat(inverse(self.deflated()[1], self.gram.budget)))

    def precision(self, threshold: arb) -> int:
        return int(threshold.bits()) + self._exact.spread_bits + 64

    def deflated(self) -> tuple[arb_mat, arb_mat]:
        """Return W and B - σ₁² + σ₁²·WWᵀ, for any W with as many columns as σ₁² has multiplicity.

        If that has an inverse G, then GW spans the eigenspace, and on vectors orthogonal to the
        eigenspace G has the pseudo-inverse's quadratic form.
        """
        border = arb_mat(generic_vectors(self.gram.size, self._exact.second_count, ctx.prec)) / 2**20
        second = self.eigenvalue(1)
        return border, shifted(self.matrix, second) + border * border.transpose() * second.mid()

    def solve(
        self, threshold: arb, right: acb_mat, bits: int, start: acb_mat | None = None, skipped: range = NONE
    ) -> tuple[acb_mat, acb_mat]:
        plain = shifted(self.matrix, threshold)
        matrix = self.deflated()[1] if skipped else plain
        solution = solved(matrix, right.real, self.gram.budget)
        return acb_mat(solution), right - plain * solution


def direct(exact: Eigenvalues) -> list[Direct]:
    return [Direct(exact, side) for side in range(len(exact.branches))]
