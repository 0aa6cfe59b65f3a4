"""An answer for a notebook: as a table, and as typeset mathematics."""

import html
from collections.abc import Sequence
from dataclasses import dataclass

from hankel_exact.numbers.decimals import round_decimal
from hankel_exact.numbers.enclosure import Infinity, Number, RealNumber
from hankel_exact.problems.problem import Problem
from hankel_exact.results.formula import side_of
from hankel_exact.results.solution import Solution

Row = tuple[str, int, Number | Infinity]
"""A name, the number of its solution if there are several or else 0, and a value."""

_MOST_SOLUTIONS = 8
_BOUND_DIGITS = 12
_NOT_LATEX = str.maketrans(dict.fromkeys("\\{}$%&#_~<>\r\n", " ") | {"^": "**"})
_NOTES = {
    "zero": "No candidate beats the zero matrix; any that are listed tie with it.",
    "unattained": "This error is only approached, and not attained by any fit.",
    "incomplete": "The bounds are true, and what is listed is only the best that was found.",
    "continuum": "Infinitely many z are optimal; those listed stand for them.",
    "unresolved": "Every optimum is among those listed; whether all of these tie is undecided.",
}


@dataclass(frozen=True)
class Card:
    """Notes may quote the user's names, so they are escaped; all other words are the library's own."""

    heading: str
    rows: Sequence[Row]
    notes: Sequence[str] = ()

    def html(self) -> str:
        rows = "".join(
            f'<tr><th>{name}{f"<sub>{index}</sub>" * bool(index)}</th><td style="text-align: left">'
            f"{'∞' if value.is_infinite else value}</td></tr>"
            for name, index, value in self.rows
        )
        notes = "".join(f"<p>{html.escape(note, quote=False)}</p>" for note in self.notes)
        return f"<table><caption>{self.heading}</caption>{rows}</table>{notes}"

    def latex(self) -> str:
        lines = [rf"& \text{{{self.heading}}}"]
        for name, index, value in self.rows:
            symbol = name if len(name) == 1 else rf"\text{{{name}}}"
            lines.append(f"{symbol}{f'_{{{index}}}' * bool(index)} &= {value.latex()}")
        lines += [rf"& \text{{{note.translate(_NOT_LATEX)}}}" for note in self.notes]
        return r"$\displaystyle\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}$"


def subject(problem: Problem) -> str:
    weighted = "" if problem.weights is None else "weighted "
    if problem.is_series:
        return f"Best {problem.field} {problem.noise.describe()} fit of {problem.model.describe()}"
    norm = "Frobenius" if problem.norm == "frobenius" else "spectral"
    rank = problem.model.rank
    return f"Best {problem.field} rank-{rank} {problem.structure.title()} matrix, {weighted}{norm} norm"


def notes_on(status: str, solution_set: str, count: int = 0, remarks: Sequence[str] = ()) -> list[str]:
    """Explain a status, and add the solver's remarks, which know its cause better."""
    keys = [] if status == "unattained" and remarks else [status]
    keys += [solution_set] * (status == "optimal" or (status != "incomplete" and solution_set == "continuum"))
    notes = [*(_NOTES[key] for key in keys if key in _NOTES), *remarks]
    if status == "incomplete" and not remarks:
        notes.append("A limit on work was reached; see --time-limit.")
    if (left_out := count - _MOST_SOLUTIONS) > 0:
        notes.append(f"Solutions not shown: {left_out}.")
    return notes


def solution_rows(solutions: Sequence[Solution], *, with_rates: bool = False) -> list[Row]:
    rows: list[Row] = []
    for number, solution in enumerate(solutions[:_MOST_SOLUTIONS], 1):
        values: list[tuple[str, Number | Infinity | None]] = [("offset", solution.offset)]
        for place, mode in enumerate(solution.modes, 1):
            own: list[tuple[str, Number | Infinity | None]] = [("z", mode.z), ("c", solution.c)]
            own += zip(("least c", "greatest c"), solution.c_range or (), strict=False)
            own += zip(("centre of all c", "radius of all c"), solution.c_disc or (), strict=False)
            own.append(("amplitude" + f" of k**{mode.power}" * bool(mode.power), mode.amplitude))
            if with_rates:
                own += [
                    ("rate" + ", on a bound" * mode.on_bound, mode.rate),
                    ("half-life", mode.half_life),
                    ("doubling time", mode.doubling_time),
                ]
                own += [("frequency", mode.frequency), ("phase", mode.phase)] * bool(side_of(mode))
            values += [(name + f" of mode {place}" * (len(solution.modes) > 1), value) for name, value in own]
        rows += [(name, number * (len(solutions) > 1), value) for name, value in values if value is not None]
    return rows


def error_bounds(error: RealNumber) -> tuple[RealNumber, RealNumber]:
    """Return the bounds on the error, short and rounded outward."""
    lower = round_decimal(error.lower, _BOUND_DIGITS, "down")
    upper = round_decimal(error.upper, _BOUND_DIGITS, "up")
    return RealNumber(lower, lower, _BOUND_DIGITS), RealNumber(upper, upper, _BOUND_DIGITS)
