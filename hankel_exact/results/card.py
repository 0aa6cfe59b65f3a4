"""An answer for a notebook: as a table, and as typeset mathematics."""

from collections.abc import Sequence
from dataclasses import dataclass

from hankel_exact.numbers.decimals import round_decimal
from hankel_exact.numbers.enclosure import Infinity, Number, RealNumber
from hankel_exact.problems.problem import Problem
from hankel_exact.results.solution import Solution

Row = tuple[str, int, Number | Infinity]
"""A name, the number of its solution if there are several or else 0, and a value."""

_MOST_SOLUTIONS = 8
_BOUND_DIGITS = 12
_NOTES = {
    "zero": "No rank-1 matrix beats the zero matrix; any listed tie with it.",
    "unattained": "This error is approached, but not attained.",
    "incomplete": "A limit on work was reached: only the bounds are proved.",
    "continuum": "Infinitely many z are optimal; those listed stand for them.",
    "unresolved": "Every optimum is listed; whether all of these tie is undecided.",
}


@dataclass(frozen=True)
class Card:
    """Its words are the library's own, so they need no escaping."""

    heading: str
    rows: Sequence[Row]
    notes: Sequence[str] = ()

    def html(self) -> str:
        rows = "".join(
            f'<tr><th>{name}{f"<sub>{index}</sub>" * bool(index)}</th><td style="text-align: left">'
            f"{'∞' if value.is_infinite else value}</td></tr>"
            for name, index, value in self.rows
        )
        notes = "".join(f"<p>{note}</p>" for note in self.notes)
        return f"<table><caption>{self.heading}</caption>{rows}</table>{notes}"

    def latex(self) -> str:
        lines = [rf"& \text{{{self.heading}}}"]
        for name, index, value in self.rows:
            symbol = name if len(name) == 1 else rf"\text{{{name}}}"
            lines.append(f"{symbol}{f'_{{{index}}}' * bool(index)} &= {value.latex()}")
        lines += [rf"& \text{{{note}}}" for note in self.notes]
        return r"$\displaystyle\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}$"


def subject(problem: Problem) -> str:
    weighted = "" if problem.weights is None else "weighted "
    if problem.is_series:
        return f"Best {problem.field} exponential, {weighted}least squares"
    norm = "Frobenius" if problem.norm == "frobenius" else "spectral"
    return f"Best {problem.field} rank-1 {problem.structure.title()} matrix, {weighted}{norm} norm"


def notes_on(status: str, solution_set: str, count: int) -> list[str]:
    keys = [status] if status == "incomplete" else [status, solution_set]
    notes = [_NOTES[key] for key in keys if key in _NOTES]
    if (left_out := count - _MOST_SOLUTIONS) > 0:
        notes.append(f"Solutions not shown: {left_out}.")
    return notes


def solution_rows(solutions: Sequence[Solution]) -> list[Row]:
    rows: list[Row] = []
    for number, solution in enumerate(solutions[:_MOST_SOLUTIONS], 1):
        index = number if len(solutions) > 1 else 0
        rows += [("z", index, solution.z), ("c", index, solution.c)]
        if solution.c_range is not None:
            rows += [("least c", index, solution.c_range[0]), ("greatest c", index, solution.c_range[1])]
        rows.append(("amplitude", index, solution.amplitude))
    return rows


def error_bounds(error: RealNumber) -> tuple[RealNumber, RealNumber]:
    """Return the bounds on the error, short and rounded outward."""
    lower = round_decimal(error.lower, _BOUND_DIGITS, "down")
    upper = round_decimal(error.upper, _BOUND_DIGITS, "up")
    return RealNumber(lower, lower, _BOUND_DIGITS), RealNumber(upper, upper, _BOUND_DIGITS)
