"""Three sliders for a small real matrix. Their pictures are drawn in doubles, and prove nothing."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hankel_exact.api import approximate
from hankel_exact.errors import InputError
from hankel_exact.plots import style
from hankel_exact.plots.secular import Secular
from hankel_exact.plots.spectral import can_draw_f, distinct_labels
from hankel_exact.plots.whole_line import WholeLine, drawable, point_label
from hankel_exact.problems.noise import Norm
from hankel_exact.problems.problem import matrix_problem
from hankel_exact.results.result import Result
from hankel_exact.teaching.lessons.slider import Slider
from hankel_exact.textbook import cadzow
from hankel_exact.textbook.floating import Array, hankel_matrix

_MOST_SIDE, _MOST_LABELLED_SIDE, _MOST_STEPS = 50, 6, 20


def move_z(matrix: object) -> Slider:
    """Move z along the whole line, and watch the residual with the best c and its Frobenius norm."""
    result, A = _solved(matrix, "frobenius")
    line, optima = WholeLine(sum(A.shape) - 2), drawable(solution.z for solution in result.solutions)
    stops = _with_stops(line.point(np.linspace(-2, 2, 81)), optima)

    def residual(z: float) -> Array:
        H = hankel_matrix(z, 1.0, result.shape)
        return A - np.vdot(H, A) * H  # type: ignore[no-any-return]

    figure, (ax, cells) = _figure(2)
    line.install(ax)
    z = line.grid(optima)
    ax.plot(z, [np.linalg.norm(residual(x)) for x in z], color=style.BLUE)
    style.mark_optima(ax, optima, np.full(len(optima), float(result.error)), result)
    [dot] = ax.plot([], [], "o", color="black", clip_on=False, zorder=6, label="your z")
    ax.set_ylabel("Frobenius error")
    style.legend_below(ax)
    show = _matrix_view(cells, A.shape, abs(A).max())

    def draw(index: int) -> Figure:
        z = stops[index]
        error = np.linalg.norm(residual(z))
        dot.set_data([z], [error])
        ax.set_title(f"z = {point_label(z)}: error {error:.5g}" + ", the least" * bool(z in optima))
        show(residual(z), "the residual A − H")
        return figure

    return Slider("z", list(map(point_label, stops)), int(abs(stops - 0.5).argmin()), draw)


def move_lambda(matrix: object) -> Slider:
    """Move λ from σ₁ to σ₀, and watch f(z, λ²) rise until it touches zero at the least spectral error."""
    result, A = _solved(matrix, "spectral")
    secular, best = Secular.of(result), float(result.error)
    first, second = secular.sigma[:2]
    if not can_draw_f(result) or best - second <= 1e-7 * first:
        raise InputError("f never just touches zero for this matrix, as its least error is σ₁ or σ₀")
    # The optimum may lie very near σ₁, so each side of it has half of the slider.
    fractions = np.linspace(0, 1, 22)[1:-1]
    ratio = max((first - best) / (best - second), 2)
    above = best + (first - best) * (ratio**fractions - 1) / (ratio - 1)
    stops = np.concatenate([second + (best - second) * fractions, [best], above])
    labels = distinct_labels(list(stops))
    line = WholeLine(sum(A.shape) - 2)
    z = line.grid(drawable(solution.z for solution in result.solutions))
    figure, (ax,) = _figure(1)
    line.install(ax)
    [curve] = ax.plot(z, 0 * z, color=style.BLUE)
    [reached] = ax.plot([], [], color=style.ORANGE, linewidth=5, label="the z that reach λ")
    ax.axhline(0, color="black", linewidth=0.8)
    height = max(abs(secular.lesser_f(z, stop).max()) for stop in stops[[10, 30]])
    ax.set(ylim=(-1.5 * height, 1.5 * height), ylabel="f(z, λ²)" if secular.is_symmetric else "the lesser f")
    style.legend_below(ax)

    def draw(index: int) -> Figure:
        threshold, values = stops[index], secular.lesser_f(z, stops[index])
        curve.set_ydata(values)
        reached.set_data(z, np.where(values >= -1e-9 * height, 0, np.nan))
        verdict = (
            "out of reach" if threshold < best else "within reach" if threshold > best else "f touches zero"
        )
        top = 0 if threshold == best else values.max()
        ax.set_title(f"λ = {labels[index]}: max f = {top:.3g}, {verdict}".replace("-", "−"))
        return figure

    return Slider("λ", labels, 14, draw)


def step_cadzow(matrix: object) -> Slider:
    """Step through the first iterations of Cadzow's algorithm, one projection at a time."""
    result, A = _solved(matrix, "frobenius")
    count = min(cadzow(matrix, doubles=True, digits=6).iterations, _MOST_STEPS)
    antidiagonal = np.add.outer(*map(np.arange, A.shape))
    lengths, iterates = np.bincount(antidiagonal.ravel()), [A]
    for _ in range(count + 1):
        U, sigma, Vt = np.linalg.svd(iterates[-1])
        iterates.append(sigma[0] * np.outer(U[:, 0], Vt[0]))
        iterates.append((np.bincount(antidiagonal.ravel(), iterates[-1].ravel()) / lengths)[antidiagonal])
    labels = [f"{j}: {kind}" for j in range(count + 1) for kind in ("rank 1", "Hankel")]
    steps, errors = np.arange(len(labels)) / 2, [np.linalg.norm(A - X) for X in iterates[1:]]
    figure, (ax, cells) = _figure(2)
    ax.plot(steps, errors, color=style.GREY, linewidth=0.5)
    ax.plot(steps[::2], errors[::2], "o", color=style.ORANGE, markersize=4, label="rank 1")
    ax.plot(steps[1::2], errors[1::2], "s", color=style.SKY, markersize=4, label="Hankel")
    ax.axhline(float(result.error), color=style.BLUE, linestyle="--", label=style.optimum_label(result))
    [dot] = ax.plot([], [], "o", color="black", markersize=10, fillstyle="none")
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.set(xlabel="iteration", ylabel="Frobenius error")
    style.legend_below(ax)
    show = _matrix_view(cells, A.shape, abs(A).max())

    def draw(index: int) -> Figure:
        dot.set_data([steps[index]], [errors[index]])
        ax.set_title(f"iteration {index // 2}: error {errors[index]:.5g}")
        show(iterates[index + 1], "averaged to Hankel" if index % 2 else "truncated to rank 1")
        return figure

    return Slider("step", labels, 0, draw)


def _solved(matrix: object, norm: Norm) -> tuple[Result, Array]:
    problem = matrix_problem(matrix)
    A, unit = style.in_doubles(problem.entries)
    if problem.field != "real" or max(A.shape) > _MOST_SIDE or unit.exponent:
        raise InputError(
            f"a slider takes a real matrix of {_MOST_SIDE} rows and columns at most, "
            "whose largest entry is between 1e-12 and 1e12"
        )
    return approximate(matrix, norm=norm, digits=16), A


def _figure(count: int) -> tuple[Figure, Array]:
    figure = Figure(figsize=(style.WIDTH, 3.3), layout="constrained")
    return figure, figure.subplots(ncols=count, width_ratios=[7, 4][:count], squeeze=False)[0]


def _with_stops(even: Array, special: Array) -> Array:
    is_apart = ~np.isclose(even[:, None], special, rtol=1e-3).any(axis=1)
    return np.sort(np.append(even[is_apart], special))


def _matrix_view(ax: Axes, shape: tuple[int, ...], size: float) -> Callable[[Array, str], None]:
    size = size or 1
    image = ax.imshow(np.zeros(shape), cmap="RdBu_r", vmin=-2 * size, vmax=2 * size)
    ax.set(xticks=[], yticks=[])
    places = np.ndindex(shape) if max(shape) <= _MOST_LABELLED_SIDE else ()
    texts = {
        (j, k): ax.text(k, j, "", ha="center", va="center", size=min(10, 40 / max(shape))) for j, k in places
    }

    def show(values: Array, title: str) -> None:
        image.set_data(values)
        for place, text in texts.items():
            value = values[place] if abs(values[place]) > 1e-9 * size else 0
            text.set_text(f"{value:.3g}".replace("-", "−"))
        ax.set_title(title)

    return show
