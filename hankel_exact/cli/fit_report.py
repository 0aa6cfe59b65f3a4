"""A fit on one screen: the formula, the loss, and each term in the units of time, as value ± error."""

from collections.abc import Sequence
from fractions import Fraction

from hankel_exact.cli import report
from hankel_exact.cli.terminal import say, show
from hankel_exact.numbers.decimals import (
    decimal_exponent,
    decimal_text,
    exact_text,
    round_to_place,
    scaled_text,
)
from hankel_exact.numbers.enclosure import Infinity, Number, RealNumber
from hankel_exact.results.formula import alternates, shortened, side_of, size_of, terms_of
from hankel_exact.results.internal import is_partial, problem_of, remarks_of, timeline_of
from hankel_exact.results.intervals import Intervals
from hankel_exact.results.modes import Mode
from hankel_exact.results.result import Result

SHORT_DIGITS = 9
STATISTICAL = "Not proved: statistics, such as ± standard errors, assume a right model and independent noise."
_TIMES = {"half_life": "half-life", "doubling_time": "doubling time", "time_constant": "time constant"}


def measured(value: Number | Infinity, error: float | None, is_full: bool = False) -> str:
    """Write value ± error, to the second digit of the error; or with all the digits of the value.

    >>> measured(RealNumber(Fraction(34244, 1000), Fraction(34244, 1000), 30), 2.5206)
    '34.2 ± 2.5'
    """
    if isinstance(value, Infinity) or is_full:
        return str(value)
    if (
        not isinstance(value, RealNumber)
        or not error
        or not abs(value.midpoint) / 10**12 < error < 1e300
        or value.upper - value.lower > error / 100
    ):
        return shortened(value, SHORT_DIGITS)
    place = decimal_exponent(Fraction(error)) - 1
    shift = place if 0 < place < 5 else 0  # 1200 reads better than 1.2e+3.
    return " ± ".join(
        scaled_text(round_to_place(x, place) * 10**shift, place - shift, trim=False)
        for x in (value.midpoint, Fraction(error))
    )


def describe(result: Result, is_full: bool, closing: Sequence[str]) -> None:
    """`is_full` gives all the digits, and what only a matrix needs."""
    problem = problem_of(result)
    if result.solutions:
        show("formula", result.formula())
    show("model", problem.model.describe(), f"{result.field} {problem.noise.describe()} fit")
    report.show_certified_error(
        result, f"the root of the {problem.noise.loss_name}", None if is_full else SHORT_DIGITS
    )
    _show_loss(result)
    if is_full:
        report.show_scale(result)
    report.show_notes(result, remarks_of(result))
    if result.solutions and is_partial(result):
        say("Only the terms that converge are listed.")
    for index, solution in enumerate(result.solutions):
        if len(result.solutions) > 1:
            say(f"Solution {index + 1} of {len(result.solutions)}")
            show("formula", result.formula(index))
        if solution.offset is not None:
            _show_value("offset", solution.offset, solution.standard_errors.get("offset"), "", is_full)
        terms = terms_of(solution.modes, result.field)
        for number, (mode, is_cosine) in enumerate(terms, 1):
            if len(terms) > 1 or is_cosine:
                kind = f"a {'damped ' * bool(mode.half_life)}cosine" if is_cosine else "an exponential"
                say(f"Term {number}: {kind}")
            _show_term(result, mode, is_cosine, is_full)
        if is_full and solution.c is not None:
            show("c", solution.c, "the paper's coefficient: the amplitude, if the mode is scaled to length 1")
        if is_full and not timeline_of(result).origin and not is_partial(result):
            report.show_matrix(solution, problem, result.digits)
    is_statistical = result.statistics.aicc is not None or result.statistics.names
    for sentence in ["", *closing, *[STATISTICAL] * bool(is_statistical), *result.hints]:
        say(sentence)


def _show_loss(result: Result) -> None:
    statistics, noise = result.statistics, problem_of(result).noise
    loss, freedom = statistics._loss, statistics.degrees_of_freedom
    parts = [f"{freedom} degree{'s' * (freedom != 1)} of freedom" if freedom >= 0 else "too few samples"]
    parts += [f"reduced {decimal_text(loss / freedom, 4)}"] if freedom > 0 else []
    parts += [] if statistics.aicc is None else [f"AICc {statistics.aicc:.1f}"]
    show(noise.loss_name.removeprefix("weighted "), decimal_text(loss, SHORT_DIGITS), "; ".join(parts))


def _show_value(label: str, value: Number, error: float | None, unit: str, is_full: bool) -> None:
    spread = f"± {error:.7g}" if is_full and error is not None else ""
    show(label, measured(value, error, is_full), "; ".join(filter(None, (unit, spread))))


def amplitude_of(mode: Mode, is_cosine: bool) -> tuple[Number, float | None]:
    """Return a term's amplitude and its standard error."""
    error = mode.standard_errors.get("amplitude")
    return size_of(mode, is_cosine), error and error * (1 + is_cosine * side_of(mode))


def _show_term(result: Result, mode: Mode, is_cosine: bool, is_full: bool) -> None:
    timeline, problem, errors = timeline_of(result), problem_of(result), mode.standard_errors

    def line(label: str, name: str, unit: str) -> None:
        if (value := getattr(mode, name)) is not None:
            _show_value(label, value, errors.get(name), unit, is_full)

    size, error = amplitude_of(mode, is_cosine)
    count = "t" if timeline.step is None else "k"
    power = f"of {count}^{mode.power}" + ", where k counts the steps" * (count == "k")
    if mode.phase is not None and result.field == "complex" and not is_full:
        size = abs(size)
    _show_value("amplitude", size, error, power * bool(mode.power and mode.rate is not None), is_full)
    if mode.rate is None:
        end = "last" if mode.z.is_infinite else "first"
        alone = f"the sample {mode.power} from the {end}" if mode.power else f"its {end} sample"
        show("rate", "none", f"the {'fit' if problem.is_plain else 'term'} is zero but for {alone}")
    else:
        per = f"per {timeline.one_unit}"
        remarks = [per] * timeline.is_given + ["on a bound"] * mode.on_bound
        line("rate" if timeline.is_given else "rate per sample", "rate", "; ".join(remarks))
        for name, label in _TIMES.items():
            line(label, name, timeline.units)
        if mode.time_constant is None:
            show(
                "half-life",
                "none",
                "|z| = 1" + ", as far as these digits tell" * (mode.rate.lower != mode.rate.upper),
            )
        if (
            side_of(mode)
            or alternates(mode)
            or result.field == "complex"
            or (is_full and timeline.is_given and problem.is_plain)
        ):
            line("frequency", "frequency", f"cycles {per}" + "; the sign alternates" * alternates(mode))
            line("phase", "phase", "radians, at t = 0")
        line("Q", "quality_factor", "pi * frequency * time constant")
    if is_full or mode.rate is None or not timeline.is_given:
        step = "one step" if timeline.step else f"one {timeline.one_unit}"
        show(
            "z",
            measured(mode.z, None, is_full),
            f"the factor for {step}" + "; and its conjugate" * (is_cosine and side_of(mode)),
        )


def describe_intervals(intervals: Intervals) -> None:
    problem = problem_of(intervals)
    say(
        f"{exact_text(100 * intervals.level)} % profile intervals, proved to hold every fit whose "
        f"{problem.noise.loss_name} is at most {exact_text(intervals.threshold)}:"
    )
    if intervals.offset is not None:
        show("offset", intervals.offset.in_words())
    for number, mode in enumerate(intervals.modes, 1):
        if len(intervals.modes) > 1:
            say(f"Term {number}, by falling rate:")
        for name, label in ({"amplitude": "amplitude", "rate": "rate"} | _TIMES).items():
            if name in mode:
                show(label, mode[name].in_words())
    for time, interval in intervals.at:
        show(f"curve at {time}", interval.in_words())
    for sentence in (
        *intervals.notes,
        "The confidence level is not proved: it rests on the model of the noise.",
    ):
        say(sentence)
