"""Proof, square by square, that U·D(|z|²) ≥ |a(z)|² on the whole plane, or on the real line in it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor

from proofs_checks.certificate.core.budget import charge, charge_division, report
from proofs_checks.certificate.core.polynomials import Polynomial, height
from proofs_checks.certificate.core.reading import Complex, require, require_room
from proofs_checks.certificate.rules.discs import Chart
from proofs_checks.certificate.rules.line import ZERO, rounded
from proofs_checks.certificate.rules.rings import ONE, Suspect, suspects

MAX_DEPTH = 100
LINE_CELLS = 600
QUARTERS = [(-1, -1), (-1, 1), (1, -1), (1, 1)]
HALVES = [(-1, 0), (1, 0)]
WHOLE_DISC = [(0, 0, ONE)]


def cover_plane(
    real: Polynomial,
    imag: Polynomial,
    weights: Polynomial,
    ceiling: Fraction,
    hints: Sequence[Complex],
    cells: int,
    border: Fraction,
) -> None:
    """Return only if ceiling·D(|z|²) ≥ |a(z)|² everywhere, where a = real + i·imag and D = weights.

    `hints` are points where the margin is thin. The inside and the outside of the circle |z| = `border` may
    each take `cells` squares.
    """
    report("covering the plane")
    require(ceiling >= 0, "the lower bound exceeds the norm of the matrix")
    require(border > 0, "the border must be positive")
    if border != 1:  # Go over to the variable z/border, and clear the denominators.
        p, q = border.as_integer_ratio()
        require_room("the border", 2 * (len(weights) ** 2 + len(hints)), p, q)
        charge(8 * len(weights), len(weights) * max(p, q).bit_length() + max(weights).bit_length())
        factors = [p**k * q ** (len(weights) - 1 - k) for k in range(len(weights))]
        real, imag = ([x * f for x, f in zip(part, factors, strict=True)] for part in (real, imag))
        weights = [d * f * f for d, f in zip(weights, factors, strict=True)]
    for step, near, fine in _two_sides(hints, border, ceiling):
        chart = Chart(real[::step], imag[::step], weights[::step], ceiling)
        is_covered = _covers(chart, suspects(chart), near, cells, fine)
        require(is_covered, "the lower bound could not be proved on the plane")


def covers_line(real: Polynomial, weights: Polynomial, ceiling: Fraction, hints: Sequence[Fraction]) -> bool:
    """Decide positively, and with few cells, that ceiling·D(z²) ≥ a(z)² for all real z."""
    report("covering the real line")
    return ceiling >= 0 and all(
        _covers(Chart(real[::step], [], weights[::step], ceiling), WHOLE_DISC, near, LINE_CELLS, fine)
        for step, near, fine in _two_sides([(z, ZERO) for z in hints], Fraction(1), ceiling)
    )


def _two_sides(
    hints: Sequence[Complex], border: Fraction, ceiling: Fraction
) -> Iterator[tuple[int, list[Complex], int]]:
    """Yield, for z and for 1/z, the direction of the coefficients, the hints, and their binary places."""
    fine, near = ceiling.numerator.bit_length() + 96, []
    for x, y in hints:  # One at a time: each gets as long as the border.
        charge_division(40, fine, fine + height([n for f in (x, y, border) for n in f.as_integer_ratio()]))
        if max(abs(x), abs(y)) < border * 2**fine:
            near.append((rounded(x / border, fine), rounded(y / border, fine)))
    yield 1, near, fine
    inverses = ((x / (x * x + y * y), -y / (x * x + y * y)) for x, y in near if x or y)
    yield -1, [(rounded(x, fine), rounded(y, fine)) for x, y in inverses], fine


def _covers(chart: Chart, doubts: list[Suspect], hints: Sequence[Complex], cells: int, fine: int) -> bool:
    """Decide positively that G ≥ 0 in the doubtful parts of the unit disc."""
    proved = []
    for hint in {(ZERO, ZERO), *hints}:
        radii = (Fraction(1, 2**depth) for depth in range(chart.length.bit_length(), 64))
        if radius := next((radius for radius in radii if chart.holds(hint, radius, fine)), None):
            proved.append((hint, radius))

    # Each square carries the doubts and the proved discs that it may still meet.
    squares = [(ZERO, ZERO, 0, doubts, proved)]
    while squares:
        x, y, depth, doubts, discs = squares.pop()
        cells -= 1
        if cells < 0 or depth >= MAX_DEPTH:
            return False
        half = Fraction(1, 2**depth)
        radius = half if chart.on_line else half * Fraction(23, 16)  # More than half the diagonal.
        if not (doubts := _meeting(doubts, x, y, half)):
            continue
        charge_division(30 * len(discs), fine, 200)
        gaps = [((x - z[0]) ** 2 + (y - z[1]) ** 2, z, size) for z, size in discs]
        is_inside = any(size >= radius and gap <= (size - radius) ** 2 for gap, _, size in gaps)
        if not (is_inside or chart.holds((x, y), radius, 2 * depth)):
            near = [(z, size) for gap, z, size in gaps if gap <= (size + radius) ** 2]
            for i, j in HALVES if chart.on_line else QUARTERS:
                squares.append((x + i * half / 2, y + j * half / 2, depth + 1, doubts, near))
    return True


def _meeting(doubts: list[Suspect], x: Fraction, y: Fraction, half: Fraction) -> list[Suspect]:
    """Leave out discs that surely miss the square."""
    charge(200 + 2 * len(doubts))
    a, b, reach = floor(x * ONE), floor(y * ONE), floor(half * ONE) + 2
    return [disc for disc in doubts if abs(disc[0] - a) <= reach + disc[2] >= abs(disc[1] - b)]
