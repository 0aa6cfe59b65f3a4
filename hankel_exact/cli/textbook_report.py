"""What `solve --method textbook` prints: the paper's route, and the certified value beside it."""

import textwrap
from collections.abc import Iterable

from hankel_exact.api import approximate
from hankel_exact.cli import report
from hankel_exact.cli.terminal import progress_line, say, show, show_table
from hankel_exact.results.internal import problem_of
from hankel_exact.textbook import TextbookResult
from hankel_exact.textbook.answer import printable_solutions
from hankel_exact.textbook.cadzow_run import sample_of_steps
from hankel_exact.textbook.floating import printable

_WIDTH, _MOST_LINES = 64, 4


def describe_textbook(result: TextbookResult, trace: bool) -> None:
    problem, digits = problem_of(result), result.digits
    say(f"{report.matrix_heading(problem)}, by {result.theorem}:")
    if result.candidates:
        _show_F_and_Q(result, trace)
        rows = [[str(printable(value, digits)) for value in pair] for pair in result.candidates]
        show_table("roots of Q", [["z (mpmath)", "F(z)"], *rows])
    if result.trace or trace:
        show("bisection", f"{len(result.trace)} steps")
    if result.trace and not trace:
        _show_steps(result, sample_of_steps(len(result.trace) + 1)[1:])
    show("status", result.status, "not certified: floating point in mpmath")
    show("error", printable(result.error, digits))
    with progress_line("the certified optimum") as progress:
        certified = approximate(
            problem.entries, norm=result.norm, structure=result.structure, digits=digits, progress=progress
        )
    is_proved = certified.status != "incomplete"
    show("certified error", certified.error if is_proved else "incomplete", "FLINT")
    report.show_scale(result)
    report.show_notes(result)
    report.show_matrices(printable_solutions(result), problem, digits)
    if result.trace and trace:
        say("")
        _show_steps(result, range(1, len(result.trace) + 1))


def _show_steps(result: TextbookResult, numbers: Iterable[int]) -> None:
    rows = [["step", "x (mpmath)", "W = max f", "at z"]]
    for number in numbers:
        step = result.trace[number - 1]
        values = printable(step.x, result.digits), printable(step.W, 6), printable(step.z, 6)
        rows.append([str(number), *map(str, values)])
    show_table("trace", rows)


def _show_F_and_Q(result: TextbookResult, in_full: bool) -> None:
    from hankel_exact import symbolic

    for name, function in (("F", symbolic.F), ("Q", symbolic.Q)):
        formula = str(function(problem_of(result).entries, structure=result.structure))
        lines = textwrap.wrap(formula, _WIDTH, break_long_words=False)
        if len(lines) > _MOST_LINES and not in_full:
            lines = [lines[0], "... (--trace shows it all)"]
        for number, line in enumerate(lines):
            show("" if number else f"{name}(z), SymPy", line)
