"""A series with its fit and its residuals."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hankel_exact.errors import InputError
from hankel_exact.plots import style
from hankel_exact.results.result import Result
from hankel_exact.textbook.floating import Array

_MOST_MARKERS = 400
_LONGEST_LABEL = 60


def series_fit(
    result: Result,
    *,
    axes: style.AxesPair | None = None,
    times: Sequence[Any] | Array | None = None,
    labels: tuple[str, str] | None = None,
) -> tuple[Axes, Axes]:
    """Draw a series and its first listed fit on one axes, and the residuals on the other.

    `times` holds one time for each sample, missing ones too. `labels` names the time and the values.
    """
    style.require(result, "frobenius")
    problem = result._problem
    if not problem.is_series:
        raise InputError("this picture needs a result of fit_exponential")
    x = _abscissae(times, problem.shape[0])
    if labels is not None and (isinstance(labels, str) or len(labels) != 2):
        raise InputError("labels must be a pair: a name for the time and one for the values")
    top, bottom = style.two_axes(axes, nrows=2, sharex=True, height_ratios=[2, 1])
    samples, unit = style.in_doubles(problem.entries.rearranged(np.ravel))
    if problem.entries.missing is not None:
        samples = np.where(problem.entries.missing.ravel(), samples * np.nan, samples)
    fit = _fitted(result, unit)
    # What is only the rounding of doubles would pass for a pattern.
    residuals = np.where(np.abs(samples - fit) <= 2.0**-51 * np.abs(samples), 0, samples - fit)
    is_complex = problem.field == "complex" or np.iscomplexobj(samples)
    parts: list[tuple[Any, ...]] = [(np.real, ", real part" * is_complex, "o", "-", style.SKY, style.BLUE)]
    parts += [(np.imag, ", imaginary part", "x", "--", style.ORANGE, style.VERMILION)] * is_complex
    for part, name, marker, dashes, light, dark in parts:
        dots: dict[str, Any] = {"color": light, "marker": marker, "markersize": 4, "linestyle": "none"}
        if len(x) > _MOST_MARKERS:
            dots |= {"markersize": 1.5, "rasterized": True}
        top.plot(x, part(samples), label=f"samples{name}", **dots)
        if not np.isnan(fit).all():
            top.plot(x, part(fit), dashes, color=dark, label=f"fit{name}", zorder=3)
        bottom.plot(x, part(residuals), **dots)
    bottom.axhline(0, color="black", linewidth=0.8)
    across, up = map(_as_text, labels or ("sample" if times is None else "time", "value"))
    top.set_ylabel(unit.label(up), parse_math=False, usetex=False)
    bottom.set_xlabel(across, parse_math=False, usetex=False)
    bottom.set_ylabel(unit.label("residual").replace("  ", "\n"))
    top.set_title(_title(result))
    style.legend_below(bottom, top)
    return top, bottom


def _abscissae(times: Sequence[Any] | Array | None, count: int) -> Array:
    if times is None:
        return np.arange(count)
    if len(times) != count:
        raise InputError(f"there are {len(times)} times for {count} samples")
    try:
        return np.array([float(time) if isinstance(time, Fraction) else time for time in times])
    except OverflowError:
        raise InputError("the times are too large to draw") from None


def _fitted(result: Result, unit: style.Unit) -> Array:
    if not result.solutions and result.status != "zero":
        return np.full(result.shape[0], np.nan)
    values = result._antidiagonals(0, 64)
    if unit.exponent:
        size = values[0].context.mpf(10) ** unit.exponent
        values = [value / size for value in values]
    fit = np.array(values, dtype=complex)
    # Where samples are missing, a fit may leave the range of doubles.
    return np.where(np.abs(fit) < 1e300, fit, np.nan)


def _title(result: Result) -> str:
    if result.status == "unattained":
        return "No fit attains the least error"
    if not result.solutions:
        return "No exponential beats zero" if result.status == "zero" else "No fit was found within the limit"
    count = len(result.solutions)
    which = f"one of {count} certified optima" if count > 1 else style.optimum_label(result)
    z = "∞" if result.solutions[0].z.is_infinite else f"{result.z:.7g}".replace("j", "i")
    return f"Fit with z = {z}: {which}"


def _as_text(label: object) -> str:
    """Escape control characters, which would break an SVG file, and cut what would not fit."""
    text = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in str(label))
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
