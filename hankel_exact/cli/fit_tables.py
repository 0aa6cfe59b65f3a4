"""Several fits in one table: of the groups of a file, or of the models of a series."""

from collections.abc import Mapping

from hankel_exact.cli.fit_report import SHORT_DIGITS, STATISTICAL, amplitude_of, measured
from hankel_exact.cli.terminal import say, show_table
from hankel_exact.comparison import Comparison
from hankel_exact.numbers.decimals import decimal_text
from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.results.formula import terms_of
from hankel_exact.results.internal import problem_of, timeline_of
from hankel_exact.results.modes import Mode
from hankel_exact.results.result import Result


def describe_groups(by: str, fits: Mapping[str, Result], is_full: bool) -> None:
    """Print one row for each term of each group's first solution."""
    rows: list[dict[str, str]] = []
    for name, result in fits.items():
        ties = f", 1 of {len(result.solutions)}" * (len(result.solutions) > 1)
        spread = result.solutions[0].standard_errors.get("offset") if result.solutions else None
        head = {
            "": name or "(empty)",
            "samples": str(result.statistics.samples),
            "status": result.status + ties,
            "error": _proved(result, result.error, is_full),
            "origin": timeline_of(result).since,
            "offset": "" if result.offset is None else measured(result.offset, spread, is_full),
        }
        terms = [_term_cells(result, *term, is_full) for term in terms_of(result.modes, result.field)] or [{}]
        rows += [head | terms[0], *terms[1:]]
    problem = problem_of(next(iter(fits.values())))
    say(f"The {problem.noise.describe()} fit of {problem.model.describe()}, for each group:")
    _show_rows(rows, by)
    say(f"The error is the root of the {problem.noise.loss_name}.")
    if not is_full and any(result.statistics.names for result in fits.values()):
        say(STATISTICAL)


def _term_cells(result: Result, mode: Mode, is_cosine: bool, is_full: bool) -> dict[str, str]:
    def cell(name: str) -> str:
        value = getattr(mode, name)
        return "" if value is None else measured(value, mode.standard_errors.get(name), is_full)

    return {
        "amplitude": measured(*amplitude_of(mode, is_cosine), is_full),
        "power": str(mode.power or ""),
        "rate": cell("rate") + " (on a bound)" * mode.on_bound,
        "per": timeline_of(result).one_unit,
        "half-life": cell("half_life"),
        "doubling time": cell("doubling_time"),
        "frequency": cell("frequency") if mode.frequency != 0 else "",
        "phase": cell("phase") if is_cosine else "",
        "z": "" if mode.rate is not None else str(mode.z),
    }


def describe_comparison(comparison: Comparison, is_full: bool) -> None:
    noise = problem_of(comparison.results[0]).noise
    least = min(
        (fit.statistics.aicc for fit in comparison.results if fit.statistics.aicc is not None), default=0
    )
    rows = [
        {
            "rank": str(fit.rank),
            "offset": "yes" if problem_of(fit).model.offset else "no",
            "status": fit.status,
            noise.loss_name: _proved(fit, fit.error**2, is_full),
            "degrees of freedom": str(fit.statistics.degrees_of_freedom),
            "AICc": "" if (aicc := fit.statistics.aicc) is None else f"{aicc:.1f}",
            "above the least": "" if aicc is None else f"{aicc - least:.1f}",
        }
        for fit in comparison.results
    ]
    _show_rows(rows)
    closing = (
        "The losses, or their bounds, are proved. The ranking is not: it rests on the model of the noise."
    )
    for sentence in ("", *comparison.verdict, closing):
        say(sentence)


def _proved(result: Result, value: RealNumber, is_full: bool) -> str:
    if result.status != "incomplete":
        return measured(value, None, is_full)
    return f"{decimal_text(value.lower, 4, 'down')} to {decimal_text(value.upper, SHORT_DIGITS, 'up')}"


def _show_rows(rows: list[dict[str, str]], first: str = "") -> None:
    """Leave out the columns that no row fills. `first` names the column whose key is empty."""
    names = [
        key for key in dict.fromkeys(key for row in rows for key in row) if any(row.get(key) for row in rows)
    ]
    table = [[key or first for key in names], *([row.get(key, "") for key in names] for row in rows)]
    show_table("", table, indent=False)
