"""Tests of F(z) = D(|z|²) + Σ w_j·|p_j(z)|² > 0 on one cell, where w₀ < 0 and each other w_j > 0.

Both norms reduce their lower bound to such a function, a barrier.
"""

from collections.abc import Iterator, Sequence
from functools import cache

from proofs_checks.certificate.core.cover import Cell
from proofs_checks.certificate.core.numbers import Integer, Rational
from proofs_checks.certificate.core.rejection import require
from proofs_checks.certificate.core.taylor_models import Model, Radial, SquaredModulus, combined
from proofs_checks.certificate.core.vectors import Parts, Vector
from proofs_checks.certificate.hints.mixtures import mixtures

Term = tuple[Parts, Rational]
"""The coefficients of a polynomial p_j, and its weight w_j."""


class Barrier:
    """F in one chart: `step` is 1 for z, or -1 for 1/z, which reverses all coefficients."""

    def __init__(self, radial: Vector, terms: Sequence[Term], step: int, guard: int = 64) -> None:
        self.radial, self._guard = Radial(radial[::step]), guard
        self.squares = [SquaredModulus((real[::step], imag[::step])) for (real, imag), _ in terms]
        self._excess = min(filter(None, radial)).bit_length() - 1
        """F is divided by 2^excess, since a common factor of D's coefficients needs no precision."""
        self._ratios = [(weight / (Integer(1) << self._excess)).as_integer_ratio() for _, weight in terms]
        self._scales = [(n.bit_length() - d.bit_length()) // 2 + 1 for n, d in self._ratios]
        """Each |w_j| is about 4^scale, so p_j needs that many more bits."""
        self._weights = cache(self._rounded_weights)

    def _rounded_weights(self, bits: int) -> Vector:
        """Return the weights of D and the |p_j|² in one unit. Rounding them down only lowers F."""
        pairs = zip(self.squares, self._scales, strict=True)
        precision = bits + 2 * max(0, *(p.values.total.bit_length() + scale + 3 for p, scale in pairs))
        weights = [Integer(1) << bits + precision]
        for (n, d), scale in zip(self._ratios, self._scales, strict=True):
            weights.append((n << precision + max(0, -2 * scale)) // (d << max(0, 2 * scale)))
        return weights

    def model(self, cell: Cell) -> Model | None:
        """Return a model of a positive multiple of F or less, or None if coarser bounds show F > 0."""
        bits, unit = (cell.bits + self._guard + 15) // 16 * 16, cell.centre[2]
        weights, models = self._weights(bits), []
        least = weights[0] * self.radial.below(cell.inner, unit, bits - self._excess)
        majorant = self.squares[0].majorant(min(cell.outer, unit), unit, 0, 0, bits + self._scales[0])
        if least + weights[1] * majorant * majorant > 0:  # (Majorant)
            return None
        for square, scale, weight in zip(self.squares, self._scales, weights[1:], strict=True):
            lower, upper, model = square.on(cell, bits + scale)
            if (least := least + weight * (upper if weight < 0 else lower)) > 0:  # (Terms)
                return None
            models.append(model)
        return combined(weights, [self.radial.on(cell, bits - self._excess), *models])


def is_any_positive(barriers: Sequence[Barrier], is_real: bool, cell: Cell) -> bool:
    """Decide positively that some barrier is positive at each point of the cell that is not yet covered."""
    models = []
    for barrier in barriers:
        if (model := barrier.model(cell)) is None or model.is_positive(is_real, cell.start):
            return True
        models.append(model)
    may_hold = any(model.constant + model.error > 0 for model in models)
    require(may_hold or not cell.is_exposed, "the proof of the lower bound fails at a point")
    return len(models) == 2 and any(model.is_positive(is_real, cell.start) for model in _mixed(*models))


def _mixed(first: Model, second: Model) -> Iterator[Model]:
    """(Mixture) Where neither barrier is positive, none of these functions is."""
    for weights in mixtures(first, second):
        a, b, penalty = map(abs, weights)
        yield combined([a, b, -penalty], [first, second, first.product(second) if penalty else first])
