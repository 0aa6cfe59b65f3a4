"""Newton's method for a local optimum above σ₁. It only proposes, but its Taylor models are enclosures."""

from collections.abc import Callable, Sequence

from flint import acb, acb_mat, arb

from hankel_exact.numbers.balls import binary_exponent, power_of_two
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.covering.neighbourhood import widest_radius
from hankel_exact.solvers.spectral.linear.columns import (
    adjoint,
    blurred,
    from_columns,
    length,
    taylor_columns,
)
from hankel_exact.solvers.spectral.linear.resolvent import Resolvent, lost_bits
from hankel_exact.solvers.spectral.local.quadratic import Quadratic, least_step


class Newton:
    """Follows one z of one chart down to a least threshold."""

    def __init__(self, resolvents: Sequence[Resolvent], is_reversed: bool, is_real: bool) -> None:
        self._resolvents, self.is_reversed, self._is_real = resolvents, is_reversed, is_real
        self._images: dict[int, acb_mat] = {}

    def expand(self, side: int, z: acb, threshold: arb, bits: int) -> Quadratic:
        """Enclose the Taylor coefficients of f = u*Gu, with G = (B - threshold)⁻¹."""
        resolvent = self._resolvents[side]
        columns = taylor_columns(self.is_reversed, z, resolvent.gram.size, 3)
        gap, all_three = resolvent.gap(threshold), from_columns(columns)
        images, residuals = resolvent.solve(
            threshold, from_columns(columns[:2]), bits, self._images.get(side)
        )
        self._images[side] = images
        # x*Gy = x*w + (w')*r + (r')*Gr, where w' and w solve for x and y, with the residuals r' and r.
        forms, second, miss = adjoint(all_three) * images, adjoint(images) * residuals, length(residuals)
        value, gradient, mixed = (
            blurred(forms[j, k] + second[j, k], miss * miss / gap, self._is_real)
            for j, k in ((0, 0), (0, 1), (1, 1))
        )
        square = blurred(forms[2, 0].conjugate(), length(all_three) * miss / gap, self._is_real)
        return Quadratic(value.real, gradient, mixed.real, square)

    def _second(self) -> arb:
        return self._resolvents[0].eigenvalue(1).mid()

    def _rise(self, side: int, z: acb, threshold: arb, bits: int) -> Quadratic:
        """Estimate the least threshold of one branch about z, less this threshold."""
        f, excess = self.expand(side, z, threshold, bits).mid(), threshold - self._second()
        squares = (adjoint(self._images[side]) * self._images[side]).mid()
        # The derivatives in the threshold are those of excess·f, which has no pole at σ₁.
        rate, turn = squares[0, 0].real + f.value / excess, squares[0, 1] + f.gradient / excess
        if not rate > 0:
            rate, turn = squares[0, 0].real, squares[0, 1]
        rise = -f.value / rate
        cross = Quadratic.product(arb(0), turn, rise, -(f.gradient + turn * rise) / rate)
        return Quadratic.mid((f + cross) * (-1 / rate))

    def polish(
        self,
        z: acb,
        threshold: arb,
        bits: int,
        is_known: Callable[[acb], bool] = lambda _: False,
        first_bits: int = 40,
        patience: int = 10,
    ) -> tuple[acb, arb]:
        """Return a z and a threshold that a proof can enclose to `bits`.

        The first step is good to `first_bits`, and `patience` steps may converge slowly.
        """
        resolvents, correct, slow_steps = self._resolvents, 0, 0
        size = max(resolvent.gram.size for resolvent in resolvents)
        while slow_steps < patience:
            lost = lost_bits(resolvents, threshold)
            goal = bits + 2 * lost + 24
            accuracy = min(4 * correct + first_bits, goal) + lost
            with working_precision(2 * accuracy + lost + 32):
                models = [self._rise(side, z, threshold, accuracy) for side in range(len(resolvents))]
                h = least_step(models, self._is_real)
                if h is None or not abs(h) < 8 * widest_radius(z, size):
                    break
                rise, excess = max(model(h).mid() for model in models), threshold - self._second()
                rise = rise if excess + rise > 0 else excess * (power_of_two(-16) - 1)
                change = (abs(h) + abs(rise) / resolvents[0].gap(threshold)).mid()
                z, threshold = (z + h).mid(), (threshold + rise).mid()
                if is_known(z) or not threshold - self._second() > 0:
                    break
            reached = min(accuracy, -binary_exponent(change)) if change > 0 else accuracy
            if reached >= goal - 8 and accuracy >= goal + lost:
                return z, threshold
            slow_steps += reached < max(8, 1.4 * correct)
            correct = max(reached, 0)
        raise Inconclusive("Newton's method does not converge")
