"""Cadzow's iterates against the certified optimum in the Frobenius norm."""

import numpy as np
from matplotlib.axes import Axes

from hankel_exact.errors import InputError
from hankel_exact.plots import style
from hankel_exact.plots.modulus import Modulus
from hankel_exact.plots.whole_line import FAR, WholeLine, drawable
from hankel_exact.problems.reduction import Reduction
from hankel_exact.results.internal import problem_of
from hankel_exact.textbook import CadzowRun
from hankel_exact.textbook.floating import Array, fraction

_ENDS = {"converged": "Cadzow's limit", "zero": "limit: the zero matrix", "not-converged": "last iterate"}


def cadzow_path(run: CadzowRun, *, ax: Axes | None = None) -> Axes:
    """Draw the iterates' estimates of z over the least Frobenius error that each z allows."""
    _require_run(run)
    if run.rank > 1:
        raise InputError("the path of z is drawn at rank 1 only; cadzow_errors draws a run of any rank")
    ax, modulus = style.one_axes(ax), Modulus.of(Reduction(problem_of(run)))
    (_on_line if problem_of(run).field == "real" else _in_plane)(ax, run, modulus)
    ax.set_title("Cadzow's path and the optimum")
    style.legend_below(ax)
    return ax


def cadzow_errors(run: CadzowRun, *, ax: Axes | None = None) -> Axes:
    """Draw each iterate's Frobenius error. Early ones lie below the optimum, as they are not yet Hankel."""
    _require_run(run)
    ax, optimum = style.one_axes(ax), run.optimum()
    unit = style.Unit.near(fraction(run.trace[0].sigma))
    errors = np.array([unit.of(fraction(step.error)) for step in run.trace])
    # The iteration goes on long after the eye sees it move.
    moving = np.flatnonzero(np.abs(errors - errors[-1]) > 1e-3 * np.ptp(errors))
    errors = errors[: max(moving, default=0) + 6]
    ax.plot(errors, "o-", color=style.ORANGE, markersize=4, markevery=len(errors) // 40 + 1, label="iterates")
    ax.axhline(
        unit.of(optimum.error.upper), color=style.BLUE, linestyle="--", label=style.optimum_label(optimum)
    )
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.set(xlabel="iteration j (0 is the truncated SVD)", ylabel=unit.label("Frobenius error"))
    gap, goal = unit.of(fraction(run.gap())), "best found" if optimum.status == "incomplete" else "optimum"
    ax.set_title(f"The run ends {gap:.3g} above the {goal}" if gap else f"The run ends level with the {goal}")
    style.legend_below(ax)
    return ax


def _require_run(run: object) -> None:
    if not isinstance(run, CadzowRun):
        raise InputError("this picture needs a run of cadzow")


def _least_errors(modulus: Modulus, z: Array) -> Array:
    return np.sqrt(np.maximum(modulus.norm**2 - modulus(z) ** 2, 0))  # type: ignore[no-any-return]


def _draw_iterates(ax: Axes, x: Array, y: Array, run: CadzowRun) -> None:
    ax.plot(x, y, "o-", color=style.ORANGE, markersize=4, label="iterates", clip_on=False)
    ax.plot(x[0], y[0], "s", color="black", mfc="white", label="start: truncated SVD", clip_on=False)
    ax.plot(x[-1], y[-1], "X", color="black", markersize=8, label=_ENDS[run.status], clip_on=False)


def _on_line(ax: Axes, run: CadzowRun, modulus: Modulus) -> None:
    optimum, line = run.optimum(), WholeLine(modulus.degree)
    path = np.clip([float(step.z.real) for step in run.trace], -FAR, FAR)
    optima = drawable(solution.z for solution in optimum.solutions)
    positions = line.position(np.append(path, optima))
    z = line.zoom(ax, optima, positions, max(0.5 * np.ptp(positions), 1e-5), 1e-9 < np.ptp(positions) < 0.25)
    ax.plot(z, _least_errors(modulus, z), color=style.BLUE, label="error with the best c")
    _draw_iterates(ax, path, np.array([modulus.unit.of(fraction(step.error)) for step in run.trace]), run)
    style.mark_optima(ax, optima, np.full(len(optima), modulus.unit.of(optimum.error.upper)), optimum)
    ax.set_ylabel(modulus.unit.label("Frobenius error"))


def _in_plane(ax: Axes, run: CadzowRun, modulus: Modulus) -> None:
    optimum = run.optimum()
    points = np.array([complex(step.z) for step in run.trace] + [complex(s.z) for s in optimum.solutions])
    sizes, name = np.abs(points), "z"
    if sizes.max() > 10 and sizes.min() * sizes.max().clip(max=FAR) > 1:
        points = np.array([0 if np.isinf(z) else 1 / z for z in points], dtype=complex)
        modulus, name = modulus.reversed, "1/z"
    points[np.isinf(points)] = np.nan  # The path passes both 0 and ∞, and no chart holds both.
    parts = np.array([points.real, points.imag])
    low, high = np.nanmin(parts, axis=1), np.nanmax(parts, axis=1)
    radius = 0.7 * (high - low).max() if (high - low).max() > 1e-9 else 0.5
    x, y = np.meshgrid(
        *(np.linspace(-radius, radius, 61) * [1.8, 1][k] + (low + high)[k] / 2 for k in (0, 1))
    )
    errors = _least_errors(modulus, (x + 1j * y).ravel()).reshape(x.shape)
    if np.ptp(errors) > 1e-12 * modulus.norm:
        ax.contour(x, y, errors, 12, colors=style.BLUE, linewidths=0.6)
        ax.plot([], [], color=style.BLUE, linewidth=0.6, label="level lines of the error with the best c")
    path, optima = np.split(parts, [len(run.trace)], axis=1)
    _draw_iterates(ax, path[0], path[1], run)
    style.mark_optima(ax, optima[0], optima[1], optimum)
    ax.ticklabel_format(useOffset=False)
    ax.set(xlabel=f"Re {name}", ylabel=f"Im {name}")
