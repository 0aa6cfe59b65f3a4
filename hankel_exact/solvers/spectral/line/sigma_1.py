"""The z at which the error is σ₁ > 0: Theorem 4.5 (1), for both branches."""

from typing import TypeAlias

from flint import acb, arb

from hankel_exact.numbers.algebra.regions import Cell, Region
from hankel_exact.numbers.balls import power_of_two, widened
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.exact.closed_forms import short_rational
from hankel_exact.solvers.spectral.exact.eigenspaces import sigma_1_margin
from hankel_exact.solvers.spectral.exact.eigenvalues import Eigenvalues
from hankel_exact.solvers.spectral.line.direct import direct, inverse
from hankel_exact.solvers.spectral.linear.columns import antidiagonal_sums, is_finite

DEPTHS = (16, 48)

Found: TypeAlias = tuple[list[ProjectivePoint], list[ProjectivePoint]]
"""Points that attain σ₁, and narrow boxes that hold every other z that might."""


def guard_bits(exact: Eigenvalues) -> int:
    """Return the bits that an inverse at σ₁ can be expected to lose."""
    lost = 2 * exact.bits_below_top(exact.second.ball(64)) + 2 * exact.spread_bits
    return lost + 48 + 2 * min(64, max(exact.shape))


def sigma_1_points(exact: Eigenvalues, bits: int, budget: Budget) -> Found | None:
    """None says that this precision does not tell."""
    precision = bits + guard_bits(exact)
    with working_precision(precision):
        margins: list[list[arb]] = []
        nulls: list[list[arb]] = []
        for resolvent in direct(exact):
            border, matrix = resolvent.deflated()
            solution = inverse(matrix, budget)
            margins.append(antidiagonal_sums(solution.tolist()))
            nulls += (solution * border).transpose().tolist()
        if not all(map(is_finite, margins + nulls)):
            return None
        region = Region([*nulls, *([-c for c in null] for null in nulls), *margins])
        for depth in DEPTHS:
            cells = region.cells(depth, budget.tick)
            if cells is not None and all(_holds_one_root(region, cell, len(nulls), bits) for cell in cells):
                return _sorted_out(exact, region, cells, len(nulls))
    return None


def _holds_one_root(region: Region, cell: Cell, null_count: int, bits: int) -> bool:
    """Decide positively that a cell is narrow and that some eigenvector's polynomial is monotone on it."""
    gradients = [curve.shape(cell.ball)[1] for curve in region.curves(cell)[:null_count]]
    return bool(cell.ball.rad() < power_of_two(-bits // 2)) and any(s > 0 or s < 0 for s in gradients)


def _sorted_out(exact: Eigenvalues, region: Region, cells: list[Cell], null_count: int) -> Found:
    points, undecided = [], []
    for cell in cells:
        guess = short_rational(box := ProjectivePoint.within(acb(cell.ball), cell.is_reversed))
        if guess is not None and sigma_1_margin(exact, cell.is_reversed, guess) >= 0:
            points.append(ProjectivePoint.at(guess, cell.is_reversed))
            continue
        # A sign change proves a root of one polynomial, but never a common root of several.
        wider, curves = widened(cell.ball, 4 * cell.ball.rad()), region.curves(cell)
        changes_sign = curves[0].value(wider.lower()) * curves[0].value(wider.upper()) < 0
        is_alone = not any(
            other is not cell and other.meets(Cell(cell.is_reversed, wider)) for other in cells
        )
        if null_count == 1 and changes_sign and is_alone and curves[-1].shape(wider)[0] > 0:
            points.append(box)
        else:
            undecided.append(box)
    return points, undecided
