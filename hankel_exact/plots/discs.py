"""A function of complex z over the discs |z| ≤ 1 and |1/z| ≤ 1, which cover the plane and ∞."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from hankel_exact.plots import style
from hankel_exact.plots.whole_line import WholeLine
from hankel_exact.results.result import Result
from hankel_exact.textbook.floating import Array


def ring_edges(degree: int, rings: int) -> Array:
    return WholeLine(degree).point(np.linspace(0, 1, rings + 1))  # type: ignore[no-any-return]


def draw_discs(
    pair: tuple[Axes, Axes], result: Result, edges: Array, values: Sequence[Array], label: str, **colours: Any
) -> None:
    """`values` has for each disc one row for each ring, whose first sector lies about the positive axis."""
    sectors = values[0].shape[1]
    corners = np.outer(edges, np.exp(2j * np.pi * (np.arange(sectors + 1) - 0.5) / sectors))
    z = np.array([complex(solution.z) for solution in result.solutions], dtype=complex)
    # A point on the rim lies in both discs.
    inner, outer = z[np.abs(z) <= 1 + 1e-12], z[np.abs(z) >= 1 - 1e-12]
    optima = inner, np.array([0 if np.isinf(point) else 1 / point for point in outer], dtype=complex)
    for ax, heights, points, name in zip(pair, values, optima, ("z", "1/z"), strict=True):
        mesh = ax.pcolormesh(corners.real, corners.imag, heights, **colours)
        mesh.set_rasterized(True)
        ax.add_patch(Circle((0, 0), 1, fill=False, color=style.GREY, linewidth=0.8))
        style.mark_optima(ax, points.real, points.imag, result)
        ax.set(xlim=(-1.08, 1.08), ylim=(-1.08, 1.08), xticks=[-1, 0, 1], yticks=[-1, 0, 1], aspect="equal")
        ax.set(xlabel=f"Re {name}", ylabel=f"Im {name}")
        if len(points) and (ax is pair[0] or not len(inner)):
            style.legend_below(ax)
    pair[0].set_title("|z| ≤ 1, with 0 in the middle", fontsize="medium")
    pair[1].set_title("|z| ≥ 1, with ∞ in the middle", fontsize="medium")
    pair[0].figure.colorbar(mesh, ax=pair, shrink=0.7, label=label)
