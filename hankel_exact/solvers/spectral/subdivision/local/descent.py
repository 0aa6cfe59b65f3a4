"""One optimum above the floor: Newton's method proposes it, and concavity proves it."""

from collections.abc import Callable
from typing import TypeAlias

from flint import acb, acb_mat, arb

from hankel_exact.numbers.balls import binary_exponent, power_of_two
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.subdivision.covering.basin import LEAST_RADIUS, Basin, widest_radius
from hankel_exact.solvers.spectral.subdivision.covering.levels import Levels
from hankel_exact.solvers.spectral.subdivision.linear.columns import (
    adjoint,
    blurred,
    from_columns,
    length,
    taylor_columns,
)
from hankel_exact.solvers.spectral.subdivision.local.quadratic import Quadratic, flattest_share, least_step

MAX_SLOW_STEPS = 10

Disc: TypeAlias = tuple[float, arb, arb]
"""Within this radius both f are ≥ 0 only up to this distance, and the lesser is at most this."""


class Descent:
    """Follows one z of one chart down to a least level."""

    def __init__(self, levels: Levels, is_reversed: bool, budget: Budget) -> None:
        self._levels, self._is_reversed, self._budget = levels, is_reversed, budget
        self._is_real = levels.grams.is_real
        self._images: dict[int, acb_mat] = {}

    def _expand(self, side: int, z: acb, level: arb, bits: int) -> Quadratic:
        """Enclose the Taylor coefficients of f = u*Gu, with G = (B - level)⁻¹."""
        spectrum = self._levels.spectra[side]
        columns = taylor_columns(self._is_reversed, z, spectrum.gram.size, 3)
        gap, all_three = spectrum.gap(level), from_columns(columns)
        images, residuals = spectrum.solve(level, from_columns(columns[:2]), bits, self._images.get(side))
        self._images[side] = images
        # x*Gy = x*w + (w')*r + (r')*Gr, where w' and w solve for x and y, with the residuals r' and r.
        forms, second, miss = adjoint(all_three) * images, adjoint(images) * residuals, length(residuals)
        value, slope, mixed = (
            blurred(forms[j, k] + second[j, k], miss * miss / gap, self._is_real)
            for j, k in ((0, 0), (0, 1), (1, 1))
        )
        square = blurred(forms[2, 0].conjugate(), length(all_three) * miss / gap, self._is_real)
        return Quadratic(value.real, slope, mixed.real, square)

    def _rise(self, side: int, z: acb, level: arb, bits: int) -> Quadratic:
        """Estimate the least level of one branch about z, less this level."""
        f, height = self._expand(side, z, level, bits).mid(), level - self._levels.floor
        squares = (adjoint(self._images[side]) * self._images[side]).mid()
        # The derivatives in the level are those of height·f, which has no pole at the floor.
        rate, turn = squares[0, 0].real + f.value / height, squares[0, 1] + f.slope / height
        if not rate > 0:
            rate, turn = squares[0, 0].real, squares[0, 1]
        rise = -f.value / rate
        cross = Quadratic.product(arb(0), turn, rise, -(f.slope + turn * rise) / rate)
        return Quadratic.mid((f + cross) * (-1 / rate))

    def polish(
        self, z: acb, level: arb, bits: int, is_known: Callable[[acb], bool] = lambda _: False
    ) -> tuple[acb, arb]:
        """Return a z and a level that `prove` can enclose to `bits`."""
        levels, correct, slow_steps = self._levels, 0, 0
        while slow_steps < MAX_SLOW_STEPS:
            self._budget.tick()
            lost = levels.lost_bits(level)
            goal = bits + 2 * lost + 24
            accuracy = min(4 * correct + 40, goal) + lost
            with working_precision(2 * accuracy + lost + 32):
                models = [self._rise(side, z, level, accuracy) for side in range(len(levels.spectra))]
                h = least_step(models, self._is_real)
                if h is None or not abs(h) < 8 * widest_radius(z, max(levels.grams.shape)):
                    break
                rise, height = max(model(h).mid() for model in models), level - levels.floor
                rise = rise if height + rise > 0 else height * (power_of_two(-16) - 1)
                change = (abs(h) + abs(rise) / levels.spectra[0].gap(level)).mid()
                z, level = (z + h).mid(), (level + rise).mid()
                if is_known(z) or not level - levels.floor > 0:
                    break
            reached = min(accuracy, -binary_exponent(change)) if change > 0 else accuracy
            if reached >= goal - 8 and accuracy >= goal + lost:
                return z, level
            slow_steps += reached < max(8, 1.4 * correct)
            correct = max(reached, 0)
        raise Inconclusive("Newton's method does not converge")

    def prove(self, z: acb, proposal: arb, bits: int) -> Basin:
        levels = self._levels
        lost, sides = levels.lost_bits(proposal), range(len(levels.spectra))
        with working_precision(2 * bits + 7 * lost + 96):
            upper = (proposal + levels.spectra[0].gap(proposal) * power_of_two(-2 * bits - 4 * lost)).mid()
            models = [self._expand(side, z, upper, bits + 3 * lost + 16) for side in sides]
            if not all(model.value > 0 for model in models):
                raise Inconclusive("the proposal does not reach its level")
            widest, discs = widest_radius(z, max(levels.grams.shape)), list[Disc]()
            while not discs or max(discs)[0] < widest / 2:  # The cubic bound is sharper on a smaller disc.
                cubics = [levels.cubic_bound(side, self._is_reversed, z, widest, upper) for side in sides]
                discs += _concave_discs(models, cubics, widest, self._is_real)
                if (widest := widest / 4) < LEAST_RADIUS or not (discs or widest > 2.0**-20):
                    break
            if not discs:
                raise Inconclusive("the optimum is degenerate")
            least = min(distance for _, distance, _ in discs)
            radius, distance, excess = max(disc for disc in discs if disc[1] <= 256 * least)
            # Each f falls with the level at a rate of 1/σ₀⁴ at least.
            level = (upper - excess * levels.spectra[0].eigenvalue(0) ** 2).union(upper)
            box = blurred(z, distance, self._is_real)
            if not _has_one_optimum([self._expand(side, box, level, 0) for side in sides], self._is_real):
                raise Inconclusive("the optimum is degenerate")
            return Basin(self._is_reversed, box, radius, level, (distance**2 / (upper - proposal)).mid())


def _concave_discs(models: list[Quadratic], cubics: list[arb], widest: float, is_real: bool) -> list[Disc]:
    """Return the discs that some choice of weights proves.

    Where both are ≥ 0, so is Ψ = share·f₁ + (1 - share)·f₂ + penalty·f₁·f₂, which is made concave.
    """
    first, second = models[0], models[-1]
    bends = [
        abs(f.mixed) + 2 * abs(f.square) + cubic * widest for f, cubic in zip(models, cubics, strict=True)
    ]
    trials = [(arb(1), arb(0))]
    if len(models) == 2:
        share = flattest_share(first, second)
        mean = first * share + second * (1 - share)
        scale = ((abs(mean.mixed) + 2 * abs(mean.square)) / abs(first.slope * second.slope)).mid()
        trials += [(arb(0), arb(0)), (share, arb(0))]
        trials += [(share, (scale * 4**k / 4).mid()) for k in range(5) if scale.is_finite() and scale > 0]
    product, found = Quadratic.product(first.value, first.slope, second.value, second.slope), []
    for share, penalty in trials:
        psi = first * share + second * (1 - share) + product * penalty
        fall = -psi.greatest_bend(is_real) - penalty * (
            abs(first.value) * bends[-1] + abs(second.value) * bends[0]
        )
        cubic = share * cubics[0] + (1 - share) * cubics[-1]
        cubic += 2 * penalty * (abs(first.slope) * bends[-1] + abs(second.slope) * bends[0])
        quartic, radius = penalty * bends[0] * bends[-1], widest
        while fall > 0 and radius > LEAST_RADIUS and not (cubic + quartic * radius) * radius < fall / 2:
            radius /= 2
        if fall > 0 and radius > LEAST_RADIUS:
            # Ψ ≤ value + 2·|slope|·|h| - fall·|h|²/2
            slope, value = psi.slope.abs_upper(), psi.value.abs_upper()
            distance = (4 * slope / fall + (2 * value / fall).sqrt()).upper()
            if distance < radius * 2.0**-20:
                found.append((radius, distance, (value + 2 * slope * slope / fall).upper()))
    return found


def _has_one_optimum(models: list[Quadratic], is_real: bool) -> bool:
    """Decide positively, from Taylor coefficients over a whole box, that it cannot hold two optima."""
    if all(f.value > 0 or f.greatest_bend(is_real) < 0 for f in models):
        return True
    if len(models) == 1 or not all(abs(f.slope) > 0 for f in models):
        return False
    # Both f are zero at each optimum, with opposite slopes, and the chord between two is a tangent.
    first, second = models
    mean = first * abs(second.slope) + second * abs(first.slope)
    return is_real or bool(mean.bend(first.slope.conjugate() * acb(0, 1)) < 0)
