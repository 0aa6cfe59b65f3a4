"""Proof that at each z of the field, and at ∞, some barrier is positive, or else z is in a listed disc."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor, isqrt

from proofs_checks.certificate.claim import Disc
from proofs_checks.certificate.core.budget import charge, charge_division
from proofs_checks.certificate.core.reading import Complex, require
from proofs_checks.certificate.hints.mixtures import mixtures
from proofs_checks.certificate.rules.subspaces.barriers import ZERO, Barrier, Patch, Term
from proofs_checks.certificate.rules.subspaces.models import Jet, Model, combined

HALF_SIDE = Fraction(45, 64)
"""A square with this half side lies in the unit disc, and four of them cover it."""
MAX_HINT_DEPTH = 160

Round = tuple[Complex, Fraction]
"""A centre and a radius."""


def cover(
    sides: list[list[Term]], is_real: bool, near: Sequence[Complex], places: int, discs: Sequence[Disc]
) -> None:
    """`near` are points where the margin is thin, to be examined with `places`; they only save work."""
    for is_reversed in (False, True):
        inverses = [(x / size, -y / size) for x, y in near if (size := x * x + y * y)]
        chart = _Chart([Barrier(terms, is_reversed) for terms in sides], is_real, places)
        chart.cover([*(inverses if is_reversed else near), (ZERO, ZERO)], list(_in_chart(discs, is_reversed)))


def _in_chart(discs: Sequence[Disc], is_reversed: bool) -> Iterator[Round]:
    """(Inversion) Yield those of the discs that are discs in this chart too."""
    for centre, radius in discs:
        if centre is None:
            yield from [((ZERO, ZERO), radius)] * is_reversed
        elif not is_reversed:
            yield centre, radius
        elif (power := centre[0] ** 2 + centre[1] ** 2 - radius**2) > 0:
            yield (centre[0] / power, -centre[1] / power), radius / power


def _room(point: Complex, disc: Round, places: int) -> Fraction:
    """Return a radius about the point that stays within the disc; negative if there is none."""
    ((x, y), radius), unit = disc, 1 << places
    charge(60, max(part.denominator.bit_length() for part in (x, y, radius)) + places)
    return radius - Fraction(
        isqrt(floor(((x - point[0]) ** 2 + (y - point[1]) ** 2) * unit * unit)) + 1, unit
    )


class _Chart:
    def __init__(self, barriers: list[Barrier], is_real: bool, places: int) -> None:
        self._barriers, self._is_real, self._places = barriers, is_real, places
        self._length = max(barrier.length for barrier in barriers)

    def cover(self, hints: Sequence[Complex], listed: list[Round]) -> None:
        """Cover the unit disc, or [-1, 1], by halving, after proving a neighbourhood of each hint."""
        done, unit = list(listed), 1 << self._places
        for hint in hints:
            charge_division(4, self._places)
            centre = (
                Fraction(floor(hint[0] * unit), unit),
                Fraction(floor(hint[1] * unit) * (not self._is_real), unit),
            )
            free = max([ZERO, *(_room(centre, disc, self._places) for disc in listed)])
            for depth in range(1, min(self._places, MAX_HINT_DEPTH)):
                patch = Patch.about(centre, depth, self._places)
                if patch.inner > 1:
                    break
                if self._holds(patch, min(free * 2**depth, Fraction(1))):
                    done.append((centre, Fraction(1, 2**depth)))
                    break

        corners = [(x, y) for x in (-1, 1) for y in ((0,) if self._is_real else (-1, 1))]
        cells = [((x * HALF_SIDE, y * HALF_SIDE), 0, done) for x, y in corners]
        while cells:
            (x, y), depth, nearby = cells.pop()
            require(depth < self._places, "no barrier is shown to be positive near some point")
            patch, radius = Patch.about((x, y), depth, (2 * depth + 96) // 48 * 48), Fraction(1, 2**depth)
            rooms = [_room((x, y), disc, depth + 8) for disc in nearby]
            if patch.inner > 1 or any(room >= radius for room in rooms):
                continue
            nearby = [disc for disc, room in zip(nearby, rooms, strict=True) if room > -2 * radius]
            if not self._holds(patch, must_hold_at_centre=not nearby):
                step = radius * HALF_SIDE / 2
                cells += [((x + i * step, y + j * step), depth + 1, nearby) for i, j in corners]

    def _holds(self, patch: Patch, start: Fraction | int = 0, must_hold_at_centre: bool = False) -> bool:
        """Decide positively that some barrier is positive at each point of the patch with |t| ≥ start."""
        charge(400, patch.places)
        if (patch.outer - 1) * self._length > 2:
            return False
        models = []
        for barrier in self._barriers:
            least, jets = barrier.least_length(patch), list[Jet]()
            for jet in barrier.jets(patch):
                charge(150, patch.places)
                lower, upper = jet.modulus_bounds()
                least += lower**2 if jets else -(upper**2)
                if least > 0:  # (Terms)
                    return True
                jets.append(jet)
            squares = ((1 if j else -1, jet.squared()) for j, jet in enumerate(jets))
            models.append(combined((1, barrier.length_model(patch)), *squares))
            if models[-1].is_positive(self._is_real, start):
                return True
        is_open = any(model.value + model.error > 0 for model in models)
        require(is_open or not must_hold_at_centre, "no barrier is positive at some point")
        return len(models) == 2 and any(model.is_positive(self._is_real, start) for model in _mixed(*models))


def _mixed(first: Model, second: Model) -> Iterator[Model]:
    """(Mixture) Where neither barrier is positive, none of these functions is."""
    for weights in mixtures(first.slope, second.slope, first.bend, second.bend):
        a, b, penalty = map(abs, weights)
        charge(100, max(a, b, first.bend, second.bend).bit_length())
        yield combined((a, first), (b, second), *([(-penalty, first.product(second))] if penalty else []))
