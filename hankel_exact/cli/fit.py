"""`hankel-exact fit`."""

import math
import time
from dataclasses import dataclass
from typing import Any

import typer

from hankel_exact.api import fit_exponential
from hankel_exact.cli import fit_report, fit_tables, options, report
from hankel_exact.cli.loading import check_outputs, load_fit, weights_account
from hankel_exact.cli.model_options import ModelFlags
from hankel_exact.cli.process import BAD_INPUT, NOT_PROVED
from hankel_exact.cli.reading_options import Reader, Selection
from hankel_exact.cli.terminal import progress_line, say, show, tell, write_json
from hankel_exact.comparison import Comparison, compare_models
from hankel_exact.errors import InputError
from hankel_exact.inputs.limits import check_digits
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.reading import SeriesData
from hankel_exact.results.internal import curve_of, remarks_of, timeline_of
from hankel_exact.results.intervals import checked_level
from hankel_exact.results.result import Result


@options.with_reader_flags
def fit(
    context: typer.Context,
    series: options.SeriesArgument,
    *,
    model: ModelFlags,
    weights: options.WeightsOption = None,
    sigma: options.SigmaOption = None,
    digits: options.DigitsOption = 30,
    time_limit: options.TimeLimitOption = None,
    selection: Selection,
    by: options.ByOption = None,
    as_json: options.JsonOption = False,
    exact: options.ExactOption = False,
    certificate: options.CertificateOption = None,
    locate: options.LocateOption = False,
    plot: options.PlotOption = None,
    log: options.LogOption = "auto",
    intervals: options.IntervalsOption = None,
    at: options.AtOption = None,
    compare: options.CompareOption = False,
    weights_column: options.WeightsColumnOption = None,
    sigma_column: options.SigmaColumnOption = None,
    weights_variable: options.WeightsVariableOption = None,
    reader: Reader,
) -> None:
    """Find and prove the best fit of exponentials to a series.

    The report gives the formula, and each rate, half-life and frequency as value ± standard error; --digits
    gives the proved digits instead. A damped cosine is --rank 2, a sum of decays needs --rates decaying, and
    a decay to a level needs --offset.
    """
    check_digits(digits)
    keywords, flag = model.keywords(), "weights" if sigma is None and sigma_column is None else "sigma"
    if flag == "sigma" and (weights or weights_column or weights_variable):
        raise InputError("give weights or sigma, not both: sigma stands for the weights 1/sigma^2")
    if compare and (by or exact or certificate or plot or intervals or at):
        raise InputError(
            "--compare prints one table; leave out --by, --intervals, --at, --exact and the files"
        )
    is_full = getattr(context.get_parameter_source("digits"), "name", None) != "DEFAULT"
    outputs = report.Outputs(
        as_json=as_json, exact=exact, certificate=certificate, locate=locate, plot=plot, log=log
    )
    more = _Uncertainty(intervals and checked_level(intervals), at or [], time_limit)

    def check_files(own: report.Outputs) -> None:
        for files in (own, own.beside("intervals"))[: 1 + bool(intervals)]:
            check_outputs([series, weights, sigma], certificate=files.certificate, plot=files.plot)

    check_files(outputs)
    with progress_line("reading"):
        groups, shared = load_fit(
            series,
            reader,
            selection,
            by=by,
            weights=sigma or weights,
            column=sigma_column or weights_column,
            variable=weights_variable,
            flag=flag,
        )

    def fitted(data: SeriesData, method: Any = fit_exponential) -> Any:
        with progress_line("solving") as progress:
            return method(data, digits=digits, time_limit=time_limit, progress=progress, **keywords, **shared)

    name, data = next(iter(groups.items()))
    accounts = [
        data.account
        if by is None
        else f"{len(groups)} groups by {quoted(by)}. For {quoted(name)}: {data.account}"
    ]
    accounts += [] if shared[flag] is None else [weights_account(shared[flag], flag)]
    if compare:
        return _deliver_comparison(fitted(data, compare_models), accounts, as_json, is_full)
    if by is None:
        more.start_clock()
        result = fitted(data)
        for sentence in (*accounts, *result.notes, *result.hints) if as_json else ():
            tell(sentence)
        closing = [*accounts, *timeline_of(result).notes]
        return report.deliver(
            result, outputs, lambda: fit_report.describe(result, is_full, closing), more.deliver
        )

    # A group's name is the user's text, and no safe part of a file's name.
    numbered = [outputs.beside(number) for number in range(1, len(groups) + 1)]
    for own in numbered:
        check_files(own)
    results: dict[str, Result | InputError] = {}
    for name, data in groups.items():
        try:
            results[name] = fitted(data)
        except InputError as refusal:
            results[name] = refusal
    if all(isinstance(result, InputError) for result in results.values()):
        name, first = next(iter(results.items()))
        raise InputError(f"group {quoted(name)}: {first}")
    for sentence in accounts:
        say(sentence, aside=as_json)
    if not as_json:
        fit_tables.describe_groups(
            by, {name: one for name, one in results.items() if isinstance(one, Result)}, is_full
        )
    _deliver_groups(results, by, numbered, more)


@dataclass
class _Uncertainty:
    """What --intervals and --at ask of a fit."""

    level: object
    at: list[str]
    time_limit: float | None
    start: float = math.inf

    def start_clock(self) -> None:
        """From here on, a fit and its intervals share the time limit."""
        self.start = time.monotonic()

    def deliver(self, result: Result, outputs: report.Outputs, data: dict[str, Any]) -> bool:
        if self.at and curve_of(result):
            values = list(zip(map(str.strip, self.at), result.predict(self.at), strict=True))
            data["predictions"] = [{"time": when, "value": str(value)} for when, value in values]
            for when, value in () if outputs.as_json else values:
                show(f"fit at {when}", f"{value:.9g}", "floating point")
        if not self.level:
            return True
        left = self.time_limit and max(self.time_limit - max(time.monotonic() - self.start, 0), 1e-3)
        with progress_line("proving the intervals"):
            intervals = result.intervals(self.level, self.at, time_limit=left)
        data["intervals"] = intervals.to_dict()
        if not outputs.as_json:
            say("")
            fit_report.describe_intervals(intervals)
        files = outputs.beside("intervals")
        if files.certificate:
            report.write_certificate(files.certificate, intervals.certificate)
        if files.plot:
            from hankel_exact.plots.saving import save_profiles

            with progress_line("drawing"):
                save_profiles(intervals, files.plot)
            tell(f"Wrote the profiles to {files.plot}.")
        return True


def _deliver_comparison(comparison: Comparison, accounts: list[str], as_json: bool, is_full: bool) -> None:
    for sentence in (*accounts, *timeline_of(comparison.results[-1]).notes):
        say(sentence, aside=as_json)
    write_json(comparison.to_dict()) if as_json else fit_tables.describe_comparison(comparison, is_full)
    if any(result.status == "incomplete" for result in comparison.results):
        raise typer.Exit(NOT_PROVED)


def _deliver_groups(
    results: dict[str, Result | InputError], by: str, numbered: list[report.Outputs], more: _Uncertainty
) -> None:
    as_json = numbered[0].as_json
    fits = {name: result for name, result in results.items() if isinstance(result, Result)}
    data: dict[str, Any] = {name: result.to_dict() for name, result in fits.items()}
    status = 0
    try:
        for (name, result), outputs in zip(results.items(), numbered, strict=True):
            if isinstance(result, InputError):
                tell(f"Group {quoted(name)} is not fitted: {result}")
                data[name], status = {"refused": str(result)}, BAD_INPUT
                continue
            for sentence in remarks_of(result) + result.hints:
                say(f"Group {quoted(name)}: {sentence}", aside=as_json)
            if outputs.certificate or outputs.plot or outputs.exact:
                tell(f"Group {quoted(name)}:")
            if not report.write_proofs(result, outputs, data[name]):
                status = status or NOT_PROVED
            report.write_plot(result, outputs)
            if (more.level or more.at) and not as_json:
                say(f"Group {quoted(name)}:")
            try:
                more.deliver(result, outputs, data[name])
            except InputError as refusal:
                tell(f"Group {quoted(name)}: {refusal}")
                status = BAD_INPUT
    finally:
        if as_json:
            write_json(
                {
                    "format": "hankel-exact/groups/1",
                    "by": by,
                    "groups": {name: data.get(name) for name in results},
                }
            )
    if status:
        raise typer.Exit(status)
