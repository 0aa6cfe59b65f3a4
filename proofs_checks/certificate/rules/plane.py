"""Proof, cell by cell, that U·D(|z|²) ≥ |a(z)|² on the whole plane or the real line, for a threshold U."""

from collections.abc import Iterable, Sequence
from functools import partial

from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.cover import UNIT_DISC, FixedDisc, Sphere, Test
from proofs_checks.certificate.core.numbers import Complex, Rational
from proofs_checks.certificate.core.polynomials import Polynomial, rescaled
from proofs_checks.certificate.core.reading import require, require_room
from proofs_checks.certificate.core.vectors import Parts
from proofs_checks.certificate.rules.barrier import Barrier, is_any_positive
from proofs_checks.certificate.rules.rings import doubtful_discs

SHORT = 128
"""Up to this many antidiagonals, no short cut pays."""


def cover_plane(
    a: Parts, weights: Polynomial, threshold: Rational, hints: Sequence[Complex], cells: int, border: Rational
) -> None:
    """The inside and the outside of the circle |z| = `border` may each take `cells` squares."""
    report("covering the plane")
    require(border > 0, "the border must be positive")
    if border != 1:  # Go over to the variable z/border, and clear the denominators.
        require_room("the border", 2 * (len(weights) ** 2 + len(hints)), *border.as_integer_ratio())
        a, weights = (rescaled(a[0], border), rescaled(a[1], border)), rescaled(weights, border**2)
    cover_field(a, weights, threshold, ((x / border, y / border) for x, y in hints), cells)


def cover_field(
    a: Parts, weights: Polynomial, threshold: Rational, hints: Iterable[Complex], cells: int
) -> None:
    """Return only if the inequality holds. Where `a` has no imaginary part, only real z count."""
    is_zero, is_real, is_long = not any(map(any, a)), not a[1], len(weights) > SHORT
    require(
        threshold > 0 or (is_zero and threshold == 0), "the lower bound is not below the norm of the matrix"
    )

    def chart(step: int) -> tuple[Test, Sequence[FixedDisc]]:
        barrier = Barrier(weights, [(a, -1 / threshold)], step, 20 if is_long else 64)
        doubts = UNIT_DISC if is_real else doubtful_discs([part[::step] for part in a], barrier, threshold)
        return partial(is_any_positive, [barrier], is_real), doubts

    if not is_zero:
        Sphere(is_real, len(weights), threshold.numerator.bit_length() + 96, cells).cover(chart, hints)
