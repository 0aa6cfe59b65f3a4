"""From cells that may each hold an optimum to the optimal z, by symmetry or exact values."""

from collections.abc import Iterator
from fractions import Fraction

from flint import fmpz_mat

from hankel_exact.numbers.algebra.algebraic import Algebraic, greatest
from hankel_exact.numbers.algebra.regions import Cell
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.spectral.cases.above import Enclosure
from hankel_exact.solvers.spectral.cases.rational import critical_level, short_rational
from hankel_exact.solvers.spectral.optimum import Optimum, Spot
from hankel_exact.solvers.spectral.pencil import Pencil


def _symmetries(pencil: Pencil) -> Iterator[tuple[bool, int]]:
    """Yield (inverts, sign) for those of z → ±z, ±1/z that permute the branches."""

    def moved(gram: fmpz_mat, inverts: bool, sign: int) -> fmpz_mat:
        step = -1 if inverts else 1
        rows = gram.tolist()[::step]
        return fmpz_mat(
            [[x * sign ** (j + k) for k, x in enumerate(row[::step])] for j, row in enumerate(rows)]
        )

    for inverts, sign in ((False, 1), (False, -1), (True, 1), (True, -1)):
        if all(moved(gram, inverts, sign) in pencil.branches for gram in pencil.branches):
            yield inverts, sign


def _are_one_orbit(pencil: Pencil, cells: list[Spot]) -> bool:
    """Decide positively that an optimum in any of the cells has an image in every other."""
    if len(cells) == 1:
        return True
    symmetries = list(_symmetries(pencil))
    for cell in cells:
        images = [Cell(cell.is_reversed != inverts, sign * cell.ball) for inverts, sign in symmetries]
        met = [[k for k, other in enumerate(cells) if other.meets(image)] for image in images]
        if len({indices[0] for indices in met if len(indices) == 1}) < len(cells):
            return False
    return True


def _examined(pencil: Pencil, found: Enclosure, cell: Cell) -> tuple[Spot, Algebraic | None]:
    """Return the cell's best z, with its exact level if z is a short rational."""
    guess = short_rational(cell)
    if guess is not None:
        spot = Spot.at(cell.is_reversed, guess)
        # A z that reaches the upper level lies in the cell, among the levels for which its shape is proved.
        if all(curve.value(spot.ball) > 0 for curve in found.region.curves(cell)):
            level = critical_level(pencil, cell.is_reversed, guess)
            if level is not None:
                return spot, level
    return Spot(cell.is_reversed, cell.ball), None


def settle(pencil: Pencil, found: Enclosure) -> Optimum:
    with working_precision(found.precision):
        examined = [_examined(pencil, found, cell) for cell in found.cells]
        known = [(spot, level) for spot, level in examined if level is not None]
        if len(known) == len(examined):
            best = greatest(known, lambda pair: pair[1].affine(Fraction(-1)), 256)
            return Optimum("above", found.level, [spot for spot, _ in best], "finite", best[0][1])
        spots = [spot for spot, _ in examined]
        return Optimum(
            "above", found.level, spots, "finite" if _are_one_orbit(pencil, spots) else "unresolved"
        )
