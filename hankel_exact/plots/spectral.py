"""The spectral norm: the least error at each z, the function f, and the bisection."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import SymmetricalLogLocator

from hankel_exact.errors import InputError
from hankel_exact.plots import style
from hankel_exact.plots.whole_line import WholeLine, drawable
from hankel_exact.results.result import Result
from hankel_exact.textbook import TextbookResult
from hankel_exact.textbook.floating import Array, fraction, unit_vector

_RESOLUTION = 1e-7
"""The share of σ₀ by which a λ must differ from a pole of f for doubles to draw it."""


@dataclass(frozen=True, eq=False)
class _Sampled:
    """A matrix's singular values, and the squared parts of z_M and z_N along its singular vectors."""

    z: Array
    sigma: Array
    """Padded with zeros to the longer side."""
    parts: list[Array]
    unit: style.Unit

    @classmethod
    def on(cls, ax: Axes, result: Result) -> _Sampled:
        line = WholeLine(result._problem.last_power)
        line.install(ax)
        z = line.grid(drawable(solution.z for solution in result.solutions))
        A, unit = style.in_doubles(result._problem.in_hankel_order(result._problem.entries))
        U, sigma, Vt = np.linalg.svd(A.real)
        parts = [(np.array([unit_vector(x, len(basis)) for x in z]) @ basis) ** 2 for basis in (U, Vt.T)]
        return cls(z, np.pad(sigma, (0, max(A.shape) - len(sigma))), parts, unit)

    def f(self, level: Any) -> list[Array]:
        """Return f(z, level²) for AAᵀ and for AᵀA; `level` is one number, or one for each z."""
        gaps = self.sigma**2 - np.reshape(level, (-1, 1)) ** 2
        return [(part / gaps[:, : part.shape[1]]).sum(1) for part in self.parts]

    def least_errors(self) -> Array:
        """At each z, the least λ at which both f are 0 or more."""
        low, high = (np.full(len(self.z), end) for end in self.sigma[[1, 0]])
        while (high - low).max() > self.sigma[0] * 1e-12:
            middle = (low + high) / 2
            is_reached = np.minimum(*self.f(middle)) >= 0
            low, high = np.where(is_reached, low, middle), np.where(is_reached, middle, high)
        return high


def spectral_error(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the least spectral error that each real z allows, between the two largest singular values."""
    style.require(result, "spectral")
    ax = style.one_axes(ax)
    sampled = _Sampled.on(ax, result)
    first, second = sampled.sigma[:2]
    ax.plot(sampled.z, sampled.least_errors(), color=style.BLUE, label="error with the best c")
    ax.axhline(first, color=style.GREY, linestyle=":", label="σ₀: the zero matrix")
    ax.axhline(second, color=style.GREY, linestyle="--", label="σ₁: the truncated SVD")
    optima = drawable(solution.z for solution in result.solutions)
    style.mark_optima(ax, optima, np.full(len(optima), sampled.unit.of(result.error.upper)), result)
    if first - second <= _RESOLUTION * first:
        ax.set_ylim(0, 1.15 * first or 1)
    ax.set_ylabel(sampled.unit.label("spectral error"))
    is_zero = result.status == "zero"
    ax.set_title(
        "σ₀ = σ₁: nothing beats the zero matrix" if is_zero else "The least spectral error at each z"
    )
    style.legend_below(ax)
    return ax


def can_draw_f(result: Result) -> bool:
    """Say whether doubles can tell λ from σ₀, a pole of f."""
    A, unit = style.in_doubles(result._problem.entries)
    return bool(unit.of(result.error.upper) < np.linalg.norm(A, 2) * (1 - 100 * _RESOLUTION))


def spectral_f(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw f(·, λ²) for several λ: it rises with λ, and first touches zero at the optimum (Theorem 4.5).

    A matrix that is not symmetric has one f for AAᵀ and one for AᵀA; the lesser is drawn.
    """
    style.require(result, "spectral")
    if not can_draw_f(result):
        raise InputError(
            "f lives between σ₁ and σ₀, and the optimum is at σ₀ or too near; use spectral_error"
        )
    ax = style.one_axes(ax)
    sampled = _Sampled.on(ax, result)
    (first, second), best = sampled.sigma[:2], sampled.unit.of(result.error.upper)
    below, above = best - second, first - best
    is_at_floor = below <= _RESOLUTION * first
    if is_at_floor:
        levels = {best + above * share: "within reach" for share in (0.005, 0.08, 0.5)}
    else:
        name = "touches zero" if result.status == "optimal" else "best found"
        levels = {best - 0.7 * below: "out of reach", best: name, best + above / 3: "within reach"}
    looks = [(style.ORANGE, "--"), (style.BLUE, "-"), (style.SKY, "-.")]
    digits = next(d for d in range(4, 18) if len({f"{level:.{d}g}" for level in levels}) == len(levels))
    for (level, verdict), (colour, dashes) in zip(levels.items(), looks, strict=True):
        values = np.minimum(*sampled.f(level))
        ax.plot(sampled.z, values, dashes, color=colour, label=f"λ = {level:.{digits}g}: {verdict}")
    ax.axhline(0, color="black", linewidth=0.8)
    optima = drawable(solution.z for solution in result.solutions)
    style.mark_optima(ax, optima, np.zeros(len(optima)), result)
    # f falls far toward its pole at σ₁, but never rises above 1/(σ₀² - λ²).
    linear = 10 ** np.floor(np.log10(1 / (first**2 - best**2)))
    ax.set_yscale("asinh", linear_width=linear)
    ax.yaxis.set_major_locator(SymmetricalLogLocator(base=10, linthresh=linear))
    ax.minorticks_off()
    ax.set_ylim(min(ax.dataLim.y0 * 2, -linear), max(ax.dataLim.y1 * 2, linear))
    entries = result._problem.in_hankel_order(result._problem.entries).real
    name = "f(z, λ²)" if np.array_equal(entries, entries.T) else "the lesser f(z, λ²)"
    ax.set_ylabel(sampled.unit.label(name, -2))
    ax.set_title(
        "As λ falls to σ₁, f stays above zero only near the optimum"
        if is_at_floor
        else "f rises with λ, and first touches zero at the optimum"
    )
    style.legend_below(ax)
    return ax


def bisection(run: TextbookResult, *, ax: Axes | None = None, steps: int = 20) -> Axes:
    """Draw the first intervals of Algorithm 4.8, from `textbook.approximate(..., norm="spectral")`."""
    if not isinstance(run, TextbookResult):
        raise InputError('the bisection is that of textbook.approximate(matrix, norm="spectral")')
    if not run.trace:
        raise InputError(f"no bisection ran: {run.theorem} gave the answer")
    if not isinstance(steps, int) or steps < 1:
        raise InputError("steps must be a whole number, 1 or more")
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
