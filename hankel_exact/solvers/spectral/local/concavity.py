"""An isolating neighbourhood of an optimum above σ₁, by concavity."""

from math import ldexp
from typing import TypeAlias

from flint import acb, arb

from hankel_exact.numbers.balls import power_of_two
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.covering.branches import Branches
from hankel_exact.solvers.spectral.covering.neighbourhood import LEAST_RADIUS, Neighbourhood, widest_radius
from hankel_exact.solvers.spectral.linear.columns import blurred
from hankel_exact.solvers.spectral.linear.resolvent import lost_bits
from hankel_exact.solvers.spectral.local.newton import Newton
from hankel_exact.solvers.spectral.local.quadratic import Quadratic, flattest_share

NOT_ISOLATED = "no optimum could be isolated"

Disc: TypeAlias = tuple[float, arb, arb]
"""Within this radius both f are ≥ 0 only up to this distance, and the lesser is at most this."""


def isolate(branches: Branches, newton: Newton, z: acb, proposal: arb, bits: int) -> Neighbourhood:
    is_reversed, is_real = newton.is_reversed, branches.grams.is_real
    lost, sides = lost_bits(branches.spectra, proposal), range(len(branches.spectra))
    with working_precision(2 * bits + 7 * lost + 96):
        upper = (proposal + branches.spectra[0].gap(proposal) * power_of_two(-2 * bits - 4 * lost)).mid()
        models = [newton.expand(side, z, upper, bits + 3 * lost + 16) for side in sides]
        if not all(model.value > 0 for model in models):
            raise Inconclusive("the proposal does not reach its threshold")
        widest, discs = widest_radius(z, max(branches.grams.shape)), list[Disc]()
        while not discs or max(discs)[0] < widest / 2:  # The cubic bound is sharper on a smaller disc.
            cubics = [branches.cubic_bound(side, is_reversed, z, widest, upper) for side in sides]
            discs += _concave_discs(models, cubics, widest, is_real)
            if (widest := widest / 4) < LEAST_RADIUS or not (discs or widest > ldexp(1, -20)):
                break
        if not discs:
            raise Inconclusive(NOT_ISOLATED)
        least = min(distance for _, distance, _ in discs)
        radius, distance, surplus = max(disc for disc in discs if disc[1] <= 256 * least)
        # Each f falls with the threshold at a rate of 1/σ₀⁴ at least.
        threshold = (upper - surplus * branches.spectra[0].eigenvalue(0) ** 2).union(upper)
        box = blurred(z, distance, is_real)
        if not _has_one_optimum([newton.expand(side, box, threshold, 0) for side in sides], is_real):
            raise Inconclusive(NOT_ISOLATED)
        return Neighbourhood(is_reversed, box, radius, threshold, (distance**2 / (upper - proposal)).mid())


def _concave_discs(models: list[Quadratic], cubics: list[arb], widest: float, is_real: bool) -> list[Disc]:
    """Return the discs that some choice of weights proves.

    Where both are ≥ 0, so is Ψ = weight·f₁ + (1 - weight)·f₂ + penalty·f₁·f₂, which is made concave.
    """
    first, second = models[0], models[-1]
    curvatures = [
        abs(f.mixed) + 2 * abs(f.square) + cubic * widest for f, cubic in zip(models, cubics, strict=True)
    ]
    trials = [(arb(1), arb(0))]
    if len(models) == 2:
        weight = flattest_share(first, second)
        mean = first * weight + second * (1 - weight)
        scale = ((abs(mean.mixed) + 2 * abs(mean.square)) / abs(first.gradient * second.gradient)).mid()
        trials += [(arb(0), arb(0)), (weight, arb(0))]
        trials += [(weight, (scale * 4**k / 4).mid()) for k in range(5) if scale.is_finite() and scale > 0]
    product, found = Quadratic.product(first.value, first.gradient, second.value, second.gradient), []
    for weight, penalty in trials:
        psi = first * weight + second * (1 - weight) + product * penalty
        fall = -psi.greatest_curvature(is_real) - penalty * (
            abs(first.value) * curvatures[-1] + abs(second.value) * curvatures[0]
        )
        cubic = weight * cubics[0] + (1 - weight) * cubics[-1]
        cubic += 2 * penalty * (abs(first.gradient) * curvatures[-1] + abs(second.gradient) * curvatures[0])
        quartic, radius = penalty * curvatures[0] * curvatures[-1], widest
        while fall > 0 and radius > LEAST_RADIUS and not (cubic + quartic * radius) * radius < fall / 2:
            radius /= 2
        if fall > 0 and radius > LEAST_RADIUS:
            # Ψ ≤ value + 2·|gradient|·|h| - fall·|h|²/2
            gradient, value = psi.gradient.abs_upper(), psi.value.abs_upper()
            distance = (4 * gradient / fall + (2 * value / fall).sqrt()).upper()
            if distance < radius * ldexp(1, -20):
                found.append((radius, distance, (value + 2 * gradient * gradient / fall).upper()))
    return found


def _has_one_optimum(models: list[Quadratic], is_real: bool) -> bool:
    """Decide positively, from Taylor coefficients over a whole box, that it cannot hold two optima."""
    if all(f.value > 0 or f.greatest_curvature(is_real) < 0 for f in models):
        return True
    if len(models) == 1 or not all(abs(f.gradient) > 0 for f in models):
        return False
    # Both f are zero at each optimum, with opposite gradients, and the chord between two is a tangent.
    first, second = models
    mean = first * abs(second.gradient) + second * abs(first.gradient)
    return is_real or bool(mean.curvature(first.gradient.conjugate() * acb(0, 1)) < 0)
