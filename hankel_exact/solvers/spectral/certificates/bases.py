"""The vectors from which the checker builds its barriers. They only steer it, so nothing here is trusted."""

from typing import Any

import numpy as np
from flint import acb_mat, arb

from hankel_exact.numbers.balls import binary_exponent, power_of_two, scaled_integer
from hankel_exact.numbers.decimals import integer_text
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.covering.branch_and_bound import BranchAndBound
from hankel_exact.solvers.spectral.covering.branches import Branches
from hankel_exact.solvers.spectral.covering.cells import Cells, Expansion
from hankel_exact.solvers.spectral.linear.columns import (
    Doubles,
    dot,
    from_columns,
    from_doubles,
    length,
    split,
    taylor_columns,
)
from hankel_exact.solvers.spectral.linear.spectrum import Spectrum

MAX_SAMPLES = 6000
KEPT = 0.7
"""The fraction of the true barrier that the short one keeps at every sample."""


def cluster(spectrum: Spectrum, index: int) -> range:
    """Return the eigenvalues that are not told from this one."""
    near = [k for k, x in enumerate(spectrum.values) if abs(x - spectrum.values[index]) < 8 * spectrum.error]
    return range(near[0], near[-1] + 1)


class Basis:
    """Vectors b = A*x that are orthogonal in the form ‖Ab‖² - μ·‖b‖², of which the first is positive."""

    def __init__(self, spectrum: Spectrum, threshold: arb, bits: int) -> None:
        self._spectrum, self._threshold, self._bits = spectrum, threshold, bits
        self._found: list[tuple[acb_mat, acb_mat, arb]] = []
        self.is_plane = False
        """Whether two vectors are positive, which excludes every z."""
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
                weight = ((dot(other_image, image) - self._threshold * dot(other, vector)) / form).mid()
                vector, image = (vector - other * weight).mid(), (image - other_image * weight).mid()
        if length(vector) > least and not self.is_plane:
            vector = (vector * (1 / length(vector))).mid()
            image = gram.image(vector)
            form = (dot(image, image) - self._threshold * dot(vector, vector)).real.mid()
            self.is_plane = bool(self._found and form > 0)
            self._found = [*self._found[: 1 if self.is_plane else None], (vector, image, form)]

    def add_tangents(self, point: ProjectivePoint, threshold: arb) -> None:
        """Make the barrier exact to fourth order at a point."""
        size = self._spectrum.gram.size
        right = from_columns(taylor_columns(point.is_reversed, point.coordinate.mid(), size, 2))
        for image in split(self._spectrum.solve(threshold, right, self._bits)[0]):
            self.add(image)

    def add_all(self) -> None:
        for index in range(len(self.leading), min(self._spectrum.gram.entries.shape)):
            self.add(self._spectrum.column(index))

    def add_coordinates(self, coordinates: Doubles) -> None:
        self.add(from_doubles(self._spectrum.vectors[:, len(self.leading) :] @ coordinates[:, None]))

    def data(self, bits: int) -> list[dict[str, Any]]:
        """Round to integers, so that the form is the same multiple of ±1 on each, to `bits`."""
        top, least = self._spectrum.values[0], min(abs(form) for *_, form in self._found)
        size = power_of_two((8 if self.is_plane else bits) + 16 + binary_exponent(top / least.sqrt()))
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


def complete(
    bases: list[Basis], cover: BranchAndBound, excess: float, tangents: list[ProjectivePoint]
) -> None:
    """Add the best vector for the worst sample, until the short barriers keep most of the true ones."""
    branches, stride = cover.branches, sum(map(len, cover.visited)) // MAX_SAMPLES + 1
    samples = [cells[:: 1 if len(cells) < 64 else stride] for cells in cover.visited]
    samples += [Cells.about(disc.point, disc.radius, branches.grams.is_real) for disc in cover.neighbourhoods]
    local = [Cells.about(point, 1e-3, branches.grams.is_real) for point in tangents]
    sides = [
        _Side(branches, side, len(basis.leading), excess, samples, local) for side, basis in enumerate(bases)
    ]
    margin = np.max([side.barrier for side in sides], axis=0)
    allowed = np.where(margin > 0, (1 - KEPT) * margin + 1e-13, np.inf)
    for side, basis in zip(sides, bases, strict=True):
        while (deficits := (np.abs(side.rest) ** 2).sum(axis=1) / allowed).max(initial=0) > 1:
            basis.add_coordinates(side.take(side.rest[deficits.argmax()]))


class _Side:
    """One barrier at the samples, over ‖u‖². `rest` is what the vectors so far leave of its terms."""

    def __init__(
        self,
        branches: Branches,
        side: int,
        count: int,
        excess: float,
        samples: list[Cells],
        local: list[Cells],
    ) -> None:
        branch, threshold = branches.tests[side], branches.threshold(excess)
        distances = np.abs(branch.values - excess)
        fractions = np.array(
            [float(max(value, arb(0)) / threshold) for value in branches.spectra[side].values]
        )
        unit = float(threshold / (branches.threshold(1) - branches.second))
        weights = np.sqrt(fractions * unit / distances)
        self._back = 1 / np.sqrt(distances * np.maximum(fractions, 1e-24))[count:]
        rests, barriers, self._taken = [], [], list[Doubles]()
        for cells in samples:
            expansion = Expansion.of(cells, branch.size)
            p = branch.rotated(expansion.terms[:2]) / expansion.lengths[0][:, None]
            moduli = np.abs(p[0])
            if excess <= branches.least_excess:  # At the threshold σ₁², its terms may vanish in the cell.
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
