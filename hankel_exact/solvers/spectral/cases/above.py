"""The optimum above the floor: Newton's method proposes a level, one inverse proves it.

f(z, ·) rises, so a level is reached exactly where both branches are ≥ 0. That also gives a
bracket, which bisection narrows whenever a proposal fails.
"""

from dataclasses import dataclass

from flint import arb

from hankel_exact.numbers.algebra.regions import Cell, Region
from hankel_exact.numbers.balls import power_of_two, widened
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.cases.newton import polish
from hankel_exact.solvers.spectral.cases.proposal import propose
from hankel_exact.solvers.spectral.pencil import Pencil
from hankel_exact.solvers.spectral.resolvent import antidiagonal_sums, is_finite, shifted, solved

DEPTHS = (16, 48, 144)
MAX_DESCENT_BITS = 2**15


@dataclass(frozen=True)
class Enclosure:
    """The least level, and cells that hold every optimum. Each holds one at most."""

    level: arb
    cells: list[Cell]
    upper: arb
    region: Region
    """Where the level `upper` is reached."""
    precision: int


def lost_bits(pencil: Pencil, level: arb) -> int:
    """Return the logarithm of the condition number of B - level."""
    bits = 64 + level.bits() + pencil.spread_bits
    with working_precision(bits):
        return pencil.bits_below_top(pencil.gap(level, bits))


def _region(pencil: Pencil, level: arb) -> Region | None:
    polynomials = [antidiagonal_sums(solved(shifted(gram, level)).tolist()) for gram in pencil.branches]
    return Region(polynomials) if all(map(is_finite, polynomials)) else None


class Descent:
    """Heights are levels less σ₁². The optimum's lies in [low, high], and `best` reaches high."""

    def __init__(self, pencil: Pencil, budget: Budget) -> None:
        self._pencil, self._budget, self._drop = pencil, budget, 1
        is_reversed, coordinate, share = propose(pencil)
        self.best: Cell | None = None
        self.best_level: arb | None = None
        self.missed_level: arb | None = None
        with working_precision(bits := 128 + pencil.spread_bits):
            self._low, self._high = arb(0), (pencil.top.ball(bits) - pencil.floor.ball(bits)).mid()
        self._start = Cell(is_reversed, arb(coordinate)), self._level(self._high * min(share, 0.999))

    def _level(self, height: arb) -> arb:
        with working_precision(bits := 192 + self._pencil.bits_below_top(height)):
            return (self._pencil.floor.ball(bits) + height).mid()

    def enclose(self, bits: int, resolution: int) -> Enclosure:
        """Raise `Inconclusive` if the bracket has `resolution` bits and still no proposal is proved."""
        most_bits = bits + self._pencil.exponent
        while True:
            lost = lost_bits(self._pencil, self._start[1])
            proposal = polish(self._pencil, *self._start, bits + lost + 16, lost, self._budget)
            if proposal is not None:
                self._start = proposal
                found = self._prove(proposal[1], bits)
                if found is not None:
                    return found
                if self._start is not proposal and self.best_level is not None:
                    continue  # The proof met a better z than the proposal.
                if 2 * bits < most_bits:  # Long entries can make two branches cross at a tiny angle.
                    bits = most_bits
                    continue
            with working_precision(192):
                if self._high - self._low < self._low * power_of_two(-resolution):
                    raise Inconclusive("the optimum is degenerate")
            self.bisect()

    def bisect(self) -> None:
        """Halve the bracket: its logarithm while the ends are far apart."""
        self._budget.tick()
        with working_precision(192):
            if self._low.is_zero():
                if self._drop > MAX_DESCENT_BITS:
                    raise Inconclusive("the optimum is too near the floor")
                height, self._drop = self._high * power_of_two(-self._drop), 2 * self._drop
            else:
                height = (self._low * self._high).sqrt()
            # An irregular step avoids the optimum itself, where nothing could be decided.
            height = (height + (self._high - height) / 97).mid() if self._low > 0 else (height * 0.97).mid()
        level = self._level(height)
        lost = lost_bits(self._pencil, level)
        for extra in (192, 768):
            with working_precision(extra + 3 * lost + 2 * max(self._pencil.shape)):
                region = _region(self._pencil, level)
                for depth in DEPTHS if region is not None else ():
                    if region is not None and self._note(
                        region, region.cells(depth, self._budget.tick, lost), level
                    ):
                        return
        raise Inconclusive("a level cannot be decided")

    def _note(self, region: Region, cells: list[Cell] | None, level: arb) -> bool:
        """Move an end of the bracket to this level if the cells decide it."""
        reached = [cell for cell in cells or [] if region.holds_at_centre(cell)]
        height = (level - self._pencil.floor.ball(level.bits() + 64)).mid()
        if cells == []:
            if height > self._low:
                self._low, self.missed_level = height, level
        elif reached and height < self._high:
            widest = max(reached, key=lambda cell: cell.ball.rad())
            self.best, self.best_level, self._high = (
                Cell(widest.is_reversed, widest.ball.mid()),
                level,
                height,
            )
            self._start = self.best, level
        return cells == [] or bool(reached)

    def _prove(self, proposal: arb, bits: int) -> Enclosure | None:
        pencil, lost = self._pencil, lost_bits(self._pencil, proposal)
        margin = 2 * (bits + lost) + 8
        with working_precision(precision := margin + 2 * lost + 40 + 2 * min(64, max(pencil.shape))):
            upper = (proposal + pencil.gap(proposal, precision) * power_of_two(-margin)).mid()
            region = _region(pencil, upper) if pencil.gap(upper, precision) > 0 else None
            if region is None:
                return None
            for depth in DEPTHS:
                cells = region.cells(depth, self._budget.tick, lost)
                wide = [cell for cell in cells or [] if not cell.ball.rad() < power_of_two(-bits // 2)]
                if cells and not wide:
                    found = self._enclosure(region, cells, upper, precision)
                    if found is None and len(cells) > 1:  # Another cell may be better by very little.
                        self._note(region, cells, upper)
                    return found
                if cells is not None and self._note(region, wide, upper):
                    break
        return None

    def _enclosure(self, region: Region, cells: list[Cell], upper: arb, precision: int) -> Enclosure | None:
        pencil = self._pencil
        if not any(map(region.holds_at_centre, cells)):
            return None
        excess = max(
            min(curve.shape(cell.ball)[0].upper() for curve in region.curves(cell)) for cell in cells
        )
        # f falls with the level at a rate of 1/σ₀⁴ at least.
        level = (upper - excess * pencil.top.ball(precision) ** 2).union(upper)
        gap = pencil.gap(level, precision)
        if not gap > 0:
            return None
        drift = max(pencil.shape) * 2 * level.rad() / (gap * gap)
        all_levels = Region([[widened(c, drift) for c in polynomial] for polynomial in region.polynomials])
        for cell in cells:
            for value, slope, bend in (curve.shape(cell.ball) for curve in all_levels.curves(cell)):
                if not (value > 0 or slope > 0 or slope < 0 or bend < 0):
                    return None
        return Enclosure(level, cells, upper, region, precision)
