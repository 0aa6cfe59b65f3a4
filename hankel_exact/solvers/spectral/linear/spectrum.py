"""An eigendecomposition of one branch with proved errors, and the refinement that it drives."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from flint import acb_mat, arb

from hankel_exact.numbers.balls import binary_exponent, power_of_two, widened
from hankel_exact.solvers.spectral.linear.columns import (
    Doubles,
    adjoint,
    dot,
    from_doubles,
    length,
    to_doubles,
)
from hankel_exact.solvers.spectral.linear.grams import Gram
from hankel_exact.solvers.spectral.linear.resolvent import NONE, Resolvent


@dataclass(frozen=True)
class Spectrum(Resolvent):
    """B = Q·(diag(values) + E)·Q* for a unitary Q, with ‖E‖ ≤ error and ‖Q - vectors‖ ≤ deviation."""

    gram: Gram
    values: list[arb]
    """Exact, and falling."""
    error: arb
    vectors: Doubles
    deviation: float
    leading: acb_mat | None = None
    """The first columns of Q, where doubles are too short to correct with."""

    def eigenvalue(self, index: int) -> arb:
        return widened(self.values[index], self.error)

    def precision(self, threshold: arb) -> int:
        return binary_exponent(self.values[0]) - binary_exponent(self.error) + 128

    def _corrector(self, threshold: arb, skipped: range) -> Callable[[acb_mat], acb_mat]:
        """Return an approximate (B - threshold)⁻¹ that leaves out the `skipped` eigenvectors."""
        weights = [arb(0) if k in skipped else (1 / (x - threshold)).mid() for k, x in enumerate(self.values)]
        count = 0 if self.leading is None else self.leading.ncols()
        scale = max(map(abs, weights[count:]), default=arb(0)) + power_of_two(-64) / self.values[0]
        short, rest = np.array([float(w / scale) for w in weights[count:]]), self.vectors[:, count:]

        def in_doubles(columns: acb_mat) -> acb_mat:
            values, unit = to_doubles(columns)
            image = rest @ (short[:, None] * (values.conj().T @ rest).conj().T)
            return from_doubles(image) * (scale * unit).mid()

        if (leading := self.leading) is None:
            return in_doubles
        backward = adjoint(leading)

        def correct(columns: acb_mat) -> acb_mat:
            parts = (backward * columns).mid()
            weighted = acb_mat(
                [[w * x for x in row] for w, row in zip(weights, parts.tolist(), strict=False)]
            )
            if count == self.gram.size:
                return leading * weighted
            image = in_doubles((columns - leading * parts).mid())
            return image + leading * (weighted - backward * image)

        return correct

    def solve(
        self, threshold: arb, right: acb_mat, bits: int, start: acb_mat | None = None, skipped: range = NONE
    ) -> tuple[acb_mat, acb_mat]:
        correct = self._corrector(threshold.mid(), skipped)
        solution, sizes = correct(right.mid()).mid() if start is None else start, list[arb]()
        while True:
            residual = right - self.gram.times(solution) + solution * threshold
            step = correct(residual.mid()).mid()
            sizes.append(length(step))
            if _is_done(sizes, length(solution) * power_of_two(-bits)):
                return solution, residual
            solution = (solution + step).mid()

    def column(self, index: int) -> acb_mat:
        if self.leading is not None and index < self.leading.ncols():
            return acb_mat([[self.leading[j, index]] for j in range(self.gram.size)])
        return from_doubles(self.vectors[:, [index]])

    def refined(self, index: int, bits: int, cluster: range | None = None) -> tuple[acb_mat, arb, arb]:
        """Return a vector nearer to an eigenvector, its Rayleigh quotient, and a bound on its residual."""
        vector, sizes = self.column(index), list[arb]()
        correct = self._corrector(self.values[index], cluster or range(index, index + 1))
        while True:
            image = self.gram.times(vector)
            value = (dot(vector, image).real / dot(vector, vector).real).mid()
            residual = image - vector * value
            step = correct(residual.mid()).mid()
            sizes.append(length(step))
            if _is_done(sizes, power_of_two(-bits)):
                return vector, value, length(residual)
            vector = (vector - step).mid()

    def eigenpair(self, index: int, bits: int) -> tuple[arb, acb_mat, arb]:
        """Enclose an eigenvalue, and return an exact column with a bound on its distance from an eigenvector.

        Raise `Inconclusive` unless the eigenvalue is told from its neighbours.
        """
        alone = range(index, index + 1)
        self.gap(self.eigenvalue(index), alone)
        vector, value, residual = self.refined(index, bits)
        # Some eigenvalue lies within the residual of the quotient, and the gap shows which.
        threshold = widened(value, residual / dot(vector, vector).real.sqrt())
        return threshold, vector, (residual / self.gap(threshold, alone)).upper()


def _is_done(sizes: list[arb], tolerance: arb) -> bool:
    """Whether the steps are small enough, or have stopped shrinking. One alone may fail to."""
    return not sizes[-1] > tolerance or (len(sizes) > 2 and not 4 * sizes[-1] < sizes[-3])
