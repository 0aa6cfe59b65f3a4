"""The performance profile: for each tolerance, the share of a set that a solver gets within it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from hankel_exact.benchmarks.recipe import exported_name
from hankel_exact.benchmarks.scoring.scores import MOST_DIGITS, Score
from hankel_exact.benchmarks.scoring.table import by_set
from hankel_exact.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _label(name: str, width: int = 28) -> str:
    """Keep a name as text: Matplotlib would read $...$ as a formula."""
    text = exported_name(name)
    return (text if len(text) <= width else text[: width - 1] + "…").replace("$", r"\$")


def plot_profile(scores: Score | Iterable[Score], *, ax: Axes | None = None) -> Axes:
    """Draw scores of one set on the axes given, or on new ones, and return those.

    A curve stays below 1 by the share of answers that are missing, failed or not Hankel of the rank.
    """
    from matplotlib.ticker import PercentFormatter

    from hankel_exact.plots import style

    listed = list(scores) if isinstance(scores, Iterable) else [scores]
    if not listed or not all(isinstance(each, Score) and each.recipe == listed[0].recipe for each in listed):
        raise InputError("a profile needs one or more scores of the same set")
    ax, least = style.one_axes(ax), 10**-MOST_DIGITS
    found = [
        [max(mark.excess, least) for mark in each.outcomes if mark.excess is not None] for each in listed
    ]
    most = 2 * min(max(max(excesses, default=0) for excesses in found) + 1, 1e6)
    colours = cycle([style.BLUE, style.VERMILION, style.GREY, style.ORANGE, style.SKY])
    lines = []
    for each, excesses, colour, dashes in zip(
        listed, found, colours, cycle(["-", "--", "-.", ":"]), strict=False
    ):
        x = np.unique([least, *excesses, most])
        shares = np.searchsorted(np.sort(excesses), x, side="right") / len(each.outcomes)
        lines += ax.step(x, shares, where="post", color=colour, linestyle=dashes)
    lines.append(ax.axvline(listed[0].tolerance, color="black", linewidth=0.6))
    ax.set(xscale="log", xlim=(least, most), ylim=(-0.03, 1.03))
    ax.set(xlabel="τ, a bound on (error − optimum) / optimum", ylabel="share of instances within τ")
    ax.set_title(_label(str(listed[0].recipe), 100), fontsize="medium")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(alpha=0.25)
    labels = [*(_label(each.name) for each in listed), f"solved: τ = {listed[0].tolerance:g}"]
    ax.legend(
        lines,
        labels,
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize="small",
        title="solver",
    )
    return ax


def save_profile(scores: Iterable[Score], path: str | os.PathLike[str]) -> None:
    """Write the picture of `plot_profile` to a .png, .pdf or .svg file, with a panel for each set."""
    from matplotlib.figure import Figure

    from hankel_exact.plots.picture_files import save_figure

    groups = by_set(scores).values()
    figure = Figure(figsize=(8.0, 1.0 + 3.0 * len(groups)), layout="constrained")
    for ax, group in zip(figure.subplots(len(groups), squeeze=False).flat, groups, strict=True):
        plot_profile(group, ax=ax)
    save_figure(figure, path)
