"""The optimum above the floor: the least of the basins that one covering leaves."""

from contextlib import suppress
from fractions import Fraction
from functools import reduce

from flint import acb, arb

from hankel_exact.numbers.algebra.algebraic import Algebraic, greatest
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.subdivision.cases.workspace import Workspace
from hankel_exact.solvers.spectral.subdivision.covering.basin import Basin
from hankel_exact.solvers.spectral.subdivision.covering.scan import Scan
from hankel_exact.solvers.spectral.subdivision.local.amplitudes import forms_at
from hankel_exact.solvers.spectral.subdivision.local.descent import Descent
from hankel_exact.solvers.spectral.subdivision.optimum import Optimum, Point


def above(space: Workspace, scan: Scan, bits: int) -> Optimum:
    space.budget.report("descending to the least level")
    levels = scan.levels

    def settle(is_reversed: bool, z: acb, height: float) -> Basin:
        descent = Descent(levels, is_reversed, space.budget)
        start = levels.level(max(height, 32 * levels.least_height))
        return descent.prove(*descent.polish(z, start, bits, lambda z: scan.is_known(is_reversed, z)), bits)

    basins = scan.run(settle)
    if not any(levels.height(basin.level) <= scan.height for basin in basins):
        raise Inconclusive("the cells were closed at too low a level")
    basins = [basin for basin in basins if not any(other.level < basin.level for other in basins)]
    lost = levels.lost_bits(basins[0].level)
    with working_precision(precision := 2 * bits + 7 * lost + 96):
        points, exact_level = [Point(basin.is_reversed, basin.z) for basin in basins], None
        known = [found for basin in basins if (found := _exactly(space, basin, precision)) is not None]
        if len(known) == len(basins):
            best = greatest(known, lambda pair: pair[1].affine(Fraction(-1)), 256)
            points, exact_level, is_settled = [point for point, _ in best], best[0][1], True
        elif is_settled := space.symmetries.are_one_orbit(points):
            points = space.symmetries.sharpened(points)
        level = reduce(arb.union, (basin.level for basin in basins))
        forms = forms_at(levels.spectra, points, level, bits + lost, space.is_real)
        matches = [(point, each.single()) for point, each in zip(points, forms, strict=True)]
    return Optimum("above", level, matches, "finite" if is_settled else "unresolved", exact_level, scan=scan)


def _exactly(space: Workspace, basin: Basin, bits: int) -> tuple[Point, Algebraic] | None:
    """Return the basin's best z and its level, if that z is a short rational."""
    if (guess := space.guess(Point(basin.is_reversed, basin.z))) is not None:
        with suppress(Inconclusive):
            point = Point.at(basin.is_reversed, guess)
            level = space.eigenspaces.stationary_level(basin.is_reversed, guess)
            # The box has one stationary point only, at all the levels that were examined.
            if level and basin.z.contains(point.z) and basin.level.contains(level.ball(bits)):
                return point, level
    return None
