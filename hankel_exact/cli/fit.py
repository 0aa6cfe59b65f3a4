"""`hankel-exact fit`."""

from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any

from typer import Argument, Option

from hankel_exact.api import fit_exponential
from hankel_exact.cli import options, report
from hankel_exact.cli.loading import check_outputs, load_series, load_weights
from hankel_exact.cli.oscillation import oscillates
from hankel_exact.cli.terminal import progress_line, say, show
from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.limits import check_digits
from hankel_exact.inputs.objects import exact_array
from hankel_exact.inputs.reading import SeriesData
from hankel_exact.numbers.decimals import decimal_text, fraction_text, round_decimal
from hankel_exact.numbers.enclosure import Infinity
from hankel_exact.problems.time_grid import TimeGrid, exact_step, time_grid
from hankel_exact.results.result import Result
from hankel_exact.results.solution import Solution

SeriesArgument = Annotated[
    str, Argument(metavar="SERIES", help='A file, - for standard input, or text such as "8 4 NA 1".')
]
TimeOption = Annotated[
    str | None, Option(metavar="COLUMN", help="The column of evenly spaced times; gaps are missing samples.")
]
StepOption = Annotated[str | None, Option(metavar="DT", help="The time between samples.")]
WeightsColumnOption = Annotated[
    str | None,
    Option(metavar="COLUMN", help="The column that holds the weights.", rich_help_panel="Reading the input"),
]

_NO_COSINE = (
    "One exponential cannot model a damped cosine, which is the sum of two, with z and its conjugate."
)
_REAL_FIT_NOTE = (
    f"The series seems to oscillate. {_NO_COSINE} "
    "--field complex finds that conjugate pair, and with it the frequency."
)
_PAIR_NOTE = (
    f"The series is real and oscillates. {_NO_COSINE} The conjugate of any fit to real samples is as good, "
    "so the optima come as a conjugate pair. Each follows one of the two terms; the other stays in the error."
)


@options.with_reader_flags
def fit(
    series: SeriesArgument,
    *,
    time: TimeOption = None,
    step: StepOption = None,
    field: options.FieldOption = None,
    weights: options.WeightsOption = None,
    digits: options.DigitsOption = 30,
    time_limit: options.TimeLimitOption = None,
    as_json: options.JsonOption = False,
    exact: options.ExactOption = False,
    certificate: options.CertificateOption = None,
    plot: options.PlotOption = None,
    weights_column: WeightsColumnOption = None,
    weights_variable: options.WeightsVariableOption = None,
    reader: options.Reader,
) -> None:
    """Find and prove the best fit of one exponential to a series.

    The fit is amplitude * z^k, by least squares. With --time or --step it comes with its rate,
    half-life or doubling time, frequency and phase.
    """
    check_digits(digits)
    interval = None if step is None else exact_step(step)
    check_outputs([series, weights], certificate=certificate, plot=plot)
    with progress_line("reading") as progress:
        data = load_series(series, reader, time=time)
        weighting = load_weights(
            weights, series, reader, dimensions=1, variable=weights_variable, column=weights_column
        )
        samples = exact_array(data, dimensions=1, name="series")
        factors = weighting.entries if weighting else None
        grid = _grid(data, interval)
        if grid is not None:
            if factors is not None and factors.shape != samples.shape:
                raise InputError(f"there are {factors.shape[0]} weights for {samples.shape[0]} rows")
            samples, factors = grid.spread(samples), factors and grid.spread(factors)
        progress("solving")
        result = fit_exponential(
            samples, field=field, weights=factors, digits=digits, time_limit=time_limit, progress=progress
        )
    say(data.account, aside=as_json)
    if weighting:
        say(weighting.account, aside=as_json)
    if grid:
        say(_grid_account(grid, samples), aside=as_json)
    note = _oscillation_note(result, samples)
    if note and as_json:
        say(note, aside=True)
    report.deliver(
        result,
        report.Outputs(as_json=as_json, exact=exact, certificate=certificate, plot=plot),
        lambda: _describe(result, grid, note, is_weighted=weighting is not None),
        extend_json=lambda answer: _add_rates(answer, result, grid, samples),
        times=[grid.start + k * grid.step for k in range(grid.length)] if grid and plot else None,
        labels=(data.time_column or ("time" if grid else "sample"), data.column or "value"),
    )


def _grid(data: SeriesData, step: Fraction | None) -> TimeGrid | None:
    if len(data) < 2:
        return None
    if data.times is not None:
        return time_grid(data.times, data.lines, step)
    return None if step is None else TimeGrid(Fraction(0), step, range(len(data)))


def _exact_text(value: Fraction) -> str:
    return decimal_text(value, 60) if round_decimal(value, 60) == value else fraction_text(value)


def _missing_count(samples: ExactArray) -> int:
    return 0 if samples.missing is None else int(samples.missing.sum())


def _grid_account(grid: TimeGrid, samples: ExactArray) -> str:
    missing, skipped = _missing_count(samples), grid.length - len(grid.places)
    return (
        f"Time starts at {_exact_text(grid.start)} with step {_exact_text(grid.step)}"
        + ("" if grid.is_exact else ", to which the times were rounded")
        + f": {grid.length} samples, {missing or 'none'} missing"
        + (f" ({skipped} in gaps of the times)." if skipped else ".")
    )


def _oscillation_note(result: Result, samples: ExactArray) -> str | None:
    if samples.imag is not None and samples.imag.any():
        return None
    if result.field == "real":
        return _REAL_FIT_NOTE if result.error.upper and oscillates(samples) else None
    parts = [solution.z.imag for solution in result.solutions if not isinstance(solution.z, Infinity)]
    is_pair = result.solution_set != "continuum" and any(part.lower > 0 or part.upper < 0 for part in parts)
    return _PAIR_NOTE if is_pair else None


def _describe(result: Result, grid: TimeGrid | None, note: str | None, *, is_weighted: bool) -> None:
    def show_more(solution: Solution) -> None:
        if grid:
            _show_rates(solution, grid.step)
        report.show_matrix(solution, result._problem, result.digits)

    weighted = "weighted " * is_weighted
    say(f"Best {result.field} {weighted}least-squares fit of sample[k] = amplitude * z^k, from k = 0:")
    report.show_certified_error(result)
    report.show_scale(result._problem)
    report.show_notes(result.status, result.solution_set)
    report.show_solutions(result.solutions, show_more)
    if note:
        say("")
        say(note)


def _show_rates(solution: Solution, step: Fraction) -> None:
    found = replace(solution.modes[0], _step=step)
    if found.rate is None:
        show(
            "rate",
            "none",
            f"the fit is zero but for its {'last' if solution.z.is_infinite else 'first'} sample",
        )
        return
    show("rate", found.rate, "per unit of time")
    if found.half_life is not None:
        show("half-life", found.half_life)
    elif found.doubling_time is not None:
        show("doubling time", found.doubling_time)
    else:
        is_zero = found.rate.lower == found.rate.upper
        show("half-life", "none", "|z| = 1" if is_zero else "|z| = 1, as far as these digits tell")
    z = solution.z
    alternates = not isinstance(z, Infinity) and z.real.upper < 0 and z.imag.lower == z.imag.upper == 0
    show("frequency", found.frequency, "cycles per unit of time" + "; the sign alternates" * alternates)
    if found.phase is not None:
        show("phase", found.phase, "radians, at the first sample")


def _add_rates(answer: dict[str, Any], result: Result, grid: TimeGrid | None, samples: ExactArray) -> None:
    if grid is None:
        return
    answer["time"] = {
        "start": _exact_text(grid.start),
        "step": _exact_text(grid.step),
        "missing": str(_missing_count(samples)),
    }
    for entry, solution in zip(answer["solutions"], result.solutions, strict=True):
        entry.update(replace(solution.modes[0], _step=grid.step)._rates_data())
