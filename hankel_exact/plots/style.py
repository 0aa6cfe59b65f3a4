"""What all pictures share: colours, axes, marks and units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.numbers.decimals import decimal_exponent
from hankel_exact.problems.noise import Norm
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.textbook.floating import Array

# From the palette of Okabe and Ito. Marks or dashes differ wherever colours do.
BLUE, SKY, ORANGE, VERMILION, GREY = "#0072B2", "#56B4E9", "#E69F00", "#D55E00", "#666666"
WIDTH = 7.0
"""Of a figure, in inches."""
_LONGEST_LABEL = 60

AxesPair = Sequence[Axes] | Array


def one_axes(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=(WIDTH, 3.6), layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        raise InputError("ax must be one Matplotlib axes")
    return ax


def two_axes(axes: AxesPair | None, **layout: Any) -> tuple[Axes, Axes]:
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.figure(figsize=(WIDTH, 4.0), layout="constrained").subplots(**layout)
    if np.shape(axes) != (2,) or not all(isinstance(ax, Axes) for ax in axes):  # type: ignore[arg-type]
        raise InputError("axes must be a pair of Matplotlib axes")
    return axes[0], axes[1]


def require(result: object, norm: Norm) -> None:
    if not isinstance(result, Result):
        raise InputError("this picture needs a result of approximate or fit_exponential")
    if result.norm != norm:
        raise InputError(f"this picture needs a result for norm {norm}, not {result.norm}")


def require_one_mode(result: Result, norm: Norm) -> None:
    """For a picture over z, which would show another problem than a result of another model has solved."""
    require(result, norm)
    if not problem_of(result).is_plain:
        raise InputError("this picture needs rank 1, with no offset, any z and even times; use series_fit")


def optimum_label(result: Result) -> str:
    if result.status == "incomplete":
        return "best found, not proved"
    if result.status == "zero":
        return "ties with the zero matrix"
    if result.solution_set == "unresolved" and len(result.solutions) > 1:
        return "candidate; at least one is optimal"
    return "one of infinitely many optima" if result.solution_set == "continuum" else "certified optimum"


def mark_optima(ax: Axes, x: Any, y: Any, result: Result) -> None:
    if len(x):
        star: dict[str, Any] = {"color": VERMILION, "markersize": 14, "markeredgecolor": "white"}
        ax.plot(x, y, "*", label=optimum_label(result), clip_on=False, zorder=5, **star)


def legend_below(ax: Axes, source: Axes | None = None) -> None:
    """Put the legend, of `source` if given, under the axis label, where it hides nothing."""
    handles, labels = (source or ax).get_legend_handles_labels()
    if handles:
        below = ax.transAxes + ScaledTranslation(0, -0.45, ax.figure.dpi_scale_trans)
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
        columns = len(handles) if len(handles) <= 3 else 2 + (len(handles) > 4)
        ax.legend(handles, labels, ncols=columns, frameon=False, fontsize="small", **place)


@dataclass(frozen=True)
class Unit:
    """A power of ten that brings values within the range of doubles; 1 for ordinary data."""

    exponent: int

    @classmethod
    def near(cls, size: Fraction) -> Unit:
        exponent = decimal_exponent(size) if size else 0
        return cls(exponent if abs(exponent) > 12 else 0)

    @property
    def size(self) -> Fraction:
        return Fraction(10) ** self.exponent

    def of(self, value: Fraction) -> float:
        return float(value / self.size)

    def label(self, quantity: str, power: int = 1) -> str:
        """Name an axis whose quantity scales as this power of the data."""
        return f"{quantity}  (in units of 1e{power * self.exponent:+d})" if self.exponent else quantity


def in_doubles(entries: ExactArray) -> tuple[Array, Unit]:
    values, scale = entries.scaled_doubles()
    unit = Unit.near(scale)
    return values * unit.of(scale), unit


def as_text(label: object) -> str:
    """Escape control characters, which would break an SVG file, and cut what would not fit."""
    text = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in str(label))
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
