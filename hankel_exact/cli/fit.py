"""`hankel-exact fit`."""

import dataclasses
import os
from typing import Any

import typer

from hankel_exact.api import fit_exponential
from hankel_exact.cli import fit_report, options, report
from hankel_exact.cli.loading import check_outputs, load_fit, weights_account
from hankel_exact.cli.model_options import ModelFlags
from hankel_exact.cli.process import BAD_INPUT, NOT_PROVED
from hankel_exact.cli.reading_options import Reader, Selection
from hankel_exact.cli.terminal import progress_line, say, tell, write_json
from hankel_exact.errors import InputError
from hankel_exact.inputs.limits import check_digits
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.reading import SeriesData
from hankel_exact.results.internal import remarks_of, timeline_of
from hankel_exact.results.result import Result


@options.with_reader_flags
def fit(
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
    weights_column: options.WeightsColumnOption = None,
    sigma_column: options.SigmaColumnOption = None,
    weights_variable: options.WeightsVariableOption = None,
    reader: Reader,
) -> None:
    """Find and prove the best fit of exponentials to a series.

    The fit is by least squares, and comes with its formula, rates, half-lives, frequencies and
    standard errors. A damped cosine is --rank 2; a decay to a level needs --offset.
    """
    check_digits(digits)
    keywords, flag = model.keywords(), "weights" if sigma is None and sigma_column is None else "sigma"
    if flag == "sigma" and (weights or weights_column or weights_variable):
        raise InputError("give weights or sigma, not both: sigma stands for the weights 1/sigma^2")
    outputs = report.Outputs(as_json=as_json, exact=exact, certificate=certificate, locate=locate, plot=plot)
    check_outputs([series, weights, sigma], certificate=certificate, plot=plot)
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

    def fitted(data: SeriesData) -> Result:
        with progress_line("solving") as progress:
            return fit_exponential(
                data, digits=digits, time_limit=time_limit, progress=progress, **keywords, **shared
            )

    def tell_weights() -> None:
        if shared[flag] is not None:
            say(weights_account(shared[flag], flag), aside=as_json)

    if by is None:
        [data] = groups.values()
        result = fitted(data)
        say(data.account, aside=as_json)
        tell_weights()
        for sentence in result.notes + result.hints if as_json else timeline_of(result).notes:
            say(sentence, aside=as_json)
        report.deliver(result, outputs, lambda: fit_report.describe(result))
        return

    numbered = [_numbered(outputs, number) for number in range(1, len(groups) + 1)]
    for own in numbered:
        check_outputs([series, weights, sigma], certificate=own.certificate, plot=own.plot)
    results: dict[str, Result | InputError] = {}
    for name, data in groups.items():
        try:
            results[name] = fitted(data)
        except InputError as refusal:
            results[name] = refusal
    if all(isinstance(result, InputError) for result in results.values()):
        name, first = next(iter(results.items()))
        raise InputError(f"group {quoted(name)}: {first}")
    name, data = next(iter(groups.items()))
    say(f"{len(groups)} groups by {quoted(by)}. For {quoted(name)}: {data.account}", aside=as_json)
    tell_weights()
    _deliver_groups(results, by, numbered)


def _numbered(outputs: report.Outputs, number: int) -> report.Outputs:
    """A group's name is the user's text, and no safe part of a file's name."""

    def own(path: str | None) -> str | None:
        return path and f"-{number}".join(os.path.splitext(path))

    return dataclasses.replace(outputs, certificate=own(outputs.certificate), plot=own(outputs.plot))


def _deliver_groups(results: dict[str, Result | InputError], by: str, numbered: list[report.Outputs]) -> None:
    as_json = numbered[0].as_json
    fits = {name: result for name, result in results.items() if isinstance(result, Result)}
    if not as_json:
        fit_report.describe_groups(by, fits)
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
