"""For the paper's own matrices: why it prints another c than ours."""

import math

import numpy as np

from hankel_exact.api import approximate
from hankel_exact.examples import examples
from hankel_exact.problems.noise import Norm
from hankel_exact.problems.problem import Problem, matrix_problem
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.teaching.writing import notation
from hankel_exact.teaching.writing.document import Block, Step, Table

_PRINTED_IN_4_10: dict[Norm, str] = {"frobenius": "2.912647", "spectral": "3.986514"}


def paper_steps(result: Result) -> list[Step]:
    problem = problem_of(result)
    if result.status != "optimal" or problem.weights is not None or not problem.is_plain:
        return []
    if _is_example(problem, "4.10"):
        return [Step("Why the paper prints another $c$", "Example 4.10", _example_4_10())]
    if _is_example(problem, "5.8") or _is_example(problem, "5.8b"):
        reason = "In this example the paper's $c$ is the first entry of $H$. Ours follows its definition."
        return [Step("Why the paper prints another $c$", "Example 5.8", [reason])]
    return []


def _is_example(problem: Problem, name: str) -> bool:
    given, example = problem.in_hankel_order(problem.entries), matrix_problem(examples[name]).entries
    return given.shape == example.shape and all(
        given.entry(*position) == example.entry(*position) for position in np.ndindex(given.shape)
    )


def _example_4_10() -> list[Block]:
    rows = [["norm", "$z$", "our $c$", r"$\ell$", r"$c/\ell$", "the paper's $c$"]]
    for norm, printed in _PRINTED_IN_4_10.items():
        best = approximate(examples["4.10"], norm=norm).solutions[0]
        z, c = float(best.z), float(best.c)
        length = math.hypot(*(z**k for k in range(4)))
        numbers = [notation.floating(value, 7).cell for value in (z, c, length, c / length)]
        rows.append([norm.replace("f", "F"), *numbers, f"${printed}$"])
    return [
        r"Our $c$ follows the paper's definition, in which both vectors have length 1. In this example the "
        r"paper scales only one of them, and so prints $c/\ell$, where $\ell$ is the length of "
        r"$(1, z, z^2, z^3)$. It is the same matrix $H$. For real $z$:",
        Table(rows),
        "The spectral values still differ in the fifth digit, where the printed optimum is slightly off.",
    ]
