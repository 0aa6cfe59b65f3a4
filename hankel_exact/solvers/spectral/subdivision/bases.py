"""The vectors from which the checker builds its barriers. They only steer it, so nothing here is trusted."""

from typing import Any

import numpy as np
from flint import acb_mat, arb

from hankel_exact.numbers.balls import binary_exponent, power_of_two, scaled_integer
from hankel_exact.numbers.decimals import integer_text
from hankel_exact.solvers.spectral.subdivision.covering.bounds import Cells, Expansion
from hankel_exact.solvers.spectral.subdivision.covering.levels import Levels
from hankel_exact.solvers.spectral.subdivision.covering.scan import Scan
from hankel_exact.solvers.spectral.subdivision.linear.columns import (
    Doubles,
    dot,
    from_columns,
    from_doubles,
    length,
    split,
    taylor_columns,
)
from hankel_exact.solvers.spectral.subdivision.linear.spectrum import Spectrum
from hankel_exact.solvers.spectral.subdivision.optimum import Point

MAX_SAMPLES = 6000
KEPT = 0.7
"""The share of the true barrier that the short one keeps at every sample."""


def cluster(spectrum: Spectrum, index: int) -> range:
    """Return the eigenvalues that are not told from this one."""
    reach = [k for k, x in enumerate(spectrum.values) if abs(x - spectrum.values[index]) < 8 * spectrum.error]
    return range(reach[0], reach[-1] + 1)


class Basis:
    """Vectors b = A*x that are orthogonal in the form ‖Ab‖² - level·‖b‖², of which the first is positive."""

    def __init__(self, spectrum: Spectrum, level: arb, bits: int) -> None:
        self._spectrum, self._level, self._bits = spectrum, level, bits
        self._found: list[tuple[acb_mat, acb_mat, arb]] = []
        self.is_plane = False
        """Whether two vectors are positive, which settles every z."""
        self.leading = range(cluster(spectrum, 1).stop if spectrum.values[1] > 16 * spectrum.error else 1)
        for index in self.leading:
            if not self.is_plane:
                self.add(spectrum.refined(index, bits, cluster(spectrum, index))[0])

    def add(self, left: acb_mat) -> None:
        gram = self._spectrum.gram
        vector = gram.adjoint_image(left).mid()
        least = length(left) * gram.unit * power_of_two(-self._bits - 16)
        for _ in range(2):
            image = gram.image(vector)
            for other, other_image, form in self._found:
                share = ((dot(other_image, image) - self._level * dot(other, vector)) / form).mid()
                vector, image = (vector - other * share).mid(), (image - other_image * share).mid()
        if length(vector) > least and not self.is_plane:
            vector = (vector * (1 / length(vector))).mid()
            image = gram.image(vector)
            form = (dot(image, image) - self._level * dot(vector, vector)).real.mid()
            self.is_plane = bool(self._found and form > 0)
            self._found = [*self._found[: 1 if self.is_plane else None], (vector, image, form)]

    def add_tangents(self, point: Point, level: arb) -> None:
        """Make the barrier exact to fourth order at a point."""
        size = self._spectrum.gram.size
        right = from_columns(taylor_columns(point.is_reversed, point.z.mid(), size, 2))
        for image in split(self._spectrum.solve(level, right, self._bits)[0]):
            self.add(image)

    def add_all(self) -> None:
        for index in range(len(self.leading), min(self._spectrum.gram.entries.shape)):
            self.add(self._spectrum.column(index))

    def add_coordinates(self, coordinates: Doubles) -> None:
        self.add(from_doubles(self._spectrum.vectors[:, len(self.leading) :] @ coordinates[:, None]))

    def data(self, places: int) -> list[dict[str, Any]]:
        """Round to whole numbers, so that the form is the same multiple of ±1 on each, to `places`."""
        top, least = self._spectrum.values[0], min(abs(form) for *_, form in self._found)
        size = power_of_two((8 if self.is_plane else places) + 16 + binary_exponent(top / least.sqrt()))
        data = []
        for vector, _, form in self._found:
            entries = (vector * (size / abs(form).sqrt())).entries()
            real, imag = ([scaled_integer(getattr(x, part), 0) for x in entries] for part in ("real", "imag"))
            data.append(
                {
                    "re": list(map(integer_text, real)),
                    "im": list(map(integer_text, imag)) if any(imag) else None,
                }
            )
        return data


def complete(bases: list[Basis], scan: Scan, height: float, tangents: list[Point]) -> None:
    """Add the best vector for the worst sample, until the short barriers keep most of the true ones."""
    levels, stride = scan.levels, sum(map(len, scan.visited)) // MAX_SAMPLES + 1
    samples = [cells[:: 1 if len(cells) < 64 else stride] for cells in scan.visited]
    samples += [_cell(Point(b.is_reversed, b.z), b.radius, levels.grams.is_real) for b in scan.basins]
    local = [_cell(point, 1e-3, levels.grams.is_real) for point in tangents]
    sides = [
        _Side(levels, side, len(basis.leading), height, samples, local) for side, basis in enumerate(bases)
    ]
    margin = np.max([side.barrier for side in sides], axis=0)
    allowed = np.where(margin > 0, (1 - KEPT) * margin + 1e-13, np.inf)
    for side, basis in zip(sides, bases, strict=True):
        while (deficits := (np.abs(side.rest) ** 2).sum(axis=1) / allowed).max(initial=0) > 1:
            basis.add_coordinates(side.take(side.rest[deficits.argmax()]))


def _cell(point: Point, radius: float, is_real: bool) -> Cells:
    z = complex(point.z)
    return Cells(np.array([z.real if is_real else z]), np.array([point.is_reversed]), radius)


class _Side:
    """One barrier at the samples, over ‖u‖². `rest` is what the vectors so far leave of its terms."""

    def __init__(
        self, levels: Levels, side: int, count: int, height: float, samples: list[Cells], local: list[Cells]
    ) -> None:
        branch, level = levels.branches[side], levels.level(height)
        distances = np.abs(branch.values - height)
        shares = np.array([float(max(value, arb(0)) / level) for value in levels.spectra[side].values])
        unit = float(level / (levels.level(1) - levels.floor))
        weights = np.sqrt(shares * unit / distances)
        self._back = 1 / np.sqrt(distances * np.maximum(shares, 1e-24))[count:]
        rests, barriers, self._taken = [], [], list[Doubles]()
        for cells in samples:
            expansion = Expansion.of(cells, branch.size)
            p = branch.rotated(expansion.terms[:2]) / expansion.lengths[0][:, None]
            moduli = np.abs(p[0])
            if height <= levels.least_height:  # On the floor, the terms of σ₁ may vanish in the cell.
                moduli[:, 1:count] = np.maximum(moduli - np.abs(p[1]), 0)[:, 1:count]
            squares = moduli**2 * (unit / distances)
            barriers.append(squares[:, 1:].sum(axis=1) - squares[:, 0])
            rests.append((p[0] * weights)[:, count:])
        self.rest, self.barrier = np.concatenate(rests), np.concatenate(barriers)
        for cells in local:
            for term in branch.rotated(Expansion.of(cells, branch.size).terms[:2, 0]):
                self.take((term * weights)[count:])

    def take(self, direction: Doubles) -> Doubles:
        """Add a direction of the weighted coordinates, and return the coordinates of its vector x."""
        for other in self._taken:
            direction = direction - other * np.vdot(other, direction)
        if (size := np.linalg.norm(direction)) > 0:
            self._taken.append(direction := direction / size)
            self.rest = self.rest - np.outer(self.rest @ direction.conj(), direction)
        return np.asarray(direction * self._back / self._back.max())
