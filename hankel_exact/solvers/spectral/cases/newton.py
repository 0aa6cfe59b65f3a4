"""Newton's method for a local optimum above the floor. It proposes, and proves nothing."""

from dataclasses import dataclass

from flint import arb, arb_mat, fmpz_mat

from hankel_exact.numbers.algebra.regions import Cell
from hankel_exact.numbers.balls import binary_exponent, powers
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.spectral.pencil import Pencil
from hankel_exact.solvers.spectral.resolvent import is_finite, shifted

MAX_SLOW_STEPS = 6


@dataclass(frozen=True)
class _Model:
    """One branch's least level at z + h, less the current level: rise + slope·h + bend·h²/2."""

    rise: arb
    slope: arb
    bend: arb

    def __call__(self, h: arb) -> arb:
        return (self.rise + h * (self.slope + h * self.bend / 2)).mid()


def _model(gram: fmpz_mat, point: Cell, level: arb, height: arb) -> _Model | None:
    rows, size = [powers(point.ball, gram.nrows())], gram.nrows()
    for _ in range(2):
        rows.append([k * value for k, value in enumerate([arb(0), *rows[-1][:-1]])])
    rows = [row[::-1] if point.is_reversed else row for row in rows]
    right = arb_mat(2, size, rows[0] + rows[1]).transpose()
    images = shifted(gram, level).solve(right, nonstop=True, algorithm="approx")
    forms, squares = arb_mat(rows) * images, images.transpose() * images
    f, f_z, f_zz = forms[0, 0], 2 * forms[1, 0], 2 * (forms[2, 0] + forms[1, 1])
    # The derivatives in μ are those of height·f, which has no pole at the floor.
    f_mu, f_z_mu = squares[0, 0] + f / height, 2 * squares[0, 1] + f_z / height
    rise = -f / f_mu
    slope = -(f_z + f_z_mu * rise) / f_mu
    parts = [rise.mid(), slope.mid(), (-(f_zz + 2 * f_z_mu * slope) / f_mu).mid()]
    return _Model(*parts) if f_mu.mid() > 0 and is_finite(parts) else None


def _step(models: list[_Model]) -> arb | None:
    """Return the way to the nearest minimum of the greater model: a vertex, or a crossing."""
    vertices = [(model, (-model.slope / model.bend).mid()) for model in models if model.bend > 0]
    steps = [h for model, h in vertices if all(model(h) >= other(h) for other in models)]
    first, second = models[0], models[-1]
    if first.slope != second.slope:
        h = ((second.rise - first.rise) / (first.slope - second.slope)).mid()
        if ((first.slope + first.bend * h) * (second.slope + second.bend * h)).mid() < 0:
            steps.append(h)
    return min(steps, key=abs, default=None)


def polish(
    pencil: Pencil, point: Cell, level: arb, bits: int, lost: int, budget: Budget
) -> tuple[Cell, arb] | None:
    """Return z and a level good to about 2·bits, or None if the steps do not shrink fast.

    `lost` is the logarithm of the condition number at the starting level.
    """
    correct, slow_steps, lost = 0, 0, max(lost, pencil.bits_below_top(level) + pencil.spread_bits)
    while slow_steps < MAX_SLOW_STEPS:
        budget.tick()
        with working_precision(precision := min(4 * correct + 96, 2 * bits) + 4 * lost + 48):
            gap, height = pencil.gap(level, precision), level - pencil.floor.ball(precision)
            if not gap > 0:
                return None
            if pencil.bits_below_top(gap) > lost + 4:
                lost = pencil.bits_below_top(gap)
                continue
            found = [_model(gram, point, level, height) for gram in pencil.branches]
            models = [model for model in found if model is not None]
            h = _step(models) if len(models) == len(found) else None
            if h is None or abs(h) > 1:
                return None
            rise = max(model(h) for model in models)
            moved = (point.ball + h).mid()
            is_outside = bool(abs(moved) > 1.01)
            point = Cell(point.is_reversed != is_outside, (1 / moved).mid() if is_outside else moved)
            level, change = (level + rise).mid(), (abs(h) + abs(rise / gap)).mid()
        reached = min(precision - 4 * lost, -binary_exponent(change)) if change > 0 else precision - 4 * lost
        if reached >= bits and precision >= 2 * bits:
            return point, level
        slow_steps += reached < max(16, 1.4 * correct)
        correct = max(reached, 0)
    return None
