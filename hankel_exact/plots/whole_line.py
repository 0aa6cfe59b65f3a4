"""An axis for the whole real line with ∞: z between -1 and 1, and 1/z outside (Theorem 3.4)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hankel_exact.textbook.floating import Array

FAR = 1e15
"""The z that stands for ∞, which Matplotlib cannot place."""


def drawable(points: Iterable[Any]) -> Array:
    """Return real points as doubles. ∞ is both ends of the axis, so it comes twice."""
    values = np.array([float(z.real if hasattr(z, "real") else z) for z in points])
    return np.append(values, -values[np.isinf(values)]).clip(-FAR, FAR)


def point_label(z: float, digits: int = 4) -> str:
    return f"{z:.{digits}g}".replace(f"{FAR:g}", "∞").replace("-", "−")


@dataclass(frozen=True)
class WholeLine:
    """Maps the line onto [-2, 2]. Functions of high degree vary near ±1, so there it is stretched."""

    degree: int

    @property
    def _stretch(self) -> float:
        return max(self.degree - 8, 0.01) / 4

    def position(self, z: Any) -> Any:
        size = np.abs(z)
        depth = 1 - np.minimum(size, 1 / np.maximum(size, 1))
        offset = np.arcsinh(self._stretch * depth) / np.arcsinh(self._stretch)
        return np.sign(z) * (1 + np.sign(size - 1) * offset)

    def point(self, position: Any) -> Any:
        offset = np.minimum(np.abs(position), 2) - 1
        inner = 1 - np.sinh(np.abs(offset) * np.arcsinh(self._stretch)) / self._stretch
        return np.sign(position) * np.where(offset <= 0, inner, 1 / np.maximum(inner, 1 / FAR))

    def grid(self, through: Iterable[float] = (), ends: tuple[float, float] = (-2, 2)) -> Array:
        """Return increasing z, dense about the points `through`, where a peak may be narrow."""
        near = np.geomspace(1e-7, 0.03, 40)
        close = np.add.outer(self.position(np.array(list(through))), [*-near, 0, *near]).ravel()
        positions = np.append(np.linspace(*ends, 1201), close[(ends[0] < close) & (close < ends[1])])
        return np.unique(self.point(positions))

    def zoom(self, ax: Axes, through: Array, seen: Array, margin: float, is_narrow: bool) -> Array:
        """Show a narrow stretch about the positions `seen`, or else the whole line. Return its grid."""
        ends = seen.min() - margin, seen.max() + margin
        if not (is_narrow and max(map(abs, ends)) < 1.8):
            self.install(ax)
            return self.grid(through)
        z = self.grid(through, ends)
        ax.set(xlim=z[[0, -1]], xlabel="z")
        ax.ticklabel_format(useOffset=False)
        return z

    def install(self, ax: Axes) -> None:
        """Make the horizontal axis this line. Its data coordinate stays z."""
        ax.set_xscale("function", functions=(self.position, self.point))
        ax.set_xlim(-FAR, FAR)
        ticks = [0.0, 1.0, FAR]
        for size in (0.5, 2, *(1 + sign * 10.0**-k for k in range(1, 7) for sign in (-1, 1))):
            if all(
                abs(self.position(size) - self.position(tick)) > 0.11 + 0.02 * len(str(size))
                for tick in ticks
            ):
                ticks.append(size)
        ticks = sorted({*ticks, *(-tick for tick in ticks if tick)})
        ax.set_xticks(ticks, [point_label(tick, 7) for tick in ticks])
        ax.set_xlabel("z")
        ax.grid(alpha=0.25)
