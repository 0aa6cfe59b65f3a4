"""An answer for people, and the files that go with it."""

import gzip
import json
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import typer

from hankel_exact.cli.process import NOT_PROVED
from hankel_exact.cli.terminal import progress_line, say, show, show_table, tell, write_json
from hankel_exact.errors import ExactUnavailable, InputError, NotLocated
from hankel_exact.numbers.decimals import decimal_text
from hankel_exact.problems.problem import Problem
from hankel_exact.results.answer import Answer
from hankel_exact.results.atomic_files import write_atomically
from hankel_exact.results.card import notes_on
from hankel_exact.results.fitted import fitted_values
from hankel_exact.results.formula import shortened
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import GUARD_DIGITS, Result
from hankel_exact.results.solution import Solution
from hankel_exact.textbook.floating import printable
from hankel_exact.textbook.scale import reference_error

NORM_NAMES = {"frobenius": "Frobenius", "spectral": "spectral"}
_MATRIX_DIGITS = 6
_LARGEST_SHOWN = (12, 8)
_MOST_MATRICES = 4


@dataclass(frozen=True, kw_only=True)
class Outputs:
    as_json: bool
    exact: bool
    certificate: str | None
    locate: bool
    plot: str | None
    log: Any = "auto"

    def beside(self, mark: object) -> "Outputs":
        """Return the outputs with "-mark" before the extension of each file."""

        def marked(path: str | None) -> str | None:
            return path and f"-{mark}".join(os.path.splitext(path))

        return replace(self, certificate=marked(self.certificate), plot=marked(self.plot))

    def __post_init__(self) -> None:
        if self.locate and self.certificate is None:
            raise InputError("--locate adds to a certificate; name its file with --certificate")


Step = Callable[[Result, Outputs, dict[str, Any]], bool]
"""Gives out more of an answer, or adds it to the JSON data, and returns whether it is proved."""


def deliver(result: Result, outputs: Outputs, describe: Callable[[], None], *steps: Step) -> None:
    """Give out the answer, then what may be slow or fail, so that a failure loses nothing before it."""
    if not outputs.as_json:
        describe()
    data = result.to_dict() if outputs.as_json else {}
    try:
        proved = [step(result, outputs, data) for step in (write_proofs, *steps)]
    finally:
        if outputs.as_json:
            write_json(data)
    write_plot(result, outputs)
    if not all(proved):
        raise typer.Exit(NOT_PROVED)


def write_certificate(path: str, build: Callable[[], dict[str, Any]]) -> None:
    with progress_line("building the certificate"):
        content = f"{json.dumps(build())}\n".encode()
    level = 6 if len(content) < 2**22 else 1  # Or a large file would take seconds beyond the time limit.
    write_atomically(
        path, gzip.compress(content, level, mtime=0) if path.lower().endswith(".gz") else content
    )
    tell(f"Wrote the certificate to {path}.")


def write_proofs(result: Result, outputs: Outputs, data: dict[str, Any]) -> bool:
    """Write the certificate, and add the exact form to `data`. Return whether all is proved."""
    is_proved = result.status != "incomplete"
    if outputs.certificate is not None:
        try:
            write_certificate(outputs.certificate, lambda: result.certificate(locate=outputs.locate))
        except NotLocated as refusal:
            tell(
                f"No certificate is written, as the optima cannot be located: {refusal}. "
                "Without --locate it bounds the error."
            )
            is_proved = False
    if outputs.exact:
        try:
            with progress_line("finding the exact form"):
                data |= result.to_dict(exact=True)
            if not outputs.as_json:
                _show_exact(result, data["error_squared_minimal_polynomial"])
        except ExactUnavailable as refusal:
            tell(f"No exact form: {refusal}")
            is_proved = False
    return is_proved


def write_plot(result: Result, outputs: Outputs) -> None:
    if outputs.plot is not None:
        from hankel_exact.plots import save_result

        with progress_line("drawing"):
            save_result(result, outputs.plot, log=outputs.log)
        tell(f"Wrote the plot to {outputs.plot}.")


def _show_exact(result: Result, coefficients: list[str]) -> None:
    say("")
    with progress_line("finding the exact form"):
        error = result.error.exact()
    show("exact error", error)
    show("error^2 solves", _polynomial_text(coefficients) + " = 0")
    for number, solution in enumerate(result.solutions, 1):
        label = "exact z" if len(result.solutions) == 1 else f"exact z {number}"
        try:
            for mode in solution.modes:
                with progress_line("finding the exact z"):
                    z = mode.z.exact()
                show(label, z)
        except ExactUnavailable as refusal:
            show(label, "not given", str(refusal))


def _polynomial_text(ascending: list[str]) -> str:
    terms = []
    for power, coefficient in reversed(list(enumerate(ascending))):
        size, x = coefficient.lstrip("-"), f"x**{power}" if power > 1 else "x" * power
        if size != "0":
            term = x if size == "1" and x else f"{size}*{x}".rstrip("*")
            terms.append(f"{'-' if coefficient[0] == '-' else '+'} {term}")
    return " ".join(terms).removeprefix("+ ")


def matrix_heading(problem: Problem) -> str:
    weighted = "" if problem.weights is None else "weighted "
    return (
        f"Best {problem.field} rank-{problem.model.rank} {problem.structure.title()} approximation "
        f"in the {weighted}{NORM_NAMES[problem.norm]} norm"
    )


def show_certified_error(result: Result, meaning: str = "", digits: int | None = None) -> None:
    if result.status != "incomplete":
        show("status", result.status, "certified")
        show("error", shortened(result.error, digits or result.digits), meaning)
        return
    places = digits or result.digits + GUARD_DIGITS
    show("status", result.status, "only the bounds are certified")
    show("error at least", decimal_text(result.error.lower, places, "down"), meaning)
    show("error at most", decimal_text(result.error.upper, places, "up"))


def show_scale(answer: Answer) -> None:
    if problem_of(answer).weights is None and not problem_of(answer).is_series:
        show("SVD error", reference_error(answer), "without structure, for scale; floating point")
    else:
        show("norm of data", reference_error(answer), "the error of no fit at all, for scale; floating point")


def show_notes(answer: Any, remarks: Sequence[str] = ()) -> None:
    for note in notes_on(answer.status, answer.solution_set, remarks=remarks):
        say(note)


def _show_solution(solution: Solution) -> None:
    if solution.z is None:
        for mode in solution.modes:
            show("z", mode.z)
            show("amplitude", mode.amplitude, f"of the power {mode.power}" * bool(mode.power))
        return
    show("z", solution.z)
    show("c", solution.c)
    if solution.c_range is not None:
        show("c from", solution.c_range[0], "every c in this range is as good")
        show("c to", solution.c_range[1])
    if solution.c_disc is not None:
        show("c centre", solution.c_disc[0], "every c in this disc is as good")
        show("c radius", solution.c_disc[1])
    show("amplitude", solution.amplitude)


def show_matrices(solutions: Sequence[Solution], problem: Problem, digits: int) -> None:
    """Show each solution, with its matrix if that is small."""
    for number, solution in enumerate(solutions, 1):
        say("")
        if len(solutions) > 1:
            say(f"Solution {number} of {len(solutions)}")
        _show_solution(solution)
        if len(solutions) <= _MOST_MATRICES:
            show_matrix(solution, problem, digits)


def show_matrix(solution: Solution, problem: Problem, digits: int) -> None:
    if any(side > most for side, most in zip(problem.shape, _LARGEST_SHOWN, strict=True)):
        return
    texts = np.array(
        [_short(value, min(digits, _MATRIX_DIGITS)) for value in fitted_values(problem, solution, 70)]
    )
    label, table = ("fit", texts[None]) if problem.is_series else ("matrix", texts[problem.powers])
    show_table(f"{label}, rounded", table.tolist())


def _short(value: Any, digits: int) -> str:
    parts = printable(value, digits).to_dict()
    if isinstance(parts, str) or parts["im"] == "0":
        return parts if isinstance(parts, str) else parts["re"]
    return f"{parts['re']}{'' if parts['im'][0] == '-' else '+'}{parts['im']}i"
