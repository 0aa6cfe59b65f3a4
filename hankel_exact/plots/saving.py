"""The picture that suits a result, written to a file."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from hankel_exact.errors import InputError
from hankel_exact.plots import cadzow, frobenius, profile, recurrences, series, spectral, style
from hankel_exact.plots.picture_files import Path, picture_format, save_figure
from hankel_exact.results.internal import problem_of
from hankel_exact.results.intervals import Intervals
from hankel_exact.results.result import Result
from hankel_exact.textbook import CadzowRun


def save_result(
    result: Result,
    path: Path,
    *,
    times: Sequence[Any] | None = None,
    labels: tuple[str, str] | None = None,
    log: series.Log = "auto",
) -> None:
    """Draw a result to a .png, .pdf or .svg file. The options are those of `series_fit`."""
    picture_format(path)  # A bad name is refused before any drawing.
    style.require(result, getattr(result, "norm", "frobenius"))
    figure = Figure(figsize=(style.WIDTH, 4.0), layout="constrained")
    if problem_of(result).is_series or result.rank > 1:
        figure.set_figheight(4.8)
        axes = figure.subplots(nrows=2, sharex=True, height_ratios=[2, 1])
        series.series_fit(result, axes=axes, times=times, labels=labels, log=log)
    elif result.norm == "spectral":
        _draw_spectral(figure, result)
    elif result.field == "complex":
        frobenius.frobenius_discs(result, axes=figure.subplots(ncols=2))
    else:
        frobenius.frobenius_line(result, ax=figure.add_subplot())
    save_figure(figure, path)


def save_profiles(intervals: Intervals, path: Path) -> None:
    """Draw the profile of each rate to a .png, .pdf or .svg file."""
    picture_format(path)
    figure = Figure(figsize=(style.WIDTH, 3.2 * len(intervals.modes)), layout="constrained")
    for mode, ax in enumerate(figure.subplots(len(intervals.modes), squeeze=False)[:, 0]):
        profile.rate_profile(intervals, mode, ax=ax)
    save_figure(figure, path)


def _draw_spectral(figure: Figure, result: Result) -> None:
    rows = 1 + spectral.can_draw_f(result)
    figure.set_figheight(0.8 + 3.2 * rows)
    panels = figure.subfigures(rows, squeeze=False)[:, 0]
    if result.field == "real":
        spectral.spectral_error(result, ax=panels[0].add_subplot())
    else:
        spectral.spectral_discs(result, axes=panels[0].subplots(ncols=2))
    for panel in panels[1:]:
        spectral.spectral_f(result, ax=panel.add_subplot())


def save_explanation(worked: Any, path: Path) -> None:
    """Draw the picture of a worked solution: the covered plane at real rank 2, else that of its result."""
    picture_format(path)
    if not isinstance(getattr(worked, "result", None), Result):
        raise InputError("this picture needs a worked solution of explain")
    if recurrences.drawable_cover(worked.result) is None:
        return save_result(worked.result, path)
    figure = Figure(figsize=(style.WIDTH, 4.0), layout="constrained")
    recurrences.recurrence_plane(worked.result, axes=figure.subplots(ncols=2))
    save_figure(figure, path)


def save_cadzow(run: CadzowRun, path: Path) -> None:
    """Draw a run's path and errors, against the certified optimum, to a .png, .pdf or .svg file."""
    picture_format(path)
    has_path = getattr(run, "rank", 1) == 1
    figure = Figure(figsize=(style.WIDTH, 7.2 if has_path else 3.6), layout="constrained")
    if has_path:
        upper, lower = figure.subplots(nrows=2, height_ratios=[3, 2])
        cadzow.cadzow_path(run, ax=upper)
    cadzow.cadzow_errors(run, ax=lower if has_path else figure.add_subplot())
    save_figure(figure, path)
