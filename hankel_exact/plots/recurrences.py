"""The plane of recurrences at rank 2, with the cells that cover it in a certificate."""

from typing import Any

import numpy as np
from flint import fmpq_mat, fmpz_mat
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.ticker import MaxNLocator

from hankel_exact.errors import InputError
from hankel_exact.numbers.balls import from_fmpq
from hankel_exact.plots import style
from hankel_exact.results.result import Result
from hankel_exact.solvers.recurrence.stored_cover import Cell, Cover, in_doubles
from hankel_exact.textbook.floating import Array

_MOST_CELLS = 100_000
_SHADES = LinearSegmentedColormap.from_list("halvings", ["white", style.SKY, style.BLUE])


def drawable_cover(result: Result) -> Cover | None:
    cover = Cover.of(result) if (result.rank, result.field) == (2, "real") else None
    return cover if cover and cover.count("cgnp") <= _MOST_CELLS else None


def recurrence_plane(result: Result, *, axes: style.AxesPair | None = None) -> tuple[Axes, Axes]:
    """Draw the cells that prove a real fit of rank 2: all of them, and by the sum and product of the z."""
    style.require(result, "frobenius")
    if (cover := drawable_cover(result)) is None:
        raise InputError(
            f"this picture needs a real result of rank 2 that is proved by {_MOST_CELLS:,} cells at most; "
            "an exact fit has none, and a fit with real rates has another kind"
        )
    whole, by_roots = style.two_axes(axes, ncols=2)
    cells = list(cover.cells())
    shading = _whole_plane(whole, cover, cells, result)
    _by_roots(by_roots, cover, cells, result)
    bar = whole.figure.colorbar(shading, ax=[whole, by_roots], shrink=0.6, label="halvings")
    bar.locator = MaxNLocator(integer=True)
    style.legend_below(whole)
    style.legend_below(by_roots)
    return whole, by_roots


def _draw_cells(ax: Axes, cells: list[Cell], pieces: list[tuple[Cell, Array]]) -> PolyCollection:
    lines: dict[str, Any] = {"edgecolors": "#333333", "linewidths": 0.25}
    far = [(cell.depth, piece) for cell, piece in pieces if not cell.is_near_optimum]
    depths = Normalize(0, max(cell.depth for cell in cells) or 1)
    shading = PolyCollection([piece for _, piece in far], cmap=_SHADES, norm=depths, **lines)
    shading.set_array([depth for depth, _ in far])
    near = [piece for cell, piece in pieces if cell.is_near_optimum]
    ax.add_collection(shading)
    ax.add_collection(
        PolyCollection(near, facecolors=style.ORANGE, label="certified by a polynomial", **lines)
    )
    return shading


def _mark(ax: Axes, point: Array, result: Result) -> None:
    label = "best fit" if result.status == "optimal" else "best found"
    ax.plot(*point, "*", color="black", markersize=8, markeredgewidth=0, label=label)


def _whole_plane(ax: Axes, cover: Cover, cells: list[Cell], result: Result) -> PolyCollection:
    shading = _draw_cells(ax, cells, [(cell, cell.corners[:, 1:]) for cell in cells])
    solved = fmpq_mat(fmpz_mat(cover.basis.T.tolist())).solve(fmpq_mat(3, 1, list(cover.witness)))
    point = in_doubles(np.array(list(map(from_fmpq, solved.entries()))))
    _mark(ax, point[1:] / abs(point).sum() * (1 if point[0] >= 0 else -1), result)
    ax.set(xlim=(-1.03, 1.03), ylim=(-1.03, 1.03), xticks=[-1, 0, 1], yticks=[-1, 0, 1], aspect="equal")
    ax.set_xlabel("opposite points of the rim are the same")
    ax.set_title(f"All recurrences, in {len(cells):,} cells", fontsize="medium")
    return shading


def _by_roots(ax: Axes, cover: Cover, cells: list[Cell], result: Result) -> None:
    # The recurrence p has z₁ + z₂ = -p₁/p₂ and z₁z₂ = p₀/p₂.
    chart = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    best, basis = in_doubles(cover.witness) @ chart, in_doubles(cover.basis) @ chart
    is_in_reach = abs(best[2]) > 1e-3
    width, height = np.maximum([2.5, 2], 1.3 * abs(best[:2] / best[2]) if is_in_reach else 0)
    walls = np.array([[1, 0, width], [-1, 0, width], [0, 1, height], [0, -1, height]])
    pieces = [(cell, _clipped(sign * cell.corners @ basis, walls)) for cell in cells for sign in (1, -1)]
    visible = [(cell, piece) for cell, piece in pieces if len(piece) > 2 and (piece[:, 2] > 0).all()]
    _draw_cells(ax, cells, [(cell, piece[:, :2] / piece[:, 2:]) for cell, piece in visible])
    total = np.linspace(-width, width, 200)
    ax.plot(total, total**2 / 4, "--", color=style.VERMILION, label="z₁ = z₂; above, a cosine")
    if is_in_reach:
        _mark(ax, best[:2] / best[2], result)
    for drawn in (*ax.collections, *ax.lines[1:]):
        drawn.set_label("")  # The other axes have named them.
    ax.set(xlim=(-width, width), ylim=(-height, height), xlabel="z₁ + z₂", ylabel="z₁ z₂", box_aspect=1)
    ax.set_title("The same cells, by their roots", fontsize="medium")


def _clipped(corners: Array, walls: Array) -> Array:
    """Return the part of a cone on the positive side of all the walls."""
    for wall in walls:
        sides, kept = corners @ wall, []
        for k in range(len(corners)):
            if sides[k - 1] * sides[k] < 0:
                kept.append(abs(sides[k]) * corners[k - 1] + abs(sides[k - 1]) * corners[k])
            if sides[k] >= 0:
                kept.append(corners[k])
        corners = np.reshape(kept, (-1, 3))
        corners = corners / np.maximum(abs(corners).max(axis=1, keepdims=True), 1e-300)
    return corners
