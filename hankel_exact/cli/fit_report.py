"""A fit for people: the formula first, then each term in the units of time, and z and c last."""

from collections.abc import Mapping
from dataclasses import replace

from hankel_exact.cli import report
from hankel_exact.cli.terminal import say, show, show_table
from hankel_exact.numbers.enclosure import Infinity, Number, RealNumber
from hankel_exact.results.card import subject
from hankel_exact.results.formula import side_of, terms_of
from hankel_exact.results.internal import problem_of, remarks_of, timeline_of
from hankel_exact.results.modes import Mode
from hankel_exact.results.result import Result

_TABLE_DIGITS = 10
_STATISTICAL = (
    "Standard errors are statistical, not certified: "
    "they assume that the model is right and the noise independent."
)


def describe(result: Result) -> None:
    say(f"{subject(problem_of(result))}:")
    if result.solutions:
        show("formula", result.formula())
    report.show_certified_error(result)
    report.show_scale(result)
    report.show_notes(result.status, result.solution_set, remarks_of(result))
    for index, solution in enumerate(result.solutions):
        say("")
        if len(result.solutions) > 1:
            say(f"Solution {index + 1} of {len(result.solutions)}")
            show("formula", result.formula(index))
        if solution.offset is not None:
            show("offset", solution.offset, _remark("", solution.standard_errors.get("offset")))
        terms = terms_of(solution.modes, result.field)
        for number, (mode, is_cosine) in enumerate(terms, 1):
            if len(terms) > 1 or is_cosine:
                say(
                    f"Term {number}: "
                    + (f"a {'damped ' * bool(mode.half_life)}cosine" if is_cosine else "an exponential")
                )
            _show_term(result, mode, is_cosine)
        if solution.c is not None:
            show("c", solution.c)
        report.show_matrix(solution, problem_of(result), result.digits)
    closing = [_STATISTICAL] * any(mode.standard_errors for mode in result.modes) + list(result.hints)
    for sentence in [""] * bool(closing) + closing:
        say(sentence)


def _remark(unit: str, error: float | None) -> str:
    return "; ".join(filter(None, (unit, None if error is None else f"standard error {error:.7g}")))


def _show_term(result: Result, mode: Mode, is_cosine: bool) -> None:
    timeline, errors = timeline_of(result), mode.standard_errors

    def line(label: str, name: str, unit: str) -> None:
        if (value := getattr(mode, name)) is not None:
            show(label, value, _remark(unit, errors.get(name)))

    size, factor = (2 * abs(mode.amplitude), 2) if is_cosine else (mode.amplitude, 1)
    power = f"of k^{mode.power}, where k counts the steps" if mode.power and mode.rate is not None else ""
    show("amplitude", size, _remark(power, factor * errors["amplitude"] if errors else None))
    if mode.rate is None or isinstance(mode.z, Infinity):
        end = "last" if mode.z.is_infinite else "first"
        alone = f"the sample {mode.power} from the {end}" if mode.power else f"its {end} sample"
        show(
            "rate", "none", f"the {'fit' if problem_of(result).is_plain else 'term'} is zero but for {alone}"
        )
    else:
        per = f"per {timeline.one_unit}"
        line(*(("rate", "rate", per) if timeline.is_given else ("rate per sample", "rate", "")))
        line("half-life", "half_life", timeline.units)
        line("doubling time", "doubling_time", timeline.units)
        line("time constant", "time_constant", timeline.units)
        if mode.time_constant is None:
            is_zero = mode.rate.lower == mode.rate.upper
            show("half-life", "none", "|z| = 1" if is_zero else "|z| = 1, as far as these digits tell")
        alternates = not side_of(mode) and mode.z.real.upper < 0
        if (
            side_of(mode)
            or alternates
            or result.field == "complex"
            or (timeline.is_given and problem_of(result).is_plain)
        ):
            line("frequency", "frequency", f"cycles {per}" + "; the sign alternates" * alternates)
            line("phase", "phase", "radians, at the start")
        line("Q", "quality_factor", "pi * frequency * time constant")
    show(
        "z",
        mode.z,
        "and its conjugate"
        if is_cosine
        else f"exp(rate), for one {timeline.one_unit}" * (timeline.step is None),
    )


def describe_groups(by: str, fits: Mapping[str, Result]) -> None:
    """Print one row for each term of each group's first solution, without the columns that none fills."""
    rows: list[dict[str, str]] = []
    for name, result in fits.items():
        count = (
            result.shape[0]
            if (weights := problem_of(result).weights) is None
            else int((weights.real != 0).sum())
        )
        ties = f", 1 of {len(result.solutions)}" * (len(result.solutions) > 1)
        head = {
            "": name or "(empty)",
            "samples": str(count),
            "status": result.status + ties,
            "error": _short(result.error),
        }
        head |= {"start": timeline_of(result).since, "offset": _short(result.offset)}
        terms = [_term_cells(result, *term) for term in terms_of(result.modes, result.field)] or [{}]
        rows += [head | terms[0], *terms[1:]]
    names = list(
        dict.fromkeys(key for row in rows for key in row if any(other.get(key) for other in rows) or not key)
    )
    say(f"{subject(problem_of(next(iter(fits.values()))))}, for each group:")
    show_table(
        "",
        [[key or by for key in names], *([row.get(key, "") for key in names] for row in rows)],
        indent=False,
    )
    if "std. error" in names:
        say(_STATISTICAL)


def _term_cells(result: Result, mode: Mode, is_cosine: bool) -> dict[str, str]:
    error = mode.standard_errors.get("rate")
    return {
        "amplitude": _short(2 * abs(mode.amplitude) if is_cosine else mode.amplitude),
        "power": str(mode.power or ""),
        "rate": _short(mode.rate),
        "std. error": "" if error is None else f"{error:.3g}",
        "per": timeline_of(result).one_unit,
        "half-life": _short(mode.half_life),
        "doubling time": _short(mode.doubling_time),
        "frequency": _short(mode.frequency) if mode.frequency is not None and mode.frequency != 0 else "",
        "phase": _short(mode.phase) if is_cosine else "",
        "z": "" if mode.rate is not None else str(mode.z),
    }


def _short(number: Number | None) -> str:
    if number is None:
        return ""
    if isinstance(number, RealNumber):
        return str(replace(number, digits=min(number.digits, _TABLE_DIGITS)))
    return format(number, f".{min(number.real.digits, _TABLE_DIGITS)}g")
