"""Real systems in B - μ by Gaussian elimination in balls, which needs no eigenvectors."""

from flint import acb_mat, arb, arb_mat, ctx, fmpz_mat

from hankel_exact.solvers.spectral.exact.eigenvalues import Eigenvalues
from hankel_exact.solvers.spectral.linear.columns import generic_vectors
from hankel_exact.solvers.spectral.linear.resolvent import NONE, Resolvent


def shifted(matrix: fmpz_mat, threshold: arb) -> arb_mat:
    return arb_mat(matrix) - arb_mat(matrix.nrows(), matrix.nrows(), threshold)


def inverse(matrix: arb_mat) -> arb_mat:
    """It holds NaN if the matrix is not proved regular."""
    size = matrix.nrows()
    return matrix.solve(arb_mat(size, size, 1), nonstop=True, algorithm="lu" if size <= 64 else "precond")


class Direct(Resolvent):
    """It knows the three greatest distinct eigenvalues, to any precision."""

    def __init__(self, exact: Eigenvalues, side: int) -> None:
        self._exact, self.gram, self.matrix = exact, exact.grams.branches[side], exact.branches[side]

    def eigenvalue(self, index: int) -> arb:
        exact = self._exact
        value = exact.top if not index else exact.second if index <= exact.second_count else exact.third
        return value.ball(ctx.prec)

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
        self.gram.budget.tick()
        plain = shifted(self.matrix, threshold)
        matrix = self.deflated()[1] if skipped else plain
        solution = matrix.solve(right.real, nonstop=True, algorithm="approx").mid()
        return acb_mat(solution), right - plain * solution


def direct(exact: Eigenvalues) -> list[Direct]:
    return [Direct(exact, side) for side in range(len(exact.branches))]
