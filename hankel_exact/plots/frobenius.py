"""|F|, whose highest points are the optima in the Frobenius norm."""

import numpy as np
from matplotlib.axes import Axes

from hankel_exact.errors import InputError
from hankel_exact.plots import style
from hankel_exact.plots.discs import draw_discs, ring_edges
from hankel_exact.plots.modulus import Modulus
from hankel_exact.plots.whole_line import FAR, WholeLine, drawable
from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.solvers.rank_one.exact.stationary import stationary_points
from hankel_exact.solvers.rank_one.quotient import Quotient

_RINGS, _SECTORS = 90, 360
_NO_OPTIMUM = {
    "zero": "F vanishes: nothing beats the zero matrix",
    "unattained": "The top of |F| is not attained",
}


def frobenius_line(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw |F| over the whole real line, with its stationary points and the optima, for real z."""
    style.require_one_mode(result, "frobenius")
    if result.field != "real":
        raise InputError("this result has complex z; draw it with frobenius_discs")
    ax, reduction = style.one_axes(ax), Reduction(problem_of(result))
    modulus = Modulus.of(reduction)
    line, optima = WholeLine(modulus.degree), drawable(solution.z for solution in result.solutions)
    points = stationary_points(Quotient.of(reduction)) or []
    stationary = np.clip([float(point.place.ball(64).real) for point in points], -FAR, FAR)
    line.install(ax)
    z = line.grid(optima)
    ax.plot(z, modulus(z), color=style.BLUE, label="|F(z)|")
    if len(stationary):
        ax.plot(
            stationary,
            modulus(stationary),
            "o",
            color="black",
            mfc="white",
            label="stationary points, Q(z) = 0",
        )
    style.mark_optima(ax, optima, modulus(optima), result)
    ax.set_ylim(0, 1.1 * np.nanmax(modulus(z)) or 1)
    ax.set_ylabel(modulus.unit.label("|F(z)|"))
    ax.set_title(_NO_OPTIMUM.get(result.status, "The best z in the Frobenius norm is where |F| is highest"))
    style.legend_below(ax)
    return ax


def frobenius_discs(result: Result, *, axes: style.AxesPair | None = None) -> tuple[Axes, Axes]:
    """Draw |F| over the discs |z| ≤ 1 and |1/z| ≤ 1, which cover the plane and ∞ (Theorem 3.4)."""
    style.require_one_mode(result, "frobenius")
    if result.field != "complex":
        raise InputError('this result has real z; draw it with frobenius_line, or solve with field="complex"')
    pair, modulus = style.two_axes(axes, ncols=2), Modulus.of(Reduction(problem_of(result)))
    edges = ring_edges(modulus.degree, _RINGS)
    values = [chart.on_rings((edges[:-1] + edges[1:]) / 2, _SECTORS) for chart in (modulus, modulus.reversed)]
    label, top = modulus.unit.label("|F(z)|"), np.nanmax(values) or 1
    draw_discs(pair, result, edges, values, label, cmap="cividis", vmin=0, vmax=top)
    return pair
