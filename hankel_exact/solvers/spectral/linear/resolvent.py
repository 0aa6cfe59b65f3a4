"""Systems in B - μ for one branch, and how near they are to being singular."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from flint import acb_mat, arb, ctx

from hankel_exact.numbers.balls import binary_exponent
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.linear.grams import Gram

NONE = range(1, 1)
"""No eigenvalue, between the first two."""
TOO_NEAR = "a trial error could not be told from a singular value"


class Resolvent(ABC):
    gram: Gram

    @abstractmethod
    def eigenvalue(self, index: int) -> arb:
        """They fall with the index."""

    @abstractmethod
    def precision(self, threshold: arb) -> int:
        """Return the bits beyond which the threshold's distance from the eigenvalues is no better known."""

    @abstractmethod
    def solve(
        self, threshold: arb, right: acb_mat, bits: int, start: acb_mat | None = None, skipped: range = NONE
    ) -> tuple[acb_mat, acb_mat]:
        """Return an exact w, near (B - μ)⁻¹·right to about `bits`, and enclose right - (B - μ)·w.

        If μ is the eigenvalue of `skipped`, then `right` is orthogonal to its eigenspace.
        """

    def gap(self, threshold: arb, skipped: range = NONE) -> arb:
        """Bound from below the distance to the eigenvalues next above and below `skipped`."""
        with working_precision(max(ctx.prec, self.precision(threshold))):
            above = [self.eigenvalue(skipped.start - 1) - threshold] if skipped.start else []
            below = [threshold - self.eigenvalue(skipped.stop)] if skipped.stop < self.gram.size else []
            gap = min((side.lower() for side in above + below), default=self.eigenvalue(0).mid())
        if not gap > 0:
            raise Inconclusive(TOO_NEAR)
        return gap


def lost_bits(resolvents: Sequence[Resolvent], threshold: arb, skipped: range = NONE) -> int:
    """Return the logarithm of the condition number of B - μ, for all branches."""
    with working_precision(resolvents[0].precision(threshold)):
        gap = min(resolvent.gap(threshold, skipped) for resolvent in resolvents)
        if not all(gap > 16 * resolvent.eigenvalue(1).rad() for resolvent in resolvents):
            raise Inconclusive(TOO_NEAR)
        return binary_exponent(resolvents[0].eigenvalue(0)) - binary_exponent(gap) + 1
