"""The z at which the error is σ₁ > 0: Theorem 4.5 (1), for both branches."""

from flint import arb

from hankel_exact.numbers.algebra.regions import Cell, Region
from hankel_exact.numbers.balls import power_of_two, widened
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.spectral.cases.rational import floor_margins, short_rational
from hankel_exact.solvers.spectral.optimum import Spot
from hankel_exact.solvers.spectral.pencil import Pencil
from hankel_exact.solvers.spectral.resolvent import antidiagonal_sums, deflated, is_finite, solved

DEPTHS = (16, 48)


def guard_bits(pencil: Pencil) -> int:
    """Return the bits that an inverse at the floor can be expected to lose."""
    lost = 2 * pencil.bits_below_top(pencil.floor.ball(64)) + 2 * pencil.spread_bits
    return lost + 48 + 2 * min(64, max(pencil.shape))


def floor_spots(pencil: Pencil, bits: int, budget: Budget) -> tuple[list[Spot], list[Cell]] | None:
    """Return spots that reach the floor, and narrow cells that hold every other z that might.

    None says that this precision does not tell.
    """
    precision = bits + guard_bits(pencil)
    with working_precision(precision):
        margins: list[list[arb]] = []
        nulls: list[list[arb]] = []
        for gram in pencil.branches:
            border, matrix = deflated(pencil, gram, precision)
            inverse = solved(matrix)
            margins.append(antidiagonal_sums(inverse.tolist()))
            nulls += (inverse * border).transpose().tolist()
        if not all(map(is_finite, margins + nulls)):
            return None
        region = Region([*nulls, *([-c for c in null] for null in nulls), *margins])
        for depth in DEPTHS:
            cells = region.cells(depth, budget.tick)
            if cells is not None and all(_holds_one_root(region, cell, len(nulls), bits) for cell in cells):
                return _sorted_out(pencil, region, cells, len(nulls))
    return None


def _holds_one_root(region: Region, cell: Cell, null_count: int, bits: int) -> bool:
    """Decide positively that a cell is narrow and that some eigenvector's polynomial is monotone on it."""
    slopes = [curve.shape(cell.ball)[1] for curve in region.curves(cell)[:null_count]]
    return bool(cell.ball.rad() < power_of_two(-bits // 2)) and any(s > 0 or s < 0 for s in slopes)


def _sorted_out(
    pencil: Pencil, region: Region, cells: list[Cell], null_count: int
) -> tuple[list[Spot], list[Cell]]:
    spots, undecided = [], []
    for cell in cells:
        guess = short_rational(cell)
        if guess is not None and min(floor_margins(pencil, cell.is_reversed, guess)) >= 0:
            spots.append(Spot.at(cell.is_reversed, guess))
            continue
        # A sign change proves a root of one polynomial, but never a common root of several.
        wider, curves = widened(cell.ball, 4 * cell.ball.rad()), region.curves(cell)
        changes_sign = curves[0].value(wider.lower()) * curves[0].value(wider.upper()) < 0
        is_alone = not any(
            other is not cell and other.meets(Cell(cell.is_reversed, wider)) for other in cells
        )
        if null_count == 1 and changes_sign and is_alone and curves[-1].shape(wider)[0] > 0:
            spots.append(Spot(cell.is_reversed, cell.ball))
        else:
            undecided.append(cell)
    return spots, undecided
