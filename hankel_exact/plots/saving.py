"""The picture that suits a result, written to a file."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from hankel_exact.plots import cadzow, frobenius, series, spectral, style
from hankel_exact.plots.picture_files import Path, picture_format, save_figure
from hankel_exact.results.result import Result
from hankel_exact.textbook import CadzowRun


def save_result(
    result: Result, path: Path, *, times: Sequence[Any] | None = None, labels: tuple[str, str] | None = None
) -> None:
    """Draw a result to a .png, .pdf or .svg file. `times` and `labels` are those of `series_fit`."""
    picture_format(path)  # A bad name is refused before any drawing.
    style.require(result, getattr(result, "norm", "frobenius"))
    figure = Figure(figsize=(style.WIDTH, 4.0), layout="constrained")
    if result._problem.is_series or result.rank > 1:
        figure.set_figheight(4.8)
        axes = figure.subplots(nrows=2, sharex=True, height_ratios=[2, 1])
        series.series_fit(result, axes=axes, times=times, labels=labels)
    elif result.norm == "spectral" and spectral.can_draw_f(result):
        figure.set_figheight(7.2)
        upper, lower = figure.subplots(nrows=2)
        spectral.spectral_error(result, ax=upper)
        spectral.spectral_f(result, ax=lower)
    elif result.norm == "spectral":
        spectral.spectral_error(result, ax=figure.add_subplot())
    elif result.field == "complex":
        frobenius.frobenius_discs(result, axes=figure.subplots(ncols=2))
    else:
        frobenius.frobenius_line(result, ax=figure.add_subplot())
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
