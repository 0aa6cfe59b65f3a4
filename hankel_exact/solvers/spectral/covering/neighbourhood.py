"""An isolating neighbourhood: a disc of one chart that holds exactly one best z."""

from dataclasses import dataclass
from math import ldexp

import numpy as np
from flint import acb, arb

from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.covering.cells import SLACK, Cells
from hankel_exact.solvers.spectral.linear.columns import Doubles

LEAST_RADIUS = ldexp(1, -46)


@dataclass(frozen=True)
class Neighbourhood:
    is_reversed: bool
    z: acb
    """Holds the best z of the disc, which is about the midpoint."""
    radius: float
    threshold: arb
    softness: arb
    """An estimate: the z within ε of the least threshold are within √(softness·ε) of the best."""

    @property
    def point(self) -> ProjectivePoint:
        return ProjectivePoint.within(self.z, self.is_reversed)

    def holds(self, is_reversed: bool, z: acb) -> bool:
        return bool(abs((z if is_reversed == self.is_reversed else 1 / z) - self.z.mid()) < self.radius)

    def covers(self, cells: Cells) -> Doubles:
        moduli, is_same = np.abs(cells.centres), cells.is_reversed == self.is_reversed
        inverted = np.where(
            moduli > 2 * cells.radius, cells.radius / (moduli * (moduli - cells.radius)), np.inf
        )
        centres, radii = (
            np.where(is_same, cells.centres, 1 / cells.centres),
            np.where(is_same, cells.radius, inverted),
        )
        return np.asarray(
            (np.abs(centres - complex(self.z.mid())) + radii) * SLACK + ldexp(1, -49) < self.radius
        )


def widest_radius(z: acb, size: int) -> float:
    """Return a radius within which the powers of z change little."""
    return max(1 / size, 1 - abs(complex(z))) / 8
