"""The spectral norm: the least error at each z, the function f, and the bisection."""

import numpy as np
from matplotlib.axes import Axes

from hankel_exact.errors import InputError
from hankel_exact.plots import style
from hankel_exact.plots.discs import draw_discs, ring_edges
from hankel_exact.plots.secular import Secular
from hankel_exact.plots.whole_line import FAR, WholeLine, drawable
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.textbook import TextbookResult
from hankel_exact.textbook.floating import Array, fraction

_RESOLUTION = 1e-7
"""The fraction of σ₀ by which a λ must differ from a pole of f for doubles to draw it."""
_LOOKS = [(style.ORANGE, "--"), (style.BLUE, "-"), (style.SKY, "-.")]


def spectral_error(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the least spectral error that each real z allows, between the two largest singular values."""
    style.require(result, "spectral")
    if result.field != "real":
        raise InputError("this result has complex z; draw it with spectral_discs")
    ax, secular, line = style.one_axes(ax), Secular.of(result), WholeLine(problem_of(result).last_power)
    optima = drawable(solution.z for solution in result.solutions)
    (first, second), z = secular.sigma[:2], line.grid(optima)
    line.install(ax)
    ax.plot(z, secular.least_errors(z), color=style.BLUE, label="error with the best c")
    ax.axhline(first, color=style.GREY, linestyle=":", label="σ₀: the zero matrix")
    ax.axhline(second, color=style.GREY, linestyle="--", label="σ₁: the truncated SVD")
    style.mark_optima(ax, optima, np.full(len(optima), secular.unit.of(result.error.upper)), result)
    if first - second <= _RESOLUTION * first:
        ax.set_ylim(0, 1.15 * first or 1)
    ax.set_ylabel(secular.unit.label("spectral error"))
    is_zero = result.status == "zero"
    ax.set_title(
        "σ₀ = σ₁: nothing beats the zero matrix" if is_zero else "The least spectral error at each z"
    )
    style.legend_below(ax)
    return ax


def spectral_discs(result: Result, *, axes: style.AxesPair | None = None) -> tuple[Axes, Axes]:
    """Draw the least spectral error that each complex z allows, over the discs |z| ≤ 1 and |1/z| ≤ 1."""
    style.require(result, "spectral")
    if result.field != "complex":
        raise InputError('this result has real z; draw it with spectral_error, or solve with field="complex"')
    pair, secular = style.two_axes(axes, ncols=2), Secular.of(result)
    rings = 60 if max(result.shape) <= 100 else 25
    edges = ring_edges(problem_of(result).last_power, rings)
    z = np.outer((edges[:-1] + edges[1:]) / 2, np.exp(2j * np.pi * np.arange(3 * rings) / (3 * rings)))
    values = [secular.least_errors(chart.ravel(), _RESOLUTION).reshape(z.shape) for chart in (z, 1 / z)]
    low, high, label = np.min(values), np.max(values), secular.unit.label("spectral error")
    least = low if high - low > 10 * _RESOLUTION * high else 0
    draw_discs(pair, result, edges, values, label, cmap="cividis_r", vmin=least, vmax=high or 1)
    return pair


def distinct_labels(values: list[float]) -> list[str]:
    choices = ([f"{value:.{digits}g}" for value in values] for digits in range(4, 18))
    return next(labels for labels in choices if len(set(labels)) == len(values))


def can_draw_f(result: Result) -> bool:
    """Say whether doubles can tell λ from σ₀, a pole of f."""
    A, unit = style.in_doubles(problem_of(result).entries)
    return bool(unit.of(result.error.upper) < np.linalg.norm(A, 2) * (1 - 100 * _RESOLUTION))


def spectral_f(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw f(·, λ²) for several λ: it rises with λ, and first touches zero at the optimum (Theorem 4.5).

    A matrix that is not symmetric has one f for AA* and one for A*A; the lesser is drawn. For complex z the
    picture shows where the two are 0 or more, about the first optimum.
    """
    style.require(result, "spectral")
    if not can_draw_f(result):
        other = "spectral_error" if result.field == "real" else "spectral_discs"
        raise InputError(f"f lives between σ₁ and σ₀, and the optimum is at σ₀ or too near; use {other}")
    ax, secular = style.one_axes(ax), Secular.of(result)
    (first, second), best = secular.sigma[:2], secular.unit.of(result.error.upper)
    is_at_sigma_1 = best - second <= _RESOLUTION * first
    if is_at_sigma_1:
        verdicts = {best + (first - best) * part: "within reach" for part in (0.005, 0.03, 0.1)}
    else:
        name = "touches zero" if result.status == "optimal" else "best found"
        step = min(best - second, first - best) / (2 if result.field == "real" else 8)
        verdicts = {best - step: "out of reach", best: name, best + step: "within reach"}
    labels = zip(verdicts.items(), distinct_labels(list(verdicts)), strict=True)
    thresholds = {threshold: f"λ = {label}: {verdict}" for (threshold, verdict), label in labels}
    (_f_on_line if result.field == "real" else _f_in_plane)(ax, result, secular, thresholds)
    if is_at_sigma_1:
        ax.set_title("As λ falls to σ₁, f stays above zero only near the optimum")
    style.legend_below(ax)
    return ax


def _f_on_line(ax: Axes, result: Result, secular: Secular, thresholds: dict[float, str]) -> None:
    line, optima = WholeLine(problem_of(result).last_power), drawable(s.z for s in result.solutions)
    z = line.grid(optima)
    curves = [secular.lesser_f(z, threshold) for threshold in thresholds]
    # f plunges toward its pole at σ₁, which would flatten the maxima, so only they are kept in view.
    maxima = [curve.max() for curve in curves]
    height = max(map(abs, maxima))
    seen = line.position(z[curves[-1] > -2 * height])
    z = line.zoom(ax, optima, seen, 0.15 * np.ptp(seen) + 1e-7, np.ptp(seen) < 1)
    for (threshold, label), (colour, dashes) in zip(thresholds.items(), _LOOKS, strict=True):
        ax.plot(z, secular.lesser_f(z, threshold), dashes, color=colour, label=label)
    ax.axhline(0, color="black", linewidth=0.8)
    for count, point in enumerate(optima):
        ax.axvline(
            point, color=style.VERMILION, linestyle=":", label=style.optimum_label(result) * (not count)
        )
    ax.set_ylim(-2 * height, 1.25 * height)
    ax.set_ylabel(secular.unit.label("f(z, λ²)" if secular.is_symmetric else "the lesser f(z, λ²)", -2))
    ax.set_title("f rises with λ, and first touches zero at the optimum")


def _f_in_plane(ax: Axes, result: Result, secular: Secular, thresholds: dict[float, str]) -> None:
    centre = complex(result.solutions[0].z) if result.solutions else 0j
    is_outer = abs(centre) > 2
    centre, name = (0j if np.isinf(centre) else 1 / centre, "1/z") if is_outer else (centre, "z")

    def points(w: Array) -> Array:
        return 1 / np.where(w == 0, 1 / FAR, w).ravel() if is_outer else w.ravel()

    # The window is a little larger than what the highest λ reaches about the optimum.
    circle = np.exp(2j * np.pi * np.arange(90) / 90)
    radii = np.geomspace(1e-6, 1.5, 60)
    is_seen = [secular.lesser_f(points(centre + r * circle), max(thresholds)).max() >= 0 for r in radii]
    radius = 1.3 * radii[[*is_seen[:-1], False].index(False)]
    side = np.linspace(-radius, radius, 101 if max(result.shape) <= 100 else 41)
    w = centre + np.add.outer(1j * side, 1.8 * side)
    parts = secular.parts(points(w))
    for (threshold, label), (colour, dashes) in zip(thresholds.items(), _LOOKS, strict=True):
        both = [values.reshape(w.shape) for values in secular.f(parts, threshold)]
        for values in both:
            if values.min() < 0 < values.max():
                ax.contour(w.real, w.imag, values, [0], colors=colour, linestyles=dashes)
        if (lesser := np.minimum(*both)).max() > 0:
            ax.contourf(w.real, w.imag, lesser, [0, lesser.max()], colors=colour, alpha=0.2)
        ax.plot([], [], dashes, color=colour, label=label)
    if result.solutions:
        style.mark_optima(ax, [centre.real], [centre.imag], result)
    ax.ticklabel_format(useOffset=False)
    ax.set(xlim=w.real[0, [0, -1]], ylim=w.imag[[0, -1], 0], xlabel=f"Re {name}", ylabel=f"Im {name}")
    ax.set_title("Where each f is 0; shaded, where λ is within reach")


def bisection(run: TextbookResult, *, ax: Axes | None = None, steps: int = 20) -> Axes:
    """Draw the first intervals of Algorithm 4.8, from `textbook.approximate(..., norm="spectral")`."""
    if not isinstance(run, TextbookResult):
        raise InputError('the bisection is that of textbook.approximate(matrix, norm="spectral")')
    if not run.trace:
        raise InputError(f"no bisection ran: {run.theorem} gave the answer")
    if not isinstance(steps, int) or steps < 1:
        raise InputError("steps must be an integer, 1 or more")
    ax, error = style.one_axes(ax), fraction(run.error)
    unit = style.Unit.near(error)
    # Later steps differ only in digits that the run has rounded away.
    shown = [step for step in run.trace[: min(steps, 200)] if step.a < step.x < step.b] or [run.trace[0]]
    a, b, x = (np.array([unit.of(fraction(getattr(s, name)) - error) for s in shown]) for name in "abx")
    number, is_reached = np.arange(1, len(shown) + 1), np.array([step.W >= 0 for step in shown])
    ax.vlines(number, a, b, color=style.SKY, linewidth=4, label="interval [a, b]")
    ax.plot(number[is_reached], x[is_reached], "v", color=style.BLUE, label="middle x; max f ≥ 0, so b = x")
    ax.plot(
        number[~is_reached], x[~is_reached], "^", color=style.VERMILION, label="middle x; max f < 0, so a = x"
    )
    ax.axhline(0, color="black", linewidth=0.8, label=f"optimum {unit.of(error):.7g}")
    ax.set_yscale("symlog", linthresh=10 ** np.floor(np.log10((b - a)[-1] or 1)))
    ax.locator_params(axis="x", integer=True)
    ax.locator_params(axis="y", numticks=9)
    ax.set(xlabel="step", ylabel=unit.label("λ − optimum"), title="The bisection of Algorithm 4.8")
    style.legend_below(ax)
    return ax
